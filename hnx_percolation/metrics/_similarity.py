"""Element-centric similarity."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from .._runtime.checks import number
from .._sparse.rows import Floats, Ints, Rows, column_counts, from_pairs
from ..core._cover import CoverLike
from ..core._properties import label_index
from ._affinities import affinities, find_blocks, require_similarity_in_limit
from ._common_nodes import over_common_nodes
from ._sums import Affinities, Cells, shared_affinity


def element_centric_similarity(
    a: CoverLike, b: CoverLike, *, alpha: float = 0.9, nodes: Iterable[Hashable] | None = None
) -> float:
    """Measure how alike two covers are, as the mean of ``element_centric_scores``.

    It flatters a cover of very many tiny communities. Where the two differ much in their number of
    communities, use ``overlapping_nmi``.

    Parameters
    ----------
    a, b : Cover, Hypergraph or iterable of iterables
        The two covers. A Hypergraph has one hyperedge for each community.
    alpha : float, default 0.9
        The chance that the random walk goes on, between 0 and 1.
    nodes : iterable, optional
        All nodes. By default, those that either cover knows.

    Returns
    -------
    float
        From 0 to 1, where 1 means equal.

    Raises
    ------
    LimitError
        If so many communities overlap that the exact score is out of reach.

    Warns
    -----
    UserWarning
        If the two covers have no node in common.

    See Also
    --------
    overlapping_nmi : Another such score.

    References
    ----------
    Gates, Wood, Hetrick and Ahn, "Element-centric clustering comparison unifies overlaps and
    hierarchy", 2019.

    Examples
    --------
    >>> round(hp.element_centric_similarity([{1, 2}, {3, 4}], [{1, 2, 3, 4}]), 3)
    0.5
    """
    scores = element_centric_scores(a, b, alpha=alpha, nodes=nodes).to_numpy()
    return float(scores.mean()) if len(scores) else 1.0


def element_centric_scores(
    a: CoverLike, b: CoverLike, *, alpha: float = 0.9, nodes: Iterable[Hashable] | None = None
) -> "pd.Series[float]":
    """Measure how alike each node's surroundings are in two covers.

    A walker steps from a node to one of its communities, and on to one of that community's
    nodes. A node's score compares where its walks end in the two covers. An unassigned node
    is a community of its own.

    Parameters
    ----------
    a, b : Cover, Hypergraph or iterable of iterables
        The two covers. A Hypergraph has one hyperedge for each community.
    alpha : float, default 0.9
        The chance that the walk goes on, between 0 and 1.
    nodes : iterable, optional
        All nodes. By default, those that either cover knows.

    Returns
    -------
    pandas.Series
        The score of each node, from 0 to 1.

    Raises
    ------
    LimitError
        If so many communities overlap that the exact score is out of reach.

    Warns
    -----
    UserWarning
        If the two covers have no node in common.

    See Also
    --------
    element_centric_similarity : The mean of these.

    References
    ----------
    Gates, Wood, Hetrick and Ahn, "Element-centric clustering comparison unifies overlaps
    and hierarchy", 2019.

    Examples
    --------
    >>> hp.element_centric_scores([{1, 2}, {3}], [{1, 2}, {3, 4}]).round(2).to_dict()
    {1: 1.0, 2: 1.0, 3: 0.5, 4: 0.5}
    """
    if not 0 < (alpha := number("alpha", alpha)) < 1:
        raise ValueError(f"alpha must be above 0 and below 1, got {alpha}.")
    first, second, labels = over_common_nodes(a, b, nodes)
    scores = _node_scores(first, second, len(labels), alpha)
    return pd.Series(scores, label_index(labels, "node"), name="similarity")


def _node_scores(a: Rows, b: Rows, n_nodes: int, alpha: float) -> Floats:
    """Both rows of affinities sum to 1, so a score is the sum of their element-wise minimum.

    That is nonzero only in the node's *cell*: the nodes that share its block in both covers.
    Nodes that share their class in both form a *group*, and score alike.
    """
    if all(map(np.array_equal, a, b)):
        return np.ones(n_nodes)
    if max(column_counts(rows, n_nodes).max() for rows in (a, b)) <= 1:
        return _partition_scores(_block_of(a, n_nodes), _block_of(b, n_nodes))

    blocks_a, blocks_b = find_blocks(a, n_nodes), find_blocks(b, n_nodes)
    node_cell = _joint(*(blocks.class_block[blocks.node_class] for blocks in (blocks_a, blocks_b)))
    node_group = _joint(node_cell, _joint(blocks_a.node_class, blocks_b.node_class))
    _, example, counts = np.unique(node_group, return_index=True, return_counts=True)
    cell = node_cell[example]
    cell_sizes = np.bincount(node_cell[example])
    require_similarity_in_limit(float((cell_sizes**2).sum()))

    affinities_a, affinities_b = affinities(blocks_a, alpha), affinities(blocks_b, alpha)
    shared = shared_affinity(
        affinities_a,
        affinities_b,
        _cells(affinities_a, blocks_a.node_class[example], cell),
        _cells(affinities_b, blocks_b.node_class[example], cell),
        np.append(0, np.cumsum(cell_sizes)),
        counts.astype(float),
    )
    return np.clip(shared, 0, 1)[node_group]


def _partition_scores(a: Ints, b: Ints) -> Floats:
    cell = _joint(a, b)
    return np.bincount(cell)[cell] / np.maximum(np.bincount(a)[a], np.bincount(b)[b])


def _block_of(partition: Rows, n_nodes: int) -> Ints:
    block = np.arange(n_nodes) + partition.n_rows
    block[partition.indices] = partition.row_of_entry
    return block


def _joint(major: Ints, minor: Ints) -> Ints:
    """Number the distinct pairs, in sorted order."""
    return np.unique((major.astype(np.int64) << 32) | minor, return_inverse=True)[1]


def _cells(cover: Affinities, group_class: Ints, cell: Ints) -> Cells:
    classes = from_pairs(cell, group_class, cell[-1] + 1)
    n_features = cover.features.sizes
    per_cell = np.add.reduceat(n_features[classes.indices], classes.indptr[:-1])
    require_similarity_in_limit(
        float((per_cell[cell] + (n_features * cover.width)[group_class]).sum())
    )
    # Unsigned, to spare the innermost loop Numba's check for negative indices.
    return Cells(classes, (_joint(cell, group_class) - classes.indptr[cell]).astype(np.uint32))
