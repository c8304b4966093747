"""What databases of references, shops and spreadsheets export."""

import bz2
import csv
import gzip
import io
import json
import lzma
import subprocess
import sys
import warnings
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest

import hnx_percolation as hp

TEAMS = [{"Ash, A", "Birch, B"}, {"Birch, B", "Cedar, C"}, set()]
WOS = """FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Ash, A
   Birch, B
TI On rivers, and
   their banks
DE silt; flood
   plain
CR Oak O, 1999
   Fir F, 2001
PY 2020
ER

EF
FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Birch, B
   Cedar, C
EA DEC 2021
ER

PT B
TI No author
ER
EF"""
RIS = """Provider: A publisher
Content: text/plain

TY  - JOUR
AU  - Ash, A
T1  - On rivers, and
their banks
AU  - Birch, B
KW  - silt
flood plain
Y1  - 2020/03/01/
ER  -
TY  - JOUR
A1  - Birch, B
A1  - Cedar, C
PY  - 2021
TY  - BOOK
TI  - No author
ER  - """
MEDLINE = """
PMID- 1
DP  - 2020 Mar
TI  - On rivers, and
      their banks
FAU - Ash, Ann
AU  - Ash, A
AU  - Birch, B
MH  - Soil/*chemistry
OT  - silt
OT  - flood
      plain

PMID- 2
DP  - 2021
AU  - Birch, B
AU  - Cedar, C

PMID- 3
TI  - No author
"""
BIBTEX = r"""Scopus
EXPORT DATE: 1 May 2024
@string{ab = "Ash, A and Birch, B"}
@ARTICLE{same, Author = ab, title = {On {rivers}, and
   their banks}, note = {a}, note = {b}, keywords = {silt, flood plain}, year = 2020}
@comment{nothing}
@article{same, author = "Birch, B AND {C}edar, C and others", date = {2021-05}}
@misc{c, title = {5% of {No} author}}
"""


def said(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            edges = list(call())
        except hp.FormatError as error:
            return None, str(error)
    return edges, " ".join(str(each.message) for each in caught)


def test_every_reference_export(data):
    cases = json.loads((data / "expected" / "exports.json").read_text("utf-8"))
    assert len(cases) == 20
    for case in cases:
        path, edges = data / "exports" / case["file"], list(map(set, case["edges"]))
        found, message = said(lambda path=path: hp.read_edges(path))
        if case["default"] == "read" or case["file"] == "two-mode.net":  # it has a reader too
            assert (found, message) == (edges, ""), path
        else:
            assert message, path
            assert (case["mentions"] or "") in message
        if case["options"]:
            assert list(hp.read_edges(path, **case["options"])) == edges, path


@pytest.mark.parametrize("content", [WOS, RIS, MEDLINE, BIBTEX], ids=["wos", "ris", "nlm", "bib"])
def test_references_are_tables(read, content):
    with pytest.raises(hp.FormatError, match='node_col="authors" or node_col="keywords"'):
        read(content)
    edges = read(content.replace("\n", "\r\n").encode("utf-8-sig"), node_col="Authors")
    assert list(edges) == TEAMS
    assert edges.edge_properties["title"].iloc[0] == "On rivers, and their banks"
    assert edges.edge_properties["year"].tolist() == [2020, 2021, pd.NA]
    assert edges.to_hypergraph().get_properties("e1", prop_name="year") == 2021
    hp.write_hif(edges, "kept.json")
    assert list(read(content, node_col="keywords")) == [{"silt", "flood plain"}, set(), set()]


def test_other_fields_of_references_are_kept(read):
    assert next(iter(read(WOS, node_col="CR"))) == {"Oak O, 1999", "Fir F, 2001"}
    assert next(iter(read(MEDLINE, node_col="mesh"))) == {"Soil"}
    kept = read(BIBTEX, node_col="authors").edge_properties
    assert (kept["note"].iloc[0], kept["title"].iloc[2]) == (["a", "b"], "5% of No author")


def test_no_reference_is_lost_in_silence(read):
    with pytest.warns(UserWarning, match="cut short"):
        assert len(read(RIS[:-6], node_col="authors")) == 3
    with pytest.warns(UserWarning, match="left out.* 'oak'"):
        assert len(read(BIBTEX + "@article{oak, author = {Oak, O", node_col="authors")) == 3
    with pytest.raises(hp.FormatError, match="is in no record"):
        read(WOS.replace("PT B\n", ""), node_col="authors")


FRAME = pd.DataFrame({"id": ["007", "8"], "Authors": ["NA; Bo", "Bo; Cy"], "year": [2020, 2021]})
WRITERS = {
    "a.jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "lines.txt.gz": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "a.json": lambda frame, path: frame.to_json(path, orient="records"),
    "a.parquet": lambda frame, path: frame.set_index("id").to_parquet(path),
    "a.xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "titled.xlsx": lambda frame, path: pd.DataFrame(
        [["Export of May"], [], list(frame), *frame.to_numpy().tolist()]
    ).to_excel(path, index=False, header=False),
    "titled.csv": lambda frame, path: Path(path).write_text(
        "Export of May 1, 2024\n" + frame.to_csv(index=False)
    ),
    "titled.tsv": lambda frame, path: Path(path).write_text(
        "Export of May 1, 2024\n" + frame.to_csv(index=False, sep="\t")
    ),
}


@pytest.mark.parametrize(("name", "write"), WRITERS.items(), ids=WRITERS)
def test_every_table_takes_the_same_options(name, write):
    write(FRAME, name)
    with pytest.raises(hp.FormatError, match="node_col='Authors', split=';'"):
        hp.read_edges(name)
    edges = hp.read_edges(name, edge_col="id", node_col="authors", split=";")
    assert list(edges) == [{"NA", "Bo"}, {"Bo", "Cy"}]
    assert edges.edge_properties["year"].to_dict() == {"007": 2020, "8": 2021}
    with pytest.raises(hp.FormatError, match="'who'.*|Authors.*'who'"):
        hp.read_edges(name, node_col="who", split=";")


def test_a_workbook_keeps_dates_and_names_the_sheets_that_it_leaves():
    with pd.ExcelWriter("a.xlsx") as book:
        FRAME.assign(day=datetime(2020, 3, 4)).to_excel(book, sheet_name="one", index=False)
        FRAME.to_excel(book, sheet_name="two")
    with pytest.warns(UserWarning, match=r"only the sheet 'one' was read, and not \['two'\]"):
        edges = hp.read_edges("a.xlsx", node_col="Authors", split=";")
    assert edges.edge_properties["day"].tolist() == ["2020-03-04"] * 2


@pytest.mark.parametrize(
    ("name", "module"),
    [("a.parquet", "pyarrow.parquet"), ("a.xlsx", "openpyxl"), ("a.bib", "pylatexenc.latex2text")],
)
def test_a_missing_package_is_named(monkeypatch, name, module):
    WRITERS.get(name, lambda _, path: Path(path).write_text(BIBTEX))(FRAME, name)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=f"pip install '?{module.partition('.')[0]}"):
        hp.read_edges(name, node_col="authors")


def test_several_files_read_as_one_table():
    Path("a.csv").write_text("paper,who,year\n1,7,2020\n2,8,2021\n")
    Path("b.csv").write_text("who,paper\nx,2\n7,p\n")
    edges = hp.read_edges(["a.csv", "b.csv"], edge_col="paper", node_col="who")
    assert edges.to_hypergraph().incidence_dict == {"1": ["7"], "2": ["8", "x"], "p": ["7"]}
    assert edges.incidence_properties["year"].tolist() == [2020, 2021, None, None]

    Path("a.ris").write_text(RIS)
    Path("b.ris").write_text(WOS)
    edges = hp.read_edges(Path().glob("*.ris"), node_col="authors")
    assert (list(edges), edges.edge_properties["year"].sum()) == (TEAMS * 2, 2 * 4041)

    for name in "ab":
        Path(f"{name}.json").write_text(json.dumps({"e": [name]}))
    with pytest.warns(UserWarning, match="kept apart, as in 'a.json:e'"):
        assert list(hp.read_edges(["a.json", "b.json"])) == [{"a"}, {"b"}]
    with pytest.raises(ValueError, match="at least one file"):
        hp.read_edges([])


def test_several_columns_are_one_id(read):
    content = "who,day,item\n1,mon,tea\n1,tue,jam\n1,mon,bun\n2,mon,tea\n"
    frame = pd.read_csv(io.StringIO(content))
    for edges in (
        read(content, edge_col=["who", "day"], node_col="item"),
        hp.EdgeList.from_frame(frame, ["who", "day"], "item"),
    ):
        baskets = {(1, "mon"): ["bun", "tea"], (1, "tue"): ["jam"], (2, "mon"): ["tea"]}
        assert edges.to_hypergraph().incidence_dict == baskets
        assert edges.incidence_properties["day"].tolist() == ["mon", "mon", "tue", "mon"]
    with pytest.warns(hp.InputWarning, match="1 row lacks"):
        assert len(hp.EdgeList.from_frame(frame.replace("tue", None), ["who", "day"], "item")) == 2


@pytest.mark.parametrize(
    "titles",
    [
        ["Grant # 1", "# 2 of 3", "#metoo"],
        ['"On "Tools" 2020"', '"x ""y"""', '5" wide'],
        ['"one\n# two\n\n% three"', "x" * 200_000, f'"{"y, " * 100_000}z"'],
    ],
    ids=["hashes", "quotes", "long"],
)
@pytest.mark.parametrize("mark", ",\t")
def test_cells_read_as_pandas_reads_them(read, titles, mark):
    content = f"Title{mark}Authors\n" + "".join(f"{x}{mark}a; b{i}\n" for i, x in enumerate(titles))
    limit, edges = csv.field_size_limit(), read(content, node_col="Authors", split=";")
    expected = pd.read_csv(io.StringIO(content), sep=mark)["Title"].tolist()
    assert (edges.edge_properties["Title"].tolist(), csv.field_size_limit()) == (expected, limit)
    with pytest.raises(hp.FormatError, match="node_col='Authors', split=';'"):
        read(content)


def test_comments_in_a_table_stay_comments(read):
    content = "# from the lab,2024\npaper,who\n# first batch, by hand\np,a\n# more\np,b\n"
    assert list(read(content, edge_col="paper", node_col="who")) == [{"a", "b"}]


def test_a_stray_quote_swallows_no_rows(read):
    content = 'AU\tTI\tPY\na; b\t"Open\t1\t\nb; c\tx\t2\t\nc; d\tend"\t3\t\n'
    assert len(read(content, node_col="AU", split=";")) == 3
    with pytest.raises(hp.FormatError, match="line 2: a quote is not closed"):
        read('AU,TI\na; b,"Open\nb; c,x\nc; d,a "b" c\n', node_col="AU", split=";")


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (
            ["Ash A., Birch B., Jr., Oak O.", "[No author]"],
            ["Ash A.|Birch B., Jr.|Oak O.", "[No author]"],
        ),
        (
            ["Ash A, Oak O.", "Oak O, Ash A, et al.", "Elm E."],
            ["Ash A|Oak O", "Oak O|Ash A", "Elm E"],
        ),
        (["Ash, A., Oak, J.-P.", "Elm, E."], ["Ash, A.|Oak, J.-P.", "Elm, E."]),
        (["France, U.S.", "Peru, Chad"], ["France|U.S.", "Peru|Chad"]),
        (["[a b]", "[b c]"], ["a|b", "b|c"]),
        (["['a b']", "[c, d]", "e, f"], ["a b", "c|d", "e|f"]),
    ],
)
def test_names_between_commas(read, cells, names):
    frame, expected = pd.DataFrame({"who": cells, "n": 1}), [set(x.split("|")) for x in names]
    assert list(read(frame.to_csv(), node_col="who", split=",")) == expected
    assert list(hp.EdgeList.from_frame(frame, node_col="who", split=",")) == expected


def test_a_split_that_splits_nothing_and_labels_in_two_cases(read):
    frame = pd.DataFrame({"who": ["Silt; Reed; Mud", "silt; reed; mud"], "n": 1})
    for load in (
        lambda split: read(frame.to_csv(), node_col="who", split=split),
        lambda split: hp.EdgeList.from_frame(frame, node_col="who", split=split),
    ):
        with pytest.warns(UserWarning, match="No cell holds ','.*pass split=';'"):
            load(",")
        with pytest.warns(UserWarning, match="3 labels .* merge_nodes") as caught:
            load(";")
        assert len(caught) == 1


@pytest.mark.parametrize(
    "content",
    [
        "Journal,Who,Year\nSoil and Water,Ash,2020\nRock and Water,Oak,2021\n",
        "Member_number,Date,thing\n1,2020-01-01,tea\n1,2020-01-01,bun\n2,2020-01-02,tea\n",
    ],
)
def test_without_strong_evidence_the_columns_are_listed(read, content):
    _, message = said(lambda: read(content))
    header, first = (line.split(",") for line in content.split("\n")[:2])
    assert all(f"{name!r} ({cell})" in message for name, cell in zip(header, first, strict=True))
    assert "_col='" not in message


@pytest.mark.parametrize("name", ["{} X.", "{}, X", "Xavier {}"])
def test_lines_of_one_author_just_read(read, name):
    lines = [["Oak"], ["Ash", "Elm"], ["Elm", "Fir", "Ash"], ["Yew"], ["Box"], ["Bay"]]
    for some in (lines, lines[:3]):
        edges = [list(map(name.format, line)) for line in some]
        assert list(read("\n".join(map("; ".join, edges)))) == list(map(set, edges))


def test_blocks(read):
    content = "a\nb c\n\nb c\nd\ne\n\n\nf\na\ng\n"
    with pytest.raises(hp.FormatError, match='format="blocks"'):
        read(content)
    assert list(read(content, format="blocks")) == [{"a", "b c"}, {"b c", "d", "e"}, set("fag")]


def test_a_cover_that_was_edited_in_a_spreadsheet():
    cover = hp.Cover([{"007", "=x"}, {"=x", "Bo"}], nodes=["007", "=x", "Bo", "Ada"])
    hp.write_csv(cover, "cover.csv")
    frame = pd.read_csv("cover.csv", dtype=str).assign(note="see # 3; later")
    for columns in (
        ["note", "community", "node"],
        ["node", "community", "note"],
        ["community", "node"],
    ):
        frame[columns].to_csv("edited.csv", index=False)
        assert hp.read_cover("edited.csv") == cover


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress, gzip.compress])
def test_every_stream_of_a_packed_file_counts(read, pack):
    streams = [pack(f"{i} {i + 1} {i + 2}\n{i} 9\n".encode()) for i in range(3)]
    assert len(read(b"".join(streams))) == len(read(bytes(8).join(streams) + bytes(4))) == 6
    for at in range(len(streams[1])):
        flipped = bytearray(streams[1])
        flipped[at] ^= 16
        edges, message = said(lambda x=flipped: read(streams[0] + x + streams[2]))
        assert "truncated or damaged" in message or len(edges) == 6  # some bits are only padding


def test_wide_and_ragged_matrices(read):
    header = ",".join(["who", *(f"g{i}" for i in range(31_000))]) + "\n"
    wide = header + "".join(f"{name},{'0,1,' * 15_499}1,0\n" for name in "abc")
    with pytest.raises(hp.FormatError, match="a matrix"):
        read(wide)
    ragged = header + "".join(f"n{i},x\n" for i in range(30_000))
    assert read(ragged, format="matrix").sizes[:2].tolist() == [30_000, 0]


@pytest.mark.slow
def test_matrix_market_sizes_that_would_end_python():
    script = """
import pathlib, hnx_percolation as hp
sizes = ["0 0", "0 2", "2 0", "0 0\\n1"]
for rest in [f"general\\n{each}" for each in sizes] + ["symmetric\\n1 9\\n1\\n2"]:
    pathlib.Path("a.mtx").write_text("%%MatrixMarket matrix array real " + rest)
    try:
        print(len(hp.read_edges("a.mtx")), end=" ")
    except hp.FormatError:
        print("refused", end=" ")
"""
    found = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert found == "0 2 0 refused refused "


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.hgr", "1000 9\n" + "1 2 3\n" * 1000, {}),
        ("a.csv", "who,n\n" + "a;b;c;d,1\n" * 1000, {"node_col": "who", "split": ";"}),
    ],
    ids=["hgr", "split"],
)
def test_short_fields_are_refused_by_their_own_cost(read, little_memory, name, content, options):
    little_memory(50 * len(content))
    with pytest.raises(hp.LimitError, match="Split or filter"):
        read(content, name, **options)
