"""Adding up a node's links by community, without a projection.

Each hyperedge keeps a *tally* of its members' homes, and a node adds up the tallies of its
hyperedges. A huge hyperedge can have a long tally, which every member would read. So a node first
looks up only the communities that it meets elsewhere, and the tally's best one. It reads the rest
only if an upper bound says that one of them could matter.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import AHEAD, prefetch
from ..._runtime.jit import inlined
from ..._sparse.rows import Floats, Ints, Rows

NONE = -1
EQUAL_LEADS = 1e-9  # leads that differ by less are equal
SHORT_TALLY = 64  # one of up to so many communities is always read whole
LOOKUP_COST = 8  # looking one community up takes about as long as reading so many


class Links(NamedTuple):
    edges_of_node: Rows
    link_weights: Floats  # of each hyperedge
    strengths: Floats  # the weight of each node's links
    total: float


class Homes(NamedTuple):
    of_node: Ints
    volumes: Floats  # for each community, the strength of the nodes whose home it is
    departed: Floats  # in one cell, the share of the total strength that has left a home so far


class Tallies(NamedTuple):
    """A hyperedge has room for as many communities as it has members. They are in ascending order.

    Its *excess* in a community is the lead there of a node that is in no other hyperedge.
    """

    starts: Ints
    lengths: Ints
    communities: Ints
    counts: Ints  # of the members whose home each is, which may have fallen to 0
    best: Ints  # for each hyperedge, the community of greatest excess when it was last read whole
    bounds: Floats  # with ``departed`` added, no other excess is higher


class Sums(NamedTuple):
    """The weight of one node's links to each community that it has met."""

    met: Ints
    place: Ints  # for each community, where it is in ``met``, or NONE
    weights: Floats  # in the order of ``met``


def empty_tallies(edges: Rows) -> Tallies:
    return Tallies(
        starts=edges.indptr,
        lengths=np.zeros(edges.n_rows, np.int32),
        communities=np.zeros_like(edges.indices),
        counts=np.zeros_like(edges.indices),
        best=np.full(edges.n_rows, NONE, np.int32),
        bounds=np.full(edges.n_rows, np.inf),
    )


@inlined
def add_up_links(
    links: Links,
    homes: Homes,
    tallies: Tallies,
    sums: Sums,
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
        if tallies.lengths[edge] <= SHORT_TALLY:
            n_met = _read(links, tallies, sums, n_met, 0, edge, home)
        else:
            n_long += 1
            n_in_long += tallies.lengths[edge]
    if n_long == 0:
        return n_met, n_steps

    # Where it is quicker, look up in the long tallies only the communities that have been met.
    own_edges = edges[indptr[node] : indptr[node + 1]]
    n_done = 0
    tries_bound = LOOKUP_COST * n_long * (n_met + n_long) < n_in_long
    if tries_bound:
        n_met, bound = _look_up(links, homes, tallies, sums, n_met, node)
        n_done = n_met
        greatest = greatest_lead(links, homes, sums, node, n_met)
        if not is_free or bound < max(part * greatest - 2 * EQUAL_LEADS, EQUAL_LEADS / 2):
            return n_met, n_steps - n_in_long + LOOKUP_COST * n_long * n_met
    for edge in own_edges:
        if tallies.lengths[edge] > SHORT_TALLY:
            n_met = _read(links, tallies, sums, n_met, n_done, edge, home)
            if tries_bound:
                _renew_bound(links, homes, tallies, edge)
    return n_met, n_steps


@inlined
def _read(
    links: Links, tallies: Tallies, sums: Sums, n_met: int, n_done: int, edge: int, home: int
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
    links: Links, homes: Homes, tallies: Tallies, sums: Sums, n_met: int, node: int
) -> tuple[int, float]:
    """Complete the sums so far from the long tallies, and bound the lead of any other community."""
    indptr, edges = links.edges_of_node
    for edge in edges[indptr[node] : indptr[node + 1]]:
        if tallies.lengths[edge] > SHORT_TALLY and tallies.best[edge] != NONE:
            n_met = _add(sums, n_met, tallies.best[edge], 0.0)
    bound = 0.0
    for edge in edges[indptr[node] : indptr[node + 1]]:
        if tallies.lengths[edge] <= SHORT_TALLY:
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
def _renew_bound(links: Links, homes: Homes, tallies: Tallies, edge: int) -> None:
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
def move_node(links: Links, homes: Homes, tallies: Tallies, node: int, target: int) -> None:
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
        if tallies.lengths[edge] > SHORT_TALLY and target != tallies.best[edge]:
            excess = _excess(links, homes, tallies, edge, entry)
            tallies.bounds[edge] = max(tallies.bounds[edge], excess - homes.departed[0])


@inlined
def _insert(tallies: Tallies, edge: int, entry: int, community: int) -> int:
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
def _entry(tallies: Tallies, edge: int, community: int) -> int:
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
def _has(tallies: Tallies, edge: int, entry: int, community: int) -> bool:
    is_inside = entry < tallies.starts[edge] + tallies.lengths[edge]
    return bool(is_inside and tallies.communities[entry] == community)


@inlined
def _excess(links: Links, homes: Homes, tallies: Tallies, edge: int, entry: int) -> float:
    by_chance = homes.volumes[tallies.communities[entry]] / links.total
    return float(tallies.counts[entry] / (_size(tallies, edge) - 1) - by_chance)


@inlined
def lead_in(links: Links, homes: Homes, sums: Sums, node: int, at: int) -> float:
    community = sums.met[at]
    strength = links.strengths[node]
    of_others = homes.volumes[community] - strength * (community == homes.of_node[node])
    return float(sums.weights[at] / strength - of_others / links.total)


@inlined
def greatest_lead(links: Links, homes: Homes, sums: Sums, node: int, count: int) -> float:
    greatest = -np.inf
    for at in range(count):
        greatest = max(greatest, lead_in(links, homes, sums, node, at))
    return greatest


@inlined
def _add(sums: Sums, n_met: int, community: int, weight: float) -> int:
    if sums.place[community] == NONE:
        sums.place[community] = n_met
        sums.met[n_met] = community
        sums.weights[n_met] = 0.0
        n_met += 1
    sums.weights[sums.place[community]] += weight
    return n_met


@inlined
def forget_sums(sums: Sums, n_met: int) -> None:
    for at in range(n_met):
        sums.place[sums.met[at]] = NONE


@inlined
def degree_of(links: Links, node: int) -> int:
    return int(links.edges_of_node.indptr[node + 1] - links.edges_of_node.indptr[node])


@inlined
def _size(tallies: Tallies, edge: int) -> int:
    return int(tallies.starts[edge + 1] - tallies.starts[edge])
