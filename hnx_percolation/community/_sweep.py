"""Running and scoring the detectors over a grid of settings."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from .._percolation.detection import Percolation, grow, listed_out, percolate, seeds_for
from .._percolation.small_edge import Seeds
from .._percolation.tidying import DEFAULTS, tidied, tidying_in
from .._runtime.checks import choice
from .._runtime.docstrings import with_shared_text
from .._runtime.errors import LimitError
from .._runtime.memory import available_bytes
from .._runtime.parallel import run_all
from .._sparse.rows import Ints, column_counts
from ..core._cover import Cover, CoverLike, as_cover, found_cover, require_shared_nodes
from ..core._edgelist import HypergraphLike, as_edge_list, as_system, structure_of
from ..core._system import SetSystem
from ..metrics._modularity import Modularity
from ..metrics._nmi import overlapping_nmi
from ..metrics._similarity import element_centric_similarity
from . import _mixture_sweep as resolutions
from ._grid import (
    DETECTORS,
    Grid,
    Setting,
    SweptMethod,
    checked_axes,
    distinct_sizes,
    named_in,
    settings,
)

_FEW = 100_000  # memberships, which are listed out even if they are mostly copies
_AGAINST_TRUTH: dict[str, Callable[..., float]] = {
    "similarity": element_centric_similarity,
    "nmi": overlapping_nmi,
}
_COLUMN_TYPES = {
    "method": "object",
    "min_edge_size": "Int64",
    "min_overlap": "Int64",
    "max_edge_size": "Int64",
    "min_fraction": "float64",
    "rounding": "object",
    "min_edges": "Int64",
    "merge": "float64",
    "min_nodes": "Int64",
    "resolution": "float64",
    "overlap": "bool",
    "min_share": "float64",
    "weight": "object",
    "seed": "uint64",
    "held_out_gain": "float64",
    "communities": "Int64",
    "coverage": "float64",
    "largest_fraction": "float64",
    "overlap_fraction": "float64",
    "modularity": "float64",
    "similarity": "float64",
    "nmi": "float64",
    "error": "object",
}
_ALWAYS = {
    "method", "communities", "coverage", "largest_fraction", "overlap_fraction", "modularity",
    "error",
}  # fmt: skip


@with_shared_text
def sweep(
    H: HypergraphLike,
    method: SweptMethod | None = None,
    grid: Grid | None = None,
    *,
    truth: CoverLike | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run a detector over a grid of settings, and score each result.

    Parameters
    ----------
    {H}
    method : {"large", "small", "mixture"}, optional
        The detector. By default, both percolations.
    grid : mapping, optional
        ``{argument: values}``, or ``{"large": {...}, "small": {...}}``. Impossible pairs are
        skipped, and an argument left out takes the detector's default. A grid whose arguments fit
        only one percolation sweeps only that. The default grid follows the sizes in H. A grid
        with only ``min_edges``, ``merge`` or ``min_nodes`` tidies each setting of the default
        grid. For the mixture, the default is a series of resolutions round the one it would choose.
    truth : Cover, Hypergraph or iterable of iterables, optional
        Known communities, against which to score each result.
    {n_jobs: threads}
    {progress}

    Returns
    -------
    pandas.DataFrame
        One row for each setting, with its ``method``, its arguments and these columns:

        - ``communities`` is their number.
        - ``coverage``, ``largest_fraction`` and ``overlap_fraction`` are the shares of all nodes
          that are in a community, in the largest, and in several.
        - ``modularity`` is ``overlapping_modularity``.
        - ``similarity`` and ``nmi`` compare the result with ``truth``, if that is given.
        - ``held_out_gain``, for the mixture, is how well it predicts hyperedges that it did not
          see, in bits for each member. Near 0 is chance.
        - ``error`` is the message of a setting that hit a limit.

    Raises
    ------
    ValueError
        If the grid has an unknown argument, a bad value or no possible setting.

    See Also
    --------
    plot_sweep : Draws the table.
    auto_communities : Returns the percolation of highest modularity.
    sweep_ensemble : Sweeps many random hypergraphs.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> table = hp.sweep(edges, "large", {"min_edge_size": [3, 6], "min_overlap": [1]})
    >>> table[["min_edge_size", "communities", "largest_fraction"]]
       min_edge_size  communities  largest_fraction
    0              3            1               1.0
    1              6           10               0.1
    """
    system = as_system(H) if method == "mixture" else structure_of(H)  # it may need weights
    truth = None if truth is None else as_cover(truth, system)
    if method is not None:
        choice("method", method, [*DETECTORS, "mixture"])
    if method == "mixture":
        axes = checked_axes(_of_the_mixture(grid), resolutions.ARGUMENTS)
        scorer, used = _Scorer(system, truth, False), {"resolution", *axes, "held_out_gain"}
        found = resolutions.swept(as_edge_list(system), axes, n_jobs, progress)
        rows = [row | scorer.of_cover(cover) for row, cover in found]
    else:
        rows = score_settings(system, settings(system, method, grid), truth, n_jobs, progress)
        swept = {row["method"] for row in rows} or ({method} if method else set(DETECTORS))
        used = {name for each in swept for name in DETECTORS[each].arguments}
        used -= DEFAULTS.keys() - named_in(grid)
    used |= set() if truth is None else set(_AGAINST_TRUTH)
    types = {name: kind for name, kind in _COLUMN_TYPES.items() if name in used | _ALWAYS}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _of_the_mixture(grid: Grid | None) -> Grid:
    is_nested = isinstance(grid, Mapping) and set(grid) == {"mixture"}
    return {} if grid is None else grid["mixture"] if is_nested else grid


def score_settings(
    system: SetSystem,
    all_settings: list[Setting],
    truth: Cover | None,
    n_jobs: int,
    progress: bool | None,
    only_best: bool = False,
) -> list[dict[str, Any]]:
    """One row for each setting. Those that must agree are run once.

    With ``only_best``, a row may have only its modularity, or an upper bound if it cannot win.
    """
    sizes = distinct_sizes(system)
    effects = [setting.effect(sizes) for setting in all_settings]
    to_run = dict(zip(effects, all_settings, strict=True))
    results = run_all(
        _Scorer(system, truth, only_best),
        list(to_run.values()),
        n_jobs=n_jobs,
        progress=progress,
        unit="setting",
        prefer="threads",  # the kernels release the GIL
    )
    by_effect = dict(zip(to_run, results, strict=True))
    return [
        {"method": setting.method, **DEFAULTS, **setting.parameters, **by_effect[effect]}
        for setting, effect in zip(all_settings, effects, strict=True)
    ]


class _Scorer:
    """Nested settings often find the same cover, which is then scored once."""

    def __init__(self, system: SetSystem, truth: Cover | None, only_best: bool) -> None:
        if truth is not None:
            require_shared_nodes(system, truth, "truth")
            if truth.nodes <= set(system.nodes.tolist()):  # match the labels once
                rows = as_system(truth).rows_over(system.nodes, "H")
                truth = Cover(as_edge_list(SetSystem(rows, system.nodes, system.is_sorted)))
        self._system, self._truth, self._only_best = system, truth, only_best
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
        for name, score in _AGAINST_TRUTH.items() if self._truth is not None else ():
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
