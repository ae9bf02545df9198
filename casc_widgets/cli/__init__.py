"""The `casc` command. Each command imports what is heavy only when it runs."""

import io
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer

from .. import __version__
from ..base.errors import CascWarning, InputError

_MODULES = {
    "app": "app",
    "lab": "lab",
    "solve": "solve",
    "generate": "generate",
    "import": "import_data",
    "simulate": "simulate",
    "experiment": "experiment",
}

cli = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name, _module in _MODULES.items():
    cli.command(_name)(import_module(f"{__name__}.{_module}").command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"casc-widgets {__version__}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Understand, teach and solve cooperation-aware task assignment. Start with: casc app"""


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit. Bad input gives a message and the exit code 2."""
    _escape_unprintable()
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, CascWarning):
            print(f"Warning: {message}", file=sys.stderr)
        else:
            show_others(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("default", CascWarning)
        warnings.showwarning = show
        try:
            cli(arguments, prog_name="casc")
        except (InputError, OSError) as error:
            print(f"Error: {_cause(error)}", file=sys.stderr)
            sys.exit(2)


def _escape_unprintable() -> None:
    """Show a letter as an escape if the output's encoding, such as cp1252, does not have it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)
