"""A view with long work of its own."""

from ...core.result import Result
from ..session.jobs import Runner
from ..session.opening import Source
from ..session.state import State
from .ui import View


class WorkingView(View):
    """Its work runs beside the state's, so neither cancels the other."""

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._runner = Runner(self.state.fail)

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the view's work is done. False if `timeout` seconds pass first."""
        return self._runner.wait(timeout)

    def close(self) -> None:
        if hasattr(self, "_runner"):
            self._runner.discard()
        super().close()
