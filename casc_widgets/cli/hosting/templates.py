"""Voila compiles its templates again for every page, which takes a quarter of the server's time."""

from jinja2 import Environment, FileSystemBytecodeCache
from jinja2.ext import Extension
from nbconvert.exporters.templateexporter import JINJA_EXTENSIONS


def keep_compiled_templates(folder: str) -> None:
    class Caching(Extension):
        def __init__(self, environment: Environment) -> None:
            super().__init__(environment)
            environment.bytecode_cache = FileSystemBytecodeCache(folder)

    JINJA_EXTENSIONS.append(Caching)  # type: ignore[arg-type]
