"""Running the steps of a cover again, on other versions of its hypergraph."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

import hypernetx as hnx
import pandas as pd

from .._runtime.checks import Seed, integer, random_generator
from .._runtime.errors import collected_warnings
from .._runtime.parallel import run_all
from .._sparse.rows import Floats, Rows
from ..community._own_detector import require_callable, run_own_detector
from ..core._cover import Cover, CoverLike, as_cover, ids_of, rows_within
from ..core._detectors import DETECTORS, call_and_setting
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._ids import CommunityIds
from ..core._steps import Step, weight_of
from ..core._system import SetSystem
from ..core._weights import edge_weights, has_weight, less_weightless

Result = TypeVar("Result")


class Rerun(Protocol):
    """Finds communities in a sample or a shuffle, with no warning: the first run has given them."""

    def at_setting(self, other: SetSystem, seed: int) -> Rows:
        """With what the detector chose for the cover."""

    def at_setting_and_anew(self, other: SetSystem, seed: int) -> tuple[Rows, Rows]:
        """Those, and the ones that it finds when it makes its choices anew."""


class Experiment(NamedTuple):
    """A hypergraph, the communities that were found in it, and how to find them again."""

    system: SetSystem
    weights: Floats | None  # those with which they were found
    communities: Rows
    ids: CommunityIds
    rerun: Rerun

    def repeated(
        self,
        task: Callable[[int], Result],
        repeats: int,
        seed: Seed,
        n_jobs: int,
        progress: bool | None,
        unit: str,
    ) -> list[Result]:
        """The task's result for each of so many seeds."""
        count = integer("repeats", repeats, 1)
        releases_gil = isinstance(self.rerun, _OurSteps)
        return run_all(
            task,
            random_generator(seed).integers(2**32, size=count).tolist(),
            n_jobs=n_jobs,
            progress=progress,
            unit=unit,
            prefer="threads" if releases_gil else "processes",
        )


def experiment_on(
    H: HypergraphLike, cover: CoverLike, detector: Callable[[Any], CoverLike] | None
) -> Experiment:
    require_callable(detector)
    system = as_system(H)
    given = as_cover(cover, system)
    weight = weight_of(as_system(given))
    if detector is not None and not has_weight(system, weight):
        weight = None  # the user's function has made it
    system, weights = less_weightless(system, weight)

    rerun: Rerun
    if detector is None:
        rerun = _our_steps(given)
        system = _with_only_weights(system, given.steps)
    else:
        rerun = _OwnDetector(detector, isinstance(H, hnx.Hypergraph))
    return Experiment(system, weights, rows_within(given, system), ids_of(given), rerun)


class _OwnDetector(NamedTuple):
    """The user's function stands for all steps, and makes any choice itself."""

    detector: Callable[[Any], CoverLike]
    is_hypergraph: bool

    def at_setting(self, other: SetSystem, seed: int) -> Rows:
        with collected_warnings():
            return rows_within(run_own_detector(self.detector, self.is_hypergraph, other), other)

    def at_setting_and_anew(self, other: SetSystem, seed: int) -> tuple[Rows, Rows]:
        communities = self.at_setting(other, seed)
        return communities, communities


class _OurSteps(NamedTuple):
    call: Step
    setting: Step

    def at_setting(self, other: SetSystem, seed: int) -> Rows:
        with collected_warnings():
            return rows_within(_detected(self.setting, other, seed), other)

    def at_setting_and_anew(self, other: SetSystem, seed: int) -> tuple[Rows, Rows]:
        at_setting = self.at_setting(other, seed)
        if self.call == self.setting:
            return at_setting, at_setting
        with collected_warnings():
            return at_setting, rows_within(_detected(self.call, other, seed), other)


def _our_steps(cover: Cover) -> _OurSteps:
    return _OurSteps(*map(_with_stored_weight, call_and_setting(as_system(cover))))


def _detected(step: Step, other: SetSystem, seed: int) -> Cover:
    detector = DETECTORS[step.name]
    arguments = step.arguments
    if "seed" in arguments:
        arguments = arguments | {"seed": seed}
    if detector.parameters_for is not None:
        arguments = detector.parameters_for(arguments, other)
    cover: Cover = detector.find_quietly(as_edge_list(other), arguments)
    return cover


def _with_only_weights(system: SetSystem, steps: tuple[Step, ...]) -> SetSystem:
    """Samples and shuffles keep the copies of a hyperedge together, so its weights stay right."""
    names = {step.arguments.get("weight") for step in steps} - {None}
    columns = {_column_of(name): edge_weights(system, name) for name in names}
    table = pd.DataFrame(columns) if columns else None
    return SetSystem(system.rows, system.nodes, system.is_sorted, edge_table=table)


def _with_stored_weight(step: Step) -> Step:
    if (weight := step.arguments.get("weight")) is None:
        return step
    return Step(step.name, step.arguments | {"weight": _column_of(weight)})


def _column_of(weight: str | None) -> str:
    """A name that is never ``"count"``, which would be computed once more."""
    return f"by {weight}"
