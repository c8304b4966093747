"""Libraries of references: keywords, people, fields, and files that belong together."""

import json
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pylatexenc.latex2text import LatexNodes2Text

import hnx_percolation as hp
from hnx_percolation.io._references.bibtex import _latex_decoder


def read(*contents, **options):
    """Text is a file as it stands, and anything else is written as JSON."""
    paths = [
        Path(f"{at}.{'txt' if isinstance(x, str) else 'json'}") for at, x in enumerate(contents)
    ]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
    return hp.read_edges(paths, **{"node_col": "authors"} | options)


def bib(*fields, key="k"):
    return "".join(f"@article{{{key}{at},\n  {x}\n}}\n" for at, x in enumerate(fields))


def openalex(*works):
    def authorships(people):
        return [{"author": {"id": x and f"https://x/{x}", "display_name": y}} for x, y in people]

    return {"meta": {}, "results": [{"title": "T", "authorships": authorships(x)} for x in works]}


def test_every_reported_file(data):
    for case in json.loads((data / "expected" / "reported.json").read_text()):
        paths, edges = [data / "reported" / name for name in case["files"]], None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                edges = hp.read_edges(paths, **case["options"])
            except hp.FormatError as error:
                warnings.warn(str(error), stacklevel=1)
        said = " ".join(str(each.message) for each in caught)
        if said or "message" in case:
            assert case.get("message", case.get("or_message", "no message")) in said, case
            continue
        first = edges.edge_properties.astype(object)
        first = first.where(first.notna(), None)
        found = {
            "edges": list(map(sorted, edges)),
            "n_nodes": len(edges.nodes),
            "first_years": first["year"].tolist()[: len(case.get("first_years", ()))],
            "first_sources": first["source"].tolist()[: len(case.get("first_sources", ()))],
        }
        case["edges"] = list(map(sorted, case.get("edges", edges)))
        assert found.items() >= {x: case[x] for x in found if x in case}.items(), case


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (bib("keywords = {a, b}", "keywords = {c, d; e}"), [{"a", "b"}, {"c, d", "e"}]),
        (bib("keywords = {a b,\n    c\n    d}"), [{"a b", "c d"}]),
        (bib("keywords = {a, b\nc, d}"), [{"a", "b c", "d"}]),
        (bib("keywords = {a long\n    phrase}"), [{"a long phrase"}]),
        (bib("keywords = {a\nSoil, Wet\nb c}"), [{"a", "Soil, Wet", "b c"}]),
        (bib("keywords = {Soil, Wet\nb}", key="RN"), [{"Soil, Wet", "b"}]),
        ("%0 Book\n%K a, b\n\n%0 Book\n%K Soil, Wet\nc\n", [{"a", "b"}, {"Soil, Wet", "c"}]),
        ([{"type": "book", "keyword": x} for x in ("a, b", "c; d")], [{"a", "b"}, {"c", "d"}]),
        ([{"DOI": "10.5555/1", "subject": ["Soil, Wet"]}], [{"Soil, Wet"}]),
        ({"meta": {}, "results": [{"keywords": [{"display_name": "a"}]}]}, [{"a"}]),
    ],
)
def test_each_record_has_its_own_separator(content, expected):
    assert list(read(content, node_col="keywords")) == expected


def test_the_callers_separator_is_never_ignored():
    library = bib("keywords = {a, b / c; d}, author = {Ada / Bo and Cy}")
    assert list(read(library, node_col="keywords", split="/")) == [{"a, b", "c; d"}]
    assert list(read(library, split="/")) == [{"Ada", "Bo", "Cy"}]


def in_each_format(*papers):
    def tagged(first, tag, last=""):
        return "".join(first + "".join(f"{tag}{x}\n" for x in who) + last for who in papers)

    return [
        bib(*(f"author = {{{' and '.join(who)}}}" for who in papers)),
        tagged("TY  - JOUR\n", "AU  - ", "ER  -\n"),
        tagged("PMID- 1\n", "AU  - "),
        tagged("%0 Book\n", "%A "),
        [{"author": [{"literal": name} for name in who]} for who in papers],
    ]


@pytest.mark.parametrize(
    "content",
    in_each_format(
        ["Ash, Ada M.", "et al."], ["Ada M Ash", "Bo Petal", "Others"], ["Cy Elm et al.", "ET AL"]
    ),
)
def test_people_are_the_same_in_every_format(content):
    assert list(read(content)) == [{"Ash, Ada M."}, {"Ash, Ada M.", "Bo Petal"}, {"Cy Elm"}]


def test_ids_tell_namesakes_apart_across_pages():
    first = openalex([("A1", "Wei Zhang"), ("A3", "Ada Ash")])
    second = openalex([("A2", "Wei Zhang"), ("A3", "A. Ash")], [(None, "Ada Ash"), ("A4", None)])
    other_source = {"data": [{"paperId": "p", "authors": [{"authorId": "9", "name": "Ada Ash"}]}]}
    assert list(read(first, second, openalex(), other_source, {"total": 0, "offset": 0}, [])) == [
        {"Wei Zhang (A1)", "Ada Ash"},
        {"Wei Zhang (A2)", "Ada Ash"},
        {"Ada Ash", "A4"},
        {"Ada Ash"},
    ]


def test_truncated_authors_get_a_warning():
    page = openalex([("A1", "Ada Ash")])
    page["results"][0]["is_authors_truncated"] = True
    with pytest.warns(UserWarning, match="1 works have is_authors_truncated"):
        read(page)


def test_macros_and_crossref_work_across_files_in_any_order():
    files = [
        bib('author = both # " and Cy Elm", crossref = {V0}'),
        '@string{both = ada # " and Bo Fir"}',
        '@string{ada = "Ada Ash"}',
        bib("title = {Days}, year = 2004", key="v"),
    ]
    edges = read(*files)
    assert next(iter(edges)) == {"Ada Ash", "Bo Fir", "Cy Elm"}
    assert edges.edge_properties.iloc[0][["year", "source"]].tolist() == [2004, "Days"]
    with pytest.warns(UserWarning, match="undefined.*'both'"):
        assert list(read(files[0])) == [{"both", "Cy Elm"}]
    with pytest.raises(hp.FormatError, match="no whole record"):
        read(files[1], files[2])


def test_the_field_key_leaves_the_entrys_key_alone():
    edges = read(bib("author = {A}", "author = {B}, key = {Pond}"), edge_col="key")
    assert edges.edge_properties["other key"].to_dict() == {"k0": None, "k1": "Pond"}


@pytest.mark.parametrize(
    ("issued", "year"),
    [
        ({"date-parts": [[800]]}, 800),
        ({"edtf": "2004-06~"}, 2004),
        ({"raw": "20100403"}, 2010),
        ({"raw": "0000"}, 0),
        (1262304000, 0),
    ],
)
def test_years(issued, year):
    edges = read([{"author": [{"family": "Ash"}], "issued": issued}])
    assert edges.edge_properties["year"].fillna(0).tolist() == [year]


def test_markup_becomes_plain_text():
    title = "<i>E. coli</i> in H<sub>2</sub>O &amp;amp; R&D; x<y or y>z"
    edges = read([{"author": [{"family": "M&#252;ller"}], "title": [title]}])
    assert edges.nodes == ("Müller",)
    assert edges.edge_properties["title"].tolist() == ["E. coli in H2O & R&D; x<y or y>z"]


def test_numbers_in_fields_have_a_median():
    edges = read("".join(f"PT J\nAU Ash, A\n   Elm, E\nTC {count}\nER\n" for count in (1, 4, 30)))
    assert hp.community_table(edges, [edges.nodes], properties=["TC"])["TC"].tolist() == [4]


def test_json_that_is_plainly_no_hif_hears_nothing_of_it():
    with pytest.raises(hp.FormatError, match="keys") as error:
        read({"query": {"text": "silt"}})
    assert "HIF" not in str(error.value)


braced = st.recursive(
    st.text("aB -'`!?^_<>\"|", max_size=4),
    lambda inner: st.tuples(inner, inner, inner).map("{0[0]}{{{0[1]}}}{0[2]}".format),
)


@given(braced)
def test_plain_braces_are_dropped_as_the_decoder_would(text):
    with _latex_decoder(Path()) as decoded:
        expected = " ".join(LatexNodes2Text().latex_to_text(f"{{{text}}}").split())
        assert decoded(f"{{{text}}}") == expected


@pytest.mark.parametrize(
    "content",
    in_each_format(
        ["Ash, Ada", "et al.,"],
        ["Al, Omar", "[et al.]"],
        ["Et, Bo", "Et, Al"],
        ["Cy Elm [et al.]", "al., et", "[and others]"],
    ),
)
def test_et_al_is_nobody_whatever_its_punctuation(content):
    assert list(read(content)) == [{"Ash, Ada"}, {"Al, Omar"}, {"Et, Bo"}, {"Cy Elm"}]
