"""Numba decorators for the hot loops, and where their machine code is kept."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numba.extending
import numpy as np
import platformdirs
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's type stubs leave out its settings and most of its options.
_config: Any = numba.config
_njit: Any = numba.njit
_intrinsic: Callable[[Any], Callable[[int], int]] = numba.extending.intrinsic


@cache
def cache_folder() -> Path:
    """A folder named after all the kernels' source.

    Numba notices a change to a kernel's own file only, not to the kernels that it calls.
    """
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{package}{numba.__version__}".encode())
    for path in sorted([*package.glob("core/*.py"), *package.glob("solvers/*.py")]):
        source = path.read_bytes()
        if b"@kernel" in source or b"@inlined" in source:
            digest.update(source)
    if _config.CACHE_DIR:
        base = Path(_config.CACHE_DIR)
    elif os.access(package, os.W_OK):
        base = package / "__pycache__"
    else:
        base = platformdirs.user_cache_path("casc-widgets")
    return base / f"kernels-{digest.hexdigest()[:16]}"


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. It releases the GIL and is cached on disk.

    Kernels allocate nothing: callers pass every array. That lets Numba drop reference counting
    (`_nrt`), which would otherwise cost more than the arithmetic and double the compile time.
    """
    compiled = _njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)(function)
    folder, users_own = str(cache_folder()), _config.CACHE_DIR
    _config.CACHE_DIR = folder
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # Nowhere is writable, so each process compiles for itself.
    finally:
        _config.CACHE_DIR = users_own
    return compiled


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call, into its callers."""
    return _njit(
        error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)


def view(function: Function) -> Function:
    """Like `inlined`, for a helper that returns a slice, which a function of its own could not."""
    return _njit(inline="always")(function)


@_intrinsic
def count_bits(context: Any, bits: Any) -> Any:
    """The processor's population count, for kernels."""
    return bits(bits), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


def offsets(rows: Ints, count: int) -> Ints:
    """Where each of `count` rows starts in an array sorted by `rows`, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(np.bincount(rows, minlength=count)))).astype(np.int64)
