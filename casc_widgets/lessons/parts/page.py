"""The frame and the text that every part of a lesson has."""

from collections.abc import Callable, Iterable
from functools import cache
from inspect import cleandoc
from pathlib import Path

import ipywidgets as w
from markdown_it import MarkdownIt

from ...widgets.parts.accessibility import Accessibility
from ...widgets.parts.kernel_alert import KernelAlert
from ...widgets.parts.theme import stylesheet
from ...widgets.parts.ui import close_all, html, section, styled
from ...widgets.session.jobs import explain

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


def prose(markdown: str = "") -> w.HTML:
    return html(markup(markdown), "prose")


def button(label: str, action: Callable[[], object], *classes: str, primary: bool = False) -> w.Button:
    made = styled(w.Button(description=label, button_style="primary" if primary else ""), *classes)
    made.on_click(lambda _: action())
    return made


def show_exhibit(box: w.Box, make: Callable[[], w.Widget]) -> None:
    """Fill an empty box with a widget that may take a while to make."""
    waiting = html("Working it out…", "muted")
    box.children = [waiting]
    try:
        box.children = [make()]
    except Exception as error:  # It would otherwise show nowhere.
        box.children = [html(verdict(False, explain(error)), "prose")]
    close_all([waiting])


def prompt(kind: str, question: str) -> w.HTML:
    return html(section(kind, markup(question)), "prose")


def verdict(right: bool, markdown: str) -> str:
    sign, kind = ("✓", "right") if right else ("✗", "wrong")
    return f'<div class="casc-verdict casc-{kind}">{markup(f"{sign} {markdown}")}</div>'
