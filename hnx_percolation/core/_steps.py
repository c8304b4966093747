"""The steps that made a cover, and how its metadata holds them.

One of the steps is the call of a detector. A cover's ``method`` and ``parameters`` are the setting
at which that call arrived, so the two differ where the call made a choice on the data.
"""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

from ._system import SetSystem

PROVENANCE = "hnx-percolation"  # the key that holds the method and the parameters
# The key that holds the steps. It is left out where the method and the parameters say it all.
STEPS = "hnx-percolation-steps"
CALL_IN_0_6 = "hnx-percolation-choice"  # where release 0.6.0 kept a call that made a choice
FORMAT_VERSION = 1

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


def is_detectors_own(cover: SetSystem) -> bool:
    """Whether no later step has changed the communities. A selection changes none."""
    return all(step.name not in (GROW, SPLIT) for step in steps_of(cover))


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
    kept = {key: metadata[key] for key in (STEPS, CALL_IN_0_6) if key in metadata}
    return {PROVENANCE: blank | (metadata.get(PROVENANCE) or {}), **kept}


def without_steps(metadata: Mapping[str, Any]) -> dict[str, Any]:
    ours = (PROVENANCE, STEPS, CALL_IN_0_6)
    return {key: value for key, value in metadata.items() if key not in ours}
