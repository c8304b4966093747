"""The layout of large pictures: a disc for each community, and the other nodes between the discs.

Lengths are in units of the distance between two neighbouring nodes.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from .._sparse.rows import Floats, Ints, Rows, with_defaults, without_gaps
from ._packing import pack

_GAP = 0.9  # round each disc, besides a tenth of its radius
_SMOOTHING_STEPS = 25
_MAX_TIES = 20_000_000


def disc_layout(memberships: Rows, adjacency: Any, rng: np.random.Generator) -> Floats:
    """``adjacency`` is the weighted projection, as a symmetric CSR matrix."""
    groups = _with_unreached(memberships, adjacency)
    counts = groups.sizes
    n_groups = groups.indices.max() + 1
    inner = np.flatnonzero(counts == 1)
    group = groups.indices[groups.indptr[inner]]
    steps, _, nearest = dijkstra(
        adjacency,
        indices=np.flatnonzero(counts),
        unweighted=True,
        min_only=True,
        return_predecessors=True,
    )

    # Each disc leaves room round it for its share of the nodes that will lie outside all discs.
    shares = groups.shares(n_groups)
    n_inner = np.bincount(group, minlength=n_groups)
    n_all = np.bincount(nearest, minlength=len(counts)) @ shares
    radii = np.where(n_inner > 0, _ring(n_inner - 1), -1.0)
    rooms = 1.1 * np.maximum(radii, np.sqrt(n_all / 3) - 0.5) + _GAP
    centres = pack(rooms, ties_of_discs(groups, n_groups, adjacency))

    xy = shares @ centres
    within = adjacency[inner][:, inner].tocoo()
    within.data *= group[within.row] == group[within.col]
    xy[inner] += _in_rings(group, _unfolded(within.tocsr(), group, rng))
    if len(inner) < len(xy):
        sites = _Sites(centres, radii, rooms, len(xy) - len(inner), rng)
        xy[counts > 1] = sites.take(xy[counts > 1])
        # Far from any community, whole branches follow at once.
        for wave in np.unique(waves := np.ceil(np.log2(steps + 1)))[1:]:
            nodes = np.flatnonzero(waves == wave)
            placed = (waves < wave).astype(float)
            weights = (adjacency[nodes] @ placed)[:, None]
            beside = adjacency[nodes] @ (xy * placed[:, None]) / np.maximum(weights, 1e-300)
            xy[nodes] = sites.take(np.where(weights > 0, beside, xy[nearest[nodes]]))
    xy -= (xy.max(axis=0) + xy.min(axis=0)) / 2
    return np.asarray(xy / max(np.abs(xy).max(), 1))


def ties_of_discs(memberships: Rows, count: int, adjacency: Any) -> Any:
    """A node in very many communities would tie them all, and so the busiest give way."""
    counts = memberships.sizes
    most = memberships.sizes.max(initial=1)
    pattern = adjacency.astype(bool)
    while most > 1 and (kept := counts * (counts <= most)) @ (kept + pattern @ kept) > _MAX_TIES:
        most //= 2
    parts = np.where(counts <= most, 1 / np.maximum(counts, 1), 0)
    shares = sp.diags_array(parts) @ memberships.matrix(count)
    shares.eliminate_zeros()
    return community_ties(shares, shares.T @ (adjacency @ shares))


def community_ties(shares: Any, links: Any) -> Any:
    """How strongly communities attract: by their links and shared nodes, for their sizes."""

    def relative(meetings: Any) -> Any:
        scale = sp.diags_array(1 / np.sqrt(np.maximum(meetings.sum(axis=1), 1e-300)))
        return sp.triu(scale @ meetings @ scale, 1)

    ties = relative(shares.T @ shares) + relative(links)
    return (ties + ties.T).tocsr()


def _with_unreached(memberships: Rows, adjacency: Any) -> Rows:
    """Each component without a community is a group too, and all isolated nodes are one."""
    _, component = connected_components(adjacency, directed=False)
    is_reached = (np.bincount(component, memberships.sizes) > 0)[component]
    spare = np.where(np.diff(adjacency.indptr) > 0, component + 1, 0)
    spare += memberships.indices.max(initial=0) + 1
    indptr, groups = with_defaults(memberships, np.where(is_reached, -1, spare))
    return Rows(indptr, without_gaps(groups))


def _ring(rank: Ints) -> Ints:
    """The ring of the node with this rank, where ring j has 6 j places and ring 0 has one."""
    return np.asarray(np.ceil((np.sqrt(1 + 4 * rank.clip(0) / 3) - 1) / 2 - 1e-9), np.int64)


def _unfolded(within: Any, group: Ints, rng: np.random.Generator) -> Floats:
    """Within each group, points near those of their neighbours, with hubs in the middle."""
    points = rng.normal(size=(len(group), 2))
    strengths = within.sum(axis=1)[:, None] + 1e-9
    sizes = np.maximum(np.bincount(group), 1)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(group, values) / sizes)[group]

    for _ in range(_SMOOTHING_STEPS):
        x, y = (points + within @ points / strengths).T
        x = x - mean(x)
        x /= np.sqrt(mean(x * x)) + 1e-12
        y = y - mean(y) - x * mean(x * y)
        points = np.column_stack([x, y / (np.sqrt(mean(y * y)) + 1e-12)])
    return np.asarray(points / np.sqrt(strengths))


def _in_rings(group: Ints, points: Floats) -> Floats:
    """Evenly spaced places round each group's centre, in the order that the points have."""
    ring = _ring(_ranks(group, np.hypot(*points.T)))
    circle = np.unique(group.astype(np.int64) << 32 | ring, return_inverse=True)[1]
    turn = (_ranks(circle, np.arctan2(*points.T)) + ring / 2 % 1) / np.bincount(circle)[circle]
    places = ring * np.exp(2j * np.pi * turn)
    return np.column_stack([places.imag, places.real])


def _ranks(group: Ints, keys: Floats) -> Ints:
    order = np.lexsort((keys, group))
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return ranks


class _Sites:
    """A honeycomb of places outside all discs, each for one node."""

    def __init__(
        self, centres: Floats, radii: Floats, rooms: Floats, needed: int, rng: np.random.Generator
    ) -> None:
        half = int((np.abs(centres).max(axis=1) + rooms).max() + np.sqrt(needed) / 2) + 2
        rows, columns = np.mgrid[-int(half / 0.866) : int(half / 0.866), -half:half].reshape(2, -1)
        points = np.column_stack([columns + rows % 2 / 2, rows * 0.866])
        inside = KDTree(points).query_ball_point(centres, np.where(radii < 0, 0, radii + 1))
        self._free = np.delete(points, np.concatenate(inside).astype(int), axis=0)
        self._rng = rng

    def take(self, targets: Floats) -> Floats:
        """The nearest free site to each. Those that lose one try again, scattered more widely."""
        found = targets.copy()
        left = np.arange(len(targets))
        scatter = np.zeros((len(targets), 1))
        while len(left):
            tries = targets[left] + scatter * self._rng.normal(size=(len(left), 2))
            sites = KDTree(self._free, balanced_tree=False).query(tries)[1]
            distances = np.linalg.norm(self._free[sites] - targets[left], axis=1)
            wins = _ranks(sites, distances) == 0
            found[left[wins]] = self._free[sites[wins]]
            self._free = np.delete(self._free, sites[wins], 0)
            left = left[~wins]
            scatter = (0.5 * distances + 0.3)[~wins, None]
        return found + self._rng.uniform(-0.12, 0.12, found.shape)
