"""Large-edge percolation: groups of hyperedges that are connected by overlaps.

``overlaps.py`` unites the overlapping pairs in a union-find forest, ``parent``. It first tries a
search, which is usually far quicker than counting. That may take as long as counting would.
"""

import numpy as np

from ..._runtime.jit import kernel
from ..._sparse.rows import Ints, Rows, rarest_first, transpose
from .overlaps import counting_steps, join_by_counting, join_by_search

# One step of the search takes about as long as this many steps of counting.
_SEARCH_STEP_COST = 2


def overlap_groups(edges: Rows, n_nodes: int, min_overlap: int) -> tuple[Ints, Rows]:
    """Each hyperedge's group, and the ascending node set of each group.

    The groups are numbered as they appear.
    """
    # Any larger value is as impossible, and may overflow.
    min_overlap = min(min_overlap, n_nodes + 1)
    all_edges_of_node = transpose(edges, n_nodes)
    _, members, edges_of_node = rarest_first(all_edges_of_node, edges.n_rows, min_count=2)
    parent = np.arange(edges.n_rows, dtype=np.int32)
    join_overlapping(members, edges_of_node, min_overlap, parent)

    n_groups = _number_groups(parent)
    _replace_by_groups(all_edges_of_node, parent, np.full(n_groups, -1, np.int32))
    indptr, groups = all_edges_of_node
    return parent, transpose(Rows(indptr, groups[: indptr[-1]]), n_groups)


def join_overlapping(members: Rows, edges_of_node: Rows, min_overlap: int, parent: Ints) -> None:
    """Join them in a forest in which a parent precedes its child. The nodes go rarest first."""
    n_steps = counting_steps(members, edges_of_node.sizes.astype(np.int32), min_overlap)
    budget = n_steps // _SEARCH_STEP_COST
    if not join_by_search(members, edges_of_node, min_overlap, parent, budget):
        join_by_counting(members, edges_of_node, min_overlap, parent)


@kernel
def _number_groups(parent: Ints) -> int:
    """Replace each parent by the number of the group."""
    n_groups = 0
    for edge in range(len(parent)):
        if parent[edge] == edge:
            parent[edge] = n_groups
            n_groups += 1
        else:
            parent[edge] = parent[parent[edge]]
    return n_groups


@kernel
def _replace_by_groups(edges_of_node: Rows, group: Ints, last_node: Ints) -> None:
    """Turn each node's hyperedges into its distinct groups, in place."""
    indptr, indices = edges_of_node
    start = size = 0
    for node in range(len(indptr) - 1):
        stop = indptr[node + 1]
        for slot in range(start, stop):
            found = group[indices[slot]]
            if last_node[found] != node:
                last_node[found] = node
                indices[size] = found
                size += 1
        start = stop
        indptr[node + 1] = size
