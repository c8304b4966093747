"""Running a kernel's own Python on small work, which is quicker than compiling it.

The kernel gets its arrays as memoryviews. Their cells are Python's ints and floats, which compute
as Numba's 64-bit numbers do, where NumPy's smaller integers would overflow. If the run takes too
long or raises anything, its arrays are put back as they were, and the caller compiles the kernel.
"""

import itertools
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

# All kernels share this allowance, so that a loop of small calls uses it up as one large call does.
# It leaves room for several calls in one cell: on Les Misérables the automatic choice and adaptive
# percolation together use up to a second.
SECONDS = 1.5
_PAUSE = 3.0  # the seconds after which a new piece of work is taken to begin, with a new allowance
_MAX_CELLS = 500_000  # in all arrays of one call
_CHECKS_PER_CLOCK = 64

NOT_RUN = object()
# What stands in for each intrinsic, by its id.
_plain_versions: dict[int, Callable[..., Any]] = {}
_NUMPY = SimpleNamespace(**vars(np) | {"uint32": int, "uint64": int})  # they only mark an index


class _Allowance:
    def __init__(self) -> None:
        self.spent = 0.0
        self.last_active = time.monotonic()

    def left(self) -> float:
        if time.monotonic() - self.last_active > _PAUSE:
            self.spent = 0.0
        return SECONDS - self.spent

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        self.last_active = time.monotonic()


class _ThisThread(threading.local):
    deadline = math.inf  # in its own processor time


allowance = _Allowance()
_here = _ThisThread()
_n_checks = itertools.count()


def interpreted(function: Any, arguments: tuple[Any, ...]) -> Any:
    """The kernel's result. If it is ``NOT_RUN``, the arguments are unchanged."""
    start = time.thread_time()
    arrays = list(_arrays_in(arguments))
    seconds = allowance.left()
    if seconds <= 0 or sum(array.size for array in arrays) > _MAX_CELLS:
        return NOT_RUN
    _here.deadline = start + seconds
    copies = [array.copy() for array in arrays]
    try:
        return _plain_globals(function.__module__)[function.__name__](*map(_as_plain, arguments))
    except Exception:  # out of time, or what only compiled code can do, such as dividing by zero
        for array, copy in zip(arrays, copies, strict=True):
            if array.tobytes() != copy.tobytes():  # other threads may be reading the rest
                array[...] = copy
        return NOT_RUN
    finally:
        allowance.spend(time.thread_time() - start)


def stand_in(compiled: object, plain: Callable[..., Any]) -> None:
    """Name the Python function that does what an intrinsic does."""
    _plain_versions[id(compiled)] = plain


def check_time(_: int) -> None:
    """This stands in for ``checkpoint``."""
    if next(_n_checks) % _CHECKS_PER_CLOCK == 0 and time.thread_time() > _here.deadline:
        raise TimeoutError


@cache
def _plain_globals(module: str) -> dict[str, Any]:
    """Copy a module's names, with plain Python in place of all compiled functions."""
    names = dict(vars(sys.modules[module]))
    for name, value in names.items():
        if id(value) in _plain_versions:
            names[name] = _plain_versions[id(value)]
        elif isinstance(getattr(value, "py_func", None), FunctionType):
            home = value.py_func.__module__
            scope = names if home == module else _plain_globals(home)
            names[name] = FunctionType(value.py_func.__code__, scope)
        elif value is np:
            names[name] = _NUMPY
    return names


def _arrays_in(value: Any) -> Iterator[Any]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays_in(part)


def _as_plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and (value.dtype.kind in "biu" or value.dtype == np.float64):
        return value.data if value.ndim == 1 else _Matrix(value)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_as_plain, value))  # a named one stays so
    if isinstance(value, int | float | np.signedinteger | np.bool_):
        return value.item() if isinstance(value, np.generic) else value
    # Single precision would round otherwise, and a generator's draws cannot be taken back.
    raise TypeError


class _Matrix:
    """A memoryview of two dimensions gives cells, but no rows."""

    def __init__(self, array: Any) -> None:
        self.shape = array.shape
        self._array = array
        self._cells = array.data

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, key: Any) -> Any:
        return self._cells[key] if type(key) is tuple else self._array[key].data

    def __setitem__(self, key: Any, value: Any) -> None:
        self._cells[key] = value
