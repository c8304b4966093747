"""Tables that are not delimited text: JSON records, Parquet and workbooks."""

import csv
import io
import zipfile
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from .._runtime.errors import FormatError, LimitError, warn
from .._runtime.memory import require_memory
from ..core._input.frames import from_frame
from ..core._system import SetSystem
from ._files import format_error, optional, require_size
from ._layout.advice import for_frame
from ._layout.columns import EDGE_NAME, NODE_NAME, matches
from ._rows import Column, Columns

WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000])


def read_records(path: Path, frame: pd.DataFrame, given: Columns) -> SetSystem:
    """With the options of a table of text, and so by position or in any case."""
    names = list(map(str, frame.columns))

    def found(wanted: Column | None, usual: Any) -> Any:
        if len(positions := matches(names, wanted, usual)) == 1:
            return frame.columns[positions[0]]
        lacking = "" if wanted is None else f", and {wanted!r} is not one of them"
        what = f"it has records with the keys {names}{lacking}"
        raise format_error(path, None, f"{what}. Pass {for_frame(frame)}.")

    nodes = [found(each, NODE_NAME) for each in given.node_cols or [None]]
    edges = [found(each, EDGE_NAME) for each in given.edge_cols or [None] * (not given.node_cols)]
    if (
        not edges
        and len(usual := matches(names, None, EDGE_NAME)) == 1
        and not given.has_whole_rows
    ):
        edges = [name for name in frame.columns[usual] if name not in nodes]
    try:
        return from_frame(frame, edges or None, nodes, given.split, None)
    except LimitError:
        raise
    except (TypeError, ValueError) as error:
        raise format_error(path, None, str(error)) from None


def parquet_frame(path: Path, data: bytes, max_bytes: int) -> pd.DataFrame:
    parquet = optional("pyarrow.parquet", path, "pyarrow")
    try:
        about = parquet.read_metadata(io.BytesIO(data))
        groups = [about.row_group(at) for at in range(about.num_row_groups)]
        n_values = sum(x.column(at).num_values for x in groups for at in range(x.num_columns))
        require_size(path, sum(group.total_byte_size for group in groups), max_bytes)
        require_memory(150 * n_values, f"Reading {path}", "Split or filter the file.")
        frame = pd.read_parquet(io.BytesIO(data))
    except (FormatError, LimitError):
        raise
    except (OSError, ValueError, NotImplementedError) as error:
        message = f"this Parquet file is truncated or damaged ({error}). Get it again."
        raise format_error(path, None, message) from error
    return frame.reset_index(drop=not any(frame.index.names))


def sheet_as_text(path: Path, data: bytes, max_bytes: int) -> str:
    """The first sheet that holds anything, with tabs between its cells."""
    is_zip = data.startswith(WORKBOOK_STARTS[0])
    try:
        if is_zip:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                archive.getinfo("xl/workbook.xml")
                require_size(path, sum(each.file_size for each in archive.infolist()), max_bytes)
        optional(engine := "openpyxl" if is_zip else "xlrd", path, engine)
        options: Any = {"header": None, "dtype": object, "keep_default_na": False, "engine": engine}
        sheets = pd.read_excel(io.BytesIO(data), None, **options)
    except (ImportError, LimitError, MemoryError):
        raise
    except Exception as error:  # each engine has errors of its own
        raise format_error(
            path,
            None,
            f"this is an archive to be unpacked, or a workbook that cannot be read ({error}). "
            f"Either save the sheet as CSV, or try df = pd.read_excel({str(path)!r}) and then "
            "EdgeList.from_frame(df, edge_col, node_col).",
        ) from error
    names = [name for name, sheet in sheets.items() if sheet.size]
    if len(names) > 1:
        warn(
            f"{path}: only the sheet {names[0]!r} was read, and not {names[1:]}. For another, use "
            f"EdgeList.from_frame(pd.read_excel(path, {names[1]!r}), edge_col, node_col)."
        )
    text = io.StringIO()
    rows = sheets[names[0]].to_numpy().tolist() if names else []
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_as_text, x) for x in rows)
    return text.getvalue()


def _as_text(cell: Any) -> str:
    if pd.isna(cell):
        return ""
    text = cell.isoformat().removesuffix("T00:00:00") if isinstance(cell, date) else str(cell)
    return text.replace("\r\n", "\n").replace("\r", "\n")
