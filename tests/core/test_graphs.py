"""A NetworkX graph as a hypergraph."""

import copy

import networkx as nx
import pytest

import hnx_percolation as hp


def test_links_nodes_and_their_attributes():
    G = nx.MultiDiGraph([(1, 2, {"weight": 3, "tags": ["x"]}), (2, 1), (1, 2), (3, 3)], name="g")
    G.add_node(9, club="chess")
    before = copy.deepcopy(G)
    edges = hp.EdgeList(G)
    assert list(edges) == [{1, 2}, {1, 2}, {1, 2}, {3}]
    assert edges.edge_properties["weight"].tolist() == [3, 1, 1, 1]
    assert edges.node_properties["club"].tolist() == [None, None, None, "chess"]
    assert list(hp.clique_projection(G, weighted=True).edges(data="weight")) == [(1, 2, 3)]
    assert hp.clique_communities(G, 2).unassigned == {3, 9}
    hp.select_edges(G, [True] * 4).edges["e0"].tags.append("y")
    assert nx.utils.graphs_equal(G, before)


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_the_karate_club_gets_networkxs_communities(k):
    G = nx.karate_club_graph()
    assert set(hp.clique_communities(G, k)) == set(nx.community.k_clique_communities(G, k))
    heavy = nx.Graph((a, b) for a, b, weight in G.edges(data="weight") if weight >= 3)
    cover = hp.clique_communities(G, k, min_weight=3, weight="weight")
    assert set(cover) == set(nx.community.k_clique_communities(heavy, k))


def test_a_graph_without_weights_weighs_one_for_each_link():
    G = nx.ring_of_cliques(4, 6)
    cover = hp.mixture_communities(G, weight="weight")
    assert cover == hp.mixture_communities(G)
    assert hp.community_table(G, cover)["hyperedges"].tolist() == [15] * 4


def test_a_bipartite_graph_is_ambiguous_and_both_ways_out_work():
    G = nx.complete_bipartite_graph(3, 2)
    with pytest.raises(ValueError, match="ambiguous.*bipartite.*pass G.edges") as error:
        hp.EdgeList(G)
    assert len(hp.EdgeList(G.edges)) == 6
    recipe = str(error.value).rpartition("pass ")[2].removesuffix(".")
    assert list(hp.EdgeList(eval(recipe, {"G": G}))) == [{0, 1, 2}] * 2


def test_a_graph_is_no_cover():
    with pytest.raises(TypeError, match="cover must be"):
        hp.Cover(nx.path_graph(3))
