"""``trust_table``, and the warning of uneven weights."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import hnx_percolation as hp
from hnx_percolation._trust.significance import Significance
from hnx_percolation._trust.table import _reasons

from .. import noise, oracles, strategies
from ..labelled import unlabelled
from .test_chance import plain_scores


def test_the_columns_are_those_of_the_single_functions(lesmis):
    weight = "log-count"
    cover = hp.clique_communities(lesmis, 3, min_weight=0.5, weight=weight)
    table = hp.trust_table(lesmis, cover, seed=4, n_jobs=2)
    assert table["q_value"].equals(hp.community_significance(lesmis, cover, seed=4))
    assert table["stability"].equals(hp.community_stability(lesmis, cover, seed=4))
    shared = ["size", "conductance"]
    assert table[shared].equals(hp.community_table(lesmis, cover, weight=weight)[shared])
    assert table.attrs["modularity"] == hp.overlapping_modularity(lesmis, cover, weight=weight)


def test_the_effect_and_the_modularity_by_chance(lesmis):
    def detect(H):
        return hp.large_edge_communities(H, 3, 2)

    seeds = np.random.default_rng(0).integers(2**32, size=3).tolist()
    shuffles = [hp.shuffle_edges(lesmis, seed=seed) for seed in seeds]
    best = np.mean([max(plain_scores(set(H), detect(H))) for H in shuffles])
    table = hp.trust_table(lesmis, list(detect(lesmis)), repeats=3, detector=detect)
    scores = np.array(plain_scores(set(lesmis), detect(lesmis)))
    assert table["effect"].to_numpy() == pytest.approx(scores / best)
    by_chance = np.mean([hp.overlapping_modularity(H, detect(H)) for H in shuffles])
    assert table.attrs["chance_modularity"] == pytest.approx(by_chance)


def test_a_community_must_be_both_significant_and_stable(lesmis):
    cover = hp.adaptive_communities(lesmis)
    with pytest.warns(hp.ChanceWarning, match="only by their repeats"):
        table = hp.trust_table(lesmis, cover)
    is_significant, is_stable = table["q_value"] <= 0.05, table["stability"] > 0.75
    assert table["report"].tolist() == (is_significant & is_stable).tolist()
    assert (is_significant & ~is_stable).any()
    assert list(cover[table["report"]]) == [cover[at] for at in table.index[table["report"]]]
    table = hp.trust_table(lesmis, hp.large_edge_communities(lesmis, 4))
    assert table["report"].tolist() == (table["q_value"] <= 0.05).tolist() != [True] * 7


@pytest.mark.parametrize(
    ("weight", "reasons"), [(8.5, ["", ""]), (9.5, ["giant", ""]), (40, ["giant", ""])]
)
@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_a_giant_is_refused_and_vetoes_no_other(weight, reasons):
    edges = list(hp.modular_edges(100, 2, seed=1))
    frame = pd.DataFrame({"who": edges, "w": [weight if min(edge) < 50 else 1 for edge in edges]})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    table = hp.trust_table(H, hp.clique_communities(H, 3, weight="w"))
    assert table["reason"].tolist() == reasons
    assert table["report"].tolist() == [not reason for reason in reasons]


@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_nothing_is_reported_in_noise(data):
    H = hp.shuffle_edges(unlabelled(data, "sparse/vis-authors"))
    table = hp.trust_table(H, hp.large_edge_communities(H, 3, min_edges=2))
    assert len(table) > 0 == table["report"].sum()


def test_an_empty_cover_gives_an_empty_table():
    cover = hp.clique_communities([[1, 2]], 3)
    table = hp.trust_table([[1, 2]], cover, repeats=1)
    assert (table.shape, len(cover[table["report"]])) == ((0, 8), 0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*Pass min_edges=1")
def test_uneven_weights_get_advice_that_works(data, monkeypatch):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    H = hp.datasets.load_edges("NDC-classes")
    with pytest.warns(hp.ChanceWarning, match='very uneven.*weight="log-count"'):
        q_values = hp.community_significance(H, hp.adaptive_communities(H, weight="count"))
    assert ((q_values <= 0.05).sum(), len(q_values)) == (1, 80)
    q_values = hp.community_significance(H, hp.adaptive_communities(H, weight="log-count"))
    assert ((q_values <= 0.05).sum(), len(q_values)) == (55, 70)


def test_each_bound_is_where_the_manual_says():
    found = Significance(
        q_values=np.array([0.05, 0.0501, 0.01, 0.01, 1]),
        effects=np.ones(5),
        odds_ratios=np.array([1.5, np.inf, 2, 1.499, np.nan]),
        is_giant=np.arange(5) == 4,
        chance_modularity=0,
    )
    reasons = _reasons(found, np.array([0.7501, 1, 0.75, 1, np.nan]))
    assert reasons.tolist() == [
        "",
        "not significant",
        "unstable",
        "weak",
        "not significant, unstable, giant, weak",
    ]


def test_unrelated_pairs_veto_nothing():
    groups = [trio for at in (0, 6, 12) for trio in combinations(range(at, at + 6), 3)]
    H = hp.EdgeList(groups + [(node, node + 1) for node in range(100, 8100, 2)])
    table = hp.trust_table(H, hp.large_edge_communities(H, 3))
    assert table.attrs["modularity"] < 0.1
    assert (table["report"].tolist(), set(table["odds_ratio"])) == ([True] * 3, {np.inf})


@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
@settings(max_examples=25)
@given(strategies.seeds)
def test_the_odds_ratio_follows_its_definition(seed):
    H, edges, weights, cover, n = strategies.weighed(seed)
    cover = hp.grow_communities(H, cover, weight="w")
    table = hp.trust_table(H, cover, repeats=1, detector=lambda _: [])
    A = oracles.projection(edges, weights, n)
    for one, found in zip(cover, table["odds_ratio"], strict=True):
        inside = np.isin(range(n), list(one))
        with np.errstate(divide="ignore", invalid="ignore"):
            staying = A[inside][:, inside].sum() / A[inside][:, ~inside].sum()
            by_chance = A[inside].sum() / A[~inside].sum()
        right = staying if np.isinf(staying) else staying / by_chance
        assert found == pytest.approx(right, nan_ok=True, rel=1e-5)


def test_structure_in_the_repeats_gets_advice_that_works():
    pairs = combinations(range(30), 2)
    H = hp.EdgeList([x for x in pairs for _ in range(30 if x[0] // 10 == x[1] // 10 else 1)])
    with pytest.warns(hp.ChanceWarning, match='3 of these.*repeats.*weight="log-count"'):
        assert not hp.trust_table(H, hp.adaptive_communities(H))["report"].any()
    table = hp.trust_table(H, hp.adaptive_communities(H, weight="log-count"))
    assert table["report"].tolist() == [True] * 3


NESTED = hp.EdgeList(
    [*nx.karate_club_graph().edges, *((a + 99, b + 99) for a, b in nx.ring_of_cliques(12, 8).edges)]
)


@pytest.mark.parametrize("only", [None, ["c0"]])
def test_a_part_is_no_more_significant_than_its_parent_and_a_whole_one_keeps_its_value(only):
    whole = hp.adaptive_communities(NESTED).assign()
    finer = hp.split_communities(NESTED, whole, only=only)
    before, after = (hp.community_significance(NESTED, x, repeats=5) for x in (whole, finer))
    parents = finer.properties["parent"].dropna()
    assert len(parents) == 4
    assert after.drop(parents.index).equals(before.drop("c0"))
    assert (after[parents.index] > before["c0"]).all()
    grown = hp.grow_communities(NESTED, finer)
    assert (
        hp.community_significance(NESTED, grown, repeats=5).sort_index().equals(after.sort_index())
    )
    moved = hp.grow_communities(NESTED, finer, move=True)
    assert set(hp.community_significance(NESTED, moved, repeats=5)) <= set(after)


@pytest.mark.slow
@pytest.mark.parametrize("has_own_detector", [False, True])
def test_parts_of_random_blocks_are_refused(has_own_detector):
    def pipeline(H):
        return hp.split_communities(H, hp.adaptive_communities(H))

    H = noise.random_blocks(5, n_blocks=5)
    finer = pipeline(H)
    q_values = hp.community_significance(H, finer, detector=pipeline if has_own_detector else None)
    is_part = finer.properties["parent"].notna()
    assert is_part.any()
    assert (q_values <= 0.05).equals(~is_part)


@pytest.mark.calibration
def test_parts_of_random_blocks_seldom_pass_and_planted_ones_do():
    """``benchmarks/chance.py`` has 100 inputs of twelve blocks."""
    found = [noise.q_values_of_parts(noise.random_blocks(seed, 5), seed) for seed in range(20)]
    assert sum(map(len, found)) >= 10
    assert sum((q_values <= 0.05).any() for q_values in found) <= 1
    planted = noise.q_values_of_parts(noise.nested_blocks(0), 0)
    assert len(planted) >= 6
    assert (planted <= 0.05).all()


def test_the_methods_text_has_the_steps_the_choices_and_the_tests(lesmis):
    cover = hp.grow_communities(lesmis, hp.adaptive_communities(lesmis, weight="log-count"))
    table = hp.trust_table(lesmis, cover, repeats=3, seed=8)
    text = hp.methods_text(cover[[0, 1]], table)
    for part in (
        hp.__version__,
        "min_overlap was chosen on the data",
        "grow_communities with move=False, overlap=True, min_share=0.4",
        "logarithm",
        "2 were then selected, by a rule that is not known",
        "3 shuffles of the hypergraph, with the seed 8",
        f"{table['report'].sum()} of {len(cover)} communities passed",
        "arXiv:2504.15213",
        "Hennig",
    ):
        assert part in text
    assert "q-value" not in hp.methods_text(cover)
    assert "not known" in hp.methods_text([{1, 2}])
    assert "resolution was chosen" in hp.methods_text(hp.mixture_clustering(lesmis))
    assert "chosen" not in hp.methods_text(hp.mixture_communities(lesmis, resolution=1))
    with pytest.raises(TypeError, match="trust_table"):
        hp.methods_text(cover, table["report"])


def test_a_detector_that_needs_a_graph_gets_advice_that_works():
    def louvain(G):
        return nx.community.louvain_communities(G, seed=0)

    G = nx.karate_club_graph()
    with pytest.raises((TypeError, AttributeError), match="gets an EdgeList") as caught:
        hp.trust_table(G, louvain(G), detector=louvain)
    advised = eval(str(caught.value).partition("detector=")[2][:-1], {"hp": hp, "louvain": louvain})
    assert hp.Cover(advised(hp.EdgeList(G))) == hp.Cover(louvain(G))
    assert len(hp.trust_table(G, louvain(G), detector=advised, repeats=1)) == len(louvain(G))
