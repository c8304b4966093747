"""Taking stray members out of their hyperedges."""

from typing import Any

import numpy as np

from .._algorithms.adaptive.cohesion import cohesion_of
from .._runtime.checks import number
from ..core._edgelist import HypergraphLike, as_system, same_kind_as
from ..core._weights import drop_zero_weights
from ._nodes import without_newly_isolated


def filter_members(H: HypergraphLike, *, min_cohesion: float, weight: str | None = None) -> Any:
    """Take the stray members out of each hyperedge.

    Two nodes are *similar* if their links go to the same nodes in the same shares. A member's
    *cohesion* with a hyperedge is its mean similarity to the other members, from 0 to 1. It is
    computed once, on all of H. A node can so leave one hyperedge, and stay in another.

    Hyperedges keep their ids, properties and repeats. One goes if it is left with fewer than two
    members, or weighs 0. Nodes that lose all their hyperedges go too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    min_cohesion : float
        The least cohesion to keep, from 0 to 1.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    EdgeList or hypernetx.Hypergraph
        An ``EdgeList`` if H is one, and otherwise a Hypergraph.

    Raises
    ------
    LimitError
        If the projection would not fit in memory, or take too long.

    See Also
    --------
    adaptive_communities : Percolates the result at many thresholds, and chooses among them.

    Notes
    -----
    A node is also linked to itself, as heavily as by its heaviest link. The similarity of two nodes
    is the sum over all nodes of the square root of the product of their two shares, which is the
    Bhattacharyya coefficient. A cohesion that misses the threshold by up to 1e-9 stays.

    Examples
    --------
    >>> edges = hp.EdgeList([[1, 2, 3], [1, 2, 3, 4], [4, 5, 6], [4, 5, 6]])
    >>> [sorted(edge) for edge in hp.filter_members(edges, min_cohesion=0.7)]
    [[1, 2, 3], [1, 2, 3], [4, 5, 6], [4, 5, 6]]
    """
    threshold = number("min_cohesion", min_cohesion)
    if not 0 <= threshold <= 1:
        raise ValueError(
            f"min_cohesion must be from 0 to 1, got {min_cohesion}. Try 0.5, or let "
            "adaptive_communities choose."
        )
    whole = as_system(H)
    system, weights = drop_zero_weights(whole, weight)
    cohesion = cohesion_of(system.rows, system.n_nodes, weights, progress=None)
    taking_part = np.flatnonzero(cohesion.number >= 0)
    cut = system.select_edges(taking_part).select_incidences(
        cohesion.reaches(threshold, taking_part)
    )
    kept = cut.select_edges(np.flatnonzero(cut.rows.sizes > 1))
    return same_kind_as(H, without_newly_isolated(kept, whole))
