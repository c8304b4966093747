"""How kernels are compiled, and how Ctrl-C reaches them."""

import _thread
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

AHEAD = 16  # how many turns of a loop it takes for a prefetched cell to arrive
_STEPS_BETWEEN_POLLS = 2**23  # some hundredths of a second

# Serial on purpose: Numba's OpenMP threads kill forked children. Without its runtime (_nrt) a
# kernel cannot allocate and counts no references, so it leaks nothing when it is interrupted.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where that works."""
    compiled = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # Numba found no folder for its cache
            compiled._cache = _ForgivingCache(function)
        compiled.compile = _keeping_interrupts()(compiled.compile)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a part of a kernel, which Python never calls and so needs no wrapper.

    It is inlined, because a call would copy every array's descriptor in a named tuple.
    """
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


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


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """Numba raises on a damaged file or a full disk, where compiling again is all it takes."""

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


@contextmanager
def _keeping_interrupts() -> Iterator[None]:
    """LLVM calls back into Python, which drops a KeyboardInterrupt there. So send it again."""
    previous = sys.unraisablehook

    def hook(dropped: Any) -> None:
        if dropped.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            previous(dropped)

    is_main = threading.current_thread() is threading.main_thread()  # no other gets signals
    if is_main:
        sys.unraisablehook = hook
    try:
        yield
    finally:
        if is_main:
            sys.unraisablehook = previous


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        pointer, int32 = ir.IntType(8).as_pointer(), ir.IntType(32)
        signature = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
        address = builder.bitcast(builder.gep(data, [offset]), pointer)
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], signature)
        builder.call(function, [address, int32(0), int32(3), int32(1)])  # to read, keep, as data

    return numba.void(array, index), emit


def _poll() -> None:
    """Python runs its pending signal handlers on entering any function."""


def _checkpoint(_: Any, n_steps: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        counter = cgutils.alloca_once(builder, cgutils.intp_t)  # zero on entering the caller
        more = context.cast(builder, arguments[0], n_steps, numba.intp)
        total = builder.add(builder.load(counter), more)
        builder.store(total, counter)
        is_due = builder.icmp_signed(">", total, total.type(_STEPS_BETWEEN_POLLS))
        with builder.if_then(is_due, likely=False):
            builder.store(total.type(0), counter)
            python = context.get_python_api(builder)
            lock = python.gil_ensure()
            poll = python.unserialize(python.serialize_object(_poll))
            with builder.if_then(cgutils.is_not_null(builder, poll)):
                python.decref(python.call_function_objargs(poll, []))
                python.decref(poll)
            has_raised = python.c_api_error()
            python.gil_release(lock)
            with builder.if_then(has_raised):
                context.call_conv.return_exc(builder)

    return numba.void(n_steps), emit


def _hint(definition: Callable[..., Any]) -> Callable[..., None]:
    return (lambda *_: None) if numba.config.DISABLE_JIT else intrinsic(definition)


# ``prefetch(array, index)`` hints that a cell is needed soon. It reads nothing and cannot fail.
# Once the arrays outgrow the caches, waiting for memory is most of a kernel's time.
prefetch = _hint(_prefetch)

# ``checkpoint(n_steps)`` counts the work of a loop, and now and then lets Ctrl-C raise from there.
# Each call of the function that holds it starts a new count, so an outer loop needs its own.
checkpoint = _hint(_checkpoint)
