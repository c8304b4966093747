"""Normalised mutual information for overlapping communities."""

from collections.abc import Hashable, Iterable

import numpy as np
import scipy.sparse as sp
from scipy.special import entr

from .._runtime.limits import require_steps
from .._sparse.rows import Floats, Rows, chunks, column_counts, row_sums, transpose
from ..core._cover import CoverLike
from ._common_nodes import over_common_nodes

MAX_STEPS = 5_000_000_000
_PAIRS_AT_ONCE = 1_000_000


def overlapping_nmi(
    a: CoverLike, b: CoverLike, *, nodes: Iterable[Hashable] | None = None
) -> float:
    """Measure how much two covers tell about each other.

    This is their mutual information over the larger of their entropies. Each community is a
    yes-or-no variable over the nodes. It is matched with the community of the other cover that
    tells most about it. An unassigned node is in no community.

    Parameters
    ----------
    a, b : Cover, Hypergraph or iterable of iterables
        The two covers. A Hypergraph has one hyperedge for each community.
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
    element_centric_similarity : Another such score.

    References
    ----------
    McDaid, Greene and Hurley, "Normalized mutual information to evaluate overlapping
    community finding algorithms", 2011.

    Examples
    --------
    >>> round(hp.overlapping_nmi([{1, 2, 3}, {4, 5, 6}], [{1, 2, 3, 4}, {4, 5, 6}]), 3)
    0.73
    """
    first, second, labels = over_common_nodes(a, b, nodes)
    n = len(labels)
    entropy = max(_entropies(rows, n).sum() for rows in (first, second))
    if entropy == 0:  # each cover is empty, or puts all nodes together
        return float((first.n_rows == 0) == (second.n_rows == 0))
    information = sum(best.sum() for best in _best_information(first, second, n)) / 2
    return float(min(information / entropy, 1))


def _entropies(communities: Rows, n: int) -> Floats:
    entropies: Floats = entr(communities.sizes / n) + entr((n - communities.sizes) / n)
    return entropies


def _best_information(a: Rows, b: Rows, n: int) -> tuple[Floats, Floats]:
    """For each community of either cover, the most that a match in the other tells about it."""
    sizes_a = a.sizes
    sizes_b = b.sizes
    # Two disjoint communities can match only if they hold half the nodes between them.
    large_a = 4 * sizes_a >= n
    large_b = 4 * sizes_b >= n
    steps = row_sums(a, column_counts(b, n).astype(float))
    steps += np.where(large_a, b.n_rows, large_b.sum())
    require_steps(
        steps.sum(), MAX_STEPS, "An exact NMI", "Score the covers' to_partition() instead."
    )
    left = a.matrix(n)
    right = transpose(b, n).matrix(b.n_rows)
    # This product makes those pairs meet; the scale keeps it apart from the true count.
    extra_left = sp.csr_array(np.column_stack([large_a, np.ones(a.n_rows)]))
    extra_right = sp.csr_array(np.vstack([np.ones(b.n_rows), large_b]))

    entropy_a, entropy_b = _entropies(a, n), _entropies(b, n)
    best_a, best_b = np.zeros(a.n_rows), np.zeros(b.n_rows)
    for start, stop in chunks(np.minimum(steps, b.n_rows), _PAIRS_AT_ONCE):
        pairs = (4 * (left[start:stop] @ right) + extra_left[start:stop] @ extra_right).tocoo()
        i = pairs.row + start
        j = pairs.col
        both = pairs.data // 4
        agree = entr(both / n) + entr((n - sizes_a[i] - sizes_b[j] + both) / n)
        differ = entr((sizes_a[i] - both) / n) + entr((sizes_b[j] - both) / n)
        # A community that is more like the other's complement is no match.
        is_match = agree >= differ - 1e-14
        information = np.where(is_match, entropy_a[i] + entropy_b[j] - agree - differ, 0)
        np.maximum.at(best_a, i, information)
        np.maximum.at(best_b, j, information)
    return best_a, best_b
