"""The mixture's kernels, each against plain arithmetic."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._kernels.competition import compete, first_level
from hnx_percolation._kernels.likelihood import N_HOMES, make_model, merger_gains, weigh
from hnx_percolation._kernels.rows import from_pairs, transpose
from hnx_percolation._kernels.votes import Prices, choose
from hnx_percolation.metrics._core import distinct_incidences

from .. import oracles, strategies
from .test_rows import coded, lists

pytestmark = pytest.mark.kernels
NOISE, STRAY = 0.3, 0.2


def incidences(edges):
    whole = distinct_incidences(*coded(edges))
    return whole.restricted(whole.edges.sizes > 0, whole.degrees > 0)


def random_model(core, seed, count=4):
    """Each node is in one or two communities, and each community has a node."""
    assume(core.n_nodes >= count)
    rng, nodes = np.random.default_rng(seed), np.arange(core.n_nodes)
    twice = nodes[rng.random(core.n_nodes) < 0.3]
    labels = np.append(rng.permutation(nodes % count), rng.integers(count, size=len(twice)))
    memberships = from_pairs(np.append(nodes, twice), labels, core.n_nodes)
    return make_model(memberships, core.degrees, NOISE, STRAY), lists(transpose(memberships, count))


def log_likelihood(core, cover):
    at_home = oracles.home_ratios(lists(core.edges), cover, STRAY).sum(axis=1)
    return np.log(NOISE + (1 - NOISE) * at_home).sum()


@given(strategies.hypergraphs)
def test_the_core(edges):
    rows, n = coded(edges)
    core, in_core = distinct_incidences(rows, n).core()
    found = [np.flatnonzero(in_core)[edge].tolist() for edge in lists(core.edges)]
    assert sorted(found) == sorted(map(sorted, oracles.core(lists(rows))))


@given(strategies.hypergraphs, st.sampled_from([0.5, 1, 4, 30]), strategies.seeds)
def test_the_score_is_networkxs_modularity(edges, resolution, seed):
    core = incidences(edges)
    assume(core.n_nodes)
    level, rng = first_level(core.holders, core.edges), np.random.default_rng(seed)
    start = np.arange(core.n_nodes, dtype=np.int32) // 3 if seed % 2 else None
    labels, score = compete(level, resolution, rng, start, tally_length=10**6)
    graph = hp.clique_projection(lists(core.edges), weighted=True)
    groups = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    assert score == pytest.approx(nx.community.modularity(graph, groups, resolution=resolution))


@pytest.mark.parametrize("seed", range(5))
def test_short_tallies_lose_next_to_nothing(seed):
    edges = hp.modular_edges(400, 16, noise_sizes=(30,), noise=0.2, seed=seed)
    core = incidences(list(edges))
    labels, _ = compete(first_level(core.holders, core.edges), 1.0, np.random.default_rng(seed))
    assert (labels.reshape(16, 25) == labels[::25, None]).all()
    assert len(set(labels)) == 16


@given(strategies.with_covers, strategies.seeds)
def test_weighing(case, seed):
    core = incidences(case[0])
    model, cover = random_model(core, seed)
    ratios = oracles.home_ratios(lists(core.edges), cover, STRAY)
    log_odds, homes, *_ = weigh(core.edges, model, N_HOMES)
    assert log_odds == pytest.approx(np.log(ratios.sum(axis=1)))
    chances = (1 - NOISE) * ratios / (NOISE + (1 - NOISE) * ratios.sum(axis=1, keepdims=True))
    found = np.outer(homes.blank, model.priors)
    edge, slot = np.nonzero(homes.communities >= 0)
    found[edge, homes.communities[edge, slot]] += homes.excess[edge, slot]
    assert found == pytest.approx(chances, rel=1e-4)


@given(strategies.with_covers, strategies.seeds)
def test_the_gain_of_a_merger(case, seed):
    core = incidences(case[0])
    assume(core.n_nodes >= 4)
    labels = np.random.default_rng(seed).permutation(np.arange(core.n_nodes) % 4)
    apart, joint = (
        from_pairs(np.arange(len(labels)), x, len(labels)) for x in (labels, labels // 2)
    )
    model, merged = (make_model(x, core.degrees, NOISE, STRAY) for x in (apart, joint))
    log_odds = weigh(core.edges, model).log_odds
    gains = merger_gains(core.edges, model, merged, np.arange(4) // 2, log_odds)
    a, b, c, d = lists(transpose(apart, 4))
    after = [log_likelihood(core, cover) for cover in ([a + b, c, d], [a, b, c + d])]
    assert gains == pytest.approx(np.subtract(after, log_likelihood(core, [a, b, c, d])), abs=1e-6)


@given(strategies.with_covers, strategies.seeds)
def test_hyperedges_learn_of_every_choice(case, seed):
    """After all nodes have chosen, the homes are those of the new cover at the old volumes."""
    core = incidences(case[0])
    model, _ = random_model(core, seed)
    homes = weigh(core.edges, model, N_HOMES).homes
    prices = Prices(np.zeros(4), np.zeros(4), np.zeros(3), 0.0)
    chosen = lists(choose(core.holders, model, homes, prices, np.arange(core.n_nodes)))
    for edge, members in enumerate(lists(core.edges)):
        weights = (1 - NOISE) * model.priors * STRAY ** len(members)
        for own in (chosen[node] for node in members):
            weights[own] *= 1 + (1 - STRAY) / STRAY / (len(own) * model.volumes[own])
        assert homes.noise[edge] == pytest.approx(NOISE / (NOISE + weights.sum()), abs=1e-3)
