"""Running the steps of a cover again: on a shuffle, on a sample, or inside one community."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any, Literal, NamedTuple, TypeAlias

import hypernetx as hnx
import networkx as nx
import numpy as np
import pandas as pd

from ..._runtime.checks import describe
from ..._runtime.parallel import run_all
from ..._runtime.warning import collected_warnings
from ..._sparse.rows import Ints, take, united
from ...core._cover import Cover, CoverLike
from ...core._cover_system import rows_within
from ...core._covers import as_cover
from ...core._detectors import DETECTORS, call_and_setting
from ...core._edgelist import HypergraphLike, as_edge_list, as_system
from ...core._steps import GROW, SPLIT, Step, setting_of, weight_of
from ...core._system import SetSystem
from ...core._weights import drop_zero_weights, edge_weights, has_weight
from ...metrics._overlaps import best_matches
from .growing import grown
from .parts import Find, insides, parts_of, with_parts

OwnDetector: TypeAlias = Callable[[Any], CoverLike]
# These set the scale for one hypergraph, and so are chosen anew inside a community.
_SCALE_ARGUMENTS = ("resolution", "n_communities")


class Rerun(NamedTuple):
    """How to find a cover again. It gives no warning, since the first run has given them."""

    call: Step  # of the detector
    setting: Step  # at which that call arrived
    later: tuple[Step, ...] = ()
    # The user's function, which stands for all steps and makes any choice itself.
    function: Find | None = None

    @property
    def workers(self) -> Literal["threads", "processes"]:
        """Our kernels release the GIL, which a user's function may not."""
        return "threads" if self.function is None else "processes"

    def until_the_split(self) -> "Rerun":
        """Leave out the first split and all steps after it."""
        return self._replace(later=tuple(takewhile(lambda step: step.name != SPLIT, self.later)))

    def at_setting(self, other: SetSystem, seed: int) -> Cover:
        """Run all steps, with what the detector chose for the cover."""
        with collected_warnings():
            if self.function is not None:
                return self.function(other)
            find = DETECTORS[self.setting.name].on(other)
            return self._finished(find(**_seeded(self.setting, seed)), other)

    def at_setting_and_anew(self, other: SetSystem, seed: int) -> tuple[Cover, Cover]:
        """Also run them with the choices made anew. If those are the same, so is the object."""
        if self.call == self.setting:
            cover = self.at_setting(other, seed)
            return cover, cover
        with collected_warnings():
            find = DETECTORS[self.call.name].on(other)
            anew = find(**_seeded(self.call, seed))
            finished_anew = self._finished(anew, other)
            if setting_of(as_system(anew)) == self.setting:
                return finished_anew, finished_anew
            if self.setting.name != self.call.name:
                find = DETECTORS[self.setting.name].on(other)
            return self._finished(find(**_seeded(self.setting, seed)), other), finished_anew

    def inside(self, community: SetSystem) -> Cover:
        """Run the detector alone, with its choices made anew and with its check against chance."""
        with collected_warnings():
            if self.function is not None:
                return self.function(community)
            given = self.call.arguments.items()
            arguments = {name: value for name, value in given if name not in _SCALE_ARGUMENTS}
            find = DETECTORS[self.call.name].without_progress
            cover: Cover = find(as_edge_list(community), **arguments)
            return cover

    def split(
        self,
        system: SetSystem,
        cover: Cover,
        which: Ints,
        weight: str | None,
        n_jobs: int = 1,
        progress: bool | None = False,
    ) -> dict[int, Cover]:
        """Look inside some communities, and give the parts of those that have any, by index."""
        communities = insides(system, take(rows_within(cover, system), which))
        with collected_warnings():  # also those that other libraries give in a worker's thread
            found = run_all(
                partial(parts_of, self.inside, weight),
                communities,
                n_jobs=n_jobs,
                progress=progress,
                unit="community",
                prefer=self.workers,
            )
        return {index: x for index, x in zip(which.tolist(), found, strict=True) if x is not None}

    def _finished(self, cover: Cover, other: SetSystem) -> Cover:
        for step in self.later:
            cover = _LATER_STEPS[step.name](self, other, cover, step)
        return cover


def _grow_again(_: Rerun, other: SetSystem, cover: Cover, step: Step) -> Cover:
    return grown(other, cover, step.arguments)


def _split_again(rerun: Rerun, other: SetSystem, cover: Cover, step: Step) -> Cover:
    """In another hypergraph, the best matches stand for the communities that ``only`` named."""
    which = np.arange(len(cover))
    if (named := step.arguments["only"]) is not None:
        which = np.setdiff1d(best_matches(named, rows_within(cover, other)), -1)
    parts = rerun.split(other, cover, which, step.arguments["weight"])
    return with_parts(cover, parts, Step(SPLIT, {}))


# How each step that follows a detector is run again.
_LATER_STEPS = {GROW: _grow_again, SPLIT: _split_again}


def is_repeatable(step: Step) -> bool:
    """Whether a step runs again. A cover keeps only the name of a user's ``detector``."""
    return step.name in DETECTORS or (
        step.name in _LATER_STEPS and not step.arguments.get("detector")
    )


def prepare_rerun(
    H: HypergraphLike, system: SetSystem, cover: Cover, detector: OwnDetector | None
) -> tuple[Rerun, SetSystem, str | None]:
    """Give a cover's rerun, the hypergraph to run it on, and the name of its weight there.

    ``system`` is H, converted. The result has no hyperedge of weight 0.
    """
    weight = weight_for_rerun(system, cover, detector)
    system, _ = drop_zero_weights(system, weight)
    if detector is not None:
        function = partial(run_own_detector, detector, type(H))
        unknown = Step("detector", {})
        # With ids, the hyperedges keep theirs in any part of H.
        return Rerun(unknown, unknown, (), function), replace(system, given_ids=system.ids), weight

    call, setting = map(with_stored_weight, call_and_setting(as_system(cover)))
    later = (x for x in cover.steps if x.name in _LATER_STEPS and is_repeatable(x))
    ready = (_with_members_for_ids(with_stored_weight(step), cover, system) for step in later)
    rerun = Rerun(call, setting, tuple(ready))
    return rerun, _with_stored_weights(system, cover.steps), weight and _column_of(weight)


def weight_for_rerun(system: SetSystem, cover: Cover, detector: object) -> str | None:
    """Give the cover's ``weight``. If H lacks it, a user's ``detector`` is taken to make it."""
    weight = weight_of(as_system(cover))
    return weight if detector is None or has_weight(system, weight) else None


def require_callable(detector: object) -> None:
    if not (detector is None or callable(detector)):
        raise TypeError(
            f"detector must be a function from a hypergraph to a cover, got {describe(detector)}. "
            "Pass, for example, functools.partial(large_edge_communities, min_edge_size=3)."
        )


def run_own_detector(detector: OwnDetector, kind: type, system: SetSystem) -> Cover:
    """Find its cover, over all nodes of ``system``. ``kind`` is that of the user's hypergraph."""
    edges = as_edge_list(system)
    try:
        result = detector(edges.to_hypergraph() if issubclass(kind, hnx.Hypergraph) else edges)
    except (TypeError, AttributeError) as error:
        if not issubclass(kind, nx.Graph):
            raise
        name = getattr(detector, "__name__", "")
        name = name if name.isidentifier() else "your_function"
        way = f'lambda H: {name}(hp.clique_projection(H, weight="weight"))'
        raise (TypeError if isinstance(error, TypeError) else AttributeError)(
            f"The detector failed with: {error}. It gets an EdgeList, also where H is a Graph. If "
            f"it needs a Graph, pass detector={way}."
        ) from error
    found = as_cover(result, system)
    return found if as_system(found).nodes is system.nodes else Cover(found, edges.nodes)


def _seeded(step: Step, seed: int) -> dict[str, Any]:
    return step.arguments | {"seed": seed} if "seed" in step.arguments else step.arguments


def _with_members_for_ids(step: Step, cover: Cover, system: SetSystem) -> Step:
    """Replace the ids in a split's ``only`` by the members that those or their parts now have."""
    if step.name != SPLIT:
        return step
    owners = np.full(len(cover), -1)
    place_of = {text: place for place, text in enumerate(step.arguments.get("only") or ())}
    for index, text in enumerate(cover.ids):
        while text not in place_of and "." in text:
            text = text.rpartition(".")[0]
        owners[index] = place_of.get(text, -1)
    named = united(rows_within(cover, system), owners, len(place_of))
    only = None if step.arguments.get("only") is None else named
    return Step(SPLIT, {"only": only, "weight": step.arguments.get("weight")})


def _with_stored_weights(system: SetSystem, steps: Iterable[Step]) -> SetSystem:
    """Keep no properties but the weights of these steps, computed once for samples and parts."""
    names = {step.arguments.get("weight") for step in steps} - {None}
    columns = {_column_of(name): edge_weights(system, name) for name in names}
    table = pd.DataFrame(columns) if columns else None
    return SetSystem(system.rows, system.nodes, system.is_sorted, edge_table=table)


def with_stored_weight(step: Step) -> Step:
    if (weight := step.arguments.get("weight")) is None:
        return step
    return Step(step.name, step.arguments | {"weight": _column_of(weight)})


def _column_of(weight: str | None) -> str:
    """Give a name that is never ``"count"``, which would be computed once more."""
    return f"by {weight}"
