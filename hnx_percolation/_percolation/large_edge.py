"""Groups of hyperedges that are connected by overlaps, found without a line graph.

The groups are kept in a union-find forest, ``parent``. Finding the pairs to unite is a
set-similarity join with prefix filtering.

Nodes are numbered rarest first. Two hyperedges share ``t`` nodes exactly when the same
``t`` nodes can be picked from both, left to right. So the search puts hyperedges in
buckets by a first pick, splits each bucket by a second, and so on. A pick must leave
enough nodes for the later ones, which keeps the hubs, at the right end, out of the way.

Where hyperedges and overlap are both large, the buckets multiply. The search then stops
at a budget, and plain counting finishes the job.

The same search tells small-edge percolation which seeds can take in another hyperedge.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import AHEAD, checkpoint, kernel, prefetch, step
from .._sparse.rows import Ints, Mask, Rows, rarest_first, transpose

# One step of the search takes about as long as this many steps of counting.
_SEARCH_STEP_COST = 2
# Comparing pairs in a bucket may take this many times the steps of splitting it once.
_PAIRWISE_ALLOWANCE = 8
# There is room for this many splits of the worst kind, one inside the other.
_NESTED_SPLITS = 8


class _Buckets(NamedTuple):
    """Entries of the open buckets, and a stack of (start, stop, picks still needed)."""

    edge: Ints
    unread: Ints  # how many of the hyperedge's nodes come after the picks so far
    stack: Ints


def overlap_groups(edges: Rows, n_nodes: int, min_overlap: int) -> tuple[Ints, Rows]:
    """Each hyperedge's group, and the ascending node set of each group."""
    # Any larger value is as impossible, and may overflow.
    min_overlap = min(min_overlap, n_nodes + 1)
    all_edges_of_node = transpose(edges, n_nodes)
    _, members, edges_of_node = rarest_first(all_edges_of_node, edges.n_rows, min_count=2)
    parent = np.arange(edges.n_rows, dtype=np.int32)
    counting_steps = _counting_steps(members, edges_of_node.sizes.astype(np.int32), min_overlap)
    budget = counting_steps // _SEARCH_STEP_COST
    if not join_by_search(members, edges_of_node, min_overlap, parent, budget):
        join_by_counting(members, edges_of_node, min_overlap, parent)

    n_groups = _number_groups(parent)
    _replace_by_groups(all_edges_of_node, parent, np.full(n_groups, -1, np.int32))
    indptr, groups = all_edges_of_node
    return parent, transpose(Rows(indptr, groups[: indptr[-1]]), n_groups)


def join_by_search(
    members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints, budget: int
) -> bool:
    """Join overlapping hyperedges in ``parent``. False if it ran out of budget first."""
    return _search(
        members,
        edges_of_node,
        min_overlap,
        parent,
        None,
        budget,
        *_scratch(members, edges_of_node, min_overlap),
    )


def mark_by_search(
    members: Rows,
    edges_of_node: Rows,
    min_overlap: int,
    is_wanted: Mask,
    is_marked: Ints,
    budget: int,
) -> bool:
    """Mark each hyperedge that overlaps another one that is wanted. False if it gave up."""
    scratch = _scratch(members, edges_of_node, min_overlap)
    return _search(members, edges_of_node, min_overlap, is_marked, is_wanted, budget, *scratch)


def join_by_counting(members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints) -> None:
    """Join overlapping hyperedges in ``parent``, in time quadratic in the nodes' degrees."""
    _count_overlaps(members, edges_of_node, min_overlap, parent, np.zeros(members.n_rows, np.int64))


def _scratch(members: Rows, edges_of_node: Rows, min_overlap: int) -> tuple[_Buckets, Ints, Ints]:
    room = _room(members, edges_of_node, min_overlap)
    buckets = _Buckets(
        np.empty(room, np.int32), np.empty(room, np.int32), np.empty((room // 2 + 1, 3), np.int64)
    )
    return buckets, members.sizes.astype(np.int32), np.zeros((3, edges_of_node.n_rows), np.int32)


def _room(members: Rows, edges_of_node: Rows, min_overlap: int) -> int:
    """Entries to allow for. A split makes at most one for each node of its bucket's hyperedges."""
    per_split = int(edges_of_node.sizes.max(initial=0)) * int(members.sizes.max(initial=0))
    return min(
        min(min_overlap, _NESTED_SPLITS) * min(per_split, len(members.indices)) + 1, 2**31 - 1
    )


@step
def _root(parent: Ints, edge: int) -> int:
    root: int = parent[edge]
    if parent[root] != root:
        while parent[root] != root:
            parent[root] = parent[parent[root]]
            root = parent[root]
        parent[edge] = root
    return root


@step
def _join(parent: Ints, a: int, b: int) -> int:
    """Unite two roots and return the new one. It is the lower, so parents precede children."""
    root = min(a, b)
    parent[max(a, b)] = root
    return root


@kernel
def _counting_steps(members: Rows, degrees: Ints, min_overlap: int) -> int:
    indptr, indices = members
    steps = 0
    for edge in range(len(indptr) - 1):
        if indptr[edge + 1] - indptr[edge] >= min_overlap:
            for position in range(indptr[edge], indptr[edge + 1]):
                steps += degrees[indices[position]]
    return steps // 2


@kernel
def _count_overlaps(
    members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints, overlaps: Ints
) -> None:
    indptr, indices = members
    for edge in range(len(indptr) - 1):
        if indptr[edge + 1] - indptr[edge] < min_overlap:
            continue
        zero = indptr[edge]  # above every count so far, which saves resetting them
        for position in range(indptr[edge], indptr[edge + 1]):
            checkpoint(
                edges_of_node.indptr[indices[position] + 1]
                - edges_of_node.indptr[indices[position]]
            )
            for other in edges_of_node.indices[edges_of_node.indptr[indices[position]] :]:
                if other == edge:
                    break
                # Unsigned, to spare the innermost loop Numba's check for negative indices.
                count = overlaps[np.uint32(other)] = max(overlaps[np.uint32(other)], zero) + 1
                if count == zero + min_overlap:
                    _join(parent, _root(parent, edge), _root(parent, other))


@kernel
def _search(
    members: Rows,
    edges_of_node: Rows,
    min_overlap: int,
    parent: Ints,
    is_wanted: Mask | None,
    budget: int,
    buckets: _Buckets,
    n_unread: Ints,
    per_node: Ints,
) -> bool:
    """Join hyperedges in ``parent`` or, if some are wanted, set it to 1 for those to be marked."""
    edges, unread, stack = buckets
    marks, slots, picks = per_node[0], per_node[1], per_node[2]
    for node in range(len(edges_of_node.indptr) - 1):
        size = 0
        for slot in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
            upcoming = edges_of_node.indices[min(slot + AHEAD, len(edges_of_node.indices) - 1)]
            prefetch(n_unread, upcoming)
            prefetch(parent, upcoming)
            prefetch(members.indptr, upcoming)
            edge = edges_of_node.indices[slot]
            n_unread[edge] -= 1
            edges[size], unread[size] = edge, n_unread[edge]
            size += n_unread[edge] >= min_overlap - 1
        stack[0, 0], stack[0, 1], stack[0, 2] = 0, size, min_overlap - 1
        depth = 1 if size > 1 else 0
        while depth > 0:
            depth -= 1
            start, stop, needed = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            if is_wanted is None:  # Numba compiles this for None, and drops the other branch
                settled, steps = _finish_by_pairs(
                    members, buckets, start, stop, needed, parent, marks
                )
            else:
                settled, steps = _mark(
                    members, buckets, start, stop, needed, parent, is_wanted, marks
                )
            budget -= steps
            checkpoint(steps)
            if not settled:
                depth = _split(members, buckets, depth, slots, picks)
            if budget < 0 or depth < 0:
                return False
    return True


@step
def _finish_by_pairs(
    members: Rows, buckets: _Buckets, start: int, stop: int, needed: int, parent: Ints, marks: Ints
) -> tuple[bool, int]:
    """Try to finish a bucket by comparing pairs. Returns whether it did, and the steps taken.

    Most of a large bucket is usually one group already. Only the others are compared, each
    until it joins that majority.
    """
    indptr, indices = members
    edges, unread, _ = buckets
    majority = lead = 0
    for entry in range(start, stop):  # the Boyer-Moore vote
        root = _root(parent, edges[entry])
        if lead == 0:
            majority = root
        lead += 1 if root == majority else -1
    steps = stop - start
    if lead == stop - start:
        return True, steps

    allowance = 0
    for entry in range(start, stop):
        allowance += _PAIRWISE_ALLOWANCE * (unread[entry] - needed + 2)
        prefetch(indices, indptr[edges[entry] + 1] - unread[entry])
    for entry in range(start, stop):
        edge = edges[entry]
        root = _root(parent, edge)
        if root == majority:
            continue
        if needed == 0:
            majority = _join(parent, root, majority)
            continue
        steps += _lay_out(members, edge, unread[entry], marks)
        for other in range(start, stop):
            other_root = _root(parent, edges[other])
            steps += 1
            if other_root == root or (other < entry and other_root != majority):
                continue
            steps += unread[other]
            if _shared(members, edges[other], unread[other], marks, edge) >= needed:
                root = _join(parent, root, other_root)
                if other_root == majority:
                    majority = root
                    break
        if steps > allowance:
            return False, steps
    return True, steps


@step
def _mark(
    members: Rows,
    buckets: _Buckets,
    start: int,
    stop: int,
    needed: int,
    is_marked: Ints,
    is_wanted: Mask,
    marks: Ints,
) -> tuple[bool, int]:
    """As ``_finish_by_pairs``, but compare each wanted hyperedge with the unmarked ones."""
    edges, unread, _ = buckets
    n_wanted = n_open = allowance = 0
    for entry in range(start, stop):
        n_wanted += is_wanted[edges[entry]]
        n_open += not is_marked[edges[entry]]
        allowance += _PAIRWISE_ALLOWANCE * (unread[entry] - needed + 2)
    steps = stop - start
    if needed > 0 and n_wanted * n_open * unread[start] > allowance:
        return False, steps
    for entry in range(start, stop):
        if n_open == 0 or not is_wanted[edges[entry]]:
            continue
        steps += stop - start + _lay_out(members, edges[entry], unread[entry], marks)
        for other in range(start, stop):
            if other != entry and not is_marked[edges[other]]:
                steps += unread[other]
                if _shared(members, edges[other], unread[other], marks, edges[entry]) >= needed:
                    is_marked[edges[other]], n_open = 1, n_open - 1
    return True, steps


@step
def _lay_out(members: Rows, edge: int, n_unread: int, marks: Ints) -> int:
    """Mark the hyperedge's unread nodes as its own, and return how many those are."""
    for position in range(members.indptr[edge + 1] - n_unread, members.indptr[edge + 1]):
        marks[members.indices[position]] = edge + 1
    return n_unread


@step
def _shared(members: Rows, edge: int, n_unread: int, marks: Ints, laid_out: int) -> int:
    shared = 0
    for position in range(members.indptr[edge + 1] - n_unread, members.indptr[edge + 1]):
        shared += marks[np.uint32(members.indices[np.uint32(position)])] == laid_out + 1
    return shared


@step
def _split(members: Rows, buckets: _Buckets, depth: int, slots: Ints, picks: Ints) -> int:
    """Replace the bucket at ``depth`` by one for each next pick. Returns the new depth.

    Returns -1 if there is no room. Otherwise ``slots`` is all zero before and after.
    """
    indptr, indices = members
    edges, unread, stack = buckets
    start, stop, needed = stack[depth, 0], stack[depth, 1], stack[depth, 2]
    n_picks = 0
    for entry in range(start, stop):
        end = indptr[edges[entry] + 1]
        for position in range(end - unread[entry], end - needed + 1):
            node = indices[position]
            if slots[node] == 0:
                picks[n_picks] = node
                n_picks += 1
            slots[node] += 1

    free = stop  # buckets come off the stack from right to left, so the rest is unused
    for pick in range(n_picks):
        size, slots[picks[pick]] = slots[picks[pick]], 0
        if size > 1:
            if free + size > len(edges):
                return -1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = free, free + size, needed - 1
            depth += 1
            slots[picks[pick]] = free
            free += size

    for entry in range(start, stop):
        end = indptr[edges[entry] + 1]
        for position in range(end - unread[entry], end - needed + 1):
            slot = slots[indices[position]]
            if slot > 0:
                edges[slot], unread[slot] = edges[entry], end - position - 1
                slots[indices[position]] += 1
    for pick in range(n_picks):
        slots[picks[pick]] = 0
    return depth


@kernel
def _number_groups(parent: Ints) -> int:
    """Replace each parent by the number of the group."""
    n_groups = 0
    for edge in range(len(parent)):
        if parent[edge] == edge:
            parent[edge] = n_groups
            n_groups += 1
        else:
            parent[edge] = parent[parent[edge]]
    return n_groups


@kernel
def _replace_by_groups(edges_of_node: Rows, group: Ints, last_node: Ints) -> None:
    """Turn each node's hyperedges into its distinct groups, in place."""
    indptr, indices = edges_of_node
    start = size = 0
    for node in range(len(indptr) - 1):
        stop = indptr[node + 1]
        for slot in range(start, stop):
            found = group[indices[slot]]
            if last_node[found] != node:
                last_node[found] = node
                indices[size] = found
                size += 1
        start, indptr[node + 1] = stop, size
