"""Percolation of large hyperedges through their overlaps."""

from typing import Any

import hypernetx as hnx

from ..._algorithms.percolation.detection import percolate_large
from ..._algorithms.percolation.tidying import checked_tidying, tidied
from ..._runtime.advice import call_text
from ..._runtime.checks import integer
from ...core._cover import Cover
from ...core._covers import found_cover
from ...core._edgelist import HypergraphLike, structure_of
from .edge_sizes import warn_if_none_takes_part


def large_edge_communities(
    H: HypergraphLike,
    min_edge_size: int,
    min_overlap: int | None = None,
    *,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> Cover:
    """Find overlapping communities by large-edge percolation.

    Two hyperedges are adjacent when they share enough nodes. A community is the node set of
    a connected group of hyperedges, unless it lies inside another community. The result is exact.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    min_edge_size : int
        Smaller hyperedges take no part. It is at least 2, and is the paper's k.
    min_overlap : int, optional
        The number of nodes that adjacent hyperedges share: from 1 to ``min_edge_size - 1``, which
        is the default. It is the paper's I_abs.
    min_edges : int, default 1
        Drop each community that fewer distinct hyperedges made. 2 drops those that are a
        single hyperedge.
    merge : float, optional
        Then merge near-copies. From the largest down, a community joins the most similar
        larger one that has joined no other, if their Jaccard similarity is at least this.
        It is above 0 and at most 1, and 0.5 is a good start. By default nothing is merged.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    Cover
        The communities, largest first. Its ``parameters`` find it again.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Warns
    -----
    UserWarning
        If no hyperedge is large enough to take part.

    See Also
    --------
    large_edge_percolation : The same as a Hypergraph.
    small_edge_communities : For data in which the small hyperedges are the close ties.
    auto_communities : Chooses the method and its arguments.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> H = [[1, 2, 3], [2, 3, 4], [4, 5, 6]]
    >>> list(hp.large_edge_communities(H, 3))
    [frozenset({1, 2, 3, 4}), frozenset({4, 5, 6})]
    >>> list(hp.large_edge_communities(H, 3, min_edges=2))
    [frozenset({1, 2, 3, 4})]
    """
    parameters = checked_parameters(
        min_edge_size, min_overlap, min_edges=min_edges, merge=merge, min_nodes=min_nodes
    )
    system = structure_of(H)
    found = tidied(percolate_large(system, parameters), parameters)
    if not found.communities.n_rows:
        warn_if_none_takes_part(system, parameters)
    return found_cover(system, found.communities, "large", parameters)


def large_edge_percolation(
    H: HypergraphLike,
    min_edge_size: int,
    min_overlap: int | None = None,
    *,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> hnx.Hypergraph:
    """Find overlapping communities by large-edge percolation, as a Hypergraph.

    ``large_edge_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    min_edge_size : int
        Smaller hyperedges take no part.
    min_overlap : int, optional
        The number of nodes that adjacent hyperedges share: from 1 to ``min_edge_size - 1``, which
        is the default.
    min_edges : int, default 1
        Drop each community that fewer distinct hyperedges made.
    merge : float, optional
        Then merge near-copies.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    hypernetx.Hypergraph
        One hyperedge for each community, named ``"c0"``, ``"c1"``, … from the largest down. Each
        has the property ``size``. The Hypergraph has ``method`` and ``parameters``.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    large_edge_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> hnx.community.large_edge_percolation([[1, 2, 3], [2, 3, 4], [4, 5, 6]], 3).incidence_dict
    {'c0': [1, 2, 3, 4], 'c1': [4, 5, 6]}
    """
    tidying: dict[str, Any] = {"min_edges": min_edges, "merge": merge, "min_nodes": min_nodes}
    return large_edge_communities(H, min_edge_size, min_overlap, **tidying).to_hypergraph()


def checked_parameters(
    min_edge_size: object, min_overlap: object = None, **tidying: object
) -> dict[str, Any]:
    size = integer("min_edge_size", min_edge_size, 2)
    overlap = size - 1 if min_overlap is None else integer("min_overlap", min_overlap)
    if not 1 <= overlap < size:
        way = (
            ""
            if overlap < 1
            else (
                f" To merge the sets that share {overlap} nodes, pass "
                f"{call_text(f'min_edge_size={overlap + 1}', large=overlap + 1)}. A set of just "
                f"{overlap} would add no node to one that it joins."
            )
        )
        raise ValueError(
            f"min_overlap must be between 1 and min_edge_size - 1 = {size - 1}, got {overlap}.{way}"
        )
    return {"min_edge_size": size, "min_overlap": overlap, **checked_tidying(**tidying)}
