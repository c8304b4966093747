"""The score by which communities are tested against chance, and adaptive percolation chooses them.

V is the weight of all links of a community's nodes. The share p of it stays inside, and q is the
share of V in all nodes' links. The score is the log-likelihood ratio of p against q, if p > q.
"""

import numpy as np
from scipy.special import rel_entr

from .._runtime.errors import require_steps
from .._sparse.incidences import Incidences, link_weight
from .._sparse.rows import Floats, Rows, column_counts, row_sums, take, transpose
from .intersections import MAX_STEPS, intersection_steps, weights_inside

_ROUNDING = 1e-9


class LikelihoodRatio:
    """Scores any number of covers of one hypergraph. ``advice`` is for one that is past a limit."""

    def __init__(self, data: Incidences, advice: str) -> None:
        self.n_nodes = data.n_nodes
        self._data = data
        self._advice = advice
        self._link_weights = link_weight(data.edges.sizes, data.weights)
        self._strengths = data.strengths
        self._total = self._strengths.sum() or 1.0

    def volume_shares(self, communities: Rows) -> Floats:
        """The share q of each."""
        return row_sums(communities, self._strengths / self._total)

    def upper_bounds(self, communities: Rows) -> Floats:
        """What each would score if no link left it."""
        volumes = row_sums(communities, self._strengths)
        expected = (volumes / self._total).clip(1e-300, 1 - _ROUNDING)
        return np.asarray(-volumes * np.log(expected) * (1 + _ROUNDING))

    def of(self, communities: Rows, shares: Floats | None = None) -> Floats:
        """With ``shares``, a node counts only so much for each of its communities."""
        if not communities.n_rows:
            return np.empty(0)
        if shares is None:
            shares = np.ones(self.n_nodes)
        inside = self._inside(communities, shares)
        volumes = row_sums(communities, shares * self._strengths)
        observed = np.minimum(inside / np.where(volumes > 0, volumes, 1), 1)
        expected = np.minimum(volumes / self._total, 1 - _ROUNDING)
        divergence = rel_entr(observed, expected) + rel_entr(1 - observed, 1 - expected)
        return np.where(observed > expected + _ROUNDING, volumes * divergence, 0.0)

    def _inside(self, communities: Rows, shares: Floats) -> Floats:
        memberships = transpose(communities, self.n_nodes)
        # Only a hyperedge with two members in communities has a link inside one.
        edges_of_members = take(self._data.edges_of_node, np.flatnonzero(memberships.sizes))
        which = np.flatnonzero(column_counts(edges_of_members, len(self._link_weights)) > 1)
        edges = take(self._data.edges, which)
        if int(memberships.sizes.max()) * len(edges.indices) > MAX_STEPS:
            steps = intersection_steps(edges, memberships.sizes)
            require_steps(steps, MAX_STEPS, "Scoring these overlapping communities", self._advice)
        link_weights = self._link_weights[which]
        return weights_inside(edges, link_weights, memberships, communities.n_rows, shares)
