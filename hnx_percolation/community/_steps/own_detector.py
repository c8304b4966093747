"""What ``detector=`` means: the user's own function from a hypergraph to a cover."""

from collections.abc import Callable
from typing import Any

from ..._runtime.checks import describe
from ...core._cover import Cover, CoverLike
from ...core._covers import as_cover
from ...core._edgelist import as_edge_list, as_system
from ...core._steps import weight_of
from ...core._system import SetSystem
from ...core._weights import has_weight


def require_callable(detector: object) -> None:
    if not (detector is None or callable(detector)):
        raise TypeError(
            f"detector must be a function from a hypergraph to a cover, got {describe(detector)}. "
            "Pass, for example, functools.partial(large_edge_communities, min_edge_size=3)."
        )


def run_own_detector(
    detector: Callable[[Any], CoverLike], is_hypergraph: bool, system: SetSystem
) -> Cover:
    """Its cover, over all nodes of ``system``. It gets a Hypergraph if the user gave one."""
    edges = as_edge_list(system)
    found = as_cover(detector(edges.to_hypergraph() if is_hypergraph else edges), system)
    return found if as_system(found).nodes is system.nodes else Cover(found, edges.nodes)


def weight_for_rerun(system: SetSystem, cover: SetSystem, detector: object) -> str | None:
    """The cover's ``weight``. If H lacks it, a user's ``detector`` is taken to make it itself."""
    weight = weight_of(cover)
    return weight if detector is None or has_weight(system, weight) else None
