"""The arrays under a cover: their order, their ids, and their nodes beside a hypergraph's."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._runtime.errors import brief
from .._sparse.rows import Ints, Rows, entries_of, largest_first, take
from ._detectors import detector_of
from ._ids import own_ids
from ._input.collections import node_collection
from ._labels import find, invent_ids
from ._properties import Table, column, take_rows, with_column
from ._shares import only_shares
from ._steps import PARENT, PROVENANCE, SPLIT, cover_metadata, steps_of
from ._system import HoldsSystem, SetSystem, from_sets


def in_cover_order(system: SetSystem) -> SetSystem:
    """Put the rows that are not empty in a cover's order, with their ids and properties."""
    order = _order(system)
    table = system.incidence_table
    return replace(
        cover_system(system, take(system.rows, order), system.metadata),
        given_ids=None if system.given_ids is None else own_ids(system.given_ids[order]),
        edge_table=take_rows(system.edge_table, order),
        chance=system.chance,
        incidence_table=None if table is None else take_rows(table, entries_of(system.rows, order)),
    )


def with_community_ids(cover: HoldsSystem) -> SetSystem:
    system = cover._system
    if system.given_ids is not None:
        return system
    return replace(system, given_ids=invent_ids("c", range(system.rows.n_rows), system.nodes))


def require_shared_nodes(system: SetSystem, cover: HoldsSystem, name: str) -> None:
    labels = system.nodes.tolist()
    own = cover._system.nodes.tolist()
    if labels and own and set(own).isdisjoint(labels):
        raise ValueError(
            f"H and {name} must share nodes, but one has {brief(labels)} and the other "
            f"{brief(own)}. Some node of it must be in H, so check that the labels are of the "
            "same type."
        )


def rows_within(cover: HoldsSystem, system: SetSystem) -> Rows:
    """Give each community in the codes of ``system``, without the nodes that it lacks."""
    own = cover._system
    if own.nodes is not system.nodes:
        require_shared_nodes(system, cover, "the cover")
        own = own.select_nodes(find(own.nodes, system.nodes) >= 0)
    return own.rows_over(system.nodes, "H")


def cover_system(source: SetSystem, rows: Rows, metadata: Mapping[str, Any]) -> SetSystem:
    return SetSystem(
        rows,
        source.nodes,
        source.is_sorted,
        node_table=source.node_table,
        metadata=cover_metadata(metadata),
    )


def community_properties(system: SetSystem) -> Table:
    """Of the hyperedges' properties, those that the cover's steps gave to its communities."""
    table = system.edge_table
    if table is None:
        return None
    detector = detector_of(system.metadata.get(PROVENANCE, {}).get("method"))
    names = [name for name in (detector.community_properties if detector else ()) if name in table]
    ours = table[names].infer_objects() if names else None
    if PARENT in table and any(step.name == SPLIT for step in steps_of(system)):
        parents = [each if isinstance(each, str) else None for each in table[PARENT]]
        return with_column(ours, PARENT, column(parents))
    return ours


def from_classes(source: SetSystem, rows: Rows) -> SetSystem:
    return cover_system(source, take(rows, largest_first(rows)), {})


def _order(system: SetSystem) -> Ints:
    """The rows that are not empty, in the order of a cover."""
    rows = system.rows
    order = largest_first(rows) if system.is_sorted else np.argsort(-rows.sizes, kind="stable")
    return order[: np.count_nonzero(rows.sizes)]


def over_nodes(system: SetSystem, nodes: Iterable[Hashable]) -> SetSystem:
    bare = from_sets([], more_nodes=list(node_collection(nodes, "nodes")))
    rows = system.rows_over(bare.nodes, "nodes")
    table = only_shares(system.incidence_table)
    if table is not None:
        codes = find(system.nodes, bare.nodes)
        table = replace(system, incidence_table=table).with_codes(codes).incidence_table
    return replace(
        bare,
        rows=rows,
        incidence_table=table,
        node_table=take_rows(system.node_table, find(bare.nodes, system.nodes)),
        edge_table=system.edge_table,
        metadata=system.metadata,
        chance=system.chance,
        given_ids=system.given_ids,
    )
