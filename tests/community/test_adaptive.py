"""Cohesion, ``filter_members`` and adaptive percolation."""

import warnings
from itertools import combinations, pairwise

import hypernetx as hnx
import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._algorithms.adaptive import joining
from hnx_percolation._algorithms.adaptive.cohesion import cohesion_of
from hnx_percolation._algorithms.adaptive.levels import levels, thresholds_of
from hnx_percolation._algorithms.adaptive.profiles import neighbours_by_chance
from hnx_percolation._algorithms.scores.likelihood_ratio import LikelihoodRatio
from hnx_percolation._sparse.incidences import summed_incidences
from hnx_percolation.community._detectors import adaptive
from hnx_percolation.community._detectors.adaptive import silent_core
from hnx_percolation.core._cover_system import rows_within
from hnx_percolation.core._edgelist import as_system

from .. import oracles, strategies
from ..labelled import expected, labelled, unlabelled
from ..strategies import with_weights

quiet = pytest.mark.filterwarnings("ignore::UserWarning")
planted = strategies.with_covers.map(lambda edges_and_cover: edges_and_cover[0])


def thresholds(H, cover):
    table = hp.community_table(H, cover, weight=cover.parameters.get("weight"))
    return dict(zip(cover, table["min_cohesion"], strict=True))


@pytest.mark.kernels
@settings(max_examples=60)
@given(strategies.hypergraphs.filter(any), strategies.seeds)
def test_cohesion_is_the_mean_similarity(edges, seed):
    H, weights = with_weights(edges, seed)
    system = as_system(H)
    found = cohesion_of(system.rows, system.n_nodes, weights)
    for number, right in zip(found.number, oracles.cohesions(edges, weights), strict=True):
        if right:
            start, stop = found.data.edges.indptr[number : number + 2]
            assert found.values[start:stop] == pytest.approx([right[x] for x in sorted(right)])


@pytest.mark.kernels
@settings(max_examples=60)
@given(strategies.sparse_hypergraphs.filter(any), strategies.seeds, st.floats(0, 1))
def test_the_filter_keeps_the_cohesive_members(edges, seed, least):
    H, weights = with_weights(edges, seed)
    kept = hp.filter_members(H, min_cohesion=least, weight="w")
    cut = ({x for x in one if one[x] >= least - 1e-9} for one in oracles.cohesions(edges, weights))
    right = {
        name: one for name, one in zip(H.edge_properties.index, cut, strict=True) if len(one) > 1
    }
    assert dict(zip(kept.edge_properties.index, kept, strict=True)) == right


def test_the_filter_keeps_ids_and_properties():
    members = {"a": [1, 2, 3], "b": [1, 2, 3, 4], "c": [4, 5, 6], "d": [4, 5, 6], "e": [7]}
    rows = [(edge, node, f"{edge}{node}") for edge in members for node in members[edge]]
    frame = pd.DataFrame(rows, columns=["edge", "node", "role"])
    H = hp.EdgeList.from_frame(frame, "edge", "node").to_hypergraph()
    H.edges["b"].year = 1990
    kept = hp.filter_members(H, min_cohesion=0.7)
    assert kept.incidence_dict == {"a": [1, 2, 3], "b": [1, 2, 3], "c": [4, 5, 6], "d": [4, 5, 6]}
    assert kept.edges["b"].year == 1990
    roles = hp.EdgeList(kept).incidence_properties["role"]
    assert roles.tolist() == [f"{edge}{node}" for edge, node in roles.index]
    assert H.incidence_dict == members
    assert len(hp.filter_members(hp.EdgeList([[1, 2, 3]]), min_cohesion=1)) == 1


@pytest.mark.parametrize("value", [-0.1, 1.1, "0.5", None, float("nan")])
def test_a_bad_threshold(value):
    with pytest.raises((TypeError, ValueError), match="min_cohesion must be"):
        hp.filter_members([[1, 2]], min_cohesion=value)


@pytest.mark.kernels
@settings(max_examples=50)
@given(planted | strategies.tiny.filter(any), strategies.seeds, st.sampled_from([2, 2, 1, 3]))
def test_the_choice_follows_the_definition(edges, seed, min_edges):
    H, weights = with_weights(edges, seed)
    totals = []
    for overlap in (1, 2, 3):
        right, total = oracles.adaptive(edges, weights, overlap, min_edges)
        totals.append(total)
        cover = silent_core(H)(overlap, weight="w", min_edges=min_edges)
        assert thresholds(H, cover) == right
    chosen = silent_core(H)(weight="w", min_edges=min_edges).parameters["min_overlap"]
    assert totals[chosen - 1] == pytest.approx(max(totals))


@quiet
@pytest.mark.parametrize("overlap", [1, 2, 3])
def test_each_community_is_one_of_large_edge_percolation(lesmis, overlap):
    cover = hp.adaptive_communities(lesmis, min_overlap=overlap)
    made = hp.edge_memberships(lesmis, cover)
    assert len(cover) > 2
    for index, (community, threshold) in enumerate(thresholds(lesmis, cover).items()):
        kept = hp.filter_members(lesmis, min_cohesion=threshold)
        plain = hp.large_edge_communities(kept, overlap + 1, overlap, min_edges=2)
        own = (plain.index(community),)
        right = {edge for edge, x in hp.edge_memberships(kept, plain).items() if x == own}
        assert {edge for edge in made if index in made[edge]} == right


@settings(max_examples=20)
@given(planted, strategies.seeds, st.sampled_from([None, 2]))
def test_neither_order_nor_threads_matter(edges, seed, overlap):
    edges = [[node if node % 2 else str(node) for node in edge] for edge in edges]
    other = [edges[at] for at in np.random.default_rng(seed).permutation(len(edges))]
    first = silent_core(edges)(overlap)
    second = adaptive._Search(other, n_jobs=2).cover(overlap)
    assert thresholds(edges, first) == thresholds(other, second)


@pytest.mark.kernels
@pytest.mark.parametrize("subsets_per_incidence", [0, 10**9], ids=["by search", "by subsets"])
@settings(max_examples=40)
@given(strategies.hypergraphs.filter(any), st.integers(1, 4), st.integers(1, 3))
def test_each_level_has_the_groups_of_its_threshold(
    subsets_per_incidence, monkeypatch, edges, overlap, min_edges
):
    monkeypatch.setattr(joining, "_SUBSETS_PER_INCIDENCE", subsets_per_incidence)
    system = as_system(list(map(set, edges)))
    cohesion = cohesion_of(system.rows, system.n_nodes, None)
    indptr, members = cohesion.data.edges
    for level in levels(cohesion, overlap, min_edges, thresholds_of(cohesion, overlap)[::5]):
        is_kept = cohesion.values >= level.threshold - 1e-9
        cut = {frozenset(members[a:b][is_kept[a:b]].tolist()) for a, b in pairwise(indptr)}
        kept = [edge for edge in cut if len(edge) > overlap]
        groups = (x for x in oracles.overlap_groups(kept, overlap) if len(x) >= min_edges)
        right = [sorted(set().union(*(kept[at] for at in group))) for group in groups]
        found = [level.unions.row(at).tolist() for at in range(level.unions.n_rows)]
        assert sorted(found) == sorted(right)


@pytest.mark.kernels
@settings(max_examples=60)
@given(strategies.with_covers, strategies.seeds)
def test_the_score_follows_its_definition(edges_and_cover, seed):
    edges, cover = edges_and_cover
    H, weights = with_weights(edges, seed)
    system = as_system(H)
    data, _ = summed_incidences(system.rows, system.n_nodes, weights)
    cover = hp.Cover([*cover, H.nodes, H.nodes[1:]])
    shares = 1 / np.random.default_rng(seed).integers(1, 3, system.n_nodes)
    links = oracles.link_weights(edges, weights / weights.max())
    for given_shares, share in (
        (None, lambda _: 1),
        (shares, dict(zip(H.nodes, shares, strict=True)).get),
    ):
        found = LikelihoodRatio(data, "").of(rows_within(cover, system), given_shares)
        right = [oracles.likelihood_ratio(links, one, share) for one in cover]
        assert found == pytest.approx(right, abs=1e-7)


@pytest.mark.parametrize("weight", [1e3, 1e10, 1e25])
@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_a_community_with_nearly_all_the_weight_is_kept(weight):
    G = nx.disjoint_union_all([nx.complete_graph(5)] * 3)
    nx.set_edge_attributes(G, {link: weight if link[0] < 5 else 1 for link in G.edges}, "weight")
    cover = hp.adaptive_communities(G, weight="weight")
    assert cover == hp.Cover([range(5), range(5, 10), range(10, 15)])


def test_groups_of_one_hyperedge_get_advice_that_works():
    triples = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    with pytest.warns(hp.ChanceWarning, match="9 of the 9 linked nodes.*min_edges=1") as said:
        assert not hp.adaptive_communities(triples * 50)
    assert "may have no communities" not in str(said[0].message)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Much of this result could be chance")
        cover = hp.adaptive_communities(triples * 50, min_edges=1)
    assert (cover, cover.parameters) == (hp.Cover(triples), {"min_overlap": 1, "min_edges": 1})
    assert hp.community_table(triples * 50, cover)["hyperedges"].tolist() == [50] * 3
    beside = [*hp.modular_edges(100, 2, seed=1), *([x, x + 1] for x in range(100, 120, 2))]
    with pytest.warns(UserWarning, match="20 of the 120 linked nodes.*min_edges=1"):
        assert len(hp.adaptive_communities(beside)) == 2
    assert len(hp.adaptive_communities(beside, min_edges=1)) == 12


def test_two_nodes_in_every_hyperedge_are_not_refused(monkeypatch):
    monkeypatch.setattr("hnx_percolation._algorithms.scores.inside.MAX_STEPS", 100_000)
    H = [[0, 1, x // 2 * 4 + 2, x // 2 * 4 + 3, x // 2 * 4 + 4 + x % 2] for x in range(2000)]
    assert silent_core(H)().parameters["min_overlap"] == 1
    twins = [{*a, *b} for a, b in zip(H[::2], H[1::2], strict=True)]
    assert len(hp.community_table(H, twins)) == 1000


def test_the_check_goes_without_a_shuffle_of_a_far_larger_projection(monkeypatch):
    rng = np.random.default_rng(0)
    H = hp.EdgeList([20 * (x // 30) + rng.permutation(20)[:10] for x in range(900)])
    n_links = hp.clique_projection(hp.shuffle_edges(H)).number_of_edges()
    expected = neighbours_by_chance(adaptive._Search(H).cohesion.data)
    assert expected == pytest.approx(2 * n_links, rel=0.1)

    shuffles = []
    monkeypatch.setattr(adaptive, "_modularity_on", lambda *given: shuffles.append(given) or 0.0)
    assert (len(hp.adaptive_communities(H)), len(shuffles)) == (30, 2)
    monkeypatch.setattr(adaptive, "_FEW_NEIGHBOURS", 0)
    assert (len(hp.adaptive_communities(H)), len(shuffles)) == (30, 2)


def test_joblibs_preference_for_processes_is_no_obstacle(lesmis):
    with joblib.parallel_config(prefer="processes"):
        found = hp.adaptive_communities(lesmis, n_jobs=2)
    assert found == hp.adaptive_communities(lesmis)


def test_thresholds_follow_their_communities(lesmis):
    C = hp.adaptive_percolation(lesmis)
    whole = hp.community_table(lesmis, C)
    part = hp.community_table(lesmis, hp.select_edges(C, lambda table: table["size"] < 9))
    right = whole[whole["size"] < 9]
    assert 0 < len(part) < len(whole)
    assert part[["min_cohesion", "hyperedges"]].to_numpy().tolist() == (
        right[["min_cohesion", "hyperedges"]].to_numpy().tolist()
    )
    assert C.edges["c0"].min_cohesion == whole["min_cohesion"][0]
    assert "min_cohesion" not in hp.community_table(lesmis, list(hp.Cover(C)))


def test_weights_find_groups_in_a_complete_graph():
    G = nx.Graph()
    for a, b in combinations(range(30), 2):
        G.add_edge(a, b, weight=30 if a // 10 == b // 10 else 1)
    cover = hp.adaptive_communities(G, weight="weight")
    assert cover == hp.Cover([range(10), range(10, 20), range(20, 30)])
    assert cover.parameters == {"min_overlap": 1, "weight": "weight"}


def test_noise_gets_a_warning():
    rng = np.random.default_rng(0)
    dense = [rng.choice(60, 4, replace=False).tolist() for _ in range(1500)]
    with pytest.warns(UserWarning, match="next to no structure.*mixture_communities"):
        hp.adaptive_communities(dense)
    sparse = [rng.choice(2000, 3, replace=False).tolist() for _ in range(1200)]
    with pytest.warns(UserWarning, match="could be chance"):
        hp.adaptive_communities(sparse)


def test_the_automatic_choice_points_here():
    edges = hp.shuffle_edges(hp.modular_edges(seed=1))
    with pytest.warns(UserWarning, match="next to no structure.*use adaptive_communities, or"):
        hp.auto_communities(edges, min_edges=2, merge=0.5)


def test_too_large_an_overlap_says_so():
    with pytest.warns(UserWarning, match="none has 1000000000000000000001 nodes or more"):
        assert not hp.adaptive_communities([[1, 2], [2, 3]], min_overlap=10**21)
    with pytest.raises(ValueError, match="min_overlap must be at least 1"):
        hp.adaptive_communities([[1, 2]], min_overlap=0)


def test_a_huge_hyperedge_is_refused_and_the_advice_works(little_memory):
    little_memory(10**9)
    edges = hp.EdgeList([range(50_000), *hp.modular_edges(seed=1)])
    for call in (hp.adaptive_communities, lambda H: hp.filter_members(H, min_cohesion=0.5)):
        with pytest.raises(hp.LimitError, match=r"filter_edges\(H, max_size=1000\)"):
            call(edges)
    assert len(hp.adaptive_communities(hp.filter_edges(edges, max_size=1000))) == 10


def test_it_shows_progress(lesmis, capsys):
    hnx.community.adaptive_communities(lesmis, progress=True)
    assert "threshold" in capsys.readouterr().err


@pytest.mark.slow
def test_real_communities_are_found(data):
    scores = {}
    for name in expected(data, "real").index:
        edges, truth = labelled(data, name)
        with warnings.catch_warnings():
            if "school" not in name:
                warnings.simplefilter("ignore", UserWarning)
            scores[name] = hp.overlapping_nmi(hp.adaptive_communities(edges), truth)
    assert np.mean(list(scores.values())) >= 0.36
    assert scores["yeast"] > 0.3


def test_groceries_have_nothing_of_use(data):
    with pytest.warns(UserWarning, match="next to no structure"):
        hp.adaptive_communities(unlabelled(data, "sparse/groceries"))
