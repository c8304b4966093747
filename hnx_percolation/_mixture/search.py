"""The search: choose a scale, agree on a partition at that scale, and let it overlap."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._hierarchy.dendrogram import warn_of_islands
from .._sparse.incidences import Incidences
from .._sparse.rows import Ints, Rows, from_labels, from_sizes
from .cross_validation import Evidence, Folds, evidence
from .number import merged_to, on_the_mainland, raised_resolution
from .overlap import with_overlap
from .partition import Contest, consensus, tidied
from .scale import chosen_resolution
from .start import completed

# Runs on little data are cheap and differ most, so there are as many as fit in so many incidences.
_FOR_EACH_SCALE, _FOR_THE_CONSENSUS = 300_000, 1_000_000
_MOST_RUNS = 32
_LARGE = 100_000  # incidences, past which we make the fewest


class Options(NamedTuple):
    min_share: float | None  # None for disjoint communities
    resolution: float | None
    n_communities: int | None
    seed: int
    n_jobs: int
    tick: Callable[[], object]  # called after each pass over the data


class Found(NamedTuple):
    memberships: Rows  # each node's communities
    resolution: float | None  # None for a given number of communities
    evidence: Evidence


def search(data: Incidences, start: Rows | None, options: Options) -> Found:
    """Every node of ``data`` must be in a hyperedge. ``start`` has each one's communities."""
    folds = Folds(data, options.seed, options.n_jobs, options.tick)
    resolution = options.resolution or scale_of(folds)
    if options.n_communities:
        return _with_number(folds, resolution, options.n_communities, options)
    labels, held_out = _agreed_partition(folds, resolution)
    overlapping = partial(_overlapping, data, options)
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
    last_run = contest.better_run if len(runs) == _MOST_RUNS else contest.run
    return tidied(data, last_run(resolution, rng, agreed), resolution), evidence(runs)


def _with_number(folds: Folds, chosen: float, n: int, options: Options) -> Found:
    data, rng = folds.data, folds.rng(3)
    resolution, found = raised_resolution(data, n, chosen, rng), None
    while found is None:
        labels, held_out = _agreed_partition(folds, resolution)
        found = merged_to(data, labels, n, rng)
        if found is None and resolution >= data.n_nodes:
            found = merged_to(data, np.arange(data.n_nodes), n, rng)
        resolution *= 2
    if not held_out.beats_chance:  # the warning is about the data, and not about so many
        _, held_out = _agreed_partition(folds, chosen)
    kept, is_kept = on_the_mainland(data, found)
    warn_of_islands(int(np.sum(~is_kept)), n)
    memberships = _overlapping(kept, options, from_labels(found[is_kept]))
    sizes = np.zeros(data.n_nodes, int)
    sizes[is_kept] = memberships.sizes
    return Found(from_sizes(sizes, memberships.indices), None, held_out)


def _overlapping(data: Incidences, options: Options, memberships: Rows) -> Rows:
    if options.min_share is None:
        return memberships
    return with_overlap(data, memberships, options.min_share, options.tick)


def _n_runs(data: Incidences, budget: int, fewest: int) -> int:
    size = len(data.edges.indices)
    return fewest if size > _LARGE else min(budget // size, _MOST_RUNS)
