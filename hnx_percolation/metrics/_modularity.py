"""Modularity for overlapping communities, on the weighted projection."""

import numpy as np

from .._kernels.rows import Floats, Ints, Rows, column_counts, take, transpose
from .._kernels.scores import row_sums, weight_inside
from ..core._cover import CoverLike, as_cover
from ..core._edgelist import HypergraphLike, as_system, structure_of
from ..core._system import SetSystem


def overlapping_modularity(H: HypergraphLike, cover: CoverLike) -> float:
    """How much more weight lies inside the communities than chance would put there.

    A hyperedge of size S links each two of its nodes with weight 1 / (S - 1), whatever its
    own weight. A node counts in equal parts for each of its communities, and an unassigned
    node is a community of its own. On a partition this is NetworkX's weighted modularity.
    Without any link it is 0.

    Examples
    --------
    >>> hp.overlapping_modularity([[1, 2, 3], [4, 5, 6]], [{1, 2, 3}, {4, 5, 6}])
    0.5

    References
    ----------
    Shen, Cheng, Cai and Hu, "Detect overlapping and hierarchical community structure in
    networks", 2009.
    """
    system = structure_of(H)
    return Modularity(system).of(as_system(as_cover(cover, system)).rows_over(system.nodes, "H"))


class Modularity:
    """Scores any number of covers of one hypergraph."""

    def __init__(self, system: SetSystem) -> None:
        self._edges = system.rows_sized(2)
        self._degrees: Ints = column_counts(self._edges, system.n_nodes).astype(np.int64)

    def of(self, communities: Rows) -> float:
        edges, degrees = self._edges, self._degrees
        total = len(edges.indices)
        if total == 0:
            return 0.0
        memberships = transpose(communities, len(degrees))
        counts = memberships.sizes
        shares: Floats = np.where(counts > 0, 1 / np.maximum(counts, 1), 0)
        volumes = row_sums(communities, shares * degrees)
        expected = ((volumes**2).sum() + (degrees[counts == 0] ** 2.0).sum()) / total

        inside = 0.0
        # A node in many hyperedges and many communities is cheaper in a pass of its own.
        for hub in np.flatnonzero(degrees * counts > total + len(communities.indices)).tolist():
            share, shares[hub] = shares[hub], 0
            common = column_counts(take(communities, memberships.row(hub)), len(degrees))
            inside += share * (self._links_of(hub) * common * shares).sum()
        inside += weight_inside(edges, memberships, shares, communities.n_rows)
        return float((2 * inside - expected) / total)

    def _links_of(self, node: int) -> Floats:
        around = take(self._edges, self._edges.owners[self._edges.indices == node])
        weights = np.repeat(1 / (around.sizes - 1), around.sizes)
        return np.bincount(around.indices, weights, len(self._degrees)).astype(float)
