"""The menu of files to download."""

import ipywidgets as w

from ..core.result import Result
from ..datasets.saving import zipped
from ..exports.formats.exporting import export_bytes, formula_note
from .parts.downloads import DownloadButton, file_stem
from .parts.fields import offer
from .parts.ui import row, styled
from .parts.view import View
from .session.opening import Source
from .session.state import State

_FILES = {
    "All tables (Excel)": ("all", "xlsx"),
    "Team lists to print (HTML)": ("handout", "html"),
    "Assignment (CSV)": ("assignment", "csv"),
    "Teams (CSV)": ("teams", "csv"),
    "Trace (CSV)": ("trace", "csv"),
    "Map, this step (PNG)": ("map", "png"),
    "Map, this step (SVG)": ("map", "svg"),
    "Map (GeoJSON)": ("map", "geojson"),
    "Potential (PNG)": ("potential", "png"),
    "Potential (SVG)": ("potential", "svg"),
    "Animation (GIF)": ("run", "gif"),
    "Replay page (HTML)": ("run", "html"),
    "Scenario (zip)": ("scenario", "zip"),
}


class ExportMenu(View):
    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._choice = w.Dropdown(tooltip="What to download", layout={"width": "auto"})
        button = DownloadButton(
            "Download", self._build, tooltip="Download the chosen file", on_error=self.state.fail
        )
        self._lay_out(row([self._choice, button]))
        styled(self, "export")
        self._watch(self._offer, "scenario")
        self._offer()

    def _offer(self) -> None:
        labels = [label for label in _FILES if self.state.scenario.geographic or "GeoJSON" not in label]
        offer(self._choice, zip(labels, labels, strict=True), self._choice.value)

    def _build(self) -> tuple[str, bytes]:
        moment = self.state.moment
        (what, file_format) = _FILES[self._choice.value]
        title = file_stem(moment.scenario)
        if what == "scenario":
            return f"{title}.zip", zipped(moment.scenario)
        step = moment.step if what == "map" and file_format != "geojson" and not moment.at_end else None
        name = f"{title}-{'tables' if what == 'all' else what}{'' if step is None else f'-step-{step}'}"
        if file_format == "csv" and (note := formula_note(moment.scenario)):
            self.state.notice = note
        return f"{name}.{file_format}", export_bytes(
            self.state.optimum.bounded(moment.result), file_format, what, step=step
        )
