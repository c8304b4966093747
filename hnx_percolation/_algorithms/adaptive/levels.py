"""Large-edge percolation on the members that reach each of a falling series of thresholds.

Members only arrive, and groups only join. So each level starts from the last, and takes in just the
new members. ``joining.py`` finds the hyperedges that then overlap.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    distinct,
    from_labels,
    from_pairs,
    largest_first,
    take,
    transpose,
)
from ..._sparse.union_find import find_root, forest_roots
from ..percolation.containment import maximal_rows
from .cohesion import ROUNDING, Cohesion
from .joining import Kept, joiner_for, taking_part

N_THRESHOLDS = 40
MIN_EDGES = 2  # by default, a single hyperedge is no community
_DECIMALS = 4  # of a threshold, so that it can be typed in again


class _Groups(NamedTuple):
    """The connected groups of hyperedges. Each goes by its first hyperedge, its *root*."""

    parent: Ints  # a union-find forest, in which a parent precedes its child
    n_listed: Ints  # for each hyperedge, how many of its members list it among their groups
    n_edges: Ints  # for each root, the number of its group's hyperedges
    n_incidences: Ints  # and of their members
    number: Ints  # and its place among the roots of the level
    # Each node lists its groups, in as much room as it has hyperedges.
    starts: Ints
    lengths: Ints
    listed: Ints


class Level(NamedTuple):
    """The groups with enough hyperedges at one threshold. It holds until the next one is made."""

    threshold: float
    unions: Rows  # the nodes of each group
    roots: Ints  # and its first hyperedge
    parent: Ints  # the forest of all hyperedges
    is_disjoint: bool

    def communities(self, n_nodes: int) -> Rows:
        """The unions that lie inside no other, largest first where any two may meet."""
        if self.is_disjoint:
            return self.unions
        return maximal_rows(take(self.unions, largest_first(self.unions)), n_nodes)

    def group_of_edges(self) -> Ints:
        """For each distinct hyperedge, its row in ``unions``, or -1."""
        group = np.full(len(self.parent), -1)
        group[self.roots] = np.arange(len(self.roots))
        return group[forest_roots(self.parent)]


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


def levels(
    cohesion: Cohesion, overlap: int, min_edges: int, thresholds: Sequence[float]
) -> Iterator[Level]:
    """The thresholds must fall."""
    edges, edges_of_node, _ = cohesion.data
    n_nodes = edges_of_node.n_rows
    overlap = min(overlap, n_nodes)  # any larger value is as impossible, and may overflow
    arrivals = _arrivals(cohesion.values, thresholds)
    edge_of = edges.row_of_entry.astype(np.int32)
    kept = Kept(edges.indptr, np.zeros(edges.n_rows, np.int32), np.empty_like(edges.indices))
    every_edge = np.arange(edges.n_rows, dtype=np.int32)
    groups = _Groups(
        parent=every_edge.copy(),
        n_listed=np.zeros_like(every_edge),
        n_edges=np.zeros_like(every_edge),
        n_incidences=np.zeros_like(every_edge),
        number=np.zeros_like(every_edge),
        starts=edges_of_node.indptr,
        lengths=np.zeros(n_nodes, np.int32),
        listed=np.empty_like(edges.indices),
    )
    roots = np.empty_like(every_edge)
    n_roots = 0
    joiner = joiner_for(edges, n_nodes, overlap)
    for index, threshold in enumerate(thresholds):
        changed = np.empty(len(arrivals.row(index)), np.int32)
        changed = changed[: _let_in(arrivals.row(index), edge_of, edges.indices, kept, changed)]
        joiner.join(kept, changed, groups.parent)

        # A hyperedge that is alone in its group is not followed, unless it can be a community.
        newly_joined = every_edge[(groups.parent != every_edge) & (groups.n_listed == 0)]
        least_alone = overlap + 1 if min_edges == 1 else n_nodes + 1
        touched = np.concatenate([newly_joined, changed])
        n_roots = _update_groups(kept, groups, touched, least_alone, roots, n_roots)
        own_roots, unions = roots[:n_roots], _unions(groups, n_roots)
        if min_edges > 1:
            is_enough = _has_edges(min_edges, own_roots, unions, kept, groups, overlap)
            if not is_enough.all():
                own_roots, unions = own_roots[is_enough], take(unions, np.flatnonzero(is_enough))
        yield Level(threshold, unions, own_roots, groups.parent, is_disjoint=overlap == 1)


def _arrivals(values: Floats, thresholds: Sequence[float]) -> Rows:
    """For each threshold, the incidences that reach it and no higher one."""
    first_reached = np.searchsorted(ROUNDING - np.array(thresholds), -values)
    return transpose(from_labels(first_reached), len(thresholds) + 1)


def _unions(groups: _Groups, n_groups: int) -> Rows:
    of_nodes = Rows(np.zeros_like(groups.starts), np.empty(groups.lengths.sum(), np.int32))
    _merge_lists(groups, np.full(n_groups, -1, np.int32), of_nodes)
    return transpose(Rows(of_nodes.indptr, of_nodes.indices[: of_nodes.indptr[-1]]), n_groups)


def _has_edges(
    count: int, roots: Ints, unions: Rows, kept: Kept, groups: _Groups, overlap: int
) -> Mask:
    """Whether each group has so many hyperedges that differ in their kept members."""
    if count == 2:  # then one of them lacks some of the group's nodes
        return groups.n_incidences[roots] < groups.n_edges[roots] * unions.sizes
    members = taking_part(kept, overlap)
    first, _ = distinct(from_pairs(members.row_of_entry, members.indices, members.n_rows))
    root_of_each = forest_roots(groups.parent)[first]
    return np.bincount(root_of_each, minlength=members.n_rows)[roots] >= count


@kernel
def _let_in(positions: Ints, edge_of: Ints, members: Ints, kept: Kept, changed: Ints) -> int:
    """The positions ascend. It lists the hyperedges that gain a member, and counts them."""
    n_changed = 0
    for position in positions:
        checkpoint(4)
        edge = edge_of[position]
        kept.members[kept.starts[edge] + kept.counts[edge]] = members[position]
        kept.counts[edge] += 1
        if n_changed == 0 or changed[n_changed - 1] != edge:
            changed[n_changed] = edge
            n_changed += 1
    return n_changed


@kernel
def _update_groups(
    kept: Kept, groups: _Groups, touched: Ints, least_alone: int, roots: Ints, n_roots: int
) -> int:
    """Bring the roots and their counts up to date, and return their number.

    A hyperedge that is alone in its group is followed once it has ``least_alone`` members.
    """
    # A group that has joined another hands its counts over.
    n_left = 0
    for old in roots[:n_roots]:
        checkpoint(4)
        root = find_root(groups.parent, old)
        if root == old or groups.n_edges[root] == 0:
            roots[n_left] = root
            n_left += 1
        if root != old:
            groups.n_edges[root] += groups.n_edges[old]
            groups.n_incidences[root] += groups.n_incidences[old]
            _list_members(kept, groups, root, root)

    for edge in touched:
        checkpoint(kept.counts[edge])
        root = find_root(groups.parent, edge)
        if groups.n_edges[root] == 0:
            if root == edge and kept.counts[edge] < least_alone:
                continue
            roots[n_left] = root
            n_left += 1
            _list_members(kept, groups, root, root)
        _list_members(kept, groups, edge, root)
    for number in range(n_left):
        groups.number[roots[number]] = number
    return n_left


@inlined
def _list_members(kept: Kept, groups: _Groups, edge: int, root: int) -> None:
    """Count the hyperedge's new members for its group, and put that on their lists."""
    groups.n_edges[root] += groups.n_listed[edge] == 0
    groups.n_incidences[root] += kept.counts[edge] - groups.n_listed[edge]
    start = kept.starts[edge]
    for node in kept.members[start + groups.n_listed[edge] : start + kept.counts[edge]]:
        groups.listed[groups.starts[node] + groups.lengths[node]] = root
        groups.lengths[node] += 1
    groups.n_listed[edge] = kept.counts[edge]


@kernel
def _merge_lists(groups: _Groups, last_node: Ints, of_nodes: Rows) -> None:
    """Leave each group once in each node's list, and copy the lists out as numbers."""
    count = 0
    for node in range(len(groups.lengths)):
        checkpoint(1 + groups.lengths[node])
        start = groups.starts[node]
        length = 0
        for slot in range(start, start + groups.lengths[node]):
            root = find_root(groups.parent, groups.listed[slot])
            group = groups.number[np.uint32(root)]
            if last_node[group] != node:
                last_node[group] = node
                groups.listed[start + length] = root
                of_nodes.indices[count + length] = group
                length += 1
        groups.lengths[node] = length
        count += length
        of_nodes.indptr[node + 1] = count
