"""Running many tasks with joblib, behind a progress bar."""

import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, Literal, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from .checks import integer
from .interrupts import abandon, run_as_part_of
from .progress import progress_bar

Item = TypeVar("Item")
Result = TypeVar("Result")


def run_all(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    n_jobs: int,
    progress: bool | None,
    unit: str,
    prefer: Literal["threads", "processes", "only threads"],
) -> list[Result]:
    """The results in order, to the last bit the same for any ``n_jobs`` and backend."""
    n_jobs = checked_jobs(n_jobs)
    hint = (
        {"require": "sharedmem", "prefer": "threads"}
        if prefer == "only threads"
        else {"prefer": prefer}
    )
    try:
        parallel = joblib.Parallel(n_jobs, **hint, return_as="generator")
    except ValueError:  # the multiprocessing backend gives all results at once
        parallel = joblib.Parallel(n_jobs, **hint)
    job = secrets.token_hex(8)
    results = []
    with _ONE_BLAS_THREAD.held(), progress_bar(len(items), progress, unit) as bar:
        try:
            for result in parallel(joblib.delayed(run_as_part_of)(job, task, x) for x in items):
                results.append(result)
                bar.update()
        except BaseException:
            abandon(job)
            raise
    return results


def checked_jobs(n_jobs: object) -> int:
    if (count := integer("n_jobs", n_jobs)) == 0:
        raise ValueError("n_jobs must not be 0. Pass 1 for no parallel work, or -1 for all cores.")
    return count


class _SharedLimit:
    """BLAS rounds differently with more threads, and workers get fewer than the caller.

    The limit holds for the whole process, so only the last of overlapping calls may lift it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._n_users = 0
        self._limit = ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if self._n_users == 0:
                self._limit.enter_context(_blas().limit(limits=1, user_api="blas"))
            self._n_users += 1
        try:
            yield
        finally:
            with self._lock:
                self._n_users -= 1
                if self._n_users == 0:
                    self._limit.close()


@cache
def _blas() -> Any:
    return ThreadpoolController()


_ONE_BLAS_THREAD = _SharedLimit()
