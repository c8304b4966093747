"""The mixture's part of a sweep: a cover and a held-out gain for each resolution."""

import math
from functools import cache
from itertools import product
from typing import Any, ClassVar

from ..._algorithms.mixture.constants import NEAR_BEST
from ..._algorithms.mixture.scale import Curve, chosen_resolution, rounded
from ..._runtime.progress import progress_bar
from ...core._detectors import Setting
from ...core._system import SetSystem
from ...core._weights import edge_weights
from .._detectors.mixture import checked_parameters
from .._detectors.mixture_problem import Problem
from .base import Axes, Sweep
from .scoring import Scorer


class MixtureSweep(Sweep):
    ARGUMENTS = ("resolution", "overlap", "min_share", "weight", "seed")
    COLUMN_TYPES: ClassVar[dict[str, str]] = {
        "resolution": "float64",
        "overlap": "bool",
        "min_share": "float64",
        "weight": "object",
        "seed": "uint64",
        "held_out_gain": "float64",
    }
    CURVE = "held_out_gain"

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        super().__init__(system, n_jobs, progress)
        self._problem = cache(lambda weight: Problem(system, edge_weights(system, weight)))

    def settings(self, axes: Axes | None) -> list[Setting]:
        axes = axes or {}
        others = {name: values for name, values in axes.items() if name != "resolution"}
        found = []
        for values in product(*others.values()):
            given = dict(zip(others, values, strict=True))
            seed = checked_parameters(**given)["seed"]
            resolutions = axes.get("resolution")
            if resolutions is None:
                curve = self._problem(given.get("weight")).curve(seed, self._n_jobs)
                resolutions = _default_resolutions(curve)
            found += [checked_parameters(resolution=each, **given) for each in resolutions]
        return [Setting("mixture", parameters) for parameters in found]

    def columns(self, axes: Axes | None) -> set[str]:
        return {"resolution", "held_out_gain", *(axes or {})}

    def rows(self, settings: list[Setting], scorer: Scorer) -> list[dict[str, Any]]:
        rows = []
        with progress_bar(len(settings), self._progress, "setting") as bar:
            for _, parameters in settings:
                problem = self._problem(parameters.get("weight"))
                cover, score = problem.solve(parameters, n_jobs=self._n_jobs)
                row = {"method": "mixture", "weight": None, **cover.parameters}
                rows.append(
                    row | {"held_out_gain": score.gain} | scorer.of_cover(cover, row["weight"])
                )
                bar.update()
        return rows


def _default_resolutions(curve: Curve) -> list[float]:
    """The chosen resolution, and a series that reaches past both ends of the curve's top."""
    chosen = chosen_resolution(curve)
    top = [each for each, gain in curve.items() if gain >= NEAR_BEST * max(curve.values())]
    lowest = min(1, top[0] / 2)
    highest = max(4 * chosen, 2 * top[-1])
    steps = range(math.floor(2 * math.log2(lowest)), math.ceil(2 * math.log2(highest)) + 2)
    # Half octaves up to 8, and then whole ones.
    return sorted(
        {chosen, *(rounded(2 ** (step / 2)) for step in steps if step < 6 or step % 2 == 0)}
    )
