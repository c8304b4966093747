"""Running the pivot tree: its memory, its limit of steps, and its groups as communities."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._runtime.advice import option_text
from ..._runtime.errors import LimitError
from ..._runtime.limits import require_memory
from ..._sparse.rows import Ints, Rows, from_pairs, largest_first, take, without_gaps
from ..._sparse.union_find import forest_roots
from .adjacency import OrderedGraph
from .pivot_tree import (
    N_GROUPS,
    N_LEAVES,
    N_MEMBERSHIPS,
    N_STEPS,
    N_VERTICES,
    Search,
    Tree,
    find_groups,
    search,
)
from .projection import Projection

MAX_STEPS = 25_000_000_000
# A batch has at least this many roots. Progress is shown after each of at most 1,000 batches.
_ROOTS_AT_ONCE = 256
_MAX_ROWS = 2**31 - 1  # the tree keeps its places in 32 bits


@dataclass(frozen=True)
class CliquePercolation:
    """The k-clique communities of a projection, largest first."""

    communities: Rows
    k: int
    _projection: Projection
    _graph: OrderedGraph
    _tree: Tree
    _community_of_group: Ints

    def community_of(self, cliques: Rows) -> Ints:
        """The community of each hyperedge with k nodes or more, by a k-clique that it holds."""
        stand_ins = self._projection.stand_in[cliques.indices]
        in_graph = from_pairs(cliques.row_of_entry, stand_ins, cliques.n_rows)
        first_nodes = in_graph.indices[in_graph.indptr[:-1, None] + np.arange(self.k)]
        numbers = np.argsort(self._graph.originals).astype(np.int32)
        groups = np.empty(cliques.n_rows, np.int64)
        find_groups(self._graph.adjacency, self._tree, numbers[first_nodes], groups)
        return self._community_of_group[groups]


def percolate_cliques(
    projection: Projection,
    graph: OrderedGraph,
    k: int,
    max_steps: int,
    report: Callable[[int, int], None] | None = None,
) -> CliquePercolation:
    """``report`` is told, now and then, how many nodes are done and how many leaves they have."""
    n_nodes = len(graph.originals)
    # A k past the largest possible clique finds nothing, and must not set the size of the arrays.
    k = min(k, graph.degeneracy + 2)
    tree, below = _allocate(n_nodes, graph.degeneracy, k)
    roots = np.zeros(2, np.int64)
    while roots[0] < n_nodes:
        roots[1] = min(n_nodes, roots[0] + max(_ROOTS_AT_ONCE, n_nodes // 1000))
        if not search(graph.adjacency, k, roots, max_steps, tree, below):
            if tree.counts[N_STEPS] > max_steps:
                raise LimitError(
                    f"The {k}-clique communities would take over {max_steps:,} steps, which is "
                    f"the limit. {_advice(k)}"
                )
            tree = _enlarged(tree, k)
        if report is not None:
            report(int(roots[0]), int(tree.counts[N_LEAVES]))

    # Each tree of the union-find forest is one community.
    community = without_gaps(forest_roots(tree.parents[: tree.counts[N_GROUPS]]))
    groups, nodes = tree.memberships[: tree.counts[N_MEMBERSHIPS]].T
    found = from_pairs(community[groups], graph.originals[nodes], community.max(initial=-1) + 1)
    found = projection.with_followers(found)
    order = largest_first(found)
    place = np.argsort(order)
    return CliquePercolation(take(found, order), k, projection, graph, tree, place[community])


def _advice(k: int) -> str:
    advice = (
        f"Dropping the light links with {option_text(min_weight=...)} leaves fewer cliques, and so "
        "does dropping the largest hyperedges with filter_edges(H, max_size=...)."
    )
    if k > 4:
        return f"The work grows quickly with k, so try a lower one. {advice}"
    return advice


def _allocate(n_nodes: int, max_candidates: int, k: int) -> tuple[Tree, Search]:
    """The tree with its first room, which can grow, and the room for any one root's search."""
    n_words = max_candidates // 64 + 1
    n_open = k * (max_candidates + 1)  # each open vertex, with room for all its children
    n_vertices = 4 * n_nodes + 2 * n_open
    n_bytes = 8 * n_words * (max_candidates + 2 * k) + 16 * n_vertices
    require_memory(n_bytes, f"The search for {k}-cliques", _advice(k))

    counts = np.zeros(5, np.int64)
    counts[N_VERTICES] = n_nodes + n_open
    tree = Tree(
        vertices=np.empty((n_vertices, 4), np.int32),
        parents=np.empty(n_nodes, np.int32),
        memberships=np.empty((4 * n_nodes, 2), np.int32),
        last_group=np.full(n_nodes, -1, np.int32),
        counts=counts,
    )
    below = Search(
        nodes=np.empty(max_candidates, np.int32),
        matrix=np.empty(max_candidates * n_words, np.int64),
        row_root=np.full(max_candidates, -1, np.int32),
        open_vertices=n_nodes + (max_candidates + 1) * np.arange(k, dtype=np.int64),
        pivots=np.empty(k, np.int64),
        chosen=np.empty(k, np.int64),
        candidates=np.empty((k, n_words), np.int64),
        earlier=np.empty((k, n_words), np.int64),
        sets=np.empty((4, n_words), np.int64),
        clique=np.empty(k, np.int32),
        state=np.empty(4, np.int64),
    )
    return tree, below


def _enlarged(tree: Tree, k: int) -> Tree:
    """The same tree with twice the room."""
    what = f"The search for {k}-cliques"
    arrays = tree.vertices, tree.parents, tree.memberships
    require_memory(2 * sum(array.nbytes for array in arrays), what, _advice(k))
    if 2 * max(map(len, arrays)) > _MAX_ROWS:
        raise LimitError(f"{what} would keep over {_MAX_ROWS:,} cliques. {_advice(k)}")
    vertices = _doubled(tree.vertices, tree.counts[N_VERTICES])
    parents = _doubled(tree.parents, tree.counts[N_GROUPS])
    memberships = _doubled(tree.memberships, tree.counts[N_MEMBERSHIPS])
    return tree._replace(vertices=vertices, parents=parents, memberships=memberships)


def _doubled(array: Ints, n_used: int) -> Ints:
    larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
    larger[:n_used] = array[:n_used]
    return larger
