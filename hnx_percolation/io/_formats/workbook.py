"""Excel workbooks, as text with tabs.

We read the cells ourselves. pandas takes TRUE and 1 for the same value, and fills the whole
rectangle up to the farthest cell.
"""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

from ..._runtime.errors import LimitError
from ..._runtime.warning import warn_of_input
from .._files import format_error, optional, require_size

WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_KEPT_COLUMNS = 256  # empty columns keep their places up to here, since users count positions

_Sheets: TypeAlias = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def sheet_as_text(path: Path, data: bytes, max_bytes: int) -> str:
    """The first sheet that holds anything."""
    # A workbook is a ZIP archive too, but one with a list of its parts.
    is_whole_archive = data.startswith(WORKBOOK_STARTS[0]) and zipfile.is_zipfile(io.BytesIO(data))
    if is_whole_archive and b"[Content_Types].xml" not in data and b"mimetype" not in data[:100]:
        way = "Unpack it, as with shutil.unpack_archive(path), and read what it holds."
        if b".npy" in data[:300]:
            way = (
                "It holds NumPy's arrays. Load one with numpy.load(path)[name], or a sparse matrix "
                "with scipy.sparse.load_npz(path). Pass a matrix to EdgeList.from_incidence_matrix."
            )
        raise format_error(path, None, f"this is a ZIP archive. {way}")
    names = list[str]()
    rows = list[dict[int, str]]()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it passes over
            read = _xlsx_sheets if data.startswith(WORKBOOK_STARTS[0]) else _xls_sheets
            for name, cells in read(path, data, max_bytes):
                found = _filled_cells(path, cells, max_bytes)
                if not names:
                    rows = list(found)
                if any(found if names else rows):
                    names.append(name)
    except (ImportError, LimitError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise format_error(
            path,
            None,
            f"this is an archive to be unpacked, or a workbook that cannot be read ({error}). "
            f"Either save the sheet as CSV, or try df = pd.read_excel({str(path)!r}) and then "
            "EdgeList.from_frame(df, edge_col, node_col).",
        ) from error
    if len(names) > 1:
        warn_of_input(
            f"{path}: only the sheet {names[0]!r} was read, and not {names[1:]}. For another, use "
            f"EdgeList.from_frame(pd.read_excel(path, {names[1]!r}), edge_col, node_col)."
        )
    used = {at for row in rows for at in row}
    columns = sorted(used.union(range(min(max(used, default=0), _KEPT_COLUMNS))))
    require_size(path, len(columns) * sum(map(bool, rows)), max_bytes)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([row.get(at, "") for at in columns] if row else [] for row in rows)
    return text.getvalue()


def _filled_cells(
    path: Path, rows: Iterable[Iterable[Any]], max_bytes: int
) -> Iterator[dict[int, str]]:
    """Text that repeats is stored once, so its size is counted again here."""
    size = 0
    for row in rows:
        cells = {at: _as_text(cell) for at, cell in enumerate(row) if cell not in (None, "")}
        require_size(path, size := size + sum(map(len, cells.values())), max_bytes)
        yield cells


def _xlsx_sheets(path: Path, data: bytes, max_bytes: int) -> _Sheets:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        archive.getinfo("xl/workbook.xml")
        require_size(path, sum(each.file_size for each in archive.infolist()), max_bytes)
    options = {"read_only": True, "data_only": True, "keep_links": False}
    with closing(
        optional("openpyxl", path, "openpyxl").load_workbook(io.BytesIO(data), **options)
    ) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # or each row would be as wide as the widest
            yield (
                sheet.title,
                ((None if x.data_type == "e" else x.value for x in row) for row in sheet.rows),
            )


def _xls_sheets(path: Path, data: bytes, _: int) -> _Sheets:
    xlrd = optional("xlrd", path, "xlrd>=2.0.1")
    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = cell.isoformat().removesuffix("T00:00:00") if isinstance(cell, date) else str(cell)
    return text.replace("\r\n", "\n").replace("\r", "\n")
