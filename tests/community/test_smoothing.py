"""Whether a timeline's events are real."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

from ..histories import events_among, history, sparse_history, vis_papers
from .test_mixture import CHANCE

pytestmark = pytest.mark.filterwarnings(f"ignore:In .* periods.*{CHANCE}")


@pytest.mark.calibration
def test_groups_that_never_change_have_next_to_no_events():
    timelines = [hp.track_communities(sparse_history(seed), "year") for seed in range(4)]
    assert np.mean([len(each.events) for each in timelines]) <= 5
    assert all(events_among(each, 15).empty for each in timelines)


@pytest.mark.calibration
def test_planted_events_in_sparse_data_come_in_their_periods():
    planted, n_found, n_events = (
        {(2001, "merge"), (2002, "split"), (2003, "birth"), (2004, "death")},
        0,
        0,
    )
    for seed in range(5):
        events = hp.track_communities(
            history(seed=seed, per_node=0.5, edge_size=4)[0], "year"
        ).events
        n_found += len(planted & set(zip(events["period"], events["event"], strict=True)))
        n_events += len(events)
    assert n_found >= 16
    assert n_events - n_found <= 4


@pytest.mark.calibration
def test_shuffled_years_give_far_fewer_events(data):
    counts = [
        [
            len(
                events_among(
                    hp.track_communities(vis_papers(data, seed), "year", width=5, smoothing=x), 15
                )
            )
            for x in (None, 0)
        ]
        for seed in range(2)
    ]
    smoothed, unsmoothed = np.sum(counts, axis=0)
    assert smoothed <= 0.6 * unsmoothed


def test_without_smoothing_each_period_is_the_mixtures_own():
    edges, options = sparse_history(n_periods=2), {"seed": 3, "overlap": False, "resolution": 2}
    covers = hp.track_communities(edges, "year", smoothing=0, **options).covers
    for year, cover in covers.items():
        own = [x for x, t in zip(edges, edges.edge_properties["year"], strict=True) if t == year]
        assert cover == hp.mixture_communities(own, **options)


def test_options_reach_the_mixture_and_covers_hold_only_active_nodes():
    edges, _ = history(4, 3)
    run = {"n_communities": 3, "overlap": False, "weight": "log-count", "seed": 2}
    timeline = hp.track_communities(edges, "year", **run)
    for year, cover in timeline.covers.items():
        own = [x for x, t in zip(edges, edges.edge_properties["year"], strict=True) if t == year]
        assert (len(cover), cover.nodes, cover.overlapping) == (3, set().union(*own), set())
        assert cover.parameters.items() >= run.items()
    assert hp.track_communities(edges, "year", n_jobs=2, **run).table.equals(timeline.table)


def test_weights_decide_each_period_and_its_top_members():
    pairs = [(a, b) for a in range(12) for b in range(a)]
    rows = [
        (t, pair, 50 if (pair[0] < 6) == (pair[1] < 6) else 0.01)
        for t in range(3)
        for pair in pairs
    ]
    edges = hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["t", "who", "w"]), node_col="who")
    for H in (edges, edges.to_hypergraph()):
        timeline = hp.track_communities(H, "t", weight="w")
        assert timeline.table["top"].tolist() == [[0, 1, 2, 3, 4], [6, 7, 8, 9, 10]] * 3


def by_year(rows):
    return hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["t", "who"]), node_col="who")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"width": 1}, {0: 1, 1: 0.45, 2: 0.45**2}),
        ({"width": 1, "smoothing": 0.7}, {0: 1, 1: 0.7, 2: 0.7**2, 4: 0.7**4}),
        ({"breaks": [0, 1, 2, 3, 4, 5, 121], "smoothing": 0.05}, {0: 1, 1: 0.05}),
        ({"smoothing": 0.5}, {0: 1, 1: 0.5, 2: 0.25, 4: 0.125}),  # here no period is empty
    ],
)
def test_a_hyperedge_weighs_the_smoothing_to_the_power_of_its_distance(
    monkeypatch, options, expected
):
    seen = []

    def noting(H, **given):
        if "w" in H.edge_properties:
            seen.append(dict(zip(map(min, H), H.edge_properties["w"], strict=True)))
        return hp.Cover(H)

    monkeypatch.setattr("hnx_percolation.community._time.tracking.mixture_communities", noting)
    hp.track_communities(by_year([(t, [t, 200 + t]) for t in (0, 1, 2, 4, 120)]), "t", **options)
    assert seen[0] == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:.*no better than chance")
@pytest.mark.parametrize("smoothing", [0, None])
def test_a_distant_period_has_its_own_groups_even_with_a_start_that_it_lacks(smoothing):
    early = [[1, 2, 3], [4, 5, 6]]
    late = [pair for group in ([1, 4, 7, 8], [2, 5, 9, 10]) for pair in combinations(group, 2)]
    H = by_year([(1900, edge) for edge in early] + [(2020, list(edge)) for edge in late])
    covers = hp.track_communities(H, "t", width=1, smoothing=smoothing, start=[{9, 10}]).covers
    assert list(covers[1900]) == [{1, 2, 3}, {4, 5, 6}]
    with pytest.raises(ValueError, match="H and start must share nodes"):
        hp.track_communities(H, "t", start=[{"1", "2"}])
