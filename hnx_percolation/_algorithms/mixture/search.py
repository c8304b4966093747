"""The mixture's search from top to bottom.

1. ``scale.py`` chooses the resolution by cross-validation.
2. ``partition.py`` takes the consensus of many runs of Louvain's method at that resolution.
3. ``overlap.py`` adds further memberships by EM, under the model of ``model.py``.

``number.py`` and ``start.py`` serve ``n_communities`` and ``start``. All tunable numbers are in
``constants.py``.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._sparse.incidences import Incidences
from ..._sparse.rows import Ints, Rows, from_labels, from_sizes
from ..hierarchy.cuts import warn_of_small_components
from . import constants
from .cross_validation import CrossValidation, HeldOutScore, Stream, held_out_score
from .number import assigned_part, merged_to, resolution_for
from .overlap import with_overlap
from .partition import Partitioner, by_largest_edge, consensus
from .scale import chosen_resolution, measured_curve
from .start import completed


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
    score: HeldOutScore


def search(data: Incidences, start: Rows | None, options: Options) -> Found:
    """Every node of ``data`` must be in a hyperedge. ``start`` has each one's communities."""
    validation = CrossValidation(data, options.seed, options.n_jobs, options.tick)
    resolution = options.resolution or chosen_resolution(measured_curve(validation))
    if options.n_communities:
        return _with_number(validation, resolution, options.n_communities, options)
    labels, score = _consensus_partition(validation, resolution)
    overlapping = partial(_overlapping, data, options)
    if start is None:
        return Found(overlapping(from_labels(labels)), resolution, score)
    return Found(
        completed(data, start, labels, resolution, overlapping, validation.rng(Stream.ADJUSTING)),
        resolution,
        score,
    )


def _consensus_partition(
    validation: CrossValidation, resolution: float
) -> tuple[Ints, HeldOutScore]:
    """A last run on all the data, which starts from the consensus of the runs on parts of it."""
    data = validation.data
    rng = validation.rng(Stream.CONSENSUS)
    runs = validation.runs(
        resolution, validation.n_runs(constants.CONSENSUS_BUDGET, constants.MIN_CONSENSUS_RUNS)
    )
    score = held_out_score(runs)
    is_large = len(runs) == constants.MIN_CONSENSUS_RUNS
    thresholds = constants.CONSENSUS_THRESHOLDS[: 1 if is_large else None]
    starts = [consensus([run.labels for run in runs], threshold, rng) for threshold in thresholds]
    if not score.beats_chance:  # as on tiny data, where every run lacks too much of it
        starts.append(by_largest_edge(data))
    return Partitioner(data).best_run(resolution, rng, starts), score


def _overlapping(data: Incidences, options: Options, memberships: Rows) -> Rows:
    """The overlap step, unless the communities are to be disjoint."""
    if options.min_share is None:
        return memberships
    return with_overlap(data, memberships, options.min_share, options.tick)


def _with_number(validation: CrossValidation, chosen: float, n: int, options: Options) -> Found:
    """Exactly n communities. ``chosen`` is the resolution that the data itself would get."""
    data = validation.data
    rng = validation.rng(Stream.ADJUSTING)

    # Raise the resolution until there are enough communities to merge down to n.
    resolution = resolution_for(data, n, chosen, rng)
    found = None
    while found is None:
        labels, score = _consensus_partition(validation, resolution)
        found = merged_to(data, labels, n, rng)
        if found is None and resolution >= data.n_nodes:
            found = merged_to(data, np.arange(data.n_nodes), n, rng)
        resolution *= 2
    if not score.beats_chance:  # the warning is about the data, and not about the number asked for
        _, score = _consensus_partition(validation, chosen)

    # Nodes of the components that are left out get no overlap, and no community.
    kept, is_kept = assigned_part(data, found)
    warn_of_small_components(int(np.sum(~is_kept)), n)
    memberships = _overlapping(kept, options, from_labels(found[is_kept]))
    sizes = np.zeros(data.n_nodes, int)
    sizes[is_kept] = memberships.sizes
    return Found(from_sizes(sizes, memberships.indices), None, score)
