"""NetworkX's graphs and views of links. Each link is a hyperedge of two nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from .._labels import plain
from .._properties import Table, detached, from_records
from .._system import SetSystem, from_sets, with_node_table

LINK_VIEWS = (nx.reportviews.OutEdgeView, nx.reportviews.OutEdgeDataView)


def from_graph(G: "nx.Graph[Any]") -> SetSystem:
    """A self-loop is a hyperedge of one node, and parallel or opposite links are repeats."""
    if nx.is_frozen(G):  # a filtered view may have a link at only one of its ends
        G = G.copy()
    attributes = [data for _, data in G.nodes(data=True)]
    _refuse_two_sides([data.get("bipartite") for data in attributes])
    nodes = list(G)
    system = with_node_table(from_links(G.edges, nodes), _table(attributes), nodes)
    return replace(system, metadata={"name": G.name} if G.name else {})


def _refuse_two_sides(values: list[Any]) -> None:
    """One side alone, as in a projected graph, is an ordinary graph."""
    sides = sorted({repr(plain(value)) for value in values})
    if len(sides) < 2:
        return
    first, second = (
        f"{{n: list(G[n]) for n in G if G.nodes[n].get('bipartite') == {side}}}"
        for side in sides[:2]
    )
    raise ValueError(
        "This graph is ambiguous, because the attribute bipartite puts its nodes on two sides. To "
        "take each link as a hyperedge of two nodes, pass G.edges. To take each node of side "
        f"{sides[0]} as a hyperedge of its neighbours, pass {first}. HyperNetX's H.bipartite() has "
        f"its hyperedges on side 0. For side {sides[1]}, pass {second}."
    )


def from_links(view: Any, more_nodes: Sequence[Any] = ()) -> SetSystem:
    """What follows the two ends of a link is its key or its data."""
    links = list(view.data() if hasattr(view, "data") else view)
    shown = getattr(view, "_data", True)  # all attributes, none, or the name of one
    records = [x[-1] if shown is True else {shown: x[-1]} if shown else {} for x in links]
    if any(record.get("weight") is not None for record in records):
        # As in NetworkX, a link without a weight weighs 1.
        records = [x if x.get("weight") is not None else {**x, "weight": 1} for x in records]
    system = from_sets([link[:2] for link in links], more_nodes=more_nodes)
    return replace(system, edge_table=_table(records), has_implied_weight=True)


def _table(records: Sequence[Mapping[Any, Any]]) -> Table:
    table = from_records(records)
    return None if table is None else detached(table)
