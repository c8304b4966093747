"""A row for each community."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._algorithms.scores.conductance import conductances
from .._runtime.checks import integer
from .._sparse.rows import column_counts, row_sums
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edge_communities import edge_communities
from ..core._edgelist import HypergraphLike, as_system
from ..core._labels import label_array
from ..core._weights import drop_zero_weights, relative, warn_if_weight_is_left_out
from ._properties import named_properties, summaries
from ._ranking import member_activity, top_members
from ._typical import edge_labels, typical_edges


def community_table(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    top: int = 5,
    weight: str | None = None,
    edge_label: str | bool | None = None,
    properties: Iterable[str] | None = None,
) -> pd.DataFrame:
    """Describe each community in one row.

    Parameters
    ----------
    H : Hypergraph, EdgeList, Graph, mapping or iterable of iterables
        The hypergraph. A mapping goes from the id of each hyperedge to its nodes. Each link of
        a NetworkX graph is a hyperedge of two. H is not changed.
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    top : int, default 5
        How many members, hyperedges and values of a property to list.
    weight : str, optional
        What a hyperedge weighs. ``"count"`` is how often it occurs, and ``"log-count"`` is
        1 + ln of that. Any other name is a property of the hyperedges. By default every
        occurrence of a hyperedge counts, whereas ``mixture_communities`` counts a repeated
        hyperedge once.
    edge_label : str or bool, optional
        A property that names the hyperedges, such as a title, or True for their ids. It adds the
        column ``typical``.
    properties : list of str, optional
        Properties of the hyperedges or the nodes by which to describe each community. Numbers,
        dates and durations give their median, also where they are written as text. Other text
        gives its most distinctive values, and a cell may hold several, as a list or joined by
        semicolons. Missing values are left out. A name that both have means that of the
        hyperedges.

    Returns
    -------
    pandas.DataFrame
        One row for each community, by its index or its own id, with these columns:

        - ``size`` counts its nodes, and ``shared`` those that are in other communities too.
        - ``hyperedges`` counts those that made it, as ``edge_memberships`` has them.
        - ``conductance`` is the weight of the links that leave it, over that of all its nodes'
          links or all other nodes', whichever is less. Near 0 it is well set apart.
        - ``min_cohesion`` is its threshold, if adaptive percolation found it.
        - ``top`` lists the members that are in most of its hyperedges. Ties go by label.
        - ``typical`` lists its hyperedges that hold most of its regular members, and few others.
        - Each of ``properties`` has its own name. If that is taken, it is followed by what it
          describes, as in ``"size (nodes)"``.

    Raises
    ------
    ValueError
        If H has no such property. The message lists those that it has.
    LimitError
        If the cover has thousands of near-copies of a giant community.

    See Also
    --------
    node_table : One row for each node.
    Cover.to_hypergraph : Attaches this table to a Hypergraph of the communities.

    Notes
    -----
    A value's rank is p ln(p / q). Here p is its share of the community's items, and q its share of
    all items. It is listed only if p is above q and two items have it, or the only item does. A
    value that scores under a tenth of the first is left out.
    ``weight`` counts in ``conductance`` and ``top``, and breaks ties in ``typical``.

    Examples
    --------
    >>> H, cover = [[1, 2, 3], [2, 3, 4], [4, 5, 6]], [{1, 2, 3, 4}, {4, 5, 6}]
    >>> hp.community_table(H, cover, top=2)  # doctest: +NORMALIZE_WHITESPACE
               size  hyperedges  shared  conductance     top
    community
    0             4           2       1         0.50  [2, 3]
    1             3           1       1         0.25  [4, 5]
    >>> films = pd.DataFrame({"cast": H, "year": [1930, 1940, 1990], "genre": [*"AAB"]})
    >>> H = hp.EdgeList.from_frame(films, node_col="cast")
    >>> table = hp.community_table(H, cover, properties=["year", "genre"])
    >>> table["year"].tolist(), table["genre"].tolist()
    ([1935.0, 1990.0], [['A'], ['B']])
    """
    top = integer("top", top, 0)
    has_labels = edge_label is not None and edge_label is not False
    system, given_weights = drop_zero_weights(as_system(H), weight)
    weights = relative(given_weights, system)
    labels = edge_labels(system, edge_label) if has_labels else []
    described = named_properties(system, properties)
    cover = as_cover(cover, system)
    own = as_system(cover)
    warn_if_weight_is_left_out(own, weight, "described")
    communities = rows_within(cover, system)
    conductance = conductances(system.rows, weights, communities, system.n_nodes)
    made = edge_communities(system, own, communities)
    is_shared = column_counts(own.rows, own.n_nodes) > 1
    everything = np.arange(len(cover))
    tops = top_members(system, weights, cover, everything, top, made)
    table = pd.DataFrame(
        {
            "size": cover.sizes,
            "hyperedges": column_counts(made, len(cover)).astype(np.int64),
            "shared": row_sums(own.rows, is_shared.astype(float)).astype(np.int64),
            "conductance": conductance,
            "top": label_array(tops),
        }
    )
    if own.edge_table is not None:  # what the detector says of each community
        for name, values in own.edge_table.items():
            table.insert(table.columns.tolist().index("top"), name, values)
    if has_labels:
        # ``typical`` counts a member's hyperedges without their weights.
        activity = member_activity(system, communities, made, everything)
        typical = typical_edges(system.rows, weights, made, activity, labels, top)
        table["typical"] = label_array([[labels[edge] for edge in edges] for edges in typical])
    for each in described:
        name = each.name
        while name in (*table, "community"):
            name = f"{name} ({each.of})"
        table[name] = summaries(each, system, communities, made, top).cells
    return table.set_axis(ids_of(cover).table_index())
