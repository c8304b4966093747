"""From bytes to text with plain line ends."""

import math
import re
from pathlib import Path

import charset_normalizer

from ..._runtime.advice import option_text
from ..._runtime.checks import describe
from ..._runtime.errors import brief
from ..._runtime.warning import warn_of_input
from .._files import format_error

# Free to choose among all code pages, the library misreads many Western European files.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_WITHOUT_MARK = ["utf_16_le", "utf_16_be"]  # their spaces and line ends have a zero byte
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_NEVER = re.compile(r"[\x00\x1f]")
_BYTES_PER_STRAY = 1000
_CONTROL_BYTES = bytes([*range(9), *range(14, 32)])


def checked_encoding(encoding: object) -> str | None:
    if encoding is None:
        return None
    try:
        b" ".decode(encoding, "ignore")  # type: ignore[arg-type]
    except (LookupError, TypeError):
        raise ValueError(
            f"encoding must name a text encoding such as 'utf-8', got {describe(encoding)}."
        ) from None
    return str(encoding)


def decode(data: bytes, path: Path, encoding: str | None) -> str:
    is_given = encoding is not None
    encoding = encoding or _encoding_of(data, path)
    try:
        text = data.decode(encoding)
        utf8 = text.encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"this is not {encoding} text. Pass the right {option_text(encoding=...)}."
        raise format_error(path, line, message) from error
    if "\r" in text:
        # Windows can double the carriage return.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined have a mark at each seam, and DOS ends one with Ctrl-Z.
    text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    n_controls = len(utf8) - len(utf8.translate(None, _CONTROL_BYTES))
    is_stray = n_controls * _BYTES_PER_STRAY < len(utf8)  # as abstracts that were pasted have them
    if n_controls and (found := (_NEVER if is_stray else _CONTROL).search(text)):
        raise format_error(
            path,
            text.count("\n", 0, found.start()) + 1,
            f"the control character {found.group()!r} has no place in text. If this is a text "
            f"file, pass its {option_text(encoding=...)}.",
        )
    if not is_given and encoding == "cp1252" and (letter := re.search(r"[^\x00-\x7f]", text)):
        start = text.rfind("\n", 0, letter.start()) + 1
        labels = re.split(r'[\n\t,;"]', text[max(start, letter.start() - 30) : letter.end() + 25])
        shown = next(label for label in labels if not label.isascii())
        message = (
            f"this is not Unicode, so it was read as Windows-1252, which gives {brief(shown)}. "
            f"Pass {option_text(encoding='cp1252')} to confirm, or the right "
            f"{option_text(encoding=...)}."
        )
        warn_of_input(str(format_error(path, text.count("\n", 0, start) + 1, message)))
    return text


def _encoding_of(data: bytes, path: Path) -> str:
    """Ask the library. Labels are no prose, so no reading is too untidy to count."""
    if data.isascii() and b"\0" not in data:
        return "ascii"
    candidates = _ENCODINGS + _WITHOUT_MARK if b"\0" in data else _ENCODINGS
    found = charset_normalizer.from_bytes(
        data, cp_isolation=candidates, threshold=math.inf, preemptive_behaviour=False
    ).best()
    if found is None:
        message = f"this is neither Unicode nor Windows-1252. Pass its {option_text(encoding=...)}."
        raise format_error(path, None, message)
    return found.encoding
