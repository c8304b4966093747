"""The steps that made a cover, and how its metadata holds them.

One of the steps is the call of a detector. A cover's ``method`` and ``parameters`` are the setting
at which that call arrived, so the two differ where the call made a choice on the data.
"""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._sparse.rows import Mask
from ._shares import is_added
from ._system import SetSystem

PROVENANCE = "hnx-percolation"  # the key that holds the method and the parameters
# The key that holds the steps. It is left out where the method and the parameters say it all.
STEPS = "hnx-percolation-steps"
CALL_IN_0_6 = "hnx-percolation-choice"  # where release 0.6.0 kept a call that made a choice
FORMAT_VERSION = 1
# The key that holds what else a cover remembers. It may have these notes:
NOTES = "hnx-percolation-notes"
ASSIGNED = "assigned"  # the names of the properties that ``Cover.assign`` set
COLOURS = "colours"  # for each id that is not like "c3", its place in the palette
FORMER = "former"  # the members of a mixture's communities that later steps changed or dropped
CHOSEN = "chosen"  # the parameters that were chosen on the data, though the step has their values
INFINITE = "infinite"  # the properties in which an HIF file has infinity as text

# The steps that are no detector. The first two come before one, and the others after it.
START, SMOOTH = "start", "smooth"
GROW, SPLIT, SELECT = "grow", "split", "select"
OTHER_STEPS = (START, SMOOTH, GROW, SPLIT, SELECT)
PARENT = "parent"  # the property in which a split names the community that a part came from


class Step(NamedTuple):
    """A name, such as ``"adaptive"`` or ``"grow"``, and the arguments."""

    name: str
    arguments: dict[str, Any]


def setting_of(cover: SetSystem) -> Step | None:
    """The detector that ran, with the arguments that make it choose nothing."""
    stored = cover.metadata.get(PROVENANCE) or {}
    if stored.get("method") is None:
        return None
    return Step(stored["method"], dict(stored.get("parameters", {})))


def steps_of(cover: SetSystem) -> tuple[Step, ...]:
    metadata = cover.metadata
    if STEPS in metadata:
        return tuple(Step(each["name"], deepcopy(each["arguments"])) for each in metadata[STEPS])
    if CALL_IN_0_6 in metadata:
        call = metadata[CALL_IN_0_6]
        return (Step(call["by"], dict(call["arguments"])),)
    setting = setting_of(cover)
    return () if setting is None else (setting,)


def parameters_of(cover: SetSystem) -> dict[str, Any]:
    return dict(cover.metadata[PROVENANCE]["parameters"])


def is_as_found(cover: SetSystem) -> Mask:
    """Say of each community whether a detector found it, and no later step changed its members."""
    steps = steps_of(cover)
    count = cover.rows.n_rows
    if setting_of(cover) is None or any(step.arguments.get("move") for step in steps):
        return np.zeros(count, bool)
    is_unchanged = np.ones(count, bool)
    if cover.incidence_table is not None:
        is_unchanged[cover.rows.row_of_entry[is_added(cover)]] = False
    table = cover.edge_table
    if table is not None and PARENT in table and any(step.name == SPLIT for step in steps):
        is_unchanged &= table[PARENT].isna().to_numpy()
    return is_unchanged


def notes_of(cover: SetSystem) -> Mapping[str, Any]:
    notes: Mapping[str, Any] = cover.metadata.get(NOTES, {})
    return notes


def with_notes(cover: SetSystem, notes: Mapping[str, Any]) -> SetSystem:
    """Replace these notes. None removes one."""
    merged = {name: x for name, x in {**notes_of(cover), **notes}.items() if x is not None}
    others = {key: value for key, value in cover.metadata.items() if key != NOTES}
    return replace(cover, metadata=others | {NOTES: merged} if merged else others)


def are_valid_notes(notes: object) -> bool:
    """Check the notes of a file, which may have been edited."""

    def all_are(kinds: Any, items: Any) -> bool:
        return isinstance(items, list) and all(isinstance(item, kinds) for item in items)

    if not (isinstance(notes, dict) and isinstance(colours := notes.get(COLOURS, {}), dict)):
        return False
    former = notes.get(FORMER, [])
    return (
        all(all_are(str, notes.get(name, [])) for name in (ASSIGNED, CHOSEN, INFINITE))
        and all(isinstance(place, int) and 0 <= place < 2**60 for place in colours.values())
        and all_are(list, former)
        and all(all_are(str | int, members) for members in former)
    )


def weight_of(cover: SetSystem) -> str | None:
    """The ``weight`` of the last step that had one."""
    weights = (step.arguments.get("weight") for step in reversed(steps_of(cover)))
    return next((weight for weight in weights if weight is not None), None)


def with_steps(cover: SetSystem, steps: Iterable[Step]) -> SetSystem:
    kept = {key: value for key, value in cover.metadata.items() if key != CALL_IN_0_6}
    return replace(cover, metadata=kept | {STEPS: [step._asdict() for step in steps]})


def cover_metadata(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """Of any metadata, a cover keeps only what says how it was made."""
    blank: dict[str, Any] = {"format": FORMAT_VERSION, "method": None, "parameters": {}}
    kept = {key: metadata[key] for key in (STEPS, NOTES, CALL_IN_0_6) if key in metadata}
    return {PROVENANCE: blank | (metadata.get(PROVENANCE) or {}), **kept}


def without_steps(metadata: Mapping[str, Any]) -> dict[str, Any]:
    ours = (PROVENANCE, STEPS, NOTES, CALL_IN_0_6)
    return {key: value for key, value in metadata.items() if key not in ours}
