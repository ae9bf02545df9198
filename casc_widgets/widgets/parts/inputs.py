"""Controls that are set from two sides: by the user, and by a view that follows the state."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as w

from ..session.state import State


class Inputs:
    """Tells the user's changes to some controls from the view's own."""

    def __init__(self, state: State) -> None:
        self._state, self._filling = state, False

    def listen(self, control: w.ValueWidget, changed: Callable[[], None]) -> None:
        """Call `changed()` when the value changes outside `filling`. Its errors go to the banner."""
        set_state = control.set_state

        def receive(message: dict[str, Any]) -> None:
            # Or a redraw on the other thread could overwrite the user's value before it is read.
            with self._state.lock:
                set_state(message)

        def observe(_: object) -> None:
            with self._state.lock:
                if not self._filling:
                    changed()

        control.set_state = receive
        control.observe(self._state.guarded(observe), "value")

    @contextmanager
    def filling(self) -> Iterator[None]:
        with self._state.lock:
            before, self._filling = self._filling, True
            try:
                yield
            finally:
                self._filling = before
