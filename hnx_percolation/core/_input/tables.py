"""The tables and arrays of other libraries, as those of pandas and Python. None is imported."""

from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import describe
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
        names, cells = table.columns, [each.to_list() for each in table.get_columns()]
    elif is_table(table) and hasattr(table, "to_pandas"):
        return pd.DataFrame(table.to_pandas())
    else:
        way = "Pass its collect()." if hasattr(table, "collect") else "Convert it to one of those."
        raise TypeError(
            f"df must be a table of pandas, polars or Arrow, got {describe(table)}. {way}"
        )
    return pd.DataFrame(dict(enumerate(map(column, cells)))).set_axis(list(names), axis=1)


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
