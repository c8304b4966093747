"""Each node chooses its communities, by the votes of its hyperedges.

A hyperedge's chances of being at home here or there owe something to the node itself. With the
node's own lift taken out, what is left is a vote of the *other* members. A node in the
communities S then makes the hyperedge 1 + Σ_S vote × lift times likelier, and takes the S for
which the product of those outweighs the price by most. Its hyperedges learn of a change at once,
or two neighbours would swap places for ever.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import checkpoint, kernel, prefetch, step
from .likelihood import Homes, Model
from .rows import Floats, Ints, Rows, from_sizes

MAX_MEMBERSHIPS = 8
_LONG_SHOT = 0.25  # of the most votes; a community with fewer is not tried as a node's first
_HOPELESS = 0.1  # and with fewer than this, not as a further one
_SPARE_VOTES = 4  # added on both sides of a comparison, since few votes split unevenly by chance


class Prices(NamedTuple):
    """What a choice costs, in units of log-likelihood."""

    membership: Floats  # naming each community
    dilution: Floats  # for each share of all incidences that joins it, lowering the others' lifts
    how_many: Floats  # saying that a node is in 1, 2, … communities; no node takes more
    min_share: float


class _Ballot(NamedTuple):
    """Scratch for one node. The arrays by community are zero between nodes."""

    lifts: Floats  # by community
    votes: Floats  # by community
    place: Ints  # by community: 1 + its place among the candidates
    named: Ints  # the communities with any vote
    candidates: Ints
    by_edge: Floats  # the vote of each hyperedge for each of its homes
    by_candidate: Floats  # the same, for each candidate
    taken: Floats  # Σ vote × lift over the communities taken so far, for each hyperedge


def choose(holders: Rows, model: Model, homes: Homes, prices: Prices, order: Ints) -> Rows:
    """Each node's new communities, best first. ``homes`` is used up."""
    n_communities, most = len(model.volumes), holders.sizes.max()
    ballot = _Ballot(
        lifts=np.zeros(n_communities),
        votes=np.zeros(n_communities),
        place=np.zeros(n_communities, np.int32),
        named=np.empty(n_communities, np.int32),
        candidates=np.empty(MAX_MEMBERSHIPS, np.int32),
        by_edge=np.empty((most, homes.excess.shape[1])),
        by_candidate=np.empty((MAX_MEMBERSHIPS, most)),
        taken=np.empty(most),
    )
    chosen = np.full((holders.n_rows, len(prices.how_many)), -1, np.int32)
    _choose_all(holders, model, homes, prices, order, ballot, chosen)
    return from_sizes((chosen >= 0).sum(axis=1), chosen[chosen >= 0])


@kernel
def _choose_all(
    holders: Rows,
    model: Model,
    homes: Homes,
    prices: Prices,
    order: Ints,
    ballot: _Ballot,
    chosen: Ints,
) -> None:
    indptr, communities = model.memberships
    odds = (1 - model.stray) / model.stray
    for node in order:
        edges = holders.indices[holders.indptr[node] : holders.indptr[node + 1]]
        old = communities[indptr[node] : indptr[node + 1]]
        checkpoint(64 * len(edges))
        for community in old:
            ballot.lifts[community] = odds / (len(old) * model.volumes[community])
        n_named = _collect(edges, model, homes, ballot)
        n_taken = _shortlist(ballot, n_named, prices)
        if n_taken > 1:
            _spread_votes(edges, homes, ballot, n_taken)
            share = len(edges) / len(holders.indices)
            n_taken = _take(len(edges), share, len(old), model, prices, ballot, n_taken)
        new = ballot.candidates[:n_taken] if n_taken else old[: chosen.shape[1]]

        is_same = len(new) == len(old)
        for slot, community in enumerate(new):
            chosen[node, slot] = community
            is_same &= ballot.lifts[community] > 0
        if not is_same:
            _tell(edges, new, model, homes, ballot.lifts)
        for community in old:
            ballot.lifts[community] = 0
        for community in ballot.named[:n_named]:
            ballot.votes[community] = 0


@step
def _without(excess: float, blank: float, lift: float) -> float:
    """A home's excess once a member's lift is taken out. Rounding must not leave a vote."""
    rest = (excess - blank * lift) / (1 + lift)
    return rest if rest > 1e-4 * blank else 0.0


@step
def _collect(edges: Ints, model: Model, homes: Homes, ballot: _Ballot) -> int:
    """Fill ``by_edge`` and ``votes``, and return how many communities are ``named``."""
    n_named, width = 0, homes.excess.shape[1]
    for edge in edges:
        prefetch(homes.communities, edge * width)
        prefetch(homes.excess, edge * width)
    for row, edge in enumerate(edges):
        blank, n_homes = homes.blank[edge], 0
        total, unlisted = homes.noise[edge] + blank / model.stray, 1.0 - homes.noise[edge] - blank
        while n_homes < width and homes.communities[edge, n_homes] >= 0:
            community, excess = homes.communities[edge, n_homes], homes.excess[edge, n_homes]
            vote = _without(excess, model.priors[community] * blank, ballot.lifts[community])
            ballot.by_edge[row, n_homes] = vote
            total, unlisted, n_homes = total + vote, unlisted - excess, n_homes + 1
        total += max(unlisted, 0.0) * (n_homes == width)
        for slot in range(n_homes):
            if ballot.by_edge[row, slot] > 0:
                community = homes.communities[edge, slot]
                if ballot.votes[community] == 0:
                    ballot.named[n_named] = community
                    n_named += 1
                ballot.by_edge[row, slot] /= total
                ballot.votes[community] += ballot.by_edge[row, slot]
    return n_named


@step
def _shortlist(ballot: _Ballot, n_named: int, prices: Prices) -> int:
    """Fill ``candidates``, most votes first, and return how many there are."""
    votes, candidates, count = ballot.votes, ballot.candidates, 0
    for community in ballot.named[:n_named]:
        if count < len(candidates) or votes[community] > votes[candidates[-1]]:
            count = min(count + 1, len(candidates))
            slot = count - 1
            while slot > 0 and votes[community] > votes[candidates[slot - 1]]:
                candidates[slot] = candidates[slot - 1]
                slot -= 1
            candidates[slot] = community
    most = votes[candidates[0]] if count else 0.0
    least = min(_LONG_SHOT * most, _least_votes(most, prices))
    while count > 1 and votes[candidates[count - 1]] < least:
        count -= 1
    return count


@step
def _least_votes(first: float, prices: Prices) -> float:
    """What a further community needs, beside a first one with so many votes."""
    return max(prices.min_share * (first + _SPARE_VOTES) - _SPARE_VOTES, _HOPELESS * first)


@step
def _spread_votes(edges: Ints, homes: Homes, ballot: _Ballot, count: int) -> None:
    """Fill ``by_candidate``."""
    for slot in range(count):
        ballot.place[ballot.candidates[slot]] = slot + 1
        ballot.by_candidate[slot, : len(edges)] = 0
    for row, edge in enumerate(edges):
        for slot, community in enumerate(homes.communities[edge]):
            if community >= 0 and ballot.place[community]:
                ballot.by_candidate[ballot.place[community] - 1, row] = ballot.by_edge[row, slot]
    for slot in range(count):
        ballot.place[ballot.candidates[slot]] = 0


@step
def _take(
    degree: int, share: float, n_old: int, model: Model, prices: Prices, ballot: _Ballot, count: int
) -> int:
    """Put the candidates in greedy order, and return how many of them it pays to take."""
    candidates, votes, taken = ballot.candidates, ballot.by_candidate, ballot.taken[:degree]
    odds, taken[:] = (1 - model.stray) / model.stray, 0
    best_count, best_worth, naming, dilution = 0, -math.inf, 0.0, 0.0
    for slot in range(min(count, len(prices.how_many))):
        least_votes = _least_votes(ballot.votes[candidates[0]], prices) if slot else 0.0
        pick, worth, pick_lift, pick_dilution = -1, -math.inf, 0.0, 0.0
        for other in range(slot, count):
            community = candidates[other]
            if ballot.votes[community] < least_votes:
                continue
            rest = model.volumes[community] - (share / n_old if ballot.lifts[community] else 0.0)
            rest, part = max(rest, 1e-12), share / (slot + 1)
            lift = odds / (rest + part)
            diluting = prices.dilution[community] * rest * math.log1p(part / rest) * (slot + 1)
            value = _log_product(taken, votes[other], lift, 1 / (slot + 1))
            value -= prices.membership[community] + (dilution + diluting) / (slot + 1)
            if value > worth:
                pick, worth, pick_lift, pick_dilution = other, value, lift, diluting
        if pick < 0:
            break
        worth -= naming + prices.how_many[slot]
        if worth > best_worth:
            best_count, best_worth = slot + 1, worth
        naming, dilution = naming + prices.membership[candidates[pick]], dilution + pick_dilution
        candidates[slot], candidates[pick] = candidates[pick], candidates[slot]
        for row in range(degree):
            taken[row] += pick_lift * votes[pick, row]
            votes[pick, row] = votes[slot, row]
    return best_count


@step
def _log_product(taken: Floats, votes: Floats, lift: float, part: float) -> float:
    """Σ ln(1 + part × (taken + lift × vote)), with few logarithms."""
    total, product = 0.0, 1.0
    for row in range(len(taken)):
        product *= 1 + part * (taken[row] + lift * votes[row])
        if product > 1e200:
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@step
def _tell(edges: Ints, new: Ints, model: Model, homes: Homes, old_lifts: Floats) -> None:
    """Exchange a node's old lifts for its new ones, in each of its hyperedges."""
    odds = (1 - model.stray) / model.stray
    for edge in edges:
        communities, excess, blank = homes.communities[edge], homes.excess[edge], homes.blank[edge]
        total = 1.0
        for slot, community in enumerate(communities):
            if community >= 0 and old_lifts[community]:
                rest = _without(excess[slot], model.priors[community] * blank, old_lifts[community])
                total, excess[slot] = total + rest - excess[slot], rest
        total = max(total, homes.noise[edge] + blank + excess.sum())
        for community in new:
            slot = _slot_for(communities, excess, community)
            rest = excess[slot] if communities[slot] == community else 0.0
            added = (rest + model.priors[community] * blank) * odds
            added /= len(new) * model.volumes[community]
            total += added
            if rest + added > excess[slot]:
                communities[slot], excess[slot] = community, rest + added
        for slot in range(len(excess)):
            excess[slot] /= total
        homes.blank[edge], homes.noise[edge] = blank / total, homes.noise[edge] / total


@step
def _slot_for(communities: Ints, excess: Floats, community: int) -> int:
    """The community's slot, or else the first free one, or else the weakest."""
    weakest = 0
    for slot in range(len(communities)):
        if communities[slot] == community or communities[slot] < 0:
            return slot
        if excess[slot] < excess[weakest]:
            weakest = slot
    return weakest
