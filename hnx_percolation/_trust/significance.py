"""Which communities are more than chance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._algorithms.scores.likelihood_ratio import LikelihoodRatio
from .._runtime.advice import Quoted, call_text, option_text
from .._runtime.checks import Seed, integer
from .._runtime.errors import ChanceWarning, LimitError
from .._runtime.warning import warn
from .._sparse.incidences import Incidences, distinct_incidences, summed_incidences
from .._sparse.rows import Floats, Mask, Rows, from_sizes, take
from ..community._steps.parts import insides, parts_of
from ..community._steps.rerun import Rerun
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._edgelist import HypergraphLike
from ..core._system import SetSystem
from ..core._weights import edge_weights
from ..generators._shuffle import shuffled
from ..metrics._modularity import Modularity
from .experiment import Experiment, experiment_on
from .history import Split, history_of
from .q_values import q_values_of

_LAXEST_LEVEL = 0.1  # of those at which q-values are usually reported
GIANT_SHARE = 0.9  # of the links' weight, which makes a community a giant
LEAST_ODDS_RATIO = 1.5  # below which a community is weak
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
        again. If a community's odds ratio reaches 1.5 only when repeated hyperedges count.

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

    A part of a split is tested inside its parent. There the shuffles are those of the hyperedges
    inside each community that the split looked into, and each is split again. The part's q-value is
    the larger of that test's and its parent's. A community that stayed whole keeps its own.

    A shuffle breaks up hyperedges that lie inside others. So random hyperedges with all their
    subsets are significant. For such data, keep only the maximal hyperedges.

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
    return pd.Series(found.q_values, experiment.table_index, name="q_value")


class _ByChance(NamedTuple):
    """What one shuffle gives."""

    at_setting: Floats  # the scores at the cover's setting
    anew: Floats  # and at the one that is chosen for the shuffle, if any
    modularity: float  # at the cover's setting; NaN unless it was asked for


class Significance(NamedTuple):
    q_values: Floats
    effects: Floats
    odds_ratios: Floats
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
    repeated = partial(
        experiment.repeated,
        repeats=integer("repeats", repeats, 1),
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        unit="shuffle",
    )
    data = _distinct(experiment.system, experiment.weights)
    score = _score_on(data)
    history = history_of(experiment)
    scores = score.of(history.first)
    at_setting, anew, modularities = zip(
        *repeated(partial(_by_chance, experiment, needs_modularity)), strict=True
    )
    q_values = q_values_of(scores, at_setting, anew)
    effects = _effects(scores, at_setting)

    for sources, split in history.changes:
        # The source -1 is that of a community that came from no other.
        q_values = np.append(q_values, 1)[sources]
        effects = np.append(effects, 0)[sources]
        if split is not None:
            parents = insides(experiment.system, split.parents)
            scores = _scores_of_parts(split, parents)
            # A parent whose parts cannot score as much as any real one needs no shuffles.
            rivals = [
                x for x in parents if _highest_possible_score(x, split.weight) >= scores.min()
            ]
            by_chance = repeated(partial(_parts_by_chance, experiment.rerun, rivals, split.weight))
            within = q_values_of(scores, by_chance, by_chance)
            q_values[split.places] = np.maximum(q_values[split.places], within)
            effects[split.places] = _effects(scores, by_chance)

    shares = score.volume_shares(experiment.communities)
    odds_ratios = score.odds_ratios(experiment.communities)
    _warn_of_giants(q_values, shares, experiment.table_index)
    if len(q_values):
        _warn_of_uneven_weights(data)
        _warn_of_structure_in_repeats(experiment, data, odds_ratios)
    is_giant = shares > GIANT_SHARE
    return Significance(q_values, effects, odds_ratios, is_giant, float(np.mean(modularities)))


def _effects(scores: Floats, by_chance: Sequence[Floats]) -> Floats:
    best_by_chance = np.mean([each.max(initial=0) for each in by_chance])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(scores > 0, scores / best_by_chance, 0)


def _scores_of_parts(split: Split, parents: list[SetSystem]) -> Floats:
    """Score each part among the hyperedges inside its parent."""
    scores = np.empty(split.parts.n_rows)
    for parent in np.unique(split.parent_of_part).tolist():
        own = np.flatnonzero(split.parent_of_part == parent)
        parts = take(split.parts, own)
        codes = np.searchsorted(split.parents.row(parent), parts.indices)
        scores[own] = _scores_inside(parents[parent], from_sizes(parts.sizes, codes), split.weight)
    return scores


def _parts_by_chance(
    rerun: Rerun, parents: list[SetSystem], weight: str | None, seed: int
) -> Floats:
    """Shuffle the hyperedges inside each parent apart, split it again, and pool the scores."""
    rng = np.random.default_rng(seed)
    scores: list[Floats] = [np.empty(0)]
    for inside in parents:
        random_data = shuffled(inside, rng)
        if (parts := parts_of(rerun.inside, weight, random_data)) is not None:
            scores.append(_scores_inside(random_data, rows_within(parts, random_data), weight))
    return np.concatenate(scores)


def _highest_possible_score(inside: SetSystem, weight: str | None) -> float:
    """A score is at most V ln(T / V), and so T / e. All links weigh T, in any shuffle."""
    return float(_distinct(inside, edge_weights(inside, weight)).strengths.sum() / np.e)


def _scores_inside(inside: SetSystem, parts: Rows, weight: str | None) -> Floats:
    return _score_on(_distinct(inside, edge_weights(inside, weight))).of(parts)


def _warn_of_structure_in_repeats(
    experiment: Experiment, data: Incidences, odds_ratios: Floats
) -> None:
    system = experiment.system
    is_weak = odds_ratios < LEAST_ODDS_RATIO
    has_repeats = data.edges.n_rows < np.count_nonzero(system.rows.sizes > 1)
    if experiment.weights is not None or not (has_repeats and is_weak.any()):
        return
    with_repeats, _ = summed_incidences(system.rows, system.n_nodes, None)
    repeated = _score_on(with_repeats).odds_ratios(experiment.communities)
    if (found := np.flatnonzero(is_weak & (repeated >= LEAST_ODDS_RATIO))).size:
        first = found[0]
        warn(
            f"The test counts each distinct hyperedge once, but {len(found):,} of these "
            "communities can stand out only by their repeats. Community "
            f"{experiment.table_index[first]} has an odds ratio of {repeated[first]:.3g} with "
            f"them, and {odds_ratios[first]:.3g} without. To count the repeats, find the cover "
            f"with {option_text(weight=Quoted('log-count'))}, and test that.",
            ChanceWarning,
        )


def _warn_of_giants(q_values: Floats, shares: Floats, index: "pd.Index[Any]") -> None:
    giants = np.flatnonzero((q_values <= _LAXEST_LEVEL) & (shares > GIANT_SHARE))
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
        cover, anew = experiment.rerun.until_the_split().at_setting_and_anew(random_data, seed)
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
