"""Voila, with the dashboard at / and the lessons beside it. Each page gets a kernel of its own."""

import asyncio
import ipaddress
import logging
import os
import socket
import sys
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tornado.httpserver import HTTPServer
from tornado.web import Application
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from . import serving
from .kernel_client import PromptKernelClient
from .progress import compile_solvers

# A closed tab ends its kernel at once. This is for one that crashed or lost its network.
ABANDONED_SECONDS = 600
CHECK_SECONDS = 60


class PageHandler(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Reading it sets a cookie, without which a closing page's request to end its kernel is refused.
        self.xsrf_token  # noqa: B018
        await super().get(path)


def serve(
    notebooks: Path, *, host: str = serving.LOOPBACK, port: int = 0, open_browser: bool = False
) -> None:
    """Serve a folder with an app.ipynb until Ctrl-C, then end every kernel."""
    sockets = serving.bind(host, port)
    compile_solvers()
    serving.set_environment(serving.CONTENTS)
    with tempfile.TemporaryDirectory(prefix="casc-app-", ignore_cleanup_errors=True) as scratch:
        os.environ["TMPDIR"] = scratch  # what kernels leave goes with it
        ignored = serving.ignored_signals()
        voila = _configured(notebooks, scratch)
        asyncio.run(_run(voila, sockets, open_browser, ignored))


def _configured(notebooks: Path, scratch: str) -> Voila:
    config = Config(
        serving.KERNEL_CONFIG,
        VoilaConfiguration={
            "template": "casc",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "file_allowlist": [],
            "http_header_envs": ["Cookie"],  # it says whether the story was seen
            "strip_sources": False,  # the template chooses which code to show
        },
        MappingKernelManager={"cull_idle_timeout": ABANDONED_SECONDS, "cull_interval": CHECK_SECONDS},
        AsyncKernelManager={"client_factory": PromptKernelClient},
        KernelRestarter={"restart_limit": 0},  # a new kernel would not have the page's widgets
        NotebookNotary={"db_file": ":memory:", "secret": os.urandom(32)},
    )
    voila = Voila(
        config=config,
        config_file_paths=[],  # a stray voila.json must not change what is served, or to whom
        root_dir=str(notebooks),
        notebook_path=str(notebooks / "app.ipynb"),
        connection_dir=scratch,
        token=serving.new_token(),
        log_level=logging.ERROR,
    )
    voila.initialize([])
    return voila


def _routes(voila: Voila) -> list[Any]:
    """Any other notebook is at its own name, so that links between them work here as in JupyterLab."""
    *services, (_, _, dashboard) = voila.init_handlers()
    pages = {name: value for name, value in dashboard.items() if name != "notebook_path"}
    return [
        *services,
        ("/", PageHandler, dashboard),
        (r"/([\w-]+\.ipynb)", PageHandler, pages),
    ]


async def _run(voila: Voila, sockets: list[socket.socket], open_browser: bool, ignored: set[int]) -> None:
    loop = asyncio.get_running_loop()
    stop = asyncio.Event()
    serving.stop_on_signals(lambda: loop.call_soon_threadsafe(stop.set), ignored)
    logging.getLogger("tornado").setLevel(logging.ERROR)
    settings = voila.init_settings()
    server = HTTPServer(Application(_routes(voila), **settings))
    server.add_sockets(sockets)
    serving.announce(f"http://{_authority(sockets[0])}/?token={quote(voila.token)}", open_browser)
    try:
        await stop.wait()
    finally:
        server.stop()
        await voila.kernel_manager.shutdown_all(now=True)


def _authority(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(host)
    if not address.is_loopback:
        print(
            "Warning: other computers can connect. Anyone with the address below can use the app, "
            "and the traffic is not encrypted.",
            file=sys.stderr,
        )
    if address.is_unspecified:
        return f"{socket.gethostname()}:{port}"
    return f"[{host}]:{port}" if address.version == 6 else f"{host}:{port}"
