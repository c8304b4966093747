"""A cover as CSV, for spreadsheets and back."""

import codecs
import csv
import io
import re
from collections.abc import Sequence

import numpy as np

from .._runtime.memory import require_memory
from ..core._cover import Cover, CoverLike, ids_of
from ..core._edgelist import as_system
from ..core._input.cells import typed_labels
from ..core._labels import Label, codes_of, label_array
from ..core._system import SetSystem, from_incidences
from ._files import PathLike, write_atomically
from ._quotes import fields_of_any_length

_START = codecs.BOM_UTF8 + b"node,community\r\n"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n']")
# Text that a spreadsheet would turn into another number, a date or a truth value.
_CONVERTED = re.compile(
    r"[$€£(]?[\d.,][\d.,:/ -]*([eE][-+]?\d+|%|\))?|true|false"
    r"|(jan|feb|mar(ch)?|apr(il)?|may|june?|july?|aug|sept?|oct|nov|dec)[ -]?\d{1,4}",
    re.IGNORECASE,
)
_SHORT_INTEGER = re.compile(r"0|[1-9][0-9]{0,14}")  # spreadsheets keep 15 digits


def write_csv(cover: CoverLike, path: PathLike) -> None:
    """Write one row for each node and community, ready for a spreadsheet.

    A community is given by its index, or by its own id if the cover has those. An unassigned node
    has an empty community. A label that a spreadsheet would evaluate or convert, such as ``=1+1``
    or ``007``, gets an apostrophe in front. A failure leaves an earlier file whole.

    Parameters
    ----------
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    path : str or Path
        The file. It is gzipped if its name ends in ``.gz``.

    Raises
    ------
    LimitError
        If the table would not fit in memory.

    See Also
    --------
    read_cover : Reads it back.
    write_hif : Keeps the method and exact labels too.

    Examples
    --------
    >>> hp.write_csv([{"Ada", "=1+1"}], "cover.csv")
    >>> print(Path("cover.csv").read_text("utf-8-sig"), end="")
    node,community
    '=1+1,0
    Ada,0
    """
    cover = Cover(cover)
    system = as_system(cover)
    rows = system.rows
    cells = label_array([as_cell(label) for label in system.nodes.tolist()])
    width = np.mean([len(cell) for cell in cells]) if len(cells) else 0
    require_memory(len(rows.indices) * 4 * (width + 8), "This CSV", "Write fewer communities.")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["node", "community"])
    for index, key in enumerate(map(as_cell, ids_of(cover).keys())):
        writer.writerows((cell, key) for cell in cells[rows.row(index)])
    writer.writerows((cell, "") for cell in cells[~system.used_nodes()])
    write_atomically(path, text.getvalue().encode("utf-8-sig"))  # Excel needs the mark


def as_written(data: bytes) -> list[list[str]] | None:
    """The rows of a file that is as ``write_csv`` left it, where every space counts."""
    if not data.startswith(_START):
        return None
    try:
        reader = csv.reader(io.StringIO(data[len(_START) :].decode(), newline=""), strict=True)
        with fields_of_any_length():
            rows = list(filter(None, reader))
    except (UnicodeError, csv.Error):
        return None
    is_intact = all(len(cells) == 2 and re.fullmatch(r"\d*|_*c\d+", cells[1]) for cells in rows)
    return rows if is_intact else None


def read_cover_rows(rows: list[list[str]]) -> SetSystem:
    """From rows of a node and its community. Communities become hyperedges."""
    labels = typed_labels([_as_label(node) for node, _ in rows])
    assigned = [at for at, cells in enumerate(rows) if cells[1]]
    communities: Sequence[Label] = typed_labels([_as_label(rows[at][1]) for at in assigned])
    ids = sorted(set(communities))
    members = [labels[at] for at in assigned]
    return from_incidences(codes_of(communities, ids), members, len(ids), label_array(ids), labels)


def _as_label(cell: str) -> str:
    return cell[1:] if cell == as_cell(cell[1:]) else cell


def as_cell(label: Label) -> str:
    text = str(label)
    if isinstance(label, int | float) and abs(label) < 1e15:
        return text
    is_converted = _CONVERTED.fullmatch(text.strip()) and not _SHORT_INTEGER.fullmatch(text)
    return f"'{text}" if is_converted or _FORMULA.match(text) else text
