"""A progress bar for whoever is watching a long run."""

import sys
import warnings
from functools import cache
from typing import Any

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
