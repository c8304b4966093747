"""From the text of a cell to the labels in it."""

import ast
import html
import re
from collections.abc import Callable, Iterable, Sequence
from html.entities import html5
from itertools import islice
from typing import Any

import numpy as np

from ..._runtime.advice import option_text
from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input

LISTS = (list, set, np.ndarray)  # tuples and frozensets can be labels too
NULL = "\\N"  # a missing value, as databases export it

_WHOLE_NUMBER_WITH_POINT = re.compile(r"^(-?[0-9]+)\.0+$")
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_NUMPY_SCALAR = re.compile(rf"np\.\w+\(({_QUOTED}|[^()]*)\)")
_INSIDE = rf"(?:(?<!\w)(?:{_QUOTED})|[^][(){{}}'\"]|(?<=\w)')*"
_PRINTED = re.compile(
    rf"(?:(?:frozenset|set|array|c)(?=\())?(?:\(?\[({_INSIDE})\]\)?|\(?\{{({_INSIDE})\}}\)?|\(({_INSIDE})\)),?"
)
_BARE_WORDS = re.compile(r"\s*[\[({](?=.*[^\W\d_])[^'\",;()\[\]]*[])}]\s*")
_SUFFIX = re.compile(r"[JS]n?r\.?")
_INITIALS = re.compile(r"([^\W\d_a-z]\.[ -]*)+")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")
_AND, _OXFORD = re.compile(r"(?:^|\s)(?:and|&)\s"), re.compile(r"\s*(?:and|&)\s")
_OBJECTS = re.compile(r"""\s*\[\s*\{\s*(["'])(\w+)\1\s*:""")
_SAMPLE = 2000
_CHECK = "Check that node_col is the column of the joined names"


def typed_labels(labels: Sequence[str]) -> Sequence[int] | Sequence[str]:
    """Ints if every label is a plain integer, and otherwise the text as it is."""
    if all(map(_PLAIN_INTEGER.fullmatch, set(labels))):
        return list(map(int, labels))
    return labels


def printed_members(text: str) -> list[str] | None:
    """The items of a list, set, tuple or array as Python prints it. None for other text."""
    if "np." in text:
        text = _NUMPY_SCALAR.sub(r"\1", text)
    if not (match := _PRINTED.fullmatch(text.strip())):
        return None
    inside = match[match.lastindex or 0]
    bare = re.sub(_QUOTED, "", inside)
    mark = "," if "," in bare else ";" if ";" in bare else r"\s"  # NumPy prints no commas
    items = re.findall(rf"\s*({_QUOTED}|[^{mark}]+)", inside)
    return [_unquoted(item.strip()) for item in items if item.strip()]


def advice_for_objects(name: Any, cells: Iterable[Any]) -> str | None:
    """Say how to read a column whose cells are lists of JSON or Python objects, if it is one."""
    texts = (cell for cell in islice(cells, _SAMPLE) if isinstance(cell, str))
    if not (start := next(filter(None, map(_OBJECTS.match, texts)), None)):
        return None
    key = "name" if f"{start[1]}name{start[1]}" in start.string else start[2]
    parse = "json.loads" if start[1] == '"' else "ast.literal_eval"
    nodes = f'df[{name!r}].fillna("[]").map(lambda cell: [x[{key!r}] for x in {parse}(cell)])'
    return (
        f"the table to pandas as df, and call EdgeList.from_frame(df.assign(nodes={nodes}), "
        'node_col="nodes"), '
        f"since the cells of {name!r} hold lists of objects"
    )


def split_at(text: str, separator: str) -> list[str]:
    """As ``str.split``, but the semicolon of an HTML entity, as in ``&amp;``, separates nothing."""
    if not separator.startswith(";") or "&" not in text:
        return text.split(separator)
    hidden = _ENTITY.sub(lambda x: x[0][:-1] + "\0" if _is_entity(x[0]) else x[0], text)
    return [part.replace("\0", ";") for part in hidden.split(separator)]


def unescaped(text: str) -> str:
    """With each HTML entity as its character. Unlike ``html.unescape``, it needs the semicolon."""
    return _ENTITY.sub(lambda x: html.unescape(x[0]) if _is_entity(x[0]) else x[0], text)


def _is_entity(text: str) -> bool:
    """``R&D;`` has the form of one, and is none."""
    return text[1] == "#" or text[1:] in html5


def splitter(cells: Iterable[str], separator: str) -> Callable[[str], list[str]]:
    """What gives the names in a cell: those of a printed list, or those between separators.

    The whole column shows what a bracket, a comma, an "and" or a full stop means.
    """
    some = list(islice(filter(None, cells), _SAMPLE))
    are_lists = len(set(some)) > 1 and all(printed_members(cell) is not None for cell in some)
    parted = [split_at(cell, separator) for cell in some if separator in cell]
    several = [
        x
        for x in parted
        if _with_and_split(x) or sum(not _belongs_to_a_name(part) for part in x) > 1
    ]
    with_and = [x for x in several if _with_and_split(x)]
    end_in_and = 5 * len(with_and) >= 3 * len(several) and (
        len(with_and) > 1 or any(_OXFORD.match(x[-1]) for x in with_and)
    )
    parted = [
        [part.strip() for part in (end_in_and and _with_and_split(x)) or x]
        for x in parted
        if len(x) > 1
    ]
    # "Ash, A., Birch, B." has commas inside its names, and "Ash A, Birch B." ends as a sentence.
    are_inverted = separator == "," and _mostly(_INITIALS.fullmatch(x[1]) for x in parted)
    are_sentences = _mostly(x[-1].endswith(".") and not x[0].endswith(".") for x in parted)
    are_sentences &= not are_inverted and separator == ","

    def names_in(text: str) -> list[str]:
        members = printed_members(text)
        if members is not None and (
            are_lists or separator in text or not _BARE_WORDS.fullmatch(text)
        ):
            return members
        pieces = split_at(text.rstrip().removesuffix(".") if are_sentences else text, separator)
        parts: list[str] = []
        for part in (end_in_and and _with_and_split(pieces)) or pieces:
            name = part.strip()
            if parts and (_SUFFIX.fullmatch(name) or (are_inverted and _INITIALS.fullmatch(name))):
                parts[-1] += separator + part
            elif name and name.removesuffix(".") != "et al":
                parts.append(part)
        return [part.strip() for part in parts]

    return names_in


def _with_and_split(parts: list[str]) -> list[str] | None:
    """None unless the last name follows an "and"."""
    last = len(parts) - 1
    while last > 0 and _belongs_to_a_name(parts[last]):
        last -= 1
    halves = _AND.split(parts[last], maxsplit=1)
    return (
        [*parts[:last], *filter(str.strip, halves), *parts[last + 1 :]] if len(halves) > 1 else None
    )


def _belongs_to_a_name(part: str) -> bool:
    return bool(_SUFFIX.fullmatch(part.strip()) or _INITIALS.fullmatch(part.strip()))


def warn_if_unsplit(cells: Sequence[str], separator: str, where: str = "") -> None:
    if not cells or any(separator in cell or printed_members(cell) is not None for cell in cells):
        return
    other = separator_in(list(cells[:_SAMPLE]), is_sure=True)
    way = (
        f"The names seem to be joined by {other!r}, so pass {option_text(split=other)}"
        if other
        else _CHECK
    )
    warn_of_input(
        f"{where}No cell holds {separator!r}, so each was read as one name, such as "
        f"{brief(cells[0])}. {way}."
    )


def separator_in(cells: list[str], are_names: bool = False, is_sure: bool = False) -> str | None:
    """What joins several names in these cells.

    Prose has commas too, so those count only among names. If a column is sure to hold joined
    names, a few cells with any usual mark are enough.
    """
    cells = list(filter(None, cells))
    if cells and all(printed_members(cell) is not None and ": " not in cell for cell in cells):
        return ","
    marks = [";", "|"]
    if are_names or is_sure:
        marks += [" and ", ","]
    if is_sure:
        marks += ["/", " & "]
    for mark in marks:
        holding = [cell for cell in cells if mark in cell]
        if holding and (10 if is_sure else 3) * len(holding) >= len(cells):
            rival = sum("," in cell for cell in cells) if mark == " and " else 0
            is_inverted = all(re.fullmatch(r"[^,]*,[^,]*", x) for x in holding)  # as "Doe, J" is
            is_inverted &= not all(re.fullmatch(r"\S+ .*, \S+ .*", x) for x in holding)
            if not (mark == "," and is_inverted) and rival <= 2 * len(holding):
                return mark
    return None


def _mostly(signs: Iterable[object]) -> bool:
    found = list(map(bool, signs))
    return len(found) > 1 and 10 * sum(found) >= 9 * len(found)


def _unquoted(item: str) -> str:
    if not re.fullmatch(_QUOTED, item):
        return item
    if re.fullmatch(r"""(?:[^\\\n]|\\[\\'"nrt]|\\x[0-9a-f]{2}|\\u[0-9a-fA-F]{4})*""", item):
        return (
            str(ast.literal_eval(item))
            .encode("utf-16", "surrogatepass")
            .decode("utf-16", "replace")
        )
    return item[1:-1]


def without_point(cell: str) -> str:
    """``3.0`` as ``3``."""
    return _WHOLE_NUMBER_WITH_POINT.sub(r"\1", cell)
