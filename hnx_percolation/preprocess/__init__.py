"""Preparing real data: filters for hyperedges, members and nodes."""

from ._edges import filter_edges, select_edges, truncate_edges
from ._members import filter_members
from ._nodes import filter_nodes, merge_nodes, neighborhood

__all__ = [
    "filter_edges",
    "filter_members",
    "filter_nodes",
    "merge_nodes",
    "neighborhood",
    "select_edges",
    "truncate_edges",
]
