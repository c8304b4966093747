"""The tables and arrays of other libraries, as those of pandas and Python. None is imported."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import describe
from ..._runtime.warning import warn_of_input
from .._properties import column


def is_table(value: object) -> bool:
    """It asks the class, since a lazy table would have to work its columns out."""
    return hasattr(type(value), "columns") or hasattr(type(value), "column_names")


def as_pandas(table: Any) -> pd.DataFrame:
    """By way of Python's lists, since ``to_pandas`` turns ints beside a gap into floats."""
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "column_names") and hasattr(table, "to_pylist"):  # Arrow
        names, cells = table.column_names, [each.to_pylist() for each in table.columns]
    elif hasattr(table, "get_columns"):  # polars
        names, cells = table.columns, list(map(_from_polars, table.get_columns()))
    elif is_table(table) and hasattr(table, "to_pandas"):
        return pd.DataFrame(table.to_pandas())
    else:
        way = "Pass its collect()." if hasattr(table, "collect") else "Convert it to one of those."
        raise TypeError(
            f"df must be a table of pandas, polars or Arrow, got {describe(table)}. {way}"
        )
    return pd.DataFrame(dict(enumerate(map(column, cells)))).set_axis(list(names), axis=1)


def _from_polars(cells: Any) -> list[Any]:
    """Python's own dates and durations have no nanoseconds."""
    if getattr(cells.dtype, "time_unit", None) != "ns":
        return list(cells.to_list())
    times = pd.Series(cells.to_numpy())
    zone = getattr(cells.dtype, "time_zone", None)
    return (times.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else times).tolist()


def with_row_labels(table: Any) -> pd.DataFrame:
    """Convert a matrix that has no index. Its stored one, or a column of ids, labels the rows."""
    frame = as_pandas(table)
    about = getattr(getattr(table, "schema", None), "pandas_metadata", None) or {}
    stored = about.get("index_columns")
    if isinstance(table, pd.DataFrame) or frame.empty:
        return frame
    if stored:
        return pd.DataFrame(table.to_pandas())
    name, first = next(iter(frame.items()))
    is_text = pd.api.types.infer_dtype(first) == "string"
    if not first.is_unique or not (is_text or (first.dtype.kind == "i" and first.max() > 1)):
        return frame
    if not is_text:
        warn_of_input(
            f"The column {name!r} has another number in each row, so it was taken for the nodes' "
            "labels. If it is a hyperedge, pass the table's to_pandas()."
        )
    return frame.set_index(name)


def plain_values(given: Iterable[Any]) -> list[Any]:
    """Convert any scalars of Arrow or of a tensor, which are not equal to what they hold."""
    values = list(given)
    kinds = set(map(type, values)) - {np.ndarray}
    is_foreign = any(hasattr(kind, "as_py") or hasattr(kind, "__dlpack__") for kind in kinds)
    return list(map(as_python, values)) if is_foreign else values


def as_python(value: Any) -> Any:
    """An Arrow scalar, or an array or tensor that is not NumPy's, as plain values."""
    if hasattr(value, "as_py"):
        return value.as_py()
    if hasattr(value, "to_pylist"):
        return value.to_pylist()
    is_tensor = hasattr(value, "__dlpack__") and not isinstance(value, np.ndarray)
    return value.tolist() if is_tensor and hasattr(value, "tolist") else value


def is_one_hot(frame: pd.DataFrame) -> bool:
    """Whether it holds only truth values. Two columns of 0 and 1 may be pairs of those nodes."""
    if frame.empty:
        return False
    if _kinds_of_columns(frame) == {"boolean"}:
        return True
    are_numbers = frame.shape[1] > 2 and holds_numbers(frame)
    return are_numbers and bool(np.isin(frame.to_numpy(float, na_value=0), (0, 1)).all())


def holds_numbers(frame: pd.DataFrame) -> bool:
    return _kinds_of_columns(frame) <= {"boolean", "integer", "floating"}


def _kinds_of_columns(frame: pd.DataFrame) -> set[str]:
    return {pd.api.types.infer_dtype(cells) for _, cells in frame.items()}


def one_hot_advice(name: str) -> str:
    return (
        f"Convert it with EdgeList.from_incidence_matrix({name}) if a row is a node, or with "
        f"EdgeList.from_incidence_matrix({name}).dual() if a row is a hyperedge."
    )
