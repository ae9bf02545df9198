"""The manual's examples run, and its links lead somewhere.

A page's `python` blocks, and the `$ casc …` lines of its `console` blocks, run in order in one empty folder.
"""

import re
import shlex
from pathlib import Path

import ipywidgets
import pytest
from markdown_it import MarkdownIt

from casc_widgets.widgets.parts.ui import close_all

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def tokens(page):
    return MarkdownIt("gfm-like", {"linkify": False}).parse(page.read_text("utf-8"))


def examples(page):
    return [token for token in tokens(page) if token.type == "fence" and token.info in ("python", "console")]


def anchors(page):
    parts = tokens(page)
    headings = [parts[at + 1].content for at, token in enumerate(parts) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name)
@pytest.mark.slow
def test_the_examples_run(page, tmp_path, monkeypatch, run_casc, own_solvers):
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for block in examples(page):
        if block.info == "python":
            # Padded, so that a traceback gives the line in the page.
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), variables)
            continue
        for line in re.findall(r"^\$ casc\b(.*)", block.content.replace("\\\n", " "), re.M):
            outcome = run_casc(*shlex.split(line, comments=True))
            assert outcome.code == 0, f"casc{line}\n{outcome.err}"
    close_all([value for value in variables.values() if isinstance(value, ipywidgets.Widget)])


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_lead_somewhere(page):
    inline = [child for token in tokens(page) for child in token.children or ()]
    for link in filter(None, (child.attrGet("href") or child.attrGet("src") for child in inline)):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), link
