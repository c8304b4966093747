"""One meaning of ``weight`` in every step, from the detector to the file."""

from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import hnx_percolation as hp
from hnx_percolation.cli import main

from . import oracles, strategies

GROUPS = hp.Cover([range(8), range(8, 16), range(16, 24)])


@pytest.fixture
def G():
    """A complete graph with heavy links inside three groups, and light ones between."""
    rng = np.random.default_rng(0)
    graph = nx.Graph()
    for a, b in combinations(range(24), 2):
        graph.add_edge(a, b, weight=int(rng.integers(1, 5)) + 25 * (a // 8 == b // 8))
    return graph


def found(G):
    return hp.clique_communities(G, 4, min_weight=20, weight="weight")


def test_the_modularity_is_networkxs(G):
    assert found(G) == GROUPS
    right = nx.community.modularity(G, GROUPS)
    assert hp.overlapping_modularity(G, found(G), weight="weight") == pytest.approx(right)
    with pytest.warns(UserWarning, match="scored without. Pass weight='weight'"):
        assert hp.overlapping_modularity(G, found(G)) < 0
    assert hp.overlapping_modularity(G, found(G), weight="count") < 0


@settings(max_examples=40)
@given(strategies.seeds)
def test_the_weighted_projection_and_modularity_follow_their_definitions(seed):
    H, edges, weights, cover, _ = strategies.weighed(seed)
    links = oracles.link_weights(edges, weights)
    right = {(a, b): x for a in links for b, x in links[a].items() if a < b}
    projection = hp.clique_projection(H, weight="w")
    assert {(a, b): x for a, b, x in projection.edges(data="weight")} == pytest.approx(right)

    whole = [*cover, *({node} for node in cover.unassigned)]
    share = {node: 1 / sum(node in one for one in whole) for node in cover.nodes}
    strength = dict(projection.degree(weight="weight"))
    total = sum(strength.values()) or 1
    modularity = sum(
        share[a] * share[b] * (links.get(a, {}).get(b, 0) - strength[a] * strength[b] / total)
        for one in whole
        for a in one
        for b in one
    )
    assert hp.overlapping_modularity(H, cover, weight="w") == pytest.approx(modularity / total)


def test_significance_uses_the_covers_weight(G):
    assert (hp.community_significance(G, found(G)) <= 0.05).all()


def test_a_sweep_scores_each_setting_with_its_weight(G):
    grid = {"k": [4], "min_weight": [0, 20], "weight": [None, "weight"]}
    table = hp.sweep(G, "clique", grid, shuffles=1)
    best = table.loc[table["modularity"].idxmax()]
    assert (best["min_weight"], best["weight"]) == (20, "weight")
    assert best["modularity"] == pytest.approx(nx.community.modularity(G, GROUPS))
    assert best["chance_modularity"] < 0.1
    table = hp.sweep(G, "mixture", {"resolution": [1], "weight": ["weight"]})
    assert table["modularity"][0] == pytest.approx(best["modularity"])


def test_the_automatic_choice_takes_a_weight(G):
    cover = hp.auto_communities(G, "clique", weight="weight")
    assert (cover, cover.parameters["weight"]) == (GROUPS, "weight")
    assert (hp.community_significance(G, cover, repeats=8) <= 0.05).all()
    with pytest.warns(UserWarning, match="next to no structure"):  # and nothing of the weights
        assert len(hp.auto_communities(G, "clique")) == 1


@pytest.mark.filterwarnings("ignore:Much of this result could be chance")
def test_hyperedge_percolation_has_the_weight_in_its_score_only(lesmis):
    frame = pd.DataFrame({"who": list(lesmis), "w": np.where(lesmis.sizes == 3, 100, 1)})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    cover = hp.auto_communities(H, "large", weight="w", min_edges=2)
    settings = hp.sweep(H, "large")[["min_edge_size", "min_overlap"]].to_numpy().tolist()
    covers = [hp.large_edge_communities(H, *each, min_edges=2) for each in settings]
    assert cover == max(covers, key=lambda each: hp.overlapping_modularity(H, each, weight="w"))
    assert cover != hp.auto_communities(H, "large", min_edges=2)
    assert "weight" not in cover.parameters
    with pytest.warns(UserWarning, match="scored without"):
        hp.overlapping_modularity(H, cover)


@pytest.mark.parametrize("convert", [nx.Graph, lambda G: hp.EdgeList(G).to_hypergraph()])
def test_unused_weights_get_a_warning_only_beside_min_weight(G, convert):
    H = convert(G)
    with pytest.warns(UserWarning, match='weights of its own.*weight="weight"'):
        hp.clique_communities(H, 4, min_weight=1)
    with pytest.warns(UserWarning, match='weights of its own.*weight="weight"'):
        hp.sweep(H, "clique", {"k": [4], "min_weight": [1]})
    assert len(hp.clique_communities(H, 4, min_weight=1, weight="count")) == 1
    assert len(hp.clique_communities(H, 4)) == 1
    assert len(hp.sweep(H, "clique")) == 6
    assert hp.overlapping_modularity(H, GROUPS) < 0
    assert len(hp.clique_projection(H, weighted=True)) == 24


def weights_in(path):
    links = nx.read_graphml(path, node_type=int).edges(data="weight")
    return {(min(a, b), max(a, b)): weight for a, b, weight in links}


def test_the_file_has_the_weights(G):
    right = nx.get_edge_attributes(G, "weight")
    hp.write_graph(G, found(G), "own.graphml")
    hp.write_graph(G, GROUPS, "given.graphml", weight="weight")
    assert weights_in("own.graphml") == weights_in("given.graphml") == right
    with pytest.warns(
        UserWarning, match='in the file each hyperedge weighs 1. Pass weight="weight"'
    ):
        hp.write_graph(G, GROUPS, "none.graphml")
    assert set(weights_in("none.graphml").values()) == {1}


def test_the_command_takes_a_weight(G, capsys):
    rows = "".join(f"{a};{b},{x}\n" for a, b, x in G.edges(data="weight"))
    Path("in.csv").write_text("who,w\n" + rows)
    reading = ["in.csv", "--node-col", "who", "--split", ";", "--weight", "w"]
    assert main([*reading, "--cliques", "auto"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 3
    assert main([*reading, "--large", "2", "--out", "out.graphml"]) == 0
    assert weights_in("out.graphml") == nx.get_edge_attributes(G, "weight")


@pytest.mark.parametrize("threshold", [1_700_000_000, 1_700_000_000_000.5, 10**15])
def test_the_tolerance_covers_rounding_only(threshold):
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, threshold), (2, 3, threshold - 1)])
    assert list(hp.clique_communities(G, 2, min_weight=threshold, weight="weight")) == [{0, 1}]


@pytest.mark.parametrize("n_terms", [10, 100_000])
def test_a_sum_that_is_rounded_down_still_counts(n_terms):
    G = nx.MultiGraph([(0, 1, {"weight": 0.7})] * n_terms)
    assert len(hp.clique_communities(G, 2, min_weight=7 * n_terms / 10, weight="weight")) == 1


def test_a_fraction_is_a_weight():
    G = nx.Graph([(0, 1, {"weight": Fraction(1, 3)}), (1, 2, {"weight": Fraction(1, 4)})])
    cover = hp.clique_communities(G, 2, min_weight=Fraction(1, 3), weight="weight")
    assert list(cover) == [{0, 1}]
    assert list(hp.filter_edges(hp.EdgeList(G), min_weight=0.3)) == [{0, 1}]


def test_the_advice_for_correlations_works():
    H = nx.Graph([(0, 1, {"r": 0.9}), (1, 2, {"r": -0.8})])
    with pytest.raises(ValueError, match="has -0.8. For correlations") as error:
        hp.clique_communities(H, 2, weight="r")
    recipe = str(error.value).partition(" with ")[2].partition(", or use")[0]
    positive = eval(recipe, {"H": H, "select_edges": hp.select_edges})
    assert list(hp.clique_communities(positive, 2, weight="r")) == [{0, 1}]


def test_the_warning_of_no_links_shows_the_digits_that_decide():
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, 1_699_999_999, "weight")
    with pytest.warns(UserWarning, match="from 1699999999 to 1699999999") as caught:
        hp.clique_communities(G, 3, min_weight=1_700_000_000, weight="weight")
    assert "unless you pass" not in str(caught[0].message)


def test_an_int_past_the_floats_is_a_property_but_no_weight():
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, 10**400, "key")
    assert hp.EdgeList(G).edge_properties["key"].tolist() == [10**400] * 6
    with pytest.raises(ValueError, match="The 'key' of each hyperedge must be a number"):
        hp.overlapping_modularity(G, [range(4)], weight="key")
