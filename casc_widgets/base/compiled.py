"""Numba decorators for the hot loops, and the array types that they take."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numba.extending
import numpy as np
from numpy.typing import NDArray

from .kernel_cache import new_cache

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's type stubs leave out most of its options.
_njit: Any = numba.njit
intrinsic: Callable[[Any], Callable[[int], int]] = numba.extending.intrinsic


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. It releases the GIL and is cached on disk.

    Kernels allocate nothing: callers pass every array. That lets Numba drop reference counting
    (`_nrt`), which would otherwise cost more than the arithmetic and double the compile time.
    """
    compiled = _njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)(function)
    compiled._cache = new_cache(function)
    return compiled


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call, into its callers."""
    return _njit(
        error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a long helper. It stays a call, so that it is not compiled into each caller."""
    return _njit(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def view(function: Function) -> Function:
    """Like `inlined`, for a helper that returns a slice, which a function of its own could not."""
    return _njit(inline="always")(function)


@intrinsic
def count_bits(context: Any, bits: Any) -> Any:
    """The processor's population count, for kernels."""
    return bits(bits), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])
