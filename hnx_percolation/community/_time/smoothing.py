"""The mixture on one period, with the hyperedges of the periods round it at lower weights."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.warning import collected_warnings
from ..._sparse.rows import Floats, distinct, distinct_in_order, take
from ...core._cover import Cover
from ...core._cover_system import rows_within
from ...core._covers import found_cover, made_by
from ...core._edgelist import EdgeList, as_system
from ...core._steps import SMOOTH, START, Step
from ...core._system import SetSystem
from ...core._weights import weighted
from .periods import Period
from .timing import with_own_splits

DEFAULT = 0.45  # about the most that reaches only two periods each way, which bounds the time
_LEAST_WEIGHT = 0.1  # periods that would count less are left out, unless they are adjacent


class Smoother:
    """``parts`` has each period's hyperedges. ``detect`` runs the mixture with some options."""

    def __init__(
        self,
        system: SetSystem,
        periods: list[Period],
        parts: list[EdgeList],
        smoothing: float,
        detect: Callable[[dict[str, Any], SetSystem], Cover],
        options: dict[str, Any],
    ) -> None:
        self._whole = SetSystem(system.rows, system.nodes, system.is_sorted)
        self._periods = periods
        self._parts = parts
        self._smoothing = smoothing
        self._detect = detect
        self._options = options
        self._reach = max(1, math.floor(math.log(_LEAST_WEIGHT) / math.log(smoothing) + 1e-9))
        self._weights = [_own_weights(part, options.get("weight")) for part in parts]

    def cover(self, period: int) -> Cover:
        """Find the cover of a period, over the nodes that are active in it."""
        found = self._detect(self._options | {"weight": "w"}, self._around(period))
        own = as_system(self._parts[period])
        rows = rows_within(found, own)
        order = distinct_in_order(rows)
        parameters = {name: value for name, value in found.parameters.items() if name != "weight"}
        if self._options.get("weight") is not None:
            parameters["weight"] = self._options["weight"]
        return found_cover(own, take(rows, order[rows.sizes[order] > 0]), "mixture", parameters)

    def finished(self, covers: list[Cover]) -> list[Cover]:
        """The covers of all periods, with each split in its own period, and with their steps."""
        steps = [Step(SMOOTH, {"smoothing": self._smoothing})]
        if self._options.get("start") is not None:
            steps.append(Step(START, {}))
        return [made_by(_without_small(x), *steps, *x.steps) for x in self._corrected(covers)]

    def _corrected(self, covers: list[Cover]) -> list[Cover]:
        if self._options.get("n_communities") is not None:  # a split would change the number
            return covers
        # Periods that are out of each other's reach are corrected apart.
        gaps = np.flatnonzero(np.diff([period.number for period in self._periods]) > self._reach)
        corrected = []
        for start, stop in pairwise([0, *(gaps + 1).tolist(), len(covers)]):
            parts = self._parts[start:stop]
            ends = {}
            if len(parts) > 1:
                with collected_warnings():  # these covers only propose splits
                    for at in (0, len(parts) - 1):
                        ends[at] = self._detect(self._options, as_system(parts[at]))
            corrected += with_own_splits(covers[start:stop], parts, self._weights[start:stop], ends)
        return corrected

    def _around(self, period: int) -> SetSystem:
        """The hyperedges of a period and of those near it, with their weights as ``"w"``."""
        own_number = self._periods[period].number
        distances = [abs(other.number - own_number) for other in self._periods]
        in_reach = (at for at, distance in enumerate(distances) if distance <= self._reach)
        near = sorted(in_reach, key=distances.__getitem__)
        edges = np.concatenate([self._periods[at].edges for at in near])
        weights = np.concatenate(
            [self._weights[at] * self._smoothing ** distances[at] for at in near]
        )
        # Where periods overlap, a hyperedge counts once, with the nearest of them.
        which, first = np.unique(edges, return_index=True)
        around = replace(
            self._whole,
            rows=take(self._whole.rows, which),
            edge_table=pd.DataFrame({"w": weights[first]}),
        )
        return around.select_nodes(around.used_nodes())


def _own_weights(part: EdgeList, weight: str | None) -> Floats:
    """Weigh a period's hyperedges. Without ``weight``, the repeats of one weigh 1 together."""
    system, weights = weighted(part, weight)
    if weights is not None:
        return weights
    _, group = distinct(system.rows)
    return np.asarray(1 / np.bincount(group)[group])


def _without_small(cover: Cover) -> Cover:
    """Apply ``min_nodes`` again, since cutting down to a period makes communities smaller."""
    is_kept = cover.sizes >= cover.parameters.get("min_nodes", 1)
    if is_kept.all():
        return cover
    system = as_system(cover)
    return found_cover(
        system, take(system.rows, np.flatnonzero(is_kept)), "mixture", cover.parameters
    )
