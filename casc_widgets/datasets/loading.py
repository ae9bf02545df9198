"""Scenarios from files: the one way in for Python, the command line and the dashboard."""

import difflib
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.errors import InputError
from ..core.from_tables import scenario_from_tables
from ..core.scenario import GIVEN_FIELDS, Scenario
from ..tables.options import ReadOptions, Time
from ..tables.reading.containers import File, files_in_folder
from ..tables.reading.text import checked_encoding
from ..tables.report import Report, option, quoted
from ..tables.schema import COOPERATION_COLUMNS, LIMIT_COLUMNS
from ..tables.table import Table
from .bundled import bundled
from .earlier_plan import EarlierPlan, read_earlier_plan
from .files import PathLike
from .finder import TableFinder
from .results import without_results


def load(
    source: PathLike | None = None,
    *,
    workers: PathLike | pd.DataFrame | None = None,
    tasks: PathLike | pd.DataFrame | None = None,
    cooperation: PathLike | pd.DataFrame | None = None,
    min_team: int | None = None,
    alpha: float | None = None,
    omega: float | None = None,
    now: Time | None = None,
    speed: float | None = None,
    radius: float | None = None,
    deadline: Time | None = None,
    capacity: int | None = None,
    rating_max: float | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    timezone: str | None = None,
    encoding: str | None = None,
    travel_cost: float | None = None,
    staff_all: bool | None = None,
    place_all: bool | None = None,
    team_size: int | None = None,
    keep: EarlierPlan | None = None,
    mapping: Mapping[str, Any] | PathLike | None = None,
) -> Scenario:
    """Read a scenario from files or DataFrames.

    Input that is allowed but is probably a mistake gives a `CascWarning`.

    Args:
        source: A folder, a zip of a folder, a workbook, or the name of a bundled scenario.
        workers: A file or DataFrame of workers. It replaces the source's table.
        tasks: A file or DataFrame of tasks. It replaces the source's table.
        cooperation: A file or DataFrame of pairs, a matrix, memberships or a history. It replaces the
            source's table.
        min_team: B, the smallest team. The default is the source's value, or 3.
        alpha: α, the weight of the base quality in Equation 1. The default is the source's value, or 0.5.
        omega: ω, the base quality. The default is the source's value, or 0.5.
        now: The time of the batch: a number, a time of day or a date-time.
        speed: The speed of each worker who has none in the table.
        radius: The radius of each worker who has none in the table.
        deadline: The deadline of each task that has none in the table.
        capacity: The capacity of each task that has none in the table.
        rating_max: The top of the scale of ratings or qualities, such as 5 for stars.
        day_first: True if 01/02/2026 is in February, and False if it is in January.
        decimal: The decimal mark, "." or ",", for a number such as 1,500 that can be read both ways.
        timezone: The zone of date-times that do not state one, such as "Europe/Berlin".
        encoding: The encoding of text files that have no byte-order mark, such as "cp1251".
        travel_cost: The score given up for each unit of distance that each worker travels. The default is
            the source's value, or 0.
        staff_all: Whether every task must get a team.
        place_all: Whether every worker must be in a team.
        team_size: With no tasks, put all the workers in even teams of at most this size.
        keep: An earlier plan to change as little as possible: an exported file, a result, a DataFrame with
            `worker` and `task`, a dict from worker to task, or pairs.
        mapping: Which file or sheet is which table, and what the columns mean, such as
            `{"tables": {"Helpers": "workers"}, "columns": {"How far": "radius (miles)"}}`. Or the path of
            a mapping that was saved in the Data tab.

    Returns:
        The scenario.

    Raises:
        InputError: A file is missing, or the input has faults. The message lists all the faults, each with
            its file, row and column.

    Example:
        >>> import casc_widgets as casc
        >>> scenario = casc.load("festival", min_team=2)
        >>> len(scenario.workers), len(scenario.tasks), scenario.min_team
        (12, 4, 2)
    """
    reading = read(**locals())
    if reading.scenario is None:
        raise reading.report.error()
    reading.report.emit_warnings()
    return reading.scenario


@dataclass(frozen=True)
class Reading:
    scenario: Scenario | None  # None if the report has a fault
    report: Report


def read(source: PathLike | list[File] | None, *, encoding: str | None = None, **arguments: Any) -> Reading:
    """Like `load`, but it returns the faults and warnings. The source may be uploaded files."""
    arguments = {name: value for name, value in arguments.items() if value is not None}
    given = {role: arguments.pop(role) for role in ("workers", "tasks", "cooperation") if role in arguments}
    overrides = {name: arguments.pop(name) for name in GIVEN_FIELDS if name in arguments}
    keep = arguments.pop("keep", None)
    options = ReadOptions.from_arguments(**arguments)
    report = Report()
    needs_tasks = options.team_size is None
    if source is None and not ("workers" in given and ("tasks" in given or not needs_tasks)):
        raise InputError(
            f"Give a scenario (a folder, a zip, a workbook, or one of: {', '.join(bundled())}), "
            f"or both {option('workers')} and {option('tasks')}. "
            f"For a list of workers with no tasks, use {option('team_size')}."
        )

    finder = TableFinder(report, checked_encoding(encoding), needs_tasks=needs_tasks, mapping=options.mapping)
    frames = {
        role: Table.from_frame(role, table)
        for role, table in given.items()
        if isinstance(table, pd.DataFrame)
    }
    files = {role: _file(role, path) for role, path in given.items() if role not in frames}
    for role, file in files.items():
        finder.take(role, file)
    title, searched = _search(source, finder, set(given))
    tables = {
        role: table if role in given else finder.manifest.as_written(role, table, report)
        for role, table in (finder.tables() | frames).items()
    }
    if not tables:
        return Reading(None, report)

    fields = {"title": title, **finder.manifest.fields, **overrides}
    if isinstance(fields.get("now"), str):
        stated = fields.pop("now")
        options = replace(options, now=stated) if options.now is None else options
    if finder.manifest.version == 2:
        options = replace(options, empty_limits=sum(LIMIT_COLUMNS.values(), ()))
    if keep is not None:
        fields["keep"] = read_earlier_plan(keep)
    used = [candidate.file for candidate in finder.chosen.values()] + searched
    fields["sources"] = tuple(dict.fromkeys(file.path for file in used if file.path is not None))
    named = finder.chosen["cooperation"].kind if "cooperation" in finder.chosen else ""
    scenario = scenario_from_tables(
        Scenario, tables, fields, options, report, named if named in COOPERATION_COLUMNS else ""
    )
    if bundled_folder(source) is not None and not (given or overrides or arguments or keep is not None):
        report.warnings.clear()  # Whatever is unusual in a bundled scenario is intended.
        report.notes.clear()
    return Reading(scenario and finder.manifest.with_types(scenario), report)


def _search(
    source: PathLike | list[File] | None, finder: TableFinder, given: set[str]
) -> tuple[str, list[File]]:
    """Look for the tables in the source. Returns a title for it, and the source itself if it is a file."""
    if source is None:
        return "", []
    if isinstance(source, list) and source and isinstance(source[0], File):
        finder.search(source[0].label if len(source) == 1 else "The upload", source, given)
        return source[0].name.stem if len(source) == 1 else "Uploaded", []
    path = bundled_folder(source) or _existing("scenario", source, bundled())
    if path.is_dir():
        finder.search(str(path), files_in_folder(path), given, is_folder=True)
        return path.resolve().name, []
    if path.suffix.lower() == ".json" or (path.suffix.lower() in (".csv", ".tsv") and finder.needs_tasks):
        raise InputError(
            f"{path} is one file of a scenario. Give the folder that holds it, "
            f"or give the tables as {option('workers')} and {option('tasks')}."
        )
    file = File.on_disk(path)
    finder.search(path.name, [file], given)
    return path.stem, [file]


def bundled_folder(source: object) -> Path | None:
    """A folder of the user's wins over a bundled scenario of the same name, unless it holds no workers."""
    if not isinstance(source, str) or source not in bundled():
        return None
    own = Path(source)
    files = without_results(files_in_folder(own)) if own.is_dir() else []
    if any("worker" in file.label.lower() and file.has_table_name for file in files):
        return None
    return bundled()[source]


def _file(role: str, path: object) -> File:
    found = _existing(f"{role} table", path, {})
    if found.is_dir():
        raise InputError(f"{found} is a folder, and the {role} table must be a file.")
    return File.on_disk(found)


def _existing(what: str, path: object, names: Mapping[str, Path]) -> Path:
    if not isinstance(path, str | os.PathLike) or not str(path):
        raise InputError(f"The {what} must be given as a path, not as {quoted(path)}.")
    found = Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on an unknown ~user)
    if os.path.exists(found):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return found
    alike = difflib.get_close_matches(str(path), names, 1)
    hint = (
        f" Did you mean {alike[0]}?"
        if alike
        else f" The bundled scenarios are: {', '.join(names)}." * bool(names)
    )
    raise InputError(f"There is no file or folder {found} for the {what}.{hint}")
