"""Either percolation, from checked parameters to communities and the hyperedges that made them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ..._runtime.advice import option_text
from ..._runtime.errors import LimitError
from ..._runtime.limits import available_bytes, require_memory
from ..._sparse.containing import containing_communities
from ..._sparse.rows import (
    Ints,
    Mask,
    Rows,
    distinct_in_order,
    largest_first,
    positions_among,
    row_sums,
    take,
    transpose,
)
from ...core._system import SetSystem
from .containment import maximal_rows
from .large_edge import overlap_groups
from .small_edge import Grown, Seeds, expand, grow_seeds, prepare

ROUNDINGS: dict[str, Callable[[Fraction], int]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
}
# At the peak, counting the copies that sorting makes.
_BYTES_PER_STORED_NODE = 24
_BYTES_PER_MEMBERSHIP = 10


@dataclass(frozen=True)
class LargeEdge:
    """The communities of large-edge percolation, before any tidying."""

    communities: Rows
    system: SetSystem
    taking_part: Ints  # the hyperedges that are large enough
    group: Ints  # the connected group of each of those
    unions: Rows  # the nodes of each group

    def community_of_edges(self) -> Ints:
        """For each hyperedge that takes part, its community, or -1 if that lay inside another."""
        return positions_among(self.unions, self.communities)[self.group]

    def made_by_at_least(self, min_edges: int) -> Mask:
        community = self.community_of_edges()
        count = self.communities.n_rows
        is_enough = np.bincount(community + 1, minlength=count + 1)[1:] >= min_edges
        # Repeats are costly to find, so look only where they could matter.
        is_open = is_enough & ~_too_large_for(
            self.communities, min_edges - 1, self.system, self.taking_part
        )
        which = np.flatnonzero(np.append(is_open, False)[community])
        distinct = which[distinct_in_order(take(self.system.rows, self.taking_part[which]))]
        return np.where(
            is_open, np.bincount(community[distinct], minlength=count) >= min_edges, is_enough
        )


@dataclass(frozen=True)
class SmallEdge:
    """The communities of small-edge percolation, before any tidying."""

    communities: Rows
    system: SetSystem
    size_range: tuple[int, int]  # of the hyperedges that take part

    def made_by_at_least(self, min_edges: int) -> Mask:
        """A hyperedge that takes part has joined every community that holds it whole."""
        taking_part = self.system.which_sized(*self.size_range)
        is_enough = _too_large_for(self.communities, min_edges - 1, self.system, taking_part)
        small = take(self.communities, np.flatnonzero(~is_enough))
        memberships = transpose(small, self.system.n_nodes)
        edges = take(self.system.rows, taking_part)
        n_outside = row_sums(edges, (memberships.sizes == 0).astype(float))
        edges = take(edges, np.flatnonzero(n_outside == 0))
        edges = take(edges, distinct_in_order(edges))
        containing = containing_communities(edges, memberships, small.n_rows)
        is_enough[~is_enough] = np.bincount(containing.indices, minlength=small.n_rows) >= min_edges
        return is_enough


Percolation: TypeAlias = LargeEdge | SmallEdge


def percolate_small(system: SetSystem, parameters: dict[str, Any]) -> SmallEdge:
    """Tidying is left to the caller."""
    grown = grow(seeds_for(system, parameters), parameters, available_bytes())
    return expanded(system, grown, parameters)


def percolate_large(system: SetSystem, parameters: dict[str, Any]) -> LargeEdge:
    """Tidying is left to the caller."""
    large = system.which_sized(parameters["min_edge_size"])
    group, unions = overlap_groups(
        take(system.rows, large), system.n_nodes, parameters["min_overlap"]
    )
    communities = maximal_rows(take(unions, largest_first(unions)), system.n_nodes)
    return LargeEdge(communities, system, large, group, unions)


def expanded(system: SetSystem, grown: Grown, parameters: dict[str, Any]) -> SmallEdge:
    """Each community with all its nodes, where ``grown`` shares those of a giant."""
    communities = expand(grown)
    size_range = parameters["min_edge_size"], parameters["max_edge_size"]
    return SmallEdge(take(communities, largest_first(communities)), system, size_range)


def _too_large_for(communities: Rows, n_edges: int, system: SetSystem, taking_part: Ints) -> Mask:
    """Whether each community has more nodes than so many hyperedges could hold."""
    return communities.sizes > n_edges * int(system.rows.sizes[taking_part].max(initial=0))


def seeds_for(system: SetSystem, parameters: dict[str, Any]) -> Seeds:
    edges = system.rows_sized(parameters["min_edge_size"], parameters["max_edge_size"])
    return prepare(edges, system.n_nodes)


def grow(seeds: Seeds, parameters: dict[str, Any], free_bytes: int) -> Grown:
    """Raises ``LimitError`` unless the communities would fit in memory as a Cover."""
    max_stored = free_bytes // _BYTES_PER_STORED_NODE
    grown = grow_seeds(seeds, thresholds(seeds.members.sizes, parameters), max_stored)
    if grown is None:
        raise LimitError(
            f"The communities have over {max_stored:,} memberships, more than the free memory "
            f"holds. {_for_a_smaller_result()}"
        )
    count = int(grown.sizes.sum())
    require_memory(
        count * _BYTES_PER_MEMBERSHIP, f"A Cover of {count:,} memberships", _for_a_smaller_result()
    )
    return grown


def _for_a_smaller_result() -> str:
    return (
        "Such results are mostly near-copies of one giant community. Try another min_fraction, "
        f"a lower max_edge_size or {option_text(min_edge_size=3)}."
    )


def thresholds(sizes: Ints, parameters: dict[str, Any]) -> Ints:
    """How many nodes a hyperedge of each of these sizes needs in order to join."""
    by_size = np.bincount(sizes)
    for size in np.flatnonzero(by_size).tolist():
        by_size[size] = _needed(size, parameters["min_fraction"], parameters["rounding"])
    return by_size[sizes]


@lru_cache(4096)  # exact fractions are slow, and a sweep asks again and again
def _needed(size: int, min_fraction: float, rounding: str) -> int:
    return ROUNDINGS[rounding](as_meant(min_fraction) * size)


@lru_cache
def as_meant(value: float) -> Fraction:
    """The fraction behind a float: 0.6499999999999999 is 13/20, and 0.666…6 is 2/3."""
    simple = Fraction(value).limit_denominator(10_000)
    return simple if abs(simple - value) < 1e-12 else Fraction(f"{value:.12f}")
