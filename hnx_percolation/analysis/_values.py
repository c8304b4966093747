"""The values of a property that is text, where one cell may hold several."""

from collections import Counter
from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.errors import brief
from .._runtime.warning import warn_of_input
from .._sparse.rows import Ints, Rows, from_pairs, take
from ..core._input.cells import printed_members, split_at
from ..core._labels import label_array, plain, stable_key

SEVERAL = (list, tuple, set, frozenset, np.ndarray)


def values_of_items(
    name: Any, values: "pd.Series[Any]", split: str | None = None
) -> tuple[Rows, list[Any]]:
    """Give the codes of each item's values, and the value of each code."""
    try:
        cell_of_item, cells = pd.factorize(values.to_numpy())
    except TypeError:  # lists have no hash
        cell_of_item = np.arange(len(values))
        cells = values.to_numpy()
    texts = [cell for cell in cells if isinstance(cell, str)]
    are_printed = bool(texts) and all(printed_members(x) is not None for x in texts)
    mark = split or _separator(texts)
    if not (mark or are_printed) and _are_joined_by_commas(texts, len(values)):
        example = next(text for text in texts if "," in text)
        warn_of_input(
            f"Each cell of {brief(name)} was taken as one value, such as {brief(example)}. If "
            "commas "
            'join several there, pass split="," to community_table or enrichment_table, or give '
            'the cells as lists. If they do not, pass split=";".'
        )
    if not (are_printed or mark) and pd.api.types.infer_dtype(cells) == "string":
        has_value = np.append(np.array([bool(cell.strip()) for cell in cells], bool), False)[
            cell_of_item
        ]
        return from_pairs(np.flatnonzero(has_value), cell_of_item[has_value], len(values)), list(
            cells
        )

    def parts(cell: Any) -> list[Any]:
        if isinstance(cell, str):
            cell = (are_printed and printed_members(cell)) or (
                [] if are_printed else split_at(cell, mark) if mark else [cell]
            )
            return [part for part in map(str.strip, cell) if part]
        several: Any = cell if isinstance(cell, SEVERAL) else [cell]
        return [
            plain(x) if isinstance(x, Hashable) else str(x)
            for x in several
            if pd.isna(x) is not True and not (isinstance(x, str) and not x)
        ]

    lists = [*map(parts, cells), []]  # the code -1 is a missing cell
    codes, labels = pd.factorize(label_array(list(chain.from_iterable(lists))))
    by_cell = from_pairs(np.repeat(np.arange(len(lists)), list(map(len, lists))), codes, len(lists))
    return take(by_cell, cell_of_item % len(lists)), list(labels)


def _separator(texts: list[str]) -> str | None:
    """A mark separates values if something that it sets apart also occurs in another cell."""
    return next((mark for mark in ";|" if _parts_recur(texts, mark)), None)


def _parts_recur(texts: list[str], mark: str) -> bool:
    if not any(mark in text for text in texts):
        return False
    cells = [{part.strip() for part in split_at(text, mark)} - {""} for text in set(texts)]
    counts = Counter(chain.from_iterable(cells))
    return any(counts[part] > 1 for cell in cells if len(cell) > 1 for part in cell)


def _are_joined_by_commas(texts: list[str], n_items: int) -> bool:
    """One value such as "Salem, Oregon" has a comma too. But it recurs, and keeps its order."""
    if 3 * sum("," in text for text in texts) < len(texts) or not _parts_recur(texts, ","):
        return False
    cells = [[part.strip() for part in text.split(",")] for text in texts]
    later = {part for cell in cells for part in cell[1:] if part != cell[0]}
    return 2 * len(texts) > n_items or any(cell[0] in later for cell in cells)


def sorted_places(labels: list[Any], value: Ints) -> Ints:
    """Give the place of each value in sorted order."""
    ranks = np.zeros(len(labels), int)
    ordered = sorted(np.unique(value).tolist(), key=lambda code: stable_key(labels[code]))
    ranks[ordered] = np.arange(len(ordered))
    return ranks[value]
