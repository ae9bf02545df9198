"""The Data tab: a template, an upload, what was understood of it, and the way to solve it."""

from html import escape
from typing import Any

import ipywidgets as w

from ...core.cleaning.report import Report
from ...core.errors import InputError
from ...core.phrases import counted
from ...core.result import Result
from ...datasets.loading import Reading, read
from ...datasets.reading.containers import File
from ...datasets.reading.roles import kind_named, role_of
from ...datasets.saving import zipped
from ...datasets.template import template_workbook, template_zip
from ..parts.downloads import DownloadButton
from ..parts.ui import Field, ProgressBar, View, column, heading, html, row, show, styled
from ..session.jobs import Runner, explain
from ..session.opening import Source
from ..session.state import State
from . import report as data_report
from .upload import Upload

# The arguments of `load`: label, example, tooltip.
_OPTIONS = {
    "min_team": ("Smallest team, B", "3", "A task with fewer workers earns nothing"),
    "now": ("Batch time", "automatic", "When the teams are formed: a number, 09:30 or a date-time"),
    "speed": ("Speed", "", "One speed for all workers who have none; in km/h with lat, lon"),
    "radius": ("Radius", "", "One radius for all workers who have none; in km with lat, lon"),
    "deadline": ("Deadline", "", "One deadline for all tasks that have none: a number or a date-time"),
    "capacity": ("Capacity", "", "One capacity for all tasks that have none"),
    "rating_max": ("Top rating", "1", "The top of the scale of ratings or qualities, such as 5 for stars"),
    "day_first": ("Date order", "", "Whether 01/02/2026 is in February or in January"),
    "decimal": ("Decimal mark", "", "Whether 1,500 is one and a half or fifteen hundred"),
    "timezone": ("Time zone", "none", "Of date-times that state none, such as Europe/Berlin"),
    "encoding": ("Text encoding", "automatic", "Of CSV files whose names come out wrong, such as cp1251"),
}
_CHOICES: dict[str, dict[str, object]] = {
    "day_first": {"automatic": "", "day first": True, "month first": False},
    "decimal": {"automatic": "", "point": ".", "comma": ","},
}
_GROUPS = {
    "The batch": ("min_team", "now"),
    "If a column is missing": ("speed", "radius", "deadline", "capacity"),
    "If the files leave a doubt": ("rating_max", "day_first", "decimal", "timezone", "encoding"),
}
_NUMBERS = ("min_team", "speed", "radius", "capacity", "rating_max")
_LABELS = {name: f"“{label}” on the left" for name, (label, _, _) in _OPTIONS.items()}
_LABELS["cooperation"] = "a file named cooperation.csv"
_NEEDS = (
    "Workers need id, lat and lon (or x and y), speed and radius. "
    "Tasks need id, a place, deadline and capacity. "
    "A third table says who gets on with whom: pairs with a quality, a matrix, groups, or rated past tasks."
)


class DataView(View):
    """Upload your own tables, see how they were read, and solve them.

    Args:
        state: A `State` to share with other views, or what a `State` takes. Only Solve changes it.
    """

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._files: list[File] = []
        self._reading: Reading | None = None
        self._runner = Runner(self.state.fail, self._clear)
        self._controls = {name: self._control(name) for name in _OPTIONS}
        self._upload = Upload(self.state.guarded(self._add), self._refuse)
        self._file_names, self._verdict, self._details = html("", "grow", "files"), html("", "grow"), html()
        self._refusal = html()
        self._clear_button = self._button(
            "Clear", "Forget the uploaded files and these settings", self._reset
        )
        self._solve_button = self._button(
            "Solve", "Solve the uploaded scenario", self._solve, icon="play", primary=True
        )
        self._save_button = self._download(
            "This scenario",
            "scenario.zip",
            lambda: zipped(self.state.scenario),
            "The scenario on show, with its edits and settings",
        )
        top = row([self._verdict, self._solve_button, self._save_button])
        main = column([self._refusal, top, ProgressBar(self._runner), self._details], "grow", "data-main")
        self._lay_out(row([self._side(), main], "data"))
        self._is_tab = self.state.tab == "Data"
        self._watch(self._follow_state, "scenario", "tab")
        self._watch(self._enable, "busy", of=self._runner)
        self._draw()

    def close(self) -> None:
        if hasattr(self, "_runner"):
            self._runner.discard()
        super().close()

    def _side(self) -> w.VBox:
        templates = [
            self._download(
                "Workbook", "casc-template.xlsx", template_workbook, "An example to type over, as .xlsx"
            ),
            self._download(
                "CSV files", "casc-template.zip", template_zip, "An example to type over, as a zip"
            ),
        ]
        parts = [heading("Download a template"), row(templates), heading("Upload"), self._upload]
        parts.append(row([self._file_names, self._clear_button]))
        for title, names in _GROUPS.items():
            fields = [Field(_OPTIONS[name][0], self._controls[name], _OPTIONS[name][2]) for name in names]
            parts += [heading(title), styled(w.Box(fields), "data-options")]
        return column(parts, "side")

    def _download(self, text: str, name: str, build: Any, tooltip: str) -> DownloadButton:
        return DownloadButton(text, lambda: (name, build()), tooltip=tooltip, on_error=self.state.fail)

    def _control(self, name: str) -> w.ValueWidget:
        if name in _CHOICES:
            control = w.Dropdown(options=_CHOICES[name])
        else:
            control = w.Text(placeholder=_OPTIONS[name][1] or "\u200b", continuous_update=False)
        self._watch(self._read, "value", of=control)
        return styled(control, f"option-{name}")

    def _add(self, files: list[File]) -> None:
        """One table joins those uploaded before, in place of its like. Anything more starts afresh."""
        if len(files) == 1 and (role := _role(files[0])):
            files = [file for file in self._files if _role(file) not in ("", role)] + files
        self._files, self._refusal.value = files, ""
        self._read()

    def _refuse(self, reason: str) -> None:
        self._refusal.value = data_report.verdict("bad", "Nothing was uploaded.", reason)

    def _read(self) -> None:
        if self._files:
            files, typed = self._files, {name: control.value for name, control in self._controls.items()}
            self._runner.submit("Reading", lambda _: _reading(files, typed), self._show_reading)

    def _show_reading(self, reading: Reading) -> None:
        self._reading = reading
        self._draw()

    def _clear(self) -> None:
        self._files, self._reading, self._refusal.value = [], None, ""
        self._draw()

    def _reset(self) -> None:
        self._runner.discard()
        self._clear()
        for control in self._controls.values():
            control.value = ""

    def _solve(self) -> None:
        if self._reading is not None and self._reading.scenario is not None:
            self.state.explore(self._reading.scenario)

    def _enable(self) -> None:
        self._solve_button.disabled = (
            self._runner.busy or self._reading is None or self._reading.scenario is None
        )

    def _follow_state(self) -> None:
        if self._reading is None and (self.state.tab == "Data" or not self._is_tab):
            self._draw()

    def _draw(self) -> None:
        reading = self._reading
        self._file_names.value = escape(", ".join(file.label for file in self._files))
        show(self._clear_button, bool(self._files))
        show(self._solve_button, reading is not None)
        show(self._save_button, reading is None)
        self._enable()
        if reading is None:
            scenario = self.state.scenario
            self._verdict.value = data_report.verdict("plain", "Bring your own workers and tasks.", _NEEDS)
            title = f"The scenario on show: {scenario.title or 'untitled'}"
            self._details.value = data_report.previews(data_report.tables_of(scenario), title)
            return
        report = reading.report
        if reading.scenario is None:
            advice = (
                "Mend the files and upload them again, or use the settings on the left. "
                "The scenario on show is unchanged."
            )
            self._verdict.value = data_report.verdict(
                "bad", f"{counted(len(report.faults), 'fault')} to mend.", advice
            )
        else:
            self._verdict.value = data_report.verdict(
                "good", "Ready to solve.", data_report.in_brief(reading.scenario)
            )
        self._details.value = (
            data_report.fault_list(report.faults, _LABELS)
            + data_report.warning_list(report.warnings, _LABELS)
            + data_report.previews(report.tables, "The columns, as they were understood")
        )


def _role(file: File) -> str:
    """What a file is to a scenario, if it is only a part of one."""
    role, ending = role_of(kind_named(file.name.stem)[0]), file.name.suffix.lower()
    if ending == ".zip" or (ending.startswith(".xls") and role in ("", "scenario")):
        return ""
    return role or file.label


def _reading(files: list[File], typed: dict[str, Any]) -> Reading:
    report = Report()
    try:
        reading = read(files, **{name: _argument(name, value) for name, value in typed.items()})
        report = reading.report
        if reading.scenario is not None:
            reading.scenario.batch  # noqa: B018 (too many valid pairs is a fault of the upload)
        return reading
    except InputError as error:
        report.fault("", explain(error))
        return Reading(None, report)


def _argument(name: str, value: Any) -> Any:
    if isinstance(value, str) and not (value := value.strip()):
        return None
    if name not in _NUMBERS:
        return value
    try:
        return float(value.replace(",", "."))
    except ValueError:
        raise InputError(f"{_LABELS[name]} must be a number, not {value!r}.") from None
