"""`casc lab`."""

import os
import sys
import warnings
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

import typer

from ..base.errors import InputError
from . import serving
from .progress import compile_solvers


def command(
    folder: Annotated[Path, typer.Argument(help="Where your copy of the notebooks is kept.")] = Path(
        "casc-notebooks"
    ),
    port: serving.Port = 0,
    no_browser: serving.NoBrowser = False,
) -> None:
    """Open your own copy of the lessons in JupyterLab. Your edits are never overwritten."""
    with serving.bind(serving.LOOPBACK, port)[0] as listener:
        port = listener.getsockname()[1]
    copied, kept = copy_notebooks(folder)
    report = f"{folder.resolve()}: copied {copied} notebooks"
    print(f"{report}, and kept the {kept} that were there." if kept else f"{report}.", file=sys.stderr)
    compile_solvers()
    _run_jupyterlab(folder.resolve(), port, open_browser=not no_browser)


def copy_notebooks(folder: Path) -> tuple[int, int]:
    """Copy the notebooks that the folder lacks. Returns how many were copied, and how many kept."""
    from ..datasets.bundled import shipped_folder
    from ..datasets.files import write_file

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the notebooks.")
    folder.mkdir(parents=True, exist_ok=True)
    originals = sorted(shipped_folder("notebooks").glob("*.ipynb"))
    missing = [path for path in originals if not os.path.lexists(folder / path.name)]
    for path in missing:
        # Whole or not at all, since half a notebook would be kept for good as the user's own.
        write_file(folder / path.name, path.read_bytes())
    return len(missing), len(originals) - len(missing)


def _run_jupyterlab(folder: Path, port: int, open_browser: bool) -> None:
    contents = f"/lab/tree/{serving.CONTENTS}"
    token = serving.new_token()
    serving.set_environment(contents)
    os.environ["CASC_ANSWERS_FILE"] = str(folder / ".answers.json")

    from jupyterlab.labapp import LabApp
    from traitlets.config import Config

    config = Config(
        serving.KERNEL_CONFIG,
        ServerApp={
            "ip": serving.LOOPBACK,
            "port": port,
            "port_retries": 0,
            "root_dir": str(folder),
            "open_browser": False,
            "allow_root": True,
            "answer_yes": True,
            "log_level": "ERROR",
            "jpserver_extensions": {"jupyterlab": True},
        },
        IdentityProvider={"token": token},
        # These three would each ask a server on the internet.
        LabApp={
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
            "open_browser": False,
            "log_level": "ERROR",
        },
    )
    ignored = serving.ignored_signals()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Jupyter's, about itself
        server = LabApp.initialize_server(argv=[], config=config)
    serving.stop_on_signals(lambda: server.stop(from_signal=True), ignored)
    url = f"http://{serving.LOOPBACK}:{port}{contents}?token={quote(token)}"
    server.io_loop.add_callback(serving.announce, url, open_browser)
    server.start()
