"""Choosing the resolution at which communities best predict hyperedges that were held out."""

import math
from itertools import pairwise

import numpy as np

from .cross_validation import Folds, evidence

_NEAR_BEST = 0.9  # of the best held-out gain
_LEANING = 0.75  # towards the finer end: prediction hardly suffers when two close groups are one
_STRIDE = 4
_LAST_HOPE = 16  # fine communities show at a coarse scale too, so there is no need to look further


def chosen_resolution(folds: Folds, n_runs: int) -> float:
    """A point on the curve's flat top, or 1 if nothing beats chance.

    The very peak would jump from seed to seed, so we take a quantile of the area under the top.
    """
    curve = _curve(folds, n_runs)
    if (best := max(curve.values())) == 0:
        return 1.0
    steps = np.linspace(0, math.log(max(curve)), 1000)
    gains = np.interp(steps, np.log(list(curve)), list(curve.values()))
    area = (gains - _NEAR_BEST * best).clip(0).cumsum()
    return rounded(math.exp(steps[np.searchsorted(area, _LEANING * area[-1])]))


def rounded(resolution: float) -> float:
    return float(f"{resolution:.2g}")


def _curve(folds: Folds, n_runs: int) -> dict[float, float]:
    """The held-out gain from resolution 1 until it falls, and more closely where it does."""
    curve: dict[float, float] = {}

    def measure(resolution: float) -> None:
        gain, beats_chance = evidence(folds.runs(resolution, n_runs, will_recur=True))
        curve[resolution] = gain * beats_chance

    def is_low(resolution: float) -> bool:
        return curve[resolution] < _NEAR_BEST * max(curve.values())

    measure(resolution := 1.0)
    while not is_low(resolution) and resolution < (
        folds.data.n_nodes if any(curve.values()) else _LAST_HOPE
    ):
        measure(resolution := _STRIDE * resolution)
    for _ in range(2):
        for low, high in pairwise(sorted(curve)):
            if is_low(low) != is_low(high):
                measure(math.sqrt(low * high))
    return dict(sorted(curve.items()))
