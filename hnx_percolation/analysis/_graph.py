"""The graph of communities."""

from typing import Any

import networkx as nx
import numpy as np

from .._runtime.errors import LimitError
from .._runtime.limits import require_steps
from .._sparse.rows import chunks, distinct, take, transpose
from ..core._community_properties import hypergraph_properties
from ..core._containing import FEWER
from ..core._cover import Cover, CoverLike
from ..core._covers import ids_of
from ..core._edgelist import as_system
from ..core._properties import to_records

MAX_LINKS = 1_000_000
MAX_STEPS = 2_000_000_000
_STEPS_AT_ONCE = 5_000_000


def community_graph(cover: CoverLike) -> "nx.Graph[Any]":
    """Make the graph of communities, with a link wherever two share nodes.

    This is the graph of communities of CFinder.

    Parameters
    ----------
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.

    Returns
    -------
    networkx.Graph
        Each node is a community's index or id, with its ``size`` and the cover's ``properties``. A
        link's ``weight`` is the number of shared nodes.

    Raises
    ------
    LimitError
        Past a million links.

    See Also
    --------
    draw_community_graph : Draws the communities as discs.

    Examples
    --------
    >>> list(hp.community_graph([{1, 2, 3, 4}, {3, 4, 5}, {6}]).edges(data="weight"))
    [(0, 1, 2)]
    """
    cover = Cover(cover)
    system = as_system(cover)
    count = system.rows.n_rows
    memberships = transpose(system.rows, system.n_nodes)
    most = int(memberships.sizes.max(initial=0))
    _require_few(most * (most - 1) // 2)

    # Near-copies of a giant share most nodes, so count those with equal memberships at once.
    first, kind = distinct(memberships)
    kinds = take(memberships, first)
    held = kinds.matrix(count, np.int64)
    transposed = held.T.tocsr()
    costs = transposed @ kinds.sizes
    require_steps(costs.sum(), MAX_STEPS, "The graph of these communities", FEWER)
    transposed.data = np.bincount(kind)[transposed.indices]
    parts = []
    n_links = 0
    for start, stop in chunks(costs, _STEPS_AT_ONCE):
        shared = (transposed[start:stop] @ held).sorted_indices().tocoo()
        parts.append(
            np.stack([shared.row + start, shared.col, shared.data])[
                :, shared.col > shared.row + start
            ]
        )
        _require_few(n_links := n_links + parts[-1].shape[1])

    graph: nx.Graph[Any] = nx.Graph()
    keys = ids_of(cover).keys()
    graph.add_nodes_from(
        zip(keys, to_records(hypergraph_properties(system, None), count), strict=True)
    )
    first, second, n_shared = np.hstack(parts)
    graph.add_weighted_edges_from(zip(keys[first], keys[second], n_shared.tolist(), strict=True))
    return graph


def _require_few(n_links: int) -> None:
    if n_links > MAX_LINKS:
        raise LimitError(f"The graph of these communities has over {MAX_LINKS:,} links. {FEWER}")
