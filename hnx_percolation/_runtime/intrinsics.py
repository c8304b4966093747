"""Single instructions for kernels, each with the Python function that stands in for it."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from . import interpreter
from .interrupts import define_checkpoint

AHEAD = 16  # how many turns of a loop it takes for a prefetched cell to arrive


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
    _count_bits, lambda word: (int(word) & _ALL_BITS).bit_count()
)
lowest_bit: Callable[[int], int] = _intrinsic(
    _lowest_bit, lambda word: (int(word) & -int(word)).bit_length() - 1
)
shift_left: Callable[[int, int], int] = _intrinsic(
    _shift_left,
    lambda word, places: ((int(word) << int(places)) + _SIGN_BIT & _ALL_BITS) - _SIGN_BIT,
)

# ``prefetch(array, index)`` hints that a cell is needed soon. It reads nothing and cannot fail.
# Once the arrays outgrow the caches, waiting for memory is most of a kernel's time.
prefetch: Callable[[Any, Any], None] = _intrinsic(_prefetch, lambda _array, _index: None)

# ``checkpoint(n_steps)`` counts the work of a loop, and now and then lets Ctrl-C raise from there.
# Each call of the function that holds it starts a new count, so an outer loop needs its own.
checkpoint: Callable[[Any], None] = _intrinsic(define_checkpoint, interpreter.check_time)
