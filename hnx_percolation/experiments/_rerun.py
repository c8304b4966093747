"""Running the detector of a cover again, on other versions of its hypergraph."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import community
from .._runtime.checks import Seed, integer, random_generator
from .._runtime.errors import collected_warnings
from .._runtime.parallel import run_all
from .._sparse.incidences import distinct_incidences
from .._sparse.rows import Rows
from ..core._cover import Cover, CoverLike, as_cover, ids_of, rows_within
from ..core._edgelist import HypergraphLike, as_edge_list, as_system
from ..core._ids import CommunityIds
from ..core._properties import with_column
from ..core._system import SetSystem
from ..core._weights import weighted

Result = TypeVar("Result")

_DETECTORS: dict[str | None, Callable[..., Cover]] = {
    "large": community.large_edge_communities,
    "small": community.small_edge_communities,
    "clique": partial(community.clique_communities, progress=False),
    "mixture": partial(community.mixture_communities, progress=False),
}


class Detection(NamedTuple):
    """A hypergraph, the communities that were found in it, and how."""

    system: SetSystem
    communities: Rows
    method: str | None
    parameters: dict[str, Any]
    ids: CommunityIds

    def again(self, other: SetSystem, seed: int) -> Rows:
        """The communities of a hypergraph that was made from ``system``, with another seed."""
        parameters = dict(self.parameters)
        if "seed" in parameters:
            parameters["seed"] = seed
        if "n_communities" in parameters:  # a sample can have too few nodes for so many
            weights = weighted(as_edge_list(other), parameters.get("weight"))[1]
            degrees = distinct_incidences(other.rows, other.n_nodes, weights).degrees
            n_linked = int(np.count_nonzero(degrees))
            parameters["n_communities"] = min(parameters["n_communities"], n_linked) or None
        with collected_warnings():  # the cover's own run has given them
            return as_system(_DETECTORS[self.method](as_edge_list(other), **parameters)).rows


def detection_of(H: HypergraphLike, cover: CoverLike) -> Detection:
    given = cover if isinstance(cover, Cover) else Cover(cover)
    if given.method not in _DETECTORS:
        raise ValueError(
            f"cover must come from one of this package's detectors, which can then be run again, "
            f"but its method is {given.method!r}. Pass the detector's own result, or one that was "
            "stored as HIF. A CSV, a slice and a tree's cut do not keep the method."
        )
    parameters = given.parameters
    whole, weights = weighted(H, parameters.get("weight"))
    # Samples and shuffles keep the copies of a hyperedge together, so its weight stays right.
    table = None if weights is None else with_column(None, "w", weights)
    if weights is not None:
        parameters["weight"] = "w"
    system = SetSystem(whole.rows, whole.nodes, whole.is_sorted, edge_table=table)
    communities = rows_within(as_cover(given, system), system)
    return Detection(system, communities, given.method, parameters, ids_of(given))


def repeated(
    task: Callable[[int], Result],
    repeats: int,
    seed: Seed,
    n_jobs: int,
    progress: bool | None,
    unit: str,
) -> list[Result]:
    """The task's result for each of so many seeds."""
    seeds = random_generator(seed).integers(2**32, size=integer("repeats", repeats, 1)).tolist()
    return run_all(task, seeds, n_jobs=n_jobs, progress=progress, unit=unit, prefer="threads")
