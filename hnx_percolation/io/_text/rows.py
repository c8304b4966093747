"""From text to rows of fields.

That takes four kinds of guess: which lines are comments, what the delimiter is, whether lines are
printed lists or begin with a name, and whether a bare NA is missing. What the fields then mean is
decided in ``layout/``.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ..._runtime.advice import option_text
from ..._runtime.errors import FormatError, brief
from ..._runtime.warning import warn_of_input
from ...core._input.cells import NULL, printed_members
from ...core._reading import Reading
from .._files import format_error, require_room
from .quotes import QUOTED_FIELD, quoted_records

Column: TypeAlias = str | int

MAX_TITLE_ROWS = 20
WHOLE_LINE = "\x1f"  # as a delimiter: no text holds it
_DELIMITERS = ("\t", ";", ",")  # the earlier, the less likely inside a label
_QUOTED = re.compile(rf"(?:^|(?<=[\s,;])){QUOTED_FIELD}")
_PLAIN_COMMENT = re.compile(r"#+(?:\s|$)|#+[!=*-]")
_COMMENT = re.compile(rf"\s*({_PLAIN_COMMENT.pattern}|%+( [^,;\t]*)?$)")
_HASHTAG_INSIDE = re.compile(r'[^\s#][\s,;]+"?#+[^\s#,;]')
_TRAILING_COMMENT = re.compile(r"\s#(?: |$)")
_NUMBERS_ONLY = re.compile(r"[\d\s,;-]*")
_LABEL_THEN_NUMBERS = re.compile(r"#[^\d\s,;:][^\s,;:]*[\s,;]+\d[\d\s,;]*")  # as in "#N/A,2,3"
_DECIMALS_ONLY = re.compile(r"[\d\s,;.e+-]*")
_NAME_AND_COLON = re.compile(
    r'\s*(?P<name>[^:,;\t"]+(?=:(\s|$))|[^\W\d]\w*(?=:[^:]*$)):(?!//)(?!.*: )(?P<rest>.*)'
)
_NUMBER_AND_ARROW = re.compile(r"\s*(?P<name>\d+)>(?P<rest>\s.*|$)")
_NEEDLESSLY_QUOTED = re.compile(r'(?:^|[\s,;])"[\w.]*"(?:$|[\s,;])')
_BARE_IN_R = re.compile(r"_*|NA|TRUE|FALSE|[\d.,e+-]+")
_MARKDOWN_FENCE = re.compile(r"\s*```\w*\s*")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\s,;]*')


@dataclass(frozen=True, kw_only=True)
class Columns:
    """What the caller said about the columns of a table."""

    edge_cols: tuple[Column, ...] = ()
    node_cols: tuple[Column, ...] = ()
    split: str | None = None

    @property
    def has_whole_rows(self) -> bool:
        """Whether a row of a table holds several members, and not one incidence."""
        return self.split is not None or len(self.node_cols) > 1

    @property
    def lower_names(self) -> set[str]:
        return {str(name).lower() for name in (*self.edge_cols, *self.node_cols)}

    def has_node_column(self, name: str, position: int | None = None) -> bool:
        return any(x == position or str(x).lower() == name.lower() for x in self.node_cols)


@dataclass(frozen=True)
class TextFile(Columns):
    """A decoded file, and what the caller said about it."""

    path: Path
    text: str
    delimiter: str | None
    skip_lines: int | None
    comments: bool | None
    is_cover: bool = False  # whether its hyperedges are known to be communities
    reading: Reading = field(default_factory=Reading)
    warnings: list[str] = field(default_factory=list)  # those that were given so far

    def error(self, line: int | None, message: str) -> FormatError:
        return format_error(self.path, line, message)

    def warn(self, line: int | None, message: str) -> None:
        self.warnings.append(message)
        warn_of_input(str(self.error(line, message)))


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


def split_rows(file: TextFile, is_literal: bool = False, is_table: bool = False) -> Grid:
    """Split the text into rows. With ``is_literal``, ``e1: a b`` is not read as a named row."""
    start = file.text[:50_000]
    is_spaced = file.delimiter == " " or not any(mark in start for mark in _DELIMITERS)
    marks = (*_DELIMITERS, file.delimiter or ",", file.split or ",", " " if is_spaced else ",")
    require_room(file.path, file.text, marks)
    lines = file.text.split("\n")
    delimiter = file.delimiter
    n_skipped = min(file.skip_lines or 0, len(lines))
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter = delimiter or hint[1].replace('"', ",")
        n_skipped = max(n_skipped, 1)
    lines[:n_skipped] = [""] * n_skipped
    if "```" in file.text and file.comments is not False:
        lines = ["" if _MARKDOWN_FENCE.fullmatch(line) else line for line in lines]
    if is_table and file.comments is None:
        _uncomment_header(file, lines)
    header = _header(file, lines, delimiter) if is_table else None
    if header and not file.comments and not _is_numeric(lines):
        return _table_rows(file, lines, *header)
    if "%" in file.text and file.comments is not False:
        lines = _without_percent_comments(file, lines)
    if "#" in file.text and file.comments is not False:
        lines = list(_without_comments(file, lines))

    names = None if is_literal else _names_before_marks(lines, file.is_cover)
    if names:
        lines = [names[at][1] if at in names else "" for at in range(1, len(lines) + 1)]
    if delimiter in (None, ",") and (rows := _printed_rows(lines)):
        grid = Grid(rows, ",", is_printed=True)
    else:
        delimiter = delimiter or _table_delimiter(file, lines) or _detect_delimiter(file, lines)
        rows = _split(file, _without_missing(lines, delimiter), delimiter)
        grid = Grid([row for row in rows if row.cells or row.width > 1], delimiter)
    if names:
        found = {row.line: row.cells for row in grid.rows}
        rows = [_row(line, [name, *found.get(line, [])]) for line, (name, _) in names.items()]
        return Grid(rows, grid.delimiter, is_named=True)
    return grid


def _names_before_marks(lines: list[str], is_cover: bool) -> dict[int, tuple[str, str]] | None:
    """Split lines such as ``e1: a, b`` into name and rest, if all have a name of their own."""
    names = {}
    for number, line in enumerate(lines, 1):
        if match := _NUMBER_AND_ARROW.fullmatch(line) or _NAME_AND_COLON.fullmatch(line):
            names[number] = match["name"].strip(), match["rest"].strip()
        elif line.strip():
            return None
    distinct = {name for name, _ in names.values()}
    # One line alone may be a hyperedge in which a label holds a colon.
    is_sure = len(distinct) > 1 or is_cover or all(map(str.isdecimal, distinct))
    return names if names and len(distinct) == len(names) and is_sure else None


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


def _uncomment_header(file: TextFile, lines: list[str]) -> None:
    """Many collections name the columns in a comment, as in ``# source, target``."""
    wanted = {x.casefold() for x in (*file.edge_cols, *file.node_cols) if isinstance(x, str)}
    first = next((at for at, line in enumerate(lines) if line.strip()[:1] not in "#%"), 0)
    below = lines[first].casefold()
    if all(name in below for name in wanted):
        return
    for at in range(first):
        separator = r"\s*[,;\t]\s*" if re.search("[,;\t]", lines[at]) else " +"
        names = re.split(separator, lines[at].strip("#% "))
        if wanted <= {name.casefold() for name in names}:
            lines[at] = next((mark for mark in _DELIMITERS if mark in below), " ").join(names)


def _header(file: TextFile, lines: list[str], delimiter: str | None) -> tuple[int, str] | None:
    """The line that names the caller's columns, or else the first, with its delimiter."""
    wanted = {x.casefold() for x in (*file.edge_cols, *file.node_cols) if isinstance(x, str)}
    top = islice(((at, line) for at, line in enumerate(lines) if line.strip()), MAX_TITLE_ROWS)
    marks = [delimiter] if delimiter else [*_DELIMITERS, WHOLE_LINE][: 3 + bool(file.split)]
    candidates = [(at, line, mark) for at, line in top for mark in marks if mark != " "]
    if wanted:
        for at, line, mark in candidates:
            cells = [cell.strip(' "').casefold() for cell in line.split(mark)]
            if wanted <= set(cells) and (len(cells) > 1 or mark == marks[-1]):
                return at, mark
    plain = [x for x in candidates if not _COMMENT.match(x[1]) and x[2] != file.split]
    first = next(((at, mark) for at, line, mark in plain if mark in _unquoted(line)), None)
    return None if wanted or not first or first[0] > plain[0][0] + (not file.node_cols) else first


def _table_rows(file: TextFile, lines: list[str], header: int, delimiter: str) -> Grid:
    """Split the rows of a table. There ``#`` starts a comment only before prose or a short line."""
    n_marks = max(_unquoted(lines[header]).rstrip(f" {delimiter}").count(delimiter), 1)

    def is_comment(at: int) -> bool:
        if file.comments is False or at == header or not _COMMENT.match(lines[at]):
            return False
        n_in_prose = lines[at].count(f"{delimiter} ") * (f"{delimiter} " not in lines[header])
        return at < header or lines[at].count(delimiter) - n_in_prose < n_marks

    rows = _split(file, _without_missing(lines, delimiter), delimiter, is_comment)
    return Grid([row for row in rows if row.cells or row.width > 1], delimiter)


def _table_delimiter(file: TextFile, lines: list[str]) -> str | None:
    """Find the delimiter of a table in its first line, since its cells may hold joined names."""
    if file.split is None:
        return None
    first = next((line for line in lines if line.strip()), "")
    if others := [x for x in _DELIMITERS if x in _unquoted(first) and x != file.split]:
        return others[0]
    only = [str(column).casefold() for column in (*file.edge_cols, *file.node_cols)]
    if only == [first.strip(' "').casefold()] or (only == ["0"] and '"' not in first):
        return WHOLE_LINE
    return None


def _unquoted(line: str) -> str:
    """The line with each quoted field blanked out, at the same length."""
    return _QUOTED.sub(lambda match: "_" * len(match[0]), line) if '"' in line else line


def _without_comments(file: TextFile, lines: list[str]) -> Iterator[str]:
    others = [line for line in lines if not _PLAIN_COMMENT.match(line.lstrip())]
    has_hashtags = any(map(_HASHTAG_INSIDE.search, others))
    is_numeric = _is_numeric(lines)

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


def _is_numeric(lines: list[str]) -> bool:
    """Among numbers a # can only start a comment. One line above them may be a header."""
    data = [start for line in lines if (start := line.partition("#")[0]).strip()[:1] not in "%"]
    return bool(data) and all(map(_NUMBERS_ONLY.fullmatch, data[len(data) > 1 :]))


def _comment_or_label(file: TextFile, line: int, text: str) -> FormatError:
    message = (
        f"{brief(text)} may be a comment or a label. Pass {option_text(comments=True)} or "
        f"{option_text(comments=False)}."
    )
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
        elif _is_part_of_labels(rival, [bare[n] for n in sorted(users[best])[:1000]], best):
            is_serious = False
        elif (best, rival) == (";", ",") and not in_prose and not _starts_with_semicolons(bare):
            is_serious = len(its_users) >= len(users[best])
        else:
            is_serious = len(its_users - users[best]) > len(users[best])
        if is_serious:
            raise file.error(
                min(its_users - users[best] or its_users),
                f"fields may be separated by {best!r} or by {rival!r}. "
                f"Pass {option_text(delimiter=best)} or {option_text(delimiter=rival)}.",
            )
    return best


def _is_part_of_labels(mark: str, lines: list[str], delimiter: str) -> bool:
    """Whether most labels hold it, as names do, so that a line with only this is one name."""
    labels = [label for line in lines for cell in line.split(delimiter) if (label := cell.strip())]
    n_holding = sum(mark in x and not _NUMBERS_ONLY.fullmatch(x) for x in labels)
    return 3 * n_holding > 2 * len(labels)


def _starts_with_semicolons(lines: dict[int, str]) -> bool:
    """Whether a header of semicolons alone stands above the commas, which may be decimal."""
    first = next(iter(lines.values()))
    return ";" in first and "," not in first


def _split(
    file: TextFile,
    lines: list[str],
    delimiter: str,
    is_comment: Callable[[int], bool] = lambda _: False,
) -> list[Row]:
    if '"' not in file.text:
        mark = None if delimiter == " " else delimiter
        return [_row(at + 1, x.split(mark)) for at, x in enumerate(lines) if not is_comment(at)]
    if delimiter == " ":
        lines = [_tabs_to_spaces(line).strip() for line in lines]
    return [_row(*each) for each in quoted_records(file.path, lines, delimiter, is_comment)]


def _tabs_to_spaces(line: str) -> str:
    if "\t" not in line:
        return line
    return "".join(" " if b == "\t" else a for a, b in zip(line, _unquoted(line), strict=True))


def _row(number: int, cells: list[str]) -> Row:
    width = len(cells)
    cells = [cell.strip() for cell in cells]
    if NULL in cells:
        cells = ["" if cell == NULL else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, width)
