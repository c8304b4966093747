"""A community keeps its id, its properties, its colour and its description through all steps."""

import pickle
from functools import partial

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_hex

import hnx_percolation as hp

from .. import strategies

RING = [(a + 100, b + 100) for a, b in nx.ring_of_cliques(6, 5).edges]
TAIL = [(101, 900), *((900, node) for node in range(901, 904)), (106, 950)]
H = hp.EdgeList([*nx.karate_club_graph().edges, *RING, *TAIL])
POS = {node: (at, at % 7) for at, node in enumerate(H.nodes)}


def halves(edges):
    return nx.community.greedy_modularity_communities(hp.clique_projection(edges))


@pytest.fixture(scope="module")
def cores():
    return hp.adaptive_communities(H)


def colours(cover, **options):
    ax = hp.draw_communities(H, cover, pos=POS, labels=False, links=False, **options)
    handles = ax.get_legend().legend_handles
    plt.close(ax.figure)
    return {x.get_label().split()[0]: to_hex(x.get_markerfacecolor()) for x in handles}


def legend(cover, **options):
    ax = hp.draw_communities(H, cover, pos=POS, labels=False, links=False, **options)
    plt.close(ax.figure)
    return {x.get_text().split()[0]: x.get_text().partition(": ")[2] for x in ax.get_legend().texts}


def through_hif(cover):
    hp.write_hif(cover, "cover.json")
    return hp.read_cover("cover.json")


COPIES = [
    through_hif,
    lambda x: pickle.loads(pickle.dumps(x)),
    lambda x: hp.Cover(x.to_hypergraph()),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=20)
@given(st.lists(st.sampled_from(["grow", "split", "select", "copy"]), max_size=4), strategies.seeds)
def test_every_argument_finds_the_same_community_after_any_steps(cores, steps, seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"was": cores.ids}, hp.community_table(H, cores).index)
    cover = cores.assign(origin=table["was"]) if seed % 2 else cores
    seen = colours(cover)
    for step in steps:
        if step == "grow":
            cover = hp.grow_communities(H, cover)
        elif step == "split":
            cover = hp.split_communities(H, cover, only=[0], detector=halves)
        elif step == "select":
            cover = cover[np.append(True, rng.random(len(cover) - 1) < 0.7)]
        else:
            cover = COPIES[seed % 3](cover)
        now = colours(cover)
        assert len({now[key] for key in cover.ids}) == len(cover)
        assert all(seen.setdefault(key, now[key]) == now[key] for key in cover.ids)

    left = table[table["was"].isin(cover.ids)]
    right = {key: key for key in left["was"]}
    assert cover.assign(table).properties["was"].dropna().to_dict() == right
    if seed % 2:
        assert hp.community_table(H, cover)["origin"].dropna().to_dict() == right
    C = cover.to_hypergraph(properties=left)
    assert {key: C.edges[key].was for key in right} == right
    assert legend(cover, names=table["was"]).items() >= right.items()
    if right:
        last = left.tail(1)
        (key,) = last["was"]
        assert cover[last.index].ids == [key]
        assert set(legend(cover, only=last.index)) - {"paler:"} == {key}
        assert colours(cover, colors=pd.Series("k", last.index))[key] == "#000000"


def test_the_colours_of_ids_of_the_users_own_outlast_a_change_of_order():
    cover = hp.Cover({"club": range(6), "ring": range(100, 105), "next": range(105, 109)})
    later = through_hif(hp.grow_communities(H, cover[["ring", "next"]]))
    assert [colours(later)[key] for key in later.ids] == [colours(cover)[key] for key in later.ids]


@pytest.mark.parametrize("copy", COPIES)
def test_properties_of_every_type_are_stored_whole(cores, copy):
    cover = cores.assign(
        name={"c1": "=Ring", "c2": ""},
        ratio={0: np.inf, 1: 0.5},
        good={"c0": True},
        count={"c0": 3},
        size={"c0": len(cores[0])} | {at: len(one) for at, one in enumerate(cores) if at},
        nothing={},
    )
    pd.testing.assert_frame_equal(copy(cover).properties, cover.properties)
    assert hp.community_table(H, copy(cover)).index.tolist() == cores.ids
    assert copy(cover)[cover.properties["good"]].ids == ["c0"]


def test_a_name_is_in_every_table_picture_and_export(cores):
    cover = hp.grow_communities(H, cores.assign(name={"c1": "Ring"}))
    member = min(cores["c1"])
    assert hp.community_table(H, cover).loc["c1", "name"] == "Ring"
    assert hp.node_table(H, cover).loc[member, "main_name"] == "Ring"
    assert cover.to_frame().set_index("node").loc[member, "name"] == "Ring"
    assert hp.match_communities(cover, cover).loc["c1", ["match", "name"]].tolist() == ["Ring"] * 2
    assert hp.community_graph(cover).nodes["c1"]["name"] == "Ring"
    assert (legend(cover)["c1"], legend(cover, names={"c1": "Other"})["c1"]) == ("Ring", "Other")
    assert any("Ring" in x.get_text() for x in hp.draw_community_graph(H, cover).texts)
    tree = hp.community_tree(H, cover)
    for names, name in ((None, "Ring"), ({"c1": "Other"}, "Other")):
        ticks = hp.draw_community_tree(H, tree, names=names).get_yticklabels()
        assert any(tick.get_text().endswith(name) for tick in ticks)
    assert "c1: Ring" not in hp.explore(H, cores)._repr_html_()
    assert "Ring" in hp.explore(H, cover)._repr_html_()
    hp.write_csv(cover, "cover.csv")
    pd.testing.assert_frame_equal(hp.read_cover("cover.csv").to_frame(), cover.to_frame())


def test_a_stored_column_hides_no_computed_one_and_changes_no_original(cores):
    table = hp.community_table(H, cores)
    grown = hp.grow_communities(H, cores.assign(table).assign(min_cohesion={"c0": 9}))
    right = hp.community_table(H, hp.grow_communities(H, cores))
    assert hp.community_table(H, grown).to_numpy().tolist() == right.to_numpy().tolist()
    table.loc[0, "top"].clear()
    assert grown.properties.loc["c0", "top"]
    assert cores.properties.columns.tolist() == ["min_cohesion"]


@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        ({"name": {"c99": "x"}}, ValueError, "no community 'c99', given in name"),
        ({"name": {"c0": "x", 0: "y"}}, ValueError, "only once"),
        ({"name": ["x"]}, TypeError, r"dict\(zip\(cover.ids"),
    ],
)
def test_a_bad_assignment(cores, columns, error, message):
    with pytest.raises(error, match=message):
        cores.assign(**columns)


@pytest.mark.parametrize(
    "detect",
    [
        hp.mixture_communities,
        hp.adaptive_communities,
        partial(hp.large_edge_communities, min_edge_size=3),
        partial(hp.small_edge_communities, max_edge_size=4, min_edge_size=3),
    ],
)
@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_a_community_that_a_step_leaves_alone_keeps_its_description(lesmis, detect):
    cover = detect(lesmis).assign()
    describe = partial(hp.community_table, lesmis, edge_label=True)
    columns = ["hyperedges", "top", "typical"]
    right = describe(cover)[columns]
    split = hp.split_communities(lesmis, cover, only=[0], detector=halves)
    for later in (
        cover[[1, 2]],
        through_hif(split)[[1, 2]],
        split,
        hp.grow_communities(lesmis, cover),
    ):
        same = [key for key in later.ids if key in cover.ids and later[key] == cover[key]]
        assert same or "grow" in repr(later) or "split" in repr(later)
        pd.testing.assert_frame_equal(describe(later).loc[same, columns], right.loc[same])


def test_known_classes_keep_their_names_and_a_list_its_indices():
    G = nx.karate_club_graph()
    clubs = hp.Cover.from_node_property(G, "club")
    assert hp.match_communities(hp.Cover([{0, 1, 2}], G), clubs)["match"].tolist() == ["Mr. Hi"]
    assert hp.community_table(G, clubs).index.tolist() == [0, 1]
    found = hp.Cover([{1, 2}], range(6))
    assert hp.match_communities(found, [[1, 2], [], [3, 4, 5]])["match"].tolist() == [0]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pa.array, pl.Series])
@pytest.mark.parametrize("mask", [[0, 0, 1], [False, False, True]])
def test_a_mask_of_any_kind(kind, mask):
    assert hp.Cover([{1, 2, 3}, {4, 5}, {6}])[kind(mask)].ids == ["c2"]


def test_nodes_that_are_called_as_communities_are():
    cover = hp.Cover([{"c0", "c1", "c2"}, {"c3", "c4"}])
    assert cover[["c1"]]["c1"] == cover[["c1"]]["_c1"] == {"c3", "c4"}
    C = cover[["c1"]].to_hypergraph()
    assert (list(C.edges), hp.Cover(C).ids) == (["_c1"], ["c1"])


def test_the_empty_id_survives_a_csv():
    cover = hp.Cover({"": {1, 2}, "a": {3}}, nodes=range(5))
    hp.write_csv(cover, "cover.csv")
    assert (hp.read_cover("cover.csv"), hp.read_cover("cover.csv").ids) == (cover, ["", "a"])
