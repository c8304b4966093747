"""``trust_table``, and the warning of uneven weights."""

import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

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
    table = hp.trust_table(lesmis, cover)
    is_significant, is_stable = table["q_value"] <= 0.05, table["stability"] > 0.75
    assert table["report"].tolist() == (is_significant & is_stable).tolist()
    assert (is_significant & ~is_stable).any()
    assert list(cover[table["report"]]) == [cover[at] for at in table.index[table["report"]]]
    table = hp.trust_table(lesmis, hp.large_edge_communities(lesmis, 4))
    assert table["report"].tolist() == (table["q_value"] <= 0.05).tolist() != [True] * 7


@pytest.mark.parametrize(
    ("weights", "verdicts"), [((1, 1), [1, 1]), ((12, 1), [0, 1]), ((40, 1), [0, 0])]
)
@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_neither_a_giant_nor_a_cover_of_low_modularity_is_reported(weights, verdicts):
    edges = list(hp.modular_edges(100, 2, seed=1))
    frame = pd.DataFrame({"who": edges, "w": [weights[min(edge) // 50] for edge in edges]})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    table = hp.trust_table(H, hp.clique_communities(H, 3, weight="w"))
    assert (table["q_value"] <= 0.05).all()
    assert table["report"].tolist() == verdicts


@pytest.mark.filterwarnings("ignore::hnx_percolation.ChanceWarning")
def test_nothing_is_reported_in_noise(data):
    H = hp.shuffle_edges(unlabelled(data, "sparse/vis-authors"))
    table = hp.trust_table(H, hp.large_edge_communities(H, 3, min_edges=2))
    assert len(table) > 0 == table["report"].sum()


def test_an_empty_cover_gives_an_empty_table():
    cover = hp.clique_communities([[1, 2]], 3)
    table = hp.trust_table([[1, 2]], cover, repeats=1)
    assert (table.shape, len(cover[table["report"]])) == ((0, 6), 0)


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
