"""Cross-validation: runs that each hold out one fold of the hyperedges, and their score."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..._runtime.parallel import run_all
from ..._sparse.incidences import Incidences
from ..._sparse.rows import Floats, Ints, Mask, Rows, from_labels, keep_members, stack, take
from . import constants
from .model import Model, fitted
from .partition import Partitioner


class Stream(Enum):
    """Each use of random numbers has a stream of its own, so that none shifts another's."""

    RUNS = 0
    FOLDS = 1
    CONSENSUS = 2
    ADJUSTING = 3  # to a start, or to a given number of communities


class HeldOutScore(NamedTuple):
    gain: float  # bits for each held-out incidence
    beats_chance: bool


class _Split(NamedTuple):
    partitioner: Partitioner  # of the training hyperedges
    is_seen: Mask  # whether a node is in any of those
    strengths: Floats
    held_out: Rows  # cut down to the nodes that are seen
    weights: Floats


class Run(NamedTuple):
    labels: Ints  # each node's community, or -1 if it was not seen
    held_out: Rows
    weights: Floats
    strengths: Floats


@dataclass
class CrossValidation:
    """A run depends only on the seed, its number and its resolution.

    So a resolution that is given finds the same cover as when it was chosen.
    """

    data: Incidences
    seed: int
    n_jobs: int
    tick: Callable[[], object]  # called after each pass over the data
    _splits: dict[int, _Split] = field(default_factory=dict)

    def rng(self, stream: Stream, *numbers: int) -> np.random.Generator:
        key = (stream.value, *numbers)
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def n_runs(self, budget: int, fewest: int) -> int:
        """As many as fit in a budget of incidences."""
        size = len(self.data.edges.indices)
        return fewest if size > constants.LARGE_DATA else min(budget // size, constants.MAX_RUNS)

    def runs(self, resolution: float, count: int, *, keep_splits: bool = False) -> list[Run]:
        """The first ``count`` runs. ``keep_splits`` saves their projections for the next call."""

        def run(number: int) -> Run:
            split = self._splits.pop(number, None) or self._split(number)
            if keep_splits:
                self._splits[number] = split
            labels = np.full(self.data.n_nodes, -1, np.int32)
            labels[split.is_seen] = split.partitioner.run(resolution, self.rng(Stream.RUNS, number))
            self.tick()
            return Run(labels, split.held_out, split.weights, split.strengths)

        return run_all(
            run, range(count), n_jobs=self.n_jobs, progress=False, unit="run", prefer="only threads"
        )

    def _split(self, number: int) -> _Split:
        """Deal the hyperedges into folds, and hold out the one that belongs to this run."""
        data = self.data
        repeat, fold = divmod(number, constants.N_FOLDS)
        dealt = self.rng(Stream.FOLDS, repeat).permutation(data.edges.n_rows)
        is_out = dealt % constants.N_FOLDS == fold
        is_out &= data.edges.n_rows > 1  # something must be left to train on
        training, is_seen = data.part(~is_out)
        cut = keep_members(take(data.edges, np.flatnonzero(is_out)), is_seen)
        usable = np.flatnonzero(cut.sizes > 1)
        weights = data.weights[is_out][usable]
        return _Split(
            Partitioner(training), is_seen, training.strengths, take(cut, usable), weights
        )


def held_out_score(runs: Sequence[Run]) -> HeldOutScore:
    """How well the model of each run's communities predicts its fold, at rates that all share."""
    weights = np.concatenate([run.weights for run in runs])
    if not len(weights):
        return HeldOutScore(0.0, False)
    edges, model = _side_by_side(runs)
    _, log_ratio = fitted(edges, weights, model, is_rough=True)
    # A hyperedge is one observation, however heavy it is and however often it was held out.
    n_repeats = max(len(runs) / constants.N_FOLDS, 1)
    evidence = log_ratio * weights.sum() / np.square(weights).sum() / n_repeats
    gain = log_ratio / (weights * edges.sizes).sum() / math.log(2)
    return HeldOutScore(float(gain), bool(evidence > constants.SIGNIFICANT_LOG_RATIO))


def _side_by_side(runs: Sequence[Run]) -> tuple[Rows, Model]:
    """All held-out hyperedges, and one model with separate nodes and communities for each run."""
    edges = []
    labels = []
    volumes = []
    n_nodes = 0
    n_communities = 0
    for run in runs:
        seen = run.labels[run.labels >= 0]
        edges.append(Rows(run.held_out.indptr, run.held_out.indices + n_nodes))
        labels.append(seen + n_communities)
        volumes.append(np.bincount(seen, run.strengths) / run.strengths.sum())
        n_nodes += len(seen)
        n_communities += len(volumes[-1])
    shares = np.concatenate(volumes)
    return stack(*edges), Model(from_labels(np.concatenate(labels)), shares, shares, 0.5, 0.5)
