"""Short ways to build and free widgets."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeVar

import ipywidgets as w

W = TypeVar("W", bound=w.DOMWidget)


def styled(widget: W, *classes: str) -> W:
    """Adds CSS classes, each with the prefix `casc-`."""
    widget._dom_classes = (*widget._dom_classes, *(f"casc-{name}" for name in classes))
    return widget


def set_class(widget: w.DOMWidget, name: str, present: bool) -> None:
    (widget.add_class if present else widget.remove_class)(f"casc-{name}")


def show(widget: w.DOMWidget, visible: bool) -> None:
    set_class(widget, "hidden", not visible)


def row(children: Iterable[w.Widget], *classes: str) -> w.HBox:
    return styled(w.HBox(list(children)), "row", *classes)


def column(children: Iterable[w.Widget], *classes: str) -> w.VBox:
    return styled(w.VBox(list(children)), *classes)


def html(markup: str = "", *classes: str) -> w.HTML:
    """Raw markup: `escape` whatever came from a user."""
    return styled(w.HTML(markup), *classes)


def heading(text: str) -> w.HTML:
    return html(section(text))


def section(title: str, markup: str = "") -> str:
    """Markup under a heading."""
    return f'<h2 class="casc-heading">{escape(title)}</h2>{markup}'


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Markup for a table. Every cell is escaped."""

    def cells(tag: str, values: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(value))}</{tag}>' for value in values)}</tr>"

    return f'<table class="casc-table">{cells("th", header)}{"".join(cells("td", r) for r in rows)}</table>'


def close_all(values: Iterable[Any]) -> None:
    """Close widgets with everything they hold: one that is not closed is never freed."""
    for value in values:
        if isinstance(value, dict | list | tuple):
            close_all(value.values() if isinstance(value, dict) else value)
        elif isinstance(value, w.Widget) and value.comm is not None:
            held = [getattr(value, name) for name in value.keys]
            value.close()
            close_all(held)
