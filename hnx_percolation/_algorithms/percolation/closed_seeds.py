"""Finding all closed seeds of small-edge percolation at once.

A seed is *closed* if it takes in no other hyperedge, so that its community is itself. That is so
unless it holds as many nodes of another hyperedge as that one needs. For each such number, one
search of ``overlaps.py`` marks the hyperedges that do.
"""

import numpy as np

from ..._sparse.rows import Ints, Rows, first_equal, take, transpose
from .growth import History
from .overlaps import mark_by_search

_SETTING_UP = 2  # the cost of starting a search, in steps of growth for each incidence
_STEP_COST = 8  # what one step of growth costs, in steps of the search


def find_closed_seeds(
    members: Rows, n_nodes: int, thresholds: Ints, history: History, budget: int
) -> None:
    """Fill ``history.is_closed``, unless that would cost over ``budget`` steps of growth."""
    levels = np.unique(thresholds).tolist()
    budget_of_level = budget // len(levels) - _SETTING_UP * len(members.indices)
    if budget_of_level < 0:
        return

    # Equal hyperedges grow alike, so only the first need be a seed. If a later one has been grown
    # already, it stays the seed, and the first has joined it.
    is_first = first_equal(members) == np.arange(members.n_rows)
    history.times_joined[~is_first & (history.record_of == 0)] += 1

    # Those that have joined something will not be seeds. They need no answer, so count as open.
    is_open = history.times_joined > 0
    for level in levels:
        which = np.flatnonzero(is_first & (members.sizes >= level))
        rows = take(members, which)
        is_marked = is_open[which]
        is_finished = mark_by_search(
            rows,
            transpose(rows, n_nodes),
            min_overlap=level,
            is_wanted=thresholds[which] == level,
            is_marked=is_marked,
            budget=_STEP_COST * budget_of_level,
        )
        if not is_finished:
            return
        is_open[which] = is_marked
    history.is_closed[:] = ~is_open
