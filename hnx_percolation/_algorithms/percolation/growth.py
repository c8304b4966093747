"""The kernels of small-edge percolation. ``small_edge.py`` explains the terms and the plan.

``grow_all`` is the loop over the seeds. ``_grow`` is one growth, and ``_undo`` takes it back.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._runtime.intrinsics import AHEAD, checkpoint, prefetch
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints, Mask, Rows

# The status of a node in a growth. A queued node is in the community, and once it is counted its
# hyperedges know that.
_OUTSIDE, _QUEUED, _COUNTED = range(3)
# The cells of ``State.lengths``: how much of each list is in use.
_NODES, _JOINED, _UNDO_LOG, _WAITING = range(4)
# The cells of ``Progress.counters``.
LAST_RECORD, _BASE_RECORD, _BASE_IS_USED, _BASE_STATE, STEPS_TO_SEARCH = range(5)
_NONE = -1
_NO_BASE: Any = np.int64(0)  # Numba would compile once more for a plain constant


class Rules(NamedTuple):
    """What no growth changes."""

    members: Rows  # each hyperedge's nodes, rarest first
    watchers: Rows  # each node's hyperedges, less those that sleep on it
    first_hub: Ints  # where the nodes that a hyperedge sleeps on begin in ``members``


class State(NamedTuple):
    """A community in growth, with a log by which to undo it."""

    missing: Ints  # nodes that each hyperedge still needs; negated while it sleeps
    status: Ints  # of each node
    nodes: Ints  # the community, in the order of arrival
    joined: Ints  # the hyperedges that it has taken in
    undo_log: Ints  # (hyperedge, its earlier value of ``missing``)
    last_waiting: Ints  # for each hub, its latest row in ``waiting``
    waiting: Ints  # (woken hyperedge, hub that it waits for, the hub's previous row)
    lengths: Ints


class History(NamedTuple):
    """What the growths so far have shown. Record 0 is empty, and stands for no base."""

    times_joined: Ints  # how many growths from other seeds took each hyperedge in
    is_closed: Mask  # known to take in nothing
    tried: Mask  # ruled out as the seed of a base
    yields: Ints  # the record of the base that each hyperedge is known to lead to
    record_of: Ints  # each seed's record
    ends: Ints  # where each record's nodes end in the store


class Progress(NamedTuple):
    """What ``grow_all`` needs in order to go on after it has stopped."""

    empty: Ints  # the lengths of a state that holds nothing
    at_base: Ints  # the lengths of the state that holds the base
    counters: Ints


def new_state(rules: Rules, missing: Ints) -> State:
    """An empty community. ``missing`` has what each hyperedge needs at first."""
    n_nodes = rules.watchers.n_rows
    n_incidences = len(rules.members.indices)
    return State(
        missing=missing.copy(),
        status=np.full(n_nodes, _OUTSIDE, np.int8),
        nodes=np.empty(n_nodes, np.int32),
        joined=np.empty(len(missing), np.int32),
        undo_log=np.empty((n_incidences, 2), np.int32),
        last_waiting=np.full(n_nodes, _NONE, np.int32),
        waiting=np.empty((n_incidences - rules.watchers.indptr[-1], 3), np.int32),
        lengths=np.zeros(4, np.int64),
    )


@kernel
def leave_out_hubs(rules: Rules, thresholds: Ints, hub_degree: int) -> None:
    """Take each hyperedge off the lists of the hubs among its ``threshold - 1`` last nodes."""
    members, (indptr, indices), first_hub = rules
    start = size = 0
    is_hub = False
    for node in range(len(indptr) - 1):
        stop = indptr[node + 1]
        is_hub |= stop - start >= hub_degree  # and so are all later nodes, the commoner ones
        for slot in range(start, stop):
            edge = indices[slot]
            if is_hub:
                end = members.indptr[edge + 1]
                position = end - thresholds[edge] + 1
                if position < end and members.indices[position] <= node:
                    first_hub[edge] -= 1
                    continue
            indices[size] = edge
            size += 1
        start = stop
        indptr[node + 1] = size


@kernel
def grow_all(
    rules: Rules,
    seeds: Ints,
    states: tuple[State, State],
    history: History,
    costly_steps: int,
    progress: Progress,
    store: Ints,
) -> int:
    """Grow from each seed, and give the number done. A full store or a due search stops it early.

    One of the two states holds the base, and the other is empty between growths.
    """
    times_joined, is_closed, tried, yields, record_of, ends = history
    empty, at_base, counters = progress
    base, scratch = states[counters[_BASE_STATE]], states[1 - counters[_BASE_STATE]]
    for n_done, seed in enumerate(seeds):
        if times_joined[seed] > 0:  # its community lies inside one that was grown already
            continue
        if ends[counters[LAST_RECORD]] + 2 * len(scratch.nodes) > len(store):
            return n_done
        if counters[STEPS_TO_SEARCH] < 0:
            return n_done

        # Grow from nothing. If that turns out to lead to the base, start again from the base.
        state = scratch
        before = empty
        if is_closed[seed]:
            _take_in(rules, scratch, seed)
        elif not _grow(rules, scratch, seed, yields, counters[_BASE_RECORD]):
            checkpoint(scratch.lengths[_UNDO_LOG])
            _undo(scratch, empty)
            state = base
            before = at_base
            _grow(rules, base, seed, yields, _NO_BASE)
            yields[seed] = counters[_BASE_RECORD]
            if not counters[_BASE_IS_USED]:
                # A seed whose community is exactly the base lies inside this one.
                for slot in range(at_base[_JOINED]):
                    times_joined[base.joined[slot]] += 1
                counters[_BASE_IS_USED] = True

        # Note which hyperedges joined, and store the nodes that were added.
        for slot in range(before[_JOINED], state.lengths[_JOINED]):
            times_joined[state.joined[slot]] += state.joined[slot] != seed
        record_of[seed] = _record(state, before, store, ends, counters)

        # Steps that took in nothing bring the search for closed seeds nearer.
        steps = state.lengths[_UNDO_LOG] - before[_UNDO_LOG]
        checkpoint(steps)
        if state.lengths[_JOINED] - before[_JOINED] <= 1:
            counters[STEPS_TO_SEARCH] -= steps

        # A costly growth may have met a giant that other seeds will lead to as well.
        is_costly = steps >= max(costly_steps, at_base[_UNDO_LOG] // 2)
        candidate = _likely_core(rules, state, before, history) if is_costly else _NONE
        _undo(state, before)
        if candidate == _NONE:
            continue

        # The candidate's community becomes the base if that would have saved half of the steps.
        _grow(rules, scratch, candidate, yields, _NO_BASE)
        if 2 * scratch.lengths[_UNDO_LOG] >= steps:
            scratch, base = base, scratch
            _copy(base.lengths, at_base)
            counters[_BASE_RECORD] = _record(base, empty, store, ends, counters)
            counters[_BASE_STATE] = 1 - counters[_BASE_STATE]
            counters[_BASE_IS_USED] = False
            yields[candidate] = counters[_BASE_RECORD]
        else:
            for slot in range(scratch.lengths[_JOINED]):
                tried[scratch.joined[slot]] = True
        _undo(scratch, empty)
    return len(seeds)


@inlined
def _take_in(rules: Rules, state: State, seed: int) -> None:
    """Put the seed's nodes in the community, and in the queue."""
    indptr, indices = rules.members
    for node in indices[indptr[seed] : indptr[seed + 1]]:
        if state.status[node] == _OUTSIDE:
            state.status[node] = _QUEUED
            state.nodes[state.lengths[_NODES]] = node
            prefetch(rules.watchers.indices, rules.watchers.indptr[node])
            state.lengths[_NODES] += 1


@inlined
def _grow(rules: Rules, state: State, seed: int, yields: Ints, base_record: int) -> bool:
    """Add the seed and all that follows. Stops, returning False, on meeting the base."""
    (indptr, indices), watchers, first_hub = rules
    missing, status, nodes, joined, undo_log, last_waiting, waiting, lengths = state
    n_counted = lengths[_NODES]
    _take_in(rules, state, seed)
    n_nodes, n_joined = lengths[_NODES], lengths[_JOINED]
    n_logged, n_waiting = lengths[_UNDO_LOG], lengths[_WAITING]
    met_base = False
    while n_counted < n_nodes:
        if n_counted + 2 < n_nodes:
            prefetch(watchers.indices, watchers.indptr[nodes[n_counted + 2]])

        # Count the next node of the queue.
        node = nodes[n_counted]
        n_counted += 1
        status[node] = _COUNTED
        first_joined = n_joined
        slot, stop = watchers.indptr[node], watchers.indptr[node + 1]
        link = last_waiting[node]
        checkpoint(1 + stop - slot)
        for upcoming in range(slot, min(stop, slot + AHEAD)):
            prefetch(missing, watchers.indices[upcoming])
            prefetch(indptr, watchers.indices[upcoming])

        # Tell each of its hyperedges: those on its own list, and then those that woke up and wait
        # for it.
        while slot < stop or link != _NONE:
            if slot < stop:
                edge = watchers.indices[slot]
                slot += 1
            else:
                edge, link = waiting[link, 0], waiting[link, 2]
            needed = missing[edge]
            if needed == 0:
                continue
            undo_log[n_logged, 0], undo_log[n_logged, 1] = edge, needed
            n_logged += 1

            # A sleeping hyperedge wakes up. It counts its hubs that are in, and waits for the
            # others.
            if needed < 0:
                needed = -needed
                for position in range(first_hub[edge], indptr[edge + 1]):
                    hub = indices[position]
                    if status[hub] == _COUNTED:
                        needed -= 1
                    else:
                        waiting[n_waiting, 0], waiting[n_waiting, 1] = edge, hub
                        waiting[n_waiting, 2] = last_waiting[hub]
                        last_waiting[hub] = n_waiting
                        n_waiting += 1

            # With the last node that it needs, it joins.
            missing[edge] = needed - 1
            if needed == 1:
                joined[n_joined] = edge
                n_joined += 1
                prefetch(indices, indptr[edge])
                if base_record != _NO_BASE and yields[edge] == base_record:
                    met_base = True
                    break
        if met_base:
            break

        # Queue the new nodes of the hyperedges that have just joined.
        for slot in range(first_joined, n_joined):
            for position in range(indptr[joined[slot]], indptr[joined[slot] + 1]):
                if status[indices[position]] == _OUTSIDE:
                    status[indices[position]] = _QUEUED
                    nodes[n_nodes] = indices[position]
                    prefetch(watchers.indptr, indices[position])
                    prefetch(last_waiting, indices[position])
                    # The commoner node is counted first. Hyperedges that lead to the base
                    # tend to lie among the hubs, and meeting one early saves the most.
                    if nodes[n_nodes] > nodes[n_counted]:
                        nodes[n_nodes], nodes[n_counted] = nodes[n_counted], nodes[n_nodes]
                    n_nodes += 1
    lengths[_NODES], lengths[_JOINED] = n_nodes, n_joined
    lengths[_UNDO_LOG], lengths[_WAITING] = n_logged, n_waiting
    return not met_base


@inlined
def _undo(state: State, before: Ints) -> None:
    """Take a state back to the time when its lists had these lengths."""
    missing, status, nodes, _, undo_log, last_waiting, waiting, lengths = state
    for slot in range(before[_NODES], lengths[_NODES]):
        status[nodes[slot]] = _OUTSIDE
    for slot in range(lengths[_UNDO_LOG] - 1, before[_UNDO_LOG] - 1, -1):
        missing[undo_log[slot, 0]] = undo_log[slot, 1]
    for slot in range(lengths[_WAITING] - 1, before[_WAITING] - 1, -1):
        last_waiting[waiting[slot, 1]] = waiting[slot, 2]
    _copy(before, lengths)


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for slot in range(len(source)):
        target[slot] = source[slot]


@inlined
def _record(state: State, before: Ints, store: Ints, ends: Ints, counters: Ints) -> int:
    """Append the nodes added since ``before`` to the store, and return the record's number."""
    record: int = counters[LAST_RECORD] + 1
    added = state.nodes[before[_NODES] : state.lengths[_NODES]]
    _copy(added, store[ends[record - 1] :])
    ends[record] = ends[record - 1] + len(added)
    counters[LAST_RECORD] = record
    return record


@inlined
def _likely_core(rules: Rules, state: State, before: Ints, history: History) -> int:
    """Of the hyperedges that an earlier growth took in too, the one with the commonest nodes."""
    best = best_rank = _NONE
    for slot in range(before[_JOINED], state.lengths[_JOINED]):
        edge = state.joined[slot]
        rank = rules.members.indices[rules.members.indptr[edge]]
        if rank > best_rank and history.times_joined[edge] > 1 and not history.tried[edge]:
            best = edge
            best_rank = rank
    return best
