"""Objects that iterate over something other than hyperedges or communities."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xgi

import hnx_percolation as hp

EDGES = [[0, 1, 2], [2, 3, 4], [4, 5]]
COVER = hp.Cover([{0, 1, 2}, {2, 3, 4}], nodes=range(6))
TAKERS = {
    "nmi": lambda cover: hp.overlapping_nmi(COVER, cover),
    "similarity": lambda cover: hp.element_centric_similarity(cover, COVER),
    "modularity": lambda cover: hp.overlapping_modularity(EDGES, cover),
    "gain": lambda cover: hp.description_gain(EDGES, cover),
    "sweep": lambda cover: hp.sweep(EDGES, truth=cover)["similarity"].tolist(),
    "layout": lambda cover: hp.community_layout(EDGES, cover),
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkxs_links_are_pairs(kind):
    G = kind([("a", "b", {"weight": 5}), ("b", "c", {"weight": 7})])
    for view in (G.edges, G.edges(data=True), G.edges(data="weight"), G.edges(["a", "b"])):
        assert list(hp.EdgeList(view)) == [{"a", "b"}, {"b", "c"}]
    for view in (G.edges, G.edges(data="weight")):
        assert hp.EdgeList(view).edge_properties["weight"].tolist() == [5, 7]
    for view in (G.nodes, G.nodes(data=True), G.degree, G.adj, G["a"]):
        with pytest.raises(TypeError, match=r"G.edges\(\)"):
            hp.EdgeList(view)


def test_xgis_views_are_refused():
    X = xgi.Hypergraph(EDGES)
    for view in (X.edges, X.nodes, X.edges.size, X.edges.filterby("size", 3)):
        with pytest.raises(TypeError, match="members"):
            hp.EdgeList(view)


def test_from_labels():
    several = {0: "a", 1: ["a"], 2: {"a", "b"}, 3: ("b",), 4: "b", 5: None}
    assert hp.Cover.from_labels(several) == hp.Cover.from_labels(pd.Series(several)) == COVER
    assert hp.Cover.from_labels(COVER.to_frame().set_index("node")["community"]) == COVER
    assert hp.Cover.from_labels(COVER.memberships) == COVER
    for none in (None, np.nan, -1):
        cover = hp.Cover.from_labels(np.array([7, none, 7, 0]), nodes=list("dcba"))
        assert (list(cover), cover.unassigned) == ([{"d", "b"}, {"a"}], {"c"})
    assert hp.Cover.from_labels({"a": -1}, nodes=["a", "b"]) == hp.Cover([{"a"}], ["a", "b"])
    with pytest.raises(ValueError, match="each of the 2 labels, got 1"):
        hp.Cover.from_labels([0, 1], nodes=["a"])
    with pytest.raises(TypeError, match="(?s)flat array.*from_incidence_matrix"):
        hp.Cover.from_labels(np.eye(3))


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_classes_by_node_are_never_read_backwards(take):
    assert take(COVER.memberships) == take(COVER)
    labels = [0, 0, 0, 1, 1, 2]
    for backwards in (
        dict(COVER.memberships),
        pd.Series(dict(COVER.memberships)),
        dict(enumerate(labels)),
        dict(enumerate("aaabbc")),
        pd.Series(labels),
        np.array(labels),
    ):
        with pytest.raises((TypeError, ValueError), match="Cover.from_labels"):
            take(backwards)


def test_communities_by_name_are_still_a_cover():
    for named in ({0: [0, 1, 2], 1: [2, 3, 4]}, pd.Series([{0, 1, 2}, {2, 3, 4}])):
        assert hp.overlapping_nmi(COVER, named) == pytest.approx(1)
    assert COVER.memberships | {} == COVER.memberships.copy() == dict(COVER.memberships)


@pytest.mark.parametrize("score", [hp.overlapping_nmi, hp.element_centric_similarity])
def test_covers_with_no_node_in_common_warn(score):
    with pytest.warns(UserWarning, match=r"no node in common.*\[1, 2\].*\['1', '2'\]"):
        score([{1, 2}], [{"1", "2"}])


@pytest.mark.parametrize("kind", [hp.EdgeList, hp.Cover])
def test_lists_of_zeros_and_ones_warn(kind):
    with pytest.warns(UserWarning, match="only 0 and 1.*from_incidence_matrix"):
        kind([[1, 0], [1, 1], [0, 1]])
    assert len(kind([[0, 1], [0, 1], [1, 0]])) == 3
