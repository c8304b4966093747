"""Choosing a percolation and its arguments by modularity."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, TypeAlias

import hypernetx as hnx
import numpy as np

from ..._algorithms.percolation.detection import Percolation
from ..._algorithms.percolation.tidying import Tidied, checked_tidying, merged, tidied
from ..._runtime.advice import call_text, option_text
from ..._runtime.errors import LimitError
from ..._runtime.warning import warn
from ..._sparse.rows import Rows, distinct, take
from ...core._cover import Cover
from ...core._covers import found_cover, made_by, with_chance
from ...core._detectors import DETECTORS, Setting, checked_method
from ...core._display import setting_text
from ...core._edgelist import HypergraphLike, as_system
from ...core._steps import Step
from ...core._system import SetSystem
from ...core._weights import weighted
from ...metrics._modularity import Modularity
from .._sweep.grid import Sweeps, modularities, swept_methods
from .._sweep.scoring import Scorer
from .chance import WEAK_MODULARITY, check_chance, warn_of_chance

Method: TypeAlias = Literal["large", "small", "clique"]

_NEAR_COPY = 0.5  # the Jaccard similarity from which we advise merging
_MAX_SHUFFLES = 10
_EQUAL_WITHIN = 1e-13  # one cover's modularity can differ by this, expanded or not
_FEW_HYPEREDGES = 0.05  # as a share of the distinct ones


def auto_communities(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
    weight: str | None = None,
) -> Cover:
    """Find the percolation of highest modularity.

    It tries each setting of the default grid of ``sweep``, tidies the result as you ask, and then
    scores it by ``overlapping_modularity``. Of equal scores, the first wins. On real data, start
    with ``min_edges=2, merge=0.5``. ``weight`` counts in the score, and for k-cliques in
    ``min_weight`` too. Hyperedge percolation itself has no use for it.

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
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    Cover
        The communities, largest first. Its ``method`` and ``parameters`` hold the choice. It
        also remembers that they were chosen, and ``community_significance`` allows for that.

    Raises
    ------
    ValueError
        If ``"clique"`` stands beside a tidying argument.
    LimitError
        If every setting hits a limit.

    Warns
    -----
    ChanceWarning
        If even the best modularity is below 0.1. If the chosen setting gets over half of it on
        shuffled data.
    UserWarning
        If a few much-repeated hyperedges carry most of the modularity. If merging at 0.5 would
        remove over a third of the memberships. If over half of the communities are single
        hyperedges. If some settings hit a limit.

    See Also
    --------
    auto_percolation : The same as a Hypergraph.
    sweep : The score of every setting.
    adaptive_communities : For dense or noisy data.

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
    system = _system_for(H, weight)
    tidying = checked_tidying(min_edges, merge, min_nodes)
    best, modularity = _choose(system, method, tidying, weight, n_jobs, progress)
    check = check_chance(
        system,
        modularity,
        lambda random_data: modularities([best], weight, 1, False, random_data)[0],
        _MAX_SHUFFLES,
    )
    advice = (
        f"For dense or noisy data, use {call_text('adaptive_communities', adaptive=True)}, or "
        f"else {call_text('mixture_communities', mixture=True)}."
    )
    if weight is not None and not system.rows.n_rows:
        advice = f"No hyperedge has a weight above 0 with {option_text(weight=weight)}."
    warn_of_chance(check, f"the best setting, {setting_text(*best)},", advice)

    detector = DETECTORS[best.method]
    if detector.untidied is None:
        cover: Cover = detector.on(system)(**best.parameters)
    else:
        found = detector.untidied(system, best.parameters)
        result = tidied(found, best.parameters)
        _warn_of_near_copies(result, system.n_nodes, tidying)
        _warn_of_single_hyperedges(found, result, tidying)
        cover = found_cover(system, result.communities, *best)
    if weight is None:
        _warn_of_repeats(system, as_system(cover).rows, modularity)
    cover = with_chance(cover, check.verdict)
    return made_by(cover, Step("auto", {"method": method, **tidying, "weight": weight}))


def auto_percolation(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
    min_edges: int = 1,
    merge: float | None = None,
    min_nodes: int = 1,
    weight: str | None = None,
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
    weight : str, optional
        What a hyperedge weighs.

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
    return auto_communities(
        H, method, n_jobs=n_jobs, progress=progress, weight=weight, **tidying
    ).to_hypergraph()


def silent_core(H: HypergraphLike) -> Callable[..., Cover]:
    def find(method: str | None = None, weight: str | None = None, **tidying: Any) -> Cover:
        system = _system_for(H, weight)
        best, _ = _choose(system, method, checked_tidying(**tidying), weight, 1, False)
        cover: Cover = DETECTORS[best.method].on(system)(**best.parameters)
        return cover

    return find


def _system_for(H: HypergraphLike, weight: str | None) -> SetSystem:
    """Without ``weight``, H's own weights are left behind, so that no detector warns of them."""
    system, weights = weighted(H, weight)
    return replace(system, edge_table=None, incidence_table=None) if weights is None else system


def _choose(
    system: SetSystem,
    method: str | None,
    tidying: dict[str, Any],
    weight: str | None,
    n_jobs: int,
    progress: bool | None,
) -> tuple[Setting, float]:
    """The best setting, and its modularity."""
    if method is not None:
        checked_method(method, [name for name, each in DETECTORS.items() if each.can_be_chosen])
    methods = swept_methods(method)
    _require_tidiable(methods, tidying)
    sweeps = Sweeps(methods, system, n_jobs, progress)
    candidates = _candidates(sweeps, methods, tidying, weight)
    rows = sweeps.rows(candidates, Scorer(system, only_best=True, weight=weight))
    return _best_setting(candidates, rows, method)


def _require_tidiable(methods: list[str], tidying: dict[str, Any]) -> None:
    if tidying and not DETECTORS[methods[0]].can_be_tidied:
        name, value = next(iter(tidying.items()))
        others = " or ".join(f'"{x}"' for x, each in DETECTORS.items() if each.can_be_tidied)
        raise ValueError(
            f'{name}={value} tidies a percolation of hyperedges, and "{methods[0]}" has no '
            f"tidying. Leave it out, or choose {others}."
        )


def _candidates(
    sweeps: Sweeps, methods: list[str], tidying: dict[str, Any], weight: str | None
) -> list[Setting]:
    takes_weight = "weight" in DETECTORS[methods[0]].arguments
    settings, _ = sweeps.plan({"weight": [weight]} if takes_weight else None)
    if not settings:  # no hyperedge has two nodes, and any setting finds nothing
        size = DETECTORS[methods[0]].arguments[0]
        settings, _ = sweeps.plan({methods[0]: {size: [2]}})
    return [Setting(name, parameters | tidying) for name, parameters in settings]


def _best_setting(
    candidates: list[Setting], rows: list[dict[str, Any]], method: str | None
) -> tuple[Setting, float]:
    """The first of those with the highest modularity, and that modularity."""
    scores = {index: row["modularity"] for index, row in enumerate(rows) if not row["error"]}
    if not scores:
        raise LimitError(f"Every setting hit a limit. The first: {rows[0]['error']}")
    if len(scores) < len(rows):
        call = "sweep(H)" if method is None else f'sweep(H, "{method}")'
        warn(
            f"{len(rows) - len(scores)} of {len(rows)} settings hit a limit, and were passed "
            f"over. The error column of {call} says which and why."
        )
    highest = max(scores.values())
    best = next(index for index, score in scores.items() if score >= highest - _EQUAL_WITHIN)
    return candidates[best], scores[best]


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
            "communities. To choose by distinct hyperedges, pass "
            f"{call_text('filter_edges(H)', min_count=1)}."
        )


def _warn_of_near_copies(result: Tidied, n_nodes: int, tidying: dict[str, Any]) -> None:
    if tidying.get("merge", 1) <= _NEAR_COPY:
        return
    before = result.communities
    after = merged(result.communities, n_nodes, _NEAR_COPY).communities
    if 3 * len(after.indices) < 2 * len(before.indices):
        warn(
            "Many of these communities are near-copies of each other. Merging would turn "
            f"{before.n_rows:,} communities with {len(before.indices):,} memberships into "
            f"{after.n_rows:,} with {len(after.indices):,}. Pass {option_text(merge=_NEAR_COPY)} "
            "to choose among merged results."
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
            f"{option_text(min_edges=2)} to choose among results without those."
        )
