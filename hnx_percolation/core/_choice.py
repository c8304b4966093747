"""How a cover remembers that its setting was chosen on the data, and with which weight."""

from dataclasses import replace
from typing import Any, NamedTuple

from ._cover import Cover
from ._edgelist import as_system
from ._system import CHOICE, container_of


class Choice(NamedTuple):
    """The call that chose a cover's setting on the data, which a test against chance repeats."""

    by: str  # ``"auto"``, or the name of a detector that makes a choice itself
    arguments: dict[str, Any]


def with_choice(cover: Cover, choice: Choice) -> Cover:
    system = as_system(cover)
    return container_of(
        Cover, replace(system, metadata={**system.metadata, CHOICE: choice._asdict()})
    )


def choice_of(cover: Cover) -> Choice | None:
    chosen = as_system(cover).metadata.get(CHOICE)
    return None if chosen is None else Choice(chosen["by"], dict(chosen["arguments"]))


def weight_of(cover: Cover) -> str | None:
    """The ``weight`` with which it was found, or chosen."""
    choice = choice_of(cover)
    weight: str | None = (cover.parameters if choice is None else choice.arguments).get("weight")
    return weight
