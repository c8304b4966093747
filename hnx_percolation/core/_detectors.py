"""One record for each detector, with all that the rest of the package needs to know of it.

``community/_detectors/register.py`` fills the register, which lies here so that all layers can ask.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from .._runtime.checks import choice
from .._sparse.rows import Ints, Rows
from ._edgelist import as_edge_list
from ._steps import Step, setting_of, steps_of
from ._system import SetSystem


class Setting(NamedTuple):
    """A detector's name, and checked arguments for it."""

    method: str
    parameters: dict[str, Any]


@dataclass(frozen=True)
class Detector:
    """What is left at its default does not apply to the detector."""

    name: str  # that of its step, and the ``method`` of its covers unless it runs another
    title: str
    find: Callable[..., Any]  # its public function that returns a Cover
    # For ``methods_text``: what it does, after "Communities were found by", and its sources.
    sentence: str
    references: tuple[str, ...] = ()
    # The command's flag that chooses it, and the help for that. If ``find`` cannot do without its
    # first argument after H, the flag takes that, which is an int.
    flag: str | None = None
    flag_help: str = ""
    # The arguments that the command passes on, each from the flag of that name in
    # ``cli/_methods.py``.
    options: tuple[str, ...] = ()
    # Its subclass of ``community._sweep.Sweep``.
    sweep: Any = None
    # Whether ``auto_communities`` can choose among its settings.
    can_be_chosen: bool = False
    # From a hypergraph and the parameters to the communities before they are tidied.
    untidied: Callable[[SetSystem, dict[str, Any]], Any] | None = None
    # From a hypergraph, a cover, its communities in the hypergraph's codes, and the indices of
    # those that are wanted, to the communities that each hyperedge made. If it is missing or gives
    # None, a hyperedge counts for the communities that hold it whole.
    edge_communities: Callable[[SetSystem, SetSystem, Rows, Ints | None], Rows | None] | None = None
    # From H to a function that takes the arguments of a step and finds the cover, with no warning
    # and no work that only leads to one. Calls of that function may share their work.
    silent_core: Callable[[Any], Callable[..., Any]] | None = None

    @property
    def arguments(self) -> list[str]:
        """The names of those after H."""
        return list(inspect.signature(self.find).parameters)[1:]

    @property
    def needs_size(self) -> bool:
        """Whether its first argument after H has no default."""
        _, *others = inspect.signature(self.find).parameters.values()
        return bool(others) and others[0].default is others[0].empty

    @property
    def can_be_tidied(self) -> bool:
        return self.untidied is not None

    def on(self, system: SetSystem) -> Callable[..., Any]:
        """Make a function from the arguments of a step to the cover of this hypergraph."""
        if self.silent_core is not None:
            return self.silent_core(as_edge_list(system))
        return partial(self.without_progress, as_edge_list(system))

    @property
    def without_progress(self) -> Callable[..., Any]:
        """The public function, with no progress bar."""
        return partial(self.find, progress=False) if "progress" in self.arguments else self.find


DETECTORS: dict[str, Detector] = {}


def register(detector: Detector) -> None:
    DETECTORS[detector.name] = detector


def detector_of(method: str | None) -> Detector | None:
    """None for a cover that no detector of this release found."""
    return None if method is None else DETECTORS.get(method)


def call_and_setting(cover: SetSystem) -> tuple[Step, Step]:
    """The call of the cover's detector, and the setting at which it arrived."""
    setting = setting_of(cover)
    call = next((step for step in steps_of(cover) if step.name in DETECTORS), None)
    if call is None or setting is None or setting.name not in DETECTORS:
        raise ValueError(
            f"cover must say which of this package's detectors found it, but its method is "
            f"{None if setting is None else setting.name!r}. Pass detector=, a function from a "
            "hypergraph to a cover, or the detector's own result. A CSV, a slice and a tree's cut "
            "do not keep the method."
        )
    return call, setting


def checked_method(method: object, names: list[str]) -> str:
    """One of ``names``. For the name of another detector, the error says what to call instead."""
    try:
        return choice("method", method, names)
    except ValueError as error:
        if not (isinstance(method, str) and method in DETECTORS):
            raise
        function = DETECTORS[method].find.__name__
        raise ValueError(f"{error} Call {function}(H), which chooses its own setting.") from None
