"""Files of other tools are read rightly, or get a message whose advice reads them rightly."""

import json
import re
import shlex
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp
from hnx_percolation._runtime.advice import in_python, spelling_with
from hnx_percolation.cli import main

SETS = [[11, 14, 12], [12, 15], [13, 16, 11, 17], [15, 18, 13], [14, 18], [16, 17, 12]]
PAIRS = [[4, 2], [2, 7], [3, 1], [7, 3], [5, 1], [6, 2], [1, 4]]
NAMES = [[f"g{node}x" for node in each] for each in SETS]
COUNTS = [[2, 0, 0, 7], [0, 3, 3, 0], [5, 5, 0, 0], [0, 0, 4, 9], [1, 0, 6, 0]]
OF_COUNTS = [np.flatnonzero(column).tolist() for column in np.array(COUNTS).T]
OF_NODES = [[1, 3, 4], [2, 4, 6], [5, 6]]


def lines(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def by_number(rows, start=1):
    return [[number, *row] for number, row in enumerate(rows, start)]


HYPERGRAPHX = [
    {"hypergraph_type": "Hypergraph"},
    *({"type": "node", "idx": node, "metadata": {}} for node in range(11, 19)),
    *({"type": "edge", "interaction": each, "metadata": {}} for each in SETS),
]
# For each file: its text, a word of its message, and its hyperedges.
FILES = {
    "numbered rows": (lines(by_number(SETS)), "numbered", SETS),
    "numbered rows from 0": (lines(by_number(SETS, 0), ","), "numbered", SETS),
    "numbered rows of names": (lines(by_number(NAMES), "\t"), "numbered", NAMES),
    "numbered rows under a title": ("My groups\n" + lines(by_number(SETS)), "numbered", SETS),
    "a node and its communities": (
        lines(by_number([[1], [2], [1], [1, 2], [3], [2, 3]]), "\t"),
        "communities",
        OF_NODES,
    ),
    "the same with a tab and spaces": (
        "1\t1 \n2\t2 \n3\t1 \n4\t1 2 \n5\t3 \n6\t2 3 \n",
        "communities",
        OF_NODES,
    ),
    "named rows": (lines([f"ring{at}", *x] for at, x in enumerate(SETS)), "column 0", SETS),
    "rows named in words": (
        lines(
            [name, *x] for name, x in zip(["ab", "cd", "ef", "gh", "ij", "kl"], SETS, strict=True)
        ),
        "column 0",
        SETS,
    ),
    "a constant weight": (lines([*x, "1.0"] for x in PAIRS), "weight", PAIRS),
    "a constant whole weight": (lines([*x, 1] for x in PAIRS), "Pass", PAIRS),
    "a constant type": (
        lines(([f"n{a}", "pp", f"n{b}"] for a, b in PAIRS), "\t"),
        "Pass",
        [[f"n{x}" for x in pair] for pair in PAIRS],
    ),
    "counts": (lines(COUNTS, "\t"), "matrix", OF_COUNTS),
    "sections": (
        "".join(f"{lines([x]).strip()}:30:{lines([[2] * len(x)])}" for x in SETS),
        "mark",
        SETS,
    ),
    "values after nodes": (
        "8 6\n" + lines([f"{x}=true" for x in row] for row in SETS),
        "mark",
        SETS,
    ),
    "shares after nodes": (
        "# 6 clusters\n"
        + lines([f"{at}>", f"{x[0]}:0.5", *x[1:]][:9] for at, x in enumerate(SETS[:5]))
        + "5> 16 17 12\n",
        "mark",
        SETS,
    ),
    "a header over ragged rows": (
        "Cluster\tTerm\tp\tGenes\n"
        + lines(by_number([f"a term {x[0]}", 0.01, *x] for x in NAMES), "\t"),
        "header",
        NAMES,
    ),
    "the same under a title": (
        "Report\nExport\nCluster\tp\tGenes\n" + lines(by_number([0.01, *x] for x in NAMES), "\t"),
        "header",
        NAMES,
    ),
    "a constant layer": (lines([1, *x] for x in PAIRS), "Pass", PAIRS),
    "fractions first": (lines([at / 7 + 0.05, *x] for at, x in enumerate(SETS)), "Pass", SETS),
    "a UCINET matrix": (
        "DL\nNR=5, NC=4\nFORMAT = FULLMATRIX\nDATA:\n" + lines(COUNTS),
        "UCINET",
        OF_COUNTS,
    ),
    "a UCINET list": (
        "dl nr=3 nc=2 format=nodelist2\nlabels embedded\ndata:\nAda x\nBo x y\nCy y\n",
        "UCINET",
        [["Ada", "Bo"], ["Bo", "Cy"]],
    ),
    "UCINET links": ("DL n=7\nformat = edgelist1\ndata:\n" + lines(PAIRS), "UCINET", PAIRS),
    "DIMACS": (
        "c a graph\nc\np edge 7 7\n" + lines(["e", *x] for x in PAIRS),
        "DIMACS",
        PAIRS,
    ),
    "shares in a matrix": (
        lines((np.array(COUNTS) / 16 + np.sign(COUNTS) * 0.01).tolist()),
        "matrix",
        OF_COUNTS,
    ),
    "a node, a colon and its group": (
        "Ada: x\nBo: y\nCy: x\nDi: y\n",
        "memberships",
        [["Ada", "Cy"], ["Bo", "Di"]],
    ),
    "hypergraphx": (json.dumps(HYPERGRAPHX), "interaction", SETS),
    "an edge list": (lines([*x, "{'weight': 2}"] for x in PAIRS), "edge list", PAIRS),
    "pairs": (lines(PAIRS), "pairs", PAIRS),
    "an incidence table": (
        lines([at, x] for at, row in enumerate(SETS) for x in row),
        "incidence",
        SETS,
    ),
    "blocks": ("\n".join(lines([x] for x in row) for row in NAMES), "blocks", NAMES),
    "pipes": (lines(NAMES, "|"), "separated", NAMES),
    "joined names": (
        "title,authors\n" + lines(([f"T{x[0]}", f'"{";".join(x)}"'] for x in NAMES), ","),
        "table",
        NAMES,
    ),
    "zeros and ones": (lines(np.sign(COUNTS).tolist(), ","), "matrix", OF_COUNTS),
}


def message_and_options(read, path):
    """What a plain call says, and the options that it advises."""
    advised = []

    def recording(options, call):
        advised.append(dict(options))
        return in_python(options, call)

    with spelling_with(recording), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read(path)
            message = " ".join(str(each.message) for each in caught)
        except hp.FormatError as error:
            message = str(error)
    is_whole = (x for x in advised if ... not in x.values() and in_python(x, None) in message)
    return message, list(is_whole)


def as_sets(edges):
    return sorted((sorted(set(edge), key=str) for edge in edges), key=str)


@pytest.mark.parametrize(("text", "word", "right"), FILES.values(), ids=FILES)
def test_the_advice_gives_the_right_hyperedges(text, word, right):
    Path("in.txt").write_text(text)
    message, advised = message_and_options(hp.read_edges, "in.txt")
    assert word in message
    results = []
    for options in advised:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            H = hp.read_edges("in.txt", **options)  # no advice may lead to another error
        if call := re.search(r"then call (.*)\.$", message):
            H = eval(call[1], {"H": H, "merge_nodes": hp.merge_nodes}) if H.nodes else H
        results += [] if caught else [as_sets(H)]
    assert as_sets(right) in results, message


@pytest.mark.parametrize("name", [x for x in FILES if "after nodes" not in x])
def test_the_commands_advice_does_so_too(name, capsys):
    text, _, right = FILES[name]
    Path("in.txt").write_text(text)
    main(["in.txt", "--large", "2"])
    said = capsys.readouterr().err
    assert not re.search(r"\w=", said.replace("=true", "")), said
    covers = []
    for flags in re.findall(r"""(?:--[a-z-]+ (?:'[^']*'|"[^"]*"|[\d-]+) ?)+""", said):
        main(["in.txt", "--large", "2", "--min-overlap", "1", "--table", *shlex.split(flags)])
        covers.append(capsys.readouterr().out)
    table = hp.community_table(right, hp.large_edge_communities(right, 2, 1))
    size, n_edges = table.loc[0, ["size", "hyperedges"]]
    assert any(f"\n0\t{size}\t{n_edges}\t" in each for each in covers), said


def test_the_shared_files_are_read_rightly_or_get_their_message(data):
    for case in json.loads((data / "expected" / "networks.json").read_text()):
        path, read = data / "networks" / case["file"], getattr(hp, case["call"])
        if "or_message" in case:
            message, advised = message_and_options(read, path)
            assert case["or_message"] in message
            assert advised, message
        else:
            assert as_sets(read(path, **case["options"])) == as_sets(case["edges"])


@pytest.mark.slow
def test_real_hypergraphs_get_no_warning(data):
    paths = [*data.glob("real/*"), *data.glob("sparse/*.txt.gz"), *data.glob("labelled/*/*.txt.gz")]
    for path in (each for each in paths if each.name != "counts.txt.gz"):
        message, _ = message_and_options(hp.read_edges, path)
        assert not message or "two columns throughout" in message, path


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (lines(([f"circle{at}", *x] for at, x in enumerate(SETS)), "\t"), SETS),
        ("circle0\t4\t5\n", [[4, 5]]),
        ("family 1 2 3\nwork 3 4 5\n", [[1, 2, 3], [3, 4, 5]]),
        (lines([f"C{at}", *x] for at, x in enumerate(NAMES)), NAMES),
        ("# CFinder\n\n0: 14 3 27 \n", [[3, 14, 27]]),
        (lines(SETS), SETS),
        (lines(NAMES), NAMES),
    ],
)
def test_covers_of_other_programs(text, right):
    Path("in.txt").write_text(text)
    assert as_sets(hp.read_cover("in.txt")) == as_sets(right)


def test_each_reading_of_numbered_rows_can_be_asked_for():
    Path("in.txt").write_text("1 1\n2 1 2\n3\n4 2\n5 2\n")
    with pytest.warns(UserWarning, match='numbered.*format="named".*format="memberships"'):
        hp.read_cover("in.txt")
    cover = hp.read_cover("in.txt", format="memberships")
    assert (list(cover), cover.unassigned) == ([{2, 4, 5}, {1, 2}], {3})
    assert list(hp.read_cover("in.txt", format="named")) == [{1, 2}, {1}, {2}, {2}]
    with pytest.raises(TypeError, match="colour"):
        hp.read_cover("in.txt", colour="red")


@pytest.mark.parametrize("after_node", ["\t", " ", ": "])
@pytest.mark.parametrize(
    "groups", [[[1], [2], [1], [1], [3], [2]], [[1], [2], [1], [1, 2], [3], [2, 3]]]
)
@pytest.mark.parametrize(
    "nodes",
    [["Ada", "Bo", "Cy", "Di", "Eve", "Flo"], [f"n{x}" for x in range(6)], [40, 7, 12, 31, 9, 15]],
)
def test_rows_of_a_node_and_its_communities_are_never_taken_for_communities(
    nodes, groups, after_node
):
    rows = list(zip(nodes, groups, strict=True))
    Path("in.txt").write_text("".join(f"{node}{after_node}{lines([own])}" for node, own in rows))
    _, advised = message_and_options(hp.read_cover, "in.txt")
    right = [[node for node, own in rows if group in own] for group in (1, 2, 3)]
    assert as_sets(right) in [as_sets(hp.read_cover("in.txt", **options)) for options in advised]


@pytest.mark.parametrize("after_name", [" ", ": "])
def test_fractions_after_a_name_are_no_members(after_name):
    rows = (f"C{at}{after_name}{lines([[at / 7 + 0.05, *x]])}" for at, x in enumerate(SETS))
    Path("in.txt").write_text("".join(rows))
    message, _ = message_and_options(hp.read_cover, "in.txt")
    assert re.search("fractional|values of its own", message)


def test_a_table_with_marks_and_fractions_is_refused():
    Path("in.tree").write_text(lines([f"{x % 2}:{x}", x / 100, 10 + x] for x in range(1, 9)))
    with pytest.raises(hp.FormatError, match="looks like a table"):
        hp.read_cover("in.tree")


def test_the_advice_for_a_pajek_partition_gives_it():
    Path("in.clu").write_text("% made by a program\n*Vertices 5\n1\n2\n1\n2\n2\n")
    message, _ = message_and_options(hp.read_cover, "in.clu")
    call = re.search(r"Call (.*\)\))\.", message)[1]
    assert list(eval(call, {"Cover": hp.Cover, "numpy": np, "path": "in.clu"})) == [
        {2, 4, 5},
        {1, 3},
    ]


def test_a_cover_of_three_numbered_rows_gets_a_warning():
    Path("in.txt").write_text(lines(by_number(SETS[:3], 0)))
    with pytest.warns(UserWarning, match="numbered"):
        hp.read_cover("in.txt")


def test_correlations_are_no_hyperedges():
    rng = np.random.default_rng(0)
    for size in (3, 8):
        frame = pd.DataFrame(rng.normal(size=(30, size))).add_prefix("item ").corr().round(3)
        for has_labels in (True, False):
            frame.to_csv("in.csv", index=has_labels, header=has_labels)
            with pytest.raises(hp.FormatError, match="correlations.*from_pandas_adjacency"):
                hp.read_edges("in.csv")


def test_correlations_need_not_be_symmetric_to_the_last_digit():
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(8, 30)))
    matrix[1, 2] = np.nextafter(matrix[2, 1], 1)
    matrix[3, 3] = np.nextafter(1, 0)
    np.savetxt("in.txt", matrix)
    with pytest.raises(hp.FormatError, match="correlations"):
        hp.read_edges("in.txt")


def test_answers_in_words_are_no_hyperedges(read):
    with pytest.warns(UserWarning, match="repeat their values.*get_dummies"):
        read("lo,hi,lo\nhi,hi,mid\nlo,lo,mid\n")
    table = pd.read_csv("data.txt", header=None)
    edges = hp.EdgeList.from_incidence_matrix(pd.get_dummies(table.astype(str)))
    assert as_sets(edges) == as_sets([[1], [0, 2], [0, 1], [2], [0], [1, 2]])


@pytest.mark.parametrize("kind", ["multiline", "adjacency", "node-link"])
def test_the_advice_for_a_graph_gives_that_graph(kind):
    G = nx.relabel_nodes(nx.Graph(map(tuple, PAIRS)), str)
    if kind == "multiline":
        nx.write_multiline_adjlist(G, "in.txt")
    else:
        document = nx.adjacency_data(G)
        if kind == "node-link":
            del document["adjacency"]
            document["graph"] = {}
            document["links"] = [{"source": a, "target": b} for a, b in G.edges]
        Path("in.txt").write_text(json.dumps(document))
    message, _ = message_and_options(hp.read_edges, "in.txt")
    call = re.search(r"((networkx|igraph)\.\S+( \S+\))?), and pass the graph", message)[1]
    names = {"networkx": nx, "igraph": igraph, "path": "in.txt"}
    if "data" in call:
        names["data"] = json.loads(Path("in.txt").read_text())
    graph = eval(call if "(" in call else f"{call}(path)", names)
    assert as_sets(hp.EdgeList(nx.Graph(graph))) == as_sets(G.edges)


PAJEK = '*Vertices 6 4\n1 "Ada A"\n2 "Bø"\n3 "Cy"\n4 "Cy"\n5 "choir"\n6 "fair"\n'


@pytest.mark.parametrize(
    "links",
    [
        "*Edges\n1 5\n2 5\n6 2\n3 6\n",
        "*Arcs\n1 5 1\n2 5 1\n2 6 1\n3 6 1\n*Edges\n",
        "*Edgeslist\n1 5\n2 5 6\n3 6\n",
        "*Matrix\n1 0\n1 1\n0 1\n0 0\n",
    ],
)
def test_a_two_mode_pajek_file(read, links):
    edges = read(("% a comment\n" + PAJEK + links).replace("\n", "\r\n").encode())
    assert edges.to_hypergraph().incidence_dict == {
        "choir": ["Ada A", "Bø"],
        "fair": ["Bø", "Cy (3)"],
    }
    assert "Cy (4)" in edges.nodes


def test_pajek_files_with_weights_no_labels_or_faults(read):
    edges = read("*vertices 3 2\n*edges\n1 3 2.5\n2 3\n")
    assert edges.incidence_properties["weight"].to_dict() == {(3, 1): 2.5, (3, 2): 1}
    with pytest.raises(hp.FormatError, match=r"\[1, 2\] does not"):
        read(PAJEK + "*Edges\n1 2\n")
    for text in (PAJEK + "*Edges\n1 99\n", "*Vertices 2 5\n"):
        with pytest.raises(hp.FormatError, match="no valid Pajek file"):
            read(text)
    with pytest.raises(hp.LimitError, match="Vertices"):
        read("*Vertices 99999999999999 5\n")


def test_records_of_nodes_are_not_lost_in_silence(read):
    records = [*HYPERGRAPHX, {"type": "node", "idx": 99, "metadata": {}}]
    with pytest.warns(UserWarning, match="1 records of nodes.*left out"):
        assert len(read(json.dumps(records), node_col="interaction")) == len(SETS)
