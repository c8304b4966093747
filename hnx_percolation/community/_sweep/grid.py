"""From the method and the grid of a sweep to its settings, and from those to rows."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import groupby
from typing import Any, Literal, TypeAlias

import numpy as np

from ..._runtime.checks import choice, describe
from ..._runtime.errors import brief
from ..._sparse.rows import Floats
from ...core._detectors import DETECTORS, Setting, checked_method
from ...core._system import SetSystem
from ...core._weights import drop_zero_weights
from ...generators._shuffle import mean_on_shuffles
from .._detectors.edge_sizes import distinct_sizes
from .base import Axes, Sweep
from .scoring import Scorer

SweptMethod: TypeAlias = Literal["large", "small", "clique", "mixture"]
Grid: TypeAlias = Mapping[str, Any]


def sweep_classes() -> dict[str, type[Sweep]]:
    """That of each detector that can be swept."""
    return {name: each.sweep for name, each in DETECTORS.items() if each.sweep is not None}


def swept_methods(method: str | None) -> list[str]:
    classes = sweep_classes()
    if method is None:
        return [name for name, kind in classes.items() if kind.IS_DEFAULT]
    return [checked_method(method, list(classes))]


class Sweeps:
    """Some detectors on one hypergraph."""

    def __init__(
        self, methods: Iterable[str], system: SetSystem, n_jobs: int, progress: bool | None
    ) -> None:
        self._system = system
        self._sweeps = {name: sweep_classes()[name](system, n_jobs, progress) for name in methods}

    def plan(self, grid: Grid | None) -> tuple[list[Setting], dict[str, str]]:
        """The settings of a grid, and the type of each column that describes them."""
        methods = list(self._sweeps)
        all_axes = dict.fromkeys(methods) if grid is None else _axes_by_method(grid, methods)
        settings = [x for name, axes in all_axes.items() for x in self._sweeps[name].settings(axes)]
        if not settings and distinct_sizes(self._system).size:
            raise ValueError(
                f"grid must hold a possible setting, got {brief(grid)}. {self._rules(all_axes)}"
            )
        swept = list(dict.fromkeys(setting.method for setting in settings)) or methods
        used = {x for name in swept for x in self._sweeps[name].columns(all_axes.get(name))}
        types = {
            column: kind
            for name in swept
            for column, kind in self._sweeps[name].COLUMN_TYPES.items()
            if column in used
        }
        return settings, types

    def rows(self, settings: list[Setting], scorer: Scorer) -> list[dict[str, Any]]:
        by_method = groupby(settings, key=lambda setting: setting.method)
        return [
            row for name, own in by_method for row in self._sweeps[name].rows(list(own), scorer)
        ]

    def _rules(self, all_axes: Mapping[str, Axes | None]) -> str:
        """Why a grid has no setting."""
        if any(not values for axes in all_axes.values() for values in (axes or {}).values()):
            return "It has none because a list is empty, so give each argument a value."
        rules = (f"{sweep.RULE} for {DETECTORS[x].title}" for x, sweep in self._sweeps.items())
        return f"It takes {', and '.join(rules)}."


def modularities(
    settings: list[Setting],
    weight: str | None,
    n_jobs: int,
    progress: bool | None,
    system: SetSystem,
) -> list[float]:
    """That of each setting, or NaN where it hits a limit."""
    sweeps = Sweeps({setting.method for setting in settings}, system, n_jobs, progress)
    rows = sweeps.rows(settings, Scorer(system, weight=weight))
    return [row.get("modularity", np.nan) for row in rows]


def chance_modularities(
    system: SetSystem, settings: list[Setting], shuffles: int, n_jobs: int, progress: bool | None
) -> Floats:
    """Their means on shuffled data. A hyperedge of weight 0 takes no part in the shuffles."""
    weights = [setting.parameters.get("weight") for setting in settings]
    means = np.empty(len(settings))
    for weight in dict.fromkeys(weights):
        which = [at for at, own in enumerate(weights) if own == weight]
        measure = partial(modularities, [settings[at] for at in which], weight, n_jobs, progress)
        means[which] = mean_on_shuffles(drop_zero_weights(system, weight)[0], shuffles, measure)
    return means


def _axes_by_method(grid: Grid, methods: list[str]) -> dict[str, Axes | None]:
    """A grid may stand under a method's name. Otherwise it is for the methods that it fits."""
    arguments = {name: sweep_classes()[name].ARGUMENTS for name in methods}
    known = list(dict.fromkeys(name for own in arguments.values() for name in own))
    if not isinstance(grid, Mapping):
        raise TypeError(f"grid must be like {{{known[0]!r}: [3, 4]}}, got {describe(grid)}.")

    # The default methods can share a grid, even when only one of them is swept.
    defaults = swept_methods(None)
    if grid and set(grid) <= set(defaults if methods[0] in defaults else methods):
        return {name: _axes_by_method(grid[name], [name])[name] for name in methods if name in grid}

    axes = {choice("Each key of grid", key, known): _as_list(each) for key, each in grid.items()}
    fitting = [name for name in methods if set(axes) <= set(arguments[name])]
    return {
        name: {key: values for key, values in axes.items() if key in arguments[name]}
        for name in fitting or methods
    }


def _as_list(values: Any) -> list[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [values]
