"""Each node keeps its first community, and chooses further ones by the votes of its hyperedges.

A hyperedge's chances of being at home here or there owe something to the node itself. With the
node's own lift taken out, what is left is a vote of the *other* members. A node in the
communities S then makes the hyperedge 1 + Σ_S vote × lift times likelier, and takes the S for
which the product of those outweighs the price by most. Its hyperedges learn of a change at once,
or two neighbours would swap places for ever. A hyperedge of weight w counts w times.

Two communities can be close as a whole, as the classes of one year are. That says nothing of any
one member, so a node's votes count only beyond what is usual in its first community.
"""

import math
from typing import NamedTuple

import numpy as np

from .._runtime.jit import checkpoint, kernel, prefetch, step
from .._sparse.rows import Floats, Ints, Rows, from_sizes
from .model import Homes, Model

MAX_MEMBERSHIPS = 8
_HOPELESS = 0.1  # of the first community's votes; one with fewer is not tried
_SPARE_VOTES = 4  # added on both sides of a comparison, since few votes split unevenly by chance


class Prices(NamedTuple):
    """What a choice costs, in units of log-likelihood."""

    membership: Floats  # naming each community
    dilution: Floats  # for each share of all incidences that joins it, lowering the others' lifts
    how_many: Floats  # saying that a node is in 1, 2, … communities
    min_share: float


class _Ballot(NamedTuple):
    """Scratch for one node. The arrays by community are zero between nodes."""

    lifts: Floats  # by community
    votes: Floats  # by community
    usual: Floats  # by community: its votes for each unit of weight, in the node's first community
    place: Ints  # by community: 1 + its place among the candidates
    named: Ints  # the communities with any vote
    usually_named: Ints
    candidates: Ints
    weights: Floats  # of the node's hyperedges
    by_edge: Floats  # the vote of each hyperedge for each of its homes
    by_candidate: Floats  # the same, for each candidate
    taken: Floats  # Σ vote × lift over the communities taken so far, for each hyperedge


class Voters(NamedTuple):
    by_first: Rows  # the nodes that have each community as their first
    edges_of_node: Rows
    weights: Floats  # of the hyperedges
    strengths: Floats  # of the nodes


def choose(voters: Voters, model: Model, homes: Homes, prices: Prices) -> Rows:
    """Each node's new communities, beginning with its first. ``homes`` is used up."""
    count, most = len(model.volumes), voters.edges_of_node.sizes.max()
    ballot = _Ballot(
        lifts=np.zeros(count),
        votes=np.zeros(count),
        usual=np.zeros(count),
        place=np.zeros(count, np.int32),
        named=np.empty(count, np.int32),
        usually_named=np.empty(count, np.int32),
        candidates=np.empty(MAX_MEMBERSHIPS, np.int32),
        weights=np.empty(most),
        by_edge=np.empty((most, homes.excess.shape[1])),
        by_candidate=np.empty((MAX_MEMBERSHIPS, most)),
        taken=np.empty(most),
    )
    chosen = np.full((voters.edges_of_node.n_rows, MAX_MEMBERSHIPS), -1, np.int32)
    _choose_all(voters, voters.strengths.sum(), model, homes, prices, ballot, chosen)
    return from_sizes((chosen >= 0).sum(axis=1), chosen[chosen >= 0])


@kernel
def _choose_all(
    voters: Voters,
    total: float,
    model: Model,
    homes: Homes,
    prices: Prices,
    ballot: _Ballot,
    chosen: Ints,
) -> None:
    (indptr, members), edges_of_node, weights, strengths = voters
    for first in range(len(indptr) - 1):
        fellows, n_usual, together = members[indptr[first] : indptr[first + 1]], 0, 0.0
        for node in fellows:
            together += strengths[node]
        for turn in range(2 * len(fellows)):  # once to learn what is usual, and once to choose
            node = fellows[turn % len(fellows)]
            edges = edges_of_node.indices[
                edges_of_node.indptr[node] : edges_of_node.indptr[node + 1]
            ]
            old = model.memberships.indices[
                model.memberships.indptr[node] : model.memberships.indptr[node + 1]
            ]
            checkpoint(64 * len(edges))
            for community in old:
                ballot.lifts[community] = _odds(model) / (len(old) * model.volumes[community])
            named = ballot.named[: _collect(edges, weights, model, homes, ballot)]
            if turn < len(fellows):
                n_usual = _note_usual(named, together, ballot, n_usual)
            else:
                count = _shortlist(first, named, strengths[node], ballot, prices.min_share)
                if count > 1:
                    _spread_votes(edges, homes, ballot, count)
                    share = strengths[node] / total
                    count = _take(len(edges), share, len(old), model, prices, ballot, count)
                is_same = count == len(old)
                for slot in range(count):
                    chosen[node, slot] = ballot.candidates[slot]
                    is_same &= ballot.lifts[ballot.candidates[slot]] > 0
                if not is_same:
                    _tell(edges, ballot.candidates[:count], model, homes, ballot.lifts)
            for community in old:
                ballot.lifts[community] = 0
            for community in named:
                ballot.votes[community] = 0
        for community in ballot.usually_named[:n_usual]:
            ballot.usual[community] = 0


@step
def _odds(model: Model) -> float:
    return (1 - model.stray) / model.stray


@step
def _note_usual(named: Ints, together: float, ballot: _Ballot, n_usual: int) -> int:
    for community in named:
        if ballot.usual[community] == 0:
            ballot.usually_named[n_usual] = community
            n_usual += 1
        ballot.usual[community] += ballot.votes[community] / together
    return n_usual


@step
def _without(excess: float, blank: float, lift: float) -> float:
    """A home's excess once a member's lift is taken out. Rounding must not leave a vote."""
    rest = (excess - blank * lift) / (1 + lift)
    return rest if rest > 1e-4 * blank else 0.0


@step
def _collect(edges: Ints, weights: Floats, model: Model, homes: Homes, ballot: _Ballot) -> int:
    """Fill ``by_edge`` and ``votes``, and return how many communities are ``named``."""
    n_named, width = 0, homes.excess.shape[1]
    for edge in edges:
        prefetch(homes.communities, edge * width)
        prefetch(homes.excess, edge * width)
    for row, edge in enumerate(edges):
        blank, n_homes, ballot.weights[row] = homes.blank[edge], 0, weights[edge]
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
                ballot.votes[community] += ballot.weights[row] * ballot.by_edge[row, slot]
    return n_named


@step
def _shortlist(first: int, named: Ints, strength: float, ballot: _Ballot, min_share: float) -> int:
    """Fill ``candidates`` with the first community and then by votes. Returns how many."""
    votes, candidates, count = ballot.votes, ballot.candidates, 1
    least = max(min_share * (votes[first] + _SPARE_VOTES) - _SPARE_VOTES, _HOPELESS * votes[first])
    candidates[0] = first
    for community in named:
        if community == first or votes[community] - strength * ballot.usual[community] <= least:
            continue
        if count < len(candidates) or votes[community] > votes[candidates[-1]]:
            count = min(count + 1, len(candidates))
            slot = count - 1
            while slot > 1 and votes[community] > votes[candidates[slot - 1]]:
                candidates[slot] = candidates[slot - 1]
                slot -= 1
            candidates[slot] = community
    return count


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
    odds, taken[:] = _odds(model), 0
    best_count, best_worth, naming, dilution = 1, -math.inf, 0.0, 0.0
    for slot in range(count):
        pick, worth, pick_lift, pick_dilution = slot, -math.inf, 0.0, 0.0
        for other in range(slot, count if slot else 1):
            community = candidates[other]
            rest = model.volumes[community] - (share / n_old if ballot.lifts[community] else 0.0)
            rest, part = max(rest, 1e-12), share / (slot + 1)
            lift = odds / (rest + part)
            diluting = prices.dilution[community] * rest * math.log1p(part / rest) * (slot + 1)
            value = _log_product(taken, votes[other], ballot.weights, lift, 1 / (slot + 1))
            value -= prices.membership[community] + (dilution + diluting) / (slot + 1)
            if value > worth:
                pick, worth, pick_lift, pick_dilution = other, value, lift, diluting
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
def _log_product(taken: Floats, votes: Floats, weights: Floats, lift: float, part: float) -> float:
    """Σ weight × ln(1 + part × (taken + lift × vote)), with few logarithms."""
    total, product = 0.0, 1.0
    for row in range(len(taken)):
        factor = 1 + part * (taken[row] + lift * votes[row])
        product *= factor if weights[row] == 1 else 1.0
        total += 0.0 if weights[row] == 1 else weights[row] * math.log(factor)
        if product > 1e200:
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@step
def _tell(edges: Ints, new: Ints, model: Model, homes: Homes, old_lifts: Floats) -> None:
    """Exchange a node's old lifts for its new ones, in each of its hyperedges."""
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
            added = (rest + model.priors[community] * blank) * _odds(model)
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
