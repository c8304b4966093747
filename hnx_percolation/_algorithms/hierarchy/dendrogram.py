"""The dendrogram of a cover's communities, by the Paris method."""

import heapq
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..._runtime.limits import require_memory, require_steps
from ..._sparse.incidences import link_weight
from ..._sparse.rows import Floats, Ints, Rows, row_sums
from ..._sparse.union_find import forest_roots
from .linkage import mergers

MAX_STEPS = 2_000_000_000
_FEWER = "Take only the largest communities, as in cover[:100], or the cover's to_partition()."
_LARGE = 0.1  # of the largest component's nodes; a component with so many is in every cut


class Hierarchy(NamedTuple):
    """Leaves are clusters 0 to k - 1, and row i of ``linkage`` makes cluster k + i.

    The rows that join connected components come last, the large components first.
    """

    linkage: Floats
    components: Ints  # the connected component of each leaf, counted from the largest
    component_sizes: Floats
    leaf_sizes: Floats  # a node in several leaves counts in equal parts
    links: Any  # the weight between each two leaves, as a symmetric CSR matrix

    @property
    def n_large_components(self) -> int:
        return int(np.sum(self.component_sizes >= _LARGE * self.component_sizes.max(initial=0)))


def hierarchy(edges: Rows, weights: Floats, memberships: Rows, count: int) -> Hierarchy:
    """A merger's height is 1 / (similarity × total volume), so 1 means as linked as by chance."""
    shares = memberships.shares(count)
    weights = weights * (edges.sizes > 1)
    strengths = edges.matrix(memberships.n_rows).T @ weights
    links = _links(edges, link_weight(edges.sizes, weights), shares)
    volumes = shares.T @ strengths
    graph = Rows(links.indptr.astype(np.int64), links.indices.astype(np.int32))
    pairs, similarities = mergers(graph, links.data, volumes)

    # Rounding must not put a merger below one that it holds.
    heights = (1 / (similarities * strengths.sum())).tolist()
    tops = [0.0] * count
    for at, (kept, gone) in enumerate(pairs.tolist()):
        heights[at] = tops[kept] = max(heights[at], tops[kept], tops[gone])
    builder = _Builder(shares.sum(axis=0))
    for at in np.argsort(heights, kind="stable").tolist():
        builder.merge(int(pairs[at, 0]), int(pairs[at, 1]), heights[at])

    # The clusters that are left are the connected components. Number them from the largest.
    roots = builder.roots()
    by_size = np.unique(roots)
    by_size = by_size[np.argsort(-builder.sizes[by_size], kind="stable")]
    rank = np.zeros(count, int)
    rank[by_size] = np.arange(len(by_size))
    found = Hierarchy(np.zeros(0), rank[roots], builder.sizes[by_size], shares.sum(axis=0), links)

    # Join them above all real mergers: the large ones, then the small ones, then those two.
    height = 2 * max(heights, default=0.5)
    n_large = found.n_large_components
    ends = [builder.merge_all(each.tolist(), height) for each in np.split(by_size, [n_large])]
    builder.merge_all([end for each in ends for end in each], height)
    return found._replace(linkage=np.array(builder.rows, float).reshape(-1, 4))


def _links(edges: Rows, link_weights: Floats, shares: Any) -> Any:
    """The projection's weight between each two communities, without the projection."""
    n_nodes, count = shares.shape
    incidence = edges.matrix(shares.shape[0])

    # The work is the square of the number of communities that each hyperedge touches. A bound on
    # that number serves where finding it would be costly itself.
    n_touched = row_sums(edges, np.diff(shares.indptr).astype(float)).clip(0, count)
    if is_cheap := n_touched.sum() <= 2 * len(edges.indices):
        shares_by_edge = incidence @ shares
        n_touched = np.diff(shares_by_edge.indptr).astype(float)
    require_steps(
        steps := n_touched @ n_touched, MAX_STEPS, "The tree of these communities", _FEWER
    )
    require_memory(
        60 * (n_touched.sum() + min(steps - n_touched.sum(), count**2)), "This tree", _FEWER
    )
    shares_by_edge = shares_by_edge if is_cheap else incidence @ shares
    whole = (shares_by_edge.T.tocsr() * link_weights).tocsr() @ shares_by_edge
    # The product links each node to itself too. We subtract slightly more than that, so that
    # rounding cannot leave a false link.
    own = shares.T @ (sp.diags_array(incidence.T @ link_weights, shape=(n_nodes, n_nodes)) @ shares)
    upper = sp.triu(whole - (1 + 1e-13) * own, 1).maximum(0)
    return (upper + upper.T).tocsr()


class _Builder:
    """SciPy's rows, from mergers that name a leaf of either side."""

    def __init__(self, sizes: Floats) -> None:
        self.sizes = np.array(sizes, float)
        self.rows = list[tuple[int, int, float, int]]()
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
        """For each leaf, the leaf that names its cluster."""
        return forest_roots(np.array(self._parents, int))
