"""What the properties of its hyperedges or members say about each community."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import chain, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._runtime.warning import warn
from .._sparse.rows import (
    Floats,
    Ints,
    Rows,
    column_counts,
    from_pairs,
    keep_entries,
    take,
    transpose,
)
from ..core._columns import typed_column
from ..core._edge_properties import edge_property, property_names, stored_property_names
from ..core._input.cells import printed_members, split_at
from ..core._labels import label_array, plain, stable_key
from ..core._system import SetSystem

SEVERAL = (list, tuple, set, frozenset, np.ndarray)
_LEAST_SHARE_OF_FIRST = 0.1  # a value with a lower share of the first one's score is not listed


class Property(NamedTuple):
    name: Any
    of: Literal["hyperedges", "nodes", "incidences"]
    values: "pd.Series[Any]"  # one for each of those: floats, dates, durations or objects
    clocks: "pd.Series[Any] | None" = None  # for dates, what the local clock showed

    @property
    def has_median(self) -> bool:
        return self.values.dtype.kind in "fMm"

    def as_local(self) -> "Property":
        """The same with dates as they were written, whatever their time zone."""
        return self if self.clocks is None else self._replace(values=self.clocks)

    def numbers(self) -> Floats:
        """Durations count in seconds, and local dates in seconds from 1970. NaN is missing."""
        values = self.as_local().values.to_numpy()
        if values.dtype.kind == "M":
            values = values - np.datetime64(0, "s")
        return np.asarray(values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values)


class Summaries(NamedTuple):
    """For each community, its median or its most distinctive values."""

    cells: "pd.Series[Any]"
    shares: list[list[float]] | None = None  # of the community's items, for each of those values


def named_properties(system: SetSystem, names: Any) -> list[Property]:
    if names is None:
        return []
    if isinstance(names, bytes) or not isinstance(names, Iterable):
        raise TypeError(f"properties must be a list of names, got {describe(names)}.")
    return [
        _find(system, name) for name in dict.fromkeys([names] if isinstance(names, str) else names)
    ]


def summaries(
    found: Property, system: SetSystem, communities: Rows, made: Rows, top: int
) -> Summaries:
    items = _items(found, system, communities, made)
    if not found.has_median:
        return _distinctive(items, found.values, top)
    items = keep_entries(items, found.values.notna().to_numpy()[items.indices])
    values = found.values.iloc[items.indices]
    medians = values.groupby(items.row_of_entry).median()
    return Summaries(medians.reindex(range(items.n_rows)).reset_index(drop=True))


def _find(system: SetSystem, name: Any) -> Property:
    of_nodes = [] if system.node_table is None else system.node_table.columns.tolist()
    if name in property_names(system):
        try:
            cells = edge_property(system, name, "properties")
        except ValueError:  # it differs within a hyperedge, as an author's affiliation does
            assert system.incidence_table is not None
            return _typed(name, "incidences", system.incidence_table[name])
        return _typed(name, "hyperedges", cells)
    if system.node_table is not None and name in of_nodes:
        return _typed(name, "nodes", system.node_table[name])
    of_edges = stored_property_names(system)
    raise ValueError(
        "Each of properties must name a property of the hyperedges or the nodes, got "
        f"{brief(name)}. The hyperedges have {of_edges or 'none'}, and the nodes have "
        f"{of_nodes or 'none'}."
    )


def _typed(name: Any, of: Any, cells: "pd.Series[Any]") -> Property:
    cells = cells.reset_index(drop=True)
    column = typed_column(cells)
    is_empty_text = column.values.empty and cells.dtype.kind not in "fMm"
    if column.kind == "other" or column.may_be_codes or is_empty_text:
        return Property(name, of, cells.astype(object))
    if column.odd_cell is not None:
        warn(
            f"Some dates of {brief(name)} have a time zone and others have none, so each is taken "
            "as its local clock shows it. Give all of them a zone to compare them exactly."
        )
    values = column.values.astype(float) if column.kind == "numbers" else column.values
    clocks = None if column.clocks is None else column.clocks.reindex(cells.index)
    return Property(name, of, values.reindex(cells.index), clocks)


def _items(found: Property, system: SetSystem, communities: Rows, made: Rows) -> Rows:
    """For each community, the positions of its values."""
    if found.of == "nodes":
        return communities
    edges = transpose(made, communities.n_rows)
    if found.of == "hyperedges":
        return edges
    positions = Rows(system.rows.indptr, np.arange(len(system.rows.indices), dtype=np.int32))
    of_edges = take(positions, edges.indices)
    items = Rows(of_edges.indptr[edges.indptr], of_edges.indices)
    keys = items.row_of_entry * system.n_nodes + system.rows.indices[items.indices]
    return keep_entries(
        items, np.isin(keys, communities.row_of_entry * system.n_nodes + communities.indices)
    )


def _distinctive(items: Rows, values: "pd.Series[Any]", top: int) -> Summaries:
    """The values by p ln(p / q): their share p of a community's items, and q of all items."""
    held, labels = values_of_items(values)
    items = keep_entries(items, held.sizes[items.indices] > 0)
    counts = (items.matrix(held.n_rows) @ held.matrix(len(labels))).tocoo()
    n_items = items.sizes[counts.row]
    overall = column_counts(held, len(labels))[counts.col]
    n_all = np.count_nonzero(held.sizes)
    is_kept = (counts.data * n_all > n_items * overall) & (counts.data >= np.minimum(n_items, 2))
    community = counts.row[is_kept]
    value = counts.col[is_kept]
    p = (counts.data / n_items)[is_kept]
    q = overall[is_kept] / max(n_all, 1)
    scores = (p * np.log(p / q)).round(12)

    order = np.lexsort((_ranks(labels, value), -scores, community))
    starts = np.searchsorted(community[order], np.arange(items.n_rows + 1))
    first_scores = scores[order][starts[community[order]]]
    order = order[scores[order] >= _LEAST_SHARE_OF_FIRST * first_scores]
    starts = np.searchsorted(community[order], np.arange(items.n_rows + 1))
    listed = [order[start:stop][:top] for start, stop in pairwise(starts.tolist())]
    cells = label_array([[labels[code] for code in value[each].tolist()] for each in listed])
    return Summaries(pd.Series(cells, dtype=object), [p[each].tolist() for each in listed])


def _ranks(labels: list[Any], value: Ints) -> Ints:
    """The place of each value in sorted order."""
    ranks = np.zeros(len(labels), int)
    ordered = sorted(np.unique(value).tolist(), key=lambda code: stable_key(labels[code]))
    ranks[ordered] = np.arange(len(ordered))
    return ranks[value]


def values_of_items(values: "pd.Series[Any]") -> tuple[Rows, list[Any]]:
    """The codes of each item's values, and the value of each code. A cell may hold several."""
    try:
        cell_of_item, cells = pd.factorize(values.to_numpy())
    except TypeError:  # lists have no hash
        cell_of_item = np.arange(len(values))
        cells = values.to_numpy()
    texts = [cell for cell in cells if isinstance(cell, str)]
    are_printed = bool(texts) and all(printed_members(x) is not None for x in texts)
    mark = _separator(texts)
    if not (are_printed or mark) and pd.api.types.infer_dtype(cells) == "string":
        has_value = np.append(np.array([bool(cell.strip()) for cell in cells], bool), False)[
            cell_of_item
        ]
        return from_pairs(np.flatnonzero(has_value), cell_of_item[has_value], len(values)), list(
            cells
        )

    def parts(cell: Any) -> list[Any]:
        if isinstance(cell, str):
            cell = (are_printed and printed_members(cell)) or (
                [] if are_printed else split_at(cell, mark) if mark else [cell]
            )
            return [part for part in map(str.strip, cell) if part]
        several: Any = cell if isinstance(cell, SEVERAL) else [cell]
        return [
            plain(x) if isinstance(x, Hashable) else str(x)
            for x in several
            if pd.isna(x) is not True and not (isinstance(x, str) and not x)
        ]

    lists = [*map(parts, cells), []]  # the code -1 is a missing cell
    codes, labels = pd.factorize(label_array(list(chain.from_iterable(lists))))
    by_cell = from_pairs(np.repeat(np.arange(len(lists)), list(map(len, lists))), codes, len(lists))
    return take(by_cell, cell_of_item % len(lists)), list(labels)


def _separator(texts: list[str]) -> str | None:
    """A mark separates values if something that it sets apart also occurs in another cell."""
    for mark in ";|":
        if not any(mark in text for text in texts):
            continue
        cells = [{part.strip() for part in split_at(text, mark)} - {""} for text in set(texts)]
        counts = Counter(chain.from_iterable(cells))
        if any(counts[part] > 1 for cell in cells if len(cell) > 1 for part in cell):
            return mark
    return None
