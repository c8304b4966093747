from collections import Counter

import hypernetx as hnx
import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp

from . import strategies


def counted(edges):
    return dict(zip(edges, edges.edge_properties["count"], strict=True))


@given(strategies.tiny, st.integers(0, 3), st.integers(3, 6), st.integers(1, 2))
def test_filter_equals_the_definition(edges, low, high, least):
    edges += edges[::2]
    counts = Counter(map(frozenset, edges))
    expected = {e: n for e, n in counts.items() if low <= len(e) <= high and n >= least}
    kept = hp.filter_edges(hp.EdgeList(edges), min_size=low, max_size=high, min_count=least)
    assert list(counted(kept).items()) == list(expected.items())
    assert set(kept.nodes) == set().union(*expected)


@given(strategies.tiny, st.integers(1, 3))
def test_truncation_to_a_neighbourhood_equals_the_definition(edges, low):
    edges = hp.EdgeList([*edges, [0]])
    near = hp.neighborhood(edges, 0)
    assert near == set().union(*(edge for edge in edges if 0 in edge))
    expected = Counter(edge & near for edge in edges if len(edge & near) >= low)
    assert counted(hp.truncate_edges(hp.filter_edges(edges), near, min_size=low)) == expected


def test_properties_are_kept_and_weights_summed():
    H = hnx.Hypergraph(
        {"a": [1, 2], "b": [2, 1], "c": [2, 3], "d": [3, 4]},
        edge_properties={"a": {"weight": 2, "year": 1999}, "c": {"weight": 2.5}},
        node_properties={1: {"name": "one"}},
    )
    kept = hp.filter_edges(H, min_weight=2.5)
    assert kept.incidence_dict == {"a": [1, 2], "c": [2, 3]}
    properties = kept.get_properties("a")
    assert [properties[name] for name in ("weight", "count", "year")] == [3, 2, 1999]
    assert hp.truncate_edges(H, [1]).nodes[1].name == "one"


def test_isolated_nodes_stay():
    edges = hp.EdgeList.from_incidence_matrix([[1], [1], [0]])
    assert hp.filter_edges(edges, min_size=3).nodes == (2,)
    assert hp.neighborhood(edges, 2) == {2}


@pytest.mark.slow
def test_the_papers_recipe_gives_its_tag_hypergraph(data):
    frequent = hp.filter_edges(hp.read_edges(data / "scholp/tags-math-sx"), min_size=3, min_count=3)
    near = hp.neighborhood(frequent, "normal-distribution")
    edges = hp.truncate_edges(frequent, near, min_size=3)
    assert (len(edges.nodes), len(edges)) == (46, 704)
    assert set(edges) == set(hp.read_edges(data / "paper/real/tags_math/edgeList.txt"))


def test_bad_arguments():
    with pytest.raises(ValueError, match="at least min_size = 3, got 2"):
        hp.filter_edges([[1]], min_size=3, max_size=2)
    with pytest.raises(ValueError, match=r"not in H: \['1'\]"):
        hp.neighborhood([[1]], "1")
    with pytest.raises(TypeError, match="nodes must be a collection"):
        hp.truncate_edges([["ab"]], "ab")
    with pytest.warns(UserWarning, match=r"not in H: \[9\]"):
        hp.truncate_edges([[1]], [1, 9])
    with pytest.raises(ValueError, match="count property must hold numbers, got 'many'"):
        hp.filter_edges(hnx.Hypergraph({"a": [1]}, edge_properties={"a": {"count": "many"}}))


def test_a_weight_on_the_incidences_counts_where_it_is_constant():
    df = pd.DataFrame(
        {"e": list("aabbcc"), "n": [1, 2, 2, 3, 3, 2], "weight": [5, 5, 1, None, 2, 2]}
    )
    edges = hp.EdgeList.from_frame(df, "e", "n")
    for H in (edges, edges.to_hypergraph(), hp.filter_edges(edges, min_size=2)):
        heavy = hp.EdgeList(hp.filter_edges(H, min_weight=3))
        assert heavy.edge_properties["weight"].to_dict() == {"a": 5, "b": 3}
        assert list(hp.EdgeList(hp.filter_edges(H, min_weight=4))) == [{1, 2}]


def test_uneven_weights_are_refused_with_a_way_to_aggregate():
    H = hp.EdgeList({"a": {1: {"weight": 1}, 2: {"weight": 5}}, "b": {3: {"weight": 1}}})
    with pytest.raises(ValueError, match=r"\['a'\] differ") as caught:
        hp.filter_edges(hp.filter_edges(H), min_weight=2)
    even = eval(str(caught.value).partition("as in ")[2][:-1], {"EdgeList": hp.EdgeList, "H": H})
    assert list(hp.filter_edges(even, min_weight=3)) == [{1, 2}]


def described():
    rows = [
        ("p", "Silt", 1, "x"),
        ("p", "reed", 2, None),
        ("q", "silt", 3, None),
        ("r", "z", 4, "y"),
    ]
    frame = pd.DataFrame(rows, columns=["paper", "word", "rank", "lab"])
    return hp.EdgeList.from_frame(frame, "paper", "word", node_properties=["lab"])


@pytest.mark.parametrize("names", [str.casefold, {"Silt": "silt", "other": "x"}])
def test_merged_nodes_keep_their_properties(names):
    merged = hp.merge_nodes(described(), names)
    assert merged.node_properties["lab"].to_dict() == {"reed": None, "silt": "x", "z": "y"}
    assert merged.incidence_properties["rank"]["p", "silt"] == 1
    H = hp.merge_nodes(described().to_hypergraph(), names)
    assert H.incidence_dict == {"p": ["reed", "silt"], "q": ["silt"], "r": ["z"]}


def test_merging_says_what_goes_wrong():
    with pytest.warns(UserWarning, match="disagree on 1 values, such as 'lab' of 'z'"):
        assert hp.merge_nodes(described(), {"Silt": "z"}).node_properties.loc["z", "lab"] == "y"
    with pytest.raises(TypeError, match=r"fails on 1 \(int\)"):
        hp.merge_nodes([[1, 2]], str.casefold)
    with pytest.raises(ValueError, match="None or NaN"):
        hp.merge_nodes([[1, 2]], {1: 2}.get)


@given(strategies.hypergraphs, st.integers(1, 3), st.booleans())
def test_filtering_nodes_equals_its_definition(edges, min_degree, largest):
    degrees = Counter(node for edge in edges for node in set(edge))
    kept = {node for node, degree in degrees.items() if degree >= min_degree}
    if largest and kept:
        parts = nx.connected_components(hp.clique_projection(edges).subgraph(kept))
        kept = min(parts, key=lambda part: (-len(part), min(part)))
    found = hp.filter_nodes(hp.EdgeList(edges), min_degree=min_degree, largest_component=largest)
    assert set(found.nodes) == kept
    assert list(filter(None, found)) == [kept & set(edge) for edge in edges if kept & set(edge)]


def test_the_dual_exchanges_properties_too():
    edges = described()
    dual = edges.dual()
    assert (dual.nodes, dual.edge_properties.loc["z", "lab"]) == (("p", "q", "r"), "y")
    assert dual.incidence_properties["rank"]["reed", "p"] == 2
    assert dual.dual().incidence_properties.equals(edges.incidence_properties)
    assert dual.dual().node_properties.equals(edges.node_properties)


def test_select_edges_keeps_ids_properties_and_repeats():
    frame = pd.DataFrame({"who": [[1, 2], [1, 2], [2, 3], [4]], "year": pd.array([1, 2, 9, None])})
    edges = hp.EdgeList.from_frame(frame, node_col="who")
    by_id = edges.edge_properties["year"] < 5
    for where in (
        lambda x: x["year"] < 5,
        by_id,
        by_id[::-1],
        frame["year"] < 5,
        [True, True, False, False],
    ):
        kept = hp.select_edges(edges, where)
        assert (list(kept), kept.nodes) == ([{1, 2}] * 2, (1, 2))
        assert kept.edge_properties["year"].to_dict() == {"e0": 1, "e1": 2}
    long = hp.EdgeList.from_frame(
        frame.explode("who").reset_index(), "index", "who"
    ).to_hypergraph()
    assert hp.select_edges(long, lambda x: x["year"] > 5).incidence_dict == {2: [2, 3]}
    for where, error, message in (
        ([0, 1, 1, 0], TypeError, "True or False"),
        ("year < 5", TypeError, "lambda"),
        ([True], ValueError, "each of the 4 hyperedges, got 1"),
        (by_id.set_axis(list("abcd")), ValueError, "index of where"),
    ):
        with pytest.raises(error, match=message):
            hp.select_edges(edges, where)


def test_merging_by_names_that_are_no_nodes_is_warned_of():
    with pytest.warns(UserWarning, match="No key of names is a node"):
        assert list(hp.merge_nodes(hp.EdgeList([[1, 2]]), {"1": "one"})) == [{1, 2}]


def test_a_mask_whose_index_may_be_ids_or_row_numbers_gets_a_warning():
    films = pd.DataFrame({"id": [2, 0, 1], "cast": [[1], [2], [3]], "year": [1930, 1950, 1960]})
    H, mask = hp.EdgeList.from_frame(films, "id", "cast"), films["year"] < 1940
    with pytest.warns(UserWarning, match=r"matched by id.*to_numpy\(\).*rename_axis"):
        assert list(hp.select_edges(H, mask)) == [{2}]
    assert list(hp.select_edges(H, mask.to_numpy())) == [{1}]
    assert list(hp.select_edges(H, mask.rename_axis("edge"))) == [{2}]
    assert list(hp.select_edges(H, lambda edges: edges["year"].sort_index() < 1940)) == [{1}]
    assert len(hp.select_edges(H, films["year"] > 0)) == 3


def test_weights_that_are_all_one_can_be_selected_by():
    H = hp.EdgeList([[1, 2], [2, 3]]).to_hypergraph()
    assert hp.select_edges(H, lambda edges: edges["weight"] >= 1).shape == (3, 2)


@pytest.mark.parametrize("convert", [lambda edges: edges, hp.EdgeList.to_hypergraph])
def test_selecting_by_the_columns_of_a_table_of_incidences(convert):
    retracted = pd.array([True, True, False, None], "boolean")
    rows = pd.DataFrame(
        {"p": [*"aabc"], "who": range(4), "retracted": retracted, "role": [*"xyxx"]}
    )
    H = convert(hp.EdgeList.from_frame(rows, "p", "who"))
    assert list(hp.EdgeList(hp.select_edges(H, lambda papers: ~papers["retracted"]))) == [{2}]
    with pytest.raises(KeyError, match="one .*role.* for each hyperedge, but the rows of"):
        hp.select_edges(H, lambda papers: papers["role"] == "x")
    with pytest.raises(KeyError, match="^'colour'$"):
        hp.select_edges(H, lambda papers: papers["colour"] == "x")


def test_hubs_go_by_max_degree():
    edges = hp.EdgeList([[0, 1, 2], [0, 2, 3], [0, 4], [0]])
    assert list(hp.filter_nodes(edges, max_degree=2)) == [{1, 2}, {2, 3}, {4}]
    assert list(hp.filter_nodes(edges, min_degree=2, max_degree=3)) == [{2}, {2}]
    with pytest.raises(ValueError, match="max_degree must be at least min_degree = 2, got 1"):
        hp.filter_nodes(edges, min_degree=2, max_degree=1)
