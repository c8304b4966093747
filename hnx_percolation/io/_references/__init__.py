"""Bibliographies. Each format is a table of its fields, and all become the same DataFrame.

``record.py`` has what they share. ``tagged.py``, ``bibtex.py`` and ``works.py`` have the formats.
The files of one call are one library, in which ``people.py`` decides who is who.
"""

import re
from typing import Any

from .bibtex import BIBTEX_SIGN, BibtexFile, read_bibtex
from .people import label_authors
from .record import References
from .tagged import TAGGED

_SIGNS = {**{name: style.sign for name, style in TAGGED.items()}, "bibtex": BIBTEX_SIGN}


def format_of(text: str) -> str | None:
    start = text[:50_000].replace("\xa0", " ")
    return next((name for name, sign in _SIGNS.items() if re.search(sign, start, re.M)), None)


def as_one_library(contents: list[Any]) -> list[Any]:
    """Each file's content, with BibTeX read and all authors labelled. Other content passes."""
    from_bibtex = iter(read_bibtex([each for each in contents if isinstance(each, BibtexFile)]))
    contents = [next(from_bibtex) if isinstance(each, BibtexFile) else each for each in contents]
    label_authors([each for each in contents if isinstance(each, References)])
    return contents
