import pickle
import subprocess
import sys

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import hnx_percolation as hp

from .. import oracles, strategies


@pytest.fixture
def cover():
    return hp.Cover([{"d", "e"}, {"a", "b", "c"}, {"c", "d"}], nodes=["a", "b", "c", "d", "e", "z"])


def test_it_is_a_sequence(cover):
    assert list(cover) == [{"a", "b", "c"}, {"c", "d"}, {"d", "e"}]
    assert (cover[-1], cover[1:2], cover.index({"c", "d"})) == ({"d", "e"}, [{"c", "d"}], 1)
    with pytest.raises(IndexError, match="no community 3"):
        cover[3]


@given(strategies.covers(12))
def test_members_equal_their_definitions(sets):
    cover = hp.Cover(sets, nodes=range(12))
    ordered = oracles.in_order(sets)
    where = {n: tuple(i for i, one in enumerate(ordered) if n in one) for n in range(12)}
    assert (list(cover), cover.sizes.tolist()) == (ordered, list(map(len, ordered)))
    assert cover.memberships == where
    assert cover.unassigned == {n for n in where if not where[n]}
    assert cover.overlapping == {n for n in where if len(where[n]) > 1}
    rows = cover.to_frame().fillna(-1).itertuples(index=False, name=None)
    assert sorted(rows) == [(n, i) for n in where for i in where[n] or [-1]]
    firsts = [{n for n in one if where[n][0] == i} for i, one in enumerate(ordered)]
    assert cover.to_partition() == [*filter(None, firsts), *({n} for n in sorted(cover.unassigned))]


def test_equality_pickling_and_immutability(cover):
    assert pickle.loads(pickle.dumps(cover)) == cover
    assert len({cover, hp.Cover(reversed(cover), cover.nodes)}) == 1
    assert cover != hp.Cover(list(cover))
    assert hp.Cover([{1, 2}, {3, 4}]) != hp.Cover([{1, 3}, {2, 4}])
    assert hp.Cover([{1, "a"}, {2, "b"}]) == hp.Cover([{2, "b"}, {1, "a"}])
    cover.sizes[0] = 0
    cover.parameters["k"] = 1
    assert (cover.sizes[0], cover.parameters, cover.method) == (3, {}, None)
    with pytest.raises(TypeError):
        cover.memberships["a"] = ()


def test_a_pickle_of_format_one_opens():
    state = {
        "format": 1,
        "rows": (np.array([0, 2]), np.array([0, 1], np.int32)),
        "nodes": np.array(["a", "b", "z"], object),
        "is_sorted": True,
        "given_ids": None,
        "node_table": None,
        "edge_table": None,
        "incidence_table": None,
        "metadata": {"hnx-percolation": {"format": 1, "method": None, "parameters": {}}},
    }

    def load(path, state):
        # Create an instance of the class at this path, and set its state.
        pickled = b"c" + path + b"\n)\x81" + pickle.dumps(state, 2)[2:-1] + b"b."
        return pickle.loads(pickled)

    assert load(b"hnx_percolation.core._cover\nCover", state) == hp.Cover(
        [{"a", "b"}], {"a", "b", "z"}
    )
    assert list(load(b"hnx_percolation.core._edgelist\nEdgeList", state)) == [{"a", "b"}]
    with pytest.raises(hp.FormatError, match="format 2.*Upgrade"):
        load(b"hnx_percolation.core._cover\nCover", {**state, "format": 2})


def test_unsortable_labels_go_by_first_appearance_and_stay_so():
    cover = hp.large_edge_communities([["z", 9, 8], [1, 2, "a"], [1, "q", 5, 6]], 3)
    assert list(cover) == [{1, "q", 5, 6}, {"z", 9, 8}, {1, 2, "a"}]
    assert list(hp.Cover(cover.to_hypergraph())) == list(cover)


def test_nodes_must_hold_the_communities():
    with pytest.raises(ValueError, match="must be in nodes.*such as 3"):
        hp.Cover([{1, 3}], nodes=[1, 2])
    with pytest.raises(TypeError, match="A community must be a collection"):
        hp.Cover({"a": 0, "b": 1})


def test_the_hypergraph_gives_the_cover_back(cover):
    C = cover.to_hypergraph()
    assert list(C.edges) == ["c0", "c1", "c2"]
    assert hp.Cover(C) == hp.Cover(pickle.loads(pickle.dumps(C))) == cover
    with pytest.raises(hp.LimitError, match=r"\*_communities.*max_memberships"):
        cover.to_hypergraph(max_memberships=6)


def test_the_default_limit_is_five_million():
    core = [[i, i + 1, i + 2] for i in range(5000)]
    seeds = [[i, i + 1, *range(-3 * i - 3, -3 * i)] for i in range(1000)]
    with pytest.raises(hp.LimitError, match="5,005,000 memberships.*5,000,000"):
        hp.small_edge_percolation(core + seeds, 5)


def test_the_partition_suits_hypernetx_and_networkx():
    H = hp.modular_hypergraph(60, 2, edges_per_size=2, seed=1)
    cover = hp.large_edge_communities(H, 6, 1)
    assert cover.unassigned
    assert hnx.modularity(H, cover.to_partition(H.nodes)) > 0.4
    assert nx.community.modularity(hp.clique_projection(H), cover.to_partition()) > 0.4


def test_annotate_and_from_node_property(cover):
    H = hnx.Hypergraph({"e": list("abcdez")}, node_properties={"a": {"age": 3}})
    annotated = cover.annotate(H)
    assert annotated.get_properties("c", 1, "communities") == (0, 1)
    assert annotated.get_properties("a", 1, "age") == 3
    assert H.get_properties("c", 1, "communities") is None
    assert hp.Cover.from_node_property(annotated, "communities") == cover
    assert hp.Cover.from_node_property(H, "age") == hp.Cover([{"a"}], cover.nodes)
    assert isinstance(cover.annotate(hp.EdgeList(H)), hp.EdgeList)
    with pytest.raises(ValueError, match=r"got 'community'. H has \['age'\]"):
        hp.Cover.from_node_property(H)
    with pytest.raises(ValueError, match="must share nodes"):
        cover.annotate([[1, 2]])


def test_subhypergraph(cover):
    H = hnx.Hypergraph(
        {"out": {"c": {}, "d": {}}, "in": {"b": {"role": "x"}, "a": {}}},
        edge_properties=pd.DataFrame({"id": ["in", "out"], "year": [1999, 2000]}),
    )
    with pytest.warns(UserWarning, match="1 of the 3 members"):
        part = cover.subhypergraph(H, 0)
    assert part.incidence_dict == {"in": ["a", "b"]}
    assert (part.edges["in"].year, part.get_cell_properties("in", "b", "role")) == (1999, "x")


def test_reprs_stay_short_and_labels_stay_text():
    cover = hp.Cover([["<b>", "$x$", "y" * 999, *map(str, range(i))] for i in range(2)] * 500)
    html = cover._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html
    assert "$x$" not in html
    assert "990 more" in html
    assert len(html) < 4000
    assert max(len(repr(cover)), len(repr(hp.EdgeList(cover)))) < 120
    assert "0 communities" in hp.Cover([])._repr_html_()


def test_views_too_big_for_memory_are_refused(cover, little_memory):
    little_memory(10)
    for view in (cover.to_frame, lambda: cover.memberships):
        with pytest.raises(hp.LimitError, match=r"cover\[i\]"):
            view()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v holds only on Linux")
def test_a_huge_cover_is_refused_under_a_real_cap():
    script = """
import resource, psutil, hnx_percolation as hp
hp.small_edge_communities([[1, 2, 3]], 3)
core = [[i, i + 1, i + 2] for i in range(100_000)]
seeds = [[i % 7, i % 7 + 1, -3 * i - 1, -3 * i - 2, -3 * i - 3] for i in range(2_000)]
cap = psutil.Process().memory_info().vms + 500_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
hp.small_edge_communities(core + seeds, 5)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "LimitError: A Cover of 200,010,000 memberships" in result.stderr


def test_memberships_behave_as_a_dictionary():
    memberships = hp.Cover([{1, 2}, {2}]).memberships
    assert {3: ()} | memberships == {1: (0,), 2: (0, 1), 3: ()}
    assert list(reversed(memberships)) == list(memberships)[::-1]
    assert repr(memberships) == repr(dict(memberships))
