"""What the properties of its hyperedges or members say about each community."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .._runtime.checks import describe
from .._runtime.errors import brief
from .._runtime.warning import warn
from .._sparse.rows import (
    Floats,
    Mask,
    Rows,
    column_counts,
    entries_of,
    keep_entries,
    places_in,
)
from ..core._columns import typed_column
from ..core._edge_properties import edge_property, property_names, stored_property_names
from ..core._labels import label_array
from ..core._system import SetSystem
from ._description import Description
from ._values import sorted_places, values_of_items

_LEAST_SHARE_OF_FIRST = 0.1  # a value with a lower share of the first one's score is not listed
_ROUNDING = 1e-9  # sums of shares that differ by less are equal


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
        _typed(stored_property(system, name, "Each of properties"))
        for name in dict.fromkeys([names] if isinstance(names, str) else names)
    ]


class _Items(NamedTuple):
    """The hyperedges, nodes or incidences whose values describe each community."""

    rows: Rows  # for each community, their positions among the values
    weights: Floats  # what each of those counts
    is_by_links: Mask  # for each community, whether they count by their links
    link_weights: Floats  # for each value, what it would count in a community of all nodes

    def where(self, keep: Mask) -> "_Items":
        return self._replace(rows=keep_entries(self.rows, keep), weights=self.weights[keep])


def summaries(
    found: Property, description: Description, top: int, split: str | None = None
) -> Summaries:
    items = _items(found, description)
    if found.has_median:
        return Summaries(_medians(items, found.values))
    return _distinctive(items, *values_of_items(found.name, found.values, split), top)


def _medians(items: _Items, values: "pd.Series[Any]") -> "pd.Series[Any]":
    """Find the value at half of each community's weight, or the mean of the two that meet there."""
    items = items.where(values.notna().to_numpy()[items.rows.indices])
    rows = items.rows
    community = rows.row_of_entry
    order = np.lexsort((values.rank().to_numpy()[rows.indices], community))
    shares = items.weights[order] / np.bincount(community, items.weights)[community]
    reached = pd.Series(shares).groupby(community).cumsum().to_numpy()
    is_middle = (reached > 0.5 - _ROUNDING) & (reached - shares < 0.5 + _ROUNDING)
    medians = values.iloc[rows.indices[order][is_middle]].groupby(community[is_middle]).median()
    return medians.reindex(range(rows.n_rows)).reset_index(drop=True)


def stored_property(system: SetSystem, name: Any, argument: str) -> Property:
    """Find a property of the hyperedges or else of the nodes, with its cells as they are."""
    of_nodes = [] if system.node_table is None else system.node_table.columns.tolist()
    if name in property_names(system):
        try:
            return Property(name, "hyperedges", edge_property(system, name, argument))
        except ValueError:  # it differs within a hyperedge, as an author's affiliation does
            assert system.incidence_table is not None
            return Property(name, "incidences", system.incidence_table[name])
    if system.node_table is not None and name in of_nodes:
        return Property(name, "nodes", system.node_table[name])
    of_edges = stored_property_names(system)
    raise ValueError(
        f"{argument} must name a property of the hyperedges or the nodes, got {brief(name)}. The "
        f"hyperedges have {of_edges or 'none'}, and the nodes have {of_nodes or 'none'}."
    )


def _typed(found: Property) -> Property:
    name, of, cells, _ = found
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


def _items(found: Property, description: Description) -> _Items:
    system, weights, communities, is_by_links, edges, n_inside = description
    if found.of == "nodes":
        ones = np.ones(len(communities.indices))
        return _Items(communities, ones, np.zeros_like(is_by_links), np.ones(system.n_nodes))
    sizes = system.rows.sizes
    for_a_member = np.where(n_inside > 0, description.member_weights(), 1)
    at_most = weights * (sizes > 1)
    if found.of == "hyperedges":
        return _Items(edges, for_a_member * n_inside.clip(1), is_by_links, at_most * sizes)
    positions = entries_of(system.rows, edges.indices)
    counts = sizes[edges.indices]
    rows = Rows(np.append(0, counts.cumsum())[edges.indptr], positions)
    items = _Items(rows, for_a_member.repeat(counts), is_by_links, at_most.repeat(sizes))
    return items.where(
        places_in(communities, rows.row_of_entry, system.rows.indices[positions]) >= 0
    )


def _distinctive(items: _Items, held: Rows, labels: list[Any], top: int) -> Summaries:
    """Rank the values by p ln(p / q): their share p of a community's items, and q of all items."""
    has_value = held.sizes > 0
    items = items.where(has_value[items.rows.indices])
    values = held.matrix(len(labels))
    # One product gives both sums: the real part counts the items, and the imaginary one weighs
    # them.
    members = items.rows.matrix(held.n_rows, complex)
    members.data += 1j * items.weights
    sums = (members @ values).tocoo()
    totals = np.bincount(items.rows.row_of_entry, items.weights, items.rows.n_rows)
    p = sums.data.imag / totals[sums.row]
    by_count = column_counts(held, len(labels)) / (has_value.sum() or 1)
    by_links = items.link_weights @ values / (items.link_weights[has_value].sum() or 1)
    q = np.where(items.is_by_links[sums.row], by_links[sums.col], by_count[sums.col])
    is_kept = p > q * (1 + _ROUNDING)
    is_kept &= sums.data.real >= np.minimum(items.rows.sizes[sums.row], 2)
    community, value, p, q = (each[is_kept] for each in (sums.row, sums.col, p, q))
    scores = (p * np.log(p / q)).round(12)

    order = np.lexsort((sorted_places(labels, value), -scores, community))
    starts = np.searchsorted(community[order], np.arange(items.rows.n_rows + 1))
    first_scores = scores[order][starts[community[order]]]
    order = order[scores[order] >= _LEAST_SHARE_OF_FIRST * first_scores]
    starts = np.searchsorted(community[order], np.arange(items.rows.n_rows + 1))
    listed = [order[start:stop][:top] for start, stop in pairwise(starts.tolist())]
    cells = label_array([[labels[code] for code in value[each].tolist()] for each in listed])
    return Summaries(pd.Series(cells, dtype=object), [p[each].tolist() for each in listed])
