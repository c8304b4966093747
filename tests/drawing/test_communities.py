import pickle
import random
from itertools import combinations

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import hnx_percolation as hp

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
    assert legend == ["c0 (3)", "c1 (3)", "unassigned (1)"]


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
        (hp.plot_sweep, (table,)),
        (hp.plot_distribution, (edges, "size")),
    ):
        ax = Figure().add_subplot()
        assert draw(*arguments, ax=ax) is ax
        assert ax.has_data()
    assert state() == before


def test_large_pictures_thin_out_or_refuse(monkeypatch):
    with pytest.raises(hp.LimitError, match="at most 2,000 nodes.*pos"):
        hp.draw_communities([[node] for node in range(2001)], [])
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
