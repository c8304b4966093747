"""What the properties of its hyperedges or members say about each community."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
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
from ..core._input.cells import printed_members, split_at
from ..core._labels import label_array, plain, stable_key
from ..core._system import SetSystem
from ..core._weights import edge_property, property_names

_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d.*)?")
SEVERAL = (list, tuple, set, frozenset, np.ndarray)
_SAMPLE = 2000


class Property(NamedTuple):
    name: Any
    of: Literal["hyperedges", "nodes", "incidences"]
    values: "pd.Series[Any]"  # one for each of those: floats, dates, or objects

    @property
    def has_median(self) -> bool:
        return self.values.dtype.kind in "fM"

    def numbers(self) -> Floats:
        """Dates count in seconds from 1970. NaN where one is missing."""
        if self.values.dtype.kind != "M":
            return self.values.to_numpy(float)
        dates = self.values.dt.tz_localize(None).to_numpy("datetime64[us]")
        return np.asarray((dates - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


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
) -> "pd.Series[Any]":
    """For each community, its median or its most distinctive values."""
    items = _items(found, system, communities, made)
    if not found.has_median:
        return pd.Series(label_array(_distinctive(items, found.values, top)), dtype=object)
    items = keep_entries(items, found.values.notna().to_numpy()[items.indices])
    values = found.values.iloc[items.indices]
    medians = values.groupby(items.row_of_entry).median()
    return medians.reindex(range(items.n_rows)).reset_index(drop=True)


def _find(system: SetSystem, name: Any) -> Property:
    of_nodes = [] if system.node_table is None else system.node_table.columns.tolist()
    if name in (of_edges := property_names(system)):
        try:
            return Property(name, "hyperedges", _typed(edge_property(system, name, "properties")))
        except ValueError:  # it differs within a hyperedge, as an author's affiliation does
            assert system.incidence_table is not None
            return Property(name, "incidences", _typed(system.incidence_table[name]))
    if system.node_table is not None and name in of_nodes:
        return Property(name, "nodes", _typed(system.node_table[name]))
    of_edges = property_names(replace(system, has_implied_weight=False))
    raise ValueError(
        "Each of properties must name a property of the hyperedges or the nodes, got "
        f"{brief(name)}. The hyperedges have {of_edges or 'none'}, and the nodes have "
        f"{of_nodes or 'none'}."
    )


def _typed(values: "pd.Series[Any]") -> "pd.Series[Any]":
    values = values.reset_index(drop=True)
    kind = "categorical" if values.dtype == "category" else pd.api.types.infer_dtype(values)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.Series(values.astype(object).where(values.notna(), np.nan).to_numpy(float))
    is_text_of_dates = kind == "string" and all(map(_DATE.fullmatch, values.dropna()))
    if kind in ("datetime64", "datetime", "date") or is_text_of_dates:
        cells = values if isinstance(values.dtype, np.dtype) else values.astype(object)
        with suppress(ValueError):  # such as a 13th month, which leaves it text
            is_aware = any(getattr(pd.Timestamp(x), "tz", None) for x in cells.dropna()[:1])
            return pd.to_datetime(
                cells, format="ISO8601" if is_text_of_dates else None, utc=is_aware
            )
    return values.astype(object)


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


def _distinctive(items: Rows, values: "pd.Series[Any]", top: int) -> list[list[Any]]:
    """The values by p ln(p / q): their share p of a community's items, and q of all items."""
    held, labels = _values_of_items(values)
    items = keep_entries(items, held.sizes[items.indices] > 0)
    counts = (items.matrix(held.n_rows) @ held.matrix(len(labels))).tocoo()
    n_items = items.sizes[counts.row]
    overall = column_counts(held, len(labels))[counts.col]
    n_all = np.count_nonzero(held.sizes)
    is_kept = (counts.data * n_all > n_items * overall) & (counts.data >= np.minimum(n_items, 2))
    community, value = counts.row[is_kept], counts.col[is_kept]
    p, q = (counts.data / n_items)[is_kept], overall[is_kept] / max(n_all, 1)
    ranked = value[np.lexsort((_ranks(labels, value), -(p * np.log(p / q)).round(12), community))]
    starts = np.searchsorted(np.sort(community), np.arange(items.n_rows + 1)).tolist()
    return [[labels[x] for x in ranked[a : min(b, a + top)].tolist()] for a, b in pairwise(starts)]


def _ranks(labels: list[Any], value: Ints) -> Ints:
    """The place of each value in sorted order."""
    ranks = np.zeros(len(labels), int)
    ordered = sorted(np.unique(value).tolist(), key=lambda code: stable_key(labels[code]))
    ranks[ordered] = np.arange(len(ordered))
    return ranks[value]


def _values_of_items(values: "pd.Series[Any]") -> tuple[Rows, list[Any]]:
    """The codes of each item's values, and the value of each code. A cell may hold several."""
    try:
        cell_of_item, cells = pd.factorize(values.to_numpy())
    except TypeError:  # lists have no hash
        cell_of_item, cells = np.arange(len(values)), values.to_numpy()
    texts = [cell for cell in cells[:_SAMPLE] if isinstance(cell, str)]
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
        cells = [{part.strip() for part in split_at(text, mark)} - {""} for text in set(texts)]
        counts = Counter(chain.from_iterable(cells))
        if any(counts[part] > 1 for cell in cells if len(cell) > 1 for part in cell):
            return mark
    return None
