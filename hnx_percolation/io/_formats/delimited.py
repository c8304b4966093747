"""Text with fields: split the rows once, decide their layout, and hand it to its reader."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._runtime.advice import option_text
from ..._runtime.errors import FormatError, brief
from ..._sparse.rows import Ints
from ...core._system import SetSystem, from_integers
from .._files import kind_of
from .._text.integers import integer_lines
from .._text.layout import Lines, Matrix, Table, decide
from .._text.layout.columns import under_known_header
from .._text.layout.decision import refuse_titled_table
from .._text.layout.signs import sample
from .._text.rows import WHOLE_LINE, Grid, TextFile, split_rows
from .lines import read_lines
from .matrix import read_matrix
from .table import read_table

_KEYED = ("named", "memberships")  # the formats whose rows begin with a name
# The suffixes of plain text and of tables, which say nothing of a format.
_PLAIN_SUFFIX = re.compile(r"(\.(te?xt|[cpst]sv|tab|data?|asc|li?st|md|prn|xls[xm]?))?")
_LINE = re.compile(".+")
_LEADING_COMMENTS = re.compile(r"(?:[#%](?: [^\n]*)?\n)*")


def read_delimited(file: TextFile, format: str | None) -> SetSystem:
    if format in (None, "lines") and (system := _plain_integers(file, format)):
        return _with_doubts(file, system, is_guessed=format is None)
    if format == "blocks":
        file = replace(file, delimiter=WHOLE_LINE)
    try:
        grid = split_rows(
            file, is_literal=format not in (None, *_KEYED), is_table=format == "incidence"
        )
    except FormatError as error:
        if format is not None:
            raise
        grid = _as_table_instead(file, error)
    layout = decide(file, grid, format)
    _note_reading(file, grid, layout, format)
    if isinstance(layout, Lines):
        is_guessed = format is None and layout.ids is None and not grid.is_printed
        return _with_doubts(file, read_lines(file.path, layout), is_guessed)
    if isinstance(layout, Matrix):
        return read_matrix(file, layout, is_one_hot=format == "one-hot")
    return read_table(file, layout, grid.delimiter)


def _with_doubts(file: TextFile, system: SetSystem, is_guessed: bool) -> SetSystem:
    """Warn if a file that was read as lines, for want of another reading, may have a format."""
    has_options = (file.delimiter, file.skip_lines) != (None, None)
    if not is_guessed or has_options or file.warnings or not system.rows.n_rows:
        return system
    section, suffix = _first_section(file.text), kind_of(file.path)
    if section or not _PLAIN_SUFFIX.fullmatch(suffix):
        sign = f"{brief(section)} seems to begin a section" if section else f"it ends in {suffix}"
        first = brief(system.nodes[system.rows.row(0)].tolist())
        message = (
            f"{sign}, as in a format that is not known here. Each line was read as a hyperedge, "
            f"and the first is {first}. If that is right, pass {option_text(format='lines')}. If "
            "not, save the data as a table."
        )
        file.warn(None, message)
    return system


def _first_section(text: str) -> str | None:
    """Find a line that opens with * or @ and a word, unless that mark is usual in labels."""
    for mark in "*@":
        if mark in text and not re.search(rf"[ \t,;][{mark}][^\W\d]", text):
            lines = re.findall(rf"(?m)^[{mark}][^\W\d].*", text)
            if 0 < 3 * len(lines) <= 2 * len(_LINE.findall(text)):
                return str(lines[0])
    return None


def _note_reading(
    file: TextFile, grid: Grid, layout: Lines | Table | Matrix, format: str | None
) -> None:
    reading = file.reading
    rows = [row for row in grid.rows if row.cells]
    if isinstance(layout, Lines):
        reading.format = format or ("lines" if layout.ids is None else "named")
        is_row_by_row = format != "blocks" and not grid.is_printed
        rows = rows[len(rows) - len(layout.members) :] if is_row_by_row else grid.rows
    else:
        reading.format = format or "incidence"
        rows = layout.rows
    if isinstance(layout, Table):
        edges, nodes = ([layout.names[at] or at for at in x] for x in (layout.edges, layout.nodes))
        reading.columns = f"nodes from {brief(nodes)}" + (f" and ids from {edges}" if edges else "")
    reading.separator = None if grid.delimiter == WHOLE_LINE else grid.delimiter
    file.reading.note_skipped(file.text, rows[0].line if rows else 1, {row.line for row in rows})


def _as_table_instead(file: TextFile, error: FormatError) -> Grid:
    """The prose in a table's cells raises doubts about comments and separators that it need not."""
    try:
        grid = split_rows(file, is_literal=True, is_table=True)
    except FormatError:
        raise error from None
    rows = [row for row in grid.rows if row.cells]
    if under_known_header(file, rows):
        return grid
    refuse_titled_table(file, rows)
    raise error


def _plain_integers(file: TextFile, format: str | None) -> SetSystem | None:
    """The common case of a large file, without a Python object for each number."""
    text = file.text.split("\n", file.skip_lines)[-1] if file.skip_lines else file.text
    if (file.skip_lines or 0) > file.text.count("\n"):
        return None
    if file.comments is not False and (comments := _LEADING_COMMENTS.match(text)):
        text = text[comments.end() :]
    parsed = integer_lines(text, file.delimiter)
    if parsed is None or text.startswith((",", ";", "\t")):  # perhaps the corner above an index
        return None
    sizes, members = parsed
    file.reading.format = "lines"
    file.reading.separator = file.delimiter or next((x for x in ",;\t" if x in text), " ")
    file.reading.note_skipped(file.text, file.text.count("\n", 0, len(file.text) - len(text)) + 1)
    if format is not None:
        return from_integers(sizes, members)
    ends = np.cumsum(sizes)
    if _may_begin_with_keys(members, ends - sizes, file.is_cover):
        return None  # no sample of the rows would show that
    is_last_constant = (members[ends - 1] == members[-1]).all()
    if sizes.min() == sizes.max() or members.max() <= 1 or is_last_constant:
        # It may be a table or a matrix, and some of its rows are enough to raise or to warn.
        text = text.lstrip()
        above = "\n" * file.text.count("\n", 0, len(file.text) - len(text))
        part = replace(file, text=above + "\n".join(_some_lines(text, sizes)))
        decide(part, split_rows(part), format)
    return from_integers(sizes, members)


def _may_begin_with_keys(members: Ints, starts: Ints, is_cover: bool) -> bool:
    """Whether the rows may be numbered, or a cover's rows may each be a node and its groups."""
    if (np.diff(members[starts]) == 1).all():
        return True
    return is_cover and len(pd.unique(np.delete(members, starts))) < len(starts)


def _some_lines(text: str, sizes: Ints) -> list[str]:
    """An even sample, found without splitting the whole."""
    count = len(sample(range(len(sizes)), int(sizes.max())))
    if count == len(sizes) or len(sizes) == sizes.max():  # a square may be symmetric
        return text.split("\n")
    starts = {text.rfind("\n", 0, len(text) * at // count) + 1: None for at in range(count)}
    return [match[0] for start in starts if (match := _LINE.match(text, start))]
