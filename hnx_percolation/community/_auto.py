"""Choosing the method and its arguments by modularity."""

import hypernetx as hnx

from ..core._cover import Cover
from ..core._display import setting_text
from ..core._edgelist import HypergraphLike, structure_of
from ..core._errors import LimitError, warn
from ._grid import DETECTORS, Method, Setting, settings
from ._sweep import score_settings

WEAK_MODULARITY = 0.1
_ROUNDING = 1e-13  # one cover's score can differ by this, listed out or not


def auto_communities(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Cover:
    """Sweep the default grid, and return the cover of highest overlapping modularity.

    The choice is in the cover's ``method`` and ``parameters``; of equal scores, the first in
    ``sweep``'s table wins. It warns if even the best modularity is below 0.1. The arguments
    are those of ``sweep``.

    Examples
    --------
    >>> cover = hp.auto_communities(hp.modular_edges(noise=0.1, seed=1))
    >>> len(cover), cover.method, cover.parameters
    (10, 'large', {'min_edge_size': 6, 'min_overlap': 1})
    """
    system = structure_of(H)
    candidates = settings(system, method, None)
    if not candidates:  # no hyperedge has two nodes, and any setting finds nothing
        candidates = [Setting(method or "large", DETECTORS[method or "large"].check(2))]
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
    return candidates[best].run(system)


def auto_percolation(
    H: HypergraphLike,
    method: Method | None = None,
    *,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> hnx.Hypergraph:
    """``auto_communities`` as a Hypergraph, which has ``method`` and ``parameters`` too.

    Examples
    --------
    >>> C = hnx.community.auto_percolation(hp.modular_edges(noise=0.1, seed=1))
    >>> len(C.edges), C.method
    (10, 'large')
    """
    return auto_communities(H, method, n_jobs=n_jobs, progress=progress).to_hypergraph()
