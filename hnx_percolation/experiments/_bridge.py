"""Why the projection merges two communities: a chain of cliques, and the hyperedges behind it."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._cliques.chains import clique_chain
from .._sparse.rows import Ints, Rows, take, transpose
from ..analysis._edges import edge_communities
from ..core._cover import Cover
from ..core._edgelist import as_system
from ..core._labels import label_array
from ..core._system import SetSystem


class Bridge(NamedTuple):
    """In the codes of ``system``. A clique that a hyperedge holds has that as its one source."""

    system: SetSystem
    ends: tuple[int, int]  # the two hyperedge communities
    end_edges: tuple[Ints, Ints]  # the hyperedges that made each
    community: int  # the clique community
    community_nodes: Ints
    cliques: list[list[int]]
    sources: list[list[int]]

    def table(self) -> pd.DataFrame:
        nodes = [tuple(self.system.nodes[clique].tolist()) for clique in self.cliques]
        sources = [tuple(self.system.ids_of(np.array(edges)).tolist()) for edges in self.sources]
        holders = [ids[0] if len(ids) == 1 else None for ids in sources]
        columns: dict[str, list[Any]] = {"nodes": nodes, "hyperedge": holders, "sources": sources}
        table = pd.DataFrame({name: label_array(x) for name, x in columns.items()}, dtype=object)
        return table.rename_axis("step")


def find_bridge(
    system: SetSystem, parts: Cover, ends: tuple[int, int], wholes: Cover, community: int
) -> Bridge:
    """The bridge between two communities of ``parts`` that lie in one of ``wholes``."""
    made = transpose(edge_communities(system, parts, as_system(parts).rows), len(parts))
    first, last = made.row(ends[0]), made.row(ends[1])
    nodes = as_system(wholes).rows.row(community)
    is_inside = np.zeros(system.n_nodes, bool)
    is_inside[nodes] = True
    k = wholes.parameters["k"]
    chain = clique_chain(
        system.rows, is_inside, k, take(system.rows, first), take(system.rows, last)
    )

    # Where hyperedges do equally well, those of the two communities come first, then small ones.
    is_stranger = np.ones(system.rows.n_rows, bool)
    is_stranger[np.append(first, last)] = False
    preference = np.argsort(np.lexsort((system.rows.sizes, is_stranger)))
    edges_of_node = transpose(system.rows, system.n_nodes)
    cliques = list(map(sorted, chain))
    sources = [_sources(take(edges_of_node, np.array(x)), preference) for x in cliques]
    return Bridge(system, ends, (first, last), community, nodes, cliques, sources)


def _sources(edges_of_members: Rows, preference: Ints) -> list[int]:
    """Hyperedges that give all pairs of a clique. Each in turn gives most of the rest."""
    members: dict[int, list[int]] = {}
    for member in range(edges_of_members.n_rows):
        for edge in edges_of_members.row(member).tolist():
            members.setdefault(edge, []).append(member)
    pairs = {edge: set(combinations(x, 2)) for edge, x in members.items() if len(x) > 1}
    left = set(combinations(range(edges_of_members.n_rows), 2))
    sources = []
    while left:
        sources.append(max(pairs, key=lambda edge: (len(pairs[edge] & left), -preference[edge])))
        left -= pairs[sources[-1]]
    return sources
