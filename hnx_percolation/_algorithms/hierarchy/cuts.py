"""Cutting a dendrogram into a given number of groups."""

import heapq

import numpy as np

from ..._runtime.advice import call_text
from ..._runtime.warning import warn
from ..._sparse.rows import Ints, Mask, from_labels, without_gaps
from .dendrogram import Hierarchy

_WORTH_A_GROUP = 0.25  # of the nodes in a mean group; a smaller component waits for a larger n


class Cutter:
    """Cuts in which every group has at least ``min_size`` nodes.

    A merger counts as a *split* only if both its sides are that large, as in HDBSCAN's condensed
    tree. Each further group comes from one more split or one more small component. So without a
    ``min_size``, cuts nest.
    """

    def __init__(self, tree: Hierarchy, min_size: float = 0) -> None:
        self._tree = tree
        self._n_leaves = len(tree.components)
        self._children = tree.linkage[:, :2].astype(int).tolist()
        self._n_inner = self._n_leaves - len(tree.component_sizes)
        self._n_nodes = tree.component_sizes.sum()
        min_size -= 1e-9  # sizes are sums of fractions
        self._n_components = int(np.sum(tree.component_sizes >= min_size))
        self._n_large = min(tree.n_large_components, self._n_components)

        # From the leaves up, find the size of each cluster, and which mergers are splits.
        sizes = tree.leaf_sizes.tolist()
        component = tree.components.tolist()
        self._splits = [list[int]() for _ in tree.component_sizes]  # the rows, by component
        for row, (a, b) in enumerate(self._children):
            sizes.append(sizes[a] + sizes[b])
            component.append(component[a])
            if row < self._n_inner and min(sizes[a], sizes[b]) >= min_size:
                self._splits[component[a]].append(row)
        self._is_large_enough = np.array(sizes) >= min_size

    def most_groups(self, for_n: int | None = None) -> int:
        """Count the possible groups. With ``for_n``, leave out what is small in such a cut."""
        n_components = self._n_components
        if for_n is not None:
            n_worth = sum(self._is_worth_a_group(each, for_n) for each in range(n_components))
            n_components = max(n_worth, self._n_large)
        return n_components + sum(map(len, self._splits[:n_components]))

    def cut(self, n: int) -> Ints:
        """The group of each leaf, or -1 in a component that is left out."""
        k, tree = self._n_leaves, self._tree
        undone, n_components = self._chosen_splits(n)

        # A merger is undone if it is a chosen split, or lies above one.
        is_open = np.zeros(2 * k - 1, bool)  # whether a split is undone in or below the cluster
        is_open[k + np.array(undone, int)] = True
        for row, (a, b) in enumerate(self._children[: self._n_inner]):
            is_open[k + row] |= is_open[a] or is_open[b]

        # From the top down, the children of each merger that stays take its group.
        group = np.arange(2 * k - 1)
        merged = [
            *np.flatnonzero(~is_open[k : k + self._n_inner]).tolist(),
            *self._joins_of_components(n),
        ]
        for row in reversed(merged):
            group[self._children[row]] = group[k + row]
        found = np.full(k, -1)
        is_kept = tree.components < n_components
        found[is_kept] = without_gaps(self._absorbed(group[:k], is_kept)[is_kept])
        return found

    def _chosen_splits(self, n: int) -> tuple[list[int], int]:
        """The rows to undo, the highest first, and how many components are kept."""
        n_components = self._n_large
        undone = []
        waiting = sorted(-row for rows in self._splits[:n_components] for row in rows)  # a heap
        for count in range(n_components + 1, n + 1):
            has_more = n_components < self._n_components
            if not waiting or (has_more and self._is_worth_a_group(n_components, count)):
                for row in self._splits[n_components]:
                    heapq.heappush(waiting, -row)
                n_components += 1
            else:
                undone.append(-heapq.heappop(waiting))
        return undone, n_components

    def _joins_of_components(self, n: int) -> list[int]:
        """The rows that bring the large components down to n groups."""
        rows = []
        count = self._n_large
        holds_a_kept_one = (self._tree.components < count).tolist()
        for row, (a, b) in enumerate(self._children):
            holds_a_kept_one.append(holds_a_kept_one[a] or holds_a_kept_one[b])
            if row >= self._n_inner and count > n:
                rows.append(row)
                count -= holds_a_kept_one[a] and holds_a_kept_one[b]
        return rows

    def _is_worth_a_group(self, component: int, n: int) -> bool:
        """Whether a component is large enough to be one of n groups."""
        return bool(self._tree.component_sizes[component] >= _WORTH_A_GROUP * self._n_nodes / n)

    def _absorbed(self, group: Ints, is_kept: Mask) -> Ints:
        """Each group that is too small joins a neighbour, the strongest links first."""
        is_small = is_kept & ~self._is_large_enough[group]
        if not is_small.any():
            return group
        members = from_labels(group).matrix(len(self._is_large_enough))
        links = (members.T @ self._tree.links @ members).tocsr()
        waiting = set(group[is_small].tolist())
        joined = np.arange(links.shape[0])
        heap: list[tuple[float, int, int]] = []

        def offer(source: int) -> None:
            """Queue the links from a settled group to the small ones that still wait."""
            span = slice(links.indptr[source], links.indptr[source + 1])
            for other, weight in zip(
                links.indices[span].tolist(), links.data[span].tolist(), strict=True
            ):
                if other in waiting:
                    heapq.heappush(heap, (-weight, other, source))

        for large in np.unique(group[is_kept & ~is_small]).tolist():
            offer(large)
        while heap:
            _, small, source = heapq.heappop(heap)
            if small in waiting:
                waiting.remove(small)
                joined[small] = joined[source]
                offer(small)
        return joined[group]


def warn_of_small_components(n_nodes: int, n: int) -> None:
    if n_nodes:
        warn(
            f"{n_nodes:,} nodes stay unassigned. They are in connected components that are too "
            f"small to be one of {n:,} communities. To drop them first, use "
            f"{call_text('filter_nodes(H, largest_component=True)', largest_component=True)}."
        )
