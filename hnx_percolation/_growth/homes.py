"""Each node in turn takes the community of greatest lead as its home, until none moves.

``docs/mathematics.md`` defines a node's home, and its share and lead in a community.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import kernel, step
from .._sparse.incidences import Incidences, link_weight
from .._sparse.rows import Floats, Ints, Rows
from .leads import EQUAL_LEADS, LOOKUP_COST, Sums, add_up, forget, greatest_lead, lead_at
from .tallies import NONE, Homes, Links, Tallies, empty_tallies, move_node

_LEAST_EDGES = 2  # a further community's lead must be worth so many of the node's hyperedges


class Memberships(NamedTuple):
    """One entry for each node in each community."""

    nodes: Ints
    communities: Ints
    shares: Floats


def grown_memberships(
    data: Incidences,
    given: Rows,
    n_communities: int,
    *,
    move: bool,
    min_share: float | None,
    report: Callable[[], object],
) -> Memberships:
    """``given`` has each node's communities, the largest first. Nodes without links are left out.

    With no ``min_share``, a node that is free to choose gets only its home.
    """
    strengths = data.strengths
    link_weights = link_weight(data.edges.sizes, data.weights)
    links = Links(data.edges_of_node, link_weights, strengths, float(strengths.sum()))
    homes = Homes(np.full(data.n_nodes, NONE), np.zeros(n_communities), np.zeros(1))
    tallies = empty_tallies(data.edges)
    sums = Sums(np.empty(n_communities, int), np.full(n_communities, NONE), np.empty(n_communities))
    order = np.argsort(-data.degrees, kind="stable")[: np.count_nonzero(data.degrees)]

    # Taken community by community, each tally only grows at its end.
    placed = order[given.sizes[order] > 0]
    first_homes = given.indices[given.indptr[placed]].astype(np.int64)
    by_home = np.argsort(first_homes, kind="stable")
    _place(links, homes, tallies, placed[by_home], first_homes[by_home])

    # Each move raises the modularity, so the rounds come to an end.
    kept = Rows(np.zeros_like(given.indptr), given.indices) if move else given
    have_a_choice = order[kept.sizes[order] != 1]
    while _visit(links, homes, tallies, sums, kept, have_a_choice):
        report()

    room = len(order) + n_communities
    parts = [Memberships(np.arange(0), np.arange(0), np.empty(0))]
    while order.size:
        found = Memberships(np.empty(room, int), np.empty(room, int), np.empty(room))
        least = np.inf if min_share is None else min_share
        n_done, count = _list_memberships(links, homes, tallies, sums, kept, order, least, found)
        parts.append(Memberships._make(column[:count] for column in found))
        order = order[n_done:]
    return Memberships(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _place(links: Links, homes: Homes, tallies: Tallies, nodes: Ints, targets: Ints) -> None:
    for at in range(len(nodes)):
        checkpoint(LOOKUP_COST * _degree(links, nodes[at]))
        move_node(links, homes, tallies, nodes[at], targets[at])


@kernel
def _visit(
    links: Links, homes: Homes, tallies: Tallies, sums: Sums, kept: Rows, nodes: Ints
) -> int:
    """One round. It returns the number of nodes that moved."""
    n_moved = 0
    for node in nodes:
        n_met, n_steps = add_up(links, homes, tallies, sums, kept, node, 1.0)
        checkpoint(n_steps)
        n_kept = kept.indptr[node + 1] - kept.indptr[node]
        n_choices = n_kept if n_kept > 0 else n_met
        least = -np.inf if n_kept > 0 else EQUAL_LEADS
        greatest = greatest_lead(links, homes, sums, node, n_choices)

        # In a tie the node stays where it is, or else it takes the earliest community.
        home = homes.of_node[node]
        target = NONE
        for at in range(n_choices):
            community = sums.met[at]
            lead = lead_at(links, homes, sums, node, at)
            if lead > least and lead >= greatest - EQUAL_LEADS:
                if community == home:
                    target = home
                    break
                if target == NONE or community < target:
                    target = community
        forget(sums, n_met)
        if target != home:
            move_node(links, homes, tallies, node, target)
            n_moved += 1
    return n_moved


@kernel
def _list_memberships(
    links: Links,
    homes: Homes,
    tallies: Tallies,
    sums: Sums,
    kept: Rows,
    nodes: Ints,
    min_share: float,
    found: Memberships,
) -> tuple[int, int]:
    """It stops where the room may run out, and returns the numbers of nodes and of entries."""
    count = 0
    for n_done in range(len(nodes)):
        if count + len(sums.met) > len(found.nodes):
            return n_done, count
        node = nodes[n_done]
        if homes.of_node[node] == NONE:
            continue
        n_met, n_steps = add_up(links, homes, tallies, sums, kept, node, min(min_share, 1.0))
        checkpoint(n_steps)
        n_kept = kept.indptr[node + 1] - kept.indptr[node]
        greatest = greatest_lead(links, homes, sums, node, n_met)
        for at in range(n_kept if n_kept > 0 else n_met):
            share = sums.weights[at] / links.strengths[node]
            lead = lead_at(links, homes, sums, node, at)
            is_close = lead > EQUAL_LEADS and lead >= min_share * greatest - EQUAL_LEADS
            is_repeated = lead * _degree(links, node) >= _LEAST_EDGES - EQUAL_LEADS
            is_further = is_close and (is_repeated or share >= min_share - EQUAL_LEADS)
            if n_kept > 0 or sums.met[at] == homes.of_node[node] or is_further:
                found.nodes[count] = node
                found.communities[count] = sums.met[at]
                found.shares[count] = min(share, 1.0)
                count += 1
        forget(sums, n_met)
    return len(nodes), count


@step
def _degree(links: Links, node: int) -> int:
    return int(links.edges_of_node.indptr[node + 1] - links.edges_of_node.indptr[node])
