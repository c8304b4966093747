"""For each hyperedge, a *tally* of its members' homes, which is kept up as the nodes move."""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import step
from .._sparse.rows import Floats, Ints, Rows

NONE = -1
SHORT_TALLY = 64  # one of up to so many communities is always read whole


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


def empty_tallies(edges: Rows) -> Tallies:
    return Tallies(
        starts=edges.indptr,
        lengths=np.zeros(edges.n_rows, np.int32),
        communities=np.zeros_like(edges.indices),
        counts=np.zeros_like(edges.indices),
        best=np.full(edges.n_rows, NONE, np.int32),
        bounds=np.full(edges.n_rows, np.inf),
    )


@step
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
            tallies.counts[entry_of(tallies, edge, home)] -= 1
        if target == NONE:
            continue
        entry = entry_of(tallies, edge, target)
        if not is_at(tallies, edge, entry, target):
            entry = _insert(tallies, edge, entry, target)
        tallies.counts[entry] += 1
        if tallies.lengths[edge] > SHORT_TALLY and target != tallies.best[edge]:
            excess = _excess(links, homes, tallies, edge, entry)
            tallies.bounds[edge] = max(tallies.bounds[edge], excess - homes.departed[0])


@step
def renew_bound(links: Links, homes: Homes, tallies: Tallies, edge: int) -> None:
    greatest = -np.inf
    second = 0.0  # a community that the tally lacks has no excess above this
    for entry in range(tallies.starts[edge], tallies.starts[edge] + tallies.lengths[edge]):
        excess = _excess(links, homes, tallies, edge, entry)
        second = max(second, min(excess, greatest))
        if excess > greatest:
            greatest = excess
            tallies.best[edge] = tallies.communities[entry]
    tallies.bounds[edge] = second - homes.departed[0]


@step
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


@step
def entry_of(tallies: Tallies, edge: int, community: int) -> int:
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


@step
def is_at(tallies: Tallies, edge: int, entry: int, community: int) -> bool:
    is_inside = entry < tallies.starts[edge] + tallies.lengths[edge]
    return bool(is_inside and tallies.communities[entry] == community)


@step
def _excess(links: Links, homes: Homes, tallies: Tallies, edge: int, entry: int) -> float:
    by_chance = homes.volumes[tallies.communities[entry]] / links.total
    return float(tallies.counts[entry] / (edge_size(tallies, edge) - 1) - by_chance)


@step
def edge_size(tallies: Tallies, edge: int) -> int:
    return int(tallies.starts[edge + 1] - tallies.starts[edge])
