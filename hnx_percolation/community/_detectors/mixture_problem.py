"""From a hypergraph to the search's arrays, and from its result to a cover."""

from typing import Any

import numpy as np

from ..._algorithms.mixture.cross_validation import CrossValidation, HeldOutScore
from ..._algorithms.mixture.scale import Curve, measured_curve
from ..._algorithms.mixture.search import Found, Options, search
from ..._algorithms.mixture.start import successors
from ..._runtime.limits import require_memory
from ..._runtime.parallel import checked_jobs
from ..._runtime.progress import progress_bar
from ..._sparse.incidences import distinct_incidences
from ..._sparse.rows import (
    Floats,
    Rows,
    distinct_in_order,
    from_pairs,
    from_sizes,
    keep_entries,
    recoded,
    take,
    transpose,
)
from ...core._cover import Cover, CoverLike
from ...core._cover_system import rows_within
from ...core._covers import as_cover, found_cover, with_chance
from ...core._system import SetSystem
from ...metrics._gain import require_fit_in_limit

_BYTES_PER_INCIDENCE = 200


class Problem:
    """The distinct hyperedges over the nodes that share one, whatever order they came in."""

    def __init__(self, system: SetSystem, weights: Floats | None) -> None:
        n_bytes = _BYTES_PER_INCIDENCE * len(system.rows.indices)
        require_memory(n_bytes, "This search", "Thin the hypergraph with filter_edges.")
        order = system.order_of_labels()
        whole = distinct_incidences(recoded(system.rows, np.argsort(order)), len(order), weights)
        self.data, is_linked = whole.part(whole.weights > 0)
        self._system = system
        self._codes = order[is_linked]

    def curve(self, seed: int, n_jobs: int) -> Curve:
        if not self.data.n_nodes:
            return {1.0: 0.0}
        return measured_curve(CrossValidation(self.data, seed, n_jobs, lambda: None))

    def solve(
        self,
        parameters: dict[str, Any],
        start: CoverLike | None = None,
        n_jobs: int = 1,
        progress: bool | None = False,
    ) -> tuple[Cover, HeldOutScore]:
        given = self._memberships(start, parameters["overlap"])
        linked = take(given, self._codes)
        require_fit_in_limit(linked.sizes, self.data.degrees)
        found = Found(linked, parameters["resolution"] or 1.0, HeldOutScore(0.0, False))
        with progress_bar(None, progress, " passes") as bar:
            options = Options(
                parameters["min_share"] if parameters["overlap"] else None,
                parameters["resolution"],
                parameters.get("n_communities"),
                parameters["seed"],
                checked_jobs(n_jobs),
                bar.update,
            )
            if self.data.n_nodes:
                found = search(self.data, linked if linked.sizes.any() else None, options)
        parameters = {**parameters, "resolution": found.resolution}
        rows = self._communities(found.memberships, given)
        rows = take(rows, np.flatnonzero(rows.sizes >= parameters.get("min_nodes", 1)))
        cover = found_cover(self._system, rows, "mixture", parameters)
        return with_chance(cover, "passed" if found.score.beats_chance else "failed"), found.score

    def _memberships(self, start: CoverLike | None, may_overlap: bool) -> Rows:
        """Each node's communities in the start, largest first."""
        system = self._system
        if start is None:
            return from_sizes(np.zeros(system.n_nodes, int), np.arange(0))
        given = transpose(rows_within(as_cover(start, system), system), system.n_nodes)
        is_first = np.diff(given.row_of_entry, prepend=-1) > 0
        return given if may_overlap else keep_entries(given, is_first)

    def _communities(self, found: Rows, given: Rows) -> Rows:
        """In order. A start's node that shares no hyperedge follows most of its community."""
        is_apart = np.ones(given.n_rows, bool)
        is_apart[self._codes] = False
        apart = keep_entries(given, is_apart[given.row_of_entry])
        successor = successors(take(given, self._codes), found, given.indices.max(initial=0) + 1)
        row_ids = np.append(found.indices, successor[apart.indices])
        members = np.append(self._codes[found.row_of_entry], apart.row_of_entry)
        rows = from_pairs(row_ids, members, row_ids.max(initial=-1) + 1)
        rows = take(rows, np.flatnonzero(rows.sizes))
        return take(rows, distinct_in_order(rows))
