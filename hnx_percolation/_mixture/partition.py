"""Disjoint communities at one resolution: a single run, the consensus of many, and tidying up."""

from collections.abc import Sequence

import numpy as np

from .._sparse.incidences import Incidences, link_weight
from .._sparse.rows import (
    Ints,
    Mask,
    distinct,
    from_labels,
    from_sizes,
    keep_members,
    row_sums,
    take,
    transpose,
    without_gaps,
)
from .._sparse.traversal import community_components, propagated
from .louvain import Level, by_longest_column, compete, first_level, merged, without_loners


class Contest:
    """The nodes of a hypergraph, ready to compete for communities at any resolution.

    A *one-off* is a node in a single hyperedge. No held-out hyperedge can speak for it, so a high
    resolution would cast it off for free. A few one-offs therefore follow the other members of
    their hyperedge, which carry their weight. Many one-offs compete, but as one.
    """

    def __init__(self, data: Incidences) -> None:
        is_one_off = data.degrees == 1
        only_edge = data.edges_of_node.indices[data.edges_of_node.indptr[:-1]]
        self.data, self._leads = data, ~(is_one_off & _has_few_one_offs(data)[only_edge])
        keys = np.where(is_one_off, data.n_nodes + only_edge, np.arange(data.n_nodes))
        self._teams = without_gaps(keys[self._leads])
        self._level = projection(data, self._leads)
        if (count := self._teams.max() + 1) < len(self._teams):
            self._level = merged(self._level, self._teams, count)
        else:
            self._teams = np.arange(count)

    def run(self, resolution: float, rng: np.random.Generator, start: Ints | None = None) -> Ints:
        """Each node's community."""
        return self._of_all(compete(self._level, resolution, rng, self._of_rows(start))[0])

    def better_run(self, resolution: float, rng: np.random.Generator, start: Ints) -> Ints:
        """The run from ``start``, unless one from the largest hyperedges scores higher."""
        starts = self._of_rows(start), by_longest_column(self._level)
        runs = [compete(self._level, resolution, rng, each) for each in starts]
        return self._of_all(max(runs, key=lambda labels_and_score: labels_and_score[1])[0])

    def _of_rows(self, labels: Ints | None) -> Ints | None:
        if labels is None:
            return None
        return without_gaps(labels[self._leads][np.unique(self._teams, return_index=True)[1]])

    def _of_all(self, of_rows: Ints) -> Ints:
        found = of_rows[self._teams]
        if self._leads.all():
            return found
        leaders = from_sizes(self._leads.astype(int), found)
        labels = propagated(self.data.edges, self.data.edges_of_node, leaders)
        labels[self._leads] = found
        return labels


def projection(data: Incidences, leads: Mask | None = None) -> Level:
    """The weighted projection. The members that lead a hyperedge stand for all, in equal parts."""
    edges, edges_of_node, sizes = data.edges, data.edges_of_node, data.edges.sizes
    if leads is not None and not leads.all():
        edges, edges_of_node = (
            keep_members(edges, leads),
            take(edges_of_node, np.flatnonzero(leads)),
        )
    shares, each = data.weights / (data.weights * sizes).sum(), sizes / edges.sizes
    strengths = row_sums(edges_of_node, shares * each)
    return first_level(edges_of_node, edges, strengths, link_weight(sizes, shares * each**2))


def _has_few_one_offs(data: Incidences) -> Mask:
    """Whether they are fewer than some other member's hyperedges and own one-offs elsewhere."""
    one_offs = row_sums(data.edges, (data.degrees == 1).astype(float))
    of_one_member = np.where(one_offs == data.edges.sizes - 1, one_offs, 0)
    clout = data.degrees + row_sums(data.edges_of_node, of_one_member) * (data.degrees > 1)
    most = np.maximum.reduceat(clout[data.edges.indices], data.edges.indptr[:-1])
    few: Mask = one_offs < most - of_one_member
    return few


def consensus(runs: Sequence[Ints], rng: np.random.Generator) -> Ints:
    """The median partition: nodes are together if they were in half of the runs that saw them.

    It is one more competition, in which each community of each run is a hyperedge.
    """
    labels = np.column_stack(runs)
    is_seen, counts = labels >= 0, labels.max(axis=0) + 1
    rows = from_sizes(is_seen.sum(axis=1), (labels + np.cumsum(counts) - counts)[is_seen])
    columns = transpose(rows, counts.sum())
    n_pairs = np.square(columns.sizes, dtype=float).sum()
    strengths = rows.sizes.clip(1) / np.sqrt(n_pairs * len(runs))
    level = first_level(rows, columns, strengths, np.full(columns.n_rows, 1 / n_pairs))
    return compete(level, 0.5, rng, distinct(rows)[1].astype(np.int32))[0]


def tidied(data: Incidences, labels: Ints, resolution: float) -> Ints:
    """Each community is connected, and no node is alone."""
    return without_loners(
        projection(data), community_components(data.edges, from_labels(labels)), resolution
    )
