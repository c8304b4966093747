"""Completing a given cover without lowering its description gain."""

from collections.abc import Callable

import numpy as np

from ..._runtime.warning import warn
from ..._sparse.incidences import Incidences
from ..._sparse.rows import (
    Ints,
    Rows,
    from_labels,
    keep_entries,
    transpose,
    with_defaults,
    without_gaps,
)
from .model import fitted_to_core
from .partition import Partitioner


def completed(
    data: Incidences,
    start: Rows,
    afresh: Ints,
    resolution: float,
    overlapping: Callable[[Rows], Rows],
    rng: np.random.Generator,
) -> Rows:
    """The best cover that grows from ``start``. ``afresh`` is the partition found without it.

    Louvain's method makes the candidates, and the gain only picks one. A search that maximised the
    gain would merge sparse data into a giant.
    """
    core, in_core = data.two_core()

    def gain(memberships: Rows) -> float:
        communities = transpose(memberships, memberships.indices.max(initial=0) + 1)
        return fitted_to_core(core, in_core, communities)[1]

    # A node begins in its first community of the start, or else in the one found without it.
    is_given = start.sizes > 0
    firsts = afresh + start.indices.max() + 1
    firsts[is_given] = start.indices[start.indptr[:-1][is_given]]

    # One kind of candidate may move any node. The other keeps all memberships of the start.
    partitioner = Partitioner(data)
    grown = []
    kept = []
    for scale in dict.fromkeys([resolution, min(resolution, 1)]):  # the start may be the coarser
        labels = partitioner.connected_run(scale, rng, firsts)
        grown.append(overlapping(from_labels(labels)))
        renamed = successors(from_labels(labels), start, labels.max() + 1)[labels]
        kept.append(_without_gaps(with_defaults(start, renamed)))

    # Take the best that does not lower the gain. The cover without a start is the last resort.
    least = gain(start) if start.sizes[in_core].any() else -np.inf
    for candidates in ([*grown, *kept], [overlapping(from_labels(afresh))]):
        gains = list(map(gain, candidates))
        if max(gains) >= least:
            return candidates[np.argmax(gains)]
    left_out = in_core & ~is_given
    warn(
        f"{left_out.sum():,} nodes stay unassigned, because every way found to take them in "
        "lowers the description_gain of start. Leave start out to assign them all."
    )
    return keep_entries(kept[0], ~left_out[kept[0].row_of_entry])


def successors(old: Rows, new: Rows, n_old: int) -> Ints:
    """For each old community, the new one with most of its nodes, or else a number of its own."""
    n_new = new.indices.max(initial=0) + 1
    common = (old.matrix(n_old).T @ new.matrix(n_new)).tocsr()
    has_successor = np.diff(common.indptr) > 0
    return np.where(has_successor, np.ravel(common.argmax(axis=1)), n_new + np.arange(n_old))


def _without_gaps(memberships: Rows) -> Rows:
    return Rows(memberships.indptr, without_gaps(memberships.indices))
