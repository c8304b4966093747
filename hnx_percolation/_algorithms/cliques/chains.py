"""A chain of adjacent k-cliques of the projection, from one set of hyperedges to another.

A breadth-first search over the k-cliques gives a shortest chain, if it ends soon enough. A large
community has far too many. Then a best-first search over maximal cliques, from both ends, finds
some chain, and the breadth-first search shortens it among its own nodes.
"""

import heapq
from collections import deque
from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations
from typing import TypeAlias

import numpy as np

from ..._runtime.errors import LimitError
from ..._sparse.rows import Floats, Mask, Rows, keep_entries, take, transpose

Clique: TypeAlias = frozenset[int]

MAX_K_CLIQUES = 120_000  # that the breadth-first search may meet
MAX_MAXIMAL_CLIQUES = 100_000  # that the best-first search may make
_N_DIFFUSION_STEPS = 20
_MAX_CACHED = 10_000_000  # neighbours, of all nodes together


class _Graph:
    """The projection among some nodes. A node's neighbours are found when they are asked for."""

    def __init__(self, edges: Rows, is_inside: Mask) -> None:
        self.edges = keep_entries(edges, is_inside[edges.indices])
        self.edges_of_node = transpose(self.edges, len(is_inside))
        self.degrees: list[int] = self.edges_of_node.sizes.tolist()
        self.members = cache(lambda edge: frozenset(self.edges.row(edge).tolist()))
        self._neighbours: dict[int, Clique] = {}
        self._n_cached = 0

    def edges_of(self, node: int) -> list[int]:
        return list(self.edges_of_node.row(node).tolist())

    def neighbours(self, node: int) -> Clique:
        if node not in self._neighbours:
            if self._n_cached > _MAX_CACHED:
                self._neighbours.clear()
                self._n_cached = 0
            around = take(self.edges, self.edges_of_node.row(node))
            self._neighbours[node] = frozenset(around.indices.tolist()) - {node}
            self._n_cached += len(self._neighbours[node])
        return self._neighbours[node]

    def common_neighbours(self, nodes: Clique) -> Clique:
        return frozenset.intersection(*sorted(map(self.neighbours, nodes), key=len))

    def closeness(self, edges: Rows) -> Floats:
        """The log of how often a random walk from these hyperedges meets a node, by degree."""
        to_edges = self.edges_of_node.shares(self.edges.n_rows).T
        to_nodes = self.edges.shares(self.edges_of_node.n_rows).T
        start = np.zeros(self.edges_of_node.n_rows)
        start[edges.indices] = 1
        arrived = start
        for _ in range(_N_DIFFUSION_STEPS):
            arrived = start + to_nodes @ (to_edges @ arrived) / 2
        closeness: Floats = np.log(arrived / self.edges_of_node.sizes.clip(1) + 1e-300)
        return closeness


def clique_chain(edges: Rows, community: Mask, k: int, first: Rows, last: Rows) -> list[Clique]:
    """The chain from one of the hyperedges ``first`` to one of ``last``, inside their community."""
    graph = _Graph(edges, community)
    shortest = _shortest_chain(graph, k, first, last)
    if shortest is not None:
        return shortest
    found = _through(_maximal_chain(graph, k, first, last), k)
    is_on_chain = np.zeros(len(community), bool)
    is_on_chain[list(chain.from_iterable(found))] = True
    ends = (keep_entries(end, is_on_chain[end.indices]) for end in (first, last))
    return _shortest_chain(_Graph(edges, is_on_chain), k, *ends) or found


def _as_sets(rows: Rows) -> list[Clique]:
    return [frozenset(rows.row(row).tolist()) for row in range(rows.n_rows)]


def _shortest_chain(graph: _Graph, k: int, first: Rows, last: Rows) -> list[Clique] | None:
    """A breadth-first search. None if it meets too many cliques."""
    targets: dict[int, set[int]] = {}
    for edge, node in zip(last.row_of_entry.tolist(), last.indices.tolist(), strict=True):
        targets.setdefault(node, set()).add(edge)

    reached_from: dict[Clique, Clique | None] = {}
    for edge in _as_sets(first):
        for nodes in combinations(sorted(edge), k):
            reached_from[frozenset(nodes)] = None
            if len(reached_from) > MAX_K_CLIQUES:
                return None

    # Adjacent cliques share a face of k - 1 nodes, and each face needs to be extended only once.
    queue = deque(reached_from)
    seen_faces: set[Clique] = set()
    while queue and len(reached_from) <= MAX_K_CLIQUES:
        clique = queue.popleft()
        for face in (clique - {node} for node in sorted(clique)):
            if face in seen_faces:
                continue
            seen_faces.add(face)
            of_members = sorted((targets.get(node, set()) for node in face), key=len)
            holding_face = set.intersection(*of_members)
            for node in sorted(graph.common_neighbours(face)):
                adjacent = face | {node}
                if adjacent in reached_from:
                    continue
                reached_from[adjacent] = clique
                queue.append(adjacent)
                if not holding_face.isdisjoint(targets.get(node, ())):
                    return _traced(adjacent, reached_from)[::-1]
    return None


def _traced(clique: Clique | None, reached_from: dict[Clique, Clique | None]) -> list[Clique]:
    """Follow the chain from a clique back to the start of its search."""
    cliques = []
    while clique is not None:
        cliques.append(clique)
        clique = reached_from[clique]
    return cliques


class _BestFirst:
    """One end of the search. It heads for the other end, through cliques of k nodes or more."""

    def __init__(self, graph: _Graph, k: int, closeness: Floats) -> None:
        self._graph = graph
        self._k = k
        self._closeness: list[float] = closeness.tolist()
        self._cliques: list[Clique] = []
        self._cliques_of_node: dict[int, list[int]] = {}
        self.reached_from: dict[Clique, Clique | None] = {}

    def cliques(self, start: Rows) -> Iterator[Clique]:
        """The hyperedges of ``start``, and then maximal cliques beside earlier ones."""
        waiting: list[tuple[float, int, int]] = []  # the cost, a clique, and a node beside it
        for edge in dict.fromkeys(_as_sets(start)):
            self._add(edge, None, waiting)
            yield edge
        while waiting:
            _, index, node = heapq.heappop(waiting)
            source = self._cliques[index]
            clique = source & self._graph.neighbours(node) | {node}
            if self.sharing(clique, len(clique)) is None:
                clique = self._made_maximal(clique)
                self._add(clique, source, waiting)
                yield clique

    def sharing(self, nodes: Clique, count: int) -> Clique | None:
        """A clique of this search that has at least so many of these nodes."""
        # It has one of any len(nodes) - count + 1 of them, so the hubs need not be looked at.
        lists = sorted((self._cliques_of_node.get(node, []) for node in sorted(nodes)), key=len)
        for index in dict.fromkeys(chain.from_iterable(lists[: len(nodes) - count + 1])):
            if len(self._cliques[index] & nodes) >= count:
                return self._cliques[index]
        return None

    def _made_maximal(self, clique: Clique) -> Clique:
        """Add common neighbours to a clique for as long as there are any, the closest first.

        A hyperedge that holds it is taken whole, since a huge one would take long node by node.
        """
        graph = self._graph
        rarest = min(clique, key=lambda node: (graph.degrees[node], node))
        holders = (x for x in map(graph.members, graph.edges_of(rarest)) if clique <= x)
        clique = max(holders, key=len, default=clique)
        candidates = graph.neighbours(rarest) - clique
        for member in sorted(clique, key=graph.degrees.__getitem__):
            if not candidates:
                break
            candidates &= graph.neighbours(member)
        for node in sorted(candidates, key=lambda node: (-self._closeness[node], node)):
            if node in candidates:
                clique |= {node}
                candidates &= graph.neighbours(node)
        return clique

    def _add(
        self, clique: Clique, source: Clique | None, waiting: list[tuple[float, int, int]]
    ) -> None:
        """Keep a clique, and queue each outside node that is linked to k - 1 of its members."""
        index = len(self._cliques)
        self._cliques.append(clique)
        self.reached_from[clique] = source
        for member in clique:
            self._cliques_of_node.setdefault(member, []).append(index)
        for node, members in self._links_into(clique).items():
            if len(members) >= self._k - 1:
                closest = heapq.nlargest(self._k - 1, map(self._closeness.__getitem__, members))
                heapq.heappush(waiting, (-sum(closest) - self._closeness[node], index, node))

    def _links_into(self, clique: Clique) -> dict[int, list[int]]:
        """The members that each outside node is linked to, at least if they are k - 1 or more."""
        graph = self._graph
        # Such a node is linked to some member beside the k - 2 busiest, so those are only asked.
        busiest_first = sorted(clique, key=lambda node: (-graph.degrees[node], node))
        outside = cache(lambda edge: graph.members(edge) - clique)
        linked: dict[int, list[int]] = {}
        for member in busiest_first[self._k - 2 :]:
            for node in set().union(*map(outside, graph.edges_of(member))):
                linked.setdefault(node, []).append(member)
        for hub in busiest_first[: self._k - 2]:
            for node in graph.neighbours(hub).intersection(linked):
                linked[node].append(hub)
        return linked


def _maximal_chain(graph: _Graph, k: int, first: Rows, last: Rows) -> list[Clique]:
    """Cliques of any size from k up, each of which shares k - 1 nodes or more with the next."""
    forward = _BestFirst(graph, k, graph.closeness(last))
    backward = _BestFirst(graph, k, graph.closeness(first))
    turns = deque([(forward, forward.cliques(first)), (backward, backward.cliques(last))])
    for _ in range(MAX_MAXIMAL_CLIQUES):
        (own, cliques), (other, _) = turns
        turns.rotate()
        clique = next(cliques, None)
        met = None if clique is None else other.sharing(clique, k - 1)
        if met is not None:
            whole = _traced(clique, own.reached_from)[::-1] + _traced(met, other.reached_from)
            return whole if own is forward else whole[::-1]
    raise LimitError(
        f"No chain was found among {MAX_MAXIMAL_CLIQUES:,} maximal cliques. Choose two communities "
        "that lie nearer to each other, or compare at a higher k."
    )


def _through(cliques: list[Clique], k: int) -> list[Clique]:
    """A chain of k-cliques that starts in the first of these cliques, and ends in the last."""
    shared = sorted(cliques[0], key=lambda node: (node not in cliques[1], node))
    steps = [frozenset(shared[:k])]
    for at in range(1, len(cliques)):
        here, following = cliques[at], cliques[min(at + 1, len(cliques) - 1)]
        # Step into this clique, and then exchange nodes until k - 1 are in the following one too.
        while not steps[-1] <= here or len(steps[-1] & following) < k - 1:
            leaving = min(steps[-1] - here or steps[-1] - following)
            entering = min(here - steps[-1], key=lambda node: (node not in following, node))
            steps.append(steps[-1] - {leaving} | {entering})
    return steps
