"""Bibliographies. Each format is a table of its fields, and all become the same DataFrame.

``record.py`` has what they share. ``tagged.py``, ``bibtex.py`` and ``works.py`` have the formats.
"""

import re
from pathlib import Path

from .._files import format_error
from .bibtex import BIBTEX, bibtex_records
from .record import References
from .tagged import TAGGED, tagged_records

TEXT_FORMATS = {**{name: style.fields for name, style in TAGGED.items()}, "bibtex": BIBTEX}
_SIGNS = {
    **{name: style.sign for name, style in TAGGED.items()},
    "bibtex": r"^[ \t]*@((?i:string)\s*[{(]|[A-Za-z]+\s*[{(][^,=\n]{0,200}[,\n](\s*%.*\n)*)"
    r"\s*[\w-]+\s*=",
}


def format_of(text: str) -> str | None:
    start = text[:50_000].replace("\xa0", " ")
    return next((name for name, sign in _SIGNS.items() if re.search(sign, start, re.M)), None)


def read_references(path: Path, text: str, name: str) -> References:
    records = (
        bibtex_records(path, text)
        if name == "bibtex"
        else list(tagged_records(path, text, TAGGED[name]))
    )
    if not records and text.strip():
        raise format_error(
            path,
            None,
            f"it has no whole record of the {name} format. Check it, or name another format.",
        )
    return References(records, TEXT_FORMATS[name])
