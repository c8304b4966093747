"""A row for each community."""

import numpy as np
import pandas as pd

from .._kernels.rows import Floats, Ints, Rows, column_counts, take, transpose
from .._kernels.scores import row_sums
from ..core._checks import integer
from ..core._cover import CoverLike, as_cover, rows_within
from ..core._edgelist import HypergraphLike, as_system, structure_of
from ..core._labels import Label, label_array
from ..core._system import SetSystem
from ._edges import makers, require_reach, weights_inside


def community_table(H: HypergraphLike, cover: CoverLike, *, top: int = 5) -> pd.DataFrame:
    """Describe each community in one row.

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
    system, top = structure_of(H), integer("top", top, 0)
    cover = as_cover(cover, system)
    own, communities = as_system(cover), rows_within(cover, system)
    edges = system.rows_sized(2)
    require_reach(edges, communities, system.n_nodes)
    made = makers(system, cover, communities)
    is_shared = column_counts(own.rows, own.n_nodes) > 1
    return pd.DataFrame(
        {
            "size": cover.sizes,
            "hyperedges": column_counts(made, len(cover)).astype(np.int64),
            "shared": row_sums(own.rows, is_shared.astype(float)).astype(np.int64),
            "conductance": _conductance(edges, communities, system.n_nodes),
            "top": label_array(top_members(system, communities, made, np.arange(len(cover)), top)),
        }
    ).rename_axis("community")


def top_members(
    system: SetSystem, communities: Rows, made: Rows, which: Ints, count: int
) -> list[list[Label]]:
    """The members in most of each community's hyperedges. Ties go by label."""
    edges = take(transpose(made, communities.n_rows), which).matrix(made.n_rows, np.int32)
    members = take(communities, which).matrix(system.n_nodes, np.int32)
    scores = members + members.multiply(edges @ system.rows.matrix(system.n_nodes, np.int32))
    scores.sort_indices()
    tops = []
    for start, stop in zip(scores.indptr[:-1].tolist(), scores.indptr[1:].tolist(), strict=True):
        best = np.argsort(-scores.data[start:stop], kind="stable")[:count]
        tops.append(system.nodes[scores.indices[start:stop][best]].tolist())
    return tops


def _conductance(edges: Rows, communities: Rows, n_nodes: int) -> Floats:
    degrees = column_counts(edges, n_nodes).astype(float)
    volumes = row_sums(communities, degrees)
    leaving = np.round(volumes - weights_inside(edges, communities, n_nodes), 9).clip(0)
    smaller = np.minimum(volumes, degrees.sum() - volumes)
    return np.asarray(leaving / np.where(smaller > 0, smaller, np.nan))
