"""The frame and the text that every part of a lesson has."""

from collections.abc import Iterable
from functools import cache
from inspect import cleandoc
from pathlib import Path

import ipywidgets as w
from markdown_it import MarkdownIt

from ..widgets.parts.accessibility import Accessibility
from ..widgets.parts.kernel_alert import KernelAlert
from ..widgets.parts.theme import stylesheet
from ..widgets.parts.ui import html, section, styled

_MARKDOWN = MarkdownIt("js-default")  # tables, and no raw HTML


@cache
def _style() -> str:
    return f"{stylesheet()}<style>{Path(__file__).with_name('lessons.css').read_text('utf-8')}</style>"


class LessonBox(w.VBox):
    def __init__(self, children: Iterable[w.Widget], *classes: str) -> None:
        super().__init__([html(_style(), "style"), Accessibility(), KernelAlert(), *children])
        styled(self, "lesson", *classes).add_class("casc")


def markup(markdown: str) -> str:
    return _MARKDOWN.render(cleandoc(markdown))


def prompt(kind: str, question: str) -> w.HTML:
    return html(section(kind, markup(question)), "prose")


def verdict(right: bool, markdown: str) -> str:
    sign, kind = ("✓", "right") if right else ("✗", "wrong")
    return f'<div role="status" class="casc-verdict casc-{kind}">{markup(f"{sign} {markdown}")}</div>'


def folded(solution: str) -> w.HTML:
    return html(f"<details><summary>Solution</summary>{markup(solution)}</details>", "prose")
