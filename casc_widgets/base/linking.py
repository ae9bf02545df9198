"""Compiling each kernel once, as a whole.

Left alone, Numba optimises every helper and makes machine code of it, and does both again in each caller, and
in each caller's caller. Here a helper stays LLVM code until a kernel links it in.

This changes Numba's internals. Under a version that it was not written for, Numba's own slower way is used.
"""

from typing import Any

import numba
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_KNOWN_NUMBA = "0.68."


class _HelperLibrary(JITCodeLibrary):
    """Code that is only linked into kernels, and never run on its own."""

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return self  # Numba asks for it only to call `set_env`.

    def set_env(self, name: str, environment: Any) -> None:
        """There is no machine code that needs the environment."""


class _KernelLibrary(JITCodeLibrary):
    def finalize(self) -> None:
        self._own_functions = {function.name for function in self.get_defined_functions()}
        needed = self._linking_libraries
        for library in needed:  # The list grows meanwhile.
            if isinstance(library, _HelperLibrary):
                needed += [other for other in library._linking_libraries if other not in needed]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self._own_functions:
                function.linkage = Linkage.internal
            if _is_ours(function) and not _is_marked_inline(function):
                function.add_function_attribute("noinline")  # or a kernel is copied into its wrapper
        # Numba would optimise twice, to remove reference counting in between. Kernels have none.
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _is_ours(function: Any) -> bool:
    return function.name.startswith("_ZN12casc_widgets")


def _is_marked_inline(function: Any) -> bool:
    return any(b"alwaysinline" in attributes for attributes in function.attributes)


class _WholeKernels(Compiler):
    def compile_extra(self, function: Any) -> Any:
        kind = _HelperLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


PIPELINE = _WholeKernels if numba.__version__.startswith(_KNOWN_NUMBA) else Compiler
