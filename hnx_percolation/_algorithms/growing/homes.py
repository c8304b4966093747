"""Each node in turn takes the community of greatest lead as its home, until none moves.

``docs/mathematics.md`` defines a node's home, and its share and lead in a community.

A round visits the nodes in a fixed order. Along a path, a community may gain only one node in each
round. So after some rounds, a node is visited only when it is *due*: when one of its hyperedges has
changed, or when the volumes of the communities have drifted far enough to change its choice.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._runtime.limits import require_memory
from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import Floats, Ints, Rows
from .tallies import (
    EQUAL_LEADS,
    LOOKUP_COST,
    NONE,
    SHORT_TALLY,
    Homes,
    Links,
    Sums,
    Tallies,
    add_up_links,
    degree_of,
    empty_tallies,
    forget_sums,
    greatest_lead,
    lead_in,
    move_node,
)

_LEAST_EDGES = 2  # a further community's lead must be worth so many of the node's hyperedges
_WHOLE_ROUNDS = 32  # most data needs fewer, and so no schedule
_BYTES_PER_MEMBERSHIP = 200  # at the peak, on the way to a cover


class Memberships(NamedTuple):
    """One entry for each node in each community."""

    nodes: Ints
    communities: Ints
    shares: Floats


class _Schedule(NamedTuple):
    edges: Rows
    turn_of_node: Ints  # its place in the order of visits, or NONE
    changed_in: Ints  # for each hyperedge, the last round in which a member moved
    # For each turn, the drift from which its node is due. These are the leaves of a binary tree, in
    # which cell i has the least of the cells 2 i and 2 i + 1.
    due: Floats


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
    for _ in range(_WHOLE_ROUNDS):
        if not _visit(links, homes, tallies, sums, kept, have_a_choice):
            break
        report()
    else:
        schedule = _new_schedule(data, have_a_choice)
        _visit_when_due(links, homes, tallies, sums, kept, have_a_choice, schedule)

    room = len(order) + n_communities
    parts = [Memberships(np.arange(0), np.arange(0), np.empty(0))]
    n_memberships = 0
    while order.size:
        found = Memberships(np.empty(room, int), np.empty(room, int), np.empty(room))
        least = np.inf if min_share is None else min_share
        n_done, count = _list_memberships(links, homes, tallies, sums, kept, order, least, found)
        parts.append(Memberships._make(column[:count] for column in found))
        order = order[n_done:]
        n_memberships += count
        advice = "Raise min_share, or pass overlap=False."
        what = f"A cover of over {n_memberships:,} memberships"
        require_memory(_BYTES_PER_MEMBERSHIP * n_memberships, what, advice)
    return Memberships(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _place(links: Links, homes: Homes, tallies: Tallies, nodes: Ints, targets: Ints) -> None:
    for at in range(len(nodes)):
        checkpoint(LOOKUP_COST * degree_of(links, nodes[at]))
        move_node(links, homes, tallies, nodes[at], targets[at])


def _new_schedule(data: Incidences, nodes: Ints) -> _Schedule:
    """Make a schedule in which all these nodes are due."""
    turn_of_node = np.full(data.n_nodes, NONE)
    turn_of_node[nodes] = np.arange(len(nodes))
    n_leaves = 1 << len(nodes).bit_length()
    due = np.full(2 * n_leaves, np.inf)
    cells = n_leaves + np.arange(len(nodes))
    while cells.any():
        due[cells] = -np.inf
        cells = np.unique(cells // 2)
    return _Schedule(data.edges, turn_of_node, np.full(data.edges.n_rows, NONE), due)


@kernel
def _visit(
    links: Links, homes: Homes, tallies: Tallies, sums: Sums, kept: Rows, nodes: Ints
) -> int:
    """Do one whole round, and count the nodes that moved."""
    n_moved = 0
    for node in nodes:
        n_met, n_steps = add_up_links(links, homes, tallies, sums, kept, node, 1.0)
        checkpoint(n_steps)
        target = _best_home(links, homes, sums, kept, node, n_met)
        forget_sums(sums, n_met)
        if target != homes.of_node[node]:
            move_node(links, homes, tallies, node, target)
            n_moved += 1
    return n_moved


@kernel
def _visit_when_due(
    links: Links,
    homes: Homes,
    tallies: Tallies,
    sums: Sums,
    kept: Rows,
    nodes: Ints,
    schedule: _Schedule,
) -> None:
    """Do all remaining rounds, with the same moves as whole rounds would make.

    The *drift* is the share of the total strength that has moved. No lead changes by more than the
    drift does, while the node's hyperedges stay as they are.
    """
    indptr, edges = links.edges_of_node
    drift = 0.0
    round_number = 0
    last_move = 0  # the round in which it was made
    while last_move >= round_number:
        round_number += 1
        turn = _next_due(schedule.due, 0, drift)
        while turn != NONE:
            node = nodes[turn]
            n_met, n_steps = add_up_links(links, homes, tallies, sums, kept, node, 1.0)
            checkpoint(n_steps + 16)
            target = _best_home(links, homes, sums, kept, node, n_met)
            due = drift + _margin(links, homes, sums, kept, node, n_met, target)
            forget_sums(sums, n_met)
            if target != homes.of_node[node]:
                move_node(links, homes, tallies, node, target)
                drift += links.strengths[node] / links.total
                last_move = round_number
                for edge in edges[indptr[node] : indptr[node + 1]]:
                    _make_members_due(schedule, edge, round_number)
            # A hyperedge makes its members due only once in a round, so they stay due for the next.
            # Of a long tally, the margin may have missed a community.
            for edge in edges[indptr[node] : indptr[node + 1]]:
                if schedule.changed_in[edge] == round_number or tallies.lengths[edge] > SHORT_TALLY:
                    due = -np.inf
            _set_due(schedule.due, turn, due)
            turn = _next_due(schedule.due, turn + 1, drift)


@inlined
def _best_home(links: Links, homes: Homes, sums: Sums, kept: Rows, node: int, n_met: int) -> int:
    """In a tie the node stays where it is, or else it takes the earliest community."""
    n_kept = kept.indptr[node + 1] - kept.indptr[node]
    n_choices = n_kept if n_kept > 0 else n_met
    least = -np.inf if n_kept > 0 else EQUAL_LEADS
    greatest = greatest_lead(links, homes, sums, node, n_choices)
    target = NONE
    for at in range(n_choices):
        community = sums.met[at]
        lead = lead_in(links, homes, sums, node, at)
        if lead > least and lead >= greatest - EQUAL_LEADS:
            if community == homes.of_node[node]:
                return int(community)
            if target == NONE or community < target:
                target = community
    return target


@inlined
def _margin(
    links: Links, homes: Homes, sums: Sums, kept: Rows, node: int, n_met: int, target: int
) -> float:
    """Give a drift that cannot change the node's choice."""
    n_kept = kept.indptr[node + 1] - kept.indptr[node]
    own = 0.0
    rival = -np.inf
    for at in range(n_kept if n_kept > 0 else n_met):
        lead = lead_in(links, homes, sums, node, at)
        if sums.met[at] == target:
            own = lead
        else:
            rival = max(rival, lead)
    if target == NONE:
        return -rival - 2 * EQUAL_LEADS
    to_rival = (own - rival) / 2  # both leads can move
    return (to_rival if n_kept > 0 else min(own, to_rival)) - 2 * EQUAL_LEADS


@inlined
def _make_members_due(schedule: _Schedule, edge: int, round_number: int) -> None:
    if schedule.changed_in[edge] == round_number:
        return
    schedule.changed_in[edge] = round_number
    indptr, members = schedule.edges
    for node in members[indptr[edge] : indptr[edge + 1]]:
        if schedule.turn_of_node[node] != NONE:
            _set_due(schedule.due, schedule.turn_of_node[node], -np.inf)


@inlined
def _set_due(due: Floats, turn: int, drift: float) -> None:
    cell = len(due) // 2 + turn
    due[cell] = drift
    while cell > 1:
        cell //= 2
        due[cell] = min(due[2 * cell], due[2 * cell + 1])


@inlined
def _next_due(due: Floats, first_turn: int, drift: float) -> int:
    """Find the earliest turn from this one on whose node is due, or NONE."""
    n_leaves = len(due) // 2
    cell = n_leaves + first_turn
    while due[cell] > drift:  # go right, to the next subtree
        while cell % 2 == 1:
            cell //= 2
        if cell == 0:
            return NONE
        cell += 1
    while cell < n_leaves:
        cell = 2 * cell if due[2 * cell] <= drift else 2 * cell + 1
    return cell - n_leaves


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
        n_met, n_steps = add_up_links(links, homes, tallies, sums, kept, node, min(min_share, 1.0))
        checkpoint(n_steps)
        n_kept = kept.indptr[node + 1] - kept.indptr[node]
        greatest = greatest_lead(links, homes, sums, node, n_met)
        for at in range(n_kept if n_kept > 0 else n_met):
            share = sums.weights[at] / links.strengths[node]
            lead = lead_in(links, homes, sums, node, at)
            is_close = lead > EQUAL_LEADS and lead >= min_share * greatest - EQUAL_LEADS
            is_repeated = lead * degree_of(links, node) >= _LEAST_EDGES - EQUAL_LEADS
            is_further = is_close and (is_repeated or share >= min_share - EQUAL_LEADS)
            if n_kept > 0 or sums.met[at] == homes.of_node[node] or is_further:
                found.nodes[count] = node
                found.communities[count] = sums.met[at]
                found.shares[count] = min(share, 1.0)
                count += 1
        forget_sums(sums, n_met)
    return len(nodes), count
