"""Runs that each leave out an eighth of the hyperedges, and how well they predict those."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from .._runtime.parallel import run_all
from .._sparse.incidences import Incidences
from .._sparse.rows import Floats, Ints, Mask, Rows, from_labels, keep_members, take
from ..metrics._gain import LEAST, MOST, best_noise, log_ratios
from .model import make_model, weigh
from .partition import Contest

N_FOLDS = 8
_CONVINCING = 6.0  # ln of a likelihood ratio that chance reaches about once in a thousand times


class Evidence(NamedTuple):
    gain: float  # bits for each held-out incidence
    beats_chance: bool


class _Fold(NamedTuple):
    contest: Contest  # among the hyperedges that are seen
    is_seen: Mask  # by node
    strengths: Floats
    held_out: Rows  # cut down to the nodes that are seen
    weights: Floats


class Run(NamedTuple):
    labels: Ints  # each node's community, or -1 if it was not seen
    held_out: Rows
    weights: Floats
    strengths: Floats


@dataclass
class Folds:
    """A run depends on the seed, its number and its resolution, and on nothing that went before."""

    data: Incidences
    seed: int
    n_jobs: int
    tick: Callable[[], object]  # called after each pass over the data
    _kept: dict[int, _Fold] = field(default_factory=dict)

    def rng(self, *purpose: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=purpose))

    def runs(self, resolution: float, count: int, *, will_recur: bool = False) -> list[Run]:
        def run(number: int) -> Run:
            fold = self._kept.pop(number, None) or self._fold(number)
            if will_recur:
                self._kept[number] = fold
            labels = np.full(self.data.n_nodes, -1, np.int32)
            labels[fold.is_seen] = fold.contest.run(resolution, self.rng(0, number))
            self.tick()
            return Run(labels, fold.held_out, fold.weights, fold.strengths)

        return run_all(
            run, range(count), n_jobs=self.n_jobs, progress=False, unit="run", prefer="only threads"
        )

    def _fold(self, number: int) -> _Fold:
        data, (deal, fold) = self.data, divmod(number, N_FOLDS)
        is_out = self.rng(1, deal).permutation(data.edges.n_rows) % N_FOLDS == fold
        is_out &= data.edges.n_rows > 1  # something must be left to see
        seen, is_seen = data.part(~is_out)
        cut = keep_members(take(data.edges, np.flatnonzero(is_out)), is_seen)
        usable = np.flatnonzero(cut.sizes > 1)
        weights = data.weights[is_out][usable]
        return _Fold(Contest(seen), is_seen, seen.strengths, take(cut, usable), weights)


def evidence(runs: Sequence[Run]) -> Evidence:
    """The held-out gain over these runs, at the two rates that suit them best."""
    weights = np.concatenate([run.weights for run in runs])
    if not len(weights):
        return Evidence(0.0, False)
    covers = [from_labels(run.labels[run.labels >= 0]) for run in runs]

    def loss(stray: float) -> float:
        parts = (
            weigh(run.held_out, run.weights, make_model(cover, run.strengths, 0.5, stray)).log_odds
            for run, cover in zip(runs, covers, strict=True)
        )
        log_odds = np.concatenate(list(parts))
        return -float((weights * log_ratios(log_odds, best_noise(log_odds, weights))).sum())

    saved = -float(minimize_scalar(loss, bounds=(LEAST, MOST), options={"xatol": 0.03}).fun)
    incidences = sum((run.weights * run.held_out.sizes).sum() for run in runs)
    # A hyperedge is one observation, however heavy it is and however often it was held out.
    surprise = saved * weights.sum() / np.square(weights).sum() / max(len(runs) / N_FOLDS, 1)
    return Evidence(float(saved / incidences / math.log(2)), bool(surprise > _CONVINCING))
