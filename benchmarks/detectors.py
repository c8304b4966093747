"""The detectors on real data: against one linear pass, and against what else could be used."""

import gzip
import json
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from typing import Any

import hypernetx as hnx
import networkx as nx
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import hnx_percolation as hp
from tests.oracles import digest, maximal

from .harness import (
    DATA,
    HEADER,
    Table,
    agree,
    at_least,
    at_most,
    groups_as_communities,
    incidence_matrix,
    race,
    real,
    real_names,
    scipy_groups,
    seconds,
)

SETTINGS = {
    "large (3, 2)": ("large", {"min_edge_size": 3, "min_overlap": 2}),
    "large (5, 3)": ("large", {"min_edge_size": 5, "min_overlap": 3}),
    "large (6, 5)": ("large", {"min_edge_size": 6, "min_overlap": 5}),
    "small (5, 0.75)": ("small", {"max_edge_size": 5, "min_fraction": 0.75, "min_edge_size": 3}),
    "small (8, 0.8)": ("small", {"max_edge_size": 8, "min_fraction": 0.8, "min_edge_size": 3}),
}
DETECTORS: dict[str, Callable[..., hp.Cover]] = {
    "large": hp.large_edge_communities,
    "small": hp.small_edge_communities,
}
WORST = {"large": 15, "small": 10}


def floor() -> Table:
    """Our time over the floor"""
    expected = json.loads((DATA / "expected" / "detectors.json").read_text())
    digests = {(row["file"], *row["parameters"].values()): row["digest"] for row in expected}
    yield ("file", "incidences", "floor", *SETTINGS)
    ratios: dict[str, list[float]] = {"large": [], "small": []}
    for name in real_names():
        B = incidence_matrix(list(real(name)))
        if B.nnz <= 100_000:
            continue
        runs = [partial(DETECTORS[m], real(name), **given) for m, given in SETTINGS.values()]
        (base, *times), (_, *covers) = race(partial(_linear_pass, B), *runs)
        for (method, given), time, cover in zip(SETTINGS.values(), times, covers, strict=True):
            agree(digest(cover), digests[(f"real/{name}.txt.gz", *given.values())], name)
            ratios[method].append(time / base)
        yield (name, f"{B.nnz:,}", seconds(base), *(f"{time / base:.2f}×" for time in times))
    for title, summary, targets in (
        ("geometric mean", geometric_mean, {"large": 2, "small": 2}),
        ("worst", max, WORST),
    ):
        large, small = ("{} ({})".format(*at_most(summary(ratios[m]), targets[m])) for m in ratios)
        yield (f"**{title}**, by method", "", "", large, "", "", small, "")


def peers() -> Table:
    """Beside the peers (their time / ours)"""
    yield HEADER
    edges = [edge for edge in real("tags-math-sx") if len(edge) >= 5]
    ours = partial(hp.large_edge_communities, real("tags-math-sx"), 5, 3)
    times, (groups, cover) = race(partial(scipy_groups, incidence_matrix(edges), 3), ours)
    agree(set(cover), groups_as_communities(edges, groups), "tags-math-sx")
    yield _speedup("tags-math-sx (5, 3), SciPy's `B @ B.T`", times, 100)

    for name, size, overlap in (("NDC-substances", 4, 3), ("email-Eu", 6, 5)):
        yield from _from_a_hypergraph(name, size, overlap)

    path = DATA / "real" / "threads-math-sx.txt.gz"
    times, (lists, read) = race(partial(_plain_loop, path), partial(hp.read_edges, path))
    agree(list(map(frozenset, lists)), list(read), "threads-math-sx")
    yield _speedup("reading threads-math-sx, a plain Python loop", times, 1)
    del lists

    for name in ("NDC-substances", "walmart-trips"):
        table = hp.large_edge_communities(real(name), 4, 3).to_frame().dropna()
        table = table.assign(community="c" + table["community"].astype(str))[["community", "node"]]
        (whole, light, theirs), (C, _, built) = race(
            partial(hp.large_edge_percolation, real(name), 4, 3),
            partial(hp.large_edge_communities, real(name), 4, 3),
            partial(hnx.Hypergraph, table),
        )
        agree(C.incidence_dict, built.incidence_dict, name)
        work = f"{name} (4, 3), `*_percolation` less `*_communities` / `hnx.Hypergraph`"
        yield (work, seconds(whole - light, theirs), *at_most((whole - light) / theirs, 1.3))


def _from_a_hypergraph(name: str, size: int, overlap: int) -> Table:
    """The peers need a Hypergraph of the large hyperedges. We are timed on that, and on all."""
    edges = [edge for edge in real(name) if len(edge) >= size]
    large = hp.EdgeList(dict(enumerate(edges))).to_hypergraph()

    def line_graph() -> Any:
        large.set_state(sedgelg={}, edge_adjacency_matrix={})  # its caches
        return list(large.s_connected_components(s=overlap, return_singletons=True))

    (theirs, networkx, *ours), (groups, cliques, *covers) = race(
        line_graph,
        lambda: list(nx.community.k_clique_communities(nx.Graph(), size, cliques=edges)),
        partial(hp.large_edge_communities, large, size, overlap),
        partial(hp.large_edge_communities, real(name).to_hypergraph(), size, overlap),
    )
    unions = maximal(set().union(*(edges[i] for i in group)) for group in groups)
    for source, time, cover in zip(("same", "unfiltered"), ours, covers, strict=True):
        agree([set(cover)] * 2, [unions, maximal(cliques)], name)
        work = f"{name} ({size}, {overlap}), ours from the {source} Hypergraph"
        yield _speedup(f"{work}, `s_connected_components`", [theirs, time], 100)
        yield _speedup(f"{work}, `k_clique_communities`", [networkx, time], 50)


def _linear_pass(B: Any) -> Any:
    return connected_components(sp.block_array([[None, B], [B.T, None]]), directed=False)


def _plain_loop(path: Any) -> list[list[int]]:
    with gzip.open(path, "rt") as file:
        return [list(map(int, line.split())) for line in file]


def _speedup(work: str, times: list[float], target: float) -> tuple[str, ...]:
    return (work, seconds(*times), *at_least(times[0] / times[1], target))
