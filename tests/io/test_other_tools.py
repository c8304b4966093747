"""The files of other tools are read rightly, or get advice that does."""

import json
import re
import shutil
import warnings
import zipfile
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp
from hnx_percolation.cli import main

PAIRS = [[1, 2], [1, 3], [2, 3], [3, 4]]
LETTERS = [["a", "b"], ["a", "c"], ["b", "c"], ["c", "d"]]
GENES = [["A1", "B2", "C3"], ["C3", "D4"], ["A1", "D4", "E5", "F6"]]
GROUPS = [[1, 2, 4], [3, 5]]

# For each file: its text, a word of its message, and its hyperedges.
HYPERGRAPHS = {
    "a.sif": ("a binds b c\nb binds c\nc acts d\ne\n", "SIF", LETTERS),
    "tabs.sif": ("a b\tpp\tc d\te\n", "SIF", [["a b", "c d"], ["a b", "e"]]),
    "sif.txt": ("a pp b c\nb pd c\nc pp d\n", "SIF", LETTERS),
    "a.gmx": ("x\ty\nfirst set\tsecond\nA1\tNA\nB2\t\n", "GMX", [["A1", "B2"], ["NA"]]),
    "gmx.txt": ("x\ty\nna\tna\nA1\tB2\nC3\t\n", "GMX", [["A1", "C3"], ["B2"]]),
    **{
        f"gene sets {at}.txt": (
            "".join(f"set_{n}\t{description}\t" + "\t".join(x) + "\n" for n, x in enumerate(GENES)),
            "gmt",
            GENES,
        )
        for at, description in enumerate(["na", "", "https://example.org/a", "from a paper"])
    },
    "spaced.txt": (
        "  \n".join(f"set_{n}\tna\t" + "\t".join(x) + "\n" for n, x in enumerate(GENES)),
        "gmt",
        GENES,
    ),
    "a.graph": ("% a graph\n5 4\n2 3\n1 3\n1 2 4\n3\n\n", "METIS", PAIRS),
    "weighted.graph": ("4 4 011\n9 2 5 3 1\n9 1 5 3 2\n9 1 1 2 2 4 7\n9 3 7\n", "METIS", PAIRS),
    "a.u": ("1 4 4 8\n1 2\n1 3\n2 3\n3 4\n", "PaToH", PAIRS),
    "weighted.u": ("1 4 4 8 3\n7 1 2\n7 1 3\n9 2 3\n9 3 4\n1 1 2 2\n", "PaToH", PAIRS),
    "a.lgl": ("# a\nb 0.5\nc 1\n# b\nc 2\n# c\nd 1\n", "LGL", LETTERS),
    "lgl.txt": ("# a\nb\nc\n# b\nc\n# c\nd\n", "LGL", LETTERS),
    "baskets.csv": (
        '"","items"\n' + "".join(f'"{n}",{",".join(x)}\n' for n, x in enumerate(GENES * 2, 1)),
        "header",
        GENES * 2,
    ),
    "header.csv": ("0 1 2 3\nA1,B2,C3,\nC3,D4,,\nA1,D4,E5,F6\n", "header", GENES),
}
COVERS = {
    "out.mci": (
        "(mclheader\nmcltype matrix\ndimensions 6x2\n)\n(mclmatrix\nbegin\n0 1 2\n 4 $\n1 3:1 5:1 "
        "$\n)\n",
        "MCL",
        GROUPS,
    ),
    "a.clu": (
        "# v2.8\n# node_id module flow\n1 1 0.2\n2 1 0.2\n4 1 0.1\n3 2 0.3\n5 2 0.2\n",
        "Infomap",
        GROUPS,
    ),
    "states.clu": (
        "# state_id module flow node_id\n7 1 0.5 1\n8 1 0.2 2\n9 2 0.3 2\n",
        "Infomap",
        [[1, 2], [2]],
    ),
    "a.part.2": ("0\n0\n1\n0\n1\n", "from_labels", GROUPS),
}


def as_sets(edges):
    return sorted((sorted(edge) for edge in edges), key=str)


def by_advice(read, path, message):
    """Do what the message says first."""
    names = {"path": path, "numpy": np, "pandas": pd, "igraph": igraph, "Cover": hp.Cover}
    if options := re.search(r'[Pp]ass ((\w+=("\w+"|\d+)(, )?)+)', message):
        return read(path, **eval(f"dict({options[1]})"))
    if call := re.search(r"Call (.*?\))\. |Load it with (.*), and pass the graph", message):
        return hp.EdgeList(eval(call[1] or call[2], names))
    setup, value = re.search(r"Take (.*), and pass (.*[\]}])\.", message).groups()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)  # the advice leaves the file to Python
        exec(setup, names)
    return hp.EdgeList(eval(value, names))


@pytest.mark.parametrize("name", HYPERGRAPHS | COVERS)
def test_the_advice_gives_the_right_hyperedges(name):
    text, word, edges = (HYPERGRAPHS | COVERS)[name]
    read = hp.read_cover if name in COVERS else hp.read_edges
    Path(name).write_text(text)
    with pytest.raises(hp.FormatError, match=word) as raised:
        read(name)
    assert as_sets(by_advice(read, name, str(raised.value))) == as_sets(edges)


def test_the_reference_files(data):
    for row in json.loads((data / "expected" / "tools.json").read_text()):
        read, path = getattr(hp, row["call"]), str(data / "tools" / row["file"])
        try:
            found = read(path, **row["options"])
        except hp.FormatError as error:
            message = str(error)
            assert row["or_message"] in message
            found = by_advice(lambda x, **more: read(x, **row["options"] | more), path, message)  # noqa: B023
        except hp.InputWarning as warning:
            with pytest.warns(hp.InputWarning, match="number in brackets"):
                H = read(path, **row["options"])
            found = eval(re.search(r"use (.*)\.", str(warning))[1], vars(hp) | {"H": H})
        assert as_sets(found) == as_sets(map(set, row["edges"])), row["file"]


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 2 3\n4 5 6\n",
        "3 2\n2 3\n1 4 5\n2 6\n",
        "1 4 2 9\n1 2\n1 3 5\n",
        "a\tb\tc\nd\tb\te\tc\n",
    ],
)
def test_hyperedges_that_only_resemble_those_files_are_read(read, text):
    assert [len(edge) for edge in read(text)] == [len(x.split()) for x in text.splitlines()]


def test_circles_may_be_numbered_with_gaps():
    Path("12.circles").write_text("0\t501\t502\n1\t502\t503\t504\n4\t505\n")
    assert as_sets(hp.read_cover("12.circles")) == [[501, 502], [502, 503, 504], [505]]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("node,community\na,0\nb,-1\nc,0\n", {}),
        ("who,cluster\na,0\nb,-1\nc,0\n", {"edge_col": "cluster", "node_col": "who"}),
        ("a 0\nb -1\nc 0\n", {"format": "memberships"}),
    ],
)
def test_the_label_of_noise_is_no_community(text, options):
    Path("in.csv").write_text(text)
    assert hp.read_cover("in.csv", **options) == hp.Cover([{"a", "c"}], list("abc"))


def test_a_community_that_is_named_as_noise_comes_back():
    cover = hp.Cover({"-1": ["a", "b"], "7": ["c"]})
    hp.write_csv(cover, "a.csv")
    assert hp.read_cover("a.csv") == cover


@pytest.mark.parametrize(
    ("header", "mark"),
    [("# source, target", ","), ("% source target", " "), ("#source\ttarget", "\t")],
)
def test_a_comment_may_name_the_columns(read, header, mark):
    text = f"# A network\n{header}\n" + "0,7\n0,8\n1,8\n".replace(",", mark)
    assert list(read(text, edge_col="source", node_col="target")) == [{7, 8}, {8}]


def test_a_note_at_the_top_hides_no_marks(read):
    with pytest.warns(hp.InputWarning, match="mark among numbers.*skip_lines=1"):
        read("@FROM_TEXT\n1 2 3:9\n2 4:5\n")
    assert list(
        read("@FROM_TEXT\n1 2 3:9\n2 4:5\n", skip_lines=1, delimiter=":", node_col=0, split=" ")
    ) == [{1, 2, 3}, {2, 4}]


def test_a_zip_archive_is_to_be_unpacked():
    with zipfile.ZipFile("in.csv.zip", "w") as archive:
        archive.writestr("in.csv", "1,2,3\n3,4\n")
    with pytest.raises(hp.FormatError, match="ZIP archive.*unpack_archive"):
        hp.read_edges("in.csv.zip")
    shutil.unpack_archive("in.csv.zip")
    assert len(hp.read_edges("in.csv")) == 2


VERTICES = '*Network x\n*Vertices 5 3\n1 "a" 0.1 0.2\n\n2 b\n3 "c &amp; d"\n4 "x"\n5 "y"\n'


@pytest.mark.parametrize(
    "links",
    [
        "*Edges\n1 4\n\n2 4\n% a comment\n3 5 2 c Blue\n",
        '*Edges :1 "yes"\n1 4\n2 4\n*Edges :2 "no"\n3 5 2\n',
        "*Arcs\n1: 1 4\n1: 2 4 l text\n2: 3 5 2\n",
        "*Edgeslist\n4 1 2\n*Edges\n3 5 2\n",
        "*Edges\n1 4\n2 4\n3 5 2\n\n*Partition kind\n*Vertices 5\n1\n1\n1\n2\n2\n",
    ],
)
def test_every_link_of_a_pajek_file_is_read(read, links):
    weights = read(VERTICES + links).incidence_properties["weight"].to_dict()
    assert weights == {("x", "a"): 1, ("x", "b"): 1, ("y", "c & d"): 2}


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("*Edges\n1 4\na x\n2 4\n", "line 11.*no link"),
        ("*Edges\n1 4 2,5\n", "line 10.*no number"),
        ("*Edges\n1 4\n" + VERTICES + "*Edges\n2 5\n", "line 11.*second network"),
        ("*Matrix\n1 0\n1 1\n", "3 rows of 2"),
        ("*Hyperedges\n1 2 4\n", "no section"),
    ],
)
def test_a_pajek_file_is_refused_rather_than_cut_short(read, links, message):
    with pytest.raises(hp.FormatError, match=message):
        read(VERTICES + links)


@pytest.mark.parametrize("name", ["doi", "DOI"])
def test_both_tags_of_a_doi_count(read, name):
    records = [("DO", "10.1000/a", "Ash"), ("DOI", "10.1000/b", "Birch"), ("DO", "10.1000/a", "Cy")]
    text = "".join(
        f"TY  - JOUR\nAU  - {who}\n{tag}  - {doi}\nER  - \n" for tag, doi, who in records
    )
    edges = read(text, edge_col=name, node_col="authors").to_hypergraph()
    assert edges.incidence_dict == {"10.1000/a": ["Ash", "Cy"], "10.1000/b": ["Birch"]}


@pytest.mark.parametrize(
    ("authors", "names"),
    [
        (r"family={{\v{S}}mid}, given=Ada", {"Šmid, Ada"}),
        (
            "useprefix=true and van Berg, Bo and Ash, Ada, useprefix=false",
            {"van Berg, Bo", "Ash, Ada"},
        ),
        (
            'given=Bo, prefix=van, family=Berg, useprefix=true and "family=Ash, Inc."',
            {"van Berg, Bo", "Ash, Inc."},
        ),
        (r"{E=mc2 Group} and M\"uller, X=Y", {"E=mc2 Group", "Müller, X=Y"}),
    ],
)
def test_biblatexs_names_with_parts_and_options(read, authors, names):
    assert list(
        read(f"@article{{a,\n author = {{{authors}}},\n year = 2020\n}}\n", node_col="authors")
    ) == [names]


@pytest.mark.parametrize(
    ("text", "options", "reading"),
    [
        (
            "# a note\n1 2 3\n3 4\n",
            {},
            "as lines, separated by spaces; skipped line 1 ('# a note')",
        ),
        ("a;b;c\nc;d\n", {}, "as lines, separated by semicolons; no line was skipped"),
        (
            "Title\na,b,c\n# old\nc,d\n",
            {"skip_lines": 1},
            "commas; skipped line 1 ('Title') and 1 more",
        ),
        (
            "edge\tnode\n1\ta\n",
            {},
            "tabs, with nodes from ['node'] and ids from ['edge']; skipped line 1",
        ),
        ("[[1, 2], [2, 3]]", {}, "data.txt was read as json."),
    ],
)
def test_a_notebook_shows_how_a_file_was_read(read, text, options, reading):
    assert reading in read(text, **options)._repr_html_().replace("&#x27;", "'")


def test_the_labels_that_a_notebook_shows_stay_text(read):
    shown = read("<i>title\n<b>,$x$,y\n<b>,y\n", "<u>.txt", skip_lines=1)._repr_html_()
    assert not re.search(r"<[biu]>|\$x\$", shown)
    assert "Busiest nodes, with their hyperedges: &lt;b&gt; (2), y (2)" in shown
    assert "none" in hp.EdgeList([])._repr_html_()


def test_in_a_terminal_the_command_says_so_before_any_mistake(capsys, monkeypatch):
    monkeypatch.setattr("hnx_percolation.cli.is_watched", lambda: True)
    Path("in.txt").write_text("1,2,3\n2,3,4,5\n")
    assert main(["in.txt", "--around", "9"]) == 2
    assert "was read as lines" in capsys.readouterr().err


def test_the_command_says_how_it_read_the_file(capsys):
    Path("in.txt").write_text("% a note\n1,2,3\n2,3,4,5\n")
    assert main(["in.txt", "--large", "3"]) == 0
    assert capsys.readouterr().err.splitlines()[:2] == [
        "hnx-percolation: in.txt was read as lines, separated by commas; skipped line 1 ('% a "
        "note')",
        "hnx-percolation: 2 hyperedges of 3 to 4 nodes, 5 nodes in all; first: 1, 2, 3; 2, 3, 4, "
        "5; "
        "busiest: 2 (2), 3 (2), 1 (1)",
    ]
