"""From text to rows of fields: comments, the delimiter and quotes."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ..core._cells import printed_members
from ..core._errors import FormatError, brief
from ._files import format_error

Column: TypeAlias = str | int

_WHOLE_LINE = "\x1f"  # as a delimiter: no text holds it
_DELIMITERS = ("\t", ";", ",")  # the earlier, the less likely inside a label
_QUOTED = re.compile(r'(?:^|(?<=[\s,;]))"(?:[^"]|"")*"')
_PLAIN_COMMENT = re.compile(r"#+(?:\s|$)|#+[!=*-]")
_HASHTAG_INSIDE = re.compile(r'[^\s#][\s,;]+"?#+[^\s#,;]')
_TRAILING_COMMENT = re.compile(r"\s#(?: |$)")
_NUMBERS_ONLY = re.compile(r"[\d\s,;-]*")
_LABEL_THEN_NUMBERS = re.compile(r"#[^\d\s,;:][^\s,;:]*[\s,;]+\d[\d\s,;]*")  # as in "#N/A,2,3"
_DECIMALS_ONLY = re.compile(r"[\d\s,;.e+-]*")
_NAME_AND_COLON = re.compile(
    r'\s*(?P<name>[^:,;\t"]+(?=:(\s|$))|[^\W\d]\w*(?=:[^:]*$)):(?!//)(?!.*: ).*'
)
_NEEDLESSLY_QUOTED = re.compile(r'(?:^|[\s,;])"[\w.]*"(?:$|[\s,;])')
_BARE_IN_R = re.compile(r"_*|NA|TRUE|FALSE|[\d.,e+-]+")
_MARKDOWN_FENCE = re.compile(r"\s*```\w*\s*")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\s,;]*')


@dataclass(frozen=True)
class TextFile:
    """A decoded file, and what the caller said about it."""

    path: Path
    text: str
    delimiter: str | None
    skip_lines: int | None
    comments: bool | None
    edge_col: Column | None = None
    node_cols: tuple[Column, ...] = ()
    split: str | None = None

    @property
    def has_whole_rows(self) -> bool:
        """Whether a row of a table holds several members, and not one incidence."""
        return self.split is not None or len(self.node_cols) > 1

    def error(self, line: int | None, message: str) -> FormatError:
        return format_error(self.path, line, message)


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, up to the last that holds anything
    width: int  # counting the blank ones after that

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


class Grid(NamedTuple):
    """A file's fields, before anything is said about what they mean."""

    rows: list[Row]
    delimiter: str
    is_printed: bool = False  # each line is a list as Python prints it
    is_named: bool = False  # each line began with a name and a colon, which is its first cell


def split_rows(file: TextFile, is_literal: bool = False) -> Grid:
    """The rows that hold a field, if only a blank one. Literally, a colon ends no name."""
    lines, delimiter = file.text.split("\n"), file.delimiter
    n_skipped = min(file.skip_lines or 0, len(lines))
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter, n_skipped = delimiter or hint[1].replace('"', ","), max(n_skipped, 1)
    lines[:n_skipped] = [""] * n_skipped
    if "```" in file.text and file.comments is not False:
        lines = ["" if _MARKDOWN_FENCE.fullmatch(line) else line for line in lines]
    if "%" in file.text and file.comments is not False:
        lines = _without_percent_comments(file, lines)
    if "#" in file.text and file.comments is not False:
        lines = list(_without_comments(file, lines))

    names = None if is_literal else _names_before_colons(lines)
    if names:
        lines = [line.partition(":")[2].strip() for line in lines]
    if delimiter in (None, ",") and (rows := _printed_rows(lines)):
        grid = Grid(rows, ",", is_printed=True)
    else:
        delimiter = delimiter or _table_delimiter(file, lines) or _detect_delimiter(file, lines)
        rows = list(_split(file, _without_missing(lines, delimiter), delimiter))
        grid = Grid([row for row in rows if row.cells or row.width > 1], delimiter)
    if names:
        found = {row.line: row.cells for row in grid.rows}
        rows = [_row(line, [name, *found.get(line, [])]) for line, name in names.items()]
        return Grid(rows, grid.delimiter, is_named=True)
    return grid


def _names_before_colons(lines: list[str]) -> dict[int, str] | None:
    """The names by line, if every line is like ``e1: a, b``, each with a name of its own."""
    names = {}
    for number, line in enumerate(lines, 1):
        if match := _NAME_AND_COLON.fullmatch(line):
            names[number] = match["name"].strip()
        elif line.strip():
            return None
    return names if len(set(names.values())) == len(names) > 1 else None


def _printed_rows(lines: list[str]) -> list[Row] | None:
    rows = []
    for number, line in enumerate(lines, 1):
        if (members := printed_members(line)) is not None:
            rows.append(Row(number, members, len(members)))
        elif line.strip():
            return None
    return rows


def _without_missing(lines: list[str], delimiter: str) -> list[str]:
    """R quotes all text, so there a bare NA is an empty cell."""
    if not any(map(_NEEDLESSLY_QUOTED.search, lines[:2])) or not any("NA" in x for x in lines):
        return lines
    bare = [_unquoted(line) for line in lines]
    if not all(
        _BARE_IN_R.fullmatch(x)
        for x in set(re.split(rf"[\s{re.escape(delimiter)}]", " ".join(bare)))
    ):
        return lines
    return [re.sub(rf"({_QUOTED.pattern})|NA", lambda m: m[1] or '""', line) for line in lines]


def _without_percent_comments(file: TextFile, lines: list[str]) -> list[str]:
    """Among text, only a sentence after a % is a comment, since ``% fat`` may be a label."""
    data = [line for line in lines if line.strip()[:1] not in "%#"]
    is_sure = file.comments or (data and all(map(_DECIMALS_ONLY.fullmatch, data)))
    comment = re.compile(r"\s*%.*" if is_sure else r"\s*%+( [^,;\t]*)?")
    return ["" if comment.fullmatch(line) else line for line in lines]


def _table_delimiter(file: TextFile, lines: list[str]) -> str | None:
    """Where cells hold joined names, only the first line shows what parts the cells."""
    if file.split is None:
        return None
    first = next((line for line in lines if line.strip()), "")
    marks = [mark for mark in _DELIMITERS if mark in _unquoted(first)]
    if others := [mark for mark in marks if mark != file.split]:
        return others[0]
    only = [
        str(column).casefold() for column in (file.edge_col, *file.node_cols) if column is not None
    ]
    if only == [first.strip(' "').casefold()] or (only == ["0"] and '"' not in first):
        return _WHOLE_LINE
    return None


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
    cells, width = [cell.strip() for cell in cells], len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, width)
