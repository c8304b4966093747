"""What a sweep needs of a detector."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeAlias

from ...core._detectors import Setting
from ...core._system import SetSystem
from .scoring import Scorer

Axes: TypeAlias = dict[str, list[Any]]  # the values to try for each argument


class Sweep(ABC):
    """One detector on one hypergraph."""

    # The keys of its grid. A heat map has the first two on its axes.
    ARGUMENTS: ClassVar[tuple[str, ...]]
    # The types of its own columns, in the table's order.
    COLUMN_TYPES: ClassVar[dict[str, str]]
    # If it has one, this column is drawn as a curve over the first argument.
    CURVE: ClassVar[str | None] = None
    # Whether a call that names no method sweeps it.
    IS_DEFAULT: ClassVar[bool] = False
    # What a grid must observe to hold a possible setting.
    RULE: ClassVar[str] = "a value in each list"

    def __init__(self, system: SetSystem, n_jobs: int, progress: bool | None) -> None:
        self._system = system
        self._n_jobs = n_jobs
        self._progress = progress

    @abstractmethod
    def settings(self, axes: Axes | None) -> list[Setting]:
        """The possible settings of a grid, or of the default one."""

    @abstractmethod
    def columns(self, axes: Axes | None) -> set[str]:
        """Those of its own columns that the table of this grid has."""

    @abstractmethod
    def rows(self, settings: list[Setting], scorer: Scorer) -> list[dict[str, Any]]:
        """One row for each setting."""
