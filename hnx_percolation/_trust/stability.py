"""Which communities would survive another sample of the data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.checks import Seed
from .._sparse.rows import Floats, Ints, keep_entries, ranked_distinct
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._edgelist import HypergraphLike
from ..metrics._overlaps import overlaps
from .experiment import Experiment, experiment_on


def community_stability(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    repeats: int = 10,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
    detector: Callable[[Any], CoverLike] | None = None,
) -> "pd.Series[float]":
    """Measure how well each community comes back when some hyperedges are left out.

    The cover's own ``steps`` run again on samples of seven eighths of the distinct hyperedges, with
    its parameters and another seed. A community's value is the mean Jaccard similarity of its best
    match, over the nodes in the sample. Above 0.75 we call it stable, and below 0.5 it should not
    be interpreted. Communities of random data can be stable too, so see ``community_significance``.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H. Without ``detector``, it must have a ``method``.
    repeats : int, default 10
        The number of samples.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.
    n_jobs : int, default 1
        The number of workers to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    detector : callable, optional
        A function from a hypergraph to a cover, to run in place of the cover's own detector. It
        can be a whole pipeline, or another library's method. It gets the hyperedges with their
        properties: as a Hypergraph if H is one, and otherwise as an ``EdgeList``.

    Returns
    -------
    pandas.Series
        The stability of each community, from 0 to 1.

    Raises
    ------
    ValueError
        If there is neither a ``detector`` nor a ``method``, as after a CSV file or a tree's cut.

    Warns
    -----
    ChanceWarning
        If a step of the cover cannot be run again.

    See Also
    --------
    community_significance : Says whether each community is more than chance.

    Notes
    -----
    The measure follows Hennig. His bounds are for the bootstrap, which leaves out more of the data,
    and he distrusts anything below 0.6. Samples of seven eighths are more lenient.

    References
    ----------
    Hennig, "Cluster-wise assessment of cluster stability", 2007.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> all(hp.community_stability(edges, hp.large_edge_communities(edges, 6, 2)) > 0.9)
    True
    """
    return stabilities(experiment_on(H, cover, detector), repeats, seed, n_jobs, progress)


def stabilities(
    experiment: Experiment, repeats: int, seed: Seed, n_jobs: int, progress: bool | None
) -> "pd.Series[float]":
    _, rank = ranked_distinct(experiment.system.rows)
    task = partial(_best_matches, experiment, rank)
    found = experiment.repeated(task, repeats, seed, n_jobs, progress, "sample")
    return pd.DataFrame(found).mean().rename("stability").set_axis(experiment.table_index)


def _best_matches(experiment: Experiment, rank: Ints, seed: int) -> Floats:
    """NaN for a community with no node in the sample."""
    count = rank.max(initial=0) + 1
    is_in = np.random.default_rng(seed).permutation(count) >= round(count / 8)
    sample = experiment.system.select_edges(np.flatnonzero(is_in[rank]))
    communities = experiment.communities
    seen = keep_entries(communities, sample.used_nodes()[communities.indices])
    shared = overlaps(seen, rows_within(experiment.rerun.at_setting(sample, seed), sample))
    best = np.zeros(communities.n_rows)
    np.maximum.at(best, shared.first, shared.jaccard)
    return np.where(seen.sizes > 0, best, np.nan)
