"""The signs that the fields of a line cannot all be nodes, although it is no plain table.

Hyperedges can show any of them by chance, so all but a header give a warning and no error.
"""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from ...._runtime.advice import option_text
from ...._runtime.errors import brief
from ....core._input.signs import mostly_have_fractions, repeat_their_members
from ..rows import Row, TextFile
from ..values import NUMBER
from . import signs
from .advice import as_lines, as_matrix, as_numbered

_ENOUGH_ROWS = 5  # from which a column that counts up or never changes is seldom chance
_ENOUGH_COMMUNITIES = 3  # since those are often few, and often numbered
_NUMBERS = re.compile(r"\d+( +\d+)*")
_MARKED = re.compile(rf"(?:{NUMBER.pattern})?(?P<mark>[:=>])\S*")


def with_numbers_apart(rows: list[Row]) -> list[Row]:
    """Split the numbers that only spaces separate, where a tab follows the first field."""
    if not all(_NUMBERS.fullmatch(cell) for row in rows for cell in row.filled[1:]):
        return rows
    return [row._replace(cells=[row.cells[0], *" ".join(row.cells[1:]).split()]) for row in rows]


def begin_with_names(rows: list[Row]) -> bool:
    """Whether each row has a first field of its own, which is of another kind than the rest."""
    first = [row.cells[0] for row in rows]
    rest = {cell for row in rows for cell in row.filled[1:]}
    if not (rest and all(first)) or len(set(first)) < len(first) or rest.intersection(first):
        return False
    if all(map(NUMBER.fullmatch, rest)):
        return not any(map(NUMBER.fullmatch, first))
    series = signs.kind(first)
    return series.endswith("#") and series not in {f"{signs.stem_of(cell)}#" for cell in rest}


def may_begin_with_nodes(file: TextFile, rows: list[Row]) -> bool:
    """Whether each row may be a node and its groups, where a group and its nodes are expected.

    The signs are that no row has two more fields, or that a cover has fewer nodes than communities.
    """
    if len(rows) < 2 or len({row.cells[0] for row in rows}) < len(rows):
        return False
    rest = [row.filled[1:] for row in rows]
    n_labels = len({cell for cells in rest for cell in cells})
    return max(map(len, rest)) == 1 or (file.is_cover and 0 < n_labels < len(rows))


def have_fractions(rows: list[Row]) -> bool:
    return any(signs.is_fraction(cell) for row in signs.sample(rows) for cell in row.filled[1:])


def warn_of_named_rows(file: TextFile, rows: list[Row]) -> None:
    """Warn of the first sign that the fields after a row's name are not its nodes."""
    as_read = {"format": "named"}
    rest = [row._replace(cells=row.filled[1:]) for row in rows]
    if warn_of_marks(file, rest, as_read):
        return
    if doubt := _fractions(rest, {}):
        _warn(file, rows[0], doubt[0], "take them out of the file", as_read)
    elif may_begin_with_nodes(file, rows):
        what = "each row was read as a hyperedge or community and then its nodes"
        way = f"{option_text(format='memberships')} if it is a node and then its groups"
        _warn(file, rows[0], what, way, as_read)


def refuse_ragged_table(file: TextFile, rows: list[Row]) -> None:
    """Raise if a header ends above the first of any number of members. A title may come first."""
    n_titles = next((at for at, row in enumerate(rows) if len(row.filled) > 1), 0)
    header, *body = rows[n_titles:]
    n_named = len(header.cells)
    longest = max((len(row.cells) for row in body), default=0)
    if not 1 < n_named < longest or any(len(row.cells) < n_named - 1 for row in body):
        return
    below = {cell for row in body for cell in row.cells}
    if any(not x or x in below or NUMBER.fullmatch(x) for x in header.cells) or len(body) < 2:
        return
    # Above numbers a word is a name. Above text it must be a usual one.
    columns = ([row.cell(at) for row in body] for at in range(n_named - 1))
    has_numbers = any(all(map(NUMBER.fullmatch, cells)) for cells in columns)
    if not (has_numbers or (len(body) >= _ENOUGH_ROWS and all(map(_is_a_role, header.cells)))):
        return
    way = option_text(
        node_col=range(n_named - 1, max(longest, n_named + 1)), skip_lines=header.line
    )
    raise file.error(
        header.line,
        f"{brief(header.cells)} seems to be a header over rows of different lengths. Pass {way} if "
        f"the nodes begin under {header.cells[-1]!r}; or {as_lines(skip_lines=header.line)}.",
    )


def _is_a_role(name: str) -> bool:
    return signs.is_usual_name(name) and name == signs.stem_of(name)


def warn_of_marks(file: TextFile, rows: list[Row], as_read: dict[str, Any]) -> bool:
    """Numbers with ``:``, ``=`` or ``>``. ``as_read`` are the options for the present reading."""
    # A line such as @FROM_TEXT says something about the file, and nothing about its labels.
    n_notes = next((at for at, row in enumerate(rows) if not row.cell(0).startswith("@")), 0)
    if n_notes:
        rows = rows[n_notes:]
        as_read = as_read | {"skip_lines": rows[0].line - 1}
    some = signs.sample(rows)
    marked = [[x for x in row.filled if _MARKED.fullmatch(x)] for row in some]
    labels = [cell for row in some for cell in row.filled]
    if not any(marked) or not all(NUMBER.fullmatch(x) or _MARKED.fullmatch(x) for x in labels):
        return False
    first = next(at for at, cells in enumerate(marked) if cells)
    label = marked[first][0]
    mark = next(each for each in label if each in ":=>")

    if all(len(cells) == 1 and cells[0].count(mark) == label.count(mark) for cells in marked):
        options = {"skip_lines": rows[0].line - 1, "delimiter": mark, "node_col": 0, "split": " "}
        way = f"pass {option_text(**options)} if the nodes end at the first {mark!r} of a line"
    else:
        # A first row without marks, where all others have only those, is a header of counts.
        options = dict(as_read)
        if first == 1 and sum(map(len, marked)) == len(labels) - len(some[0].filled):
            options["skip_lines"] = rows[0].line
        way = (
            f"if each node ends at its {mark!r}, read the file with {option_text(**options)}, and "
            f"then call merge_nodes(H, lambda label: int(str(label).split({mark!r})[0]))"
        )
    what = f"labels such as {brief(label)} have a mark among numbers, and were read as nodes"
    _warn(file, some[first], what, way, as_read)
    return True


def warn_of_other_fields(
    file: TextFile, rows: list[Row], skip: dict[str, int], has_own_first_column: bool
) -> bool:
    """Warn of the first sign that the rows show, and say whether there was one."""
    doubt = (
        _repeated_values(rows, skip)
        or _first_column(file, rows, skip, has_own_first_column)
        or _constant_column(rows, skip)
        or _fractions(rows, skip)
    )
    if doubt is not None:
        _warn(file, rows[0], *doubt, {"format": "lines"})
    return doubt is not None


def _warn(file: TextFile, row: Row, what: str, way: str, as_read: dict[str, Any]) -> None:
    file.warn(row.line, f"{what}. Pass {option_text(**as_read)} to confirm, or {way}.")


def _repeated_values(rows: list[Row], skip: dict[str, int]) -> tuple[str, str] | None:
    some = signs.sample(rows)
    lengths, n_distinct = np.array([(len(row.filled), len(set(row.filled))) for row in some]).T
    if not repeat_their_members(lengths, n_distinct):
        return None
    what = (
        "the rows have one length and repeat their values, as a matrix does, but were read as sets"
    )
    if all(NUMBER.fullmatch(cell) for row in some for cell in row.filled):
        return what, as_matrix(skip)
    return what, (
        "if a row holds the answers of one node, load the table with pandas, and call "
        "EdgeList.from_incidence_matrix(pandas.get_dummies(table.astype(str)))"
    )


def _first_column(
    file: TextFile, rows: list[Row], skip: dict[str, int], has_own_values: bool
) -> tuple[str, str] | None:
    if are_numbered(file, rows):
        return "the rows are numbered, and each number was read as a node", as_numbered(skip)
    if file.is_cover and len(rows) >= _ENOUGH_ROWS and may_begin_with_nodes(file, rows):
        return "each row begins with a label of its own, which was read as a node", as_numbered(
            skip
        )
    if has_own_values or (len(rows) > 2 and begin_with_names(rows)):
        what = "column 0 has values of its own, as in a table, and they were read as nodes"
        if len({row.cells[0] for row in rows}) == len(rows):
            return what, f"{option_text(format='named', **skip)} if it names the hyperedges"
    return None


def are_numbered(file: TextFile, rows: list[Row]) -> bool:
    """Whether the first column counts up from 0 or 1, in rows that are not just runs of numbers."""
    enough = _ENOUGH_COMMUNITIES if file.is_cover else _ENOUGH_ROWS
    if len(rows) < enough or rows[0].cells[0] not in ("0", "1"):
        return False
    start = int(rows[0].cells[0])
    if any(row.cells[0] != str(number) for number, row in enumerate(rows, start)):
        return False
    return not all(
        row.cells == list(map(str, range(number, number + len(row.cells))))
        for number, row in enumerate(rows, start)
    )


def _constant_column(rows: list[Row], skip: dict[str, int]) -> tuple[str, str] | None:
    """Find a column with one value, unless that may be a node that is in every hyperedge."""
    cells = list({tuple(row.filled) for row in signs.sample(rows)})
    if len(cells) < _ENOUGH_ROWS:
        return None
    width = len(cells[0])
    is_even = all(len(each) == width for each in cells)
    places = [*range(1, width)] if is_even else [-1]
    if is_even and any(each[0] in each[1:] for each in cells):
        places.insert(0, 0)
    constant = [at for at in places if len({each[at] for each in cells}) == 1]
    if not constant or all(_is_ascending(each) for each in cells):
        return None
    value = brief(cells[0][constant[0]])
    what = f"one column is {value} throughout, as a weight or a type can be, and was read as a node"
    others = [at for at in range(width) if at not in constant]
    if not is_even or len(others) < 2:
        return what, "take it out of the file"
    return what, f"{option_text(node_col=others, **skip)} if those columns hold the nodes"


def _is_ascending(cells: tuple[str, ...]) -> bool:
    keys: list[Any] = list(map(float, cells)) if all(map(NUMBER.fullmatch, cells)) else list(cells)
    return all(a < b for a, b in pairwise(keys))


def _fractions(rows: list[Row], skip: dict[str, int]) -> tuple[str, str] | None:
    """Among numbers one is a sign. Among text, most rows must have one."""
    some = signs.sample(rows)
    if signs.end_in_weights(rows):
        what = "each line seems to end in a weight, which was read as a node"
        return what, "put the weights first"
    found = [[x for x in row.filled if signs.is_fraction(x)] for row in some]
    is_numeric = all(NUMBER.fullmatch(cell) for row in some for cell in row.filled)
    if not any(found) or not (is_numeric or mostly_have_fractions(list(map(bool, found)))):
        return None
    label, column = next(
        (x[0], row.cells.index(x[0])) for x, row in zip(found, some, strict=True) if x
    )
    what = f"fractional numbers such as {label} in column {column} were read as nodes"
    width = max(len(row.cells) for row in some)
    start = 1 + max(at for row in some for at, x in enumerate(row.cells) if signs.is_fraction(x))
    if is_numeric and signs.is_even(some) and all(_has_a_fraction(some, at) for at in range(width)):
        return what, as_matrix(skip)
    if start + 1 >= width:
        return what, "take them out of the file"
    way = option_text(
        node_col=range(start, max(len(row.cells) for row in rows)), skip_lines=rows[0].line - 1
    )
    return what, f"{way} if the nodes come after them"


def _has_a_fraction(rows: list[Row], column: int) -> bool:
    return any(signs.is_fraction(row.cell(column)) for row in rows)
