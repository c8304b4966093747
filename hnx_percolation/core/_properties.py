"""Tables of properties: one row for each node, hyperedge or incidence, by position.

A missing value means that the item lacks the property. None stands for a table with no
columns.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any, TypeAlias, overload

import numpy as np
import pandas as pd

from .._sparse.rows import Ints, Mask
from ._labels import LabelArray, label_array, plain

Table: TypeAlias = pd.DataFrame | None

_IMMUTABLE = (str, int, float, type(None))


def column(values: Sequence[Any]) -> "pd.Series[Any]":
    """A column that gives its values back unchanged: ints stay ints beside a gap."""
    cells = [plain(value) for value in values]
    series = pd.Series(label_array(cells), dtype=object)
    if set(map(type, cells)) in ({int}, {float}, {bool}):
        with suppress(OverflowError):  # pandas tries each int as a float
            return series.infer_objects()
    return series


def from_records(records: Sequence[Mapping[Any, Any]]) -> Table:
    names = dict.fromkeys(name for record in records for name in record)
    if not names:
        return None
    return pd.DataFrame({name: column([record.get(name) for record in records]) for name in names})


def to_records(table: Table, n_rows: int) -> list[dict[Any, Any]]:
    records: list[dict[Any, Any]] = [{} for _ in range(n_rows)]
    if table is not None:
        for name, values in table.items():
            present = values.dropna()
            for row, value in zip(present.index, present.tolist(), strict=True):
                records[row][name] = value
    return records


@overload
def take_rows(table: pd.DataFrame, rows: Ints | Mask) -> pd.DataFrame: ...
@overload
def take_rows(table: Table, rows: Ints | Mask) -> Table: ...
def take_rows(table: Table, rows: Ints | Mask) -> Table:
    """The given rows. Row -1 is one with no properties."""
    if table is None:
        return None
    if rows.dtype != bool and (rows < 0).any():
        padded = table.astype(object).reindex(rows)
        return padded.where(padded.notna(), None).reset_index(drop=True)
    return table.iloc[rows].reset_index(drop=True)


def first_values(table: Table, group: Ints) -> Table:
    """A row for each group, with the first value that any of its rows has."""
    _, first = np.unique(group, return_index=True)
    if table is None or len(first) == len(group):
        return table
    merged = {}
    for name, values in table.items():
        present = np.flatnonzero(values.notna())
        rows = first.copy()
        has_value, earliest = np.unique(group[present], return_index=True)
        rows[has_value] = present[earliest]
        merged[name] = values.iloc[rows].reset_index(drop=True)
    return pd.DataFrame(merged)


def with_column(table: Table, name: str, values: Any) -> pd.DataFrame:
    return pd.DataFrame({name: values}) if table is None else table.assign(**{name: values})


def detached(table: pd.DataFrame) -> pd.DataFrame:
    """A copy that shares no list or dict with the original."""
    copy = table.copy()
    for name, values in table.items():
        if values.dtype == object and not all(isinstance(cell, _IMMUTABLE) for cell in values):
            cells = label_array([_copied(cell) for cell in values])
            copy[name] = pd.Series(cells, table.index, dtype=object)
    return copy


def labelled(table: Table, labels: LabelArray, name: str) -> pd.DataFrame:
    """The caller's own copy of a table, indexed by label."""
    index = label_index(labels, name)
    return pd.DataFrame(index=index) if table is None else detached(table).set_axis(index)


def label_index(labels: LabelArray, name: str) -> "pd.Index[Any]":
    return pd.Index(column(labels.tolist()).to_numpy(), name=name, tupleize_cols=False)


def _copied(cell: Any) -> Any:
    return deepcopy(cell) if isinstance(cell, list | dict | set | np.ndarray) else cell
