"""The null model and the tests that rest on it."""

import warnings
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd

import hnx_percolation as hp
from tests import noise
from tests.labelled import labelled, read_films, unlabelled

from .adaptive import adaptive
from .harness import DATA, HEADER, Table, at_most, growth, incidence_matrix, race, real, seconds

N_RUNS = 100


def shuffling() -> Table:
    """Shuffling"""
    yield HEADER
    edges = real("threads-math-sx")
    B = incidence_matrix(list(edges))
    times, _ = race(partial(hp.shuffle_edges, edges), lambda: B.T @ B)
    yield (
        "threads-math-sx / SciPy's `B.T @ B`",
        seconds(*times),
        *at_most(times[0] / times[1], 10),
    )
    shapes = {
        "a hub in 200,000 hyperedges": lambda n: [[0, x, x + 1] for x in range(1, n)],
        "a hyperedge of 200,000 nodes": lambda n: [range(n), *([x, x + n] for x in range(n))],
    }
    for name, make in shapes.items():
        sizes = (hp.EdgeList(make(n)) for n in (200_000, 20_000))
        yield growth(f"{name} / 20,000", race(*(partial(hp.shuffle_edges, x) for x in sizes))[0])
    authors = unlabelled(DATA, "sparse/vis-authors")
    cover = hp.large_edge_communities(authors, 3, 2, min_edges=2, merge=0.5)
    times, (q_values,) = race(partial(hp.community_significance, authors, cover))
    passed = f"{(q_values <= 0.05).sum()} of {len(cover)} pass"
    yield ("`community_significance` of the VIS authors", seconds(*times), passed, "")


def calibration() -> Table:
    """Of 100 random inputs, those with any q-value up to 0.05; and the planted groups that pass"""
    yield ("detector", *noise.NOISE, "planted groups that pass")
    counts = []
    for detector, by_kind in noise.DETECTORS.items():
        row = {x: sum(noise.passes(detector, x, seed) for seed in range(N_RUNS)) for x in by_kind}
        counts += row.values()
        cells = (str(row.get(kind, "")) for kind in noise.NOISE)
        yield (detector, *cells, f"{_power(by_kind['sparse']):.0%}")
    yield ("**mean**", *at_most(np.mean(counts), 5, ""), "", "")


def _power(detect: partial) -> float:
    """The share of planted groups that have a Jaccard similarity over 0.5 with one that passes."""
    found = []
    for seed in range(5):
        edges = noise.planted(seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            cover = detect(edges)
            q_values = hp.community_significance(edges, cover, seed=seed)
        passed = [one for one, q in zip(cover, q_values, strict=True) if q <= 0.05]
        for group in noise.PLANTED_GROUPS:
            found.append(any(2 * len(group & one) > len(group | one) for one in passed))
    return float(np.mean(found))


def findings() -> Table:
    """Merges of the projection and events through time, beside those of five shuffles"""
    yield ("finding", "real", "shuffled")
    casts = read_films(DATA)
    for min_edges in (1, 2):
        versions = [casts, *(hp.shuffle_edges(casts, seed=seed) for seed in range(5))]
        own, *by_chance = (_merged(edges, min_edges) for edges in versions)
        finding = f"films at k = 4, `min_edges={min_edges}`: communities in the largest merge"
        yield (finding, own, "; ".join(by_chance))
    papers = pd.read_csv(DATA / "sparse" / "vis-papers.csv.gz", dtype={"authors": str}).dropna()
    years = [np.random.default_rng(seed).permutation(papers["year"]) for seed in range(5)]
    own, *by_chance = (_n_events(papers.assign(year=x)) for x in [papers["year"], *years])
    yield ("VIS authors: merges and splits with a support of 3", own, ", ".join(by_chance))


def _merged(edges: hp.EdgeList, min_edges: int) -> str:
    comparison = hp.compare_with_projection(edges, 4, min_edges=min_edges)
    return f"{comparison.table['merges'].max():,} of {len(comparison.hyperedge):,}"


def _n_events(papers: pd.DataFrame) -> str:
    edges = hp.EdgeList.from_frame(papers, node_col="authors", split=";")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        events = hp.track_communities(edges, "year", width=5).event_table(min_support=3)
    return str(events["event"].isin(["merge", "split"]).sum())


def trust() -> Table:
    """`trust_table` over `community_significance`, for the adaptive cover"""
    yield HEADER
    for name in ("email-Eu", "tags-math-sx"):
        edges = real(name)
        cover = adaptive(edges)
        tests = (hp.trust_table, hp.community_significance)
        times, _ = race(*(partial(test, edges, cover) for test in tests), rounds=1)
        yield (name, seconds(*times), *at_most(times[0] / times[1], 1.5))


def splitting() -> Table:
    """Random inputs that are split, as one community each"""
    yield ("detector", *noise.NOISE)
    detectors = {
        "adaptive": hp.adaptive_communities,
        "the mixture": hp.mixture_communities,
        "Louvain": lambda H: nx.community.louvain_communities(hp.clique_projection(H), seed=0),
    }
    for name, detector in detectors.items():
        counts = []
        for make in noise.NOISE.values():
            inputs = map(make, range(N_RUNS))
            found = (hp.split_communities(H, [H.nodes], detector=detector) for H in inputs)
            counts.append(f"{sum(len(parts) > 1 for parts in found)} of {N_RUNS}")
        yield (name, *counts)


def parts_of_noise() -> Table:
    """Of 100 inputs of twelve random blocks, those with a part that passes"""
    yield HEADER
    found = [noise.q_values_of_parts(noise.random_blocks(seed), seed) for seed in range(N_RUNS)]
    n_split = sum(len(q_values) > 0 for q_values in found)
    n_passed = sum((q_values <= 0.05).any() for q_values in found)
    yield ("adaptive percolation, split", f"{n_split} are split", *at_most(n_passed, 9, ""))


def comparing() -> Table:
    """`compare_covers`, over the single functions together"""
    yield HEADER
    for name in ("email-Eu", "tags-math-sx"):
        edges = real(name)
        covers = {
            "large": hp.large_edge_communities(edges, 4),
            "adaptive": adaptive(edges),
            "mixture": hp.mixture_communities(edges),
        }
        times, _ = race(*(partial(x, edges, covers) for x in (hp.compare_covers, _one_by_one)))
        yield (name, seconds(*times), *at_most(times[0] / times[1], 1.2))


def _one_by_one(edges: hp.EdgeList, covers: dict[str, hp.Cover]) -> None:
    for cover in covers.values():
        hp.overlapping_modularity(edges, cover)
    for pair in combinations(covers.values(), 2):
        hp.overlapping_nmi(*pair)


def complexes() -> Table:
    """`matching_scores` against the known complexes of yeast"""
    edges, known = labelled(DATA, "yeast")
    cores = adaptive(edges)
    covers = {
        "adaptive percolation": cores,
        "the same, grown": hp.grow_communities(edges, cores),
        "the mixture": hp.mixture_communities(edges),
    }
    scores = {name: hp.matching_scores(cover, known) for name, cover in covers.items()}
    yield ("method", *scores["the mixture"].index)
    for name, row in scores.items():
        yield (name, *(f"{score:.2f}" for score in row))


def matching() -> Table:
    """Matching 10,000 communities with 10,000 others"""
    yield HEADER
    rng = np.random.default_rng(0)
    shapes = {
        "a chain": [[range(x, x + 10) for x in range(start, 100_000, 10)] for start in (0, 3)],
        "at random": [[rng.choice(50_000, 10) for _ in range(10_000)] for _ in range(2)],
    }
    for name, covers in shapes.items():
        found, known = map(hp.Cover, covers)
        calls = (hp.match_communities, hp.matching_scores, partial(hp.matching_scores, threshold=0))
        times, _ = race(*(partial(call, found, known) for call in calls), rounds=2)
        work = f"{name}: matches / scores / scores at a threshold of 0"
        yield (work, seconds(*times), *at_most(max(times), 10, " s"))
