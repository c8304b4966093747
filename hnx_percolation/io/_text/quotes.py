"""Fields in quotes, as pandas reads them, but never so that a stray quote swallows rows."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .._files import format_error

QUOTED_FIELD = r'"[^"]*(?:""[^"]*)*"'


@contextmanager
def fields_of_any_length() -> Iterator[None]:
    """The limit belongs to the whole process, so it is put back."""
    before = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def quoted_records(
    path: Path, lines: list[str], delimiter: str, is_comment: Callable[[int], bool]
) -> list[tuple[int, list[str]]]:
    """The cells of each record, with the number of its first line."""
    # csv takes a quote only right beside the delimiter, so close up the spaces round it.
    gap = "[ ]" if delimiter == "\t" else r"[ \t]"
    mark = re.escape(delimiter)
    spaced = re.compile(rf"(^|{mark}){gap}*({QUOTED_FIELD}){gap}*?(?={mark}|$)")

    def record(start: int, strict: bool) -> tuple[list[str], int]:
        rest = (spaced.sub(r"\1\2", lines[at]) + "\n" for at in range(start, len(lines)))
        reader = csv.reader(
            _then_end(rest), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        return next(reader), reader.line_num

    records = []
    at = 0
    width = 0
    is_unquoted = delimiter == "\t" and _is_one_row_a_line(lines)
    with fields_of_any_length():
        while at < len(lines):
            if is_comment(at):
                at += 1
                continue
            if is_unquoted:
                cells = list(map(_alone, lines[at].split("\t")))
                n_lines = 1
            else:
                try:
                    cells, n_lines = record(at, strict=True)
                except csv.Error:
                    cells, n_lines = record(at, strict=False)
                    swallowed = lines[at + 1 : at + n_lines]
                    has_rows = any(line.count(delimiter) + 1 >= width for line in swallowed[:-1])
                    is_whole = len(cells) == width and lines[at].count(delimiter) + 1 < width
                    is_whole |= len(cells) == width and delimiter not in "".join(swallowed)
                    if at + n_lines > len(lines) or (swallowed and (has_rows or not is_whole)):
                        message = 'a quote is not closed properly. Inside a quoted label, write "".'
                        raise format_error(path, at + 1, message) from None
            records.append((at + 1, cells))
            at = at + n_lines
            width = max(width, len(cells))
    return records


def _then_end(lines: Iterator[str]) -> Iterator[str]:
    """Add a last line. A record that reads it has met the end of the file inside quotes."""
    yield from lines
    yield "\n"


def _is_one_row_a_line(lines: list[str]) -> bool:
    """Web of Science quotes nothing, so a title may begin with a quote that never ends."""
    counts = [line.count("\t") for line in lines if line.strip()]
    return (
        len(counts) > 2
        and len(set(counts[1:])) == 1
        and 0 <= counts[1] - counts[0] <= 1 < counts[0]
    )


def _alone(cell: str) -> str:
    if re.match(rf" *{QUOTED_FIELD}", cell):
        return next(csv.reader([cell], delimiter="\t", skipinitialspace=True))[0]
    return cell
