"""`casc app`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from . import serving


def command(
    scenario: Annotated[
        str | None,
        typer.Argument(
            help="A folder, zip or workbook, or the name of a bundled scenario.", show_default=False
        ),
    ] = None,
    port: serving.Port = 0,
    no_browser: serving.NoBrowser = False,
    host: Annotated[
        str,
        typer.Option(help="Serve other computers too: 0.0.0.0 for every network. The token is still needed."),
    ] = serving.LOOPBACK,
) -> None:
    """Open the dashboard and the lessons in a browser."""
    from ..datasets.bundled import shipped_folder

    os.environ.pop("CASC_SCENARIO", None)
    if scenario is not None:
        from ..datasets.loading import load

        load(scenario)
        # Kernels start in another folder.
        os.environ["CASC_SCENARIO"] = str(Path(scenario).resolve()) if Path(scenario).exists() else scenario

    from .voila_server import serve

    serve(shipped_folder("notebooks"), host=host, port=port, open_browser=not no_browser)
