"""Numba's cache of compiled code, made to survive damage and upgrades."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

# A relative import: its dots, its module, and its names, which may be modules too.
_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def cache_on_disk(function: Callable[..., Any]) -> Any:
    """Make a kernel's cache. This raises if Numba has no folder for it, or keeps it another way."""
    kept = _forgiving_cache()(function)
    # Numba's own stamp has only the kernel's file, and so misses a changed callee or constant.
    kept._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename))
    return kept


@cache
def _stamp(source: Path) -> bytes:
    """Digest a file with all files of the package that it imports, directly or not."""
    sources = [source]
    for each in sources:  # the list grows on the way
        sources += [imported for imported in _imported_by(each) if imported not in sources]
    return hashlib.sha256(b"".join(map(_content, sources))).digest()


@cache
def _imported_by(source: Path) -> list[Path]:
    candidates = []
    for dots, module, names in _IMPORT.findall(_content(source)):
        target = source.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        if target.is_dir():
            candidates += [target / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
            candidates.append(target / "__init__.py")
        else:
            candidates.append(target.with_suffix(".py"))
    return [each for each in dict.fromkeys(candidates) if each.is_file()]


@cache
def _content(source: Path) -> bytes:
    return source.read_bytes()


def is_on_disk(dispatcher: Any) -> bool:
    try:
        return bool(dispatcher._cache._cache_file._load_index())
    except Exception:  # there is no cache, or a damaged one
        return False


@cache
def _forgiving_cache() -> Any:
    from numba.core.caching import FunctionCache

    class ForgivingCache(FunctionCache):  # type: ignore[misc]
        """Numba raises on a damaged file or a full disk, where it need only compile again."""

        def load_overload(self, *arguments: Any) -> Any:
            try:
                return super().load_overload(*arguments)
            except Exception:  # unpickling can raise anything
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any) -> None:
            with suppress(Exception):
                super().save_overload(*arguments)

    return ForgivingCache
