"""Percolation of small hyperedges into a growing community."""

from typing import Any, Literal

import hypernetx as hnx
import numpy as np

from ..._algorithms.percolation.detection import ROUNDINGS, as_meant, percolate_small
from ..._algorithms.percolation.tidying import checked_tidying, tidied
from ..._runtime.advice import option_text
from ..._runtime.checks import choice, integer, number
from ..._runtime.warning import warn
from ...core._cover import Cover
from ...core._covers import found_cover
from ...core._edgelist import HypergraphLike, structure_of
from ...core._system import SetSystem
from .edge_sizes import warn_if_none_takes_part

Rounding = Literal["floor", "ceil", "round"]


def small_edge_communities(
    H: HypergraphLike,
    max_edge_size: int,
    min_fraction: float = 0.75,
    *,
    min_edge_size: int | None = None,
    rounding: Rounding = "floor",
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> Cover:
    """Find overlapping communities by small-edge percolation.

    A community starts from one hyperedge. Another joins when enough of its nodes are in the
    community so far. Each hyperedge is tried as the start, and a community that lies inside
    another is dropped. The result is exact.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    max_edge_size : int
        Larger hyperedges take no part. It is at least 2, and is the paper's K.
    min_fraction : float, default 0.75
        The share of a hyperedge's nodes that must be in: at least 0.5 and below 1. It is the
        paper's I_rel.
    min_edge_size : int, optional
        Smaller hyperedges take no part. By default it is 2.
    rounding : {"floor", "ceil", "round"}, default "floor"
        How ``min_fraction`` times the size, computed exactly, becomes a number of nodes.
        ``"round"`` takes halves to even.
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
    LimitError
        If the communities, before any tidying, would not fit in memory.

    Warns
    -----
    UserWarning
        If no hyperedge is of a size that takes part.
        If H has pairs and ``min_edge_size`` is not given. A pair joins whatever it touches.

    See Also
    --------
    small_edge_percolation : The same as a Hypergraph.
    large_edge_communities : For data in which the large hyperedges are the deliberate groups.
    auto_communities : Chooses the method and its arguments.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> list(hp.small_edge_communities([[1, 2, 3], [2, 3, 4], [1, 4, 5], [5, 6, 7]], 3))
    [frozenset({1, 2, 3, 4, 5}), frozenset({5, 6, 7})]
    """
    tidying = {"min_edges": min_edges, "merge": merge, "min_nodes": min_nodes}
    parameters = checked_parameters(max_edge_size, min_fraction, min_edge_size, rounding, **tidying)
    system = structure_of(H)
    if min_edge_size is None:
        warn_about_pairs(system)
    found = tidied(percolate_small(system, parameters), parameters)
    if not found.communities.n_rows:
        warn_if_none_takes_part(system, parameters)
    return found_cover(system, found.communities, "small", parameters)


def small_edge_percolation(
    H: HypergraphLike,
    max_edge_size: int,
    min_fraction: float = 0.75,
    *,
    min_edge_size: int | None = None,
    rounding: Rounding = "floor",
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> hnx.Hypergraph:
    """Find overlapping communities by small-edge percolation, as a Hypergraph.

    ``small_edge_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    max_edge_size : int
        Larger hyperedges take no part.
    min_fraction : float, default 0.75
        The share of a hyperedge's nodes that must be in: at least 0.5 and below 1.
    min_edge_size : int, optional
        Smaller hyperedges take no part.
    rounding : {"floor", "ceil", "round"}, default "floor"
        How ``min_fraction`` times the size, computed exactly, becomes a number of nodes.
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
    small_edge_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> hnx.community.small_edge_percolation([[1, 2, 3], [2, 3, 4], [4, 5, 6]], 3).incidence_dict
    {'c0': [1, 2, 3, 4], 'c1': [4, 5, 6]}
    """
    tidying: dict[str, Any] = {"min_edges": min_edges, "merge": merge, "min_nodes": min_nodes}
    return small_edge_communities(
        H, max_edge_size, min_fraction, min_edge_size=min_edge_size, rounding=rounding, **tidying
    ).to_hypergraph()


def checked_parameters(
    max_edge_size: object,
    min_fraction: object = 0.75,
    min_edge_size: object = None,
    rounding: object = "floor",
    **tidying: object,
) -> dict[str, Any]:
    largest = integer("max_edge_size", max_edge_size, 2)
    fraction = as_meant(number("min_fraction", min_fraction))
    if not 0.5 <= fraction < 1:
        raise ValueError(f"min_fraction must be at least 0.5 and below 1, got {min_fraction}.")
    smallest = 2 if min_edge_size is None else integer("min_edge_size", min_edge_size)
    if not 2 <= smallest <= largest:
        raise ValueError(
            f"min_edge_size must be between 2 and max_edge_size = {largest}, got {smallest}."
        )
    return {
        "max_edge_size": largest,
        "min_fraction": float(fraction),
        "min_edge_size": smallest,
        "rounding": choice("rounding", rounding, list(ROUNDINGS)),
        **checked_tidying(**tidying),
    }


def warn_about_pairs(system: SetSystem) -> None:
    if n_pairs := np.count_nonzero(system.rows.sizes == 2):
        warn(
            f"H has two-node hyperedges ({n_pairs:,}). Rounded down, a pair joins whatever it "
            f"touches, which tends to merge communities. Pass {option_text(min_edge_size=3)} to "
            f"leave pairs out, as the paper does for real data, or {option_text(min_edge_size=2)} "
            "to keep them."
        )
