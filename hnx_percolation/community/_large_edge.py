"""Percolation of large hyperedges through their overlaps."""

from typing import Any

import hypernetx as hnx

from .._kernels.containment import maximal_rows
from .._kernels.overlap import overlap_groups
from .._kernels.rows import largest_first, take
from ..core._checks import integer
from ..core._cover import Cover, found_cover
from ..core._edgelist import HypergraphLike, structure_of


def large_edge_communities(
    H: HypergraphLike, min_edge_size: int, min_overlap: int | None = None
) -> Cover:
    """Find overlapping communities built from large hyperedges.

    Two hyperedges are adjacent when they share enough nodes. A community is the node set of
    a connected group of hyperedges, unless it lies inside another community.

    Parameters
    ----------
    H
        A Hypergraph, an ``EdgeList``, a mapping from ids to members, or an iterable of
        iterables.
    min_edge_size
        Smaller hyperedges take no part. The paper's k.
    min_overlap
        The nodes that adjacent hyperedges share: from 1 to ``min_edge_size - 1``, which is
        the default. The paper's I_abs.

    Examples
    --------
    >>> list(hp.large_edge_communities([[1, 2, 3], [2, 3, 4], [4, 5, 6]], 3))
    [frozenset({1, 2, 3, 4}), frozenset({4, 5, 6})]

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.
    """
    parameters = checked_parameters(min_edge_size, min_overlap)
    system = structure_of(H)
    edges = system.rows_sized(parameters["min_edge_size"])
    _, groups = overlap_groups(edges, system.n_nodes, parameters["min_overlap"])
    communities = maximal_rows(take(groups, largest_first(groups)), system.n_nodes)
    return found_cover(system, communities, "large", parameters)


def large_edge_percolation(
    H: HypergraphLike, min_edge_size: int, min_overlap: int | None = None
) -> hnx.Hypergraph:
    """``large_edge_communities`` as a Hypergraph, with one hyperedge for each community.

    Examples
    --------
    >>> hnx.community.large_edge_percolation([[1, 2, 3], [2, 3, 4], [4, 5, 6]], 3).incidence_dict
    {'c0': [1, 2, 3, 4], 'c1': [4, 5, 6]}
    """
    return large_edge_communities(H, min_edge_size, min_overlap).to_hypergraph()


def checked_parameters(min_edge_size: object, min_overlap: object = None) -> dict[str, Any]:
    size = integer("min_edge_size", min_edge_size, 2)
    overlap = size - 1 if min_overlap is None else integer("min_overlap", min_overlap)
    if not 1 <= overlap < size:
        raise ValueError(
            f"min_overlap must be between 1 and min_edge_size - 1 = {size - 1}, got {overlap}."
        )
    return {"min_edge_size": size, "min_overlap": overlap}
