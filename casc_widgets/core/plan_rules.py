"""The rules that a scenario adds to the paper's problem, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.compiled import Flags, Ints
from ..base.lists import offsets
from ..base.phrases import listed
from ..tables.rule_cells import items_of, needs_of, skill_key

GONE = -2


@dataclass(frozen=True, eq=False)
class PlanRules:
    """Workers and tasks are row numbers."""

    min_team: Ints  # by task: its own, or else the scenario's B
    skills: tuple[str, ...]  # those that some task needs, as the user wrote them
    has_skill: Flags  # workers × skills
    needed: Ints  # tasks × skills
    must_staff: Flags  # by task, with `staff_all`
    must_place: Flags  # by worker, with `place_all` and the pinned workers
    pinned: Ints  # by worker: the task, or -1
    apart_start: Ints  # worker w is kept apart from apart[apart_start[w] : apart_start[w + 1]]
    apart: Ints  # ascending, both ways, and with no repeats
    travel_cost: float
    kept: Ints  # by worker: its task in the earlier plan, -1 if it had none, or GONE if that task has gone
    in_use: tuple[str, ...]  # the names of the rules that have an effect

    @property
    def named(self) -> str:
        """The rules in use, for a sentence."""
        return f"the rule{'s' * (len(self.in_use) > 1)} {listed(list(self.in_use), len(self.in_use))}"


def build_plan_rules(
    worker_ids: pd.Series,
    task_ids: pd.Series,
    columns: Mapping[str, pd.Series],
    *,
    min_team: int,
    staff_all: bool,
    place_all: bool,
    travel_cost: float,
    keep: pd.DataFrame | None,
) -> PlanRules:
    """`columns` are the clean rule columns of both tables. A cell that names nobody has no effect."""
    workers = len(worker_ids)
    tasks = len(task_ids)
    smallest = np.full(tasks, min_team, np.int64)
    if "min_team" in columns:
        smallest[:] = columns["min_team"].fillna(min_team)
    skills, needed = _needs(columns.get("skills_needed"), tasks)
    pinned = np.full(workers, -1, np.int64)
    if "pinned_to" in columns:
        pinned[:] = pd.Index(task_ids).get_indexer(columns["pinned_to"])
    must_staff = _musts(columns.get("must_staff"), tasks, staff_all)
    must_place = _musts(columns.get("must_place"), workers, place_all)
    apart_start, apart = _apart(columns.get("apart_from"), worker_ids)
    kept = _kept(keep, worker_ids, task_ids)
    effects = {
        "min_team": (smallest != min_team).any(),
        "skills_needed": skills,
        "must_staff": must_staff.any(),
        "must_place": must_place.any(),
        "pinned_to": (pinned >= 0).any(),
        "apart_from": len(apart),
        "travel_cost": travel_cost,
        "keep": (kept != -1).any(),
    }
    return PlanRules(
        min_team=smallest,
        skills=skills,
        has_skill=_has_skill(columns.get("skills"), workers, skills),
        needed=needed,
        must_staff=must_staff,
        must_place=must_place | (pinned >= 0),
        pinned=pinned,
        apart_start=apart_start,
        apart=apart,
        travel_cost=travel_cost,
        kept=kept,
        in_use=tuple(name for name, effect in effects.items() if effect),
    )


def _musts(column: pd.Series | None, count: int, everyone: bool) -> Flags:
    if column is None or everyone:
        return np.full(count, everyone)
    return column.to_numpy(bool, copy=True)


def _needs(column: pd.Series | None, tasks: int) -> tuple[tuple[str, ...], Ints]:
    if column is None:
        return (), np.zeros((tasks, 0), np.int64)
    codes, cells = pd.factorize(column)
    needs = [needs_of(cell) for cell in cells]
    spellings: dict[str, str] = {}
    for need in needs:
        for skill in need:
            spellings.setdefault(skill_key(skill), skill)
    place = {key: at for at, key in enumerate(spellings)}
    counts = np.zeros((len(cells) + 1, len(place)), np.int64)  # The last row is for an empty cell.
    for code, need in enumerate(needs):
        for skill, count in need.items():
            counts[code, place[skill_key(skill)]] = count
    return tuple(spellings.values()), counts[codes]


def _has_skill(column: pd.Series | None, workers: int, skills: tuple[str, ...]) -> Flags:
    if column is None or not skills:
        return np.zeros((workers, len(skills)), bool)
    codes, cells = pd.factorize(column)
    place = {skill_key(skill): at for at, skill in enumerate(skills)}
    has = np.zeros((len(cells) + 1, len(skills)), bool)
    for code, cell in enumerate(cells):
        has[code, [place[key] for key in map(skill_key, items_of(cell)) if key in place]] = True
    return has[codes]


def _apart(column: pd.Series | None, ids: pd.Series) -> tuple[Ints, Ints]:
    count = len(ids)
    if column is None or not len(rows := np.flatnonzero(column.notna())):
        return np.zeros(count + 1, np.int64), np.empty(0, np.int64)
    lists = [items_of(cell) for cell in column.iloc[rows]]
    one = np.repeat(rows, [len(items) for items in lists])
    other = pd.Index(ids).get_indexer(pd.Index([item for items in lists for item in items], dtype="str"))
    known = (other >= 0) & (other != one)
    one = one[known]
    other = other[known]
    pairs = np.unique(np.concatenate((one * count + other, other * count + one))).astype(np.int64)
    return offsets(pairs // count, count), pairs % count


def _kept(keep: pd.DataFrame | None, worker_ids: pd.Series, task_ids: pd.Series) -> Ints:
    kept = np.full(len(worker_ids), -1, np.int64)
    if keep is not None:
        workers = pd.Index(worker_ids).get_indexer(keep["worker"])
        tasks = pd.Index(task_ids).get_indexer(keep["task"])
        kept[workers[workers >= 0]] = np.where(tasks >= 0, tasks, GONE)[workers >= 0]
    return kept
