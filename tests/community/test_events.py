"""The evidence for a timeline's events, and its picture."""

import pandas as pd
import pytest

import hnx_percolation as hp


def timeline_of(*periods):
    rows = [(at, list(nodes)) for at, period in enumerate(periods) for nodes in period]
    H = hp.EdgeList.from_frame(pd.DataFrame(rows, columns=["t", "who"]), node_col="who")
    return hp.track_communities(H, "t", detector=list)


TIMELINE = (["abcdef", "ghij", "kl", "mn"], ["abcdefghik", "xyz"], ["abcdef", "ghipq"])


def test_each_event_has_its_size_and_support():
    timeline = timeline_of(*TIMELINE)
    table = timeline.event_table()
    assert table.drop(columns=["size", "support"]).equals(timeline.events)
    assert table[["event", "size", "support"]].to_numpy().tolist() == [
        ["merge", 4, 3],
        ["merge", 2, 1],
        ["death", 2, 2],
        ["birth", 3, 3],
        ["death", 3, 3],
        ["split", 5, 3],
    ]
    assert timeline.event_table(3)["size"].tolist() == [4, 3, 3, 5]
    assert timeline_of(["ab"]).event_table().shape == (0, 6)
    with pytest.raises(ValueError, match="min_support must be at least 0"):
        timeline.event_table(-1)


def test_the_picture_marks_only_events_with_support_and_names_no_track_twice():
    ax = hp.draw_timeline(timeline_of(*TIMELINE))
    parts = {each.get_gid(): each for each in ax.collections}
    ((merge, _),), ((split, _),) = (parts[x].get_offsets() for x in ("merges", "splits"))
    assert 0 < merge < 1 < split < 2
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == [f"a {x} that rests on 3 nodes or more" for x in ("merge", "split")]


def test_tracks_of_one_colour_never_meet():
    """Each period shows twelve of forty tracks, so that more than thirty lie near each other."""
    periods = [
        [[(x, n) for n in range(3 + ((x * (at + 1) + at) % 41 < 12))] for x in range(40)]
        for at in range(30)
    ]
    timeline = timeline_of(*periods)
    (bars,) = (x for x in hp.draw_timeline(timeline).collections if x.get_gid() == "bars")
    shown = timeline.table.query("community <= 12")
    shown = shown.assign(colour=list(map(tuple, bars.get_facecolor()))).query("community < 12")
    for period in range(29):
        near = shown[shown["period"].between(period, period + 1)]
        assert near["colour"].nunique() == near["track"].nunique()
