"""Incidence tables and the nverts/simplices set."""

import gzip
from pathlib import Path

import pytest

import hnx_percolation as hp

BODY = "p,Zoé\nq,NA\np,NA\n"


def as_dict(edges):
    return dict(zip(edges.edge_properties.index, edges, strict=True))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("edge,node\n" + BODY, {}),
        ("Edges , NODES,,\n" + BODY, {}),
        ("Our papers, 2024\n\n# note\nhyperedge_id,node_id\n" + BODY, {}),
        (("edge,node\n" + BODY).replace(",", "\t").encode("utf-16"), {}),
        (("edge,node\n" + BODY).replace(",", " "), {}),
        ("node;edge\nZoé;p\nNA;q\nnode;edge\nNA;p\n", {}),
        ("Paper,Author\n" + BODY, {"edge_col": "paper", "node_col": "Author"}),
        ("paper,node\n" + BODY, {"edge_col": "paper"}),
        ("edge,node\n" + BODY, {"edge_col": 0, "node_col": 1}),
        (BODY, {"format": "incidence"}),
    ],
)
def test_incidence_tables(read, content, options):
    assert as_dict(read(content, **options)) == {"p": {"Zoé", "NA"}, "q": {"NA"}}


def test_an_unknown_header_is_taken_aloud(read):
    with pytest.warns(UserWarning, match="taken as the header"):
        assert len(read("paper,author\n" + BODY, format="incidence")) == 2


def test_other_columns_become_properties(read):
    edges = read("edge;node;Weight;code;year\n1;7;0,5;007;1999\n1;8;2;010;\n")
    assert as_dict(edges) == {1: {7, 8}}
    assert edges.incidence_properties.to_dict("list") == {
        "Weight": [0.5, 2],
        "weight": [0.5, 2],
        "code": ["007", "010"],
        "year": [1999, None],
    }


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("edge,node\np,Doe, J\n", {}, "line 2: this row has 3 fields"),
        ("edge,node,node\np,a,b\n", {}, "line 1: several columns"),
        ("edge,node,x,x\np,a,1,2\n", {}, "two columns are named 'x'"),
        ("a,b\np,a\n", {"edge_col": "paper"}, "no header names the columns 'paper'"),
        ("edge,node,weight\np,a,1\np,b,n/a\n", {}, "line 3: weights must be numbers"),
        ("edge;node;weight\np;a;1.200\np;b;0,5\n", {}, "one decimal mark"),
    ],
)
def test_bad_tables(read, content, options, message):
    with pytest.raises(hp.FormatError, match=message):
        read(content, **options)


def folder(**changes):
    parts = {"nverts": "2\n1\n", "simplices": "1\n2\n2\n", "node-labels": "1 a b\n2 NA\n3 c\n"}
    Path("set").mkdir()
    for part, content in {**parts, **changes}.items():
        if content is not None:
            Path(f"set/x-{part}.txt.gz").write_bytes(gzip.compress(content.encode()))
    return "set"


def test_a_folder_with_labels_and_times():
    edges = hp.read_edges(folder(times="5\r\n9\r\n"))
    assert (list(edges), edges.nodes) == ([{"a b", "NA"}, {"NA"}], ("NA", "a b", "c"))
    assert edges.edge_properties["time"].tolist() == [5, 9]
    with pytest.raises(hp.FormatError, match="Name its folder"):
        hp.read_edges("set/x-nverts.txt.gz")


def test_a_folder_without_labels():
    assert list(hp.read_edges(folder(**{"node-labels": None}))) == [{1, 2}, {2}]


def test_nodes_that_share_a_label_are_not_merged():
    with pytest.warns(UserWarning, match="share a label"):
        edges = hp.read_edges(folder(**{"node-labels": "2 a\n1 a\n3 b\n"}))
    assert edges.node_properties["label"].to_dict() == {1: "a", 2: "a", 3: "b"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"nverts": "2\n2\n"}, "lists 3 nodes.*add up to 4"),
        ({"nverts": "2\n-1\n"}, "line 2: each line must hold one whole number"),
        ({"simplices": None}, r"\*-simplices.txt"),
        ({"node-labels": "1 a\n"}, r"no label for the nodes \[2\]"),
        ({"node-labels": "1 a\n1 b\n"}, "line 2"),
        ({"times": "1\n"}, "1 times for 2 hyperedges"),
        ({"other-nverts": "1\n"}, "one data set a folder"),
    ],
)
def test_bad_folders(changes, message):
    with pytest.raises(hp.FormatError, match=message):
        hp.read_edges(folder(**changes))
