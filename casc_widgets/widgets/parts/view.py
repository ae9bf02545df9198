"""The base classes of the views."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from typing import Any

import ipywidgets as w
from traitlets import HasTraits

from ...core.result import Result
from ..session.jobs import Runner
from ..session.opening import Source
from ..session.state import State, as_state
from .accessibility import Accessibility
from .inputs import Inputs
from .kernel_alert import KernelAlert
from .progress import ProgressBar
from .theme import stylesheet
from .ui import close_all, column, html, row, show, styled

_nested = ContextVar("nested", default=False)


@contextmanager
def nested() -> Iterator[None]:
    """Views made in here are parts of another, and leave the stylesheet and the banner to it."""
    token = _nested.set(True)
    try:
        yield
    finally:
        _nested.reset(token)


class View(w.VBox):
    """A widget that observes a state. Shown alone, it brings its own stylesheet, banner and progress bar."""

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__()
        self.state = as_state(state)
        self._inputs = Inputs(self.state)
        self._observers: list[tuple[HasTraits, Callable[..., None], list[str]]] = []
        self._frame: list[w.Widget] = []
        self._banners: list[w.Widget] = []
        if not _nested.get():
            banners = [*map(self._banner, ("error", "notice")), ProgressBar(self.state.runner)]
            self._frame = [html(stylesheet(), "style"), Accessibility(), KernelAlert()]
            self._banners = [column(banners, "banners")]
        self.add_class("casc").add_class("casc-view")

    def close(self) -> None:
        """Stop observing the state, and free every widget inside."""
        for subject, callback, names in getattr(self, "_observers", ()):
            subject.unobserve(callback, names)
        self._observers = []
        if self.comm is not None:
            close_all([*self.children, self.layout])
        super().close()

    def _lay_out(self, *children: w.Widget, header: Sequence[w.Widget] = ()) -> None:
        self.children = [*self._frame, *header, *self._banners, *children]

    def _watch(self, callback: Callable[[], None], *names: str, of: HasTraits | None = None) -> None:
        """Call `callback()` when a trait of the state, or of `of`, changes. Its errors go to the banner."""
        subject = of or self.state
        observer = self.state.guarded(lambda _: callback())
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


class WorkingView(View):
    """Its work runs beside the state's, so neither cancels the other."""

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._runner = Runner(self.state.fail, self._work_dropped)

    def wait(self, timeout: float | None = None) -> bool:
        """Wait until the view's background work is done.

        Args:
            timeout: The longest time to wait, in seconds. By default there is no limit.

        Returns:
            True if the work is done, and False if the time ran out first.

        Example:
            >>> import casc_widgets as casc
            >>> casc.CompareView("wedding", solvers=["tpg"], starts=2).wait(timeout=60)
            True
        """
        return self._runner.wait(timeout)

    def close(self) -> None:
        if hasattr(self, "_runner"):
            self._runner.discard()
        super().close()

    def _work_dropped(self) -> None:
        """Called when the latest work fails, or is cancelled with nothing to show."""
