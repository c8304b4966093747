"""The ids of hyperedges in a table: DOIs in their several spellings, and ids that are missing."""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote

import pandas as pd

from ..._runtime.warning import warn_of_input
from .._labels import Label

_DOI = re.compile(
    r"\s*(?:doi:?\s*)?((?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\.\d{4,}[\d.]*(?:/|%2f).*?\S)\s*",
    re.IGNORECASE,
)
_NAMES_OF_DOIS = ("doi", "di", "do")


def is_doi(label: Label) -> bool:
    return isinstance(label, str) and bool(_DOI.fullmatch(label))


def with_one_spelling_of_dois(ids: Sequence[Label]) -> Sequence[Label]:
    """A DOI is the same in any letter case, and as an address. Its first spelling stands."""
    texts = dict.fromkeys(each for each in ids if isinstance(each, str) and "10." in each)
    first = dict[str, str]()
    spelling = {}
    for text in texts:
        if match := _DOI.fullmatch(text):
            spelling[text] = first.setdefault(
                (unquote(match[2]) if match[1] else match[2]).casefold(), text
            )
    if len(first) == len(spelling):
        return ids
    return [spelling.get(each, each) if isinstance(each, str) else each for each in ids]


def is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else pd.isna(cell) is True


def with_own_ids(ids: list[Any], name: object, origin: str) -> list[Any]:
    """Where a row is a whole hyperedge, one without an id is a hyperedge of its own."""
    blank = [at for at, cell in enumerate(ids) if is_blank(cell)]
    if blank and str(name).lower() not in _NAMES_OF_DOIS and not any(map(is_doi, ids)):
        where = f"{origin} " if origin else ""
        warn_of_input(
            f"{where}{len(blank):,} rows have no {name!r}, so each is a "
            "hyperedge of its own. If they continue the row above, fill that column in."
        )
    ids = list(map(_as_text, ids)) if blank else ids  # ids are ints only if all are
    for at in blank:
        ids[at] = f"{origin}row {at + 1}"
    return ids


def _as_text(cell: Any) -> Any:
    """A gap turns a column of ints into floats."""
    is_whole = type(cell) is int or (isinstance(cell, float) and cell.is_integer())
    return str(int(cell)) if is_whole else cell
