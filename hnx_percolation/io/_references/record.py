"""The record that every format of references becomes, and the table that records become."""

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ...core._input.cells import split_at
from ...core._properties import column
from .._frames import common_keys

Record: TypeAlias = dict[str, list[Any]]  # the values under each of the format's own tags

_DOI = re.compile(r"10\.\d{4,}/\S+")
_MAIN_HEADING = re.compile(r"(?<![^/])\*(?=[^\s*-])")  # as in *Silt and Soil/*chemistry, not *-ring


class Fields(NamedTuple):
    """For each of our columns, a format's tags. The first that a record has counts."""

    authors: tuple[str, ...]
    keywords: tuple[str, ...]
    title: tuple[str, ...]
    year: tuple[str, ...]
    source: tuple[str, ...]
    doi: tuple[str, ...]
    full_names: str = ""  # the tag with the authors' full names, if ours are short
    lists: tuple[str, ...] = ()  # other tags that hold a list even when it has one value
    # What the format needs beyond its tags. It may change the columns.
    finish: Callable[[dict[str, list[Any]], list[Record]], None] | None = None


class References(NamedTuple):
    records: list[Record]
    fields: Fields

    def frame(self, path: Path, wanted: Collection[str]) -> pd.DataFrame:
        """A row for each record. Fields that are none of our columns keep their own tags.

        ``wanted`` has the columns that the caller names, in lower case. ``doi`` is added if it is
        among them, so that one name serves all formats.
        """
        records, fields = [dict(record) for record in self.records], self.fields

        def taken(tags: tuple[str, ...]) -> list[list[str]]:
            return [next((x.pop(tag) for tag in tags if x.get(tag)), []) for x in records]

        table: dict[str, list[Any]] = {
            "authors": taken(fields.authors),
            "keywords": [keywords_in(values, ";") for values in taken(fields.keywords)],
            "title": [" ".join(values) or None for values in taken(fields.title)],
            "year": list(map(_year, taken(fields.year))),
            "source": [" ".join(values) or None for values in taken(fields.source)],
        }
        if fields.finish is not None:
            fields.finish(table, self.records)
        if "doi" in wanted and not any(tag.lower() == "doi" for x in records for tag in x):
            found = ([str(v) for tag in fields.doi for v in x.get(tag, [])] for x in records)
            table["doi"] = [
                match[0] if (match := _DOI.search(" ".join(x))) else None for x in found
            ]
        for tag in common_keys(path, records, wanted):
            cells = [record.get(tag, []) for record in records]
            is_list = tag in fields.lists or any(len(values) > 1 for values in cells)
            is_list |= tag == fields.full_names and tag.lower() in wanted
            table[f"other {tag}" if tag in table else tag] = (
                cells if is_list else [next(iter(x), None) for x in cells]
            )
        frame = pd.DataFrame({key: column(cells) for key, cells in table.items()})
        return frame.astype({"year": "Int64" if frame["year"].hasnans else int})


def keywords_in(values: list[str], mark: str) -> list[str]:
    parts = (part.strip() for value in values for part in split_at(value, mark))
    return [_MAIN_HEADING.sub("", part) for part in parts if part]


def split_at_commas_if_none_has_semicolons(
    table: dict[str, list[Any]], records: list[Record], tags: tuple[str, ...]
) -> None:
    """For formats that leave the separator of keywords to the writer."""
    used = (next((record[tag] for tag in tags if record.get(tag)), []) for record in records)
    if all(len(split_at(value, ";")) == 1 for values in used for value in values):
        table["keywords"] = [keywords_in(values, ",") for values in table["keywords"]]


def _year(values: list[Any]) -> int | None:
    return int(match[0]) if (match := re.search(r"\d{4}", " ".join(map(str, values)))) else None
