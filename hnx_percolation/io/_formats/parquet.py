"""Parquet files."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.errors import FormatError, LimitError
from ..._runtime.limits import require_memory
from ...core._labels import label_array
from .._files import format_error, optional, require_size


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000])


def parquet_frame(path: Path, data: bytes, max_bytes: int) -> pd.DataFrame:
    parquet, arrow = (optional(name, path, "pyarrow") for name in ("pyarrow.parquet", "pyarrow"))
    try:
        _require_small(path, parquet, data, max_bytes)
        table = parquet.read_table(io.BytesIO(data))
        frame: pd.DataFrame = table.to_pandas()
    except (FormatError, LimitError):
        raise
    except (OSError, ValueError, NotImplementedError) as error:
        message = f"this Parquet file is truncated or damaged ({error}). Get it again."
        raise format_error(path, None, message) from error
    # An index that was made from a column and kept beside it adds nothing.
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = (
        frame.reset_index(levels).reset_index(drop=True) if levels else frame.reset_index(drop=True)
    )
    for name, cells in zip(table.column_names, table.columns, strict=True):
        if name in frame and _needs_exact_ints(arrow, cells):
            frame[name] = pd.Series(label_array(cells.to_pylist()), dtype=object)
    return frame


def _needs_exact_ints(arrow: Any, cells: Any) -> bool:
    """Beside a null pandas makes floats of ints, which merges those past 2**53."""
    leaves = [leaf for chunk in cells.chunks for leaf in _leaves(chunk)]
    if not any(arrow.types.is_integer(leaf.type) and leaf.null_count for leaf in leaves):
        return False
    return any(
        np.abs(x.drop_null().to_numpy(False).astype(float)).max(initial=0) >= 2**53
        for x in leaves
        if arrow.types.is_integer(x.type)
    )


def _require_small(path: Path, parquet: Any, data: bytes, max_bytes: int) -> None:
    """Text that repeats is stored once, so the size is counted without writing it out."""
    about = parquet.read_metadata(io.BytesIO(data))
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    columns = [x.column(at) for x in groups for at in range(x.num_columns)]
    fixed = [
        about.schema.column(at % about.num_columns).length * x.num_values
        for at, x in enumerate(columns)
    ]
    require_size(path, max(sum(group.total_byte_size for group in groups), sum(fixed)), max_bytes)
    require_memory(
        150 * sum(x.num_values for x in columns), f"Reading {path}", "Split or filter the file."
    )
    texts = [x for x in columns if x.physical_type == "BYTE_ARRAY"]
    # Delta encodings can repeat text too, and can only be read plainly, a few rows at a time.
    by_delta = {x.path_in_schema for x in texts if "DELTA" in "".join(x.encodings)}
    by_dictionary = list({x.path_in_schema for x in texts} - by_delta)
    file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=by_dictionary)
    size = 0
    compute = optional("pyarrow.compute", path, "pyarrow")
    if texts:
        for batch in file.iter_batches(64 if by_delta else 65_536):
            size += sum(
                _text_bytes(compute, leaf) for cells in batch.columns for leaf in _leaves(cells)
            )
            require_size(path, size, max_bytes)


def _leaves(cells: Any) -> list[Any]:
    """The flat arrays inside lists, maps and structs."""
    if hasattr(cells, "field"):
        return [leaf for at in range(cells.type.num_fields) for leaf in _leaves(cells.field(at))]
    return _leaves(cells.values) if hasattr(cells, "values") else [cells]


def _text_bytes(compute: Any, leaf: Any) -> int:
    values = getattr(leaf, "dictionary", leaf)
    if not str(values.type).endswith(("string", "binary")):
        return 0
    lengths = compute.binary_length(values)
    return int((lengths if values is leaf else lengths.take(leaf.indices)).sum().as_py() or 0)
