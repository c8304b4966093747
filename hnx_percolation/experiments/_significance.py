"""Which communities are more than chance."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import rel_entr

from .._runtime.checks import Seed
from .._runtime.errors import LimitError
from .._sparse.incidences import distinct_incidences
from .._sparse.rows import Floats, Rows, row_sums
from ..analysis._edges import require_matching_in_limit, weights_inside
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike
from ..core._system import SetSystem
from ..generators._shuffle import shuffled
from ._rerun import Detection, detection_of, repeated

_ROUNDING = 1e-9  # equal scores can differ by this share, since their sums have another order


def community_significance(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    repeats: int = 20,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> "pd.Series[float]":
    """Measure whether each community is more than the same detector finds by chance.

    The cover's own detector runs again on results of ``shuffle_edges``, with its parameters. Each
    community is scored by how many more of its links stay inside it than its size explains. Its
    q-value estimates the false discovery rate. Of the communities with a q-value up to 0.05, about
    5% at most would have come from shuffled data too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H, so that it has a ``method``.
    repeats : int, default 20
        The number of shuffles. With fewer than 20, a single community cannot reach 0.05.
    seed : int, numpy.random.Generator or None, default 0
        The source of randomness. The same int gives the same result, and None a new one.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.

    Returns
    -------
    pandas.Series
        The q-value of each community, above 0 and at most 1.

    Raises
    ------
    ValueError
        If the cover has no ``method``, as after a CSV file, a slice or a tree's cut.
    LimitError
        If the detector or the score hits a limit on a shuffle.

    See Also
    --------
    community_stability : Says whether each community would come back in another sample.
    shuffle_edges : The null model.

    Notes
    -----
    Over the distinct hyperedges, V is the weight of all links of a community's nodes. Of that, the
    share p stays inside, and q is the share of V in all nodes' links. The score is
    V (p ln(p / q) + (1 - p) ln((1 - p) / (1 - q))), or 0 unless p > q. Let m communities of all
    shuffles score as much as the one of rank r. Its q-value is the least (m + 1) / (repeats r) at
    its rank or a later one.

    References
    ----------
    Benjamini and Hochberg, "Controlling the false discovery rate", 1995.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> float(hp.community_significance(edges, hp.large_edge_communities(edges, 6, 2)).max())
    0.005
    """
    detection = detection_of(H, cover)
    scores = _scores(detection.system, detection.communities)
    task = partial(_scores_by_chance, detection)
    by_chance = np.sort(np.concatenate(repeated(task, repeats, seed, n_jobs, progress, "shuffle")))

    best_first = np.argsort(-scores, kind="stable")
    n_lower = np.searchsorted(by_chance, scores[best_first] * (1 - _ROUNDING))
    ranks = np.arange(1, len(scores) + 1)
    rates = (len(by_chance) - n_lower + 1) / (repeats * ranks)
    q_values = np.empty(len(scores))
    q_values[best_first] = np.minimum.accumulate(rates[::-1])[::-1].clip(max=1)
    return pd.Series(q_values, detection.ids.table_index(), name="q_value")


def _scores_by_chance(detection: Detection, seed: int) -> Floats:
    random_data = shuffled(detection.system, np.random.default_rng(seed))
    try:
        return _scores(random_data, detection.again(random_data, seed))
    except LimitError as error:
        raise LimitError(
            f"This cover cannot be tested, because of a shuffle of H. {error}"
        ) from None


def _scores(system: SetSystem, communities: Rows) -> Floats:
    """The log-likelihood ratio of each community's share of inside links against its volume's."""
    data = distinct_incidences(system.rows, system.n_nodes)
    require_matching_in_limit(data.edges, communities, system.n_nodes)
    volumes = row_sums(communities, data.degrees.astype(float))
    inside = weights_inside(data.edges, data.weights, communities, system.n_nodes)
    observed = np.minimum(inside / volumes.clip(1), 1)
    expected = volumes / max(len(data.edges.indices), 1)
    divergence = rel_entr(observed, expected) + rel_entr(1 - observed, 1 - expected)
    return np.where(observed > expected, volumes * divergence, 0.0)
