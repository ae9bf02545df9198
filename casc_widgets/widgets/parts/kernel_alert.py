"""A banner for widgets whose kernel has ended. Without it they would look alive and ignore every click."""

from pathlib import Path

from anywidget import AnyWidget


class KernelAlert(AnyWidget):
    """Hidden while the kernel runs. When it shows, the other widgets in its box are greyed out."""

    _esm = Path(__file__).with_suffix(".js")
