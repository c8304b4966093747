"""``split_communities``, and the steps that cannot be run again."""

import pickle
import warnings
from dataclasses import replace
from functools import partial

import hypernetx as hnx
import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import hnx_percolation as hp
from hnx_percolation.core._edgelist import as_edge_list, as_system

from .. import strategies
from ..noise import random_sets

KARATE = list(nx.karate_club_graph().edges)
RING = [(a + 100, b + 100) for a, b in nx.ring_of_cliques(20, 8).edges]
BOTH = hp.EdgeList(KARATE + RING)
PLANTED = hp.modular_edges(120, 4, edges_per_size=40, seed=1)
BLOCKS = [frozenset(range(start, start + 30)) for start in range(0, 120, 30)]
HALVES = [range(60), range(60, 120)]


def louvain(H):
    return nx.community.louvain_communities(hp.clique_projection(H, weighted=True), seed=0)


@pytest.fixture(scope="module")
def coarse():
    return hp.adaptive_communities(BOTH)


@pytest.fixture(scope="module")
def finer(coarse):
    return hp.split_communities(BOTH, coarse)


def test_a_group_that_is_small_beside_the_whole_comes_apart(coarse, finer):
    assert coarse["c0"] == set(range(34))
    alone = hp.grow_communities(KARATE, hp.adaptive_communities(KARATE))
    assert [finer[f"c0.{at}"] for at in range(len(alone))] == list(alone)
    assert all(finer[f"c{at}"] == coarse[at] for at in range(1, len(coarse)))
    parents = hp.community_table(BOTH, finer)["parent"].dropna()
    assert parents.to_dict() == {f"c0.{at}": "c0" for at in range(len(alone))}
    assert [step.name for step in finer.steps] == ["adaptive", "split"]
    with pytest.raises(ValueError, match="no community 'c0'"):
        finer["c0"]


def test_a_named_community_that_stays_whole_gets_a_warning(coarse, finer):
    with pytest.warns(hp.ChanceWarning, match=r"in \['c1'\].*it stays whole"):
        assert hp.split_communities(BOTH, coarse, only=[0, "c1"], n_jobs=2) == finer
    with pytest.warns(hp.ChanceWarning):
        assert hp.split_communities(BOTH, coarse, only=[1]) == coarse


@pytest.mark.parametrize(
    "detector",
    [
        louvain,
        hp.mixture_communities,
        hp.adaptive_communities,
        partial(hp.large_edge_communities, min_edge_size=6, min_overlap=1),
    ],
)
def test_any_detector_finds_planted_parts_and_none_in_noise(detector):
    parts = hp.split_communities(PLANTED, HALVES, detector=detector)
    assert set(parts) == set(BLOCKS)
    assert hp.split_communities(PLANTED, parts, detector=detector) == parts


def test_a_mixture_chooses_its_scale_anew():
    halves = hp.mixture_communities(BOTH, n_communities=2)
    assert len(hp.split_communities(BOTH, halves)) >= 20


def test_the_covers_weight_is_used():
    G = nx.complete_graph(40)
    for a, b in G.edges:
        G.edges[a, b]["weight"] = 30 if a // 10 == b // 10 else 1
    one = hp.clique_communities(G, 3, weight="weight")
    by_weight = partial(hp.adaptive_communities, weight="weight")
    assert hp.split_communities(G, one, detector=by_weight).sizes.tolist() == [10] * 4
    one = hp.mixture_communities(G, n_communities=1, weight="weight")
    assert hp.split_communities(G, one).sizes.tolist() == [10] * 4


def test_a_hypergraph_gives_a_hypergraph():
    def detector(H):
        assert isinstance(H, hnx.Hypergraph)
        return louvain(H)

    C = hp.Cover(HALVES).to_hypergraph(properties=pd.DataFrame({"name": ["low", "high"]}))
    parts = hnx.community.split_communities(PLANTED.to_hypergraph(), C, only=[0], detector=detector)
    assert (parts.edges["c1"].name, parts.edges["c0.1"].parent) == ("high", "c0")
    assert parts.edges["c0.1"].size == 30


def test_it_is_stored_whole_and_goes_on(finer):
    hp.write_hif(finer, "cover.json")
    hp.write_csv(finer, "cover.csv")
    table = hp.community_table(BOTH, finer)
    copies = hp.read_cover("cover.json"), pickle.loads(pickle.dumps(finer)), finer.to_hypergraph()
    for copy in map(hp.Cover, copies):
        assert (copy, copy.steps) == (finer, finer.steps)
        pd.testing.assert_frame_equal(hp.community_table(BOTH, copy), table)
        pd.testing.assert_frame_equal(copy.to_frame(), finer.to_frame())
    pd.testing.assert_frame_equal(hp.read_cover("cover.csv").to_frame(), finer.to_frame())
    assert hp.grow_communities(BOTH, finer)["c0.0"] >= finer["c0.0"]
    hp.write_html(BOTH, finer, "page.html")


def test_a_rerun_splits_too(coarse, finer):
    def pipeline(H):
        return hp.split_communities(H, hp.adaptive_communities(H, min_overlap=1))

    stability = hp.community_stability(BOTH, finer, repeats=4)
    unsplit = hp.community_stability(BOTH, finer, repeats=4, detector=hp.adaptive_communities)
    assert stability.sum() > unsplit.sum()
    fixed = pipeline(BOTH)
    right = hp.community_stability(BOTH, fixed, repeats=2, detector=pipeline)
    assert hp.community_stability(BOTH, fixed, repeats=2).equals(right)
    named = hp.split_communities(BOTH, coarse, only=["c0"])
    assert (hp.community_stability(BOTH, named, repeats=4) >= stability).all()


def test_it_needs_a_detector():
    with pytest.raises(ValueError, match="its method is None. Pass detector="):
        hp.split_communities(PLANTED, HALVES)
    with pytest.raises(TypeError, match="only must be a list"):
        hp.split_communities(PLANTED, HALVES, only="c0", detector=louvain)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda H: hp.large_edge_communities(H, 6)[[0]], "'select'.*Test the whole cover"),
        (lambda H: hp.mixture_communities(H, start=BLOCKS, resolution=1), "'start'.*detector="),
        (
            lambda H: hp.split_communities(H, hp.large_edge_communities(H, 6, 1), detector=louvain),
            "'split'.*detector=",
        ),
    ],
)
@pytest.mark.parametrize("measure", [hp.community_significance, hp.community_stability])
def test_a_step_that_cannot_be_run_again_says_so(make, message, measure):
    cover = make(PLANTED)
    with pytest.warns(hp.ChanceWarning, match=message):
        measure(PLANTED, cover, repeats=1)
    assert len(measure(PLANTED, cover, repeats=1, detector=lambda H: BLOCKS)) == len(cover)


def test_a_smoothed_period_says_so_and_its_advice_works():
    frame = pd.DataFrame({"who": list(PLANTED), "year": np.arange(len(PLANTED)) % 2})
    H = hp.EdgeList.from_frame(frame, node_col="who")
    period = hp.select_edges(H, lambda edges: edges["year"] == 1)
    smoothed = hp.track_communities(H, "year", resolution=1).covers[1]
    assert [step.name for step in smoothed.steps] == ["smooth", "mixture"]
    with pytest.warns(hp.ChanceWarning, match="'smooth'.*select_edges.*smoothing=0"):
        hp.community_significance(period, smoothed, repeats=1)
    alone = hp.track_communities(H, "year", resolution=1, smoothing=0).covers[1]
    assert alone == hp.mixture_communities(period, resolution=1)
    assert (hp.community_significance(period, alone, repeats=6) <= 0.05).all()


def weighing(edges, weights):
    return hp.EdgeList.from_frame(pd.DataFrame({"who": edges, "w": weights}), node_col="who")


def test_the_parts_are_grown_with_the_weight():
    weights = [weight for *_, weight in nx.karate_club_graph().edges(data="weight")]
    club, both = weighing(KARATE, weights), weighing(KARATE + RING, weights + [9] * len(RING))
    finer = hp.split_communities(both, hp.adaptive_communities(both, weight="w"), only=["c0"])
    alone = hp.grow_communities(club, hp.adaptive_communities(club, weight="w"))
    shares = [x.to_frame().query("node < 34")["share"].sort_values() for x in (finer, alone)]
    assert shares[0].tolist() == pytest.approx(shares[1].tolist())


def test_the_parts_are_held_against_chance_with_the_weight():
    noise = list(hp.modular_edges(120, 1, edges_per_size=2000, seed=2))
    H = weighing([*PLANTED, *noise], [1] * len(PLANTED) + [0.001] * len(noise))
    split = partial(hp.split_communities, H, detector=lambda _: BLOCKS)
    assert len(split(hp.grow_communities(H, [range(120)], weight="w"))) == 4
    assert len(split(hp.grow_communities(H, [range(120)]))) == 1


@pytest.mark.slow
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_the_verdict_on_chance_comes_with_the_cover_and_not_from_a_warning(lesmis, n_jobs):
    def after_a_failed_trial(H):
        hp.mixture_communities(hp.shuffle_edges(H))
        warnings.warn("of no account", hp.ChanceWarning, stacklevel=1)
        return hp.mixture_communities(H)

    split = partial(hp.split_communities, lesmis, [lesmis.nodes], n_jobs=n_jobs)
    right = split(detector=hp.mixture_communities)
    assert len(right) == 10
    with joblib.parallel_config("threading"):
        for detector in (lambda H: hp.mixture_communities(H), after_a_failed_trial):
            assert split(detector=detector) == right
        assert split(detector=hp.mixture_clustering) == right


def test_a_failed_check_vetoes_a_split_whatever_wraps_the_detector():
    def silenced(H):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return hp.grow_communities(H, hp.mixture_communities(H, resolution=1))

    noise = random_sets(60, 70, (2, 3), 0, 1)
    assert len(silenced(noise)) > 1
    assert len(hp.split_communities(noise, [noise.nodes], detector=silenced)) == 1


def test_parts_that_shuffles_match_are_refused_despite_their_modularity():
    noise = random_sets(60, 70, (2, 3), 0, 1)
    assert hp.overlapping_modularity(noise, louvain(noise)) > 0.3
    assert len(hp.split_communities(noise, [noise.nodes], detector=louvain)) == 1


def test_the_ids_of_parts_avoid_those_that_are_taken():
    named = {"a": range(60), "a.0": range(60, 90), "a.2": range(90, 120)}
    parts = hp.split_communities(PLANTED, named, only=["a"], detector=louvain)
    assert [parts[key] for key in ("a.1", "a.3", "a.0", "a.2")] == BLOCKS


@given(strategies.sparse_hypergraphs, strategies.seeds)
def test_cutting_down_to_a_community_equals_selecting(edges, seed):
    rng = np.random.default_rng(seed)
    system = as_system(hp.EdgeList(dict(enumerate(edges))))
    table = pd.DataFrame({"place": np.arange(len(system.rows.indices))})
    system = replace(system, incidence_table=table)
    is_member = rng.random(system.n_nodes) < 0.5
    which = np.flatnonzero(rng.random(len(edges)) < 0.5)
    cut = as_edge_list(system.cut_to(np.flatnonzero(is_member), which))
    right = as_edge_list(system.select_edges(which).select_nodes(is_member))
    assert (list(cut), cut.nodes) == (list(right), right.nodes)
    assert cut.incidence_properties.equals(right.incidence_properties)
