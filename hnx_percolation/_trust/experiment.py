"""What the tests of a cover start from: its hypergraph, its communities and its rerun."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from .._runtime.checks import Seed, integer, seeds_of_runs
from .._runtime.errors import ChanceWarning
from .._runtime.parallel import run_all
from .._runtime.warning import warn
from .._sparse.rows import Floats, Rows
from ..community._steps.rerun import (
    Rerun,
    is_repeatable,
    prepare_rerun,
    require_callable,
)
from ..core._cover import Cover, CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edgelist import HypergraphLike, as_system
from ..core._steps import SELECT, SMOOTH
from ..core._system import SetSystem
from ..core._weights import edge_weights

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


class Experiment(NamedTuple):
    """A hypergraph, the communities that were found in it, and how to find them again."""

    system: SetSystem
    weights: Floats | None  # those with which they were found
    weight: str | None  # the name of those in ``system``
    cover: Cover
    communities: Rows  # without the nodes that the hypergraph lacks
    rerun: Rerun

    @property
    def table_index(self) -> "pd.Index[Any]":
        """The index of a table of the communities."""
        return ids_of(self.cover).table_index()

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
        return run_all(
            task,
            seeds_of_runs(seed, integer("repeats", repeats, 1)),
            n_jobs=n_jobs,
            progress=progress,
            unit=unit,
            prefer=self.rerun.workers,
        )


def experiment_on(
    H: HypergraphLike, cover: CoverLike, detector: Callable[[Any], CoverLike] | None
) -> Experiment:
    require_callable(detector)
    system = as_system(H)
    given = as_cover(cover, system)
    rerun, system, weight = prepare_rerun(H, system, given, detector)
    if detector is None:
        _warn_of_lost_steps(given)
    weights = edge_weights(system, weight)
    communities = rows_within(given, system)
    return Experiment(system, weights, weight, given, communities, rerun)


def _warn_of_lost_steps(cover: Cover) -> None:
    for step in cover.steps:
        if not is_repeatable(step):
            warn(
                f"The step {step.name!r} of this cover cannot be run again, so the shuffles and "
                f"samples go without it. {_WAYS_OUT.get(step.name, _OWN_PIPELINE)}",
                ChanceWarning,
            )
