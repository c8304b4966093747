"""The mixture's part of a sweep: a cover and a held-out gain for each resolution."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import Any

from .._mixture.constants import NEAR_BEST
from .._mixture.scale import Curve, chosen_resolution, rounded
from .._runtime.progress import progress_bar
from ..core._cover import Cover
from ..core._edgelist import HypergraphLike
from ..core._weights import weighted
from ._mixture import checked_parameters
from ._mixture_problem import Problem

ARGUMENTS = ("resolution", "overlap", "min_share", "weight", "seed")


def swept(
    H: HypergraphLike, axes: Mapping[str, list[Any]], n_jobs: int, progress: bool | None
) -> Iterator[tuple[dict[str, Any], Cover]]:
    """The start of each row, and its cover."""
    problem = cache(lambda weight: Problem(*weighted(H, weight)))
    others = {name: values for name, values in axes.items() if name != "resolution"}
    settings = []
    for values in product(*others.values()):
        given = dict(zip(others, values, strict=True))
        checked = checked_parameters(**given)
        resolutions = axes.get("resolution")
        if resolutions is None:
            resolutions = _over_the_top(problem(given.get("weight")).curve(checked["seed"], n_jobs))
        settings += [checked_parameters(resolution=each, **given) for each in resolutions]
    with progress_bar(len(settings), progress, "setting") as bar:
        for parameters in settings:
            cover, score = problem(parameters.get("weight")).solve(parameters, n_jobs=n_jobs)
            shown = {name: cover.parameters.get(name) for name in ("resolution", *others)}
            yield {"method": "mixture", **shown, "held_out_gain": score.gain}, cover
            bar.update()


def _over_the_top(curve: Curve) -> list[float]:
    """The chosen resolution, and a series that reaches past both ends of the curve's top."""
    chosen = chosen_resolution(curve)
    top = [each for each, gain in curve.items() if gain >= NEAR_BEST * max(curve.values())]
    lowest, highest = min(1, top[0] / 2), max(4 * chosen, 2 * top[-1])
    steps = range(math.floor(2 * math.log2(lowest)), math.ceil(2 * math.log2(highest)) + 2)
    # Half octaves up to 8, and then whole ones.
    return sorted(
        {chosen, *(rounded(2 ** (step / 2)) for step in steps if step < 6 or step % 2 == 0)}
    )
