"""Traversals of a hypergraph: its 2-core, breadth-first label propagation, connected components."""

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import inlined, kernel
from .rows import Ints, Mask, Rows, from_labels, without_gaps
from .union_find import find_root, join_roots


def two_core(edges: Rows, edges_of_node: Rows) -> tuple[Mask, Mask]:
    """The hyperedges and nodes left when all with under two incidences are dropped, repeatedly."""
    sizes = edges.sizes
    degrees = edges_of_node.sizes
    queue = np.resize(np.flatnonzero(degrees == 1), len(degrees))
    _remove_degree_one(edges, edges_of_node, sizes, degrees, queue, int((degrees == 1).sum()))
    return sizes > 1, degrees > 1


def propagated(edges: Rows, edges_of_node: Rows, memberships: Rows) -> Ints:
    """A community for each node that has none, or -1 where no hyperedge leads to one.

    Nearest first, a hyperedge gives its unassigned members the community most common in it.
    """
    is_assigned = memberships.sizes > 0
    joined = np.full(len(is_assigned), -1, np.int32)
    counts = np.add.reduceat(is_assigned[edges.indices], edges.indptr[:-1], dtype=np.int64)
    first = np.flatnonzero((counts > 0) & (counts < edges.sizes))
    first = first[np.argsort(-counts[first], kind="stable")]
    counts_by_community = np.zeros(memberships.indices.max(initial=0) + 1, np.int64)
    queue = np.append(first, np.empty(edges.n_rows - len(first), first.dtype))
    _propagate(
        edges,
        edges_of_node,
        memberships,
        queue,
        len(first),
        counts > 0,
        counts_by_community,
        joined,
    )
    return joined


def community_components(edges: Rows, memberships: Rows) -> Ints:
    """For each membership, the number of its connected component within its community."""
    parents = np.arange(len(memberships.indices), dtype=np.int32)
    last_seen = np.full((memberships.indices.max(initial=0) + 1, 2), -1)
    _join_components(edges, memberships, last_seen, parents)
    return without_gaps(parents)


def components(edges: Rows, n_nodes: int) -> Ints:
    """The number of each node's connected component."""
    return community_components(edges, from_labels(np.zeros(n_nodes, int)))


@kernel
def _join_components(edges: Rows, memberships: Rows, last_seen: Ints, parents: Ints) -> None:
    """Union-find over memberships. ``last_seen`` has each community's latest hyperedge and slot."""
    for edge in range(len(edges.indptr) - 1):
        for node in edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]:
            checkpoint(4)
            for slot in range(memberships.indptr[node], memberships.indptr[node + 1]):
                community = memberships.indices[slot]
                if last_seen[community, 0] == edge:
                    a, b = find_root(parents, slot), find_root(parents, last_seen[community, 1])
                    join_roots(parents, a, b)
                last_seen[community, 0], last_seen[community, 1] = edge, slot
    for slot in range(len(parents)):
        parents[slot] = parents[parents[slot]]  # a parent comes before its child


@kernel
def _remove_degree_one(
    edges: Rows, edges_of_node: Rows, sizes: Ints, degrees: Ints, stack: Ints, depth: int
) -> None:
    """The stack holds nodes with one hyperedge left. Every hyperedge starts with two nodes."""
    while depth > 0:
        depth -= 1
        node = stack[depth]
        for edge in edges_of_node.indices[
            edges_of_node.indptr[node] : edges_of_node.indptr[node + 1]
        ]:
            checkpoint(1)
            sizes[edge] -= 1
            if sizes[edge] != 1:
                continue
            for member in edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]:
                degrees[member] -= 1
                if degrees[member] == 1:
                    stack[depth] = member
                    depth += 1


@kernel
def _propagate(
    edges: Rows,
    edges_of_node: Rows,
    memberships: Rows,
    queue: Ints,
    n_queued: int,
    is_queued: Mask,
    counts_by_community: Ints,
    joined: Ints,
) -> None:
    turn = 0
    while turn < n_queued:
        members = edges.indices[edges.indptr[queue[turn]] : edges.indptr[queue[turn] + 1]]
        turn += 1
        checkpoint(len(members))
        majority = _most_common(members, memberships, joined, counts_by_community)
        for node in members:
            if joined[node] >= 0 or memberships.indptr[node] < memberships.indptr[node + 1]:
                continue
            joined[node] = majority
            for edge in edges_of_node.indices[
                edges_of_node.indptr[node] : edges_of_node.indptr[node + 1]
            ]:
                if not is_queued[edge]:
                    is_queued[edge] = True
                    queue[n_queued] = edge
                    n_queued += 1


@inlined
def _most_common(members: Ints, memberships: Rows, joined: Ints, counts_by_community: Ints) -> int:
    indptr, indices = memberships
    best = most = 0
    for change in range(1, -2, -2):  # the second pass clears the counts
        for node in members:
            has_joined = joined[node] >= 0
            for slot in range(indptr[node], indptr[node + 1] + has_joined):  # then its row is empty
                community = joined[node] if has_joined else indices[slot]
                counts_by_community[community] += change
                if counts_by_community[community] > most:
                    best = community
                    most = counts_by_community[community]
    return best
