"""The warnings for a percolation whose modularity is low, or not far above chance."""

from collections.abc import Callable

import numpy as np

from ..._runtime.advice import call_text
from ..._runtime.errors import ChanceWarning
from ..._runtime.warning import warn
from ...core._system import SetSystem
from ...generators._shuffle import mean_on_shuffles

WEAK_MODULARITY = 0.1
MAX_SHUFFLES = 3  # for a detector that takes long on each
# Small data gets several shuffles, since its modularity varies most from one to the next.
_SHUFFLED_INCIDENCES = 20_000


def warn_of_chance(
    system: SetSystem,
    result: str,
    modularity: float,
    modularity_on: Callable[[SetSystem], float],
    max_shuffles: int,
    advice: str,
) -> None:
    """At most one warning. ``advice`` says what to try if there is next to no structure.

    ``modularity_on`` runs the detector on a shuffle, and gives NaN if that hits a limit.
    """
    score = f"{result} has a modularity of {modularity:.3f}"
    if modularity < WEAK_MODULARITY:
        warn(f"Percolation finds next to no structure here: {score}. {advice}", ChanceWarning)
        return
    shuffles = np.clip(_SHUFFLED_INCIDENCES // len(system.rows.indices), 1, max_shuffles)
    by_chance = mean_on_shuffles(system, int(shuffles), modularity_on) if max_shuffles else np.nan
    if by_chance > modularity / 2:
        warn(
            f"Much of this result could be chance: {score}, and gets {by_chance:.3f} on shuffled "
            f"data. {call_text('community_significance', significance=True)} says which of its "
            "communities are more than that.",
            ChanceWarning,
        )
