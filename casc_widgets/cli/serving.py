"""What `casc app` and `casc lab` share: their options, and the steps before a server starts."""

import errno
import os
import secrets
import socket
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Annotated, Any

import typer

from ..core.errors import InputError
from ..core.limits import MAX_UPLOAD_BYTES

LOOPBACK = "127.0.0.1"
CONTENTS = "00-start-here.ipynb"

Port = Annotated[
    int, typer.Option(min=0, max=65535, show_default="any free port", help="The port to serve on.")
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Print the address, but do not open it.")]


def bind(host: str, port: int) -> list[socket.socket]:
    """Take the port, or say why it cannot be had."""
    from tornado.netutil import bind_sockets

    if not host.strip():
        raise InputError("--host needs an address, such as 0.0.0.0 for all of this computer's networks.")
    try:
        return bind_sockets(port, host)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use. Choose another, or leave out --port.") from None
        place = f"{host}, port {port}" if port else host
        raise InputError(f"Cannot serve on {place}: {getattr(error, 'strerror', error)}.") from None


def new_token() -> str:
    """Jupyter would take an empty JUPYTER_TOKEN to mean no token at all."""
    return os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24)


def compile_solvers() -> None:
    """Compile now, so that no visitor waits for it."""
    from ..solvers.warmup import is_compiled, warm_up

    if not is_compiled():
        print("Compiling the solvers. This happens once, and takes about half a minute.", file=sys.stderr)
        warm_up()


def set_environment(lessons_url: str) -> None:
    """Put our template and this Python's kernel first, and tell kernels where the lessons are."""
    ours = str(Path(__file__).with_name("jupyter"))
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [ours, os.environ.get("JUPYTER_PATH")]))
    os.environ["CASC_LESSONS_URL"] = lessons_url


def tornado_settings() -> dict[str, Any]:
    """An upload is one message, and a larger one cuts the connection. Leave room to refuse it in words."""
    return {"websocket_max_message_size": 2 * MAX_UPLOAD_BYTES}


def announce(url: str, open_browser: bool) -> None:
    print(url, flush=True)
    print("Open that address in a browser. Press Ctrl-C here to stop.", file=sys.stderr)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
