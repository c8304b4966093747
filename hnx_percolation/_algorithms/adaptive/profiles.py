"""Each node's profile: the share of its links' weight that goes to each node.

A node is also linked to itself, as heavily as by its heaviest link. The similarity of two nodes is
the dot product of the square roots of their shares, so those roots are what is kept.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.advice import call_text
from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import kernel
from ..._runtime.limits import require_memory, require_steps
from ..._sparse.incidences import Incidences, link_weight
from ..._sparse.rows import Floats, Ints, Rows, chunks, from_sizes, row_sums

MAX_STEPS = 20_000_000_000
_BYTES_PER_NEIGHBOUR = 12
_STEPS_AT_ONCE = 100_000_000  # after so many, the memory is checked again


class Profiles(NamedTuple):
    """A row of ``neighbours`` is in no order, and holds its own node."""

    neighbours: Rows
    roots: Floats  # in the order of ``neighbours.indices``


def profiles_of(data: Incidences) -> Profiles:
    """Raises ``LimitError`` as soon as it is clear that the projection is too large."""
    sizes = data.edges.sizes
    _require_room(int(sizes.max(initial=0)) ** 2)
    costs = row_sums(data.edges_of_node, sizes.astype(float))
    require_steps(costs.sum(), MAX_STEPS, "The projection", too_large_advice())

    counts = np.zeros(data.n_nodes, np.int64)
    last_seen = np.full(data.n_nodes, -1)
    for start, stop in chunks(costs, _STEPS_AT_ONCE):
        _count_neighbours(data.edges, data.edges_of_node, start, stop, last_seen, counts)
        _require_room(int(counts.sum()))

    neighbours = from_sizes(counts, np.empty(counts.sum(), np.int32))
    profiles = Profiles(neighbours, np.zeros(counts.sum()))
    link_weights = link_weight(sizes, data.weights)
    _fill(data.edges, data.edges_of_node, link_weights, np.full(data.n_nodes, -1), profiles)
    return profiles


def neighbours_by_chance(data: Incidences) -> float:
    """About how many entries the profiles of a shuffle would have.

    There, two nodes meet as often as the product of their numbers of meetings says. Nodes with
    nearly equal numbers are taken together.
    """
    meetings = row_sums(data.edges_of_node, data.edges.sizes - 1.0)
    rounded = 2 ** (np.round(4 * np.log2(meetings[meetings > 0])) / 4)
    values, counts = np.unique(rounded, return_counts=True)
    chances = -np.expm1(-np.outer(values, values) / (meetings.sum() or 1))
    return float(counts @ chances @ counts)


def too_large_advice() -> str:
    return (
        "Drop the largest hyperedges with filter_edges(H, max_size=1000), or try "
        f"{call_text('mixture_communities', mixture=True)}, which needs no projection."
    )


def _require_room(n_neighbours: int) -> None:
    what = f"A projection of {n_neighbours // 2:,} pairs or more"
    require_memory(_BYTES_PER_NEIGHBOUR * n_neighbours, what, too_large_advice())


@kernel
def _count_neighbours(
    edges: Rows, edges_of_node: Rows, start: int, stop: int, last_seen: Ints, counts: Ints
) -> None:
    indptr, members = edges
    for node in range(start, stop):
        count = 0
        for slot in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
            edge = edges_of_node.indices[slot]
            checkpoint(indptr[edge + 1] - indptr[edge])
            for other in members[indptr[edge] : indptr[edge + 1]]:
                count += last_seen[np.uint32(other)] != node
                last_seen[np.uint32(other)] = node
        counts[node] = count


@kernel
def _fill(
    edges: Rows, edges_of_node: Rows, link_weights: Floats, place: Ints, profiles: Profiles
) -> None:
    """``place`` says where each node was last written. Before this row, it is not in it yet."""
    indptr, members = edges
    neighbours, values = profiles
    for node in range(len(place)):
        start = neighbours.indptr[node]
        stop = start
        for slot in range(edges_of_node.indptr[node], edges_of_node.indptr[node + 1]):
            edge = edges_of_node.indices[slot]
            checkpoint(indptr[edge + 1] - indptr[edge])
            for other in members[indptr[edge] : indptr[edge + 1]]:
                if place[np.uint32(other)] < start:
                    place[np.uint32(other)] = stop
                    neighbours.indices[stop] = other
                    stop += 1
                values[np.uint64(place[np.uint32(other)])] += link_weights[edge]
        if stop == start:
            continue

        # Link the node to itself, and turn the weights into the roots of their shares.
        values[place[node]] = 0.0
        heaviest = 0.0
        total = 0.0
        for position in range(start, stop):
            heaviest = max(heaviest, values[position])
            total += values[position]
        values[place[node]] = heaviest
        total += heaviest
        for position in range(start, stop):
            values[position] = np.sqrt(values[position] / total)
