"""`casc app`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from . import serving
from .scenario_options import Reading, reads_scenario

_PATHS = ("source", "workers", "tasks", "cooperation", "keep")


@reads_scenario()
def command(
    reading: Reading,
    port: serving.Port = 0,
    no_browser: serving.NoBrowser = False,
    host: Annotated[
        str,
        typer.Option(
            help="The address to serve on. With 0.0.0.0, other computers can connect if they have the token."
        ),
    ] = serving.LOOPBACK,
) -> None:
    """Open the dashboard and the lessons in a browser."""
    from ..datasets.bundled import shipped_folder

    os.environ["CASC_SCENARIO"] = json.dumps(_checked_for_kernels(reading) if reading else None)
    os.environ.pop("CASC_ANSWERS_FILE", None)  # set in a terminal of `casc lab`; visitors must not share it

    from .voila_server import serve

    serve(shipped_folder("notebooks"), host=host, port=port, open_browser=not no_browser)


def _checked_for_kernels(reading: Reading) -> Reading:
    """Check that the scenario loads, and make its paths absolute: kernels start in another folder."""
    from ..datasets.loading import bundled_folder, load

    load(**reading)
    paths = [
        name for name in _PATHS if name in reading and (name == "keep" or not bundled_folder(reading[name]))
    ]
    return reading | {name: str(Path(reading[name]).expanduser().resolve()) for name in paths}
