"""Communities that grow from a seed, by taking in each hyperedge that they mostly hold.

Growth is a closure. So a hyperedge that has joined anything need not be a seed, and a
community lies inside another exactly when its seed joined that one. Three things keep the
work close to linear:

* A hyperedge that needs ``t`` nodes cannot join through ``t - 1`` hubs alone. So it is
  left off those hubs' lists, and *sleeps* until one of its other nodes arrives. This is the lazy
  watching of SAT solvers.
* Many seeds may lead to the same giant. Once that has been grown twice, its core is kept
  as the *base*. A growth that meets a hyperedge known to yield the base goes on from the
  base, and records only the nodes that it adds.
* On dense data, most seeds are *closed*: they take in nothing. Learning that for one seed
  means visiting all hyperedges of its nodes. Once that has cost enough steps, the search of
  ``large_edge.py`` finds all closed seeds at once.
"""

from typing import Any, NamedTuple

import numpy as np

from .._runtime.jit import AHEAD, checkpoint, kernel, prefetch, step
from .._sparse.rows import (
    Ints,
    Mask,
    Rows,
    first_equal,
    from_sizes,
    rarest_first,
    take,
    transpose,
    without_gaps,
)
from .large_edge import mark_by_search

_OUTSIDE, _QUEUED, _COUNTED = range(3)  # a node, during a growth
_NODES, _JOINED, _UNDO_LOG, _WAITING = range(4)  # the lists whose lengths a state keeps
_EMPTY, _AT_BASE, _PLACE = range(3)  # the rows of ``marks``: saved lengths twice, then progress
# The columns of the row of progress.
_LAST_RECORD, _BASE_RECORD, _BASE_IS_USED, _BASE_STATE, _STEPS_TO_SEARCH = range(5)
_NONE = -1
_UNLIMITED = 2**56
_TOO_FEW_TO_SEARCH = 100_000  # steps, which take less time than starting a search
_SETTING_UP = 2  # the cost of starting a search, in steps of growth for each incidence
_STEP_COST = 8  # what one step of growth costs, in steps of the search
_NO_BASE: Any = np.int64(0)  # Numba would compile once more for a plain constant


class Grown(NamedTuple):
    """Community ``i`` is rows ``own[i]`` and ``base[i]`` of ``parts``, which share no node."""

    parts: Rows
    own: Ints
    base: Ints

    @property
    def sizes(self) -> Ints:
        return self.parts.sizes[self.own] + self.parts.sizes[self.base]

    def counts(self, n_nodes: int) -> Ints:
        """How many communities each node is in."""
        uses = np.bincount(np.append(self.own, self.base), minlength=self.parts.n_rows)
        return np.bincount(self.parts.indices, uses.repeat(self.parts.sizes), n_nodes).astype(int)


class Seeds(NamedTuple):
    """Hyperedges with their nodes numbered rarest first, for any number of growths."""

    originals: Ints
    members: Rows
    edges_of_node: Rows
    n_nodes: int
    order: Ints


class _Rules(NamedTuple):
    members: Rows  # each hyperedge's nodes, rarest first
    watchers: Rows  # each node's hyperedges, less those that sleep on it
    first_hub: Ints  # where the nodes that a hyperedge sleeps on begin in ``members``


class _State(NamedTuple):
    """A community in growth, with a log by which to undo it."""

    missing: Ints  # nodes that each hyperedge still needs; negated while it sleeps
    status: Ints
    nodes: Ints
    joined: Ints
    undo_log: Ints  # (hyperedge, its earlier value of ``missing``)
    last_waiting: Ints  # for each hub, its latest row in ``waiting``
    waiting: Ints  # (woken hyperedge, hub that it waits for, the hub's previous row)
    lengths: Ints


class _History(NamedTuple):
    """What the growths so far have shown. Record 0 is empty, and stands for no base."""

    times_joined: Ints  # how many growths from other seeds took each hyperedge in
    is_closed: Mask  # known to take in nothing
    tried: Mask  # ruled out as the seed of a base
    yields: Ints  # the record of the base that each hyperedge is known to lead to
    record_of: Ints  # each seed's record
    ends: Ints  # where each record's nodes end in the store


def prepare(edges: Rows, n_nodes: int) -> Seeds:
    renumbered = rarest_first(transpose(edges, n_nodes), edges.n_rows, min_count=1)
    return Seeds(*renumbered, n_nodes, _coarse_to_fine(edges.n_rows))


def grow_communities(
    seeds: Seeds,
    thresholds: Ints,
    max_stored: int,
    hub_degree: int = 64,
    costly_steps: int = 2000,
    search_after: float = 1.0,
) -> Grown | None:
    """Grow from every hyperedge. None if that means storing over ``max_stored`` nodes.

    Hyperedges sleep only on nodes of at least ``hub_degree``, only a growth of at least
    ``costly_steps`` can lead to a base, and closed seeds are searched for once they have cost
    ``search_after`` steps for each incidence. None of these changes the result.
    """
    originals, members, edges_of_node, n_nodes, order = seeds
    n_edges, thresholds = members.n_rows, thresholds.astype(np.int32)
    watchers = Rows(edges_of_node.indptr.copy(), edges_of_node.indices.copy())
    rules = _Rules(members, watchers, members.indptr[1:].copy())
    _leave_out_hubs(rules, thresholds, hub_degree)
    missing = np.where(rules.first_hub < members.indptr[1:], -thresholds, thresholds)
    history = _History(
        times_joined=np.zeros(n_edges, np.int32),
        is_closed=np.zeros(n_edges, bool),
        tried=np.zeros(n_edges, bool),
        yields=np.zeros(n_edges, np.int32),
        record_of=np.zeros(n_edges, np.int32),
        ends=np.zeros(2 * n_edges + 1, np.int64),
    )
    states = _new_state(rules, missing), _new_state(rules, missing)
    marks = np.zeros((3, 5), np.int64)
    place, spare = marks[_PLACE], 2 * edges_of_node.n_rows
    place[_STEPS_TO_SEARCH] = allowed = int(
        search_after * max(len(members.indices), _TOO_FEW_TO_SEARCH)
    )
    store, n_done = np.empty(2 * len(members.indices) + spare, np.int32), 0
    while n_done < n_edges:
        n_done += _grow_all(rules, order[n_done:], states, history, costly_steps, marks, store)
        if (n_stored := history.ends[place[_LAST_RECORD]]) > max_stored:
            return None
        if place[_STEPS_TO_SEARCH] < 0:
            # The search may cost what the seeds to come would, at this rate.
            budget = (allowed - int(place[_STEPS_TO_SEARCH])) * (n_edges - n_done) // n_done
            _find_closed_seeds(seeds, thresholds, history, min(budget, _UNLIMITED))
            place[_STEPS_TO_SEARCH] = _UNLIMITED
        elif n_done < n_edges:
            store = np.append(store[:n_stored], np.empty(n_stored + spare, np.int32))

    kept = np.flatnonzero(history.times_joined == 0)
    records = np.append(history.record_of[kept], history.yields[kept])
    used, slots = np.flatnonzero(np.bincount(records)), without_gaps(records).astype(np.int64)
    parts = take(Rows(np.append(0, history.ends[: place[_LAST_RECORD] + 1]), store), used)
    parts = Rows(parts.indptr, originals.astype(np.int32)[parts.indices])
    ascending = transpose(transpose(parts, n_nodes), parts.n_rows)
    return Grown(ascending, *slots.reshape(2, -1))


def expand(grown: Grown) -> Rows:
    """Each community as one ascending row."""
    communities = from_sizes(grown.sizes, np.empty(grown.sizes.sum(), np.int32))
    _merge_parts(grown, communities.indices)
    return communities


def _find_closed_seeds(seeds: Seeds, thresholds: Ints, history: _History, budget: int) -> None:
    """A seed is closed unless it holds as many nodes of another hyperedge as that one needs."""
    members, levels = seeds.members, np.unique(thresholds).tolist()
    if (budget := budget // len(levels) - _SETTING_UP * len(members.indices)) < 0:
        return
    # Equal hyperedges grow alike, so only the first need be a seed. If a later one has been grown
    # already, it stays the seed, and the first has joined it.
    is_first = first_equal(members) == np.arange(members.n_rows)
    history.times_joined[~is_first & (history.record_of == 0)] += 1
    is_active = history.times_joined > 0  # these will not be seeds, so need no answer
    for level in levels:
        which = np.flatnonzero(is_first & (members.sizes >= level))
        rows = take(members, which)
        is_marked = is_active[which].astype(np.int32)
        edges_of_node = transpose(rows, seeds.edges_of_node.n_rows)
        if not mark_by_search(
            rows, edges_of_node, level, thresholds[which] == level, is_marked, _STEP_COST * budget
        ):
            return
        is_active[which] = is_marked
    history.is_closed[:] = ~is_active


def _coarse_to_fine(count: int) -> Ints:
    """0 to ``count - 1``, coarse to fine, so that a one-way chain is not regrown at each link."""
    strides = 2 ** np.arange(count.bit_length())[::-1]
    passes = [np.arange(stride - 1, count, 2 * stride) for stride in strides]
    return np.concatenate([np.arange(0), *passes])


def _new_state(rules: _Rules, missing: Ints) -> _State:
    n_nodes, n_incidences = rules.watchers.n_rows, len(rules.members.indices)
    return _State(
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
def _leave_out_hubs(rules: _Rules, thresholds: Ints, hub_degree: int) -> None:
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
        start, indptr[node + 1] = stop, size


@kernel
def _grow_all(
    rules: _Rules,
    seeds: Ints,
    states: tuple[_State, _State],
    history: _History,
    costly_steps: int,
    marks: Ints,
    store: Ints,
) -> int:
    """Returns the number of seeds done. It stops early if the store is full or a search is due."""
    times_joined, is_closed, tried, yields, record_of, ends = history
    empty, at_base, place = marks[_EMPTY, :4], marks[_AT_BASE, :4], marks[_PLACE]
    base, scratch = states[place[_BASE_STATE]], states[1 - place[_BASE_STATE]]
    for n_done, seed in enumerate(seeds):
        if times_joined[seed] > 0:
            continue
        if ends[place[_LAST_RECORD]] + 2 * len(scratch.nodes) > len(store):
            return n_done
        if place[_STEPS_TO_SEARCH] < 0:
            return n_done
        state, before = scratch, empty
        if is_closed[seed]:
            _take_in(rules, scratch, seed)
        elif not _grow(rules, scratch, seed, yields, place[_BASE_RECORD]):
            checkpoint(scratch.lengths[_UNDO_LOG])
            _undo(scratch, empty)
            state, before = base, at_base
            _grow(rules, base, seed, yields, _NO_BASE)
            yields[seed] = place[_BASE_RECORD]
            if not place[_BASE_IS_USED]:
                # A seed whose community is exactly the base lies inside this one.
                for slot in range(at_base[_JOINED]):
                    times_joined[base.joined[slot]] += 1
                place[_BASE_IS_USED] = True
        for slot in range(before[_JOINED], state.lengths[_JOINED]):
            times_joined[state.joined[slot]] += state.joined[slot] != seed
        record_of[seed] = _record(state, before, store, ends, place)

        steps = state.lengths[_UNDO_LOG] - before[_UNDO_LOG]
        checkpoint(steps)
        if state.lengths[_JOINED] - before[_JOINED] <= 1:
            place[_STEPS_TO_SEARCH] -= steps
        is_costly = steps >= max(costly_steps, at_base[_UNDO_LOG] // 2)
        candidate = _likely_core(rules, state, before, history) if is_costly else _NONE
        _undo(state, before)
        if candidate == _NONE:
            continue
        _grow(rules, scratch, candidate, yields, _NO_BASE)
        if 2 * scratch.lengths[_UNDO_LOG] >= steps:
            scratch, base = base, scratch
            _copy(base.lengths, at_base)
            yields[candidate] = place[_BASE_RECORD] = _record(base, empty, store, ends, place)
            place[_BASE_STATE], place[_BASE_IS_USED] = 1 - place[_BASE_STATE], False
        else:
            for slot in range(scratch.lengths[_JOINED]):
                tried[scratch.joined[slot]] = True
        _undo(scratch, empty)
    return len(seeds)


@step
def _take_in(rules: _Rules, state: _State, seed: int) -> None:
    indptr, indices = rules.members
    for node in indices[indptr[seed] : indptr[seed + 1]]:
        if state.status[node] == _OUTSIDE:
            state.status[node], state.nodes[state.lengths[_NODES]] = _QUEUED, node
            prefetch(rules.watchers.indices, rules.watchers.indptr[node])
            state.lengths[_NODES] += 1


@step
def _grow(rules: _Rules, state: _State, seed: int, yields: Ints, base_record: int) -> bool:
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
        node = nodes[n_counted]
        n_counted += 1
        status[node] = _COUNTED
        first_joined = n_joined
        slot, stop, link = watchers.indptr[node], watchers.indptr[node + 1], last_waiting[node]
        checkpoint(1 + stop - slot)
        for upcoming in range(slot, min(stop, slot + AHEAD)):
            prefetch(missing, watchers.indices[upcoming])
            prefetch(indptr, watchers.indices[upcoming])
        while slot < stop or link != _NONE:
            if slot < stop:
                edge, slot = watchers.indices[slot], slot + 1
            else:
                edge, link = waiting[link, 0], waiting[link, 2]
            needed = missing[edge]
            if needed == 0:
                continue
            undo_log[n_logged, 0], undo_log[n_logged, 1] = edge, needed
            n_logged += 1
            if needed < 0:  # wake it: count the hubs that are in, and wait for the others
                needed = -needed
                for position in range(first_hub[edge], indptr[edge + 1]):
                    hub = indices[position]
                    if status[hub] == _COUNTED:
                        needed -= 1
                    else:
                        waiting[n_waiting, 0], waiting[n_waiting, 1] = edge, hub
                        waiting[n_waiting, 2], last_waiting[hub] = last_waiting[hub], n_waiting
                        n_waiting += 1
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

        for slot in range(first_joined, n_joined):
            for position in range(indptr[joined[slot]], indptr[joined[slot] + 1]):
                if status[indices[position]] == _OUTSIDE:
                    status[indices[position]] = _QUEUED
                    nodes[n_nodes] = indices[position]
                    prefetch(watchers.indptr, indices[position])
                    prefetch(last_waiting, indices[position])
                    # The commonest node goes first, since the base is met among the hubs.
                    if nodes[n_nodes] > nodes[n_counted]:
                        nodes[n_nodes], nodes[n_counted] = nodes[n_counted], nodes[n_nodes]
                    n_nodes += 1
    lengths[_NODES], lengths[_JOINED] = n_nodes, n_joined
    lengths[_UNDO_LOG], lengths[_WAITING] = n_logged, n_waiting
    return not met_base


@step
def _undo(state: _State, before: Ints) -> None:
    missing, status, nodes, _, undo_log, last_waiting, waiting, lengths = state
    for slot in range(before[_NODES], lengths[_NODES]):
        status[nodes[slot]] = _OUTSIDE
    for slot in range(lengths[_UNDO_LOG] - 1, before[_UNDO_LOG] - 1, -1):
        missing[undo_log[slot, 0]] = undo_log[slot, 1]
    for slot in range(lengths[_WAITING] - 1, before[_WAITING] - 1, -1):
        last_waiting[waiting[slot, 1]] = waiting[slot, 2]
    _copy(before, lengths)


@step
def _copy(source: Ints, target: Ints) -> None:
    for slot in range(len(source)):
        target[slot] = source[slot]


@step
def _record(state: _State, before: Ints, store: Ints, ends: Ints, place: Ints) -> int:
    """Append the nodes added since ``before`` to the store, and return the record's number."""
    record: int = place[_LAST_RECORD] + 1
    added = state.nodes[before[_NODES] : state.lengths[_NODES]]
    _copy(added, store[ends[record - 1] :])
    ends[record], place[_LAST_RECORD] = ends[record - 1] + len(added), record
    return record


@step
def _likely_core(rules: _Rules, state: _State, before: Ints, history: _History) -> int:
    """Of the hyperedges that an earlier growth took in too, the one with the commonest nodes."""
    best = best_rank = _NONE
    for slot in range(before[_JOINED], state.lengths[_JOINED]):
        edge = state.joined[slot]
        rank = rules.members.indices[rules.members.indptr[edge]]
        if rank > best_rank and history.times_joined[edge] > 1 and not history.tried[edge]:
            best, best_rank = edge, rank
    return best


@kernel
def _merge_parts(grown: Grown, merged: Ints) -> None:
    (indptr, indices), own, base = grown
    size = 0
    for community in range(len(own)):
        left, left_end = indptr[base[community]], indptr[base[community] + 1]
        right, right_end = indptr[own[community]], indptr[own[community] + 1]
        checkpoint(left_end - left + right_end - right)
        while left < left_end or right < right_end:
            if right == right_end or (left < left_end and indices[left] < indices[right]):
                merged[size], left = indices[left], left + 1
            else:
                merged[size], right = indices[right], right + 1
            size += 1
