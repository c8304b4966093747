"""A row for each community."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._algorithms.scores.conductance import conductances
from .._runtime.checks import integer
from .._sparse.rows import column_counts, row_sums
from ..core._community_properties import step_properties
from ..core._cover import CoverLike
from ..core._cover_system import rows_within
from ..core._covers import as_cover, ids_of
from ..core._edge_communities import edge_communities
from ..core._edgelist import HypergraphLike, as_system
from ..core._ids import COMMUNITY
from ..core._input.frames import checked_split
from ..core._labels import label_array
from ..core._weights import drop_zero_weights, relative, warn_if_weight_is_left_out
from ._description import describe_cover
from ._properties import named_properties, summaries
from ._typical import edge_labels, typical_edges


def community_table(
    H: HypergraphLike,
    cover: CoverLike,
    *,
    top: int = 5,
    weight: str | None = None,
    edge_label: str | bool | None = None,
    properties: Iterable[str] | None = None,
    split: str | None = None,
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
    split : str, optional
        What joins several values in one cell of a property, such as ``","``. By default a
        semicolon or a vertical bar does, if what it sets apart also occurs in other cells.

    Returns
    -------
    pandas.DataFrame
        One row for each community, by its index or its own id, with these columns:

        - ``size`` counts its nodes, and ``shared`` those that are in other communities too.
        - ``hyperedges`` counts those that made it, as ``edge_memberships`` has them.
        - ``conductance`` is the weight of the links that leave it, over that of all its nodes'
          links or all other nodes', whichever is less. Near 0 it is well set apart.
        - ``min_cohesion`` is its threshold, if adaptive percolation found it.
        - ``top`` lists its most active members, as the notes explain. Ties go by label.
        - ``typical`` lists its hyperedges that hold most of its regular members, and few others.
        - Each of ``properties`` has its own name. If that is taken, it is followed by what it
          describes, as in ``"size (nodes)"``.
        - The cover's own ``properties`` come last, unless their names are taken.

    Raises
    ------
    ValueError
        If H has no such property. The message lists those that it has.
    LimitError
        If the cover has thousands of near-copies of a giant community.

    Warns
    -----
    InputWarning
        If commas seem to join several values of a property, and there is no ``split``.

    See Also
    --------
    enrichment_table : Gives the counts and the q-values of a property's values.
    node_table : One row for each node.
    Cover.assign : Attaches a table or names to the communities.

    Notes
    -----
    A community that is as a detector found it is described by the hyperedges that made it. Its top
    members are those in most of them. Any other community is described by its links inside: a grown
    one, a part, or one of your own cover. There a hyperedge of weight w and S nodes, n of them
    members, counts w n (n - 1) / (S - 1), and the top members have the most weight of links inside.

    A value's rank is p ln(p / q). Here p is its share of the community's items, and q its share of
    all items. It is listed only if p is above q and two items have it, or the only item does. A
    value that scores under a tenth of the first is left out.
    ``weight`` counts in ``conductance``, in ``top`` and in the links inside, and breaks ties in
    ``typical``.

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
    split = checked_split(split)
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
    description = describe_cover(system, weights, cover, made=made)
    table = pd.DataFrame(
        {
            "size": cover.sizes,
            "hyperedges": column_counts(made, len(cover)).astype(np.int64),
            "shared": row_sums(own.rows, is_shared.astype(float)).astype(np.int64),
            "conductance": conductance,
            "top": label_array(description.top_members(top)),
        }
    )
    stored = cover.properties.reset_index(drop=True)
    for name in step_properties(own):
        table.insert(table.columns.tolist().index("top"), name, stored[name])
    if has_labels:
        typical = typical_edges(description, labels, top)
        table["typical"] = label_array([[labels[edge] for edge in edges] for edges in typical])
    for each in described:
        name = each.name
        while name in (*table, "community"):
            name = f"{name} ({each.of})"
        table[name] = summaries(each, description, top, split).cells
    table = table.join(stored.drop(columns=[*table, COMMUNITY], errors="ignore"))
    return table.set_axis(ids_of(cover).table_index())
