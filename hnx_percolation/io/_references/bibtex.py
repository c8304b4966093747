"""BibTeX's entries as records: their authors, their LaTeX and what they inherit."""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..._runtime.errors import warn
from .._files import optional
from .bibtex_syntax import Entry, Scanner, closing_braces
from .record import Fields, Record, keywords_in, split_at_commas_if_none_has_semicolons

_AND_OR_BRACE = re.compile(r"(?<!\\)[{}]|\sand(?=\s)", re.IGNORECASE)
_INHERITED = ("author", "year", "date", "journal", "journaltitle", "booktitle")
_MAX_LATEX = 20_000  # characters; longer text only loses its markup, since decoding it is slow


def _split_keywords(table: dict[str, list[Any]], records: list[Record]) -> None:
    split_at_commas_if_none_has_semicolons(table, records, BIBTEX.keywords)
    for at, record in enumerate(records):
        # Scopus joins its lists of index keywords with commas.
        is_of_scopus = record.get("source") == ["Scopus"] or "scopus.com" in str(record.get("url"))
        if is_of_scopus and not record.get("author_keywords"):
            table["keywords"][at] = keywords_in(table["keywords"][at], ",")


BIBTEX = Fields(
    authors=("author",),
    keywords=("author_keywords", "keywords", "keyword"),
    title=("title",),
    year=("year", "date", "early access date", "earlyaccessdate"),
    source=("journal", "journaltitle", "booktitle"),
    doi=("doi",),
    finish=_split_keywords,
)
_DECODED = {*BIBTEX.authors, *BIBTEX.keywords, *BIBTEX.title, *BIBTEX.year, *BIBTEX.source}


def bibtex_records(path: Path, text: str) -> list[Record]:
    scanner = Scanner(path, text)
    with _latex_decoder(path) as decoded:
        records = [_record(entry, decoded) for entry in scanner.entries()]
    by_key = {record["key"][0].casefold(): record for record in records}
    for record in records:
        if parent := by_key.get("".join(record.get("crossref", [])).casefold()):
            given = {"booktitle": parent.get("title", []), **parent}
            has_date = bool(record.get("year") or record.get("date"))
            tags = (x for x in _INHERITED if not (has_date and x in ("year", "date")))
            record.update({x: list(given[x]) for x in tags if given.get(x) and not record.get(x)})
    for keys, what in (
        (scanner.damaged, "are damaged, and were left out"),
        (scanner.mended, "have a brace too many, and were read up to it"),
    ):
        if keys:
            warn(
                f"{path}: {len(keys):,} entries {what}. Check the braces and quotes of "
                f"{', '.join(map(repr, keys[:200]))}{' and others' * (len(keys) > 200)}."
            )
    return records


def _record(entry: Entry, decoded: Callable[[str], str]) -> Record:
    record: Record = defaultdict(list, key=[entry.key], entry_type=[entry.kind])
    for name, given in entry.fields:
        tag, value = name.lower(), " ".join(given.split())
        values = (
            _people(value)
            if tag == "author"
            else [value if tag in _DECODED else _without_second_braces(value)]
        )
        if tag == "doi":
            values = [re.sub(r"\{?\\_\}?", "_", values[0])]
        record[tag] += filter(None, map(decoded, values) if tag in _DECODED else values)
    return record


def _without_second_braces(value: str) -> str:
    """Web of Science doubles them."""
    is_wrapped = value.startswith("{") and closing_braces(value).get(0) == len(value) - 1
    return value[1:-1].strip() if is_wrapped else value


def _people(value: str) -> list[str]:
    """Split at each "and" that is outside braces."""
    names, start, depth = [], 0, 0
    for match in _AND_OR_BRACE.finditer(value := f" {value} "):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth == 0 and match[0] != "}":
            names.append(value[start : match.start()])
            start = match.end()
    names = [name.strip().rstrip(",") for name in (*names, value[start:])]
    return [name for name in names if name != "others"]


@contextmanager
def _latex_decoder(path: Path) -> Iterator[Callable[[str], str]]:
    decoder = optional("pylatexenc.latex2text", path, "pylatexenc").LatexNodes2Text()

    @cache
    def decoded(value: str) -> str:
        if not re.search(r"[\\{~]", value):
            return value
        value = re.sub(r"\\href\s*\{[^{}]*\}", "", value)  # pylatexenc fails on it
        escaped = re.sub(r"(?<!\\)[%&$#]", r"\\\g<0>", value)  # exports leave these bare
        if len(value) <= _MAX_LATEX:
            with suppress(Exception):  # it has no one error for a macro that lacks its arguments
                return " ".join(decoder.latex_to_text(escaped).split())
        return " ".join(re.sub(r"\\[A-Za-z]+|[\\{}]", "", value).split())

    log = logging.getLogger("pylatexenc")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        yield decoded
    finally:
        log.setLevel(level)
