"""Louvain's method: local moving and aggregation, to maximise modularity at a resolution.

In local moving, each vertex goes to the community that it is most linked to beyond chance. Only
those are visited again whose neighbours have moved. Then each community becomes one vertex, and
those move likewise. Last, single nodes move once more.

For a large hyperedge we keep the number of its members in each community, so that its members
never have to visit each other. Only the largest few of those counts are kept.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint, prefetch
from ..._runtime.jit import compiled_kernel, inlined
from ..._sparse.rows import Floats, Ints, Mask, shuffled, without_gaps
from . import constants
from .projection import LargeEdges, Projection, aggregated

# Which moves a pass may make.
_ANY, _SINGLETONS_ONLY, _KEEPING_EVERY_COMMUNITY = range(3)
_START, _USED, _ROOM, _LAST_CHANGED = range(4)  # the columns of ``_Counts.edges``


class _Counts(NamedTuple):
    """For each large hyperedge, how many members it has in its largest communities."""

    edges: Ints  # for each large hyperedge: its place in ``slots``, and the pass that changed it
    slots: Ints  # (community, members in it)


class _Partition(NamedTuple):
    labels: Ints
    volumes: Floats
    sizes: Ints
    empty: Ints  # a stack of the empty communities, with its depth in the first cell
    is_active: Mask  # whether a neighbour has moved since the vertex was visited
    links: Floats  # scratch by community, all zero between uses
    linked: Ints


def louvain(
    graph: Projection, resolution: float, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Each vertex's community. The groups of ``start`` move as wholes until the last step."""
    labels = np.arange(graph.n_vertices, dtype=np.int32)
    coarse = graph
    if start is not None:
        labels = start
        coarse = aggregated(graph, start)
    while True:
        singletons = np.arange(coarse.n_vertices, dtype=np.int32)
        groups, gained = move_locally(
            coarse, singletons, resolution, shuffled(len(singletons), rng)
        )
        labels = groups[labels]
        if gained < constants.MIN_MODULARITY_GAIN:
            break
        coarse = aggregated(coarse, groups)
    return _refined(graph, labels, resolution, rng)


def _refined(graph: Projection, labels: Ints, resolution: float, rng: np.random.Generator) -> Ints:
    """A last round of local moving, in which single vertices may leave their groups."""
    return move_locally(graph, labels, resolution, shuffled(len(labels), rng))[0]


def without_singletons(graph: Projection, labels: Ints, resolution: float) -> Ints:
    """Each vertex that is alone joins the best community that it is linked to, even at a loss."""
    singletons = np.flatnonzero(np.bincount(labels)[labels] == 1)
    return move_locally(graph, labels, resolution, singletons, _SINGLETONS_ONLY)[0]


def moved_between(
    graph: Projection, labels: Ints, resolution: float, rng: np.random.Generator
) -> Ints:
    """Single vertices move, but no community ends and none begins."""
    return move_locally(
        graph, labels, resolution, shuffled(len(labels), rng), _KEEPING_EVERY_COMMUNITY
    )[0]


def move_locally(
    graph: Projection, labels: Ints, resolution: float, order: Ints, moves: int = _ANY
) -> tuple[Ints, float]:
    """Move the vertices in ``order`` until little is gained. Returns the labels and the gain."""
    n = len(labels)
    large = graph.large
    room = np.minimum(large.members.sizes, constants.MAX_COUNTED_COMMUNITIES)
    counts = _Counts(np.zeros((len(room), 4), np.int32), np.empty((room.sum(), 2), np.int32))
    counts.edges[:, _START], counts.edges[:, _ROOM] = np.cumsum(room) - room, room
    sizes = np.bincount(labels, minlength=n)
    empty = np.flatnonzero(sizes == 0)
    partition = _Partition(
        labels=labels.astype(np.int32),
        volumes=np.bincount(labels, graph.strengths, n).astype(float),
        sizes=sizes,
        empty=np.concatenate([[len(empty)], empty, np.empty(n - len(empty), np.int64)]),
        is_active=np.ones(n, bool),
        links=np.zeros(n),
        linked=np.empty(n + 1, np.int32),
    )
    stale = np.arange(len(room))
    total = 0.0
    truncated = np.flatnonzero(room < large.members.sizes)  # their counts drift as vertices move

    # Before each pass, the counts that may have drifted are made anew.
    for number in range(constants.MAX_PASSES):
        if len(stale):
            _recount(large, partition, counts, stale)
        gained = _pass(graph, partition, counts, order, float(resolution), number, moves)
        total += gained
        stale = truncated[counts.edges[truncated, _LAST_CHANGED] > number]
        if gained < constants.MIN_MODULARITY_GAIN:
            break
    return without_gaps(partition.labels), total


@compiled_kernel
def _pass(
    graph: Projection,
    partition: _Partition,
    counts: _Counts,
    order: Ints,
    resolution: float,
    number: int,
    moves: int,
) -> float:
    """Offer each vertex a move, and return the modularity gained."""
    labels, volumes, sizes, empty, is_active, links, linked = partition
    gained = 0.0
    for turn, vertex in enumerate(order):
        _look_ahead(graph, partition, order, turn)

        # Visit a vertex only if something near it has moved, and if this kind of pass may move it.
        if not (is_active[vertex] or _has_changed_edge(graph.large, counts, vertex, number)):
            continue
        own = labels[vertex]
        strength = graph.strengths[vertex]
        is_active[vertex] = False
        is_alone = sizes[own] == 1
        expected = resolution * strength
        if is_alone and moves == _KEEPING_EVERY_COMMUNITY:
            continue
        if not is_alone and moves == _SINGLETONS_ONLY:
            continue

        # A community scores the weight of the links to it, less what chance would give.
        n_linked, n_steps = _sum_links(graph, partition, counts, vertex)
        checkpoint(n_steps)
        staying = links[own] - expected * (volumes[own] - strength)
        best = own
        best_score = staying + 1e-7 * strength  # rounding is no reason to move
        best_score = -np.inf if moves == _SINGLETONS_ONLY else best_score
        for community in linked[:n_linked]:
            score = links[np.uint32(community)] - expected * volumes[np.uint32(community)]
            if score > best_score and community != own:
                best = community
                best_score = score
            links[np.uint32(community)] = 0

        # An empty community scores 0, so the vertex may do better alone.
        if best_score < 0 and not is_alone and moves == _ANY:
            best = empty[empty[0]]
            best_score = 0.0
            empty[0] -= 1
        if best != own:
            gained += 2 * (best_score - staying)
            _move(graph, partition, counts, vertex, best, number)
    return gained


@inlined
def _look_ahead(graph: Projection, partition: _Partition, order: Ints, turn: int) -> None:
    """Prefetch the links of the next few vertices, since memory is slower than a visit."""
    (indptr, neighbours), weights = graph.pairs
    prefetch(indptr, order[min(turn + 8, len(order) - 1)])
    start = indptr[order[min(turn + 4, len(order) - 1)]]
    for line in range(0, 48, 16):  # 16 entries fill a cache line
        prefetch(neighbours, start + line)
        prefetch(weights, start + line)
    following = order[min(turn + 1, len(order) - 1)]
    if partition.is_active[following]:
        for other in neighbours[
            indptr[following] : min(indptr[following + 1], indptr[following] + 64)
        ]:
            prefetch(partition.labels, other)


@inlined
def _has_changed_edge(large: LargeEdges, counts: _Counts, vertex: int, number: int) -> bool:
    """Whether a member of one of its large hyperedges has moved in this pass or the last."""
    is_changed = False
    for position in range(large.of_vertex.indptr[vertex], large.of_vertex.indptr[vertex + 1]):
        is_changed |= counts.edges[large.of_vertex.indices[position], _LAST_CHANGED] >= number
    return is_changed


@inlined
def _sum_links(
    graph: Projection, partition: _Partition, counts: _Counts, vertex: int
) -> tuple[int, int]:
    """Fill ``links`` and ``linked``. Returns the number of communities, and the steps taken."""
    ((indptr, neighbours), weights), large, _ = graph
    labels = partition.labels
    links = partition.links
    linked = partition.linked
    n_linked = 0
    # First add the links of pairs. A community is listed when its first weight arrives.
    # Indices are unsigned, to spare the innermost loops Numba's check for negative ones.
    for position in range(np.uint64(indptr[vertex]), np.uint64(indptr[vertex + 1])):
        community = np.uint32(labels[np.uint32(neighbours[position])])
        prefetch(partition.volumes, community)
        linked[np.uint32(n_linked)] = community
        n_linked += links[community] == 0
        links[community] += weights[position]

    # Then add the links through its large hyperedges, from their counts by community.
    edges, slots = counts
    own = labels[vertex]
    start, stop = large.of_vertex.indptr[vertex], large.of_vertex.indptr[vertex + 1]
    for position in range(start, stop):
        prefetch(slots, 2 * edges[np.uint32(large.of_vertex.indices[position]), _START])
    for position in range(start, stop):
        edge = np.uint32(large.of_vertex.indices[position])
        count = large.vertex_counts[position]
        weight = count * large.link_weights[edge]
        for slot in range(edges[edge, _START], edges[edge, _START] + edges[edge, _USED]):
            community = np.uint32(slots[np.uint32(slot), 0])
            n_others = slots[np.uint32(slot), 1] - count * (community == own)
            if n_others > 0:
                linked[np.uint32(n_linked)] = community
                n_linked += links[community] == 0
                links[community] += weight * n_others
    return n_linked, 1 + indptr[vertex + 1] - indptr[vertex] + 8 * (stop - start)


@inlined
def _move(
    graph: Projection, partition: _Partition, counts: _Counts, vertex: int, target: int, number: int
) -> None:
    """Put a vertex in another community, and wake the vertices that this concerns."""
    ((indptr, neighbours), _), large, strengths = graph
    labels, volumes, sizes, empty, is_active, _, _ = partition
    source = labels[vertex]
    labels[vertex] = target
    sizes[source] -= 1
    sizes[target] += 1
    volumes[source] -= strengths[vertex]
    volumes[target] += strengths[vertex]
    if sizes[source] == 0:
        empty[0] += 1
        empty[empty[0]] = source
    for other in neighbours[indptr[vertex] : indptr[vertex + 1]]:
        is_active[np.uint32(other)] = True
    for position in range(large.of_vertex.indptr[vertex], large.of_vertex.indptr[vertex + 1]):
        edge = large.of_vertex.indices[position]
        _move_count(counts, edge, source, target, large.vertex_counts[position])
        counts.edges[edge, _LAST_CHANGED] = number + 1


@compiled_kernel
def _recount(large: LargeEdges, partition: _Partition, counts: _Counts, stale: Ints) -> None:
    """Count the members of the ``stale`` large hyperedges anew, by community."""
    indptr, indices = large.members
    totals, seen = partition.links, partition.linked
    for edge in stale:
        checkpoint(indptr[edge + 1] - indptr[edge])
        n_seen = 0
        for position in range(indptr[edge], indptr[edge + 1]):
            community = partition.labels[indices[position]]
            seen[n_seen] = community
            n_seen += totals[community] == 0
            totals[community] += large.member_counts[position]

        # Keep the largest of those totals, and clear them all.
        counts.edges[edge, _USED] = 0
        least = 0
        for community in seen[:n_seen]:
            if totals[community] > least:
                least = _insert_count(counts, edge, community, int(totals[community]))
            totals[community] = 0


@inlined
def _move_count(counts: _Counts, edge: int, source: int, target: int, count: int) -> None:
    """Move ``count`` members of a large hyperedge from one community to another."""
    edges, slots = counts
    first = edges[edge, _START]
    is_there = False
    for slot in range(first + edges[edge, _USED] - 1, first - 1, -1):
        if slots[slot, 0] == target:
            slots[slot, 1] += count
            is_there = True
        elif slots[slot, 0] == source:
            slots[slot, 1] -= count
            if slots[slot, 1] <= 0:
                edges[edge, _USED] -= 1
                last = first + edges[edge, _USED]
                slots[slot, 0], slots[slot, 1] = slots[last, 0], slots[last, 1]
    if not is_there:
        _insert_count(counts, edge, target, count)


@inlined
def _insert_count(counts: _Counts, edge: int, community: int, count: int) -> int:
    """Add a community, if need be in place of a smaller one. Returns a count too low to enter."""
    edges, slots = counts
    first, used = edges[edge, _START], edges[edge, _USED]
    slot = first + used
    least = 0
    if used < edges[edge, _ROOM]:
        edges[edge, _USED] += 1
    else:
        slot = first
        for other in range(first + 1, first + used):
            if slots[other, 1] < slots[slot, 1]:
                slot = other
        least = slots[slot, 1]
    if count >= least:
        slots[slot, 0], slots[slot, 1] = community, count
    return least
