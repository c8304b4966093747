"""The scores in a sweep's row."""

import hashlib
from collections.abc import Callable
from typing import Any

from ..._algorithms.percolation.small_edge import Grown
from ..._runtime.errors import LimitError
from ..._sparse.rows import Ints, column_counts
from ...core._cover import Cover
from ...core._cover_system import require_shared_nodes
from ...core._edgelist import as_edge_list, as_system
from ...core._system import SetSystem
from ...core._weights import edge_weights
from ...metrics._modularity import Modularity
from ...metrics._nmi import overlapping_nmi
from ...metrics._similarity import element_centric_similarity

AGAINST_TRUTH: dict[str, Callable[..., float]] = {
    "similarity": element_centric_similarity,
    "nmi": overlapping_nmi,
}


class Scorer:
    """Nested settings often find the same cover, which is then scored once.

    With ``only_best``, a row may have only its modularity, or an upper bound if it cannot win.
    ``weight`` is for the settings that have none of their own.
    """

    def __init__(
        self,
        system: SetSystem,
        truth: Cover | None = None,
        only_best: bool = False,
        weight: str | None = None,
    ) -> None:
        if truth is not None:
            require_shared_nodes(system, truth, "truth")
            if truth.nodes <= set(system.nodes.tolist()):  # match the labels once
                rows = as_system(truth).rows_over(system.nodes, "H")
                truth = Cover(as_edge_list(SetSystem(rows, system.nodes, system.is_sorted)))
        self._system = system
        self._truth = truth
        self.only_best = only_best
        self._weight = weight
        self._modularities: dict[str | None, Modularity] = {}
        self._known: dict[tuple[bytes, str | None], dict[str, Any]] = {}

    @property
    def has_truth(self) -> bool:
        return self._truth is not None

    def of_grown(self, grown: Grown) -> dict[str, Any]:
        """The scores that need no truth, for near-copies of a giant that are not expanded."""
        modularity = self._modularity(None).of_grown(grown)
        if self.only_best:
            return {"modularity": modularity, "error": None}
        return _summary(grown.sizes, grown.counts(self._system.n_nodes), modularity)

    def of_cover(self, cover: Cover, weight: str | None = None) -> dict[str, Any]:
        digest = hashlib.sha256()
        for array in as_system(cover).rows:
            digest.update(array.data)
        if (key := (digest.digest(), weight)) not in self._known:
            self._known[key] = self._score(cover, weight)
        return self._known[key]

    def _modularity(self, weight: str | None) -> Modularity:
        if weight is None:
            weight = self._weight
        if weight not in self._modularities:
            weights = edge_weights(self._system, weight)
            self._modularities[weight] = Modularity(self._system, weights, self.only_best)
        return self._modularities[weight]

    def _score(self, cover: Cover, weight: str | None) -> dict[str, Any]:
        rows = as_system(cover).rows
        counts = column_counts(rows, self._system.n_nodes)
        scores = _summary(cover.sizes, counts, self._modularity(weight).of(rows))
        if not self.has_truth:
            return scores
        for name, score in AGAINST_TRUTH.items():
            try:
                scores[name] = score(cover, self._truth)
            except LimitError as error:
                scores["error"] = scores["error"] or str(error)
        return scores


def _summary(sizes: Ints, counts: Ints, modularity: float) -> dict[str, Any]:
    n = len(counts)
    return {
        "communities": len(sizes),
        "coverage": (counts > 0).sum() / max(n, 1),
        # An unassigned node is a community of one, as in the scores.
        "largest_fraction": sizes.max(initial=min(n, 1)) / max(n, 1),
        "overlap_fraction": (counts > 1).sum() / max(n, 1),
        "modularity": modularity,
        "error": None,
    }
