"""``grow_communities``, and a grown cover in all later steps."""

import pickle
import warnings
from collections import Counter
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation._algorithms.growing import homes
from hnx_percolation.cli import main

from .. import oracles, strategies
from ..labelled import expected, labelled
from ..strategies import with_weights

SMALL = [[1, 2, 3], [1, 2], [4, 5], [4, 5, 6], [6, 7], [7, 8], [5, 7], [9]]
CORES = [{1, 2, 3}, {4, 5}]


@pytest.fixture(scope="module")
def cores(lesmis):
    return hp.adaptive_communities(lesmis, weight="log-count")


@pytest.fixture(scope="module")
def whole(lesmis, cores):
    return hp.grow_communities(lesmis, cores)


def shares_of(communities):
    return Counter(
        frozenset((node, round(np.nan_to_num(share, nan=-1) + 1e-11, 8)) for node, share in one)
        for one in communities
    )


def assert_follows_the_definition(edges, rough, seed, move, min_share):
    H, weights = with_weights(edges, seed)
    cover = hp.Cover(rough)
    options = {"overlap": False} if min_share is None else {"min_share": min_share}
    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        warnings.filterwarnings("ignore", "Communities that grew")
        patch.setattr(homes, "_WHOLE_ROUNDS", seed // 2 % 3 * 16)
        frame = hp.grow_communities(H, cover, move=move, weight="w", **options).to_frame()
    groups = [group for _, group in frame.groupby("community")]
    found = (zip(group["node"], group["share"], strict=True) for group in groups)
    right = oracles.grown(edges, weights, list(cover), move, min_share)
    assert shares_of(found) == shares_of(one.items() for one in right)
    for group in groups:
        kept = set(group["node"][~group["added"]])
        assert any(kept == one & set(group["node"]) for one in cover)


options = strategies.seeds, st.booleans(), st.sampled_from([None, 0, 0.1, 0.4, 1])


@pytest.mark.kernels
@given(strategies.with_covers, *options)
def test_it_follows_the_definition(edges_and_cover, seed, move, min_share):
    assert_follows_the_definition(*edges_and_cover, seed, move, min_share)


@pytest.mark.kernels
@settings(max_examples=25)
@given(*options)
def test_it_follows_the_definition_where_a_hyperedge_meets_many_communities(seed, move, min_share):
    rng = np.random.default_rng(seed)
    pairs = [[node, node + 1] for node in range(0, 180, 2)]
    small = [rng.choice(200, 2, replace=False).tolist() for _ in range(rng.integers(60))]
    huge = [rng.permutation(230)[: rng.integers(140, 231)].tolist() for _ in range(seed % 2 + 1)]
    assert_follows_the_definition(pairs + small + huge, pairs, seed // 2, move, min_share)


@settings(max_examples=30)
@given(strategies.with_covers, strategies.seeds)
def test_the_order_of_the_hyperedges_has_no_part(edges_and_cover, seed):
    edges, cover = ([[x if x % 2 else str(x) for x in one] for one in y] for y in edges_and_cover)
    other = [edges[at] for at in np.random.default_rng(seed).permutation(len(edges))]
    first, second = (hp.grow_communities(H, cover).to_frame() for H in (edges, other))
    assert set(map(str, first.to_numpy().tolist())) == set(map(str, second.to_numpy().tolist()))


def test_ids_stay_where_the_order_changes():
    grown = hp.grow_communities(SMALL, CORES)
    assert (grown["c0"], grown["c1"], grown[0]) == ({1, 2, 3}, {4, 5, 6, 7, 8}, grown["c1"])
    assert grown.unassigned == {9}
    frame = grown.to_frame().set_index("node")
    assert frame["added"].to_dict() == {node: node in (6, 7, 8) for node in range(1, 10)}
    assert np.isnan(frame.loc[9, "share"])
    assert grown.steps == (("grow", {"move": False, "overlap": True, "min_share": 0.4}),)


def test_a_hypergraph_keeps_all_its_properties():
    C = hp.Cover(CORES).to_hypergraph(properties=pd.DataFrame({"name": ["left", "right"]}))
    C.nodes[1].age = 30
    C.incidences[("c0", 2)].role = "head"
    H = hnx.Hypergraph(dict(enumerate(SMALL)))
    H.nodes[7].age = 70
    grown = hnx.community.grow_communities(H, C)
    assert (grown.edges["c1"].name, grown.edges["c1"].size) == ("right", 5)
    assert (grown.nodes[1].age, grown.nodes[7].age) == (30, 70)
    table = hp.EdgeList(grown).incidence_properties
    assert table.loc[("c1", 7), ["share", "added"]].tolist() == [1, True]
    assert table.loc[("c0", 2), ["role", "added"]].tolist() == ["head", False]
    assert C.incidence_dict == {"c0": [1, 2, 3], "c1": [4, 5]}
    restricted = hp.Cover(grown.restrict_to_edges(["c1"])).to_frame()
    assert restricted["added"].tolist() == [False, False, True, True, True]


def test_the_nodes_of_a_newer_hypergraph_are_placed():
    old = hp.Cover({"red": ["a", "b", "gone"], "blue": ["x", "y"]})
    grown = hp.grow_communities([["a", "b", "c"], ["x", "y", "z"], ["w", "z"]], old)
    assert (grown["red"], grown["blue"]) == ({"a", "b", "c", "gone"}, {"w", "x", "y", "z"})
    frame = grown.to_frame().set_index("node")
    assert set(frame.index[frame["added"]]) == {"c", "w", "z"}
    assert frame["share"].isna().to_dict() == {node: node == "gone" for node in frame.index}


def test_the_covers_weight_is_the_default():
    G = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5))
    G.add_weighted_edges_from([(10, 0, 0.1), (10, 1, 0.1), (10, 5, 0.9)])
    cores = hp.clique_communities(G, 4, weight="weight")
    assert 10 in hp.grow_communities(G, cores, overlap=False)["c1"]
    assert 10 in hp.grow_communities(G, cores, overlap=False, weight="count")["c0"]
    cores = hp.clique_communities(with_weights(list(G.edges), 0)[0], 4, weight="w")
    with pytest.warns(UserWarning, match="weight='w', which H lacks"):
        assert 10 in hp.grow_communities(list(G.edges), cores)["c0"]


def test_the_tables_take_a_grown_cover(lesmis, cores, whole):
    before = hp.community_table(lesmis, cores, weight="log-count").rename(index="c{}".format)
    after = hp.community_table(lesmis, whole, weight="log-count").loc[before.index]
    assert after["min_cohesion"].equals(before["min_cohesion"])
    assert after["size"].sum() > before["size"].sum()
    assert hp.node_table(lesmis, whole, weight="log-count")["main"].notna().mean() > 0.95
    assert len(hp.community_tree(lesmis, whole).cut(2)) == 2


def test_pictures_show_added_nodes_paler():
    grown = hp.grow_communities(SMALL, CORES)
    for draw in (hp.draw_communities, hp.draw_hyperedges):
        ax = draw(SMALL, grown)
        (nodes,) = (each for each in ax.collections if each.get_gid() == "nodes")
        core, added = nodes.get_facecolors()[[3, 6], :3]
        assert 1 - added == pytest.approx(0.45 * (1 - core))
        texts = [text.get_text() for text in ax.get_legend().get_texts()]
        assert texts[:3] == ["c1 (5): 5, 7, 4", "c0 (3): 1, 2, 3", "paler: added to the core"]


def test_it_is_stored_whole(lesmis, whole):
    hp.write_hif(whole, "cover.json")
    table = hp.community_table(lesmis, whole, weight="log-count")
    copies = hp.read_cover("cover.json"), pickle.loads(pickle.dumps(whole)), whole.to_hypergraph()
    for copy in map(hp.Cover, copies):
        assert (copy, copy.steps) == (whole, whole.steps)
        assert copy.to_frame().equals(whole.to_frame())
        assert hp.community_table(lesmis, copy, weight="log-count").equals(table)
    over_more = hp.Cover(whole, nodes=[0, *whole.nodes]).to_frame().dropna()
    assert set(map(tuple, over_more.to_numpy())) == set(
        map(tuple, whole.to_frame().dropna().values)
    )


def test_the_csv_has_the_shares_and_gives_them_back():
    grown = hp.grow_communities([*SMALL, [3, 4]], [*CORES, {9}, {3, 4}])
    hp.write_csv(grown, "a.csv")
    pd.read_csv("a.csv").to_csv("b.csv", sep=";", decimal=",", index=False)
    assert pd.read_csv("a.csv").columns.tolist() == ["node", "community", "share", "added"]
    for name in ("a.csv", "b.csv"):
        pd.testing.assert_frame_equal(hp.read_cover(name).to_frame(), grown.to_frame())


@pytest.mark.parametrize("measure", [hp.community_significance, hp.community_stability])
@pytest.mark.parametrize("move", [False, True])
def test_a_rerun_detects_and_then_grows(lesmis, measure, move):
    def pipeline(H):
        cores = hp.large_edge_communities(H, 4)
        return hp.grow_communities(H, cores, move=move, min_share=0.2, weight="count")

    grown = pipeline(lesmis)
    found = measure(lesmis, grown, repeats=5)
    assert found.equals(measure(lesmis, grown, repeats=5, detector=pipeline))
    without = measure(lesmis, grown, repeats=5, detector=lambda H: hp.large_edge_communities(H, 4))
    assert not found.equals(without)


def test_the_command_grows(capsys):
    Path("in.txt").write_text("1 2 3\n2 3 4\n5 6 7\n7 8\n")
    assert main(["in.txt", "--large", "3", "--grow", "--out", "out.csv"]) == 0
    assert hp.read_cover("out.csv").to_frame().query("added")["node"].tolist() == [8]
    assert main(["in.txt", "--time", "year", "--grow"]) == 2
    assert "leave --grow out" in capsys.readouterr().err


@pytest.mark.parametrize("H", [[], [[1], [2]], [[1, 2]]])
def test_an_empty_cover_stays_empty(H):
    assert list(hp.grow_communities(H, [])) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_share": 1.5}, "from 0 to 1"),
        ({"move": "yes"}, "True or False"),
        ({"weight": "size"}, "must name a property"),
        ({"cover": [{"1"}]}, "must share nodes"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hp.grow_communities(SMALL, **{"cover": CORES} | options)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
@pytest.mark.filterwarnings("ignore:Communities that grew")
def test_real_communities_are_found_better(data):
    scores = []
    for name in expected(data, "real").index:
        edges, truth = labelled(data, name)
        grown = hp.grow_communities(edges, hp.adaptive_communities(edges), move=True)
        scores.append(hp.overlapping_nmi(grown, truth))
    assert np.mean(scores) >= 0.42


@pytest.mark.kernels
@pytest.mark.filterwarnings("ignore:Communities that grew")
@settings(max_examples=60)
@given(strategies.seeds, st.booleans())
def test_visiting_only_what_is_due_changes_nothing_along_paths(monkeypatch, seed, move):
    rng = np.random.default_rng(seed)
    chords = rng.integers(200, size=(rng.integers(12), 2)).tolist()
    edges = [[node, node + 1] for node in range(200)] + chords
    H, _ = with_weights(edges, seed)
    cover = [{node, node + 1} for node in rng.integers(200, size=rng.integers(1, 6)).tolist()]
    frames = []
    for n_rounds in (0, 10**6):
        monkeypatch.setattr(homes, "_WHOLE_ROUNDS", n_rounds)
        frames.append(hp.grow_communities(H, cover, move=move, weight="w").to_frame())
    pd.testing.assert_frame_equal(*frames)


def test_a_second_growth_remembers_what_the_first_added():
    once = hp.grow_communities(SMALL, CORES)
    twice = hp.grow_communities([*SMALL, [8, 10]], once).to_frame()
    assert twice.query("added")["node"].tolist() == [6, 7, 8, 10]


@pytest.mark.parametrize(
    ("n_added", "n_apart", "warns"), [(39, 159, True), (38, 159, False), (39, 164, False)]
)
def test_a_core_that_swells_gets_a_warning(n_added, n_apart, warns):
    star = [[0, node] for node in range(1, n_added + 2)]
    ring = [[100 + at, 100 + (at + 1) % n_apart] for at in range(n_apart)]
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        hp.grow_communities(star + ring, [range(100, 100 + n_apart), {0, 1}])
    assert ["is c1, which grew from 2 to 41" in str(x.message) for x in said] == [True] * warns


def test_too_many_memberships_get_advice_that_works(little_memory):
    pairs = [[node, node + 1] for node in range(0, 400, 2)]
    H = [*pairs, range(1000), *([node, node + 1] for node in range(2000, 6000, 2))]
    little_memory(10_000_000)
    with pytest.raises(hp.LimitError, match="overlap=False"):
        hp.grow_communities(H, pairs, min_share=0)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Communities that grew")
        assert not hp.grow_communities(H, pairs, min_share=0, overlap=False).overlapping
