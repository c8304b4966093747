"""A row for each community."""

from itertools import pairwise

import numpy as np
import pandas as pd

from .._runtime.checks import integer
from .._sparse.rows import Floats, Ints, Rows, column_counts, from_sizes, row_sums, take, transpose
from ..core._cover import CoverLike, as_cover, rows_within
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import Label, label_array
from ..core._system import SetSystem
from ..core._weights import without_weightless
from ._edges import edge_communities, require_matching_in_limit, weights_inside
from ._typical import edge_labels, typical_edges


def community_table(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    top: int = 5,
    weight: str | None = None,
    edge_label: str | bool | None = None,
) -> pd.DataFrame:
    """Describe each community in one row.

    Parameters
    ----------
    weight
        As in ``mixture_communities``. It counts in ``conductance``, ``top`` and ``typical``.
    edge_label
        A property of the hyperedges, such as a title, or True for their ids. It adds the column
        ``typical``: the ``top`` hyperedges that lie most inside it and cover most of it.

    Returns
    -------
    DataFrame
        ``size`` counts its nodes, ``hyperedges`` those that ``edge_memberships`` gives it, and
        ``shared`` its nodes that are in other communities too. ``conductance`` is the weight of
        the projection's links that leave it, over the weight of all links of its nodes or of the
        other nodes, whichever is less: near 0 it is well set apart. ``top`` lists that many
        members, those in the most of its hyperedges first.

    Examples
    --------
    >>> H, cover = [[1, 2, 3], [2, 3, 4], [4, 5, 6]], [{1, 2, 3, 4}, {4, 5, 6}]
    >>> hp.community_table(H, cover, top=2)  # doctest: +NORMALIZE_WHITESPACE
               size  hyperedges  shared  conductance     top
    community
    0             4           2       1         0.50  [2, 3]
    1             3           1       1         0.25  [4, 5]
    """
    top, has_labels = integer("top", top, 0), edge_label is not None and edge_label is not False
    system, weights = without_weightless(H, weight, is_whole=True)
    labels = edge_labels(system, edge_label) if has_labels else []
    cover = as_cover(cover, system)
    own, communities = as_system(cover), rows_within(cover, system)
    edges = take(system.rows, linking := system.which_sized(2))
    require_matching_in_limit(edges, communities, system.n_nodes)
    made = edge_communities(system, cover, communities)
    is_shared = column_counts(own.rows, own.n_nodes) > 1
    tops = top_members(system, communities, made, np.arange(len(cover)), top, weights)
    table = pd.DataFrame(
        {
            "size": cover.sizes,
            "hyperedges": column_counts(made, len(cover)).astype(np.int64),
            "shared": row_sums(own.rows, is_shared.astype(float)).astype(np.int64),
            "conductance": _conductance(edges, weights[linking], communities, system.n_nodes),
            "top": label_array(tops),
        }
    )
    if has_labels:
        typical = typical_edges(system.rows, weights, communities, system.n_nodes, labels, top)
        table["typical"] = label_array([[labels[edge] for edge in edges] for edges in typical])
    return table.rename_axis("community")


def top_members(
    system: SetSystem,
    communities: Rows,
    made: Rows,
    which: Ints,
    count: int,
    weights: Floats | None = None,
    *,
    prefer_busier: bool = False,
) -> list[list[Label]]:
    ranked = ranked_members(
        system, communities, made, which, weights, count, prefer_busier=prefer_busier
    )
    return [system.nodes[ranked.row(at)].tolist() for at in range(len(which))]


def ranked_members(
    system: SetSystem,
    communities: Rows,
    made: Rows,
    which: Ints,
    weights: Floats | None = None,
    count: int | None = None,
    *,
    prefer_busier: bool = False,
) -> Rows:
    """The members in most of each community's hyperedges first. Ties go by label.

    With ``prefer_busier``, ties first go to those that are in more hyperedges overall.
    """
    edges = take(transpose(made, communities.n_rows), which).matrix(made.n_rows)
    if weights is not None:
        edges.data = weights[edges.indices]
    members = take(communities, which).matrix(system.n_nodes)
    scores = members + members.multiply(edges @ system.rows.matrix(system.n_nodes))
    scores.sort_indices()
    if prefer_busier:
        degrees = column_counts(system.rows, system.n_nodes)
        scores.data += degrees[scores.indices] / (degrees.max(initial=0) + 1)
    ranked = [
        scores.indices[a:b][np.argsort(-scores.data[a:b].round(11), kind="stable")[:count]]
        for a, b in pairwise(scores.indptr.tolist())
    ]
    return from_sizes(
        np.array(list(map(len, ranked)), int), np.concatenate([*ranked, np.arange(0)])
    )


def _conductance(edges: Rows, weights: Floats, communities: Rows, n_nodes: int) -> Floats:
    degrees = np.bincount(edges.indices, weights.repeat(edges.sizes), n_nodes).astype(float)
    volumes = row_sums(communities, degrees)
    leaving = np.round(volumes - weights_inside(edges, weights, communities, n_nodes), 9).clip(0)
    smaller = np.minimum(volumes, degrees.sum() - volumes)
    return np.asarray(leaving / np.where(smaller > 1e-12 * degrees.sum(), smaller, np.nan))
