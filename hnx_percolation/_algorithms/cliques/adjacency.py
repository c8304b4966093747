"""A graph in the form that the pivot tree needs: nodes by degeneracy, and neighbours as bit sets.

The *degeneracy order* removes a node of least degree, again and again. Nodes are numbered in the
reverse of that order, so the densest core comes first. Then every node has few earlier neighbours,
even a hub.

A *block* is 64 consecutive nodes. A node's neighbours in one block are the bits of one *word*.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint, shift_left
from ..._runtime.jit import kernel
from ..._sparse.rows import Ints, Rows


class Adjacency(NamedTuple):
    """Each node's words that are not zero, by ascending block, in CSR form.

    A node with n such words also has the words of the first n blocks in ``leading``, zero or not.
    Those are found without a search, and most look-ups ask for them, since they are the core.
    """

    indptr: Ints
    blocks: Ints
    words: Ints
    leading: Ints


class OrderedGraph(NamedTuple):
    adjacency: Adjacency
    originals: Ints  # for each node, its number before
    degeneracy: int  # no node has more earlier neighbours


def ordered_graph(neighbours: Rows) -> OrderedGraph:
    """Renumber an undirected graph. A link from a node to itself is ignored."""
    n_nodes = neighbours.n_rows
    degrees = neighbours.sizes.astype(np.int32)
    removal_order = np.argsort(degrees, kind="stable").astype(np.int32)
    place = np.empty(n_nodes, np.int32)
    place[removal_order] = np.arange(n_nodes, dtype=np.int32)
    first_of_degree = np.append(0, np.cumsum(np.bincount(degrees)))
    _remove_by_degree(neighbours, degrees, removal_order, place, first_of_degree)
    originals = removal_order[::-1].copy()

    # One pass counts each node's words, and a second one writes them.
    counts = np.zeros(n_nodes, np.int64)
    _count_words(neighbours, originals, np.full(n_nodes, -1, np.int32), counts)
    indptr = np.append(0, np.cumsum(counts[originals]))
    adjacency = Adjacency(
        indptr,
        blocks=np.empty(indptr[-1], np.int32),
        words=np.zeros(indptr[-1], np.int64),
        leading=np.zeros(indptr[-1], np.int64),
    )
    cursors = indptr[n_nodes - 1 - place] - 1
    _write_words(neighbours, originals, np.full(n_nodes, -1, np.int32), cursors, adjacency)
    return OrderedGraph(adjacency, originals, int(degrees.max(initial=0)))


@kernel
def _remove_by_degree(
    neighbours: Rows, degrees: Ints, order: Ints, place: Ints, first_of_degree: Ints
) -> None:
    """Batagelj and Zaversnik's method, which keeps ``order`` sorted by the remaining degree."""
    indptr, indices = neighbours
    for turn in range(len(order)):
        node = order[turn]
        checkpoint(indptr[node + 1] - indptr[node])
        for position in range(indptr[node], indptr[node + 1]):
            other = indices[position]
            degree = degrees[other]
            if degree <= degrees[node]:
                continue
            # The neighbour changes places with the first node of its degree. It is then the last
            # of the next lower degree.
            first = first_of_degree[degree]
            displaced = order[first]
            order[place[other]] = displaced
            place[displaced] = place[other]
            order[first] = other
            place[other] = first
            first_of_degree[degree] += 1
            degrees[other] -= 1


@kernel
def _count_words(neighbours: Rows, originals: Ints, last_block: Ints, counts: Ints) -> None:
    """Nodes come in their new order, so each of their neighbours meets its blocks in order."""
    indptr, indices = neighbours
    for node in range(len(originals)):
        original = originals[node]
        checkpoint(indptr[original + 1] - indptr[original])
        for position in range(indptr[original], indptr[original + 1]):
            other = indices[position]
            if other != original:
                counts[other] += last_block[other] != node >> 6
                last_block[other] = node >> 6


@kernel
def _write_words(
    neighbours: Rows, originals: Ints, last_block: Ints, cursors: Ints, adjacency: Adjacency
) -> None:
    """Write the words that were counted. ``cursors`` has the place of each node's latest word."""
    indptr, indices = neighbours
    for node in range(len(originals)):
        original = originals[node]
        checkpoint(indptr[original + 1] - indptr[original])
        for position in range(indptr[original], indptr[original + 1]):
            other = indices[position]
            if other != original:
                cursors[other] += last_block[other] != node >> 6
                last_block[other] = node >> 6
                adjacency.blocks[cursors[other]] = node >> 6
                adjacency.words[cursors[other]] |= shift_left(1, node & 63)

    # Copy the words of the first blocks to where they need no search.
    for node in range(len(originals)):
        start, stop = adjacency.indptr[node], adjacency.indptr[node + 1]
        for position in range(start, stop):
            if adjacency.blocks[position] < stop - start:
                adjacency.leading[start + adjacency.blocks[position]] = adjacency.words[position]
