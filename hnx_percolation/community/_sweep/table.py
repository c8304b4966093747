"""Running and scoring the detectors over a grid of settings."""

import pandas as pd

from ..._runtime.checks import integer
from ...core._cover import CoverLike
from ...core._covers import as_cover
from ...core._detectors import DETECTORS
from ...core._edgelist import HypergraphLike, as_system, structure_of
from .grid import Grid, Sweeps, SweptMethod, chance_modularities, swept_methods
from .scoring import AGAINST_TRUTH, Scorer

_SCORE_TYPES = {
    "communities": "Int64",
    "coverage": "float64",
    "largest_fraction": "float64",
    "overlap_fraction": "float64",
    "modularity": "float64",
}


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
        For ``"clique"`` the keys are ``k``, ``min_weight`` and ``weight``. Its default has k = 3,
        4, 5, 6, 8 and 10, and values of ``min_weight`` that drop from none to 95% of the links.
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
        - ``modularity`` is ``overlapping_modularity``, with the setting's ``weight``.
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
    methods = swept_methods(method)
    shuffles = integer("shuffles", shuffles, 0)
    needs_weights = any("weight" in DETECTORS[name].arguments for name in methods)
    system = as_system(H) if needs_weights else structure_of(H)
    scorer = Scorer(system, None if truth is None else as_cover(truth, system))
    sweeps = Sweeps(methods, system, n_jobs, progress)
    settings, setting_types = sweeps.plan(grid)
    rows = sweeps.rows(settings, scorer)

    types = {"method": "object", **setting_types, **_SCORE_TYPES}
    if shuffles:
        types["chance_modularity"] = "float64"
        by_chance = chance_modularities(system, settings, shuffles, n_jobs, progress)
        rows = [row | {"chance_modularity": x} for row, x in zip(rows, by_chance, strict=True)]
    if truth is not None:
        types |= dict.fromkeys(AGAINST_TRUTH, "float64")
    types["error"] = "object"
    return pd.DataFrame(rows, columns=list(types)).astype(types)
