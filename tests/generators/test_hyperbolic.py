import math
import pickle
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hnx_percolation as hp

from .. import oracles

SIZES = hp.binomial_sizes(2, 18, 10)


def coordinates(edges):
    return edges.node_properties[["r", "theta"]].to_numpy().T


def hyperdegrees(edges):
    return np.bincount([node for edge in edges for node in edge], minlength=len(edges.nodes))


def test_each_hyperedge_is_a_centre_and_its_nearest_nodes():
    edges = hp.hyperbolic_edges(500, SIZES, alpha=0.8, seed=1)
    r, theta = coordinates(edges)
    assert len(set(edges)) == len(edges) == 500
    for edge, center in zip(edges, edges.edge_properties["center"], strict=True):
        assert edge == oracles.nearest(r, theta, center, len(edge))


def test_centres_are_uniform():
    edges = hp.hyperbolic_edges(20_000, SIZES, mean_hyperdegree=2, seed=1)
    assert stats.kstest(edges.edge_properties["center"] / 20_000, "uniform").pvalue > 0.001


@pytest.mark.parametrize("alpha", [0.51, 1, 5])
def test_coordinates_fit(alpha):
    r, theta = coordinates(hp.hyperbolic_edges(5000, SIZES, alpha=alpha, seed=1))
    R = 2 * math.log(8 * 5000 * alpha**2 / (math.pi * 10 * (2 * alpha - 1) ** 2))
    assert (
        stats.kstest((np.cosh(alpha * r) - 1) / (np.cosh(alpha * R) - 1), "uniform").pvalue > 0.001
    )
    assert stats.kstest(theta / math.tau, "uniform").pvalue > 0.001


@pytest.mark.parametrize("alpha", [0.5000001, 0.51, 50, 1e4, 1e308])
def test_extreme_alphas_give_finite_coordinates(alpha):
    assert np.isfinite(coordinates(hp.hyperbolic_edges(2000, SIZES, alpha=alpha, seed=1))).all()


def test_mean_hyperdegree_and_hubs():
    degrees = [
        hyperdegrees(hp.hyperbolic_edges(10_000, SIZES, alpha=a, seed=1)) for a in (0.6, 1, 3)
    ]
    assert [each.mean() for each in degrees] == pytest.approx([10] * 3, rel=0.02)
    assert degrees[0].max() > degrees[1].max() > degrees[2].max()


def test_a_fixed_size_and_an_exact_list():
    assert list(map(len, hp.hyperbolic_edges(300, 6, mean_hyperdegree=1, seed=1))) == [6] * 50
    assert list(map(len, hp.hyperbolic_edges(50, [5, 1, 50, 2, 5], seed=1))) == [5, 1, 50, 2, 5]


@pytest.mark.parametrize("temperature", [0, 1e-9])
def test_a_size_that_runs_out_falls_short_alone(temperature):
    given = coordinates(hp.hyperbolic_edges(100, SIZES, seed=1))
    possible = {size: {oracles.nearest(*given, c, size) for c in range(100)} for size in (3, 4)}
    with pytest.warns(UserWarning, match=f"{len(possible[3])} of 150 of size 3, ") as caught:
        edges = hp.hyperbolic_edges(
            100, [3, 4] * 150 + [5] * 7, coordinates=tuple(given), temperature=temperature, seed=1
        )
    assert len(caught) == 1
    assert Counter(map(len, edges)) == {3: len(possible[3]), 4: len(possible[4]), 5: 7}
    assert (coordinates(edges) == given).all()


def test_hopeless_requests_end(monkeypatch):
    with pytest.warns(UserWarning, match="1 of 10 of size 20000"):
        hp.hyperbolic_edges(20_000, 20_000, seed=1)
    with pytest.warns(UserWarning, match="10 of 50 of size 2"):
        hp.hyperbolic_edges(5, [2] * 50, coordinates=([1] * 5, range(5)), temperature=9, seed=1)
    monkeypatch.setattr("hnx_percolation.generators._hyperbolic._MAX_WASTED_INCIDENCES", 1000)
    with pytest.raises(hp.LimitError, match="keep repeating"):
        hp.hyperbolic_edges(2000, [1999] * 3, coordinates=([1] * 2000, [0] * 2000), seed=1)


@pytest.mark.slow
def test_a_higher_temperature_gives_longer_hyperedges():
    def length(temperature):
        edges = hp.hyperbolic_edges(1000, SIZES, temperature=temperature, seed=1)
        pairs = zip(edges, edges.edge_properties["center"], strict=True)
        r, theta = coordinates(edges)
        return np.mean([oracles.distances(r, theta, c)[list(e)].mean() for e, c in pairs])

    assert length(1e-6) == pytest.approx(length(0), rel=0.01)
    assert length(0) < length(0.3) < length(0.8) < length(5)


@pytest.mark.parametrize(("concentration", "kappa"), [(None, 16), (3, 3)])
def test_sectors(concentration, kappa):
    edges = hp.hyperbolic_edges(4000, SIZES, sectors=4, concentration=concentration, seed=1)
    nodes = edges.node_properties
    offset = (nodes["theta"] - nodes["community"] * math.tau / 4 + math.pi) % math.tau - math.pi
    assert stats.kstest(offset, stats.vonmises(kappa).cdf).pvalue > 0.001
    assert stats.chisquare(hp.Cover.from_node_property(edges).sizes).pvalue > 0.001
    assert nodes["theta"].between(0, math.tau, inclusive="left").all()


@pytest.mark.parametrize(
    ("model", "arguments"),
    [
        ("hyperbolic", {"n": 200, "sizes": SIZES, "temperature": 0.4, "sectors": 3}),
        ("hyperbolic", {"n": 200, "sizes": SIZES, "mean_hyperdegree": 1}),
        ("modular", {"n": 40, "n_communities": 2, "noise": 0.5}),
    ],
)
def test_a_seed_gives_the_same_from_either_twin_and_touches_nothing(model, arguments):
    def global_state():
        return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002

    before, make = global_state(), getattr(hp, f"{model}_edges")
    edges = make(**arguments, seed=np.random.default_rng(7))
    version = hp.EdgeList(getattr(hp, f"{model}_hypergraph")(**arguments, seed=7))
    assert list(version) == list(edges) != list(make(**arguments, seed=8))
    pd.testing.assert_frame_equal(version.node_properties, edges.node_properties)
    pd.testing.assert_frame_equal(version.edge_properties, edges.edge_properties)
    assert global_state() == before


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"alpha": 0.5}, ValueError, "above 0.5, got 0.5"),
        ({"sizes": 101}, ValueError, "n = 100, got 101"),
        ({"sizes": []}, ValueError, "at least one size"),
        ({"sizes": pd.Series({3: 5, 4: 2})}, TypeError, "could mean either"),
        ({"sizes": 2.5}, TypeError, "must be an int"),
        ({"sizes": {3: 0}}, ValueError, "weight above 0"),
        ({"sizes": {3: -1}}, ValueError, "at least 0, got -1"),
        ({"sizes": [3, 4], "mean_hyperdegree": 5}, ValueError, "implies mean_hyperdegree = 0.07"),
        ({"mean_hyperdegree": 300}, ValueError, "R must be above 0.*below 254.6"),
        ({"mean_hyperdegree": 1e-200}, ValueError, "R must be at most"),
        ({"mean_hyperdegree": 1e15}, hp.LimitError, "too many hyperedges"),
        ({"temperature": -1}, ValueError, "at least 0"),
        ({"concentration": 2}, ValueError, "needs sectors"),
        ({"sectors": 101}, ValueError, "at most n"),
        ({"coordinates": ([1], [1])}, ValueError, r"shape \(2, 1\)"),
        ({"coordinates": ([1] * 100, [1])}, ValueError, "unequal"),
        ({"coordinates": ([-1] * 100, [1] * 100)}, ValueError, "got -1"),
        ({"coordinates": ([1] * 100, [np.nan] * 100)}, ValueError, "NaN"),
        ({"coordinates": ([1] * 100, [1] * 100), "sectors": 2}, ValueError, "only one"),
    ],
)
def test_impossible_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        hp.hyperbolic_edges(**{"n": 100, "sizes": 3, **arguments})


def test_an_exact_list_that_is_far_too_short_warns():
    with pytest.warns(UserWarning, match=r"exact list.*dict.fromkeys\(\[3, 4, 5\], 1\)"):
        assert len(hp.hyperbolic_edges(500, (3, 4, 5), seed=1)) == 3
