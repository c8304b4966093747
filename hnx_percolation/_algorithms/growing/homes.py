"""Each node in turn takes the community of greatest lead as its home, until none moves.

``docs/mathematics.md`` defines a node's home, and its share and lead in a community.

No projection is made. Each hyperedge keeps a *tally* of its members' homes, and a node adds up the
tallies of its hyperedges. A huge hyperedge can have a long tally, which every member would read. So
a node first looks up only the communities that it meets elsewhere, and the tally's best one. It
reads the rest only if an upper bound says that one of them could matter.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import AHEAD, checkpoint, prefetch
from ..._runtime.jit import inlined, kernel
from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import Floats, Ints, Rows

NONE = -1
_ROUNDING = 1e-9  # leads that differ by less are equal
_LEAST_EDGES = 2  # a further community's lead must be worth so many of the node's hyperedges
_SHORT_TALLY = 64  # one of up to so many communities is always read whole
_LOOKUP_COST = 8  # looking one community up takes about as long as reading so many


class Memberships(NamedTuple):
    """One entry for each node in each community."""

    nodes: Ints
    communities: Ints
    shares: Floats


class _Links(NamedTuple):
    edges_of_node: Rows
    link_weights: Floats  # of each hyperedge
    strengths: Floats  # the weight of each node's links
    total: float


class _Homes(NamedTuple):
    of_node: Ints
    volumes: Floats  # for each community, the strength of the nodes whose home it is
    departed: Floats  # in one cell, the share of the total strength that has left a home so far


class _Tallies(NamedTuple):
    """A hyperedge has room for as many communities as it has members. They are in ascending order.

    Its *excess* in a community is the lead there of a node that is in no other hyperedge.
    """

    starts: Ints
    lengths: Ints
    communities: Ints
    counts: Ints  # of the members whose home each is, which may have fallen to 0
    best: Ints  # for each hyperedge, the community of greatest excess when it was last read whole
    bounds: Floats  # with ``departed`` added, no other excess is higher


class _Sums(NamedTuple):
    """The weight of one node's links to each community that it has met."""

    met: Ints
    place: Ints  # for each community, where it is in ``met``, or NONE
    weights: Floats  # in the order of ``met``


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
    links = _Links(data.edges_of_node, link_weights, strengths, float(strengths.sum()))
    homes = _Homes(np.full(data.n_nodes, NONE), np.zeros(n_communities), np.zeros(1))
    tallies = _empty_tallies(data.edges)
    sums = _Sums(
        np.empty(n_communities, int), np.full(n_communities, NONE), np.empty(n_communities)
    )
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


def _empty_tallies(edges: Rows) -> _Tallies:
    return _Tallies(
        starts=edges.indptr,
        lengths=np.zeros(edges.n_rows, np.int32),
        communities=np.zeros_like(edges.indices),
        counts=np.zeros_like(edges.indices),
        best=np.full(edges.n_rows, NONE, np.int32),
        bounds=np.full(edges.n_rows, np.inf),
    )


@kernel
def _place(links: _Links, homes: _Homes, tallies: _Tallies, nodes: Ints, targets: Ints) -> None:
    for at in range(len(nodes)):
        checkpoint(_LOOKUP_COST * _degree(links, nodes[at]))
        _move(links, homes, tallies, nodes[at], targets[at])


@kernel
def _visit(
    links: _Links, homes: _Homes, tallies: _Tallies, sums: _Sums, kept: Rows, nodes: Ints
) -> int:
    """One round. It returns the number of nodes that moved."""
    n_moved = 0
    for node in nodes:
        n_met, n_steps = _add_up(links, homes, tallies, sums, kept, node, 1.0)
        checkpoint(n_steps)
        n_kept = kept.indptr[node + 1] - kept.indptr[node]
        n_choices = n_kept if n_kept > 0 else n_met
        least = -np.inf if n_kept > 0 else _ROUNDING
        greatest = _greatest_lead(links, homes, sums, node, n_choices)

        # In a tie the node stays where it is, or else it takes the earliest community.
        home = homes.of_node[node]
        target = NONE
        for at in range(n_choices):
            community = sums.met[at]
            lead = _lead(links, homes, sums, node, at)
            if lead > least and lead >= greatest - _ROUNDING:
                if community == home:
                    target = home
                    break
                if target == NONE or community < target:
                    target = community
        _forget(sums, n_met)
        if target != home:
            _move(links, homes, tallies, node, target)
            n_moved += 1
    return n_moved


@kernel
def _list_memberships(
    links: _Links,
    homes: _Homes,
    tallies: _Tallies,
    sums: _Sums,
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
        n_met, n_steps = _add_up(links, homes, tallies, sums, kept, node, min(min_share, 1.0))
        checkpoint(n_steps)
        n_kept = kept.indptr[node + 1] - kept.indptr[node]
        greatest = _greatest_lead(links, homes, sums, node, n_met)
        for at in range(n_kept if n_kept > 0 else n_met):
            share = sums.weights[at] / links.strengths[node]
            lead = _lead(links, homes, sums, node, at)
            is_close = lead > _ROUNDING and lead >= min_share * greatest - _ROUNDING
            is_repeated = lead * _degree(links, node) >= _LEAST_EDGES - _ROUNDING
            is_further = is_close and (is_repeated or share >= min_share - _ROUNDING)
            if n_kept > 0 or sums.met[at] == homes.of_node[node] or is_further:
                found.nodes[count] = node
                found.communities[count] = sums.met[at]
                found.shares[count] = min(share, 1.0)
                count += 1
        _forget(sums, n_met)
    return len(nodes), count


@inlined
def _add_up(
    links: _Links,
    homes: _Homes,
    tallies: _Tallies,
    sums: _Sums,
    kept: Rows,
    node: int,
    part: float,
) -> tuple[int, int]:
    """Add up the node's links by community. It returns the numbers of communities and of steps.

    Those that the node is kept in come first. For any other node, all are met whose lead is above 0
    and at least this ``part`` of the greatest.
    """
    indptr, edges = links.edges_of_node
    home = homes.of_node[node]
    n_met = 0
    for community in kept.indices[kept.indptr[node] : kept.indptr[node + 1]]:
        n_met = _add(sums, n_met, community, 0.0)
    is_free = n_met == 0
    if home != NONE:
        n_met = _add(sums, n_met, home, 0.0)

    # Read the short tallies.
    n_steps = n_met
    n_long = 0
    n_in_long = 0
    for slot in range(indptr[node], indptr[node + 1]):
        prefetch(tallies.starts, edges[min(slot + AHEAD, len(edges) - 1)])
        edge = edges[slot]
        n_steps += 1 + tallies.lengths[edge]
        if tallies.lengths[edge] <= _SHORT_TALLY:
            n_met = _read(links, tallies, sums, n_met, 0, edge, home)
        else:
            n_long += 1
            n_in_long += tallies.lengths[edge]
    if n_long == 0:
        return n_met, n_steps

    # Where it is quicker, look up in the long tallies only the communities that have been met.
    own_edges = edges[indptr[node] : indptr[node + 1]]
    n_done = 0
    tries_bound = _LOOKUP_COST * n_long * (n_met + n_long) < n_in_long
    if tries_bound:
        n_met, bound = _look_up(links, homes, tallies, sums, n_met, node)
        n_done = n_met
        greatest = _greatest_lead(links, homes, sums, node, n_met)
        if not is_free or bound < max(part * greatest - 2 * _ROUNDING, _ROUNDING / 2):
            return n_met, n_steps - n_in_long + _LOOKUP_COST * n_long * n_met
    for edge in own_edges:
        if tallies.lengths[edge] > _SHORT_TALLY:
            n_met = _read(links, tallies, sums, n_met, n_done, edge, home)
            if tries_bound:
                _renew_bound(links, homes, tallies, edge)
    return n_met, n_steps


@inlined
def _read(
    links: _Links, tallies: _Tallies, sums: _Sums, n_met: int, n_done: int, edge: int, home: int
) -> int:
    """Add a whole tally, less the node itself and the first ``n_done`` communities met."""
    start = tallies.starts[edge]
    for entry in range(start, start + tallies.lengths[edge]):
        community = tallies.communities[entry]
        n_others = tallies.counts[entry] - (community == home)
        if n_others > 0 and not 0 <= sums.place[community] < n_done:
            n_met = _add(sums, n_met, community, n_others * links.link_weights[edge])
    return n_met


@inlined
def _look_up(
    links: _Links, homes: _Homes, tallies: _Tallies, sums: _Sums, n_met: int, node: int
) -> tuple[int, float]:
    """Complete the sums so far from the long tallies, and bound the lead of any other community."""
    indptr, edges = links.edges_of_node
    for edge in edges[indptr[node] : indptr[node + 1]]:
        if tallies.lengths[edge] > _SHORT_TALLY and tallies.best[edge] != NONE:
            n_met = _add(sums, n_met, tallies.best[edge], 0.0)
    bound = 0.0
    for edge in edges[indptr[node] : indptr[node + 1]]:
        if tallies.lengths[edge] <= _SHORT_TALLY:
            continue
        part_of_links = (
            links.link_weights[edge] * (_size(tallies, edge) - 1) / links.strengths[node]
        )
        bound += part_of_links * (tallies.bounds[edge] + homes.departed[0])
        for at in range(n_met):
            community = sums.met[at]
            entry = _entry(tallies, edge, community)
            if _has(tallies, edge, entry, community):
                n_others = tallies.counts[entry] - (community == homes.of_node[node])
                sums.weights[at] += n_others * links.link_weights[edge]
    return n_met, bound


@inlined
def _renew_bound(links: _Links, homes: _Homes, tallies: _Tallies, edge: int) -> None:
    greatest = -np.inf
    second = 0.0  # a community that the tally lacks has no excess above this
    for entry in range(tallies.starts[edge], tallies.starts[edge] + tallies.lengths[edge]):
        excess = _excess(links, homes, tallies, edge, entry)
        second = max(second, min(excess, greatest))
        if excess > greatest:
            greatest = excess
            tallies.best[edge] = tallies.communities[entry]
    tallies.bounds[edge] = second - homes.departed[0]


@inlined
def _move(links: _Links, homes: _Homes, tallies: _Tallies, node: int, target: int) -> None:
    home = homes.of_node[node]
    homes.of_node[node] = target
    if home != NONE:
        homes.volumes[home] -= links.strengths[node]
        homes.departed[0] += links.strengths[node] / links.total
    if target != NONE:
        homes.volumes[target] += links.strengths[node]

    indptr, edges = links.edges_of_node
    for edge in edges[indptr[node] : indptr[node + 1]]:
        if home != NONE:
            tallies.counts[_entry(tallies, edge, home)] -= 1
        if target == NONE:
            continue
        entry = _entry(tallies, edge, target)
        if not _has(tallies, edge, entry, target):
            entry = _insert(tallies, edge, entry, target)
        tallies.counts[entry] += 1
        if tallies.lengths[edge] > _SHORT_TALLY and target != tallies.best[edge]:
            excess = _excess(links, homes, tallies, edge, entry)
            tallies.bounds[edge] = max(tallies.bounds[edge], excess - homes.departed[0])


@inlined
def _insert(tallies: _Tallies, edge: int, entry: int, community: int) -> int:
    """Make room at ``entry`` by shifting up to an unused place. It returns the new entry."""
    start = tallies.starts[edge]
    stop = start + tallies.lengths[edge]
    unused = entry
    while unused < stop and tallies.counts[unused] > 0:
        unused += 1
    if unused == tallies.starts[edge + 1]:
        # The node is not counted yet, so a full tally has a count of 0 further left.
        entry -= 1
        unused = entry
        while tallies.counts[unused] > 0:
            unused -= 1
    elif unused == stop:
        tallies.lengths[edge] += 1
    direction = 1 if entry > unused else -1
    for at in range(unused, entry, direction):
        tallies.communities[at] = tallies.communities[at + direction]
        tallies.counts[at] = tallies.counts[at + direction]
    tallies.communities[entry] = community
    tallies.counts[entry] = 0
    return entry


@inlined
def _entry(tallies: _Tallies, edge: int, community: int) -> int:
    """Where the community is in the tally, or belongs."""
    low: int = tallies.starts[edge]
    high = low + tallies.lengths[edge]
    while low < high:
        middle = (low + high) // 2
        if tallies.communities[middle] < community:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _has(tallies: _Tallies, edge: int, entry: int, community: int) -> bool:
    is_inside = entry < tallies.starts[edge] + tallies.lengths[edge]
    return bool(is_inside and tallies.communities[entry] == community)


@inlined
def _excess(links: _Links, homes: _Homes, tallies: _Tallies, edge: int, entry: int) -> float:
    by_chance = homes.volumes[tallies.communities[entry]] / links.total
    return float(tallies.counts[entry] / (_size(tallies, edge) - 1) - by_chance)


@inlined
def _lead(links: _Links, homes: _Homes, sums: _Sums, node: int, at: int) -> float:
    community = sums.met[at]
    strength = links.strengths[node]
    of_others = homes.volumes[community] - strength * (community == homes.of_node[node])
    return float(sums.weights[at] / strength - of_others / links.total)


@inlined
def _greatest_lead(links: _Links, homes: _Homes, sums: _Sums, node: int, count: int) -> float:
    greatest = -np.inf
    for at in range(count):
        greatest = max(greatest, _lead(links, homes, sums, node, at))
    return greatest


@inlined
def _add(sums: _Sums, n_met: int, community: int, weight: float) -> int:
    if sums.place[community] == NONE:
        sums.place[community] = n_met
        sums.met[n_met] = community
        sums.weights[n_met] = 0.0
        n_met += 1
    sums.weights[sums.place[community]] += weight
    return n_met


@inlined
def _forget(sums: _Sums, n_met: int) -> None:
    for at in range(n_met):
        sums.place[sums.met[at]] = NONE


@inlined
def _degree(links: _Links, node: int) -> int:
    return int(links.edges_of_node.indptr[node + 1] - links.edges_of_node.indptr[node])


@inlined
def _size(tallies: _Tallies, edge: int) -> int:
    return int(tallies.starts[edge + 1] - tallies.starts[edge])
