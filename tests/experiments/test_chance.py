"""Results beside those of shuffled data."""

import math
import warnings
from itertools import combinations

import joblib
import numpy as np
import pytest

import hnx_percolation as hp

from ..labelled import unlabelled

TIDY = {"min_edges": 2, "merge": 0.5}
PLANTED = hp.modular_edges(200, 4, noise=0.1, seed=1)
SPARSE = hp.modular_edges(600, 1, sizes=(2, 3, 4), edges_per_size=130, seed=1)
DETECTORS = {
    "large": lambda H: hp.large_edge_communities(H, 6, 2),
    "small": lambda H: hp.small_edge_communities(H, 8, 0.7, min_edge_size=6, **TIDY),
    "clique": lambda H: hp.clique_communities(H, 5, min_weight=0.5, weight="count"),
    "mixture": lambda H: hp.mixture_communities(H, weight="log-count"),
}


def plain_scores(edges, cover):
    links = [(*x, 1 / (len(edge) - 1)) for edge in edges for x in combinations(edge, 2)]
    total, scores = 2 * sum(weight for *_, weight in links), []
    for nodes in cover:
        volume = sum(weight * ((a in nodes) + (b in nodes)) for a, b, weight in links)
        p = 2 * sum(weight for a, b, weight in links if {a, b} <= nodes) / volume
        q, rest = volume / total, max(1 - p, 1e-300)
        scores.append(p > q and volume * (p * math.log(p / q) + rest * math.log(rest / (1 - q))))
    return scores


def test_the_q_values_follow_their_definition(lesmis):
    def scores(edges):
        return plain_scores(set(edges), hp.large_edge_communities(edges, 3, 2))

    seeds = np.random.default_rng(7).integers(2**32, size=5).tolist()
    null = [x for seed in seeds for x in scores(hp.shuffle_edges(lesmis, seed=seed))]
    own = scores(lesmis)
    ranked = sorted(own, reverse=True)
    rates = [(sum(x >= s - 1e-9 for x in null) + 1) / (5 * r) for r, s in enumerate(ranked, 1)]
    expected = [min(1, *rates[ranked.index(score) :]) for score in own]
    cover = hp.large_edge_communities(lesmis, 3, 2)
    found = hp.community_significance(lesmis, cover, repeats=5, seed=7)
    assert found.tolist() == pytest.approx(expected)
    assert found.nunique() > 2


@pytest.mark.parametrize("detect", DETECTORS.values(), ids=DETECTORS)
def test_planted_communities_pass(detect):
    q_values = hp.community_significance(PLANTED, detect(PLANTED), repeats=6, n_jobs=2)
    assert (q_values[:4] <= 0.05).all()
    assert len(q_values) >= 4


def test_random_data_seldom_has_a_community_that_passes():
    n_with_any = 0
    for seed in range(60):
        H = hp.shuffle_edges(SPARSE, seed=seed)
        cover = hp.large_edge_communities(H, 3, 1 + seed % 2)
        n_with_any += (hp.community_significance(H, cover, seed=seed) <= 0.05).any()
    assert n_with_any <= 6


def test_most_groups_of_vis_authors_pass_and_shuffled_authors_get_a_warning(data):
    H = unlabelled(data, "sparse/vis-authors")
    q_values = hp.community_significance(H, hp.large_edge_communities(H, 3, 2, **TIDY))
    assert (q_values <= 0.05).mean() > 0.5
    with pytest.warns(UserWarning, match=r"modularity of 0\.2\d+, and gets 0\.2\d+ on shuffled"):
        hp.auto_communities(hp.shuffle_edges(H), **TIDY)


def test_the_result_is_the_same_in_other_processes(lesmis):
    cover = hp.large_edge_communities(lesmis, 4).to_hypergraph()
    with joblib.parallel_config(backend="multiprocessing"), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of forking, from Python 3.12
        elsewhere = hp.community_significance(lesmis, cover, n_jobs=2)
    assert elsewhere.equals(hp.community_significance(lesmis, cover))
    with pytest.raises(ValueError, match="its method is None"):
        hp.community_significance(lesmis, [{"Marius"}])
    assert hp.community_significance([[1]], hp.clique_communities([[1]], 3)).empty


@pytest.mark.parametrize(
    ("method", "grid", "detect"),
    [
        ("large", {"min_edge_size": [4]}, lambda H: hp.large_edge_communities(H, 4)),
        ("clique", {"k": [4]}, lambda H: hp.clique_communities(H, 4)),
        ("mixture", {"resolution": [2]}, lambda H: hp.mixture_communities(H, resolution=2)),
    ],
)
@pytest.mark.filterwarnings("ignore:These communities are no better than chance")
def test_a_sweep_with_shuffles(lesmis, method, grid, detect):
    table = hp.sweep(lesmis, method, grid, shuffles=2)
    assert table.drop(columns="chance_modularity").equals(hp.sweep(lesmis, method, grid))
    rng = np.random.default_rng(0)
    shuffles = [hp.shuffle_edges(lesmis, seed=rng) for _ in range(2)]
    chance = np.mean([hp.overlapping_modularity(H, detect(H)) for H in shuffles])
    assert table["chance_modularity"].tolist() == pytest.approx([chance])
    ax = hp.plot_sweep(table)
    if method == "mixture":
        assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx(
            [*table["modularity"], chance]
        )
    else:
        assert ax.texts[0].get_text() == f"{table['modularity'][0]:.2f}\n({chance:.2f})"


def test_the_automatic_choice_warns_of_chance_and_of_repeats(lesmis):
    with pytest.warns(UserWarning, match="could be chance.*on shuffled data"):
        hp.auto_communities(SPARSE, **TIDY)
    edges = list(PLANTED)
    few = [range(start, start + 6) for start in range(0, 200, 50)]
    with pytest.warns(UserWarning, match="much-repeated.*repeats of 4 of.*filter_edges"):
        hp.auto_communities(edges + 500 * few, "large", **TIDY)
    for H in (lesmis, PLANTED, 3 * edges):  # any warning would fail the test
        assert len(hp.auto_communities(H, **TIDY)) > 1


def test_only_the_repeated_drugs_get_a_warning(data, monkeypatch):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    products = hp.datasets.load_edges("NDC-classes")
    with pytest.warns(UserWarning, match="much-repeated"):
        assert hp.auto_communities(products, **TIDY).sizes[0] == 207
    assert hp.auto_communities(hp.filter_edges(products), **TIDY).sizes[0] == 72
