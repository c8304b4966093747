"""One hyperedge a line."""

import re
from itertools import chain

import numpy as np

from ..core._errors import brief, warn
from ..core._system import SetSystem, from_incidences, from_integers
from ._heading import count_heading_rows, is_column_names
from ._incidence import EDGE_NAME
from ._integers import integer_lines
from ._rows import Row, TextFile
from ._values import NUMBER, node_labels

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
    n_heading = count_heading_rows(file, rows) if file.skip_lines is None else 0
    heading, rows = rows[:n_heading], rows[n_heading:]
    if file.delimiter is None:
        _require_one_delimiter(file, rows)
    if not is_declared:
        _require_no_table(file, heading, rows)
    if titles := [" ".join(row.cells) for row in heading if not is_column_names(row)]:
        warn(
            f"{file.path}, line {heading[0].line}: {brief(titles)} was passed over as a title or "
            f"header. Pass skip_lines={heading[-1].line} to confirm, or skip_lines=0 to read it."
        )
    owners = np.repeat(np.arange(len(rows)), np.array([len(row.cells) for row in rows], int))
    labels = node_labels(list(chain.from_iterable(row.cells for row in rows)), file.path)
    return from_incidences(owners, labels, len(rows))


def _require_one_delimiter(file: TextFile, rows: list[Row]) -> None:
    """Among numbers, a label such as "3 4" is two nodes that were separated in another way."""
    labels = {cell for row in rows for cell in row.cells}
    odd = set(filter(_SEVERAL_NUMBERS.fullmatch, labels)) - set(file.text.split('"')[1::2])
    if odd and all(NUMBER.fullmatch(x) or _SEVERAL_NUMBERS.fullmatch(x) for x in labels):
        row = next(row for row in rows if not odd.isdisjoint(row.cells))
        raise file.error(
            row.line,
            f"{min(odd.intersection(row.cells))!r} may be one label or several, since the file "
            "mixes separators. Use only one, or pass delimiter= to keep such labels whole.",
        )


def _require_no_table(file: TextFile, heading: list[Row], rows: list[Row]) -> None:
    """Refuse what may be a table, whose columns are not all nodes."""
    names = heading[-1].cells if heading and is_column_names(heading[-1]) else []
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
