"""What `casc app` and `casc lab` share: their options, and the steps before a server starts."""

import errno
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from ..base.errors import InputError

LOOPBACK = "127.0.0.1"
CONTENTS = "00-start-here.ipynb"
KERNEL_CONFIG: dict[str, dict[str, object]] = {
    "KernelManager": {"transport_encryption": "auto"},
    # Past its limit Jupyter drops messages, and with them parts of widgets.
    "ZMQChannelsWebsocketConnection": {"limit_rate": False},
}
_STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]

# jsonschema would load this for formats that Jupyter does not use, which doubles the time to start.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

Port = Annotated[
    int, typer.Option(min=0, max=65535, show_default="any free port", help="The port to serve on.")
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Print the address, but do not open it.")]


def bind(host: str, port: int) -> list[socket.socket]:
    """Open the port, or say why that is not possible."""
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


def set_environment(lessons_url: str) -> None:
    """Put our template, settings and kernel first, and tell kernels where the lessons are."""
    ours = str(Path(__file__).with_name("jupyter"))
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [ours, os.environ.get(name)]))
    os.environ["CASC_LESSONS_URL"] = lessons_url


def ignored_signals() -> set[int]:
    """The signals that the caller wants ignored, as `nohup` does SIGHUP. Ask before a server is set up."""
    return {number for number in _STOP_SIGNALS if signal.getsignal(number) == signal.SIG_IGN}


def stop_on_signals(stop: Callable[[], object], ignored: set[int]) -> None:
    """Call `stop` on Ctrl-C, on a request to end, and when the terminal closes."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN if number in ignored else lambda *_: stop())


def announce(url: str, open_browser: bool) -> None:
    print(url, flush=True)
    print("Open that address in a browser. Press Ctrl-C here to stop.", file=sys.stderr)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
