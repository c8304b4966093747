"""How kernels, the compiled loops, are made.

A kernel may call the kernels and the ``inlined`` functions of any file that its own imports. Plain
Python functions allocate for it.

Until a kernel has been compiled, ``interpreter.py`` runs its Python on small work.
``disk_cache.py`` keeps the compiled code, and ``intrinsics.py`` has what kernels may call.
"""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba

from . import interpreter
from .compilers import InlinedCompiler, KernelCompiler
from .disk_cache import cache_on_disk, is_on_disk
from .interrupts import keeping_interrupts
from .progress import on_compiling, tell_a_watcher

Function = TypeVar("Function", bound=Callable[..., Any])

# Serial on purpose: Numba's OpenMP threads kill forked children. Without its runtime (_nrt) a
# kernel cannot allocate and counts no references, so it leaks nothing when it is interrupted.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def _knows(options: dict[str, Any]) -> bool:
    """Whether Numba takes these private options. Asking by compiling would slow each import."""
    try:
        from numba.core.compiler import Flags

        numba.njit(**options)(lambda: 0).targetdescr.options.parse_as_flags(Flags(), options)
    except Exception:
        return False
    return True


if _knows({"_nrt": False}):
    _OPTIONS["_nrt"] = False


def kernel(function: Function) -> Function:
    """Compile when the work first calls for it, and keep the result on disk where that works."""
    return cast(Function, _dispatcher(function, may_interpret=True))


def compiled_kernel(function: Function) -> Function:
    """A kernel whose Python need not give the same result to the last bit, and so is never run."""
    return cast(Function, _dispatcher(function, may_interpret=False))


def _dispatcher(function: Callable[..., Any], may_interpret: bool) -> Any:
    compiled = numba.njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if numba.config.DISABLE_JIT:
        return compiled
    with suppress(Exception):  # Numba found no folder for its cache, or keeps it another way
        compiled._cache = cache_on_disk(function)
    compiled.compile = keeping_interrupts()(compiled.compile)
    # Numba calls this only if it has no code for the arguments, so compiled calls pay nothing.
    if compile_for := getattr(compiled, "_compile_for_args", None):
        compiled._compile_for_args = partial(_code_for, compiled, compile_for, may_interpret)
    return compiled


def _code_for(
    dispatcher: Any, compile_for: Callable[..., Any], may_interpret: bool, *arguments: Any
) -> Callable[..., Any]:
    """A function that gives the kernel's result for these arguments."""
    if may_interpret and not is_always_compiled() and not is_on_disk(dispatcher):
        result = interpreter.interpreted(dispatcher.py_func, arguments)
        if result is not interpreter.NOT_RUN:
            return lambda *_: result
    try:
        with on_compiling(tell_a_watcher), _without_garbage_collection():
            code: Callable[..., Any] = compile_for(*arguments)
        return code
    finally:
        interpreter.allowance.spend(0)  # compiling is no pause in the work


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Numba makes so many objects that Python would search all of its own again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def is_always_compiled() -> bool:
    return os.environ.get("HNX_PERCOLATION_COMPILE", "0") != "0" or bool(numba.config.BOUNDSCHECK)


def inlined(function: Function) -> Function:
    """Compile a part of a kernel, which Python never calls and so needs no wrapper.

    It is inlined, because a call would copy every array's descriptor in a named tuple.
    """
    compiled = numba.njit(
        no_cpython_wrapper=True, forceinline=True, pipeline_class=InlinedCompiler, **_OPTIONS
    )(function)
    if template_for := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda types, named: template_for(_widened(types), named)
    return cast(Function, compiled)


def _widened(types: tuple[Any, ...]) -> tuple[Any, ...]:
    """Numba would compile such a part anew for each constant argument and each width of integer."""
    return tuple(
        numba.int64 if isinstance(each, numba.types.Integer) and each.signed else each
        for each in types
    )
