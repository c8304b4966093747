import gzip
import json
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation.io._text.integers import integer_lines

NUMBERS = [[1, 2, 3], [2, 3, 40, 5], [5, 0]]
NAMES = [["Zoé", "Jean Valjean", "c#"], ["NA", "null", "#python", "Zoé"], ["#python", "Müller"]]


def text(edges, delimiter, cell="{}", end="\n"):
    return "".join(delimiter.join(map(cell.format, edge)) + end for edge in edges)


SAVED = {
    "plain": lambda e, d: text(e, d),
    "no last line end": lambda e, d: text(e, d)[:-1],
    "crlf": lambda e, d: text(e, d, end="\r\n"),
    "cr": lambda e, d: text(e, d, end="\r"),
    "blank lines": lambda e, d: "\n" + text(e, d, end="\n \n"),
    "trailing separators": lambda e, d: text(e, d, end=d + "\n"),
    "padded rows": lambda e, d: text([edge + [""] * (5 - len(edge)) for edge in [*e, []]], d),
    "comments": lambda e, d: "# a, b; it's \"c\n" + text(e, d, end="\n#\n  # more\n"),
    "quoted": lambda e, d: text(e, d, '"{}"'),
    "spaces round fields": lambda e, d: text(e, d, " {} "),
    "spaces round quotes": lambda e, d: text(e, d, ' "{}" '),
    "header": lambda e, d: text([["node1", "Node_2", "node3"], *e], d),
    "excel's hint": lambda e, d: f"sep={d}\n" + text(e, d),
    "gzip": lambda e, d: gzip.compress(text(e, d).encode()),
    **{
        encoding: lambda e, d, encoding=encoding: text(e, d).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
}
LAYOUTS = [(NUMBERS, d) for d in "\t,; "] + [(NAMES, d) for d in "\t,;"]


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_an_ordinary_file_reads_as_a_clean_one(read, save):
    for edges, delimiter in LAYOUTS:
        assert list(read(save(edges, delimiter))) == list(map(set, edges)), delimiter


@pytest.mark.parametrize("title", ["Export of 2024\n", "My data\n\n", "My data\nfrom the lab\n\n"])
def test_a_title_is_passed_over_aloud(read, title):
    tags = [["a", "b", "c"], ["b", "c", "d"], ["d", "e"]]
    for edges, delimiter in [*LAYOUTS[:4], (tags, ","), (tags, "\t")]:
        content = title + text(edges, delimiter)
        with pytest.warns(UserWarning, match="passed over as a title.*skip_lines=0"):
            assert list(read(content)) == list(map(set, edges))
        assert len(read(content, skip_lines=title.count("\n"))) == 3
        assert len(read(content, skip_lines=0, delimiter=delimiter)) > 3


def test_a_title_is_no_header_that_lacks_its_corner(read):
    with pytest.warns(UserWarning, match="passed over as a title"):
        assert list(read("My title\n2 3 6\n3 4 2\n")) == [{2, 3, 6}, {2, 3, 4}]


def test_a_numbered_header_is_passed_over_aloud(read):
    with pytest.warns(UserWarning, match="Tag1 Tag2.*passed over"):
        assert list(read("Tag1,Tag2\n" + text(NAMES, ","))) == list(map(set, NAMES))


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("", []),
        ("007 1 2\n1 2 3", [{"007", "1", "2"}, {"1", "2", "3"}]),
        ("1 2 3\n1 2 x", [{"1", "2", "3"}, {"1", "2", "x"}]),
        ("-1 2 99999999999999999999", [{-1, 2, 99999999999999999999}]),
        ("+1 1_0 ٣", [{"+1", "1_0", "٣"}]),
        ("1 1 2 # twice\n#3 4\n#Nodes: 2", [{1, 2}]),
        ('"a b" c d\n"say ""hi""" 5" e', [{"a b", "c", "d"}, {'say "hi"', '5"', "e"}]),
        ('"Doe, J",x,y\n"#1",x', [{"Doe, J", "x", "y"}, {"#1", "x"}]),
        ("Doe, J;Roe, K;Poe\nDoe, J;Poe", [{"Doe, J", "Roe, K", "Poe"}, {"Doe, J", "Poe"}]),
        ("a,b\tc;d\te\ne\tf", [{"a,b", "c;d", "e"}, {"e", "f"}]),
        ("New York\nParis,Rome,New York", [{"New York"}, {"Paris", "Rome", "New York"}]),
        ("node1 node2 node3\nnode4 node5", [{"node1", "node2", "node3"}, {"node4", "node5"}]),
        ("v1 v2 v3\nv4 v5", [{"v1", "v2", "v3"}, {"v4", "v5"}]),
        ("play ##ing x\n##ed play", [{"play", "##ing", "x"}, {"##ed", "play"}]),
        ("source,target\na,b\nb,c", [{"a", "b"}, {"b", "c"}]),
        ("a b c\n\nd e f\n\ng h", [set("abc"), set("def"), set("gh")]),
    ],
)
def test_labels(read, content, edges):
    assert list(read(content)) == edges


@pytest.mark.parametrize(
    ("content", "message", "settled_by", "count"),
    [
        ("1 2\n1 3\n", 'line 1: two columns.*format="lines"', {"format": "lines"}, 2),
        ("a,x\na,y\n", 'line 1: two columns.*format="incidence"', {"format": "incidence"}, 1),
        ("a b c\n#d e f\n", "line 2:.*comments=", {"comments": False}, 2),
        ("a b c\nd e f # g\n", "line 2:.*comments=", {"comments": True}, 2),
        ("1,2,3\n#N/A,2,3\n", "line 2:.*comments=", {"comments": True}, 1),
        ("1,2,3\n3,4\n4 5 6\n", "line 3:.*delimiter=", {"delimiter": ","}, 3),
        ("a b c\nd e f\ng,h i\n", "line 1:.*delimiter=", {"delimiter": " "}, 3),
        ("a;b,c\nd;e,f;g\n", "line 1:.*delimiter=", {"delimiter": ";"}, 2),
        ("x 1 2\n1 2 3\n4 5\n", "line 1:.*skip_lines=", {"skip_lines": 0}, 3),
        ("Our cast\nAl Doe,Bo,Cy\nBo,Cy\n", "line 1:.*skip_lines=1", {"skip_lines": 1}, 2),
        ("1 2 0.5\n2 3 1\n", "line 1:.*table", {"format": "lines"}, 2),
        ("edge,node1,node2\n1,7,8\n", "line 1:.*ids", {"format": "lines"}, 1),
        ("a,b,c\nedge,node,a\na,b\n", "line 2:.*header", {"format": "lines"}, 3),
        (
            "doc,who,year\na,x,1999\na,y,2000\n",
            "line 1:.*edge_col=",
            {"edge_col": "doc", "node_col": "who"},
            1,
        ),
    ],
)
def test_what_is_ambiguous_names_the_way_out(read, content, message, settled_by, count):
    with pytest.raises(hp.FormatError, match=f"data.txt, {message}"):
        read(content)
    assert len(read(content, **settled_by)) == count


@pytest.mark.parametrize(
    "content", ["1,2,3.0\n3,4,\n", "Zoé,a,b\nZoe\u0301,a\n", "A B,x,y\nA\xa0B,x\n"]
)
def test_one_node_spelled_in_two_ways_is_pointed_out(read, content):
    with pytest.warns(UserWarning, match="read as different nodes"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"1 2 3\n" * 99, mtime=0)[:-9], "truncated"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (b"a b c\nd \x00 e" + b" f" * 20, "line 2: the control character"),
        (b'a,b,c\n"d,e\nf,g', "line 2: a quote is not closed"),
        (b"\xe9 a b\n\x81 c", "neither Unicode nor Windows-1252.*encoding="),
        (b"\xff\xfea\x00b", "encoding="),
    ],
)
def test_damaged_files(read, content, message):
    with pytest.raises(hp.FormatError, match=message):
        read(content)


def test_the_size_limit_counts_unpacked_bytes(read):
    bomb = gzip.compress(b"1 2 3\n" * 1000)
    assert len(read(bomb, max_bytes=6000)) == 1000
    with pytest.raises(hp.LimitError, match="over 5,999 bytes.*max_bytes"):
        read(bomb, max_bytes=5999)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"format": "csv"}, ValueError, "'lines'.*got 'csv'"),
        ({"delimiter": "::"}, ValueError, "one character"),
        ({"encoding": "klingon"}, ValueError, "got 'klingon'"),
        ({"format": "lines", "edge_col": "a"}, ValueError, "no use for edge_col"),
        ({"edge_col": 0, "node_col": 0}, ValueError, "must differ"),
        ({"comments": "#"}, TypeError, "True or False"),
    ],
)
def test_bad_options(read, options, error, message):
    with pytest.raises(error, match=message):
        read("1 2 3", **options)


def test_a_missing_file():
    with pytest.raises(FileNotFoundError, match="nowhere.txt"):
        hp.read_hypergraph("nowhere.txt")


@settings(max_examples=1000)
@given(st.text("0123 \t\n\n,,;", max_size=20), st.sampled_from([None, " ", ",", "\t"]))
def test_the_fast_path_equals_plain_splitting(content, delimiter):
    if (parsed := integer_lines(content, delimiter)) is not None:
        mark = delimiter or next((mark for mark in ",;" if mark in content), " ")
        lines = [line.split(None if mark == " " else mark) for line in content.split("\n")]
        rows = [[cell.strip() for cell in line if cell.strip()] for line in lines]
        assert parsed[0].tolist() == [len(row) for row in rows if row]
        assert list(map(str, parsed[1])) == [cell for row in rows for cell in row]


PIECES = ["1", "20", "0.5", "a", "é", "edge", "node", "weight", "sep=", "#", "# ", '"', "{", "-"]
PIECES += [" ", "\t", ",", ",", ";", "\n", "\n", "\n", "\r", "\ufeff", "\x85", "\xa0"]
PIECES += ["0", "x", "NA", "%", "[", "]", ": ", "|", "'", "community"]
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["a", "head", "asc"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["edge", "node", "weight", "attrs", "direction"]), inner)
    ),
    max_leaves=8,
)
records = st.fixed_dictionaries(
    {"edge": st.integers(0, 1), "node": st.sampled_from([1, "a"])},
    optional={"attrs": json_values, "weight": json_values},
)
documents = st.fixed_dictionaries(
    {"incidences": st.lists(records) | json_values},
    optional=dict.fromkeys(("nodes", "edges", "metadata", "network-type"), json_values),
)
prefixes = st.sampled_from(["", "", "edge,node,weight\n"])
contents = st.one_of(
    st.binary(),
    st.builds(bytes.__add__, st.sampled_from([b"\x1f\x8b\x08", b"\xff\xfe"]), st.binary()),
    st.builds(str.__add__, prefixes, st.lists(st.sampled_from(PIECES), max_size=30).map("".join)),
    documents.map(json.dumps),
)
options = st.sampled_from(
    [{}, {}, {}, {"format": "lines"}, {"format": "incidence"}, {"edge_col": 2, "node_col": 0}]
) | st.sampled_from(
    [{"format": name} for name in ("matrix", "one-hot", "hgr", "gmt", "mtx", "json")]
    + [{"node_col": [0, 1]}, {"node_col": "node", "split": ";"}, {"node_col": 0, "split": ","}]
)


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 15)
@given(contents, options)
def test_any_bytes_give_an_edge_list_or_a_format_error(read, content, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            edges = read(content, **options)
        except hp.FormatError as error:
            edges, message = None, str(error)
    if edges is None:
        assert message.startswith("data.txt")
    else:
        assert set().union(*edges) <= set(edges.nodes)
