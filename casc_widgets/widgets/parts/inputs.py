"""Controls that are set from two sides: by the user, and by a view that follows the state."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import ipywidgets as w

from ..session.state import State


class InputControl(w.Widget):
    """Takes the browser's changes under a lock.

    Otherwise a redraw on the other thread could overwrite the user's value before it is read.
    """

    lock: AbstractContextManager[Any] = nullcontext()

    def set_state(self, sync_data: dict[str, Any]) -> None:
        with self.lock:
            super().set_state(sync_data)


class DropdownInput(InputControl, w.Dropdown): ...


class ButtonsInput(InputControl, w.ToggleButtons): ...


class NumberInput(InputControl, w.FloatText): ...


class TextInput(InputControl, w.Text): ...


class CheckboxInput(InputControl, w.Checkbox): ...


class StepInput(InputControl, w.IntSlider): ...


class SliderInput(InputControl, w.SelectionSlider): ...


class RangeInput(InputControl, w.SelectionRangeSlider): ...


class Inputs:
    """Tells the user's changes to some controls from the view's own."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._filling = False

    def listen(self, control: InputControl, changed: Callable[[], None]) -> None:
        """Call `changed()` when the value changes outside `filling`. Its errors go to the banner."""

        def observe(_: object) -> None:
            with self._state.lock:
                if not self._filling:
                    changed()

        control.lock = self._state.lock
        control.observe(self._state.guarded(observe), "value")

    @contextmanager
    def filling(self) -> Iterator[None]:
        with self._state.lock:
            before = self._filling
            self._filling = True
            try:
                yield
            finally:
                self._filling = before
