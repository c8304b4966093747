import datetime
import gzip
import json
from pathlib import Path
from types import SimpleNamespace

import hypernetx as hnx
import jsonschema
import numpy as np
import pandas as pd
import pytest
import xgi

import hnx_percolation as hp

# A cover as format 1 stores it. Every later release must read this text.
FORMAT_1 = """{"network-type": "undirected",
"metadata": {"hnx-percolation":
  {"format": 1, "method": "large", "parameters": {"min_edge_size": 2, "min_overlap": 1}}},
"nodes": [{"node": "a", "attrs": {"age": 3}}, {"node": "b"}, {"node": "z"}],
"edges": [{"edge": "c0"}],
"incidences": [{"edge": "c0", "node": "a"}, {"edge": "c0", "node": "b"}]}"""


def contents(edges):
    tables = edges.node_properties, edges.edge_properties, edges.incidence_properties
    return list(edges), [table.to_dict("index") for table in tables]


@pytest.mark.slow
def test_every_compliant_file_is_read_whole_and_written_validly(data):
    schema = json.loads((data / "hif" / "hif_schema.json").read_text())
    paths = [*data.glob("hif/HIF-compliant/*.json"), *data.glob("hif/examples/*.json")]
    assert len(paths) == 18
    for path in paths:
        document, edges = json.loads(path.read_text()), hp.read_edges(path)
        nodes, ids, incidences = contents(edges)[1]
        for part, table in (("nodes", nodes), ("edges", ids), ("incidences", incidences)):
            for record in document.get(part, []):
                key = tuple(record.pop(name) for name in ("edge", "node") if name in record)
                given = {**record.pop("attrs", {}), **record}
                assert given.items() <= table[key if len(key) == 2 else key[0]].items(), path
        through_hypernetx = hp.EdgeList(hp.read_hypergraph(path))
        assert set(through_hypernetx.nodes) == set(edges.nodes)
        assert list(through_hypernetx).count(frozenset()) == list(edges).count(frozenset())

        hp.write_hif(edges, "out.json")
        jsonschema.validate(json.loads(Path("out.json").read_text()), schema)
        assert contents(hp.read_edges("out.json")) == contents(edges), path
        assert set(xgi.read_hif("out.json").nodes) == set(edges.nodes)


def test_every_non_compliant_file_is_refused_with_the_reason(data):
    paths = list(data.glob("hif/HIF-non-compliant/*.json"))
    assert len(paths) == 16
    for path in paths:
        reasons = "unknown field|lacks the required field|must be"
        with pytest.raises(
            hp.FormatError, match=f"{path.name}: this is not valid HIF: .*({reasons})"
        ):
            hp.read_edges(path)


@pytest.mark.parametrize("name", ["cover.json", "cover.json.gz"])
def test_a_cover_makes_the_round_trip(name):
    edges = [["z", 9 + 3 * i, 10 + 3 * i] for i in range(12, 0, -1)] + [[1, "1"]]
    cover = hp.small_edge_communities(edges, 3, 2 / 3, min_edge_size=3)
    hp.write_hif(cover, name)
    for back in (hp.Cover(hp.read_edges(name)), hp.Cover(hp.read_hypergraph(name))):
        assert (list(back), back.unassigned) == (list(cover), {1, "1"})
        assert (back.method, back.parameters) == (cover.method, cover.parameters)
    opener = gzip.open if name.endswith(".gz") else open  # older XGI cannot unpack
    with opener(name, "rb") as file:
        Path("plain.json").write_bytes(file.read())
    assert xgi.read_hif("plain.json").num_edges == 12


def test_format_one_opens(read):
    cover = hp.Cover(read(FORMAT_1))
    assert cover == hp.Cover([{"a", "b"}], ["a", "b", "z"])
    assert (cover.method, cover.parameters) == ("large", {"min_edge_size": 2, "min_overlap": 1})
    hp.write_hif(cover, "again.json")
    assert json.loads(Path("again.json").read_text()) == json.loads(FORMAT_1)
    with pytest.raises(hp.FormatError, match="format 2.*Upgrade"):
        read(FORMAT_1.replace('"format": 1', '"format": 2'))


def test_nothing_in_repeated_or_clashing_records_is_lost_silently(read):
    pair = {"edge": 1, "node": 2, "weight": 3, "attrs": {"weight": "heavy"}}
    incidences = [{**pair, "direction": "tail"}, {**pair, "direction": "head"}]
    edges = read(json.dumps({"incidences": incidences}))
    assert edges.incidence_properties["direction"].tolist() == ["both"]
    hp.write_hif(edges, "out.json")
    assert json.loads(Path("out.json").read_text())["incidences"] == incidences
    with pytest.warns(UserWarning, match=r"disagree at \['incidences\[1\].weight'\]"):
        read(json.dumps({"incidences": [pair, {**pair, "weight": 4}]}))


def test_xgi_finds_the_weights():
    H = hp.filter_edges(hp.EdgeList({"p": [1, 2], "q": [1, 2]}))
    hp.write_hif(H, "out.json")
    assert xgi.read_hif("out.json").edges["p"]["weight"] == 2
    assert hp.read_edges("out.json").edge_properties.to_dict("list") == {
        "weight": [2],
        "count": [2],
    }


def test_hypernetx_finds_attrs_wherever_there_are_defaults(read, monkeypatch):
    defaults = {"nodes": {"weight": 1, "lab": "none", "attrs": {}}}
    document = {
        "metadata": {"default_attrs": defaults},
        "nodes": [{"node": 1, "attrs": {"lab": "x"}}],
        "incidences": [{"edge": "p", "node": 1}, {"edge": "p", "node": 2}],
    }
    hp.write_hif(read(json.dumps(document)), "out.json")
    monkeypatch.setattr("requests.get", lambda url: SimpleNamespace(text="{}"))  # for its schema
    H = hnx.from_hif(json.loads(Path("out.json").read_text()))
    assert (H.nodes[1].lab, H.nodes[2].lab) == ("x", "none")


def test_values_from_numpy_and_pandas_become_json():
    values = {"a": np.int64(1), "b": {2, 1}, "c": datetime.date(2020, 1, 2), "d": [np.nan, pd.NA]}
    hp.write_hif({"e": {"n": values}}, "out.json")
    (record,) = json.loads(Path("out.json").read_text())["incidences"]
    assert record["attrs"] == {"a": 1, "b": [1, 2], "c": "2020-01-02", "d": [None, None]}


@pytest.mark.parametrize(
    ("H", "error", "message"),
    [
        ([[(1, 2)]], TypeError, r"only strings and ints.*\(1, 2\)"),
        ({"e": {"n": {"x": object()}}}, TypeError, "must fit in JSON"),
        ({"e": {"n": {"x": np.inf}}}, ValueError, "has no inf"),
    ],
)
def test_what_hif_cannot_hold_is_refused(H, error, message):
    with pytest.raises(error, match=message):
        hp.write_hif(H, "out.json")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"incidences": [\n{"edge": 1,', "line 2: this is not valid JSON"),
        ('{"incidences": [], "incidences": []}', "a key twice"),
        ('{"incidences": [{"edge": true, "node": 1}]}', r"incidences\[0\].edge must be"),
        ('{"incidences": [[1, 2]]}', "must be an object"),
        ('{"incidences": [], "metadata": {"a": ' + "[" * 99 + "]" * 99 + "}}", "over 100 deep"),
        ("[" * 1_000_000, "over 100 deep"),
    ],
    ids=range(6),
)
def test_bad_json(read, content, message):
    with pytest.raises(hp.FormatError, match=message):
        read(content)


def test_several_files_keep_the_properties_of_their_nodes():
    for edge, node, age in [("e", "Ada", 36), ("f", "Bo", 7)]:
        incidences = [{"edge": edge, "node": each} for each in (node, "Cy")]
        nodes = [{"node": node, "attrs": {"age": age}}]
        Path(f"{edge}.json").write_text(json.dumps({"incidences": incidences, "nodes": nodes}))
    ages = hp.read_edges(["e.json", "f.json"]).node_properties["age"]
    assert ages.dropna().to_dict() == {"Ada": 36, "Bo": 7}
