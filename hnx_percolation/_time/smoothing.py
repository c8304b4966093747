"""The mixture on one period, with the hyperedges of the periods round it at lower weights."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.errors import collected_warnings
from ..._sparse.rows import Floats, Ints, distinct, distinct_in_order, take
from ...core._cover import Cover, found_cover, rows_within
from ...core._edgelist import EdgeList, as_edge_list, as_system
from ...core._system import SetSystem
from ...core._weights import weighted
from .._mixture import mixture_communities
from .timing import with_own_splits

DEFAULT = 0.45  # about the most that reaches only two periods each way, which bounds the time
_LEAST_WEIGHT = 0.1  # periods that would count less are left out, unless they are adjacent


class Smoother:
    def __init__(
        self,
        system: SetSystem,
        edges: list[Ints],
        parts: list[EdgeList],
        smoothing: float,
        options: dict[str, Any],
    ) -> None:
        """``edges`` has the positions in ``system`` of the hyperedges of each of the ``parts``."""
        self._whole = SetSystem(system.rows, system.nodes, system.is_sorted)
        self._edges, self._parts, self._smoothing, self._options = edges, parts, smoothing, options
        self._reach = max(1, math.floor(math.log(_LEAST_WEIGHT) / math.log(smoothing) + 1e-9))
        self._weights = [_own_weights(part, options.get("weight")) for part in parts]

    def cover(self, period: int) -> Cover:
        """It holds only the nodes that are active in the period."""
        options: dict[str, Any] = self._options | {"weight": "w"}
        found = mixture_communities(self._around(period), progress=False, **options)
        own = as_system(self._parts[period])
        rows = rows_within(found, own)
        order = distinct_in_order(rows)
        parameters = {name: value for name, value in found.parameters.items() if name != "weight"}
        if self._options.get("weight") is not None:
            parameters["weight"] = self._options["weight"]
        return found_cover(own, take(rows, order[rows.sizes[order] > 0]), "mixture", parameters)

    def corrected(self, covers: list[Cover]) -> list[Cover]:
        if self._options.get("n_communities") is not None:  # a split would change the number
            return covers
        with collected_warnings():  # these covers only propose splits
            ends = {
                at: mixture_communities(self._parts[at], progress=False, **self._options)
                for at in (0, len(covers) - 1)
            }
        return with_own_splits(covers, self._parts, self._weights, ends)

    def _around(self, period: int) -> EdgeList:
        others = range(
            max(period - self._reach, 0), min(period + self._reach + 1, len(self._edges))
        )
        near = sorted(others, key=lambda other: abs(other - period))
        weights = np.concatenate(
            [self._weights[x] * self._smoothing ** abs(x - period) for x in near]
        )
        # Where periods overlap, a hyperedge counts once, with the nearest of them.
        which, first = np.unique(np.concatenate([self._edges[x] for x in near]), return_index=True)
        whole = self._whole
        around = SetSystem(
            take(whole.rows, which),
            whole.nodes,
            whole.is_sorted,
            edge_table=pd.DataFrame({"w": weights[first]}),
        )
        return as_edge_list(around.select_nodes(around.used_nodes()))


def _own_weights(part: EdgeList, weight: str | None) -> Floats:
    """Without ``weight``, the repeats of a hyperedge within one period count once together."""
    system, weights = weighted(part, weight)
    if weights is not None:
        return weights
    _, group = distinct(system.rows)
    return np.asarray(1 / np.bincount(group)[group])
