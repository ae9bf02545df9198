"""The progress of background work."""

from html import escape

import ipywidgets as w

from ..session.jobs import Runner
from .ui import show, styled


class ProgressBar(w.HBox):
    """A runner's progress, with Cancel. Hidden while the runner is idle."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._label = w.HTML()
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
        self._label.value = f"{escape(self._runner.label)}…"
        self._bar.value = self._runner.progress
        show(self, self._runner.busy)
