"""Running many tasks with joblib, behind a progress bar."""

import sys
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from ._checks import flag, integer

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_BEFORE_BAR = 2


def run_all(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    n_jobs: int,
    progress: bool | None,
    unit: str,
    prefer: Literal["threads", "processes"],
) -> list[Result]:
    """The results in order, to the last bit the same for any ``n_jobs`` and backend."""
    if (n_jobs := integer("n_jobs", n_jobs)) == 0:
        raise ValueError("n_jobs must not be 0. Pass 1 for no parallel work, or -1 for all cores.")
    # BLAS rounds differently with more threads, and workers get fewer than the caller.
    with _blas().limit(limits=1, user_api="blas"), _bar(len(items), progress, unit) as bar:
        parallel = joblib.Parallel(n_jobs, prefer=prefer, return_as="generator")
        results = []
        for result in parallel(joblib.delayed(task)(item) for item in items):
            results.append(result)
            bar.update()
        return results


@cache
def _blas() -> Any:
    return ThreadpoolController()


def _bar(total: int, progress: bool | None, unit: str) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")  # a text bar serves as well
        from tqdm.auto import tqdm

    if progress is not None:
        return tqdm(total=total, unit=unit, disable=not flag("progress", progress))
    return tqdm(total=total, unit=unit, disable=not _is_watched(), delay=_SECONDS_BEFORE_BAR)


def _is_watched() -> bool:
    """Whether the output is a terminal or a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())
