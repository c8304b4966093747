"""From a path to bytes and back: compression, the size limit and atomic writes."""

import gzip
import importlib
import io
import lzma
import os
import re
import secrets
import shlex
import shutil
import sys
import zlib
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeAlias, cast

from .._runtime.checks import describe
from .._runtime.errors import FormatError, LimitError
from .._runtime.limits import require_memory
from ._compression import is_packed, unpacked_chunks

PathLike: TypeAlias = str | os.PathLike[str]

STDIN = Path("<standard input>")
MAX_BYTES = 2**29
_MEMORY_PER_BYTE = 20
_BYTES_PER_LINE, _BYTES_PER_FIELD = 600, 160  # as Python objects, at their most


class FileLimitError(FormatError, LimitError):
    """A file that is past a limit is both kinds of error."""


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str or a Path, got {describe(path)}.")
    return Path(path).expanduser()


def format_error(path: Path, line: int | None, message: str) -> FormatError:
    return FormatError(f"{path}{'' if line is None else f', line {line}'}: {message}")


def kind_of(path: Path) -> str:
    """The suffix, less that of any compression."""
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())).suffix


def kind_to_write(path: Path) -> str | None:
    """As ``kind_of``, but None for a compression that can only be read."""
    return None if path.suffix.lower() in (".bz2", ".xz") else kind_of(path)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """A file's content, unpacked if it is compressed, whatever its name."""
    chunks = []
    size = 0
    with nullcontext(sys.stdin.buffer) if path == STDIN else path.open("rb") as source:
        file = io.BufferedReader(cast(Any, source))
        try:
            for chunk in unpacked_chunks(file):
                chunks.append(chunk)
                require_size(path, size := size + len(chunk), max_bytes)
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            if getattr(error, "errno", None):  # the disk's fault, and not the data's
                raise
            message = f"the compressed data is truncated or damaged ({error}). Get the file again."
            raise format_error(path, None, message) from error
        finally:
            file.detach()
    data = b"".join(chunks)
    if is_packed(data):
        raise format_error(path, None, "this is compressed twice. Unpack it once.")
    return data


def require_size(path: Path, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise FileLimitError(
            f"{path}: it holds over {max_bytes:,} bytes, unpacked. "
            "To read it all the same, raise max_bytes."
        )
    require_memory(size * _MEMORY_PER_BYTE, f"Reading {path}", "Split or filter the file.")


def require_room(path: Path, text: str, separators: Iterable[str]) -> None:
    """Short fields take far more memory than their bytes."""
    n_lines = text.count("\n")
    n_fields = sum(map(text.count, set(separators)))
    n_bytes = 4 * len(text) + _BYTES_PER_LINE * n_lines + _BYTES_PER_FIELD * n_fields
    require_memory(n_bytes, f"Reading {path}", "Split or filter the file.")


def optional(module: str, path: Path, package: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        message = (
            f"{path} needs a package that is not installed: pip install {shlex.quote(package)}"
        )
        raise ImportError(message) from error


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
