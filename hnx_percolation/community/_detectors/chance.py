"""A quick check of a whole cover: is its modularity low, or not far above that of shuffles?"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._runtime.advice import call_text
from ..._runtime.errors import ChanceWarning, LimitError
from ..._runtime.warning import warn
from ...core._system import Chance, SetSystem
from ...generators._shuffle import mean_on_shuffles

WEAK_MODULARITY = 0.1
MAX_SHUFFLES = 3  # for a detector that takes long on each
# Small data gets several shuffles, since its modularity varies most from one to the next.
_SHUFFLED_INCIDENCES = 20_000


class ChanceCheck(NamedTuple):
    modularity: float
    by_chance: float  # the mean on shuffles, or NaN if none could be run

    @property
    def verdict(self) -> Chance:
        if self.modularity < WEAK_MODULARITY or self.by_chance > self.modularity / 2:
            return "failed"
        return "unchecked" if np.isnan(self.by_chance) else "passed"


def check_chance(
    system: SetSystem,
    modularity: float,
    modularity_on: Callable[[SetSystem], float],
    max_shuffles: int,
) -> ChanceCheck:
    """Compare a modularity with what ``modularity_on`` finds on shuffles, unless it is weak."""
    if modularity < WEAK_MODULARITY or not max_shuffles:
        return ChanceCheck(modularity, np.nan)
    shuffles = np.clip(_SHUFFLED_INCIDENCES // len(system.rows.indices), 1, max_shuffles)
    try:
        return ChanceCheck(modularity, mean_on_shuffles(system, int(shuffles), modularity_on))
    except LimitError:
        return ChanceCheck(modularity, np.nan)


def warn_of_chance(check: ChanceCheck, result: str, advice: str) -> None:
    """Warn if the check failed. ``advice`` says what to try if there is next to no structure."""
    score = f"{result} has a modularity of {check.modularity:.3f}"
    if check.modularity < WEAK_MODULARITY:
        warn(f"Percolation finds next to no structure here: {score}. {advice}", ChanceWarning)
    elif check.verdict == "failed":
        warn(
            f"Much of this result could be chance: {score}, and gets {check.by_chance:.3f} on "
            f"shuffled data. {call_text('community_significance', significance=True)} says which "
            "of its communities are more than that.",
            ChanceWarning,
        )
