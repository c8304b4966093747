"""Rows of integers in CSR form, and the ways to rearrange them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._runtime.intrinsics import AHEAD, checkpoint, prefetch
from .._runtime.jit import inlined, kernel

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

_BLOCK = 1024


class Rows(NamedTuple):
    """Row ``i`` is ``indices[indptr[i]:indptr[i + 1]]``, without repeats.

    ``indptr`` is always int64 and ``indices`` int32, so that each kernel compiles once.
    """

    indptr: Ints
    indices: Ints

    @property
    def n_rows(self) -> int:
        return len(self.indptr) - 1

    @property
    def sizes(self) -> Ints:
        return self.indptr[1:] - self.indptr[:-1]

    @property
    def row_of_entry(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(self.n_rows), self.sizes)

    def is_valid(self, width: int) -> bool:
        """Whether a kernel may take them as ascending rows of members below ``width``."""
        indptr, indices = self
        if indptr[:1].tolist() != [0] or indptr[-1] != len(indices) or (self.sizes < 0).any():
            return False
        if indices.min(initial=0) < 0 or indices.max(initial=-1) >= width:
            return False
        return bool(np.isin(np.flatnonzero(indices[1:] <= indices[:-1]) + 1, indptr).all())

    def row(self, index: int) -> Ints:
        return self.indices[self.indptr[index] : self.indptr[index + 1]]

    def matrix(self, width: int, dtype: Any = np.float64) -> Any:
        """A sparse array with a one for each entry."""
        ones = np.ones(len(self.indices), dtype)
        return sp.csr_array((ones, self.indices, self.indptr), shape=(self.n_rows, width))

    def shares(self, width: int) -> Any:
        """The same, with each row divided equally among its entries."""
        matrix = self.matrix(width)
        matrix.data /= np.repeat(self.sizes, self.sizes)
        return matrix


def from_sizes(sizes: Ints, indices: Ints) -> Rows:
    return Rows(_offsets(sizes), np.ascontiguousarray(indices, np.int32).ravel())


def from_matrix(members: Ints) -> Rows:
    return from_sizes(np.full(len(members), members.shape[1]), members)


def from_labels(labels: Ints) -> Rows:
    """A row of one member for each label."""
    return from_matrix(labels[:, None])


def from_pairs(row_ids: Ints, members: Ints, n_rows: int) -> Rows:
    """Ascending rows from (row, member) pairs in any order, repeated or not."""
    pairs = row_ids.astype(np.int32, copy=False), members.astype(np.int32, copy=False)
    shape = n_rows, int(members.max(initial=0)) + 1
    matrix = sp.coo_array((np.ones(len(row_ids), bool), pairs), shape).tocsr()
    matrix.sum_duplicates()
    return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False))


def stack(*parts: Rows) -> Rows:
    return from_sizes(
        np.concatenate([part.sizes for part in parts]),
        np.concatenate([part.indices for part in parts]),
    )


def are_equal(a: Rows, b: Rows) -> bool:
    return a is b or (np.array_equal(a.indptr, b.indptr) and np.array_equal(a.indices, b.indices))


def united(rows: Rows, groups: Ints, n_groups: int) -> Rows:
    """Unite the rows of each group. A row of the group -1 is left out."""
    group_of_entry = groups[rows.row_of_entry]
    is_kept = group_of_entry >= 0
    return from_pairs(group_of_entry[is_kept], rows.indices[is_kept], n_groups)


def with_defaults(rows: Rows, defaults: Ints) -> Rows:
    """Each empty row gets its default, unless that is negative."""
    filled = np.flatnonzero((rows.sizes == 0) & (defaults >= 0))
    row_ids = np.append(rows.row_of_entry, filled)
    members = np.append(rows.indices, defaults[filled])
    return from_pairs(row_ids, members, rows.n_rows)


def keep_entries(rows: Rows, keep: Mask) -> Rows:
    return Rows(_offsets(keep)[rows.indptr], rows.indices[keep])


def keep_members(rows: Rows, keep: Mask) -> Rows:
    """Only these members, numbered anew without gaps."""
    indptr, indices = keep_entries(rows, keep[rows.indices])
    return Rows(indptr, (np.cumsum(keep, dtype=np.int32) - 1)[indices])


def recoded(rows: Rows, codes: Ints) -> Rows:
    """Ascending rows with each member replaced by its code. Unused members may have -1."""
    indices = codes.astype(np.int32)[rows.indices]
    if (np.diff(codes[codes >= 0]) > 0).all():
        return Rows(rows.indptr, indices)
    return from_pairs(rows.row_of_entry, indices, rows.n_rows)


def take(rows: Rows, which: Ints) -> Rows:
    """The rows numbered in ``which``, in that order."""
    starts = rows.indptr[which]
    return copied_rows(rows.indices, starts, rows.indptr[which + 1] - starts)


def copied_rows(source: Ints, starts: Ints, sizes: Ints) -> Rows:
    """Rows from these stretches of an array."""
    indptr = _offsets(sizes)
    copied = Rows(indptr, np.empty(indptr[-1], np.int32))
    _copy_rows(source, starts, copied)
    return copied


def entries_of(rows: Rows, which: Ints) -> Ints:
    """Where the members of these rows are in ``indices``."""
    positions = Rows(rows.indptr, np.arange(len(rows.indices), dtype=np.int32))
    return take(positions, which).indices


def places_in(rows: Rows, row_ids: Ints, members: Ints) -> Ints:
    """Where each (row, member) pair is in the ``indices`` of ascending rows, or -1."""
    keys = np.append(rows.row_of_entry << 32 | rows.indices, np.iinfo(np.int64).max)
    wanted = row_ids.astype(np.int64) << 32 | members
    places = np.searchsorted(keys, wanted)
    return np.where(keys[places] == wanted, places, -1)


def only_rows(rows: Rows, which: Ints) -> Rows:
    """The rows in ``which``, with all others empty, so that each keeps its number."""
    which = np.unique(which)
    sizes = np.zeros(rows.n_rows, np.int64)
    sizes[which] = rows.sizes[which]
    return from_sizes(sizes, take(rows, which).indices)


def column_counts(rows: Rows, width: int) -> Ints:
    """How many rows hold each member. Unlike ``bincount``, it makes no int64 copy."""
    counts = np.zeros(width, np.int32)
    _count(rows.indices, counts)
    return counts


def row_sums(rows: Rows, values: Floats) -> Floats:
    """The sum of ``values`` over each row's members, with no array as long as the rows."""
    sums = np.empty(rows.n_rows)
    _sum_rows(rows, values, sums)
    return sums


def transpose(rows: Rows, width: int) -> Rows:
    """For each member, the rows that hold it, ascending."""
    indptr = _offsets(column_counts(rows, width))
    indices = np.empty_like(rows.indices)
    _scatter(rows, indptr[:-1].copy(), indices)
    return Rows(indptr, indices)


def rarest_first(transposed: Rows, n_rows: int, min_count: int) -> tuple[Ints, Rows, Rows]:
    """From a transpose, renumber members rare to common, less those in under ``min_count`` rows.

    Returns the old number of each new one, the renumbered ascending rows and their transpose.
    """
    counts = transposed.sizes
    kept = np.flatnonzero(counts >= min_count)
    # NumPy sorts 16-bit keys in linear time, and the logarithm still tells the hubs apart.
    keys = (np.log2(counts[kept]) * 2000).astype(np.uint16)
    originals = kept[np.argsort(keys, kind="stable")]
    transposed = take(transposed, originals)
    return originals, transpose(transposed, n_rows), transposed


def largest_first(rows: Rows) -> Ints:
    """The stable order of ascending rows by falling size, then member by member."""
    # A key holds the size and as many of the first members as fit, so that few rows tie.
    largest = int(rows.sizes.max(initial=0))
    bits = max(int(rows.indices.max(initial=0)).bit_length(), 1)
    keys = np.empty(rows.n_rows, np.int64)
    _make_keys(rows, largest, bits, min((62 - largest.bit_length()) // bits, largest), keys)
    order = np.argsort(keys, kind="stable")
    _sort_ties(rows, keys[order], order, np.empty_like(order))
    return order


def first_equal(rows: Rows) -> Ints:
    """For each ascending row, the number of the first row that equals it."""
    order = largest_first(rows)
    first = np.arange(rows.n_rows)
    _mark_repeats(rows, order, first)
    return first


def positions_among(rows: Rows, known: Rows) -> Ints:
    """For each ascending row, the number of the first equal row of ``known``, or -1."""
    first = first_equal(stack(known, rows))[known.n_rows :]
    return np.where(first < known.n_rows, first, -1)


def distinct(rows: Rows) -> tuple[Ints, Ints]:
    """The first row of each set of equal ones, and for each row the number of its set."""
    first = first_equal(rows)
    is_first = first == np.arange(rows.n_rows)
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first]


def distinct_in_order(rows: Rows) -> Ints:
    """The first of each set of equal rows, in the order of ``largest_first``."""
    return ranked_distinct(rows)[0]


def ranked_distinct(rows: Rows) -> tuple[Ints, Ints]:
    """As ``distinct``, but in the order of ``largest_first``, which the given order cannot sway."""
    order = largest_first(rows)
    first = np.arange(rows.n_rows)
    _mark_repeats(rows, order, first)
    firsts = order[np.flatnonzero(first[order] == order)]
    rank = np.empty(rows.n_rows, np.int64)
    rank[firsts] = np.arange(len(firsts))
    return firsts, rank[first]


def without_gaps(numbers: Ints) -> Ints:
    """The same numbers, counted anew from 0 without those that do not occur."""
    renumbered: Ints = np.cumsum(np.bincount(numbers) > 0, dtype=np.int32) - 1
    return renumbered[numbers]


def shuffled(count: int, rng: np.random.Generator) -> Ints:
    """0 to ``count - 1`` in random order, but by blocks, whose rows then share the cache."""
    if count <= _BLOCK:
        return rng.permutation(count)
    blocks = rng.permutation(-(-count // _BLOCK))
    order = (blocks[:, None] * _BLOCK + rng.permutation(min(count, _BLOCK))).ravel()
    return order[order < count]


def chunks(costs: Ints | Floats, most: int) -> Iterator[tuple[int, int]]:
    """Consecutive (start, stop) spans of rows that cost about ``most`` each."""
    cuts = np.flatnonzero(np.diff(np.cumsum(costs) // most)) + 1
    return pairwise([0, *cuts.tolist(), len(costs)])


def _offsets(sizes: Ints | Mask) -> Ints:
    indptr = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=indptr[1:])
    return indptr


@kernel
def _copy_rows(source: Ints, starts: Ints, target: Rows) -> None:
    indptr, indices = target
    for row in range(len(starts)):
        prefetch(source, starts[min(row + AHEAD, len(starts) - 1)])
        checkpoint(indptr[row + 1] - indptr[row])
        shift = starts[row] - indptr[row]
        for position in range(indptr[row], indptr[row + 1]):
            indices[position] = source[position + shift]


@kernel
def _count(members: Ints, counts: Ints) -> None:
    for member in members:
        counts[member] += 1


@kernel
def _scatter(rows: Rows, cursors: Ints, transposed: Ints) -> None:
    indptr, indices = rows
    for row in range(len(indptr) - 1):
        checkpoint(indptr[row + 1] - indptr[row])
        for position in range(indptr[row], indptr[row + 1]):
            if position + 2 * AHEAD < len(indices):
                prefetch(cursors, indices[position + 2 * AHEAD])
                prefetch(transposed, cursors[indices[position + AHEAD]])
            member = indices[position]
            transposed[cursors[member]] = row
            cursors[member] += 1


@inlined
def _compare(rows: Rows, a: int, b: int) -> int:
    """Negative if row ``a`` comes first, and zero if the two are equal."""
    indptr, indices = rows
    size = indptr[a + 1] - indptr[a]
    difference: int = indptr[b + 1] - indptr[b] - size
    offset = 0
    while difference == 0 and offset < size:
        difference = indices[indptr[a] + offset] - indices[indptr[b] + offset]
        offset += 1
    return difference


@kernel
def _make_keys(rows: Rows, largest: int, bits: int, n_members: int, keys: Ints) -> None:
    indptr, indices = rows
    for row in range(len(keys)):
        checkpoint(n_members)
        key = largest - (indptr[row + 1] - indptr[row])
        for position in range(indptr[row], indptr[row] + n_members):
            key = key << bits | (indices[position] if position < indptr[row + 1] else 0)
        keys[row] = key


@kernel
def _sort_ties(rows: Rows, keys: Ints, order: Ints, merged: Ints) -> None:
    """Merge-sort each run of equal keys. Numba's own sorts take no comparison."""
    start = stop = 0
    while start < len(order):
        while stop < len(order) and keys[stop] == keys[start]:
            stop += 1
        width = 1
        while width < stop - start:
            for low in range(start, stop, 2 * width):
                middle, high = min(low + width, stop), min(low + 2 * width, stop)
                left = low
                right = middle
                checkpoint(
                    (high - low) * (1 + rows.indptr[order[low] + 1] - rows.indptr[order[low]])
                )
                for slot in range(low, high):
                    if right == high or (
                        left < middle and _compare(rows, order[left], order[right]) <= 0
                    ):
                        merged[slot] = order[left]
                        left += 1
                    else:
                        merged[slot] = order[right]
                        right += 1
            for slot in range(start, stop):
                order[slot] = merged[slot]
            width *= 2
        start = stop


@kernel
def _mark_repeats(rows: Rows, order: Ints, first: Ints) -> None:
    for slot in range(1, len(order)):
        if _compare(rows, order[slot - 1], order[slot]) == 0:
            first[order[slot]] = first[order[slot - 1]]


@kernel
def _sum_rows(rows: Rows, values: Floats, sums: Floats) -> None:
    for row in range(len(sums)):
        total = 0.0
        for position in range(rows.indptr[row], rows.indptr[row + 1]):
            total += values[rows.indices[position]]
        sums[row] = total
