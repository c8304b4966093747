"""The part of a hypergraph that holds evidence about communities."""

from typing import NamedTuple

import numpy as np

from .._kernels.peeling import peel
from .._kernels.rows import Ints, Mask, Rows, distinct_in_order, keep_members, take, transpose


class Incidences(NamedTuple):
    """Hyperedges of two or more nodes, and the hyperedges of each node."""

    edges: Rows
    holders: Rows

    @property
    def n_nodes(self) -> int:
        return self.holders.n_rows

    @property
    def degrees(self) -> Ints:
        return self.holders.sizes

    def restricted(self, edges: Mask, nodes: Mask) -> "Incidences":
        rows = keep_members(take(self.edges, np.flatnonzero(edges)), nodes)
        return Incidences(rows, transpose(rows, int(nodes.sum())))

    def core(self) -> tuple["Incidences", Mask]:
        """What is left when nodes in one hyperedge and hyperedges of one node go, repeatedly."""
        edges, nodes = peel(self.edges, self.holders)
        return self.restricted(edges, nodes), nodes


def distinct_incidences(rows: Rows, n_nodes: int) -> Incidences:
    """The distinct hyperedges, in an order that the given one has no part in."""
    order = distinct_in_order(rows)
    order = order[rows.sizes[order] > 1]
    first_nodes = rows.indices[rows.indptr[order]]  # side by side, these share the cache
    edges = take(rows, order[np.argsort(first_nodes, kind="stable")])
    return Incidences(edges, transpose(edges, n_nodes))
