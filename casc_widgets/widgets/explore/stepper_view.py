"""Play, pause and step through a run, with a sentence for each move."""

import re
from html import escape

from ...core.explaining.narration import stages
from ...core.result import Result
from ...core.trace import StepKind
from ..parts.inputs import StepInput
from ..parts.player import Player
from ..parts.ui import html, row, show, styled
from ..parts.view import View
from ..session.moment import Spot
from ..session.opening import Source
from ..session.state import State

_PACES = {"Slow": 2000, "Normal": 900, "Fast": 250}  # milliseconds for a frame
_FAST_FRAMES = 100  # at the fast pace, a long run skips steps to end within these


class StepperView(View):
    """Buttons and a slider that choose the current step, and a sentence that says what happened in it.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.

    Raises:
        InputError: If the scenario cannot be read.

    Example:
        >>> import casc_widgets as casc
        >>> state = casc.State("festival")
        >>> stepper = casc.StepperView(state)
        >>> state.step = 2  # the stepper follows
    """

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._back = [
            self._button("", "To the start", lambda: self._go(0), icon="fast-backward"),
            self._button("", "Back one round", lambda: self._by_round(-1), icon="backward"),
            self._button("", "Back one move", lambda: self._go(self.state.step - 1), icon="step-backward"),
        ]
        self._forward = [
            self._button("", "Forward one move", lambda: self._go(self.state.step + 1), icon="step-forward"),
            self._button("", "Forward one round", lambda: self._by_round(1), icon="forward"),
            self._button(
                "", "To the end", lambda: self._go(len(self.state.result.trace)), icon="fast-forward"
            ),
        ]
        self._player = Player(self.state, _PACES, self._rewind_if_ended, self._advance)
        self._slider = styled(StepInput(readout=False, tooltip="The current step"), "scrubber")
        self._count = html("", "count")
        self._sentence = html("", "grow", "sentence", "announced")
        self._why = self._button("Why?", "Go back one move and inspect this worker's options", self._ask_why)
        self._carry_on = self._button(
            "Let GT carry on",
            "From this step on, the workers take turns to make their best move",
            self.state.carry_on,
            primary=True,
        )
        buttons = [*self._back, self._player.button, *self._forward]
        self._lay_out(
            row([*buttons, self._player.pace, self._count, self._slider], "transport"),
            row([self._sentence, self._why, self._carry_on], "narration"),
            self._player.clock,
        )
        styled(self, "stepper")
        self._watch(self._refresh, "moment")
        self._watch(self._player.pause, "result")
        self._inputs.listen(self._slider, lambda: self._go(self._slider.value))
        self._refresh()

    def _refresh(self) -> None:
        moment = self.state.moment
        last = len(moment.result.trace)
        move = moment.move
        sentence = moment.solved.narrator.sentence(moment.step)
        if moment.step == 0 and last:
            sentence += " Press play, or step forward."
        marked = re.sub(r"Potential [+−][\d.,]+$", r"<b>\g<0></b>", escape(sentence))
        self._sentence.value = marked
        self._count.value = f"{moment.step:,} / {last:,}"
        with self._inputs.filling():
            # One at a time: given both at once, a browser cuts the value to the old end and sends that back.
            self._slider.max = max(self._slider.max, last)
            self._slider.value = moment.step
            self._slider.max = max(last, 1)
            self._slider.disabled = not last
        for button in self._back:
            button.disabled = moment.step == 0
        for button in self._forward:
            button.disabled = moment.at_end
        self._player.button.disabled = not last
        show(self._why, move is not None and move.kind in (StepKind.BEST_RESPONSE, StepKind.DRAWN_MOVE))
        by_hand = move is not None and move.kind == StepKind.BY_HAND
        show(self._carry_on, by_hand or (moment.at_end and len(moment.wanting) > 0))

    def _go(self, step: int) -> None:
        self._player.pause()
        self.state.step = step

    def _by_round(self, direction: int) -> None:
        trace = self.state.result.trace
        ends = sorted(
            {0, *(end for _, end in stages(trace)), *(done.last_step for done in trace.round_records)}
        )
        step = self.state.step
        ahead = [end for end in ends[::direction] if (end - step) * direction > 0]
        self._go(ahead[0] if ahead else step)

    def _ask_why(self) -> None:
        if (move := self.state.moment.move) is not None and move.worker >= 0:
            self._go(self.state.step - 1)
            self.state.select_spot(Spot("worker", move.worker))

    def _rewind_if_ended(self) -> None:
        if self.state.moment.at_end:
            self.state.step = 0

    def _advance(self, _ticks: int) -> bool:
        """A slow page skips no move, because every move has a sentence to read."""
        stride = len(self.state.result.trace) // _FAST_FRAMES if self._player.pace.value == "Fast" else 0
        self.state.step += max(stride, 1)
        return not self.state.moment.at_end
