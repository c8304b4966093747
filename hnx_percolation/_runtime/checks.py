"""Argument checks. Each returns the value as plain Python, or says what is wrong with it."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import TypeAlias, TypeVar

import numpy as np

from .errors import brief

Seed: TypeAlias = int | np.random.Generator | None
Option = TypeVar("Option", bound=str)


def integer(name: str, value: object, minimum: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an int, got {describe(value)}.")
    if minimum is not None and int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, got {value}.")
    return int(value)


def number(
    name: str, value: object, *, above: float = -math.inf, minimum: float = -math.inf
) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, got {describe(value)}.")
    # Through its digits, a float32 of 0.65 stays 0.65.
    result = float(str(value)) if isinstance(value, np.floating | int) else float(value)
    if not math.isfinite(result):
        raise ValueError(f"{name} must be a finite number, got {brief(value)}.")
    if result <= above:
        raise ValueError(f"{name} must be above {above:g}, got {value}.")
    if result < minimum:
        raise ValueError(f"{name} must be at least {minimum:g}, got {value}.")
    return result


def fraction(name: str, value: object) -> float:
    if not 0 <= (result := number(name, value)) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, got {value}.")
    return result


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {describe(value)}.")
    return bool(value)


def choice(name: str, value: object, options: Sequence[Option]) -> Option:
    for option in options:
        if isinstance(value, str) and value == option:
            return option
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {brief(value)}.")


def random_generator(seed: Seed) -> np.random.Generator:
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer):
        raise TypeError(f"seed must be None, an int or a NumPy Generator, got {describe(seed)}.")
    return np.random.default_rng(integer("seed", seed, 0))


def describe(value: object) -> str:
    return f"{brief(value)} ({type(value).__name__})"


def seeds_of_runs(seed: Seed, count: int) -> list[int]:
    """Draw a seed for each of so many runs, so that no run depends on another's worker."""
    seeds: list[int] = random_generator(seed).integers(2**32, size=count).tolist()
    return seeds
