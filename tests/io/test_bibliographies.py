"""Bibliographies as people keep them, and the faults of other tables."""

import json
import logging
import tracemalloc
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

import hnx_percolation as hp
from hnx_percolation.cli import main

from .test_exports import said


def test_every_reference_bibliography(data):
    cases = json.loads((data / "expected" / "bibliographies.json").read_text("utf-8"))
    assert len(cases) == 20
    for case in cases:
        names = case["file"] if isinstance(case["file"], list) else [case["file"]]
        paths, found = [data / "bibliographies" / name for name in names], []
        assert case["mentions"] in said(lambda paths=paths: hp.read_edges(paths))[1], names
        edges, message = said(
            lambda x=paths, y=case, z=found: z.append(hp.read_edges(x, **y["options"])) or z[0]
        )
        spelled = {
            other: name for name, others in case.get("spellings", {}).items() for other in others
        }
        sets = [{spelled.get(node, node) for node in edge} for edge in edges if edge]
        assert sets in [list(map(set, case.get(key, []))) for key in ("edges", "or_edges")], names
        assert len(found[0].nodes) == len(set().union(*sets)), names
        assert bool(message) == (case["message"] == "required"), names
        assert not message or case["message_has"] in message
        table = found[0].edge_properties[found[0].sizes > 0].rename(columns=str.lower)
        for name, values in case.get("properties", {}).items():
            assert list(map(str, table[name])) == list(map(str, values)), names


def entries(*authors):
    return "".join(
        f"@article{{k{at},\n author = {{{x}}},\n year = 2020\n}}\n" for at, x in enumerate(authors)
    )


@pytest.mark.parametrize(
    "spellings",
    [
        ("de la Tour, Jean", "Jean de la Tour", "Tour, Jean de la", "Jean {de la Tour}"),
        ("Larch, Jr., Lew", "Lew Larch Jr.", "Larch Jr, Lew", "Larch, Lew, Jr.", "Lew Larch, Jr."),
        ("Ash, A. B.", "A.B. Ash", "A.~B. Ash"),
        ("Øst, Åsa", r"{\AA}sa {\O}st", r"\AA sa \O st"),
    ],
)
def test_one_person_is_one_node_also_across_files(spellings):
    for at, name in enumerate(spellings):
        Path(f"{at}.bib").write_text(entries(f"{name} AND {{Silt and Reed Group}}"), "utf-8")
    edges = hp.read_edges(Path().glob("*.bib"), node_col="authors")
    assert (len(edges), len(edges.nodes), "Silt and Reed Group" in edges.nodes) == (
        len(spellings),
        2,
        True,
    )


@pytest.mark.parametrize(
    "damage",
    [
        "note = {a {b},",
        "note = {a} b},",
        "note = {a}},",
        'note = "a,',
        'note = "a } b",',
        "note = {a}}",
        "note {a},",
    ],
)
@pytest.mark.parametrize("line_end", ["\n", " "])
def test_a_damaged_entry_is_named_and_the_others_are_read(read, damage, line_end):
    text = entries("A", "B", "C").replace("author = {B}", f"{damage}\n author = {{B}}")
    with pytest.warns(UserWarning, match="'k1'"):
        assert list(read(text.replace("\n", line_end), node_col="authors")) == [{"A"}, {"C"}]


def test_comments_macros_parentheses_and_missing_commas(read):
    text = """Write to me@home (or not).
    @STRING(a = "Ash, A")  @preamble{"\\def\\x{@misc{p, author={No}}}"}
    @Comment{
    @article{old, author = {No}}
    }
    @book(one, author = A # { and } # "B{\\"o}", % author = {No} {
      year = 2020)
    @misc{two
      author = {Cy} title = Two bare words, CrossRef = {ONE}}
    """
    edges = read(text, "a.bib", node_col="authors")
    assert list(edges) == [{"Ash, A", "Bö"}, {"Cy"}]
    assert edges.edge_properties.loc["e1", ["title", "year"]].tolist() == ["Two bare words", 2020]


@pytest.mark.parametrize(
    "title",
    [
        r"\frac",
        r"\href{a}{b} \begin{x}",
        r"\sqrt[ \verb",
        "{" * 3000 + "}" * 3000,
        r"\input{a.bib}",
    ],
)
def test_no_title_stops_the_read_or_logs(read, caplog, title):
    with caplog.at_level(logging.DEBUG):
        edges = read(
            f"@misc{{a, title = {{{title}}}, author = {{Ash}}}}", "a.bib", node_col="authors"
        )
    assert (list(edges), caplog.records) == ([{"Ash"}], [])


def test_macros_that_double_each_other_are_refused(read):
    text = '@string{m0 = "ab"}\n' + "".join(
        f"@string{{m{i + 1} = m{i} # m{i}}}\n" for i in range(60)
    )
    with pytest.raises(hp.LimitError, match="macros"):
        read(text, node_col="authors")


WORK = {
    "doi": "https://doi.org/10.5555/A",
    "title": "Silt",
    "publication_year": 2019,
    "authorships": [{"author": {"display_name": "Ada"}}, {"author": None, "raw_author_name": "Bo"}],
    "keywords": [{"display_name": "sand, fine"}],
    "primary_location": {"source": {"display_name": "Banks"}},
}
CSL = {
    "DOI": "10.5555/a",
    "title": ["Silt"],
    "container-title": ["Banks", "B."],
    "issued": {"date-parts": [["2019", 4]]},
    "author": [
        {"family": "Weide", "given": "Wim", "non-dropping-particle": "van der"},
        {"literal": "ISO"},
        {"name": "WHO"},
    ],
}


@pytest.mark.parametrize(
    ("text", "authors", "keywords"),
    [
        (json.dumps(WORK), {"Ada", "Bo"}, ["sand, fine"]),
        (
            json.dumps(WORK) + '\n{"authorships": [], "primary_location": null}',
            {"Ada", "Bo"},
            ["sand, fine"],
        ),
        (
            json.dumps([CSL | {"keyword": "sand, reeds"}]),
            {"van der Weide, Wim", "ISO", "WHO"},
            ["sand", "reeds"],
        ),
        (
            json.dumps({"status": "ok", "message": CSL | {"subject": ["a, b"]}}),
            {"van der Weide, Wim", "ISO", "WHO"},
            ["a, b"],
        ),
        (
            "%0 Book\n%A Ada\n%T Silt\n%B Banks\n%D 2019\n%K *a\n*-ring\n%R 10.5555/a\n",
            {"Ada"},
            ["a", "*-ring"],
        ),
    ],
)
def test_open_formats_have_the_same_columns_and_join_by_doi(read, text, authors, keywords):
    edges = read(text, node_col="authors")
    assert next(iter(edges)) == authors
    assert edges.edge_properties.iloc[0, :4].to_dict() == {
        "keywords": keywords,
        "title": "Silt",
        "year": 2019,
        "source": "Banks",
    }
    Path("b.ris").write_text(
        "TY  - JOUR\nAU  - Cy\nDO  - doi:10.5555/a\nN1  - kept\nER  -\nTY  - JOUR\nAU  - Di\nER  -"
    )
    both = hp.read_edges(["data.txt", "b.ris"], node_col="authors", edge_col="doi")
    assert list(filter(None, both)) == [authors | {"Cy"}, {"Di"}]
    assert both.edge_properties.iloc[0][["year", "N1"]].tolist() == [2019, "kept"]


@pytest.mark.parametrize(
    ("other", "warns"),
    [("Lothar", True), ("L", False), ("LM", False), ("Lénka M.", False), ("Len", False)],
)
def test_a_short_name_of_two_people(other, warns):
    records = (
        f"PMID- {at}\nFAU - Rowan, {x}\nAU  - Rowan L\n" for at, x in enumerate(["Lenka", other])
    )
    Path("a.txt").write_text("\n".join(records), "utf-8")
    assert (
        'node_col="FAU"' in said(lambda: hp.read_edges("a.txt", node_col="authors"))[1]
    ) == warns
    assert not said(lambda: hp.read_edges("a.txt", node_col="FAU"))[1]


@pytest.mark.parametrize(
    ("cells", "split", "expected"),
    [
        (["a &amp; b; R&D; c&#233;"], ";", [{"a &amp; b", "R&D", "c&#233;"}]),
        (
            ["Ash, A., Birch, B., & Elm, E.", "Ash, A. and Elm, E."],
            ",",
            [{"Ash, A.", "Birch, B.", "Elm, E."}, {"Ash, A.", "Elm, E."}],
        ),
        (["a; b and c", "d; and e", "f and g"], ";", [{*"abc"}, {*"de"}, {*"fg"}]),
        (
            ["a, b", "c, d", "a, e and f", "g and h"],
            ",",
            [{*"ab"}, {*"cd"}, {"a", "e and f"}, {"g and h"}],
        ),
    ],
)
def test_what_separates_names(cells, split, expected):
    assert (
        list(hp.EdgeList.from_frame(pd.DataFrame({"x": cells}), None, "x", split=split)) == expected
    )


def test_rows_without_an_id_are_hyperedges_of_their_own():
    Path("a.csv").write_text("who,pmid\na;b,7\nc;d,\n")
    Path("b.csv").write_text("who,pmid\ne;f,\na;g,7\n")
    with pytest.warns(UserWarning, match="1 rows have no 'pmid'"):
        edges = hp.read_edges(["a.csv", "b.csv"], node_col="who", edge_col="pmid", split=";")
    assert list(edges) == [{*"abg"}, {*"cd"}, {*"ef"}]


def test_each_part_of_a_joint_id_joins_across_files():
    Path("a.csv").write_text("paper,day,who\n1,mon,a\n")
    Path("b.csv").write_text("paper,day,who\n1,mon,b\nx,mon,c\n")
    assert list(hp.read_edges(["a.csv", "b.csv"], edge_col=["paper", "day"], node_col="who")) == [
        {*"ab"},
        {"c"},
    ]


def test_parquet_keeps_large_ids_and_a_doubled_index():
    big = [2**53, 2**53 + 1, None]
    pq.write_table(pa.table({"a": big, "b": [1, 1, 1], "c": [big[:2], [1], None]}), "a.parquet")
    assert list(hp.read_edges("a.parquet", node_col=["a", "b"])) == [
        {1, 2**53},
        {1, 2**53 + 1},
        {1},
    ]
    assert list(hp.read_edges("a.parquet", node_col="c")) == [set(big[:2]), {1}, set()]
    pd.DataFrame({"edge": [1, 1], "node": [2, 3]}).set_index("edge", drop=False).to_parquet(
        "b.parquet"
    )
    assert list(hp.read_edges("b.parquet")) == [{2, 3}]


@pytest.mark.parametrize("shape", ["flat", "lists", "delta"])
def test_text_that_parquet_stores_once_counts_each_time(shape):
    cells = ["x" * 10_000] * 300
    options = (
        {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"} if shape == "delta" else {}
    )
    pq.write_table(pa.table({"a": [cells] if shape == "lists" else cells}), "a.parquet", **options)
    with pytest.raises(hp.LimitError, match="max_bytes"):
        hp.read_edges("a.parquet", node_col="a", max_bytes=10**6)


def test_workbooks_keep_true_and_1_apart_and_pass_over_empty_space():
    rows = [["edge", "node", "day"], ["a", True, datetime(2020, 3, 4)], ["a", 1.0], ["b", 2.5]]
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("one")
    for y, row in enumerate(rows):
        new.active.append(row)
        for x, cell in enumerate(row):
            sheet.write(
                y, x, cell, xlwt.easyxf(num_format_str="YYYY-MM-DD" if x == 2 else "General")
            )
    old.save("a.xls")
    new.save("a.xlsx")
    for name in ("a.xls", "a.xlsx"):
        edges = hp.read_edges(name)
        assert list(edges) == [{"True", "1"}, {"2.5"}]
        assert edges.incidence_properties.loc[("a", "True"), "day"] == "2020-03-04"
    new.active["XFD1000"] = "far"
    new.save("b.xlsx")
    tracemalloc.start()
    edges = hp.read_edges("b.xlsx", format="lines")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(edges), peak < 20e6) == (5, True)


def test_a_new_key_on_each_line_makes_no_huge_table(read):
    text = "\n".join(json.dumps({"who": [i, i + 1], "year": 1, f"k{i}": 1}) for i in range(3000))
    with pytest.warns(UserWarning, match="rare fields"):
        table = read(text, node_col="who").edge_properties
    assert (table["year"].sum(), table.shape[1] < 400) == (3000, True)


def test_the_command_does_not_round_labels(capsys):
    pd.DataFrame({"edge": [1, 1], "node": [0.0001, 0.0002]}).to_parquet("a.parquet")
    assert main(["a.parquet", "--large", "2", "--nodes"]) == 0
    assert [x.split()[0] for x in capsys.readouterr().out.splitlines()] == [
        "node",
        "0.0001",
        "0.0002",
    ]


def authors(read, text, name):
    text = text if isinstance(text, str) else json.dumps(text)
    return [sorted(each) for each in read(text, name, node_col="authors")]


@pytest.mark.parametrize("gap", [" ", "  "])
def test_an_unknown_ris_tag_is_no_author(read, gap):
    text = f"TY  - JOUR\nAU  - Ash, A\nDOI{gap}- 10.5555/x\nTI  - On\nDNA - a review\nER  -\n"
    assert authors(read, text, "a.ris") == [["Ash, A"]]
    edges = read(text, "a.ris", node_col="authors", edge_col="doi")
    assert edges.edge_properties["title"].to_dict() == {"10.5555/x": "On DNA - a review"}


def test_openalexs_placeholders_are_no_people(read):
    def work(identity, shown, raw):
        author = {"id": f"https://openalex.org/{identity}", "display_name": shown}
        return {"authorships": [{"author": author, "raw_author_name": raw}]}

    works = [
        work("A5317838346", "Deleted Author", "Ada Ash"),
        work("A5317838346", "Deleted Author", "Eda Elm"),
        work("A9999999999", "NULL AUTHOR_ID", "Olga Oak"),
        work("A9999999999", "NULL AUTHOR_ID", None),
    ]
    assert authors(read, works, "a.json") == [["Ada Ash"], ["Eda Elm"], ["Olga Oak"], []]


def test_semantic_scholars_batches_and_citations(read):
    paper = {"paperId": "p", "authors": [{"authorId": "1", "name": "Ada Ash"}]}
    assert authors(read, [None, paper, None], "a.json") == [["Ada Ash"]]
    for key in ("citingPaper", "citedPaper"):
        page = {"offset": 0, "data": [{"intents": [], key: paper}, {key: None}]}
        assert authors(read, page, "a.json") == [["Ada Ash"]]


def test_medlines_doi_is_the_id_marked_so(read):
    text = "PMID- 1\nAU  - Ash A\nLID - 10.5555/own.7 [pii]\nLID - 10.5555/right [doi]\n"
    edges = read(text, "a.txt", node_col="authors", edge_col="doi")
    assert edges.edge_properties.index.tolist() == ["10.5555/right"]


def test_particles_that_take_no_space(read):
    people = [
        {"family": "Alembert", "given": "Jean", "dropping-particle": "d'"},
        {"family": "Farabi", "given": "Abu", "non-dropping-particle": "al-"},
        {"family": "Gogh", "given": "Vincent", "non-dropping-particle": "van"},
    ]
    right = ["al-Farabi, Abu", "d'Alembert, Jean", "van Gogh, Vincent"]
    assert authors(read, [{"author": people}], "a.json") == [right]


def test_biblatexs_names_and_a_value_that_ends_in_a_backslash(read):
    text = r"""
@article{a, author = {family=Berg, given=Ida, prefix=van den, useprefix=true and
    given={Ada, M.}, family={M{\"u}ller} and Oak, O.}, file = {C:\papers\}, year = {2020}}
@article{b, title = {The set \{a\}, b = c}, note = {a break\\}, author = {Elm, E.},
    file = {C:\papers\}
}
"""
    edges = read(text, "a.bib", node_col="authors")
    assert list(edges) == [{"van den Berg, Ida", "Müller, Ada, M.", "Oak, O."}, {"Elm, E."}]
    assert edges.edge_properties["file"].tolist() == ["C:\\papers\\"] * 2
