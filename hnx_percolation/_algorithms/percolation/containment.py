"""Dropping the communities that lie inside another."""

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints, Mask, Rows, take, transpose


def maximal_rows(rows: Rows, width: int) -> Rows:
    """Of ascending, non-empty rows in ``largest_first`` order, those inside no earlier row."""
    # One bit per member: a row with a bit that another lacks cannot lie inside it.
    bits = np.left_shift(1, rows.indices & 63, dtype=np.int64)
    signatures = np.bitwise_or.reduceat(bits, rows.indptr[:-1])
    keep = np.ones(rows.n_rows, bool)
    _drop_contained(rows, transpose(rows, width), signatures, keep)
    return take(rows, np.flatnonzero(keep))


@kernel
def _drop_contained(rows: Rows, communities_of_node: Rows, signatures: Ints, keep: Mask) -> None:
    """Clear ``keep`` for each row that an earlier one holds."""
    indptr, indices = rows
    n_larger = 0
    for row in range(len(keep)):
        # Of the rows of its own size, only an equal one holds it, and that comes just before it.
        if indptr[row + 1] - indptr[row] < indptr[n_larger + 1] - indptr[n_larger]:
            n_larger = row
        if row > n_larger and _inside(rows, row, row - 1):
            keep[row] = False
            continue
        # Whatever holds the row also holds its rarest member.
        first = 0
        count = len(keep) + 1
        for position in range(indptr[row], indptr[row + 1]):
            start = communities_of_node.indptr[indices[position]]
            stop = communities_of_node.indptr[indices[position] + 1]
            if stop - start < count:
                first = start
                count = stop - start
        checkpoint(count)

        # Try the larger rows that have that member. Their signatures rule most of them out.
        for slot in range(first, first + count):
            other = communities_of_node.indices[slot]
            if other >= n_larger:
                break
            if signatures[row] & ~signatures[other] == 0 and _inside(rows, row, other):
                keep[row] = False
                break


@inlined
def _inside(rows: Rows, row: int, other: int) -> bool:
    """Whether all members of ``row`` are in ``other``, by bisection."""
    indptr, indices = rows
    low = indptr[other]
    for position in range(indptr[row], indptr[row + 1]):
        high = indptr[other + 1] - 1
        while low < high:
            middle = (low + high) // 2
            if indices[middle] < indices[position]:
                low = middle + 1
            else:
                high = middle
        if indices[low] != indices[position]:
            return False
    return True
