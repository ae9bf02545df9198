"""The layout of the gMission and EverySender data: a line of counts, and a line for each worker and task."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.limits import MAX_ROWS
from ...core.scenario import Scenario
from ...tables.report import some
from ..generator import generate
from ..unit_square import onto_unit_square
from .assembly import ImportOptions, sample
from .stream import Stream
from .tally import Tally

# Each line starts with the time of arrival and the letter.
_COLUMNS = {
    "w": ("arrival", "x", "y", "radius", "most_tasks", "stays_for", "success_rate"),
    "t": ("created", "x", "y", "open_for", "payoff"),
}
_LINE = re.compile(r"[\d.]+\s+[wt](\s+[-+\d.eE]+){4,}")
_NOT_NEGATIVE = ("radius", "open_for")
_LARGEST = 1e12


def is_gmission(path: Path) -> bool:
    if not path.is_file():
        return False
    lines = [line for row in Stream(path).head if (line := " ".join(row).strip())]
    return 2 * sum(_LINE.fullmatch(line) is not None for line in lines[1:]) >= len(lines) > 1


def import_gmission(path: Path, options: ImportOptions, title: str) -> tuple[Scenario, str, str]:
    """The scenario, an account of what was read, and a sentence on what is generated."""
    workers, tasks, lines = _read(path)
    tallies = [lines, Tally("Workers", "workers", len(workers)), Tally("Tasks", "tasks", len(tasks))]
    if workers.empty or tasks.empty:
        raise InputError(f"No {'workers' if workers.empty else 'tasks'} are left.\n{lines}")
    # The groups are drawn first, so that a sample keeps those of its workers.
    generated = generate(len(workers), 0, seed=options.seed)
    workers.insert(0, "id", generated.workers["id"])
    tasks.insert(0, "id", [f"t{at + 1}" for at in range(len(tasks))])
    workers = workers.iloc[sample(np.arange(len(workers)), options.workers, options.draws(2), tallies[1])]
    tasks = tasks.iloc[sample(np.arange(len(tasks)), options.tasks, options.draws(3), tallies[2])]

    # The data states no unit of time. A day is the time from its first arrival until its last task closes.
    first = min(workers["arrival"].min(), tasks["created"].min())
    last = max(workers["arrival"].max(), (tasks["created"] + tasks["open_for"]).max())
    hour = (last - first) / 24 or 1.0
    open_for = tasks.pop("open_for") / hour
    if options.remaining_time is not None:
        open_for[:] = options.remaining_time
    workers["stays_for"] /= hour
    workers["arrival"] = ((workers["arrival"] - first) / hour).round(6) * options.day
    tasks["created"] = ((tasks["created"] - first) / hour).round(6) * options.day
    tasks = tasks.assign(
        **options.task_columns(len(tasks)) | {"deadline": (tasks["created"] + open_for).round(6)}
    )

    # With these speeds, a worker crosses the usual radius in half to all of the time that a task is open.
    slowest = float(workers["radius"].median() / (open_for.median() or 1))
    speed = (slowest, 2 * slowest) if options.speed is None else options.speed
    drawn = replace(options, speed=speed).worker_columns(len(workers))
    if options.radius is None:
        del drawn["radius"]
    now = float(np.bincount(tasks["created"].astype(int)).argmax() + 1) if options.day else 0.0
    scenario = Scenario(
        workers.assign(**drawn), tasks, generated.cooperation, min_team=options.min_team, title=title, now=now
    )
    if options.unit_square:
        scenario = onto_unit_square(scenario)
        given = {name: values for name, values in drawn.items() if getattr(options, name) is not None}
        scenario = replace(
            scenario, workers=scenario.workers.assign(**given)
        )  # Flags are in the square's unit.

    lines.notes.append(f"times are scaled to a day: one hour is {hour:.6g} of the data's units")
    lines.notes += ["times of arrival are used only with --day"] * (not options.day)
    lines.notes.append(
        "kept but not used: a worker's most_tasks, stays_for and success_rate, and a task's payoff"
    )
    invented = [
        "Speeds",
        *["radii"] * ("radius" in drawn),
        *["deadlines"] * (options.remaining_time is not None),
    ]
    return (
        replace(scenario, sources=(path.resolve(),)),
        "\n".join(["Read as gMission.", *map(str, tallies)]),
        f"{', '.join(invented)}, capacities and durations are generated, not part of the data. "
        "The data says nothing of who works well with whom, so the groups are generated too.",
    )


def _read(path: Path) -> tuple[pd.DataFrame, pd.DataFrame, Tally]:
    tally = Tally(path.name)
    rows: dict[str, list[list[float]]] = {letter: [] for letter in _COLUMNS}
    promised = None
    for number, row in enumerate(Stream(path).rows(), start=1):
        cells = " ".join(row).split()
        if not cells:
            continue
        if promised is None and not tally.rows and all(cell.isdecimal() for cell in cells[:2]):
            promised = cells[:2]
            continue
        tally.rows += 1
        if (values := _values(cells)) is None:
            tally.leave_out(1, "that are neither a worker nor a task", f"row {number:,}: {cells!s:.120}")
            continue
        rows[cells[1]].append(values)
        if len(rows[cells[1]]) > MAX_ROWS:
            raise InputError(f"{path.name} has more than {MAX_ROWS:,} workers or tasks, the limit.")
    if promised not in (None, [str(len(found)) for found in rows.values()]):
        tally.notes.append(
            f"its first line promises other numbers of workers and tasks: {some(promised or (), str)}"
        )
    workers, tasks = (pd.DataFrame(rows[letter], columns=names) for letter, names in _COLUMNS.items())
    return workers, tasks, tally


def _values(cells: list[str]) -> list[float] | None:
    names = _COLUMNS.get("".join(cells[1:2]), ())
    try:
        values = dict(zip(names, map(float, [cells[0], *cells[2:]]), strict=True))
    except ValueError:
        return None
    is_sound = all(abs(value) < _LARGEST for value in values.values())
    return (
        list(values.values())
        if is_sound and min(values.get(name, 0) for name in _NOT_NEGATIVE) >= 0
        else None
    )
