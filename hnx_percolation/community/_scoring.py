"""The scores in a sweep's row, and the percolations' part of a sweep."""

import hashlib
from collections.abc import Callable
from typing import Any

from .._percolation.detection import Percolation, grow, listed_out, percolate, seeds_for
from .._percolation.small_edge import Seeds
from .._percolation.tidying import DEFAULTS, tidied, tidying_in
from .._runtime.errors import LimitError
from .._runtime.memory import available_bytes
from .._runtime.parallel import run_all
from .._sparse.rows import Ints, column_counts
from ..core._cover import Cover, found_cover, require_shared_nodes
from ..core._edgelist import as_edge_list, as_system
from ..core._system import SetSystem
from ..metrics._modularity import Modularity
from ..metrics._nmi import overlapping_nmi
from ..metrics._similarity import element_centric_similarity
from ._grid import (
    Setting,
)
from ._taking_part import distinct_sizes

_FEW = 100_000  # memberships, which are listed out even if they are mostly copies
AGAINST_TRUTH: dict[str, Callable[..., float]] = {
    "similarity": element_centric_similarity,
    "nmi": overlapping_nmi,
}


class PercolationSweep:
    """Large-edge and small-edge percolation on one hypergraph."""

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        self._system = system
        self._n_jobs = n_jobs
        self._progress = progress

    def rows(self, all_settings: list[Setting], scorer: "Scorer") -> list[dict[str, Any]]:
        """One row for each setting. Those that must agree are run once."""
        sizes = distinct_sizes(self._system)
        effects = [setting.effect(sizes) for setting in all_settings]
        to_run = dict(zip(effects, all_settings, strict=True))
        results = run_all(
            scorer,
            list(to_run.values()),
            n_jobs=self._n_jobs,
            progress=self._progress,
            unit="setting",
            prefer="threads",  # the kernels release the GIL
        )
        by_effect = dict(zip(to_run, results, strict=True))
        return [
            {"method": setting.method, **DEFAULTS, **setting.parameters, **by_effect[effect]}
            for setting, effect in zip(all_settings, effects, strict=True)
        ]


class Scorer:
    """Nested settings often find the same cover, which is then scored once.

    With ``only_best``, a row may have only its modularity, or an upper bound if it cannot win.
    """

    def __init__(
        self, system: SetSystem, truth: Cover | None = None, only_best: bool = False
    ) -> None:
        if truth is not None:
            require_shared_nodes(system, truth, "truth")
            if truth.nodes <= set(system.nodes.tolist()):  # match the labels once
                rows = as_system(truth).rows_over(system.nodes, "H")
                truth = Cover(as_edge_list(SetSystem(rows, system.nodes, system.is_sorted)))
        self._system = system
        self._truth = truth
        self._only_best = only_best
        self._modularity = Modularity(system, only_best)
        self._known: dict[bytes, dict[str, Any]] = {}
        self._seeds: dict[tuple[int, int], Seeds] = {}
        self._free_bytes = available_bytes()  # asking takes as long as a small setting

    def __call__(self, setting: Setting) -> dict[str, Any]:
        try:
            if setting.method == "small":
                return self._small_edge(setting.parameters)
            found = percolate(self._system, *setting)
        except LimitError as error:
            return {"error": str(error)}
        return self._of_percolation(found, setting.parameters)

    def _of_percolation(self, found: Percolation, parameters: dict[str, Any]) -> dict[str, Any]:
        return self.of_cover(
            found_cover(self._system, tidied(found, parameters).communities, None, {})
        )

    def _small_edge(self, parameters: dict[str, Any]) -> dict[str, Any]:
        sizes = parameters["min_edge_size"], parameters["max_edge_size"]
        if (seeds := self._seeds.get(sizes)) is None:  # the fractions of one size come in a row
            seeds = seeds_for(self._system, parameters)
            kept = {key: value for key, value in self._seeds.items() if key[1] == sizes[1]}
            self._seeds = {**kept, sizes: seeds}
        grown = grow(seeds, parameters, self._free_bytes)
        is_tidied = bool(tidying_in(parameters))
        if self._only_best and not is_tidied:
            return {"modularity": self._modularity.of_grown(grown), "error": None}
        n_listed = grown.sizes.sum()
        if (
            is_tidied
            or self._truth is not None
            or n_listed < max(_FEW, 2 * len(grown.parts.indices))
        ):
            return self._of_percolation(listed_out(self._system, grown, parameters), parameters)
        counts = grown.counts(self._system.n_nodes)
        return _summary(grown.sizes, counts, self._modularity.of_grown(grown))

    def of_cover(self, cover: Cover) -> dict[str, Any]:
        digest = hashlib.sha256()
        for array in as_system(cover).rows:
            digest.update(array.data)
        if (key := digest.digest()) not in self._known:
            self._known[key] = self._score(cover)
        return self._known[key]

    def _score(self, cover: Cover) -> dict[str, Any]:
        rows = as_system(cover).rows
        counts = column_counts(rows, self._system.n_nodes)
        scores = _summary(cover.sizes, counts, self._modularity.of(rows))
        for name, score in AGAINST_TRUTH.items() if self._truth is not None else ():
            try:
                scores[name] = score(cover, self._truth)
            except LimitError as error:
                scores["error"] = scores["error"] or str(error)
        return scores


def _summary(sizes: Ints, counts: Ints, modularity: float) -> dict[str, Any]:
    n = len(counts)
    return {
        "communities": len(sizes),
        "coverage": (counts > 0).sum() / max(n, 1),
        # An unassigned node is a community of one, as in the scores.
        "largest_fraction": sizes.max(initial=min(n, 1)) / max(n, 1),
        "overlap_fraction": (counts > 1).sum() / max(n, 1),
        "modularity": modularity,
        "error": None,
    }
