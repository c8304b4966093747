"""Average linkage on a sparse graph, by the nearest-neighbour chain algorithm.

The similarity of two clusters is the weight between them over the product of their volumes. A
merged cluster is never more similar to a third than the closer of its halves was. So two clusters
that are each other's nearest neighbours may merge at once.

Clusters are kept in a union-find forest. A cluster's links lie in its leaves' rows, chained
together, and are added up when it is visited. That is quick, unless a hub is visited once for each
of its neighbours. Past a budget of steps, ``heaps.py`` therefore does the work instead.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Floats, Ints, Rows
from .heaps import CLEARLY, mergers_by_heaps

_STEPS_PER_LINK = 200  # in the time of so many, the heaps deal with one link


class _Clusters(NamedTuple):
    """Each cluster is known by one of its leaves."""

    links: Rows
    weights: Floats
    used: Ints  # of each row
    following: Ints  # the next row of the same cluster, or -1
    last: Ints
    parents: Ints
    volumes: Floats
    totals: Floats  # scratch, all zero between uses
    seen: Ints


def mergers(
    links: Rows, weights: Floats, volumes: Floats, steps_per_link: int = _STEPS_PER_LINK
) -> tuple[Ints, Floats]:
    """A leaf of either side of each merger, and its similarity. The graph is symmetric."""
    count = links.n_rows
    clusters = _Clusters(
        Rows(links.indptr, links.indices.copy()),
        weights.copy(),
        links.sizes,
        np.full(count, -1),
        np.arange(count),
        np.arange(count),
        volumes.copy(),
        np.zeros(count),
        np.empty(count, np.int64),
    )
    pairs, similarities = np.empty((count, 2), np.int64), np.empty(count)
    budget = steps_per_link * (count + len(weights))
    n_mergers = _merge_all(
        clusters, np.empty(count, np.int64), budget, CLEARLY, pairs, similarities
    )
    if n_mergers < 0:
        return mergers_by_heaps(links, weights, volumes)
    return pairs[:n_mergers], similarities[:n_mergers]


@kernel
def _merge_all(
    clusters: _Clusters, chain: Ints, budget: int, clearly: float, pairs: Ints, similarities: Floats
) -> int:
    """The number of mergers, or -1 if the budget ran out."""
    totals = clusters.totals
    volumes = clusters.volumes
    n_mergers = 0
    for leaf in range(len(chain)):
        chain[0] = leaf
        depth = int(clusters.parents[leaf] == leaf)  # 0 if it has been merged already
        while depth > 0:
            own = chain[depth - 1]
            before = chain[depth - 2] if depth > 1 else -1

            # Add up the links of the cluster at the end of the chain.
            seen = clusters.seen[: _add_up(clusters, own)]
            checkpoint(16 + 4 * len(seen))
            budget -= len(seen)
            if budget < 0:
                return -1

            # Find its nearest neighbour. The one before it in the chain wins a tie.
            best = before
            most = totals[before] / volumes[before] if depth > 1 else 0.0
            for other in seen:
                if totals[other] > clearly * most * volumes[other]:
                    best = other
                    most = totals[other] / volumes[other]
                totals[other] = 0

            # Extend the chain to that neighbour, or merge the two if each is nearest to the other.
            if best < 0:
                depth = 0
            elif best != before:
                chain[depth] = best
                depth += 1
            else:
                pairs[n_mergers, 0], pairs[n_mergers, 1] = best, own
                similarities[n_mergers] = most / volumes[own]
                n_mergers += 1
                clusters.following[clusters.last[best]] = own
                clusters.parents[own] = best
                clusters.last[best] = clusters.last[own]
                volumes[best] += volumes[own]
                depth = max(depth - 2, 1)  # the leaf's own cluster stays, until it has no link
    return n_mergers


@inlined
def _add_up(clusters: _Clusters, own: int) -> int:
    """Fill ``totals`` and ``seen``, and keep them in place of the links. Returns how many."""
    (indptr, others), weights, used, following, last, parents, _, totals, seen = clusters

    # Sum the links in all rows of the cluster, by the cluster at their other end.
    n_seen = 0
    row = own
    while row >= 0:
        for position in range(indptr[row], indptr[row] + used[row]):
            other = others[position]
            while parents[other] != other:
                parents[other] = parents[parents[other]]
                other = parents[other]
            if other != own:
                if totals[other] == 0:
                    seen[n_seen] = other
                    n_seen += 1
                totals[other] += weights[position]
        row = following[row]

    # Write the sums back into the first rows, and drop the rows that are left over.
    n_kept = 0
    row = own
    while row >= 0:
        used[row] = min(indptr[row + 1] - indptr[row], n_seen - n_kept)
        for position in range(indptr[row], indptr[row] + used[row]):
            others[position] = seen[n_kept]
            weights[position] = totals[seen[n_kept]]
            n_kept += 1
        if n_kept == n_seen:
            following[row] = -1
            last[own] = row
        row = following[row]
    return n_seen
