"""Which communities would survive another sample of the data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import community
from .._runtime.checks import Seed, integer, random_generator
from .._runtime.docstrings import with_shared_text
from .._runtime.errors import collected_warnings
from .._runtime.parallel import run_all
from .._sparse.incidences import distinct_incidences
from .._sparse.rows import Floats, Ints, Rows, distinct_in_order, first_equal, keep_entries
from ..core._cover import Cover, CoverLike, as_cover, rows_within
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._properties import with_column
from ..core._system import SetSystem
from ..core._weights import weighted
from ..metrics._matching import overlaps

_DETECTORS: dict[str | None, Callable[..., Cover]] = {
    "large": community.large_edge_communities,
    "small": community.small_edge_communities,
    "clique": community.clique_communities,
    "mixture": partial(community.mixture_communities, progress=False),
}


@with_shared_text
def community_stability(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    repeats: int = 10,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> "pd.Series[float]":
    """Measure how well each community comes back when some hyperedges are left out.

    The cover's own detector runs again on samples of seven eighths of the distinct hyperedges, with
    its parameters and another seed. A community's value is the mean Jaccard similarity of its best
    match, over the nodes in the sample. Above 0.75 it is stable, and below 0.5 it should not be
    interpreted.

    Parameters
    ----------
    {H}
    cover : Cover or Hypergraph
        What a detector found in H, so that it has a ``method``.
    repeats : int, default 10
        The number of samples.
    {seed: 0}
    {n_jobs: threads}
    {progress}

    Returns
    -------
    pandas.Series
        The stability of each community, from 0 to 1.

    Raises
    ------
    ValueError
        If the cover has no ``method``, as after a CSV file, a slice or a tree's cut.

    See Also
    --------
    community_table : Describes each community.

    References
    ----------
    Hennig, "Cluster-wise assessment of cluster stability", 2007.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> all(hp.community_stability(edges, hp.large_edge_communities(edges, 6, 2)) > 0.9)
    True
    """
    seeds = random_generator(seed).integers(2**32, size=integer("repeats", repeats, 1)).tolist()
    given = cover if isinstance(cover, Cover) else Cover(cover)
    if given.method not in _DETECTORS:
        raise ValueError(
            f"cover must come from one of this package's detectors, which can then be run again, "
            f"but its method is {given.method!r}. Pass the detector's own result, or one that was "
            "stored as HIF. A CSV, a slice and a tree's cut do not keep the method."
        )
    parameters = given.parameters
    system, weights = weighted(H, parameters.get("weight"))
    if weights is not None:  # a sample has all copies of a hyperedge, so its weight is the same
        system = SetSystem(
            system.rows, system.nodes, system.is_sorted, edge_table=with_column(None, "w", weights)
        )
        parameters["weight"] = "w"
    rank = np.zeros(system.rows.n_rows, int)
    distinct = distinct_in_order(system.rows)
    rank[distinct] = np.arange(len(distinct))
    communities = rows_within(as_cover(given, system), system)
    task = partial(
        _best_matches, system, rank[first_equal(system.rows)], communities, given.method, parameters
    )
    found = run_all(task, seeds, n_jobs=n_jobs, progress=progress, unit="sample", prefer="threads")
    return pd.DataFrame(found).mean().rename("stability").rename_axis("community")


def _best_matches(
    system: SetSystem,
    rank: Ints,
    communities: Rows,
    method: str | None,
    parameters: dict[str, Any],
    seed: int,
) -> Floats:
    """NaN for a community with no node in the sample."""
    count = rank.max(initial=0) + 1
    is_in = np.random.default_rng(seed).permutation(count) >= round(count / 8)
    sample = system.select_edges(np.flatnonzero(is_in[rank]))
    parameters = parameters | ({"seed": seed} if "seed" in parameters else {})
    if "n_communities" in parameters:  # a sample can have too few nodes for so many
        weights = weighted(as_edge_list(sample), parameters.get("weight"))[1]
        n_linked = np.count_nonzero(
            distinct_incidences(sample.rows, sample.n_nodes, weights).degrees
        )
        parameters["n_communities"] = min(parameters["n_communities"], int(n_linked)) or None
    with collected_warnings():  # the cover's own run has given them
        found = _DETECTORS[method](as_edge_list(sample), **parameters)
    seen = keep_entries(communities, sample.used_nodes()[communities.indices])
    shared, best = overlaps(seen, as_system(found).rows), np.zeros(communities.n_rows)
    np.maximum.at(best, shared.first, shared.jaccard)
    return np.where(seen.sizes > 0, best, np.nan)
