"""The mixture detector: its quality and its speed, beside igraph's Leiden and Infomap."""

import random
import warnings
from collections.abc import Callable
from functools import partial
from itertools import combinations, product, starmap, zip_longest
from statistics import geometric_mean, mean
from typing import Any

import hypernetx as hnx
import igraph
import numpy as np
import scipy.sparse as sp

import hnx_percolation as hp
from tests.labelled import (
    BROAD,
    GENERATED,
    expected,
    labelled,
    pairs_to_fuse,
    unlabelled,
    with_counts,
)

from .adaptive import adaptive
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

SEEDS = range(3)
_METHODS = (
    "`overlap` as known",
    "default",
    "percolation",
    "adaptive",
    "grown",
    "moved",
    "k-clique",
    "Leiden",
    "Infomap",
)


def quality() -> Table:
    """Overlapping NMI with the known communities, as the mean of three seeds"""
    yield ("set", "overlap", *_METHODS)
    generated = {name: overlaps for name, (overlaps, _) in GENERATED.items()}
    for kind, sets, targets in (
        ("real", expected(DATA, "real")["overlaps"].to_dict(), (0.47, 0.43)),
        ("real with broad groups", dict.fromkeys(BROAD, False), ()),
        ("generated", generated, (0.90,)),
    ):
        rows = []
        for name, overlaps in sets.items():
            edges, truth = labelled(DATA, name)
            cores = adaptive(edges)
            grown, moved = (hp.grow_communities(edges, cores, move=x) for x in (False, True))
            methods = (
                partial(_mixture, edges, overlaps),
                partial(_mixture, edges, True),
                lambda _, cover=_percolation(edges): cover,  # noqa: B008
                lambda _, cover=cores: cover,
                lambda _, cover=grown: cover,
                lambda _, cover=moved: cover,
                lambda _, cover=_percolation(edges, "clique"): cover,  # noqa: B008
                *peers(edges),
            )
            rows.append([mean(hp.overlapping_nmi(f(s), truth) for s in SEEDS) for f in methods])
            yield (name, "yes" if overlaps else "no", *(f"{score:.2f}" for score in rows[-1]))
        yield (f"**mean of {len(rows)} {kind}**", "", *means(rows, targets))


def options() -> Table:
    """Overlapping NMI with a start and with weights, as the mean of three seeds"""
    yield ("set", "argument", "NMI", "target")
    for name, least in (("planted-20", 0.80), ("contact-high-school", 0.65)):
        edges, truth = labelled(DATA, name)
        start = _percolation(edges)
        found = mean(
            hp.overlapping_nmi(_mixture(edges, True, s, start=start), truth) for s in SEEDS
        )
        yield (name, "`start=auto_communities(H)`", *at_least(found, least, ""))
    for name, weight in product(("workplace-2015", "high-school-2012"), ("count", "log-count")):
        edges, truth = with_counts(DATA, name)
        covers = (_mixture(edges, False, seed, weight=weight) for seed in SEEDS)
        found = mean(hp.overlapping_nmi(cover, truth) for cover in covers)
        has_target = (name, weight) == ("workplace-2015", "log-count")
        shown = at_least(found, 0.65, "") if has_target else (f"{found:.2f}", "")
        yield (name, f"`weight={weight!r}`", *shown)


def agreement() -> Table:
    """Overlapping NMI between three seeds, and the largest community's share of the nodes"""
    yield ("set", "mixture", "Leiden", "Infomap", "largest, mixture", "largest, Leiden")
    rows = []
    for name in expected(DATA, "stability").index:
        edges = unlabelled(DATA, name)
        found = [list(map(f, SEEDS)) for f in (partial(_mixture, edges, True), *peers(edges))]
        alike = [mean(starmap(hp.overlapping_nmi, combinations(each, 2))) for each in found]
        largest = [mean(c.sizes[0] for c in each) / len(edges.nodes) for each in found[:2]]
        rows.append(alike + largest)
        yield (name, *(f"{value:.2f}" for value in rows[-1]))
    yield ("**mean**", *means(rows, (0.75,)))


def fused_nodes() -> Table:
    """Overlap on real data: a tenth of the nodes are each two nodes of different communities"""
    yield (
        "set",
        "communities from",
        "fused",
        "found",
        "in both of their communities",
        "false",
        "others",
    )
    names = [
        "contact-high-school",
        "high-school-2012",
        "workplace",
        "workplace-2015",
        "football",
        "email-eu-core",
    ]
    cases = [(name, "the labels", *labelled(DATA, name)) for name in names]
    for name in ("vis-authors", "kegg"):
        edges = unlabelled(DATA, f"sparse/{name}")
        cases.append((name, "the disjoint mixture", edges, _mixture(edges, False, 0)))
    for name, source, edges, truth in cases:
        counts = []
        for seed in SEEDS:
            pairs = pairs_to_fuse(edges, truth, seed)
            cover = _mixture(hp.merge_nodes(edges, pairs), True, seed)
            found = list(cover)
            match = [int(np.argmax([len(each & one) for each in found])) for one in truth]
            in_both = sum(
                len(own := {match[truth.memberships[x][0]] for x in pair}) == 2
                and own <= set(cover.memberships[pair[1]])
                for pair in pairs.items()
            )
            fused = set(pairs.values())
            counts.append(
                (
                    len(fused),
                    len(fused & cover.overlapping),
                    in_both,
                    len(cover.overlapping - fused),
                    len(cover.nodes) - len(fused),
                )
            )
        n, found, in_both, false, others = np.mean(counts, axis=0)
        yield (
            name,
            source,
            f"{n:.0f}",
            f"{found / n:.0%}",
            f"{in_both / n:.0%}",
            f"{false:.0f}",
            f"{others:.0f}",
        )


def peers(edges: hp.EdgeList) -> list[Callable[[int], hp.Cover]]:
    """Leiden and Infomap, each as a function of the seed."""
    graph = _projection(incidence_matrix(list(edges)))
    finders = partial(_leiden, graph), partial(graph.community_infomap, "weight")
    return [partial(_partition, edges, find) for find in finders]


def means(rows: list[list[float]], targets: tuple[float, ...]) -> list[str]:
    values = np.mean(rows, axis=0).tolist()
    verdicts = [
        f" ({at_least(x, least, '')[1]})" for x, least in zip(values, targets, strict=False)
    ]
    return [f"{x:.3f}{verdict}" for x, verdict in zip_longest(values, verdicts, fillvalue="")]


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
    for name in [*real_names(), "500,000 sparse pairs"]:
        edges = real(name) if name in real_names() else _sparse_pairs()
        B = incidence_matrix([edge for edge in edges if len(edge) > 1])
        ours = (partial(_mixture, edges, overlap, 0) for overlap in (False, True))
        times, (*_, cover) = race(lambda B=B: _leiden(_projection(B)), *ours, rounds=3)
        both = [time / times[0] for time in times[1:]]
        if name in real_names() and edges.sizes.sum() > 100_000:
            ratios.append(both)
        found = f"{len(cover):,} at resolution {cover.parameters['resolution']:g}"
        yield (name, *map(seconds, times), *(f"{ratio:.2f}×" for ratio in both), found)
    overall = (f"{geometric_mean(each):.2f}×" for each in zip(*ratios, strict=True))
    yield ("**geometric mean**, over 100,000 incidences", "", "", "", *overall, "")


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
        yield growth(work, times, 14 if make is blocks else 20)
    _, peak = in_new_process(_million_nodes)
    yield ("1,000,000 modular nodes, peak of the process", "", *at_most(peak, 2, " GB"))


def _mixture(H: Any, overlap: bool, seed: int, **options: Any) -> hp.Cover:
    return hp.mixture_communities(H, overlap=overlap, seed=seed, progress=False, **options)


def _percolation(edges: hp.EdgeList, method: Any = None) -> hp.Cover:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return hp.auto_communities(edges, method=method, progress=False)


def _projection(B: Any) -> igraph.Graph:
    pairs = sp.triu((B.T * (1 / (np.diff(B.indptr) - 1).clip(1))) @ B, 1).tocoo()
    ends = zip(pairs.row.tolist(), pairs.col.tolist(), strict=True)
    return igraph.Graph(B.shape[1], ends, edge_attrs={"weight": pairs.data.tolist()})


def _leiden(graph: igraph.Graph) -> Any:
    return graph.community_leiden("modularity", "weight", n_iterations=2)


def _partition(edges: hp.EdgeList, find: Callable[[], Any], seed: int) -> hp.Cover:
    random.seed(seed)  # igraph draws from it
    return hp.Cover([[edges.nodes[code] for code in group] for group in find()])


def _sparse_pairs() -> hp.EdgeList:
    """Four links a node, a fifth of which leave its block of 500."""
    rng = np.random.default_rng(1)
    ends = rng.integers(250_000, size=(2, 500_000))
    is_inside = rng.random(500_000) < 0.8
    ends[1, is_inside] = (ends[0] // 500 * 500 + ends[1] % 500)[is_inside]
    return hp.EdgeList(ends.T.tolist())


def _with_hub(n_edges: int) -> hp.EdgeList:
    edges = hp.modular_edges(n_edges // 2, n_edges // 100, sizes=(3, 4), seed=1)
    return hp.EdgeList(edge | {-1} for edge in edges)


def _with_huge_hyperedge(n: int) -> hp.EdgeList:
    return hp.EdgeList([*blocks(n), range(n)])


def _million_nodes() -> int:
    return len(_mixture(blocks(1_000_000), True, 0))
