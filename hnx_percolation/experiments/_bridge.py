"""Why the projection merges two communities: a chain of cliques, and the hyperedges behind it."""

from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._algorithms.cliques.chains import clique_chain
from .._sparse.rows import Ints, Rows, take, transpose
from ..core._cover import Cover
from ..core._edge_communities import edge_communities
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
        used = np.unique(np.concatenate(self.sources))
        id_of = dict(zip(used.tolist(), self.system.ids_of(used).tolist(), strict=True))
        sources = [tuple(id_of[edge] for edge in edges) for edges in self.sources]
        holders = [ids[0] if len(ids) == 1 else None for ids in sources]
        columns: dict[str, list[Any]] = {"nodes": nodes, "hyperedge": holders, "sources": sources}
        table = pd.DataFrame({name: label_array(x) for name, x in columns.items()}, dtype=object)
        return table.rename_axis("step")


def find_bridge(
    system: SetSystem, parts: Cover, ends: tuple[int, int], wholes: Cover, community: int
) -> Bridge:
    """The bridge between two communities of ``parts`` that lie in one of ``wholes``."""
    made = transpose(edge_communities(system, as_system(parts), as_system(parts).rows), len(parts))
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
    finder = _SourceFinder(transpose(system.rows, system.n_nodes), preference.tolist())
    cliques = list(map(sorted, chain))
    sources = list(map(finder.sources, cliques))
    return Bridge(system, ends, (first, last), community, nodes, cliques, sources)


class _SourceFinder:
    """It remembers its work, since the cliques of a chain can all share a hub."""

    def __init__(self, edges_of_node: Rows, preference: list[int]) -> None:
        self._preference = preference
        self._edges_of = cache(lambda node: frozenset(edges_of_node.row(node).tolist()))
        self._best_with_first = cache(self._find_best_with_first)

    def sources(self, clique: list[int]) -> list[int]:
        """Hyperedges that give all pairs of a clique. Each in turn gives most of the rest."""
        members = tuple(sorted(clique, key=lambda node: (len(self._edges_of(node)), node)))
        pairs = {
            edge: set(combinations(self._held(edge, members), 2))
            for start in range(len(members) - 1)
            for edge in self._best_with_first(members[start:])
        }
        left = set(combinations(members, 2))
        sources = []
        while left:
            sources.append(max(pairs, key=lambda x: (len(pairs[x] & left), -self._preference[x])))
            left -= pairs[sources[-1]]
        return sources

    def _find_best_with_first(self, members: tuple[int, ...]) -> list[int]:
        """Of the first member's hyperedges, the preferred one for each set of these members."""
        best: dict[tuple[int, ...], int] = {}
        for edge in sorted(self._edges_of(members[0]), key=self._preference.__getitem__):
            best.setdefault(self._held(edge, members), edge)
        return list(best.values())

    def _held(self, edge: int, members: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(node for node in members if edge in self._edges_of(node))
