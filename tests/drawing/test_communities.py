import pickle
import random
import re
import tracemalloc
from itertools import combinations
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy.spatial import Delaunay, KDTree

import hnx_percolation as hp

from .. import strategies

EDGES = [[0, 1, 2], [1, 2, 3], [3, 4]]
COVER = [{0, 1, 2}, {1, 2, 3}]
POS = {node: (node, node**2) for node in range(5)}
BLUE, ORANGE, GREY = "#1f77b4", "#ff7f0e", "#999999"


def artist(ax, name):
    (found,) = (each for each in ax.collections if each.get_gid() == name)
    return found


def links(ax, name):
    """The ends of each link, which in POS are its x values."""
    return [tuple(segment[:, 0]) for segment in artist(ax, name).get_segments()]


def test_nodes_pies_links_and_legend():
    ax = hp.draw_communities(EDGES, COVER, pos=POS)
    nodes, pies = artist(ax, "nodes"), artist(ax, "pies")
    assert nodes.get_offsets().tolist() == list(map(list, POS.values()))
    assert [to_hex(c) for c in nodes.get_facecolor()[[0, 3, 4]]] == [BLUE, ORANGE, "#ffffff"]
    assert nodes.get_facecolor()[1:3, 3].tolist() == [0, 0]
    assert pies.get_offsets()[:, 0].tolist() == [1, 1, 2, 2]
    assert list(map(to_hex, pies.get_facecolor())) == [BLUE, ORANGE] * 2

    assert links(ax, "links-one") == [(0, 1), (0, 2), (1, 3), (2, 3)]
    assert list(map(to_hex, artist(ax, "links-one").get_color())) == [BLUE, BLUE, ORANGE, ORANGE]
    for name, ends, is_dashed in (("links-several", (1, 2), False), ("links-none", (3, 4), True)):
        assert links(ax, name) == [ends]
        assert to_hex(artist(ax, name).get_color()[0]) == GREY
        assert (artist(ax, name).get_linestyle()[0][1] is not None) == is_dashed
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["c0 (3): 1, 2, 0", "c1 (3): 1, 2, 3", "unassigned (1)"]


def test_the_layout_is_seeded_reusable_and_keeps_communities_together():
    edges = hp.modular_edges(120, 4, noise=0.3, seed=1)
    cover = hp.Cover.from_node_property(edges)
    xy = np.array(list(hp.community_layout(edges, cover).values()))
    assert (artist(hp.draw_communities(edges, cover), "nodes").get_offsets() == xy).all()
    centres = xy.reshape(4, 30, 2).mean(axis=1)
    nearest = np.linalg.norm(xy[:, None] - centres, axis=2).argmin(axis=1)
    assert (nearest == np.arange(120) // 30).all()


def test_colours_stay_distinct():
    sets = np.arange(80).reshape(40, 2)
    ax = hp.draw_communities(sets, sets)
    colours = artist(ax, "nodes").get_facecolor()[::2, :3]
    assert min(np.linalg.norm(a - b) for a, b in combinations(colours, 2)) > 0.1
    assert ax.get_legend().get_texts()[-1].get_text() == "20 more"


def test_labels_stay_text():
    names = ["$x^$", "<b>", r"$\bad$"]
    ax = hp.draw_communities([names], [names])
    ax.figure.canvas.draw()  # as formulas, these would raise
    assert sorted(text.get_text() for text in ax.texts) == sorted(names)
    assert not hp.draw_communities([names], [names], labels=False).texts


@pytest.mark.parametrize("H", [[], [[1]], [[1], [2]]])
def test_next_to_nothing_can_be_drawn(H):
    ax = hp.draw_communities(H, [])
    ax.figure.canvas.draw()
    assert np.isfinite(artist(ax, "nodes").get_offsets().data).sum() == 2 * len(H)


def test_the_disk_has_native_positions_and_few_artists():
    edges = hp.hyperbolic_edges(10_000, hp.binomial_sizes(2, 18, 10), seed=1)
    ax = hp.draw_hyperbolic(edges, hp.large_edge_communities(edges, 5))
    z = edges.node_properties["r"] * np.exp(1j * edges.node_properties["theta"])
    assert np.allclose(artist(ax, "nodes").get_offsets() @ [1, 1j], z)
    assert len(ax.get_children()) < 25
    assert hp.draw_hyperbolic(edges).get_legend() is None


def test_every_picture_uses_its_axes_and_changes_nothing_else():
    def state():
        numpy_state = pickle.dumps(np.random.get_state())  # noqa: NPY002
        return dict(mpl.rcParams), plt.get_fignums(), random.getstate(), numpy_state

    edges = hp.hyperbolic_edges(60, [3, 4, 5], seed=1)
    cover, table, before = hp.large_edge_communities(edges, 3), hp.sweep(edges), state()
    for draw, arguments in (
        (hp.draw_communities, (edges, cover)),
        (hp.draw_hyperbolic, (edges, cover)),
        (hp.draw_community_graph, (edges, cover)),
        (hp.draw_community_tree, (edges, hp.community_tree(edges, cover))),
        (hp.plot_sweep, (table,)),
        (hp.plot_distribution, (edges, "size")),
    ):
        ax = Figure().add_subplot()
        assert draw(*arguments, ax=ax) is ax
        assert ax.has_data()
    assert state() == before


def test_large_pictures_thin_out_or_refuse(monkeypatch):
    with pytest.raises(hp.LimitError, match="at most 50,000 nodes.*draw_community_graph"):
        hp.draw_communities([[node] for node in range(50_001)], [])
    monkeypatch.setattr("hnx_percolation.drawing._scene.MAX_LINKS", 2)
    with pytest.warns(UserWarning, match="a random 2 of the 6 links"):
        assert len(links(hp.draw_communities(EDGES, [], pos=POS), "links-none")) == 2


def test_bad_arguments():
    with pytest.raises(ValueError, match="got None for 1"):
        hp.draw_communities(EDGES, COVER, pos={0: (0, 0)})
    with pytest.raises(ValueError, match="must be in H"):
        hp.draw_communities(EDGES, [{9}])
    with pytest.raises(ValueError, match="'r' property"):
        hp.draw_hyperbolic(EDGES)
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        hp.draw_communities(EDGES, COVER, ax=Figure())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"only": [2]}, ValueError, "no community 2"),
        ({"only": 1}, TypeError, "list of community indices"),
        ({"colors": ["nope"]}, ValueError, "matplotlib colour, got 'nope'"),
        ({"colors": "red"}, TypeError, "a list, or a dict"),
        ({"node_size": 0}, ValueError, "above 0"),
        ({"labels": {"0": "zero"}}, ValueError, "must be nodes of H"),
        ({"names": ["a"]}, TypeError, "names must be a dict"),
        ({"names": {2: "a"}}, ValueError, "key 2, but the cover has 2"),
        ({"links": None}, TypeError, "True or False"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        hp.draw_communities(EDGES, COVER, **options)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_only_and_a_part_of_h_keep_ids_and_colours():
    cover = hp.Cover([{0, 1, 2}, {3, 4}])
    for ax in (
        hp.draw_communities(EDGES, cover, only=[1]),
        hp.draw_communities(cover.subhypergraph(EDGES, 1), cover),
    ):
        assert legend(ax) == ["c1 (2): 3, 4"]
        assert list(map(to_hex, artist(ax, "nodes").get_facecolor())) == [ORANGE] * 2


def test_options():
    options = {"colors": {1: "red"}, "node_size": {0: 400}, "unassigned": False, "links": False}
    ax = hp.draw_communities(EDGES, COVER, pos=POS, labels={3: "three"}, **options)
    nodes = artist(ax, "nodes")
    assert (len(nodes.get_offsets()), nodes.get_sizes()[0]) == (4, 400)
    assert [to_hex(c) for c in nodes.get_facecolor()[[0, 3]]] == [BLUE, "#ff0000"]
    assert [each.get_gid() for each in ax.collections] == ["nodes", "pies"]
    assert [text.get_text() for text in ax.texts] == ["three"]

    edges = hp.hyperbolic_edges(60, [3, 4, 5], seed=1)
    ax = hp.draw_hyperbolic(edges, [{1, 2, 3}, {7}], only=[1], colors=["k", "r"], node_size=9)
    r, theta = edges.node_properties.loc[7]
    assert np.allclose(artist(ax, "nodes").get_offsets() @ [1, 1j], r * np.exp(1j * theta))
    assert (legend(ax), to_hex(artist(ax, "nodes").get_facecolor()[0])) == (
        ["c1 (1): 7"],
        "#ff0000",
    )


@pytest.mark.parametrize(("n", "count"), [(60, 6), (2000, 40), (3000, 3)])
def test_no_node_lies_in_the_hull_of_another_block(n, count):
    edges = hp.modular_edges(n, count, noise=0.5, seed=1)
    xy = np.array(list(hp.community_layout(edges, hp.Cover.from_node_property(edges)).values()))
    for block in xy.reshape(count, -1, 2):
        assert (Delaunay(block).find_simplex(xy) >= 0).sum() == len(block)


def test_communities_and_the_nodes_outside_them_lie_near_their_neighbours():
    blocks = np.random.default_rng(0).permutation(600).reshape(12, 50).tolist()
    cover = [{*blocks[i], -i - 1, -max(i, 1)} for i in range(12)]
    edges = [*cover, *([1000 + i, *blocks[i][:3]] for i in range(12))]
    pos = hp.community_layout(edges, cover)
    centres = np.array([np.mean([pos[node] for node in block], axis=0) for block in blocks])
    for i in range(11):
        assert set(KDTree(centres).query(pos[-i - 1], 2)[1]) == {i, i + 1}
        radius = max(np.linalg.norm(pos[node] - centres[i]) for node in blocks[i])
        assert radius < np.linalg.norm(pos[1000 + i] - centres[i]) < 1.6 * radius


@settings(max_examples=40)
@given(strategies.seeds)
def test_any_cover_gets_a_place_for_each_node(seed):
    rng = np.random.default_rng(seed)
    edges = strategies.with_hubs(seed) + [[node] for node in range(150)]
    cover = [rng.choice(150, rng.integers(1, 150)) for _ in range(rng.integers(6))] * (1 + seed % 2)
    xy = np.array(list(hp.community_layout(edges, cover).values()))
    assert KDTree(xy).query(xy, 2)[0][:, 1].min() > 0.005


def test_a_large_picture_names_its_communities_and_fades_its_links():
    edges = hp.modular_edges(400, 4, noise=1, seed=1)
    cover = list(hp.Cover.from_node_property(edges))
    ax, top = hp.draw_communities(edges, cover), hp.community_table(edges, cover, top=3)["top"]
    assert [text.get_text() for text in ax.texts] == [
        f"c{i} (100)\n{', '.join(map(str, top[i]))}" for i in range(4)
    ]
    assert artist(ax, "links-none").get_alpha() < 0.5
    assert not hp.draw_communities(edges, cover, labels=False).texts


def test_the_community_graph_has_discs_apart_and_says_what_it_leaves_out():
    sets = [{f"${node}^$" for node in range(i * i, i * i + 2 * i + 3)} for i in range(45)]
    ax = hp.draw_community_graph(sets, sets)
    ax.figure.canvas.draw()
    assert ax.get_title() == "The 40 largest of 45 communities"
    boxes = [path.get_extents() for path in artist(ax, "discs").get_paths()]
    assert boxes[0].width ** 2 / boxes[39].width ** 2 == pytest.approx(91 / 13)
    for a, b in combinations(boxes, 2):
        assert np.linalg.norm(a.p0 + a.p1 - b.p0 - b.p1) > a.width + b.width
    assert len(artist(ax, "links-shared").get_segments()) == 39
    assert not hp.draw_community_graph(EDGES, []).texts


def test_given_names_stand_in_legends_and_on_discs():
    edges, names = hp.modular_edges(400, 4, seed=1), {1: "$soil^$"}
    cover = hp.Cover.from_node_property(edges)
    for draw in (hp.draw_community_graph, hp.draw_communities):
        ax = draw(edges, cover, names=names)
        ax.figure.canvas.draw()
        assert ax.texts[1].get_text() == "c1 (100)\n$soil^$"
    assert legend(ax)[1] == "c1 (100): $soil^$"


@pytest.mark.parametrize("only", [[7, 27, 30], [9, 12, 38, 2], list(range(30, 38))])
def test_a_few_communities_get_clearly_different_colours(only):
    sets = np.arange(80).reshape(40, 2)
    colours = artist(hp.draw_communities(sets, sets, only=only), "nodes").get_facecolor()[::2]
    assert len(set(map(to_hex, colours)) & set(map(to_hex, mpl.colormaps["tab10"].colors))) == len(
        only
    )


@pytest.mark.slow
@pytest.mark.parametrize(("n", "count", "labels"), [(400, 4, True), (3000, 60, None)])
def test_no_name_is_printed_on_another(n, count, labels):
    blocks = hp.modular_edges(n, count, sizes=(3,), noise=0.1, seed=1)
    edges = hp.merge_nodes(blocks, "Word {}".format)
    cover = hp.Cover.from_node_property(edges)
    ax = hp.draw_communities(edges, cover, labels=labels)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    if labels:
        busiest = hp.node_table(edges, cover)["degree"].nlargest(3).index
        assert {*busiest} <= {text.get_text() for text in ax.texts}
        assert 100 < len(boxes) < n
    else:
        assert len(boxes) == count


@pytest.mark.slow
def test_thousands_of_communities_with_one_hub_take_little_memory():
    sets = [[-1, 2 * i, 2 * i + 1] for i in range(3000)]
    tracemalloc.start()
    try:
        assert len(hp.community_layout(sets, sets)) == 6001
        assert tracemalloc.get_traced_memory()[1] < 8 * len(sets) ** 2  # less than a dense matrix
    finally:
        tracemalloc.stop()


def test_node_sizes_can_follow_the_degrees(lesmis):
    cover = hp.large_edge_communities(lesmis, 4)
    sizes = artist(hp.draw_communities(lesmis, cover, node_size="degree"), "nodes").get_sizes()
    degrees = hp.node_table(lesmis, cover)["degree"]
    assert pd.Series(sizes).rank().tolist() == degrees.rank().tolist()
    assert sizes.max() == pytest.approx(900)
    with pytest.raises(ValueError, match="'degree'"):
        hp.draw_communities(lesmis, cover, node_size="size")


def test_long_names_stay_inside_the_picture_of_a_tree(lesmis):
    H = hp.merge_nodes(lesmis, lambda name: f"{name} of the very long and winding title")
    cover = hp.clique_communities(H, 3, min_weight=1)
    tree = hp.community_tree(H, cover)
    for names in (None, dict.fromkeys(cover.ids, "W" * 99)):
        ax = hp.draw_community_tree(H, tree, names=names)
        ax.figure.canvas.draw()
        for text in (*ax.texts, *ax.get_yticklabels()):
            assert (
                0 <= text.get_window_extent().x0 < text.get_window_extent().x1 <= ax.figure.bbox.x1
            )


def test_a_timeline_of_few_tracks_shows_who_comes_and_goes():
    teams = [[*"abcd"], [*"bcde"], [*"cdef"]]
    H = hp.EdgeList.from_frame(pd.DataFrame({"who": teams, "year": [1, 2, 3]}), node_col="who")
    ax = hp.draw_timeline(hp.track_communities(H, "year", detector=list), only=[0])
    assert [x.get_text().split("\n") for x in ax.texts if "\n" in x.get_text()] == teams


def test_gephi_gets_the_picture(lesmis, monkeypatch):
    cover = hp.grow_communities(lesmis, hp.adaptive_communities(lesmis)).assign(
        name={"c0": "Students"}
    )
    hp.write_graph(lesmis, cover, "a.gexf")
    assert not re.search(r"<graph [^>]*name=", Path("a.gexf").read_text("utf-8"))
    nodes, pos = nx.read_gexf("a.gexf").nodes, hp.community_layout(lesmis, cover)
    xy = np.array([[nodes[x]["viz"]["position"][axis] for axis in "xy"] for x in pos])
    assert np.corrcoef(xy.ravel(), np.ravel(list(pos.values())))[0, 1] > 0.9999
    colour = nodes["Enjolras"]["viz"]["color"]
    assert to_hex([colour[part] / 255 for part in "rgb"]) == BLUE
    assert nodes["Enjolras"]["community_name"] == "Students"
    assert "Valjean" in nodes["Jean Valjean"]["community_name"]
    added = set(cover.to_frame().query("added")["node"])
    assert {node for node in nodes if nodes[node]["added"]} == added
    monkeypatch.setattr("hnx_percolation.drawing._scene.MAX_NODES", 3)
    hp.write_graph(lesmis, cover, "a.gexf")
    assert list(nx.read_gexf("a.gexf").nodes["Javert"]["viz"]) == ["color"]
