"""A given number of communities, their tree, time, the table of nodes and the page."""

import tempfile
import time
import warnings
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.cluster.vq import kmeans2
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh
from sknetwork.hierarchy import Paris, cut_straight

import hnx_percolation as hp
from tests.histories import history
from tests.labelled import expected, labelled, unlabelled

from .harness import (
    DATA,
    HEADER,
    Table,
    at_least,
    at_most,
    blocks,
    in_new_process,
    incidence_matrix,
    race,
    real,
    seconds,
)
from .mixture import SEEDS, means


def given_number() -> Table:
    """Overlapping NMI given the number of communities, as the mean of three seeds"""
    yield ("set", "n", "mixture", "spectral", "Paris", "time / default's", "target")
    rows = []
    for name in expected(DATA, "real")["spectral_given_n"].dropna().index:
        edges, truth = labelled(DATA, name)
        rows.append(
            [
                mean(hp.overlapping_nmi(find(edges, len(truth), seed), truth) for seed in SEEDS)
                for find in (_ours, _spectral, _paris)
            ]
        )
        ours = partial(_ours, edges, len(truth), 0, overlap=True)
        times, _ = race(ours, partial(hp.mixture_communities, edges, progress=False), rounds=2)
        scores = (f"{score:.2f}" for score in rows[-1])
        yield (name, str(len(truth)), *scores, *at_most(times[0] / times[1], 2))
    yield ("**mean**", "", *means(rows, (0.56,)), "", "")
    edges, _ = labelled(DATA, "contact-high-school")
    subjects = unlabelled(DATA, "labelled/contact-high-school/truth-coarse")
    found = mean(hp.overlapping_nmi(_ours(edges, 4, seed), subjects) for seed in SEEDS)
    yield (
        "contact-high-school's subjects",
        "4",
        "{} ({})".format(*at_least(found, 0.95, "")),
        *[""] * 4,
    )


def exploring() -> Table:
    """The tree, time, the table of nodes and the page"""
    yield HEADER
    edges = blocks(1_000_000)
    (finding,), (cover,) = race(partial(hp.mixture_communities, edges, progress=False), rounds=1)
    (building,), _ = race(partial(hp.community_tree, edges, cover), rounds=1)
    work = f"`community_tree` of {len(cover):,} communities of a million nodes / finding them"
    yield (work, seconds(building, finding), *at_most(building / finding, 1))

    edges, _ = history(n_groups=2500, n_periods=20)
    spent = [0.0]

    def timed(period: hp.EdgeList) -> hp.Cover:
        start = time.perf_counter()
        found = hp.mixture_communities(period, progress=False)
        spent[0] += time.perf_counter() - start
        return found

    (whole,), _ = race(
        partial(hp.track_communities, edges, "year", detector=timed, progress=False), rounds=1
    )
    work = "all else in `track_communities` / the mixture, for 20 periods of 100,000 nodes"
    yield (work, seconds(whole - spent[0], spent[0]), *at_most(whole / spent[0] - 1, 0.2))

    edges = real("threads-math-sx")
    for name, cover in (
        ("the mixture", hp.mixture_communities(edges, progress=False)),
        ("large-edge (3, 2)", hp.large_edge_communities(edges, 3, 2)),
    ):
        times, _ = race(
            *(partial(table, edges, cover) for table in (hp.node_table, hp.community_table))
        )
        work = f"`node_table` / `community_table`, on threads-math-sx for {name}"
        yield (work, seconds(*times), *at_most(times[0] / times[1], 2))

    edges = blocks(20_000)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "page.html"
        times, _ = race(
            partial(hp.write_html, edges, hp.Cover.from_node_property(edges), path), rounds=2
        )
        yield (
            "`write_html` of 20,000 nodes",
            seconds(*times),
            *at_most(path.stat().st_size / 1e6, 15, " MB"),
        )


def smoothing() -> Table:
    """`track_communities` with the default smoothing, over `smoothing=0`"""
    yield HEADER
    smoothed = {}
    for n_groups, n_periods in ((8, 10), (250, 10), (250, 30)):
        runs = [in_new_process(_tracking_time, n_groups, n_periods, x) for x in (None, 0)]
        times, peaks = zip(*runs, strict=True)
        work, smoothed[n_periods] = f"{n_periods} periods of {40 * n_groups:,} nodes", times[0]
        yield (f"{work}, time", seconds(*times), *at_most(times[0] / times[1], 4))
        yield (
            f"{work}, peak",
            "{:.2f} GB / {:.2f} GB".format(*peaks),
            *at_most(peaks[0] / peaks[1], 2),
        )
    yield (
        "smoothed, 30 periods / 10",
        seconds(smoothed[30], smoothed[10]),
        *at_most(smoothed[30] / smoothed[10], 3.6),
    )


def _tracking_time(n_groups: int, n_periods: int, smoothing: float | None) -> float:
    run = partial(hp.track_communities, time="year", smoothing=smoothing, progress=False)
    run(history(4, 2)[0])  # load the kernels
    return race(partial(run, history(n_groups, n_periods)[0]), rounds=1)[0][0]


def _ours(edges: hp.EdgeList, n: int, seed: int, overlap: bool = False) -> hp.Cover:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* nodes stay unassigned")
        return hp.mixture_communities(
            edges, n_communities=n, overlap=overlap, seed=seed, progress=False
        )


def _largest_part(edges: hp.EdgeList) -> tuple[Any, list[Any]]:
    """The weighted projection there, and its nodes."""
    B = incidence_matrix(list(edges))
    upper = sp.triu((B.T * (1 / (np.diff(B.indptr) - 1))) @ B, 1)
    _, part = connected_components(upper, directed=False)
    kept = np.flatnonzero(part == np.bincount(part).argmax())
    return sp.csr_matrix(upper + upper.T)[kept][:, kept], [edges.nodes[code] for code in kept]


def _spectral(edges: hp.EdgeList, n: int, seed: int) -> hp.Cover:
    """The best of ten k-means on the normalised projection's leading vectors."""
    A, nodes = _largest_part(edges)
    rng, scale = np.random.default_rng(seed), sp.diags(np.ravel(A.sum(axis=1)) ** -0.5)
    vectors = eigsh(scale @ A @ scale, n, which="LA", v0=rng.random(len(nodes)), tol=1e-6)[1]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "One of the clusters is empty")
        tries = [kmeans2(vectors, n, 30, minit="++", seed=rng) for _ in range(10)]
    _, labels = min(tries, key=lambda each: np.square(vectors - each[0][each[1]]).sum())
    return hp.Cover.from_labels(labels, nodes)


def _paris(edges: hp.EdgeList, n: int, _: int) -> hp.Cover:
    A, nodes = _largest_part(edges)
    return hp.Cover.from_labels(cut_straight(Paris().fit_predict(A), n), nodes)
