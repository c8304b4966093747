"""Finding the pairs of hyperedges that share enough nodes, without a line graph.

Large-edge percolation unites each such pair in a union-find forest, ``parent``. Small-edge
percolation only asks which hyperedges have such a partner. Both are a set-similarity join with
prefix filtering.

Nodes are numbered rarest first. Two hyperedges share ``t`` nodes exactly when the same
``t`` nodes can be picked from both, left to right. So the search puts hyperedges in
buckets by a first pick, splits each bucket by a second, and so on. A pick must leave
enough nodes for the later ones, which keeps the hubs, at the right end, out of the way.
A bucket is not split if comparing its pairs is cheap.

Where hyperedges and overlap are both large, the buckets multiply. The search then stops
at a budget, and plain counting can finish the job.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import AHEAD, checkpoint, prefetch
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints, Mask, Rows
from ..._sparse.union_find import find_root, join_roots

# Comparing pairs in a bucket may take this many times the steps of splitting it once.
_PAIRWISE_ALLOWANCE = 8
# There is room for this many splits of the worst kind, one inside the other.
_NESTED_SPLITS = 8


class _Buckets(NamedTuple):
    """Entries of the open buckets, and a stack of (start, stop, picks still needed)."""

    edge: Ints
    unread: Ints  # how many of the hyperedge's nodes come after the picks so far
    stack: Ints


class _Scratch(NamedTuple):
    n_unread: Ints  # for each hyperedge, how many of its nodes come after the current first pick
    owners: Ints  # for each node, 1 + the hyperedge that was last laid out on it
    slots: Ints  # for each node, its new bucket during a split, and otherwise 0
    picks: Ints  # the nodes that a split has met


def join_by_search(
    members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints, budget: int
) -> bool:
    """Join overlapping hyperedges in ``parent``. False if it ran out of budget first."""
    buckets, scratch = _allocate(members, edges_of_node, min_overlap)
    return _join_all(members, edges_of_node, min_overlap, parent, budget, buckets, scratch)


def mark_by_search(
    members: Rows,
    edges_of_node: Rows,
    min_overlap: int,
    is_wanted: Mask,
    is_marked: Mask,
    budget: int,
) -> bool:
    """Mark each hyperedge that overlaps another one that is wanted. False if it gave up."""
    buckets, scratch = _allocate(members, edges_of_node, min_overlap)
    return _mark_all(
        members, edges_of_node, min_overlap, is_wanted, is_marked, budget, buckets, scratch
    )


def join_by_counting(members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints) -> None:
    """Join overlapping hyperedges in ``parent``, in time quadratic in the nodes' degrees."""
    _count_overlaps(members, edges_of_node, min_overlap, parent, np.zeros(members.n_rows, np.int64))


def _allocate(members: Rows, edges_of_node: Rows, min_overlap: int) -> tuple[_Buckets, _Scratch]:
    """The room for a search, which cannot allocate for itself."""
    room = _room(members, edges_of_node, min_overlap)
    buckets = _Buckets(
        edge=np.empty(room, np.int32),
        unread=np.empty(room, np.int32),
        stack=np.empty((room // 2 + 1, 3), np.int64),
    )
    owners, slots, picks = np.zeros((3, edges_of_node.n_rows), np.int32)
    return buckets, _Scratch(members.sizes.astype(np.int32), owners, slots, picks)


def _room(members: Rows, edges_of_node: Rows, min_overlap: int) -> int:
    """Entries to allow for. A split makes at most one for each node of its bucket's hyperedges."""
    largest_split = int(edges_of_node.sizes.max(initial=0)) * int(members.sizes.max(initial=0))
    per_split = min(largest_split, len(members.indices))
    return min(min(min_overlap, _NESTED_SPLITS) * per_split + 1, 2**31 - 1)


@kernel
def counting_steps(members: Rows, degrees: Ints, min_overlap: int) -> int:
    """The steps that ``join_by_counting`` would take."""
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
    """Count the nodes that a hyperedge shares with each earlier one, and join at the threshold."""
    indptr, indices = members
    for edge in range(len(indptr) - 1):
        if indptr[edge + 1] - indptr[edge] < min_overlap:
            continue
        zero = indptr[edge]  # this is above every count so far, so none needs resetting
        for position in range(indptr[edge], indptr[edge + 1]):
            node = indices[position]
            checkpoint(edges_of_node.indptr[node + 1] - edges_of_node.indptr[node])
            for other in edges_of_node.indices[edges_of_node.indptr[node] :]:
                if other == edge:
                    break
                # Unsigned, to spare the innermost loop Numba's check for negative indices.
                count = max(overlaps[np.uint32(other)], zero) + 1
                overlaps[np.uint32(other)] = count
                if count == zero + min_overlap:
                    join_roots(parent, find_root(parent, edge), find_root(parent, other))


@kernel
def _join_all(
    members: Rows,
    edges_of_node: Rows,
    min_overlap: int,
    parent: Ints,
    budget: int,
    buckets: _Buckets,
    scratch: _Scratch,
) -> bool:
    """Settle or split each bucket, for one first pick after another."""
    for node in range(len(edges_of_node.indptr) - 1):
        depth = _first_bucket(members, edges_of_node, node, min_overlap, buckets, scratch)
        while depth > 0:
            depth -= 1
            is_settled, steps = _finish_by_pairs(members, buckets, depth, parent, scratch.owners)
            budget -= steps
            checkpoint(steps)
            if not is_settled:
                depth = _split(members, buckets, depth, scratch.slots, scratch.picks)
            if budget < 0 or depth < 0:
                return False
    return True


@kernel
def _mark_all(
    members: Rows,
    edges_of_node: Rows,
    min_overlap: int,
    is_wanted: Mask,
    is_marked: Mask,
    budget: int,
    buckets: _Buckets,
    scratch: _Scratch,
) -> bool:
    """The same walk as in ``_join_all``."""
    for node in range(len(edges_of_node.indptr) - 1):
        depth = _first_bucket(members, edges_of_node, node, min_overlap, buckets, scratch)
        while depth > 0:
            depth -= 1
            is_settled, steps = _mark(members, buckets, depth, is_wanted, is_marked, scratch.owners)
            budget -= steps
            checkpoint(steps)
            if not is_settled:
                depth = _split(members, buckets, depth, scratch.slots, scratch.picks)
            if budget < 0 or depth < 0:
                return False
    return True


@inlined
def _first_bucket(
    members: Rows,
    edges_of_node: Rows,
    node: int,
    min_overlap: int,
    buckets: _Buckets,
    scratch: _Scratch,
) -> int:
    """Fill it with the node's hyperedges that have enough later nodes. Give the stack's depth."""
    edges, unread, stack = buckets
    n_unread = scratch.n_unread
    size = 0
    for slot in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
        upcoming = edges_of_node.indices[min(slot + AHEAD, len(edges_of_node.indices) - 1)]
        prefetch(n_unread, upcoming)
        prefetch(members.indptr, upcoming)
        edge = edges_of_node.indices[slot]
        n_unread[edge] -= 1
        # The entry is always written, and kept only by counting it, which spares a branch.
        edges[size] = edge
        unread[size] = n_unread[edge]
        size += n_unread[edge] >= min_overlap - 1
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, size, min_overlap - 1
    return 1 if size > 1 else 0


@inlined
def _finish_by_pairs(
    members: Rows, buckets: _Buckets, depth: int, parent: Ints, owners: Ints
) -> tuple[bool, int]:
    """Try to finish a bucket by comparing pairs. Returns whether it did, and the steps taken.

    Most of a large bucket is usually one group already. Only the others are compared, each
    until it joins that majority.
    """
    indptr, indices = members
    edges, unread, stack = buckets
    start, stop, needed = stack[depth, 0], stack[depth, 1], stack[depth, 2]

    # Find the group that most of the bucket is in, by Boyer and Moore's vote.
    majority = lead = 0
    for entry in range(start, stop):
        root = find_root(parent, edges[entry])
        if lead == 0:
            majority = root
        lead += 1 if root == majority else -1
    steps = stop - start
    if lead == stop - start:
        return True, steps

    # Comparing may cost a few times what a split would.
    allowance = 0
    for entry in range(start, stop):
        allowance += _PAIRWISE_ALLOWANCE * (unread[entry] - needed + 2)
        prefetch(indices, indptr[edges[entry] + 1] - unread[entry])

    # Compare each hyperedge outside the majority with those that it has not met yet.
    for entry in range(start, stop):
        edge = edges[entry]
        root = find_root(parent, edge)
        if root == majority:
            continue
        if needed == 0:
            majority = join_roots(parent, root, majority)
            continue
        steps += _lay_out(members, edge, unread[entry], owners)
        for other in range(start, stop):
            other_root = find_root(parent, edges[other])
            steps += 1
            if other_root == root or (other < entry and other_root != majority):
                continue
            steps += unread[other]
            if _shared(members, edges[other], unread[other], owners, edge) >= needed:
                root = join_roots(parent, root, other_root)
                if other_root == majority:
                    majority = root
                    break
        if steps > allowance:
            return False, steps
    return True, steps


@inlined
def _mark(
    members: Rows,
    buckets: _Buckets,
    depth: int,
    is_wanted: Mask,
    is_marked: Mask,
    owners: Ints,
) -> tuple[bool, int]:
    """As ``_finish_by_pairs``, but compare each wanted hyperedge with the unmarked ones."""
    edges, unread, stack = buckets
    start, stop, needed = stack[depth, 0], stack[depth, 1], stack[depth, 2]

    # Leave the bucket to a split if its pairs are too many.
    n_wanted = n_open = allowance = 0
    for entry in range(start, stop):
        n_wanted += is_wanted[edges[entry]]
        n_open += not is_marked[edges[entry]]
        allowance += _PAIRWISE_ALLOWANCE * (unread[entry] - needed + 2)
    steps = stop - start
    if needed > 0 and n_wanted * n_open * unread[start] > allowance:
        return False, steps

    # Each wanted hyperedge marks the others that share enough of its unread nodes.
    for entry in range(start, stop):
        if n_open == 0 or not is_wanted[edges[entry]]:
            continue
        steps += stop - start + _lay_out(members, edges[entry], unread[entry], owners)
        for other in range(start, stop):
            if other != entry and not is_marked[edges[other]]:
                steps += unread[other]
                if _shared(members, edges[other], unread[other], owners, edges[entry]) >= needed:
                    is_marked[edges[other]] = True
                    n_open -= 1
    return True, steps


@inlined
def _lay_out(members: Rows, edge: int, n_unread: int, owners: Ints) -> int:
    """Mark the hyperedge's unread nodes as its own, and return how many those are."""
    for position in range(members.indptr[edge + 1] - n_unread, members.indptr[edge + 1]):
        owners[members.indices[position]] = edge + 1
    return n_unread


@inlined
def _shared(members: Rows, edge: int, n_unread: int, owners: Ints, laid_out: int) -> int:
    """How many of a hyperedge's unread nodes belong to the one that is laid out."""
    shared = 0
    for position in range(members.indptr[edge + 1] - n_unread, members.indptr[edge + 1]):
        shared += owners[np.uint32(members.indices[np.uint32(position)])] == laid_out + 1
    return shared


@inlined
def _split(members: Rows, buckets: _Buckets, depth: int, slots: Ints, picks: Ints) -> int:
    """Replace the bucket at ``depth`` by one for each next pick. Returns the new depth.

    Returns -1 if there is no room. Otherwise ``slots`` is all zero before and after.
    """
    indptr, indices = members
    edges, unread, stack = buckets
    start, stop, needed = stack[depth, 0], stack[depth, 1], stack[depth, 2]

    # Count the hyperedges that can pick each node next.
    n_picks = 0
    for entry in range(start, stop):
        end = indptr[edges[entry] + 1]
        for position in range(end - unread[entry], end - needed + 1):
            node = indices[position]
            if slots[node] == 0:
                picks[n_picks] = node
                n_picks += 1
            slots[node] += 1

    # Make a bucket for each pick that two of them share.
    free = stop  # buckets come off the stack from right to left, so the rest is unused
    for pick in range(n_picks):
        size = slots[picks[pick]]
        slots[picks[pick]] = 0
        if size > 1:
            if free + size > len(edges):
                return -1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = free, free + size, needed - 1
            depth += 1
            slots[picks[pick]] = free
            free += size

    # Put the hyperedges in their new buckets.
    for entry in range(start, stop):
        end = indptr[edges[entry] + 1]
        for position in range(end - unread[entry], end - needed + 1):
            slot = slots[indices[position]]
            if slot > 0:
                edges[slot] = edges[entry]
                unread[slot] = end - position - 1
                slots[indices[position]] += 1
    for pick in range(n_picks):
        slots[picks[pick]] = 0
    return depth
