"""Modularity for overlapping communities, on the weighted projection."""

from collections.abc import Callable

import numpy as np

from .._algorithms.percolation.small_edge import Grown
from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Ints, Rows, column_counts, row_sums, take, transpose
from ..core._cover import CoverLike
from ..core._covers import as_cover
from ..core._edgelist import HypergraphLike, as_system
from ..core._system import SetSystem
from ..core._weights import warn_if_weight_is_left_out, weighted
from ._sums import weight_between, weight_inside

_CLEARLY = 1e-9  # far more than rounding, so that a bound never passes for a tie


def overlapping_modularity(
    H: HypergraphLike, cover: CoverLike, *, weight: str | None = None
) -> float:
    """Measure how much more weight lies inside the communities than by chance.

    A hyperedge of size S links each two of its nodes with its weight over S - 1. A node counts in
    equal parts for each of its communities, and an unassigned node is a community of its own. On a
    partition this is NetworkX's weighted modularity, without self-loops. Without any link it is 0.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    float
        The modularity, which is at most 1.

    Raises
    ------
    ValueError
        If a community has a node that H lacks.

    Warns
    -----
    UserWarning
        If the cover was found with weights, and no ``weight`` is given.

    See Also
    --------
    description_gain : Another score that needs no known communities.

    References
    ----------
    Shen, Cheng, Cai and Hu, "Detect overlapping and hierarchical community structure in
    networks", 2009.

    Examples
    --------
    >>> hp.overlapping_modularity([[1, 2, 3], [4, 5, 6]], [{1, 2, 3}, {4, 5, 6}])
    0.5
    """
    system, weights = weighted(H, weight)
    cover = as_cover(cover, system)
    communities = as_system(cover).rows_over(system.nodes, "H")
    warn_if_weight_is_left_out(as_system(cover), weight, "scored")
    return Modularity(system, weights).of(communities)


class Modularity:
    """Scores any number of covers of one hypergraph.

    With ``only_best``, a cover that cannot reach an earlier one gets a quick upper bound instead.
    """

    def __init__(
        self, system: SetSystem, weights: Floats | None = None, only_best: bool = False
    ) -> None:
        linking = system.which_sized(2)
        self._edges = take(system.rows, linking)
        own = np.ones(len(linking)) if weights is None else weights[linking]
        own = own / (own.max(initial=0) or 1)  # so that no square overflows
        self._link_weights = link_weight(self._edges.sizes, own)
        self._degrees: Ints = column_counts(self._edges, system.n_nodes).astype(np.int64)
        incidence_weights = np.repeat(own, self._edges.sizes)
        self._strengths = np.bincount(self._edges.indices, incidence_weights, system.n_nodes)
        self._total = float(self._strengths.sum())
        self._only_best = only_best
        self._best = -np.inf

    def of(self, communities: Rows) -> float:
        shares = _shares(column_counts(communities, len(self._degrees)))
        volumes = row_sums(communities, shares * self._strengths)
        return self._score(volumes, shares, lambda: self._inside(communities, shares))

    def weight_inside(self, communities: Rows) -> float:
        """The weight of the links inside, as it counts in the score."""
        return self._inside(communities, _shares(column_counts(communities, len(self._degrees))))

    def of_grown(self, grown: Grown) -> float:
        """The same for near-copies of a few giants, without listing them out."""
        shares = _shares(grown.counts(len(self._degrees)))
        parts = row_sums(grown.parts, shares * self._strengths)
        volumes = parts[grown.own] + parts[grown.base]
        return self._score(volumes, shares, lambda: self._inside_grown(grown, shares))

    def _score(self, volumes: Floats, shares: Floats, inside: Callable[[], float]) -> float:
        if (total := self._total) == 0:
            return 0.0
        expected = ((volumes**2).sum() + (self._strengths[shares == 0] ** 2.0).sum()) / total
        if self._only_best:
            # Of any link, at most the share of either of its nodes lies inside.
            bound = float(((shares * self._strengths).sum() - expected) / total)
            if bound < self._best - _CLEARLY:
                return bound
        score = float((2 * inside() - expected) / total)
        self._best = max(self._best, score)
        return score

    def _inside_grown(self, grown: Grown, shares: Floats) -> float:
        """The weight inside, from the extras and then one pass for each base.

        Let k communities have a base, x_i of them with node i as an extra, and u_i say that i is
        in the base. Two nodes then share k u_i u_j + x_i u_j + u_i x_j of them, besides those in
        which both are extras. That is u_i v_j + v_i u_j, with v = k u / 2 + x.
        """
        n = len(self._degrees)
        extras = take(grown.parts, grown.own)
        inside = self._inside(extras, shares)
        for base in np.unique(grown.base[grown.parts.sizes[grown.base] > 0]).tolist():
            copies = np.flatnonzero(grown.base == base)
            in_base = np.zeros(n)
            in_base[grown.parts.row(base)] = 1
            as_extra = column_counts(take(extras, copies), n)
            inside += weight_between(
                self._edges,
                self._link_weights,
                shares * in_base,
                shares * (len(copies) * in_base / 2 + as_extra),
            )
        return inside

    def _inside(self, communities: Rows, shares: Floats) -> float:
        inside = 0.0
        shares = shares.copy()
        n = len(self._degrees)
        memberships = transpose(communities, n)
        # A node in many hyperedges and many communities is cheaper in a pass of its own.
        cost_of_a_pass = len(self._edges.indices) + len(communities.indices)
        for hub in np.flatnonzero(self._degrees * memberships.sizes > cost_of_a_pass).tolist():
            share = shares[hub]
            shares[hub] = 0
            common = column_counts(take(communities, memberships.row(hub)), n)
            inside += share * (self._links_of(hub) * common * shares).sum()
        return inside + weight_inside(
            self._edges, self._link_weights, memberships, shares, communities.n_rows
        )

    def _links_of(self, node: int) -> Floats:
        positions = np.flatnonzero(self._edges.indices == node)
        own = np.searchsorted(self._edges.indptr, positions, "right") - 1
        around = take(self._edges, own)
        weights = np.repeat(self._link_weights[own], around.sizes)
        return np.bincount(around.indices, weights, len(self._degrees)).astype(float)


def _shares(counts: Ints) -> Floats:
    return np.where(counts > 0, 1 / np.maximum(counts, 1), 0)
