"""How kernels, the compiled loops, are made.

A kernel calls only kernels of its own file, and reads only constants of its own file, because
Numba's cache does not notice a change in another one. Plain Python functions join kernels across
files, and allocate for them.

Until a kernel has been compiled, ``interpreter.py`` runs its Python on small work.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

from . import interpreter
from .interrupts import define_checkpoint, keeping_interrupts
from .progress import is_watched, say_compiling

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
    """Compile when the work first calls for it, and keep the result on disk where that works."""
    return cast(Function, _dispatcher(function, may_interpret=True))


def compiled_kernel(function: Function) -> Function:
    """A kernel whose Python need not give the same result to the last bit, and so is never run."""
    return cast(Function, _dispatcher(function, may_interpret=False))


def _dispatcher(function: Callable[..., Any], may_interpret: bool) -> Any:
    compiled = numba.njit(**_OPTIONS)(function)
    if numba.config.DISABLE_JIT:
        return compiled
    with suppress(Exception):  # Numba found no folder for its cache, or keeps it another way
        compiled._cache = _forgiving_cache()(function)
    compiled.compile = keeping_interrupts()(compiled.compile)
    # Numba calls this only if it has no code for the arguments, so compiled calls pay nothing.
    if compile_for := getattr(compiled, "_compile_for_args", None):
        compiled._compile_for_args = partial(_code_for, compiled, compile_for, may_interpret)
    return compiled


def _code_for(
    dispatcher: Any, compile_for: Callable[..., Any], may_interpret: bool, *arguments: Any
) -> Callable[..., Any]:
    """A function that gives the kernel's result for these arguments."""
    if may_interpret and not is_always_compiled() and not _is_on_disk(dispatcher):
        result = interpreter.interpreted(dispatcher.py_func, arguments)
        if result is not interpreter.NOT_RUN:
            return lambda *_: result
    try:
        with on_compiling(_tell_a_watcher):
            code: Callable[..., Any] = compile_for(*arguments)
        return code
    finally:
        interpreter.allowance.spend(0)  # compiling is no pause in the work


def is_always_compiled() -> bool:
    return os.environ.get("HNX_PERCOLATION_COMPILE", "0") != "0" or bool(numba.config.BOUNDSCHECK)


def _is_on_disk(dispatcher: Any) -> bool:
    try:
        return bool(dispatcher._cache._cache_file._load_index())
    except Exception:  # there is no cache, or a damaged one
        return False


def _tell_a_watcher() -> None:
    if is_watched():
        say_compiling()


def step(function: Function) -> Function:
    """Compile a part of a kernel, which Python never calls and so needs no wrapper.

    It is inlined, because a call would copy every array's descriptor in a named tuple.
    """
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    if template_for := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda types, named: template_for(_widened(types), named)
    return cast(Function, compiled)


def _widened(types: tuple[Any, ...]) -> tuple[Any, ...]:
    """Numba would compile a step anew for each constant argument and each width of integer."""
    return tuple(
        numba.int64 if isinstance(each, numba.types.Integer) and each.signed else each
        for each in types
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


def _shift_left(_: Any, word: Any, places: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.shl(*arguments)

    return numba.int64(numba.int64, numba.int64), emit


def _intrinsic(definition: Callable[..., Any], plain: Callable[..., Any]) -> Any:
    """An instruction for compiled code, and the Python function that stands in for it."""
    if numba.config.DISABLE_JIT:
        return plain
    compiled = intrinsic(definition)
    interpreter.stand_in(compiled, plain)
    return compiled


_ALL_BITS = 2**64 - 1
_SIGN_BIT = 2**63

# These work on a signed 64-bit word, and each is one instruction of the processor. ``lowest_bit``
# is the place of the lowest one. ``shift_left`` drops the bits that leave the word, as ``<<`` does
# only in compiled code.
count_bits: Callable[[int], int] = _intrinsic(
    _count_bits, lambda word: (word & _ALL_BITS).bit_count()
)
lowest_bit: Callable[[int], int] = _intrinsic(
    _lowest_bit, lambda word: (word & -word).bit_length() - 1
)
shift_left: Callable[[int, int], int] = _intrinsic(
    _shift_left, lambda word, places: ((word << places) + _SIGN_BIT & _ALL_BITS) - _SIGN_BIT
)

# ``prefetch(array, index)`` hints that a cell is needed soon. It reads nothing and cannot fail.
# Once the arrays outgrow the caches, waiting for memory is most of a kernel's time.
prefetch: Callable[[Any, Any], None] = _intrinsic(_prefetch, lambda _array, _index: None)

# ``checkpoint(n_steps)`` counts the work of a loop, and now and then lets Ctrl-C raise from there.
# Each call of the function that holds it starts a new count, so an outer loop needs its own.
checkpoint: Callable[[Any], None] = _intrinsic(define_checkpoint, interpreter.check_time)
