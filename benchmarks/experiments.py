"""The long runs: limits, the automatic choice and the paper's first figure."""

import resource
import time
import warnings
from functools import partial

import numpy as np

import hnx_percolation as hp
from tests import figure_one as paper

from .harness import (
    DATA,
    HEADER,
    Table,
    at_most,
    in_new_process,
    race,
    real,
    real_names,
    seconds,
)


def limits() -> Table:
    """Large results and refusals, each in a process of its own"""
    yield HEADER
    (text, duration), peak = in_new_process(_giants)
    work = "small-edge on threads-math-sx (25, 0.9), peak"
    yield (work, f"{text} in {seconds(duration)}", *at_most(peak, 1.5, " GB"))
    for score in ("element_centric_similarity", "overlapping_nmi"):
        duration, peak = in_new_process(_score_unrelated_covers, score)
        work = f"`{score}` of unrelated covers, 100,000 nodes in 1,000 communities, peak"
        yield (work, seconds(duration), *at_most(peak, 1, " GB"))
    for name in ("tags-math-sx", "congress-bills", "mathoverflow-answers"):
        for engine in ("networkx", "fast"):
            (outcome, duration), _ = in_new_process(_cliques_under_a_cap, name, engine)
            yield (
                f"5-cliques on {name}, {engine}, 4 GB cap",
                outcome,
                *at_most(duration, 60, " s"),
            )


def automatic_choice() -> Table:
    """`auto_communities` on one core"""
    yield ("file", "time", "choice", "communities", "modularity", "warnings")
    for name in real_names():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            run = partial(hp.auto_communities, real(name), progress=False)
            (duration,), (cover,) = race(run, rounds=1)
        choice = f"{cover.method} {tuple(cover.parameters.values())[:3]}"
        modularity = f"{hp.overlapping_modularity(real(name), cover):.3f}"
        notes = ["limit" if "limit" in str(each.message) else "no structure" for each in caught]
        yield (name, seconds(duration), choice, f"{len(cover):,}", modularity, ", ".join(notes))


def figure_one() -> Table:
    """The paper's first figure, 100 realisations on two cores"""
    yield HEADER
    start = time.perf_counter()
    runs = paper.run(repeats=100, n_jobs=2)
    duration = time.perf_counter() - start
    yield (f"{len(runs):,} runs, scored", "", *at_most(duration, 300, " s"))
    deviations = paper.deviations(runs, DATA)
    work = f"largest of {deviations.size:,} deviations from the paper's means, in standard errors"
    yield (work, "", *at_most(deviations.to_numpy().max(), paper.TOLERANCE, ""))


def _giants() -> tuple[str, float]:
    run = partial(hp.small_edge_communities, real("threads-math-sx"), 25, 0.9, min_edge_size=3)
    (duration,), (cover,) = race(run, rounds=2)
    return f"{cover.sizes.sum():,} memberships", duration


def _score_unrelated_covers(score: str) -> float:
    def cover(seed: int) -> hp.Cover:
        rng = np.random.default_rng(seed)
        nodes = np.append(np.arange(100_000), rng.choice(100_000, 5_000, replace=False))
        return hp.Cover(np.array_split(rng.permutation(nodes), 1_000))

    return race(partial(getattr(hp, score), cover(1), cover(2)), rounds=1)[0][0]


def _cliques_under_a_cap(name: str, engine: str) -> tuple[str, float]:
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    edges, start = real(name), time.perf_counter()
    try:
        outcome = f"{len(hp.clique_communities(edges, 5, engine=engine))} communities"
    except hp.LimitError:
        outcome = "`LimitError`"
    return outcome, time.perf_counter() - start
