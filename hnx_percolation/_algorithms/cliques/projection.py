"""The graph on which cliques percolate: the projection, less the nodes that make no difference.

Nodes are *equivalent* if they have the same hyperedges. They are then in the same k-clique
communities, and any k of them stand for all. So the graph keeps k, and the others follow the first.
That also holds once the light links are dropped, since no link of a node is heavier than that to
an equivalent one.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import kernel
from ..._runtime.limits import require_memory, require_steps
from ..._sparse.incidences import link_weight
from ..._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    first_equal,
    from_labels,
    from_sizes,
    keep_entries,
    take,
    transpose,
)
from ...core._projection import adjacency_slices

MAX_STEPS = 20_000_000_000
_SMALLER = (
    "Drop the largest hyperedges with filter_edges(H, max_size=...), or try "
    "large_edge_communities, which needs no projection."
)
_BYTES_PER_NEIGHBOUR = 40  # at the peak, with its weight and its word of a bit set


class Projection(NamedTuple):
    """An undirected graph. A row of ``neighbours`` is in no order, and may hold its own node."""

    neighbours: Rows
    stand_in: Ints  # for each node of the hypergraph, the node of this graph that stands for it
    weights: Floats | None = None  # in the order of ``neighbours.indices``
    rounding: float = 0.0  # the share by which a weight can miss its true value

    def is_link(self) -> Mask:
        """Which entries of ``neighbours`` are the links, each taken once."""
        return self.neighbours.indices < self.neighbours.row_of_entry

    def link_weights(self) -> Floats:
        """The weight of each link, once."""
        assert self.weights is not None
        return self.weights[self.is_link()]

    def is_heavy(self, weights: Floats, min_weight: float) -> Mask:
        return weights >= min_weight * (1 - self.rounding)

    def without_lighter(self, min_weight: float) -> "Projection":
        assert self.weights is not None
        heavy = keep_entries(self.neighbours, self.is_heavy(self.weights, min_weight))
        return Projection(heavy, self.stand_in)

    def with_followers(self, groups: Rows) -> Rows:
        """Replace each of the graph's nodes in these sets by all nodes that it stands for."""
        groups_of_node = transpose(groups, self.neighbours.n_rows)
        return transpose(take(groups_of_node, self.stand_in), groups.n_rows)


def project(edges: Rows, n_nodes: int, k: int, weights: Floats | None = None) -> Projection:
    """The projection for cliques of up to k nodes. With ``weights``, its links have weights too."""
    edges_of_node = transpose(edges, n_nodes)
    followed = _stand_ins(edges_of_node, k)
    is_kept = followed == np.arange(n_nodes)
    # A hyperedge's links have their weight from its whole size.
    link_weights = link_weight(edges.sizes, 1.0 if weights is None else weights)

    # Hyperedges that share their busiest node tend to share more. With those side by side, and the
    # nodes numbered as they appear, neighbours lie near each other in memory. On large sparse data
    # that halves the time.
    busiest = np.zeros(edges.n_rows, np.int32)
    _find_busiest(edges, edges_of_node.sizes, busiest)
    order = transpose(from_labels(busiest), max(n_nodes, 1)).indices
    kept = take(edges if is_kept.all() else keep_entries(edges, is_kept[edges.indices]), order)
    link_weights = link_weights[order]
    numbers = np.full(n_nodes, -1, np.int32)
    n_numbered = _number_by_appearance(kept.indices, numbers)
    numbers[numbers < 0] = n_numbered  # all that are in no hyperedge share one isolated node
    stand_in = numbers[followed]
    require_steps(np.square(kept.sizes, dtype=float).sum(), MAX_STEPS, "The projection", _SMALLER)

    degrees, neighbours, sums = [], [], []
    n_neighbours = 0
    _require_room(int(kept.sizes.max(initial=0)) ** 2)
    for _, rows in adjacency_slices(kept, n_numbered + 1, link_weights):
        n_neighbours += rows.nnz
        _require_room(n_neighbours)
        degrees.append(np.diff(rows.indptr))
        neighbours.append(rows.indices.astype(np.int32))
        if weights is not None:
            sums.append(rows.data)
    graph = from_sizes(np.concatenate(degrees), np.concatenate(neighbours))
    if weights is None:
        return Projection(graph, stand_in)
    return Projection(graph, stand_in, np.concatenate(sums), _rounding(link_weights, edges_of_node))


def _rounding(link_weights: Floats, edges_of_node: Rows) -> float:
    """Bound the rounding error of a link's weight, which is one rounding for each term."""
    if (link_weights == np.floor(link_weights)).all() and link_weights.sum() < 2**53:
        return 0.0  # whole numbers add up exactly
    most_terms = np.sort(edges_of_node.sizes)[-2:].min()  # a link has two ends
    return float((most_terms + 2) * np.finfo(float).eps)


def _require_room(n_neighbours: int) -> None:
    what = f"A projection of {n_neighbours // 2:,} pairs or more"
    require_memory(_BYTES_PER_NEIGHBOUR * n_neighbours, what, _SMALLER)


def _stand_ins(edges_of_node: Rows, k: int) -> Ints:
    """The first k of each class of equivalent nodes stand for themselves, and the first for all."""
    n_nodes = edges_of_node.n_rows
    first = first_equal(edges_of_node)
    classes = transpose(from_labels(first), n_nodes)
    rank_in_class = np.arange(n_nodes) - classes.indptr[classes.row_of_entry]
    followers = classes.indices[rank_in_class >= k]
    stand_in = np.arange(n_nodes)
    stand_in[followers] = first[followers]
    return stand_in


@kernel
def _find_busiest(edges: Rows, degrees: Ints, busiest: Ints) -> None:
    """Each hyperedge's member that is in most hyperedges."""
    for edge in range(len(busiest)):
        checkpoint(edges.indptr[edge + 1] - edges.indptr[edge])
        most = 0
        for node in edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]:
            if degrees[node] > most:
                most = degrees[node]
                busiest[edge] = node


@kernel
def _number_by_appearance(members: Ints, numbers: Ints) -> int:
    """Number the nodes as they come, put the numbers in their places, and give their count."""
    count = 0
    for position, node in enumerate(members):
        if numbers[node] < 0:
            numbers[node] = count
            count += 1
        members[position] = numbers[node]
    return count
