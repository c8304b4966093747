"""A cover's random-walk affinities, with no matrix over the nodes.

With membership matrix M, community sizes S and membership counts O, the walk is
P = O⁻¹ M S⁻¹ Mᵀ, and (1 - α)(I - αP)⁻¹ = (1 - α) I + α R. Here

    R = (1 - α) O⁻¹ M (I - α S⁻¹ Mᵀ O⁻¹ M)⁻¹ S⁻¹ Mᵀ        (a solve over communities)
      = (1 - α) O⁻¹ (I - α T O⁻¹)⁻¹ T, with T = M S⁻¹ Mᵀ     (a solve over nodes)

Nodes with equal memberships form one class. Each connected block of communities is
solved alone, over its communities or its classes, whichever are fewer.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from .._runtime.errors import LimitError
from .._runtime.limits import require_memory, require_steps
from .._sparse.rows import (
    Floats,
    Ints,
    Rows,
    chunks,
    distinct,
    from_matrix,
    from_pairs,
    stack,
    take,
    transpose,
)
from ._sums import Affinities

MAX_BLOCK = 8_000  # the side of the largest matrix to solve
MAX_STEPS = 50_000_000_000
_PANEL = 768
_OUT_OF_REACH = "Use overlapping_nmi, or score the covers' to_partition() instead."


class Blocks(NamedTuple):
    node_class: Ints
    memberships: Rows  # of each class
    class_block: Ints
    community_block: Ints


def find_blocks(communities: Rows, n_nodes: int) -> Blocks:
    """Classes and blocks, with each unassigned node a community of its own."""
    alone = np.ones(n_nodes, bool)
    alone[communities.indices] = False
    communities = stack(communities, from_matrix(np.flatnonzero(alone)[:, None]))
    of_nodes = transpose(communities, n_nodes)
    first, node_class = distinct(of_nodes)
    memberships = take(of_nodes, first)
    leading = memberships.indices[memberships.indptr[:-1]]
    links = (np.repeat(leading, memberships.sizes), memberships.indices)
    graph = sp.coo_array((np.ones(len(links[0]), bool), links), shape=(communities.n_rows,) * 2)
    _, community_block = connected_components(graph, directed=False)
    return Blocks(node_class, memberships, community_block[leading], community_block)


def affinities(blocks: Blocks, alpha: float) -> Affinities:
    node_class, memberships, class_block, community_block = blocks
    n_classes, n_communities = np.bincount(class_block), np.bincount(community_block)
    width = np.minimum(n_classes, n_communities)
    by_class = n_classes < n_communities
    offset = _layout(width)

    counts = np.bincount(node_class)
    overlaps = memberships.sizes
    M = memberships.matrix(len(community_block))
    inverse_sizes = 1 / (M.T @ counts)
    classes = np.flatnonzero(by_class[class_block])
    communities = np.flatnonzero(~by_class[community_block])
    wide, tall = M[classes], M[:, communities]
    require_similarity_in_limit((wide.sum(axis=0) ** 2).sum() + (tall.sum(axis=1) ** 2).sum())

    # Both solves have the form (I - α T U)⁻¹ T. The features are classes, then communities.
    class_rank, community_rank = _rank_in_block(class_block), _rank_in_block(community_block)
    block = np.append(class_block[classes], community_block[communities])
    rank = np.append(class_rank[classes], community_rank[communities])
    T = sp.block_diag(
        [(wide * inverse_sizes) @ wide.T, sp.diags_array(inverse_sizes[communities])], "csr"
    )
    U = sp.block_diag(
        [sp.diags_array((counts / overlaps)[classes]), (tall.T * (counts / overlaps)) @ tall], "csr"
    )
    row_starts = offset[block] + rank * width[block]
    matrices = _packed(T, row_starts, rank, (width**2).sum())
    _solve_blocks(_packed(T @ U, row_starts, rank, len(matrices)), matrices, width, alpha)

    row_ids = memberships.row_of_entry
    feature = np.where(
        by_class[class_block[row_ids]], class_rank[row_ids], community_rank[memberships.indices]
    )
    return Affinities(
        from_pairs(row_ids, feature, memberships.n_rows),
        (1 - alpha) / overlaps,
        width[class_block],
        offset[class_block],
        matrices,
    )


def require_similarity_in_limit(n_steps: float) -> None:
    require_steps(n_steps, MAX_STEPS, "An exact similarity", _OUT_OF_REACH)


def _layout(width: Ints) -> Ints:
    """Where each block's matrix begins, when matrices of one width lie together."""
    if width.max() > MAX_BLOCK:
        raise LimitError(
            f"An exact similarity needs a solve over {width.max():,} overlapping communities "
            f"here, and the limit is {MAX_BLOCK:,}. {_OUT_OF_REACH}"
        )
    require_memory(48 * (width**2).sum(), "An exact similarity", _OUT_OF_REACH)
    order = np.argsort(width, kind="stable")
    offset = np.empty_like(width)
    offset[order] = np.cumsum(width[order] ** 2) - width[order] ** 2
    return offset


def _rank_in_block(block: Ints) -> Ints:
    order = np.argsort(block, kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(block)) - np.searchsorted(block[order], block[order])
    return rank


def _packed(block_diagonal: Any, row_starts: Ints, rank: Ints, length: int) -> Floats:
    packed = np.zeros(length)
    starts = np.repeat(row_starts, np.diff(block_diagonal.indptr))
    packed[starts + rank[block_diagonal.indices]] = block_diagonal.data
    return packed


def _solve_blocks(products: Floats, matrices: Floats, width: Ints, alpha: float) -> None:
    """Replace each block T of ``matrices`` by (I - α TU)⁻¹ T, all of one width at once."""
    start = 0
    for side, count in zip(*np.unique(width, return_counts=True), strict=True):
        span = slice(start, start + count * side * side)
        left = products[span].reshape(count, side, side)
        left *= -alpha
        left[:, np.arange(side), np.arange(side)] += 1
        right = matrices[span].reshape(left.shape)
        for low, high in chunks(np.full(count, side**3), _PANEL**3):
            _solve_in_place(left[low:high], right[low:high])
        start = span.stop


def _solve_in_place(left: Floats, right: Floats) -> None:
    """Gauss-Jordan by panels, since Ctrl-C cannot stop one long call into LAPACK.

    Scaled by rows, I - α TU is positive definite, so no pivot has to come from another panel.
    """
    panels = [slice(at, at + _PANEL) for at in range(0, left.shape[1], _PANEL)]
    for pivot in panels:
        rest = slice(pivot.stop, None)
        for part in (right[:, pivot], left[:, pivot, rest]):
            if part.size:
                part[...] = np.linalg.solve(left[:, pivot, pivot], part)
        for other in (panel for panel in panels if panel != pivot):
            right[:, other] -= left[:, other, pivot] @ right[:, pivot]
            left[:, other, rest] -= left[:, other, pivot] @ left[:, pivot, rest]
