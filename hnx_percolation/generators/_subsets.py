"""Uniform random subsets, in time linear in their size."""

import numpy as np

from .._runtime.jit import kernel
from .._sparse.rows import Ints


def random_subsets(populations: Ints, size: int, rng: np.random.Generator) -> Ints:
    """Row ``i`` holds ``size`` distinct numbers below ``populations[i]``, ascending."""
    tops = populations[:, None] - size + np.arange(size)
    draws = rng.integers(0, tops + 1, dtype=np.int32)
    _replace_repeats(draws, tops, np.full(populations.max(initial=0), -1, np.int32))
    draws.sort(axis=1)
    return draws


@kernel
def _replace_repeats(draws: Ints, tops: Ints, last_row: Ints) -> None:
    """Floyd's algorithm: a repeated draw becomes the top of its range, which is still free."""
    for row in range(draws.shape[0]):
        for column in range(draws.shape[1]):
            if last_row[draws[row, column]] == row:
                draws[row, column] = tops[row, column]
            last_row[draws[row, column]] = row
