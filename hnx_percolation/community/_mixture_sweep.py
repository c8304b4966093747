"""The mixture's part of a sweep: a cover and a held-out gain for each resolution."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count, product, takewhile
from typing import Any

from .._mixture.scale import rounded
from .._runtime.progress import progress_bar
from ..core._cover import Cover
from ..core._edgelist import HypergraphLike
from ..core._weights import weighted
from ._mixture_detector import checked_parameters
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
            resolutions = _around(problem(given.get("weight")).scale(checked["seed"], n_jobs))
        settings += [checked_parameters(resolution=each, **given) for each in resolutions]
    with progress_bar(len(settings), progress, "setting") as bar:
        for parameters in settings:
            cover, evidence = problem(parameters.get("weight")).solve(parameters, n_jobs=n_jobs)
            shown = {name: cover.parameters.get(name) for name in ("resolution", *others)}
            yield {"method": "mixture", **shown, "held_out_gain": evidence.gain}, cover
            bar.update()


def _around(chosen: float) -> list[float]:
    """From 1 to four times the chosen resolution, which is among them."""
    ladder = (rounded(2 ** (step / 2)) for step in count() if step < 6 or step % 2 == 0)
    return sorted({chosen, *takewhile(lambda each: each <= 4 * chosen, ladder)})
