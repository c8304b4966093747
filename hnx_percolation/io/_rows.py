"""From text to rows of fields: comments, the delimiter and quotes."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..core._errors import FormatError, brief
from ._files import format_error

_DELIMITERS = ("\t", ";", ",")  # the earlier, the less likely inside a label
_QUOTED = re.compile(r'(?:^|(?<=[\s,;]))"(?:[^"]|"")*"')
_PLAIN_COMMENT = re.compile(r"#+(?:\s|$)|#+[!=*-]")
_HASHTAG_INSIDE = re.compile(r'[^\s#][\s,;]+"?#+[^\s#,;]')
_TRAILING_COMMENT = re.compile(r"\s#(?: |$)")
_NUMBERS_ONLY = re.compile(r"[\d\s,;-]*")
_LABEL_THEN_NUMBERS = re.compile(r"#[^\d\s,;:][^\s,;:]*[\s,;]+\d[\d\s,;]*")  # as in "#N/A,2,3"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\s,;]*')


@dataclass(frozen=True)
class TextFile:
    """A decoded file, and what the caller said about it."""

    path: Path
    text: str
    delimiter: str | None
    skip_lines: int | None
    comments: bool | None

    def error(self, line: int | None, message: str) -> FormatError:
        return format_error(self.path, line, message)


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, less the empty ones at the end


def split_rows(file: TextFile) -> tuple[list[Row], str]:
    """The rows that hold anything, and the delimiter."""
    lines, delimiter = file.text.split("\n"), file.delimiter
    n_skipped = min(file.skip_lines or 0, len(lines))
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter, n_skipped = delimiter or hint[1].replace('"', ","), max(n_skipped, 1)
    lines[:n_skipped] = [""] * n_skipped
    if "#" in file.text and file.comments is not False:
        lines = list(_without_comments(file, lines))
    delimiter = delimiter or _detect_delimiter(file, lines)
    return [row for row in _split(file, lines, delimiter) if row.cells], delimiter


def _unquoted(line: str) -> str:
    """The line with each quoted field blanked out, at the same length."""
    return _QUOTED.sub(lambda match: "_" * len(match[0]), line) if '"' in line else line


def _without_comments(file: TextFile, lines: list[str]) -> Iterator[str]:
    others = [line for line in lines if not _PLAIN_COMMENT.match(line.lstrip())]
    has_hashtags = any(map(_HASHTAG_INSIDE.search, others))
    # Among numbers a # can only start a comment. One line above them may be a header.
    before_hash = [line.partition("#")[0] for line in others]
    data = [line for line in before_hash if line.strip()]
    is_numeric = bool(data) and all(map(_NUMBERS_ONLY.fullmatch, data[len(data) > 1 :]))

    for number, line in enumerate(lines, 1):
        start = line.lstrip()
        if _PLAIN_COMMENT.match(start):
            yield ""
        elif start.startswith("#") and (file.comments or not has_hashtags):
            if not (file.comments or (is_numeric and not _LABEL_THEN_NUMBERS.fullmatch(start))):
                raise _comment_or_label(file, number, start)
            yield ""
        elif "#" in line and (tail := _TRAILING_COMMENT.search(_unquoted(line))):
            if not (file.comments or is_numeric):
                raise _comment_or_label(file, number, line[tail.start() + 1 :])
            yield line[: tail.start()]
        else:
            yield line


def _comment_or_label(file: TextFile, line: int, text: str) -> FormatError:
    message = f"{brief(text)} may be a comment or a label. Pass comments=True or comments=False."
    return file.error(line, message)


def _detect_delimiter(file: TextFile, lines: list[str]) -> str:
    """The separator that most lines use, if the others can only be parts of labels."""
    bare = {n: _unquoted(line).strip(" ") for n, line in enumerate(lines, 1) if line.strip()}
    users = {d: {n for n, line in bare.items() if d in line} for d in _DELIMITERS}
    spaced = {n for n, line in bare.items() if " " in line.strip()}
    if (users[";"] or users[","]) and not any("\t" in bare[n].strip() for n in users["\t"]):
        users["\t"] = set()  # mere padding
    present = [d for d in _DELIMITERS if users[d]]
    if not present:
        return " "

    best = max(present, key=lambda d: len(users[d]))
    in_prose = all(not re.search(r",(?! )", line) for line in bare.values())
    if best == "," and in_prose and len(present) > 1:  # as in "Valjean, Jean"
        best = present[0]
    rivals = {d: users[d] for d in present if d != best} | {" ": spaced}
    for rival, its_users in rivals.items():
        if rival == "\t":
            is_serious = True  # labels hardly hold tabs
        elif (best, rival) == (";", ",") and not in_prose and not _starts_with_semicolons(bare):
            is_serious = len(its_users) >= len(users[best])
        else:
            is_serious = len(its_users - users[best]) > len(users[best])
        if is_serious:
            raise file.error(
                min(its_users - users[best] or its_users),
                f"fields may be separated by {best!r} or by {rival!r}. "
                f"Pass delimiter={best!r} or delimiter={rival!r}.",
            )
    return best


def _starts_with_semicolons(lines: dict[int, str]) -> bool:
    """Whether a header of semicolons alone stands above the commas, which may be decimal."""
    first = next(iter(lines.values()))
    return ";" in first and "," not in first


def _split(file: TextFile, lines: list[str], delimiter: str) -> Iterator[Row]:
    if '"' not in file.text:
        for number, line in enumerate(lines, 1):
            yield _row(number, line.split(None if delimiter == " " else delimiter))
        return

    # csv takes a quote only right beside the delimiter, so close up the spaces round it.
    gap = "[ ]" if delimiter == "\t" else r"[ \t]"
    mark = re.escape(delimiter)
    field = re.compile(rf'(^|{mark}){gap}*("(?:[^"]|"")*"){gap}*?(?={mark}|$)')
    if delimiter == " ":
        lines = [_tabs_to_spaces(line).strip() for line in lines]
    tidy = (field.sub(r"\1\2", line) + "\n" for line in lines)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield _row(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise file.error(
            number, f'a quote is not closed properly ({error}). Inside a quoted label, write "".'
        ) from error


def _tabs_to_spaces(line: str) -> str:
    if "\t" not in line:
        return line
    return "".join(" " if b == "\t" else a for a, b in zip(line, _unquoted(line), strict=True))


def _row(number: int, cells: list[str]) -> Row:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells)
