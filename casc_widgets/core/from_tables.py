"""From typed tables to a scenario, with warnings about what is allowed but is probably a mistake."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from ..base.compiled import Flags, Floats, Ints
from ..base.phrases import counted
from ..tables.cleaning.assembly import clean_tables
from ..tables.cleaning.contradictions import RuleCheck
from ..tables.cleaning.even_teams import with_even_teams
from ..tables.cleaning.plans import with_known_ids
from ..tables.cleaning.plausibility import implausible
from ..tables.cleaning.times import default_now, time_label
from ..tables.meaning.steps import understood
from ..tables.options import ReadOptions
from ..tables.report import Assumption, Fault, Report, option, quoted, some
from ..tables.rule_cells import skill_key, skills_among
from ..tables.schema import PLACE_TABLES, table_kind
from ..tables.table import Table
from .batch import Batch
from .geometry import distance
from .plan_rules import PlanRules
from .valid_pairs import PairTest

_SAMPLED_WORKERS = 20
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "average", "mean")
_WIDE_KM = 300
_MOST_SKILLS_NAMED = 10
_LONG_HOURS = 20_000  # A spreadsheet counts some 46,000 days since 1900.


class _Checked(Protocol):
    """What this module reads of a scenario. It cannot import the class, which imports it."""

    @property
    def pair_test(self) -> PairTest: ...
    @property
    def batch(self) -> Batch: ...
    @property
    def plan_rules(self) -> PlanRules: ...
    @property
    def rule_columns(self) -> dict[str, pd.Series]: ...
    def __getstate__(self) -> dict[str, Any]: ...


Made = TypeVar("Made", bound=_Checked)


def scenario_from_tables(
    make: Callable[..., Made],
    tables: Mapping[str, Table],
    fields: Mapping[str, Any],
    options: ReadOptions,
    report: Report,
    expected: str = "",
) -> Made | None:
    """The scenario, or None if the report has a fault. `tables` and `fields` are by attribute name.

    `make` is the class `Scenario`, which imports this module.
    """
    tables, options = understood(tables, options, report, expected)
    if options.team_size is not None:
        tables, fields = with_even_teams(tables, fields, int(options.team_size), report)
    clean = clean_tables(tables, options, report, epoch=fields.get("epoch"), expected=expected)
    if not report.faults:
        found: dict[str, Any] = {"epoch": clean.epoch, "unused_columns": clean.unused_columns}
        if fields.get("keep") is not None:
            found["keep"] = with_known_ids(fields["keep"], clean.ids, report)
        scenario = make(**clean.frames, **{**fields, **found})
        made = scenario.__getstate__()
        now = clean.now
        if now is None and "now" not in fields:
            now = default_now(made["workers"], made["tasks"], clean.wall_clock)
            if now is not None:
                report.warn(default_now_warning(scenario.pair_test, now, made["epoch"]))
        if now is not None:
            scenario = make(**{**made, "now": now})
        report.faults += contradictions(scenario, tables, clean.headers)
    if report.faults:
        report.sort_faults()
        return None
    report.warnings += [*implausible(made, tables), *input_warnings(scenario)]
    return scenario


def contradictions(
    scenario: _Checked, tables: Mapping[str, Table] | None = None, headers: Mapping[str, str] | None = None
) -> list[Fault]:
    """The rules that no plan can keep. `tables` and `headers` say what the user calls each cell."""
    frames = {kind: getattr(scenario, kind) for kind in PLACE_TABLES}
    check = RuleCheck(frames, scenario.rule_columns, tables or {}, headers or {})
    return check.faults(lambda workers, tasks: why_never_in_reach(scenario.pair_test, workers, tasks))


def input_warnings(scenario: _Checked) -> Iterator[str]:
    pairs = scenario.pair_test
    fields = scenario.__getstate__()
    rules = scenario.plan_rules
    count = len(pairs.workers)
    yield from table_warnings(pairs, fields["min_team"], rules.min_team, fields["epoch"])
    if count and len(pairs.tasks) and not (sample_has_valid_pair(pairs) or scenario.batch.pair_count):
        yield f"There is no valid pair: no worker can take any task. {why_no_pair(pairs)}"
    if count > 1:
        has_edits = fields["quality_edits"] is not None
        yield from cooperation_warnings(fields["cooperation"], has_edits, count, fields["omega"])
    yield from _skill_warnings(rules, scenario.rule_columns.get("skills"), pairs.tasks)
    if fields["travel_cost"] and not rules.travel_cost:
        yield f"There are no places, so {option('travel_cost')} has no effect."
    if fields["keep"] is not None:
        yield from _keep_warnings(rules.kept, fields["keep"])


def default_now_warning(pairs: PairTest, now: float, epoch: pd.Timestamp | None) -> str:
    if pairs.workers["arrival"].any() or pairs.tasks["created"].any():
        reason = "when the most workers and open tasks are there together"
    else:
        reason = "the start, since no worker or task comes later"
    return f"The batch time is {time_label(now, epoch)}, {reason}. To choose another, use {option('now')}."


def _skill_warnings(rules: PlanRules, cells: pd.Series | None, tasks: pd.DataFrame) -> Iterator[str]:
    lacking = np.flatnonzero(~rules.has_skill.any(axis=0))
    known = skills_among(cells) if len(lacking) else {}
    for at in lacking[:_MOST_SKILLS_NAMED]:
        alike = difflib.get_close_matches(skill_key(rules.skills[at]), known, 1, 0.5)
        hint = f" The nearest spelling is {quoted(known[alike[0]])}." if alike else ""
        if not known:
            hint = " No worker has any skills: list them in the workers' column skills."
        elif not alike:
            hint = f" The workers' skills are {some(known.values())}."
        needing = _those(tasks, rules.needed[:, at] > 0, "task")
        yield f"No worker has the skill {quoted(rules.skills[at])}, so {needing} cannot be staffed.{hint}"
    if len(rest := lacking[_MOST_SKILLS_NAMED:]):
        yield f"No worker has {counted(len(rest), 'more skill')}: {some(rules.skills[at] for at in rest)}."


def _keep_warnings(kept: Ints, plan: pd.DataFrame) -> Iterator[str]:
    if plan.empty:
        yield "The earlier plan places nobody, so there is nothing to keep."
    elif (kept == -1).all():
        yield (
            f"The earlier plan shares no worker with this scenario, so nothing is kept. "
            f"Its workers are {some(plan['worker'])}."
        )
    elif (kept < 0).all():
        yield (
            f"The earlier plan's workers have none of this scenario's tasks, so nothing is kept. "
            f"Its tasks are {some(plan['task'].unique())}."
        )


def why_never_in_reach(pairs: PairTest, workers: Ints, tasks: Ints) -> dict[int, str]:
    """The pairs that are out of reach at any time, by position. Absence at the batch time is no cause."""
    away = pairs.distances(workers, tasks)
    radius, speed, arrival = (
        pairs.workers[name].to_numpy()[workers] for name in ("radius", "speed", "arrival")
    )
    deadline, created = (pairs.tasks[name].to_numpy()[tasks] for name in ("deadline", "created"))
    left = deadline - np.maximum(arrival, created)
    with np.errstate(invalid="ignore"):  # No speed and no deadline give NaN, which is no limit.
        covered = speed * left
    unit = " km" * pairs.geographic
    too_slow = {
        int(at): f"the worker can travel only {covered[at]:,.4g}{unit} by the deadline"
        for at in np.flatnonzero((left >= 0) & (away > covered))
    }
    too_far = {int(at): f"the radius is {radius[at]:,.4g}{unit}" for at in np.flatnonzero(away > radius)}
    return {at: f"it is {away[at]:,.4g}{unit} away, and {why}" for at, why in (too_slow | too_far).items()}


def table_warnings(
    pairs: PairTest, min_team: int, smallest: Ints, epoch: pd.Timestamp | None
) -> Iterator[str]:
    """About the workers and the tasks."""
    for kind, table in (("workers", pairs.workers), ("tasks", pairs.tasks)):
        if table.empty:
            yield f"There are no {kind}."
        elif (last := table["id"].iloc[-1]).casefold().rstrip(":") in _TOTALS:
            yield (
                f"The last of the {kind} has the id {last!r}. If that row only sums up the others, remove it."
            )
    yield from _task_warnings(pairs.workers, pairs.tasks, min_team, smallest, pairs.now, epoch)
    if pairs.geographic:
        yield from _unit_warnings(pairs.workers, pairs.tasks, epoch)


def _those(table: pd.DataFrame, where: Flags, noun: str) -> str:
    return f"{counted(int(where.sum()), noun)} ({some(table['id'][where])})"


def _task_warnings(
    workers: pd.DataFrame,
    tasks: pd.DataFrame,
    min_team: int,
    smallest: Ints,
    now: float,
    epoch: pd.Timestamp | None,
) -> Iterator[str]:
    if (small := tasks["capacity"] < smallest).any():
        yield (
            f"The capacity is below the smallest team, B = {min_team}, "
            f"for {_those(tasks, small, 'task')}. "
            f"Such a task is never staffed: raise its capacity, or lower {option('min_team')}."
        )
    batch_time = f"the batch time, {time_label(now, epoch)}"
    if (past := tasks["deadline"] < now).any():
        yield (
            f"The deadline is already past at {batch_time}, for {_those(tasks, past, 'task')}. "
            f"A deadline is a point in time, not a length of time. To solve earlier, use {option('now')}."
        )
    if (backwards := (tasks["deadline"] < tasks["created"]) & ~past).any():
        yield f"The deadline comes before the creation for {_those(tasks, backwards, 'task')}."
    late = (workers, workers["arrival"] > now, "worker"), (tasks, tasks["created"] > now, "task")
    if absent := [_those(*group) for group in late if group[1].any()]:
        yield (
            f"These come after {batch_time}, and so are left out of this batch: {' and '.join(absent)}. "
            f"Choose another time with {option('now')}, or simulate the whole day."
        )


def _unit_warnings(workers: pd.DataFrame, tasks: pd.DataFrame, epoch: pd.Timestamp | None) -> Iterator[str]:
    for column, unit in (("radius", "km"), ("speed", "km/h")):
        if _WIDE_KM <= (typical := workers[column].median()) < np.inf:
            yield (
                f"A typical {column} is {typical:,.10g} {unit}. "
                "With lat,lon lengths are in km: are these metres?"
            )
    if epoch is None and _LONG_HOURS < (typical := tasks["deadline"].median()) < np.inf:
        yield (
            f"A typical deadline is {typical:,.10g}, and plain numbers are hours. "
            "If these are Unix times or a spreadsheet's day numbers, write them as date-times."
        )
    for table, noun in ((workers, "worker"), (tasks, "task")):
        nowhere = (table["lat"] == 0) & (table["lon"] == 0)
        if nowhere.any() and (table["lat"].abs() + table["lon"].abs()).max() > 5:
            yield (
                f"The place is 0, 0 for {_those(table, nowhere, noun)}, which often means that it is unknown."
            )


def _sample(pairs: PairTest) -> Ints:
    present = np.flatnonzero(pairs.worker_present)
    return present[:: max(len(present) // _SAMPLED_WORKERS, 1)]


def sample_has_valid_pair(pairs: PairTest) -> bool:
    """A few workers nearly always have one, so a large scenario need not search for all its pairs."""
    tasks = np.arange(len(pairs.tasks))
    obstacles = (pairs.obstacles(np.full_like(tasks, worker), tasks) for worker in _sample(pairs))
    return any(not np.any(list(found.values()), axis=0).all() for found in obstacles)


def why_no_pair(pairs: PairTest) -> str:
    sample = _sample(pairs)
    is_open = pairs.task_open
    if not len(sample) or not is_open.any():
        return f"At the batch time, {'no task is open' if len(sample) else 'no worker has arrived'}."

    def nearest(places: Floats) -> float:
        return min(distance(pairs.worker_places[row], places, pairs.geographic).min() for row in sample)

    places = pairs.task_places[is_open]
    radius = pairs.workers["radius"].max()
    apart = nearest(places)
    unit = " km" * pairs.geographic
    if apart <= radius:
        if pairs.literal_arrival:
            return "With literal_arrival, a worker must also have arrived after the task was created."
        units = "km/h and hours" if pairs.geographic else "the same units as the places and times"
        return (
            "Tasks are within the radius, but cannot be reached in time. "
            f"Are speeds and deadlines in {units}?"
        )
    facts = (
        f"The nearest task is about {apart:,.4g}{unit} away, and the largest radius is {radius:,.4g}{unit}."
    )
    if nearest(places[:, ::-1]) < apart / 10:
        return f"{facts} Are {'lat and lon' if pairs.geographic else 'x and y'} swapped in one of the tables?"
    if pairs.geographic:
        return (
            f"{facts} Is the radius in km, not degrees? Are lat and lon swapped, or is a minus sign missing?"
        )
    return f"{facts} Are the places and the radius in one unit? One may be in metres and the other in km."


def cooperation_warnings(
    table: pd.DataFrame | None, has_edits: bool, count: int, omega: float
) -> Iterator[str]:
    """About the cooperation table of `count` workers."""
    base = f"the quality {omega:g}, on a scale from 0 to 1"
    if table is None:
        if not has_edits:
            yield Assumption(f"There is no cooperation table, so every pair of workers has {base}.")
    elif table_kind(table) == "cooperation":
        a, b = (table[column].cat.codes.to_numpy(np.int64) for column in ("worker_a", "worker_b"))
        listed = len(pd.unique((np.minimum(a, b) * count + np.maximum(a, b))[a != b]))
        if unlisted := (pairs := count * (count - 1) // 2) - listed:
            yield Assumption(
                f"The cooperation table leaves {unlisted:,} of the "
                f"{counted(pairs, 'pair')} of workers unlisted. "
                f"An unlisted pair has {base}."
            )
    elif table.empty:
        yield "The cooperation table has no rows, so every pair of workers has the same quality."
