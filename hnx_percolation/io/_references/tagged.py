"""Formats with a tag on each line: Web of Science, RIS, PubMed's MEDLINE and EndNote.

One parser reads all four. rispy has two of them, and drops repeated fields and an unended record.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from .._files import format_error
from .record import Fields, Record, References, no_records, semicolons_or_commas


class Style(NamedTuple):
    sign: str  # the pattern by which the content is known
    line: str  # the pattern of a tag and its value
    first_tag: str
    last_tag: str
    fields: Fields  # under its ``lists`` each line is a value, where other values are wrapped
    indents_lists: bool = False  # otherwise an indented line continues the value above it
    odd_line: str = ""  # the pattern of a tag that the format does not foresee, and its value


def _with_mesh(table: dict[str, list[Any]], records: list[Record]) -> None:
    headings = [record.get("MH", []) for record in records]  # as in "Soil/*chemistry"
    table["mesh"] = [[x.partition("/")[0].lstrip("*") for x in each] for each in headings]
    table["keywords"] = table["keywords" if any(table["keywords"]) else "mesh"]


TAGGED = {
    "wos": Style(
        sign=r"\A\s*(FN .*\n(VR .*\n)?\s*)?PT [A-Z]\s*\n[A-Z][A-Z0-9] ",
        line=r"([A-Z][A-Z0-9])(?: (.*))?",
        first_tag="PT",
        last_tag="ER",
        fields=Fields(
            authors=("AU", "CA"),
            keywords=("DE",),
            title=("TI",),
            year=("PY", "EY", "EA"),
            source=("SO",),
            doi=("DI",),
            full_names="AF",
            lists=("AU", "AF", "BA", "BF", "BE", "CA", "GP", "C1", "CR"),
        ),
        indents_lists=True,
    ),
    "ris": Style(
        sign=r"^TY {1,2}- .*\n\s*[A-Z][A-Z0-9] {1,2}-",
        line=r"([A-Z][A-Z0-9]) {1,2}[-–](?: (.*))?",
        odd_line=r"([A-Z][A-Z0-9]{2,11}) {1,2}-(?: (.*))?",
        first_tag="TY",
        last_tag="ER",
        fields=Fields(
            authors=("AU", "A1"),
            keywords=("KW",),
            title=("TI", "T1"),
            year=("PY", "Y1", "DA"),
            source=("T2", "JF", "JO"),
            doi=("DO", "DOI"),
            lists=("AU", "A1", "KW"),
        ),
    ),
    "medline": Style(
        sign=r"^PMID- *\d+\s*\n[A-Z][A-Z ]{3}-",
        line=r"(?=.{4}-)([A-Z][A-Z0-9]*) *- ?(.*)",
        first_tag="PMID",
        last_tag="",
        fields=Fields(
            authors=("AU", "FAU", "CN"),
            keywords=("OT",),
            title=("TI", "BTI"),
            year=("DP",),
            source=("JT",),
            doi=("LID", "AID"),
            full_names="FAU",
            finish=_with_mesh,
        ),
    ),
    "enw": Style(
        sign=r"^%0 [A-Za-z].*\n\s*%[A-Z0-9+@!] ",
        line=r"(%[^\s%])(?:[ \t](.*))?",
        first_tag="%0",
        last_tag="",
        fields=Fields(
            authors=("%A",),
            keywords=("%K",),
            title=("%T",),
            year=("%D", "%8"),
            source=("%J", "%B"),
            doi=("%R",),
            lists=("%A", "%K", "%E"),
            separators=semicolons_or_commas,
        ),
    ),
}


def read_tagged(path: Path, text: str, name: str) -> References:
    records = list(_records(path, text, TAGGED[name]))
    if not records and text.strip():
        raise no_records(path, name)
    return References(path, records, TAGGED[name].fields)


def _records(path: Path, text: str, style: Style) -> Iterator[Record]:
    pattern = re.compile(style.line)
    lists = style.fields.lists
    record: Record | None = None
    tag = ""
    for number, line in enumerate(map(str.rstrip, text.replace("\xa0", " ").split("\n")), 1):
        match = pattern.fullmatch(line)
        if match is None and record is not None:
            match = _odd_tag(line, style, is_among_authors=tag in style.fields.authors)
        if match:
            tag = match[1]
            value = (match[2] or "").strip()
            if tag in (style.first_tag, style.last_tag):
                yield from [record] if record else []
                record = defaultdict(list) if tag == style.first_tag else None
            elif record is None and tag not in ("FN", "VR", "EF"):
                message = f"{brief(line)} is in no record. Begin each with {style.first_tag}."
                raise format_error(path, number, message)
            if record is not None and value:
                record[tag].append(value)
        elif record is not None and (value := line.strip()):
            is_new = tag in lists and (style.indents_lists or not line[0].isspace())
            if is_new or not record[tag]:
                record[tag].append(value)
            else:
                record[tag][-1] += f" {value}"
    if record:
        if style.last_tag:
            warn_of_input(
                f"{path}: its last record lacks its {style.last_tag}, so the file may be cut short."
            )
        yield record


def _odd_tag(line: str, style: Style, is_among_authors: bool) -> re.Match[str] | None:
    """With one space, as in "DNA - a review", it may as well be a wrapped title or a keyword."""
    match = re.fullmatch(style.odd_line, line) if style.odd_line else None
    return match if match and (is_among_authors or line.startswith(f"{match[1]}  -")) else None
