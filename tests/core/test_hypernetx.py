"""Where HyperNetX's stores are not what they seem, we must see what its own lookup sees."""

import pickle

import hypernetx as hnx
import pandas as pd
import pytest

import hnx_percolation as hp

EDGES = {"p": [1, 2], "q": [3, 4]}


def test_items_without_a_row_have_the_defaults():
    H = hnx.Hypergraph(EDGES, node_properties={3: {"community": "B"}, 4: {"community": "B"}})
    H.nodes.set_defaults({"community": "A", "weight": 2})
    H.edges.set_defaults({"kind": "paper"})
    edges = hp.EdgeList(H)
    assert list(hp.Cover.from_node_property(H)) == [{1, 2}, {3, 4}]
    assert edges.node_properties["weight"].to_dict() == {
        n: H.get_properties(n, 1, "weight") for n in H.nodes
    }
    assert edges.edge_properties["kind"].tolist() == ["paper"] * 2


def test_nested_properties_are_found_and_kept():
    nested = {
        n: {"lab": "top", "about": {"lab": "inner", "more": {"community": n > 2}}}
        for n in range(1, 5)
    }
    for properties in (nested, pd.DataFrame([{"id": n, **x} for n, x in nested.items()])):
        H = hnx.Hypergraph(EDGES, node_properties=properties)
        row = hp.EdgeList(H).node_properties.loc[3]
        assert (row["lab"], row["community"]) == (H.nodes[3].lab, H.nodes[3].community)
        assert row["about"] == nested[3]["about"]


def test_renaming_keeps_unassigned_nodes_and_removing_does_not():
    df = pd.DataFrame({"e": [0, 0, 0, 1, 1], "n": [1, 2, 3, 8, 9], "age": [10, 20, 30, 80, 90]})
    C = hp.large_edge_percolation(hp.EdgeList.from_frame(df, "e", "n", node_properties=["age"]), 3)
    C.remove_nodes([9])
    C.rename(edges={"c0": "core"}, nodes={1: 4})
    for H in (C, pickle.loads(pickle.dumps(C))):
        assert hp.Cover(H) == hp.Cover([{2, 3, 4}], nodes=[2, 3, 4, 8])
        assert hp.EdgeList(H).node_properties["age"].to_dict() == {2: 20, 3: 30, 4: 10, 8: 80}


def test_two_columns_of_weights():
    cells = pd.DataFrame({"e": "p", "n": [1, 2], "weight": [3, 4], "strength": [5, 6]})
    H = hnx.Hypergraph(
        cells,
        cell_weight_col="strength",
        node_properties=cells.drop(columns="e"),
        node_weight_prop_col="strength",
    )
    edges = hp.EdgeList(H)
    for table in (edges.node_properties, edges.incidence_properties):
        assert table["weight"].tolist() == [5, 6]
        assert sorted(table.to_numpy().ravel()) == [3, 4, 5, 6]


def test_a_hypergraph_that_would_not_fit_is_refused(little_memory):
    little_memory(5_000_000)
    assert len(hp.modular_edges()) == 1500
    with pytest.raises(hp.LimitError, match=r"Hypergraph of 10,500 memberships.*\*_edges"):
        hp.modular_hypergraph()
