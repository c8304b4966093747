"""The search: choose a scale, agree on a partition at that scale, and let it overlap."""

from collections.abc import Callable
from typing import NamedTuple

from ..._kernels.rows import Ints, Rows, from_labels
from ...core._incidences import Incidences
from .folds import Evidence, Folds, evidence
from .overlap import with_overlap
from .partition import Contest, consensus, tidied
from .scale import chosen_resolution
from .start import completed

# Runs on little data are cheap and differ most, so there are as many as fit in so many incidences.
_FOR_EACH_SCALE, _FOR_THE_CONSENSUS = 260_000, 780_000
_MOST_RUNS = 32


class Options(NamedTuple):
    min_share: float | None  # None for disjoint communities
    resolution: float | None
    seed: int
    n_jobs: int
    tick: Callable[[], object]  # called after each pass over the data


class Found(NamedTuple):
    memberships: Rows  # each node's communities
    resolution: float
    evidence: Evidence


def search(data: Incidences, start: Rows | None, options: Options) -> Found:
    """Every node of ``data`` must be in a hyperedge. ``start`` has each one's communities."""
    folds = Folds(data, options.seed, options.n_jobs, options.tick)
    resolution = options.resolution or scale_of(folds)
    labels, held_out = _agreed_partition(folds, resolution)

    def overlapping(memberships: Rows) -> Rows:
        if options.min_share is None:
            return memberships
        return with_overlap(data, memberships, options.min_share, options.tick)

    if start is None:
        return Found(overlapping(from_labels(labels)), resolution, held_out)
    found = completed(data, start, labels, resolution, overlapping, folds.rng(3))
    return Found(found, resolution, held_out)


def scale_of(folds: Folds) -> float:
    return chosen_resolution(folds, _n_runs(folds.data, _FOR_EACH_SCALE, fewest=1))


def _agreed_partition(folds: Folds, resolution: float) -> tuple[Ints, Evidence]:
    """One last run on all the data, from the consensus of runs on parts of it."""
    data, rng = folds.data, folds.rng(2)
    runs = folds.runs(resolution, _n_runs(data, _FOR_THE_CONSENSUS, fewest=3))
    contest, agreed = Contest(data), consensus([run.labels for run in runs], rng)
    labels = (contest.better_run if len(runs) == _MOST_RUNS else contest.run)(
        resolution, rng, agreed
    )
    return tidied(data, labels, resolution), evidence(runs)


def _n_runs(data: Incidences, budget: int, fewest: int) -> int:
    return max(fewest, min(budget // len(data.edges.indices), _MOST_RUNS))
