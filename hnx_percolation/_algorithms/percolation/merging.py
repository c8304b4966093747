"""Leader clustering of communities by Jaccard similarity, with an inverted index of the leaders.

A community that is similar enough to a leader shares at least k nodes with it. So any of its nodes
but k - 1 must hold a shared one (prefix filtering). We look up only so many, and choose those that
are in the fewest leaders, which keeps hubs out of the way.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.intrinsics import checkpoint
from ..._runtime.jit import inlined, kernel
from ..._sparse.rows import Ints, Mask, Rows, from_sizes, row_sums, transpose

_N_BITS = 33  # a count of leaders has 0 to 32 binary digits


class _Index(NamedTuple):
    """For each node, a linked list of the leaders that hold it, the latest first."""

    first: Ints  # by node: its entry, or -1
    digits: Ints  # by node: the binary digits in the length of its list
    lengths: Ints
    entries: Ints  # (leader, next entry)


class _Scratch(NamedTuple):
    marks: Ints  # by node: the last community that held it
    compared: Ints  # by leader: the last community that was compared with it
    histogram: Ints  # of ``digits``, over one community's nodes


def leaders(communities: Rows, n_nodes: int, min_jaccard: float) -> Ints:
    """The leader of each community, which may be itself. They must come largest first."""
    index = _Index(
        np.full(n_nodes, -1, np.int32),
        np.zeros(n_nodes, np.int8),
        np.zeros(n_nodes, np.int32),
        np.empty((len(communities.indices), 2), np.int32),  # only the leaders' part is touched
    )
    found = np.empty(communities.n_rows, np.int64)
    scratch = _Scratch(
        np.full(n_nodes, -1, np.int32),
        np.full(len(found), -1, np.int32),
        np.empty(_N_BITS, np.int64),
    )
    _assign_leaders(communities, min_jaccard, index, scratch, found)
    return found


def unions(communities: Rows, groups: Rows, n_nodes: int) -> Rows:
    """The ascending nodes of each group of communities."""
    sizes = np.zeros(groups.n_rows, np.int64)
    most = np.minimum(row_sums(groups, communities.sizes.astype(float)), n_nodes).sum()
    nodes = np.empty(int(most), np.int32)
    _unite(communities, groups, np.full(n_nodes, -1, np.int32), sizes, nodes)
    return transpose(transpose(from_sizes(sizes, nodes[: sizes.sum()]), n_nodes), groups.n_rows)


def lies_in_a_part(
    edges: Rows, group_of_edges: Ints, parts_of_nodes: Rows, group_of_parts: Ints
) -> Mask:
    """Whether each hyperedge lies whole in a community that its group was merged from."""
    found = np.zeros(edges.n_rows, bool)
    _find_parts(edges, group_of_edges, parts_of_nodes, group_of_parts, found)
    return found


@kernel
def _assign_leaders(
    communities: Rows, min_jaccard: float, index: _Index, scratch: _Scratch, found: Ints
) -> None:
    """Give each community its leader. A new leader is entered in the index under its nodes."""
    indptr, indices = communities
    n_entries = 0
    for own in range(len(found)):
        nodes = indices[indptr[own] : indptr[own + 1]]
        checkpoint(4 * len(nodes))
        found[own] = _best_leader(communities, own, min_jaccard, index, scratch)
        if found[own] == own:
            for node in nodes:
                index.entries[n_entries, 0], index.entries[n_entries, 1] = own, index.first[node]
                index.first[node] = n_entries
                n_entries += 1
                index.lengths[node] += 1
                index.digits[node] += index.lengths[node] >> index.digits[node]


@inlined
def _best_leader(
    communities: Rows, own: int, min_jaccard: float, index: _Index, scratch: _Scratch
) -> int:
    """The most similar leader that is similar enough, or else the community itself."""
    indptr, indices = communities
    marks, compared, histogram = scratch
    nodes = indices[indptr[own] : indptr[own + 1]]

    # Mark the community's nodes, and sort them roughly by how many leaders they are in.
    for at in range(len(histogram)):
        histogram[at] = 0
    for node in nodes:
        marks[node] = own
        histogram[index.digits[node]] += 1
    # A leader is at least as large, so it must share this many.
    least_shared = math.ceil(2 * min_jaccard / (1 + min_jaccard) * len(nodes) - 1e-6)
    n_left = len(nodes) - max(least_shared, 1) + 1
    most_digits = 0
    while n_left > histogram[most_digits]:
        n_left -= histogram[most_digits]
        most_digits += 1

    # Such a leader must have one of the ``n_left`` rarest nodes, so only their leaders are
    # compared.
    best = own
    best_jaccard = min_jaccard
    for node in nodes:
        if index.digits[node] > most_digits or (index.digits[node] == most_digits and n_left == 0):
            continue
        n_left -= index.digits[node] == most_digits
        entry = index.first[node]
        while entry >= 0:
            leader, entry = index.entries[entry, 0], index.entries[entry, 1]
            size = indptr[leader + 1] - indptr[leader]
            if len(nodes) / size < best_jaccard:  # the rest of the list is larger still
                break
            if compared[leader] == own:
                continue
            compared[leader] = own
            n_shared = 0
            checkpoint(size)
            for other in indices[indptr[leader] : indptr[leader + 1]]:
                n_shared += marks[np.uint32(other)] == own
            jaccard = n_shared / (len(nodes) + size - n_shared)
            if jaccard > best_jaccard or (jaccard == best_jaccard and leader < best):
                best = leader
                best_jaccard = jaccard
    return best


@kernel
def _unite(communities: Rows, groups: Rows, last_group: Ints, sizes: Ints, nodes: Ints) -> None:
    """List the distinct nodes of each group of communities, and count them."""
    indptr, indices = communities
    n_nodes = 0
    for group in range(len(sizes)):
        for community in groups.indices[groups.indptr[group] : groups.indptr[group + 1]]:
            checkpoint(indptr[community + 1] - indptr[community])
            for node in indices[indptr[community] : indptr[community + 1]]:
                if last_group[node] != group:
                    last_group[node] = group
                    nodes[n_nodes] = node
                    n_nodes += 1
                    sizes[group] += 1


@kernel
def _find_parts(
    edges: Rows, group_of_edges: Ints, parts_of_nodes: Rows, group_of_parts: Ints, found: Mask
) -> None:
    """Whether each hyperedge lies in a part of its group.

    Only its rarest node's parts are tried.
    """
    indptr, parts = parts_of_nodes
    for edge in range(len(found)):
        members = edges.indices[edges.indptr[edge] : edges.indptr[edge + 1]]
        rarest = members[0]
        for node in members:
            if indptr[node + 1] - indptr[node] < indptr[rarest + 1] - indptr[rarest]:
                rarest = node
        for part in parts[indptr[rarest] : indptr[rarest + 1]]:
            checkpoint(len(members))
            if group_of_parts[part] == group_of_edges[edge] and _holds(
                parts_of_nodes, part, members
            ):
                found[edge] = True
                break


@inlined
def _holds(parts_of_nodes: Rows, part: int, members: Ints) -> bool:
    """Whether a part has all these members."""
    indptr, parts = parts_of_nodes
    for node in members:
        own = parts[indptr[node] : indptr[node + 1]]
        place = np.searchsorted(own, part)
        if place == len(own) or own[place] != part:
            return False
    return True
