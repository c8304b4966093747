"""What holds for every detector."""

import hypernetx as hnx
import pandas as pd
import pytest

import hnx_percolation as hp

ARGUMENTS = {"large_edge": (3,), "small_edge": (3,), "clique": (3,), "auto": (), "mixture": ()}
SHAPE = [[0, 1, 2], [1, 2, 3], [4, 5, 6], [7]]
LABELS = {
    "ints": [5, -1, 2**70, 0, 9, 8, 7, 6],
    "strings": ["a", "c0", "c1", "1", "é", "", " ", "NA"],
    "tuples": [(i, "x") for i in range(8)],
    "ints and strings": [1, "1", 2, "b", 3, "c", 4, "d"],
    "frozensets": [frozenset({i}) for i in range(8)],
}

pytestmark = [
    pytest.mark.parametrize("name", ARGUMENTS),
    pytest.mark.filterwarnings("ignore:These communities are no better than chance"),
    pytest.mark.filterwarnings("ignore:Much of this result could be chance"),
    pytest.mark.filterwarnings("ignore:No hyperedge of H has two nodes"),
]


def both_versions(name):
    heavy = "clustering" if name == "mixture" else "percolation"
    functions = [getattr(hp, f"{name}_{kind}") for kind in ("communities", heavy)]
    return [lambda H, f=f: f(H, *ARGUMENTS[name]) for f in functions]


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
    H = hnx.Hypergraph(dict(zip("abcd", SHAPE, strict=True)), node_properties=properties)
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
    detector = {"large": "large_edge", "small": "small_edge"}.get(cover.method, cover.method)
    assert getattr(hp, f"{detector}_communities")(SHAPE, **cover.parameters) == cover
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
