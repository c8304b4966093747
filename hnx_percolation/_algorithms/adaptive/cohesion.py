"""The cohesion of each member with its hyperedge: its mean similarity to the other members.

There are two ways to add up the similarities, and each hyperedge takes the cheaper.

- *By pairs*, each pair's similarity is computed once for all its hyperedges, from the shorter of
  the two profiles. That suits small hyperedges, hubs, and pairs that meet often.
- *By sums*, the members' profiles are added up, and each is multiplied with the sum. That needs no
  pair, and so suits large hyperedges.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._runtime.limits import require_steps
from ..._runtime.parallel import run_all
from ..._sparse.incidences import Incidences, summed_incidences
from ..._sparse.rows import Floats, Ints, Mask, Rows, chunks, entries_of, row_sums, take, transpose
from .profiles import Profiles, profiles_of, too_large_advice

MAX_STEPS = 200_000_000_000
ROUNDING = 1e-9  # a cohesion this far below a threshold still reaches it
_STEPS_AT_ONCE = 200_000_000  # in one task, which is about a tenth of a second


class Cohesion(NamedTuple):
    """Distinct hyperedges of two or more nodes, in an order that the given one has no part in."""

    data: Incidences
    values: Floats  # in the order of ``data.edges.indices``
    number: Ints  # for each given hyperedge, the distinct one that equals it, or -1
    n_neighbours: int  # the size of the projection, with each link counted from both ends

    def reaches(self, min_cohesion: float, given: Ints) -> Mask:
        """Whether each member of these given hyperedges has at least this cohesion."""
        entries = entries_of(self.data.edges, self.number[given])
        return self.values[entries] >= min_cohesion - ROUNDING


def cohesion_of(
    rows: Rows,
    n_nodes: int,
    weights: Floats | None,
    n_jobs: int = 1,
    progress: bool | None = False,
) -> Cohesion:
    """Repeats add up their ``weights``. Hyperedges of weight 0 take no part."""
    data, number = summed_incidences(rows, n_nodes, weights)
    profiles = profiles_of(data)
    lengths = profiles.neighbours.sizes
    rank = np.argsort(np.argsort(lengths, kind="stable"))

    # A pair that meets in several hyperedges is paid for once, so they share its cost.
    edges = data.edges
    n_meetings = row_sums(data.edges_of_node, edges.sizes.astype(float))
    pair_steps = _pair_steps(data, rank, lengths**2 / n_meetings.clip(1))
    sum_steps = 3 * row_sums(edges, lengths.astype(float))
    steps = np.minimum(pair_steps, sum_steps)
    require_steps(steps.sum(), MAX_STEPS, "The members' cohesion", too_large_advice())
    is_summed = sum_steps < pair_steps

    summed = np.flatnonzero(is_summed)
    parts = [summed[start:stop] for start, stop in chunks(steps[summed], _STEPS_AT_ONCE)]
    tasks = [partial(_by_sums, profiles, take(edges, part)) for part in parts]
    parts.insert(0, np.flatnonzero(~is_summed))
    tasks.insert(0, partial(_by_pairs, profiles, take(edges, parts[0]), rank))
    found = run_all(
        _run, tasks, n_jobs=n_jobs, progress=progress, unit="part", prefer="only threads"
    )
    sums = np.empty(len(edges.indices))
    sums[entries_of(edges, np.concatenate(parts))] = np.concatenate(found)
    values = sums / np.repeat(edges.sizes - 1, edges.sizes)
    return Cohesion(data, values, number, len(profiles.roots))


def _pair_steps(data: Incidences, rank: Ints, costs: Floats) -> Floats:
    """Count the steps for all pairs. A pair costs what its member of lower rank does."""
    by_rank = np.argsort(rank)
    edges = transpose(take(data.edges_of_node, by_rank), data.edges.n_rows)
    n_higher = np.repeat(edges.indptr[1:], edges.sizes) - np.arange(len(edges.indices)) - 1
    steps = n_higher * (costs[by_rank][edges.indices] + 4)
    return np.bincount(edges.row_of_entry, steps, edges.n_rows).astype(float)


def _run(task: Callable[[], Floats]) -> Floats:
    return task()


def _by_pairs(profiles: Profiles, edges: Rows, rank: Ints) -> Floats:
    """For each member, the sum of its similarities to the others."""
    sums = np.zeros(len(edges.indices))
    spread, similarity = np.zeros((2, len(rank)))
    known_for = np.full(len(rank), -1)
    edges_of_node = transpose(edges, len(rank))
    _add_pairs(edges, edges_of_node, rank, profiles, spread, similarity, known_for, sums)
    return sums


def _by_sums(profiles: Profiles, edges: Rows) -> Floats:
    sums = np.empty(len(edges.indices))
    _add_sums(edges, profiles, np.zeros(profiles.neighbours.n_rows), sums)
    return sums


@kernel
def _add_pairs(
    edges: Rows,
    edges_of_node: Rows,
    rank: Ints,
    profiles: Profiles,
    spread: Floats,
    similarity: Floats,
    known_for: Ints,
    sums: Floats,
) -> None:
    """Spread out each node's profile, and meet the members of lower rank in its hyperedges."""
    indptr, members = edges
    for node in range(len(rank)):
        if edges_of_node.indptr[node] == edges_of_node.indptr[node + 1]:
            continue
        checkpoint(_add_profile(profiles, node, spread))
        for slot in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
            edge = edges_of_node.indices[slot]
            checkpoint(indptr[edge + 1] - indptr[edge])
            own_position = 0
            total = 0.0
            for position in range(indptr[edge], indptr[edge + 1]):
                other = members[position]
                if other == node:
                    own_position = position
                elif rank[other] < rank[node]:
                    if known_for[other] != node:
                        checkpoint(_length(profiles, other))
                        known_for[other] = node
                        similarity[other] = _product(profiles, other, spread)
                    sums[position] += similarity[other]
                    total += similarity[other]
            sums[own_position] += total
        _clear_profile(profiles, node, spread)


@kernel
def _add_sums(edges: Rows, profiles: Profiles, together: Floats, sums: Floats) -> None:
    indptr, members = edges
    for edge in range(len(indptr) - 1):
        n_written = 0
        for node in members[indptr[edge] : indptr[edge + 1]]:
            n_written += _add_profile(profiles, node, together)
            checkpoint(3 * _length(profiles, node))
        for position in range(indptr[edge], indptr[edge + 1]):
            # A node's similarity to itself is 1.
            sums[position] = _product(profiles, members[position], together) - 1
        if n_written > len(together):
            for node in range(len(together)):
                together[node] = 0.0
        else:
            for node in members[indptr[edge] : indptr[edge + 1]]:
                _clear_profile(profiles, node, together)


@inlined
def _length(profiles: Profiles, node: int) -> int:
    return int(profiles.neighbours.indptr[node + 1] - profiles.neighbours.indptr[node])


# In these three loops, unsigned indices spare Numba's check for negative ones.
@inlined
def _add_profile(profiles: Profiles, node: int, vector: Floats) -> int:
    indptr, neighbours = profiles.neighbours
    for position in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
        vector[np.uint32(neighbours[position])] += profiles.roots[position]
    return _length(profiles, node)


@inlined
def _clear_profile(profiles: Profiles, node: int, vector: Floats) -> None:
    indptr, neighbours = profiles.neighbours
    for position in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
        vector[np.uint32(neighbours[position])] = 0.0


@inlined
def _product(profiles: Profiles, node: int, vector: Floats) -> float:
    """Four sums run side by side, since each addition would have to wait for the last."""
    indptr, neighbours = profiles.neighbours
    roots = profiles.roots
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    at, stop = np.uint64(indptr[node]), np.uint64(indptr[node + 1])
    first = second = third = fourth = 0.0
    while at + three < stop:
        first += vector[np.uint32(neighbours[at])] * roots[at]
        second += vector[np.uint32(neighbours[at + one])] * roots[at + one]
        third += vector[np.uint32(neighbours[at + two])] * roots[at + two]
        fourth += vector[np.uint32(neighbours[at + three])] * roots[at + three]
        at += four
    for position in range(at, stop):
        first += vector[np.uint32(neighbours[position])] * roots[position]
    return first + second + third + fourth
