"""Disjoint communities at one resolution: a single run, and the consensus of many."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import (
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
from ..._sparse.traversal import community_components, propagated
from . import constants
from .louvain import louvain, without_singletons
from .projection import Projection, project


class Partitioner:
    """Runs Louvain's method on one hypergraph, at any resolution.

    A node of degree one is in no held-out hyperedge that could show where it belongs. So a high
    resolution could split it off at no cost to the score. Where a hyperedge has few such nodes,
    they therefore take no part, and later follow its other members. Where it has many, they take
    part, and so can be a community of their own.
    """

    def __init__(self, data: Incidences) -> None:
        self._data = data
        self._takes_part = _nodes_in_search(data)
        self._graph = projection(data, self._takes_part)

    def run(self, resolution: float, rng: np.random.Generator, start: Ints | None = None) -> Ints:
        """Find each node's community in one run of Louvain's method."""
        data, takes_part = self._data, self._takes_part
        found = louvain(
            self._graph, resolution, rng, None if start is None else without_gaps(start[takes_part])
        )
        if takes_part.all():
            return found
        labels = propagated(
            data.edges, data.edges_of_node, from_sizes(takes_part.astype(int), found)
        )
        labels[takes_part] = found
        return labels

    def connected_run(
        self, resolution: float, rng: np.random.Generator, start: Ints | None = None
    ) -> Ints:
        """Do one run, and then make each community connected and leave no node alone."""
        labels = community_components(
            self._data.edges, from_labels(self.run(resolution, rng, start))
        )
        if np.bincount(labels).min() > 1:
            return labels
        return without_singletons(self._whole_graph, labels, resolution)

    def best_run(self, resolution: float, rng: np.random.Generator, starts: list[Ints]) -> Ints:
        """The run from the first start, unless a later one has a clearly higher modularity."""
        best, *others = (self.connected_run(resolution, rng, start) for start in starts)
        for other in others:
            old, new = (modularity(self._data, resolution, each) for each in (best, other))
            best = other if new - old > constants.CLEARLY_BETTER * abs(old) else best
        return best

    @cached_property
    def _whole_graph(self) -> Projection:
        """The projection with the nodes of degree one in it too."""
        return self._graph if self._takes_part.all() else projection(self._data)


def projection(data: Incidences, takes_part: Mask | None = None) -> Projection:
    """The members that take part share the weight of those that do not, in equal parts."""
    edges = data.edges
    edges_of_node = data.edges_of_node
    sizes = data.edges.sizes
    if takes_part is not None and not takes_part.all():
        edges = keep_members(edges, takes_part)
        edges_of_node = take(edges_of_node, np.flatnonzero(takes_part))
    shares = data.weights / (data.weights * sizes).sum()
    scale = sizes / edges.sizes
    strengths = row_sums(edges_of_node, shares * scale)
    return project(edges, edges_of_node, link_weight(sizes, shares * scale**2), strengths)


def _nodes_in_search(data: Incidences) -> Mask:
    """Leave out the nodes of degree one, unless their hyperedge has many of them."""
    takes_part = data.degrees > 1
    if not takes_part.all():
        only_edge = data.edges_of_node.indices[data.edges_of_node.indptr[:-1]]
        takes_part |= ~_has_few_of_degree_one(data)[only_edge]
    return takes_part


def _has_few_of_degree_one(data: Incidences) -> Mask:
    """Whether a hyperedge has fewer nodes of degree one than its best-connected member has ties.

    A member's ties are its hyperedges, and the nodes of degree one that depend on it alone in its
    other hyperedges. So the students on a professor's paper are few, while the genes of a pathway
    that shares one gene with the rest are many.
    """
    n_single = row_sums(data.edges, (data.degrees == 1).astype(float))
    n_dependent = np.where(n_single == data.edges.sizes - 1, n_single, 0)
    ties = data.degrees + row_sums(data.edges_of_node, n_dependent) * (data.degrees > 1)
    most = np.maximum.reduceat(ties[data.edges.indices], data.edges.indptr[:-1])
    has_few: Mask = n_single < most - n_dependent
    return has_few


def consensus(runs: Sequence[Ints], threshold: float, rng: np.random.Generator) -> Ints:
    """Nodes are together if they were together in about this share of the runs that saw them.

    Each community of each run is a hyperedge. The weights are such that Louvain's method rewards a
    pair for each run that has it together, less the threshold times the number of runs.
    """
    labels = np.column_stack(runs)
    is_seen = labels >= 0
    counts = labels.max(axis=0) + 1
    of_node = from_sizes(is_seen.sum(axis=1), (labels + np.cumsum(counts) - counts)[is_seen])
    communities = transpose(of_node, counts.sum())
    n_pairs = np.square(communities.sizes, dtype=float).sum()
    strengths = of_node.sizes.clip(1) / np.sqrt(n_pairs * len(runs))
    graph = project(
        communities, of_node, np.full(communities.n_rows, 1 / n_pairs), strengths, may_expand=False
    )
    return louvain(graph, threshold, rng, start=distinct(of_node)[1].astype(np.int32))


def by_largest_edge(data: Incidences) -> Ints:
    """Each node's largest hyperedge. From singletons, nodes tend to pair up along small ones."""
    indptr, edges = data.edges_of_node
    nodes = data.edges_of_node.row_of_entry
    return edges[np.lexsort((-data.edges.sizes[edges], nodes))[indptr[:-1]]]


def modularity(data: Incidences, resolution: float, labels: Ints) -> float:
    """Compute the modularity of a partition on the projection, from the hyperedges."""
    sizes = data.edges.sizes
    total = data.strengths.sum()
    counts = data.edges.matrix(data.n_nodes) @ from_labels(labels).matrix(labels.max() + 1)
    inside = (counts.power(2).sum(axis=1) - sizes) @ link_weight(sizes, data.weights)
    return float(
        inside / total - resolution * np.square(np.bincount(labels, data.strengths) / total).sum()
    )
