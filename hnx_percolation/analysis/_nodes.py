"""A row for each node."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp

from .._runtime.limits import require_memory, require_steps
from .._sparse.incidences import link_weight
from .._sparse.rows import (
    Floats,
    Mask,
    Rows,
    column_counts,
    from_sizes,
    keep_entries,
    row_sums,
    take,
    transpose,
)
from ..core._community_properties import with_assigned_names
from ..core._containing import FEWER
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import label_array
from ..core._properties import label_index
from ..core._weights import relative, warn_if_weight_is_left_out, weighted
from ._participation import Sources, participation

MAX_STEPS = 20_000_000_000
_FEW_MEMBERS = 32


class Standing(NamedTuple):
    memberships: Rows  # each node's communities, the highest share first
    shares: Floats  # of the node's ties, for each membership
    bridging: Floats


def node_table(H: HypergraphLike, cover: CoverLike, *, weight: str | None = None) -> pd.DataFrame:
    """Describe each node of H in one row: where it belongs, and how much it bridges.

    A node's links go to the other members of its hyperedges, and so to their communities. Links to
    unassigned nodes are left out.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.

    Returns
    -------
    pandas.DataFrame
        One row for each node. ``communities`` has its memberships, the one with most of its links
        first, and ``main`` is that one. ``degree`` counts its hyperedges. ``share`` is the part of
        its links that stay in ``main``. ``bridging`` is 0 if all go to one community, and nears 1
        as they spread. If the cover has assigned names, ``main_name`` is that of ``main``.

    Raises
    ------
    LimitError
        If the cover has thousands of near-copies of a giant community.

    See Also
    --------
    community_table : One row for each community.

    References
    ----------
    ``bridging`` is the participation coefficient of Guimerà and Amaral, "Functional cartography of
    complex metabolic networks", 2005.

    Examples
    --------
    >>> H, cover = [[1, 2, 3], [3, 4], [4, 5, 6]], [{1, 2, 3}, {4, 5, 6}]
    >>> hp.node_table(H, cover).loc[3].to_dict()
    {'communities': (0,), 'main': 0, 'degree': 2, 'share': 0.5, 'bridging': 0.5}
    """
    system, weights = weighted(H, weight)
    cover = as_cover(cover, system)
    warn_if_weight_is_left_out(as_system(cover), weight, "described")
    (indptr, indices), shares, bridging = standing(
        system.rows, relative(weights, system), rows_within(cover, system), system.n_nodes
    )
    has_none = np.diff(indptr) == 0
    firsts = indptr[:-1]
    ids = ids_of(cover)
    ordered = ids.keys()[indices].tolist()
    main = np.where(has_none, -1, np.append(indices, 0)[firsts])
    columns = {
        "communities": label_array([tuple(ordered[a:b]) for a, b in pairwise(indptr.tolist())]),
        "main": ids.column(main),
        "degree": column_counts(system.rows, system.n_nodes).astype(np.int64),
        "share": np.where(has_none, np.nan, np.append(shares, 0)[firsts]),
        "bridging": bridging,
    }
    table = with_assigned_names(pd.DataFrame(columns), as_system(cover), main, "main_name")
    return table.set_axis(label_index(system.nodes, "node"))


def standing(edges: Rows, weights: Floats, communities: Rows, n_nodes: int) -> Standing:
    memberships = transpose(communities, n_nodes)
    count = communities.n_rows
    reach = row_sums(edges, memberships.sizes.astype(float))
    is_large = edges.sizes > _FEW_MEMBERS
    steps = float(np.where(is_large, reach.clip(0, count), reach) @ edges.sizes)
    require_steps(steps, MAX_STEPS, "Summing each node's links by community", FEWER)
    require_memory(
        40 * (len(memberships.indices) + reach[is_large].clip(0, count).sum()), "This table", FEWER
    )
    link_weights = link_weight(edges.sizes, weights).clip(1e-100)
    sources = _sources(edges, is_large, memberships.shares(count))
    shares, squares = participation(transpose(edges, n_nodes), link_weights, sources, count)
    shares = shares.round(12)  # so that equal shares are equal
    order = np.lexsort((-shares, memberships.row_of_entry))
    ordered = Rows(memberships.indptr, memberships.indices[order])
    return Standing(ordered, shares[order], (1 - squares).round(12).clip(0))


def _sources(edges: Rows, is_large: Mask, shares: Any) -> Sources:
    n_nodes = shares.shape[0]
    large = np.flatnonzero(is_large)
    parts = sp.vstack([shares, take(edges, large).matrix(n_nodes) @ shares], format="csr")
    members = edges.indices.copy()
    members[edges.indptr[large]] = n_nodes + np.arange(len(large))
    is_kept = ~is_large[edges.row_of_entry] | (members >= n_nodes)
    of_edges = keep_entries(Rows(edges.indptr, members), is_kept)
    return Sources(of_edges, from_sizes(np.diff(parts.indptr), parts.indices), parts.data)
