"""The weighted projection in the form that Louvain's method needs.

The projection links every two nodes of a hyperedge. Small hyperedges are expanded into those pairs,
and equal pairs are added up. Large ones are kept as lists of members, because their pairs would
take quadratic time and memory. A *vertex* is a node or, after aggregation, a group of nodes.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..._runtime.intrinsics import checkpoint, prefetch
from ..._runtime.jit import compiled_kernel
from ..._sparse.rows import Floats, Ints, Rows, from_labels, take, transpose
from . import constants


class Pairs(NamedTuple):
    """A symmetric adjacency matrix without its diagonal."""

    neighbours: Rows
    weights: Floats  # in single precision, since reading them is most of the work


class LargeEdges(NamedTuple):
    """An incidence matrix, stored both ways. A count is how many nodes a vertex has there."""

    members: Rows
    member_counts: Ints
    of_vertex: Rows
    vertex_counts: Ints
    link_weights: Floats  # of each pair of nodes in a hyperedge


class Projection(NamedTuple):
    """Weights are shares of the total, so the strengths add up to 1."""

    pairs: Pairs
    large: LargeEdges
    strengths: Floats

    @property
    def n_vertices(self) -> int:
        return len(self.strengths)


def project(
    edges: Rows,
    edges_of_node: Rows,
    link_weights: Floats,
    strengths: Floats,
    may_expand: bool = True,
) -> Projection:
    """``link_weights`` has what each hyperedge adds to each of its pairs."""
    n_nodes = len(strengths)
    sizes = edges.sizes
    max_size, max_entries = _expansion(sizes, n_nodes) if may_expand else (1, 0)
    pairs = _room_for_pairs(n_nodes, max_entries)
    # A weight that underflowed would look like no link.
    expanded = np.where(sizes <= max_size, link_weights.clip(1e-35), 0)
    _expand(edges, edges_of_node, expanded, np.zeros(n_nodes), pairs)
    which = np.flatnonzero(sizes > max_size)
    members = take(edges, which)
    ones = np.ones(len(members.indices), np.int32)
    large = LargeEdges(members, ones, transpose(members, n_nodes), ones, link_weights[which])
    return Projection(_trimmed(pairs), large, strengths)


def aggregated(graph: Projection, groups: Ints) -> Projection:
    """A vertex for each group. Links inside a group can no longer be cut, so they are left out."""
    groups = groups.astype(np.int32, copy=False)
    n_groups = int(groups.max()) + 1
    pairs = _room_for_pairs(n_groups, min(len(graph.pairs.weights), n_groups**2))
    _aggregate_pairs(
        graph.pairs, groups, transpose(from_labels(groups), n_groups), np.zeros(n_groups), pairs
    )
    strengths = np.bincount(groups, graph.strengths).astype(float)
    return Projection(_trimmed(pairs), _aggregated_large(graph.large, groups, n_groups), strengths)


def _expansion(sizes: Ints, n_nodes: int) -> tuple[int, int]:
    """The largest size that is expanded, and the most entries that this can take."""
    is_dense = n_nodes**2 <= constants.ALWAYS_EXPANDED_SIZE * sizes.sum()
    largest = constants.MAX_EXPANDED_SIZE if is_dense else constants.ALWAYS_EXPANDED_SIZE
    small = sizes[sizes <= largest]
    return largest, min(int((small * (small - 1)).sum()), n_nodes**2)


def _room_for_pairs(n_vertices: int, n_entries: int) -> Pairs:
    """The kernels write one cell past what they keep. Cells never reached take no memory."""
    neighbours = Rows(np.zeros(n_vertices + 1, np.int64), np.empty(n_entries + 2, np.int32))
    return Pairs(neighbours, np.empty(n_entries + 2, np.float32))


def _trimmed(pairs: Pairs) -> Pairs:
    """Drop the room in the arrays that was not used."""
    (indptr, indices), weights = pairs
    return Pairs(Rows(indptr, indices[: indptr[-1]]), weights[: indptr[-1]])


def _aggregated_large(large: LargeEdges, groups: Ints, n_groups: int) -> LargeEdges:
    """The large hyperedges over groups of vertices, less those that lie in one group."""
    if not large.members.n_rows:
        return large._replace(
            of_vertex=Rows(np.zeros(n_groups + 1, np.int64), large.members.indices)
        )
    indptr = np.zeros_like(large.members.indptr)
    link_weights = large.link_weights.copy()
    indices, counts = np.empty((2, len(large.member_counts)), np.int32)
    n_kept = _aggregate_members(
        large, groups, Rows(indptr, indices), counts, link_weights, np.full(n_groups, -1)
    )
    indptr, size = indptr[: n_kept + 1], indptr[n_kept]
    members = Rows(indptr, indices[:size])
    counts = counts[:size]
    by_vertex = sp.csc_array((counts, members.indices, indptr), (n_groups, n_kept)).tocsr()
    of_vertex = Rows(
        by_vertex.indptr.astype(np.int64), by_vertex.indices.astype(np.int32, copy=False)
    )
    return LargeEdges(members, counts, of_vertex, by_vertex.data, link_weights[:n_kept])


# Indices are unsigned in the innermost loops, to spare Numba's check for negative ones. A
# neighbour is always written, and kept by counting it only if it is new, which spares a branch.


@compiled_kernel
def _expand(
    edges: Rows, edges_of_node: Rows, link_weights: Floats, sums: Floats, pairs: Pairs
) -> None:
    """Add up each node's links over its hyperedges of positive weight. ``sums`` is scratch."""
    (indptr, neighbours), weights = pairs
    of_node = edges_of_node.indices
    last = len(edges_of_node.indices) - 1
    size = 0
    for node in range(len(sums)):
        sums[node] = 1  # so that it is never listed as its own neighbour
        for position in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
            prefetch(edges.indptr, of_node[min(position + 8, last)])
            prefetch(link_weights, of_node[min(position + 8, last)])
            prefetch(edges.indices, edges.indptr[of_node[min(position + 4, last)]])
            edge = np.uint32(of_node[position])
            weight = link_weights[edge]
            if weight > 0:
                checkpoint(8)
                for other in edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]:
                    neighbours[np.uint64(size)] = other
                    size += sums[np.uint32(other)] == 0
                    sums[np.uint32(other)] += weight

        # Write the sums to the row, and clear them.
        for slot in range(np.uint64(indptr[node]), np.uint64(size)):
            neighbour = np.uint32(neighbours[slot])
            weights[slot] = sums[neighbour]
            sums[neighbour] = 0
        indptr[node + 1] = size
        sums[node] = 0


@compiled_kernel
def _aggregate_pairs(fine: Pairs, groups: Ints, members: Rows, sums: Floats, pairs: Pairs) -> None:
    """Add up the links of each group's vertices by the group at their other end."""
    (indptr, neighbours), weights = pairs
    size = 0
    for group in range(len(sums)):
        sums[group] = 1  # so that it is never listed as its own neighbour
        for vertex in members.indices[members.indptr[group] : members.indptr[group + 1]]:
            start, stop = fine.neighbours.indptr[vertex], fine.neighbours.indptr[vertex + 1]
            checkpoint(1 + stop - start)
            for position in range(np.uint64(start), np.uint64(stop)):
                other = np.uint32(groups[np.uint32(fine.neighbours.indices[position])])
                neighbours[np.uint64(size)] = other
                size += sums[other] == 0
                sums[other] += fine.weights[position]

        # Write the sums to the row, and clear them.
        for slot in range(np.uint64(indptr[group]), np.uint64(size)):
            neighbour = np.uint32(neighbours[slot])
            weights[slot] = sums[neighbour]
            sums[neighbour] = 0
        indptr[group + 1] = size
        sums[group] = 0


@compiled_kernel
def _aggregate_members(
    large: LargeEdges, groups: Ints, merged: Rows, counts: Ints, link_weights: Floats, slot_of: Ints
) -> int:
    """Returns how many hyperedges are kept: those that lie in more than one group."""
    indptr, indices = large.members
    n_kept = size = 0
    for edge in range(len(indptr) - 1):
        checkpoint(indptr[edge + 1] - indptr[edge])
        start = size
        for position in range(indptr[edge], indptr[edge + 1]):
            group = groups[indices[position]]
            if slot_of[group] < start:
                slot_of[group] = size
                merged.indices[size] = group
                counts[size] = 0
                size += 1
            counts[slot_of[group]] += large.member_counts[position]
        if size == start + 1:
            slot_of[merged.indices[start]] = -1
            size = start
        else:
            link_weights[n_kept] = link_weights[edge]
            merged.indptr[n_kept + 1] = size
            n_kept += 1
    return n_kept
