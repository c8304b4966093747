"""How each node's link weight divides among the communities, one node at a time.

A node in thousands of communities would make any matrix of these huge. So a node first adds up its
weight to each *source*, and only then opens each source's communities once. A source is a
neighbour, or all members of a large hyperedge together.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import checkpoint
from .._runtime.jit import kernel
from .._sparse.rows import Floats, Ints, Rows


class Sources(NamedTuple):
    """The first of them are the nodes."""

    of_edges: Rows
    communities: Rows
    parts: Floats  # of each source, for each of its communities


class _Sums(NamedTuple):
    values: Floats  # all zero between uses
    used: Ints


def participation(
    edges_of_node: Rows, link_weights: Floats, sources: Sources, count: int
) -> tuple[Floats, Floats]:
    """The share of its node's ties for each membership, and Σ share² for each node; or NaN."""
    shares = np.empty(sources.communities.indptr[edges_of_node.n_rows])
    squares = np.empty(edges_of_node.n_rows)
    by_source, by_community = (
        _Sums(np.zeros(n), np.empty(n + 1, np.int32)) for n in (sources.communities.n_rows, count)
    )
    _sum_by_community(
        edges_of_node, link_weights, sources, by_source, by_community, shares, squares
    )
    return shares, squares


@kernel
def _sum_by_community(
    edges_of_node: Rows,
    link_weights: Floats,
    sources: Sources,
    by_source: _Sums,
    by_community: _Sums,
    shares: Floats,
    squares: Floats,
) -> None:
    of_edges, (indptr, communities), parts = sources
    amounts, used = by_source
    ties, touched = by_community
    for node in range(len(squares)):
        n_used = 0
        n_touched = 0
        to_itself = 0.0
        for edge in edges_of_node.indices[
            edges_of_node.indptr[node] : edges_of_node.indptr[node + 1]
        ]:
            for source in of_edges.indices[of_edges.indptr[edge] : of_edges.indptr[edge + 1]]:
                to_itself += link_weights[edge] * (source >= len(squares))
                if source != node:
                    used[n_used] = source
                    n_used += amounts[source] == 0
                    amounts[source] += link_weights[edge]
        for source in used[:n_used]:
            checkpoint(1 + indptr[source + 1] - indptr[source])
            amount = amounts[source]
            amounts[source] = 0
            for slot in range(indptr[source], indptr[source + 1]):
                community = np.uint32(communities[np.uint64(slot)])
                touched[np.uint32(n_touched)] = community
                n_touched += ties[community] == 0
                ties[community] += amount * parts[np.uint64(slot)]
        for slot in range(indptr[node], indptr[node + 1]):
            rest = ties[communities[slot]] - to_itself * parts[slot]
            shares[slot] = ties[communities[slot]] = rest * (rest > 1e-12 * to_itself)
        total = square = 0.0
        for community in touched[:n_touched]:
            tie = ties[np.uint32(community)]
            ties[np.uint32(community)] = 0
            total = total + tie
            square = square + tie * tie
        if total == 0:
            total = np.nan
        squares[node] = square / (total * total)
        for slot in range(indptr[node], indptr[node + 1]):
            shares[slot] /= total
