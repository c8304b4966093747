"""Adaptive percolation: its speed beside the automatic choice, its memory and its growth."""

import warnings
from functools import partial
from statistics import geometric_mean

import hnx_percolation as hp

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
    tags = real("tags-math-sx")
    times, covers = race(partial(adaptive, tags, 2), partial(adaptive, tags), rounds=2)
    agree(*covers, "two threads")
    yield ("two threads / one on tags-math-sx", seconds(*times), f"{times[0] / times[1]:.2f}×", "")
