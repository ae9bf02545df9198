"""Numba decorators for the hot loops, and the array types that they take."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numba
import numba.extending
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.types import unliteral
from numpy.typing import NDArray

from .kernel_cache import new_cache
from .linking import PIPELINE

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's type stubs leave out most of its options.
_njit: Any = partial(
    numba.njit, pipeline_class=PIPELINE, error_model="numpy", _nrt=False, no_cfunc_wrapper=True
)
intrinsic: Callable[[Any], Callable[..., Any]] = numba.extending.intrinsic


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. It releases the GIL and is cached on disk.

    Kernels allocate nothing: callers pass every array. That lets Numba drop reference counting
    (`_nrt`), which would otherwise cost more than the arithmetic and double the compile time.
    """
    compiled = _njit(nogil=True)(function)
    compiled._cache = new_cache(function)
    return compiled


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call, into its callers."""
    return _helper(function, forceinline=True)


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a long helper. It stays a call, so that it is not compiled into each caller."""
    return _helper(function)


def _helper(function: Function, **options: bool) -> Function:
    compiled = _njit(no_cpython_wrapper=True, **options)(function)
    # Numba would compile it again for each constant, such as -1, that a caller passes.
    for_types = compiled.get_call_template
    compiled.get_call_template = lambda given, named: for_types(tuple(map(unliteral, given)), named)
    return compiled


def view(function: Function) -> Function:
    """Like `inlined`, for a helper that returns a slice, which a function of its own could not."""
    return numba.njit(inline="always")(function)  # type: ignore[return-value]


@intrinsic
def count_bits(context: Any, bits: Any) -> Any:
    """The processor's population count, for kernels."""
    return bits(bits), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """Begin to fetch `array[index]` from memory, and do not wait for it. Any index is harmless."""

    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
        return context.get_dummy_value()

    return numba.types.none(array, index), build
