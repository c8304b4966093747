import pytest
from matplotlib.colors import to_rgba

import hnx_percolation as hp

from .test_communities import artist

EDGES = [[1, 2, 3], [2, 3, 4], [2, 3, 4], [4, 5, 6], [6, 7], [1, 4], []]


def enclosed(ax, name, nodes):
    xy = artist(ax, "nodes").get_offsets()
    return [
        {node for node, inside in zip(nodes, path.contains_points(xy), strict=True) if inside}
        for path in artist(ax, name).get_paths()
    ]


def test_each_distinct_hyperedge_has_an_outline_in_its_communitys_colour():
    pos = {1: (0, 0), 2: (1, 1), 3: (1, -1), 4: (2, 0), 5: (3, 1), 6: (3, -1), 7: (4, 0)}
    ax = hp.draw_hyperedges(EDGES, hp.large_edge_communities(EDGES, 3), pos=pos, colors=["r", "b"])
    assert enclosed(ax, "hyperedges", pos) == [{1, 2, 3}, {2, 3, 4}, {4, 5, 6}]
    assert list(map(tuple, artist(ax, "hyperedges").get_edgecolor())) == list(map(to_rgba, "rrb"))
    assert enclosed(ax, "hyperedges-none", pos) == [{6, 7}, {1, 4}]
    assert artist(ax, "hyperedges-none").get_linestyle()[0][1] is not None


def test_only_leaves_out_what_reaches_other_nodes():
    ax = hp.draw_hyperedges(EDGES, hp.large_edge_communities(EDGES, 3), only=["c0"])
    assert [len(artist(ax, name).get_paths()) for name in ("hyperedges", "hyperedges-none")] == [
        2,
        1,
    ]


@pytest.mark.parametrize(
    "detect",
    [
        lambda H: hp.large_edge_percolation(H, 4),
        lambda H: hp.small_edge_percolation(H, 4, 0.8, min_edge_size=4),
    ],
)
def test_communities_as_outlines_enclose_their_members_and_hardly_any_others(lesmis, detect):
    C = detect(lesmis)
    found, cover = enclosed(hp.draw_hyperedges(C, C), "hyperedges", lesmis.nodes), hp.Cover(C)
    assert all(one <= inside for one, inside in zip(cover, found, strict=True))
    assert sum(map(len, found)) <= 1.1 * cover.sizes.sum()


def test_too_many_hyperedges_point_to_only():
    edges = [[i, i + 1] for i in range(2001)] + [[-1, -2, -3]]
    with pytest.raises(hp.LimitError, match="2,000 distinct hyperedges, got 2,002.*only"):
        hp.draw_hyperedges(edges, [{-1, -2, -3}])
    assert (
        len(artist(hp.draw_hyperedges(edges, [{-1, -2, -3}], only=[0]), "hyperedges").get_paths())
        == 1
    )


@pytest.mark.parametrize("edges", [[], [[1]], [[1, 2]]])
def test_next_to_nothing(edges):
    assert len(artist(hp.draw_hyperedges(edges, edges), "hyperedges").get_paths()) == len(edges)
