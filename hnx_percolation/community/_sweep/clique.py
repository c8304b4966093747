"""k-clique percolation's part of a sweep. The projection is made once for each ``weight``."""

import math
from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any, ClassVar

import numpy as np

from ..._algorithms.cliques.adjacency import ordered_graph
from ..._algorithms.cliques.percolation import percolate_cliques
from ..._algorithms.cliques.projection import Projection
from ..._runtime.errors import LimitError
from ..._runtime.parallel import run_all
from ...core._covers import found_cover
from ...core._detectors import Setting
from ...core._system import SetSystem
from ...core._weights import edge_weights
from .._detectors.clique import checked_parameters, projection_of, warn_of_unused_weights
from .base import Axes, Sweep
from .scoring import Scorer

MAX_STEPS = 4_000_000_000  # for each setting, so that a hopeless one costs only seconds
_DEFAULT_K = (3, 4, 5, 6, 8, 10)
_QUANTILES = (0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)  # of the links' weights, beside no threshold


class CliqueSweep(Sweep):
    ARGUMENTS = ("k", "min_weight", "weight")
    COLUMN_TYPES: ClassVar[dict[str, str]] = {
        "k": "Int64",
        "min_weight": "float64",
        "weight": "object",
    }

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        super().__init__(system, n_jobs, progress)
        self._projections: dict[tuple[str | None, int], Projection | LimitError] = {}

    def settings(self, axes: Axes | None) -> list[Setting]:
        """A grid without k and ``min_weight`` gets the default values of both."""
        axes = axes or {}
        has_threshold = any(x is not None for x in axes.get("min_weight", ()))
        if has_threshold and "weight" not in axes:
            warn_of_unused_weights(self._system)
        found = []
        for weight in axes.get("weight", [None]):
            checked_parameters(2, weight=weight)
            is_default = not axes.keys() & {"k", "min_weight"}
            thresholds = self._thresholds(weight) if is_default else axes.get("min_weight", [None])
            pairs = product(axes.get("k", _DEFAULT_K), thresholds)
            found += [checked_parameters(k, min_weight, weight) for k, min_weight in pairs]
        distinct = {tuple(parameters.items()): parameters for parameters in found}
        return [Setting("clique", parameters) for parameters in distinct.values()]

    def columns(self, axes: Axes | None) -> set[str]:
        return set(self.ARGUMENTS)

    def rows(self, settings: list[Setting], scorer: Scorer) -> list[dict[str, Any]]:
        """All values of k share the graph of one ``weight`` and ``min_weight``."""
        k_of_graphs: dict[tuple[str | None, float], list[int]] = {}
        for _, given in settings:
            k_of_graphs.setdefault(_graph_of(given), []).append(given["k"])
        largest_k = max(given["k"] for _, given in settings)
        tasks = [
            (self._projection(weight, largest_k), weight, min_weight, all_k)
            for (weight, min_weight), all_k in k_of_graphs.items()
        ]
        results = run_all(
            partial(_scores_by_k, self._system, scorer),
            tasks,
            n_jobs=self._n_jobs,
            progress=self._progress,
            unit="graph",
            prefer="threads",  # the kernels release the GIL
        )
        scores = dict(zip(k_of_graphs, results, strict=True))
        defaults = {"method": "clique", "min_weight": 0.0, "weight": None}
        return [defaults | given | scores[_graph_of(given)][given["k"]] for _, given in settings]

    def _thresholds(self, weight: str | None) -> list[float | None]:
        """Quantiles of the weights, rounded down to three digits. No two keep the same links."""
        projection = self._projection(weight, max(_DEFAULT_K))
        if isinstance(projection, LimitError) or not projection.is_link().any():
            return [None]
        weights = projection.link_weights()
        by_links_kept: dict[int, float | None] = {len(weights): None}
        for quantile in np.quantile(weights, _QUANTILES, method="lower").tolist():
            n_digits = 2 - math.floor(math.log10(quantile))
            threshold = round(math.floor(quantile * 10**n_digits + 1e-6) / 10**n_digits, n_digits)
            n_kept = int(np.count_nonzero(projection.is_heavy(weights, threshold)))
            by_links_kept.setdefault(n_kept, threshold)
        return list(by_links_kept.values())

    def _projection(self, weight: str | None, k: int) -> Projection | LimitError:
        if (weight, k) not in self._projections:
            weights = edge_weights(self._system, weight)
            try:
                self._projections[weight, k] = projection_of(
                    self._system, weights, k, has_weights=True
                )
            except LimitError as error:
                self._projections[weight, k] = error
        return self._projections[weight, k]


def _graph_of(parameters: Mapping[str, Any]) -> tuple[str | None, float]:
    return parameters.get("weight"), parameters.get("min_weight", 0.0)


def _scores_by_k(
    system: SetSystem,
    scorer: Scorer,
    task: tuple[Projection | LimitError, str | None, float, list[int]],
) -> dict[int, dict[str, Any]]:
    whole, weight, min_weight, all_k = task
    if isinstance(whole, LimitError):
        return {k: {"error": str(whole)} for k in all_k}
    projection = whole.without_lighter(min_weight)
    graph = ordered_graph(projection.neighbours)
    scores = {}
    for k in all_k:
        try:
            found = percolate_cliques(projection, graph, k, MAX_STEPS)
        except LimitError as error:
            scores[k] = {"error": f"{error} Outside a sweep, clique_communities takes more steps."}
        else:
            scores[k] = scorer.of_cover(found_cover(system, found.communities, None, {}), weight)
    return scores
