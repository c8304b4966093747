"""The record that every format of references becomes, and the table that records become."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ..._runtime.errors import FormatError
from ...core._input.cells import split_at, splitter
from ...core._properties import column
from .._files import format_error
from .._formats.table import common_keys
from .._text.rows import Columns

Record: TypeAlias = dict[str, list[Any]]  # the values under each of the format's own tags

_DOI = re.compile(r"10\.\d{4,}/\S+")
_OF_ANOTHER_KIND = re.compile(r"\s\[(?!doi\])\w+\]$")
_MAIN_HEADING = re.compile(r"(?<![^/])\*(?=[^\s*-])")  # as in *Silt and Soil/*chemistry, not *-ring
# Four digits alone or in a date such as 20200403, and else three at the start. No timestamp fits.
_YEARS = (r"(?<!\d)(?!0000)(\d{4})(?:[01]\d(?:[0-3]\d)?)?(?!\d)", r"^(-?[1-9]\d\d)(?!\d)")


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
    # The marks that separate the keywords of a record, given its values and the record.
    separators: Callable[[list[str], Record], str] = lambda *_: ";"
    # What the format needs beyond its tags. It may change the columns.
    finish: Callable[[dict[str, list[Any]], list[Record]], None] | None = None


class References(NamedTuple):
    path: Path
    records: list[Record]
    fields: Fields

    def frame(self, given: Columns) -> pd.DataFrame:
        """A row for each record. Fields that are none of our columns keep their own tags.

        ``doi`` is added if the caller names it, so that one name serves all formats.
        """
        records = [dict(record) for record in self.records]
        fields = self.fields

        def taken(tags: tuple[str, ...]) -> list[list[str]]:
            return [next((x.pop(tag) for tag in tags if x.get(tag)), []) for x in records]

        split = given.split if given.has_node_column("keywords", 1) else None
        table: dict[str, list[Any]] = {
            "authors": taken(fields.authors),
            "keywords": [
                _keywords(values, [split] if split else fields.separators(values, record))
                for values, record in zip(taken(fields.keywords), self.records, strict=True)
            ],
            "title": [" ".join(values) or None for values in taken(fields.title)],
            "year": [_year(record, fields.year) for record in self.records],
            "source": [" ".join(values) or None for values in taken(fields.source)],
        }
        taken(fields.year)
        if fields.finish is not None:
            fields.finish(table, self.records)
        wanted = given.lower_names
        doi_tags = {tag for record in records for tag in record if tag in fields.doi}
        own_tags = {tag for record in records for tag in record if tag.lower() == "doi"}
        if "doi" in wanted and (doi_tags - own_tags or not own_tags):
            found = ([str(v) for tag in fields.doi for v in x.get(tag, [])] for x in records)
            table["doi"] = list(map(_doi, found))
            records = [{tag: x[tag] for tag in x if tag not in own_tags} for x in records]
        for tag in common_keys(self.path, records, wanted):
            cells = [record.get(tag, []) for record in records]
            is_list = tag in fields.lists or any(len(values) > 1 for values in cells)
            is_list |= tag == fields.full_names and tag.lower() in wanted
            table[f"other {tag}" if tag in table else tag] = (
                cells if is_list else [next(iter(x), None) for x in cells]
            )
        for at, name in enumerate(table):
            if given.split and name != "keywords" and given.has_node_column(name, at):
                table[name] = _split_further(table[name], given.split)
        frame = pd.DataFrame({key: column(cells) for key, cells in table.items()})
        return frame.astype({"year": "Int64" if frame["year"].hasnans else int})


def no_records(path: Path, name: str) -> FormatError:
    message = f"it has no whole record of the {name} format. Check it, or name another format."
    return format_error(path, None, message)


def semicolons_or_commas(values: list[str], _: Record) -> str:
    """Where a record has a keyword on each line, a comma is a part of one, as in "Soil, Wet"."""
    has_semicolons = any(len(split_at(value, ";")) > 1 for value in values)
    return "," if not has_semicolons and all("," in value for value in values) else ";"


def _keywords(values: list[str], marks: Iterable[str]) -> list[str]:
    for mark in ("\n", *marks):
        values = [part.strip() for value in values for part in split_at(value, mark)]
    return [_MAIN_HEADING.sub("", value) for value in values if value]


def _split_further(cells: list[Any], mark: str) -> list[Any]:
    """The lists are of our making, so the caller's separator applies to the values in them."""
    names_in = splitter((str(x) for cell in cells if isinstance(cell, list) for x in cell), mark)
    return [
        [name for x in cell for name in names_in(str(x))] if isinstance(cell, list) else cell
        for cell in cells
    ]


def _doi(values: list[str]) -> str | None:
    """MEDLINE marks each id with its kind, and a publisher's own id can look like a DOI."""
    match = _DOI.search(" ".join(x for x in values if not _OF_ANOTHER_KIND.search(x)))
    return match[0] if match else None


def _year(record: Record, tags: tuple[str, ...]) -> int | None:
    texts = (" ".join(map(str, record.get(tag, []))) for tag in tags)
    matches = (re.search(pattern, text) for text in texts for pattern in _YEARS)
    return next((int(match[1]) for match in matches if match), None)
