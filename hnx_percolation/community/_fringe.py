"""From a cover of the core to one of the whole hypergraph, where there may be no evidence."""

import numpy as np

from .._kernels.competition import best_of_tries, first_level
from .._kernels.peeling import spread
from .._kernels.rows import (
    Mask,
    Rows,
    from_pairs,
    from_sizes,
    keep_entries,
    keep_members,
    take,
    transpose,
    with_defaults,
)
from ..core._errors import warn
from ..metrics._core import Incidences
from ..metrics._gain import memberships_of
from ._search import Options, Search


def find_cover(whole: Incidences, start: Rows | None, options: Options) -> Rows:
    """The communities, some of which may be empty."""
    core, in_core = whole.core()
    if start is None:
        start = from_sizes(np.arange(0), np.arange(0))
    elif options.min_share is None:
        start = _disjoint(start, whole.n_nodes)
    search, given = Search(core, options), memberships_of(start, core, in_core)

    found, gain = given, 0.0
    if len(given.indices):
        found, gain, *_ = search.completing(given)
    elif core.n_nodes:
        fit = search.confirmed(search.from_scratch(), 0)
        if fit.gain > 0:  # or else the core stays unassigned, and competes with the rest below
            found, gain, *_ = fit
    if gain <= 0 and whole.edges.n_rows:
        warn(
            "These communities are no better than chance: no cover was found whose "
            "description_gain is above 0. H may have none, or too few hyperedges to show them."
        )

    left_out = np.zeros(whole.n_nodes, bool)
    left_out[in_core] = (found.sizes == 0) & bool(len(given.indices))
    if left_out.any():
        warn(
            f"{left_out.sum():,} nodes stay unassigned, because every way found to take them in "
            "lowers the description_gain of start. Leave start out to assign them all."
        )
    memberships = _filled(whole, _beyond_core(found, start, in_core), options)
    memberships = keep_entries(memberships, ~left_out[memberships.owners])
    return transpose(memberships, memberships.indices.max(initial=-1) + 1)


def _disjoint(communities: Rows, n_nodes: int) -> Rows:
    """Each node in its first community only."""
    indptr, indices = transpose(communities, n_nodes)
    nodes = np.flatnonzero(np.diff(indptr))
    return from_pairs(indices[indptr[nodes]], nodes, communities.n_rows)


def _beyond_core(found: Rows, start: Rows, in_core: Mask) -> Rows:
    """All nodes' memberships. Outside the core, they follow the bulk of their start community."""
    count = found.indices.max(initial=0) + 1
    heirs = np.arange(start.n_rows) + count
    inside = keep_members(start, in_core)
    if (lasting := np.flatnonzero(inside.sizes)).size:
        common = take(inside, lasting).matrix(found.n_rows) @ found.matrix(count)
        heirs[lasting] = np.ravel(common.argmax(axis=1))
    outside = keep_entries(start, ~in_core[start.indices])
    nodes = np.append(np.flatnonzero(in_core)[found.owners], outside.indices)
    return from_pairs(nodes, np.append(found.indices, heirs[outside.owners]), len(in_core))


def _filled(whole: Incidences, memberships: Rows, options: Options) -> Rows:
    """Nodes join the nearest community. In components that have none, they compete."""
    labels = spread(whole.edges, whole.holders, memberships)
    left = (labels < 0) & (memberships.sizes == 0) & (whole.degrees > 0)
    if left.any():
        rest = whole.restricted(left[whole.edges.indices[whole.edges.indptr[:-1]]], left)
        share = len(rest.edges.indices) / len(whole.edges.indices)  # chance is that of the whole
        level = first_level(rest.holders, rest.edges)
        groups = best_of_tries(level, (options.resolution or 1) * share, options.rng)
        # A node that is left alone joins a neighbour, if its component has any larger group.
        is_grouped = np.bincount(groups)[groups] > 1
        grouped = from_sizes(is_grouped.astype(int), groups[is_grouped])
        nearest = spread(rest.edges, rest.holders, grouped)
        first_free = memberships.indices.max(initial=-1) + 1
        labels[left] = first_free + np.where(nearest < 0, groups, nearest)
    return with_defaults(memberships, labels)
