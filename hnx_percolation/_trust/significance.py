"""Which communities are more than chance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._algorithms.scores.likelihood_ratio import ROUNDING, LikelihoodRatio
from .._runtime.advice import Quoted, call_text, option_text
from .._runtime.checks import Seed
from .._runtime.errors import ChanceWarning, LimitError
from .._runtime.warning import warn
from .._sparse.incidences import Incidences, distinct_incidences
from .._sparse.rows import Floats, Mask
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._edgelist import HypergraphLike
from ..core._system import SetSystem
from ..generators._shuffle import shuffled
from ..metrics._modularity import Modularity
from .experiment import Experiment, experiment_on

_LAXEST_LEVEL = 0.1  # of those at which q-values are usually reported
_NEARLY_ALL = 0.9  # of the links' weight, which makes a community a giant
_FEW_HYPEREDGES = 0.1  # weights are uneven if this share of the hyperedges has over half of them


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

    The cover's own ``steps`` run again on results of ``shuffle_edges``, with its parameters. If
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
        If a community with a q-value up to 0.1 has over 90% of the links' weight. If a tenth of the
        distinct hyperedges have over half of the weight. If a step of the cover cannot be run
        again.

    See Also
    --------
    community_stability : Says whether each community would come back in another sample.
    trust_table : Gives both, and says what may be reported.
    shuffle_edges : The null model.

    Notes
    -----
    Over the distinct hyperedges, V is the weight of all links of a community's nodes. Of that, the
    share p stays inside, and q is the share of V in all nodes' links. The score is
    V (p ln(p / q) + (1 - p) ln((1 - p) / (1 - q))), or 0 unless p > q. Let m communities of all
    shuffles score as much as the one of rank r. Its q-value is the least (m + 1) / (repeats r) at
    its rank or a later one, and is 1 for a score of 0. If b shuffles do as well as H when they are
    tested in its place, and b > 0, no q-value is below (b + 1) / (repeats + 1). The hyperedges have
    the ``weight`` with which the cover was found, and otherwise weigh 1. Those of weight 0 take no
    part.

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
    found = significance(experiment, repeats, seed, n_jobs, progress)
    return pd.Series(found.q_values, experiment.ids.table_index(), name="q_value")


class _ByChance(NamedTuple):
    """What one shuffle gives."""

    at_setting: Floats  # the scores at the cover's setting
    anew: Floats  # and at the one that is chosen for the shuffle, if any
    modularity: float  # at the cover's setting; NaN unless it was asked for


class Significance(NamedTuple):
    q_values: Floats
    effects: Floats
    is_giant: Mask
    chance_modularity: float


def significance(
    experiment: Experiment,
    repeats: int,
    seed: Seed,
    n_jobs: int,
    progress: bool | None,
    needs_modularity: bool = False,
) -> Significance:
    data = _distinct(experiment.system, experiment.weights)
    score = _score_on(data)
    scores = score.of(experiment.communities)
    task = partial(_by_chance, experiment, needs_modularity)
    by_chance = experiment.repeated(task, repeats, seed, n_jobs, progress, "shuffle")
    at_setting, anew, modularities = zip(*by_chance, strict=True)
    q_values = _q_values(scores, at_setting, anew)

    shares = score.volume_shares(experiment.communities)
    _warn_of_giants(q_values, shares, experiment.ids.table_index())
    if len(scores):
        _warn_of_uneven_weights(data)
    best_by_chance = np.mean([each.max(initial=0) for each in at_setting])
    with np.errstate(divide="ignore", invalid="ignore"):
        effects = np.where(scores > 0, scores / best_by_chance, 0)
    return Significance(q_values, effects, shares > _NEARLY_ALL, float(np.mean(modularities)))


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
            f"{call_text('adaptive_communities', adaptive=True)}.",
            ChanceWarning,
        )


def _warn_of_uneven_weights(data: Incidences) -> None:
    heaviest_first = np.sort(data.weights)[::-1]
    n_few = int(_FEW_HYPEREDGES * len(heaviest_first))
    if n_few and (share := heaviest_first[:n_few].sum() / heaviest_first.sum()) > 1 / 2:
        warn(
            f"The weights are very uneven: {n_few:,} of the {len(heaviest_first):,} distinct "
            f"hyperedges carry {share:.0%} of them. Those make communities in the shuffles too, so "
            "real ones may fail the test. If the weights are counts, find and test the cover with "
            f"{option_text(weight=Quoted('log-count'))}. Otherwise use their logarithms, as "
            "numpy.log1p gives them.",
            ChanceWarning,
        )


def _by_chance(experiment: Experiment, needs_modularity: bool, seed: int) -> _ByChance:
    random_data = shuffled(experiment.system, np.random.default_rng(seed))
    score = _score_on(_distinct(random_data, experiment.weights))
    try:
        cover, anew = experiment.rerun.at_setting_and_anew(random_data, seed)
        at_setting = rows_within(cover, random_data)
        scores = score.of(at_setting)
        scores_anew = scores if anew is cover else score.of(rows_within(anew, random_data))
    except LimitError as error:
        raise LimitError(
            f"This cover cannot be tested, because of a shuffle of H. {error}"
        ) from None
    if not needs_modularity:
        return _ByChance(scores, scores_anew, np.nan)
    modularity = Modularity(random_data, experiment.weights).of(at_setting)
    return _ByChance(scores, scores_anew, modularity)


def _distinct(system: SetSystem, weights: Floats | None) -> Incidences:
    return distinct_incidences(system.rows, system.n_nodes, weights)


def _score_on(data: Incidences) -> LikelihoodRatio:
    return LikelihoodRatio(data, f"Tidy the cover, as with {option_text(merge=0.5)}.")
