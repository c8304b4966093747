"""Choosing a percolation and its arguments by modularity."""

import math
from typing import Any, get_args

import hypernetx as hnx
import numpy as np

from .._percolation.detection import Percolation, percolate
from .._percolation.tidying import Tidied, checked_tidying, merged, tidied
from .._runtime.checks import choice
from .._runtime.errors import LimitError, warn
from .._sparse.rows import Rows, distinct, take
from ..core._cover import Cover, found_cover
from ..core._display import setting_text
from ..core._edgelist import HypergraphLike, as_edge_list, as_system, structure_of
from ..core._system import SetSystem
from ..metrics._modularity import Modularity
from ._clique import clique_communities
from ._clique_sweep import CliqueSweep
from ._grid import DETECTORS, Method, Setting, settings
from ._scoring import Scorer
from ._sweep import chance_modularities, runner_for

WEAK_MODULARITY = 0.1
_NEAR_COPY = 0.5  # the Jaccard similarity from which we advise merging
# Small data gets several shuffles, since its modularity varies most from one to the next.
_SHUFFLED_INCIDENCES, _MAX_SHUFFLES = 20_000, 10
_FEW_HYPEREDGES = 0.05  # as a share of the distinct ones
_ROUNDING = 1e-13  # one cover's score can differ by this, listed out or not


def auto_communities(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> Cover:
    """Find the percolation of highest modularity.

    It tries each setting of the default grid of ``sweep``, tidies the result as you ask, and then
    scores it by ``overlapping_modularity``. Of equal scores, the first wins. On real data, start
    with ``min_edges=2, merge=0.5``.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    method : {"large", "small", "clique"}, optional
        The percolation to try. By default, large-edge and small-edge. ``"clique"`` chooses k and
        ``min_weight`` for ``clique_communities``, and cannot be tidied.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core. The result is the same.
    progress : bool, optional
        Whether to show progress. By default, long runs do in a terminal or a notebook.
    min_edges : int, default 1
        Drop each community that fewer distinct hyperedges made. 2 drops those that are a
        single hyperedge.
    merge : float, optional
        Then merge near-copies. From the largest down, a community joins the most similar
        larger one that has joined no other, if their Jaccard similarity is at least this.
        It is above 0 and at most 1, and 0.5 is a good start. By default nothing is merged.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    Cover
        The communities, largest first. Its ``method`` and ``parameters`` hold the choice.

    Raises
    ------
    ValueError
        If ``"clique"`` stands beside a tidying argument.
    LimitError
        If every setting hits a limit.

    Warns
    -----
    UserWarning
        If even the best modularity is below 0.1. If the chosen setting gets over half of it on
        shuffled data. If a few much-repeated hyperedges carry most of it. If merging at 0.5 would
        remove over a third of the memberships. If over half of the communities are single
        hyperedges. If some settings hit a limit.

    See Also
    --------
    auto_percolation : The same as a Hypergraph.
    sweep : The score of every setting.
    mixture_communities : For dense or noisy data.

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.

    Examples
    --------
    >>> cover = hp.auto_communities(hp.modular_edges(noise=0.1, seed=1))
    >>> len(cover), cover.method, cover.parameters
    (10, 'large', {'min_edge_size': 6, 'min_overlap': 1})
    """
    if method is not None:
        choice("method", method, get_args(Method))
    tidying = checked_tidying(min_edges, merge, min_nodes)
    if method == "clique" and tidying:
        name, value = next(iter(tidying.items()))
        raise ValueError(
            f'{name}={value} tidies a percolation of hyperedges, and "clique" has no tidying. '
            'Leave it out, or choose "large" or "small".'
        )
    system = structure_of(H)
    runner = runner_for(method, system, n_jobs, progress)
    if isinstance(runner, CliqueSweep):
        candidates = runner.settings({})
    else:
        candidates = _tidied_settings(system, method, tidying)
    rows = runner.rows(candidates, Scorer(system, only_best=True))
    best, modularity = _best_setting(candidates, rows)
    _warn_of_chance(system, best, modularity)

    if method == "clique":
        cover = clique_communities(as_edge_list(system), **best.parameters, progress=False)
    else:
        found = percolate(system, *best)
        result = tidied(found, best.parameters)
        _warn_of_near_copies(result, system.n_nodes, tidying)
        _warn_of_single_hyperedges(found, result, tidying)
        cover = found_cover(system, result.communities, *best)
    _warn_of_repeats(system, as_system(cover).rows, modularity)
    return cover


def auto_percolation(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
) -> hnx.Hypergraph:
    """Find the percolation of highest modularity, as a Hypergraph.

    ``auto_communities`` describes the method, the arguments and the errors in full.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph.
    method : {"large", "small", "clique"}, optional
        The percolation to try.
    n_jobs : int, default 1
        The number of threads to use, or -1 for one on each core.
    progress : bool, optional
        Whether to show progress.
    min_edges : int, default 1
        Drop each community that fewer distinct hyperedges made.
    merge : float, optional
        Then merge near-copies.
    min_nodes : int, default 1
        Last, drop each community that has fewer nodes.

    Returns
    -------
    hypernetx.Hypergraph
        One hyperedge for each community, named ``"c0"``, ``"c1"``, … from the largest down. Each
        has the property ``size``. The Hypergraph has ``method`` and ``parameters``.

    Raises
    ------
    LimitError
        If the result has over 5 million incidences.

    See Also
    --------
    auto_communities : The same as a Cover, which is much quicker to make.

    Examples
    --------
    >>> C = hnx.community.auto_percolation(hp.modular_edges(noise=0.1, seed=1))
    >>> len(C.edges), C.method
    (10, 'large')
    """
    tidying: dict[str, Any] = {"min_edges": min_edges, "merge": merge, "min_nodes": min_nodes}
    return auto_communities(H, method, n_jobs=n_jobs, progress=progress, **tidying).to_hypergraph()


def _tidied_settings(
    system: SetSystem, method: str | None, tidying: dict[str, Any]
) -> list[Setting]:
    candidates = settings(system, method, None)
    if not candidates:  # no hyperedge has two nodes, and any setting finds nothing
        candidates = [Setting(method or "large", DETECTORS[method or "large"].check(2))]
    return [Setting(name, parameters | tidying) for name, parameters in candidates]


def _best_setting(candidates: list[Setting], rows: list[dict[str, Any]]) -> tuple[Setting, float]:
    """The first of those with the highest modularity, and that modularity."""
    scores = {index: row["modularity"] for index, row in enumerate(rows) if not row["error"]}
    if not scores:
        raise LimitError(f"Every setting hit a limit. The first: {rows[0]['error']}")
    if len(scores) < len(rows):
        call = 'sweep(H, "clique")' if candidates[0].method == "clique" else "sweep(H)"
        warn(
            f"{len(rows) - len(scores)} of {len(rows)} settings hit a limit, and were passed "
            f"over. The error column of {call} says which and why."
        )
    highest = max(scores.values())
    best = next(index for index, score in scores.items() if score >= highest - _ROUNDING)
    return candidates[best], scores[best]


def _warn_of_chance(system: SetSystem, best: Setting, modularity: float) -> None:
    """One warning, whether the modularity is low, or not far above that of shuffled data."""
    by_chance = 0.0
    if modularity > _ROUNDING:
        shuffles = int(np.clip(_SHUFFLED_INCIDENCES // len(system.rows.indices), 1, _MAX_SHUFFLES))
        (by_chance,) = chance_modularities(system, [best], shuffles, n_jobs=1, progress=False)
    is_mostly_chance = by_chance > max(modularity / 2, 0)
    score = f"the best setting, {setting_text(*best)}, has a modularity of {modularity:.3f}"
    if is_mostly_chance:
        score += f", and gets {by_chance:.3f} on shuffled data"
    if modularity < WEAK_MODULARITY:
        warn(
            f"Percolation finds next to no structure here: {score}. For dense or noisy data, use "
            "mixture_communities."
        )
    elif is_mostly_chance:
        warn(
            f"Much of this result could be chance: {score}. community_significance says which of "
            "its communities are more than that."
        )


def _warn_of_repeats(system: SetSystem, communities: Rows, modularity: float) -> None:
    """Whether the repeats of a few hyperedges give most of the weight inside the communities."""
    if modularity < WEAK_MODULARITY:
        return
    edges = system.rows_sized(2)
    first, group = distinct(edges)
    n_repeats = np.bincount(group) - 1
    few = np.argsort(-n_repeats, kind="stable")[: math.ceil(_FEW_HYPEREDGES * len(first))]
    few = few[n_repeats[few] > 0]
    if not few.size:
        return
    repeats = SetSystem(take(edges, first[few].repeat(n_repeats[few])), system.nodes)
    share = Modularity(repeats).weight_inside(communities)
    share /= Modularity(system).weight_inside(communities)
    if share > 1 / 2:
        warn(
            f"A few much-repeated hyperedges carry most of the score: the repeats of {len(few):,} "
            f"of the {len(first):,} distinct ones give {share:.0%} of the weight inside the "
            "communities. To choose by distinct hyperedges, pass filter_edges(H)."
        )


def _warn_of_near_copies(result: Tidied, n_nodes: int, tidying: dict[str, Any]) -> None:
    if tidying.get("merge", 1) <= _NEAR_COPY:
        return
    before = result.communities
    after = merged(result.communities, n_nodes, _NEAR_COPY).communities
    if 3 * len(after.indices) < 2 * len(before.indices):
        warn(
            f"Many of these communities are near-copies of each other. Merging would turn "
            f"{before.n_rows:,} communities with {len(before.indices):,} memberships into "
            f"{after.n_rows:,} with {len(after.indices):,}. Pass merge={_NEAR_COPY} to choose "
            "among merged results."
        )


def _warn_of_single_hyperedges(found: Percolation, result: Tidied, tidying: dict[str, Any]) -> None:
    if "min_edges" in tidying:
        return
    count = result.communities.n_rows
    is_kept = result.destination >= 0
    at_least = 1 + found.made_by_at_least(2)  # hyperedges in each community before merging
    n_single = int(np.sum(np.bincount(result.destination[is_kept], at_least[is_kept]) == 1))
    if 2 * n_single > count:
        warn(
            f"{n_single:,} of these {count:,} communities are each a single hyperedge. Pass "
            "min_edges=2 to choose among results without those."
        )
