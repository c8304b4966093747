"""Files in ``stored/`` were written by earlier releases. Every later one must open them."""

import pickle
from itertools import combinations
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import hnx_percolation as hp

STORED = Path(__file__).parent / "stored"


def unpickled(name):
    return pickle.loads((STORED / name).read_bytes())


@pytest.mark.parametrize(
    "load",
    [
        lambda: unpickled("cover-format-1.pickle"),
        lambda: hp.Cover(hp.read_edges(STORED / "cover-format-1.json")),
        lambda: hp.read_cover(STORED / "cover-format-1.json"),
    ],
)
def test_a_cover_opens_whole(load):
    cover = load()
    assert list(cover) == [{"Ada", "Bo", "=Cy", "007"}, {"007", "Ed", "Flo"}]
    assert cover.unassigned == {"Gus"}
    assert (cover.method, cover.parameters) == ("large", {"min_edge_size": 3, "min_overlap": 2})
    assert hp.EdgeList(cover).node_properties.loc["Ada"].to_dict() == {"weight": 2.5, "lab": "x"}


def test_an_edge_list_opens_whole():
    edges = unpickled("edges-format-1.pickle")
    assert edges.to_hypergraph().incidence_dict["s"] == ["Flo", "Gus"]
    assert edges.node_properties.loc["Bo", "lab"] == "y"
    assert hp.large_edge_communities(edges, 3) == unpickled("cover-format-1.pickle")


def test_a_csv_opens():
    assert hp.read_cover(STORED / "cover-0.1.0.csv") == unpickled("cover-format-1.pickle")


@pytest.mark.parametrize("kind", ["json", "pickle", "csv"])
@pytest.mark.parametrize(
    ("release", "own"),
    [
        ("0.2.0", {"resolution": None}),
        ("0.3.0", {"resolution": 1.0, "weight": "count"}),
        ("0.4.0", {"resolution": 1.0, "weight": "count"}),
        ("0.5.0", {"resolution": 1.0, "weight": "count"}),
        ("0.6.0", {"resolution": 1.0, "weight": "count"}),
        ("0.7.0", {"resolution": 1.0, "weight": "count"}),
    ],
)
def test_a_mixture_opens_whole(kind, release, own):
    name = f"mixture-{release}.{kind}"
    cover = unpickled(name) if kind == "pickle" else hp.read_cover(STORED / name)
    assert list(cover) == [{"Ada", "Bo", "=Cy", "007", "Ed"}, {"Ed", "Flo", "Gus", "Hal", "Ida"}]
    assert cover.unassigned == {"Jo"}
    if kind != "csv":
        given = {"overlap": True, "min_share": 0.4, "seed": 3, **own}
        assert (cover.method, cover.parameters) == ("mixture", given)


def test_a_tree_opens_whole():
    tree = unpickled("tree-0.3.0.pickle")
    assert tree.linkage[:, 2] == pytest.approx([5 / 7, 27 / 14, 27 / 7])
    assert list(tree.cut(3)) == [{1, 2, 3, 4}, {5, 6}, {7, 8}]
    with pytest.warns(UserWarning, match="2 nodes stay unassigned"):
        assert list(tree.cut(1, min_size=3)) == [{1, 2, 3, 4, 5, 6}]
    assert len(hp.draw_community_tree([range(1, 9)], tree).get_yticklabels()) == 4


@pytest.mark.parametrize(
    ("release", "heights", "groups"),
    [
        ("0.4.0", [5 / 3, 55 / 18, 55 / 9], [{1, 2, 3, 4}, {5, 6}, {7, 8}]),
        ("0.5.0", [2 / 3, 5 / 6, 77 / 18], [{5, 6, 7, 8}, {1, 2}, {3, 4}]),
        ("0.6.0", [5 / 8, 3 / 4, 63 / 16], [{1, 2, 3, 4}, {5, 6}, {7, 8}]),
        ("0.7.0", [8 / 15, 16 / 15, 56 / 15], [{1, 2, 3, 4}, {5, 6}, {7, 8}]),
    ],
)
def test_a_tree_of_format_2_opens_whole(release, heights, groups):
    tree = unpickled(f"tree-{release}.pickle")
    assert tree.linkage[:, 2] == pytest.approx(heights)
    assert list(tree.cut(3)) == groups


@pytest.mark.parametrize("release", ["0.5.0", "0.7.0"])
def test_a_comparison_opens_whole(release):
    comparison = unpickled(f"comparison-{release}.pickle")
    again = hp.compare_with_projection([[1, 2, 3], [3, 4, 5], [2, 4]], 3)
    assert (repr(comparison), comparison.similarity) == (repr(again), again.similarity)
    assert comparison.bridge(0, 1).equals(again.bridge(0, 1))


def test_an_automatic_choice_that_was_not_recorded_opens_and_can_be_tested():
    cover = unpickled("auto-0.5.0.pickle")
    assert (cover.method, cover.parameters) == ("large", {"min_edge_size": 3, "min_overlap": 2})
    H = [trio for community in cover for trio in combinations(community, 3)]
    assert (hp.community_significance(H, cover) <= 0.05).all()


def test_a_cover_of_cliques_is_found_again_from_its_parameters():
    cover = unpickled("cliques-0.4.0.pickle")
    assert hp.clique_communities([[1, 2, 3], [3, 4, 5], [2, 4]], **cover.parameters) == cover


@pytest.mark.parametrize("release", ["0.3.0", "0.4.0", "0.5.0", "0.6.0", "0.7.0"])
def test_a_timeline_opens_whole_and_draws(release):
    timeline = unpickled(f"timeline-{release}.pickle")
    assert timeline.events[["period", "event", "track"]].to_numpy().tolist() == [
        [2021, "merge", 1],
        [2021, "birth", 2],
    ]
    assert timeline.table["size"].tolist() == [6, 5, 6, 5, 11, 5]
    assert timeline.table["top"].iloc[-1] == list("KLMNO")
    ticks = hp.draw_timeline(timeline).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["2019", "2020", "2021"]


@pytest.mark.parametrize("kind", ["json", "pickle"])
@pytest.mark.parametrize(
    ("name", "arguments", "method"),
    [
        ("auto", {"method": None, "min_edges": 2, "weight": "count"}, "large"),
        ("adaptive", {"min_overlap": None, "weight": "log-count"}, "adaptive"),
    ],
)
def test_a_choice_that_was_recorded_becomes_a_step(kind, name, arguments, method):
    file = f"{name}-0.6.0.{kind}"
    cover = unpickled(file) if kind == "pickle" else hp.read_cover(STORED / file)
    assert (cover.steps, cover.method) == (((name, arguments),), method)
    H = [trio for community in cover for trio in combinations(community, 3)]
    again = getattr(hp, f"{name}_communities")(H, **arguments)
    assert (again, again.steps, again.parameters) == (cover, cover.steps, cover.parameters)
    tables = [hp.community_table(H, one, weight=arguments["weight"]) for one in (cover, again)]
    assert tables[0].equals(tables[1])
    assert hp.community_significance(H, cover).tolist() == pytest.approx([1 / 60] * 3)


@pytest.mark.parametrize("kind", ["json", "pickle", "csv"])
def test_a_grown_and_split_cover_opens_whole(kind):
    name = f"split-0.7.0.{kind}"
    cover = unpickled(name) if kind == "pickle" else hp.read_cover(STORED / name)
    ring = [(a + 100, b + 100) for a, b in nx.ring_of_cliques(20, 8).edges]
    H = [*nx.karate_club_graph().edges, *ring, (101, 900), (900, 901)]
    again = hp.split_communities(H, hp.grow_communities(H, hp.adaptive_communities(H)))
    pd.testing.assert_frame_equal(cover.to_frame(), again.to_frame())
    if kind != "csv":
        assert cover.steps == again.steps
        pd.testing.assert_frame_equal(hp.community_table(H, cover), hp.community_table(H, again))
