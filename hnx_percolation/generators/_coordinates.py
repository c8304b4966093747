"""Where the nodes of a hyperbolic hypergraph lie."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import describe, integer, number
from .._sparse.rows import Floats

MAX_RADIUS = 300  # beyond it, sinh r₁ sinh r₂ nears the largest float


def disk_radius(n: int, mean_hyperdegree: float, alpha: float) -> float:
    most = 8 * n / (math.pi * (2 - 1 / alpha) ** 2)
    radius = 2 * (math.log(most) - math.log(mean_hyperdegree))
    if radius <= 0:
        raise ValueError(
            f"The disk's radius R must be above 0, got {radius:.3g}. With n = {n} and alpha = "
            f"{alpha:g}, mean_hyperdegree must be below {most:.4g}, got {mean_hyperdegree:g}."
        )
    if radius > MAX_RADIUS:
        raise ValueError(
            f"The disk's radius R must be at most {MAX_RADIUS}, got {radius:.4g}. "
            "Raise mean_hyperdegree or alpha."
        )
    return radius


def random_coordinates(
    n: int,
    radius: float,
    alpha: float,
    sectors: int | None,
    concentration: float | None,
    rng: np.random.Generator,
) -> pd.DataFrame:
    if sectors is None:
        if concentration is not None:
            raise ValueError(f"concentration = {concentration} needs sectors. Pass that too.")
        theta: Floats = rng.uniform(0, math.tau, n)
        return pd.DataFrame({"r": _radii(n, radius, alpha, rng), "theta": theta})

    if (sectors := integer("sectors", sectors, 1)) > n:
        raise ValueError(f"sectors must be at most n = {n}, got {sectors}.")
    # By default, neighbouring peaks lie about six standard deviations apart.
    kappa = sectors**2 if concentration is None else concentration
    kappa = number("concentration", kappa, minimum=0)
    peak = rng.integers(sectors, size=n)
    theta = _wrapped(peak * math.tau / sectors + rng.vonmises(0, kappa, n))
    return pd.DataFrame({"r": _radii(n, radius, alpha, rng), "theta": theta, "community": peak})


def given_coordinates(n: int, coordinates: Any) -> pd.DataFrame:
    rule = f"coordinates must be (r, theta), two arrays of n = {n} numbers"
    try:
        values = np.array(coordinates)
    except ValueError:
        raise ValueError(f"{rule}, got arrays of unequal lengths.") from None
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{rule}, got {describe(coordinates)}.")
    if values.shape != (2, n):
        raise ValueError(f"{rule}, got the shape {values.shape}.")
    r, theta = values.astype(float)
    if not np.isfinite(values).all():
        raise ValueError(f"{rule}, got NaN or infinity.")
    if (outside := r[(r < 0) | (r > MAX_RADIUS)]).size:
        raise ValueError(f"In coordinates, r must be from 0 to {MAX_RADIUS}, got {outside[0]}.")
    return pd.DataFrame({"r": r, "theta": _wrapped(theta)})


def _radii(n: int, radius: float, alpha: float, rng: np.random.Generator) -> Floats:
    """Solve sinh(αr / 2) = √u sinh(αR / 2) in logarithms, where nothing overflows."""
    alpha = min(alpha, 1e100)  # every node is on the rim long before that
    log_rim = alpha * radius / 2 + math.log(-math.expm1(-alpha * radius) / 2)
    log_sinh = np.log1p(-rng.random(n)) / 2 + log_rim
    arcsinh = np.logaddexp(log_sinh, np.logaddexp(0, 2 * log_sinh) / 2)
    radii: Floats = np.clip(2 * arcsinh / alpha, 0, radius)
    return radii


def _wrapped(theta: Floats) -> Floats:
    return theta % math.tau % math.tau  # once can round a tiny negative angle up to 2π
