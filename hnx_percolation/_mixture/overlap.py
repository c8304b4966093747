"""Overlap: in rounds, each node takes the further communities that its hyperedges vote for."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammaln

from .._sparse.incidences import Incidences
from .._sparse.rows import Rows, first_equal, from_labels, keep_entries, transpose
from .._sparse.traversal import community_components
from ..metrics._gain import LEAST, MOST, gain
from .memberships import MAX_MEMBERSHIPS, Prices, Voters, choose
from .model import N_HOMES, Model, Weighing, make_model, weigh

_MAX_ROUNDS = 40
_SETTLED = 2e-3  # of the gain


def with_overlap(
    data: Incidences, memberships: Rows, min_share: float, tick: Callable[[], object]
) -> Rows:
    """Each node keeps its first community, so none can dissolve and none can take over."""
    firsts, count = memberships.indices[memberships.indptr[:-1]], memberships.indices.max() + 1
    strengths, sizes = data.strengths, data.edges.sizes
    voters = Voters(
        transpose(from_labels(firsts), count), data.edges_of_node, data.weights, strengths
    )
    best, best_gain, noise, stray = memberships, -math.inf, 0.2, 0.2
    for _ in range(_MAX_ROUNDS):
        tick()
        model = make_model(memberships, strengths, noise, stray)
        weighing = weigh(data.edges, data.weights, model, N_HOMES)
        at_home = data.weights * (1 - weighing.homes.noise)
        stray = 1 - weighing.n_faithful.sum() / max((at_home * sizes).sum(), 1e-9)
        noise, stray = np.clip([1 - at_home.mean(), stray], LEAST, MOST).tolist()
        before, found = best_gain, gain(data, memberships, weighing.log_odds, noise)
        if found > best_gain:
            best, best_gain = memberships, found
        if found <= before + _SETTLED * max(abs(found), 0.2):
            break
        memberships = choose(voters, model, weighing.homes, _prices(model, weighing, min_share))
    return _sound(data, best)


def _prices(model: Model, weighing: Weighing, min_share: float) -> Prices:
    counts, options = model.memberships.sizes, np.arange(1, MAX_MEMBERSHIPS + 1)
    seen = np.bincount(counts, minlength=len(options) + 1)[options] / len(counts)
    # Half from a geometric law, or a count that no node has yet could never be reached.
    further = np.clip((counts > 1).mean(), 0.05, 0.5)
    chances = (seen + (1 - further) * further ** (options - 1)) / 2
    return Prices(
        membership=-np.log(model.priors),
        dilution=(weighing.n_faithful - weighing.n_edges) / model.volumes,
        how_many=-np.log(chances) - gammaln(options + 1),
        min_share=min_share,
    )


def _sound(data: Incidences, memberships: Rows) -> Rows:
    """Less the further memberships that are cut off, or that make two communities equal."""
    if len(memberships.indices) == memberships.n_rows:
        return memberships
    piece, count = community_components(data.edges, memberships), memberships.indices.max() + 1
    memberships = keep_entries(memberships, np.isin(piece, piece[memberships.indptr[:-1]]))
    equal = first_equal(transpose(memberships, count))
    keep = (np.bincount(equal)[equal] == 1)[memberships.indices]
    keep[memberships.indptr[:-1]] = True
    return keep_entries(memberships, keep)
