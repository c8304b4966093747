"""The mixture detector: its quality and its speed, beside igraph's Leiden and Infomap."""

import random
import warnings
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, mean
from typing import Any

import hypernetx as hnx
import igraph
import numpy as np
import pandas as pd
import scipy.sparse as sp

import hnx_percolation as hp
from tests.labelled import labelled

from .harness import (
    DATA,
    HEADER,
    Table,
    agree,
    at_least,
    at_most,
    blocks,
    growth,
    in_new_process,
    incidence_matrix,
    race,
    real,
    real_names,
    seconds,
)

SEEDS = range(5)


def quality() -> Table:
    """Overlapping NMI with the known communities, as the mean of five seeds"""
    yield ("set", "overlap", "mixture", "target", "default", "percolation", "Leiden", "Infomap")
    rows = []
    for name, known in pd.read_csv(DATA / "expected" / "labelled.csv", index_col=0).iterrows():
        edges, truth = labelled(DATA, name)
        graph = _projection(incidence_matrix(list(edges)))
        methods = (
            partial(_mixture, edges, known["overlaps"]),
            partial(_mixture, edges, True),
            partial(_percolation, edges),
            partial(_partition, edges, partial(_leiden, graph)),
            partial(_partition, edges, partial(graph.community_infomap, "weight")),
        )
        rows.append([mean(hp.overlapping_nmi(find(s), truth) for s in SEEDS) for find in methods])
        least = known["prototype_overlap" if known["overlaps"] else "prototype_partition"] - 0.05
        yield (name, "yes" if known["overlaps"] else "no", *_scores(rows[-1], least))
    yield ("**mean**", "", *_scores(np.mean(rows, axis=0).tolist(), 0.70))
    for name, least in (("planted-20", 0.80), ("contact-high-school", 0.65)):
        edges, truth = labelled(DATA, name)
        start = _percolation(edges, 0)
        found = mean(hp.overlapping_nmi(_mixture(edges, True, s, start), truth) for s in SEEDS)
        yield (f"{name}, from percolation", "", *at_least(found, least, ""), "", "", "", "")


def speed() -> Table:
    """The mixture's time over that of Leiden with its projection"""
    yield (
        "file",
        "Leiden",
        "disjoint",
        "default",
        "disjoint / Leiden",
        "default / Leiden",
        "found",
    )
    ratios = []
    for name in real_names():
        B = incidence_matrix([edge for edge in real(name) if len(edge) > 1])
        ours = (partial(_mixture, real(name), overlap, 0) for overlap in (False, True))
        times, (*_, cover) = race(lambda B=B: _leiden(_projection(B)), *ours, rounds=3)
        both = [time / times[0] for time in times[1:]]
        if sum(map(len, real(name))) > 100_000:
            ratios.append(both)
        found = f"{len(cover):,}, gain {hp.description_gain(real(name), cover):.2f}"
        yield (name, *map(seconds, times), *(f"{ratio:.2f}×" for ratio in both), found)
    means = map(geometric_mean, zip(*ratios, strict=True))
    verdicts = ("{} ({})".format(*at_most(*pair)) for pair in zip(means, (1, 4), strict=True))
    yield ("**geometric mean**, over 100,000 incidences", "", "", "", *verdicts, "")


def scaling() -> Table:
    """The mixture on large and hard input"""
    yield HEADER
    edges, _ = labelled(DATA, "contact-high-school")
    H = edges.to_hypergraph()
    _mixture(H, True, 0)  # compiled by now; one round is all that the peer's minutes allow
    times, _ = race(partial(hnx.kumar, H), partial(_mixture, H, True, 0), rounds=1)
    work = "contact-high-school, `hnx.kumar` / ours"
    yield (work, seconds(*times), *at_least(times[0] / times[1], 100))

    for work, make, size in (
        ("1,000,000 modular nodes in blocks of 50 / 100,000", blocks, 1_000_000),
        ("a hub in 200,000 hyperedges / 20,000", _with_hub, 200_000),
        ("one hyperedge of 50,000 nodes / 5,000", _with_huge_hyperedge, 50_000),
    ):
        inputs = make(size), make(size // 10)
        times, covers = race(*(partial(_mixture, each, True, 0) for each in inputs), rounds=2)
        agree(*(round(len(c) / len(c.nodes), 3) for c in covers), f"the density of {work}")
        yield growth(work, times)
    _, peak = in_new_process(_million_nodes)
    yield ("1,000,000 modular nodes, peak of the process", "", *at_most(peak, 4, " GB"))


def _scores(scores: list[float], least: float) -> tuple[str, ...]:
    return (*at_least(scores[0], round(least, 2), ""), *(f"{score:.2f}" for score in scores[1:]))


def _mixture(H: Any, overlap: bool, seed: int, start: hp.Cover | None = None) -> hp.Cover:
    return hp.mixture_communities(H, overlap=overlap, start=start, seed=seed, progress=False)


def _percolation(edges: hp.EdgeList, _: int) -> hp.Cover:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Percolation finds next to no structure")
        return hp.auto_communities(edges, progress=False)


def _projection(B: Any) -> igraph.Graph:
    pairs = sp.triu((B.T * (1 / (np.diff(B.indptr) - 1))) @ B, 1).tocoo()
    ends = zip(pairs.row.tolist(), pairs.col.tolist(), strict=True)
    return igraph.Graph(B.shape[1], ends, edge_attrs={"weight": pairs.data.tolist()})


def _leiden(graph: igraph.Graph) -> Any:
    return graph.community_leiden("modularity", "weight", n_iterations=2)


def _partition(edges: hp.EdgeList, find: Callable[[], Any], seed: int) -> list[list[int]]:
    random.seed(seed)  # igraph draws from it
    return [[edges.nodes[code] for code in group] for group in find()]


def _with_hub(n_edges: int) -> hp.EdgeList:
    edges = hp.modular_edges(n_edges // 2, n_edges // 100, sizes=(3, 4), seed=1)
    return hp.EdgeList(edge | {-1} for edge in edges)


def _with_huge_hyperedge(n: int) -> hp.EdgeList:
    return hp.EdgeList([*blocks(n), range(n)])


def _million_nodes() -> int:
    return len(_mixture(blocks(1_000_000), True, 0))
