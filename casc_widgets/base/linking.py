"""Compiling each kernel once, as a whole, and loading no more of it than is needed.

Left alone, Numba optimises every helper and makes machine code of it, and does both again in each caller, and
in each caller's caller. Here a helper stays LLVM code until a kernel links it in.

This changes Numba's internals. Under a version that it was not written for, Numba's own slower way is used.
"""

from functools import cache
from typing import Any

import numba
from llvmlite.binding import Linkage, parse_assembly, parse_bitcode
from numba.core.caching import CompileResultCacheImpl
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_IS_KNOWN_NUMBA = numba.__version__.startswith("0.68.")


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


class _MachineCodeFirst(CompileResultCacheImpl):
    """A saved kernel has its LLVM code too. That is slow to read, and needed only to link it into another."""

    def rebuild(self, context: Any, payload: Any) -> Any:
        (name, kind, (machine_code, bitcode)), description, *rest = payload
        context.codegen()._engine._defined_symbols.add(description.llvm_cpython_wrapper_name)
        library = (name, kind, (machine_code, parse_assembly("").as_bitcode()))
        loaded = super().rebuild(context, (library, description, *rest))
        loaded.library._get_module_for_linking = cache(lambda: parse_bitcode(bitcode))
        return loaded


PIPELINE = _WholeKernels if _IS_KNOWN_NUMBA else Compiler
LOADER = _MachineCodeFirst if _IS_KNOWN_NUMBA else CompileResultCacheImpl
