"""The small parts that views are built from."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from typing import Any, TypeVar

import ipywidgets as w
from traitlets import HasTraits

from ...core.result import Result
from ..session.jobs import Runner
from ..session.opening import Source
from ..session.state import State, as_state
from .inputs import Inputs
from .kernel_alert import KernelAlert
from .theme import stylesheet

W = TypeVar("W", bound=w.DOMWidget)
_nested = ContextVar("nested", default=False)


@contextmanager
def nested() -> Iterator[None]:
    """Views made in here are parts of another, and leave the stylesheet and the banner to it."""
    token = _nested.set(True)
    try:
        yield
    finally:
        _nested.reset(token)


def styled(widget: W, *classes: str) -> W:
    """Adds CSS classes, each with the prefix `casc-`."""
    widget._dom_classes = (*widget._dom_classes, *(f"casc-{name}" for name in classes))
    return widget


def show(widget: w.DOMWidget, visible: bool) -> None:
    (widget.remove_class if visible else widget.add_class)("casc-hidden")


def row(children: Iterable[w.Widget], *classes: str) -> w.HBox:
    return styled(w.HBox(list(children)), "row", *classes)


def column(children: Iterable[w.Widget], *classes: str) -> w.VBox:
    return styled(w.VBox(list(children)), *classes)


def html(markup: str = "", *classes: str) -> w.HTML:
    """Raw markup: `escape` whatever came from a user."""
    return styled(w.HTML(markup), *classes)


def heading(text: str) -> w.HTML:
    return html(f'<div class="casc-heading">{escape(text)}</div>')


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Markup for a table. Every cell is escaped."""

    def cells(tag: str, values: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(value))}</{tag}>' for value in values)}</tr>"

    return f'<table class="casc-table">{cells("th", header)}{"".join(cells("td", r) for r in rows)}</table>'


def distinct(options: Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """A dropdown's options, numbered where labels repeat, since the browser tells them apart by label."""
    seen: Counter[str] = Counter()
    numbered = []
    for label, value in options:
        seen[label] += 1
        numbered.append((label if seen[label] == 1 else f"{label} [{seen[label]}]", value))
    return numbered


def offer(dropdown: w.Dropdown, options: list[tuple[str, Any]]) -> None:
    """Give a dropdown other options, with the first one chosen. The same options keep their choice."""
    options = distinct(options)
    if tuple(options) != tuple(dropdown.options):
        with dropdown.hold_sync():
            dropdown.index, dropdown.options = None, options
            dropdown.index = 0 if options else None


class Field(w.VBox):
    """A control under its label, which is thus never cut off. A slider's value stands beside the label."""

    def __init__(
        self, label: str, control: w.ValueWidget, tooltip: str, readout: Callable[[Any], str] | None = None
    ) -> None:
        self.control, self._label, self.readout = control, label, readout
        self._caption = w.HTML()
        control.tooltip = self._caption.tooltip = tooltip
        if readout is not None:
            control.readout = False
            control.observe(self.refresh, "value")
        super().__init__([self._caption, control])
        styled(self, "field")
        self.refresh()

    def refresh(self, _: object = None) -> None:
        value = escape(self.readout(self.control.value)) if self.readout else ""
        self._caption.value = (
            f'<div class="casc-field-label"><span>{escape(self._label)}</span><b>{value}</b></div>'
        )


class ProgressBar(w.HBox):
    """A runner's progress, with Cancel. Hidden while the runner is idle."""

    def __init__(self, runner: Runner) -> None:
        self._runner, self._label = runner, w.HTML()
        self._bar = w.FloatProgress(min=0, max=1)
        cancel = w.Button(description="Cancel", tooltip="Stop this work")
        cancel.on_click(lambda _: runner.cancel())
        super().__init__([self._label, self._bar, cancel])
        styled(self, "row", "progress")
        runner.observe(self._refresh, ["busy", "label", "progress"])
        self._refresh()

    def close(self) -> None:
        if self.comm is not None:
            self._runner.unobserve(self._refresh, ["busy", "label", "progress"])
        super().close()

    def _refresh(self, _: object = None) -> None:
        self._label.value, self._bar.value = f"{escape(self._runner.label)}…", self._runner.progress
        show(self, self._runner.busy)


class View(w.VBox):
    """A widget that observes a state. Shown alone, it brings its own stylesheet, banner and progress bar."""

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__()
        self.state = as_state(state)
        self._inputs = Inputs(self.state)
        self._observers: list[tuple[HasTraits, Callable[..., None], list[str]]] = []
        self._frame: list[w.Widget] = []
        if not _nested.get():
            banners = [*map(self._banner, ("error", "notice")), ProgressBar(self.state.runner)]
            self._frame = [html(stylesheet(), "style"), KernelAlert(), column(banners, "banners")]
        self.add_class("casc").add_class("casc-view")

    def close(self) -> None:
        """Stop observing the state, and free every widget inside."""
        for subject, callback, names in getattr(self, "_observers", ()):
            subject.unobserve(callback, names)
        self._observers = []
        if self.comm is not None:
            close_all([*self.children, self.layout])
        super().close()

    def _lay_out(self, *children: w.Widget) -> None:
        self.children = [*self._frame, *children]

    def _watch(self, callback: Callable[[], None], *names: str, of: HasTraits | None = None) -> None:
        """Call `callback()` when a trait of the state, or of `of`, changes. Its errors go to the banner."""
        subject, observer = of or self.state, self.state.guarded(lambda _: callback())
        subject.observe(observer, list(names))
        self._observers.append((subject, observer, list(names)))

    def _button(
        self, text: str, tooltip: str, action: Callable[[], Any], *, icon: str = "", primary: bool = False
    ) -> w.Button:
        button = w.Button(description=text, tooltip=tooltip, icon=icon, button_style="primary" * primary)
        button.on_click(self.state.guarded(lambda _: action()))
        return button if text else styled(button, "icon")

    def _banner(self, name: str) -> w.HBox:
        text = html("", "grow")
        dismiss = self._button("", "Dismiss", lambda: setattr(self.state, name, ""), icon="times")
        banner = row([text, dismiss], "banner", name)

        def refresh() -> None:
            message = getattr(self.state, name)
            text.value = f'<span role="alert">{escape(message)}</span>'
            show(banner, bool(message))

        self._watch(refresh, name)
        refresh()
        return banner


def close_all(values: Iterable[Any]) -> None:
    """Close widgets with everything they hold: one that is not closed is never freed."""
    for value in values:
        if isinstance(value, dict | list | tuple):
            close_all(value.values() if isinstance(value, dict) else value)
        elif isinstance(value, w.Widget) and value.comm is not None:
            held = [getattr(value, name) for name in value.keys]
            value.close()
            close_all(held)
