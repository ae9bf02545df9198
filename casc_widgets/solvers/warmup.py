"""Compiling the kernels ahead of use, so that no timing or time limit includes it."""

from functools import cache

from ..core.compiled import cache_folder


def is_compiled() -> bool:
    """Whether `warm_up` will find every kernel on disk."""
    return (cache_folder() / "complete").exists()


@cache
def warm_up() -> None:
    """Compile every kernel, or load it from disk."""
