"""How time and memory grow."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import hnx_percolation as hp

from .harness import (
    HEADER,
    Table,
    agree,
    at_least,
    at_most,
    blocks,
    groups_as_communities,
    growth,
    in_new_process,
    incidence_matrix,
    race,
    scipy_groups,
    seconds,
)

# Each shape: hyperedge i, how many there are, and the number of communities among m of them.
SHAPES: dict[str, tuple[Callable[[int], list[int]], int, Callable[[int], int]]] = {
    "one hub": (lambda i: [-1, 3 * i, 3 * i + 1, 3 * i + 2], 200_000, lambda m: m),
    "two hubs": (lambda i: [-1, -2, 2 * i, 2 * i + 1], 200_000, lambda m: m),
    "a chain": (lambda i: [i, i + 1, i + 2, i + 3], 1_000_000, lambda m: 1),
    "separate communities": (lambda i: list(range(4 * i, 4 * i + 4)), 200_000, lambda m: m),
    "copies of one hyperedge": (lambda i: [1, 2, 3, 4], 200_000, lambda m: 1),
}
ON_SHAPES = {
    "large (4, 3)": partial(hp.large_edge_communities, min_edge_size=4),
    "small (4, 0.75)": partial(hp.small_edge_communities, max_edge_size=4),
}
ON_DISKS = {
    "large (5, 4)": partial(hp.large_edge_communities, min_edge_size=5),
    "small (10, 0.75)": partial(hp.small_edge_communities, max_edge_size=10, min_edge_size=3),
}


def hard_shapes() -> Table:
    """Hard shapes (full size / a tenth)"""
    yield HEADER
    for shape, (edge, count, n_communities) in SHAPES.items():
        inputs = [hp.EdgeList(map(edge, range(m))) for m in (count, count // 10)]
        for name, detect in ON_SHAPES.items():
            times, covers = race(*(partial(detect, edges) for edges in inputs))
            agree(list(map(len, covers)), [n_communities(len(each)) for each in inputs], shape)
            yield growth(f"{shape}, {count:,} hyperedges, {name}", times)

    rng = np.random.default_rng(1)
    dense = hp.EdgeList(rng.choice(400, 200, replace=False) for _ in range(2000))
    edges = list(dense)
    for overlap in (2, 50, 100, 110, 120, 130, 150):
        times, (cover, groups) = race(
            partial(hp.large_edge_communities, dense, 200, overlap),
            partial(scipy_groups, incidence_matrix(edges), overlap),
            rounds=3,
        )
        agree(set(cover), groups_as_communities(edges, groups), "dense hyperedges")
        work = f"2,000 hyperedges of 200 in 400 nodes, overlap {overlap}, ours / SciPy's product"
        yield (work, seconds(*times), *at_most(times[0] / times[1], 1))


def star_of_communities() -> Table:
    """`community_tree` of small communities round one hub (40,000 / 4,000)"""
    yield HEADER
    inputs = []
    for count in (40_000, 4000):
        groups = [[3 * i, 3 * i + 1, 3 * i + 2] for i in range(count + 1)]
        inputs.append(
            (hp.EdgeList([*groups, *([0, group[0]] for group in groups[1:])]), hp.Cover(groups))
        )
    times, _ = race(*(partial(hp.community_tree, *each) for each in inputs), rounds=3)
    yield growth("a star", times, 30)


def dense_input() -> Table:
    """Dense input where little percolates"""
    yield HEADER
    for sizes, count, overlap in (
        ((10,), 50_000, 7),
        ((8, 9, 10), 17_000, 6),
        ((4, 10), 25_000, 3),
    ):
        edges = hp.modular_edges(1000, 1, sizes=sizes, edges_per_size=count, seed=1)
        times, _ = race(
            partial(hp.small_edge_communities, edges, 10, 0.75),
            partial(hp.large_edge_communities, edges, sizes[0], overlap),
        )
        work = f"{len(edges):,} hyperedges of {sizes} in 1,000 nodes, small (10, 0.75)"
        work += f" / large {sizes[0], overlap}"
        yield (work, seconds(*times), *at_most(times[0] / times[1], 10))
    inputs = (
        hp.modular_edges(100, 1, sizes=(20,), edges_per_size=m, seed=1) for m in (50_000, 5000)
    )
    times, _ = race(*(partial(hp.large_edge_communities, edges, 20, 15) for edges in inputs))
    yield growth("50,000 hyperedges of 20 in 100 nodes / 5,000, large (20, 15)", times)


def million_nodes() -> Table:
    """Detectors on hyperbolic hypergraphs (1,000,000 nodes / 100,000)"""
    yield HEADER
    inputs = [_disk(1_000_000), _disk(100_000)]
    for name, detect in ON_DISKS.items():
        runs = [partial(detect, edges) for edges in inputs]
        yield growth(f"{name}, time", race(*runs)[0])
        big, small = map(_allocated, runs)
        yield (f"{name}, allocated", f"{big:.0f} MB / {small:.0f} MB", *at_most(big / small, 12))
        _, peak = in_new_process(_generate_and_detect, name)
        yield (f"{name}, peak of the process", "", *at_most(peak, 2, " GB"))


def generators() -> Table:
    """Generators"""
    yield HEADER
    for name, make in (
        ("`hyperbolic_edges`", _disk),
        ("`hyperbolic_edges` at temperature 0.5", partial(_disk, temperature=0.5)),
        ("`modular_edges`", blocks),
    ):
        times, _ = race(partial(make, 1_000_000), partial(make, 100_000), rounds=3)
        yield growth(f"{name}, 1,000,000 nodes / 100,000", times)
        _, peak = in_new_process(make, 1_000_000)
        yield (f"{name}, peak of the process", "", *at_most(peak, 2, " GB"))

    edges = _disk(10_000)
    times, (brute, _) = race(partial(_brute_force, edges), partial(_disk, 10_000))
    agree(brute, list(edges), "nearest nodes")
    work = "10,000 nodes, blocked NumPy brute force / `hyperbolic_edges`"
    yield (work, seconds(*times), *at_least(times[0] / times[1], 20))


def _disk(n: int, temperature: float = 0) -> hp.EdgeList:
    return hp.hyperbolic_edges(n, hp.binomial_sizes(2, 18, 10), temperature=temperature, seed=1)


def _generate_and_detect(name: str) -> int:
    return len(ON_DISKS[name](_disk(1_000_000)))


def _allocated(run: Callable[[], Any]) -> float:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _brute_force(edges: hp.EdgeList) -> list[frozenset[int]]:
    """The same hyperedges from all distances, with the centres that worked given for free."""
    r, theta = edges.node_properties[["r", "theta"]].to_numpy().T
    centers, sizes = edges.edge_properties["center"].to_numpy(), [len(edge) for edge in edges]
    sinh, found = np.sinh(r), []
    for start in range(0, len(centers), 64):
        block = centers[start : start + 64, None]
        angular = np.sin((theta[block] - theta) / 2) ** 2
        cosh = np.cosh(r[block] - r) + 2 * sinh[block] * sinh * angular
        for row, size in zip(cosh, sizes[start:], strict=False):
            found.append(frozenset(np.argpartition(row, size - 1)[:size].tolist()))
    return found
