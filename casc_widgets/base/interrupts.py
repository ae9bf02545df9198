"""How compiled loops are interrupted.

A kernel counts its work on a *meter*. Every few milliseconds of work, the meter calls back into Python.
Python then handles a pending Ctrl-C, and runs the thread's check of time limits and cancellation. An
exception from either passes up through the kernel, as it would through Python code.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from .compiled import Ints, inlined, intrinsic

Meter = Ints

WORK_BETWEEN_CHECKS = 2_000_000  # a unit of work is about one read of a table: one or two nanoseconds
_WORK, _NEXT_CHECK, _INTERVAL, _CALLBACK = range(4)


class CutShort(Exception):
    """Raised inside a kernel when its time is up."""


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.check: Callable[[], None] | None = None
        self.meter = np.zeros(16, np.int64)  # two cache lines, so that threads do not slow each other
        self.meter[_CALLBACK] = id(_run_check)
        _restart(self.meter)


def _restart(meter: Meter) -> None:
    meter[_INTERVAL] = WORK_BETWEEN_CHECKS
    meter[_NEXT_CHECK] = meter[_WORK] + WORK_BETWEEN_CHECKS


def _run_check() -> None:
    check = _thread.check
    if check is not None:
        _thread.check = None  # a progress callback may run kernels of its own
        try:
            check()
        finally:
            _thread.check = check


_thread = _ThreadState()


def current_meter() -> Meter:
    """The meter to pass to a kernel on this thread."""
    return _thread.meter


@contextmanager
def checking(check: Callable[[], None]) -> Iterator[None]:
    """Inside the block, this thread's kernels call `check` now and then."""
    outer = _thread.check
    if outer is None:
        _restart(_thread.meter)  # so that a small job always runs to its end
    _thread.check = check
    try:
        yield
    finally:
        _thread.check = outer


@intrinsic
def _call_python(context: Any, address: Any) -> Any:
    """Call the Python function at an address. If it raises, so does the kernel."""

    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        result = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), [])
        failed = cgutils.is_null(builder, result)
        python.decref(result)
        python.gil_release(lock)
        with builder.if_then(failed, likely=False):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(address), build


@inlined
def spend(meter: Meter, work: int) -> None:
    """Count some work. Call it only where the kernel's arrays are consistent, since it may raise."""
    meter[_WORK] += work
    if meter[_WORK] >= meter[_NEXT_CHECK]:
        meter[_NEXT_CHECK] = meter[_WORK] + meter[_INTERVAL]
        _call_python(meter[_CALLBACK])


@inlined
def work_done(meter: Meter) -> int:
    return meter[_WORK]
