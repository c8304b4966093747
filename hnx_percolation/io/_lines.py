"""One hyperedge a line."""

import re
from itertools import chain

import numpy as np

from ..core._errors import FormatError, brief, warn
from ..core._system import SetSystem, from_incidences, from_integers
from ._incidence import EDGE_NAME, NUMBER
from ._integers import integer_lines, typed_labels
from ._rows import Row, TextFile

_MAX_HEADING_ROWS = 5
_COLUMN_NAME = re.compile(
    r"(nodes?|members?|vertex|vertices|(hyper)?edges?|source|target|from|to|col|column|labels?)"
    r"[ _-]?(id)?[ _-]?\d*",
    re.IGNORECASE,
)
_SEVERAL_NUMBERS = re.compile(r"-?\d+([\s,;]+-?\d+)+")
_DECIMAL = re.compile(r"[-+]?\d*\.\d+(e[-+]?\d+)?", re.IGNORECASE)
_LEADING_COMMENTS = re.compile(r"(?:#(?: [^\n]*)?\n)*")


def read_plain_integers(file: TextFile, is_declared: bool) -> SetSystem | None:
    """The common case of a large file, without a Python object for each number."""
    text = file.text.split("\n", file.skip_lines)[-1] if file.skip_lines else file.text
    if (file.skip_lines or 0) > file.text.count("\n"):
        return None
    if file.comments is not False and (comments := _LEADING_COMMENTS.match(text)):
        text = text[comments.end() :]
    parsed = integer_lines(text, file.delimiter)
    if parsed is None or (not is_declared and (parsed[0] == 2).all()):
        return None
    return from_integers(*parsed)


def read_lines(file: TextFile, rows: list[Row], is_declared: bool) -> SetSystem:
    """``is_declared`` says that the caller chose this format, so no other is suspected."""
    rows = [Row(row.line, [cell for cell in row.cells if cell]) for row in rows]
    n_heading = _count_heading_rows(file, rows) if file.skip_lines is None else 0
    heading, rows = rows[:n_heading], rows[n_heading:]
    if file.delimiter is None:
        _require_one_delimiter(file, rows)
    if not is_declared:
        _require_no_table(file, heading, rows)
    for row in heading:
        if not _is_column_names(row):
            warn(
                f"{file.path}, line {row.line}: {brief(' '.join(row.cells))} was passed over as a "
                f"title. Pass skip_lines={heading[-1].line} to confirm, or skip_lines=0 to read it."
            )
    owners = np.repeat(np.arange(len(rows)), np.array([len(row.cells) for row in rows], int))
    labels = typed_labels(list(chain.from_iterable(row.cells for row in rows)))
    return from_incidences(owners, labels, len(rows))


def _is_column_names(row: Row) -> bool:
    return all(map(_COLUMN_NAME.fullmatch, row.cells))


def _count_heading_rows(file: TextFile, rows: list[Row]) -> int:
    """How many rows at the top are a title or a header."""
    if len(rows) < 2:
        return 0
    top = rows[: min(_MAX_HEADING_ROWS, len(rows) - 1)]
    last_use = {cell: index for index, row in enumerate(rows) for cell in row.cells}
    last_text = max((i for cell, i in last_use.items() if not NUMBER.fullmatch(cell)), default=-1)
    if last_text < len(top) and last_text + 1 <= len(rows) / 2 + 1:  # words above numbers
        words = rows[: last_text + 1]
        if all(not NUMBER.fullmatch(row.cells[0]) for row in words):
            for row in words:
                if sum(bool(NUMBER.fullmatch(cell)) for cell in row.cells) * 2 >= len(row.cells):
                    raise _title_or_hyperedge(file, row)
            return len(words)

    # Labels in a heading do not come back, as those of a hyperedge mostly do.
    n_new = next(
        (
            i
            for i, row in enumerate(top)
            if any(last_use[cell] >= len(top) > i for cell in row.cells)
        ),
        len(top),
    )
    for index, row in enumerate(top[:n_new]):
        if any(last_use[cell] > index for cell in row.cells):
            continue
        later = (cell for cell, last in last_use.items() if last > index)
        if _is_column_names(row) and not any(map(_COLUMN_NAME.fullmatch, later)):
            return index + 1
    return _count_title_rows(file, rows, top[:n_new])


def _count_title_rows(file: TextFile, rows: list[Row], candidates: list[Row]) -> int:
    """A title over text labels is a phrase, set off from the data by its shape."""
    lines = file.text.split("\n")
    gaps = [i for i, row in enumerate(rows[:-1]) if not lines[row.line].strip(" \t,;")]
    is_set_off = len(gaps) == 1 and gaps[0] < len(candidates) and len(rows) > 2 * gaps[0] + 2
    first = rows[0]
    if not candidates or " " not in lines[first.line - 1].strip():
        return 0
    if len(first.cells) == 1 and " " in first.cells[0]:
        others = [row for row in rows[len(candidates) :] if len(row.cells) == 1]
        if is_set_off and all(len(row.cells) == 1 for row in rows[: gaps[0] + 1]):
            return gaps[0] + 1
        if not others and any(len(row.cells) > 1 for row in rows):
            if not any(" " in cell for row in rows[1:] for cell in row.cells):
                return 1
            raise _title_or_hyperedge(file, first)
    elif is_set_off and not any(mark in lines[rows[-1].line - 1] for mark in "\t,;"):
        raise _title_or_hyperedge(file, rows[gaps[0]])
    return 0


def _title_or_hyperedge(file: TextFile, row: Row) -> FormatError:
    return file.error(
        row.line,
        f"{brief(row.cells)} may be a title, a header or a hyperedge. Pass skip_lines={row.line} "
        "to pass it over, or skip_lines=0 to read it.",
    )


def _require_one_delimiter(file: TextFile, rows: list[Row]) -> None:
    """Among numbers, a label such as "3 4" is two nodes that were separated in another way."""
    labels = {cell for row in rows for cell in row.cells}
    odd = {
        cell for cell in labels if _SEVERAL_NUMBERS.fullmatch(cell) and f'"{cell}"' not in file.text
    }
    if odd and all(map(NUMBER.fullmatch, labels - odd)):
        row = next(row for row in rows if not odd.isdisjoint(row.cells))
        raise file.error(
            row.line,
            f"{min(odd.intersection(row.cells))!r} may be one label or several, since the file "
            "mixes separators. Use only one, or pass delimiter= to keep such labels whole.",
        )


def _require_no_table(file: TextFile, heading: list[Row], rows: list[Row]) -> None:
    """Refuse what may be a table, whose columns are not all nodes."""
    names = heading[-1].cells if heading and _is_column_names(heading[-1]) else []
    settle = 'Pass format="lines" if every field is a node'
    if len(names) > 1 and EDGE_NAME.fullmatch(names[0]):
        message = f"the column {names[0]!r} seems to hold ids. Remove it. {settle}."
        raise file.error(heading[-1].line, message)
    widths = {len(row.cells) for row in rows}
    if len(widths) != 1 or names:
        return
    table = 'or format="incidence" with edge_col= and node_col= if a row is one incidence'
    if widths == {2}:
        message = f"two columns throughout may be pairs or an incidence table. {settle}, {table}."
        raise file.error(rows[0].line, message)
    if len(rows) < 2 or widths == {1}:
        return
    columns = list(zip(*(row.cells for row in rows), strict=True))
    is_weights = [
        all(map(NUMBER.fullmatch, c)) and any(map(_DECIMAL.fullmatch, c)) for c in columns
    ]
    has_header = (
        len(rows) > 2
        and not any(map(NUMBER.fullmatch, rows[0].cells))
        and any(all(map(NUMBER.fullmatch, column[1:])) for column in columns)
    )
    is_headed = bool(heading) and {len(heading[-1].cells)} == widths
    if has_header or is_headed or 0 < sum(is_weights) < len(columns):
        message = f"this looks like a table whose columns differ in kind. {settle}, {table}."
        raise file.error((heading or rows)[0].line, message)
