"""Voila, with the dashboard at / and the lessons beside it. Each page gets a kernel of its own."""

import asyncio
import ipaddress
import logging
import os
import re
import socket
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila

from ..base.phrases import counted
from . import serving
from .hosting.forking import KernelParent, can_fork
from .hosting.kernel_client import PromptKernelClient
from .hosting.kernels import PageKernels
from .hosting.memory import default_max_pages
from .hosting.places import Places
from .hosting.routes import Site
from .hosting.templates import keep_compiled_templates
from .progress import compile_solvers

# A closed tab ends its kernel at once. This is for one that crashed or lost its network.
ABANDONED_SECONDS = 600
CHECK_SECONDS = 60


def serve(
    notebooks: Path,
    *,
    host: str = serving.LOOPBACK,
    port: int = 0,
    open_browser: bool = False,
    base_url: str = "/",
    max_pages: int | None = None,
) -> None:
    """Serve a folder with an app.ipynb until Ctrl-C, then end every kernel."""
    sockets = serving.bind(host, port)
    serving.set_environment(serving.CONTENTS)
    with ExitStack() as stack:
        parent = stack.enter_context(closing(KernelParent())) if can_fork() else None
        if parent is None or not parent.wait_until_ready():
            parent = None
            compile_solvers()
        scratch = stack.enter_context(TemporaryDirectory(prefix="casc-app-", ignore_cleanup_errors=True))
        keep_compiled_templates(scratch)
        ignored = serving.ignored_signals()
        voila = _configured(notebooks, scratch, base_url)
        places = Places(max_pages or default_max_pages(forked=parent is not None))
        asyncio.run(_run(voila, places, parent, sockets, open_browser, ignored))


def _configured(notebooks: Path, scratch: str, base_url: str) -> Voila:
    config = Config(
        serving.KERNEL_CONFIG,
        VoilaConfiguration={
            "template": "casc",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "multi_kernel_manager_class": PageKernels,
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
        base_url=base_url,
        connection_dir=scratch,
        token=serving.new_token(),
        log_level=logging.ERROR,
    )
    voila.initialize([])
    return voila


async def _run(
    voila: Voila,
    places: Places,
    parent: KernelParent | None,
    sockets: list[socket.socket],
    open_browser: bool,
    ignored: set[int],
) -> None:
    loop = asyncio.get_running_loop()
    stop = asyncio.Event()
    serving.stop_on_signals(lambda: loop.call_soon_threadsafe(stop.set), ignored)
    logging.getLogger("tornado").setLevel(logging.ERROR)
    server = HTTPServer(Site(voila))
    # With Jupyter's own name, a cookie that an earlier server left at / would hide this server's.
    login = f"casc-login-{sockets[0].getsockname()[1]}{voila.base_url}"
    voila.identity_provider.cookie_name = re.sub(r"\W", "-", login)
    voila.kernel_manager.prepare(places, parent)
    server.add_sockets(sockets)
    url = f"http://{_authority(sockets[0])}{voila.base_url}?token={quote(voila.token)}"
    serving.announce(url, open_browser)
    print(f"There is room for {counted(places.limit, 'open page')} (--max-pages).", file=sys.stderr)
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
