"""The hyperedges that are most typical of each community."""

from typing import Any

import numpy as np
import pandas as pd

from .._sparse.rows import Floats, Ints, Rows, chunks, places_in, row_sums, take, transpose
from ..core._edge_properties import edge_property
from ..core._labels import plain
from ..core._system import SetSystem
from ._description import Description

_AT_ONCE = 4_000_000  # members of hyperedges


def edge_labels(system: SetSystem, edge_label: Any) -> list[Any]:
    """None where one is missing."""
    if edge_label is True:
        return list(system.ids.tolist())
    values = edge_property(system, edge_label, "edge_label").tolist()
    return [None if pd.isna(value) is True else plain(value) for value in values]


def typical_edges(description: Description, labels: list[Any], count: int) -> list[list[int]]:
    """Of the hyperedges that speak for each community, find those of highest (Σ ln a)² / size.

    The sum is over their members in the community. A member's a is the number of the community's
    hyperedges that it is in, or else 1 plus its links inside. So a large hyperedge of members who
    occur nowhere else is not typical. Among equals, those with more members in it come first, then
    the heavier, then those with busier members. No label comes twice.
    """
    edges = description.system.rows
    weights = description.weights
    communities = description.communities
    activity = communities.matrix(description.system.n_nodes)
    activity.data = description.activity(description.member_shares())
    activity.data += np.repeat(description.is_by_links, communities.sizes)
    busy = row_sums(edges, row_sums(transpose(edges, description.system.n_nodes), weights))
    last_resort = np.argsort(np.lexsort((-np.arange(edges.n_rows), busy, weights)))
    edges_of_community = description.edges
    costs = row_sums(edges_of_community, edges.sizes.astype(float))
    found = []
    for first, last in chunks(costs, _AT_ONCE):
        own = take(edges_of_community, np.arange(first, last))
        log_sums, n_inside = _member_sums(edges, own, activity[first:last])
        sizes = edges.sizes[own.indices].clip(1)
        scores = (log_sums**2 / sizes).round(9)
        tie_breaks = (n_inside**2 / sizes).round(9)
        order = np.lexsort((-last_resort[own.indices], -tie_breaks, -scores, own.row_of_entry))
        best_first = Rows(own.indptr, own.indices[order])
        found += [_first_labelled(best_first.row(at), labels, count) for at in range(own.n_rows)]
    return found


def _member_sums(edges: Rows, edges_of_community: Rows, activity: Any) -> tuple[Floats, Floats]:
    """For each hyperedge of each community: Σ ln a over its members in it, and their number."""
    members = take(edges, edges_of_community.indices)
    community = edges_of_community.row_of_entry[members.row_of_entry]
    places = places_in(Rows(activity.indptr, activity.indices), community, members.indices)
    is_inside = places >= 0
    logs = np.log(activity.data[places].clip(1)) * is_inside
    log_sums = np.bincount(members.row_of_entry, logs, members.n_rows).astype(float)
    return log_sums, np.bincount(members.row_of_entry, is_inside, members.n_rows).astype(float)


def _first_labelled(edges: Ints, labels: list[Any], count: int) -> list[int]:
    """The first hyperedges that have a label, each with another."""
    first_with_label: dict[str, int] = {}
    for edge in edges:
        if len(first_with_label) == count:
            break
        if labels[edge] is not None:
            first_with_label.setdefault(repr(labels[edge]), int(edge))
    return list(first_with_label.values())
