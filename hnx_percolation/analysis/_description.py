"""Which hyperedges speak for a community, how much each counts, and the members that they rank.

A community that is as a detector found it is described by the hyperedges that made it. Any other is
described by its links inside. There a hyperedge of weight w and S nodes, n of them in the
community, adds w (n - 1) / (S - 1) to the links of each of those n.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.limits import require_memory, require_steps
from .._sparse.rows import (
    Floats,
    Ints,
    Mask,
    Rows,
    chunks,
    from_sizes,
    keep_entries,
    only_rows,
    places_in,
    row_sums,
    stack,
    take,
    transpose,
)
from ..core._containing import FEWER
from ..core._cover import Cover
from ..core._cover_system import rows_within
from ..core._edge_communities import edge_communities
from ..core._edgelist import as_system
from ..core._labels import Label
from ..core._steps import is_as_found
from ..core._system import SetSystem
from ..core._weights import relative

MAX_STEPS = 3_000_000_000
_STEPS_AT_ONCE = 10_000_000
_BYTES_PER_HYPEREDGE = 100  # of one community, in all that is computed from it


class Description(NamedTuple):
    system: SetSystem
    weights: Floats  # of the hyperedges, as shares of the heaviest
    communities: Rows
    is_by_links: Mask  # for each community
    edges: Rows  # for each community, the hyperedges that speak for it
    n_inside: Ints  # for each of those, its members in the community; 0 unless it counts by links

    def member_shares(self) -> Floats:
        """Say how much of each hyperedge counts for one member, whatever its weight."""
        others = self.system.rows.sizes[self.edges.indices] - 1
        return np.where(self.n_inside > 0, (self.n_inside - 1) / others.clip(1), 1.0)

    def member_weights(self) -> Floats:
        return self.member_shares() * self.weights[self.edges.indices]

    def activity(self, amounts: Floats) -> Floats:
        """For each membership, add up the ``amounts`` of the community's hyperedges with it."""
        rows = self.system.rows
        incidence = rows.matrix(self.system.n_nodes)
        edges = self.edges.matrix(rows.n_rows)
        edges.data = amounts
        found = [np.empty(0)]
        for start, stop in chunks(row_sums(self.edges, rows.sizes.astype(float)), _STEPS_AT_ONCE):
            members = take(self.communities, np.arange(start, stop))
            if len(members.indices):
                sums = (edges[start:stop] @ incidence).sorted_indices()
                found.append(np.asarray(sums[members.row_of_entry, members.indices]).ravel())
        return np.concatenate(found)

    def ranked_members(self) -> Rows:
        """Order the members of each community, the most active first. Ties go by label."""
        scores = (self.activity(self.member_weights()) + 1).round(11)
        order = np.lexsort((-scores, self.communities.row_of_entry))
        return Rows(self.communities.indptr, self.communities.indices[order])

    def top_members(self, count: int) -> list[list[Label]]:
        ranked = self.ranked_members()
        return [self.system.nodes[ranked.row(at)[:count]].tolist() for at in range(ranked.n_rows)]


def describe_cover(
    system: SetSystem,
    weights: Floats | None,
    cover: Cover,
    which: Ints | None = None,
    made: Rows | None = None,
) -> Description:
    """Describe some communities, or all. ``made`` may give the cover's ``edge_communities``."""
    which = np.arange(len(cover)) if which is None else which
    communities = rows_within(cover, system)
    is_by_links = ~is_as_found(as_system(cover))[which]
    if made is None:
        made = edge_communities(system, as_system(cover), communities, which[~is_by_links])
    made_by = take(transpose(made, len(cover)), which)
    return describe_rows(system, weights, take(communities, which), is_by_links, made_by)


def describe_rows(
    system: SetSystem, weights: Floats | None, communities: Rows, is_by_links: Mask, made_by: Rows
) -> Description:
    """Describe each community by its links, or else by its hyperedges in ``made_by``."""
    linking, counts = linking_edges(system, only_rows(communities, np.flatnonzero(is_by_links)))
    by_rule = only_rows(made_by, np.flatnonzero(~is_by_links))
    sizes = linking.sizes + by_rule.sizes
    is_link = np.repeat(is_by_links, sizes)
    edges = np.empty(len(is_link), np.int32)
    edges[is_link] = linking.indices
    edges[~is_link] = by_rule.indices
    n_inside = np.zeros(len(is_link), np.int32)
    n_inside[is_link] = counts
    shares = relative(weights, system)
    return Description(system, shares, communities, is_by_links, from_sizes(sizes, edges), n_inside)


def linking_edges(system: SetSystem, communities: Rows) -> tuple[Rows, Ints]:
    """Find each community's hyperedges with two of its members or more, and count those in each."""
    if not len(communities.indices):
        return communities, np.arange(0)
    edges_of_node = transpose(system.rows, system.n_nodes)
    degrees = edges_of_node.sizes.astype(float)
    # Each such hyperedge has a member other than the busiest. So that one is only looked up, which
    # spares a hub that is in thousands of communities.
    by_degree = np.lexsort((-degrees[communities.indices], communities.row_of_entry))
    firsts = by_degree[communities.indptr[:-1][communities.sizes > 0]]
    busiest = np.zeros(communities.n_rows, np.int32)
    busiest[communities.sizes > 0] = communities.indices[firsts]
    is_other = np.ones(len(communities.indices), bool)
    is_other[firsts] = False
    others = keep_entries(communities, is_other)
    costs = row_sums(others, degrees)
    require_steps(costs.sum(), MAX_STEPS, "Describing these communities by their links", FEWER)

    incidence = edges_of_node.matrix(system.rows.n_rows, np.int32)
    members = others.matrix(system.n_nodes, np.int32)
    parts = []
    counts = []
    for start, stop in chunks(costs, _STEPS_AT_ONCE):
        met = (members[start:stop] @ incidence).sorted_indices()
        edges = from_sizes(np.diff(met.indptr), met.indices)
        has_busiest = (
            places_in(edges_of_node, busiest[start:stop][edges.row_of_entry], met.indices) >= 0
        )
        n_inside = met.data + has_busiest
        parts.append(keep_entries(edges, n_inside > 1))
        counts.append(n_inside[n_inside > 1])
        n_bytes = _BYTES_PER_HYPEREDGE * sum(map(len, counts))
        require_memory(n_bytes, "Describing these communities by their links", FEWER)
    return stack(*parts), np.concatenate(counts)
