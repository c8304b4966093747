"""From the text of fields to labels and numbers."""

import re
from collections.abc import Sequence
from typing import Any

from ...core._input.cells import typed_labels

NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_LEADING_ZERO = re.compile(r"[-+]?0[0-9]")
_MARKS = {
    **dict.fromkeys(["true", "t", "yes", "y", "x", "×", "✓", "✔", "*", "+", "•"], 1.0),
    **dict.fromkeys(["false", "f", "no", "n", "", "-", ".", "?"], 0.0),
}


def matrix_value(cell: str) -> float | None:
    """What a cell of a matrix says, or None if it can't be one."""
    if NUMBER.fullmatch(cell):
        return float(cell)
    return _MARKS.get(cell.lower())


def typed_values(cells: Sequence[str], allow_decimal_comma: bool) -> list[Any]:
    """Numbers if the whole column is, and None for an empty cell."""
    texts = list(dict.fromkeys(filter(None, cells)))
    numbers = texts
    # "1,234" could be a thousand, so it takes another value to show a decimal comma.
    if allow_decimal_comma and not all(re.search(r",\d{3}$", x) for x in texts if "," in x):
        numbers = [text.replace(".", " ").replace(",", ".") for text in texts]
    values: Sequence[Any] = typed_labels(texts)
    if values is texts and all(NUMBER.fullmatch(x) and not _LEADING_ZERO.match(x) for x in numbers):
        values = list(map(float, numbers))
    return list(map(dict(zip(texts, values, strict=True)).get, cells))
