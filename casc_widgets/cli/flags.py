"""A short way to declare a flag."""

from typing import Any

import typer


def flag(
    text: str, metavar: str | None = None, *names: str, default: str | bool = True, panel: str | None = None
) -> Any:
    """`default` is the default to show in the help. Without `names`, the flag has its argument's name."""
    return typer.Option(*names, help=text, metavar=metavar, show_default=default, rich_help_panel=panel)
