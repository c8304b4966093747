"""How kernels, the compiled loops, are made.

A kernel calls only kernels of its own file, and reads only constants of its own file, because
Numba's cache does not notice a change in another one. Plain Python functions join kernels across
files, and allocate for them.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

from .interrupts import define_checkpoint, keeping_interrupts

Function = TypeVar("Function", bound=Callable[..., Any])

AHEAD = 16  # how many turns of a loop it takes for a prefetched cell to arrive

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
    """Compile on first use, and keep the result on disk where that works."""
    compiled = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(Exception):  # Numba found no folder for its cache, or keeps it another way
            compiled._cache = _forgiving_cache()(function)
        compiled.compile = keeping_interrupts()(compiled.compile)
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


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        pointer = ir.IntType(8).as_pointer()
        int32 = ir.IntType(32)
        signature = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
        address = builder.bitcast(builder.gep(data, [offset]), pointer)
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], signature)
        builder.call(function, [address, int32(0), int32(3), int32(1)])  # to read, keep, as data

    return numba.void(array, index), emit


def _count_bits(_: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.int64), emit


def _lowest_bit(_: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return numba.int64(numba.int64), emit


def _hint(definition: Callable[..., Any]) -> Callable[..., None]:
    return (lambda *_: None) if numba.config.DISABLE_JIT else intrinsic(definition)


# ``count_bits(word)`` is the number of ones in a 64-bit word, and ``lowest_bit(word)`` is the
# place of the lowest. Each is one instruction of the processor.
count_bits: Callable[[int], int] = intrinsic(_count_bits)
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)


# ``prefetch(array, index)`` hints that a cell is needed soon. It reads nothing and cannot fail.
# Once the arrays outgrow the caches, waiting for memory is most of a kernel's time.
prefetch = _hint(_prefetch)

# ``checkpoint(n_steps)`` counts the work of a loop, and now and then lets Ctrl-C raise from there.
# Each call of the function that holds it starts a new count, so an outer loop needs its own.
checkpoint = _hint(define_checkpoint)
