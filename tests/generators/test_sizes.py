import numpy as np
import pytest
from scipy import stats

import hnx_percolation as hp

SIZES = np.arange(2, 19)


@pytest.mark.parametrize(
    ("sizes", "weights"),
    [
        (hp.uniform_sizes(2, 18), np.ones(17)),
        (hp.binomial_sizes(2, 18, 10), stats.binom.pmf(SIZES - 2, 16, 0.5)),
        (hp.power_law_sizes(2, 18, 1.5), SIZES**-1.5),
        ({size: size % 3 + 1 for size in range(18, 1, -1)}, SIZES % 3 + 1),
    ],
)
def test_drawn_sizes_fit(sizes, weights):
    p = weights / weights.sum()
    edges = hp.hyperbolic_edges(20_000, sizes, mean_hyperdegree=4, seed=1)
    assert len(edges) == round(20_000 * 4 / (SIZES @ p))
    seen = np.bincount(list(map(len, edges)), minlength=19)[2:]
    assert stats.chisquare(seen, p * len(edges)).pvalue > 0.001


def test_means():
    def mean(sizes):
        return sum(size * p for size, p in sizes.items())

    assert mean(hp.power_law_sizes(2, 65, 1.5)) == pytest.approx(10.05, abs=0.005)
    assert mean(hp.power_law_sizes(2, 65, 5000)) == 2
    assert mean(hp.binomial_sizes(3, 7, 3.3)) == pytest.approx(3.3)
    assert hp.binomial_sizes(4, 4, 4) == {4: 1}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hp.binomial_sizes(3, 7, 8), "between low = 3 and high = 7, got 8"),
        (lambda: hp.uniform_sizes(5, 4), "at least low = 5, got 4"),
        (lambda: hp.uniform_sizes(0, 4), "at least 1, got 0"),
        (lambda: hp.uniform_sizes(2, 10**12), "1,000,000 sizes"),
        (lambda: hp.power_law_sizes(2, 5, np.nan), "finite"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
