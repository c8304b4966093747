"""Choosing a percolation and its arguments by modularity."""

from typing import Any

import hypernetx as hnx
import numpy as np

from .._percolation.detection import Percolation, percolate
from .._percolation.tidying import Tidied, checked_tidying, merged, tidied
from .._runtime.docstrings import hypergraph_version_of, with_shared_text
from .._runtime.errors import LimitError, warn
from ..core._cover import Cover, found_cover
from ..core._display import setting_text
from ..core._edgelist import HypergraphLike, structure_of
from ..core._system import SetSystem
from ._grid import DETECTORS, Method, Setting, settings
from ._sweep import score_settings

WEAK_MODULARITY = 0.1
_NEAR_COPY = 0.5  # the Jaccard similarity from which we advise merging
_ROUNDING = 1e-13  # one cover's score can differ by this, listed out or not


@with_shared_text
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
    {H}
    method : {"large", "small"}, optional
        The percolation to try. By default, both.
    {n_jobs: threads}
    {progress}
    {tidying}

    Returns
    -------
    Cover
        The communities, largest first. Its ``method`` and ``parameters`` hold the choice.

    Raises
    ------
    LimitError
        If every setting hits a limit.

    Warns
    -----
    UserWarning
        If even the best modularity is below 0.1. If merging at 0.5 would remove over a third of
        the memberships. If over half of the communities are single hyperedges. If some settings
        hit a limit.

    See Also
    --------
    auto_percolation : The same as a Hypergraph.
    sweep : The score of every setting.
    mixture_communities : For dense or noisy data.

    References
    ----------
    {paper}

    Examples
    --------
    >>> cover = hp.auto_communities(hp.modular_edges(noise=0.1, seed=1))
    >>> len(cover), cover.method, cover.parameters
    (10, 'large', {'min_edge_size': 6, 'min_overlap': 1})
    """
    tidying, system = checked_tidying(min_edges, merge, min_nodes), structure_of(H)
    candidates = settings(system, method, None)
    if not candidates:  # no hyperedge has two nodes, and any setting finds nothing
        candidates = [Setting(method or "large", DETECTORS[method or "large"].check(2))]
    candidates = [Setting(name, parameters | tidying) for name, parameters in candidates]
    best = _best_setting(system, candidates, n_jobs, progress)
    found = percolate(system, *best)
    result = tidied(found, best.parameters)
    _warn_of_near_copies(result, system.n_nodes, tidying)
    _warn_of_single_hyperedges(found, result, tidying)
    return found_cover(system, result.communities, *best)


@hypergraph_version_of(auto_communities)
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

    Examples
    --------
    >>> C = hnx.community.auto_percolation(hp.modular_edges(noise=0.1, seed=1))
    >>> len(C.edges), C.method
    (10, 'large')
    """
    tidying: dict[str, Any] = {"min_edges": min_edges, "merge": merge, "min_nodes": min_nodes}
    return auto_communities(H, method, n_jobs=n_jobs, progress=progress, **tidying).to_hypergraph()


def _best_setting(
    system: SetSystem, candidates: list[Setting], n_jobs: int, progress: bool | None
) -> Setting:
    rows = score_settings(system, candidates, None, n_jobs, progress, only_best=True)
    scores = {index: row["modularity"] for index, row in enumerate(rows) if not row["error"]}
    if not scores:
        raise LimitError(f"Every setting hit a limit. The first: {rows[0]['error']}")
    if len(scores) < len(rows):
        warn(
            f"{len(rows) - len(scores)} of {len(rows)} settings hit a limit, and were passed "
            "over. The error column of sweep(H) says which and why."
        )
    highest = max(scores.values())
    best = next(index for index, score in scores.items() if score >= highest - _ROUNDING)
    if scores[best] < WEAK_MODULARITY:
        warn(
            f"Percolation finds next to no structure here: the best setting, "
            f"{setting_text(*candidates[best])}, has a modularity of {scores[best]:.3f}. "
            "For dense or noisy data, use mixture_communities."
        )
    return candidates[best]


def _warn_of_near_copies(result: Tidied, n_nodes: int, tidying: dict[str, Any]) -> None:
    if tidying.get("merge", 1) <= _NEAR_COPY:
        return
    before, after = result.communities, merged(result.communities, n_nodes, _NEAR_COPY).communities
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
    count, is_kept = result.communities.n_rows, result.destination >= 0
    at_least = 1 + found.made_by_at_least(2)  # hyperedges in each community before merging
    n_single = int(np.sum(np.bincount(result.destination[is_kept], at_least[is_kept]) == 1))
    if 2 * n_single > count:
        warn(
            f"{n_single:,} of these {count:,} communities are each a single hyperedge. Pass "
            "min_edges=2 to choose among results without those."
        )
