"""Louvain's search on the rows of an incidence matrix, with no graph between the rows.

Two rows are linked through each column that they share, with that column's pull. With nodes as
rows and hyperedges as columns, that is the weighted projection. A row moves to the community that
it is most linked to beyond chance. When the rows have settled, each community becomes one row, and
those move likewise.

Each column keeps a tally of its weight in each community, so a row never meets another. A
tally holds only its heaviest few, or a hub would make every sweep quadratic.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from .._runtime.jit import checkpoint, kernel, prefetch, step
from .._sparse.rows import Floats, Ints, Rows, shuffled, without_gaps

TALLY_LENGTH = 8
MAX_SWEEPS = 8
SETTLED = 0.002  # a sweep that adds less modularity than this is the last of its level
_ANY, _OF_LONERS, _KEEPING_ALL = range(3)  # which moves a sweep may make


class Level(NamedTuple):
    """Weighted rows, and the same entries by column."""

    rows: Rows
    weights: Ints
    edges_of_node: Rows
    holder_weights: Ints
    strengths: Floats  # each row's share of all weight
    link_weights: Floats  # for each column, the share of all weight that one of its links has


class _Tallies(NamedTuple):
    columns: Ints  # (first slot, slots in use, slots in all, the last sweep that changed it)
    slots: Ints  # (community, weight)


class _Communities(NamedTuple):
    of_row: Ints
    volumes: Floats
    sizes: Ints
    vacant: Ints  # how many are empty, then which
    links: Floats  # scratch, all zero between uses
    linked: Ints


def first_level(rows: Rows, edges_of_node: Rows, strengths: Floats, link_weights: Floats) -> Level:
    ones = np.ones(len(rows.indices), np.int32)
    return Level(rows, ones, edges_of_node, ones, strengths, link_weights)


def by_longest_column(level: Level) -> Ints:
    """A start without the trap that rows alone fall into: they pair up along short columns."""
    (indptr, indices), lengths = (
        level.rows,
        np.bincount(level.edges_of_node.row_of_entry, level.holder_weights),
    )
    groups, has_any = np.arange(len(indptr) - 1) + len(lengths), np.diff(indptr) > 0
    groups[has_any] = indices[
        np.lexsort((-lengths[indices], level.rows.row_of_entry))[indptr[:-1][has_any]]
    ]
    return without_gaps(groups)


def compete(
    level: Level,
    resolution: float,
    rng: np.random.Generator,
    start: Ints | None = None,
    tally_length: int = TALLY_LENGTH,
) -> tuple[Ints, float]:
    """Each row's community, and the modularity, which is exact if no tally was cut short."""
    labels, coarse, score = np.arange(level.rows.n_rows, dtype=np.int32), level, 0.0
    if start is not None:
        labels, coarse = start, merged(level, start, start.max() + 1)
        score = _links_between_rows(level) - _links_between_rows(coarse)
    score -= resolution * float(np.square(coarse.strengths).sum())
    while True:
        alone = np.arange(coarse.rows.n_rows, dtype=np.int32)
        groups, gained = _settle(coarse, alone, resolution, shuffled(len(alone), rng), tally_length)
        labels, score = groups[labels], score + gained
        if gained < SETTLED / 4:
            break
        coarse = merged(coarse, groups, groups.max() + 1)
    labels, gained = _settle(level, labels, resolution, shuffled(len(labels), rng), tally_length)
    return labels, score + gained


def without_loners(level: Level, labels: Ints, resolution: float) -> Ints:
    """Each row that is alone joins the best community that it is linked to, even at a loss."""
    loners = np.flatnonzero(np.bincount(labels)[labels] == 1)
    return (
        _settle(level, labels, resolution, loners, TALLY_LENGTH, _OF_LONERS)[0]
        if len(loners)
        else labels
    )


def rearranged(level: Level, labels: Ints, resolution: float, rng: np.random.Generator) -> Ints:
    """Single rows move, but no community ends and none begins."""
    order = shuffled(len(labels), rng)
    return _settle(level, labels, resolution, order, TALLY_LENGTH, _KEEPING_ALL)[0]


def _links_between_rows(level: Level) -> float:
    row_ids, weights = level.edges_of_node.row_of_entry, level.holder_weights.astype(float)
    pairs = np.bincount(row_ids, weights) ** 2 - np.bincount(row_ids, weights**2)
    return float((pairs * level.link_weights).sum())


def _settle(
    level: Level,
    labels: Ints,
    resolution: float,
    order: Ints,
    tally_length: int,
    moves: int = _ANY,
) -> tuple[Ints, float]:
    """Move the rows in ``order`` until little is gained. Returns the labels and the gain."""
    n_rows, lengths = len(labels), np.minimum(level.edges_of_node.sizes, tally_length)
    columns = np.zeros((len(lengths), 4), np.int32)
    columns[:, 0], columns[:, 2] = np.cumsum(lengths) - lengths, lengths
    tallies = _Tallies(columns, np.empty((lengths.sum(), 2), np.int32))
    sizes = np.bincount(labels, minlength=n_rows)
    vacant = np.flatnonzero(sizes == 0)
    communities = _Communities(
        of_row=labels.copy(),
        volumes=np.bincount(labels, level.strengths, n_rows).astype(float),
        sizes=sizes,
        vacant=np.pad(np.append(len(vacant), vacant), (0, n_rows - len(vacant))),
        links=np.zeros(n_rows),
        linked=np.empty(n_rows, np.int32),
    )
    stale, total = np.arange(len(lengths)), 0.0
    cut_short = np.flatnonzero(lengths < level.edges_of_node.sizes)
    for sweep in range(MAX_SWEEPS):
        _recount(level, communities, tallies, stale)
        gained = _sweep(level, communities, tallies, order, resolution, sweep, moves)
        total, stale = total + gained, cut_short[columns[cut_short, 3] > sweep]
        if gained < SETTLED:
            break
    return without_gaps(communities.of_row), total


def merged(level: Level, groups: Ints, n_groups: int) -> Level:
    """A row for each group. A column that lies in just one links nothing, and goes."""
    indptr = np.zeros(level.edges_of_node.n_rows + 1, np.int64)
    indices, weights = np.empty((2, len(level.weights)), np.int32)
    link_weights = level.link_weights.copy()
    scratch = np.full(n_groups, -1)
    n_columns = _merge_columns(level, groups, Rows(indptr, indices), weights, link_weights, scratch)
    indptr, size = indptr[: n_columns + 1], indptr[n_columns]
    edges_of_node, weights = Rows(indptr, indices[:size]), weights[:size]
    by_row: Any = sp.csc_array(
        (weights, edges_of_node.indices, indptr), (n_groups, n_columns)
    ).tocsr()
    rows = Rows(by_row.indptr.astype(np.int64), by_row.indices.astype(np.int32, copy=False))
    strengths = np.bincount(groups, level.strengths).astype(float)
    return Level(rows, by_row.data, edges_of_node, weights, strengths, link_weights[:n_columns])


@kernel
def _merge_columns(
    level: Level, groups: Ints, merged: Rows, weights: Ints, link_weights: Floats, slot_of: Ints
) -> int:
    indptr, indices = level.edges_of_node
    n_columns = size = 0
    for column in range(len(indptr) - 1):
        checkpoint(indptr[column + 1] - indptr[column])
        start = size
        for position in range(indptr[column], indptr[column + 1]):
            group = groups[indices[position]]
            if slot_of[group] < start:
                slot_of[group], merged.indices[size], weights[size] = size, group, 0
                size += 1
            weights[slot_of[group]] += level.holder_weights[position]
        if size == start + 1:
            slot_of[merged.indices[start]], size = -1, start
        else:
            link_weights[n_columns], merged.indptr[n_columns + 1] = link_weights[column], size
            n_columns += 1
    return n_columns


@kernel
def _recount(level: Level, communities: _Communities, tallies: _Tallies, stale: Ints) -> None:
    """Make these columns' tallies anew."""
    indptr, indices = level.edges_of_node
    totals, seen = communities.links, communities.linked
    for column in stale:
        checkpoint(indptr[column + 1] - indptr[column])
        n_seen = 0
        for position in range(indptr[column], indptr[column + 1]):
            community = communities.of_row[indices[position]]
            if totals[community] == 0:
                seen[n_seen] = community
                n_seen += 1
            totals[community] += level.holder_weights[position]
        tallies.columns[column, 1] = least = 0
        for community in seen[:n_seen]:
            if totals[community] > least:
                least = _admit(tallies, column, community, int(totals[community]))
            totals[community] = 0


@kernel
def _sweep(
    level: Level,
    communities: _Communities,
    tallies: _Tallies,
    order: Ints,
    resolution: float,
    sweep: int,
    moves: int,
) -> float:
    """Offer each row a move, and return the modularity gained."""
    (indptr, indices), weights, _, _, strengths, _ = level
    of_row, volumes, sizes, vacant, links, linked = communities
    gained = 0.0
    for turn, row in enumerate(order):
        _look_ahead(level, tallies, order, turn)
        checkpoint(TALLY_LENGTH * (indptr[row + 1] - indptr[row]))
        if sweep > 0 and not _is_unsettled(level.rows, tallies, row, sweep):
            continue
        own, price = of_row[row], resolution * strengths[row]
        if (moves == _OF_LONERS and sizes[own] > 1) or (moves == _KEEPING_ALL and sizes[own] == 1):
            continue
        n_linked = _gather_links(level, communities, tallies, row)
        staying = links[own] - price * (volumes[own] - strengths[row])
        best, best_score = own, staying + 1e-13 * price  # rounding is no reason to move
        best_score = -np.inf if moves == _OF_LONERS else best_score
        for community in linked[:n_linked]:
            score = links[community] - price * volumes[community]
            if score > best_score and community != own:
                best, best_score = community, score
            links[community] = 0
        if best_score < 0 and sizes[own] > 1 and moves == _ANY:
            best, best_score = vacant[vacant[0]], 0.0
            vacant[0] -= 1
        if best == own:
            continue

        gained += 2 * (best_score - staying)
        of_row[row], sizes[own], sizes[best] = best, sizes[own] - 1, sizes[best] + 1
        volumes[own], volumes[best] = volumes[own] - strengths[row], volumes[best] + strengths[row]
        if sizes[own] == 0:
            vacant[0] += 1
            vacant[vacant[0]] = own
        for position in range(indptr[row], indptr[row + 1]):
            _shift(tallies, indices[position], own, best, weights[position])
            tallies.columns[indices[position], 3] = sweep + 1
    return gained


@step
def _look_ahead(level: Level, tallies: _Tallies, order: Ints, turn: int) -> None:
    """A short row is done before its columns arrive from memory, so ask for those of later rows."""
    (indptr, indices), last = level.rows, len(order) - 1
    prefetch(indices, indptr[order[min(turn + 6, last)]])
    far, near = order[min(turn + 3, last)], order[min(turn + 1, last)]
    for position in range(indptr[far], min(indptr[far + 1], indptr[far] + TALLY_LENGTH)):
        prefetch(tallies.columns, 4 * indices[position])
        prefetch(level.link_weights, indices[position])
    for position in range(indptr[near], min(indptr[near + 1], indptr[near] + TALLY_LENGTH)):
        prefetch(tallies.slots, 2 * tallies.columns[indices[position], 0])


@step
def _is_unsettled(rows: Rows, tallies: _Tallies, row: int, sweep: int) -> bool:
    """Whether a column of the row has changed in this sweep or the last."""
    is_changed = False
    for position in range(rows.indptr[row], rows.indptr[row + 1]):
        is_changed |= tallies.columns[rows.indices[position], 3] >= sweep
    return is_changed


@step
def _gather_links(level: Level, communities: _Communities, tallies: _Tallies, row: int) -> int:
    """Sum the row's links to each community, and return how many are ``linked``."""
    (indptr, indices), (columns, slots) = level.rows, tallies
    own, links, linked = communities.of_row[row], communities.links, communities.linked
    n_linked = 0
    for position in range(indptr[row], indptr[row + 1]):
        prefetch(slots, 2 * columns[np.uint32(indices[position]), 0])
    for position in range(indptr[row], indptr[row + 1]):
        column, weight = np.uint32(indices[position]), level.weights[position]
        pull = weight * level.link_weights[column]
        # Unsigned, to spare the innermost loop Numba's check for negative indices.
        for slot in range(columns[column, 0], columns[column, 0] + columns[column, 1]):
            community = np.uint32(slots[np.uint32(slot), 0])
            others = slots[np.uint32(slot), 1] - weight * (community == own)
            if others > 0:
                if links[community] == 0:
                    linked[n_linked] = community
                    n_linked += 1
                links[community] += pull * others
    return n_linked


@step
def _shift(tallies: _Tallies, column: int, source: int, target: int, weight: int) -> None:
    columns, slots = tallies
    first, is_there = columns[column, 0], False
    for slot in range(first + columns[column, 1] - 1, first - 1, -1):
        if slots[slot, 0] == target:
            slots[slot, 1] += weight
            is_there = True
        elif slots[slot, 0] == source:
            slots[slot, 1] -= weight
            if slots[slot, 1] <= 0:
                columns[column, 1] -= 1
                last = first + columns[column, 1]
                slots[slot, 0], slots[slot, 1] = slots[last, 0], slots[last, 1]
    if not is_there:
        _admit(tallies, column, target, weight)


@step
def _admit(tallies: _Tallies, column: int, community: int, weight: int) -> int:
    """Add a community, if need be in place of a lighter one. Returns a weight too low to enter."""
    columns, slots = tallies
    first, used = columns[column, 0], columns[column, 1]
    slot, least = first + used, 0
    if used < columns[column, 2]:
        columns[column, 1] += 1
    else:
        slot = first
        for other in range(first + 1, first + used):
            if slots[other, 1] < slots[slot, 1]:
                slot = other
        least = slots[slot, 1]
    if weight >= least:
        slots[slot, 0], slots[slot, 1] = community, weight
    return least
