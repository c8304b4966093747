"""The maximal cliques of the projection, up to a limit."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import networkx as nx
import numpy as np

from .._runtime.errors import LimitError
from .._sparse.rows import distinct, from_pairs, transpose
from ..core._projection import projected_pairs
from ..core._system import SetSystem

Engine = Literal["networkx", "fast"]

ADVICE = (
    "Try large_edge_communities, which needs no projection, or drop the large hyperedges with "
    "filter_edges(H, max_size=...), or raise {}."
)
_NODES_PER_CLIQUE = 20  # larger cliques count as several, by the memory that they take
_FIRST_STAGE = 20_000


def maximal_cliques(
    system: SetSystem, engine: Engine, max_pairs: int, max_cliques: int
) -> Iterator[list[int]]:
    """Each clique as node codes. Raises ``LimitError`` as soon as there are too many.

    Nodes with the same hyperedges are in the same cliques. The search sees one of each such
    class, because its time is cubic in the size of a clique.
    """
    low, high, _ = projected_pairs(system, max_pairs, ADVICE.format("max_pairs"))
    edges_of_node = transpose(system.rows_sized(2), system.n_nodes)
    first, group = distinct(edges_of_node)
    linked = np.flatnonzero(edges_of_node.sizes)
    groups = from_pairs(group[linked], linked, len(first))
    equivalent = [groups.row(index).tolist() for index in range(groups.n_rows)]
    keep = (first[group[low]] == low) & (first[group[high]] == high)
    links = zip(group[low[keep]].tolist(), group[high[keep]].tolist(), strict=True)

    found: Iterable[Sequence[int]]
    if engine == "fast":
        found = _from_igraph(len(equivalent), links, max_cliques)
    else:
        graph: nx.Graph[int] = nx.empty_graph(len(equivalent))
        graph.add_edges_from(links)
        found = nx.find_cliques(graph)
    n_cliques = n_members = 0
    for short in found:
        if clique := [node for index in short for node in equivalent[index]]:
            n_cliques, n_members = n_cliques + 1, n_members + len(clique)
            if max(n_cliques, n_members / _NODES_PER_CLIQUE) > max_cliques:
                raise _too_many(max_cliques)
            yield clique


def _from_igraph(
    n_nodes: int, links: Iterable[tuple[int, int]], max_cliques: int
) -> list[Sequence[int]]:
    """igraph returns all cliques at once, so ask for more in stages and check each."""
    import igraph  # slow to load, and needed only here

    graph, most = igraph.Graph(n_nodes, links), _FIRST_STAGE
    while True:
        # With ``min=k`` it could search for hours and find nothing to count.
        cliques: list[Sequence[int]] = graph.maximal_cliques(max_results=most)
        if len(cliques) < most:
            return cliques
        load = max(len(cliques) - 1, sum(map(len, cliques)) / _NODES_PER_CLIQUE)
        if load > max_cliques:
            raise _too_many(max_cliques)
        most = int(most * min(20, 1.25 * max_cliques / load))


def _too_many(max_cliques: int) -> LimitError:
    return LimitError(
        f"The projection has over {max_cliques:,} maximal cliques, or over {_NODES_PER_CLIQUE} "
        f"times as many nodes in them. {ADVICE.format('max_cliques')}"
    )
