"""A cover as CSV, for spreadsheets and back."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._runtime.limits import require_memory
from ...core._community_properties import NAME, community_names
from ...core._cover import Cover, CoverLike
from ...core._covers import ids_of
from ...core._edgelist import as_system
from ...core._input.cells import typed_labels
from ...core._input.classes import NOISE
from ...core._labels import Label, codes_of, label_array
from ...core._properties import column
from ...core._shares import ADDED, SHARE, shares_from_text
from ...core._steps import ASSIGNED, with_notes
from ...core._system import SetSystem, from_incidences
from .._files import PathLike, write_atomically
from .._text.quotes import fields_of_any_length

# The columns that may follow the node, each with what ``write_csv`` puts in it.
_CELLS = {
    "community": r"\d*|_*c\d+(\.\d+)*",
    SHARE: r"(\d[\d.e-]*)?",
    ADDED: "True|False",
    NAME: r"(?s).*",
}
_START = re.compile(codecs.BOM_UTF8 + rb"node,community(,share,added)?(,name)?\r\n")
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
    has an empty community. A grown cover also has the columns ``share`` and ``added``. A label that
    a spreadsheet would evaluate or convert, such as ``=1+1`` or ``007``, gets an apostrophe in
    front. A failure leaves an earlier file whole.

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
    # A lone quote stands for the empty id, since an empty cell says that a node is unassigned.
    keys = label_array([as_cell(key) or "'" for key in ids_of(cover).keys().tolist()])
    columns: dict[str, Any] = {"node": cells[rows.indices], "community": keys[rows.row_of_entry]}
    if (table := system.incidence_table) is not None:
        columns[SHARE] = table[SHARE].astype(object).where(table[SHARE].notna(), "")
        columns[ADDED] = table[ADDED]
    if names := community_names(system):
        texts = label_array([as_cell(names.get(index, "")) for index in range(len(cover))])
        columns[NAME] = texts[rows.row_of_entry]
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    rest = [False if heading == ADDED else "" for heading in list(columns)[1:]]
    writer.writerows([cell, *rest] for cell in cells[~system.used_nodes()])
    write_atomically(path, text.getvalue().encode("utf-8-sig"))  # Excel needs the mark


def as_written(data: bytes) -> SetSystem | None:
    """Read a file that is as ``write_csv`` left it, where every space counts."""
    if not _START.match(data):
        return None
    try:
        reader = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        with fields_of_any_length():
            header, *rows = filter(None, reader)
    except (UnicodeError, csv.Error):
        return None
    if any(len(cells) != len(header) for cells in rows):
        return None
    for at, heading in enumerate(header[1:], 1):
        if not all(re.fullmatch(_CELLS[heading], cell) for cell in {cells[at] for cells in rows}):
            return None
    return read_cover_rows(rows, header[2:])


def read_cover_rows(rows: list[list[str]], further: list[str]) -> SetSystem:
    """Read rows of a node and its community. ``further`` has the headings of any other cells."""
    labels = typed_labels([_as_label(node) for node, *_ in rows])
    assigned = [at for at, cells in enumerate(rows) if cells[1] not in ("", str(NOISE))]
    keys = ["" if rows[at][1] == "'" else _as_label(rows[at][1]) for at in assigned]
    communities: Sequence[Label] = typed_labels(keys)
    ids = sorted(set(communities))
    members = [labels[at] for at in assigned]
    table = shares_from_text([rows[at][2:4] for at in assigned]) if SHARE in further else None
    codes = codes_of(communities, ids)
    system = from_incidences(codes, members, len(ids), label_array(ids), labels, table)
    pairs = {(x, rows[at][-1]) for x, at in zip(communities, assigned, strict=True)}
    if NAME not in further or len(pairs) > len(ids):  # such a column names no communities
        return system
    texts = {community: _as_label(cell) for community, cell in pairs if cell}
    names = dict(zip(texts, typed_labels(list(texts.values())), strict=True))
    system = replace(system, edge_table=column([names.get(x) for x in ids]).to_frame(NAME))
    return (
        with_notes(system, {ASSIGNED: [NAME]}) if all(isinstance(x, str) for x in ids) else system
    )


def _as_label(cell: str) -> str:
    return cell[1:] if cell == as_cell(cell[1:]) else cell


def as_cell(label: Label) -> str:
    text = str(label)
    if isinstance(label, int | float) and abs(label) < 1e15:
        return text
    is_converted = _CONVERTED.fullmatch(text.strip()) and not _SHORT_INTEGER.fullmatch(text)
    return f"'{text}" if is_converted or _FORMULA.match(text) else text
