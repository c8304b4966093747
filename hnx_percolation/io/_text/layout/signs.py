"""The evidence that rows are a table and not hyperedges.

In a file of hyperedges, labels move between columns. In a table, a column has values of its own,
and the header's cells never come back. Blank cells change nothing.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeVar

from ....core._input.cells import separator_in
from ....core._input.signs import columns_of_few_values
from ..rows import Row
from ..values import NUMBER
from .heading import is_series

Item = TypeVar("Item")

NODE_WORD = re.compile(
    r"(author|member|person|people|user|actor|student|participant|player|gene|protein|item|product"
    r"|tag|keyword|node|vertex|sender|recipient|name)s?",
    re.IGNORECASE,
)
GROUP_WORD = re.compile(
    r"((hyper)?edge|paper|doi|group|team|club|event|project|basket|order|invoice|transaction|movie"
    r"|film)s?",
    re.IGNORECASE,
)
_USUAL_WORD = re.compile(
    rf"{NODE_WORD.pattern}|{GROUP_WORD.pattern}|(source|target|from|to|id|title|journal|class|role"
    r"|type|kind|category|label|weight|count|score|value|year|date|time|timestamp|description"
    r"|community|cluster)s?|(?-i:PT|AU|AF|TI|SO|DE|PY|UT)",  # the last are Web of Science's
    re.IGNORECASE,
)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")
_NO_NAME = re.compile(
    rf"{NUMBER.pattern}|\d+[-/.:]\d+([-/.:T +]\d+)*Z?"
)  # a number, a date or a time
_FRACTION = re.compile(r"[-+]?\d*\.\d+(e[-+]?\d+)?", re.IGNORECASE)
_SAMPLE_ROWS = 1500  # enough to see a sign, in a few milliseconds
_SAMPLE_CELLS = 30_000  # wide rows are sampled more thinly
_FEWEST_ROWS = 8  # however wide they are
_MAX_TITLES = 5  # lines above a header; more narrow rows are data
_NAMES_PER_CODE = 6  # of so many names in a wide header, one may also be a value below
_MOSTLY_USUAL = 0.6  # with this share of usual names, a row is a header whatever is below it
_FEWEST_USUAL = 2  # one alone, such as "group", may be a label
_ROWS_PER_BRACKET = 3  # if one row in so many has a split bracket, it is no odd label
_REPEATS_PER_MOVE = 20  # a column keeps to itself if so few of its repeats occur elsewhere
_TIMES_EACH = 2  # labels "come back often" if they occur over so many times, on average
_FEW_REPEATS = 3  # fewer than so many say nothing about a column
_DIGITS = 20  # more than any int of 64 bits has
_MANY_ROWS = 12  # from which a column's keeping to itself is no longer chance


def sample(items: Sequence[Item], width: int = 1) -> list[Item]:
    """Evenly spread, since a sorted file begins with the hyperedges of one node."""
    stride = 1 + max(len(items) // _SAMPLE_ROWS, len(items) * width // _SAMPLE_CELLS)
    return list(items[:: min(stride, max(len(items) // _FEWEST_ROWS, 1))])


def is_even(rows: list[Row]) -> bool:
    """Whether all rows have the same number of filled cells."""
    return len({len(row.filled) for row in rows}) == 1


def is_made_of(name: str, words: re.Pattern[str]) -> bool:
    """Whether each word of a name, such as ``author_name`` or ``PaperId``, is one of these."""
    found = _WORD.findall(name)
    return bool(found) and all(map(words.fullmatch, found))


def is_usual_name(name: str) -> bool:
    return is_made_of(name, _USUAL_WORD)


def count_titles(rows: list[Row]) -> int:
    """The narrow rows above a header."""
    for at, row in enumerate(rows[1 : _MAX_TITLES + 1], 1):
        if max(len(above.filled) for above in rows[:at]) < len(row.filled):
            return at if is_header(row, rows[at + 1 :]) else 0
    return 0


def has_index(rows: list[Row]) -> bool:
    """Whether the first row names all columns but the first, which has a new value in each row."""
    header, body = rows[0], rows[1:]
    index = [row.cells[0] for row in body]
    if header.cells[0] and (len(body) < 2 or any(row.width != header.width + 1 for row in body)):
        return False
    if header.cells[0] and any(map(str.isdecimal, index)) and not is_series(index, ""):
        return False  # R numbers its rows from 1
    is_within = all(len(row.cells) <= len(header.filled) + 1 for row in body)
    return is_within and all(header.cells[1:]) and all(index) and len(set(index)) == len(index)


def are_no_labels(numbers: list[str], body: list[Row]) -> bool:
    """Whether a first row of whole numbers is unlike the rows below, which are padded to it."""
    cells = {cell for row in body for cell in row.filled}
    is_unlike = not any(map(str.isdecimal, cells)) or any(cell.endswith(".0") for cell in cells)
    return is_unlike and all(row.width == len(numbers) for row in body)


def fits_above(header: Row, body: list[Row]) -> bool:
    """Whether the rows below are as wide as a table with this header would have them."""
    shift = has_index([header, *body]) and bool(header.cells[0])  # R leaves the corner out
    width = len(header.cells) + shift
    n_full = sum(row.width >= width for row in body)
    return all(len(row.cells) <= width for row in body) and 2 * n_full >= len(body) > 0


def is_header(row: Row, body: list[Row]) -> bool:
    """Cells that never come back, and that are usual names or unlike the columns below them."""
    names = row.filled
    if any(map(_NO_NAME.fullmatch, names)) or not fits_above(row, body):
        return False
    below = {cell for each in body if each.cells != row.cells for cell in each.cells}
    if len(below.intersection(names)) > len(names) // _NAMES_PER_CODE:
        return False
    body = sample(body, len(names))
    if len(names) > 1 and has_index([row, *body]) and all(x.cells[0].isdecimal() for x in body):
        return True
    columns = [_column(body, at) for at in range(len(row.cells))]
    stems = {stem_of(cell) for cells in columns for cell in cells}
    n_usual = sum(is_usual_name(x) and (x == stem_of(x) or stem_of(x) not in stems) for x in names)
    if len(names) == 1:
        return bool(separator_in(columns[0], True) and not separator_in(names, True))
    has_numbers = any(len(cells) > 1 and all(map(_NO_NAME.fullmatch, cells)) for cells in columns)
    if has_numbers or n_usual >= max(_FEWEST_USUAL, _MOSTLY_USUAL * len(names)):
        return True
    is_ordered = any(separator_in(x, True) for x in columns) or bool(columns_of_their_own(body))
    return n_usual > 0 and is_ordered


def columns_of_their_own(rows: list[Row]) -> list[int]:
    """The columns of ids, times, weights or roles. In ragged rows, only the first can be told."""
    # A row that is repeated whole keeps its labels in place, and says nothing by that.
    rows = list(
        {tuple(row.cells): row for row in sample(rows, max(len(x.cells) for x in rows))}.values()
    )
    is_table = len({row.width for row in rows}) == 1
    columns = [_column(rows, at) for at in range(max(len(row.cells) for row in rows))]
    if len(rows) < 2 or len(columns) < 2:
        return []
    everywhere = Counter(cell for cells in columns for cell in cells)
    full = [at for at in range(len(columns) if is_table else 1) if 2 * len(columns[at]) > len(rows)]
    kinds = [kind(cells) for cells in columns]
    stems = Counter(f"{stem}#" for cells in columns for stem in set(map(stem_of, cells)))

    # The clearest sign is a column of another kind, such as dates beside names.
    unlike = [
        at
        for at in full
        if stems[kinds[at]] < 2 and _is_of_another_kind(kinds[at], set(kinds), len(rows))
    ]
    if unlike:
        return unlike

    # The next is a column whose labels occur in no other.
    keys = _keys_if_ascending(rows)
    apart = [at for at in full if _keeps_to_itself(columns[at], everywhere, len(rows))]
    if keys is not None:  # sorted sets keep their least and greatest labels in place
        apart = [at for at in apart if _is_range_apart(keys, at)]
    is_still = sum(len(set(cells)) for cells in columns) == len(everywhere)  # no label moves
    if is_still and is_table and len(apart) > (1 if keys is None else 2):
        return apart

    # In a few rows that can be chance, so only a column of times counts there.
    if len(rows) < _MANY_ROWS:
        times = [at for at in apart if keys is None and is_like_times(columns[at])]
        return [
            at for at in times if _is_range_apart([list(map(_natural, x.cells)) for x in rows], at)
        ]
    apart = [at for at in apart if not _is_one_hub(columns[at])]
    if apart or keys or not is_table:
        return apart
    return columns_of_few_values([row.cells for row in rows])


def has_fractions(rows: list[Row], own: list[int]) -> bool:
    """Whether these columns hold numbers such as 0.5, which nobody takes for nodes."""
    return is_even(rows) and any(kind(_column(rows, at)) == "fraction" for at in own)


def end_in_weights(rows: list[Row]) -> bool:
    """Whether the last cell of each row, and no other, is of a column with numbers such as 0.5."""
    cells = [row.filled for row in sample(rows) if row.filled]
    is_last = len(cells) > 1 and kind([each[-1] for each in cells]) == "fraction"
    return is_last and not any(_FRACTION.fullmatch(x) for each in cells for x in each[:-1])


def mark_inside(rows: list[Row], marks: str) -> str | None:
    """A separator that is inside the labels of most rows."""
    lines = [" ".join(row.cells) for row in sample(rows)]
    return next((x for x in marks if 2 * sum(x in line for line in lines) > len(lines)), None)


def stray_bracket(rows: list[Row]) -> Row | None:
    """The first of many rows in which one cell opens a bracket and a later one closes it."""
    pattern = re.compile(r"[\[({][^\[({\])}\0]*\0[^\[({\])}]*[\])}]")
    rows = sample(rows)
    found = [row for row in rows if pattern.search("\0".join(row.cells))]
    return found[0] if _ROWS_PER_BRACKET * len(found) >= len(rows) else None


def _column(rows: list[Row], at: int) -> list[str]:
    """The filled cells of one column."""
    return [cell for row in rows if (cell := row.cell(at))]


def stem_of(cell: str) -> str:
    """A cell without the digits at its end."""
    return cell.rstrip("0123456789")


def is_fraction(cell: str) -> bool:
    return bool(_FRACTION.fullmatch(cell) and float(cell) % 1)


def kind(cells: list[str]) -> str:
    """What all these cells are: numbers, fractions, dates, one stem with numbers, or other."""
    if all(map(NUMBER.fullmatch, cells)):
        return "fraction" if any(map(is_fraction, cells)) else "number"
    if all(map(_NO_NAME.fullmatch, cells)):
        return "date"
    stems = set(map(stem_of, cells))
    if len(stems) == 1 and stems.isdisjoint(cells) and len(set(cells)) > 1:
        return f"{stems.pop()}#"
    return "mixed" if any(map(NUMBER.fullmatch, cells)) else "text"


def _is_of_another_kind(own: str, kinds: set[str], n_rows: int) -> bool:
    """Whether a column's kind sets it apart among the ``kinds`` of all columns."""
    if len(kinds) == 1 or own in ("text", "mixed") or "mixed" in kinds:
        return False
    if own.endswith("#"):
        return n_rows > 2
    return own != "number" or any(each not in ("number", "fraction", "date") for each in kinds)


def _keeps_to_itself(cells: list[str], everywhere: Counter[str], n_rows: int) -> bool:
    """Whether a column's labels stay out of the other columns more than chance explains."""
    here = Counter(cells)
    n_moving = sum(count for cell, count in here.items() if everywhere[cell] > count)
    if n_repeats := len(cells) - len(here):
        return len(here) > 1 and _REPEATS_PER_MOVE * n_moving <= n_repeats
    # A new label in each row tells something only where the others come back often.
    n_cells = everywhere.total() - len(cells)
    n_labels = len(everywhere) - len(here)
    come_back_often = n_cells / _TIMES_EACH > n_labels > n_cells / n_rows
    return n_moving == 0 and n_rows >= _MANY_ROWS and come_back_often


def _keys_if_ascending(rows: list[Row]) -> list[list[Any]] | None:
    """Sort keys for the cells of each row, if every row is sorted by them."""
    keys = [[_natural(cell) for cell in row.filled] for row in rows]
    if not all(a < b for cells in keys for a, b in pairwise(cells)):
        keys = [list(row.filled) for row in rows]
    return keys if all(a < b for cells in keys for a, b in pairwise(cells)) else None


def _natural(cell: str) -> Any:
    """A key by which n9 comes before n10."""
    return [part.zfill(_DIGITS) if part.isdecimal() else part for part in re.split(r"(\d+)", cell)]


def _is_range_apart(keys: list[list[Any]], at: int) -> bool:
    """Whether no cell of another column lies between the least and the greatest of this one."""
    here = [cells[at] for cells in keys if at < len(cells)] or keys[0]
    low = min(here)
    high = max(here)
    return not any(low <= key <= high for cells in keys for key in cells[:at] + cells[at + 1 :])


def _is_one_hub(cells: list[str]) -> bool:
    """Whether a single label, which some order may put first, makes nearly all the repeats."""
    counts = sorted(Counter(cells).values())
    return counts[-1] >= _FEW_REPEATS > sum(counts[:-1]) - len(counts[:-1])


def is_like_times(cells: list[str]) -> bool:
    """Whether these are numbers that repeat and never fall."""
    is_numeric = all(map(NUMBER.fullmatch, cells)) and len(set(cells)) < len(cells) - 1
    return is_numeric and all(float(a) <= float(b) for a, b in pairwise(cells))


def heads_joined_names(rows: list[Row]) -> bool:
    """Say whether words that never recur stand above cells that join labels of other cells."""
    cells = {cell for row in sample(rows[1:]) for cell in row.cells}
    joined = [re.split("[,;|]", cell) for cell in cells if re.search(r"\S[,;|]\S", cell)]
    n_of_labels = sum(not cells.isdisjoint(parts) for parts in joined)
    is_even = all(row.width == rows[0].width > 1 for row in rows)
    is_new = cells.union(*joined).isdisjoint(rows[0].cells)
    return is_even and is_new and n_of_labels > max(1, len(joined) / 10)
