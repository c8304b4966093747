"""The arrays under both ``EdgeList`` and ``Cover``, as the rest of the package sees them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from .._runtime.errors import FormatError, LimitError, brief
from .._runtime.warning import warn_of_input
from .._sparse.rows import (
    Ints,
    Mask,
    Rows,
    entries_of,
    from_matrix,
    from_pairs,
    keep_entries,
    keep_members,
    recoded,
    take,
    transpose,
)
from ._labels import (
    Label,
    LabelArray,
    codes_of,
    distinct_labels,
    find,
    invent_ids,
    label_array,
    sorted_or_none,
    stable_key,
)
from ._properties import Table, take_rows, to_records

MAX_INCIDENCES = 2**31 - 1  # kernels keep positions in 32 bits
_PICKLE_FORMAT = 1

# What a detector's own check says of its result. If that failed, the result may be chance.
Chance: TypeAlias = Literal["passed", "failed", "unchecked"]


@dataclass(frozen=True, eq=False)
class SetSystem:
    """Sets of nodes, with labels and properties. Nothing in it is ever written to."""

    rows: Rows  # each set's node codes, ascending
    nodes: LabelArray  # the label of each code, isolated nodes included
    is_sorted: bool = True  # whether the codes follow the labels' own order
    given_ids: LabelArray | None = None
    node_table: Table = None
    edge_table: Table = None
    incidence_table: Table = None  # in the order of ``rows.indices``
    metadata: Mapping[str, Any] = field(default_factory=dict)
    # In HyperNetX and NetworkX, a "weight" that is not stored is 1. ``edge_property`` supplies it.
    has_implied_weight: bool = False
    chance: Chance = "unchecked"  # of a cover; it is not stored

    @property
    def n_nodes(self) -> int:
        return len(self.nodes)

    @property
    def ids(self) -> LabelArray:
        return self.ids_of(np.arange(self.rows.n_rows))

    def ids_of(self, which: Ints) -> LabelArray:
        if self.given_ids is None:
            return invent_ids("e", which.tolist(), self.nodes)
        return self.given_ids[which]

    def members(self, index: int) -> frozenset[Label]:
        return frozenset(self.nodes[self.rows.row(index)].tolist())

    def rows_sized(self, low: int, high: int = MAX_INCIDENCES) -> Rows:
        return take(self.rows, self.which_sized(low, high))

    def which_sized(self, low: int, high: int = MAX_INCIDENCES) -> Ints:
        """The rows in a range of sizes from 1 up, in an order that suits the kernels.

        Rows with the same first node tend to share more, so side by side they share the cache.
        """
        sizes = self.rows.sizes
        which = np.flatnonzero((sizes >= low) & (sizes <= high))
        first_nodes = from_matrix(self.rows.indices[self.rows.indptr[which], None])
        return which[transpose(first_nodes, self.n_nodes).indices]

    def select_edges(self, which: Ints) -> "SetSystem":
        """These hyperedges, with their ids and properties, over the same nodes."""
        incidence_table = self.incidence_table
        if incidence_table is not None:
            incidence_table = take_rows(incidence_table, entries_of(self.rows, which))
        return replace(
            self,
            rows=take(self.rows, which),
            given_ids=self.ids_of(which),
            edge_table=take_rows(self.edge_table, which),
            incidence_table=incidence_table,
        )

    def select_nodes(self, keep: Mask) -> "SetSystem":
        """These nodes, with every hyperedge cut down to them."""
        return replace(
            self,
            rows=keep_members(self.rows, keep),
            nodes=self.nodes[keep],
            node_table=take_rows(self.node_table, keep),
            incidence_table=take_rows(self.incidence_table, keep[self.rows.indices]),
        )

    def cut_to(self, members: Ints, edges: Ints) -> "SetSystem":
        """Cut these hyperedges down to these ascending nodes, without looking at any others."""
        rows = take(self.rows, edges)
        codes = np.searchsorted(members, rows.indices).astype(np.int32)
        is_inside = np.append(members, -1)[codes] == rows.indices
        shifts = np.repeat(self.rows.indptr[edges] - rows.indptr[:-1], rows.sizes)
        entries = np.flatnonzero(is_inside) + shifts[is_inside]
        return replace(
            self,
            rows=keep_entries(Rows(rows.indptr, codes), is_inside),
            nodes=self.nodes[members],
            given_ids=None if self.given_ids is None else self.given_ids[edges],
            node_table=take_rows(self.node_table, members),
            edge_table=take_rows(self.edge_table, edges),
            incidence_table=take_rows(self.incidence_table, entries),
        )

    def used_nodes(self) -> Mask:
        used = np.zeros(self.n_nodes, bool)
        used[self.rows.indices] = True
        return used

    def order_of_labels(self) -> Ints:
        """Labels that can't be sorted are numbered as they appear, which must sway no result."""
        if self.is_sorted:
            return np.arange(self.n_nodes)
        keys = list(map(stable_key, self.nodes.tolist()))
        return np.array(sorted(range(len(keys)), key=keys.__getitem__))

    def select_incidences(self, keep: Mask) -> "SetSystem":
        """These members of the hyperedges, with their properties."""
        return replace(
            self,
            rows=keep_entries(self.rows, keep),
            incidence_table=take_rows(self.incidence_table, keep),
        )

    def with_codes(self, codes: Ints) -> "SetSystem":
        """Each member with a new code, and its properties in step. The caller gives the nodes."""
        table = self.incidence_table
        if table is not None:
            table = take_rows(table, np.lexsort((codes[self.rows.indices], self.rows.row_of_entry)))
        return replace(self, rows=recoded(self.rows, codes), incidence_table=table)

    def rows_over(self, nodes: LabelArray, whose: str) -> Rows:
        """The same sets in the codes of other ``nodes``, which must hold all of their members."""
        if nodes is self.nodes:
            return self.rows
        codes = find(self.nodes, nodes)
        if (strangers := self.nodes[(codes < 0) & self.used_nodes()]).size:
            raise ValueError(
                f"Every node in a community must be in {whose}, but {len(strangers):,} are not, "
                f"such as {brief(strangers[:1].tolist()[0])}. Check that the labels are of the "
                "same type, or cut the communities down to those nodes."
            )
        return recoded(self.rows, codes)


class HoldsSystem:
    """The base of ``EdgeList`` and ``Cover``. Their pickles name no other class of ours."""

    _system: SetSystem

    def __getstate__(self) -> dict[str, Any]:
        state = {**vars(self._system), "rows": tuple(self._system.rows), "format": _PICKLE_FORMAT}
        del state["has_implied_weight"], state["chance"]  # the format has neither
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = {**state, "rows": Rows(*state["rows"])}
        require_format(fields.pop("format"), _PICKLE_FORMAT)
        self._system = SetSystem(**fields)
        if not self._system.rows.is_valid(self._system.n_nodes):
            raise FormatError(
                "This pickle is damaged: its sets do not fit its nodes. Store it again."
            )


def require_format(found: int, known: int) -> None:
    if found != known:
        raise FormatError(
            f"This pickle has format {found}, and this release reads {known}. "
            "Upgrade hnx-percolation."
        )


Holder = TypeVar("Holder", bound=HoldsSystem)


def container_of(kind: type[Holder], system: SetSystem) -> Holder:
    holder = kind.__new__(kind)
    holder._system = system
    return holder


def from_sets(
    sets: Sequence[Collection[Label]],
    ids: LabelArray | None = None,
    more_nodes: Sequence[Label] = (),
    incidence_table: Table = None,
) -> SetSystem:
    sizes = np.fromiter(map(len, sets), np.int64, len(sets))
    row_ids = np.repeat(np.arange(len(sets)), sizes)
    members = list(chain.from_iterable(sets))
    return from_incidences(row_ids, members, len(sets), ids, more_nodes, incidence_table)


def from_incidences(
    row_ids: Ints,
    members: Sequence[Label],
    n_edges: int,
    ids: LabelArray | None = None,
    more_nodes: Sequence[Label] = (),
    incidence_table: Table = None,
) -> SetSystem:
    """Put node ``members[i]`` in hyperedge ``row_ids[i]``. ``more_nodes`` may be isolated."""
    labels = distinct_labels([*members, *more_nodes])
    system = from_coded(row_ids, codes_of(members, labels), labels, n_edges, incidence_table)
    return replace(system, given_ids=ids)


def from_integers(sizes: Ints, members: Ints) -> SetSystem:
    """Hyperedges of these sizes, laid end to end, with no Python object for each label."""
    codes, labels = pd.factorize(members, sort=True)
    row_ids = np.repeat(np.arange(len(sizes)), sizes)
    return SetSystem(_checked_rows(row_ids, codes, len(sizes)), np.asarray(labels))


def from_coded(
    row_ids: Ints, members: Ints, labels: list[Label], n_edges: int, incidence_table: Table = None
) -> SetSystem:
    """Put node ``labels[members[i]]`` in hyperedge ``row_ids[i]``, and number the nodes.

    They are numbered in sorted order or, failing that, by their first hyperedge. The order
    within that may come from a set, so it is not used.
    """
    ordered = sorted_or_none(dict.fromkeys(labels))
    is_sorted = ordered is not None
    if ordered is None:
        first_edge = np.full(len(labels), n_edges)
        np.minimum.at(first_edge, members, row_ids)
        keys = list(zip(first_edge.tolist(), map(stable_key, labels), strict=True))
        ordered = list(
            dict.fromkeys(labels[i] for i in sorted(range(len(keys)), key=keys.__getitem__))
        )
    codes = codes_of(labels, ordered)[members]
    if incidence_table is not None:
        incidence_table = _one_row_each(incidence_table, (row_ids.astype(np.int64) << 32) | codes)
    rows = _checked_rows(row_ids, codes, n_edges)
    return SetSystem(rows, label_array(ordered), is_sorted, incidence_table=incidence_table)


def _checked_rows(row_ids: Ints, codes: Ints, n_edges: int) -> Rows:
    if len(row_ids) > MAX_INCIDENCES:
        raise LimitError(
            f"A hypergraph can have {MAX_INCIDENCES:,} incidences, got {len(row_ids):,}. "
            "Filter it first."
        )
    return from_pairs(row_ids, codes, n_edges)


def with_labels(system: SetSystem, labels: list[Label]) -> SetSystem:
    """A new label for each node, less the nodes' properties. Equal ones become one node."""
    rows = system.rows
    named = from_coded(rows.row_of_entry, rows.indices, labels, rows.n_rows, system.incidence_table)
    kept = ("given_ids", "edge_table", "metadata", "has_implied_weight")
    return replace(named, **{name: getattr(system, name) for name in kept})


def with_node_table(system: SetSystem, table: Table, labels: Collection[Label]) -> SetSystem:
    """Attach a table whose rows follow ``labels``."""
    if table is None:
        return system
    return replace(system, node_table=take_rows(table, find(system.nodes, label_array(labels))))


def _one_row_each(table: pd.DataFrame, keys: Ints) -> Table:
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    repeats = np.flatnonzero(first[group] != np.arange(len(keys)))
    later, earlier = (
        to_records(take_rows(table, rows), len(rows)) for rows in (repeats, first[group[repeats]])
    )
    if n_differing := sum(repr(a) != repr(b) for a, b in zip(later, earlier, strict=True)):
        warn_of_input(
            f"{n_differing:,} rows repeat a hyperedge and node with other properties. A node is "
            "in a hyperedge once, so the first row's are kept. Aggregate them first to choose."
        )
    return take_rows(table, first)
