"""The overlap step: EM that alternates between the responsibilities and the nodes' memberships."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammaln

from ..._sparse.incidences import Incidences
from ..._sparse.rows import Floats, Rows, first_equal, from_labels, keep_entries, transpose
from ..._sparse.traversal import community_components
from . import constants
from .memberships import Costs, Nodes, chosen_memberships
from .model import Expectations, Model, e_step, gain, log_ratio, m_step, make_model


def with_overlap(
    data: Incidences, memberships: Rows, min_share: float, tick: Callable[[], object]
) -> Rows:
    """Add further memberships. Each node keeps its first, or weak communities would empty."""
    firsts = memberships.indices[memberships.indptr[:-1]]
    count = memberships.indices.max() + 1
    nodes = Nodes(
        transpose(from_labels(firsts), count), data.edges_of_node, data.weights, data.strengths
    )
    best = memberships
    best_gain = -math.inf
    noise = constants.FIRST_RATE
    stray = constants.FIRST_RATE
    for _ in range(constants.MAX_ROUNDS):
        tick()
        model = make_model(memberships, nodes.strengths, noise, stray)
        expected = e_step(data.edges, data.weights, model)
        noise, stray = m_step(data, expected)

        # Keep the best memberships so far, and stop when a round adds next to nothing.
        before = best_gain
        found = gain(data, memberships, log_ratio(expected.log_odds, data.weights, noise))
        if found > best_gain:
            best = memberships
            best_gain = found
        if found <= before + constants.MIN_RELATIVE_GAIN * max(abs(found), constants.SMALL_GAIN):
            break
        memberships = chosen_memberships(
            nodes, model, expected.responsibilities, _costs(model, expected, min_share)
        )
    return _connected_and_distinct(data, best)


def _costs(model: Model, expected: Expectations, min_share: float) -> Costs:
    """What a node must pay for a further membership, under the present model."""
    return Costs(
        membership=-np.log(model.priors),
        dilution=(expected.n_members - expected.n_edges) / model.volumes,
        how_many=_cost_of_counts(model.memberships),
        min_share=min_share,
        pseudo_votes=constants.PSEUDO_VOTES,
        mean_discount=constants.MEAN_VOTE_DISCOUNT,
    )


def _cost_of_counts(memberships: Rows) -> Floats:
    """The nats for saying that a node is in 1, 2, … communities, in any order."""
    counts = memberships.sizes
    options = np.arange(1, constants.MAX_MEMBERSHIPS + 1)
    seen = np.bincount(counts, minlength=len(options) + 1)[options] / len(counts)
    # Half comes from a geometric law, or a count that no node has yet could never be reached.
    further = np.clip((counts > 1).mean(), *constants.FURTHER_MEMBERSHIP_RANGE)
    chances = (seen + (1 - further) * further ** (options - 1)) / 2
    return np.asarray(-np.log(chances) - gammaln(options + 1))


def _connected_and_distinct(data: Incidences, memberships: Rows) -> Rows:
    """Drop the further memberships that are cut off, or that make two communities equal."""
    if len(memberships.indices) == memberships.n_rows:
        return memberships
    component = community_components(data.edges, memberships)
    count = memberships.indices.max() + 1
    memberships = keep_entries(memberships, np.isin(component, component[memberships.indptr[:-1]]))

    # Of communities that came out equal, each keeps only the nodes whose first it is.
    equal = first_equal(transpose(memberships, count))
    keep = (np.bincount(equal)[equal] == 1)[memberships.indices]
    keep[memberships.indptr[:-1]] = True
    return keep_entries(memberships, keep)
