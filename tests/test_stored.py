"""Files in ``stored/`` were written by earlier releases. Every later one must open them."""

import pickle
from pathlib import Path

import pytest

import hnx_percolation as hp

STORED = Path(__file__).parent / "stored"


def unpickled(name):
    return pickle.loads((STORED / name).read_bytes())


@pytest.mark.parametrize(
    "load",
    [
        lambda: unpickled("cover-format-1.pickle"),
        lambda: hp.Cover(hp.read_edges(STORED / "cover-format-1.json")),
        lambda: hp.read_cover(STORED / "cover-format-1.json"),
    ],
)
def test_a_cover_opens_whole(load):
    cover = load()
    assert list(cover) == [{"Ada", "Bo", "=Cy", "007"}, {"007", "Ed", "Flo"}]
    assert cover.unassigned == {"Gus"}
    assert (cover.method, cover.parameters) == ("large", {"min_edge_size": 3, "min_overlap": 2})
    assert hp.EdgeList(cover).node_properties.loc["Ada"].to_dict() == {"weight": 2.5, "lab": "x"}


def test_an_edge_list_opens_whole():
    edges = unpickled("edges-format-1.pickle")
    assert edges.to_hypergraph().incidence_dict["s"] == ["Flo", "Gus"]
    assert edges.node_properties.loc["Bo", "lab"] == "y"
    assert hp.large_edge_communities(edges, 3) == unpickled("cover-format-1.pickle")


def test_a_csv_opens():
    assert hp.read_cover(STORED / "cover-0.1.0.csv") == unpickled("cover-format-1.pickle")


@pytest.mark.parametrize("kind", ["json", "pickle", "csv"])
def test_a_mixture_of_release_0_2_0_opens_whole(kind):
    name = f"mixture-0.2.0.{kind}"
    cover = unpickled(name) if kind == "pickle" else hp.read_cover(STORED / name)
    assert list(cover) == [{"Ada", "Bo", "=Cy", "007", "Ed"}, {"Ed", "Flo", "Gus", "Hal", "Ida"}]
    assert cover.unassigned == {"Jo"}
    if kind != "csv":
        given = {"overlap": True, "min_share": 0.4, "resolution": None, "seed": 3}
        assert (cover.method, cover.parameters) == ("mixture", given)
