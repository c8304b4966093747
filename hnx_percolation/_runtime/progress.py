"""A progress bar for whoever is watching a long run."""

import sys
import warnings
from typing import Any

from .checks import flag

_SECONDS_BEFORE_BAR = 2


def progress_bar(total: int | None, progress: bool | None, unit: str) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")  # a text bar serves as well
        from tqdm.auto import tqdm

    if progress is not None:
        return tqdm(total=total, unit=unit, disable=not flag("progress", progress))
    return tqdm(total=total, unit=unit, disable=not _is_watched(), delay=_SECONDS_BEFORE_BAR)


def _is_watched() -> bool:
    """Whether the output is a terminal or a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or getattr(sys.stderr, "isatty", bool)()
