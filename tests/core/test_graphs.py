"""A NetworkX graph as a hypergraph."""

import copy
import re
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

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
    assert hp.community_table(G, cover, weight="weight")["hyperedges"].tolist() == [15] * 4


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


def test_the_advice_gives_hypernetxs_own_hypergraph_back():
    H = hnx.Hypergraph({"a": [1, 2, 3], "b": [3, 4]})
    G = H.bipartite()
    with pytest.raises(ValueError, match="hyperedges on side 0") as error:
        hp.EdgeList(G)
    recipe = re.search(r"side 0 as a hyperedge of its neighbours, pass ({.*?})", str(error.value))
    assert eval(recipe[1], {"G": G}) == H.incidence_dict


def test_one_side_alone_is_an_ordinary_graph():
    G = nx.bipartite.projected_graph(nx.complete_bipartite_graph(3, 2), range(3))
    assert list(hp.clique_communities(G, 3)) == [{0, 1, 2}]


@pytest.mark.parametrize(
    "M",
    [
        [[0, 2, 3], [2, 0, 5], [3, 5, 0]],
        [[0, 2, 3], [4, 0, 5], [6, 7, 0]],
        [[1, 0.2, 0.3], [0.2, 1, 0.5], [0.3, 0.5, 1]],
        [[4, 2, 2], [2, 0, 5], [2, 5, 1]],
        [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
    ],
)
def test_an_adjacency_matrix_is_refused_with_the_way_out(M):
    with pytest.raises(TypeError, match=r"networkx.from_numpy_array\(M\)"):
        hp.clique_communities(np.array(M), 3)
    assert list(hp.clique_communities(nx.from_numpy_array(np.array(M)), 3)) == [{0, 1, 2}]


def test_a_square_array_of_nodes_is_still_read():
    edges = [[1, 2, 3], [2, 3, 4], [3, 4, 5]]
    assert list(hp.EdgeList(np.array(edges))) == list(map(set, edges))


def test_an_igraph_is_refused_with_the_way_out():
    G = hnx.two_section(hnx.Hypergraph({"a": ["x", "y", "z"]}))
    with pytest.raises(TypeError, match=r"with \.to_networkx\(\)"):
        hp.clique_communities(G, 3)
    named = G.to_networkx(vertex_attr_hashable="name")
    assert list(hp.clique_communities(named, 3)) == [{"x", "y", "z"}]
    assert list(hp.Cover(G.connected_components())) == [{"x", "y", "z"}]


def test_a_mapping_whose_length_is_wrong_gives_what_it_yields():
    G = nx.MultiGraph([(0, 1), (0, 2), (1, 2), (2, 3)]).edge_subgraph([(0, 1, 0), (2, 3, 0)])
    assert list(hp.EdgeList({node: G[node] for node in G})) == [{1}, {0}, {3}, {2}]


def test_damaged_objects_do_not_reach_a_kernel():
    M = sp.csc_array(([1, 1], [0, 7], [0, 2]), shape=(2, 1))
    with pytest.raises(ValueError, match="valid sparse matrix"):
        hp.EdgeList.from_incidence_matrix(M)
    state = hp.EdgeList([[1, 2], [2, 3]]).__getstate__()
    indptr, indices = state["rows"]
    for rows in ((indptr, indices + 1), (indptr + 1, indices), (indptr, indices[::-1])):
        with pytest.raises(hp.FormatError, match="damaged"):
            hp.EdgeList([]).__setstate__(state | {"rows": rows})

    H = [[1, 2, 3], [2, 3, 4]]
    hp.write_hif(hp.large_edge_communities(H, 3), "cover.json")
    text = Path("cover.json").read_text().replace('"min_overlap": 2', '"min_overlap": -5')
    Path("cover.json").write_text(text)
    with pytest.raises(ValueError, match=r"got -5.*list\(cover\)"):
        hp.community_table(H, hp.read_cover("cover.json"))
    assert len(hp.community_table(H, list(hp.read_cover("cover.json")))) == 1


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_a_file_keeps_clear_of_gephis_names_and_has_xml_booleans(suffix):
    G = nx.path_graph(2)
    names = ["r", "g", "b", "x", "y", "z", "size", "color", "name"]
    nx.set_node_attributes(G, {0: dict.fromkeys(names, 1) | {"ok": True, "word": "True"}})
    G.nodes[1]["ok"] = False
    hp.write_graph(G, [{0, 1}], f"out.{suffix}")
    node = getattr(nx, f"read_{suffix}")(f"out.{suffix}").nodes["0"]
    assert {f"{name}_" for name in names} <= set(node)
    assert set(names).isdisjoint(node)
    assert (node["ok"], node["word"]) == (True, "True")
    words = re.findall(r'[>"](true|false)[<"]', Path(f"out.{suffix}").read_text(), re.IGNORECASE)
    assert words == ["true", "True", "false"]
