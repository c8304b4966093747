import pickle
import random
import warnings
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import oracles, strategies
from ..labelled import labelled

CHANCE = "no better than chance"
toy = pytest.mark.filterwarnings(f"ignore:These communities are {CHANCE}|No hyperedge of H has two")


def components(edges):
    graph = hp.clique_projection(edges)
    return [one for one in nx.connected_components(graph) if len(one) > 1]


@pytest.fixture(scope="module")
def overlapping():
    edges = hp.modular_edges(400, 10, sizes=(3, 4, 5), noise=0.5, overlap=0.2, seed=1)
    return edges, hp.Cover.from_node_property(edges)


@pytest.mark.slow
@toy
@pytest.mark.kernels
@given(strategies.hypergraphs, st.booleans(), st.sampled_from([None, None, 0.2, 50]))
def test_every_linked_node_is_assigned_to_a_connected_community(edges, overlap, resolution):
    cover = hp.mixture_communities(edges, overlap=overlap, resolution=resolution)
    parts = components(edges)
    assert cover.nodes - cover.unassigned == set().union(*parts)
    assert all(nx.is_connected(hp.clique_projection(edges).subgraph(one)) for one in cover)
    assert overlap or not cover.overlapping
    assert list(cover) == oracles.in_order(set(cover))


@pytest.mark.slow
@toy
@settings(max_examples=settings().max_examples // 3)
@given(strategies.with_covers, strategies.seeds, st.booleans())
def test_order_and_repeats_make_no_difference(case, seed, is_mixed):
    edges = [[str(node) if is_mixed and node % 2 else node for node in edge] for edge in case[0]]
    again = random.Random(seed).sample(edges + edges[:5], len(edges) + len(edges[:5]))
    assert hp.mixture_communities(again, seed=seed) == hp.mixture_communities(edges, seed=seed)


@pytest.mark.slow
@pytest.mark.kernels
@given(strategies.with_covers)
def test_a_start_never_loses_gain_and_is_completed_or_says_why(case):
    edges, start = case
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cover = hp.mixture_communities(edges, start=start)
    said = " ".join(str(each.message) for each in caught)
    gain = hp.description_gain(edges, cover)
    if any(one & set().union(*oracles.core(edges)) for one in start):
        assert gain >= hp.description_gain(edges, start) - 1e-9
    is_complete = cover.unassigned.isdisjoint(set().union(*components(edges)))
    assert is_complete != ("stay unassigned" in said)


def test_planted_overlap_is_found_and_min_share_holds_it_back(overlapping):
    edges, truth = overlapping
    covers = [hp.mixture_communities(edges, min_share=share) for share in (0, 0.4, 1)]
    assert hp.overlapping_nmi(covers[1], truth) > 0.97
    counts = [len(cover.overlapping) for cover in covers]
    assert counts[0] >= counts[1] > 70 > 20 > counts[2]


@toy
def test_a_higher_resolution_gives_more_communities():
    edges = hp.modular_edges(1000, 50, sizes=(3,), noise=0.3, seed=1)
    counts = [len(hp.mixture_communities(edges, resolution=r)) for r in (0.3, 4, 64)]
    assert counts[0] < counts[1] == 50 < counts[2]


def test_fragments_are_merged_and_missing_blocks_found():
    edges = hp.modular_edges(noise=0.5, seed=1)
    start = np.arange(300).reshape(60, 5)[::2]
    assert hp.mixture_communities(edges, start=start) == hp.Cover.from_node_property(edges)


def test_a_start_is_kept_where_there_is_no_evidence():
    chain = hp.EdgeList([[i, i + 1] for i in range(9)] + [[20]])
    with pytest.warns(UserWarning, match=CHANCE):
        cover = hp.mixture_communities(chain, start=[{0, 1}, {8, 9, 20}, {"not in H"}])
    assert cover.nodes == {*range(10), 20}
    assert not cover.unassigned
    assert cover.memberships[0] == cover.memberships[1] != cover.memberships[9]
    assert cover.memberships[8] == cover.memberships[9] == cover.memberships[20]


def test_an_overlapping_start_gives_disjoint_communities_when_asked(overlapping):
    edges, truth = overlapping
    cover = hp.mixture_communities(edges, start=truth, overlap=False)
    assert (len(cover), cover.overlapping, cover.unassigned) == (10, set(), set())


@toy
@pytest.mark.parametrize("size", [2, 3, 4])
def test_two_small_groups_joined_by_a_pair(size):
    groups = [range(4), range(4, 8)]
    edges = [edge for group in groups for edge in combinations(group, size)] + [(3, 4)]
    assert list(hp.mixture_communities(edges)) == list(map(set, groups))


def test_nodes_of_degree_one_follow_their_hyperedge():
    edges = [*hp.modular_edges(100, 2, seed=1), [0, 1, 99, "a", "b", "c"], ["x", "y", "z"]]
    expected = [{*range(50), "a", "b", "c"}, set(range(50, 100)), {"x", "y", "z"}]
    assert list(hp.mixture_communities(edges)) == expected


def test_a_hub_is_in_at_most_eight_communities():
    blocks = hp.modular_edges(2000, 40, sizes=(3, 4), seed=1)
    cover = hp.mixture_communities([edge | {-1} for edge in blocks])
    assert 1 <= len(cover.memberships[-1]) <= 8
    assert {one - {-1} for one in cover} == {
        one & cover.nodes for one in hp.Cover.from_node_property(blocks)
    }


@toy
def test_one_huge_hyperedge_is_one_community():
    assert hp.mixture_communities([range(50_000)]).sizes.tolist() == [50_000]
    assert len(hp.mixture_communities([range(i, 50_000 + i) for i in range(3)])) == 1


@pytest.mark.parametrize("seed", [None, np.int64(3), np.random.default_rng(1)])
def test_any_seed_is_recorded_and_stored(lesmis, seed):
    cover = hp.mixture_communities(lesmis, seed=seed, min_share=np.float32(0.3))
    hp.write_hif(cover, "cover.json")
    for back in (hp.Cover(hp.read_edges("cover.json")), pickle.loads(pickle.dumps(cover))):
        assert (back, back.method, back.parameters["min_share"]) == (cover, "mixture", 0.3)
        assert hp.mixture_communities(lesmis, **back.parameters) == cover


def test_progress(lesmis, capsys):
    hp.mixture_communities(lesmis)
    assert not capsys.readouterr().err
    hp.mixture_communities(lesmis, progress=True)
    assert "passes" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"min_share": 1.5}, ValueError, "from 0 to 1, got 1.5"),
        ({"resolution": 0}, ValueError, "above 0, got 0"),
        ({"overlap": 0.2}, TypeError, "True or False, got 0.2"),
        ({"seed": -1}, ValueError, "at least 0"),
        ({"progress": "yes"}, TypeError, "True or False"),
        ({"n_jobs": 0}, ValueError, "must not be 0"),
        ({"weight": 2}, TypeError, "name of a property"),
        ({"weight": "w"}, ValueError, "must name a property of the hyperedges, got 'w'"),
        ({"start": [["1"]]}, ValueError, "must be in H"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        hp.mixture_communities([[1, 2]], **arguments)


def test_too_little_memory(little_memory):
    little_memory(0)
    with pytest.raises(hp.LimitError, match="filter_edges"):
        hp.mixture_communities([[1, 2]])


@pytest.mark.slow
def test_the_papers_modular_hypergraphs_are_recovered_exactly(data):
    paths = sorted((data / "paper" / "randomModular").glob("*/graph*.txt"))
    assert len(paths) == 18
    for path in paths:
        edges = hp.read_edges(path)
        cover = hp.mixture_communities(edges)
        # The scale does not depend on the overlap, so it need not be chosen again.
        disjoint = hp.mixture_communities(edges, **cover.parameters | {"overlap": False})
        assert cover == disjoint == hp.Cover(np.arange(500).reshape(10, 50)), path


@pytest.mark.slow
@pytest.mark.filterwarnings(
    "ignore:Percolation finds next to no structure|.* each a single hyperedge"
)
@pytest.mark.parametrize(("name", "least"), [("planted-20", 0.8), ("contact-high-school", 0.65)])
def test_percolations_cores_are_completed(data, name, least):
    edges, truth = labelled(data, name)
    cover = hp.mixture_communities(edges, start=hp.auto_communities(edges))
    assert hp.overlapping_nmi(cover, truth) >= least


def test_min_nodes_drops_the_small_communities_and_is_remembered(lesmis):
    every = hp.mixture_communities(lesmis)
    cover = hp.Cover(hp.mixture_clustering(lesmis, min_nodes=7))
    assert list(cover) == [one for one in every if len(one) >= 7] != list(every)
    assert cover.parameters == every.parameters | {"min_nodes": 7}
    assert len(hp.community_stability(lesmis, cover, repeats=1)) == len(cover)
