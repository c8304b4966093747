"""Writing a cover for spreadsheets."""

import csv
import io
import re

import numpy as np

from ..core._cover import Cover, CoverLike
from ..core._edgelist import as_system
from ..core._labels import Label, label_array
from ..core._memory import require_memory
from ._files import PathLike, write_atomically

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

    An unassigned node has an empty community. A label that a spreadsheet would evaluate or
    convert, such as ``=1+1`` or ``007``, gets an apostrophe in front. A failure leaves an
    earlier file whole.

    Examples
    --------
    >>> hp.write_csv([{"Ada", "=1+1"}], "cover.csv")
    >>> print(Path("cover.csv").read_text("utf-8-sig"), end="")
    node,community
    '=1+1,0
    Ada,0
    """
    system = as_system(Cover(cover))
    rows = system.rows
    cells = label_array([_as_cell(label) for label in system.nodes.tolist()])
    width = np.mean([len(cell) for cell in cells]) if len(cells) else 0
    require_memory(len(rows.indices) * 4 * (width + 8), "This CSV", "Write fewer communities.")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["node", "community"])
    for index in range(rows.n_rows):
        writer.writerows((cell, index) for cell in cells[rows.row(index)])
    writer.writerows((cell, "") for cell in cells[~system.used_nodes()])
    write_atomically(path, text.getvalue().encode("utf-8-sig"))  # Excel needs the mark


def _as_cell(label: Label) -> str:
    text = str(label)
    if isinstance(label, int | float) and abs(label) < 1e15:
        return text
    is_converted = _CONVERTED.fullmatch(text.strip()) and not _SHORT_INTEGER.fullmatch(text)
    return f"'{text}" if is_converted or _FORMULA.match(text) else text
