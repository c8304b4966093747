"""Telling a title or a header from the hyperedges below it."""

import re

from ...._runtime.advice import option_text
from ...._runtime.errors import FormatError, brief
from ..rows import Row, TextFile
from ..values import NUMBER

_MAX_ROWS = 5
COLUMN_NAME = re.compile(
    r"(nodes?|members?|vertex|vertices|(hyper)?edges?|source|target|from|to|col|column|labels?)"
    r"[ _-]?(id)?[ _-]?\d*",
    re.IGNORECASE,
)


def is_column_names(row: Row) -> bool:
    """Whether these are the usual names of columns of nodes, or those that R makes up."""
    return all(map(COLUMN_NAME.fullmatch, row.cells)) or is_series(row.cells, "V")


def is_series(cells: list[str], stem: str, first: int = 1) -> bool:
    """Whether the cells count up after one stem, as a1, a2, a3 do."""
    return cells == [f"{stem}{first + i}" for i in range(len(cells))]


def count_heading_rows(file: TextFile, rows: list[Row]) -> int:
    """How many rows at the top are not data."""
    last_use = {cell: index for index, row in enumerate(rows) for cell in row.cells}
    top = rows[: min(_MAX_ROWS, len(rows) - 1)]
    return (
        _words_above_numbers(file, rows, top, last_use)
        or _down_to_a_header(top, last_use)
        or _title_above_words(file, rows, top, last_use)
    )


def _words_above_numbers(
    file: TextFile, rows: list[Row], top: list[Row], last_use: dict[str, int]
) -> int:
    """The number of rows with words at the top of a file that otherwise has only numbers."""
    count = max((i + 1 for cell, i in last_use.items() if not NUMBER.fullmatch(cell)), default=0)
    if count > min(len(top), len(rows) // 2 + 1):
        return 0
    if any(NUMBER.fullmatch(row.cells[0]) for row in top[:count]):
        return 0
    for row in top[:count]:
        if 2 * len(list(filter(NUMBER.fullmatch, row.cells))) >= len(row.cells):
            raise _title_or_hyperedge(file, row)
    return count


def _down_to_a_header(top: list[Row], last_use: dict[str, int]) -> int:
    """Usual column names, or a series such as author1, author2, unlike any label below."""
    for index, row in enumerate(top):
        if any(last_use[cell] > index for cell in row.cells):
            break  # its labels come back, so the data has begun
        stem = row.cells[0].removesuffix("1")
        is_numbered = stem != "" and is_series(row.cells, stem)
        if is_column_names(row) or (is_numbered and len(row.cells) > 1):
            alike = re.compile(rf"{re.escape(stem)}\d+") if is_numbered else COLUMN_NAME
            below = (cell for cell, last in last_use.items() if last > index)
            return 0 if any(map(alike.fullmatch, below)) else index + 1
    return 0


def _title_above_words(
    file: TextFile, rows: list[Row], top: list[Row], last_use: dict[str, int]
) -> int:
    """Recognise a title: a phrase that does not recur, set off by its shape or a blank line."""
    lines = file.text.split("\n")
    if not top or " " not in lines[top[0].line - 1].strip():
        return 0
    gaps = [i + 1 for i, row in enumerate(rows[:-1]) if not lines[row.line].strip(" \t,;")]
    is_set_off = len(gaps) == 1 and gaps[0] <= len(top) and 2 * gaps[0] < len(rows)
    count = gaps[0] if is_set_off else 1
    title, body = rows[:count], rows[count:]
    if any(last_use[cell] >= count for row in title for cell in row.cells):
        return 0

    if all(len(row.cells) == 1 for row in title):
        if is_set_off:
            return count
        if all(len(row.cells) > 1 for row in body):
            phrases = {_shape(cell) for row in body[:1000] for cell in row.cells if " " in cell}
            if _shape(title[0].cells[0]) in phrases:
                return 0  # a hyperedge of one name
            if any(" " in cell for row in body for cell in row.cells):
                raise _title_or_hyperedge(file, title[0])
            return count
    elif is_set_off and not any(mark in lines[body[0].line - 1] for mark in "\t,;"):
        raise _title_or_hyperedge(file, title[-1])
    return 0


def _shape(phrase: str) -> tuple[bool, bool, bool, bool]:
    """How a phrase ends, which tells "Oak O." and "Olga Oak" from "Our authors"."""
    last = phrase.split()[-1]
    return last[0].isupper(), last.isupper(), last[0].isdigit(), len(phrase.split()) > 4


def _title_or_hyperedge(file: TextFile, row: Row) -> FormatError:
    return file.error(
        row.line,
        f"{brief(row.cells)} may be a title, a header or a hyperedge. Pass "
        f"{option_text(skip_lines=row.line)} to pass it over, or {option_text(skip_lines=0)} to "
        "read it.",
    )
