"""Percolation of small hyperedges into a growing community."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

import hypernetx as hnx
import numpy as np

from .._kernels.growth import Grown, Seeds, expand, grow_communities, prepare
from .._kernels.rows import Ints, largest_first, take
from ..core._checks import choice, integer, number
from ..core._cover import Cover, found_cover
from ..core._edgelist import HypergraphLike, structure_of
from ..core._errors import LimitError, warn
from ..core._memory import available_bytes, require_memory
from ..core._system import SetSystem

Rounding = Literal["floor", "ceil", "round"]

_ROUNDINGS: dict[str, Callable[[Fraction], int]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
}
# At the peak, counting the copies that sorting makes.
_BYTES_PER_STORED_NODE = 24
_BYTES_PER_MEMBERSHIP = 10
_SMALLER_RESULT = (
    "Such results are mostly near-copies of one giant community. Try another min_fraction, "
    "a lower max_edge_size or min_edge_size=3."
)


def small_edge_communities(
    H: HypergraphLike,
    max_edge_size: int,
    min_fraction: float = 0.75,
    *,
    min_edge_size: int | None = None,
    rounding: Rounding = "floor",
) -> Cover:
    """Find overlapping communities built from small hyperedges.

    A community starts from one hyperedge. Another joins when enough of its nodes are in the
    community so far. Each hyperedge is tried as the start, and a community that lies inside
    another is dropped.

    Parameters
    ----------
    H
        A Hypergraph, an ``EdgeList``, a mapping from ids to members, or an iterable of
        iterables.
    max_edge_size
        Larger hyperedges take no part. The paper's K.
    min_fraction
        The share of a hyperedge's nodes that must be in: at least 0.5 and below 1. The
        paper's I_rel.
    min_edge_size
        Smaller hyperedges take no part. It is 2 unless given, with a warning if there are
        pairs, because a pair joins whatever it touches.
    rounding
        How ``min_fraction`` times the size, computed exactly, becomes a number of nodes.
        ``"round"`` takes halves to even.

    Raises
    ------
    LimitError
        If the result would not fit in memory.

    Examples
    --------
    >>> list(hp.small_edge_communities([[1, 2, 3], [2, 3, 4], [1, 4, 5], [5, 6, 7]], 3))
    [frozenset({1, 2, 3, 4, 5}), frozenset({5, 6, 7})]

    References
    ----------
    Kovács, Benedek and Palla, "Community detection in hypergraphs through hyperedge
    percolation", arXiv:2504.15213.
    """
    parameters = checked_parameters(max_edge_size, min_fraction, min_edge_size, rounding)
    system = structure_of(H)
    if min_edge_size is None:
        warn_about_pairs(system)
    grown = grow(seeds_for(system, parameters), parameters, available_bytes())
    return as_found(system, grown, parameters)


def small_edge_percolation(
    H: HypergraphLike,
    max_edge_size: int,
    min_fraction: float = 0.75,
    *,
    min_edge_size: int | None = None,
    rounding: Rounding = "floor",
) -> hnx.Hypergraph:
    """``small_edge_communities`` as a Hypergraph, with one hyperedge for each community.

    Examples
    --------
    >>> hnx.community.small_edge_percolation([[1, 2, 3], [2, 3, 4], [4, 5, 6]], 3).incidence_dict
    {'c0': [1, 2, 3, 4], 'c1': [4, 5, 6]}
    """
    return small_edge_communities(
        H, max_edge_size, min_fraction, min_edge_size=min_edge_size, rounding=rounding
    ).to_hypergraph()


def seeds_for(system: SetSystem, parameters: dict[str, Any]) -> Seeds:
    edges = system.rows_sized(parameters["min_edge_size"], parameters["max_edge_size"])
    return prepare(edges, system.n_nodes)


def grow(seeds: Seeds, parameters: dict[str, Any], free_bytes: int) -> Grown:
    """Raises ``LimitError`` unless the communities would fit in memory as a Cover."""
    max_stored = free_bytes // _BYTES_PER_STORED_NODE
    grown = grow_communities(seeds, thresholds(seeds.members.sizes, parameters), max_stored)
    if grown is None:
        raise LimitError(
            f"The communities have over {max_stored:,} memberships, more than the free memory "
            f"holds. {_SMALLER_RESULT}"
        )
    count = int(grown.sizes.sum())
    require_memory(
        count * _BYTES_PER_MEMBERSHIP, f"A Cover of {count:,} memberships", _SMALLER_RESULT
    )
    return grown


def as_found(system: SetSystem, grown: Grown, parameters: dict[str, Any]) -> Cover:
    communities = expand(grown)
    return found_cover(system, take(communities, largest_first(communities)), "small", parameters)


def checked_parameters(
    max_edge_size: object,
    min_fraction: object = 0.75,
    min_edge_size: object = None,
    rounding: object = "floor",
) -> dict[str, Any]:
    largest = integer("max_edge_size", max_edge_size, 2)
    fraction = _as_meant(number("min_fraction", min_fraction))
    if not 0.5 <= fraction < 1:
        raise ValueError(f"min_fraction must be at least 0.5 and below 1, got {min_fraction}.")
    smallest = 2 if min_edge_size is None else integer("min_edge_size", min_edge_size)
    if not 2 <= smallest <= largest:
        raise ValueError(
            f"min_edge_size must be between 2 and max_edge_size = {largest}, got {smallest}."
        )
    return {
        "max_edge_size": largest,
        "min_fraction": float(fraction),
        "min_edge_size": smallest,
        "rounding": choice("rounding", rounding, list(_ROUNDINGS)),
    }


def thresholds(sizes: Ints, parameters: dict[str, Any]) -> Ints:
    """How many nodes a hyperedge of each of these sizes needs in order to join."""
    by_size = np.bincount(sizes)
    for size in np.flatnonzero(by_size).tolist():
        by_size[size] = _needed(size, parameters["min_fraction"], parameters["rounding"])
    return by_size[sizes]


@lru_cache(4096)  # exact fractions are slow, and a sweep asks again and again
def _needed(size: int, min_fraction: float, rounding: str) -> int:
    return _ROUNDINGS[rounding](_as_meant(min_fraction) * size)


def warn_about_pairs(system: SetSystem) -> None:
    if n_pairs := np.count_nonzero(system.rows.sizes == 2):
        warn(
            f"H has two-node hyperedges ({n_pairs:,}). Rounded down, a pair joins whatever it "
            "touches, which tends to merge communities. Pass min_edge_size=3 to leave pairs out, "
            "as the paper does for real data, or min_edge_size=2 to keep them."
        )


@lru_cache
def _as_meant(value: float) -> Fraction:
    """The fraction behind a float: 0.6499999999999999 is 13/20, and 0.666…6 is 2/3."""
    simple = Fraction(value).limit_denominator(10_000)
    return simple if abs(simple - value) < 1e-12 else Fraction(f"{value:.12f}")
