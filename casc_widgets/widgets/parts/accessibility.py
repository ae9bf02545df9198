"""What screen readers and keyboards need, and ipywidgets leaves out."""

from pathlib import Path

from anywidget import AnyWidget


class Accessibility(AnyWidget):
    """An invisible widget that looks after the other widgets in its box.

    It names each control after its label or tooltip, makes a slider announce the value that it shows, and
    keeps the focus near a control that is disabled, hidden or rebuilt. Changes to the text of a widget with
    the class `casc-announced` are read aloud.
    """

    _esm = Path(__file__).with_suffix(".js")
