"""Where the kernels' machine code is kept. A damaged or unwritable cache costs only the time to compile."""

import hashlib
import re
import tempfile
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys

from .errors import CascWarning
from .linking import LOADER

_PACKAGE = Path(__file__).parents[1]
_DECORATOR = re.compile(rb"@(?:kernel|inlined|subroutine|view|intrinsic|by_reference)\b")
_config: Any = numba.config  # Numba's type stubs leave out its settings


@cache
def cache_folder() -> Path | None:
    """A writable folder that is named after all the kernels' source, or None if there is none.

    Numba notices a change to a kernel's own file only, not to the kernels that it calls.
    """
    name = f"kernels-{source_digest(_PACKAGE)}"
    for base in _places():
        try:
            (base / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=base / name).close()
        except OSError:
            continue
        return base / name
    return None


def source_digest(package: Path) -> str:
    """Changes whenever a file with compiled code does, in any folder of the package."""
    digest = hashlib.sha256(f"{package}{numba.__version__}".encode())
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if _DECORATOR.search(source) or b"from numba" in source:
            digest.update(source)
    return digest.hexdigest()[:16]


def new_cache(function: Callable[..., Any]) -> Any:
    """The cache for one kernel."""
    folder = cache_folder()
    if folder is None:
        return _NoCache()
    users_own = _config.CACHE_DIR
    _config.CACHE_DIR = str(folder)
    try:
        return _DiskCache(function)
    except RuntimeError:  # Numba could not make its own folder inside ours.
        return _NoCache()
    finally:
        _config.CACHE_DIR = users_own


class _DiskCache(FunctionCache):
    _impl_class = LOADER

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own method first imports its whole compiler, which takes longer than loading every kernel.
        # Machine code needs only the runtime.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # A file that was cut short can fail to unpickle in many ways.
            try:
                self.flush()
            except OSError:
                self.disable()
                _warn_not_cached()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            _warn_not_cached()


class _NoCache(NullCache):
    def save_overload(self, sig: Any, cres: Any) -> None:
        _warn_not_cached()


def _places() -> list[Path]:
    if _config.CACHE_DIR:
        return [Path(_config.CACHE_DIR)]
    return [_PACKAGE / "__pycache__", platformdirs.user_cache_path("casc-widgets")]


@cache
def _warn_not_cached() -> None:
    warnings.warn(
        f"The compiled solvers cannot be saved in {cache_folder() or _places()[-1]}, so every run compiles "
        "them again. Free some disk space, or set NUMBA_CACHE_DIR to a folder that you can write in.",
        CascWarning,
        stacklevel=1,
    )
