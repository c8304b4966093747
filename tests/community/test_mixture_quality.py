"""Each step of the mixture is needed for one of these answers. None needs the reference data."""

from itertools import combinations
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import hnx_percolation as hp
from hnx_percolation._algorithms.mixture import scale

from ..labelled import pairs_to_fuse
from .test_mixture import toy
from .test_mixture_trust import labs

pytestmark = toy


def seeds_agree_on_sparse_noisy_blocks():
    edges = hp.modular_edges(
        400, 4, sizes=(2,), noise_sizes=(2,), edges_per_size=250, noise=2, seed=1
    )
    covers = [hp.mixture_communities(edges, overlap=False, resolution=1, seed=s) for s in range(3)]
    truth = hp.Cover.from_node_property(edges)
    accuracy = np.mean([hp.overlapping_nmi(cover, truth) for cover in covers])
    return (
        accuracy > 0.55 and np.mean([hp.overlapping_nmi(*x) for x in combinations(covers, 2)]) > 0.6
    )


def many_small_blocks_are_found():
    edges = hp.modular_edges(2000, 200, sizes=(3,), noise=0.3, seed=1)
    cover = hp.mixture_communities(edges, overlap=False)
    return hp.overlapping_nmi(cover, hp.Cover.from_node_property(edges)) > 0.9


def close_blocks_are_told_apart():
    fine = hp.modular_edges(320, 8, sizes=(3,), edges_per_size=1200, seed=1)
    coarse = hp.modular_edges(320, 4, sizes=(3,), edges_per_size=1500, seed=10)
    return hp.mixture_communities([*fine, *coarse], overlap=False) == hp.Cover.from_node_property(
        fine
    )


def the_karate_club_mostly_splits_in_two():
    G = nx.karate_club_graph()
    clubs = hp.Cover.from_labels(dict(G.nodes(data="club")))
    covers = [hp.mixture_communities(G.edges, overlap=False, seed=seed) for seed in range(5)]
    return np.median([hp.overlapping_nmi(cover, clubs) for cover in covers]) > 0.6


def fused_nodes_are_in_both_their_blocks():
    edges = hp.modular_edges(400, 8, sizes=(3,), noise=0.2, edges_per_size=300, seed=1)
    pairs = pairs_to_fuse(edges, hp.Cover.from_node_property(edges), seed=1)
    found = hp.mixture_communities(hp.merge_nodes(hp.EdgeList(list(edges)), pairs)).overlapping
    return len(found ^ set(pairs.values())) < 0.25 * len(pairs)


def students_stay_with_their_professor():
    edges, truth = labs(10, 5, 12)
    return hp.mixture_communities(edges, resolution=4) == truth


# Each of these went wrong when one step of the search was taken out.
@pytest.mark.parametrize(
    "holds",
    [
        seeds_agree_on_sparse_noisy_blocks,
        many_small_blocks_are_found,
        close_blocks_are_told_apart,
        the_karate_club_mostly_splits_in_two,
        fused_nodes_are_in_both_their_blocks,
        students_stay_with_their_professor,
    ],
)
def test_an_answer_is_right(holds):
    assert holds()


def test_below_resolution_one_a_growing_giant_lowers_the_score(monkeypatch):
    """All scales predict equally well here, but below 1 the largest community grows 16-fold."""

    def runs(resolution, *_, **__):
        labels = np.arange(64) // (32 if resolution < 1 else 2)
        return [SimpleNamespace(labels=labels)]

    monkeypatch.setattr(scale, "held_out_score", lambda _: (0.6, True))
    data = SimpleNamespace(n_nodes=4)
    curve = scale.measured_curve(SimpleNamespace(data=data, runs=runs, n_runs=lambda *_, **__: 1))
    assert (curve[0.25], curve[1], curve[4]) == pytest.approx((0.3, 0.6, 0.6))
    assert scale.chosen_resolution(curve) >= 1


@pytest.mark.parametrize("seed", range(3))
def test_les_miserables_has_the_groups_that_a_reader_knows(lesmis, seed):
    memberships = hp.mixture_communities(lesmis, overlap=False, seed=seed).memberships
    groups = [
        ["Enjolras", "Courfeyrac", "Combeferre", "Grantaire"],
        ["Babet", "Gueulemer", "Claquesous", "Montparnasse"],
        ["Favourite", "Dahlia", "Blacheville"],
        ["Mademoiselle Baptistine", "Madame Magloire"],
        ["Champmathieu", "Brevet", "Chenildieu"],
    ]
    found = [{memberships[name] for name in group} for group in groups]
    assert ([len(each) for each in found], len(set.union(*found))) == ([1] * 5, 5)


def test_the_southern_women_are_two_circles():
    G = nx.davis_southern_women_graph()
    cover = hp.mixture_communities([G[event] for event in G.graph["bottom"]], overlap=False)
    women = G.graph["top"]
    assert [
        len({cover.memberships[x] for x in side}) for side in (women[:7], women[9:15], women)
    ] == [1, 1, 2]


def test_a_sweep_shows_the_whole_top_of_the_curve():
    gains = hp.sweep(nx.karate_club_graph().edges, "mixture")["held_out_gain"]
    assert max(gains.iloc[0], gains.iloc[-1]) < 0.9 * gains.max()
