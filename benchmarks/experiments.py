"""The long runs: limits, the automatic choice and the paper's first figure."""

import io
import time
import timeit
import warnings
from functools import partial
from statistics import geometric_mean

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import hnx_percolation as hp
from tests import figure_one as paper

from .harness import (
    DATA,
    HEADER,
    Table,
    agree,
    at_most,
    blocks,
    in_new_process,
    race,
    real,
    real_names,
    seconds,
)

_WARNINGS = (
    "limit",
    "no structure",
    "near-copies",
    "single hyperedge",
    "shuffled",
    "much-repeated",
)
_TIDYING = {"min_edges": 2, "merge": 0.5}
RELEASED_CHOICES = {
    "NDC-classes": "small (8, 0.7, 2)",
    "NDC-substances": "small (6, 0.7, 3)",
    "congress-bills": "large (17, 7)",
    "email-Eu": "large (17, 7)",
    "mathoverflow-answers": "small (1784, 0.7, 2)",
    "senate-bills": "large (99, 98)",
    "tags-math-sx": "large (5, 4)",
    "threads-math-sx": "large (4, 3)",
    "walmart-trips": "small (3, 0.5, 2)",
}


def limits() -> Table:
    """Large results and refusals, each in a process of its own"""
    yield HEADER
    (text, duration), peak = in_new_process(_giants, {})
    work = "small-edge on threads-math-sx (25, 0.9), peak"
    yield (work, f"{text} in {seconds(duration)}", *at_most(peak, 1.5, " GB"))
    for score in ("element_centric_similarity", "overlapping_nmi"):
        duration, peak = in_new_process(_score_unrelated_covers, score)
        work = f"`{score}` of unrelated covers, 100,000 nodes in 1,000 communities, peak"
        yield (work, seconds(duration), *at_most(peak, 1, " GB"))


def explaining() -> Table:
    """Explaining and drawing"""
    yield HEADER
    edges = real("threads-math-sx")
    covers = hp.large_edge_communities(edges, 4), hp.mixture_communities(edges, overlap=False)
    for cover in covers:
        (duration,), _ = race(partial(hp.community_table, edges, cover), rounds=2)
        work = f"`community_table` of threads-math-sx, {len(cover):,} {cover.method} communities"
        yield (work, "", *at_most(duration, 10, " s"))
    topics = np.random.default_rng(0).zipf(1.5, len(edges)).clip(0, 1000).astype(str)
    described = hp.EdgeList.from_frame(
        pd.DataFrame({"who": list(edges), "topic": topics}), node_col="who"
    )
    for cover in covers:
        table = partial(hp.community_table, described, cover)
        times, _ = race(partial(table, properties=["topic"]), table, rounds=3)
        yield (
            f"the {cover.method} table with one text property / without",
            seconds(*times),
            *at_most(times[0] / times[1], 2),
        )
    for n, most in ((2000, 3), (20_000, 15)):
        (duration,), _ = race(partial(_picture, blocks(n)), rounds=2)
        yield (
            f"`draw_communities` to PNG, {n:,} modular nodes",
            "",
            *at_most(duration, most, " s"),
        )


def automatic_choice() -> Table:
    """`auto_communities` on one core"""
    yield (
        "file",
        "time",
        "over large (3, 2)",
        "target",
        "choice",
        "communities",
        "modularity",
        "warnings",
    )
    for name in real_names():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            run = partial(hp.auto_communities, real(name), progress=False)
            once = partial(hp.large_edge_communities, real(name), 3, 2)
            (duration,), (cover,) = race(run, rounds=3)
            unit = min(timeit.repeat(once, number=1))  # in a row: cold caches would flatter us
        choice = f"{cover.method} {tuple(cover.parameters.values())[:3]}"
        agree(choice, RELEASED_CHOICES[name], name)
        modularity = f"{hp.overlapping_modularity(real(name), cover):.3f}"
        notes = {kind for kind in _WARNINGS for each in caught if kind in str(each.message)}
        ratio, found = at_most(duration / unit, 250), (choice, f"{len(cover):,}", modularity)
        yield (name, seconds(duration), *ratio, *found, ", ".join(sorted(notes)))


def tidying() -> Table:
    """With `min_edges=2, merge=0.5`, over the same without"""
    yield HEADER
    runs = [in_new_process(_giants, options) for options in (_TIDYING, {})]
    times, peaks = [duration for (_, duration), _ in runs], [peak for _, peak in runs]
    work = "small-edge (25, 0.9) on threads-math-sx"
    yield (f"{work}, time", seconds(*times), *at_most(times[0] / times[1], 20))
    yield (
        f"{work}, peak",
        "{:.2f} GB / {:.2f} GB".format(*peaks),
        *at_most(peaks[0] / peaks[1], 2),
    )
    ratios = []
    for name in real_names():
        run = partial(hp.auto_communities, real(name), progress=False)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            if not ratios:
                run(**_TIDYING)  # The first call compiles the kernels, so it is not timed.
            times, _ = race(partial(run, **_TIDYING), run, rounds=1)
        ratios.append(times[0] / times[1])
        yield (f"`auto_communities` on {name}", seconds(*times), f"{ratios[-1]:.1f}×", "")
    yield ("**geometric mean**", "", *at_most(geometric_mean(ratios), 5))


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


def _picture(edges: hp.EdgeList) -> None:
    ax = Figure(figsize=(11, 9)).add_subplot()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The picture shows a random")
        hp.draw_communities(edges, hp.Cover.from_node_property(edges), ax=ax)
    ax.figure.savefig(io.BytesIO(), format="png")


def _giants(tidying: dict[str, float]) -> tuple[str, float]:
    run = partial(
        hp.small_edge_communities, real("threads-math-sx"), 25, 0.9, min_edge_size=3, **tidying
    )
    (duration,), (cover,) = race(run, rounds=2)
    return f"{cover.sizes.sum():,} memberships", duration


def _score_unrelated_covers(score: str) -> float:
    def cover(seed: int) -> hp.Cover:
        rng = np.random.default_rng(seed)
        nodes = np.append(np.arange(100_000), rng.choice(100_000, 5_000, replace=False))
        return hp.Cover(np.array_split(rng.permutation(nodes), 1_000))

    return race(partial(getattr(hp, score), cover(1), cover(2)), rounds=1)[0][0]
