"""The browser's side of the address."""

from pathlib import Path

from anywidget import AnyWidget
from traitlets import Unicode


class AddressBar(AnyWidget):
    """An invisible widget. The browser puts `query` in its address, and keeps `cookie` for a year."""

    _esm = Path(__file__).with_suffix(".js")
    query = Unicode().tag(sync=True)
    cookie = Unicode().tag(sync=True)
