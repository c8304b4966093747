"""Running and scoring the detectors over a grid of settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._percolation.tidying import DEFAULTS
from .._runtime.checks import choice, integer
from ..core._cover import CoverLike, as_cover
from ..core._edgelist import HypergraphLike, as_system, structure_of
from ..core._system import SetSystem
from ..generators._shuffle import shuffled
from . import _clique_sweep, _mixture_sweep
from ._clique_sweep import CliqueSweep
from ._grid import DETECTORS, Grid, Setting, SweptMethod, checked_axes, named_in, settings
from ._mixture_sweep import MixtureSweep
from ._scoring import AGAINST_TRUTH, PercolationSweep, Scorer

# The keys of each method's grid. A picture has the first two on its axes.
ARGUMENTS = {
    **{name: detector.arguments for name, detector in DETECTORS.items()},
    "clique": _clique_sweep.ARGUMENTS,
    "mixture": _mixture_sweep.ARGUMENTS,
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
    "k": "Int64",
    "min_weight": "float64",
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
    "chance_modularity": "float64",
    "similarity": "float64",
    "nmi": "float64",
    "error": "object",
}
_ALWAYS = {
    "method", "communities", "coverage", "largest_fraction", "overlap_fraction", "modularity",
    "error",
}  # fmt: skip


def sweep(
    H: HypergraphLike,
    method: SweptMethod | None = None,
    grid: Grid | None = None,
    *,
    truth: CoverLike | None = None,
    n_jobs: int = 1,
    progress: bool | None = None,
    shuffles: int = 0,
) -> pd.DataFrame:
    """Run a detector over a grid of settings, and score each result.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    method : {"large", "small", "clique", "mixture"}, optional
        The detector. By default, large-edge and small-edge percolation.
    grid : mapping, optional
        ``{argument: values}``, or ``{"large": {...}, "small": {...}}``. Impossible pairs are
        skipped, and an argument left out takes the detector's default. A grid whose arguments fit
        only one percolation sweeps only that. The default grid follows the sizes in H. A grid
        with only ``min_edges``, ``merge`` or ``min_nodes`` tidies each setting of the default
        grid. For the mixture, the default is a series of resolutions round the one it would choose.
        For ``"clique"`` the keys are ``k``, ``min_weight`` and ``weight``. Its default has k from 3
        to 10, and values of ``min_weight`` that drop from none to 95% of the links.
    truth : Cover, Hypergraph or iterable of iterables, optional
        Known communities, against which to score each result.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    shuffles : int, default 0
        On how many results of ``shuffle_edges`` to run each setting too. Three are usually enough.

    Returns
    -------
    pandas.DataFrame
        One row for each setting, with its ``method``, its arguments and these columns:

        - ``communities`` is their number.
        - ``coverage``, ``largest_fraction`` and ``overlap_fraction`` are the shares of all nodes
          that are in a community, in the largest, and in several.
        - ``modularity`` is ``overlapping_modularity``.
        - ``chance_modularity`` is its mean on the shuffles, if there are any. It is missing if
          the setting hit a limit on one.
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
    if method is not None:
        choice("method", method, list(ARGUMENTS))
    shuffles = integer("shuffles", shuffles, 0)
    # The other methods may need weights.
    system = structure_of(H) if method is None or method in DETECTORS else as_system(H)
    scorer = Scorer(system, None if truth is None else as_cover(truth, system))
    runner = runner_for(method, system, n_jobs, progress)
    if isinstance(runner, PercolationSweep):
        chosen = settings(system, method, grid)
        swept = {setting.method for setting in chosen} or ({method} if method else set(DETECTORS))
        used = {name for each in swept for name in ARGUMENTS[each]}
        used -= DEFAULTS.keys() - named_in(grid)
    else:
        axes = _own_axes(grid, str(method))
        chosen = runner.settings(axes)
        used = {*runner.COLUMNS, *axes}
    rows = runner.rows(chosen, scorer)

    if shuffles:
        used.add("chance_modularity")
        by_chance = chance_modularities(system, chosen, shuffles, n_jobs, progress)
        rows = [row | {"chance_modularity": x} for row, x in zip(rows, by_chance, strict=True)]
    if truth is not None:
        used.update(AGAINST_TRUTH)
    types = {name: kind for name, kind in _COLUMN_TYPES.items() if name in used | _ALWAYS}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def runner_for(
    method: str | None, system: SetSystem, n_jobs: int, progress: bool | None
) -> PercolationSweep | CliqueSweep | MixtureSweep:
    if method == "clique":
        return CliqueSweep(system, n_jobs, progress)
    if method == "mixture":
        return MixtureSweep(system, n_jobs, progress)
    return PercolationSweep(system, n_jobs, progress)


def chance_modularities(
    system: SetSystem, chosen: list[Setting], shuffles: int, n_jobs: int, progress: bool | None
) -> list[float]:
    """The mean modularity of each setting on shuffled data, or NaN where it hits a limit."""
    rng = np.random.default_rng(0)
    totals = np.zeros(len(chosen))
    for _ in range(shuffles if chosen else 0):
        random_data = shuffled(system, rng)
        runner = runner_for(chosen[0].method, random_data, n_jobs, progress)
        totals += [
            row.get("modularity", np.nan) for row in runner.rows(chosen, Scorer(random_data))
        ]
    return list((totals / shuffles).tolist())


def _own_axes(grid: Grid | None, method: str) -> dict[str, list[Any]]:
    """The grid of a method that is swept alone. It may stand under that method's name."""
    if isinstance(grid, Mapping) and set(grid) == {method}:
        grid = grid[method]
    return checked_axes({} if grid is None else grid, ARGUMENTS[method])
