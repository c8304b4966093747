"""Distinct, weighted hyperedges: the form in which our own methods see a hypergraph."""

from typing import NamedTuple

import numpy as np

from .rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    distinct_in_order,
    first_equal,
    keep_members,
    ranked_distinct,
    row_sums,
    take,
    transpose,
)
from .traversal import two_core

_LEAST_WEIGHT = 1e-200  # as a share of the heaviest, so that no product underflows


def link_weight(sizes: Ints, weights: Floats | float = 1.0) -> Floats:
    """What a hyperedge adds to the projection's link between each two of its nodes.

    It is weight / (size - 1), so that a node's links add up to the weight of its hyperedges.
    """
    return np.asarray(weights / (sizes - 1).clip(1))


class Incidences(NamedTuple):
    """Hyperedges of two or more nodes, the hyperedges of each node, and their weights."""

    edges: Rows
    edges_of_node: Rows
    weights: Floats

    @property
    def n_nodes(self) -> int:
        return self.edges_of_node.n_rows

    @property
    def degrees(self) -> Ints:
        return self.edges_of_node.sizes

    @property
    def strengths(self) -> Floats:
        """The weight of each node's hyperedges."""
        return row_sums(self.edges_of_node, self.weights)

    def restricted(self, edges: Mask, nodes: Mask) -> "Incidences":
        rows = keep_members(take(self.edges, np.flatnonzero(edges)), nodes)
        return Incidences(rows, transpose(rows, int(nodes.sum())), self.weights[edges])

    def part(self, edges: Mask) -> tuple["Incidences", Mask]:
        """These hyperedges over the nodes that are in them, and which those are."""
        nodes = row_sums(self.edges_of_node, edges.astype(float)) > 0
        return self.restricted(edges, nodes), nodes

    def two_core(self) -> tuple["Incidences", Mask]:
        """What is left when nodes in one hyperedge and hyperedges of one node go, repeatedly."""
        edges, nodes = two_core(self.edges, self.edges_of_node)
        return self.restricted(edges, nodes), nodes


def summed_incidences(rows: Rows, n_nodes: int, weights: Floats | None) -> tuple[Incidences, Ints]:
    """The distinct hyperedges, in an order that the given one has no part in.

    Equal ones add up their weights, and without any each occurrence counts. The second result has,
    for each given hyperedge, the distinct one that equals it, or -1.
    """
    first, number = ranked_distinct(rows)
    if weights is None:
        totals = np.bincount(number, minlength=len(first)).astype(float)
    else:
        shares = (weights / (weights.max(initial=0) or 1)).clip(_LEAST_WEIGHT)
        scaled = np.where(weights > 0, shares, 0)
        rising = np.argsort(scaled)  # sums must not depend on the order either
        totals = np.bincount(number[rising], scaled[rising], len(first)).astype(float)
    takes_part = (totals > 0) & (rows.sizes[first] > 1)
    edges = take(rows, first[takes_part])
    new_number = np.where(takes_part, np.cumsum(takes_part) - 1, -1)
    return Incidences(edges, transpose(edges, n_nodes), totals[takes_part]), new_number[number]


def distinct_incidences(rows: Rows, n_nodes: int, weights: Floats | None = None) -> Incidences:
    """The distinct hyperedges, in an order that the given one has no part in.

    Equal ones add up their ``weights``, which are then scaled to a mean of 1. Without any, each
    distinct hyperedge counts once.
    """
    order = distinct_in_order(rows)
    order = order[rows.sizes[order] > 1]
    order = order[np.argsort(rows.indices[rows.indptr[order]], kind="stable")]  # for the cache
    totals: Floats = np.ones(len(order))
    if weights is not None and len(order):
        rising = np.argsort(weights)  # sums must not depend on the order either
        totals = np.bincount(
            first_equal(rows)[rising], weights[rising] / (weights.max() or 1)
        ).astype(float)
        order = order[totals[order] > 0]
        totals = _with_mean_one(totals[order])
    edges = take(rows, order)
    return Incidences(edges, transpose(edges, n_nodes), totals)


def _with_mean_one(weights: Floats) -> Floats:
    """Single precision takes away the rounding by which two units of weight would differ."""
    ratios = np.maximum(weights / weights.max(initial=0), 1e-30).astype(np.float32).astype(float)
    scaled: Floats = ratios * len(ratios) / (ratios.sum() or 1)
    return scaled
