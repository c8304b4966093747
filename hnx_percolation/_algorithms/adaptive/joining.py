"""Joining the hyperedges that overlap, while a falling threshold lets more members into them.

There are two ways, and the hypergraph takes the cheaper.

- *By subsets*, each set of ``overlap`` members is entered in a hash table once, when its last
  member arrives. Hyperedges that enter the same set are joined. That suits small hyperedges.
- *By search*, large-edge percolation goes on from the groups so far, at each threshold.
"""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import comb

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints, Rows, copied_rows, rarest_first, transpose
from ..._sparse.union_find import find_root, join_roots
from ..percolation.large_edge import join_overlapping

_LARGEST_SUBSET = 3
_BITS_OF_A_NODE = 21  # three of them make the key of a subset
# With more subsets than this for each incidence, the searches are quicker.
_SUBSETS_PER_INCIDENCE = 12
_MAX_SUBSETS = 12_000_000  # whose table takes 200 MB
_EMPTY = -1


class Kept(NamedTuple):
    """The members that have reached the threshold so far."""

    starts: Ints  # where each hyperedge has its room in ``members``
    counts: Ints
    members: Ints  # in the order of their arrival


class Joiner(Protocol):
    def join(self, kept: Kept, changed: Ints, parent: Ints) -> None:
        """Update the forest. ``changed`` has the hyperedges that have gained a member."""


def joiner_for(edges: Rows, n_nodes: int, overlap: int) -> Joiner:
    if overlap <= _LARGEST_SUBSET and (overlap < _LARGEST_SUBSET or n_nodes < 2**_BITS_OF_A_NODE):
        of_each_size = np.bincount(edges.sizes)
        n_subsets = float(of_each_size @ comb(np.arange(len(of_each_size)), overlap))
        if n_subsets <= min(_SUBSETS_PER_INCIDENCE * len(edges.indices), _MAX_SUBSETS):
            return _BySubsets(
                edges.n_rows, n_nodes, overlap, min(n_subsets, comb(n_nodes, overlap))
            )
    return _BySearch(n_nodes, overlap)


class _Subsets(NamedTuple):
    """A hash table with linear probing. The number of its slots is a power of two."""

    keys: Ints
    edges: Ints  # the first hyperedge that entered each
    hashes: Ints  # random bits for each node; a subset's slot comes from their exclusive or
    n_entered: Ints  # for each hyperedge, how many of its members have their subsets in the table


class _BySubsets:
    def __init__(self, n_edges: int, n_nodes: int, overlap: int, n_subsets: float) -> None:
        n_slots = 1 << int(1.3 * n_subsets + 1).bit_length()
        self._overlap = overlap
        self._subsets = _Subsets(
            np.full(n_slots, _EMPTY),
            np.empty(n_slots, np.int32),
            np.random.default_rng(0).integers(n_slots, size=n_nodes),
            np.zeros(n_edges, np.int32),
        )

    def join(self, kept: Kept, changed: Ints, parent: Ints) -> None:
        _enter_subsets(kept, changed, self._overlap, self._subsets, parent)


class _BySearch:
    def __init__(self, n_nodes: int, overlap: int) -> None:
        self._n_nodes = n_nodes
        self._overlap = overlap

    def join(self, kept: Kept, changed: Ints, parent: Ints) -> None:
        edges_of_node = transpose(taking_part(kept, self._overlap), self._n_nodes)
        _, members, edges_of_node = rarest_first(edges_of_node, len(parent), min_count=2)
        join_overlapping(members, edges_of_node, self._overlap, parent)


def taking_part(kept: Kept, overlap: int) -> Rows:
    """The kept members, in no order. A hyperedge with too few of them has an empty row."""
    sizes = np.where(kept.counts > overlap, kept.counts, 0)
    return copied_rows(kept.members, kept.starts[:-1], sizes)


@kernel
def _enter_subsets(
    kept: Kept, changed: Ints, overlap: int, subsets: _Subsets, parent: Ints
) -> None:
    hashes = subsets.hashes
    for edge in changed:
        if kept.counts[edge] <= overlap:
            continue
        members = kept.members[kept.starts[edge] : kept.starts[edge] + kept.counts[edge]]
        for last in range(subsets.n_entered[edge], len(members)):
            checkpoint(8 * (1 + last * last))
            c = members[last]
            if overlap == 1:
                _enter(subsets, c, hashes[c], edge, parent)
                continue
            for middle in range(last):
                b = members[middle]
                low, high = min(b, c), max(b, c)
                if overlap == 2:
                    _enter(subsets, low << 32 | high, hashes[b] ^ hashes[c], edge, parent)
                    continue
                for a in members[:middle]:
                    key = min(a, low) << _BITS_OF_A_NODE | min(max(a, low), high)
                    key = key << _BITS_OF_A_NODE | max(a, high)
                    _enter(subsets, key, hashes[a] ^ hashes[b] ^ hashes[c], edge, parent)
        subsets.n_entered[edge] = len(members)


@inlined
def _enter(subsets: _Subsets, key: int, slot: int, edge: int, parent: Ints) -> None:
    while subsets.keys[slot] != key and subsets.keys[slot] != _EMPTY:
        slot = (slot + 1) & (len(subsets.keys) - 1)
    if subsets.keys[slot] == _EMPTY:
        subsets.keys[slot] = key
        subsets.edges[slot] = edge
    else:
        own, other = find_root(parent, edge), find_root(parent, subsets.edges[slot])
        join_roots(parent, own, other)
