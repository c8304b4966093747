"""k-clique percolation: its speed, its limits, the NetworkX backend, and the comparison."""

import resource
import time
from collections.abc import Callable
from functools import cache, partial
from statistics import geometric_mean
from typing import Any

import networkx as nx

import hnx_percolation as hp
from tests.labelled import labelled, read_films, unlabelled

from .harness import (
    DATA,
    HEADER,
    Table,
    agree,
    at_least,
    at_most,
    growth,
    in_new_process,
    incidence_matrix,
    race,
    real,
    real_names,
    seconds,
)

K = 5


@cache
def films() -> hp.EdgeList:
    return read_films(DATA)


def speed() -> Table:
    """5-clique communities, over SciPy's `B.T @ B`"""
    yield HEADER
    ratios = []
    for name in real_names():
        B = incidence_matrix(list(real(name)))
        times, _ = race(partial(hp.clique_communities, real(name), K), lambda B=B: B.T @ B)
        ratios.append(times[0] / times[1])
        yield (name, seconds(*times), f"{ratios[-1]:.1f}×", "")
    yield ("**geometric mean**", "", *at_most(geometric_mean(ratios), 15))

    sizes = hp.binomial_sizes(2, 18, 10)
    disks = [hp.hyperbolic_edges(n, sizes, seed=1) for n in (100_000, 10_000)]
    times, _ = race(*(partial(hp.clique_communities, disk, K) for disk in disks))
    yield growth("100,000 hyperbolic nodes / 10,000", times, 15)
    hubs = [hp.EdgeList([0, *range(x, x + K - 1)] for x in range(1, n)) for n in (200_000, 20_000)]
    times, _ = race(*(partial(hp.clique_communities, hub, K) for hub in hubs))
    yield growth("a hub of 200,000 neighbours / 20,000", times, 15)


def beside_networkx() -> Table:
    """NetworkX's time over ours"""
    yield HEADER
    sets = {name: real(name) for name in real_names()} | {"films": films()}
    sets |= {name: unlabelled(DATA, f"sparse/{name}") for name in ("vis-authors", "kegg")}
    sets["10,000 hyperbolic nodes"] = hp.hyperbolic_edges(
        10_000, hp.binomial_sizes(2, 18, 10), seed=1
    )
    for name, edges in sets.items():
        engines = (partial(hp.clique_communities, edges, K, engine=x) for x in ("networkx", "fast"))
        try:
            times, covers = race(*engines, rounds=2)
        except hp.LimitError:
            yield (f"{name}, k = {K}", "NetworkX is past its limits", "", "")
            continue
        agree(*covers, name)
        yield (f"{name}, k = {K}", seconds(*times), f"{times[0] / times[1]:,.0f}×", "")

    school = hp.clique_projection(labelled(DATA, "contact-high-school")[0])
    clustered = nx.powerlaw_cluster_graph(20_000, 5, 0.5, seed=1)
    for name, G, k, least in (
        ("contact-high-school", school, 4, 100),
        ("powerlaw", clustered, 3, 3),
    ):
        times, found = race(
            *(partial(_from_graph, G, k, x) for x in (None, "hnx_percolation")), rounds=2
        )
        agree(*found, name)
        work = f"the backend, from the Graph of {name}, k = {k}"
        yield (work, seconds(*times), *at_least(times[0] / times[1], least))


def limits() -> Table:
    """Large and hopeless work, each in a process of its own under a cap of 4 GB"""
    yield HEADER
    (outcome, duration), peak = in_new_process(_under_a_cap, "mathoverflow-answers", K, "fast")
    work = f"mathoverflow-answers, k = {K}, peak"
    yield (work, f"{outcome} in {seconds(duration)}", *at_most(peak, 1.5, " GB"))
    for name, k, engine in (
        ("congress-bills", 40, "fast"),
        ("threads-math-sx", 40, "fast"),
        ("congress-bills", K, "networkx"),
    ):
        (outcome, duration), peak = in_new_process(_under_a_cap, name, k, engine)
        work = f"{name}, k = {k}, {engine}"
        yield (work, f"{outcome}, peak {peak:.2f} GB", *at_most(duration, 60, " s"))


def comparison() -> Table:
    """What the projection merges at k = 4"""
    yield (
        "file",
        "from hyperedges",
        "from cliques",
        "rows that merge",
        "most in one",
        "NMI",
        "time",
    )
    for name in real_names():
        (duration,), (found,) = race(partial(hp.compare_with_projection, real(name), 4), rounds=2)
        merges = found.table["merges"]
        counts = len(found.hyperedge), len(found.clique), (merges > 1).sum(), merges.max()
        yield (name, *(f"{x:,}" for x in counts), f"{found.nmi:.2f}", seconds(duration))


def _fan(n: int) -> list[list[int]]:
    """Two triangles at the ends of a fan of pairs round one hub."""
    pairs = [[end, x] for x in range(1, n) for end in (0, x + 1)]
    return [[0, 1, -1], [0, n, -2], *pairs]


def _strip(n: int) -> list[list[Any]]:
    """The same along a strip, with labels that are text."""
    pairs = [[x, x + step] for x in range(n) for step in (1, 2)]
    return [[f"n{x}" for x in edge] for edge in [[-1, 0, 1], [n, n + 1, -2], *pairs, [n, n + 1]]]


def _huge(n: int) -> list[Any]:
    return [range(n), [0, -1, -2], [1, -1]]


def _huge_between(n: int) -> list[Any]:
    """The chain crosses a huge hyperedge, in which no two nodes are equivalent."""
    pairs = [[x, x + 1] for x in range(n - 1)]
    return [[0, -1, -2], [1, -1], [5, -3, -4], [6, -3], range(n), *pairs]


def _bridge_times(make: Callable[[int], Any], n: int) -> list[float]:
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    comparisons = [hp.compare_with_projection(make(size), 3) for size in (n, n // 10)]
    ends = [(len(each.hyperedge) - 2, len(each.hyperedge) - 1) for each in comparisons]
    return race(*(partial(x.bridge, *y) for x, y in zip(comparisons, ends, strict=True)))[0]


def bridges() -> Table:
    """`bridge` at full size and at a tenth of it, under a cap of 4 GB"""
    yield HEADER
    for name, make, n in (
        ("triangles on one hub", _fan, 20_000),
        ("triangles in a strip", _strip, 20_000),
        ("nodes in one hyperedge", _huge, 50_000),
        ("nodes in a hyperedge on the way", _huge_between, 5000),
    ):
        times, peak = in_new_process(_bridge_times, make, n)
        yield growth(f"{n:,} {name}, peak {peak:.2f} GB", times)


def _from_graph(G: nx.Graph, k: int, backend: str | None) -> set[frozenset]:
    return set(nx.community.k_clique_communities(G, k, backend=backend))


def _under_a_cap(name: str, k: int, engine: str) -> tuple[str, float]:
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    edges = real(name)
    start = time.perf_counter()
    try:
        outcome = f"{len(hp.clique_communities(edges, k, engine=engine)):,} communities"
    except hp.LimitError:
        outcome = "`LimitError`"
    return outcome, time.perf_counter() - start
