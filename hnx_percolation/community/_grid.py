"""The settings of a sweep."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._percolation.detection import thresholds
from .._percolation.tidying import DEFAULTS, tidying_in
from .._runtime.checks import choice, describe, integer
from .._runtime.errors import brief
from .._sparse.rows import Ints
from ..core._system import SetSystem
from . import _large_edge, _small_edge
from ._taking_part import distinct_sizes

Method: TypeAlias = Literal["large", "small", "clique"]
SweptMethod: TypeAlias = Literal["large", "small", "clique", "mixture"]
Grid: TypeAlias = Mapping[str, Any]

_N_SMALLEST_SIZES = 7  # the default grid has all of these, and a few more up to the largest
_N_LARGER_SIZES = 3
_FRACTIONS = (0.5, 0.6, 0.7, 0.8, 0.9)


class _Detector(NamedTuple):
    check: Callable[..., dict[str, Any]]
    arguments: tuple[str, ...]  # the size that it cannot do without comes first
    is_possible: Callable[[Mapping[str, Any]], bool]


DETECTORS = {
    "large": _Detector(
        _large_edge.checked_parameters,
        ("min_edge_size", "min_overlap", *DEFAULTS),
        lambda given: (given.get("min_overlap") or 1) < given["min_edge_size"],
    ),
    "small": _Detector(
        _small_edge.checked_parameters,
        ("max_edge_size", "min_fraction", "min_edge_size", "rounding", *DEFAULTS),
        lambda given: (given.get("min_edge_size") or 2) <= given["max_edge_size"],
    ),
}


class Setting(NamedTuple):
    method: str
    parameters: dict[str, Any]

    def effect(self, sizes: Ints) -> Hashable:
        """Equal for settings that must agree on a hypergraph with these distinct sizes."""
        given = self.parameters
        sizes = sizes[
            (sizes >= given["min_edge_size"]) & (sizes <= given.get("max_edge_size", np.inf))
        ]
        if not sizes.size:
            return None
        tidying = tuple(tidying_in(given).items())
        if self.method == "large":
            return sizes[0], given["min_overlap"], tidying
        return sizes.tobytes(), thresholds(sizes, given).tobytes(), tidying


def settings(system: SetSystem, method: str | None, grid: Grid | None) -> list[Setting]:
    methods = list(DETECTORS) if method is None else [choice("method", method, list(DETECTORS))]
    defaults = _default_grids(distinct_sizes(system))
    if grid is None:
        return [setting for name in methods for setting in _expand(name, defaults[name])]

    found = []
    for name, axes in _grids_by_method(grid, methods).items():
        size = DETECTORS[name].arguments[0]
        if axes and axes.keys() <= DEFAULTS.keys():
            # It only tidies, so the rest is the default grid.
            axes = defaults[name] | axes
        if name == "small" and None in axes.get("min_edge_size", [None]):
            _small_edge.warn_about_pairs(system)
        found += _expand(name, {size: defaults[name][size], **axes})
    if not found and distinct_sizes(system).size:
        raise ValueError(
            f"grid must hold a possible setting, got {brief(grid)}. It takes min_overlap < "
            "min_edge_size for large-edge, and min_edge_size <= max_edge_size for small-edge."
        )
    return found


def _default_grids(present: Ints) -> dict[str, dict[str, list[Any]]]:
    sizes = present[:_N_SMALLEST_SIZES].tolist()
    larger = present[_N_SMALLEST_SIZES:]
    if len(larger) > _N_LARGER_SIZES:
        marks = np.geomspace(sizes[-1], larger[-1], _N_LARGER_SIZES + 1)[1:].round()
        larger = np.unique(larger[np.searchsorted(larger, marks)])
    sizes += larger.tolist()
    overlaps = sorted({*range(1, _N_SMALLEST_SIZES + 1), *(size - 1 for size in sizes)})
    return {
        "large": {"min_edge_size": sizes, "min_overlap": overlaps},
        "small": {
            "max_edge_size": sizes,
            "min_fraction": list(_FRACTIONS),
            "min_edge_size": [2, 3] if 2 in sizes else [2],
        },
    }


def _grids_by_method(grid: Grid, methods: list[str]) -> dict[str, dict[str, list[Any]]]:
    if isinstance(grid, Mapping) and grid and set(grid) <= set(DETECTORS):
        return {m: _grids_by_method(grid[m], [m])[m] for m in methods if m in grid}
    known = list(dict.fromkeys(name for m in methods for name in DETECTORS[m].arguments))
    axes = checked_axes(grid, known)
    fitting = [m for m in methods if set(axes) <= set(DETECTORS[m].arguments)]
    return {
        m: {name: axes[name] for name in DETECTORS[m].arguments if name in axes}
        for m in fitting or methods
    }


def checked_axes(grid: Grid, known: Sequence[str]) -> dict[str, list[Any]]:
    if not isinstance(grid, Mapping):
        raise TypeError(f"grid must be like {{{known[0]!r}: [3, 4]}}, got {describe(grid)}.")
    return {choice("Each key of grid", key, known): _as_list(each) for key, each in grid.items()}


def _as_list(values: Any) -> list[Any]:
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _expand(method: str, axes: dict[str, list[Any]]) -> list[Setting]:
    detector = DETECTORS[method]
    for name in axes.keys() & {"min_edge_size", "max_edge_size", "min_overlap"}:
        for value in axes[name]:  # a bad value is an error, where a bad pair is only skipped
            if value is not None or name == detector.arguments[0]:
                integer(name, value, 1 if name == "min_overlap" else 2)
    combinations = (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
    checked = (detector.check(**given) for given in combinations if detector.is_possible(given))
    return [Setting(method, given) for given in {tuple(c.items()): c for c in checked}.values()]


def named_in(grid: Grid | None) -> set[str]:
    """The arguments that a checked grid names, for either method."""
    return {
        name for key, axes in (grid or {}).items() for name in (axes if key in DETECTORS else [key])
    }
