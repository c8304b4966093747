"""Whether two names are one person, and whether one name is two."""

import re
import unicodedata
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from ..._runtime.advice import Quoted, option_text
from ..._runtime.warning import warn_of_input
from ...core._system import SetSystem, with_labels
from .record import References

_SUFFIX = re.compile(r"(?:^|\s)([JS]n?r|II|III|IV)\.?$")
# Catalogues put "et al." in brackets, and programs that take it for a name add commas to it.
_AND_THE_REST = re.compile(r"(?i)(?:^|[,\s]+)[\[(]?(?:et\.? ?al(?:ii)?|and others)[\]).,]*$")
_JOINING = ("'", "’", "-")
_NOBODY = re.compile(r"(?i)|\W*(?:others|et\W+al|al\W+et)\W*")


class Author(NamedTuple):
    """A name, with the id that its source has for that person."""

    name: str
    id: str


def name_from_parts(
    family: str, given: str, particle: str = "", suffix: str = "", dropping_particle: str = ""
) -> str:
    """In BibTeX's order: von Last, Jr, First. A particle such as d' or al- takes no space."""

    def before(part: str, rest: str) -> str:
        return part + rest if part.endswith(_JOINING) else f"{part} {rest}".strip()

    family = before(particle, family)
    if dropping_particle.endswith(_JOINING):
        family = before(dropping_particle, family)
    else:
        given = f"{given} {dropping_particle}".strip()
    return ", ".join(filter(None, (family, suffix, given)))


def label_authors(library: list[References]) -> None:
    """In each record, put labels in place of ``Author``, and take out "et al." and "others".

    One id is one person, by its first name. Where a source has several ids for one name, each of
    them follows the name in brackets.
    """
    lists = [
        (each.fields, record[tag])
        for each in library
        for record in each.records
        for tag in {*each.fields.authors, each.fields.full_names}.intersection(record)
    ]
    names: dict[tuple[Any, str], str] = {}
    for fields, authors in lists:
        for author in (each for each in authors if isinstance(each, Author)):
            names.setdefault((fields.authors, author.id), author.name)
    n_ids = Counter((source, _in_spoken_order(name)) for (source, _), name in names.items())

    @cache
    def label(source: Any, author: str | Author) -> str:
        if isinstance(author, str):
            return _AND_THE_REST.sub("", author)
        name = names[source, author.id]
        return f"{name} ({author.id})" if n_ids[source, _in_spoken_order(name)] > 1 else name

    for fields, authors in lists:
        labels = (label(fields.authors, author) for author in authors)
        authors[:] = [each for each in labels if not _NOBODY.fullmatch(each)]


def with_one_spelling(system: SetSystem) -> SetSystem:
    """``Ash, Ada M.`` and ``Ada M Ash`` are one node. A spelling with a comma is preferred."""
    names = system.nodes.tolist()
    keys = [_in_spoken_order(x) if isinstance(x, str) else x for x in names]
    chosen = dict[str, str]()
    for key, name in sorted(zip(keys, names, strict=True), key=lambda x: "," not in str(x[1])):
        chosen.setdefault(key, name)
    return system if len(chosen) == len(names) else with_labels(system, [chosen[x] for x in keys])


def _in_spoken_order(name: str) -> str:
    """In this order the von part is in its place, wherever it was written, so it needs no rule."""
    parts, suffixes = [], []
    for part in map(str.strip, unicodedata.normalize("NFC", name).split(",")):
        if suffix := _SUFFIX.search(part):
            suffixes.append(suffix[1])
            part = part[: suffix.start()]
        parts.append(part)
    spoken = " ".join([*parts[1:], parts[0], *suffixes])
    return " ".join(spoken.replace(".-", "-").replace(".", " ").split())


def warn_of_shared_short_names(references: References) -> None:
    fields = references.fields
    people = defaultdict[str, dict[str, str]](dict)
    for record in references.records:
        short, full = record.get(fields.authors[0], []), record.get(fields.full_names, [])
        if len(short) == len(full):
            for label, name in zip(short, full, strict=True):
                people[label].setdefault(_first_name(name), name)
    clashes = {}
    for label, names in people.items():
        # In sorted order, a name that begins another comes right before it, as Chris does.
        ordered = sorted(filter(None, names))
        if pair := next(((a, b) for a, b in pairwise(ordered) if not b.startswith(a)), None):
            clashes[label] = [names[each] for each in pair]
    if clashes:
        label, (first, second) = next(iter(clashes.items()))
        warn_of_input(
            f"{references.path}: {len(clashes):,} short names each stand for several people, such "
            f"as {label!r} for {first!r} and {second!r}. For the full names, pass "
            f"{option_text(node_col=Quoted(fields.full_names))}."
        )


def _first_name(name: str) -> str:
    """Its plain letters, or nothing if it is only initials."""
    first, *_ = re.split(r"[\s.]", name.partition(",")[2].strip())
    letters = "".join(filter(str.isalpha, unicodedata.normalize("NFKD", first)))
    return "" if len(letters) <= 3 and letters.isupper() else letters.casefold()
