"""Large-edge percolation on the members that reach each of a falling series of thresholds."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._percolation.containment import maximal_rows
from .._percolation.large_edge import overlap_groups
from .._runtime.jit import checkpoint, kernel
from .._sparse.rows import Floats, Ints, Rows, from_labels, largest_first, take, transpose
from .._sparse.traversal import components
from .cohesion import ROUNDING, Cohesion

N_THRESHOLDS = 40
_DECIMALS = 4  # of a threshold, so that it can be typed in again


class Level(NamedTuple):
    """The connected groups of hyperedges at one threshold."""

    threshold: float
    taking_part: Ints  # the distinct hyperedges that keep enough members
    sizes: Ints  # how many each of those keeps
    group: Ints  # and its group
    unions: Rows  # the nodes of each group

    def communities(self, n_nodes: int) -> Rows:
        """Those of ``min_edges=2``, largest first."""
        # A group has two distinct hyperedges exactly if one of them lacks some of its nodes.
        has_several = np.zeros(self.unions.n_rows, bool)
        has_several[self.group[self.sizes < self.unions.sizes[self.group]]] = True
        unions = take(self.unions, np.flatnonzero(has_several))
        return maximal_rows(take(unions, largest_first(unions)), n_nodes)


def thresholds_of(cohesion: Cohesion, overlap: int) -> list[float]:
    """Even quantiles of the cohesion in the hyperedges that can take part, highest first."""
    sizes = cohesion.data.edges.sizes
    values = np.sort(cohesion.values[np.repeat(sizes > overlap, sizes)])
    if not values.size:
        return []
    quantiles = np.quantile(values, np.arange(N_THRESHOLDS) / N_THRESHOLDS)
    # A quantile that misses a round number only by rounding still gets it.
    rounded = np.floor(quantiles * 10**_DECIMALS + 1e-6) / 10**_DECIMALS
    return list(np.unique(rounded)[::-1].tolist())


def levels(cohesion: Cohesion, overlap: int, thresholds: Iterable[float]) -> Iterator[Level]:
    """The thresholds must fall. Groups then only join, so each level starts from the last."""
    n_nodes = cohesion.data.n_nodes
    first_of_group = np.arange(cohesion.data.edges.n_rows)  # for each distinct hyperedge
    place = np.empty_like(first_of_group)
    for threshold in thresholds:
        taking_part, edges = _filtered(cohesion, threshold, min(overlap, n_nodes))
        if overlap == 1:  # the groups are then the connected components, which are quicker to find
            component = components(edges, n_nodes)
            group = component[edges.indices[edges.indptr[:-1]]]
            unions = transpose(from_labels(component), component.max(initial=-1) + 1)
        else:
            place[taking_part] = np.arange(len(taking_part))
            known = place[first_of_group[taking_part]]
            group, unions = overlap_groups(edges, n_nodes, overlap, known)
            is_first = np.diff(np.maximum.accumulate(group), prepend=-1) > 0
            first_of_group[taking_part] = taking_part[is_first][group]
        yield Level(threshold, taking_part, edges.sizes, group, unions)


def _filtered(cohesion: Cohesion, threshold: float, overlap: int) -> tuple[Ints, Rows]:
    """Which hyperedges keep over so many members, and those members."""
    edges = cohesion.data.edges
    which = np.empty(edges.n_rows, np.int64)
    kept = Rows(np.zeros_like(edges.indptr), np.empty_like(edges.indices))
    count = _keep_members(edges, cohesion.values, threshold - ROUNDING, overlap, which, kept)
    return which[:count], Rows(kept.indptr[: count + 1], kept.indices[: kept.indptr[count]])


@kernel
def _keep_members(
    edges: Rows, values: Floats, least: float, overlap: int, which: Ints, kept: Rows
) -> int:
    """Everything is written, and kept only by counting it, which spares the branches."""
    count = 0
    for edge in range(len(which)):
        checkpoint(edges.indptr[edge + 1] - edges.indptr[edge])
        end = kept.indptr[count]
        for position in range(edges.indptr[edge], edges.indptr[edge + 1]):
            kept.indices[np.uint64(end)] = edges.indices[np.uint64(position)]
            end += values[np.uint64(position)] >= least
        which[count] = edge
        kept.indptr[count + 1] = end
        count += end - kept.indptr[count] > overlap
    return count
