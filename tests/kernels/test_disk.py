import math
from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from hnx_percolation.generators._disk import hyperedges_around, index_disk
from hnx_percolation.generators._modular import random_subsets

from .. import oracles, strategies

pytestmark = pytest.mark.kernels


def around(r, theta, centers, size, temperature=0.0):
    disk, rng = index_disk(r, theta), np.random.default_rng(0)
    rows = hyperedges_around(disk, np.asarray(centers), size, temperature, rng)
    return list(map(frozenset, rows.tolist()))


@given(
    strategies.seeds,
    st.integers(1, 150),
    st.sampled_from([0.01, 3, 12, 35]),
    st.sampled_from([math.pi, 0.1, 1e-6]),
    st.sampled_from([0.0, 1e-13]),
)
def test_nearest_nodes_equal_brute_force(seed, n, radius, spread_round_zero, temperature):
    rng = np.random.default_rng(seed)
    r = radius * rng.random(n) ** rng.choice([1, 0.1])
    theta = rng.uniform(-spread_round_zero, spread_round_zero, n) % math.tau
    size = int(rng.integers(1, n + 1) if seed % 4 == 0 else min(n, rng.integers(1, 9)))
    expected = [oracles.nearest(r, theta, center, size) for center in range(n)]
    assert around(r, theta, range(n), size, temperature) == expected


def test_of_equally_near_nodes_the_lower_wins():
    r, theta = np.array([2.0, 2, 2, 2, 0]), np.array([1.0, 1, 1, 1, 0])
    assert around(r, theta, [3, 0, 4], 3) == [{0, 1, 3}, {0, 1, 2}, {0, 1, 4}]


def test_the_papers_coordinates(data):
    folder = data / "paper" / "hyperbolic"
    r, theta = (np.loadtxt(folder / f"{kind}Coordinates.txt") for kind in ("radial", "angular"))
    found = {size: around(r, theta, range(200), size) for size in range(3, 8)}
    assert [len(set(edges)) for edges in found.values()] == [132, 129, 125, 120, 125]
    for size, edges in found.items():
        assert edges == [oracles.nearest(r, theta, center, size) for center in range(200)]


@pytest.mark.parametrize(("temperature", "size"), [(0.3, 2), (0.3, 3), (1.0, 3), (50.0, 3)])
def test_a_temperature_draws_by_weight_without_replacement(temperature, size):
    rng, n, draws = np.random.default_rng(5), 40, 200_000
    r, theta = 7 * rng.random(n) ** 0.2, rng.uniform(0, math.tau, n)
    x = oracles.distances(r, theta, 0).astype(float)
    weight = 1 / (1 + np.exp((x - np.sort(x)[size - 1]) / (2 * temperature)))
    expected = Counter()
    for order in permutations(range(1, n), size - 1):
        left = weight[1:].sum() - np.cumsum([0, *weight[list(order[:-1])]])
        expected[frozenset({0, *order})] += draws * np.prod(weight[list(order)] / left)
    seen = Counter(around(r, theta, [0] * draws, size, temperature))
    cells = [[seen[edge], count] for edge, count in expected.items() if count > 10]
    rest = draws - np.sum(cells, axis=0)
    assert chisquare(*np.transpose(cells + [rest] * int(rest[1] > 1))).pvalue > 0.001


def test_subsets_are_uniform():
    rows = random_subsets(np.full(20_000, 6), 3, np.random.default_rng(1))
    counts = Counter(map(frozenset, rows.tolist()))
    assert len(counts) == math.comb(6, 3)
    assert chisquare(list(counts.values())).pvalue > 0.001
