"""The part of a sweep for large-edge and small-edge percolation."""

from abc import abstractmethod
from collections.abc import Hashable
from functools import partial
from itertools import product
from typing import Any, ClassVar

import numpy as np

from ..._algorithms.percolation.detection import (
    Percolation,
    expanded,
    grow,
    percolate_large,
    seeds_for,
    thresholds,
)
from ..._algorithms.percolation.small_edge import Seeds
from ..._algorithms.percolation.tidying import DEFAULTS, tidied, tidying_in
from ..._runtime.checks import integer
from ..._runtime.errors import LimitError
from ..._runtime.limits import available_bytes
from ..._runtime.parallel import run_all
from ..._sparse.rows import Ints
from ...core._covers import found_cover
from ...core._detectors import Setting
from ...core._system import SetSystem
from .._detectors import large_edge, small_edge
from .._detectors.edge_sizes import distinct_sizes
from .base import Axes, Sweep
from .scoring import Scorer

_N_SMALLEST_SIZES = 7  # the default grid has all of these, and a few more up to the largest
_N_LARGER_SIZES = 3
_FRACTIONS = (0.5, 0.6, 0.7, 0.8, 0.9)
_LEAST_VALUES = {"min_edge_size": 2, "max_edge_size": 2, "min_overlap": 1}
_FEW = 100_000  # memberships, which are expanded even if they are mostly copies


class _PercolationSweep(Sweep):
    """The first of its ``ARGUMENTS`` is the size that the detector cannot do without."""

    IS_DEFAULT = True
    COLUMN_TYPES: ClassVar[dict[str, str]] = {
        "min_edge_size": "Int64",
        "min_overlap": "Int64",
        "max_edge_size": "Int64",
        "min_fraction": "float64",
        "rounding": "object",
        "min_edges": "Int64",
        "merge": "float64",
        "min_nodes": "Int64",
    }

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        super().__init__(system, n_jobs, progress)
        self._sizes = distinct_sizes(system)

    def settings(self, axes: Axes | None) -> list[Setting]:
        axes = self._completed(axes)
        # A bad value is an error, where a bad pair is only skipped.
        for name in axes.keys() & _LEAST_VALUES.keys():
            for value in axes[name]:
                if value is not None or name == self.ARGUMENTS[0]:
                    integer(name, value, _LEAST_VALUES[name])
        distinct = {}
        for values in product(*axes.values()):
            setting = self._setting(dict(zip(axes, values, strict=True)))
            if setting is not None:
                distinct[tuple(setting.parameters.items())] = setting
        return list(distinct.values())

    def columns(self, axes: Axes | None) -> set[str]:
        unused_tidying = DEFAULTS.keys() - (axes or {}).keys()
        return set(self.ARGUMENTS) - unused_tidying

    def rows(self, settings: list[Setting], scorer: Scorer) -> list[dict[str, Any]]:
        """Settings that must agree are run once."""
        effects = [self._effect(parameters) for _, parameters in settings]
        to_run = dict(zip(effects, settings, strict=True))
        results = run_all(
            partial(self._scores_or_error, scorer),
            [parameters for _, parameters in to_run.values()],
            n_jobs=self._n_jobs,
            progress=self._progress,
            unit="setting",
            prefer="threads",  # the kernels release the GIL
        )
        by_effect = dict(zip(to_run, results, strict=True))
        return [
            {"method": setting.method, **DEFAULTS, **setting.parameters, **by_effect[effect]}
            for setting, effect in zip(settings, effects, strict=True)
        ]

    def _completed(self, axes: Axes | None) -> Axes:
        """A grid that only tidies has the default one for the rest, and any has the sizes."""
        defaults = self._default_axes(_default_sizes(self._sizes))
        if axes is None:
            return defaults
        axes = {name: axes[name] for name in self.ARGUMENTS if name in axes}
        if axes and axes.keys() <= DEFAULTS.keys():
            return defaults | axes
        size = self.ARGUMENTS[0]
        return {size: defaults[size], **axes}

    def _effect(self, parameters: dict[str, Any]) -> Hashable:
        """Equal for settings that must agree on this hypergraph."""
        sizes = self._sizes[self._sizes >= parameters["min_edge_size"]]
        sizes = sizes[sizes <= parameters.get("max_edge_size", np.inf)]
        if not sizes.size:
            return None
        return self._untidied_effect(sizes, parameters), tuple(tidying_in(parameters).items())

    def _scores_or_error(self, scorer: Scorer, parameters: dict[str, Any]) -> dict[str, Any]:
        try:
            return self._scores(scorer, parameters)
        except LimitError as error:
            return {"error": str(error)}

    def _tidied_scores(
        self, scorer: Scorer, found: Percolation, parameters: dict[str, Any]
    ) -> dict[str, Any]:
        communities = tidied(found, parameters).communities
        return scorer.of_cover(found_cover(self._system, communities, None, {}))

    @abstractmethod
    def _default_axes(self, sizes: list[int]) -> Axes: ...

    @abstractmethod
    def _setting(self, given: dict[str, Any]) -> Setting | None:
        """None if the arguments exclude each other."""

    @abstractmethod
    def _untidied_effect(self, sizes: Ints, parameters: dict[str, Any]) -> Hashable:
        """``sizes`` are the distinct ones of the hyperedges that take part."""

    @abstractmethod
    def _scores(self, scorer: Scorer, parameters: dict[str, Any]) -> dict[str, Any]: ...


class LargeEdgeSweep(_PercolationSweep):
    ARGUMENTS = ("min_edge_size", "min_overlap", *DEFAULTS)
    RULE = "min_overlap < min_edge_size"

    def _default_axes(self, sizes: list[int]) -> Axes:
        overlaps = {*range(1, _N_SMALLEST_SIZES + 1), *(size - 1 for size in sizes)}
        return {"min_edge_size": sizes, "min_overlap": sorted(overlaps)}

    def _setting(self, given: dict[str, Any]) -> Setting | None:
        if (given.get("min_overlap") or 1) >= given["min_edge_size"]:
            return None
        return Setting("large", large_edge.checked_parameters(**given))

    def _untidied_effect(self, sizes: Ints, parameters: dict[str, Any]) -> Hashable:
        return sizes[0], parameters["min_overlap"]

    def _scores(self, scorer: Scorer, parameters: dict[str, Any]) -> dict[str, Any]:
        return self._tidied_scores(scorer, percolate_large(self._system, parameters), parameters)


class SmallEdgeSweep(_PercolationSweep):
    ARGUMENTS = ("max_edge_size", "min_fraction", "min_edge_size", "rounding", *DEFAULTS)
    RULE = "min_edge_size <= max_edge_size"

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        super().__init__(system, n_jobs, progress)
        self._seeds: dict[tuple[int, int], Seeds] = {}
        self._free_bytes = available_bytes()  # asking takes as long as a small setting

    def settings(self, axes: Axes | None) -> list[Setting]:
        if None in self._completed(axes).get("min_edge_size", [None]):
            small_edge.warn_about_pairs(self._system)
        return super().settings(axes)

    def _default_axes(self, sizes: list[int]) -> Axes:
        return {
            "max_edge_size": sizes,
            "min_fraction": list(_FRACTIONS),
            "min_edge_size": [2, 3] if 2 in sizes else [2],
        }

    def _setting(self, given: dict[str, Any]) -> Setting | None:
        if (given.get("min_edge_size") or 2) > given["max_edge_size"]:
            return None
        return Setting("small", small_edge.checked_parameters(**given))

    def _untidied_effect(self, sizes: Ints, parameters: dict[str, Any]) -> Hashable:
        return sizes.tobytes(), thresholds(sizes, parameters).tobytes()

    def _scores(self, scorer: Scorer, parameters: dict[str, Any]) -> dict[str, Any]:
        grown = grow(self._seeds_for(parameters), parameters, self._free_bytes)
        is_small = grown.sizes.sum() < max(_FEW, 2 * len(grown.parts.indices))
        if tidying_in(parameters) or scorer.has_truth or (is_small and not scorer.only_best):
            return self._tidied_scores(
                scorer, expanded(self._system, grown, parameters), parameters
            )
        return scorer.of_grown(grown)

    def _seeds_for(self, parameters: dict[str, Any]) -> Seeds:
        """The fractions of one greatest size come in a row, so only its seeds are kept."""
        sizes = parameters["min_edge_size"], parameters["max_edge_size"]
        seeds = self._seeds.get(sizes)
        if seeds is None:
            seeds = seeds_for(self._system, parameters)
            kept = {key: value for key, value in self._seeds.items() if key[1] == sizes[1]}
            self._seeds = {**kept, sizes: seeds}
        return seeds


def _default_sizes(present: Ints) -> list[int]:
    sizes = present[:_N_SMALLEST_SIZES].tolist()
    larger = present[_N_SMALLEST_SIZES:]
    if len(larger) > _N_LARGER_SIZES:
        marks = np.geomspace(sizes[-1], larger[-1], _N_LARGER_SIZES + 1)[1:].round()
        larger = np.unique(larger[np.searchsorted(larger, marks)])
    return [*sizes, *larger.tolist()]
