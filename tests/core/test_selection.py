"""Selecting communities, and taking them back to the hypergraph."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

COVER = hp.Cover([{1, 2, 3, 4}, {4, 5, 6}, {7, 8}])


@pytest.mark.parametrize(
    "selection",
    [
        [0, 2],
        [2, 0, 0],
        [0, -1],
        ["c0", "c2"],
        range(0, 3, 2),
        np.array([0, 2]),
        pd.Index(["c2", "c0"]),
        [True, False, True],
        np.array([True, False, True]),
        pd.Series([False, True, True], index=[1, 2, 0]),
        pd.Series([None, True, True], index=["c1", "c2", "c0"], dtype="boolean"),
    ],
)
def test_a_selection_keeps_the_ids(selection):
    selected = COVER[selection]
    assert list(selected) == [COVER[0], COVER[2]]
    assert (selected["c2"], selected.unassigned) == (COVER["c2"], {5, 6})
    assert selected.steps == (("select", {"ids": ["c0", "c2"]}),)
    assert list(pickle.loads(pickle.dumps(selected)).to_hypergraph().edges) == ["c0", "c2"]


def test_a_slice_stays_a_list_and_nothing_may_be_selected():
    assert COVER[:1] == [COVER[0]]
    assert COVER[np.int64(1)] == {4, 5, 6}
    assert COVER[[]] == COVER[[False] * 3] == hp.Cover([], COVER.nodes)


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ([True, False], "each of the 3 communities, got 2"),
        (pd.Series([True] * 4), "each of the 3 communities, got 4"),
        (pd.Series([True] * 3, index=[0, 0, 1]), "each community once"),
        (pd.Series([True] * 3, index=[1, 2, 3]), "no community 3"),
        (pd.Series([0.01, 0.5, 1.0]), "as an int or as an id"),
        (pd.DataFrame({"report": [True] * 3}), "pass one column"),
        (["c7"], "no community 'c7'"),
    ],
)
def test_a_bad_selection(selection, message):
    with pytest.raises((TypeError, ValueError), match=message):
        COVER[selection]


def test_a_table_of_the_cores_selects_the_same_communities_once_they_are_grown():
    H = [[1, 2, 3], [4, 5], [5, 6], [6, 7]]
    cores = hp.Cover([{1, 2, 3}, {4, 5}])
    grown = hp.grow_communities(H, cores)
    table = hp.community_table(H, cores)
    assert list(grown[table["size"] == 3]) == list(grown[table.index[:1]]) == [{1, 2, 3}]
    assert list(grown[pd.Series(grown.sizes) == 3]) == [{1, 2, 3}]
    assert grown[["c1"]].to_frame().query("added")["node"].tolist() == [6, 7]


def test_a_selection_is_described_as_before(lesmis):
    cover = hp.adaptive_communities(lesmis)
    columns = ["hyperedges", "min_cohesion", "top"]
    table = hp.community_table(lesmis, cover).rename(index="c{}".format)[columns]
    assert hp.community_table(lesmis, cover[[1, 3]])[columns].equals(table.loc[["c1", "c3"]])


def test_a_subhypergraph_can_cut_the_hyperedges_down():
    H = {"a": [1, 2], "b": [2, 3, 4, 9], "c": [4, 9]}
    with pytest.warns(UserWarning, match="2 of the 4 members.*truncate=True"):
        assert COVER.subhypergraph(H, 0).incidence_dict == {"a": [1, 2]}
    assert COVER.subhypergraph(H, 0, truncate=True).incidence_dict == {"a": [1, 2], "b": [2, 3, 4]}


def test_annotating_gives_ids_and_the_hyperedges_communities():
    H = hp.EdgeList({"a": [1, 2, 3], "b": [2, 3, 4], "c": [1, 4], "d": [5, 6, 7]})
    cover = hp.large_edge_communities(H, 3)
    annotated = cover.annotate(H, ids=True)
    assert annotated.node_properties["communities"].tolist() == [("c0",)] * 4 + [("c1",)] * 3
    assert annotated.edge_properties["communities"].tolist() == [("c0",), ("c0",), (), ("c1",)]
    assert cover.annotate(H).edge_properties["communities"].to_dict() == hp.edge_memberships(
        H, cover
    )
