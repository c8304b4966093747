"""One round of the overlap step: each node chooses its further communities, given the E-step.

A hyperedge's responsibilities owe something to the node itself. With the node's own lift taken out
(a cavity, or leave-one-out, estimate), what is left is the *vote* of the other members. A node in
the communities S makes the hyperedge 1 + Σ_S vote × lift times likelier. It greedily takes the S
for which the product of those most exceeds the prior cost. A hyperedge of weight w counts w times.

The responsibilities are updated after each node, or two neighbours would swap places for ever.

Two communities can be close as a whole, as the classes of one school year are. That says nothing of
any one member, so a node's votes count only beyond the mean in its first community.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint, prefetch
from ..._runtime.jit import compiled_kernel, inlined
from ..._sparse.rows import Floats, Ints, Rows, from_sizes
from . import constants
from .model import Model, Responsibilities


class Costs(NamedTuple):
    """What a choice costs, in units of log-likelihood."""

    membership: Floats  # naming each community
    dilution: Floats  # for each share of all incidences that joins it, lowering the others' lifts
    how_many: Floats  # saying that a node is in 1, 2, … communities
    min_share: float
    pseudo_votes: float
    mean_discount: float


class _Scratch(NamedTuple):
    """Scratch for one node. The arrays by community are zero between nodes."""

    lifts: Floats  # by community
    votes: Floats  # by community
    usual: Floats  # by community: its votes for each unit of weight, in the node's first community
    place: Ints  # by community: 1 + its place among the candidates
    voted: Ints  # the communities with any vote
    usually_voted: Ints
    candidates: Ints
    weights: Floats  # of the node's hyperedges
    by_edge: Floats  # the vote of each hyperedge for each of its likeliest communities
    by_candidate: Floats  # the same, for each candidate
    taken: Floats  # Σ vote × lift over the communities taken so far, for each hyperedge


class Nodes(NamedTuple):
    by_first: Rows  # the nodes that have each community as their first
    edges_of_node: Rows
    weights: Floats  # of the hyperedges
    strengths: Floats  # of the nodes


def chosen_memberships(
    nodes: Nodes, model: Model, posterior: Responsibilities, costs: Costs
) -> Rows:
    """Each node's new communities, beginning with its first. ``posterior`` is used up."""
    count = len(model.volumes)
    most = nodes.edges_of_node.sizes.max()
    scratch = _Scratch(
        lifts=np.zeros(count),
        votes=np.zeros(count),
        usual=np.zeros(count),
        place=np.zeros(count, np.int32),
        voted=np.empty(count, np.int32),
        usually_voted=np.empty(count, np.int32),
        candidates=np.empty(constants.MAX_MEMBERSHIPS, np.int32),
        weights=np.empty(most),
        by_edge=np.empty((most, posterior.excess.shape[1])),
        by_candidate=np.empty((constants.MAX_MEMBERSHIPS, most)),
        taken=np.empty(most),
    )
    chosen = np.full((nodes.edges_of_node.n_rows, constants.MAX_MEMBERSHIPS), -1, np.int32)
    _choose_all(nodes, nodes.strengths.sum(), model, posterior, costs, scratch, chosen)
    return from_sizes((chosen >= 0).sum(axis=1), chosen[chosen >= 0])


@compiled_kernel
def _choose_all(
    nodes: Nodes,
    total: float,
    model: Model,
    posterior: Responsibilities,
    costs: Costs,
    scratch: _Scratch,
    chosen: Ints,
) -> None:
    """Choose for each node, taking those with the same first community together."""
    (indptr, members), edges_of_node, weights, strengths = nodes
    offsets, communities = model.memberships
    for first in range(len(indptr) - 1):
        group = members[indptr[first] : indptr[first + 1]]
        n_usual = 0
        group_strength = 0.0
        for node in group:
            group_strength += strengths[node]
        # Two visits to each node: one to learn the group's mean votes, and one to choose.
        for turn in range(2 * len(group)):
            node = group[turn % len(group)]
            is_choosing = turn >= len(group)
            if is_choosing and chosen[node, 0] >= 0:
                continue
            _look_ahead(
                nodes, posterior, group[(turn + 1) % len(group)], group[(turn + 3) % len(group)]
            )
            edges = edges_of_node.indices[
                edges_of_node.indptr[node] : edges_of_node.indptr[node + 1]
            ]
            old = communities[offsets[node] : offsets[node + 1]]
            checkpoint(64 * len(edges))

            # Take the lifts of its present communities out of its hyperedges, which leaves the
            # votes.
            for community in old:
                scratch.lifts[community] = _odds(model) / (len(old) * model.volumes[community])
            voted = scratch.voted[: _collect_votes(edges, weights, model, posterior, scratch)]
            if is_choosing:
                # Shortlist the communities with enough votes, and take those that pay.
                count = _shortlist(first, voted, strengths[node], scratch, costs)
                if count > 1:
                    _votes_by_candidate(edges, posterior, scratch, count)
                    count = _take_greedily(
                        len(edges), strengths[node] / total, len(old), model, costs, scratch, count
                    )

                # Write the choice down. If it is a change, the hyperedges must know at once.
                is_same = count == len(old)
                for slot in range(count):
                    chosen[node, slot] = scratch.candidates[slot]
                    is_same &= scratch.lifts[scratch.candidates[slot]] > 0
                if not is_same:
                    _update_posterior(
                        edges, scratch.candidates[:count], model, posterior, scratch.lifts
                    )
            else:
                # A node without any candidate, even before the discount, needs no second visit.
                if len(old) == 1 and _shortlist(first, voted, 0.0, scratch, costs) == 1:
                    chosen[node, 0] = first
                n_usual = _note_usual(voted, group_strength, scratch, n_usual)

            # Leave the scratch clean for the next node.
            for community in old:
                scratch.lifts[community] = 0
            for community in voted:
                scratch.votes[community] = 0
        for community in scratch.usually_voted[:n_usual]:
            scratch.usual[community] = 0


@inlined
def _look_ahead(nodes: Nodes, posterior: Responsibilities, near: int, far: int) -> None:
    """Prefetch the hyperedges of two nodes that come soon."""
    indptr, edges = nodes.edges_of_node
    prefetch(edges, indptr[far])
    for edge in edges[indptr[near] : min(indptr[near + 1], indptr[near] + 8)]:
        _prefetch_edge(nodes.weights, posterior, edge)


@inlined
def _prefetch_edge(weights: Floats, posterior: Responsibilities, edge: int) -> None:
    """Prefetch all that is kept about one hyperedge."""
    prefetch(posterior.communities, edge * posterior.excess.shape[1])
    prefetch(posterior.excess, edge * posterior.excess.shape[1])
    prefetch(posterior.baseline, edge)
    prefetch(posterior.noise, edge)
    prefetch(weights, edge)


@inlined
def _odds(model: Model) -> float:
    """The odds that a member did not stray in."""
    return (1 - model.stray) / model.stray


@inlined
def _note_usual(voted: Ints, group_strength: float, scratch: _Scratch, n_usual: int) -> int:
    """Add a node's votes to the means of its group. Give how many communities have a mean."""
    for community in voted:
        if scratch.usual[community] == 0:
            scratch.usually_voted[n_usual] = community
            n_usual += 1
        scratch.usual[community] += scratch.votes[community] / group_strength
    return n_usual


@inlined
def _without_lift(excess: float, baseline: float, lift: float) -> float:
    """A community's excess once a member's lift is taken out. Rounding must not leave a vote."""
    rest = (excess - baseline * lift) / (1 + lift)
    return rest if rest > 1e-4 * baseline else 0.0


@inlined
def _collect_votes(
    edges: Ints, weights: Floats, model: Model, posterior: Responsibilities, scratch: _Scratch
) -> int:
    """Fill ``by_edge`` and ``votes``, and return how many communities are ``voted``."""
    n_voted = 0
    width = posterior.excess.shape[1]
    for row, edge in enumerate(edges):
        _prefetch_edge(weights, posterior, edges[min(row + 8, len(edges) - 1)])
        baseline = posterior.baseline[edge]
        n_listed = 0
        scratch.weights[row] = weights[edge]

        # Find the vote for each listed community, and the total by which to divide them.
        total = posterior.noise[edge] + baseline / model.stray
        unlisted = 1.0 - posterior.noise[edge] - baseline
        while n_listed < width and posterior.communities[edge, n_listed] >= 0:
            community = posterior.communities[edge, n_listed]
            excess = posterior.excess[edge, n_listed]
            vote = _without_lift(
                excess, model.priors[community] * baseline, scratch.lifts[community]
            )
            scratch.by_edge[row, n_listed] = vote
            total += vote
            unlisted -= excess
            n_listed += 1
        total += max(unlisted, 0.0) * (n_listed == width)

        # Add this hyperedge's votes to the node's.
        for slot in range(n_listed):
            if scratch.by_edge[row, slot] > 0:
                community = posterior.communities[edge, slot]
                if scratch.votes[community] == 0:
                    scratch.voted[n_voted] = community
                    n_voted += 1
                scratch.by_edge[row, slot] /= total
                scratch.votes[community] += scratch.weights[row] * scratch.by_edge[row, slot]
    return n_voted


@inlined
def _shortlist(first: int, voted: Ints, strength: float, scratch: _Scratch, costs: Costs) -> int:
    """Fill ``candidates`` with the first community and then by votes. Returns how many."""
    votes = scratch.votes
    candidates = scratch.candidates
    count = 1
    least = max(costs.min_share * (votes[first] + costs.pseudo_votes) - costs.pseudo_votes, 0.0)
    candidates[0] = first
    for community in voted:
        discount = costs.mean_discount * strength * scratch.usual[community]
        if community == first or votes[community] - discount <= least:
            continue

        # Insert it in order of votes. If the list is full, the last one drops out.
        if count < len(candidates) or votes[community] > votes[candidates[-1]]:
            count = min(count + 1, len(candidates))
            slot = count - 1
            while slot > 1 and votes[community] > votes[candidates[slot - 1]]:
                candidates[slot] = candidates[slot - 1]
                slot -= 1
            candidates[slot] = community
    return count


@inlined
def _votes_by_candidate(
    edges: Ints, posterior: Responsibilities, scratch: _Scratch, count: int
) -> None:
    """Copy the votes for the candidates from ``by_edge`` to ``by_candidate``, a row for each."""
    for slot in range(count):
        scratch.place[scratch.candidates[slot]] = slot + 1
        for row in range(len(edges)):
            scratch.by_candidate[slot, row] = 0
    for row, edge in enumerate(edges):
        for slot in range(posterior.excess.shape[1]):
            community = posterior.communities[edge, slot]
            if community < 0:
                break
            if scratch.place[community]:
                scratch.by_candidate[scratch.place[community] - 1, row] = scratch.by_edge[row, slot]
    for slot in range(count):
        scratch.place[scratch.candidates[slot]] = 0


@inlined
def _take_greedily(
    degree: int, share: float, n_old: int, model: Model, costs: Costs, scratch: _Scratch, count: int
) -> int:
    """Put the candidates in greedy order, and return how many of them it pays to take."""
    candidates = scratch.candidates
    votes = scratch.by_candidate
    taken = scratch.taken[:degree]
    odds = _odds(model)
    for row in range(degree):
        taken[row] = 0
    best_count = 1
    best_worth = -math.inf
    naming = 0.0
    dilution = 0.0
    for slot in range(count):
        # Find the best candidate for this place. The first place belongs to the first community.
        pick = slot
        worth = -math.inf
        pick_lift = 0.0
        pick_dilution = 0.0
        for other in range(slot, count if slot else 1):
            community = candidates[other]
            rest = model.volumes[community] - (share / n_old if scratch.lifts[community] else 0.0)
            rest = max(rest, 1e-12)
            part = share / (slot + 1)
            lift = odds / (rest + part)
            diluting = costs.dilution[community] * rest * math.log1p(part / rest) * (slot + 1)
            value = _log_product(taken, votes[other], scratch.weights, lift, 1 / (slot + 1))
            value -= costs.membership[community] + (dilution + diluting) / (slot + 1)
            if value > worth:
                pick = other
                worth = value
                pick_lift = lift
                pick_dilution = diluting

        # See whether stopping after this many communities is the best so far.
        worth -= naming + costs.how_many[slot]
        if worth > best_worth:
            best_count = slot + 1
            best_worth = worth

        # Take the pick, and move the candidate that it displaces to its old place.
        naming += costs.membership[candidates[pick]]
        dilution += pick_dilution
        candidates[slot], candidates[pick] = candidates[pick], candidates[slot]
        for row in range(degree):
            taken[row] += pick_lift * votes[pick, row]
            votes[pick, row] = votes[slot, row]
    return best_count


@inlined
def _log_product(taken: Floats, votes: Floats, weights: Floats, lift: float, part: float) -> float:
    """Σ weight × ln(1 + part × (taken + lift × vote)), with few logarithms."""
    total, product = 0.0, 1.0
    for row in range(len(taken)):
        factor = 1 + part * (taken[row] + lift * votes[row])
        product *= factor if weights[row] == 1 else 1.0
        total += 0.0 if weights[row] == 1 else weights[row] * math.log(factor)
        if product > 1e200:
            total += math.log(product)
            product = 1.0
    return total + math.log(product)


@inlined
def _update_posterior(
    edges: Ints, new: Ints, model: Model, posterior: Responsibilities, old_lifts: Floats
) -> None:
    """Exchange a node's old lifts for its new ones, in each of its hyperedges."""
    for edge in edges:
        communities = posterior.communities[edge]
        excess = posterior.excess[edge]
        baseline = posterior.baseline[edge]

        # Take the old lifts out.
        total = 1.0
        for slot, community in enumerate(communities):
            if community >= 0 and old_lifts[community]:
                rest = _without_lift(
                    excess[slot], model.priors[community] * baseline, old_lifts[community]
                )
                total = total + rest - excess[slot]
                excess[slot] = rest
        listed = np.float32(0)  # a loop compiles sooner than ``sum``
        for slot in range(len(excess)):
            listed += excess[slot]
        total = max(total, posterior.noise[edge] + baseline + listed)

        # Put the new ones in.
        for community in new:
            slot = _slot_for(communities, excess, community)
            rest = excess[slot] if communities[slot] == community else 0.0
            added = (rest + model.priors[community] * baseline) * _odds(model)
            added /= len(new) * model.volumes[community]
            total += added
            if rest + added > excess[slot]:
                communities[slot] = community
                excess[slot] = rest + added

        # Make the probabilities add up to 1 again.
        for slot in range(len(excess)):
            excess[slot] /= total
        posterior.baseline[edge] = baseline / total
        posterior.noise[edge] /= total


@inlined
def _slot_for(communities: Ints, excess: Floats, community: int) -> int:
    """The community's slot, or else the first free one, or else the weakest."""
    weakest = 0
    for slot in range(len(communities)):
        if communities[slot] == community or communities[slot] < 0:
            return slot
        if excess[slot] < excess[weakest]:
            weakest = slot
    return weakest
