"""From the scores of the data and of its shuffles to q-values."""

from collections.abc import Sequence

import numpy as np

from .._algorithms.scores.likelihood_ratio import ROUNDING
from .._sparse.rows import Floats


def q_values_of(scores: Floats, as_set: Sequence[Floats], chosen_anew: Sequence[Floats]) -> Floats:
    """Give the false discovery rates at the cover's setting, but none below the cover's p-value."""
    pooled = np.sort(np.concatenate([scores, *as_set]))
    rates = _discovery_rates(scores, pooled, len(as_set))
    return np.maximum(rates, _least_q_value(scores, chosen_anew))


def _least_q_value(scores: Floats, of_shuffles: Sequence[Floats]) -> float:
    """Give the p-value of the cover as a whole, or 0 if no shuffle is as strong.

    The rates alone are too bold after a choice, and where the number of communities varies much. So
    each shuffle is also tested as if it were the data, against all the other runs.
    """
    runs = [scores, *of_shuffles]
    pooled = np.sort(np.concatenate(runs))
    # A run is the stronger for a lower least rate, and then for a higher best score.
    own, *others = (
        (_discovery_rates(run, pooled, len(of_shuffles)).min(initial=1), -run.max(initial=0))
        for run in runs
    )
    n_as_strong = sum(other <= own for other in others)
    return (n_as_strong + 1) / len(runs) if n_as_strong else 0.0


def _discovery_rates(scores: Floats, pooled: Floats, n_other_runs: int) -> Floats:
    """Give the rate of each score. ``pooled`` has those of all runs, ascending, with these."""
    best_first = np.argsort(-scores, kind="stable")
    to_reach = scores[best_first] * (1 - ROUNDING)
    n_in_all = len(pooled) - np.searchsorted(pooled, to_reach)
    n_own = len(scores) - np.searchsorted(np.sort(scores), to_reach)
    ranks = np.arange(1, len(scores) + 1)
    by_rank = (n_in_all - n_own + 1) / (n_other_runs * ranks)
    by_rank[to_reach == 0] = 1  # a score of 0 is no evidence, however few the others' communities
    rates = np.empty(len(scores))
    rates[best_first] = np.minimum.accumulate(by_rank[::-1])[::-1].clip(max=1)
    return rates
