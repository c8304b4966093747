"""How Ctrl-C reaches compiled code: now and then, a kernel calls back into Python."""

import _thread
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from numba.core import cgutils

_STEPS_BETWEEN_POLLS = 2**22  # some hundredths of a second

_here = threading.local()
_abandoned: set[str] = set()


def run_as_part_of(job: str, task: Callable[[Any], Any], item: Any) -> Any:
    """Signals reach only the main thread, so a worker's kernels ask after their job instead."""
    outer = getattr(_here, "jobs", ())
    _here.jobs = (*outer, job)
    try:
        return task(item)
    finally:
        _here.jobs = outer


def abandon(job: str) -> None:
    _abandoned.add(job)


def _poll() -> None:
    """Python runs its pending signal handlers on entering any function."""
    if not _abandoned.isdisjoint(getattr(_here, "jobs", ())):
        raise InterruptedError("The call that this work was for has ended.")


def define_checkpoint(_: Any, n_steps: Any) -> Any:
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


@contextmanager
def keeping_interrupts() -> Iterator[None]:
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
