"""One node's lead in each community, from the tallies of its hyperedges.

No projection is made. A huge hyperedge can have a long tally, which every member would read. So a
node first looks up only the communities that it meets elsewhere, and the tally's best one. It reads
the rest only if an upper bound says that one of them could matter.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import AHEAD, prefetch
from .._runtime.jit import step
from .._sparse.rows import Floats, Ints, Rows
from .tallies import (
    NONE,
    SHORT_TALLY,
    Homes,
    Links,
    Tallies,
    edge_size,
    entry_of,
    is_at,
    renew_bound,
)

EQUAL_LEADS = 1e-9  # leads that differ by less are equal
LOOKUP_COST = 8  # looking one community up takes about as long as reading so many


class Sums(NamedTuple):
    """The weight of one node's links to each community that it has met."""

    met: Ints
    place: Ints  # for each community, where it is in ``met``, or NONE
    weights: Floats  # in the order of ``met``


@step
def add_up(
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
                renew_bound(links, homes, tallies, edge)
    return n_met, n_steps


@step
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


@step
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
            links.link_weights[edge] * (edge_size(tallies, edge) - 1) / links.strengths[node]
        )
        bound += part_of_links * (tallies.bounds[edge] + homes.departed[0])
        for at in range(n_met):
            community = sums.met[at]
            entry = entry_of(tallies, edge, community)
            if is_at(tallies, edge, entry, community):
                n_others = tallies.counts[entry] - (community == homes.of_node[node])
                sums.weights[at] += n_others * links.link_weights[edge]
    return n_met, bound


@step
def lead_at(links: Links, homes: Homes, sums: Sums, node: int, at: int) -> float:
    community = sums.met[at]
    strength = links.strengths[node]
    of_others = homes.volumes[community] - strength * (community == homes.of_node[node])
    return float(sums.weights[at] / strength - of_others / links.total)


@step
def greatest_lead(links: Links, homes: Homes, sums: Sums, node: int, count: int) -> float:
    greatest = -np.inf
    for at in range(count):
        greatest = max(greatest, lead_at(links, homes, sums, node, at))
    return greatest


@step
def _add(sums: Sums, n_met: int, community: int, weight: float) -> int:
    if sums.place[community] == NONE:
        sums.place[community] = n_met
        sums.met[n_met] = community
        sums.weights[n_met] = 0.0
        n_met += 1
    sums.weights[sums.place[community]] += weight
    return n_met


@step
def forget(sums: Sums, n_met: int) -> None:
    for at in range(n_met):
        sums.place[sums.met[at]] = NONE
