"""The addresses that the server answers."""

import re
import sys
from functools import cache
from pathlib import Path
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from tornado.httputil import HTTPServerRequest
from tornado.template import Loader
from tornado.web import Application, RedirectHandler, authenticated
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from ...base.phrases import counted
from .kernels import opening_place
from .places import Place

_RETRY_SECONDS = 4  # less than the time for which a closed page's place is kept
_NOTICES = Loader(str(Path(__file__).parent))


class PageHandler(TornadoVoilaHandler):
    place: Place | None = None
    visitor_left = False

    @authenticated
    async def get(self, path: str | None = None) -> None:
        # Reading it sets a cookie, without which a closing page's request to end its kernel is refused.
        self.xsrf_token  # noqa: B018
        kernels = self.kernel_manager
        self.place = await kernels.admit(self.current_user.username)
        if self.place is None:
            self._say_full(kernels.places.limit)
            return
        opening_place.set(self.place)
        try:
            if not self.visitor_left:
                await super().get(path)
        finally:
            await kernels.finish_opening(self.place)

    def on_connection_close(self) -> None:
        self.visitor_left = True
        if self.place is not None and self.place.loading:
            self.place.closing = True

    def _say_full(self, limit: int) -> None:
        _tell_the_teacher(limit)
        self.set_status(503)
        self.set_header("Retry-After", _RETRY_SECONDS)
        self.set_header("Cache-Control", "no-store")
        page = _NOTICES.load("full.html")
        self.finish(page.generate(pages=counted(limit, "open page"), seconds=_RETRY_SECONDS))


class TokenForm(LoginFormHandler):
    """Jupyter's own form tells of commands and passwords that this server does not have."""

    def _render(self, message: Any = None) -> None:
        self.write(_NOTICES.load("login.html").generate(refused=bool(message), xsrf=self.xsrf_form_html()))


@cache  # so that it is said once
def _tell_the_teacher(limit: int) -> None:
    print(f"A visitor has to wait: the server is full, with --max-pages {limit}.", file=sys.stderr)


class Site(Application):
    """The dashboard is at the base URL, and any other notebook at its own name, so that their links work."""

    def __init__(self, voila: Voila) -> None:
        settings = voila.init_settings()
        base = re.escape(voila.base_url)
        *services, (_, _, dashboard) = voila.init_handlers()
        pages = {name: value for name, value in dashboard.items() if name != "notebook_path"}
        routes = [
            (f"{base}login", TokenForm),
            # Voila leaves the base URL out of its login pages' addresses, and unescaped in the others.
            *((base + path.removeprefix(voila.base_url).lstrip("/"), *rest) for path, *rest in services),
            (base, PageHandler, dashboard),
            (rf"{base}([\w-]+\.ipynb)", PageHandler, pages),
            (base.rstrip("/"), RedirectHandler, {"url": voila.base_url, "permanent": False}),
        ]
        super().__init__(routes, **settings)

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        """Some proxies take the base URL off the path, and others pass it on."""
        base = self.settings["base_url"]
        if not f"{request.path}/".startswith(base):
            request.path = base + request.path.lstrip("/")
            request.uri = f"{request.path}?{request.query}".removesuffix("?")
        return super().find_handler(request, **kwargs)
