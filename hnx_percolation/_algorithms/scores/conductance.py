"""Conductance: the weight of the links that leave a community, over that of the smaller side."""

import numpy as np

from ..._sparse.incidences import Incidences
from ..._sparse.rows import Floats, Rows, row_sums, take, transpose
from ...core._containing import FEWER
from .inside import LinksInside


def conductances(rows: Rows, weights: Floats, communities: Rows, n_nodes: int) -> Floats:
    """Give each conductance, or NaN where a side has no links. The heaviest weight must be 1."""
    linking = np.flatnonzero(rows.sizes > 1)
    edges = take(rows, linking)
    data = Incidences(edges, transpose(edges, n_nodes), weights[linking])
    degrees = data.strengths
    volumes = row_sums(communities, degrees)
    inside = LinksInside(data, FEWER).of(communities, np.ones(n_nodes))
    leaving = np.round(volumes - inside, 9).clip(0)
    smaller = np.minimum(volumes, degrees.sum() - volumes)
    return np.asarray(leaving / np.where(smaller > 1e-12 * degrees.sum(), smaller, np.nan))
