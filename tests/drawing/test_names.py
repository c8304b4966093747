from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import rgb_to_hsv

import hnx_percolation as hp
from hnx_percolation.drawing._names import shortened
from hnx_percolation.drawing._style import palette

from .test_communities import artist


def names_in(ax):
    return [text.get_text().partition(": ")[2] for text in ax.get_legend().get_texts()]


def test_names_follow_the_table():
    edges, cover = (
        [["Abe", "Al", "Amy", "Zoe"], ["Zoe", "x"], ["Zoe", "y"]],
        [{"Abe", "Al", "Amy", "Zoe"}],
    )
    assert names_in(hp.draw_communities(edges, cover))[0] == "Abe, Al, Amy"
    assert hp.community_table(edges, cover)["top"][0] == ["Abe", "Al", "Amy", "Zoe"]


def test_long_names_and_equal_top_members_are_told_apart():
    stem = "KEGG_GLYCOSAMINOGLYCAN_BIOSYNTHESIS_OF_THE_LONG_KIND_"
    sets = [[stem + "HEPARAN"], [stem + "KERATAN"], [*"abcd"], [*"abce"]]
    assert names_in(hp.draw_communities(sets, sets))[:2] == ["a, b, c", "a, b, e"]
    discs = [
        text.get_text().partition("\n")[2] for text in hp.draw_community_graph(sets, sets).texts
    ]
    assert [name[-7:] for name in discs[2:]] == ["HEPARAN", "KERATAN"]


@given(st.lists(st.text("ab ", max_size=30).map("a common start ".__add__)), st.integers(8, 24))
def test_no_two_texts_are_cut_to_the_same(texts, length):
    short = shortened(texts, length)
    assert len(set(short.values())) == len(set(texts))
    assert all(short[text] == text for text in texts if len(text) <= length)


def test_lines_show_ties_and_shared_nodes_and_go_round_other_discs():
    blocks = hp.modular_edges(600, 30, sizes=(3,), noise=0.3, seed=1)
    cover = [set(range(20 * i, 20 * i + 20)) | ({0} if i == 5 else set()) for i in range(30)]
    ax = hp.draw_community_graph(
        [*blocks, *([40 + i % 20, 60 + i // 20] for i in range(400))], cover
    )
    shared, others = (artist(ax, f"links-{name}") for name in ("shared", "meeting"))
    assert max(others.get_linewidths()) > 3 * max(shared.get_linewidths())
    key = [text.get_text() for text in ax.get_legend().get_texts()]
    assert (key[0], key[-1]) == ("links of weight 400", "1 shared node")
    discs = artist(ax, "discs").get_paths()
    for line in [*shared.get_segments(), *others.get_segments()]:
        assert sum(disc.contains_points(line).any() for disc in discs) == 2


def test_colours_past_the_ninth_are_calm_and_differ():
    colours = palette(40)[:, :3]
    _, saturation, value = rgb_to_hsv(colours[9:]).T
    assert (saturation * value).max() < 0.75
    assert min(np.linalg.norm(a - b) for a, b in combinations(colours, 2)) > 0.1
