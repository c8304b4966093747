"""The search for the cover of a core that has the highest description gain.

Competition gives a partition at each rung of a ladder of resolutions, and a cover from the
hyperedges' side. Rounds then raise the gain of the most promising. They can merge communities
and never split one, so the rung *above* the best, which is too fine, is a good start too.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .._kernels.competition import best_of_tries, first_level
from .._kernels.peeling import spread
from .._kernels.rows import Ints, Rows, from_labels, from_pairs, with_defaults, without_gaps
from .._kernels.votes import MAX_MEMBERSHIPS
from ..metrics._core import Incidences
from ..metrics._gain import Fit, best_fit, highest
from ._rounds import Rounds

_MARGIN = 0.05  # the share of the gain by which another start must win, to count as better
_TIE = 0.02  # within this share the finer rung wins, since the gain undervalues small communities
_PROMISING = 0.5  # of the best rung's gain, for a finer one to be worth refining
_HOPELESS = -0.1  # a gain that falls below this will not come back
_LONG_STEPS = 8  # from this resolution on, the way up skips every other rung
_DUST = 3  # nodes in the mean community, below which the ladder ends
_FIRST_SHARE = 0.35  # of a node's hyperedges in its top community, to start in another too
_CLEAR_PER_NODE = 2.5  # in log-likelihood, for each node that moved


class Options(NamedTuple):
    min_share: float | None  # None for disjoint communities
    resolution: float | None
    rng: np.random.Generator
    tick: Callable[[], object]


class Search(Rounds):
    def __init__(self, core: Incidences, options: Options) -> None:
        super().__init__(core, options.rng, options.tick)
        self.min_share, self.resolution = options.min_share, options.resolution
        self._rungs: dict[float, Fit] = {}

    def from_scratch(self) -> Fit:
        if self.resolution is None:
            resolution, plain, refined = self._best_partition()
        else:
            resolution, plain = self.resolution, self._rung(self.resolution)
            refined = self.refine(plain, None, may_merge=False)  # that would undo the resolution
        if self.min_share is None:
            return refined if self._is_clearly_better(refined, plain) else plain

        may_merge = self.resolution is None
        first = self.refine(refined, self.min_share, may_merge)
        seeded = self._from_hyperedges(resolution, refined, self.min_share)
        second = self.refine(seeded, self.min_share, may_merge, rival=first.gain)
        return second if _is_well_above(second, first) else first

    def completing(self, start: Rows) -> Fit:
        """The best cover that grows from ``start``, or if all lose gain, a better one or itself."""
        core, given = self.core, best_fit(self.core, start)
        starts = [start] if start.sizes.all() else self._completions(start)
        fits = [self.refine(Fit(rows, 0.0), self.min_share, True) for rows in starts]
        if (best := self.confirmed(highest(*fits), max(given.gain, 0))).gain > max(given.gain, 0):
            return best
        # Without evidence, the highest gain is that of one giant. Staying put says more.
        if (plain := best_fit(core, starts[0])).gain >= given.gain:
            return plain
        if best.gain < given.gain:
            best = self.confirmed(self.from_scratch(), given.gain)
        return best if best.gain >= given.gain else given

    def confirmed(self, fit: Fit, bar: float) -> Fit:
        """Estimates can fall short, so one that is not above the bar gets the exact gain."""
        return fit if fit.gain > bar else best_fit(self.core, fit.memberships)

    def _best_partition(self) -> tuple[float, Fit, Fit]:
        """The finest resolution refined, and the best partitions before and after refining."""
        resolution = self._peak()
        plain, finer = self._rung(resolution), self._rung(2 * resolution)
        refined = self.refine(plain, None, may_merge=True)
        while self._rung(2 * resolution).gain > _PROMISING * abs(plain.gain):
            resolution, before = 2 * resolution, refined
            refined = highest(refined, self.refine(self._rung(resolution), None, may_merge=True))
            if not _is_well_above(refined, before):
                break
        return resolution, finer if finer.gain > (1 - _TIE) * abs(plain.gain) else plain, refined

    def _peak(self) -> float:
        """Raise the resolution until the gain falls."""
        resolution = peak = 1.0
        while True:
            fit, best = self._rung(resolution), self._rung(peak).gain
            if fit.gain > best:
                peak = resolution
            has_fallen = fit.gain < best - 1e-4 and (best > 0 or fit.gain < _HOPELESS)
            if has_fallen or _DUST * (fit.memberships.indices.max() + 1) > self.core.n_nodes:
                break
            resolution *= 2 if resolution < _LONG_STEPS else 4
        around = (peak, peak / 2, peak * 2) if peak >= _LONG_STEPS else (peak,)
        return max(around, key=lambda each: self._rung(each).gain)

    def _rung(self, resolution: float) -> Fit:
        if resolution not in self._rungs:
            level = first_level(self.core.holders, self.core.edges)
            partition = from_labels(best_of_tries(level, resolution, self.rng))
            lower = [fit for each, fit in sorted(self._rungs.items()) if each < resolution]
            rates = lower[-1] if lower else Fit(partition, 0.0)
            self._rungs[resolution] = self.estimate(rates._replace(memberships=partition))
        return self._rungs[resolution]

    def _from_hyperedges(self, resolution: float, rates: Fit, min_share: float) -> Fit:
        """Hyperedges compete, and a node starts in the communities that most of its own joined."""
        core = self.core
        labels = best_of_tries(first_level(core.edges, core.holders), resolution, self.rng)
        counts = core.holders.matrix(len(labels)) @ from_labels(labels).matrix(labels.max() + 1)
        nodes = np.repeat(np.arange(core.n_nodes), np.diff(counts.indptr))
        order = np.lexsort((-counts.data, nodes))
        joined, communities = counts.data[order], counts.indices[order]
        rank, top = np.arange(len(nodes)) - counts.indptr[nodes], joined[counts.indptr[nodes]]
        is_held = (joined >= 2) & (joined >= max(_FIRST_SHARE, min_share) * top)
        keep = (rank == 0) | (is_held & (rank < MAX_MEMBERSHIPS))
        memberships = from_pairs(nodes[keep], without_gaps(communities[keep]), core.n_nodes)
        return rates._replace(memberships=memberships)

    def _completions(self, start: Rows) -> list[Rows]:
        """Unassigned nodes join the nearest community, or else form new ones."""
        partition = self._rung(self.resolution or self._peak()).memberships.indices
        fresh = start.indices.max() + 1 + partition
        nearest = spread(self.core.edges, self.core.holders, start)
        nearest[nearest < 0] = fresh[nearest < 0]
        completions = with_defaults(start, nearest), with_defaults(start, fresh)
        return [Rows(indptr, without_gaps(indices)) for indptr, indices in completions]

    def _is_clearly_better(self, refined: Fit, plain: Fit) -> bool:
        """Rounds maximise the very score, so they always win a little, on nodes that are toss-ups.

        The model is never quite right, and on such nodes the competition guesses no worse.
        """
        added = refined.gain - plain.gain
        nats = added * len(self.core.edges.indices) * math.log(2)
        n_moved = _n_moved(plain.memberships.indices, refined.memberships.indices)
        return _is_well_above(refined, plain) or nats > _CLEAR_PER_NODE * n_moved


def _is_well_above(fit: Fit, other: Fit) -> bool:
    return fit.gain > other.gain + _MARGIN * abs(other.gain)


def _n_moved(before: Ints, after: Ints) -> int:
    """The nodes that left the bulk of their community, or came from outside the bulk of one."""
    common = sp.coo_array((np.ones(len(before)), (before, after))).tocsr()
    return len(before) - int(min(common.max(axis=axis).sum() for axis in (0, 1)))
