"""`casc app`."""

import json
import os
import re
from pathlib import Path
from typing import Annotated

import typer

from ..base.errors import InputError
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
    max_pages: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            show_default="what the memory allows",
            help="The most pages that can be open at once. Other visitors wait for a place.",
        ),
    ] = None,
    base_url: Annotated[
        str, typer.Option(metavar="PATH", help="The path under which a proxy serves the app, such as /casc/.")
    ] = "/",
) -> None:
    """Open the dashboard and the lessons in a browser."""
    from ..datasets.bundled import shipped_folder

    base_url = _checked_base_url(base_url)
    os.environ["CASC_SCENARIO"] = json.dumps(_checked_for_kernels(reading) if reading else None)
    os.environ.pop("CASC_ANSWERS_FILE", None)  # set in a terminal of `casc lab`; visitors must not share it

    from .voila_server import serve

    serve(
        shipped_folder("notebooks"),
        host=host,
        port=port,
        open_browser=not no_browser,
        base_url=base_url,
        max_pages=max_pages,
    )


def _checked_base_url(text: str) -> str:
    """With a slash at each end."""
    names = [name for name in text.split("/") if name]
    if not all(
        re.fullmatch(r"([\w.~@-]|%[0-9A-Fa-f]{2})+", name, re.ASCII) and name.strip(".") for name in names
    ):
        raise InputError(
            f"--base-url must be a path such as /casc/, not {text!r}. Leave out the host name, "
            "and write special characters as in an address, such as %20 for a space."
        )
    return "/".join(["", *names, ""])


def _checked_for_kernels(reading: Reading) -> Reading:
    """Check that the scenario loads, and make its paths absolute: kernels start in another folder."""
    from ..datasets.loading import bundled_folder, load

    load(**reading)
    paths = [
        name for name in _PATHS if name in reading and (name == "keep" or not bundled_folder(reading[name]))
    ]
    return reading | {name: str(Path(reading[name]).expanduser().resolve()) for name in paths}
