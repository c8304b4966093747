"""Results beside those of shuffled data."""

import math
import pickle
import warnings
from functools import partial
from itertools import combinations

import hypernetx as hnx
import joblib
import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

import hnx_percolation as hp
from hnx_percolation import _trust
from hnx_percolation._trust.q_values import q_values_of
from hnx_percolation.core._detectors import DETECTORS as RECORDS

from .. import noise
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
    expected = [min(1, *rates[ranked.index(score) :]) if score else 1 for score in own]
    cover = hp.large_edge_communities(lesmis, 3, 2)
    found = hp.community_significance(lesmis, cover, repeats=5, seed=7)
    assert found.tolist() == pytest.approx(expected)
    assert found.nunique() > 2


@pytest.mark.parametrize("detect", DETECTORS.values(), ids=DETECTORS)
def test_planted_communities_pass(detect):
    q_values = hp.community_significance(PLANTED, detect(PLANTED), repeats=6, n_jobs=2)
    assert (q_values[:4] <= 0.05).all()
    assert len(q_values) >= 4


QUICK_CALIBRATION = {
    ("large-edge, given", "sparse"): 30,
    ("large-edge, given", "dense"): 20,
    ("small-edge, given", "sparse"): 20,
    ("k-clique, given", "dense graph"): 30,
    ("k-clique, chosen", "dense graph"): 12,
    ("`auto_communities`", "sparse"): 12,
    ("adaptive, chosen", "dense graph"): 6,
    ("adaptive, grown", "sparse"): 10,
    ("adaptive, grown with move=True", "sparse"): 10,
    ("mixture, given", "dense"): 4,
}


@pytest.mark.calibration
def test_random_data_seldom_has_a_community_that_passes():
    """``benchmarks/chance.py`` has the whole table."""
    counts = {
        case: sum(noise.passes(*case, seed) for seed in range(n_runs))
        for case, n_runs in QUICK_CALIBRATION.items()
    }
    for case, n_runs in QUICK_CALIBRATION.items():
        assert counts[case] <= binom.ppf(0.995, n_runs, 0.05), counts
    assert sum(counts.values()) <= binom.ppf(0.95, sum(QUICK_CALIBRATION.values()), 0.05), counts


def test_the_cliques_of_a_dense_random_graph_do_not_pass():
    G = nx.gnp_random_graph(100, 0.4, seed=0)
    q_values = hp.community_significance(G, hp.clique_communities(G, 7))
    assert (len(q_values), (q_values <= 0.05).sum()) == (24, 0)


@pytest.mark.parametrize("inside", [[], [(0, 1), (20, 21)]])
def test_a_group_with_fewer_links_than_by_chance_is_no_finding(inside):
    G = nx.complete_bipartite_graph(20, 20)
    G.add_edges_from(inside)
    sides = [range(20), range(20, 40)]
    q_values = hp.community_significance(G.edges, sides, detector=lambda H: [])
    assert q_values.tolist() == [1, 1]


def test_a_limit_on_a_shuffle_is_an_error_and_no_score_of_zero():
    def refusing(H):
        raise hp.LimitError("Too large.")

    with pytest.raises(hp.LimitError, match="because of a shuffle of H. Too large"):
        hp.community_significance(PLANTED, DETECTORS["large"](PLANTED), detector=refusing)


def test_our_own_detector_can_hit_a_limit_on_a_shuffle(monkeypatch):
    cover = hp.clique_communities(PLANTED, 5)
    monkeypatch.setattr("hnx_percolation.community._detectors.clique.MAX_STEPS", 10)
    with pytest.raises(hp.LimitError, match="because of a shuffle"):
        hp.community_significance(PLANTED, cover)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "choose",
    [
        partial(hp.auto_communities, **TIDY),
        partial(hp.auto_communities, method="clique"),
        hp.adaptive_communities,
    ],
)
def test_a_choice_is_remembered_and_made_anew_on_each_shuffle(choose, monkeypatch):
    H = noise.NOISE["dense"](3)
    cover = choose(H)
    seen = []
    monkeypatch.setattr(
        _trust.q_values, "_least_q_value", lambda _, runs: seen.append(list(map(list, runs))) or 0
    )
    test = partial(hp.community_significance, H, repeats=2)
    test(list(cover), detector=choose)
    test(RECORDS[cover.method].find(H, **cover.parameters))
    chosen_anew, as_set = seen
    assert chosen_anew != as_set

    hp.write_hif(cover.to_hypergraph(), "cover.json")
    copies = cover.to_hypergraph(), hp.read_cover("cover.json"), pickle.loads(pickle.dumps(cover))
    for copy in (cover, *copies):
        test(copy)
        assert seen[-1] == chosen_anew
        assert hp.Cover(copy).parameters == cover.parameters


def test_a_setting_that_is_favoured_by_the_choice_does_not_pass():
    scores, as_set = np.array([9.0, 1.0]), [np.array([2.0])] * 20
    assert q_values_of(scores, as_set, as_set)[0] == 0.05
    chosen_anew = [np.array([9.5])] * 3 + as_set[3:]
    assert q_values_of(scores, as_set, chosen_anew)[0] == pytest.approx(4 / 21)


@pytest.mark.parametrize("measure", [hp.community_significance, hp.community_stability])
def test_a_pipeline_of_the_users_own(measure):
    def pipeline(H):
        assert isinstance(H, hp.EdgeList)
        return list(hp.large_edge_communities(hp.filter_edges(H, min_size=6), 6, 2))

    cover = hp.large_edge_communities(PLANTED, 6, 2)
    right = measure(PLANTED, cover)
    assert measure(PLANTED, pipeline(PLANTED), detector=pipeline).equals(right)
    with pytest.raises(ValueError, match="its method is None. Pass detector="):
        measure(PLANTED, pipeline(PLANTED))
    with pytest.raises(TypeError, match="detector must be a function"):
        measure(PLANTED, cover, detector="large")


def test_another_librarys_method_gets_a_hypergraph_with_its_properties():
    def louvain(H):
        assert isinstance(H, hnx.Hypergraph)
        assert "count" in hp.EdgeList(H).edge_properties
        return nx.community.louvain_communities(hp.clique_projection(H), seed=0)

    H = hp.filter_edges(hp.modular_edges(60, 3, edges_per_size=20, seed=1)).to_hypergraph()
    assert (hp.community_significance(H, louvain(H), detector=louvain, repeats=8) <= 0.05).all()


def test_a_giant_that_passes_gets_a_warning(data):
    H = unlabelled(data, "sparse/groceries")
    cover = hp.large_edge_communities(H, 13, 1)
    with pytest.warns(UserWarning, match="Community 0 .* is a giant"):
        hp.community_significance(H, cover)


@pytest.mark.slow
def test_most_groups_of_vis_authors_pass_and_shuffled_authors_get_a_warning(data):
    H = unlabelled(data, "sparse/vis-authors")
    q_values = hp.community_significance(H, hp.large_edge_communities(H, 3, 2, **TIDY))
    assert (q_values <= 0.05).mean() > 0.5
    chosen = hp.auto_communities(H, "large", **TIDY)
    assert hp.community_significance(H, chosen).equals(q_values)
    with pytest.warns(UserWarning, match=r"modularity of 0\.2\d+, and gets 0\.2\d+ on shuffled"):
        hp.auto_communities(hp.shuffle_edges(H), **TIDY)


@pytest.mark.slow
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


@pytest.mark.slow
def test_only_the_repeated_drugs_get_a_warning(data, monkeypatch):
    monkeypatch.setenv("HNX_PERCOLATION_DATA", str(data))
    products = hp.datasets.load_edges("NDC-classes")
    with pytest.warns(UserWarning, match="much-repeated"):
        assert hp.auto_communities(products, **TIDY).sizes[0] == 207
    assert hp.auto_communities(hp.filter_edges(products), **TIDY).sizes[0] == 72


def test_of_runs_that_are_all_alike_only_the_strongest_can_pass():
    """The number of communities and their scale vary between runs, as after a choice."""
    rng = np.random.default_rng(0)
    for _ in range(40):
        runs = [rng.exponential(rng.uniform(1, 3), int(rng.lognormal(2, 1.5))) for _ in range(21)]
        n_passing = sum(
            (q_values_of(run, *[runs[:at] + runs[at + 1 :]] * 2) <= 0.05).any()
            for at, run in enumerate(runs)
        )
        assert n_passing == 1
