"""The page's file: its markup, style, script and data."""

import base64
import hashlib
import html
import json
from pathlib import Path
from string import Template

from ...core.result import Result
from .run_data import run_data

_SCRIPTS = ("steps.js", "shapes.js", "map.js", "chart.js", "player.js")


def replay_page(result: Result) -> bytes:
    data = run_data(result)
    style = _read("page.css")
    script = "\n".join(map(_read, _SCRIPTS))
    page = Template(_read("page.html")).substitute(
        title=html.escape(data["title"]),
        # The browser then runs nothing but this script, and makes no request.
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
        style=style,
        script=script,
        # Without a <, no name can end the element that holds the data.
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
    )
    return page.encode(errors="backslashreplace")


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
