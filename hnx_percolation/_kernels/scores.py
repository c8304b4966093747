"""The inner sums of the scores."""

from typing import NamedTuple

import numpy as np

from .jit import kernel, step
from .rows import Floats, Ints, Rows


class Affinities(NamedTuple):
    """A cover's affinities in factored form, between *classes* of nodes with equal memberships.

    Within a block, class ``i`` has for class ``j`` the affinity ``scale[i]`` times the sum
    of the block's square matrix over the features of ``i`` and those of ``j``.
    """

    features: Rows
    scale: Floats
    width: Ints  # for each class, the side of its block's matrix
    offset: Ints  # and where that begins in ``matrices``
    matrices: Floats


class Cells(NamedTuple):
    """How one cover sees the groups of nodes that score alike, which are sorted by cell."""

    classes: Rows  # the distinct classes in each cell
    slot: Ints  # for each group, where its class is in its cell's row


@kernel
def shared_affinity(
    a: Affinities, b: Affinities, cells_a: Cells, cells_b: Cells, starts: Ints, counts: Floats
) -> Floats:
    """For each group, the sum over all nodes of the smaller of its two affinities for them."""
    shared = np.empty(len(counts))
    row_a, row_b = np.empty(len(counts)), np.empty(len(counts))
    summed = np.empty(max(len(a.scale), len(b.scale)))
    slot_a, slot_b = cells_a.slot, cells_b.slot
    for cell in range(len(starts) - 1):
        for group in range(starts[cell], starts[cell + 1]):
            if group == starts[cell] or slot_a[group] != slot_a[group - 1]:
                _affinity_row(a, cells_a.classes, cell, slot_a[group], summed, row_a)
            _affinity_row(b, cells_b.classes, cell, slot_b[group], summed, row_b)
            total = 0.0
            for other in range(starts[cell], starts[cell + 1]):
                total += counts[other] * min(row_a[slot_a[other]], row_b[slot_b[other]])
            shared[group] = total
    return shared


@step
def _affinity_row(
    cover: Affinities, classes: Rows, cell: int, slot: int, summed: Floats, row: Floats
) -> None:
    indptr, features = cover.features
    start, stop = classes.indptr[cell], classes.indptr[cell + 1]
    source = classes.indices[start + slot]
    width = cover.width[source]
    summed[:width] = 0.0
    for position in range(indptr[source], indptr[source + 1]):
        offset = cover.offset[source] + features[position] * width
        for column in range(width):
            summed[column] += cover.matrices[offset + column]
    for target_slot in range(start, stop):
        target, total = classes.indices[target_slot], 0.0
        for position in range(indptr[target], indptr[target + 1]):
            total += summed[features[position]]
        row[target_slot - start] = total * cover.scale[source]


@kernel
def weight_inside(edges: Rows, memberships: Rows, shares: Floats, n_communities: int) -> float:
    """Σ over hyperedges, communities and pairs in both, of share × share / (size - 1).

    Nodes with a share of zero cost nothing.
    """
    indptr, communities = memberships
    last_edge, share_so_far = np.empty(n_communities, np.int64), np.empty(n_communities)
    last_edge[:] = -1
    total = 0.0
    for edge in range(len(edges.indptr) - 1):
        start, stop = edges.indptr[edge], edges.indptr[edge + 1]
        inside = 0.0
        for position in range(start, stop):
            node = edges.indices[position]
            share, partners = shares[node], 0.0
            if share == 0:
                continue
            for slot in range(indptr[node], indptr[node + 1]):
                community = np.uint32(communities[slot])
                earlier = share_so_far[community] if last_edge[community] == edge else 0.0
                partners += earlier
                last_edge[community], share_so_far[community] = edge, earlier + share
            inside += share * partners
        total += inside / (stop - start - 1)
    return total


@kernel
def row_sums(rows: Rows, values: Floats) -> Floats:
    """The sum of ``values`` over each row's members, with no array as long as the rows."""
    sums = np.empty(len(rows.indptr) - 1)
    for row in range(len(sums)):
        total = 0.0
        for position in range(rows.indptr[row], rows.indptr[row + 1]):
            total += values[rows.indices[position]]
        sums[row] = total
    return sums
