"""Unpacking gzip, bzip2 and xz, whatever the file's name."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

_CHUNK = 2**24
_PACKED_CHUNK = 2**15
_GZIP, _BZIP2, _XZ = rb"\x1f\x8b", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", rb"\xfd7zXZ\x00"


def is_packed(start: bytes) -> bool:
    return any(re.match(mark, start) for mark in (_GZIP, _BZIP2, _XZ))


def unpacked_chunks(file: Any) -> Iterator[bytes]:
    start = file.peek(10)
    if re.match(_BZIP2, start):
        return _streams(file, bz2.BZ2Decompressor)
    if re.match(_XZ, start):
        return _streams(file, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ))
    return iter(partial((gzip.open(file) if re.match(_GZIP, start) else file).read, _CHUNK), b"")


def _streams(file: Any, decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Python's own readers take padding, or a later stream that is damaged, for the end."""
    stream = None
    data = b""
    while data or (data := file.read(_PACKED_CHUNK)):
        if stream is None:
            if not (data := data.lstrip(b"\0")):
                continue
            stream = decompressor()
        yield stream.decompress(data, _CHUNK)
        while not (stream.eof or stream.needs_input):
            yield stream.decompress(b"", _CHUNK)
        stream, data = (None, stream.unused_data) if stream.eof else (stream, b"")
    if stream is not None:
        raise EOFError("it ends inside a stream")
