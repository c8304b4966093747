"""Numba's cache of compiled code, made to survive damage and upgrades."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any


def cache_on_disk(function: Callable[..., Any]) -> Any:
    """It raises if Numba finds no folder for it, or keeps its cache in another way."""
    kept = _forgiving_cache()(function)
    # Numba stamps the code with the content of its own file alone. After an upgrade, a kernel whose
    # file is the same would load code that was made for the old options and named tuples.
    index = kept._cache_file
    index._source_stamp = index._source_stamp, import_module("hnx_percolation").__version__
    return kept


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
