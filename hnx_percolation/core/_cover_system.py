"""The arrays under a cover: their order, their ids, and their nodes beside a hypergraph's."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._runtime.errors import brief
from .._sparse.rows import Ints, Rows, entries_of, largest_first, take
from ._community_properties import NAME, with_usual_types
from ._ids import community_ids, own_ids, with_noted_colours
from ._input.collections import node_collection
from ._labels import Label, find, label_array
from ._properties import column, take_rows
from ._shares import only_shares
from ._steps import (
    FORMER,
    Step,
    cover_metadata,
    is_as_found,
    notes_of,
    setting_of,
    steps_of,
    with_notes,
    with_steps,
)
from ._system import HoldsSystem, SetSystem, from_sets


def in_cover_order(system: SetSystem) -> SetSystem:
    """Put the rows that are not empty in a cover's order, with their ids and properties."""
    order = cover_order(system)
    table = system.incidence_table
    return replace(
        cover_system(system, take(system.rows, order), system.metadata),
        given_ids=None if system.given_ids is None else own_ids(system.given_ids[order]),
        edge_table=with_usual_types(take_rows(system.edge_table, order)),
        chance=system.chance,
        incidence_table=None if table is None else take_rows(table, entries_of(system.rows, order)),
    )


def with_community_ids(cover: HoldsSystem) -> SetSystem:
    """Write out the ids and note the colours, so that both outlast a change of order."""
    system = (
        with_noted_colours(cover._system) if cover._system.given_ids is not None else cover._system
    )
    return replace(system, given_ids=label_array(community_ids(system).texts()))


def after_step(before: SetSystem, result: SetSystem, step: Step) -> SetSystem:
    """Finish a step's result: record the step, and order the communities. Both have their ids."""
    result = with_steps(result, [*steps_of(before), step])
    setting = setting_of(before)
    # The mixture's rule for the hyperedges of one community needs all that it found.
    if setting is not None and setting.name == "mixture" and (stays := is_as_found(result)).any():
        unchanged = set(result.ids[stays].tolist())
        is_former = is_as_found(before) & [text not in unchanged for text in before.ids.tolist()]
        former = [
            before.nodes[before.rows.row(at)].tolist() for at in np.flatnonzero(is_former).tolist()
        ]
        result = with_notes(result, {FORMER: notes_of(before).get(FORMER, []) + former or None})
    return in_cover_order(result)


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


def from_classes(source: SetSystem, rows: Rows, classes: list[Label] | None = None) -> SetSystem:
    """Make a cover of rows in any order, each named by its class."""
    order = largest_first(rows)
    names = None if not classes else take_rows(column(classes).to_frame(NAME), order)
    return replace(cover_system(source, take(rows, order), {}), edge_table=names)


def cover_order(system: SetSystem) -> Ints:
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
