"""Tables, as DataFrames and as files alike."""

import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

PAPERS = pd.DataFrame(
    {
        "id": ["p", "q", "r"],
        "authors": ["Ann; Bo ;", "['Bo', \"O'Neil; J\"]", None],
        "first": [1, 2, 3],
        "second": [2, 3, None],
        "year": [2020, 2021, 2022],
    }
)
AUTHORS = [{"Ann", "Bo"}, {"Bo", "O'Neil; J"}, set()]


def from_file(df, **options):
    df.convert_dtypes().to_csv("table.csv", index=False)
    return hp.read_edges("table.csv", **options)


@pytest.mark.parametrize("load", [hp.EdgeList.from_frame, from_file])
def test_rows_as_hyperedges(load):
    edges = load(PAPERS, node_col="authors", split=";")
    assert (list(edges), edges.edge_properties["year"].tolist()) == (AUTHORS, [2020, 2021, 2022])
    edges = load(PAPERS, edge_col="id", node_col=["first", "second"])
    assert edges.to_hypergraph().incidence_dict == {"p": [1, 2], "q": [2, 3], "r": [3]}
    assert list(map(type, edges.nodes)) == [int] * 3
    edges = load(PAPERS.assign(id=["p", "p", "r"]), edge_col="id", node_col=["first", "year"])
    assert list(edges) == [{1, 2, 2020, 2021}, {3, 2022}]
    assert load(pd.DataFrame({"ids": ["1|2", "3"]}), node_col="ids", split="|").nodes == (1, 2, 3)


def test_list_cells_are_members_and_tuples_stay_labels():
    df = pd.DataFrame({"id": [1, 2, 3], "who": [["a", "b"], np.array(["b"]), {"c"}]})
    assert list(hp.EdgeList.from_frame(df, "id", "who")) == [{"a", "b"}, {"b"}, {"c"}]
    df = pd.DataFrame({"id": [1, 1], "who": [("a", "b"), ("c", "d")]})
    assert list(hp.EdgeList.from_frame(df, "id", "who")) == [{("a", "b"), ("c", "d")}]
    assert list(hp.EdgeList.from_frame(df, node_col="who")) == [{"a", "b"}, {"c", "d"}]


def test_node_properties():
    df = pd.DataFrame(
        {"p": [1, 1, 2, 2], "who": list("baab"), "lab": ["y", None, "x", "y"], "n": 1}
    )
    edges = hp.EdgeList.from_frame(df, "p", "who", node_properties=["lab"])
    assert edges.node_properties["lab"].to_dict() == {"a": "x", "b": "y"}
    assert edges.incidence_properties.columns.tolist() == ["n"]
    with pytest.raises(ValueError, match="one value of 'p', but 'a' has 1 and 2"):
        hp.EdgeList.from_frame(df.drop(columns="lab"), "n", "who", node_properties=["p"])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({}, ValueError, "node_col must be one of the columns"),
        ({"node_col": []}, ValueError, "node_col must be one of the columns"),
        ({"node_col": "first"}, ValueError, "one node a row"),
        ({"node_col": ["first", "third"]}, ValueError, "got 'third'"),
        ({"node_col": "authors", "split": ""}, TypeError, "split must be"),
        ({"edge_col": "id", "node_col": "first", "node_properties": ["id"]}, ValueError, "differ"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        hp.EdgeList.from_frame(PAPERS, **options)
