"""The configuration model, by swapping members between hyperedges.

In each round, every incidence is offered a swap with a random other one. A swap is rejected if it
would put a node in one hyperedge twice, or make two hyperedges equal. Each step is its own reverse,
so in the long run all hypergraphs that swaps can reach are equally likely.

A small hyperedge is searched for a node member by member. A larger one has a hash table with linear
probing, so that a swap takes constant time whatever the sizes. Another such table holds the
hyperedges' fingerprints. A fingerprint is the exclusive or of a random key for each member.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._runtime.intrinsics import AHEAD, checkpoint, prefetch
from .._runtime.jit import inlined, kernel
from .._sparse.rows import Ints, Rows, ranked_distinct, take, transpose

_MIN_ROUNDS = 5
_MAX_ROUNDS = 200
_SWAPS_WANTED = 4  # accepted ones for each incidence, and each of them moves two incidences
_LARGEST_SEARCHED = 32
_FITS_IN_CACHE = 2000  # incidences, which then need no prefetching
_EMPTY = -1


class _Tables(NamedTuple):
    """Each hyperedge's slots, in CSR form. Their number is 0, or a power of two."""

    indptr: Ints
    slots: Ints


class _Fingerprints(NamedTuple):
    of_node: Ints
    of_edge: Ints
    slots: Ints  # those of all hyperedges; the number of slots is a power of two


def shuffled_rows(edges: Rows, n_nodes: int, rng: np.random.Generator) -> Rows:
    """Each hyperedge with random members. Equal ones stay equal, and distinct ones distinct."""
    distinct, rank = ranked_distinct(edges)
    rows = take(edges, distinct)
    _mix(rows, n_nodes, rng)
    ascending = transpose(transpose(rows, n_nodes), rows.n_rows)

    # Deal the sets of each size out anew, so that weights and repeats move even if no member can.
    starts = np.flatnonzero(np.diff(rows.sizes, prepend=-1)).tolist()
    dealt = np.arange(rows.n_rows)
    for start, stop in pairwise([*starts, rows.n_rows]):
        rng.shuffle(dealt[start:stop])
    return take(ascending, dealt[rank])


def _mix(rows: Rows, n_nodes: int, rng: np.random.Generator) -> None:
    """Swap the members of these distinct hyperedges, in place."""
    n_incidences = len(rows.indices)
    if not n_incidences:
        return
    n_slots = np.where(rows.sizes > _LARGEST_SEARCHED, 4 << np.log2(rows.sizes + 1).astype(int), 0)
    tables = _Tables(np.append(0, np.cumsum(n_slots)), np.full(n_slots.sum(), _EMPTY, np.int32))
    prints = _Fingerprints(
        of_node=rng.integers(2**63, size=n_nodes),
        of_edge=np.zeros(rows.n_rows, np.int64),
        slots=np.full(4 << rows.n_rows.bit_length(), _EMPTY, np.int64),
    )
    _fill(rows, tables, prints)
    edge_of = rows.row_of_entry.astype(np.int32)

    def one_round() -> int:
        partners = rng.integers(n_incidences, size=n_incidences, dtype=np.int32)
        return _swap(rows, edge_of, tables, prints, partners)

    # The first rounds set the number of the rest. Stopping at a count of accepted swaps would
    # favour the hypergraphs that accept many.
    n_accepted = sum(one_round() for _ in range(_MIN_ROUNDS))
    if n_accepted:
        n_rounds = math.ceil(_MIN_ROUNDS * _SWAPS_WANTED * n_incidences / n_accepted)
        for _ in range(_MIN_ROUNDS, min(n_rounds, _MAX_ROUNDS)):
            one_round()


@kernel
def _fill(rows: Rows, tables: _Tables, prints: _Fingerprints) -> None:
    for edge in range(len(rows.indptr) - 1):
        checkpoint(rows.indptr[edge + 1] - rows.indptr[edge])
        for node in rows.indices[rows.indptr[edge] : rows.indptr[edge + 1]]:
            prints.of_edge[edge] ^= prints.of_node[node]
            if not _is_small(rows, edge):
                tables.slots[_slot(tables, edge, node)] = node
        prints.slots[_print_slot(prints.slots, prints.of_edge[edge])] = prints.of_edge[edge]


@kernel
def _swap(rows: Rows, edge_of: Ints, tables: _Tables, prints: _Fingerprints, partners: Ints) -> int:
    """One round, and the number of its swaps. ``edge_of`` has the hyperedge of each incidence."""
    members = rows.indices
    n_accepted = 0
    foreseen = 0
    for first in range(len(partners)):
        checkpoint(16)
        if len(partners) > _FITS_IN_CACHE and first + 2 * AHEAD < len(partners):
            foreseen = _look_ahead(rows, edge_of, prints, partners, first, foreseen)
        second = partners[first]
        first_edge, second_edge = edge_of[first], edge_of[second]
        first_node, second_node = members[first], members[second]
        if _holds(rows, tables, first_edge, second_node):
            continue
        if _holds(rows, tables, second_edge, first_node):
            continue
        change = prints.of_node[first_node] ^ prints.of_node[second_node]
        if _is_taken(prints, first_edge, change) or _is_taken(prints, second_edge, change):
            continue
        n_accepted += 1
        members[first], members[second] = second_node, first_node
        _change_print(prints, first_edge, change)
        _change_print(prints, second_edge, change)
        if not _is_small(rows, first_edge):
            _exchange(tables, first_edge, first_node, second_node)
        if not _is_small(rows, second_edge):
            _exchange(tables, second_edge, second_node, first_node)
    return n_accepted


@inlined
def _look_ahead(
    rows: Rows, edge_of: Ints, prints: _Fingerprints, partners: Ints, first: int, foreseen: int
) -> int:
    """Prefetch for three later swaps. Each stage reads what the one before has fetched.

    The members of a hyperedge come one after another, and each swap changes its fingerprint. So
    ``foreseen`` follows the one that it will have if all its swaps are accepted.
    """
    far = partners[first + 2 * AHEAD]
    prefetch(edge_of, far)
    prefetch(rows.indices, far)
    middle = partners[first + AHEAD]
    prefetch(rows.indptr, edge_of[middle])
    prefetch(prints.of_edge, edge_of[middle])
    prefetch(prints.of_node, rows.indices[middle])
    prefetch(prints.of_node, rows.indices[first + AHEAD])
    near = first + AHEAD // 2
    change = prints.of_node[rows.indices[near]] ^ prints.of_node[rows.indices[partners[near]]]
    fingerprint = prints.of_edge[edge_of[partners[near]]]
    mask = len(prints.slots) - 1
    prefetch(prints.slots, fingerprint & mask)
    prefetch(prints.slots, (fingerprint ^ change) & mask)
    if edge_of[near] != edge_of[near - 1]:
        foreseen = prints.of_edge[edge_of[near]]
        prefetch(prints.slots, foreseen & mask)
    foreseen ^= change
    prefetch(prints.slots, foreseen & mask)
    return int(foreseen)


@inlined
def _print_slot(slots: Ints, fingerprint: int) -> int:
    """The slot that holds a fingerprint, or the empty one where it would go."""
    mask = len(slots) - 1
    at = fingerprint & mask
    while slots[at] != _EMPTY and slots[at] != fingerprint:
        at = (at + 1) & mask
    return at


@inlined
def _is_taken(prints: _Fingerprints, edge: int, change: int) -> bool:
    """Whether some hyperedge already has the members that this one would get."""
    return bool(prints.slots[_print_slot(prints.slots, prints.of_edge[edge] ^ change)] != _EMPTY)


@inlined
def _change_print(prints: _Fingerprints, edge: int, change: int) -> None:
    slots = prints.slots
    mask = len(slots) - 1
    at = _print_slot(slots, prints.of_edge[edge])
    slots[at] = _EMPTY
    # Those behind the gap may have been pushed past it, so each is put in again.
    at = (at + 1) & mask
    while slots[at] != _EMPTY:
        other = slots[at]
        slots[at] = _EMPTY
        slots[_print_slot(slots, other)] = other
        at = (at + 1) & mask
    prints.of_edge[edge] ^= change
    slots[_print_slot(slots, prints.of_edge[edge])] = prints.of_edge[edge]


@inlined
def _is_small(rows: Rows, edge: int) -> bool:
    return bool(rows.indptr[edge + 1] - rows.indptr[edge] <= _LARGEST_SEARCHED)


@inlined
def _holds(rows: Rows, tables: _Tables, edge: int, node: int) -> bool:
    if not _is_small(rows, edge):
        return bool(tables.slots[_slot(tables, edge, node)] == node)
    is_found = False
    for position in range(rows.indptr[edge], rows.indptr[edge + 1]):
        is_found |= rows.indices[position] == node
    return is_found


@inlined
def _slot(tables: _Tables, edge: int, node: int) -> int:
    """The slot that holds a node, or the empty one where it would go."""
    start: int = tables.indptr[edge]
    mask = tables.indptr[edge + 1] - start - 1
    # The product spreads consecutive nodes over the table (Knuth's multiplicative hashing).
    at: int = ((int(node) * 2654435761 & 0xFFFFFFFF) >> 1) * (mask + 1) >> 31
    while tables.slots[start + at] != _EMPTY and tables.slots[start + at] != node:
        at = (at + 1) & mask
    return start + at


@inlined
def _exchange(tables: _Tables, edge: int, leaving: int, entering: int) -> None:
    start = tables.indptr[edge]
    mask = tables.indptr[edge + 1] - start - 1
    at = _slot(tables, edge, leaving) - start
    tables.slots[start + at] = _EMPTY
    # The nodes behind the gap may have been pushed past it, so each is put in again.
    at = (at + 1) & mask
    while tables.slots[start + at] != _EMPTY:
        node = tables.slots[start + at]
        tables.slots[start + at] = _EMPTY
        tables.slots[_slot(tables, edge, node)] = node
        at = (at + 1) & mask
    tables.slots[_slot(tables, edge, entering)] = entering
