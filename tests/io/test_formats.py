"""Formats that say what they are: hMETIS, GMT, Matrix Market, JSON, folders and compression."""

import bz2
import json
import lzma
from pathlib import Path

import pytest

import hnx_percolation as hp

MTX = "%%MatrixMarket matrix coordinate real general\n% note\n3 2 3\n1 1 2.5\n2 1 1\n2 2 1\n"


@pytest.mark.parametrize(
    ("content", "edge_weights", "node_weights"),
    [
        ("% made by hand\n2 4\n1 2\n\n% more\n2 3\n", None, None),
        ("2 4 1\n5 1 2\n7 2 3\n", [5, 7], None),
        ("2 4 10\n1 2\n2 3\n4\n3\n2\n1\n", None, [4, 3, 2, 1]),
        ("2 4 11\n5 1 2\n7 2 3\n4\n3\n2\n1\n", [5, 7], [4, 3, 2, 1]),
    ],
)
def test_hmetis(read, content, edge_weights, node_weights):
    edges = read(content, "a.HGR")
    assert (list(edges), edges.nodes) == ([{1, 2}, {2, 3}], (1, 2, 3, 4))
    assert edges.edge_properties.to_dict("list").get("weight") == edge_weights
    assert edges.node_properties.to_dict("list").get("weight") == node_weights


def test_gene_sets(read):
    edges = read('A\t5" wide\tG1\tG2\t\t\n\nB\t\tG2\t"G,3"\n', "sets.gmt")
    assert list(edges) == [{"G1", "G2"}, {"G2", "G,3"}]
    assert edges.edge_properties["description"].to_dict() == {"A": '5" wide', "B": None}


def test_options_that_read_such_files_as_lines_still_do(read):
    assert list(read("1 3\n1 2 3\n", "a.hgr", skip_lines=1)) == [{1, 2, 3}]
    with pytest.raises(hp.FormatError, match="gmt format has no use for delimiter"):
        read("A\tna\tG1\n", "a.gmt", delimiter="\t")


def test_matrix_market(read):
    edges = read(MTX)
    assert (list(edges), edges.nodes) == ([{1, 2}, {2}], (1, 2, 3))
    assert edges.incidence_properties["weight"].tolist() == [2.5, 1, 1]
    assert list(read("%%MatrixMarket matrix array integer general\n2 1\n0\n1", "a.mtx")) == [{2}]
    with pytest.raises(hp.LimitError, match="memory"):
        read(MTX.replace("3 2 3", "3 2 99999999999999"))


def test_json(read):
    assert list(read('[[1, "1"], []]')) == [{1, "1"}, set()]
    assert read('{"p": ["a"], "q": ["b"]}').to_hypergraph().incidence_dict == {
        "p": ["a"],
        "q": ["b"],
    }
    legacy = {
        "hypergraph-data": {"name": "toy"},
        "node-data": {"1": {"age": 3}, "9": {}},
        "edge-data": {"0": {"year": 2020}},
        "edge-dict": {"0": [1, 2]},
    }
    edges = read(json.dumps(legacy))
    assert (list(edges), edges.nodes, edges.metadata) == ([{1, 2}], (1, 2, 9), {"name": "toy"})
    assert (edges.node_properties.loc[1, "age"], edges.edge_properties.loc["0", "year"]) == (
        3,
        2020,
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.hgr", "1 2 3\n", 'line 1: hMETIS begins.*format="lines"'),
        ("a.hgr", "2 3\n1 2\n", "call for 2 more lines, and 1 follow"),
        ("a.hgr", "1 3\n0 2\n", "line 2: nodes must be whole numbers from 1 to 3"),
        ("a.hgr", "1 3 1\nx 2\n", "line 2: a weight"),
        ("a.gmt", "A na G1\n", "line 1: a gene set is"),
        ("a.gmt", "A\tna\tG1\nA\tna\tG2\n", "line 2: a second set is named 'A'"),
        ("a.mtx", "1 2 3\n", "no Matrix Market"),
        ("a.mtx", MTX[:-6], "no Matrix Market"),
        ("a.json", '{"nodes": [1, 2], "links": [[1, 2]]}', r"keys \['nodes', 'links'\]"),
        ("a.json", '{"edge": [1, 1], "node": [7, 8]}', r"keys \['edge', 'node'\]"),
        ("a.json", '[{"id": 1, "members": [1]}]', r"records with the keys \['id', 'members'\]"),
        ("a.json", "[[1.5, null]]", r"it has \[1.5, None\]"),
        ("a.json", '{"edge-dict": {"0": 1}}', "XGI's older layout"),
        ("a.xlsx", b"PK\x03\x04", r"df = pd.read_excel\('a.xlsx'\)"),
    ],
)
def test_refusals(read, name, content, message):
    with pytest.raises(hp.FormatError, match=message):
        read(content, name)


@pytest.mark.parametrize(("pack", "suffix"), [(bz2.compress, "bz2"), (lzma.compress, "xz")])
def test_compression(read, pack, suffix):
    assert list(read(pack(b"1 3\n1 2 3\n"), f"a.hgr.{suffix}")) == [{1, 2, 3}]
    bomb = pack(b"1 2 3\n" * 1000)
    with pytest.raises(hp.LimitError, match="over 5,999 bytes"):
        read(bomb, max_bytes=5999)
    for damaged in (bomb[:-9], bomb[:20] + bytes(9) + bomb[29:]):
        with pytest.raises(hp.FormatError, match="truncated or damaged"):
            read(damaged)


def folder(**changes):
    parts = {
        "hyperedges": "1,2\n2,3\n",
        "node-names": "a\nb\nc\nd\n",
        "node-labels": "1\n1,2\n2\n2\n",
    }
    Path("set").mkdir()
    for part, content in {**parts, "label-names": "red\nblue\n", **changes}.items():
        if content is not None:
            Path(f"set/{part}-toy.txt").write_text(content)
    return "set"


def test_a_folder_of_hyperedges_names_and_labels():
    edges = hp.read_edges(folder())
    assert list(edges) == [{"a", "b"}, {"b", "c"}]
    assert edges.node_properties["community"].tolist() == ["red", ("red", "blue"), "blue", "blue"]
    assert list(hp.Cover.from_node_property(edges)) == [{"b", "c", "d"}, {"a", "b"}]


def test_such_a_folder_without_names():
    edges = hp.read_edges(folder(**{"node-names": None, "label-names": None}))
    assert edges.node_properties["community"].to_dict() == {1: 1, 2: (1, 2), 3: 2, 4: 2}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"node-names": "a\nb\n"}, "2 names for 4 labelled nodes"),
        ({"label-names": "red\n"}, "line 2: labels must be line numbers"),
        ({"hyperedges": "1,9\n"}, r"no label for the nodes \[9\]"),
        ({"hyperedges": "a,b\n"}, "node numbers"),
    ],
)
def test_bad_folders(changes, message):
    with pytest.raises(hp.FormatError, match=message):
        hp.read_edges(folder(**changes))


def test_an_empty_matrix_has_no_hyperedges_and_no_entries():
    header = "%%MatrixMarket matrix coordinate pattern general\n0 0 0\n"
    Path("empty.mtx").write_text(header)
    assert len(hp.read_edges("empty.mtx")) == 0
    Path("empty.mtx").write_text(header + "1 1\n")
    with pytest.raises(hp.FormatError, match="no entries"):
        hp.read_edges("empty.mtx")
