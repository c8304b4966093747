"""Running the detector of a cover again, on other versions of its hypergraph."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import hypernetx as hnx

from .._runtime.checks import Seed, integer, random_generator
from .._runtime.errors import collected_warnings
from .._runtime.parallel import run_all
from .._sparse.rows import Floats, Rows
from ..community import _auto
from ..community._own_detector import require_callable, run_own_detector
from ..core._choice import choice_of, weight_of
from ..core._cover import Cover, CoverLike, as_cover, ids_of, rows_within
from ..core._detectors import Detector, detector_of
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._ids import CommunityIds
from ..core._properties import with_column
from ..core._system import SetSystem
from ..core._weights import edge_weights, has_weight

Result = TypeVar("Result")
Rerun = Callable[[SetSystem, int], Cover]  # from a hypergraph and a seed


class Detection(NamedTuple):
    """A hypergraph, the communities that were found in it, and how."""

    system: SetSystem
    weights: Floats | None  # those with which they were found
    communities: Rows
    ids: CommunityIds
    rerun: Rerun
    # If the setting was chosen on the data, this chooses anew, where ``rerun`` keeps it.
    choose_again: Rerun | None
    is_ours: bool  # whether a detector of this package is run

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
        return run_all(
            task,
            random_generator(seed).integers(2**32, size=count).tolist(),
            n_jobs=n_jobs,
            progress=progress,
            unit=unit,
            prefer="threads" if self.is_ours else "processes",  # our kernels release the GIL
        )


def communities_by(rerun: Rerun, other: SetSystem, seed: int) -> Rows:
    """Those of a hypergraph that was made from a detection's ``system``, with another seed."""
    with collected_warnings():  # the cover's own run has given them
        return as_system(rerun(other, seed)).rows_over(other.nodes, "H")


def detection_of(
    H: HypergraphLike, cover: CoverLike, detector: Callable[[Any], CoverLike] | None
) -> Detection:
    require_callable(detector)
    whole = as_system(H)
    given = as_cover(cover, whole)
    weight = weight_of(given)
    if detector is not None and not has_weight(whole, weight):
        weight = None  # the user's function has made it
    weights = edge_weights(whole, weight)

    choose_again = None
    if detector is None:
        rerun = _our_rerun(given.method, given.parameters)
        if (choice := choice_of(given)) is not None:
            choose_again = _our_rerun(*choice)
        # Samples and shuffles keep the copies of a hyperedge together, so its weight stays right.
        table = None if weights is None else with_column(None, "w", weights)
        system = SetSystem(whole.rows, whole.nodes, whole.is_sorted, edge_table=table)
    else:
        rerun = partial(_by_own_detector, detector, isinstance(H, hnx.Hypergraph))
        system = whole
    communities = rows_within(given, system)
    is_ours = detector is None
    return Detection(system, weights, communities, ids_of(given), rerun, choose_again, is_ours)


def _our_rerun(name: str | None, arguments: dict[str, Any]) -> Rerun:
    if arguments.get("weight") is not None:
        arguments["weight"] = "w"
    if name == _auto.AUTO:
        return partial(_by_automatic_choice, arguments)
    detector = detector_of(name)
    if detector is None:
        raise ValueError(
            f"cover must say which of this package's detectors found it, but its method is "
            f"{name!r}. Pass detector=, a function from a hypergraph to a cover, or the detector's "
            "own result. A CSV, a slice and a tree's cut do not keep the method."
        )
    return partial(_by_our_detector, detector, arguments)


def _by_our_detector(
    detector: Detector, parameters: dict[str, Any], other: SetSystem, seed: int
) -> Cover:
    if "seed" in parameters:
        parameters = parameters | {"seed": seed}
    if detector.parameters_for is not None:
        parameters = detector.parameters_for(parameters, other)
    cover: Cover = detector.find_quietly(as_edge_list(other), parameters)
    return cover


def _by_automatic_choice(arguments: dict[str, Any], other: SetSystem, _: int) -> Cover:
    return _auto.find_unchecked(as_edge_list(other), **arguments)


def _by_own_detector(
    detector: Callable[[Any], CoverLike], is_hypergraph: bool, other: SetSystem, _: int
) -> Cover:
    return run_own_detector(detector, is_hypergraph, other)
