"""Files of graphs are read rightly, or get a message with the way out."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
import scipy.io

import hnx_percolation as hp

G = nx.karate_club_graph()
LINKS = set(map(frozenset, G.edges))


@pytest.mark.parametrize("attributes", [{}, {"weight": 4}, {"weight": 1.5, "kind": "old friend"}])
def test_networkxs_edge_list(attributes):
    nx.write_edgelist(nx.Graph((a, b, attributes) for a, b in G.edges), "links.txt")
    with pytest.raises(hp.FormatError, match=r"networkx.read_edgelist.*node_col=\[0, 1\]"):
        hp.read_edges("links.txt")
    assert set(hp.read_edges("links.txt", node_col=[0, 1], delimiter=" ")) == LINKS


def test_pairs_with_whole_weights():
    nx.write_weighted_edgelist(G, "links.txt")
    with pytest.warns(UserWarning, match=r"node_col=\[0, 1\] if"):
        hp.read_edges("links.txt")
    assert set(hp.read_edges("links.txt", node_col=[0, 1])) == LINKS


@pytest.mark.parametrize("graph", [G, nx.DiGraph(G.edges)])
def test_an_adjacency_matrix_of_matrix_market(graph):
    scipy.io.mmwrite("graph.mtx", nx.to_scipy_sparse_array(graph))
    with pytest.warns(UserWarning, match="adjacency matrix.*from_scipy_sparse_array"):
        hp.read_edges("graph.mtx")


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("has_labels", [True, False])
@pytest.mark.parametrize("copies", [1, 6])
def test_an_adjacency_matrix_as_text(weight, has_labels, copies):
    frame = nx.to_pandas_adjacency(nx.disjoint_union_all([G] * copies), weight=weight, dtype=int)
    frame.to_csv("graph.csv", index=has_labels, header=has_labels)
    with pytest.raises(hp.FormatError, match="adjacency matrix.*from_pandas_adjacency"):
        hp.read_edges("graph.csv")
    with pytest.warns(UserWarning, match="adjacency matrix.*from_pandas_adjacency"):
        hp.read_edges("graph.csv", format="matrix")


@pytest.mark.parametrize("delimiter", ["\t", ",", ";"])
def test_the_advice_for_an_edge_list_has_its_delimiter(delimiter):
    graph = nx.relabel_nodes(G, "member {}".format)
    nx.write_edgelist(graph, "links.txt", delimiter=delimiter)
    with pytest.raises(hp.FormatError, match=re.escape(f"delimiter={delimiter!r}")):
        hp.read_edges("links.txt")
    links = hp.read_edges("links.txt", node_col=[0, 1], delimiter=delimiter)
    assert set(links) == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("format", ["pajek", "gml", "graphml", "gexf", "adjlist"])
def test_a_graphs_own_format_gets_the_name_of_its_reader(format):
    getattr(nx, f"write_{format}")(nx.Graph(G.edges), "graph.txt")
    with pytest.raises(hp.FormatError, match=rf"networkx\.read_{format}, and pass the graph"):
        hp.read_edges("graph.txt")
    assert len(hp.EdgeList(getattr(nx, f"read_{format}")("graph.txt"))) == len(LINKS)


def test_node_link_json_gets_the_name_of_its_reader():
    document = {"directed": False, "multigraph": False, "graph": {}, "nodes": [], "links": []}
    Path("graph.json").write_text(json.dumps(document))
    with pytest.raises(hp.FormatError, match="networkx.node_link_graph"):
        hp.read_edges("graph.json")


@pytest.mark.parametrize(
    "text",
    [
        "graph tree forest\ntree leaf\n",
        "xml <graphml> <gexf>\nxml json\n",
        "# a set {}\na b c\nb d\n",
        "# gene sets\n# GMT files gave these\n#\na b c\nb d\n",
    ],
)
def test_hyperedges_that_only_mention_graphs_are_read(text):
    Path("tags.txt").write_text(text)
    assert [len(edge) for edge in hp.read_edges("tags.txt")] == [3, 2]
