"""Sweeps over many random hypergraphs."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import joblib
import pandas as pd

from .._runtime.checks import Seed, describe, integer, random_generator
from .._runtime.parallel import run_all
from ..community import sweep
from ..community._sweep.grid import Grid, SweptMethod
from ..core._cover import Cover
from ..core._edgelist import EdgeList, HypergraphLike


def sweep_ensemble(
    make: Callable[..., HypergraphLike],
    repeats: int,
    method: SweptMethod | None = None,
    grid: Grid | None = None,
    *,
    seed: Seed = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Sweep many random hypergraphs, and score each against its planted communities.

    Parameters
    ----------
    make : callable
        ``make(seed=...)`` gives a hypergraph. Unless its nodes have a ``"community"`` property, the
        scores that need one, ``similarity`` and ``nmi``, are left out.
    repeats : int
        The number of realisations.
    method : {"large", "small", "clique", "mixture"}, optional
        The detector. By default, large-edge and small-edge percolation.
    grid : mapping, optional
        ``{argument: values}``, as in ``sweep``.
    seed : int, numpy.random.Generator or None, default None
        The source of randomness. The same int gives the same result, and None a new one.
    n_jobs : int, default 1
        The number of joblib workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    pandas.DataFrame
        The tables of ``sweep``, with two more columns: ``realisation`` and its ``seed``.

    Raises
    ------
    TypeError
        If ``make`` is no function.

    See Also
    --------
    sweep : Sweeps one hypergraph.

    Examples
    --------
    >>> from functools import partial
    >>> make = partial(hp.modular_edges, noise=0.1)
    >>> grid = {"min_edge_size": [6], "min_overlap": [2]}
    >>> hp.sweep_ensemble(make, 3, "large", grid, seed=1)["similarity"].tolist()
    [1.0, 1.0, 1.0]
    """
    if not callable(make):
        raise TypeError(
            f"make must be a function that takes seed=, got {describe(make)}. "
            "Pass, for example, functools.partial(modular_edges, noise=0.1)."
        )
    seeds = random_generator(seed).integers(2**32, size=integer("repeats", repeats, 1)).tolist()
    tables = run_all(
        partial(_realisation, make, method, _reusable(grid)),
        list(enumerate(seeds)),
        n_jobs=n_jobs,
        progress=progress,
        unit="realisation",
        prefer="processes",
    )
    return pd.concat(tables, ignore_index=True)


def _realisation(
    make: Callable[..., HypergraphLike],
    method: SweptMethod | None,
    grid: Grid | None,
    index_and_seed: tuple[int, int],
) -> pd.DataFrame:
    index, seed = index_and_seed
    edges = EdgeList(make(seed=seed))
    truth = Cover.from_node_property(edges) if "community" in edges.node_properties else None
    with joblib.parallel_config(backend="sequential"):  # or Dask would scatter each setting too
        table = sweep(edges, method, grid, truth=truth, progress=False)
    table.insert(0, "realisation", index)
    table = table.rename(columns={"seed": "detector_seed"})
    table.insert(1, "seed", seed)
    return table


def _reusable(grid: Any) -> Any:
    """The grid with lists in place of iterators, which the first realisation would use up."""
    if isinstance(grid, Mapping):
        return {key: _reusable(values) for key, values in grid.items()}
    return list(grid) if isinstance(grid, Iterator) else grid
