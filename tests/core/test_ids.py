import pickle
from pathlib import Path

import hypernetx as hnx
import networkx as nx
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


def test_a_cover_keeps_its_ids_in_every_table_and_file():
    R = hp.Cover(H).to_hypergraph().restrict_to_edges(["c1", "c2"])
    cover = hp.Cover(R, nodes=range(1, 10))
    hp.write_csv(cover, "cover.csv")
    hp.write_hif(cover, "cover.json")
    copies = [hp.read_cover("cover.csv"), hp.read_cover("cover.json"), hp.Cover(R)]
    for copy in (*copies, pickle.loads(pickle.dumps(cover)), hp.Cover(cover.to_hypergraph())):
        assert (copy["c1"], copy["c2"], copy[0]) == ({5, 6, 7}, {8, 9}, {5, 6, 7})
    with pytest.raises(ValueError, match="no community 'c0'"):
        cover["c0"]

    table = hp.community_table(H, R)
    assert table["size"].to_dict() == {"c1": 3, "c2": 2}
    assert cover.to_hypergraph(properties=table).edges["c2"].top == [8, 9]
    nodes = hp.node_table(H, R).loc[[1, 8], ["communities", "main"]]
    assert nodes.to_numpy().tolist() == [[(), None], [("c2",), "c2"]]
    assert cover.to_frame()["community"].tolist() == ["c1"] * 3 + ["c2"] * 2 + [None] * 4
    assert dict(hp.community_graph(R).nodes(data="size")) == {"c1": 3, "c2": 2}
    hp.write_graph(H, R, "graph.graphml")
    assert nx.read_graphml("graph.graphml").nodes["8"]["community"] == "c2"
    assert ">c2</td>" in cover._repr_html_()
    ax = hp.draw_community_tree(H, hp.community_tree(H, R))
    assert sorted(text.get_text()[:2] for text in ax.get_yticklabels()) == ["c1", "c2"]


def test_ids_that_are_the_positions_leave_the_tables_with_indices():
    R = hp.Cover(H).to_hypergraph().restrict_to_edges(["c0", "c1"])
    assert hp.community_table(H, R).index.tolist() == [0, 1]
    assert hp.Cover({7: [1], 5: [2]}).to_frame()["community"].tolist() == [0, 1]
    named = hp.Cover({"small": [1], "big": [2, 3]})
    assert named["big"] == named["c0"] == {2, 3}


def test_ids_stay_text_in_a_spreadsheet():
    hp.write_csv({"=big": [1, 2], 3: [3]}, "cover.csv")
    assert Path("cover.csv").read_text("utf-8").split()[1:] == ["1,'=big", "2,'=big", "3,c1"]
    assert hp.read_cover("cover.csv")["=big"] == {1, 2}


def test_annotated_nodes_have_the_ids_that_the_node_table_shows():
    part = hp.Cover(H).to_hypergraph().restrict_to_edges(["c1", "c2"])
    annotated = hp.Cover(part).annotate(H)
    shown = {node: annotated.nodes[node].communities for node in annotated.nodes}
    assert (shown[1], shown[5], shown[8]) == ((), ("c1",), ("c2",))
    assert shown == hp.node_table(H, part)["communities"].to_dict()
