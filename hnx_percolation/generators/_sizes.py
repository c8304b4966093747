"""Distributions of hyperedge sizes, as ``{size: probability}``."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import softmax
from scipy.stats import binom

from .._runtime.checks import describe, integer, number
from .._runtime.errors import LimitError
from .._sparse.rows import Floats, Ints

_MAX_RANGE = 1_000_000


def uniform_sizes(low: int, high: int) -> dict[int, float]:
    """Make a distribution of sizes in which each is equally likely.

    Parameters
    ----------
    low, high : int
        The least and the greatest size, both included.

    Returns
    -------
    dict
        The probability of each size.

    Raises
    ------
    ValueError
        If ``high`` is below ``low``.

    See Also
    --------
    hyperbolic_edges : Takes it as ``sizes``.

    Examples
    --------
    >>> hp.uniform_sizes(2, 5)
    {2: 0.25, 3: 0.25, 4: 0.25, 5: 0.25}
    """
    sizes = _size_range(low, high)
    return _as_dict(sizes, np.full(len(sizes), 1 / len(sizes)))


def binomial_sizes(low: int, high: int, mean: float) -> dict[int, float]:
    """Make a binomial distribution of sizes.

    A size is ``low`` plus the number of successes in ``high - low`` trials.

    Parameters
    ----------
    low, high : int
        The least and the greatest size, both included.
    mean : float
        The mean size, between those two.

    Returns
    -------
    dict
        The probability of each size.

    Raises
    ------
    ValueError
        If ``mean`` is outside that range.

    See Also
    --------
    hyperbolic_edges : Takes it as ``sizes``.

    Examples
    --------
    >>> {size: round(p, 2) for size, p in hp.binomial_sizes(3, 5, mean=4).items()}
    {3: 0.25, 4: 0.5, 5: 0.25}
    """
    sizes = _size_range(low, high)
    excess = number("mean", mean) - sizes[0]
    trials = len(sizes) - 1
    if not 0 <= excess <= trials:
        raise ValueError(f"mean must be between low = {low} and high = {high}, got {mean}.")
    return _as_dict(sizes, binom.pmf(sizes - sizes[0], trials, excess / max(trials, 1)))


def power_law_sizes(low: int, high: int, exponent: float) -> dict[int, float]:
    """Make a power-law distribution of sizes.

    Parameters
    ----------
    low, high : int
        The least and the greatest size, both included.
    exponent : float
        The probability of a size is proportional to ``size ** -exponent``.

    Returns
    -------
    dict
        The probability of each size.

    Raises
    ------
    ValueError
        If ``high`` is below ``low``.

    See Also
    --------
    hyperbolic_edges : Takes it as ``sizes``.

    Examples
    --------
    >>> round(sum(size * p for size, p in hp.power_law_sizes(2, 65, 1.5).items()), 2)
    10.05
    """
    sizes = _size_range(low, high)
    return _as_dict(sizes, softmax(-number("exponent", exponent) * np.log(sizes)))


def checked_sizes(name: str, sizes: object, largest: int, bound: str) -> list[int]:
    """Sizes from 1 to ``largest``. ``bound`` says in words what sets that."""
    if isinstance(sizes, str | bytes) or not isinstance(sizes, Iterable):
        raise TypeError(f"{name} must be a list of sizes such as [3, 4], got {describe(sizes)}.")
    if isinstance(sizes, pd.Series):
        raise TypeError(
            f"{name} must be a list or a mapping, got a Series, which could mean either. "
            "Pass its tolist() or its to_dict()."
        )
    checked = [integer(f"Each size in {name}", size, 1) for size in sizes]
    if max(checked, default=0) > largest:
        raise ValueError(
            f"Each size in {name} must be at most {bound} = {largest}, got {max(checked)}. "
            "A hyperedge has no repeated node."
        )
    return checked


def _size_range(low: int, high: int) -> Ints:
    low = integer("low", low, 1)
    if integer("high", high) < low:
        raise ValueError(f"high must be at least low = {low}, got {high}.")
    if high - low >= _MAX_RANGE:
        raise LimitError(f"There can be {_MAX_RANGE:,} sizes, got {low} to {high}. Lower high.")
    return np.arange(low, int(high) + 1)


def _as_dict(sizes: Ints, probabilities: Floats) -> dict[int, float]:
    return dict(zip(sizes.tolist(), probabilities.tolist(), strict=True))
