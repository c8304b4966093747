"""The mixture's kernels, each against plain arithmetic."""

from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._algorithms.mixture import constants
from hnx_percolation._algorithms.mixture.cross_validation import CrossValidation, held_out_score
from hnx_percolation._algorithms.mixture.louvain import louvain, move_locally
from hnx_percolation._algorithms.mixture.memberships import Costs, Nodes, chosen_memberships
from hnx_percolation._algorithms.mixture.model import e_step, make_model
from hnx_percolation._algorithms.mixture.partition import consensus, modularity, projection
from hnx_percolation._algorithms.mixture.projection import aggregated
from hnx_percolation._sparse.incidences import distinct_incidences
from hnx_percolation._sparse.rows import from_labels, from_pairs, transpose
from hnx_percolation._sparse.traversal import community_components

from .. import oracles, strategies
from .test_rows import coded, lists

pytestmark = pytest.mark.kernels
NOISE, STRAY = 0.3, 0.2


def incidences(edges):
    whole = distinct_incidences(*coded(edges))
    return whole.restricted(whole.edges.sizes > 0, whole.degrees > 0)


def costs_of(membership, min_share):
    free = np.zeros(4), np.zeros(constants.MAX_MEMBERSHIPS)
    return Costs(np.full(4, float(membership)), *free, min_share, 4.0, 1.0)


def repeated(core):
    return [e for e, n in zip(lists(core.edges), core.weights, strict=True) for _ in range(int(n))]


def random_model(core, seed, count=4):
    """Each node is in one or two communities, and each community has a node."""
    assume(core.n_nodes >= count)
    rng, nodes = np.random.default_rng(seed), np.arange(core.n_nodes)
    twice = nodes[rng.random(core.n_nodes) < 0.3]
    labels = np.append(rng.permutation(nodes % count), rng.integers(count, size=len(twice)))
    memberships = from_pairs(np.append(nodes, twice), labels, core.n_nodes)
    return make_model(memberships, core.strengths, NOISE, STRAY), lists(
        transpose(memberships, count)
    )


@given(strategies.hypergraphs)
def test_the_core(edges):
    rows, n = coded(edges)
    core, in_core = distinct_incidences(rows, n).two_core()
    found = [np.flatnonzero(in_core)[edge].tolist() for edge in lists(core.edges)]
    assert sorted(found) == sorted(map(sorted, oracles.core(lists(rows))))


@given(
    strategies.hypergraphs,
    st.sampled_from([0.5, 1, 4, 30]),
    strategies.seeds,
    st.sampled_from([1, 3, 100]),
    st.sampled_from([1, 3]),
)
def test_local_moving_gains_what_networkxs_modularity_does(
    edges, resolution, seed, expanded, group_size
):
    """With any share of the hyperedges expanded, and before or after aggregation."""
    core = incidences(edges)
    assume(core.n_nodes)
    rng = np.random.default_rng(seed)
    core = core._replace(weights=rng.integers(1, 4, core.edges.n_rows).astype(float))
    groups = np.arange(core.n_nodes) // group_size
    sizes = {"ALWAYS_EXPANDED_SIZE": expanded, "MAX_EXPANDED_SIZE": expanded}
    with patch.multiple(constants, MAX_COUNTED_COMMUNITIES=10**6, **sizes):
        graph = projection(core) if group_size == 1 else aggregated(projection(core), groups)
        alone = np.arange(graph.n_vertices)
        labels, gained = move_locally(graph, alone, resolution, rng.permutation(alone))
    G = hp.clique_projection(repeated(core), weighted=True)
    before, after = (
        nx.community.modularity(G, hp.Cover.from_labels(x), resolution=resolution)
        for x in (groups, labels[groups])
    )
    assert gained == pytest.approx(after - before, abs=1e-6)
    assert modularity(core, resolution, labels[groups]) == pytest.approx(after)


def test_a_large_hyperedge_is_never_expanded():
    graph = projection(
        incidences(
            [range(101), *([i, i + 1] for i in range(100))] + [range(i, i + 50) for i in range(50)]
        )
    )
    assert (graph.large.members.sizes.tolist(), len(graph.pairs.weights) > 200) == ([101], True)


@pytest.mark.parametrize("seed", range(5))
def test_counting_few_communities_loses_next_to_nothing(seed):
    edges = hp.modular_edges(400, 16, noise_sizes=(30,), noise=0.2, seed=seed)
    core = incidences(list(edges))
    labels = louvain(projection(core), 1.0, np.random.default_rng(seed))
    assert (labels.reshape(16, 25) == labels[::25, None]).all()
    assert len(set(labels)) == 16


@given(strategies.with_covers, strategies.seeds)
def test_the_e_step(case, seed):
    core = incidences(case[0])
    model, cover = random_model(core, seed)
    ratios = oracles.home_ratios(lists(core.edges), cover, STRAY)
    log_odds, posterior, *_ = e_step(core.edges, core.weights, model)
    assert log_odds == pytest.approx(np.log(ratios.sum(axis=1)))
    chances = (1 - NOISE) * ratios / (NOISE + (1 - NOISE) * ratios.sum(axis=1, keepdims=True))
    found = np.outer(posterior.baseline, model.priors)
    edge, slot = np.nonzero(posterior.communities >= 0)
    found[edge, posterior.communities[edge, slot]] += posterior.excess[edge, slot]
    assert found == pytest.approx(chances, rel=1e-4)


@given(strategies.with_covers, strategies.seeds)
def test_hyperedges_learn_of_every_choice(case, seed):
    """After all nodes have chosen, the posterior are those of the new cover at the old volumes."""
    core = incidences(case[0])
    model, _ = random_model(core, seed)
    posterior = e_step(core.edges, core.weights, model).responsibilities
    costs = costs_of(0, min_share=0.0)
    firsts = model.memberships.indices[model.memberships.indptr[:-1]]
    voters = Nodes(
        transpose(from_labels(firsts), 4), core.edges_of_node, core.weights, core.strengths
    )
    chosen = lists(chosen_memberships(voters, model, posterior, costs))
    assert [own[0] for own in chosen] == firsts.tolist()
    for edge, members in enumerate(lists(core.edges)):
        weights = (1 - NOISE) * model.priors * STRAY ** len(members)
        for own in (chosen[node] for node in members):
            weights[own] *= 1 + (1 - STRAY) / STRAY / (len(own) * model.volumes[own])
        assert posterior.noise[edge] == pytest.approx(NOISE / (NOISE + weights.sum()), abs=1e-3)


@given(strategies.with_covers, strategies.seeds)
def test_a_weight_votes_as_so_many_copies(case, seed):
    core = incidences(case[0])
    heavy = core._replace(weights=np.random.default_rng(seed).choice([1.0, 3], len(core.weights)))
    rows, _ = coded(repeated(heavy))
    copies = core._make([rows, transpose(rows, core.n_nodes), np.ones(rows.n_rows)])
    costs, found = costs_of(1, min_share=0.3), []
    for data in (heavy, copies):
        model, _ = random_model(data, seed)
        firsts = from_labels(model.memberships.indices[model.memberships.indptr[:-1]])
        voters = Nodes(transpose(firsts, 4), data.edges_of_node, data.weights, data.strengths)
        expected = e_step(data.edges, data.weights, model)
        chosen = lists(chosen_memberships(voters, model, expected.responsibilities, costs))
        found.append((list(map(set, chosen)), expected.n_members))
    assert found[0][0] == found[1][0]
    assert found[0][1] == pytest.approx(found[1][1])


@given(strategies.with_covers, strategies.seeds)
def test_components_are_the_components_of_each_community(case, seed):
    core = incidences(case[0])
    model, cover = random_model(core, seed)
    graph, component = (
        hp.clique_projection(lists(core.edges)),
        community_components(core.edges, model.memberships),
    )
    found = [
        model.memberships.row_of_entry[component == each].tolist()
        for each in range(component.max() + 1)
    ]
    expected = [part for one in cover for part in nx.connected_components(graph.subgraph(one))]
    assert sorted(found) == sorted(map(sorted, expected))


@pytest.mark.parametrize("seed", range(5))
def test_the_consensus_undoes_what_only_a_few_runs_do(seed):
    rng, truth = np.random.default_rng(seed), np.arange(200) // 20
    runs = [np.where(np.arange(200) % 7 == i, rng.integers(-1, 10, 200), truth) for i in range(7)]
    found = consensus([*runs, truth // 2, np.arange(200) // 5], 0.5, rng)
    assert hp.Cover.from_labels(found) == hp.Cover.from_labels(truth)


@pytest.mark.parametrize("seed", range(3))
def test_the_held_out_gain_equals_its_definition(seed):
    data = incidences(list(hp.modular_edges(60, 3, sizes=(2, 4), noise=1, seed=seed)))
    runs = CrossValidation(data, seed, 1, lambda: None).runs(1.0, 8)
    assert sum(run.strengths.sum() for run in runs) == 7 * len(data.edges.indices)

    def at_home(run, stray):
        labels = run.labels[run.labels >= 0]
        shares = np.bincount(labels, run.strengths) / run.strengths.sum()
        lifts = stray + (1 - stray) * np.eye(len(shares))[labels] / shares
        return [lifts[edge].prod(axis=0) @ shares for edge in lists(run.held_out)]

    rates = np.linspace(0.01, 0.99, 50)
    ratios = (np.concatenate([at_home(run, stray) for run in runs]) for stray in rates)
    best = max(np.log2(noise + (1 - noise) * each).sum() for each in ratios for noise in rates)
    expected = best / sum(len(run.held_out.indices) for run in runs)
    assert held_out_score(runs).gain == pytest.approx(expected, rel=0.02)
