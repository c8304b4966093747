"""The configuration model, by swapping members between hyperedges.

In each round, every incidence is offered a swap with a random other one. A swap is rejected if it
would put a node in one hyperedge twice. Each such step is its own reverse, so in the long run all
hypergraphs with these sizes and degrees are equally likely.

A small hyperedge is searched for a node member by member. A larger one has a hash table with linear
probing, so that a swap takes constant time whatever the sizes.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import AHEAD, checkpoint, kernel, prefetch, step
from .._sparse.rows import Ints, Rows, ranked_distinct, take, transpose

_N_ROUNDS = 10
_LARGEST_SEARCHED = 32
_EMPTY = -1


class _Tables(NamedTuple):
    """Each hyperedge's slots, in CSR form. Their number is 0, or a power of two."""

    indptr: Ints
    slots: Ints


def shuffled_rows(edges: Rows, n_nodes: int, rng: np.random.Generator) -> Rows:
    """Each hyperedge with random members. Equal hyperedges stay equal."""
    distinct, rank = ranked_distinct(edges)
    rows = take(edges, distinct)
    n_slots = np.where(rows.sizes > _LARGEST_SEARCHED, 4 << np.log2(rows.sizes + 1).astype(int), 0)
    tables = _Tables(np.append(0, np.cumsum(n_slots)), np.full(n_slots.sum(), _EMPTY, np.int32))
    _fill(rows, tables)
    edge_of = rows.row_of_entry.astype(np.int32)
    for _ in range(_N_ROUNDS if len(edge_of) else 0):
        _swap(rows, edge_of, tables, rng.integers(len(edge_of), size=len(edge_of), dtype=np.int32))

    ascending = transpose(transpose(rows, n_nodes), rows.n_rows)
    return take(ascending, rank)


@kernel
def _fill(rows: Rows, tables: _Tables) -> None:
    for edge in range(len(rows.indptr) - 1):
        checkpoint(rows.indptr[edge + 1] - rows.indptr[edge])
        if not _is_small(rows, edge):
            for node in rows.indices[rows.indptr[edge] : rows.indptr[edge + 1]]:
                tables.slots[_slot(tables, edge, node)] = node


@kernel
def _swap(rows: Rows, edge_of: Ints, tables: _Tables, partners: Ints) -> None:
    """One round. ``edge_of`` has the hyperedge of each incidence."""
    members = rows.indices
    for first in range(len(partners)):
        checkpoint(8)
        if first + 2 * AHEAD < len(partners):
            prefetch(edge_of, partners[first + 2 * AHEAD])
            prefetch(members, partners[first + 2 * AHEAD])
            prefetch(rows.indptr, edge_of[partners[first + AHEAD]])
        second = partners[first]
        first_edge, second_edge = edge_of[first], edge_of[second]
        first_node, second_node = members[first], members[second]
        if _holds(rows, tables, first_edge, second_node):
            continue
        if _holds(rows, tables, second_edge, first_node):
            continue
        members[first], members[second] = second_node, first_node
        if not _is_small(rows, first_edge):
            _exchange(tables, first_edge, first_node, second_node)
        if not _is_small(rows, second_edge):
            _exchange(tables, second_edge, second_node, first_node)


@step
def _is_small(rows: Rows, edge: int) -> bool:
    return bool(rows.indptr[edge + 1] - rows.indptr[edge] <= _LARGEST_SEARCHED)


@step
def _holds(rows: Rows, tables: _Tables, edge: int, node: int) -> bool:
    if not _is_small(rows, edge):
        return bool(tables.slots[_slot(tables, edge, node)] == node)
    is_found = False
    for position in range(rows.indptr[edge], rows.indptr[edge + 1]):
        is_found |= rows.indices[position] == node
    return is_found


@step
def _slot(tables: _Tables, edge: int, node: int) -> int:
    """The slot that holds a node, or the empty one where it would go."""
    start: int = tables.indptr[edge]
    mask = tables.indptr[edge + 1] - start - 1
    # The product spreads consecutive nodes over the table (Knuth's multiplicative hashing).
    at: int = ((node * 2654435761 & 0xFFFFFFFF) >> 1) * (mask + 1) >> 31
    while tables.slots[start + at] != _EMPTY and tables.slots[start + at] != node:
        at = (at + 1) & mask
    return start + at


@step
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
