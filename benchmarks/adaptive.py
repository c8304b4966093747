"""Adaptive percolation: its speed, its memory, and growing its cores."""

import warnings
from functools import partial
from itertools import combinations, pairwise
from statistics import geometric_mean

import numpy as np

import hnx_percolation as hp
from hnx_percolation.community._detectors.adaptive import silent_core

from .harness import (
    HEADER,
    Table,
    agree,
    at_most,
    growth,
    in_new_process,
    race,
    real,
    real_names,
    seconds,
)


def adaptive(edges: hp.EdgeList, n_jobs: int = 1) -> hp.Cover:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return hp.adaptive_communities(edges, n_jobs=n_jobs)


def _auto(edges: hp.EdgeList) -> hp.Cover:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return hp.auto_communities(edges)


def _count_communities(name: str) -> int:
    return len(adaptive(real(name)))


def _two_hubs(n_edges: int) -> hp.EdgeList:
    return hp.EdgeList(
        [[0, 1, x // 2 * 4 + 2, x // 2 * 4 + 3, x // 2 * 4 + 4 + x % 2] for x in range(n_edges)]
    )


def _blocks_of_large_hyperedges(n_incidences: int) -> hp.EdgeList:
    """Each block has 200 nodes and 20 hyperedges."""
    rng = np.random.default_rng(0)
    return hp.EdgeList(
        [200 * (x // 20) + rng.permutation(200)[:100] for x in range(n_incidences // 100)]
    )


def speed() -> Table:
    """Adaptive percolation beside `auto_communities`, both with their checks against chance"""
    yield HEADER
    ratios = []
    for name in real_names():
        times, _ = race(partial(adaptive, real(name)), partial(_auto, real(name)), rounds=2)
        ratios.append(times[0] / times[1])
        yield (name, seconds(*times), f"{ratios[-1]:.2f}×", "")
    yield ("geometric mean", "", *at_most(geometric_mean(ratios), 2))


def scaling() -> Table:
    """The memory, growth and threads of adaptive percolation"""
    yield HEADER
    _, peak = in_new_process(_count_communities, "mathoverflow-answers")
    yield ("peak memory on mathoverflow-answers", "", *at_most(peak, 2, " GB"))
    sizes = hp.binomial_sizes(2, 18, 10)
    disks = (hp.hyperbolic_edges(n, sizes, mean_hyperdegree=10, seed=1) for n in (100_000, 10_000))
    times, _ = race(*(partial(adaptive, edges) for edges in disks), rounds=2)
    yield growth("100,000 / 10,000 hyperbolic nodes", times, 15)
    shapes = {
        "a hub in a chain of": lambda n: [[0, x, x + 1] for x in range(1, n)],
        "a hub in small groups of": lambda n: [[0, x, x + 1] for x in range(1, 2 * n) if x % 4 > 1],
    }
    for name, make in shapes.items():
        hubs = (hp.EdgeList(make(n)) for n in (200_000, 20_000))
        times, _ = race(*(partial(adaptive, edges) for edges in hubs), rounds=2)
        yield growth(f"{name} 200,000 / 20,000 hyperedges", times)
    times, _ = race(*(partial(adaptive, _two_hubs(n)) for n in (100_000, 10_000)), rounds=3)
    yield growth("two hubs in each of 100,000 / 10,000 hyperedges", times, 15)
    large, small = map(_blocks_of_large_hyperedges, (1_000_000, 100_000))
    times, _ = race(*(partial(adaptive, edges) for edges in (large, small)), rounds=2)
    yield growth("1,000,000 / 100,000 incidences in hyperedges of 100", times, 15)
    times, _ = race(partial(adaptive, large), lambda: silent_core(large)(), rounds=2)
    yield ("the former with its check / without", seconds(*times), *at_most(times[0] / times[1], 2))
    tags = real("tags-math-sx")
    times, covers = race(partial(adaptive, tags, 2), partial(adaptive, tags), rounds=2)
    agree(*covers, "two threads")
    yield ("two threads / one on tags-math-sx", seconds(*times), f"{times[0] / times[1]:.2f}×", "")


def growing() -> Table:
    """Growing the cores, over finding them; and ten times the input on hard shapes"""
    warnings.filterwarnings("ignore", "Communities that grew")
    yield HEADER
    ratios = []
    for name in real_names():
        edges = real(name)
        grow = partial(hp.grow_communities, edges, adaptive(edges))
        times, _ = race(grow, partial(adaptive, edges), rounds=2)
        ratios.append(times[0] / times[1])
        yield (name, seconds(*times), f"{ratios[-1]:.2f}×", "")
    yield ("**geometric mean**", "", *at_most(geometric_mean(ratios), 0.5))

    def cores(n: int) -> list[list[int]]:
        return [[x, x + 1] for x in range(1, n, 4)]

    def groups(n: int) -> list[list[int]]:
        return [[x + a, x + a + 1] for x in range(1, n, 4) for a in range(3)]

    shapes = {
        "a hub in 200,000 hyperedges": (200_000, lambda n: [[0, x, x + 1] for x in range(1, n)]),
        "a hyperedge of 50,000 over small groups": (50_000, lambda n: [range(n), *groups(n)]),
        "the same, half of them in no other": (50_000, lambda n: [range(n), *cores(n)]),
    }
    for name, (size, make) in shapes.items():
        for move in (False, True):
            inputs = ((hp.EdgeList(make(n)), hp.Cover(cores(n))) for n in (size, size // 10))
            times, _ = race(*(partial(hp.grow_communities, *each, move=move) for each in inputs))
            yield growth(f"{name} / a tenth, move={move}", times)

    paths = ((hp.EdgeList(pairwise(range(n + 1))), [[n - 1, n]]) for n in (30_000, 3000))
    times, _ = race(*(partial(hp.grow_communities, *each) for each in paths))
    yield growth("a path of 30,000 links, with its core at the high labels / 3,000", times, 15)


def many_splits() -> Table:
    """80 splits among 200,000 nodes, over the same among 2,000"""
    yield HEADER
    starts = range(0, 1600, 20)
    halves = (range(start + at, start + at + 10) for start in starts for at in (0, 10))
    trios = [trio for half in halves for trio in combinations(half, 3)]
    groups = [range(start, start + 20) for start in starts]
    contenders = []
    for n in (200_000, 2000):
        edges = hp.EdgeList(trios + [[x, x + 1] for x in range(1600, n, 2)])
        cover = hp.Cover(groups, edges.nodes)
        contenders.append(
            partial(hp.split_communities, edges, cover, detector=hp.adaptive_communities)
        )
    times, found = race(*contenders)
    agree(*map(list, found), "the parts")
    yield (f"{len(found[0])} parts", seconds(*times), *at_most(times[0] / times[1], 1.5))
