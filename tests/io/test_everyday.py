"""Everyday files and objects: each is read rightly, or gets a message whose advice works."""

import ast
import gzip
import io
import json
import re
import warnings
from functools import partial
from itertools import combinations
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation.io._text.decoding import decode

WESTERN = ["Müller", "él", "þú", "Ås", "José", "O’Neil", "Œuvre", "€", "±1", "Ada", "b", "33"]
OTHERS = ["Erdős", "Москва", "山田", "서울", "😀", "½"]


def lines_of(words):
    rows = st.lists(
        st.lists(st.sampled_from(words), min_size=2, max_size=4), min_size=1, max_size=20
    )
    return rows.map(lambda rows: "".join(",".join(row) + "\n" for row in rows))


def as_sets(edges):
    return sorted(sorted(map(str, edge)) for edge in edges)


def followed(call, **names):
    modules = {
        "pandas": pd,
        "numpy": np,
        "json": json,
        "ast": ast,
        "igraph": igraph,
        "networkx": nx,
    }
    return eval(call, vars(hp) | modules | names)


@given(
    lines_of(WESTERN + OTHERS),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_unicode_decodes_in_silence(text, encoding):
    assert decode(text.encode(encoding), Path("x"), None) == text


@given(lines_of(WESTERN))
def test_windows_1252_decodes_with_a_warning(text):
    with pytest.warns(hp.InputWarning, match="Windows-1252"):
        assert decode(f"Zoë\n{text}".encode("cp1252"), Path("x"), None) == f"Zoë\n{text}"


def test_another_code_page_is_not_garbled_in_silence(read):
    content = "Ada,Bo,Cy\nBo,Erdős\n".encode("cp1250")
    with pytest.warns(hp.InputWarning, match="line 2.*'Erdõs'.*encoding="):
        read(content)
    assert "Erdős" in read(content, encoding="cp1250").nodes


def test_every_reference_file(data):
    for case in json.loads((data / "expected" / "everyday.json").read_text("utf-8")):
        message, edges = "", []
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            try:
                edges = hp.read_edges(data / "everyday" / case["file"], **case["options"])
            except hp.FormatError as error:
                message = str(error)
        message += "".join(str(each.message) for each in said)
        is_right = set(edges) == set(map(frozenset, case["edges"]))
        assert is_right or case["or_message"] in message.partition(case["file"])[2], case["file"]


@pytest.mark.parametrize(
    ("name", "content", "sign"),
    [
        ("a.max", "p max 3 2\nn 1 s\na 1 2 5\n", r"ends in \.max"),
        ("a.hyp.gz", gzip.compress(b"1 2 3\n3 4\n", mtime=0), r"ends in \.hyp"),
        ("a.txt", "*Nodes\na b c\nb d\n*Links\nd e f\n", r"'\*Nodes' seems"),
    ],
)
def test_a_format_that_is_not_known_gets_a_warning(read, name, content, sign):
    with pytest.warns(hp.InputWarning, match=f'{sign}.*the first is \\[.*format="lines"'):
        edges = read(content, name)
    assert list(read(content, name, format="lines")) == list(edges)


@pytest.mark.parametrize(
    "content", ["@ada bo cy\nbo @di\ncy di ed\n", "@ada bo cy\n@bo cy\n@cy ada\n"]
)
def test_labels_with_a_mark_are_no_sections(read, content):
    assert len(read(content)) == 3


def test_rows_with_gaps_are_left_out_of_files_and_frames_alike(read):
    content = "bill,item,units\n7,1,2\n7,,3\n,2,4\n7,3,\\N\n8,\\N,1\n8,1,5\n"
    for load in (
        partial(read, content),
        partial(hp.EdgeList.from_frame, pd.read_csv(io.StringIO(content), na_values="\\N")),
    ):
        with pytest.warns(hp.InputWarning, match="3 rows lack"):
            edges = load(edge_col="bill", node_col="item")
        assert repr(edges.to_hypergraph().incidence_dict) == "{7: [1, 3], 8: [1]}"
        assert edges.incidence_properties["units"].dropna().tolist() == [2, 5]
    frame = pd.DataFrame({"crew": ["a,b", "\\N"]})
    assert hp.EdgeList.from_frame(frame, node_col="crew", split=",").nodes == ("a", "b")


@pytest.mark.parametrize("write", [json.dumps, repr])
@pytest.mark.parametrize("options", [{}, {"node_col": "keywords", "split": ","}])
def test_the_advice_for_lists_of_objects(read, write, options):
    edges = [["oak", "it's"], [], ["oak", "ash", "fir"], ["fir", "ash"]]
    cells = [write([{"id": len(x), "name": x} for x in edge]) for edge in edges]
    content = pd.DataFrame({"id": range(4), "keywords": cells}).to_csv(index=False)
    with pytest.raises(hp.FormatError, match="lists of objects") as caught:
        read(content, **options)
    call = re.search(r"call (.*), since", str(caught.value))[1]
    assert as_sets(followed(call, df=pd.read_csv("data.txt"))) == as_sets(edges)


def test_the_advice_for_links_in_both_directions():
    links = [(a, b, 0.45 + a / 100) for a, b in combinations(range(5), 2)]
    frame = pd.DataFrame(links + [(b, a, w) for a, b, w in links], columns=["a", "b", "score"])
    H = hp.EdgeList.from_frame(frame, node_col=["a", "b"])
    with pytest.warns(hp.InputWarning, match="both directions") as said:
        hp.clique_communities(H, 3, min_weight=0.9, weight="score")
    once = followed(re.search(r"use (.*)\.", str(said[0].message))[1], H=H)
    assert hp.clique_projection(once, weight="score").edges[0, 1]["weight"] == 0.45
    hp.clique_projection(
        hp.EdgeList.from_frame(frame.assign(score=range(1, 21)), node_col=["a", "b"]),
        weight="score",
    )


def test_the_advice_for_weights_of_single_members():
    df = pd.DataFrame({"basket": [1, 1, 2, 2], "item": [*"abbc"], "weight": [1, 3, 5, 5]})
    with pytest.raises(ValueError, match="single members") as caught:
        hp.clique_projection(hp.EdgeList.from_frame(df, "basket", "item"), weight="weight")
    means = followed(re.search(r"by (df.*), where", str(caught.value))[1], df=df, ids="basket")
    G = hp.clique_projection(
        hp.EdgeList.from_frame(df.assign(weight=means), "basket", "item"), weight="weight"
    )
    assert G.edges["a", "b"]["weight"] == 2


def test_the_advice_for_a_matrix_of_real_numbers(read):
    frame = pd.DataFrame(np.random.default_rng(0).random((4, 7)).round(2) + 0.01, [*"abcd"])
    with pytest.raises(hp.FormatError, match='format="matrix"'):
        read(frame.add_prefix("doc").to_csv())
    assert list(read(frame.add_prefix("doc").to_csv(), format="matrix")) == [set("abcd")] * 7


def test_the_advice_for_numpys_archive():
    np.savez("dense.npz", B=np.eye(2))
    scipy.sparse.save_npz("sparse.npz", scipy.sparse.csr_array(np.eye(2)))
    for path in ("dense.npz", "sparse.npz"):
        with pytest.raises(hp.FormatError, match="NumPy") as caught:
            hp.read_edges(path)
        calls = re.findall(r"with (\S+\(path\)\S*)[,.] ", str(caught.value))
        M = followed(calls[path == "sparse.npz"], path=path, name="B", scipy=scipy)
        assert list(hp.EdgeList.from_incidence_matrix(M)) == [{0}, {1}]


def test_the_advice_for_a_header_of_unusual_words(read):
    content = "tag\tfoo\tbar\nt1\tn1\tn2,n3\nt2\tn2\tn4\nt3\tn1\tn4,n3,n5\nt4\tn4\tn2,n5\n"
    with pytest.raises(hp.FormatError, match="those all do") as caught:
        read(content)
    options = re.search(r"; or ([^;]*) if those all do", str(caught.value))[1]
    edges = followed(f"read_edges('data.txt', {options})")
    assert list(edges)[:2] == [{"n1", "n2", "n3"}, {"n2", "n4"}]


def test_labels_that_differ_in_their_spaces_are_kept_with_a_warning():
    frame = pd.DataFrame({"bill": [1, 1, 2], "item": ["tea", "jam", "tea "]})
    with pytest.warns(hp.InputWarning, match="spaces") as said:
        H = hp.EdgeList.from_frame(frame, "bill", "item")
    assert len(H.nodes) == 3
    assert followed(re.search(r"use (.*)\.", str(said[0].message))[1], H=H).nodes == ("jam", "tea")


def test_the_clusterings_of_igraph_and_cdlib():
    G = nx.Graph([(5, 3), (3, 4), (0, 1), (1, 2), (0, 6)])
    right = hp.Cover(nx.connected_components(G))
    named = igraph.Graph.TupleList(G.edges)
    kind = type(
        "NodeClustering",
        (),
        {"__module__": "cdlib.classes", "communities": list(right), "graph": G},
    )
    for found in (
        named.components(),
        igraph.Graph.from_networkx(G).components(),
        named.components().as_cover(),
        kind(),
    ):
        assert hp.Cover(found) == hp.Cover.from_labels(found) == right
        assert hp.overlapping_modularity(G, found) == hp.overlapping_modularity(G, right)
    texts = igraph.Graph.TupleList((f"v{a}", f"v{b}") for a, b in G.edges)
    assert hp.overlapping_modularity(texts.to_networkx(), texts.components()) == pytest.approx(
        hp.overlapping_modularity(G, right)
    )


def test_the_labels_of_a_matrix_are_no_hyperedge():
    frame = pd.DataFrame({"p": [1, 1, 0], "q": [0, 1, 1]}, [10, 30, 20])
    right = [{10, 30}, {30, 20}]
    assert list(hp.EdgeList.from_incidence_matrix(pa.Table.from_pandas(frame))) == right
    with pytest.warns(hp.InputWarning, match="'index'.*labels"):
        assert list(hp.EdgeList.from_incidence_matrix(pl.from_pandas(frame.reset_index()))) == right


@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
def test_polars_keeps_its_nanoseconds(zone):
    times = pl.Series([1, 1, 2]).cast(pl.Datetime("ns", zone))
    edges = hp.EdgeList.from_frame(pl.DataFrame({"at": times, "who": [*"abc"]}), "at", "who")
    assert edges.edge_properties.index.tolist() == [pd.Timestamp(x, tz=zone) for x in (1, 2)]


class Tensor:
    """As torch's scalars are, it is hashed by identity."""

    def __init__(self, value):
        self.tolist = lambda: value

    def __dlpack__(self): ...


def test_scalar_tensors_stand_for_their_values():
    classes = [Tensor(0), Tensor(0), Tensor(1)]
    nodes = list(map(Tensor, range(3)))
    right = hp.Cover([{0, 1}, {2}])
    assert hp.Cover.from_labels(classes, nodes) == right
    assert hp.Cover.from_labels(dict(zip(nodes, classes, strict=True))) == right
    assert (
        hp.Cover(hp.EdgeList.from_frame(pd.DataFrame({"e": classes, "n": nodes}), "e", "n"))
        == right
    )


@pytest.mark.parametrize(
    ("H", "right"),
    [
        (np.array([[1, 2, 3], [3, 4, -1], [5, 6, 1]]), [{1, 2, 3}, {3, 4}, {1, 5, 6}]),
        ([["a", "b", "c"], ["c", "", ""]], [{"a", "b", "c"}, {"c"}]),
        ({"p": (1, 2), "q": (2, 3)}.items(), [{1, 2}, {2, 3}]),
        (
            [(at + 20, at + 21, 1 + at % 3) for at in range(30)],
            [{at + 20, at + 21} for at in range(30)],
        ),
    ],
)
def test_the_guards_advice_works(H, right):
    with pytest.warns(hp.InputWarning, match="misread") as said:
        hp.EdgeList(H)
    call = re.search(r"[Pp]ass (.*)\.$", str(said[0].message))[1]
    assert list(hp.EdgeList(followed(call, H=H))) == right


def test_large_ids_are_no_weights():
    assert len(hp.EdgeList([(f"u{at}", f"v{at}", 1000 + at % 3) for at in range(20)])) == 20


@pytest.mark.parametrize(
    "detect", [hp.adaptive_communities, hp.auto_communities, hp.mixture_communities]
)
def test_weights_that_are_all_0_are_named_as_the_cause(detect):
    H = hp.EdgeList.from_frame(pd.DataFrame({"who": [[1, 2, 3]], "w": [0]}), node_col="who")
    with pytest.warns(UserWarning, match="a weight above 0"):
        detect(H, weight="w")


@pytest.mark.parametrize(
    ("name", "edge"),
    [
        ("Temporal", (7, (1, 2, 3))),
        ("Multiplex", ("x", (1, 2, 3))),
        ("Multiplex", ((1, 2, 3), "x")),
        ("Directed", ((1,), (2, 3))),
    ],
)
def test_the_advice_for_hypergraphxs_other_classes(name, edge):
    H = type(
        f"{name}Hypergraph", (), {"__module__": "hypergraphx", "get_edges": lambda _: [edge]}
    )()
    with pytest.raises(TypeError) as caught:
        hp.EdgeList(H)
    assert list(hp.EdgeList(followed(re.search(r"Pass (.*)\.", str(caught.value))[1], H=H))) == [
        {1, 2, 3}
    ]


@pytest.mark.parametrize(
    ("vertices", "links", "right"),
    [
        ('1 "a"\n2 "a"\n3 "a (1)"\n', "*Edges\n1 4\n2 4\n3 4\n", ["a (1)", "a (1) (3)", "a (2)"]),
        (
            '1 "The "Big" One" 0.1 0.2\n2 "b" ic "Red"\n',
            "*Edges\n1 4\n2 4\n",
            ['The "Big" One', "b"],
        ),
        ("", "*Edges\n1 4\n*Partition p\n*Vertices 4\n1\n1\n1\n2\n*Arcs\n2 4\n", ["1", "2"]),
    ],
)
def test_pajek_files_are_read_whole(read, vertices, links, right):
    assert as_sets(read(f"*Vertices 4 3\n{vertices}{links}")) == [right]


@pytest.mark.parametrize("vertices", ["", '1 "a"\n2 "b"\n3 "p"\n'])
def test_pajeks_links_need_their_heading(read, vertices):
    with pytest.raises(hp.FormatError, match=r"no \*Edges is above"):
        read(f"*Vertices 3 2\n{vertices}1 3\n2 3\n")


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcslist\n1 2 3\n2 3\n', ["ab", "ac", "bc"]),
        ("graph [\n node [ id 1 ]\n node [ id 2 ]\n edge [ source 1 target 2 ]\n]\n", ["12"]),
    ],
)
def test_the_advice_for_a_graph_loses_nothing(read, content, right):
    with pytest.raises(hp.FormatError) as caught:
        read(content)
    call = re.search(r"Load it with (.*), and pass the graph", str(caught.value))[1]
    assert as_sets(hp.EdgeList(followed(call, path="data.txt"))) == as_sets(right)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("DL\nN=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nDATA:\n0 1\n1 0\n", "UCINET"),
        (
            "(mclheader\nmcltype matrix\ndimensions 2x2\n)\n(mclmatrix\nbegin\n0 1 $\n1 0 $\n)",
            "MCL",
        ),
        (
            '<graphml><graph><hyperedge><endpoint node="a"/></hyperedge></graph></graphml>',
            "GraphML",
        ),
    ],
)
def test_a_format_without_safe_advice_is_only_named(read, content, name):
    with pytest.raises(hp.FormatError, match=rf"{name}[^.]*\. It has no reader here\.$"):
        read(content)
