"""An earlier plan, from any export that holds the assignment, or from Python."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ..base.errors import InputError
from ..base.limits import MAX_COOPERATION_ROWS
from ..core.result import Result
from ..tables.cleaning.plans import clean_plan, plan_columns, plan_table
from ..tables.formulas import unguarded
from ..tables.headers import plain
from ..tables.reading.containers import File, Unreadable, files_in_folder, files_in_zip
from ..tables.reading.delimited import read_delimited
from ..tables.reading.text import Decoder
from ..tables.reading.workbook import read_sheet, sheets_of
from ..tables.report import Report, some
from ..tables.table import Table
from .files import PathLike

EarlierPlan: TypeAlias = (
    PathLike | Result | pd.DataFrame | Mapping[str, str | None] | Iterable[tuple[str, str]]
)

_PICTURES = (".png", ".svg", ".pdf", ".gif", ".jpg", ".jpeg")
_ADVICE = "Export the plan as .csv or .xlsx, and give that."
_PAGE_DATA = re.compile(r'<script id="(?:run|plan)" type="application/json">(.*?)</script>', re.DOTALL)
_RANKS = ("assignment", "rows", "teams", "trace")  # The first of these forms is the surest.


def read_earlier_plan(source: EarlierPlan | File) -> pd.DataFrame:
    """A row for each worker who had a task, with the ids `worker` and `task`."""
    if isinstance(source, Result):
        return plan_table(source.assignment)
    if not isinstance(source, str | os.PathLike | File):
        return plan_table(source)
    report = Report()
    try:
        plan = clean_plan(_table_in(source, report), report)
    except Unreadable as error:
        raise InputError(str(error.fault)) from None
    if report.faults:
        raise report.error()
    return plan


def _table_in(source: PathLike | File, report: Report) -> Table:
    if not isinstance(source, File):
        path = os.path.expanduser(source)  # noqa: PTH111 (Path.expanduser raises on an unknown ~user)
        if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
            raise InputError(f"There is no file or folder {path} for the earlier plan.")
        if Path(path).is_dir():
            return _among_files(path, files_in_folder(Path(path)), report)
        source = File.on_disk(Path(path))
    if source.name.suffix.lower() in _PICTURES:
        raise Unreadable(source.label, f"it is a picture, and a plan cannot be read from it. {_ADVICE}")
    if source.form == "zip":
        return _among_files(source.label, files_in_zip(source), report)
    return _in_file(source, report)


def _among_files(where: str, files: list[File], report: Report) -> Table:
    """A scenario's history also has workers and tasks, so here a plan must be one of our exports."""
    found = []
    for file in files:
        with suppress(Unreadable):
            own = Report()
            table = _in_file(file, own)
            if (
                plain(file.name.stem) in ("plan", "assignment")
                or table.headers == ["worker", "task"]
                or _form(table) == "assignment"
            ):
                found.append((file, table, own))
    if not found:
        raise Unreadable(where, f"it holds no exported plan. {_ADVICE}")
    plans = {frozenset(clean_plan(table, Report()).itertuples(index=False)) for _, table, _ in found}
    if len(plans) > 1:
        labels = some((file.label for file, _, _ in found), str)
        raise Unreadable(where, f"it holds different plans: {labels}. Give one of these files.")
    report.faults += found[0][2].faults
    return found[0][1]


def _in_file(file: File, report: Report) -> Table:
    if file.form == "workbook":
        return _in_workbook(file, report)
    if file.form == "map":
        text = file.content.decode("utf-8-sig", "replace")
    else:
        text = Decoder(lambda: [file.content], None, report).text(file)
    if text.lstrip().startswith("<"):
        return _in_page(file.label, text)
    if text.lstrip().startswith(("{", "[")):
        return _in_json(file.label, _parsed(file.label, text))
    table = read_delimited(file.label, text, MAX_COOPERATION_ROWS, report, None)
    return _by_worker(replace(table, cells=table.cells.map(unguarded)))


def _in_workbook(file: File, report: Report) -> Table:
    found = []
    for sheet in sorted(sheets_of(file), key=lambda sheet: plain(sheet.title) != "assignment"):
        with suppress(Unreadable):
            own = Report()
            table = read_sheet(f"{file.label}, sheet {sheet.title}", sheet, own)
            if form := _form(table):
                found.append((_RANKS.index(form), table, own))
                if form == "assignment":
                    break
    if not found:
        raise Unreadable(file.label, "no sheet holds a plan, with the columns worker and task.")
    _, table, own = min(found, key=lambda entry: entry[0])
    report.faults += own.faults
    return _by_worker(table)


def _form(table: Table) -> str:
    headers = set(map(plain, table.headers))
    if {"step", "worker", "to", "crowdedout"} <= headers:
        return "trace"
    if {"worker", "task", "distance", "utility"} <= headers:
        return "assignment"
    if {"task", "workers"} <= headers and "worker" not in headers:
        return "teams"
    return "rows" if plan_columns(table.headers) else ""


def _by_worker(table: Table) -> Table:
    """The table of teams or of steps as a row for each worker."""
    cells = {plain(column.header): column.text for column in table.columns}
    if _form(table) == "teams":
        teams = [[name.strip() for name in text.split(";") if name.strip()] for text in cells["workers"]]
        for team, size, row in zip(teams, cells.get("size", ()), table.cells.index, strict=False):
            if size.isdecimal() and int(size) < len(team) and "worth" in cells:
                cause = "it lists more workers than its size. Does an id hold a semicolon?"
                raise Unreadable(table.source, f"{cause} Give the table of the assignment instead.", row)
        return _pairs(
            table.source,
            [(name, task) for team, task in zip(teams, cells["task"], strict=True) for name in team],
        )
    if _form(table) == "trace":
        task_of: dict[str, str] = {}
        for worker, task, crowded_out in zip(cells["worker"], cells["to"], cells["crowdedout"], strict=True):
            task_of |= {crowded_out: "", worker: task}
        return _pairs(table.source, [(worker, task) for worker, task in task_of.items() if worker])
    return table


def _pairs(source: str, pairs: Iterable[Any]) -> Table:
    frame = pd.DataFrame(list(pairs), columns=["worker", "task"], dtype=object)
    return Table.from_frame(source, frame.set_axis(pd.RangeIndex(1, len(frame) + 1)))


def _parsed(source: str, text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Unreadable(source, f"it is damaged, or is not valid JSON. {_ADVICE}") from None


def _in_json(source: str, content: Any) -> Table:
    with suppress(KeyError, TypeError, ValueError):
        if isinstance(content, dict) and content.get("type") == "FeatureCollection":
            rows = [feature["properties"] for feature in content["features"]]
            if any(row["kind"] == "worker" for row in rows):
                return _pairs(
                    source, [(row["worker"], row["task"]) for row in rows if row["kind"] == "worker"]
                )
            content = [row for row in rows if row["kind"] == "assignment"]
        if isinstance(content, dict):
            if "score" in content and "solver" in content and "assignment" not in content:
                raise Unreadable(source, f"it holds the figures of a run, but not who goes where. {_ADVICE}")
            content = content.get("assignment", content)
        if isinstance(content, dict) and all(isinstance(task, str | int | None) for task in content.values()):
            return _pairs(source, content.items())
        if isinstance(content, list) and not any(isinstance(row, str) for row in content):
            return _pairs(
                source, [(row["worker"], row["task"]) if isinstance(row, dict) else row for row in content]
            )
    raise Unreadable(source, f"it does not list a task for each worker. {_ADVICE}")


def _in_page(source: str, text: str) -> Table:
    found = _PAGE_DATA.search(text)
    content = _parsed(source, found[1]) if found else None
    if not isinstance(content, dict) or "assignment" not in content:
        raise Unreadable(source, f"this page does not hold the ids of a plan. {_ADVICE}")
    return _in_json(source, content["assignment"])
