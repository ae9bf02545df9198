"""Why a task has no team or a worker is left out, and what would change that.

Workers and tasks are row numbers. Names are as typed: escape them for a page.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Floats, Ints
from ..base.lists import selected, sums_over
from ..base.phrases import amount, counted, listed
from .bonds import qualities
from .game import Position
from .geometry import in_space
from .rules import IDLE, worths
from .scenario import Scenario, display_names
from .scores import without_incomplete_teams

_PIECE = 500_000  # pairs that are looked at at once, to keep the temporary arrays small
_TEAMS_TRIED = 2_000

# What stands between an idle worker and a task in reach, from the least to the most.
_GAINS, _LOSES, _APART, _FULL, _NO_TEAM, _FULL_AND_APART = range(6)

_COMPARED_PAIRS = 500_000


class Reason(NamedTuple):
    kind: str  # a few fixed words, to count by
    why: str  # sentences with names and numbers
    advice: str  # what would remove this obstacle


class Reasons:
    """For any position. A member of a team that is not complete counts as left out."""

    def __init__(self, scenario: Scenario, position: Position) -> None:
        self.scenario = scenario
        self.position = position
        self.batch = scenario.batch
        self.rules = scenario.plan_rules
        self.workers = display_names(scenario.workers)
        self.tasks = display_names(scenario.tasks)
        self._of_task: dict[int, Reason] = {}

    def names(self, workers: Ints | list[int]) -> str:
        return listed([self.workers[worker] for worker in workers])

    def apart_from(self, worker: int) -> Ints:
        return self.rules.apart[self.rules.apart_start[worker] : self.rules.apart_start[worker + 1]]

    def kept_apart(self, worker: int, task: int) -> Reason:
        others = self.apart_from(worker)
        names = self.names(others[self.position.task_of[others] == task])
        name = self.workers[worker]
        return Reason(
            "kept apart",
            f"{name} is kept apart from {names} at {self.tasks[task]}.",
            f"Let {name} work with {names}.",
        )

    def one_more_seat(self, task: int) -> str:
        return f"Raise the capacity of {self.tasks[task]} to {self.position.sizes[task] + 1:,}."

    def out_of_reach(self, workers: Ints, tasks: Ints) -> Iterator[Reason]:
        """For pairs that are not valid. The advice removes every obstacle of the pair."""
        scenario = self.scenario
        blocked = scenario.pair_test.obstacles(workers, tasks)
        unit = " km" * scenario.geographic
        rows = zip(
            workers.tolist(),
            tasks.tolist(),
            scenario.distances(workers, tasks).tolist(),
            *(scenario.workers[name].to_numpy()[workers].tolist() for name in ("radius", "speed", "arrival")),
            *(scenario.tasks[name].to_numpy()[tasks].tolist() for name in ("created", "deadline")),
            *(broken.tolist() for broken in blocked.values()),
            strict=True,
        )
        for worker, task, away, radius, speed, arrival, created, deadline, *broken in rows:
            absent, not_created, came_before, too_far, too_late = broken
            name = self.workers[worker]
            place = self.tasks[task]
            found = []
            if absent:
                why = f"{name} arrives at {scenario.time_label(arrival)}"
                found.append((why, f"let {name} arrive by {scenario.time_label(scenario.now)}"))
            if not_created:
                why = f"{place} opens at {scenario.time_label(created)}"
                found.append((why, f"open {place} by {scenario.time_label(scenario.now)}"))
            if came_before:
                found.append((f"{name} arrived before {place} was created", "turn literal_arrival off"))
            length = f"{_rounded_up(away)}{unit}"
            if too_far:
                why = f"{place} is {length} away, and {name}'s radius is {radius:,.6g}{unit}"
                found.append((why, f"raise {name}'s radius to {length}"))
            if too_late and deadline <= scenario.now:
                found.append((f"no time is left for {place}", f"give {place} a later deadline"))
            elif too_late:
                left = deadline - scenario.now
                why = f"{name} can travel only {speed * left:,.3g}{unit} of the {length} to {place} in time"
                needed = f"{_rounded_up(away / left)}{' km/h' * scenario.geographic}"
                found.append((why, f"raise {name}'s speed to {needed}"))
            advice = " and ".join(advice for _, advice in found)
            why = "; ".join(why for why, _ in found)
            yield Reason("out of reach", f"{why}.", f"{advice[:1].upper()}{advice[1:]}.")

    @cached_property
    def placed_at(self) -> Ints:
        return without_incomplete_teams(self.batch, self.position.task_of)

    @cached_property
    def left_out(self) -> Ints:
        return np.flatnonzero(self.placed_at == IDLE)

    @cached_property
    def unstaffed(self) -> Ints:
        return np.flatnonzero(~self.position.staffed)

    @cached_property
    def changed(self) -> Ints:
        """Those who are not where the earlier plan had them. It includes the newly placed."""
        if self.scenario.keep is None:
            return np.empty(0, np.int64)
        return np.flatnonzero(self.placed_at != self.rules.kept)

    # Tasks

    @cached_property
    def idle_candidates(self) -> Ints:
        reach = self.batch.reach
        return sums_over(reach.candidate_start, reach.candidates, self.position.task_of == IDLE)

    def of_task(self, task: int) -> Reason:
        """For a task with no complete team."""
        if task not in self._of_task:
            self._of_task[task] = self._never_staffed(task) or self._not_staffed_here(task)
        return self._of_task[task]

    def _never_staffed(self, task: int) -> Reason | None:
        scenario = self.scenario
        smallest = int(self.rules.min_team[task])
        if not self.batch.task_open[task]:
            created, deadline = (scenario.tasks[name].iat[task] for name in ("created", "deadline"))
            if created > scenario.now:
                why = f"It opens at {scenario.time_label(created)}."
                return Reason("not created yet", why, "Plan for that time, or simulate the whole day.")
            why = f"Its deadline was {scenario.time_label(deadline)}."
            return Reason("deadline has passed", why, "Give it a later deadline.")
        if (capacity := self.batch.rules.capacity[task]) < smallest:
            why = f"It needs {counted(smallest, 'worker')} and has room for {capacity:,}."
            return Reason("capacity is below the smallest team", why, f"Raise its capacity to {smallest:,}.")
        candidates = self.batch.candidates(task)
        if len(candidates) < smallest:
            few = f"only {self.names(candidates)}" if len(candidates) else "nobody"
            return Reason(
                f"{'too few workers' if len(candidates) else 'no worker'} can reach it in time",
                f"It needs {counted(smallest, 'worker')}, and {few} can reach it in time{self._pins}.",
                f"Find {counted(smallest - len(candidates), 'more worker')} who can reach it.",
            )
        for skill, needed, skilled in self.lacking(task, candidates):
            few = f"only {self.names(skilled)}" if len(skilled) else "nobody who has it"
            return Reason(
                "too few workers with a skill can reach it",
                f"It needs {needed:,} with the skill {skill}, and {few} can reach it in time{self._pins}.",
                f"Find {needed - len(skilled):,} more with the skill {skill} who can reach it.",
            )
        return None

    @cached_property
    def _pins(self) -> str:
        return ", not counting those pinned elsewhere" if "pinned_to" in self.rules.in_use else ""

    def lacking(self, task: int, workers: Ints) -> Iterator[tuple[str, int, Ints]]:
        """Each skill of which these workers have too little, the number needed, and those who have it."""
        for skill in np.flatnonzero(self.rules.needed[task]) if self.rules.skills else ():
            skilled = workers[self.rules.has_skill[workers, skill]]
            if len(skilled) < (needed := int(self.rules.needed[task, skill])):
                yield self.rules.skills[skill], needed, skilled

    def _not_staffed_here(self, task: int) -> Reason:
        smallest = int(self.rules.min_team[task])
        if len(team := self.position.team(task)):
            if len(team) < smallest:
                why = f"It needs {counted(smallest, 'worker')} and has {len(team):,}."
                return Reason("its team is short-handed", why, f"Add {smallest - len(team):,} more.")
            skill, needed, skilled = next(self.lacking(task, team))
            why = f"It needs {needed:,} with the skill {skill} and has {len(skilled):,}."
            return Reason("its team lacks a skill", why, f"Add {needed - len(skilled):,} with that skill.")
        candidates = self.batch.candidates(task)
        is_idle = self.position.task_of[candidates] == IDLE
        idle = candidates[is_idle]
        or_must = "" if self.rules.must_staff[task] else ", or mark it must_staff"
        for skill, needed, skilled in self.lacking(task, idle):
            busy = candidates[~is_idle & self.rules.has_skill[candidates, self.rules.skills.index(skill)]]
            return Reason(
                "its candidates with a skill are on other teams",
                f"It needs {needed:,} with the skill {skill}, and {_taken(len(busy), len(skilled))}: "
                f"{self.names(busy)}.",
                f"Find {needed - len(skilled):,} more with the skill {skill} who can reach it{or_must}.",
            )
        if len(idle) < smallest:
            return Reason(
                "its candidates are on other teams",
                f"It needs {counted(smallest, 'worker')}, and "
                f"{_taken(len(candidates) - len(idle), len(idle))}.",
                f"Find {counted(smallest - len(idle), 'more worker')} who can reach it{or_must}.",
            )
        return self._with_enough_idle(task, idle)

    def _with_enough_idle(self, task: int, idle: Ints) -> Reason:
        if self.rules.travel_cost:
            idle = idle[np.argsort(self.scenario.distances(idle, np.full_like(idle, task)), kind="stable")]
        team = self._a_team(task, idle, heed_apart=True)
        if team is None and (team := self._a_team(task, idle, heed_apart=False)) is not None:
            pairs = [self.names([a, b]) for a in team for b in self.apart_from(a) if a < b and b in team]
            if pairs:
                return Reason(
                    "its idle candidates are kept apart",
                    f"Each team that was tried from its {len(idle):,} idle candidates has two who are "
                    "kept apart.",
                    f"Let these work together: {'; '.join(pairs)}.",
                )
        if team is None:
            seats = min(len(idle), self.rules.needed[task].sum())
            return Reason(
                "its skills need more seats",
                f"No {self.batch.rules.capacity[task]:,} of its idle candidates were found who have all "
                "its skills between them.",
                f"Raise its capacity to {seats:,}.",
            )
        rows = np.array(team)
        is_wanted = self.rules.must_staff[task] or self._is_wanted(rows, np.full_like(rows, task)).any()
        if self.rules.in_use and not is_wanted:
            worth = qualities(self.batch.quality, rows[:, None], rows).sum() / max(len(rows) - 1, 1)
            cost = self.rules.travel_cost * self.scenario.distances(rows, np.full_like(rows, task)).sum()
            if worth <= cost:
                trips = f", and the trips would cost {amount(cost)}" if cost else ""
                return Reason(
                    "a team would add nothing",
                    f"{self.names(team)} could staff it, but would add {amount(worth)}{trips}.",
                    "Mark it must_staff.",
                )
        return Reason(
            "enough candidates are idle, but none can start it alone",
            f"{self.names(team)} could staff it, and {'is' if len(team) == 1 else 'are'} idle.",
            "Place them there together. The solver best tries whole teams.",
        )

    def _a_team(self, task: int, idle: Ints, *, heed_apart: bool) -> list[int] | None:
        """A short depth-first search, which seats those with a lacking skill first."""
        smallest = int(self.rules.min_team[task])
        if not self.rules.skills and not len(self.rules.apart):
            return idle[:smallest].tolist()
        needed = self.rules.needed[task]
        stack: list[tuple[list[int], Ints]] = [([], idle)]
        for _ in range(_TEAMS_TRIED + 2 * smallest):
            if not stack:
                break
            team, rest = stack.pop()
            lacking = np.flatnonzero(self.rules.has_skill[team].sum(axis=0) < needed)
            if len(team) >= smallest and not len(lacking):
                return team
            useful = rest[self.rules.has_skill[rest, lacking[0]]] if len(lacking) else rest
            if len(useful) and len(team) < self.batch.rules.capacity[task]:
                worker = int(useful[0])
                rest = rest[rest != worker]
                apart = self.apart_from(worker)
                allowed = rest[~np.isin(rest, apart)] if heed_apart and len(apart) else rest
                stack += [(team, rest), ([*team, worker], allowed)]
        return None

    def _is_wanted(self, workers: Ints, tasks: Ints) -> Flags:
        """Whether each pair would meet a must or undo a change."""
        return self.rules.must_place[workers] | (self.rules.kept[workers] == tasks)

    # Workers

    def of_workers(self, workers: Ints) -> list[Reason]:
        """For some of those who are left out."""
        task_of = self.position.task_of[workers]
        options = np.diff(self.batch.reach.option_start)[workers]
        found = {
            worker: self._no_team(task, f"{self.workers[worker]} waits at {self.tasks[task]}.")
            for worker, task in np.column_stack((workers, task_of))[task_of != IDLE].tolist()
        }
        found.update(self._with_no_option(workers[options == 0]))
        choosing = (task_of == IDLE) & (options > 0)
        work = np.cumsum(options[choosing])
        for piece in np.split(workers[choosing], np.flatnonzero(np.diff(work // _PIECE)) + 1):
            found.update(self._with_options(piece))
        return [found[worker] for worker in workers.tolist()]

    def _no_team(self, task: int, lead: str) -> Reason:
        reason = self.of_task(task)
        why = f"{lead} {self.tasks[task]} has no team. {reason.why}"
        return Reason("its task has no team", why, f"For {self.tasks[task]}: {_lower(reason.advice)}")

    def _with_no_option(self, workers: Ints) -> Iterator[tuple[int, Reason]]:
        scenario = self.scenario
        if not len(workers) or not self.tasks:
            none = Reason("out of reach", "There are no tasks.", "Add a task.")
            yield from ((worker, none) for worker in workers.tolist())
            return
        is_open = self.batch.task_open
        tasks = np.flatnonzero(is_open if is_open.any() else ~is_open)
        places = (scenario.worker_places[workers], scenario.task_places[tasks])
        nearest = tasks[_nearest(*(in_space(own, scenario.geographic) for own in places))]
        pinned = self.rules.pinned[workers]
        reasons = self.out_of_reach(workers, np.where(pinned >= 0, pinned, nearest))
        for worker, pin, reason in zip(workers.tolist(), pinned.tolist(), reasons, strict=True):
            lead = "No task is in reach:" if pin < 0 else f"Pinned to {self.tasks[pin]}, but"
            yield worker, Reason(reason.kind, f"{lead} {reason.why}", reason.advice)

    def _with_options(self, workers: Ints) -> Iterator[tuple[int, Reason]]:
        """Each worker is told of the task with the least in its way, and of those the nearest."""
        if not len(workers):
            return
        position = self.position
        start, places = selected(self.batch.reach.option_start, workers)
        owner = np.repeat(np.arange(len(workers)), np.diff(start))
        who = workers[owner]
        tasks = self.batch.reach.options[places]
        full = (position.sizes >= self.batch.rules.capacity)[tasks]
        apart = self._meets_someone_apart(who, tasks)
        state = np.select(
            [~position.staffed[tasks], full & apart, full, apart], [_NO_TEAM, _FULL_AND_APART, _FULL, _APART]
        )
        away = self.scenario.distances(who, tasks)
        cost = self.rules.travel_cost * away
        gain = np.zeros(len(tasks))
        room = np.flatnonzero(state == _GAINS)
        gain[room] = self._gains(who[room], tasks[room])
        loses = (gain - cost <= self.batch.quality.min_gain) & ~self._is_wanted(who, tasks)
        state[room[loses[room]]] = _LOSES
        counts = np.bincount(owner * 6 + state, minlength=6 * len(workers)).reshape(-1, 6)
        least = state == np.minimum.reduceat(state, start[:-1])[owner]
        order = np.where(least, np.where(state <= _LOSES, cost - gain, away), np.inf)
        first = np.flatnonzero(order == np.minimum.reduceat(order, start[:-1])[owner])
        best = first[np.unique(owner[first], return_index=True)[1]]
        columns = (workers, tasks[best], state[best], gain[best], cost[best], counts)
        for row in zip(*(column.tolist() for column in columns), strict=True):
            yield row[0], self._told(*row)

    def _meets_someone_apart(self, workers: Ints, tasks: Ints) -> Flags:
        rules = self.rules
        if not len(rules.apart):
            return np.zeros(len(workers), bool)
        one = np.repeat(np.arange(len(self.workers)), np.diff(rules.apart_start))
        width = len(self.tasks) + 1
        return np.isin(workers * width + tasks + 1, one * width + self.position.task_of[rules.apart] + 1)

    def _gains(self, workers: Ints, tasks: Ints) -> Floats:
        """What each worker would add to the worth of a complete team."""
        teams = self.position.teams
        q = self.batch.quality
        sizes = teams.size[tasks]
        totals = teams.total[tasks]
        for seat in range(sizes.max(initial=0)):
            at = np.flatnonzero(sizes > seat)
            members = teams.members[teams.seat_start[tasks[at]] + seat]
            totals[at] += qualities(q, workers[at], members) + qualities(q, members, workers[at])
        return worths(totals, sizes + 1, 1) - self.position.worths[tasks]

    def _told(
        self, worker: int, task: int, state: int, gain: float, cost: float, counts: list[int]
    ) -> Reason:
        name = self.workers[worker]
        place = self.tasks[task]
        pinned = self.rules.pinned[worker] >= 0
        lead = f"Pinned to {place}." if pinned else _in_reach(counts)
        if state == _GAINS:
            return Reason("a team has room", f"{place} has room for {name}.", f"Move {name} there.")
        if state == _LOSES:
            advice = f"Mark {name} must_place."
            if gain > 0 and cost:
                why = f"{name} would add {amount(gain)} at {place}, but the trip would cost {amount(cost)}."
                return Reason("the trip costs too much", why, advice)
            effect = f"lower its worth by {amount(-gain)}" if gain < -1e-9 else "add nothing to it"
            return Reason("would add nothing", f"{place} has room, but {name} would {effect}.", advice)
        if state == _NO_TEAM:
            return self._no_team(task, lead)
        if state == _FULL:
            return Reason(
                "the teams are full", f"{lead} {place} is full." if pinned else lead, self.one_more_seat(task)
            )
        reason = self.kept_apart(worker, task)
        if state == _APART:
            only = " No other team in reach has room." if counts[_APART] == 1 and not pinned else ""
            return reason._replace(why=reason.why + only)
        why = f"{lead} {reason.why}"
        return Reason("the teams are full", why, f"{self.one_more_seat(task)} {reason.advice}")


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def _taken(busy: int, idle: int) -> str:
    verb = "is on another team" if busy == 1 else "are on other teams"
    return f"{busy:,} of the {busy + idle:,} in reach {verb}" if idle else f"the {busy:,} in reach {verb}"


def _in_reach(counts: list[int]) -> str:
    """For a worker who reaches no team with room."""
    full = counts[_FULL] + counts[_FULL_AND_APART]
    empty = counts[_NO_TEAM]
    if full and empty:
        return (
            f"Of the {full + empty:,} tasks in reach, {full:,} {'is' if full == 1 else 'are'} full and "
            f"{empty:,} {'has' if empty == 1 else 'have'} no team."
        )
    if full:
        every = "Both" if full == 2 else f"All {full:,}"
        return "The only task in reach is full." if full == 1 else f"{every} tasks in reach are full."
    return "Only one task is in reach." if empty == 1 else f"None of the {empty:,} tasks in reach has a team."


def _rounded_up(value: float) -> str:
    """So that a limit which is raised to it is enough."""
    decimals = max(1, 1 - math.floor(math.log10(value))) if value else 0
    return f"{math.ceil(value * 10**decimals) / 10**decimals:,.10g}"


def _nearest(points: Floats, targets: Floats) -> Ints:
    """For each point, the row of the nearest target."""
    if len(points) * len(targets) <= _COMPARED_PAIRS:
        return np.square(points[:, None] - targets).sum(axis=2).argmin(axis=1)
    from scipy.spatial import KDTree  # slower to import than a small run is

    return np.asarray(KDTree(targets).query(points)[1])
