"""The page's file: its markup, style, script and data."""

import html
from pathlib import Path
from string import Template

from ...core.result import Result
from .embedding import digest, embedded
from .run_data import run_data

_SCRIPTS = ("steps.js", "shapes.js", "map.js", "chart.js", "player.js")


def replay_page(result: Result) -> bytes:
    data = run_data(result)
    style = _read("page.css")
    script = "\n".join(map(_read, _SCRIPTS))
    page = Template(_read("page.html")).substitute(
        title=html.escape(data["title"]),
        # The browser then runs nothing but this script, and makes no request.
        policy=f"default-src 'none'; img-src data:; style-src {digest(style)}; script-src {digest(script)}",
        style=style,
        script=script,
        data=embedded(data),
    )
    return page.encode(errors="backslashreplace")


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")
