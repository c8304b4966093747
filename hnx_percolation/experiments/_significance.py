"""Which communities are more than chance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.advice import spelled, spelled_call
from .._runtime.checks import Seed
from .._runtime.errors import ChanceWarning, LimitError, warn
from .._scores.likelihood_ratio import ROUNDING, LikelihoodRatio
from .._sparse.incidences import distinct_incidences
from .._sparse.rows import Floats
from ..core._cover import CoverLike
from ..core._edgelist import HypergraphLike
from ..core._system import SetSystem
from ..generators._shuffle import shuffled
from ._rerun import Experiment, experiment_on

_LAXEST_LEVEL = 0.1  # of those at which q-values are usually reported
_NEARLY_ALL = 0.9


def community_significance(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    repeats: int = 20,
    seed: Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
    detector: Callable[[Any], CoverLike] | None = None,
) -> "pd.Series[float]":
    """Measure whether each community is more than the same detector finds by chance.

    The cover's own detector runs again on results of ``shuffle_edges``, with its parameters. If
    ``auto_communities`` or ``adaptive_communities`` chose those, the cover as a whole must also
    stand out against shuffles on which they choose anew.
    Each community is scored by how many more of its links stay inside it than its size explains.
    Its q-value estimates the false discovery rate. Of the communities with a q-value up to 0.05,
    about 5% at most would have come from shuffled data too.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover or Hypergraph
        What a detector found in H. Without ``detector``, it must have a ``method``.
    repeats : int, default 20
        The number of shuffles. With fewer than 20, a single community cannot reach 0.05.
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
        The q-value of each community, above 0 and at most 1.

    Raises
    ------
    ValueError
        If there is neither a ``detector`` nor a ``method``, as after a CSV file or a tree's cut.
    LimitError
        If the detector or the score hits a limit on a shuffle.

    Warns
    -----
    ChanceWarning
        If a community with a q-value up to 0.1 has over 90% of the links' weight.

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
    its rank or a later one, and is 1 for a score of 0. If b shuffles do as well as H when they are
    tested in its place, and b > 0, no q-value is below (b + 1) / (repeats + 1). The hyperedges have
    the ``weight`` with which the cover was found, and otherwise weigh 1.

    References
    ----------
    Benjamini and Hochberg, "Controlling the false discovery rate", 1995.

    Examples
    --------
    >>> edges = hp.modular_edges(noise=0.1, seed=1)
    >>> float(hp.community_significance(edges, hp.large_edge_communities(edges, 6, 2)).max())
    0.005
    """
    experiment = experiment_on(H, cover, detector)
    score = _score_on(experiment.system, experiment.weights)
    scores = score.of(experiment.communities)
    task = partial(_scores_by_chance, experiment)
    by_chance = experiment.repeated(task, repeats, seed, n_jobs, progress, "shuffle")
    q_values = _q_values(scores, *zip(*by_chance, strict=True))
    index = experiment.ids.table_index()
    _warn_of_giants(q_values, score.volume_shares(experiment.communities), index)
    return pd.Series(q_values, index, name="q_value")


def _q_values(scores: Floats, as_set: Sequence[Floats], chosen_anew: Sequence[Floats]) -> Floats:
    """The false discovery rates at the cover's setting, but none below the cover's p-value."""
    pooled = np.sort(np.concatenate([scores, *as_set]))
    rates = _discovery_rates(scores, pooled, len(as_set))
    return np.maximum(rates, _least_q_value(scores, chosen_anew))


def _least_q_value(scores: Floats, of_shuffles: Sequence[Floats]) -> float:
    """The p-value of the cover as a whole, or 0 if no shuffle is as strong.

    The rates alone are too bold after a choice, and where the number of communities varies much. So
    each shuffle is also tested as if it were the data, against all the other runs.
    """
    runs = [scores, *of_shuffles]
    pooled = np.sort(np.concatenate(runs))
    # A run is the stronger for a lower least rate, and then for a higher best score.
    own, *others = (
        (_discovery_rates(run, pooled, len(of_shuffles)).min(initial=1), -run.max(initial=0))
        for run in runs
    )
    n_as_strong = sum(other <= own for other in others)
    return (n_as_strong + 1) / len(runs) if n_as_strong else 0.0


def _discovery_rates(scores: Floats, pooled: Floats, n_other_runs: int) -> Floats:
    """``pooled`` has the scores of all runs in ascending order, and these are among them."""
    best_first = np.argsort(-scores, kind="stable")
    to_reach = scores[best_first] * (1 - ROUNDING)
    n_in_all = len(pooled) - np.searchsorted(pooled, to_reach)
    n_own = len(scores) - np.searchsorted(np.sort(scores), to_reach)
    ranks = np.arange(1, len(scores) + 1)
    by_rank = (n_in_all - n_own + 1) / (n_other_runs * ranks)
    by_rank[to_reach == 0] = 1  # a score of 0 is no evidence, however few the others' communities
    rates = np.empty(len(scores))
    rates[best_first] = np.minimum.accumulate(by_rank[::-1])[::-1].clip(max=1)
    return rates


def _warn_of_giants(q_values: Floats, shares: Floats, index: "pd.Index[Any]") -> None:
    giants = np.flatnonzero((q_values <= _LAXEST_LEVEL) & (shares > _NEARLY_ALL))
    if giants.size:
        first = giants[0]
        warn(
            f"Community {index[first]} has a q-value of {q_values[first]:.2g}, but it is a giant: "
            f"its nodes have {shares[first]:.1%} of the links' weight. That says only that the "
            "other nodes are peripheral, so do not report it as a community. To split it, try "
            f"{spelled_call('adaptive_communities', adaptive=True)}.",
            ChanceWarning,
        )


def _scores_by_chance(experiment: Experiment, seed: int) -> tuple[Floats, Floats]:
    """Those of one shuffle at the cover's setting, and at the one that is chosen for it, if any."""
    random_data = shuffled(experiment.system, np.random.default_rng(seed))
    score = _score_on(random_data, experiment.weights)
    try:
        at_setting, anew = experiment.rerun.at_setting_and_anew(random_data, seed)
        scores = score.of(at_setting)
        return scores, scores if anew is at_setting else score.of(anew)
    except LimitError as error:
        raise LimitError(
            f"This cover cannot be tested, because of a shuffle of H. {error}"
        ) from None


def _score_on(system: SetSystem, weights: Floats | None) -> LikelihoodRatio:
    data = distinct_incidences(system.rows, system.n_nodes, weights)
    return LikelihoodRatio(data, f"Tidy the cover, as with {spelled(merge=0.5)}.")
