"""From bytes to text with plain line ends."""

import codecs
import re
from pathlib import Path

from ..._runtime.advice import option_text
from ..._runtime.checks import describe
from ..._runtime.errors import brief
from .._files import format_error

_BYTE_ORDER_MARKS = (  # UTF-32's begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What Western European text is unlikely to hold, as bytes of Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # undefined
    rb"|[\xc0-\xff]{4}|(?<![A-Za-z\x80-\xff])[\xc0-\xff]{3}(?![A-Za-z])"  # another alphabet
    rb"|[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}"  # pieces of UTF-8
    rb"|[A-Za-z][\x80\x82-\x84\x86-\x89\x8b\x98\x9b\xa1-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf]"
    rb"[a-z\xe0-\xff]"  # a sign inside a word
)
_EAST_ASIAN = ("cp932", "gbk", "cp949", "big5")  # the pickiest first
_EAST_ASIAN_WORD = re.compile(
    r"(?<![A-Za-z\x80-\uffff])[\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3]+(?![A-Za-z\x80-\uffff])"
)
_SAMPLE_BYTES = 50_000
_ENOUGH_TO_GUESS = 200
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
    encoding = encoding or _detect(data, path)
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
    return text


def _detect(data: bytes, path: Path) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even = data[0:4096:2].count(0)
    odd = data[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and 16 * max(even, odd) > len(data[:4096]):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        odd_bytes = _NOT_WESTERN.search(data)
        at = odd_bytes.start() if odd_bytes else error.start
        sample = _lines_near(data, at)
        eastern = [each for each in _EAST_ASIAN if _reads_as_east_asian(sample, each)]
        if not (odd_bytes or any(_decodes(data, each) for each in eastern)):
            return "cp1252"
        raise format_error(
            path,
            data.count(b"\n", 0, at) + 1,
            f"this is neither UTF-8 nor Western European text. {_advice(data, sample, eastern)}",
        ) from None
    return "utf-8"


def _lines_near(data: bytes, at: int) -> bytes:
    """The lines from there on that are not plain ASCII, which alone tell encodings apart."""
    start = data.rfind(b"\n", 0, at) + 1
    stop = data.find(b"\n", at + _SAMPLE_BYTES)
    lines = data[start : None if stop < 0 else stop].splitlines()
    return b"\n".join(line for line in lines if not line.isascii())


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _reads_as_east_asian(sample: bytes, encoding: str) -> bool:
    """Western text may decode too, but then its odd characters lie inside Latin words."""
    text = sample.decode(encoding, "replace")
    runs = re.findall(r"[^\x00-\x7f]+", text)
    words = _EAST_ASIAN_WORD.findall(text)
    is_telling = any(len(word) > 1 or min(word.encode(encoding)) > 0x7F for word in words)
    return is_telling and 2 * len(words) >= len(runs) and len("".join(words)) > 1


def _advice(data: bytes, sample: bytes, eastern: list[str]) -> str:
    """Encodings that can read the whole file, likeliest first, with what each makes of it."""
    import charset_normalizer  # needed only for this message

    # Hangul and Chinese share their bytes, but little Chinese is all Hangul.
    if not re.search(r"[^\x00-\x7f\uac00-\ud7a3]", sample.decode("euc_kr", "replace")):
        eastern = sorted(eastern, key="cp949".__ne__)
    guessed = [match.encoding for match in charset_normalizer.from_bytes(sample)][:2]
    names = guessed + eastern if len(sample) > _ENOUGH_TO_GUESS else eastern + guessed
    usable = [name for name in dict.fromkeys(names) if _decodes(data, name)] or ["latin-1"]
    line = sample.partition(b"\n")[0]
    shown = (
        f"{option_text(encoding=name)} for {brief(line.decode(name, 'replace'))}" for name in usable
    )
    return f"Pass the one that reads well: perhaps {', or '.join(shown)}."
