"""Description gain: the bits that a cover saves under the mixture model."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln, xlogy

from .._mixture.model import make_model, weigh
from .._runtime.errors import require_steps
from .._sparse.incidences import Incidences, distinct_incidences
from .._sparse.rows import Floats, Ints, Mask, Rows, column_counts, keep_members, take, transpose
from ..core._cover import CoverLike, as_cover, rows_within
from ..core._edgelist import HypergraphLike, structure_of

LEAST, MOST = 0.01, 0.99  # the range of both rates
MAX_STEPS = 100_000_000
_FIRST_TRIES = (LEAST, 0.08, 0.25, 0.5, 0.75, 0.92, MOST)


class Fit(NamedTuple):
    """A cover of the core, with the rates that suit it."""

    memberships: Rows
    gain: float
    noise: float = 0.2  # μ: the share of hyperedges that have no home
    stray: float = 0.2  # ε: the chance that a member comes from anywhere


def description_gain(H: HypergraphLike, cover: CoverLike) -> float:
    """The bits for each incidence that a cover saves in describing ``H``, less its own cost.

    Above 0, the communities explain the hyperedges better than chance does. Dust and one giant
    both score 0 or less. It is computed on the *core*: the distinct hyperedges, after nodes in
    only one hyperedge and hyperedges of only one node have been dropped, repeatedly. The cover
    is cut down to the core's nodes, and with nothing left its gain is 0.

    Raises
    ------
    LimitError
        If the nodes' hyperedges times their communities add up to over 100 million.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> round(hp.description_gain(edges, hp.Cover.from_node_property(edges)), 1)
    2.5
    >>> hp.description_gain(edges, [edges.nodes[::2], edges.nodes[1::2]]) < 0
    True
    """
    system = structure_of(H)
    communities = rows_within(as_cover(cover, system), system)
    core, in_core = distinct_incidences(system.rows, system.n_nodes).two_core()
    require_fit_in_limit(column_counts(communities, system.n_nodes)[in_core], core.degrees)
    return best_fit(core, memberships_of(communities, core, in_core)).gain


def require_fit_in_limit(n_memberships: Ints, degrees: Ints) -> None:
    advice = "Take only its largest communities, as in cover[:100], or its to_partition()."
    require_steps(
        (n_memberships * degrees).sum(), MAX_STEPS, "Fitting the model to this cover", advice
    )


def memberships_of(communities: Rows, core: Incidences, in_core: Mask) -> Rows:
    """Each core node's communities, numbered without those that have no such node."""
    inside = keep_members(communities, in_core)
    return transpose(take(inside, np.flatnonzero(inside.sizes)), core.n_nodes)


def best_fit(core: Incidences, memberships: Rows) -> Fit:
    """The gain at the best rates. It may have several peaks in ε, and has one in μ."""
    if not len(memberships.indices):
        return Fit(memberships, 0.0)
    fits: list[Fit] = []
    strengths = core.strengths

    def loss(stray: float) -> float:
        model = make_model(memberships, strengths, 0.5, stray)
        log_odds = weigh(core.edges, core.weights, model).log_odds
        noise = best_noise(log_odds, core.weights)
        fits.append(Fit(memberships, gain(core, memberships, log_odds, noise), noise, stray))
        return -fits[-1].gain

    losses = [math.inf, *map(loss, _FIRST_TRIES), math.inf]
    borders = (LEAST, *_FIRST_TRIES, MOST)
    for at in range(1, len(losses) - 1):
        if losses[at - 1] > losses[at] <= losses[at + 1]:
            minimize_scalar(loss, bounds=borders[at - 1 : at + 2 : 2], options={"xatol": 1e-5})
    # Among pairs alone, noise and strays explain the same. Then it is noise that we name.
    least = max(fit.gain for fit in fits) - 1e-12
    return min((fit for fit in fits if fit.gain >= least), key=lambda fit: fit.stray)


def best_noise(log_odds: Floats, weights: Floats) -> float:
    odds = np.exp(np.minimum(log_odds, 100))

    def slope(noise: float) -> float:
        return float((weights * (1 - odds) / (noise + (1 - noise) * odds)).sum())

    if slope(LEAST) <= 0:
        return LEAST
    return MOST if slope(MOST) >= 0 else float(brentq(slope, LEAST, MOST, xtol=1e-9))


def log_ratios(log_odds: Floats, noise: float) -> Floats:
    """ln of how much likelier the model makes each hyperedge than chance does."""
    capped = np.minimum(log_odds, 100)
    ratios: Floats = np.log(noise + (1 - noise) * np.exp(capped)) + (log_odds - capped)
    return ratios


def gain(core: Incidences, memberships: Rows, log_odds: Floats, noise: float) -> float:
    saved = (core.weights * log_ratios(log_odds, noise)).sum() - _cost(memberships)
    return float(saved / ((core.weights * core.edges.sizes).sum() * math.log(2)))


def _cost(memberships: Rows) -> float:
    """What it takes to say which nodes are in which communities."""
    n, total = memberships.n_rows, len(memberships.indices)
    sizes, nodes_by_count = np.bincount(memberships.indices), np.bincount(memberships.sizes)
    return float(
        -xlogy(sizes, sizes / total).sum()
        - (nodes_by_count * gammaln(np.arange(len(nodes_by_count)) + 1)).sum()
        - xlogy(nodes_by_count, nodes_by_count / n).sum()
        + len(sizes) / 2 * math.log(n)
    )
