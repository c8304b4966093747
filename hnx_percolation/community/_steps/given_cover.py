"""A step from one cover to another gives a Hypergraph for a Hypergraph, with all its properties."""

from dataclasses import replace
from typing import Any

import hypernetx as hnx

from ...core._cover import Cover, CoverLike
from ...core._covers import cover_in_order
from ...core._edgelist import as_system


def with_all_properties(given: CoverLike, cover: Cover) -> Cover:
    """``Cover(given)`` keeps only our own properties. This one also has the user's."""
    if not isinstance(given, hnx.Hypergraph):
        return cover
    system = as_system(given)
    if system.edge_table is not None:  # the size is given anew
        system = replace(system, edge_table=system.edge_table.drop(columns="size", errors="ignore"))
    return cover_in_order(system)


def as_given(given: CoverLike, result: Cover) -> Any:
    return result.to_hypergraph() if isinstance(given, hnx.Hypergraph) else result
