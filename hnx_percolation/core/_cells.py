"""From the text of a cell to the labels in it."""

import ast
import re
from collections.abc import Sequence

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_NUMPY_SCALAR = re.compile(rf"np\.\w+\(({_QUOTED}|[^()]*)\)")
_INSIDE = rf"(?:(?<!\w)(?:{_QUOTED})|[^][(){{}}'\"]|(?<=\w)')*"
_PRINTED = re.compile(
    rf"(?:(?:frozenset|set|array|c)(?=\())?(?:\(?\[({_INSIDE})\]\)?|\(?\{{({_INSIDE})\}}\)?|\(({_INSIDE})\)),?"
)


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


def split_cell(text: str, separator: str) -> list[str]:
    """The names in a printed list, or else those between the separators."""
    if (members := printed_members(text)) is not None:
        return members
    return [name for part in text.split(separator) if (name := part.strip())]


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
