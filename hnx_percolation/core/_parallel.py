"""Running many tasks with joblib, behind a progress bar."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from ._checks import integer
from ._progress import progress_bar

Item = TypeVar("Item")
Result = TypeVar("Result")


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
    with _blas().limit(limits=1, user_api="blas"), progress_bar(len(items), progress, unit) as bar:
        parallel = joblib.Parallel(n_jobs, prefer=prefer, return_as="generator")
        results = []
        for result in parallel(joblib.delayed(task)(item) for item in items):
            results.append(result)
            bar.update()
        return results


@cache
def _blas() -> Any:
    return ThreadpoolController()
