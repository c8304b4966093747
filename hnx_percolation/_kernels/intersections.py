"""How much of each hyperedge lies in each community.

A hub may be in thousands of communities, so the member with the most is never listed out. It is
looked up in those that the other members name.
"""

import numpy as np

from .._runtime.jit import checkpoint, kernel, step
from .._sparse.rows import Floats, Ints, Rows, from_sizes

MAX_STEPS = 3_000_000_000


def intersection_steps(edges: Rows, n_memberships: Ints) -> int:
    """About how long the functions below take. Hyperedges must not be empty."""
    counts = n_memberships[edges.indices]
    starts = edges.indptr[:-1]
    return int(counts.sum() - np.maximum.reduceat(counts, starts)[edges.sizes > 1].sum())


def count_containing(edges: Rows, memberships: Rows, n_communities: int) -> Ints:
    """How many communities hold each hyperedge whole."""
    counts = np.zeros(edges.n_rows, np.int64)
    scratch = np.zeros((2, n_communities), np.int32)
    _find_containing(edges, memberships, scratch, counts, np.empty(0, np.int32))
    return counts


def list_containing(edges: Rows, memberships: Rows, n_communities: int, counts: Ints) -> Rows:
    """The communities that hold each hyperedge whole, ascending."""
    found = np.empty(counts.sum(), np.int32)
    scratch = np.zeros((2, n_communities), np.int32)
    _find_containing(edges, memberships, scratch, counts.copy(), found)
    return from_sizes(counts, found)


def containing_communities(edges: Rows, memberships: Rows, n_communities: int) -> Rows:
    counts = count_containing(edges, memberships, n_communities)
    return list_containing(edges, memberships, n_communities, counts)


def weights_inside(
    edges: Rows, link_weights: Floats, memberships: Rows, n_communities: int, shares: Floats
) -> Floats:
    """Twice the weight of the links inside each community, each times the shares of its ends.

    A node that is in a community must have a share above 0.
    """
    inside, share_so_far = np.zeros((2, n_communities))
    touched = np.empty(n_communities, np.int32)
    _add_pairs(edges, link_weights, memberships, shares, share_so_far, touched, inside)
    return 2 * inside


@kernel
def _find_containing(
    edges: Rows, memberships: Rows, scratch: Ints, counts: Ints, found: Ints
) -> None:
    indptr, communities = memberships
    n_members, touched = scratch[0], scratch[1]
    n_found = 0
    for edge in range(len(counts)):
        members = edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]
        hub = _busiest(members, indptr) if len(members) > 1 else -1
        n_touched = 0
        counts[edge] = 0
        for node in members:
            for community in communities[indptr[node] : indptr[node + (node != hub)]]:
                checkpoint(4)
                if n_members[community] == 0:
                    touched[n_touched] = community
                    n_touched += 1
                n_members[community] += 1
        # Those that hold it whole were all named by its first member, and so are in order.
        for community in touched[:n_touched]:
            n_in = n_members[community] + _is_in(memberships, hub, community)
            n_members[community] = 0
            if n_in == len(members):
                counts[edge] += 1
                if len(found):
                    found[n_found] = community
                    n_found += 1


@kernel
def _add_pairs(
    edges: Rows,
    link_weights: Floats,
    memberships: Rows,
    shares: Floats,
    share_so_far: Floats,
    touched: Ints,
    inside: Floats,
) -> None:
    """Each member pairs with the earlier ones in its communities, and the hub comes last."""
    indptr, communities = memberships
    for edge in range(len(link_weights)):
        members = edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]
        hub = _busiest(members, indptr)
        n_touched = 0
        for node in members:
            if node == hub:
                continue
            for slot in range(indptr[node], indptr[node + 1]):
                checkpoint(4)
                community = np.uint32(communities[slot])
                if share_so_far[community] == 0:
                    touched[n_touched] = community
                    n_touched += 1
                inside[community] += link_weights[edge] * shares[node] * share_so_far[community]
                share_so_far[community] += shares[node]
        for other in touched[:n_touched]:
            if _is_in(memberships, hub, other):
                inside[other] += link_weights[edge] * shares[hub] * share_so_far[other]
            share_so_far[other] = 0.0


@step
def _busiest(members: Ints, indptr: Ints) -> int:
    best: int = members[0]
    for node in members:
        if indptr[node + 1] - indptr[node] > indptr[best + 1] - indptr[best]:
            best = node
    return best


@step
def _is_in(memberships: Rows, node: int, community: int) -> bool:
    if node < 0:
        return False
    indptr, communities = memberships
    low, high = indptr[node], indptr[node + 1]
    while low < high:
        middle = (low + high) // 2
        if communities[middle] < community:
            low = middle + 1
        else:
            high = middle
    return bool(low < indptr[node + 1] and communities[low] == community)
