"""Cohesion, ``filter_members`` and adaptive percolation."""

import warnings
from itertools import combinations

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._adaptive.cohesion import cohesion_of
from hnx_percolation.core._edgelist import as_system

from .. import oracles, strategies
from ..labelled import expected, labelled, unlabelled
from ..strategies import with_weights

quiet = pytest.mark.filterwarnings("ignore::UserWarning")
planted = strategies.with_covers.map(lambda edges_and_cover: edges_and_cover[0])


def thresholds(H, cover):
    return dict(zip(cover, hp.community_table(H, cover)["min_cohesion"], strict=True))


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


@quiet
@pytest.mark.kernels
@settings(max_examples=50)
@given(planted | strategies.tiny.filter(any), strategies.seeds)
def test_the_choice_follows_the_definition(edges, seed):
    H, weights = with_weights(edges, seed)
    totals = []
    for overlap in (1, 2, 3):
        right, total = oracles.adaptive(edges, weights, overlap)
        totals.append(total)
        cover = hp.adaptive_communities(H, min_overlap=overlap, weight="w")
        assert thresholds(H, cover) == right
    chosen = hp.adaptive_communities(H, weight="w").parameters["min_overlap"]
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


@quiet
@settings(max_examples=20)
@given(planted, strategies.seeds, st.sampled_from([None, 2]))
def test_neither_order_nor_threads_matter(edges, seed, overlap):
    edges = [[node if node % 2 else str(node) for node in edge] for edge in edges]
    other = [edges[at] for at in np.random.default_rng(seed).permutation(len(edges))]
    first = hp.adaptive_communities(edges, min_overlap=overlap)
    second = hp.adaptive_communities(other, min_overlap=overlap, n_jobs=2)
    assert thresholds(edges, first) == thresholds(other, second)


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
