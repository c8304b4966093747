"""Raising a cover's description gain in rounds: nodes choose again, or communities merge."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from .._kernels.likelihood import N_HOMES, Model, Weighing, make_model, weigh
from .._kernels.rows import Rows, shuffled, without_gaps
from .._kernels.votes import MAX_MEMBERSHIPS, Prices, choose
from ..metrics._core import Incidences
from ..metrics._gain import LEAST, MOST, Fit, gain, highest
from ._mergers import merged

MAX_ROUNDS = 40
SETTLED = 2e-3  # of the gain
_RATES_SETTLED = 0.02


@dataclass
class Rounds:
    core: Incidences
    rng: np.random.Generator
    tick: Callable[[], object]  # called after each pass over the core

    def estimate(self, fit: Fit) -> Fit:
        """The gain at rates near the best, so never more than the true gain."""
        for _ in range(MAX_ROUNDS):
            before, fit = fit, self._assess(fit, 1)[0]
            if abs(fit.stray - before.stray) < _RATES_SETTLED > abs(fit.noise - before.noise) / 2:
                break
        return fit

    def refine(
        self, fit: Fit, min_share: float | None, may_merge: bool, rival: float = -math.inf
    ) -> Fit:
        """The best of the covers on the way. Without a ``min_share``, nodes take one community.

        It gives up if the nodes have settled at a gain below the ``rival``.
        """
        best = fit._replace(gain=-math.inf)
        for _ in range(MAX_ROUNDS):
            fit, model, weighing = self._assess(fit, N_HOMES // 2 if min_share is None else N_HOMES)
            is_rising = fit.gain > best.gain + SETTLED * max(abs(fit.gain), 0.2)
            best, changed = highest(best, fit), None
            if is_rising:
                changed = self._chosen(model, weighing, min_share)
            elif may_merge and best.gain >= rival:
                changed = merged(self.core, model, weighing)
            if changed is None:
                break
            fit = fit._replace(memberships=changed)
        return best

    def _assess(self, fit: Fit, n_homes: int) -> tuple[Fit, Model, Weighing]:
        """The gain at the fit's ε, with the rates that the hyperedges then suggest."""
        self.tick()
        core = self.core
        model = make_model(fit.memberships, core.degrees, fit.noise, fit.stray)
        weighing = weigh(core.edges, model, n_homes)
        at_home = 1 - weighing.homes.noise.astype(float)
        stray = 1 - weighing.n_faithful.sum() / max((at_home * core.edges.sizes).sum(), 1e-9)
        noise, stray = np.clip([1 - at_home.mean(), stray], LEAST, MOST).tolist()
        found = gain(core, fit.memberships, weighing.log_odds, noise)
        return Fit(fit.memberships, found, noise, stray), model, weighing

    def _chosen(self, model: Model, weighing: Weighing, min_share: float | None) -> Rows:
        prices, order = _prices(model, weighing, min_share), shuffled(self.core.n_nodes, self.rng)
        indptr, communities = choose(self.core.holders, model, weighing.homes, prices, order)
        return Rows(indptr, without_gaps(communities))


def _prices(model: Model, weighing: Weighing, min_share: float | None) -> Prices:
    counts = model.memberships.sizes
    options = np.arange(1, 2 if min_share is None else MAX_MEMBERSHIPS + 1)
    seen = np.bincount(counts, minlength=len(options) + 1)[options] / len(counts)
    # Half from a geometric law, or a count that no node has yet could never be reached.
    further = np.clip((counts > 1).mean(), 0.05, 0.5)
    chances = (seen + (1 - further) * further ** (options - 1)) / 2
    return Prices(
        membership=-np.log(model.priors),
        dilution=(weighing.n_faithful - weighing.n_edges) / model.volumes,
        how_many=-np.log(chances) - gammaln(options + 1),
        min_share=1.0 if min_share is None else min_share,
    )
