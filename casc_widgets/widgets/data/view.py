"""The Data tab: a template, an upload, what was understood of it, and the way to solve it."""

from html import escape
from typing import Any

import ipywidgets as w

from ...base.errors import InputError
from ...base.phrases import counted
from ...core.result import Result
from ...datasets.loading import Reading
from ...datasets.saving import zipped
from ...datasets.template import template_workbook, template_zip
from ...tables.mapping import TableMapping
from ...tables.reading.containers import File
from ...tables.report import Report
from ..parts.downloads import DownloadButton
from ..parts.fields import LabelledControl
from ..parts.progress import ProgressBar
from ..parts.ui import column, heading, html, row, show, styled
from ..parts.view import WorkingView
from ..session.load_options import (
    LABELS,
    OPTION_CHOICES,
    OPTION_GROUPS,
    OPTIONS,
    UPLOAD_TO_CHANGE,
    assumptions_among,
    doubts_among,
)
from ..session.opening import Source
from ..session.run_setup import RunSetup
from ..session.state import State
from . import markup
from .reading import load_arguments, merged_files, read_upload, saved_mapping
from .sheets import SheetEditor, cards, chosen
from .small_map import small_map
from .upload import Upload

_NEEDS = (
    "Workers need a name, and can have a place, a speed and a radius. "
    "Tasks need a name and a capacity, and can have a place and a deadline. "
    "A third table says how well workers cooperate. "
    "It can hold pairs with a quality, a matrix, groups, or rated past tasks."
)


class DataView(WorkingView):
    """Lets you upload your own tables, see how they were read, and solve them.

    Args:
        state: A `State` to share with other views, or anything that `State` takes.
            Only the Solve button changes it.

    Raises:
        InputError: If the scenario cannot be read.

    Example:
        >>> import casc_widgets as casc
        >>> state = casc.State("wedding")
        >>> casc.DataView(state).state is state
        True
    """

    def __init__(self, state: State | Source | Result = None) -> None:
        super().__init__(state)
        self._files: list[File] = []
        self._reading: Reading | None = None
        self._mapping = TableMapping()
        self._editor = SheetEditor(self.state.guarded(self._choose))
        self._editor_heading = heading("Tables and columns: correct any guess")
        self._other_sheets = html()
        self._map = html()
        self._forget_button = self._button(
            "Undo my choices", "Forget the mapping, and guess again", lambda: self._use(TableMapping())
        )
        save_mapping = self._download(
            "Save the mapping",
            "mapping.json",
            lambda: self._mapping.as_json(),
            "Your choices of tables and columns. Upload it with the next export, or give it as --mapping",
        )
        self._mapping_buttons = column([save_mapping, self._forget_button])
        self._map_panel = column([heading("Map"), self._map, self._mapping_buttons], "small-map")
        self._controls = {name: self._control(name) for name in OPTIONS}
        self._upload = Upload(self.state.guarded(self._add), self._refuse)
        self._file_names = html("", "grow", "files")
        self._verdict = html("", "grow")
        self._details = html()
        self._refusal = html()
        self._clear_button = self._button(
            "Clear", "Remove the uploaded files and reset these settings", self._reset
        )
        self._solve_button = self._button(
            "Solve", "Solve the uploaded scenario", self._solve, icon="play", primary=True
        )
        self._save_button = self._download(
            "This scenario",
            "scenario.zip",
            lambda: zipped(self.state.scenario),
            "The current scenario, with its edits and settings",
        )
        top = row([self._verdict, self._solve_button, self._save_button])
        found = column([self._details, self._editor_heading, self._editor, self._other_sheets], "grow")
        below = row([found, self._map_panel], "data-read")
        main = column([self._refusal, top, ProgressBar(self._runner), below], "grow", "data-main")
        self._lay_out(row([self._side(), main], "data"))
        self._is_tab = self.state.tab == "Data"
        self._watch(self._follow_state, "scenario", "tab")
        self._watch(self._enable, "busy", of=self._runner)
        self._draw()

    def _side(self) -> w.VBox:
        templates = [
            self._download(
                "Workbook",
                "casc-template.xlsx",
                template_workbook,
                "An example to fill with your own data, as .xlsx",
            ),
            self._download(
                "CSV files",
                "casc-template.zip",
                template_zip,
                "An example to fill with your own data, as a zip",
            ),
        ]
        parts = [heading("Download a template"), row(templates), heading("Upload"), self._upload]
        parts.append(row([self._file_names, self._clear_button]))
        for title, names in OPTION_GROUPS.items():
            fields = [
                LabelledControl(OPTIONS[name][0], self._controls[name], OPTIONS[name][2]) for name in names
            ]
            parts += [heading(title), styled(w.Box(fields), "data-options")]
        return column(parts, "side")

    def _download(self, text: str, name: str, build: Any, tooltip: str) -> DownloadButton:
        return DownloadButton(text, lambda: (name, build()), tooltip=tooltip, on_error=self.state.fail)

    def _control(self, name: str) -> w.ValueWidget:
        if name in OPTION_CHOICES:
            control = w.Dropdown(options=OPTION_CHOICES[name])
        else:
            control = w.Text(placeholder=OPTIONS[name][1] or "\u200b", continuous_update=False)
        self._watch(self._read, "value", of=control)
        return styled(control, f"option-{name}")

    def _add(self, files: list[File]) -> None:
        try:
            mapping, files = saved_mapping(files)
        except InputError as error:
            self._refuse(str(error))
            return
        self._files = merged_files(self._files, files) if files else self._files
        self._refusal.value = ""
        self._use(mapping or self._mapping)
        if not self._files:
            self._refusal.value = markup.verdict("good", "The mapping is loaded.", "Now upload the tables.")
            show(self._clear_button, True)

    def _choose(self, choice: dict[str, str]) -> None:
        self._use(chosen(self._mapping, choice))

    def _use(self, mapping: TableMapping) -> None:
        self._mapping = mapping
        self._read()

    def _typed(self) -> dict[str, Any]:
        return {name: control.value for name, control in self._controls.items()}

    def _refuse(self, reason: str) -> None:
        self._refusal.value = markup.verdict("bad", "Nothing was uploaded.", reason)

    def _read(self) -> None:
        if self._files:
            given = (self._files, self._typed(), self._mapping)
            self._runner.submit("Reading", lambda _: read_upload(*given), self._show_reading)

    def _show_reading(self, reading: Reading) -> None:
        self._reading = reading
        self._draw()

    def _work_dropped(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self._files = []
        self._reading = None
        self._refusal.value = ""
        self._draw()

    def _reset(self) -> None:
        self._runner.discard()
        self._mapping = TableMapping()
        self._clear()
        for control in self._controls.values():
            control.value = ""

    def _solve(self) -> None:
        if self._reading is not None and self._reading.scenario is not None:
            arguments = load_arguments(self._files, self._typed(), self._mapping, self._reading.report)
            self.state.explore(RunSetup(self._reading.scenario, arguments))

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
        self._draw_sheets()
        if reading is None:
            scenario = self.state.scenario
            self._verdict.value = markup.verdict("plain", "Bring your own workers and tasks.", _NEEDS)
            title = f"The current scenario: {scenario.title or 'untitled'}"
            assumptions = self.state.moment.solved.setup.assumptions
            assumed = markup.assumption_list(assumptions, LABELS, UPLOAD_TO_CHANGE)
            self._details.value = assumed + markup.previews(markup.tables_of(scenario), title)
            return
        report = reading.report
        if reading.scenario is None and not report.faults:
            advice = f"For even teams, type a number in {LABELS['team_size']}. Or upload the tasks too."
            self._verdict.value = markup.verdict("plain", "There are people, but no table of tasks.", advice)
        elif reading.scenario is None:
            advice = (
                "Correct the files and upload them again, or use the menus below and the settings. "
                "The current scenario is unchanged."
            )
            self._verdict.value = markup.verdict(
                "bad", f"{counted(len(report.faults), 'fault')} to correct.", advice
            )
        else:
            self._verdict.value = markup.verdict("good", "Ready to solve.", markup.in_brief(reading.scenario))
        self._details.value = (
            markup.fault_list(report.faults, LABELS)
            + markup.warning_list(doubts_among(report.warnings), LABELS)
            + markup.assumption_list(assumptions_among(report.warnings), LABELS)
            + markup.quiet_line(report.quiet_line)
        )

    def _draw_sheets(self) -> None:
        reading = self._reading
        report = reading.report if reading else Report()
        self._editor.sheets = shown = cards(report)
        sources = {card["source"] for card in shown}
        self._other_sheets.value = markup.sheet_list(
            [sheet for sheet in report.sheets if sheet.source not in sources], LABELS
        )
        self._map.value = small_map(reading.scenario) if reading else ""
        show(self._editor_heading, bool(shown))
        show(self._map_panel, reading is not None)
        show(self._mapping_buttons, bool(self._mapping.as_dict()))
