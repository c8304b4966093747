"""From a path to bytes and back: gzip, the size limit and atomic writes."""

import gzip
import os
import secrets
import shutil
import zlib
from pathlib import Path
from typing import TypeAlias

from ..core._checks import describe
from ..core._errors import FormatError, LimitError
from ..core._memory import require_memory

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 2**29
_CHUNK = 2**24
_MEMORY_PER_BYTE = 20
_OTHER_KINDS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet workbook. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook. Save the sheet as CSV",
    b"\xfd7zXZ\x00": "compressed with xz. Unpack it, or use gzip",
    b"\x1f\x8b": "compressed twice. Unpack it once",
}


class FileLimitError(FormatError, LimitError):
    """A file that is past a limit is both kinds of error."""


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str or a Path, got {describe(path)}.")
    return Path(path).expanduser()


def format_error(path: Path, line: int | None, message: str) -> FormatError:
    return FormatError(f"{path}{'' if line is None else f', line {line}'}: {message}")


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """A file's content, unpacked if it is gzipped, whatever its name."""
    chunks, size = [], 0
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        try:
            while chunk := stream.read(min(_CHUNK, max_bytes - size + 1)):
                chunks.append(chunk)
                if (size := size + len(chunk)) > max_bytes:
                    raise FileLimitError(
                        f"{path}: it holds over {max_bytes:,} bytes, unpacked. "
                        "To read it all the same, raise max_bytes."
                    )
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            message = f"the gzip data is truncated or damaged ({error}). Get the file again."
            raise format_error(path, None, message) from error
    require_memory(size * _MEMORY_PER_BYTE, f"Reading {path}", "Split or filter the file.")
    data = b"".join(chunks)
    for signature, kind in _OTHER_KINDS.items():
        if data.startswith(signature):
            raise format_error(path, None, f"this is not text, but {kind}.")
    return data


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write, gzipped if the name ends in .gz. A failure leaves the old file whole."""
    given = as_path(path)
    target = given.resolve()  # through a link, not over it
    if given.suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    if target.exists() and not target.is_file():
        raise ValueError(f"path must name a regular file, got {given}. Add a file name.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {given.parent} to write to. Create it first.")
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
