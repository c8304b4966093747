"""What a picture shows: which nodes, their communities, and the links between them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._runtime.checks import flag
from .._runtime.errors import LimitError
from .._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    chunks,
    column_counts,
    keep_members,
    only_rows,
    places_in,
    transpose,
)
from ..core._cover import Cover, CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edgelist import as_system
from ..core._ids import CommunityIds
from ..core._labels import find
from ..core._projection import Pairs, projected_pairs
from ..core._selection import checked_only
from ..core._shares import is_added
from ..core._system import SetSystem
from ..core._weights import with_weights_of_cover

MAX_NODES = 50_000
MAX_LINKS = 100_000  # past this, a sample is drawn
MAX_PAIRS = 5_000_000
MAX_SLICES = 300_000
_SMALLER = "Use draw_community_graph(H, cover), which takes any size."


class Scene(NamedTuple):
    whole: SetSystem  # less the hyperedges of weight 0
    weights: Floats | None  # those with which the cover was found
    cover: Cover
    is_shown: Mask  # for each node of the whole; the rest is in the codes of those shown
    system: SetSystem
    communities: Rows  # those that are not shown are empty, so that all keep their numbers
    memberships: Rows
    is_added: Mask  # for each membership, whether growing added it
    pairs: Pairs
    only: Ints | None  # the communities that the caller has asked for, if not all

    @property
    def ids(self) -> CommunityIds:
        return ids_of(self.cover)


def make_scene(
    whole: SetSystem,
    cover: CoverLike,
    only: Iterable[int | str] | None = None,
    unassigned: bool = True,
    has_links: bool = True,
) -> Scene:
    cover = as_cover(cover, whole)
    whole, weights = with_weights_of_cover(as_system(cover), whole)
    communities = rows_within(cover, whole)
    chosen = None if only is None else np.unique(checked_only(only, ids_of(cover)))
    if chosen is not None:
        communities = only_rows(communities, chosen)
    is_shown = column_counts(communities, whole.n_nodes) > 0
    is_shown |= flag("unassigned", unassigned) and only is None
    for count, limit, what in (
        (is_shown.sum(), MAX_NODES, "nodes"),
        (len(communities.indices), MAX_SLICES, "memberships"),
    ):
        if count > limit:
            raise LimitError(f"A picture takes at most {limit:,} {what}, got {count:,}. {_SMALLER}")

    system = whole.select_nodes(is_shown)
    communities = keep_members(communities, is_shown)
    link_weights = weights if has_links else np.zeros(system.rows.n_rows)
    pairs = projected_pairs(system, MAX_PAIRS, _SMALLER, link_weights)
    memberships = transpose(communities, system.n_nodes)
    added = are_added(cover, system, memberships)
    return Scene(
        whole, weights, cover, is_shown, system, communities, memberships, added, pairs, chosen
    )


def are_added(cover: Cover, system: SetSystem, memberships: Rows) -> Mask:
    """Say whether growing added each of these memberships of the nodes of ``system``."""
    own = as_system(cover)
    if own.incidence_table is None:
        return np.zeros(len(memberships.indices), bool)
    codes = find(system.nodes, own.nodes)[memberships.row_of_entry]
    return is_added(own)[places_in(own.rows, memberships.indices, codes)]


def link_sample(pairs: Pairs) -> Pairs:
    if len(pairs.low) <= MAX_LINKS:
        return pairs
    shown = np.random.default_rng(0).choice(len(pairs.low), MAX_LINKS, replace=False)
    return Pairs(pairs.low[shown], pairs.high[shown], pairs.weight[shown])


def shared_communities(scene: Scene, low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """How many communities the ends of each link share and, where that is one, which."""
    matrix = scene.memberships.matrix(scene.communities.n_rows, np.int64)
    counts, which = np.zeros((2, len(low)), np.int64)
    sizes = scene.memberships.sizes
    for start, stop in chunks(sizes[low] + sizes[high], 5_000_000):
        shared = matrix[low[start:stop]].multiply(matrix[high[start:stop]]).tocsr()
        counts[start:stop] = np.diff(shared.indptr)
        which[start:stop] = shared @ np.arange(matrix.shape[1])
    return counts, which
