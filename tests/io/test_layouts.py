"""Files that are not one hyperedge a line, and ordinary ones that must not be taken for such."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp

OPTIONS = re.compile(r"""(?:\b[a-z_]+=(?:'[^']*'|"[^"]*"|\[.*?\]|range\(.*?\)|\d+)(?:, )?)+""")
ABC = [{"a", "b", "c"}, {"b", "c", "d"}, {"x", "y"}]
FRAME = pd.DataFrame([list("abc"), list("bcd"), list("xy")])


def advised(read, content, name="data.txt"):
    """What reading says, and the hyperedges by each way out that it names. None may fail."""
    with pytest.raises((hp.FormatError, UserWarning)) as caught:
        read(content, name)
    message = str(caught.value)
    ways = [eval(f"dict({found})") for found in OPTIONS.findall(message)]
    return message, [list(read(content, name, **way)) for way in ways]


def test_every_reference_case(data, read):
    cases = json.loads((data / "expected" / "cases.json").read_text("utf-8"))
    assert len(cases) == 30
    for case in cases:
        content, edges = (data / "cases" / case["file"]).read_bytes(), list(map(set, case["edges"]))
        assert list(read(content, case["file"], **case["options"])) == edges, case["file"]
        if "encoding" in case["options"]:
            assert "encoding=" in advised(read, content, case["file"])[0]
        elif case["options"]:
            assert edges in advised(read, content, case["file"])[1], case["file"]


@pytest.mark.parametrize(
    ("content", "seems", "edges"),
    [
        ("Year\tAU\tTitle\n2020\ta; b; c\tOn x, y\n2021\tb;c;d\t\n\tx|;y\tz\n", "a table", None),
        ("title,authors\nOn a,a and b and c\nOn b,b and c and d\nOn x,x and y\n", "a table", ABC),
        ("members\n{'a', 'b', 'c'}\n".replace("{", '"{').replace("}", '}"'), "a table", ABC[:1]),
        ("author;paper;note\nx;p;\ny;p;late\n", "a table", ABC[2:]),
        (",paper,author\n0,p,x\n1,p,y\n", "a table", ABC[2:]),
        ('"wer" "wo"\n"1" "p" "x"\n"2" "p" "y"\n', "a table", ABC[2:]),
        ("Gruppe,A1,A2,A3\n1,a,b,c\n2,b,c,d\n3,x,y,\n", "a table", ABC),
        ("id,m1,m2,m3\n1,7,8,9\n2,8,9,\n", "a table", [{7, 8, 9}, {8, 9}]),
        ("source,target,label\nx,y,knows\n", "a table", ABC[2:]),
        ("a b c 0.5\nx y 2\n", "end in a weight", None),
        ("0.5 a b c\n1 b c d\n0.5 x y\n", "column 0", ABC),
        ("1,a,b,c\n2,b,c,d\n3,x,y\n", "column 0", ABC),
        ("e1 a b c\ne2 b c d\ne3 x y\n", "column 0", ABC),
        ("2020-01-02,x,y\n2020-01-03,y,x\n", "column 0", ABC[2:] * 2),
        (
            "Ann Lee|Bo Li|Cy\nCy|Di Wu\n",
            "separated by '|'",
            [{"Ann Lee", "Bo Li", "Cy"}, {"Cy", "Di Wu"}],
        ),
        ('"a;b;c"\n"b;c;d"\n"x;y"\n', "separated by ';'", ABC),
        ("Our teams\n" + FRAME.to_csv(), "below a title", ABC),
        ("a\nb\nc\n", "one node", [{"a"}, {"b"}, {"c"}]),
        ("p ['a', 'b']\nq ['b', 'c', 'd']\n", "stray brackets", None),
        ("who,p,q\na,x,\nb,x,X\nc,,x\n", "a matrix", [{"a", "b"}, {"b", "c"}]),
        ("id,p,q\n7,1,0\n8,1,1\n9,0,1\n", "a matrix", [{7, 8}, {8, 9}]),
        (",0,1\n0,1,0\n1,1,1\n2,0,1\n", "a matrix", [{0, 1}, {1, 2}]),
        ('"p" "q"\n"a" TRUE FALSE\n"b" TRUE TRUE\n', "a matrix", [{"a", "b"}, {"b"}]),
        ("a 1 0 1\nb 1 1 0\n", "a matrix", [{"a", "b"}, {"b"}, {"a"}]),
        ("1,,1\n,1,1\n1,1,\n", "a matrix", [{0, 2}, {1, 2}, {0, 1}]),
        (",p,q\na,3,0\nb,0,2\nc,0,1\n", "a matrix", [{"a"}, {"b", "c"}]),
    ],
    ids=lambda value: ascii(value[:20]) if isinstance(value, str | bytes) else "",
)
def test_a_suspicion_names_options_that_work(read, content, seems, edges):
    message, results = advised(read, content)
    assert re.match(r"data.txt, line \d+: ", message)
    assert seems in message
    assert results
    assert edges is None or edges in results


@pytest.mark.parametrize("n_rows", [3, 40, 9000])
def test_a_table_without_a_header_is_read_as_before_with_a_warning(read, n_rows):
    draws = np.random.default_rng(1).integers(30, size=(n_rows, 3))
    tables = ["".join(f"u{a},t{b},i{c}\n" for a, b, c in draws)]
    if n_rows > 3:
        tables.append("".join(f"{a} {b + 100} {c + 200}\n" for a, b, c in draws))
        tables.append("".join(f"{1000 + i // 3} {a} {b}\n" for i, (a, b, _) in enumerate(draws)))
        tables.append("".join(f"{a} {b} {c % 3}\n" for a, b, c in draws))
    for content in tables:
        with pytest.warns(UserWarning, match='line 1: this looks like a table.*format="lines"'):
            assert list(read(content)) == list(read(content, format="lines"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["{}", "n{}", "w{}x"])
@pytest.mark.parametrize("is_sorted", [True, False])
@pytest.mark.parametrize("is_padded", [True, False])
def test_ordinary_files_read_without_a_message(read, name, is_sorted, is_padded):
    for seed in range(40):
        rows = ordinary_rows(seed, name, is_sorted)
        content = "".join(",".join(row + [""] * (7 - len(row)) * is_padded) + "\n" for row in rows)
        assert [set(map(str, edge)) for edge in read(content)] == list(map(set, rows))


def ordinary_rows(seed, name, is_sorted):
    rng = np.random.default_rng(seed)
    n, low = rng.choice([12, 60, 5000]), rng.integers(3, 5)
    weights = np.arange(1.0, n + 1) ** -rng.choice([0, 1.0])
    sizes = rng.integers(low, low + rng.choice([1, 3]), rng.choice([2, 5, 15, 200]))
    edges = [rng.choice(n, size, replace=False, p=weights / weights.sum()) for size in sizes]
    return [[name.format(node) for node in (sorted(x) if is_sorted else x)] for x in edges]


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (FRAME.to_csv(), ABC),
        (pd.concat([FRAME, FRAME]).to_csv(), ABC * 2),
        (",V1,V2,V3\n1,a,b,c\n2,x,y,NA\n", ABC[::2]),
        (FRAME.to_csv(index=False, sep="\t"), ABC),
        (pd.DataFrame([[1, 2, 3], [3, 4]]).to_csv(), [{1, 2, 3}, {3, 4}]),
        (pd.DataFrame([[5, 6, 7], [7, 8, 9]]).to_csv(), [{5, 6, 7}, {7, 8, 9}]),
        (pd.DataFrame([[1, 2, 3], [3, 4]]).to_csv(index=False), [{1, 2, 3}, {3, 4}]),
        (FRAME.add_prefix("member").to_csv(), ABC),
        ('"V1" "V2" "V3"\n"1" "a" "b" "c"\n"2" "NA" "x" NA\n', [ABC[0], {"NA", "x"}]),
        ('"V1","V2","V3"\n1,2,3\n3,4,NA\n', [{1, 2, 3}, {3, 4}]),
        ('"Doe, J",NA\n"Doe, J","Roe, K",NA\n', [{"Doe, J", "NA"}, {"Doe, J", "Roe, K", "NA"}]),
        ("('a', 'b', 'c'),\nfrozenset({'b', 'c', 'd'})\n['x' 'y']\n", ABC),
        ('{"a", "O\'Neil, J"}\nset()\n', [{"a", "O'Neil, J"}, set()]),
        ("[np.int64(1), np.int64(2)]\n(3,)\n", [{1, 2}, {3}]),
        ("[('a', 'b', 'c'), ('b', 'c', 'd'), {'x', 'y'}]", ABC),
        ("p 1: a b c\nq:\tb c d\nr: x y\n", ABC),
        ("% sym unweighted\n1 2 3\n%4\n3 4\n", [{1, 2, 3}, {3, 4}]),
        ("% fat,salt,oil\n%x,salt\n", [{"% fat", "salt", "oil"}, {"%x", "salt"}]),
        ("GO:1,GO:2,GO:3\nGO:2,GO:4\n", [{"GO:1", "GO:2", "GO:3"}, {"GO:2", "GO:4"}]),
        ("10 6 5 2\n6\n7\n", [{10, 6, 5, 2}, {6}, {7}]),
        ("g5\ng1,g2,g4\ng1\n", [{"g5"}, {"g1", "g2", "g4"}, {"g1"}]),
        ("0 1 2\n1 2 3\n2 3 4\n", [{0, 1, 2}, {1, 2, 3}, {2, 3, 4}]),
        ("hub,a,b\nhub,b,c\nhub,a,d\n", [{"hub", *pair} for pair in ("ab", "bc", "ad")]),
        ("f(x),g[1],y\ny,f(x)\n", [{"f(x)", "g[1]", "y"}, {"y", "f(x)"}]),
        ("él,Müller,þú\nÅs,él\n".encode(), [{"él", "Müller", "þú"}, {"Ås", "él"}]),
    ],
    ids=lambda value: ascii(value[:20]) if isinstance(value, str | bytes) else "",
)
def test_what_is_plain_reads_without_a_message(read, content, edges):
    assert list(read(content)) == edges


@given(st.data())
def test_no_advice_leads_to_a_second_failure(read, data):
    cells = st.sampled_from(["", "a", "b", "c", "a;b", "1", "0", "2", "0.5", "p1", "p2"])
    width = data.draw(st.integers(1, 4))
    header = data.draw(st.permutations(["id", "author", "Source", "Target", "m1", "m2", "z"]))
    rows = data.draw(st.lists(st.lists(cells, min_size=width, max_size=width), max_size=5))
    content = "\n".join(map(",".join, [header[:width]] * data.draw(st.booleans()) + rows))
    try:
        read(content, delimiter=",")
    except (hp.FormatError, UserWarning) as error:
        # A title is a question that comes before the layout, and no option fills in blanks.
        ways = (
            [] if re.search("a title|once the blanks", str(error)) else OPTIONS.findall(str(error))
        )
    else:
        ways = []
    for way in ways:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            edges = read(content, **{"delimiter": ",", **eval(f"dict({way})")})
        assert len(edges) <= 6


def test_a_matrix_keeps_its_labels_weights_and_isolated_nodes(read):
    content = ",p,q\na,2,0\nb,0.5,1\nc,0,0\n"
    edges = read(content, format="matrix")
    assert (edges.nodes, edges.edge_properties.index.tolist()) == (("a", "b", "c"), ["p", "q"])
    assert edges.incidence_properties["weight"].tolist() == [2, 0.5, 1]
    assert list(read(content, format="one-hot")) == [{"p"}, {"p", "q"}, set()]


@pytest.mark.parametrize("n_rows", [12, 30_000])
@pytest.mark.parametrize("margins", [np.s_[:, :], np.s_[:-1, :], np.s_[:, :-1]])
def test_the_totals_of_a_pivot_table_are_no_members(read, n_rows, margins):
    draws = np.random.default_rng(1).integers([n_rows // 3, 4], size=(n_rows, 2))
    table = pd.crosstab(draws[:, 0], [f"g{x}" for x in draws[:, 1]], margins=True)
    content = table.iloc[margins].to_csv()
    with pytest.raises(hp.FormatError, match="a matrix"):
        read(content)
    with pytest.warns(UserWarning, match="'All'.* totals"):
        edges = read(content, format="matrix")
    assert list(edges) == [set(draws[draws[:, 1] == group, 0]) for group in range(4)]


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("user,p,q\n7,2,0\n8,1,3\n9,0,1\n", [{7, 8}, {8, 9}]),
        ("user,10,20,30\na,2,0,0\nb,1,3,0\nc,0,1,2\n", [{"a", "b"}, {"b", "c"}, {"c"}]),
        ("user,10,20,30\n7,2,0,0\n8,1,3,0\n9,0,1,2\n", [{7, 8}, {8, 9}, {9}]),
        ("p,q\n2,0\n1,3\n0,1\n", [{0, 1}, {1, 2}]),
    ],
)
def test_numbers_may_label_a_matrix_of_counts(read, content, edges):
    assert list(read(content, format="matrix")) == edges


def test_a_row_that_is_a_sum_by_chance_is_kept(read):
    edges = read(",p,q,r\na,1,0,0\nb,0,1,1\nAll,1,1,1\n", format="matrix")
    assert list(edges) == [{"a", "All"}, {"b", "All"}, {"b", "All"}]


def test_a_title_above_a_matrix_is_named(read):
    content = "Baskets,\nmilk,tea\n1,0\n1,1\n"
    with pytest.raises(hp.FormatError, match="skip_lines=1 if this is the header"):
        read(content, format="one-hot")
    assert list(read(content, format="one-hot", skip_lines=1)) == [{"milk"}, {"milk", "tea"}]


def test_a_markdown_fence_is_no_node(read):
    assert list(read("```csv\na,b,c\nb,c,d\nx,y\n```\n")) == ABC
    table = "```\nwho,year\na;b;c,1\nb;c;d,2\nx;y,3\n```"
    assert list(read(table, node_col="who", split=";")) == ABC


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",p,q\na,1,maybe\n", "line 2: a matrix holds"),
        ("1,0,1\n1,0\n", "line 2: this row has 2 values"),
        (",p,p\na,1,0\n", "a label of its own, got 'p'"),
    ],
)
def test_bad_matrices(read, content, message):
    with pytest.raises(hp.FormatError, match=message):
        read(content, format="matrix")
