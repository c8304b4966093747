"""What holds for every detector."""

import inspect
import pickle
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp
from hnx_percolation.cli import main
from hnx_percolation.core._detectors import DETECTORS

FUNCTIONS = {name: each.find for name, each in DETECTORS.items()}
SHAPE = [[0, 1, 2], [1, 2, 3], [4, 5, 6], [7], [4, 5]]
LABELS = {
    "ints": [5, -1, 2**70, 0, 9, 8, 7, 6],
    "strings": ["a", "c0", "c1", "1", "é", "", " ", "NA"],
    "tuples": [(i, "x") for i in range(8)],
    "ints and strings": [1, "1", 2, "b", 3, "c", 4, "d"],
    "frozensets": [frozenset({i}) for i in range(8)],
}

pytestmark = [
    pytest.mark.parametrize("name", FUNCTIONS),
    pytest.mark.filterwarnings("ignore:These communities are no better than chance"),
    pytest.mark.filterwarnings("ignore:Much of this result could be chance"),
    pytest.mark.filterwarnings("ignore:No hyperedge of H has two nodes"),
    pytest.mark.filterwarnings("ignore:H has two-node hyperedges"),
]


def sizes_for(name):
    """The arguments that a detector cannot do without."""
    _, first, *_ = inspect.signature(FUNCTIONS[name]).parameters.values()
    return (3,) if first.default is first.empty else ()


def both_versions(name):
    stem = FUNCTIONS[name].__name__.removesuffix("communities")
    heavy = getattr(hp, f"{stem}percolation", None) or getattr(hp, f"{stem}clustering")
    for function in (FUNCTIONS[name], heavy):
        assert getattr(hnx.community, function.__name__) is function
    return [lambda H, f=f: f(H, *sizes_for(name)) for f in (FUNCTIONS[name], heavy)]


def named(labels):
    return [[labels[node] for node in edge] for edge in SHAPE]


def typed(nodes):
    return {(type(node), node) for node in nodes}


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_labels_come_back_and_hypernetx_can_use_the_result(name, labels):
    communities, percolation = both_versions(name)
    cover, C = communities(named(labels)), percolation(hp.EdgeList(named(labels)).to_hypergraph())
    assert list(map(typed, cover)) == [typed(labels[:4]), typed(labels[4:7])]
    assert hp.Cover(C) == cover
    assert hp.Cover(C).unassigned == {labels[7]}
    assert set(C.edges).isdisjoint(labels)
    assert C.dual().shape == (2, 7)
    assert C.restrict_to_edges(list(C.edges)[:1]).shape == (4, 1)
    hnx.draw(C)


@pytest.mark.parametrize("odd", [(1, 2), 2.5, b"x"])
def test_labels_that_hypernetx_cannot_hold_point_to_the_twin(name, odd):
    communities, percolation = both_versions(name)
    edges = named([odd, *range(1, 8)])
    assert typed(communities(edges)[0]) == typed([odd, 1, 2, 3])
    with pytest.raises(ValueError, match=r"HyperNetX cannot hold.*\*_communities"):
        percolation(edges)


def test_the_input_is_unchanged_and_properties_travel(name):
    communities, percolation = both_versions(name)
    properties = pd.DataFrame(
        {"id": range(8), "age": range(20, 28), "pets": [[i] for i in range(8)]}
    )
    H = hnx.Hypergraph(dict(zip("abcde", SHAPE, strict=True)), node_properties=properties)
    H.nodes[2].mood = "glad"

    def state():
        return repr((H.incidence_dict, H.nodes.to_dataframe.to_dict()))

    before = state()
    C = percolation(H)
    assert (C.nodes[2].age, C.nodes[2].mood) == (22, "glad")
    C.nodes[2].mood = "sad"
    C.nodes[2].pets.append("cat")
    assert C.nodes[1].mood is None
    assert state() == before

    H.add_incidence("d", 5)
    H.add_incidence("d", 6)
    assert {4, 5, 6, 7} in communities(H)


def test_the_parameters_find_the_cover_again(name):
    cover = both_versions(name)[0](SHAPE)
    assert DETECTORS[cover.method].find(SHAPE, **cover.parameters) == cover
    C = cover.to_hypergraph()
    assert (C.method, hp.Cover(C).parameters) == (cover.method, cover.parameters)


@pytest.mark.filterwarnings("ignore:Percolation finds next to no structure")
@pytest.mark.parametrize("H", [[], [[]], [[1], [2]], {}, hnx.Hypergraph()])
def test_nothing_to_find_gives_an_empty_result(name, H):
    communities, percolation = both_versions(name)
    assert list(communities(H)) == []
    assert percolation(H).shape == (0, 0)
    assert hp.Cover(percolation(H)).unassigned == set(hp.EdgeList(H).nodes)


@pytest.mark.parametrize(
    ("H", "error", "message"),
    [
        ("edges.txt", TypeError, "read_edges"),
        ([1, 2, 3], TypeError, "collection of nodes"),
        ([[1, None, 3]], ValueError, "None or NaN"),
        ([[1, [2], 3]], TypeError, "hashable"),
    ],
)
def test_bad_input(name, H, error, message):
    for detect in both_versions(name):
        with pytest.raises(error, match=message):
            detect(H)


@pytest.fixture(scope="module")
def blocks():
    """Four groups of twelve nodes, each with 60 hyperedges of three, in each of two years."""
    rng = np.random.default_rng(0)
    who = [(12 * (x % 4) + rng.choice(12, 3, replace=False)).tolist() for x in range(480)]
    frame = pd.DataFrame({"who": who, "year": np.arange(480) // 240})
    return hp.EdgeList.from_frame(frame, node_col="who")


def test_every_later_step_takes_the_cover(name, blocks):
    detect = both_versions(name)[0]
    cover = detect(blocks)
    assert cover == hp.Cover([range(x, x + 12) for x in range(0, 48, 12)])
    made = hp.edge_memberships(blocks, cover)
    for edge, (members, indices) in enumerate(zip(blocks, made.values(), strict=True)):
        assert all(members <= cover[index] for index in indices), edge
    table = hp.community_table(blocks, cover, edge_label=True)
    assert (table["hyperedges"] > 10).all()
    assert table["typical"].map(len).tolist() == [5] * 4
    assert (hp.community_significance(blocks, cover) <= 0.05).all()
    assert (hp.community_stability(blocks, cover, repeats=2) > 0.75).all()
    assert len(hp.draw_communities(blocks, cover).get_legend().get_texts()) >= 4
    hp.write_html(blocks, cover, "page.html")
    assert "<canvas" in Path("page.html").read_text("utf-8")
    assert hp.mixture_communities(blocks, start=cover) == cover
    assert hp.grow_communities(blocks, cover) == hp.split_communities(blocks, cover) == cover
    assert hp.track_communities(blocks, "year", detector=detect).table["track"].nunique() >= 4


def test_a_cover_is_stored_whole(name, blocks):
    cover = both_versions(name)[0](blocks)
    hp.write_hif(cover, "cover.json")
    table = hp.community_table(blocks, cover)
    copies = hp.read_cover("cover.json"), pickle.loads(pickle.dumps(cover)), cover.to_hypergraph()
    for copy in map(hp.Cover, copies):
        assert (copy, copy.method, copy.parameters) == (cover, cover.method, cover.parameters)
        pd.testing.assert_frame_equal(hp.community_table(blocks, copy), table)


@pytest.mark.filterwarnings("ignore:No hyperedge takes part")
@pytest.mark.filterwarnings("ignore:Percolation finds next to no structure")
def test_a_graph_is_its_links(name):
    G = nx.ring_of_cliques(4, 5)
    detect = both_versions(name)[0]
    assert detect(G) == detect(list(map(list, G.edges)))


def test_the_command_has_a_flag(name, capsys):
    Path("in.txt").write_text("".join(" ".join(map(str, edge)) + "\n" for edge in SHAPE))
    flags = [] if name == "auto" else [f"--{DETECTORS[name].flag}", *map(str, sizes_for(name))]
    assert main(["in.txt", *flags]) == 0
    printed = [set(map(int, line.split())) for line in capsys.readouterr().out.splitlines()]
    assert printed == list(both_versions(name)[0](SHAPE))


def test_a_sweep_gives_the_detectors_results_and_refuses_an_empty_list(name, blocks):
    detector = DETECTORS.get(name)
    if detector is None or detector.sweep is None:
        with pytest.raises(ValueError, match="method must be one of"):
            hp.sweep(blocks, name)
        return
    first = detector.sweep.ARGUMENTS[0]
    table = hp.sweep(blocks, name, {first: [3]})
    cover = detector.find(blocks, **{first: 3})
    assert table["modularity"].tolist() == pytest.approx([hp.overlapping_modularity(blocks, cover)])
    assert hp.plot_sweep(table).get_xlabel() == first
    with pytest.raises(ValueError, match="a list is empty"):
        hp.sweep(blocks, name, {first: []})


def test_the_methods_text_names_the_detector_and_its_arguments(name, blocks):
    cover = both_versions(name)[0](blocks)
    text = hp.methods_text(cover)
    assert FUNCTIONS[name].__name__ in text
    assert all(f"{argument}=" in text for argument in cover.parameters)
    assert DETECTORS[name].references
    assert all(reference in text for reference in DETECTORS[name].references)
    assert "unknown" not in text
    assert hp.compare_covers(blocks, {name: cover}, shuffles=1).notna().all(axis=None)
