"""Which communities hold each hyperedge whole.

A hub may be in thousands of communities, so only those of the member with the fewest are listed
out. They are looked up among those of the other members.
"""

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import inlined, kernel
from .rows import Ints, Rows, from_sizes

MAX_STEPS = 3_000_000_000


def intersection_steps(edges: Rows, n_memberships: Ints) -> int:
    """About how long the functions below take. Hyperedges must not be empty."""
    fewest = np.minimum.reduceat(n_memberships[edges.indices], edges.indptr[:-1])
    return int(fewest.astype(np.int64) @ (edges.sizes - 1).clip(1))


def count_containing(edges: Rows, memberships: Rows, n_communities: int) -> Ints:
    """How many communities hold each hyperedge whole."""
    counts = np.zeros(edges.n_rows, np.int64)
    scratch = np.empty(n_communities, np.int32)
    _find_containing(edges, memberships, scratch, counts, np.empty(0, np.int32))
    return counts


def list_containing(edges: Rows, memberships: Rows, n_communities: int, counts: Ints) -> Rows:
    """The communities that hold each hyperedge whole, ascending."""
    found = np.empty(counts.sum(), np.int32)
    scratch = np.empty(n_communities, np.int32)
    _find_containing(edges, memberships, scratch, counts.copy(), found)
    return from_sizes(counts, found)


def containing_communities(edges: Rows, memberships: Rows, n_communities: int) -> Rows:
    counts = count_containing(edges, memberships, n_communities)
    return list_containing(edges, memberships, n_communities, counts)


@kernel
def _find_containing(
    edges: Rows, memberships: Rows, candidates: Ints, counts: Ints, found: Ints
) -> None:
    indptr, communities = memberships
    n_found = 0
    for edge in range(len(counts)):
        members = edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]
        counts[edge] = 0
        if len(members) == 0:
            continue
        rarest = _rarest(members, indptr)
        n_left = indptr[rarest + 1] - indptr[rarest]
        for at in range(n_left):
            candidates[at] = communities[indptr[rarest] + at]
        for node in members:
            checkpoint(1 + 4 * n_left)
            if node != rarest:
                n_left = _keep_those_of(memberships, node, candidates, n_left)
        counts[edge] = n_left
        if len(found):
            for community in candidates[:n_left]:
                found[n_found] = community
                n_found += 1


@inlined
def _rarest(members: Ints, indptr: Ints) -> int:
    best: int = members[0]
    for node in members:
        if indptr[node + 1] - indptr[node] < indptr[best + 1] - indptr[best]:
            best = node
    return best


@inlined
def _keep_those_of(memberships: Rows, node: int, candidates: Ints, count: int) -> int:
    """Keep the ascending candidates that hold the node, and return their number."""
    indptr, communities = memberships
    low, stop = indptr[node], indptr[node + 1]
    n_kept = 0
    for at in range(count):
        # Go on from the last one in steps that double, and then bisect the last step.
        stride = 1
        while low + stride <= stop and communities[low + stride - 1] < candidates[at]:
            low += stride
            stride *= 2
        while stride > 1:
            stride //= 2
            if low + stride <= stop and communities[low + stride - 1] < candidates[at]:
                low += stride
        if low < stop and communities[low] == candidates[at]:
            candidates[n_kept] = candidates[at]
            n_kept += 1
            low += 1
    return n_kept
