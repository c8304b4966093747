"""Telling a matrix of memberships, and its labels from its body."""

import math
from collections.abc import Iterable

from ..rows import Row
from ..values import NUMBER, matrix_value
from .heading import is_series
from .kinds import Matrix
from .signs import is_fraction, sample

_LETTERS = ({"x"}, {"t", "f"}, {"y", "n"})  # other sets of these are more likely labels
_MAX_DISTINCT_COUNTS = 5
_SYMMETRY_CHECKED = 50  # rows and columns
_DECIMALS = 9  # computed correlations differ from their mirror images in the last ones


def is_matrix(rows: list[Row]) -> bool:
    """Say whether the cells are 0 and 1, truth values, marks and blanks, or labelled counts."""
    if len(rows) < 2 or len({row.width for row in rows[1:]}) > 1:
        return False
    if _is_symmetric(rows):
        return True
    if len(some := sample(rows[1:], rows[1].width)) < len(rows) - 1:
        rows = rows[:1] + some[: max(len(some) - 1, 2)]  # not the last, which may hold totals
    (body, width, row_labels, column_labels), totals = without_totals(find_labels(rows))
    cells = [row.cell(at).lower() for row in body for at in range(width)]
    values = set(map(matrix_value, set(cells)))
    marks = set(cells) - {""}
    is_large = len(body) > 1 and width > (1 if row_labels or column_labels else 2)
    if None in values or not is_large or not width <= rows[0].width <= rows[1].width:
        return False
    if totals:
        return True
    has_words = not all(NUMBER.fullmatch(cell) for row in rows[1:] for cell in row.filled)
    has_repeats = any(len(set(row.filled)) < len(row.filled) for row in rows[1:])
    if width > 2 and not (has_words or has_repeats or marks == {"1"}):
        return False  # its rows may as well be sets of numbers
    if values <= {0, 1}:
        letters = {mark for mark in marks if len(mark) == 1 and mark.isalpha()}
        is_plain = not letters or any(letters <= each for each in _LETTERS)
        return is_plain and (len(values) == 2 or bool(row_labels and column_labels))
    has_names = not all(map(NUMBER.fullmatch, column_labels or []))
    is_sparse = 3 * sum(cell in ("0", "0.0") for cell in cells) > len(cells)
    # A table with scores has a column of labels or counts too, or only a few columns.
    are_real = width > _MAX_DISTINCT_COUNTS and all("." in cell or cell == "0" for cell in cells)
    return (has_words or has_repeats) and (
        (has_names and is_sparse) or (are_real and bool(row_labels))
    )


def _is_symmetric(rows: list[Row]) -> bool:
    """Say whether the matrix is symmetric, apart from any labels in row and column 0."""
    lacks_corner = rows[0].width + 1 == rows[1].width  # as R writes it
    places = range(1, min(len(rows), _SYMMETRY_CHECKED))
    if len(rows) != rows[1].width or len(rows) < 3:
        return False
    diagonal = {_rounded(rows[at].cell(at)) for at in places}
    cells = [rows[a].cell(b) for a in places for b in places]
    # A small square of whole numbers can be symmetric by chance.
    is_telling = len(rows) > 4 or lacks_corner or any(map(is_fraction, cells))
    return (
        is_telling
        and diagonal in ({0}, {1})
        and all(_are_equal(rows[a].cell(b), rows[b].cell(a)) for a in places for b in places)
    )


def _rounded(cell: str) -> float | None:
    value = matrix_value(cell)
    return None if value is None else round(value, _DECIMALS)


def _are_equal(first: str, second: str) -> bool:
    return first == second or (is_fraction(first) and _rounded(first) == _rounded(second))


def find_labels(rows: list[Row]) -> Matrix:
    """The first row and the first column are labels if they are unlike the body."""
    while rows and not rows[-1].cells:
        rows = rows[:-1]
    while rows and not rows[0].cells:
        rows = rows[1:]
    if not rows:
        return Matrix([], 0, None, None)
    top, below = rows[0], rows[1:]
    is_binary = all(matrix_value(cell) in (0, 1) for row in below for cell in row.cells[1:])

    def are_labels(cells: list[str]) -> bool:
        values = set(map(matrix_value, cells))
        is_distinct = len(set(cells)) == len(cells) > 1
        is_unlike = is_binary or (matrix_value(top.cells[0]) is None and _may_be_ids(cells))
        return None in values or (is_distinct and is_unlike and not values <= {0, 1})

    lacks_corner = bool(below) and all(row.width == top.width + 1 for row in below)
    is_numbered = not top.cells[0] and len(top.cells) > 2 and is_series(top.cells[1:], "", first=0)
    has_header = are_labels(top.cells[1:]) or is_numbered or lacks_corner
    has_header |= are_labels(top.cells) and not are_labels([row.cell(0) for row in below])
    body = [row for row in below if row.cells] if has_header else rows
    has_labels = are_labels([row.cell(0) for row in body if row.cells])
    has_labels |= has_header and (lacks_corner or not top.cells[0])

    names = top.cells[has_labels and not lacks_corner :] if has_header else None
    labels = None
    if has_labels:
        body = [row for row in body if row.cells]
        labels = [row.cells[0] for row in body]
        body = [Row(row.line, row.cells[1:], row.width - 1) for row in body]
    width = len(names) if names else max((len(row.cells) for row in body), default=0)
    return Matrix(body, width, labels, names)


def _may_be_ids(cells: list[str]) -> bool:
    """Distinct counts are few and in no order, since most counts are 0."""
    if len(cells) < 3 or not all(map(str.isdecimal, cells)):
        return False
    return len(cells) > _MAX_DISTINCT_COUNTS or cells == sorted(cells, key=float)


def without_totals(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """Drop a last row or column that sums the others, and give the labels of those too."""
    rows, width, row_labels, column_labels = matrix
    totals = []
    if row_labels and _are_summed(row_labels[-1], _columns(rows, width)):
        totals.append(row_labels[-1])
        rows = rows[:-1]
        row_labels = row_labels[:-1]
    is_even = all(len(row.cells) == width for row in rows)
    if column_labels and is_even and _are_summed(column_labels[-1], (row.cells for row in rows)):
        totals.append(column_labels[-1])
        rows = [Row(row.line, row.cells[:-1], row.width - 1) for row in rows]
        width = width - 1
        column_labels = column_labels[:-1]
    return Matrix(rows, width, row_labels, column_labels), totals


def _columns(rows: list[Row], width: int) -> list[list[str]]:
    """Each with the last row's cell at its end. Short rows are not padded, to stay linear."""
    columns: list[list[str]] = [[] for _ in range(width)]
    for row in rows[:-1]:
        for cells, cell in zip(columns, row.cells, strict=False):
            cells.append(cell)
    return [[*cells, rows[-1].cell(at)] for at, cells in enumerate(columns)]


def _are_summed(label: str, lines: Iterable[list[str]]) -> bool:
    """Whether each line ends in the sum of its other cells.

    A line with one filled cell has that by chance, so at least two lines must add up several.
    """
    n_proofs = 0
    for cells in lines:
        *parts, total = (math.nan if (x := matrix_value(cell)) is None else x for cell in cells)
        if not math.isclose(sum(parts), total):
            return False
        n_proofs += total > max(parts, default=total)
    return n_proofs > 1 and not NUMBER.fullmatch(label)
