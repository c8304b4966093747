"""Choosing the resolution at which communities best predict hyperedges that were held out."""

import math
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from . import constants
from .cross_validation import CrossValidation, held_out_score

Curve: TypeAlias = dict[float, float]  # the held-out gain by resolution, in order; 0 for chance


def measured_curve(validation: CrossValidation) -> Curve:
    """Step up and down from resolution 1 until the score falls, and bisect where it does."""
    curve: Curve = {}
    largest: dict[float, int] = {}  # the size of the largest community, summed over the runs
    n_runs = validation.n_runs(constants.SCALE_BUDGET, fewest=1)

    def measure(resolution: float) -> None:
        """Add a resolution's held-out gain to the curve, less the penalty for a giant."""
        runs = validation.runs(resolution, n_runs, keep_splits=True)
        gain, beats_chance = held_out_score(runs)
        largest[resolution] = sum(np.bincount(run.labels + 1)[1:].max() for run in runs)
        growth = max(largest[resolution] / largest[1.0], 1) if resolution < 1 else 1
        curve[resolution] = gain * beats_chance / growth**constants.GIANT_PENALTY

    def is_low(resolution: float) -> bool:
        return curve[resolution] < constants.NEAR_BEST * max(curve.values())

    def highest() -> float:
        """The resolution at which stepping up ends."""
        return (
            validation.data.n_nodes
            if any(curve.values())
            else constants.MAX_RESOLUTION_WITHOUT_STRUCTURE
        )

    measure(1.0)
    while not is_low(max(curve)) and max(curve) < highest():
        measure(max(curve) * constants.SCALE_STEP)
    while not is_low(min(curve)) and min(curve) > constants.MIN_RESOLUTION:
        measure(min(curve) / constants.SCALE_STEP)
    for _ in range(constants.N_BISECTIONS):
        for low, high in pairwise(sorted(curve)):
            if is_low(low) != is_low(high):
                measure(math.sqrt(low * high))
    return dict(sorted(curve.items()))


def chosen_resolution(curve: Curve) -> float:
    """A point on the curve's flat top, or 1 if nothing beats chance.

    The very peak would jump from seed to seed, so we take a quantile of the area under the top.
    """
    if (best := max(curve.values())) == 0:
        return 1.0
    logs = np.log(list(curve))
    steps = np.linspace(logs[0], logs[-1], 1000)
    gains = np.interp(steps, logs, list(curve.values()))
    area = (gains - constants.NEAR_BEST * best).clip(0).cumsum()
    return rounded(math.exp(steps[np.searchsorted(area, constants.SCALE_QUANTILE * area[-1])]))


def rounded(resolution: float) -> float:
    """To two digits, so that a user can type it again."""
    return float(f"{resolution:.2g}")
