"""What whoever is watching a long run is told: its progress, and that it is compiling."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba.core import event

from .checks import flag

_SECONDS_BEFORE_BAR = 2


def progress_bar(total: int | None, progress: bool | None, unit: str) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")  # a text bar serves as well
        from tqdm.auto import tqdm

    if progress is not None:
        return tqdm(total=total, unit=unit, disable=not flag("progress", progress))
    return tqdm(total=total, unit=unit, disable=not is_watched(), delay=_SECONDS_BEFORE_BAR)


@cache
def say_compiling() -> None:
    """Once in a process."""
    notice = "compiling for the first time, which takes some seconds"
    print(f"hnx-percolation: {notice}", file=sys.stderr, flush=True)


def is_watched() -> bool:
    """Whether the output is a terminal or a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or getattr(sys.stderr, "isatty", bool)()


def tell_a_watcher() -> None:
    if is_watched():
        say_compiling()


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call ``notify`` once, if anything in here has to be compiled."""
    once = cache(notify)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            once()

        def on_end(self, _: Any) -> None: ...

    with event.install_listener("numba:compile", Listener()):
        yield


def checked_progress(progress: bool | None) -> bool | None:
    """Check the argument at the call, since a bar may be made only later, or never."""
    return None if progress is None else flag("progress", progress)
