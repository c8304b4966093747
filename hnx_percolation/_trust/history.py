"""What a split cover was before each split, so that its parts can be tested inside their parents.

Where all steps can be run again, they are run on H itself, which gives the exact history. Otherwise
each parent is taken to be the union of its parts.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._sparse.rows import Ints, Rows, are_equal, take, united
from ..community._steps.growing import grown
from ..community._steps.parts import with_parts
from ..community._steps.rerun import is_repeatable, with_stored_weight
from ..core._cover import Cover
from ..core._cover_system import rows_within
from ..core._covers import ids_of
from ..core._edgelist import as_system
from ..core._labels import label_array
from ..core._steps import PARENT, SELECT, SPLIT, Step
from ..metrics._overlaps import best_matches
from .experiment import Experiment


class Split(NamedTuple):
    parents: Rows  # all communities that it looked into, also those that stayed whole
    parts: Rows
    parent_of_part: Ints  # its row in ``parents``
    places: Ints  # of the parts, in the cover after the split
    weight: str | None


class Change(NamedTuple):
    """One step, from the first split on."""

    sources: Ints  # for each community after the step, the one that it came from
    split: Split | None = None


class History(NamedTuple):
    first: Rows  # the communities before the first split
    changes: list[Change]


def history_of(experiment: Experiment) -> History:
    cover = experiment.cover
    names = [step.name for step in cover.steps]
    if SPLIT not in names or (names[-1] == SPLIT and not _parent_ids(cover)):
        return History(experiment.communities, [])
    can_be_run = all(is_repeatable(step) or step.name == SELECT for step in cover.steps)
    if can_be_run and experiment.rerun.function is None:
        with suppress(ValueError):  # the steps may name communities that another H does not give
            if (history := _by_running_again(experiment)) is not None:
                return history
    return _from_the_parts(experiment)


def _by_running_again(experiment: Experiment) -> History | None:
    """None if the steps give another cover, as they do on another hypergraph."""
    system, rerun = experiment.system, experiment.rerun
    cover = rerun._replace(later=()).at_setting(system, rerun.setting.arguments.get("seed", 0))
    history = History(rows_within(cover, system), [])
    for step in map(with_stored_weight, experiment.cover.steps[1:]):
        if step.name == SPLIT:
            cover, change = _split(experiment, cover, step)
            history.changes.append(change)
            continue
        after = (
            cover[step.arguments["ids"]]
            if step.name == SELECT
            else grown(system, cover, step.arguments)
        )
        if not history.changes:
            history = History(rows_within(after, system), [])
        elif step.arguments.get("move"):  # the ids are new
            sources = best_matches(rows_within(after, system), rows_within(cover, system))
            history.changes.append(Change(sources))
        else:
            history.changes.append(Change(ids_of(cover).indices_of(after.ids, "the steps")))
        cover = after
    return history if are_equal(rows_within(cover, system), experiment.communities) else None


def _split(experiment: Experiment, cover: Cover, step: Step) -> tuple[Cover, Change]:
    system, ids = experiment.system, ids_of(cover)
    only, weight = step.arguments.get("only"), step.arguments.get("weight")
    which = np.arange(len(cover)) if only is None else np.unique(ids.indices_of(only, "only"))
    after = with_parts(cover, experiment.rerun.split(system, cover, which, weight), step)
    earlier, later = set(cover.ids), after.ids
    parents = {at: text for at, text in _parent_ids(after).items() if later[at] not in earlier}
    sources = ids.indices_of([parents.get(at, text) for at, text in enumerate(later)], "the steps")
    before, now = rows_within(cover, system), rows_within(after, system)
    return after, _change(before, now, which, sources, list(parents), weight)


def _from_the_parts(experiment: Experiment) -> History:
    cover, now = experiment.cover, experiment.communities
    parents = _parent_ids(cover)
    keys = [parents.get(at, text) for at, text in enumerate(cover.ids)]
    sources, earlier = pd.factorize(label_array(keys))
    before = united(now, sources, len(earlier))
    which = np.arange(len(earlier))
    if all(x.arguments.get("only") is not None for x in cover.steps if x.name == SPLIT):
        which = np.unique(sources[list(parents)])
    return History(before, [_change(before, now, which, sources, list(parents), experiment.weight)])


def _change(
    before: Rows, now: Rows, which: Ints, sources: Ints, part_places: list[int], weight: str | None
) -> Change:
    places = np.array(part_places, int)
    if not places.size:
        return Change(sources)
    parent_of_part = np.searchsorted(which, sources[places])
    return Change(
        sources, Split(take(before, which), take(now, places), parent_of_part, places, weight)
    )


def _parent_ids(cover: Cover) -> dict[int, str]:
    """Give the id of each part's parent, by the part's index."""
    table = as_system(cover).edge_table
    if table is None or PARENT not in table:
        return {}
    return {at: text for at, text in enumerate(table[PARENT].tolist()) if isinstance(text, str)}
