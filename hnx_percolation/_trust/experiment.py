"""Running the steps of a cover again, on other versions of its hypergraph."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

import hypernetx as hnx

from .._runtime.checks import Seed, integer, random_generator
from .._runtime.errors import ChanceWarning
from .._runtime.parallel import run_all
from .._runtime.warning import collected_warnings, warn
from .._sparse.rows import Floats, Ints, Rows
from ..community._steps.growing import grown
from ..community._steps.own_detector import require_callable, run_own_detector, weight_for_rerun
from ..community._steps.splitting import split_again
from ..community._steps.stored_weights import with_only_weights, with_stored_weight
from ..core._cover import Cover, CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._detectors import DETECTORS, call_and_setting
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._ids import CommunityIds
from ..core._steps import GROW, SELECT, SMOOTH, SPLIT, Step, setting_of
from ..core._system import SetSystem
from ..core._weights import drop_zero_weights

Result = TypeVar("Result")

_OWN_PIPELINE = "To test all steps, put them in a function and pass it as detector=."
# What to do about each step that cannot be run again.
_WAYS_OUT = {
    SELECT: "Test the whole cover, and select afterwards.",
    SMOOTH: (
        "This period's cover also rests on the periods round it, and its parameters do not find it "
        "again. To test one period, take its hyperedges with select_edges, and test what "
        "mixture_communities finds in those. track_communities gives that with smoothing=0."
    ),
}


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
    communities: Rows  # less the nodes that the hypergraph lacks
    sizes: Ints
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
    weight = weight_for_rerun(system, as_system(given), detector)
    system, weights = drop_zero_weights(system, weight)

    rerun: Rerun
    if detector is None:
        rerun = _our_steps(given)
        system = with_only_weights(system, given.steps)
    else:
        rerun = _OwnDetector(detector, isinstance(H, hnx.Hypergraph))
    communities = rows_within(given, system)
    return Experiment(system, weights, communities, given.sizes, ids_of(given), rerun)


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
    later: list[Step]

    def at_setting(self, other: SetSystem, seed: int) -> Rows:
        with collected_warnings():
            return self._finished(_detected(self.setting, other, seed), other)

    def at_setting_and_anew(self, other: SetSystem, seed: int) -> tuple[Rows, Rows]:
        if self.call == self.setting:
            communities = self.at_setting(other, seed)
            return communities, communities
        with collected_warnings():
            at_setting, anew = _detected_both_ways(self.call, self.setting, other, seed)
            communities = self._finished(at_setting, other)
            return communities, communities if anew is at_setting else self._finished(anew, other)

    def _finished(self, cover: Cover, other: SetSystem) -> Rows:
        """After the steps that follow the detector."""
        for name, arguments in self.later:
            if name == GROW:
                cover = grown(other, cover, arguments)
            else:
                cover = split_again(other, cover, self.call, arguments)
        return rows_within(cover, other)


def _our_steps(cover: Cover) -> _OurSteps:
    call, setting = call_and_setting(as_system(cover))
    later = []
    for step in cover.steps:
        if step.name == GROW or (step.name == SPLIT and not step.arguments.get("detector")):
            later.append(with_stored_weight(step))
        elif step.name != call.name:
            warn(
                f"The step {step.name!r} of this cover cannot be run again, so the shuffles and "
                f"samples go without it. {_WAYS_OUT.get(step.name, _OWN_PIPELINE)}",
                ChanceWarning,
            )
    return _OurSteps(with_stored_weight(call), with_stored_weight(setting), later)


def _detected(step: Step, other: SetSystem, seed: int) -> Cover:
    detector = DETECTORS[step.name]
    arguments = step.arguments
    if "seed" in arguments:
        arguments = arguments | {"seed": seed}
    if detector.parameters_for is not None:
        arguments = detector.parameters_for(arguments, other)
    cover: Cover = detector.find_quietly(as_edge_list(other), arguments)
    return cover


def _detected_both_ways(
    call: Step, setting: Step, other: SetSystem, seed: int
) -> tuple[Cover, Cover]:
    """At the setting, and at the one that the call chooses. Equal ones are one object."""
    if (find_both := DETECTORS[call.name].find_both) is not None:
        return find_both(as_edge_list(other), call.arguments, setting.arguments)
    anew = _detected(call, other, seed)
    is_the_same = setting_of(as_system(anew)) == setting
    return anew if is_the_same else _detected(setting, other, seed), anew
