"""BibTeX's entries as records: their authors, their LaTeX and what they inherit."""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..._runtime.warning import warn_of_input
from ...core._input.cells import split_at
from .._files import optional
from .bibtex_syntax import Entry, Scanner, closing_braces
from .people import name_from_parts
from .record import Fields, Record, References, no_records

BIBTEX_SIGN = (
    r"^[ \t]*@((?i:string)\s*[{(]|[A-Za-z]+\s*[{(][^,=\n]{0,200}[,\n](\s*%.*\n)*)\s*[\w-]+\s*="
)
_AND_OR_BRACE = re.compile(r"(?<!\\)[{}]|\sand(?=\s)", re.IGNORECASE)
_COMMA_OR_GROUP = re.compile(r'(?<!\\)[{}",]')
_NAME_PART = re.compile(r'(?s)"?([A-Za-z-]{1,40})\s*=\s*(.*?)"?')
_NAME_OPTION = re.compile(r"(?i)[a-z]+\s*=\s*(true|false)|[a-z]+template(s|name)\s*=.*")
_INHERITED = ("author", "year", "date", "journal", "journaltitle", "booktitle")
_MORE_THAN_BRACES = re.compile(r"[\\~]|--|''|[`!?]`")  # macros, ties, dashes and quotes
_MAX_LATEX = 20_000  # characters; longer text only loses its markup, since decoding it is slow


class BibtexFile(NamedTuple):
    """It is read later, together with the others, whose macros and entries it may need."""

    path: Path
    text: str


def _separators(values: list[str], record: Record) -> str:
    # Scopus joins its lists of index keywords with commas.
    is_of_scopus = record.get("source") == ["Scopus"] or "scopus.com" in str(record.get("url"))
    if is_of_scopus and not record.get("author_keywords"):
        return ";,"
    return ";" if any("\n" in value or len(split_at(value, ";")) > 1 for value in values) else ","


_FIELDS = Fields(
    authors=("author",),
    keywords=("author_keywords", "keywords", "keyword"),
    title=("title",),
    year=("year", "date", "early access date", "earlyaccessdate"),
    source=("journal", "journaltitle", "booktitle"),
    doi=("doi",),
    separators=_separators,
)
_DECODED = {*_FIELDS.title, *_FIELDS.year, *_FIELDS.source}


def read_bibtex(files: list[BibtexFile]) -> list[References]:
    macros: dict[str, str] = {}
    scanners = [Scanner(*file, macros) for file in files]
    # A macro may be defined in a later file. Then all are scanned again, until the macros settle.
    if any(each.undefined & macros.keys() for each in scanners):
        for _ in files[1:]:
            before = dict(macros)
            scanners = [Scanner(*file, macros) for file in files]
            if macros == before:
                break
    found = []
    for (path, text), scanner in zip(files, scanners, strict=True):
        _warn_of_faults(path, scanner)
        has_only_macros = scanner.has_macros and any(other.entries for other in scanners)
        if text.strip() and not (scanner.entries or has_only_macros):
            raise no_records(path, "bibtex")
        with _latex_decoder(path) as decoded:
            found.append(References(path, [_record(x, decoded) for x in scanner.entries], _FIELDS))

    everywhere = {x["key"][0].casefold(): x for each in found for x in each.records}
    for each in found:
        by_key = everywhere | {record["key"][0].casefold(): record for record in each.records}
        for record in each.records:
            if parent := by_key.get("".join(record.get("crossref", [])).casefold()):
                _inherit(record, parent)
    return found


def _inherit(record: Record, parent: Record) -> None:
    given = {"booktitle": parent.get("title", []), **parent}
    has_date = bool(record.get("year") or record.get("date"))
    tags = (x for x in _INHERITED if not (has_date and x in ("year", "date")))
    record.update({x: list(given[x]) for x in tags if given.get(x) and not record.get(x)})


def _warn_of_faults(path: Path, scanner: Scanner) -> None:
    check = "Check the braces and quotes of"
    for names, what in (
        (scanner.damaged, f"entries are damaged, and were left out. {check}"),
        (scanner.mended, f"entries have a brace too many, and were read up to it. {check}"),
        (
            list(scanner.undefined_names),
            "macros among the authors are undefined, and were read as names. Add the file with "
            "their @string lines to the list of paths. They are",
        ),
    ):
        if names:
            listed = ", ".join(map(repr, names[:200]))
            if len(names) > 200:
                listed += " and others"
            warn_of_input(f"{path}: {len(names):,} {what} {listed}.")


def _record(entry: Entry, decoded: Callable[[str], str]) -> Record:
    record: Record = defaultdict(list, key=[entry.key], entry_type=[entry.kind])
    for name, given in entry.fields:
        tag = name.lower()
        value = " ".join(given.split())
        if tag == "author":
            values = [_name(person, decoded) for person in _parted(value, _AND_OR_BRACE)]
        elif tag in _FIELDS.keywords:
            values = ["\n".join(map(decoded, _keyword_lines(given, entry)))]
        elif tag == "doi":
            values = [re.sub(r"\{?\\_\}?", "_", _without_second_braces(value))]
        else:
            values = [decoded(value) if tag in _DECODED else _without_second_braces(value)]
        record[f"other {tag}" if tag in ("key", "entry_type") else tag] += filter(None, values)
    return record


def _name(person: str, decoded: Callable[[str], str]) -> str:
    """biblatex can spell a name out, as in ``family=Ash, given=Ada``, and add options to it."""
    if "=" not in person:
        return decoded(person)
    pieces = [
        piece for piece in _parted(person, _COMMA_OR_GROUP) if not _NAME_OPTION.fullmatch(piece)
    ]
    person = ", ".join(pieces)
    matches = filter(None, map(_NAME_PART.fullmatch, pieces))
    parts = {match[1].lower(): decoded(match[2].strip(' "')) for match in matches}
    if not parts.keys() & {"family", "given"}:
        return decoded(person)
    return name_from_parts(*(parts.get(x, "") for x in ("family", "given", "prefix", "suffix")))


def _keyword_lines(text: str, entry: Entry) -> list[str]:
    """EndNote starts a line for each keyword. A wrapped list is indented, or has separators."""
    lines = text.strip().split("\n")
    n_with_marks = sum("," in line or ";" in line for line in lines)
    is_of_endnote = re.fullmatch(r"RN\d+", entry.key)
    is_indented = all(line[:1].isspace() for line in lines[1:])
    if is_indented or (2 * n_with_marks >= len(lines) and not is_of_endnote):
        lines = [text]
    return [" ".join(line.split()) for line in lines]


def _without_second_braces(value: str) -> str:
    """Web of Science doubles them."""
    is_wrapped = value.startswith("{") and closing_braces(value).get(0) == len(value) - 1
    return value[1:-1].strip() if is_wrapped else value


def _parted(text: str, marks: re.Pattern[str]) -> list[str]:
    """Split at each mark that is outside braces, and outside any quotes that are marks too."""
    parts = []
    start = 0
    depth = 0
    is_quoted = False
    for match in marks.finditer(text := f" {text} "):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        is_quoted ^= match[0] == '"' and depth == 0
        if depth == 0 and not is_quoted and match[0] not in '}"':
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip().rstrip(",") for part in (*parts, text[start:])]


@contextmanager
def _latex_decoder(path: Path) -> Iterator[Callable[[str], str]]:
    decoder = optional("pylatexenc.latex2text", path, "pylatexenc").LatexNodes2Text()

    @cache
    def decoded(value: str) -> str:
        if not re.search(r"[\\{~]", value):
            return value
        if not _MORE_THAN_BRACES.search(value):  # as in {DNA}, which needs no decoder
            return " ".join(value.replace("{", "").replace("}", "").split())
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
