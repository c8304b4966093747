"""The weight of the links inside each community.

A community's members are walked through their hyperedges. That would be slow for a hub, which may
be in thousands of hyperedges and of communities. So the links among the nodes of highest degree are
added up once, in a matrix that is no larger than the hypergraph.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import kernel
from ..._runtime.limits import require_steps
from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import Floats, Ints, Rows, row_sums, take, transpose

MAX_STEPS = 3_000_000_000


class _Hubs(NamedTuple):
    number: Ints  # for each node, its number among the hubs, or -1
    of_edges: Rows  # the hubs in each hyperedge, by those numbers
    links: Floats  # between the hubs a > b, at a (a - 1) / 2 + b


class _Scratch(NamedTuple):
    """The shares are all zero between two communities."""

    share_in_edge: Floats  # of the members so far that are no hubs
    touched_edges: Ints
    share_of_hub: Floats
    hubs: Ints


class LinksInside:
    """Adds up the links inside for any covers. ``advice`` is for a cover that is past the limit."""

    def __init__(self, data: Incidences, advice: str) -> None:
        self._data = data
        self._advice = advice
        self._link_weights = link_weight(data.edges.sizes, data.weights)
        count = min(math.isqrt(2 * len(data.edges.indices)), data.n_nodes)
        hubs = np.sort(np.argsort(-data.degrees, kind="stable")[:count])
        number = np.full(data.n_nodes, -1, np.int32)
        number[hubs] = np.arange(count)
        of_edges = transpose(take(data.edges_of_node, hubs), data.edges.n_rows)
        self._hubs = _Hubs(number, of_edges, np.zeros(count * (count - 1) // 2))
        _add_links(self._hubs, self._link_weights)
        self._n_hubs = count
        self._steps_of_node = row_sums(data.edges_of_node, of_edges.sizes + 1.0) * (number < 0)
        self._most_steps_of_node = max(self._steps_of_node.max(initial=0), count)

    def of(self, communities: Rows, shares: Floats) -> Floats:
        """Twice the weight of the links, each times the shares of its ends, which are above 0."""
        if self._most_steps_of_node * len(communities.indices) > MAX_STEPS:
            n_hubs = row_sums(communities, (self._hubs.number >= 0).astype(float))
            steps = row_sums(communities, self._steps_of_node).sum() + (n_hubs**2).sum() / 2
            require_steps(steps, MAX_STEPS, "Scoring these overlapping communities", self._advice)
        n_edges = len(self._link_weights)
        scratch = _Scratch(
            np.zeros(n_edges),
            np.empty(n_edges + 1, np.int32),
            np.zeros(self._n_hubs),
            np.empty(self._n_hubs, np.int32),
        )
        inside = np.empty(communities.n_rows)
        edges_of_node = self._data.edges_of_node
        _add_up(communities, shares, edges_of_node, self._link_weights, self._hubs, scratch, inside)
        return 2 * inside


@kernel
def _add_links(hubs: _Hubs, link_weights: Floats) -> None:
    indptr, members = hubs.of_edges
    for edge in range(len(link_weights)):
        for later in range(indptr[edge] + 1, indptr[edge + 1]):
            checkpoint(later - indptr[edge])
            row = members[later] * (members[later] - 1) // 2
            for earlier in members[indptr[edge] : later]:
                hubs.links[np.uint64(row + earlier)] += link_weights[edge]


@kernel
def _add_up(
    communities: Rows,
    shares: Floats,
    edges_of_node: Rows,
    link_weights: Floats,
    hubs: _Hubs,
    scratch: _Scratch,
    inside: Floats,
) -> None:
    """Each member is paired with the earlier ones of its kind. Unsigned indices are quicker."""
    share_in_edge, touched_edges, share_of_hub, own_hubs = scratch
    for community in range(len(inside)):
        total = 0.0
        n_touched = 0
        n_hubs = 0
        for slot in range(communities.indptr[community], communities.indptr[community + 1]):
            node = communities.indices[slot]
            share = shares[node]
            hub = hubs.number[node]
            links = 0.0
            if hub >= 0:
                checkpoint(n_hubs)
                row = hub * (hub - 1) // 2
                for other in own_hubs[:n_hubs]:
                    links += hubs.links[np.uint64(row + other)] * share_of_hub[np.uint32(other)]
                share_of_hub[hub] = share
                own_hubs[n_hubs] = hub
                n_hubs += 1
            else:
                start, stop = edges_of_node.indptr[node], edges_of_node.indptr[node + 1]
                checkpoint(stop - start)
                for position in range(np.uint64(start), np.uint64(stop)):
                    edge = np.uint32(edges_of_node.indices[position])
                    earlier = share_in_edge[edge]
                    touched_edges[np.uint32(n_touched)] = edge
                    n_touched += earlier == 0
                    links += link_weights[edge] * earlier
                    share_in_edge[edge] = earlier + share
            total += share * links

        # Add the links between the hubs and the others, and clear the shares.
        for touched in touched_edges[:n_touched]:
            edge = np.uint32(touched)
            if n_hubs > 0:
                of_hubs = 0.0
                for position in range(hubs.of_edges.indptr[edge], hubs.of_edges.indptr[edge + 1]):
                    of_hubs += share_of_hub[np.uint32(hubs.of_edges.indices[position])]
                total += link_weights[edge] * share_in_edge[edge] * of_hubs
            share_in_edge[edge] = 0.0
        for other in own_hubs[:n_hubs]:
            share_of_hub[other] = 0.0
        inside[community] = total
