"""Which values of a property are more common in a community than overall."""

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, hypergeom

from .._sparse.rows import (
    Floats,
    Ints,
    Rows,
    column_counts,
    from_labels,
    from_pairs,
    keep_entries,
    take,
    transpose,
)
from ..core._community_properties import with_assigned_names
from ..core._containing import containing_whole
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edgelist import HypergraphLike, as_system
from ..core._ids import COMMUNITY
from ..core._input.frames import checked_split
from ..core._properties import column
from ..core._system import SetSystem
from ..core._weights import with_weights_of_cover
from ._description import linking_edges
from ._properties import Property, stored_property
from ._values import sorted_places, values_of_items


def enrichment_table(
    H: HypergraphLike, cover: CoverLike, name: str, *, split: str | None = None
) -> pd.DataFrame:
    """Count each value of a property in each community, and test whether it is enriched there.

    The *items* are the nodes that have the property. For a property of the hyperedges they are
    the hyperedges, and those of a community have over half of their members in it.

    .. versionadded:: 0.8.0

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    name : str
        A property of the hyperedges or the nodes. A name that both have means that of the
        hyperedges. A cell may hold several values. Each number is a value of its own.
    split : str, optional
        What joins several values in one cell of a property, such as ``","``. By default a
        semicolon or a vertical bar does, if what it sets apart also occurs in other cells.

    Returns
    -------
    pandas.DataFrame
        A row for each ``community`` and each ``value`` that occurs in it, the most significant of a
        community first. ``count`` is the number of its items with the value, and ``share`` is their
        share of its items. ``overall_share`` is the same among all items. ``odds_ratio`` compares
        the community's items with all others. ``q_value`` is the false discovery rate. Assigned
        names are in a last column, ``name``.

    Raises
    ------
    ValueError
        If H has no such property. The message lists those that it has.

    Warns
    -----
    InputWarning
        If commas seem to join several values, and there is no ``split``.

    See Also
    --------
    community_table : Lists only the most distinctive values.

    Notes
    -----
    The test is Fisher's exact test, one-sided. Its p-values are corrected over all pairs of a
    community and a value, also those that do not occur. The test takes the items to be independent.
    Linked items are not, so the q-values are bolder than they should be. Each item counts once,
    whatever its weight. A hyperedge is left out if it has the weight 0 for this cover.

    References
    ----------
    Benjamini and Hochberg, "Controlling the false discovery rate", 1995.

    Examples
    --------
    >>> edges = hp.modular_edges(40, 2, seed=1)
    >>> table = hp.enrichment_table(edges, [range(22)], "community")
    >>> table[["value", "count", "overall_share"]]
       value  count  overall_share
    0      0     20            0.5
    1      1      2            0.5
    """
    split = checked_split(split)
    system = as_system(H)
    cover = as_cover(cover, system)
    system, _ = with_weights_of_cover(as_system(cover), system)
    found = stored_property(system, name, "name")
    held, labels = values_of_items(name, found.values.astype(object), split)
    items = _items(found, system, rows_within(cover, system))
    items = keep_entries(items, held.sizes[items.indices] > 0)

    counts = (items.matrix(held.n_rows, np.int64) @ held.matrix(len(labels), np.int64)).tocoo()
    count = counts.data
    n_items = items.sizes[counts.row]
    overall = column_counts(held, len(labels))[counts.col].astype(np.int64)
    n_all = int(np.count_nonzero(held.sizes))
    p_values = _p_values(n_all, np.stack([count, overall, n_items]))
    # A pair that does not occur has a p-value of 1, and so only scales the others.
    scale = len(cover) * len(labels) / max(len(count), 1)
    q_values = (false_discovery_control(p_values) * scale).clip(max=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        odds_ratios = (
            count * (n_all - n_items - overall + count) / ((n_items - count) * (overall - count))
        )

    columns = {
        COMMUNITY: ids_of(cover).table_index()[counts.row],
        "value": column([labels[code] for code in counts.col.tolist()]),
        "count": count,
        "share": count / n_items,
        "overall_share": overall / max(n_all, 1),
        "odds_ratio": odds_ratios,
        "q_value": q_values,
    }
    table = with_assigned_names(pd.DataFrame(columns), as_system(cover), counts.row)
    order = np.lexsort((sorted_places(labels, counts.col), -count, p_values, counts.row))
    return table.iloc[order].reset_index(drop=True)


def _items(found: Property, system: SetSystem, communities: Rows) -> Rows:
    """Find the positions of each community's items among the property's values."""
    if found.of == "nodes":
        return communities
    if found.of == "incidences":
        of_nodes = transpose(from_labels(system.rows.indices), system.n_nodes)
        of_members = take(of_nodes, communities.indices)
        return Rows(of_members.indptr[communities.indptr], of_members.indices)
    sizes = system.rows.sizes
    edges, n_inside = linking_edges(system, communities)
    larger = keep_entries(edges, 2 * n_inside > sizes[edges.indices])
    single = containing_whole(system, communities, sizes == 1)
    owners = np.append(larger.row_of_entry, single.indices)
    return from_pairs(owners, np.append(larger.indices, single.row_of_entry), communities.n_rows)


def _p_values(n_all: int, tables: Ints) -> Floats:
    """Each column has a count, the value's overall count and the community's. Many are equal."""
    (count, overall, n_items), inverse = np.unique(tables, axis=1, return_inverse=True)
    p_values: Floats = hypergeom.sf(count - 1, n_all, overall, n_items).clip(0, 1)
    return p_values[inverse.ravel()]
