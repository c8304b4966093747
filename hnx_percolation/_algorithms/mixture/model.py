"""The mixture model: its likelihood, its E-step, its two rates, and its description length.

A hyperedge is noise with probability μ, the *noise* rate, and its members then come from anywhere,
by their degrees. Otherwise it comes from one community c, chosen with probability ρ_c. Each member
then still *strays* in from anywhere with probability ε.

Write π_c for the community's share of all incidences. The *odds* of a hyperedge e, which say how
much likelier it is from the communities than as noise, are ε^|e| Σ_c ρ_c Π (1 + lift). The product
is over e's members in c. One that is in o communities has the lift (1 - ε) / (ε π_c o). A community
that e does not touch has the product 1, so only the *excess* of the touched ones is summed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln, xlogy

from ..._runtime.intrinsics import checkpoint, prefetch
from ..._runtime.jit import compiled_kernel, inlined
from ..._sparse.incidences import Incidences
from ..._sparse.rows import Floats, Ints, Mask, Rows, keep_members, take, transpose
from . import constants

# These are part of the definition of ``description_gain``, and so are not to be tuned.
_LEAST, _MOST = 0.01, 0.99  # the range of both rates
_STRAY_GRID = (_LEAST, 0.08, 0.25, 0.5, 0.75, 0.92, _MOST)  # the likelihood can have several peaks


class Model(NamedTuple):
    memberships: Rows  # each node's communities
    volumes: Floats  # π
    priors: Floats  # ρ
    noise: float  # μ
    stray: float  # ε


class Responsibilities(NamedTuple):
    """The posterior of where each hyperedge came from, for its likeliest communities."""

    communities: Ints  # best first; -1 ends a short row
    excess: Floats  # each one's probability, less ρ times ``baseline``
    baseline: Floats  # the probability of a community that the hyperedge does not touch, over its ρ
    noise: Floats


class Expectations(NamedTuple):
    log_odds: Floats  # for each hyperedge
    responsibilities: Responsibilities
    n_edges: Floats  # for each community, the expected weight of its hyperedges that touch it
    n_members: Floats  # and of their members that did not stray in


class _Touched(NamedTuple):
    """Scratch for the communities that one hyperedge touches."""

    communities: Ints
    excess: Floats  # by community, like the next; both are all zero between uses
    not_stray: Floats


def make_model(
    memberships: Rows, strengths: Floats, noise: float = 0.5, stray: float = 0.5
) -> Model:
    """The model of these memberships. A node's strength is shared among its communities."""
    counts = memberships.sizes
    parts = np.repeat(strengths / np.maximum(counts, 1), counts)
    volumes = np.bincount(memberships.indices, parts).astype(float) / strengths.sum()
    return Model(memberships, volumes, volumes / volumes.sum(), noise, stray)


def e_step(edges: Rows, weights: Floats, model: Model) -> Expectations:
    """Where each hyperedge probably came from, and what that implies for each community."""
    n_edges = edges.n_rows
    shape = (edges.n_rows, constants.N_RESPONSIBILITIES)
    responsibilities = Responsibilities(
        np.full(shape, -1, np.int32),
        np.zeros(shape, np.float32),
        *np.empty((2, n_edges), np.float32),
    )
    found = Expectations(np.empty(n_edges), responsibilities, *np.zeros((2, len(model.volumes))))
    _e_step(edges, weights, model, _lifts(model), _scratch(model), found)
    return found


def m_step(data: Incidences, found: Expectations) -> tuple[float, float]:
    """The noise and stray rates that these expectations imply."""
    from_communities = data.weights * (1 - found.responsibilities.noise)
    stray = 1 - found.n_members.sum() / max((from_communities * data.edges.sizes).sum(), 1e-9)
    noise, stray = np.clip([1 - from_communities.mean(), stray], _LEAST, _MOST).tolist()
    return noise, stray


def fitted(
    edges: Rows, weights: Floats, model: Model, *, is_rough: bool = False
) -> tuple[Model, float]:
    """The model at the rates of highest likelihood, and its log-likelihood ratio against chance.

    A rough fit looks for one peak only, and finds the stray rate to within about 0.03.
    """
    log_odds = np.empty(edges.n_rows)
    touched = _scratch(model)
    fits: list[tuple[Model, float]] = []

    def loss(stray: float) -> float:
        trial = model._replace(stray=float(stray))
        _log_odds(edges, trial, _lifts(trial), touched, log_odds)
        noise = _best_noise(log_odds, weights)
        fits.append((trial._replace(noise=noise), log_ratio(log_odds, weights, noise)))
        return -fits[-1][1]

    for bounds in [(_LEAST, _MOST)] if is_rough else _around_minima(loss):
        minimize_scalar(loss, bounds=bounds, options={"xatol": 0.03 if is_rough else 1e-5})
    # With pairs alone, noise and strays explain the data equally well. We then prefer noise.
    least = max(ratio for _, ratio in fits) - 1e-12 * (weights * edges.sizes).sum() * math.log(2)
    return min((fit for fit in fits if fit[1] >= least), key=lambda fit: fit[0].stray)


def log_ratio(log_odds: Floats, weights: Floats, noise: float) -> float:
    """ln of how much likelier the model makes these hyperedges than chance does."""
    capped = np.minimum(log_odds, 100)
    return float(
        (weights * (np.log(noise + (1 - noise) * np.exp(capped)) + (log_odds - capped))).sum()
    )


def gain(data: Incidences, memberships: Rows, log_likelihood_ratio: float) -> float:
    """The bits saved for each incidence, after paying for the description of the cover."""
    saved = log_likelihood_ratio - _description_length(memberships)
    return float(saved / ((data.weights * data.edges.sizes).sum() * math.log(2)))


def fitted_to_core(
    core: Incidences, in_core: Mask, communities: Rows
) -> tuple[Model | None, float]:
    """The model of the communities that have a node in the 2-core, if any do, and its gain."""
    inside = keep_members(communities, in_core)
    memberships = transpose(take(inside, np.flatnonzero(inside.sizes)), core.n_nodes)
    if not len(memberships.indices):
        return None, 0.0
    model, ratio = fitted(core.edges, core.weights, make_model(memberships, core.strengths))
    return model, gain(core, memberships, ratio)


def _around_minima(loss: Callable[[float], float]) -> list[tuple[float, ...]]:
    """Try the grid of stray rates, and give the interval round each local minimum."""
    losses = [math.inf, *map(loss, _STRAY_GRID), math.inf]
    borders = (_LEAST, *_STRAY_GRID, _MOST)
    minima = (
        at for at in range(1, len(losses) - 1) if losses[at - 1] > losses[at] <= losses[at + 1]
    )
    return [borders[at - 1 : at + 2 : 2] for at in minima]


def _best_noise(log_odds: Floats, weights: Floats) -> float:
    """The log-likelihood is concave in the noise rate, so its slope has at most one root."""
    odds = np.exp(np.minimum(log_odds, 100))

    def slope(noise: float) -> float:
        return float((weights * (1 - odds) / (noise + (1 - noise) * odds)).sum())

    if slope(_LEAST) <= 0:
        return _LEAST
    return _MOST if slope(_MOST) >= 0 else float(brentq(slope, _LEAST, _MOST, xtol=1e-9))


def _description_length(memberships: Rows) -> float:
    """The nats that it takes to say which nodes are in which communities."""
    n = memberships.n_rows
    total = len(memberships.indices)
    sizes, nodes_by_count = np.bincount(memberships.indices), np.bincount(memberships.sizes)
    return float(
        -xlogy(sizes, sizes / total).sum()
        - (nodes_by_count * gammaln(np.arange(len(nodes_by_count)) + 1)).sum()
        - xlogy(nodes_by_count, nodes_by_count / n).sum()
        + len(sizes) / 2 * math.log(n)
    )


def _lifts(model: Model) -> Floats:
    """For each membership: ln(1 + lift), and the probability that the node did not stray in."""
    counts, communities = model.memberships.sizes, model.memberships.indices
    lifts = (
        (1 - model.stray) / model.stray / (np.repeat(counts, counts) * model.volumes[communities])
    )
    return np.column_stack([np.log1p(lifts), lifts / (1 + lifts)])


def _scratch(model: Model) -> _Touched:
    count = len(model.volumes)
    return _Touched(np.empty(count + 1, np.int32), *np.zeros((2, count)))


@compiled_kernel
def _log_odds(
    edges: Rows, model: Model, lifts: Floats, touched: _Touched, log_odds: Floats
) -> None:
    """Fill ``log_odds``, which is all that fitting the rates needs."""
    log_stray = math.log(model.stray)
    for edge in range(len(log_odds)):
        size = edges.indptr[edge + 1] - edges.indptr[edge]
        n_touched, top, _, total = _excesses(edges, edge, model, lifts, touched)
        checkpoint(size + 16 * n_touched)
        log_odds[edge] = size * log_stray + top + math.log(total)
        for slot in range(n_touched):
            community = np.uint32(touched.communities[slot])
            touched.excess[community] = touched.not_stray[community] = 0


@compiled_kernel
def _e_step(
    edges: Rows,
    weights: Floats,
    model: Model,
    lifts: Floats,
    touched: _Touched,
    found: Expectations,
) -> None:
    """Fill ``found``, one hyperedge at a time."""
    log_odds, posterior, n_edges, n_members = found
    log_stray = math.log(model.stray)
    odds_of_noise = model.noise / (1 - model.noise)
    for edge in range(len(log_odds)):
        size = edges.indptr[edge + 1] - edges.indptr[edge]
        n_touched, top, baseline, total = _excesses(edges, edge, model, lifts, touched)
        checkpoint(size + 16 * n_touched)
        log_odds[edge] = size * log_stray + top + math.log(total)

        # Share the probability between noise and the communities.
        not_noise = 1 / (1 + odds_of_noise * math.exp(-log_odds[edge]))
        scale = not_noise / total
        posterior.baseline[edge] = baseline * scale
        posterior.noise[edge] = 1 - not_noise
        for slot in range(n_touched):
            community = np.uint32(touched.communities[slot])
            excess = touched.excess[community] * scale
            expected = weights[edge] * (excess + model.priors[community] * baseline * scale)
            n_edges[community] += expected
            n_members[community] += expected * touched.not_stray[community]
            touched.excess[community] = touched.not_stray[community] = 0
            _rank(posterior, edge, touched.communities[slot], excess)


@inlined
def _excesses(
    edges: Rows, edge: int, model: Model, lifts: Floats, touched: _Touched
) -> tuple[int, float, float, float]:
    """Fill ``touched`` for one hyperedge. Against overflow, all is scaled by exp(-top).

    Returns the number of communities, top, an untouched community's product, and the sum over all.
    """
    indptr, communities = model.memberships
    sums = touched.excess
    last = len(edges.indices) - 1
    n_touched = 0
    top = 0.0
    # Sum the members' ln(1 + lift) by community.
    # Indices are unsigned, to spare Numba's check for negative ones.
    for position in range(edges.indptr[edge], edges.indptr[edge + 1]):
        prefetch(indptr, edges.indices[np.uint32(min(position + 16, last))])
        ahead = indptr[np.uint32(edges.indices[np.uint32(min(position + 8, last))])]
        prefetch(communities, ahead)
        prefetch(lifts, 2 * ahead)
        node = np.uint32(edges.indices[np.uint32(position)])
        for slot in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            community = np.uint32(communities[slot])
            touched.communities[np.uint32(n_touched)] = community
            n_touched += sums[community] == 0
            sums[community] += lifts[slot, 0]
            touched.not_stray[community] += lifts[slot, 1]
            top = max(top, sums[community])

    # Turn each sum of logarithms into the excess of its community.
    total = baseline = math.exp(-top)
    for at in range(n_touched):
        community = np.uint32(touched.communities[at])
        gap = sums[community] - top
        sums[community] = model.priors[community] * ((math.exp(gap) if gap else 1.0) - baseline)
        total += sums[community]
    return n_touched, top, baseline, total


@inlined
def _rank(posterior: Responsibilities, edge: int, community: int, excess: float) -> None:
    """Insert a community among a hyperedge's likeliest, if it is likely enough."""
    rank = posterior.excess.shape[1] - 1
    if excess > posterior.excess[edge, rank]:
        while rank > 0 and excess > posterior.excess[edge, rank - 1]:
            posterior.communities[edge, rank] = posterior.communities[edge, rank - 1]
            posterior.excess[edge, rank] = posterior.excess[edge, rank - 1]
            rank -= 1
        posterior.communities[edge, rank] = community
        posterior.excess[edge, rank] = excess
