from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import hnx_percolation as hp
from hnx_percolation._sparse.containing import count_containing

from .. import oracles, strategies

pytestmark = pytest.mark.kernels


def hyperedges_of(edges, cover):
    made = hp.edge_memberships(dict(enumerate(edges)), cover)
    return [{edge for edge in made if index in made[edge]} for index in range(len(cover))]


def unions(edges, groups):
    return [set().union(*(edges[edge] for edge in group)) for group in groups]


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@given(strategies.hypergraphs, strategies.size_and_overlap())
def test_a_large_edge_community_is_the_union_of_its_groups(edges, setting):
    cover = hp.large_edge_communities(edges, *setting)
    found = hyperedges_of(edges, cover)
    assert unions(edges, found) == list(cover)
    large = [edge if len(set(edge)) >= setting[0] else [] for edge in edges]
    groups = list(oracles.overlap_groups(large, setting[1]))
    pairs = list(zip(groups, unions(large, groups), strict=True))
    assert found == [set().union(*(g for g, nodes in pairs if nodes == one)) for one in cover]


@pytest.mark.filterwarnings("ignore:No hyperedge (takes part|of H has two)")
@given(strategies.hypergraphs, strategies.fractions)
def test_a_small_edge_community_is_the_union_of_what_joined(edges, fraction):
    cover = hp.small_edge_communities(edges, 5, fraction, min_edge_size=3)
    found = hyperedges_of(edges, cover)
    assert unions(edges, found) == list(cover)
    small = {i: set(edge) for i, edge in enumerate(edges) if 3 <= len(set(edge)) <= 5}
    assert found == [
        {i for i, edge in small.items() if len(edge & one) >= int(fraction * len(edge) + 1e-9)}
        for one in cover
    ]


@pytest.mark.slow
def test_the_mixture_gives_homes_and_leaves_noise_out():
    planted = [set(edge) for edge in hp.modular_edges(noise=0.2, noise_sizes=(5,), seed=1)]
    edges = [*planted, {0, 1, 2, 3, 4, 499}, {0, "leaf"}, {7}]
    cover = hp.mixture_communities(edges, overlap=False)
    made = list(hp.edge_memberships(edges, cover).values())
    assert all(edge <= cover[home] for edge, (home,) in zip(planted, made[:1500], strict=False))
    assert Counter(map(len, made[1500:1600]))[0] > 90
    assert made[-3:] == [cover.memberships[0], cover.memberships[0], ()]


def test_among_pairs_a_bridge_is_noise():
    edges = [*combinations(range(6), 2), *combinations(range(6, 12), 2), (0, 6)]
    made = list(hp.edge_memberships(edges, hp.mixture_communities(edges)).values())
    assert made == [(0,)] * 15 + [(1,)] * 15 + [()]


def test_a_detectors_cover_of_other_hyperedges_is_any_cover():
    cover = hp.large_edge_communities([[1, 2, 3], [2, 3, 4]], 3)
    assert hp.edge_memberships([[1, 2], [1, 2, 3], [4, 5]], cover) == {
        "e0": (0,),
        "e1": (0,),
        "e2": (),
    }


@settings(max_examples=60)
@given(strategies.with_covers)
def test_the_table_and_the_graph_of_any_cover(case):
    edges, cover = list(map(set, case[0])), hp.Cover(case[1])
    inside = [{i for i, edge in enumerate(edges) if edge and edge <= one} for one in cover]
    assert hyperedges_of(edges, cover) == inside

    graph, table = (
        hp.clique_projection(edges, weighted=True),
        hp.community_table(edges, cover, top=3),
    )
    for one, own, row in zip(cover, inside, table.itertuples(index=False), strict=True):
        links = oracles.links_of_members(edges, [1] * len(edges), one)
        assert row[:3] == (len(one), len(own), len(one & cover.overlapping))
        assert row.top == sorted(one, key=lambda node: (-round(links[node], 9), node))[:3]
        try:
            assert row.conductance == pytest.approx(nx.conductance(graph, one, weight="weight"))
        except ZeroDivisionError:
            assert np.isnan(row.conductance)

    found = hp.community_graph(cover)
    assert dict(found.nodes(data="size")) == dict(enumerate(cover.sizes))
    pairs = combinations(range(len(cover)), 2)
    expected = [(i, j, len(cover[i] & cover[j])) for i, j in pairs if cover[i] & cover[j]]
    assert list(found.edges(data="weight")) == expected


def test_nothing_and_nodes_that_h_lacks():
    assert hp.community_table([], []).shape == (0, 5)
    assert (hp.edge_memberships([], []), len(hp.community_graph([]))) == ({}, 0)
    row = hp.community_table([[1, 2], [3, 4]], [{1, 2, 9}]).loc[0]
    assert row.tolist() == [3, 1, 0, 0, [1, 2]]
    assert "community_table(H, cover)" in hp.Cover([[1]])._repr_html_()


def test_limits(monkeypatch):
    with pytest.raises(hp.LimitError, match=r"over 1,000,000 links.*cover\[:100\]"):
        hp.community_graph([{0, i} for i in range(1, 100_000)])
    monkeypatch.setattr("hnx_percolation.analysis._graph.MAX_LINKS", 2)
    with pytest.raises(hp.LimitError, match="over 2 links"):
        hp.community_graph([{i, i + 1} for i in range(4)])
    monkeypatch.setattr("hnx_percolation.core._containing.MAX_STEPS", 0)
    with pytest.raises(hp.LimitError, match=r"cover\[:100\]"):
        hp.community_table([[1, 2]], [{1, 2}])


def test_too_many_hyperedges_of_communities_are_refused_from_a_sample(little_memory, monkeypatch):
    edges, cover = [[i, i + 1] for i in range(30_000)], [range(30_001), range(30_000)]
    assert hp.community_table(edges, cover)["hyperedges"].tolist() == [30_000, 29_999]
    counted = []
    monkeypatch.setattr(
        "hnx_percolation.core._containing.count_containing",
        lambda some, *others: counted.append(some.n_rows) or count_containing(some, *others),
    )
    little_memory(2_000_000)
    with pytest.raises(hp.LimitError, match="hyperedges of all these communities"):
        hp.community_table(edges, cover)
    assert counted == [7_500]


@pytest.mark.parametrize(
    ("name", "read"), [("g.gexf", nx.read_gexf), ("g.graphml", nx.read_graphml)]
)
def test_a_graph_file_holds_any_labels_and_properties(name, read):
    nodes = [1, "1", "<a\x01&", (2, 3)]
    df = pd.DataFrame({"e": [0, 0, 0, 1], "n": nodes, "community": [1, 2.5, None, 3]})
    df = df.assign(start=[True, False, True, True], mixed=[1, "x\x0b", [2], None])
    H = hp.EdgeList.from_frame(df, "e", "n", node_properties=["community", "start", "mixed"])
    cover = hp.Cover([nodes[:2], nodes[1:3]], nodes)
    hp.write_graph(cover.annotate(H), cover, name)
    ElementTree.parse(name)
    graph = read(name)
    assert dict(graph.nodes(data="label")) == {
        "1": "1",
        "1_": "1",
        "<a\\x01&": "<a\\x01&",
        "(2, 3)": "(2, 3)",
    }
    has_look = graph.nodes["1_"].pop("viz", None) is not None
    assert has_look == name.endswith(".gexf")
    assert graph.nodes["1_"] == {
        "label": "1",
        "community": 0,
        **({"community_name": "1, 1"} if has_look else {}),
        "communities": "0;1",
        "n_communities": 2,
        "community_": 2.5,
        "start_": False,
        "mixed": "x\\x0b",
        "communities_": "(0, 1)",
    }
    assert (graph.nodes["(2, 3)"]["community"], graph.edges["1", "1_"]["weight"]) == (-1, 0.5)
    with pytest.raises(ValueError, match=r"\.gexf or \.graphml, got g.xml"):
        hp.write_graph(H, cover, "g.xml")
