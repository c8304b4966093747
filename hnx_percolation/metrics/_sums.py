"""The inner sums of the scores."""

from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import inlined, kernel
from .._sparse.rows import Floats, Ints, Rows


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


def shared_affinity(
    a: Affinities, b: Affinities, cells_a: Cells, cells_b: Cells, starts: Ints, counts: Floats
) -> Floats:
    """For each group, the sum over all nodes of the smaller of its two affinities for them."""
    shared, scratch = np.empty(len(counts)), np.empty((3, len(counts)))
    _sum_minima(a, b, cells_a, cells_b, starts, counts, scratch, shared)
    return shared


@kernel
def _sum_minima(
    a: Affinities,
    b: Affinities,
    cells_a: Cells,
    cells_b: Cells,
    starts: Ints,
    counts: Floats,
    scratch: Floats,
    shared: Floats,
) -> None:
    row_a, row_b, summed = scratch[0], scratch[1], scratch[2]
    slot_a = cells_a.slot
    slot_b = cells_b.slot
    for cell in range(len(starts) - 1):
        for group in range(starts[cell], starts[cell + 1]):
            if group == starts[cell] or slot_a[group] != slot_a[group - 1]:
                checkpoint(_affinity_row(a, cells_a.classes, cell, slot_a[group], summed, row_a))
            checkpoint(_affinity_row(b, cells_b.classes, cell, slot_b[group], summed, row_b))
            checkpoint(starts[cell + 1] - starts[cell])
            total = 0.0
            for other in range(starts[cell], starts[cell + 1]):
                total += counts[other] * min(row_a[slot_a[other]], row_b[slot_b[other]])
            shared[group] = total


@inlined
def _affinity_row(
    cover: Affinities, classes: Rows, cell: int, slot: int, summed: Floats, row: Floats
) -> int:
    """Fill ``row`` with one class's affinities for those of its cell. Returns the steps taken."""
    indptr, features = cover.features
    start, stop = classes.indptr[cell], classes.indptr[cell + 1]
    source = classes.indices[start + slot]
    width = cover.width[source]
    for column in range(width):
        summed[column] = 0.0
    steps: int = width * (indptr[source + 1] - indptr[source])
    for position in range(indptr[source], indptr[source + 1]):
        offset = cover.offset[source] + features[position] * width
        for column in range(width):
            summed[column] += cover.matrices[offset + column]
    for target_slot in range(start, stop):  # unsigned indices spare Numba's check for negatives
        target = np.uint32(classes.indices[target_slot])
        total = 0.0
        for position in range(np.uint64(indptr[target]), np.uint64(indptr[target + 1])):
            total += summed[np.uint32(features[position])]
        row[target_slot - start] = total * cover.scale[source]
        steps += indptr[target + 1] - indptr[target]
    return steps


def weight_inside(
    edges: Rows, link_weights: Floats, memberships: Rows, shares: Floats, n_communities: int
) -> float:
    """Σ over hyperedges, communities and pairs in both, of share × share × link weight.

    Nodes with a share of zero cost nothing.
    """
    scratch = np.full(n_communities, -1), np.empty(n_communities)
    return _sum_pairs(edges, link_weights, memberships, shares, *scratch)


@kernel
def _sum_pairs(
    edges: Rows,
    link_weights: Floats,
    memberships: Rows,
    shares: Floats,
    last_edge: Ints,
    share_so_far: Floats,
) -> float:
    indptr, communities = memberships
    total = 0.0
    for edge in range(len(edges.indptr) - 1):
        start, stop = edges.indptr[edge], edges.indptr[edge + 1]
        inside = 0.0
        for position in range(start, stop):
            node = edges.indices[position]
            share = shares[node]
            partners = 0.0
            if share == 0:
                continue
            checkpoint(1 + indptr[node + 1] - indptr[node])
            for slot in range(indptr[node], indptr[node + 1]):
                community = np.uint32(communities[slot])
                earlier = share_so_far[community] if last_edge[community] == edge else 0.0
                partners += earlier
                last_edge[community] = edge
                share_so_far[community] = earlier + share
            inside += share * partners
        total += inside * link_weights[edge]
    return total


@kernel
def weight_between(edges: Rows, link_weights: Floats, u: Floats, v: Floats) -> float:
    """Σ over hyperedges and pairs in them, of (u_i v_j + v_i u_j) × link weight."""
    total = 0.0
    for edge in range(len(edges.indptr) - 1):
        inside = u_so_far = v_so_far = 0.0
        for position in range(edges.indptr[edge], edges.indptr[edge + 1]):
            node = np.uint32(edges.indices[position])
            inside += u[node] * v_so_far + v[node] * u_so_far
            u_so_far = u_so_far + u[node]
            v_so_far = v_so_far + v[node]
        total += inside * link_weights[edge]
    return total
