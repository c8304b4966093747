"""Average linkage on a sparse graph, by a chain of nearest neighbours.

The pull between two clusters is their weight over the product of their volumes. A merger never
link_weights a third more than its stronger half did, so two that pull each other most may merge at
once. A cluster's links lie in its leaves' rows, chained together, and are added up when it is
visited.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import checkpoint, kernel, step
from .._sparse.rows import Floats, Ints, Rows

_CLEARLY = 1 + 1e-12  # or rounding could send the chain round in a circle


class _Clusters(NamedTuple):
    """Each is known by one of its leaves."""

    links: Rows
    weights: Floats
    used: Ints  # of each row
    following: Ints  # the next row of the same cluster, or -1
    last: Ints
    parents: Ints
    volumes: Floats
    totals: Floats  # scratch, all zero between uses
    seen: Ints


def mergers(links: Rows, weights: Floats, volumes: Floats) -> tuple[Ints, Floats]:
    """A leaf of either side of each merger, and its pull. The graph is symmetric, and used up."""
    count = links.n_rows
    clusters = _Clusters(
        links,
        weights,
        links.sizes,
        np.full(count, -1),
        np.arange(count),
        np.arange(count),
        volumes.copy(),
        np.zeros(count),
        np.empty(count, np.int64),
    )
    pairs, link_weights = np.empty((count, 2), np.int64), np.empty(count)
    n_mergers = _merge_all(clusters, np.empty(count, np.int64), pairs, link_weights)
    return pairs[:n_mergers], link_weights[:n_mergers]


@kernel
def _merge_all(clusters: _Clusters, chain: Ints, pairs: Ints, link_weights: Floats) -> int:
    totals, volumes, n_mergers = clusters.totals, clusters.volumes, 0
    for leaf in range(len(chain)):
        chain[0], depth = leaf, int(clusters.parents[leaf] == leaf)
        while depth > 0:
            own, before = chain[depth - 1], chain[depth - 2] if depth > 1 else -1
            seen = clusters.seen[: _add_up(clusters, own)]
            checkpoint(16 + 4 * len(seen))
            best, most = before, totals[before] / volumes[before] if depth > 1 else 0.0
            for other in seen:
                if totals[other] > _CLEARLY * most * volumes[other]:
                    best, most = other, totals[other] / volumes[other]
                totals[other] = 0
            if best < 0:
                depth = 0
            elif best != before:
                chain[depth], depth = best, depth + 1
            else:
                pairs[n_mergers, 0], pairs[n_mergers, 1] = best, own
                link_weights[n_mergers], n_mergers = most / volumes[own], n_mergers + 1
                clusters.following[clusters.last[best]], clusters.parents[own] = own, best
                clusters.last[best] = clusters.last[own]
                volumes[best] += volumes[own]
                depth = max(depth - 2, 1)  # the leaf's own cluster stays, until it has no link
    return n_mergers


@step
def _add_up(clusters: _Clusters, own: int) -> int:
    """Fill ``totals`` and ``seen``, and keep them in place of the links. Returns how many."""
    (indptr, others), weights, used, following, last, parents, _, totals, seen = clusters
    n_seen, row = 0, own
    while row >= 0:
        for position in range(indptr[row], indptr[row] + used[row]):
            other = others[position]
            while parents[other] != other:
                parents[other] = parents[parents[other]]
                other = parents[other]
            if other != own:
                if totals[other] == 0:
                    seen[n_seen], n_seen = other, n_seen + 1
                totals[other] += weights[position]
        row = following[row]
    n_kept, row = 0, own
    while row >= 0:
        used[row] = min(indptr[row + 1] - indptr[row], n_seen - n_kept)
        for position in range(indptr[row], indptr[row] + used[row]):
            others[position], weights[position] = seen[n_kept], totals[seen[n_kept]]
            n_kept += 1
        if n_kept == n_seen:
            following[row], last[own] = -1, row
        row = following[row]
    return n_seen
