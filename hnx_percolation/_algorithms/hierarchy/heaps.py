"""The mergers of ``linkage.py`` for graphs with hubs, in near-linear time.

Each cluster keeps its neighbours in a heap, so a hub finds its nearest without a scan. A merger
moves the links of the side that has fewer. Ties go to the neighbour of lowest *rank*, which is the
order in which ``linkage.py`` would have met them.
"""

import heapq
import math
from itertools import pairwise

import numpy as np

from ..._sparse.rows import Floats, Ints, Rows

CLEARLY = 1 + 1e-12  # a smaller advantage is rounding, and could send the chain round in a circle


def mergers_by_heaps(links: Rows, weights: Floats, volumes: Floats) -> tuple[Ints, Floats]:
    """The same chain of nearest neighbours as in ``linkage.py``, with the same result."""
    clusters = _Clusters(links, weights, volumes)
    pairs = []
    similarities = []
    for leaf in range(links.n_rows):
        chain = [clusters.slot_of[leaf]] if leaf in clusters.slot_of else []
        while chain and clusters.links[chain[-1]]:
            own = chain[-1]
            before = chain[-2] if len(chain) > 1 else None
            best = clusters.nearest(own)
            if before is None or clusters.affinity(own, best) > CLEARLY * clusters.affinity(
                own, before
            ):
                chain.append(best)
                continue
            pairs.append((clusters.leaf_of[before], clusters.leaf_of[own]))
            similarities.append(clusters.affinity(own, before) / clusters.volumes[own])
            merged = clusters.merge(before, own)
            del chain[-2:]
            chain = chain or [merged]
    return np.array(pairs, np.int64).reshape(-1, 2), np.array(similarities)


class _Clusters:
    """A cluster lives in the *slot* of whichever half had more links, and is named by a leaf."""

    def __init__(self, links: Rows, weights: Floats, volumes: Floats) -> None:
        entries = list(zip(links.indices.tolist(), weights.tolist(), strict=True))
        self.links: list[dict[int, tuple[float, int]]] = [
            {other: (weight, rank) for rank, (other, weight) in enumerate(entries[start:stop])}
            for start, stop in pairwise(links.indptr.tolist())
        ]
        self.volumes: list[float] = volumes.tolist()
        self.leaf_of = list(range(links.n_rows))
        self.slot_of = dict(enumerate(self.leaf_of))
        self._ranks = [[0, len(each)] for each in self.links]  # the range that is in use
        self._heaps = [
            sorted(self._entry(own, x) for x in each) for own, each in enumerate(self.links)
        ]

    def affinity(self, own: int, other: int) -> float:
        """The similarity times the cluster's own volume, which all its neighbours share."""
        return self.links[own][other][0] / self.volumes[other]

    def nearest(self, own: int) -> int:
        """Entries of the heap can be out of date, and are corrected when they come to the top."""
        heap = self._heaps[own]
        while True:
            _, rank, other, weight = heap[0]
            if self.links[own].get(other) != (weight, rank):  # a newer entry has replaced it
                heapq.heappop(heap)
            elif (entry := self._entry(own, other)) != heap[0]:  # the neighbour has grown
                heapq.heapreplace(heap, entry)
            else:
                return other

    def merge(self, first: int, second: int) -> int:
        """Returns the slot of the merged cluster. It has the name and the ranks of ``first``."""
        del self.links[first][second], self.links[second][first]
        large, small = sorted((first, second), key=lambda slot: -len(self.links[slot]))
        del self.slot_of[self.leaf_of[second]]
        self.leaf_of[large] = self.leaf_of[first]
        self.slot_of[self.leaf_of[first]] = large
        self.volumes[large] += self.volumes[small]

        # Shift the small side's ranks, so that those of ``first`` come before those of ``second``.
        ranks, (low, high) = self._ranks[large], self._ranks[small]
        shift = ranks[0] - high if small == first else ranks[1] - low
        ranks[:] = min(ranks[0], low + shift), max(ranks[1], high + shift)
        for other, (weight, rank) in self.links[small].items():
            self._add(large, other, weight, rank + shift)
            self._add(other, large, *self.links[other].pop(small))
        self.links[small] = {}
        self._heaps[small] = []
        return large

    def _add(self, own: int, other: int, weight: float, rank: int) -> None:
        """Add to the link from one cluster to another, which keeps the lower of two ranks."""
        old_weight, old_rank = self.links[own].get(other, (0.0, rank))
        self.links[own][other] = old_weight + weight, min(old_rank, rank)
        heapq.heappush(self._heaps[own], self._entry(own, other))

    def _entry(self, own: int, other: int) -> tuple[float, int, int, float]:
        """What a heap holds for a link, such that the nearest neighbour is the least."""
        weight, rank = self.links[own][other]
        mantissa, exponent = math.frexp(self.affinity(own, other))
        rounded = math.ldexp(round(mantissa * 2**40), exponent)  # so that equal affinities tie
        return -rounded, rank, other, weight
