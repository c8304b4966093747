"""The score by which communities are tested against chance, and adaptive percolation chooses them.

V is the weight of all links of a community's nodes. The share p of it stays inside, and q is the
share of V in all nodes' links. The score is the log-likelihood ratio of p against q, if p > q.
"""

import numpy as np
from scipy.special import rel_entr

from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import Floats, Ints, Rows, row_sums
from .inside import LinksInside

ROUNDING = 1e-9  # equal scores can differ by this share, since their sums have another order
# Where less than this share of the weight is left outside, 1 - q would keep too few digits.
_NEARLY_NOTHING = 1e-6
_NO_LINK = 1e-10  # a smaller share of leaving links is the rounding of two equal sums


class LikelihoodRatio:
    """Scores any number of covers of one hypergraph. ``advice`` is for one that is past a limit."""

    def __init__(self, data: Incidences, advice: str) -> None:
        self.n_nodes = data.n_nodes
        self._data = data
        self._inside = LinksInside(data, advice)
        self._strengths = data.strengths
        self._total = self._strengths.sum() or 1.0
        self._whole_shares = np.ones(self.n_nodes)

    def volume_shares(self, communities: Rows) -> Floats:
        """Give the share q of each community."""
        return row_sums(communities, self._strengths / self._total)

    def odds_ratios(self, communities: Rows) -> Floats:
        """Give p (1 - q) / (q (1 - p)). It is infinite if no link leaves, and NaN without links."""
        volumes = row_sums(communities, self._strengths)
        inside = self._inside.of(communities, self._whole_shares)
        leaving = volumes - inside
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = inside * (self._total - volumes) / (volumes * leaving)
        return np.where((volumes > 0) & (leaving <= _NO_LINK * volumes), np.inf, ratios)

    def upper_bounds(self, communities: Rows) -> Floats:
        """Bound each score by what the community would score if no link left it."""
        volumes = row_sums(communities, self._strengths)
        expected = (volumes / self._total).clip(1e-300, 1 - _NEARLY_NOTHING)
        return np.asarray(-volumes * np.log(expected) * (1 + ROUNDING))

    def of(self, communities: Rows, shares: Floats | None = None) -> Floats:
        """Score each community. With ``shares``, a node counts only so much for each of its own."""
        if not communities.n_rows:
            return np.empty(0)
        volumes = row_sums(communities, self._strengths * (1.0 if shares is None else shares))
        shares = self._whole_shares if shares is None else shares
        inside = self._inside.of(communities, shares)
        observed = np.minimum(inside / np.where(volumes > 0, volumes, 1), 1)
        expected = np.minimum(volumes / self._total, 1 - _NEARLY_NOTHING)
        divergence = rel_entr(observed, expected) + rel_entr(1 - observed, 1 - expected)
        scores = np.where(observed > expected * (1 + ROUNDING), volumes * divergence, 0.0)
        for index in np.flatnonzero(expected == 1 - _NEARLY_NOTHING).tolist():
            scores[index] = self._of_nearly_all(communities.row(index), shares, volumes[index])
        return scores

    def _of_nearly_all(self, members: Ints, shares: Floats, volume: float) -> float:
        """Score a community of nearly all nodes from 1 - p and 1 - q, which keep their digits."""
        inside = np.zeros(self.n_nodes)
        inside[members] = shares[members]
        rest = float(self._strengths @ (1 - inside)) / self._total
        if rest == 0:
            return 0.0
        edges = self._data.edges
        pairs = row_sums(edges, inside) * row_sums(edges, 1 - inside)
        pairs -= row_sums(edges, inside * (1 - inside))  # no node is linked to itself
        leaving = float(link_weight(edges.sizes, self._data.weights) @ pairs.clip(0)) / volume
        if leaving >= rest * (1 - ROUNDING):
            return 0.0
        staying = (1 - leaving) * (np.log1p(-leaving) - np.log1p(-rest))
        return float(volume * (staying + rel_entr(leaving, rest)))
