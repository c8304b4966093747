"""Which communities of two covers share nodes, and how many."""

from typing import NamedTuple

import numpy as np

from .._runtime.limits import require_memory, require_steps
from .._sparse.rows import Floats, Ints, Mask, Rows, column_counts, transpose

MAX_STEPS = 5_000_000_000
_ADVICE = "Use a setting that does not give many near-copies of one community."


class Overlaps(NamedTuple):
    """An entry for each two communities that share a node, in order."""

    first: Ints
    second: Ints
    common: Ints
    jaccard: Floats


def overlaps(a: Rows, b: Rows) -> Overlaps:
    n = max(a.indices.max(initial=0), b.indices.max(initial=0)) + 1
    steps = column_counts(a, n).astype(float) @ column_counts(b, n)
    require_steps(steps, MAX_STEPS, "Matching these covers", _ADVICE)
    require_memory(80 * min(steps, a.n_rows * b.n_rows), "Matching these covers", _ADVICE)
    product = a.matrix(n, np.int64) @ transpose(b, n).matrix(b.n_rows, np.int64)
    shared = product.sorted_indices().tocoo()
    either = a.sizes[shared.row] + b.sizes[shared.col] - shared.data
    return Overlaps(shared.row, shared.col, shared.data, shared.data / either)


def best_of(groups: Ints, scores: Floats | Ints) -> Mask:
    """Whether each entry is the first with the highest score of its group."""
    order = np.lexsort((-scores, groups))
    is_best = np.zeros(len(groups), bool)
    is_best[order[np.diff(groups[order], prepend=-1) > 0]] = True
    return is_best


def best_matches(a: Rows, b: Rows) -> Ints:
    """For each row of ``a``, find that of ``b`` with the highest Jaccard similarity, or -1."""
    shared = overlaps(a, b)
    is_best = best_of(shared.first, shared.jaccard)
    matches = np.full(a.n_rows, -1)
    matches[shared.first[is_best]] = shared.second[is_best]
    return matches
