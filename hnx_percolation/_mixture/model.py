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

from .._runtime.jit import checkpoint, kernel, step
from .._sparse.rows import Floats, Ints, Rows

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
    n_edges: Floats  # the expected weight of each community's hyperedges that touch it
    n_faithful: Floats  # and their members that did not stray in


class _Touched(NamedTuple):
    communities: Ints
    log_products: Floats  # by community, and all zero between uses
    faithful: Floats


def make_model(memberships: Rows, strengths: Floats, noise: float, stray: float) -> Model:
    counts, communities = memberships.sizes, memberships.indices
    parts = np.repeat(strengths / np.maximum(counts, 1), counts)
    volumes = np.bincount(communities, parts).astype(float) / strengths.sum()
    lifts = (1 - stray) / stray / (np.repeat(counts, counts) * volumes[communities])
    priors = volumes / volumes.sum()
    return Model(memberships, np.log1p(lifts), lifts / (1 + lifts), volumes, priors, noise, stray)


def weigh(edges: Rows, weights: Floats, model: Model, n_homes: int = 1) -> Weighing:
    n_edges, n_communities = edges.n_rows, len(model.volumes)
    homes = Homes(
        np.empty((n_edges, n_homes), np.int32),
        np.empty((n_edges, n_homes), np.float32),
        np.empty(n_edges, np.float32),
        np.empty(n_edges, np.float32),
    )
    weighing = Weighing(np.empty(n_edges), homes, *np.zeros((2, n_communities)))
    touched = _Touched(np.empty(n_communities, np.int32), *np.zeros((2, n_communities)))
    _weigh(edges, weights, model, touched, weighing)
    return weighing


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


@kernel
def _weigh(
    edges: Rows, weights: Floats, model: Model, touched: _Touched, weighing: Weighing
) -> None:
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
            chance = weights[edge] * (excess + priors[community] * homes.blank[edge])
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
