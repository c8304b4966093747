"""Exports of references as tables: Web of Science, RIS, PubMed's MEDLINE and BibTeX."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .._runtime.errors import brief, warn
from ..core._properties import column
from ._files import format_error, optional

Record = dict[str, list[str]]  # the values under each tag


class _Style(NamedTuple):
    sign: str  # by which the content is known
    columns: dict[str, str]  # for each of ours, the tags; the first that a record has counts
    line: str = ""  # a tag and its value
    first_tag: str = ""
    last_tag: str = ""
    lists: str = ""  # the tags under which each line is a value, where others are wrapped


STYLES = {
    "wos": _Style(
        r"\A\s*(FN .*\n(VR .*\n)?\s*)?PT [A-Z]\s*\n[A-Z][A-Z0-9] ",
        {"authors": "AU CA", "keywords": "DE", "title": "TI", "year": "PY EY EA", "source": "SO"},
        r"([A-Z][A-Z0-9])(?: (.*))?",
        "PT",
        "ER",
        "AU AF BA BF BE CA GP C1 CR",
    ),
    "ris": _Style(
        r"^TY {1,2}- .*\n\s*[A-Z][A-Z0-9] {1,2}-",
        {
            "authors": "AU A1",
            "keywords": "KW",
            "title": "TI T1",
            "year": "PY Y1 DA",
            "source": "T2 JF JO",
        },
        r"([A-Z][A-Z0-9]) {1,2}[-–](?: (.*))?",
        "TY",
        "ER",
        "AU A1 KW",
    ),
    "medline": _Style(
        r"^PMID- *\d+\s*\n[A-Z][A-Z ]{3}-",
        {"authors": "AU FAU CN", "keywords": "OT", "title": "TI BTI", "year": "DP", "source": "JT"},
        r"(?=.{4}-)([A-Z][A-Z0-9]*) *- ?(.*)",
        "PMID",
    ),
    "bibtex": _Style(
        r"^[ \t]*@[A-Za-z]+\s*[{(][^,={}]{0,200},\s*[\w-]+\s*=",
        {
            "authors": "author",
            "keywords": "author_keywords keywords keyword",
            "title": "title",
            "year": "year date",
            "source": "journal journaltitle booktitle",
        },
    ),
}


def style_of(text: str) -> str | None:
    start = text[:50_000].replace("\xa0", " ")
    return next((name for name, x in STYLES.items() if re.search(x.sign, start, re.M)), None)


def read_references(path: Path, text: str, name: str) -> pd.DataFrame:
    """A row for each record. Fields that are none of our columns keep their own tags."""
    style = STYLES[name]
    records = list(_bibtex(path, text) if name == "bibtex" else _tagged(path, text, style))
    if not records and text.strip():
        raise format_error(path, None, f"it has no record of the {name} format. Leave format out.")

    def taken(record: Record, tags: str) -> list[str]:
        return next((record.pop(tag) for tag in tags.split() if record.get(tag)), [])

    ours = {key: [taken(record, tags) for record in records] for key, tags in style.columns.items()}
    table: dict[str, list[Any]] = {
        "authors": ours["authors"],
        "keywords": [_parted(values, ";") for values in ours["keywords"]],
        "title": [" ".join(values) or None for values in ours["title"]],
        "year": [_year(values) for values in ours["year"]],
        "source": [" ".join(values) or None for values in ours["source"]],
    }
    if name == "bibtex" and not any(";" in x for values in ours["keywords"] for x in values):
        table["keywords"] = [_parted(values, ",") for values in ours["keywords"]]
    if name == "medline":
        headings = [record.get("MH", []) for record in records]  # as in "Soil/*chemistry"
        table["mesh"] = [[x.partition("/")[0].lstrip("*") for x in each] for each in headings]
        table["keywords"] = [[x.lstrip("*") for x in each] for each in table["keywords"]]
        table["keywords"] = table["keywords" if any(table["keywords"]) else "mesh"]
    for tag in dict.fromkeys(tag for record in records for tag in record):
        cells = [record.get(tag, []) for record in records]
        is_list = tag in style.lists.split() or any(len(values) > 1 for values in cells)
        key = f"other {tag}" if tag in table else tag
        table[key] = cells if is_list else [next(iter(values), None) for values in cells]
    frame = pd.DataFrame({key: column(cells) for key, cells in table.items()})
    return frame.astype({"year": "Int64" if frame["year"].hasnans else int})


def _parted(values: list[str], mark: str) -> list[str]:
    return [word for value in values for part in value.split(mark) if (word := part.strip())]


def _year(values: list[str]) -> int | None:
    return int(match[0]) if (match := re.search(r"\d{4}", " ".join(values))) else None


def _tagged(path: Path, text: str, style: _Style) -> Iterator[Record]:
    """rispy would drop a repeated field and a record that lacks its end, and has no MEDLINE."""
    pattern, lists = re.compile(style.line), style.lists.split()
    record: Record | None = None
    tag = ""
    for number, line in enumerate(map(str.rstrip, text.replace("\xa0", " ").split("\n")), 1):
        if match := pattern.fullmatch(line):
            tag, value = match[1], (match[2] or "").strip()
            if tag in (style.first_tag, style.last_tag):
                yield from [record] if record else []
                record = defaultdict(list) if tag == style.first_tag else None
            elif record is None and tag not in ("FN", "VR", "EF"):
                message = f"{brief(line)} is in no record. Begin each with {style.first_tag}."
                raise format_error(path, number, message)
            if record is not None and value:
                record[tag].append(value)
        elif record is not None and (value := line.strip()):
            is_new = tag in lists and (style.first_tag == "PT" or not line[0].isspace())
            if is_new or not record[tag]:
                record[tag].append(value)
            else:
                record[tag][-1] += f" {value}"
    if record:
        if style.last_tag:
            warn(
                f"{path}: its last record lacks its {style.last_tag}, so the file may be cut short."
            )
        yield record


def _bibtex(path: Path, text: str) -> Iterator[Record]:
    parser = optional("bibtexparser", path, "bibtexparser>=2")
    if not hasattr(parser, "parse_string"):
        raise ImportError(f"{path} needs a newer package: pip install 'bibtexparser>=2'")
    decoder = optional("pylatexenc.latex2text", path, "pylatexenc").LatexNodes2Text()
    library = parser.parse_string(text, parse_stack=[])
    strings = {each.key.lower(): each.value for each in library.strings}

    def bare(value: str) -> str:
        value = strings.get(value.lower(), value)
        return " ".join((value[1:-1] if value[:1] + value[-1:] in ("{}", '""') else value).split())

    def decoded(value: str) -> str:
        if not re.search(r"[\\{~]", value):
            return value
        escaped = re.sub(r"(?<!\\)[%&$#]", r"\\\g<0>", value)  # exports leave these bare
        return " ".join(decoder.latex_to_text(escaped).split())

    ours = " ".join(STYLES["bibtex"].columns.values()).split()
    for block in library.blocks:
        # An entry whose key or field is repeated is set aside, but whole.
        while isinstance(block, parser.model.ParsingFailedBlock):
            if block.ignore_error_block is None:
                message = f"{brief(block.raw)} is no whole entry. Check its braces and commas."
                raise format_error(path, (block.start_line or 0) + 1, message)
            block = block.ignore_error_block
        if not isinstance(block, parser.model.Entry):
            continue
        record: Record = defaultdict(list, key=[block.key], entry_type=[block.entry_type])
        for field in block.fields:
            tag, values = field.key.lower(), [bare(field.value)]
            if tag == "author":
                names = parser.middlewares.names.split_multiple_persons_names(values[0])
                values = [name for name in names if name != "others"]
            record[tag] += filter(None, map(decoded, values) if tag in ours else values)
        yield record
