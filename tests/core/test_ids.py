import hypernetx as hnx
import pandas as pd
import pytest
from matplotlib.colors import to_rgba

import hnx_percolation as hp

H = [[1, 2, 3, 4], [5, 6, 7], [8, 9]]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("draw", [hp.draw_communities, hp.draw_hyperedges])
def test_an_id_means_its_hyperedge_also_after_a_restriction(draw):
    cover = hp.Cover(H)
    part = cover.to_hypergraph().restrict_to_edges(["c2", "c1"])
    for given in (cover, cover.to_hypergraph(), part):
        ax = draw(H, given, only=["c2"], names={"c2": "pair"}, colors={"c2": "red"})
        assert legend(ax) == ["c2 (2): pair"]
        assert to_rgba(ax.get_legend().legend_handles[0].get_markerfacecolor()) == to_rgba("red")
    assert legend(draw(H, part, only=[0])) == ["c1 (3): 5, 6, 7"]
    with pytest.raises(ValueError, match=r"no community 'c0', given in only.*\['c1', 'c2'\]"):
        draw(H, part, only=["c0"])


def test_ids_of_a_hypergraph_need_not_be_in_order():
    C = hnx.Hypergraph({"c0": [8, 9], "big": [1, 2, 3, 4]})
    assert legend(hp.draw_communities(H, C, only=["c0"])) == ["c0 (2): 8, 9"]
    assert hp.draw_community_graph(H, C, names={"big": "x"}).texts[0].get_text() == "big (4)\nx"
    hp.write_html(H, C, "page.html", names={"c0": "pair"})
    with open("page.html", encoding="utf-8") as page:
        assert '"id":"c0","name":"pair"' in page.read()


@pytest.mark.parametrize("unknown", ["c3", "c-1", "c01", "3", "big"])
def test_a_cover_takes_ids_and_refuses_unknown_ones(unknown):
    cover = hp.Cover(H)
    assert cover["c1"] == cover[1] == set(cover.subhypergraph(H, "c1").nodes)
    for call in (
        lambda: cover.subhypergraph(H, unknown),
        lambda: hp.draw_communities(H, cover, names={unknown: "x"}),
        lambda: hp.draw_communities(H, cover, colors={unknown: "red"}),
        lambda: cover.to_hypergraph(properties=pd.DataFrame({"x": [1]}, index=[unknown])),
    ):
        with pytest.raises(ValueError, match="no community .* ids are 'c0' to 'c2'"):
            call()


def test_a_community_hypergraph_has_sizes_and_any_table():
    cover = hp.Cover(H)
    assert cover.to_hypergraph().edges["c1"].size == 3
    table = hp.community_table(H, cover, top=2).iloc[[2, 0]]
    C = cover.to_hypergraph(properties=table)
    assert (C.edges["c2"].top, C.edges["c2"].hyperedges, C.edges["c1"].size) == ([8, 9], 1, 3)
    C.edges["c2"].top.append(0)
    assert table.loc[2, "top"] == [8, 9]
    hp.write_hif(C, "cover.json")
    assert hp.read_cover("cover.json") == cover
    assert hp.read_edges("cover.json").edge_properties["top"].tolist() == [[1, 2], None, [8, 9, 0]]
    named = cover.to_hypergraph(properties=pd.Series({"c1": "trio"}, name="name"))
    assert named.get_properties("c1", level=0, prop_name="name") == "trio"


@pytest.mark.parametrize(
    ("table", "error", "message"),
    [
        ({"name": "x"}, TypeError, "must be a DataFrame"),
        (pd.DataFrame({"x": [1, 2]}, index=[0, "c0"]), ValueError, "each community .* once"),
        (pd.DataFrame({"size": [9]}), ValueError, r"has \[9\], but these communities have \[4\]"),
        (pd.DataFrame({"x": range(4)}), ValueError, "no community 3"),
    ],
)
def test_a_table_of_another_cover_is_refused(table, error, message):
    with pytest.raises(error, match=message):
        hp.Cover(H).to_hypergraph(properties=table)
