import pickle
import warnings
from datetime import date, timedelta
from functools import partial
from itertools import combinations

import hypernetx as hnx
import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st

import hnx_percolation as hp
from hnx_percolation.cli import main

from .. import strategies
from ..histories import history

LARGE = partial(hp.large_edge_communities, min_edge_size=5, min_overlap=2)


def timed(times, edges=None):
    edges = edges or [[i, i + 1] for i in range(len(times))]
    return hp.EdgeList.from_frame(pd.DataFrame({"t": times, "who": edges}), node_col="who")


def counts(times, **options):
    timeline = hp.track_communities(timed(times), "t", detector=list, **options)
    return {str(start).removesuffix(" 00:00:00"): len(x) for start, x in timeline.covers.items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("detector", [None, LARGE], ids=["mixture", "large"])
def test_exactly_the_planted_events_are_reported(detector, seed):
    edges, truth = history(seed=seed)
    timeline = hp.track_communities(edges, "year", detector=detector)
    members = timeline.to_frame().groupby(["period", "track"])["node"].agg(set)

    def track(year, name):
        return members[2000 + year].map(lambda nodes: len(nodes & truth[year][name])).idxmax()

    assert timeline.events.to_numpy().tolist() == [
        [2001, "merge", track(0, 1), track(0, 0)],
        [2002, "split", track(2, "part"), track(0, 2)],
        [2003, "birth", track(3, "new"), pd.NA],
        [2004, "death", track(0, 3), pd.NA],
    ]
    assert sorted(timeline.table["track"].unique()) == list(range(10))
    assert (
        timeline.table["top"][:8].tolist()
        == hp.community_table(
            [
                edge
                for edge, year in zip(edges, edges.edge_properties["year"], strict=True)
                if year == 2000
            ],
            timeline.covers[2000],
        )["top"].tolist()
    )


@given(strategies.seeds)
def test_matching_equals_its_definition(seed):
    rng = np.random.default_rng(seed)
    a, b = (
        [rng.choice(20, rng.integers(1, 9)).tolist() for _ in range(rng.integers(1, 7))]
        for _ in "ab"
    )
    timeline = hp.track_communities(timed([0] * len(a) + [1] * len(b), a + b), "t", detector=list)
    both = set().union(*a) & set().union(*b)
    a, b = ([one & both for one in cover] for cover in timeline.covers.values())
    J = np.array([[len(x & y) / max(len(x | y), 1) for y in b] for x in a])
    kept = {
        j: i for i, j in enumerate(J.argmax(axis=1)) if J[:, j].argmax() == i and J[i, j] >= 0.3
    }
    tracks = timeline.table["track"].tolist()[len(a) :]
    assert {j: track for j, track in enumerate(tracks) if track < len(a)} == kept

    def is_held(one, others):
        return any(2 * len(one & other) >= len(one) > 0 for other in others)

    assert timeline.events["event"].tolist() == [
        *("merge" if is_held(x, b) else "death" for i, x in enumerate(a) if i not in kept.values()),
        *("split" if is_held(y, a) else "birth" for j, y in enumerate(b) if j not in kept),
    ]


DAYS = ["2020-02-15", "2020-02-29T23:00", "2020-03-01", "2021-07-04"]
PARIS = pd.to_datetime(["2020-03-28 23:30", "2020-03-29 23:30", "2020-03-30 00:30"]).tz_localize(
    "CET"
)


@pytest.mark.parametrize(
    ("times", "options", "expected"),
    [
        ([3, 1, 3], {}, {"1": 1, "3": 2}),
        (["1990", " 1994", "1995", "2011"], {"width": 5}, {"1990": 2, "1995": 1, "2010": 1}),
        ([1, 2, 3, 4], {"width": 3, "step": 2}, {"1": 3, "3": 2}),
        ([0, 0.3, 0.7], {"width": 0.1}, {"0.0": 1, "0.3": 1, "0.7": 1}),
        ([0, 10**15], {"width": 1}, {"0": 1, str(10**15): 1}),
        (DAYS, {"width": "1M"}, {"2020-02-01": 2, "2020-03-01": 1, "2021-07-01": 1}),
        (DAYS, {"width": "YE"}, {"2020-01-01": 3, "2021-01-01": 1}),
        (DAYS, {"width": pd.DateOffset(years=5)}, {"2020-01-01": 4}),
        (DAYS, {"width": pd.offsets.QuarterBegin()}, {"2020-01-01": 3, "2021-07-01": 1}),
        (DAYS, {"width": "1Y", "step": "6MS"}, {"2020-01-01": 3, "2021-01-01": 1, "2021-07-01": 1}),
        (DAYS[:3], {"width": "W"}, {"2020-02-10": 1, "2020-02-24": 2}),
        (DAYS[1:3], {"width": "1D"}, {"2020-02-29": 1, "2020-03-01": 1}),
        (DAYS[1:3], {"width": "24h"}, {"2020-02-29 23:00:00": 2}),
        (
            [date(2020, 1, 2), date(2020, 1, 4)],
            {"width": timedelta(2)},
            {"2020-01-02": 1, "2020-01-04": 1},
        ),
        (
            [-0.3, -0.2, -0.1, 0, 0.1],
            {"width": 0.1},
            dict.fromkeys(["-0.3", "-0.2", "-0.1", "0.0", "0.1"], 1),
        ),
        (np.float32([0.1, 0.2, 0.7]), {"width": 0.1}, {"0.1": 1, "0.2": 1, "0.7": 1}),
        ([2**60, 2**60 + 1, 2**60 + 2], {"width": 2}, {str(2**60): 2, str(2**60 + 2): 1}),
        (
            [1990, 2001, 2002, 2014],
            {"breaks": [1990, 2002, 2009, 2015]},
            {"1990": 2, "2002": 1, "2009": 1},
        ),
        (DAYS, {"breaks": ["2020", date(2020, 3, 1), "2022"]}, {"2020-01-01": 2, "2020-03-01": 2}),
        (
            ["2020-01-01T00:30+0100", "2020-01-01T23:30:05+01:00", "2020-01-02T00:30+01"],
            {"width": "D"},
            {"2020-01-01 00:00:00+01:00": 2, "2020-01-02 00:00:00+01:00": 1},
        ),
        (
            pd.array([date(2020, 1, 5), date(2020, 2, 5)], "date32[pyarrow]"),
            {"width": "1M"},
            {"2020-01-01": 1, "2020-02-01": 1},
        ),
        (
            pd.to_datetime(["1700-03-01", "2020-03-01"]),
            {"width": "10Y"},
            {"1700-01-01": 1, "2020-01-01": 1},
        ),
        (
            PARIS,
            {"width": "1D"},
            {f"2020-03-{d} 00:00:00+0{z}:00": 1 for d, z in ((28, 1), (29, 1), (30, 2))},
        ),
    ],
)
def test_periods(times, options, expected):
    assert counts(times, **options) == expected


@pytest.mark.parametrize(
    ("times", "options", "error", "message"),
    [
        (["2020-01-01", "03/04/2020"], {}, ValueError, "'03/04/2020'.*pd.to_datetime"),
        (["2020-13-01"], {}, ValueError, "'2020-13-01'.*pd.to_datetime"),
        (["2020", "n.d."], {}, ValueError, "'n.d.'.*pd.to_datetime"),
        (["2020-01-01T10:00Z", "2020-01-01T10:00"], {}, ValueError, "all with a time zone"),
        ([None], {}, ValueError, "No hyperedge has a value of 't'"),
        (range(1001), {}, hp.LimitError, "over 1,000 periods.*width"),
        (range(2002), {"width": 2}, hp.LimitError, "larger width than 2"),
        ([0, 1e9], {"width": 1e9, "step": 1e-3}, hp.LimitError, "width"),
        ([1], {"width": "1D"}, TypeError, "must be a number too"),
        ([1], {"width": 0}, ValueError, "above 0"),
        ([1], {"step": 1}, ValueError, "needs a width"),
        (DAYS, {"width": 5}, TypeError, "such as"),
        (DAYS, {"width": "soon"}, ValueError, "got 'soon'"),
        ([1], {"breaks": [1, 2], "width": 1}, ValueError, "cannot stand beside width"),
        ([1], {"breaks": [2, 1]}, ValueError, "rising order"),
        ([1], {"breaks": 3}, TypeError, "list of times"),
        ([1], {"breaks": [5, 6]}, ValueError, "No hyperedge lies within"),
        ([1], {"breaks": DAYS}, TypeError, "must be a number too"),
        (DAYS, {"breaks": [2020, 2021]}, TypeError, 'date such as "2020"'),
        (DAYS, {"breaks": ["2020", "2021-01-01T00:00Z"]}, ValueError, "no time zone"),
        ([1], {"smoothing": 0.3}, ValueError, "needs the mixture"),
        ([1], {"smoothing": 1}, ValueError, "from 0 to below 1"),
        ([1], {"seed": 1}, TypeError, "cannot stand beside a detector"),
        ([1], {"widht": 1}, TypeError, "no argument 'widht'"),
        ([1], {"min_jaccard": 2}, ValueError, "from 0 to 1"),
    ],
)
def test_bad_times(times, options, error, message):
    with pytest.raises(error, match=message):
        counts(times, **options)


def test_missing_times_and_many_periods_warn_once_each():
    with pytest.warns(UserWarning, match="2 of 4 hyperedges have no 't'") as caught:
        assert counts([1, None, 2, np.nan]) == {"1": 1, "2": 1}
    assert len(caught) == 1

    def noisy(H):
        warnings.warn(f"Only {len(H)} here.", stacklevel=1)
        return hp.mixture_communities(H)

    for detector, n_jobs in ((None, 1), (None, 2), (noisy, 1)):
        with pytest.warns(UserWarning, match="In 3 of 3 periods, first in 1: .*chance") as caught:
            hp.track_communities(timed([1, 2, 3]), "t", detector=detector, n_jobs=n_jobs)
        assert len(caught) == 1


def test_periods_keep_properties_and_repeats_and_the_kind_of_input():
    rows = pd.DataFrame(
        {"e": list("aabbcc"), "n": [1, 2, 1, 2, 2, 3], "t": [1] * 4 + [2] * 2, "w": 5}
    )
    edges, seen = hp.EdgeList.from_frame(rows, "e", "n"), []
    for H in (edges, edges.to_hypergraph()):
        hp.track_communities(H, "t", detector=lambda part: seen.append(part) or [])
    assert (list(seen[0]), seen[0].nodes) == ([{1, 2}] * 2, (1, 2))
    assert seen[0].incidence_properties["w"].tolist() == [5] * 4
    assert isinstance(seen[2], hnx.Hypergraph)


@pytest.mark.slow
def test_workers_dask_and_pickles_give_the_same():
    edges, _ = history(4, 3)
    run = partial(hp.track_communities, edges, "year", detector=LARGE)
    alone = run()
    cluster = LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
        on_dask = run(n_jobs=-1)
    for other in (on_dask, run(n_jobs=2), pickle.loads(pickle.dumps(alone))):
        assert other.table.equals(alone.table)
        assert other.events.equals(alone.events)


@pytest.mark.slow
@given(
    st.integers(-50, 50),
    st.sampled_from([3, 7, 10, 12, 52, 1000]),
    st.sampled_from([0, 2000, 1.6e9]),
    st.integers(1, 4),
)
def test_a_fractional_width_puts_each_time_where_exact_arithmetic_does(first, parts, offset, width):
    times = [offset + (first + i) / parts for i in range(30)]
    found = counts(times, width=width / parts)
    assert list(found.values()) == np.bincount(np.arange(30) // width).tolist()


@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("America/Sao_Paulo", "2018-11-04"),
        ("America/Sao_Paulo", "2019-02-17"),
        ("America/Havana", "2020-11-01"),
        ("Europe/Dublin", "2020-10-25"),
    ],
)
@pytest.mark.parametrize("hours_before", [48, -6])
@pytest.mark.parametrize("kind", [None, object])
def test_days_are_local_over_a_change_of_the_clocks(zone, day, hours_before, kind):
    start = pd.Timestamp(day, tz="UTC") - pd.Timedelta(hours_before, "h")
    times = pd.Series(pd.date_range(start, periods=200, freq="30min").tz_convert(zone))
    found = counts(times.astype(kind or times.dtype), width="1D")
    assert {start[:10]: n for start, n in found.items()} == times.dt.date.map(
        str
    ).value_counts().to_dict()


@pytest.mark.parametrize(
    ("times", "options", "message", "expected"),
    [
        (
            [1, 2, 3, 4],
            {"width": 1, "step": 3},
            "2 of 4 hyperedges lie between periods",
            {"1": 1, "4": 1},
        ),
        ([1, 2, 3, 4], {"breaks": [2, 4]}, "2 of 4 hyperedges lie outside breaks", {"2": 2}),
        (
            ["2020-01-01T23:30-02:00", "2020-01-02T10:00Z"],
            {"width": "D"},
            "calendar of UTC",
            {"2020-01-02 00:00:00+00:00": 2},
        ),
    ],
)
def test_nothing_is_left_out_or_moved_in_silence(times, options, message, expected):
    with pytest.warns(UserWarning, match=message):
        assert counts(times, **options) == expected


def test_every_period_shows_its_largest_communities_and_stays_readable():
    sizes = {2000: range(2, 22), 2010: range(200, 230), 2020: range(2, 5)}
    groups = [
        (year, [f"${at}.{i}^$" for i in range(size)])
        for year in sizes
        for at, size in enumerate(sizes[year])
    ]
    times, edges = zip(*groups, (2009, []), (2019, []), strict=True)
    timeline = hp.track_communities(timed(times, edges), "t", width=10, detector=list)
    for ax in map(hp.draw_timeline, (timeline, pickle.loads(pickle.dumps(timeline)))):
        ax.figure.canvas.draw()
        assert [x.get_text() for x in ax.get_xticklabels()] == ["2000", "2010", "2020\n(partial)"]
    (bars,) = (each for each in ax.collections if each.get_gid() == "bars")
    boxes = pd.DataFrame(
        {
            "x": round(path.vertices[:4, 0].mean()),
            "height": np.ptp(path.vertices[:, 1]),
            "colour": tuple(colour),
        }
        for path, colour in zip(bars.get_paths(), bars.get_facecolor(), strict=True)
    )
    coloured = boxes[boxes["colour"].map(lambda colour: np.ptp(colour[:3]) > 0)].groupby("x")
    assert coloured["colour"].nunique().tolist() == [12, 12, 3]
    assert coloured["height"].sum().min() > 0.8 * coloured["height"].sum().max()
    for (_, column), own in zip(coloured, sizes.values(), strict=True):
        largest = np.array(own[::-1][:12])
        assert (column["height"] / column["height"].max()).tolist() == pytest.approx(
            largest / largest[0]
        )
    names = [x.get_text().partition(": ")[2] for x in ax.texts if ": $" in x.get_text()]
    assert len(set(names)) == len(names) >= 20
    assert not any("$" in text.get_text() for text in ax.get_legend().get_texts())
    empty = hp.track_communities(timed([1, 2]), "t", detector=lambda _: [])
    assert not hp.draw_timeline(empty).collections


def test_the_command(capsys):
    teams = [
        (year, ";".join(trio))
        for year in (1, 2, 3)
        for group in ("abcdef", "uvwxyz")
        for trio in combinations(group, 3)
    ]
    pd.DataFrame(teams, columns=["Year", "who"]).assign(day="2020-01-01").to_csv(
        "a.csv", index=False
    )
    command = ["a.csv", "--node-col", "who", "--split", ";", "--time"]
    assert (
        main([*command, "year", "--breaks", "1,3,4", "--smoothing", "0.5", "--communities", "2"])
        == 0
    )
    assert [line[:5] for line in capsys.readouterr().out.splitlines()] == [
        "1\t0\ta",
        "1\t1\tu",
        "3\t0\ta",
        "3\t1\tu",
    ]
    for flags, message in (
        (["year", "--width", "5Y"], "must be a number too"),
        (["day", "--width", "5"], "must be a span"),
        (["year", "--large", "3", "--smoothing", "0.2"], "needs --mixture"),
    ):
        assert main([*command, *flags]) == 2
        assert message in capsys.readouterr().err


def test_breaks_in_another_time_zone_are_the_same_instants():
    times = pd.to_datetime(["2020-01-01 08:00", "2020-01-01 10:00"]).tz_localize("Asia/Tokyo")
    H = hp.EdgeList.from_frame(
        pd.DataFrame({"who": [["a", "b"], ["c", "d"]], "at": times}), node_col="who"
    )
    breaks = ["2019-12-31T00:00Z", "2020-01-01T00:00Z", "2020-01-02T00:00Z"]
    timeline = hp.track_communities(H, "at", breaks=breaks, detector=list)
    assert [list(cover) for cover in timeline.covers.values()] == [[{"a", "b"}], [{"c", "d"}]]
    with pytest.raises(ValueError, match="must be a date"):
        hp.track_communities(H, "at", breaks=["soon", "2021"], detector=list)
    with pytest.raises(TypeError, match="detector"):
        hp.track_communities(H, "at", detector="mixture")


def test_a_small_m_still_means_minutes_and_says_so():
    H = timed(["2020-01-01 00:00", "2020-01-01 00:04"])
    with pytest.warns(UserWarning, match='means minutes.*"3M".*"3min"') as caught:
        timeline = hp.track_communities(H, "t", width="3m", detector=list)
    assert len(caught) == 1
    assert [start.minute for start in timeline.covers] == [0, 3]


@pytest.mark.parametrize(
    ("options", "years"),
    [
        ({}, [1600, 1650, 1750]),
        ({"width": "100Y"}, [1600, 1700]),
        ({"breaks": ["1500", "1640-01-01", "1800"]}, [1500, 1640]),
    ],
)
def test_dates_before_1677(options, years):
    H = timed(["1600-01-01", "1650-06-01", "1750-01-01"])
    timeline = hp.track_communities(H, "t", detector=list, **options)
    assert [start.year for start in timeline.covers] == years
    assert [x.year for x in timeline.table["period"].drop_duplicates()] == years
    assert len(timeline.to_frame()) > len(timeline.event_table())
    assert hp.draw_timeline(timeline).get_xticklabels()[0].get_text().startswith(str(years[0]))


def test_a_picture_can_follow_some_tracks():
    groups = [range(10 * at, 10 * at + 9 - at // 3) for at in range(20)]
    frame = pd.DataFrame({"who": [list(x) for x in groups] * 2, "year": np.repeat([1, 2], 20)})
    timeline = hp.track_communities(
        hp.EdgeList.from_frame(frame, node_col="who"), "year", detector=list
    )
    ax = hp.draw_timeline(timeline, only=[0, "t19"], names={"t19": "$Lab$"})
    parts = {each.get_gid(): each.get_paths() for each in ax.collections}
    heights = sorted(np.ptp(bar.vertices[:, 1]) for bar in parts["bars"])
    assert heights == pytest.approx([3 / 12, 3 / 12, 9 / 12, 9 / 12])
    assert len(parts["ribbons"]) == 2
    texts = {text.get_text() for text in ax.texts}
    assert {"t19: $Lab$", "t0: 0, 1, 2", "12 members"} <= texts
    assert not any("more" in text for text in texts)
    with pytest.raises(ValueError, match="no track 20, given in names"):
        hp.draw_timeline(timeline, names={20: "x"})
    with pytest.raises(TypeError, match="track in only"):
        hp.draw_timeline(timeline, only=["c0"])
