"""Communities merged two at a time, and cuts through the result, in arrays."""

import heapq
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from .._runtime.errors import require_steps, warn
from .._runtime.memory import require_memory
from .._sparse.incidences import link_weight
from .._sparse.rows import Floats, Ints, Rows, row_sums, without_gaps
from .linkage import mergers

MAX_STEPS = 2_000_000_000
_FEWER = "Take only the largest communities, as in cover[:100], or the cover's to_partition()."
_ISLAND = 0.1  # of the largest part's nodes; a smaller part waits until n is large enough for it
_ENOUGH = 0.25  # of the nodes in a mean community, for an island to be one


class Hierarchy(NamedTuple):
    """Leaves are clusters 0 to k - 1, and row i of ``linkage`` makes cluster k + i."""

    linkage: Floats
    parts: Ints  # the connected part of each leaf, counted from the largest
    part_sizes: Floats

    @property
    def n_main_parts(self) -> int:
        return int(np.sum(self.part_sizes >= _ISLAND * self.part_sizes.max(initial=0)))

    def n_worth_keeping(self, n: int) -> int:
        """The leaves in the parts that are not too small for a cut into n."""
        n_large = np.sum(self.part_sizes >= _ENOUGH * self.part_sizes.sum() / n)
        return int(np.sum(self.parts < max(n_large, self.n_main_parts)))

    def cut(self, n: int) -> Ints:
        """The group of each leaf, or -1 on an island.

        Each further group comes from one more island or one more split, so that cuts nest.
        """
        k, n_main, total = len(self.parts), self.n_main_parts, self.part_sizes.sum()
        children, n_inner = self.linkage[:, :2].astype(int).tolist(), k - len(self.part_sizes)
        part, rows = self.parts.tolist(), [list[int]() for _ in self.part_sizes]
        for row, (child, _) in enumerate(children[:n_inner]):
            part.append(part[child])
            rows[part[child]].append(-row)
        merged = sorted(row for each in rows[:n_main] for row in each)  # a heap, the last first
        n_kept = n_main
        for count in range(n_main + 1, n + 1):
            if not merged or (
                n_kept < len(rows) and self.part_sizes[n_kept] >= _ENOUGH * total / count
            ):
                for row in rows[n_kept]:
                    heapq.heappush(merged, row)
                n_kept += 1
            else:
                heapq.heappop(merged)
        group = np.arange(2 * k - 1)
        for row in sorted([*(-row for row in merged), *range(n_inner, n_inner + n_main - n)])[::-1]:
            group[children[row]] = group[k + row]
        found, is_kept = np.full(k, -1), self.parts < n_kept
        found[is_kept] = without_gaps(group[:k][is_kept])
        return found


def hierarchy(edges: Rows, weights: Floats, memberships: Rows, count: int) -> Hierarchy:
    """A merger's height is 1 / pull, times the volume of all: 1 for two that meet as by chance."""
    shares, weights = memberships.shares(count), weights * (edges.sizes > 1)
    strengths = edges.matrix(memberships.n_rows).T @ weights
    links, volumes = (
        _links(edges, link_weight(edges.sizes, weights), shares),
        shares.T @ strengths,
    )
    graph = Rows(links.indptr.astype(np.int64), links.indices.astype(np.int32))
    pairs, link_weights = mergers(graph, links.data, volumes)

    # Rounding must not put a merger below one that it holds.
    heights, tops = (1 / (link_weights * strengths.sum())).tolist(), [0.0] * count
    for at, (kept, gone) in enumerate(pairs.tolist()):
        heights[at] = tops[kept] = max(heights[at], tops[kept], tops[gone])
    builder = _Builder(shares.sum(axis=0))
    for at in np.argsort(heights, kind="stable").tolist():
        builder.merge(int(pairs[at, 0]), int(pairs[at, 1]), heights[at])

    roots = builder.roots()
    by_size = np.unique(roots)
    by_size = by_size[np.argsort(-builder.sizes[by_size], kind="stable")]
    rank = np.zeros(count, int)
    rank[by_size] = np.arange(len(by_size))
    found = Hierarchy(np.zeros(0), rank[roots], builder.sizes[by_size])
    height, n_main = 2 * max(heights, default=0.5), found.n_main_parts
    ends = [builder.merge_all(each.tolist(), height) for each in np.split(by_size, [n_main])]
    builder.merge_all([end for each in ends for end in each], height)
    return found._replace(linkage=np.array(builder.rows, float).reshape(-1, 4))


def warn_of_islands(n_nodes: int, n: int) -> None:
    if n_nodes:
        warn(
            f"{n_nodes:,} nodes stay unassigned. They are in unconnected parts that are too small "
            f"to be one of {n:,} communities. To drop them first, use filter_nodes(H, "
            "largest_component=True)."
        )


def _links(edges: Rows, link_weights: Floats, shares: Any) -> Any:
    """The projection's weight between each two communities, without the projection."""
    (n_nodes, count), incidence = shares.shape, edges.matrix(shares.shape[0])
    reach = row_sums(edges, np.diff(shares.indptr).astype(float)).clip(0, count)
    if is_cheap := reach.sum() <= 2 * len(edges.indices):
        meetings = incidence @ shares
        reach = np.diff(meetings.indptr).astype(float)
    require_steps(steps := reach @ reach, MAX_STEPS, "The tree of these communities", _FEWER)
    require_memory(60 * (reach.sum() + min(steps - reach.sum(), count**2)), "This tree", _FEWER)
    meetings = meetings if is_cheap else incidence @ shares
    whole = (meetings.T.tocsr() * link_weights).tocsr() @ meetings
    # That links a node to itself too. A little more goes, so that rounding leaves no link.
    own = shares.T @ (sp.diags_array(incidence.T @ link_weights, shape=(n_nodes, n_nodes)) @ shares)
    upper = sp.triu(whole - (1 + 1e-13) * own, 1).maximum(0)
    return (upper + upper.T).tocsr()


class _Builder:
    """SciPy's rows, from mergers that name a leaf of either side."""

    def __init__(self, sizes: Floats) -> None:
        self.sizes, self.rows = np.array(sizes, float), list[tuple[int, int, float, int]]()
        self._clusters, self._parents = list(range(len(sizes))), list(range(len(sizes)))
        self._n_leaves = [1] * len(sizes)

    def merge(self, kept: int, gone: int, height: float) -> None:
        self._parents[gone] = kept
        self._n_leaves[kept] += self._n_leaves[gone]
        self.sizes[kept] += self.sizes[gone]
        low, high = sorted([self._clusters[kept], self._clusters[gone]])
        self._clusters[kept] = len(self.sizes) + len(self.rows)
        self.rows.append((low, high, height, self._n_leaves[kept]))

    def merge_all(self, leaves: list[int], height: float) -> list[int]:
        """The smallest two first, which keeps the tree shallow. Returns the one that is left."""
        heap = sorted((self.sizes[leaf], leaf) for leaf in leaves)
        while len(heap) > 1:
            (_, gone), (_, kept) = heapq.heappop(heap), heapq.heappop(heap)
            self.merge(kept, gone, height)
            heapq.heappush(heap, (self.sizes[kept], kept))
        return [leaf for _, leaf in heap]

    def roots(self) -> Ints:
        parents = np.array(self._parents, int)
        while (parents != parents[parents]).any():
            parents = parents[parents]
        return parents
