"""Weights that are computed once, so that a step can run again on samples and parts of H."""

from collections.abc import Iterable

import pandas as pd

from ...core._steps import Step
from ...core._system import SetSystem
from ...core._weights import edge_weights


def with_only_weights(system: SetSystem, steps: Iterable[Step]) -> SetSystem:
    """H with no properties but the weights of these steps."""
    names = {step.arguments.get("weight") for step in steps} - {None}
    columns = {_column_of(name): edge_weights(system, name) for name in names}
    table = pd.DataFrame(columns) if columns else None
    return SetSystem(system.rows, system.nodes, system.is_sorted, edge_table=table)


def with_stored_weight(step: Step) -> Step:
    if (weight := step.arguments.get("weight")) is None:
        return step
    return Step(step.name, step.arguments | {"weight": _column_of(weight)})


def _column_of(weight: str | None) -> str:
    """A name that is never ``"count"``, which would be computed once more."""
    return f"by {weight}"
