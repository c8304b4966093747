import io
from types import SimpleNamespace

import joblib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from threadpoolctl import threadpool_info, threadpool_limits

import hnx_percolation as hp
from hnx_percolation._runtime.parallel import _ONE_BLAS_THREAD
from hnx_percolation.community._sweep import percolation
from hnx_percolation.core._detectors import DETECTORS, Setting

from .. import strategies

SCORES = ["communities", "coverage", "largest_fraction", "overlap_fraction", "modularity"]


@pytest.fixture
def runs(monkeypatch):
    """The settings that were really run."""
    seen, run = [], percolation.percolate_large

    def recorded(H, parameters):
        seen.append(Setting("large", parameters))
        return run(H, parameters)

    monkeypatch.setattr(percolation, "percolate_large", recorded)
    return seen


@settings(max_examples=15)
@given(strategies.sparse_hypergraphs)
def test_each_row_is_what_separate_calls_give(edges):
    edges = hp.EdgeList(edges)
    truth, n = [edges.nodes[::2], edges.nodes[:3]], len(edges.nodes)
    table = hp.sweep(edges, truth=truth)
    assert table.columns[0] == "method"
    for row in table.to_dict("records"):
        detector = DETECTORS[row["method"]]
        cover = detector.find(
            edges, **{name: row[name] for name in detector.arguments if name in row}
        )
        assert [row[name] for name in [*SCORES, "similarity", "nmi"]] == pytest.approx(
            [
                len(cover),
                1 - len(cover.unassigned) / n,
                max(map(len, cover), default=1) / n,
                len(cover.overlapping) / n,
                hp.overlapping_modularity(edges, cover),
                hp.element_centric_similarity(cover, truth),
                hp.overlapping_nmi(cover, truth),
            ]
        )


def test_an_explicit_grid_skips_impossible_pairs_and_runs_equal_settings_once(runs):
    grid = {"min_edge_size": np.arange(3, 7), "min_overlap": [2, 4]}
    table = hp.sweep(hp.modular_edges(seed=1), grid=grid)
    assert list(table) == ["method", "min_edge_size", "min_overlap", *SCORES, "error"]
    pairs = table[["min_edge_size", "min_overlap"]].to_numpy().tolist()
    assert pairs == [[3, 2], [4, 2], [5, 2], [5, 4], [6, 2], [6, 4]]
    assert len(runs) == 2


def test_a_grid_for_both_methods(lesmis):
    flat = hp.sweep(lesmis, grid={"min_edge_size": 3, "min_overlap": [1], "max_edge_size": [2, 4]})
    grid = {
        "large": {"min_edge_size": 3, "min_overlap": 1},
        "small": {"min_edge_size": 3, "max_edge_size": 4},
    }
    assert flat["method"].tolist() == ["large", "small"]
    pd.testing.assert_frame_equal(hp.sweep(lesmis, grid=grid), flat)


def test_pairs_are_swept_both_ways_or_warned_about_once(lesmis):
    assert set(hp.sweep(lesmis, "small")["min_edge_size"]) == {2, 3}
    with pytest.warns(UserWarning, match="two-node") as caught:
        hp.sweep(lesmis, "small", {"max_edge_size": [3, 4, 5]})
    assert len(caught) == 1


def test_the_default_grid_stays_bounded():
    table = hp.sweep([range(size) for size in range(2, 1500, 3)])
    assert len(table) <= 220
    assert table["max_edge_size"].max() == 1499


def test_threads_give_the_same_table(lesmis):
    truth = hp.large_edge_communities(lesmis, 4)
    one, two = (hp.sweep(lesmis, truth=truth, n_jobs=n) for n in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_a_limit_is_reported_and_the_rest_go_on(little_memory, monkeypatch):
    edges = hp.modular_edges(60, 3, seed=1)
    little_memory(0)
    table = hp.sweep(edges)
    assert table["error"].notna().tolist() == (table["method"] == "small").tolist()
    assert table["modularity"].isna().tolist() == (table["method"] == "small").tolist()
    with pytest.warns(UserWarning, match="15 of 33 settings hit a limit"):
        assert len(hp.auto_communities(edges)) == 3
    with pytest.raises(hp.LimitError, match="Every setting"):
        hp.auto_communities(edges, "small")


def test_a_similarity_out_of_reach_leaves_the_other_scores(lesmis, monkeypatch):
    monkeypatch.setattr("hnx_percolation.metrics._affinities.MAX_STEPS", 0)
    (row,) = hp.sweep(lesmis, "large", {"min_edge_size": 4}, truth=[["Cosette"]]).itertuples()
    assert np.isnan(row.similarity)
    assert row.communities > 0
    assert "exact similarity" in row.error


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"method": "both"}, ValueError, "'large', 'small', 'clique', 'mixture', got 'both'"),
        ({"grid": {"k": [3]}}, ValueError, "min_edge_size.*got 'k'"),
        ({"method": "large", "grid": {"min_fraction": [0.5]}}, ValueError, "got 'min_fraction'"),
        ({"grid": [3, 4]}, TypeError, "grid must be like"),
        ({"grid": {"min_edge_size": [3], "min_overlap": [3]}}, ValueError, "a possible setting"),
        ({"grid": {"min_edge_size": [3], "min_overlap": [0, 1]}}, ValueError, "at least 1, got 0"),
        ({"grid": {"min_fraction": [0.5, 1.5]}}, ValueError, "got 1.5"),
        ({"truth": [["1", "2"]]}, ValueError, "must share nodes"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        hp.sweep([[1, 2, 3]], **arguments)


@pytest.mark.parametrize(
    ("is_terminal", "progress", "is_shown"),
    [(False, None, False), (True, None, True), (True, False, False), (False, True, True)],
)
def test_the_bar_shows_only_where_someone_watches(monkeypatch, is_terminal, progress, is_shown):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr("hnx_percolation._runtime.progress._SECONDS_BEFORE_BAR", 0)
    hp.sweep([[1, 2, 3]], progress=progress)
    assert ("setting" in stream.getvalue()) == is_shown


def test_ctrl_c_stops_a_sweep(lesmis, monkeypatch):
    calls = []

    def interrupted(*_):
        calls.append(1)
        raise KeyboardInterrupt

    monkeypatch.setattr(percolation, "percolate_large", interrupted)
    with pytest.raises(KeyboardInterrupt):
        hp.sweep(lesmis)
    assert len(calls) == 1


def test_auto_takes_the_best_row(lesmis):
    table, cover = hp.sweep(lesmis), hp.auto_communities(lesmis)
    best = table.loc[table["modularity"].idxmax()]
    assert cover.method == best["method"]
    assert cover.parameters == best[list(cover.parameters)].to_dict()


@pytest.mark.filterwarnings(
    "ignore:Percolation finds next to no structure|.* Pass m|Much of this|A few much"
)
@settings(max_examples=30)
@given(strategies.hypergraphs)
def test_skipping_scores_never_changes_the_choice(edges):
    edges = [*edges, [0, 1]]
    table, cover = hp.sweep(edges), hp.auto_communities(edges)
    best = table[table["modularity"] >= table["modularity"].max() - 1e-13].iloc[0]
    assert (cover.method, cover.parameters) == (
        best["method"],
        best[list(cover.parameters)].to_dict(),
    )


@pytest.mark.slow
def test_auto_recovers_every_modular_hypergraph_of_the_paper(data):
    paths = sorted((data / "paper" / "randomModular").glob("*/graph*.txt"))
    assert len(paths) == 18
    blocks = np.arange(500).reshape(10, 50)
    for path in paths:
        cover = hp.auto_communities(hp.read_edges(path))
        assert hp.element_centric_similarity(cover, blocks) >= 0.99, path


@pytest.mark.filterwarnings("ignore:.* each a single hyperedge")
def test_auto_warns_on_pure_noise():
    with pytest.warns(UserWarning, match="next to no structure.*mixture_communities"):
        hp.auto_communities(hp.modular_edges(300, 1, sizes=(3, 4, 5), seed=1))


def test_near_copies_are_scored_as_if_listed_out():
    core = [[i, i + 1, i + 2] for i in range(2000)]
    edges = hp.EdgeList(core + [[i, i + 1, *range(-3 * i - 3, -3 * i)] for i in range(0, 2000, 10)])
    (row,) = hp.sweep(edges, "small", {"max_edge_size": 5}).itertuples()
    cover = hp.small_edge_communities(edges, 5)
    assert (row.communities, row.overlap_fraction) == (
        200,
        len(cover.overlapping) / len(edges.nodes),
    )
    assert row.modularity == pytest.approx(hp.overlapping_modularity(edges, cover), abs=1e-14)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_joblibs_multiprocessing_backend(lesmis):
    with joblib.parallel_config(backend="multiprocessing"):
        covers = [hp.auto_communities(lesmis, n_jobs=n_jobs) for n_jobs in (1, 2)]
    assert covers == [hp.auto_communities(lesmis)] * 2


def test_overlapping_calls_give_blas_its_threads_back():
    def counts():
        return [each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"]

    with threadpool_limits(2, "blas"):
        before, first, second = counts(), _ONE_BLAS_THREAD.held(), _ONE_BLAS_THREAD.held()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert min(counts()) == 1
        assert counts() == before


def test_stderr_may_have_no_isatty(monkeypatch):
    monkeypatch.setattr("sys.stderr", SimpleNamespace(write=len, flush=int))
    assert len(hp.sweep([[1, 2, 3]], "large")) == 2


@pytest.mark.parametrize(
    ("choose", "method"),
    [(hp.sweep, "adaptive"), (hp.auto_communities, "adaptive"), (hp.auto_communities, "mixture")],
)
def test_a_detector_that_chooses_for_itself_is_named_as_the_way_out(choose, method, lesmis):
    with pytest.raises(ValueError, match="method must be one of") as caught:
        choose(lesmis, method)
    function = str(caught.value).partition("Call ")[2].partition("(H)")[0]
    assert getattr(hp, function)(lesmis).method == method
