"""How much likelier the mixture model makes each hyperedge than chance does.

Write ε for the chance that a member strays in from anywhere, and π for a community's share of
all incidences. A hyperedge e is then ε^|e| Σ ρ Π (1 + lift) times likelier at home than as
noise. The sum is over communities, and the product over e's members in that community, each
with the lift (1 - ε) / (ε π o) if it is in o communities. A community that e does not touch has
the product 1, so only what the touched ones have in *excess* of that needs to be summed.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import checkpoint, kernel, step
from .rows import Floats, Ints, Rows

N_HOMES = 6


class Model(NamedTuple):
    memberships: Rows  # each node's communities
    log_lifts: Floats  # ln(1 + lift) for each membership
    faithful: Floats  # lift / (1 + lift): the chance that this member of a home did not stray in
    volumes: Floats  # π
    priors: Floats  # ρ
    noise: float  # μ
    stray: float  # ε


class Homes(NamedTuple):
    """Each hyperedge's likeliest homes, best first. Chances are given the hyperedge."""

    communities: Ints  # -1 ends a short row
    excess: Floats  # the chance of each, less ρ times ``blank``
    blank: Floats  # the chance that a community with ρ = 1 would have, if it were untouched
    noise: Floats


class Weighing(NamedTuple):
    log_odds: Floats  # ln of how much likelier each hyperedge is at home than as noise
    homes: Homes
    n_edges: Floats  # the expected hyperedges of each community that touch it
    n_faithful: Floats  # and their members that did not stray in


class _Touched(NamedTuple):
    communities: Ints
    log_products: Floats  # by community, and all zero between uses
    faithful: Floats


def make_model(memberships: Rows, degrees: Ints, noise: float, stray: float) -> Model:
    counts, communities = memberships.sizes, memberships.indices
    parts = np.repeat(degrees / np.maximum(counts, 1), counts)
    volumes = np.bincount(communities, parts).astype(float) / degrees.sum()
    lifts = (1 - stray) / stray / (np.repeat(counts, counts) * volumes[communities])
    priors = volumes / volumes.sum()
    return Model(memberships, np.log1p(lifts), lifts / (1 + lifts), volumes, priors, noise, stray)


def weigh(edges: Rows, model: Model, n_homes: int = 1) -> Weighing:
    n_edges, n_communities = edges.n_rows, len(model.volumes)
    homes = Homes(
        np.empty((n_edges, n_homes), np.int32),
        np.empty((n_edges, n_homes), np.float32),
        np.empty(n_edges, np.float32),
        np.empty(n_edges, np.float32),
    )
    weighing = Weighing(np.empty(n_edges), homes, *np.zeros((2, n_communities)))
    _weigh(edges, model, _new_touched(model), weighing)
    return weighing


def merger_gains(edges: Rows, model: Model, merged: Model, group: Ints, log_odds: Floats) -> Floats:
    """For each community of ``merged``, the log-likelihood that its merger alone would add."""
    gains, lost = np.zeros((2, len(merged.volumes)))
    scratch = _new_touched(model), _new_touched(merged)
    _sum_merger_gains(edges, (model, merged), scratch, group, log_odds, lost, gains)
    return gains


def _new_touched(model: Model) -> _Touched:
    return _Touched(np.empty(len(model.volumes), np.int32), *np.zeros((2, len(model.volumes))))


@step
def _touch(edges: Rows, edge: int, model: Model, touched: _Touched) -> int:
    """Sum up the hyperedge's members by community, and return how many communities it touches."""
    indptr, communities = model.memberships
    n_touched = 0
    for position in range(edges.indptr[edge], edges.indptr[edge + 1]):
        node = np.uint32(edges.indices[position])
        for slot in range(indptr[node], indptr[node + 1]):
            community = np.uint32(communities[slot])
            if touched.log_products[community] == 0:
                touched.communities[n_touched], touched.faithful[community] = community, 0
                n_touched += 1
            touched.log_products[community] += model.log_lifts[slot]
            touched.faithful[community] += model.faithful[slot]
    return n_touched


@step
def _softplus(x: float) -> float:
    return max(x, 0.0) + math.log(1 + math.exp(-abs(x)))


@kernel
def _weigh(edges: Rows, model: Model, touched: _Touched, weighing: Weighing) -> None:
    log_odds, homes, n_edges, n_faithful = weighing
    products, priors = touched.log_products, model.priors
    log_stray, odds_of_noise = math.log(model.stray), model.noise / (1 - model.noise)
    for edge in range(len(log_odds)):
        size = edges.indptr[edge + 1] - edges.indptr[edge]
        communities = touched.communities[: _touch(edges, edge, model, touched)]
        checkpoint(size + 16 * len(communities))
        top = 0.0  # all that follows is scaled by exp(-top), so that nothing overflows
        for community in communities:
            top = max(top, products[community])
        total = blank = math.exp(-top)
        for community in communities:
            gap = products[community] - top
            products[community] = priors[community] * ((math.exp(gap) if gap else 1.0) - blank)
            total += products[community]
        log_odds[edge] = size * log_stray + top + math.log(total)

        at_home = 1 / (1 + odds_of_noise * math.exp(-log_odds[edge]))
        homes.blank[edge], homes.noise[edge] = blank * at_home / total, 1 - at_home
        homes.communities[edge], homes.excess[edge] = -1, 0
        for community in communities:
            excess, products[community] = products[community] * at_home / total, 0
            chance = excess + priors[community] * homes.blank[edge]
            n_edges[community] += chance
            n_faithful[community] += chance * touched.faithful[community]
            _rank(homes, edge, community, excess)


@step
def _rank(homes: Homes, edge: int, community: int, excess: float) -> None:
    rank = homes.excess.shape[1] - 1
    if excess > homes.excess[edge, rank]:
        while rank > 0 and excess > homes.excess[edge, rank - 1]:
            homes.communities[edge, rank] = homes.communities[edge, rank - 1]
            homes.excess[edge, rank] = homes.excess[edge, rank - 1]
            rank -= 1
        homes.communities[edge, rank], homes.excess[edge, rank] = community, excess


@kernel
def _sum_merger_gains(
    edges: Rows,
    models: tuple[Model, Model],
    scratch: tuple[_Touched, _Touched],
    group: Ints,
    log_odds: Floats,
    lost: Floats,
    gains: Floats,
) -> None:
    (model, merged), (before, after) = models, scratch
    log_stray, log_noise = math.log(model.stray), math.log(model.noise / (1 - model.noise))
    for edge in range(len(log_odds)):
        size = edges.indptr[edge + 1] - edges.indptr[edge]
        log_whole = log_noise + _softplus(log_odds[edge] - log_noise)
        scale, noise = size * log_stray - log_whole, math.exp(log_noise - log_whole)
        blank = math.exp(scale)
        for community in before.communities[: _touch(edges, edge, model, before)]:
            checkpoint(32)
            product, before.log_products[community] = before.log_products[community], 0
            if group[community] >= 0:
                lost[group[community]] += model.priors[community] * (
                    math.exp(product + scale) - blank
                )
        for community in after.communities[: _touch(edges, edge, merged, after)]:
            product, after.log_products[community] = after.log_products[community], 0
            if lost[community] != 0:
                prior = merged.priors[community]
                kept = math.log(max(1 - lost[community] - prior * blank, noise, 1e-300))
                gains[community] += kept + _softplus(math.log(prior) + product + scale - kept)
                lost[community] = 0
