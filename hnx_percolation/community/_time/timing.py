"""Putting splits and merges in the right period, after smoothing.

A few links from a neighbouring period are enough to hold two groups together. So smoothing alone
shows a split too late, and a merge too early. Where a neighbouring period has two communities and
this one has their union, we therefore ask this period's own hyperedges which is right.

The first and last periods lack a neighbour on one side, and their own unsmoothed covers stand in.
Those were fitted to the same hyperedges, so a split must then also pay one bit for each node.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._algorithms.mixture.constants import SIGNIFICANT_LOG_RATIO
from ..._algorithms.mixture.model import fitted, make_model
from ..._sparse.incidences import Incidences, distinct_incidences, link_weight
from ..._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    distinct_in_order,
    from_labels,
    from_pairs,
    from_sizes,
    keep_entries,
    keep_members,
    recoded,
    row_sums,
    stack,
    take,
    transpose,
)
from ..._sparse.traversal import propagated
from ...core._cover import Cover
from ...core._covers import found_cover
from ...core._edgelist import EdgeList, as_system
from ...core._labels import find
from ...metrics._overlaps import best_of, overlaps


class _Inside(NamedTuple):
    """A period's hyperedges, cut down to one community."""

    edges: Rows
    weights: Floats
    link_weights: Floats
    shares: Floats  # of each member, in the weight of the whole period


def with_own_splits(
    covers: list[Cover], parts: list[EdgeList], weights: list[Floats], unsmoothed: dict[int, Cover]
) -> list[Cover]:
    """Forwards and then backwards, so that a correction reaches as far as it holds."""
    covers = list(covers)
    for own, cover in unsmoothed.items():
        covers[own] = _split_as(covers[own], cover, parts[own], weights[own], cost=math.log(2))
    forwards = [(at, at - 1) for at in range(1, len(covers))]
    for own, other in forwards + [(b, a) for a, b in reversed(forwards)]:
        covers[own] = _split_as(covers[own], covers[other], parts[own], weights[own], cost=0)
    return covers


def _split_as(
    cover: Cover, neighbour: Cover, part: EdgeList, weights: Floats, cost: float
) -> Cover:
    system, theirs = as_system(part), as_system(neighbour)
    codes = find(theirs.nodes, system.nodes)
    common = keep_entries(theirs.rows, codes[theirs.rows.indices] >= 0)
    groups = recoded(common, codes)
    rows = as_system(cover).rows
    shared = overlaps(rows, groups)
    lies_in = best_of(shared.second, shared.common) & (
        2 * shared.common > groups.sizes[shared.second]
    )
    is_candidate = lies_in & ~best_of(shared.first, shared.common * lies_in)  # the largest stays
    if not is_candidate.any():
        return cover
    data = distinct_incidences(system.rows, system.n_nodes, weights)
    changed = dict[int, Ints]()
    total = data.strengths.sum() or 1
    split_off = []
    shares = data.strengths / total
    link_weights = link_weight(data.edges.sizes, data.weights) / total
    for community, group in zip(
        shared.first[is_candidate].tolist(), shared.second[is_candidate].tolist(), strict=True
    ):
        members = changed.get(community, rows.row(community))
        rest = take(
            groups, shared.second[lies_in & (shared.first == community) & (shared.second != group)]
        )
        side = np.where(np.isin(members, groups.row(group)), 1, np.isin(members, rest.indices) - 1)
        leaves = _leaving(
            _inside(data, link_weights, shares, members), side, cover.parameters["resolution"], cost
        )
        if leaves.any():
            changed[community] = members[~leaves]
            split_off.append(members[leaves])
    if not changed:
        return cover
    new = [*changed.values(), *split_off]
    kept = take(rows, np.setdiff1d(np.arange(rows.n_rows), list(changed)))
    rows = stack(kept, from_sizes(np.array(list(map(len, new))), np.concatenate(new)))
    return found_cover(system, take(rows, distinct_in_order(rows)), cover.method, cover.parameters)


def _inside(data: Incidences, link_weights: Floats, shares: Floats, members: Ints) -> _Inside:
    of_members = take(data.edges_of_node, members)
    which, edge, counts = np.unique(of_members.indices, return_inverse=True, return_counts=True)
    edges = from_pairs(edge, of_members.row_of_entry, len(which))
    linking = np.flatnonzero(counts > 1)
    kept = which[linking]
    return _Inside(take(edges, linking), data.weights[kept], link_weights[kept], shares[members])


def _leaving(inside: _Inside, side: Ints, resolution: float, cost: float) -> Mask:
    """The members that split off. ``side`` is 1 for the group, 0 for the rest, -1 if unknown."""
    edges = inside.edges
    is_known = side >= 0
    nobody = np.zeros(len(side), bool)
    known = keep_members(edges, is_known)
    linking = np.flatnonzero(known.sizes > 1)
    known = take(known, linking)
    weights = inside.weights[linking]
    strengths = np.bincount(known.indices, weights.repeat(known.sizes), is_known.sum()).astype(
        float
    )
    if not np.bincount(side[is_known], strengths, 2).all():
        return nobody
    labels = from_sizes(is_known.astype(int), side[is_known])
    leaves: Mask = (
        np.where(is_known, side, propagated(edges, transpose(edges, len(side)), labels)) == 1
    )

    n_leaving = row_sums(edges, leaves.astype(float))
    between = inside.link_weights @ (n_leaving * (edges.sizes - n_leaving))
    if between >= resolution * inside.shares[leaves].sum() * inside.shares[~leaves].sum():
        return nobody  # the split would lower the period's modularity
    _, log_ratio = fitted(
        known,
        weights / weights.mean(),
        make_model(from_labels(side[is_known]), strengths),
        is_rough=True,
    )
    return leaves if log_ratio > SIGNIFICANT_LOG_RATIO + cost * is_known.sum() else nobody
