"""Whether a timeline's events are real."""

import numpy as np
import pandas as pd
import pytest

import hnx_percolation as hp

from ..histories import events_among, history, sparse_history, vis_papers
from .test_mixture import CHANCE

pytestmark = pytest.mark.filterwarnings(f"ignore:In .* periods.*{CHANCE}")


def test_groups_that_never_change_have_next_to_no_events():
    timelines = [hp.track_communities(sparse_history(seed), "year") for seed in range(4)]
    assert np.mean([len(each.events) for each in timelines]) <= 5
    assert all(events_among(each, 15).empty for each in timelines)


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
