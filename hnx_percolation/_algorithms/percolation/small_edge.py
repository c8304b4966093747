"""Small-edge percolation: a community grows from a *seed*, which is one hyperedge.

Each hyperedge has a *threshold*, the number of its nodes that must be in the community for it to
*join*. Its other nodes then come in too. A *growth* repeats that until nothing more joins.

Growth is a closure. So a hyperedge that has joined anything need not be a seed, and a community
lies inside another exactly when its seed joined that one. The result is therefore the communities
of the seeds that joined no other. Three things keep the work close to linear:

* A hyperedge that needs ``t`` nodes cannot join through ``t - 1`` hubs alone. So it is
  left off those hubs' lists, and *sleeps* until one of its other nodes arrives. This is the lazy
  watching of SAT solvers.
* Many seeds may lead to the same giant. Once that has been grown twice, its core is kept
  as the *base*. A growth that meets a hyperedge known to yield the base goes on from the
  base, and records only the nodes that it adds.
* On dense data, most seeds are *closed*: they take in nothing. Learning that for one seed
  means visiting all hyperedges of its nodes. Once that has cost enough steps, one search finds
  all closed seeds at once.

The parts are these:

1. ``prepare`` numbers the nodes from rare to common, and puts the seeds in order.
2. ``grow_seeds`` sets up the arrays, and calls the kernels of ``growth.py``. Those write the
   nodes that each growth adds to one long *store*, as a *record*. They stop when the store is full,
   or when it is time for ``closed_seeds.py``, and then go on.
3. The result is a ``Grown``, in which a community is its own record plus that of its base.
   ``expand`` lists the communities out. A sweep scores them without that.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import kernel
from ..._sparse.rows import Ints, Rows, from_sizes, rarest_first, take, transpose, without_gaps
from .closed_seeds import find_closed_seeds
from .growth import (
    LAST_RECORD,
    STEPS_TO_SEARCH,
    History,
    Progress,
    Rules,
    grow_all,
    leave_out_hubs,
    new_state,
)

_UNLIMITED = 2**56
_TOO_FEW_TO_SEARCH = 100_000  # steps, which take less time than starting a search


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


def prepare(edges: Rows, n_nodes: int) -> Seeds:
    """The part of the work that does not depend on the thresholds."""
    renumbered = rarest_first(transpose(edges, n_nodes), edges.n_rows, min_count=1)
    return Seeds(*renumbered, n_nodes, _coarse_to_fine(edges.n_rows))


def grow_seeds(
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
    members = seeds.members
    n_edges = seeds.members.n_rows
    thresholds = thresholds.astype(np.int32)
    watchers = Rows(seeds.edges_of_node.indptr.copy(), seeds.edges_of_node.indices.copy())
    rules = Rules(members, watchers, first_hub=members.indptr[1:].copy())
    leave_out_hubs(rules, thresholds, hub_degree)
    is_sleeping = rules.first_hub < members.indptr[1:]
    missing = np.where(is_sleeping, -thresholds, thresholds)
    states = new_state(rules, missing), new_state(rules, missing)
    history = History(
        times_joined=np.zeros(n_edges, np.int32),
        is_closed=np.zeros(n_edges, bool),
        tried=np.zeros(n_edges, bool),
        yields=np.zeros(n_edges, np.int32),
        record_of=np.zeros(n_edges, np.int32),
        ends=np.zeros(2 * n_edges + 1, np.int64),
    )
    counters = np.zeros(5, np.int64)
    progress = Progress(np.zeros(4, np.int64), np.zeros(4, np.int64), counters)
    steps_allowed = int(search_after * max(len(members.indices), _TOO_FEW_TO_SEARCH))
    counters[STEPS_TO_SEARCH] = steps_allowed

    spare = 2 * watchers.n_rows  # one seed can add two records, each of all nodes
    store = np.empty(2 * len(members.indices) + spare, np.int32)
    n_done = 0
    while n_done < n_edges:
        waiting = seeds.order[n_done:]
        n_done += grow_all(rules, waiting, states, history, costly_steps, progress, store)
        n_stored = history.ends[counters[LAST_RECORD]]
        if n_stored > max_stored:
            return None
        if counters[STEPS_TO_SEARCH] < 0:
            # The search may cost what the remaining seeds would, at the rate so far.
            steps_spent = steps_allowed - int(counters[STEPS_TO_SEARCH])
            budget = min(steps_spent * (n_edges - n_done) // n_done, _UNLIMITED)
            find_closed_seeds(members, watchers.n_rows, thresholds, history, budget)
            counters[STEPS_TO_SEARCH] = _UNLIMITED
        elif n_done < n_edges:
            store = np.append(store[:n_stored], np.empty(n_stored + spare, np.int32))
    records = Rows(np.append(0, history.ends[: counters[LAST_RECORD] + 1]), store)
    return _maximal_communities(seeds, history, records)


def _maximal_communities(seeds: Seeds, history: History, records: Rows) -> Grown:
    """List the communities of the seeds that joined no other, in the nodes' own numbers."""
    kept = np.flatnonzero(history.times_joined == 0)
    own_and_base = np.append(history.record_of[kept], history.yields[kept])
    parts = take(records, np.flatnonzero(np.bincount(own_and_base)))
    parts = Rows(parts.indptr, seeds.originals.astype(np.int32)[parts.indices])
    ascending = transpose(transpose(parts, seeds.n_nodes), parts.n_rows)
    own, base = without_gaps(own_and_base).astype(np.int64).reshape(2, -1)
    return Grown(ascending, own, base)


def expand(grown: Grown) -> Rows:
    """Each community as one ascending row."""
    communities = from_sizes(grown.sizes, np.empty(grown.sizes.sum(), np.int32))
    _merge_parts(grown, communities.indices)
    return communities


def _coarse_to_fine(count: int) -> Ints:
    """0 to ``count - 1``, coarse to fine, so that a one-way chain is not regrown at each link."""
    strides = 2 ** np.arange(count.bit_length())[::-1]
    passes = [np.arange(stride - 1, count, 2 * stride) for stride in strides]
    return np.concatenate([np.arange(0), *passes])


@kernel
def _merge_parts(grown: Grown, merged: Ints) -> None:
    """Merge each community's two ascending rows into one."""
    (indptr, indices), own, base = grown
    size = 0
    for community in range(len(own)):
        left, left_end = indptr[base[community]], indptr[base[community] + 1]
        right, right_end = indptr[own[community]], indptr[own[community] + 1]
        checkpoint(left_end - left + right_end - right)
        while left < left_end or right < right_end:
            if right == right_end or (left < left_end and indices[left] < indices[right]):
                merged[size] = indices[left]
                left += 1
            else:
                merged[size] = indices[right]
                right += 1
            size += 1
