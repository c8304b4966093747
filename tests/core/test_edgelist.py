import pickle
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import xgi
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp

from .. import strategies

EDGES = [frozenset({1, 2, 3}), frozenset({3, 4})]


@pytest.mark.parametrize(
    "make",
    [
        lambda: [[3, 2, 1, 1], (4, 3)],
        lambda: (iter(edge) for edge in EDGES),
        lambda: {"a": np.array([1, 2, 3]), "b": range(3, 5)},
        lambda: pd.Series(EDGES),
        lambda: hnx.Hypergraph({"z": [1, 2, 3], "a": [3, 4]}),
        lambda: pickle.loads(pickle.dumps(hp.EdgeList(EDGES))),
        lambda: xgi.Hypergraph(EDGES).edges.members(dtype=dict),
    ],
)
def test_every_form_gives_plain_labels_in_order(make):
    edges = hp.EdgeList(make())
    assert (list(edges), len(edges), edges.nodes) == (EDGES, 2, (1, 2, 3, 4))
    assert {type(node) for edge in edges for node in edge} == {int}


@pytest.mark.parametrize(
    ("H", "error", "message"),
    [
        ([[1, None]], ValueError, "cannot be None or NaN, got None"),
        ([[1, np.nan]], ValueError, "got nan"),
        ([["a", pd.NA]], ValueError, "got <NA>"),
        (hnx.Hypergraph([[1, 2], [], [2, 3]]), ValueError, "NaN node out of an empty list"),
        (["abc"], TypeError, r"got 'abc'.*\['abc'\]"),
        ([1, 2], TypeError, "collection of nodes, got 1"),
        ([[[1], 2]], TypeError, r"hashable, got \[1\]"),
        ({"a": {1: 0.5}}, TypeError, "dict of properties"),
        (pd.DataFrame({"a": [1]}), TypeError, "from_frame"),
        (nx.path_graph(3).adj, TypeError, r"G.edges\(\)"),
        (xgi.Hypergraph([[1, 2]]), TypeError, "edges.members"),
        (hnx.Hypergraph([[1, 2]]).edges, TypeError, "Hypergraph itself"),
        (sp.eye(3), TypeError, "from_incidence_matrix"),
        (np.eye(3), TypeError, "from_incidence_matrix"),
        ("edges.txt", TypeError, "read_edges"),
        (Path("edges.txt"), TypeError, "read_edges"),
        (None, TypeError, "NoneType"),
    ],
)
def test_bad_input_says_how_to_convert(H, error, message):
    with pytest.raises(error, match=message):
        hp.EdgeList(H)


def test_from_frame_keeps_other_columns():
    df = pd.DataFrame({"who": [2, 1, 2], "role": list("xyz"), "paper": ["q", "q", "p"]}, [7, 8, 9])
    edges = hp.EdgeList.from_frame(df, "paper", "who")
    roles = {("q", 1): "y", ("q", 2): "x", ("p", 2): "z"}
    assert edges.incidence_properties["role"].to_dict() == roles
    assert edges.to_hypergraph().get_cell_properties("q", 1, "role") == "y"
    with pytest.raises(ValueError, match="columns .*got 'author'"):
        hp.EdgeList.from_frame(df, "paper", "author")
    with pytest.warns(hp.InputWarning, match="1 row lacks"):
        hp.EdgeList.from_frame(df.assign(paper=["q", None, "p"]), "paper", "who")
    with pytest.warns(UserWarning, match="1 rows repeat"):
        hp.EdgeList.from_frame(df.assign(paper="q"), "paper", "who")


@pytest.mark.parametrize("form", [np.array, sp.csr_array, sp.coo_matrix, pd.DataFrame])
def test_from_incidence_matrix(form):
    edges = hp.EdgeList.from_incidence_matrix(form([[1, 0, 0], [2, 1, 0], [0, 0, 0]]))
    assert (list(edges), edges.nodes) == ([{0, 1}, {1}, set()], (0, 1, 2))
    assert edges.incidence_properties["weight"].tolist() == [1, 2, 1]


def test_hypernetx_incidence_frames_come_back_with_their_labels():
    H = hnx.Hypergraph({"p": ["b", "a"], "q": ["c"]})
    edges = hp.EdgeList.from_incidence_matrix(H.incidence_dataframe())
    assert edges.to_hypergraph().incidence_dict == {"p": ["a", "b"], "q": ["c"]}
    with pytest.raises(ValueError, match="NaN"):
        hp.EdgeList.from_incidence_matrix([[np.nan]])


def test_it_cannot_be_changed_from_outside():
    source = {"e": {1: {"tags": ["a"]}}}
    edges = hp.EdgeList(source)
    source["e"][1]["tags"].append("b")
    edges.incidence_properties["tags"].iloc[0].append("c")
    assert edges.incidence_properties["tags"].tolist() == [["a"]]
    with pytest.raises(AttributeError):
        edges.nodes = ()


def test_properties_survive_hypernetx_both_ways():
    H = hnx.Hypergraph(
        {"p": {"a": {"weight": 3, "role": "x"}, "b": {}}, "q": {"b": {}}},
        node_properties={"a": {"age": 5, "uid": "A"}, "gone": {"age": 1}},
        edge_properties={"p": {"weight": 4}},
        default_edge_weight=2,
    )
    H.nodes["b"]  # leaves a `_level` in the store
    for edges in (hp.EdgeList(H), hp.EdgeList(hp.EdgeList(H).to_hypergraph())):
        assert edges.node_properties.to_dict() == {
            "age": {"a": 5, "b": None},
            "uid": {"a": "A", "b": None},
        }
        assert edges.edge_properties.to_dict() == {"weight": {"p": 4, "q": 2}}
        assert edges.incidence_properties.loc[("p", "a")].to_dict() == {"weight": 3, "role": "x"}


def test_empty_hyperedges_survive_and_ids_avoid_the_nodes():
    edges = hp.EdgeList(hp.EdgeList([["e0", "x"], []]).to_hypergraph())
    assert list(edges) == [{"e0", "x"}, set()]
    assert edges.edge_properties.index.tolist() == ["_e0", "_e1"]


def _leaked(H):
    H.add_incidence("other", 99, inplace=False)
    return H


CHANGES = [
    lambda H: H.clone(),
    lambda H: H.dual(),
    lambda H: H.restrict_to_edges(list(H.edges)[::2]),
    lambda H: H.restrict_to_nodes(list(H.nodes)[1:]),
    lambda H: H.remove_nodes(list(H.nodes)[:1]),
    lambda H: H.add_incidence("new", 50),
    lambda H: H.rename(nodes={1: 2, 3: "three"}),
    lambda H: H.collapse_edges(),
    lambda H: H + hnx.Hypergraph({"more": [1, 70]}),
    _leaked,
]


@pytest.mark.filterwarnings("ignore::FutureWarning")
@settings(max_examples=60)
@given(strategies.seeds, st.lists(st.sampled_from(CHANGES), max_size=2))
def test_reading_the_stores_agrees_with_the_incidence_dict(seed, changes):
    H = hnx.Hypergraph({f"e{i}": edge for i, edge in enumerate(strategies.with_hubs(seed)[:8])})
    for change in changes:
        try:
            H = change(H)
        except (KeyError, ValueError, TypeError):  # HyperNetX's own trouble with this sequence
            return
    edges = hp.EdgeList(H)
    found = dict(zip(edges.edge_properties.index, edges, strict=True))
    assert found == {edge: set(nodes) for edge, nodes in H.incidence_dict.items()}
    assert set(edges.nodes) == set(H.nodes)


def test_too_big_for_a_hypergraph():
    edges = hp.EdgeList(EDGES)
    with pytest.raises(hp.LimitError, match=r"5 memberships.*version.*max_incidences"):
        edges.to_hypergraph(max_incidences=4)
    assert edges.to_hypergraph(max_incidences=5).shape == (4, 2)
