"""Whether two names are one person, and whether one name is two."""

import re
import unicodedata
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from ..._runtime.errors import warn
from ...core._system import SetSystem, with_labels
from .record import References

_SUFFIX = re.compile(r"(?:^|\s)([JS]n?r|II|III|IV)\.?$")


def with_one_spelling(system: SetSystem) -> SetSystem:
    """BibTeX has ``Last, First`` and ``First Last``. Where both occur, the first is the label."""
    names = system.nodes.tolist()
    keys = [_in_spoken_order(x) if isinstance(x, str) else x for x in names]
    chosen = dict[str, str]()
    for key, name in sorted(zip(keys, names, strict=True), key=lambda x: "," not in str(x[1])):
        chosen.setdefault(key, name)
    return (
        system if len(chosen) == len(names) else with_labels(system, [chosen[key] for key in keys])
    )


def _in_spoken_order(name: str) -> str:
    """In this order the von part is in its place, wherever it was written, so it needs no rule."""
    parts, suffixes = [], []
    for part in map(str.strip, unicodedata.normalize("NFC", name).split(",")):
        if suffix := _SUFFIX.search(part):
            suffixes.append(suffix[1])
            part = part[: suffix.start()]
        parts.append(part)
    return " ".join(
        " ".join([*parts[1:], parts[0], *suffixes]).replace(".", ". ").replace(". -", ".-").split()
    )


def warn_of_shared_short_names(path: Path, references: References) -> None:
    fields, people = references.fields, defaultdict[str, dict[str, str]](dict)
    for record in references.records:
        short, full = record.get(fields.authors[0], []), record.get(fields.full_names, [])
        for label, name in zip(short, full, strict=True) if len(short) == len(full) else ():
            people[label].setdefault(_first_name(name), name)
    clashes = {}
    for label, names in people.items():
        # In sorted order, a name that begins another comes right before it, as Chris does.
        ordered = sorted(filter(None, names))
        if pair := next(((a, b) for a, b in pairwise(ordered) if not b.startswith(a)), None):
            clashes[label] = [names[each] for each in pair]
    if clashes:
        label, (first, second) = next(iter(clashes.items()))
        warn(
            f"{path}: {len(clashes):,} short names each stand for several people, such as "
            f"{label!r} "
            f"for {first!r} and {second!r}. For the full names, pass "
            f'node_col="{fields.full_names}".'
        )


def _first_name(name: str) -> str:
    """Its plain letters, or nothing if it is only initials."""
    first, *_ = re.split(r"[\s.]", name.partition(",")[2].strip())
    letters = "".join(filter(str.isalpha, unicodedata.normalize("NFKD", first)))
    return "" if len(letters) <= 3 and letters.isupper() else letters.casefold()
