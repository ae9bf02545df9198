"""Play and pause, at a chosen pace."""

from collections.abc import Callable, Mapping

import ipywidgets as w
from traitlets import Bunch

from ..session.state import State
from .ui import styled


class Player:
    """A view lays out `button`, `pace` and the hidden `clock`.

    The browser keeps the tick, since a loop in the kernel would flood a page that draws slowly. The kernel
    keeps the place, so that a tick still on its way after a pause moves nothing.

    Args:
        paces: Milliseconds for a tick, by name. One is "Normal".
        on_start: Called before playing begins.
        on_ticks: Called with the number of ticks since its last call. Returns whether there is more to play.
    """

    def __init__(
        self,
        state: State,
        paces: Mapping[str, int],
        on_start: Callable[[], None],
        on_ticks: Callable[[int], bool],
    ) -> None:
        self._on_start = on_start
        self._on_ticks = on_ticks
        self.button = styled(w.Button(icon="play", tooltip="Play", button_style="primary"), "icon")
        self.pace = styled(
            w.Dropdown(options=list(paces), value="Normal", tooltip="How fast to play"), "pace"
        )
        self.clock = styled(w.Play(max=2**30, interval=paces["Normal"]), "hidden")
        self.button.on_click(state.guarded(self._toggle))
        self.pace.observe(lambda change: setattr(self.clock, "interval", paces[change.new]), "value")
        self.clock.observe(state.guarded(self._tick), "value")
        self.clock.observe(self._label, "playing")

    def pause(self) -> None:
        self.clock.playing = False

    def _toggle(self, _: w.Button) -> None:
        if not self.clock.playing:
            self._on_start()
        self.clock.playing = not self.clock.playing

    def _tick(self, change: Bunch) -> None:
        if self.clock.playing and not self._on_ticks(max(change.new - change.old, 1)):
            self.pause()

    def _label(self, change: Bunch) -> None:
        self.button.icon, self.button.tooltip = ("pause", "Pause") if change.new else ("play", "Play")
