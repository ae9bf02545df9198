"""One entry in the schema defines a column, and everything else follows it."""

import inspect
import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.tables import schema
from casc_widgets.tables.schema import COLUMNS, ColumnSpec

WORKERS = "id,x,y,speed,radius\na,0,0,1,2\nb,0,1,1,2\nc,1,0,1,2\n"
TASKS = "id,x,y,deadline,capacity,Ladders needed,Roofed\nt,0,0,5,3,{},yes\nu,1,1,5,3,,\n"
CELLS = {
    "id": "Text",
    "name": "Text",
    "label": "Text",
    "number": "A number",
    "whole number": "A whole number",
    "time": "A time",
    "duration": "Hours",
    "share": "A number from 0 to 1",
    "worker id": "A worker's id",
    "skills": "A list",
    "skill counts": "A list, with counts",
    "task": "A task",
    "workers": "A list of workers",
}


def add_columns():
    """A number, which needs only an entry, and a new type, which needs an entry and a reader."""
    ladders = ColumnSpec(
        "ladders",
        "whole number",
        "How many ladders it needs.",
        "laddersneeded",
        low=1,
        high=9,
        required=False,
        label="Ladders",
    )
    indoors = ColumnSpec(
        "indoors", "yes or no", "Whether it is inside.", "roofed", required=False, default=False
    )
    COLUMNS["tasks"] += [ladders, indoors]

    from casc_widgets.tables.cleaning.readers import READERS

    def read_yes_or_no(spec, column, context):
        words = pd.Series(column.text).str.lower()
        column.reject(
            context.report, ~words.isin(["yes", "true", "false", ""]).to_numpy(), "is not yes or no."
        )
        return words.isin(["yes", "true"]).to_numpy()

    READERS["yes or no"] = read_yes_or_no


def write_scenario(folder, tasks):
    folder.mkdir(exist_ok=True)
    (folder / "workers.csv").write_text(WORKERS)
    (folder / "tasks.csv").write_text(tasks)
    return folder


def check_reading(folder):
    from tests.scenario_files import faults, loaded

    scenario, warned = loaded(write_scenario(folder, TASKS.format("2.0")))
    assert scenario.tasks["ladders"].tolist() == [2, pd.NA]
    assert scenario.tasks["indoors"].tolist() == [True, False]
    assert "column Roofed: 1 empty cell (row 3) read as False" in warned
    for cell, cause in (("10", "is not between 1 and 9"), ("1.5", "is not a whole number")):
        assert f"row 2, column Ladders needed: '{cell}' {cause}" in faults(
            write_scenario(folder, TASKS.format(cell))
        )
    assert "'maybe' is not yes or no" in faults(
        write_scenario(folder, TASKS.format(2).replace("yes", "maybe"))
    )
    misspelled = TASKS.format(2).replace("Ladders needed", "laders")
    assert "If it means ladders" in loaded(write_scenario(folder, misspelled))[1]


def check_completion(folder):
    tasks = casc.generate(5, 2).tasks
    assert tasks["indoors"].tolist() == [False, False] and "ladders" not in tasks


def check_saving(folder):
    from tests.scenario_files import assert_same, loaded

    scenario, _ = loaded(write_scenario(folder / "given", TASKS.format(2)))
    saved = casc.save(scenario, folder / "saved")
    assert (saved / "tasks.csv").read_text().splitlines()[:2] == [
        "id,x,y,deadline,capacity,ladders,indoors,created,duration",
        "t,0.0,0.0,5.0,3,2,True,0.0,0.0",
    ]
    assert "ladders" not in (saved / "scenario.json").read_text()  # It is not one of the user's own columns.
    assert_same(loaded(saved)[0], scenario)


def check_template(folder):
    from casc_widgets.datasets.template import template_workbook, write_template
    from tests.scenario_files import loaded

    sheets = pd.read_excel(io.BytesIO(template_workbook()), sheet_name=None)
    assert list(sheets["tasks"].columns[-2:]) == ["ladders", "indoors"]
    assert ["tasks", "ladders", "Optional. How many ladders it needs."] in sheets[
        "read me"
    ].to_numpy().tolist()
    assert loaded(write_template(folder / "plan.zip"))[0].tasks["indoors"].tolist() == [False, False]


def check_editing(folder):
    from casc_widgets.core.edits import Change, added, apply_edits
    from casc_widgets.widgets.explore.inspector.editor import Editor
    from tests.scenario_files import loaded

    scenario, _ = loaded(write_scenario(folder, TASKS.format(2)))
    with pytest.raises(casc.InputError, match="ladders must be between 1 and 9"):
        Change("task", "t", {"ladders": 10})
    larger = apply_edits(scenario, [added(scenario, "task", (0, 0))])
    assert larger.tasks["indoors"].tolist() == [True, False, False]

    state = casc.State(scenario)
    editor = Editor(state)
    field = editor._fields["ladders"]
    state.selection = ("task", "u")
    editor.refresh()
    assert "casc-hidden" in field._dom_classes
    state.selection = ("task", "t")
    editor.refresh()
    assert field.control.value == 2 and "casc-hidden" not in field._dom_classes
    field.control.value = 4
    state.wait()
    assert state.scenario.tasks["ladders"][0] == 4


@pytest.fixture(scope="module")
def process_with_new_columns():
    """Modules read the schema when they are imported, so the entries are added in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), add_columns) as process:
        yield process


@pytest.mark.parametrize(
    "check", [check_reading, check_completion, check_saving, check_template, check_editing]
)
@pytest.mark.slow
def test_a_new_entry_is_followed_everywhere(process_with_new_columns, check, tmp_path):
    process_with_new_columns.submit(check, tmp_path).result()


def test_a_column_with_a_flag_is_an_argument_in_python():
    flagged = {spec.name for spec in schema.specs_with_flags()}
    for function in (casc.load, casc.Scenario.from_frames):
        assert flagged and flagged <= inspect.signature(function).parameters.keys()


def test_no_spelling_names_two_columns_of_a_table():
    for specs in COLUMNS.values():
        spellings = [word for spec in specs for word in (spec.name.replace("_", ""), *spec.spellings.split())]
        assert len(spellings) == len(set(spellings))


def row_in_docs(kind, spec):
    cells = CELLS.get(spec.type, spec.type.capitalize())
    if spec.high < 1e15:
        cells += f" from {spec.low:,} to {spec.high:,}"
    elif spec.low == 0:
        cells += ", 0 or more"
    if spec.is_axis:
        needed = "One pair of axes, or none"
    elif spec.is_limit:
        needed = f"No. Without it or `--{spec.name}`, there is no such limit."
    elif spec.required:
        needed = f"Yes, or `--{spec.name.replace('_', '-')}`" if spec.flag_help else "Yes"
    else:
        needed = "No" if spec.default is None else f"No. The default is {spec.default:g}."
    return f"| {kind} | `{spec.name}` | {cells} | {needed} | {spec.help} |"


def rows_in_docs():
    shared = [spec.name for spec in COLUMNS["workers"] if spec.name in schema.specs_of("tasks")]
    rows = [
        row_in_docs("workers, tasks" if spec.name in shared else kind, spec)
        for kind, specs in COLUMNS.items()
        for spec in specs
    ]
    return list(dict.fromkeys(rows))


def test_the_docs_list_the_columns_of_the_schema():
    page = (Path(__file__).parents[2] / "docs/data-formats.md").read_text("utf-8")
    table = page.partition("| Table | Column | Cells | Required | Meaning |\n")[2].partition("\n\n")[0]
    assert table.splitlines()[1:] == rows_in_docs()
