"""The least travel for given teams: one linear assignment of the teams to the tasks.

It follows shortest augmenting paths. SciPy's solver could not be stopped by a time limit.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import starts_of
from ...core.batch import Reach, options_of
from ...core.extended_rules import power_of_two_above
from ...core.geometry import distance_in_space, in_space
from ...core.rules import Rules, accepts, largest_shortage
from ...core.scenario import Scenario
from ...core.scores import without_incomplete_teams
from ...core.teams import IDLE, NOBODY, Teams, form_teams, team_of
from ..paper.tournament import Tournament, best_item, new_tournament, set_score

_LEAST_SAVING = 1e-9  # as a share of all the travel


class Choices(NamedTuple):
    """For each team, the tasks that it could take."""

    start: Ints
    task: Ints
    cost: Floats


class _Matching(NamedTuple):
    team_at: Ints  # by task
    choice_of: Ints  # by team
    price: Floats  # by task
    path_cost: Floats  # by task, in the present search
    reached_by: Ints  # by task: the last choice on its path
    reached_from: Ints  # by task: the team of that choice
    touched: Ints  # the tasks that the present search has reached
    waiting: Tournament


def with_least_travel(scenario: Scenario, task_of: Ints) -> Ints:
    """The same teams, at the tasks where they travel least. No must is given up, and nobody else is moved.

    Returns `task_of` itself if nothing can be saved.
    """
    batch = scenario.batch
    teams = form_teams(batch, without_incomplete_teams(batch, task_of))
    present = np.flatnonzero(teams.size)
    if not len(present):
        return task_of
    choices, owner = _choices(scenario, teams, present)
    now = choices.task == present[owner]
    travel = choices.cost[now].sum()
    if travel == 0:
        return task_of
    if batch.rules.extended:
        _put_musts_and_changes_first(batch.rules, teams, present, choices, owner, travel)
    count = batch.task_count
    matching = _Matching(
        team_at=np.full(count, NOBODY),
        choice_of=np.zeros(len(present), np.int64),
        price=np.zeros(count),
        path_cost=np.full(count, np.inf),
        reached_by=np.zeros(count, np.int64),
        reached_from=np.zeros(count, np.int64),
        touched=np.zeros(count, np.int64),
        waiting=new_tournament(np.full(count, -np.inf)),
    )
    _match(choices, matching, current_meter())
    if (choices.cost[now] - choices.cost[matching.choice_of]).sum() <= _LEAST_SAVING * travel:
        return task_of
    moved_to = np.full(count + 1, IDLE)
    moved_to[present] = choices.task[matching.choice_of]
    return moved_to[teams.task_of]


def _choices(scenario: Scenario, teams: Teams, present: Ints) -> tuple[Choices, Ints]:
    """With the team that each choice belongs to."""
    batch = scenario.batch
    room = int(np.diff(batch.reach.option_start)[teams.members[teams.seat_start[present]]].sum())
    geographic = scenario.geographic
    places = (in_space(scenario.worker_places, geographic), in_space(scenario.task_places, geographic))
    lengths = np.zeros(len(present), np.int64)
    task = np.empty(room, np.int64)
    cost = np.empty(room)
    out = (np.zeros(batch.task_count, np.int64), lengths, task, cost)
    problem = (batch.reach, batch.rules, teams, present, places[0], places[1], geographic)
    _list_choices(*problem, *out, current_meter())
    start = starts_of(lengths)
    return Choices(start, task[: start[-1]], cost[: start[-1]]), np.repeat(np.arange(len(present)), lengths)


@kernel
def _list_choices(
    reach: Reach,
    rules: Rules,
    teams: Teams,
    present: Ints,
    worker_points: Floats,
    task_points: Floats,
    geographic: bool,
    reached_by: Ints,
    lengths: Ints,
    tasks: Ints,
    costs: Floats,
    meter: Meter,
) -> None:
    count = 0
    for number, own_task in enumerate(present):
        team = team_of(teams, own_task)
        for at, member in enumerate(team):
            spend(meter, 10 + 10 * len(options_of(reach, member)))
            for task in options_of(reach, member):
                reached_by[task] = reached_by[task] + 1 if at else 1
        for task in options_of(reach, team[0]):
            if reached_by[task] != len(team) or not accepts(rules, task, len(team)):
                continue
            if rules.extended and largest_shortage(rules.conditions, task, team, NOBODY, NOBODY):
                continue
            tasks[count] = task
            costs[count] = 0.0
            for member in team:
                costs[count] += distance_in_space(worker_points[member], task_points[task], geographic)
            lengths[number] += 1
            count += 1


def _put_musts_and_changes_first(
    rules: Rules, teams: Teams, present: Ints, choices: Choices, owner: Ints, travel: float
) -> None:
    """Lower the cost of a choice for each member who stays there, and still more if the task is a must."""
    rewards = rules.rewards
    tasks = len(rules.capacity)
    keep_weight = power_of_two_above(2 * travel)
    staying = np.flatnonzero((teams.task_of != IDLE) & (rewards.kept >= 0))
    wanted = np.searchsorted(present, teams.task_of[staying]) * tasks + rewards.kept[staying]
    keys = np.append(owner * tasks + choices.task, IDLE)
    at = np.searchsorted(keys[:-1], wanted)
    stayed = np.bincount(at[keys[at] == wanted], minlength=len(owner))
    choices.cost[:] -= keep_weight * (stayed + (len(staying) + 1) * rewards.must_staff[choices.task])


@kernel
def _match(choices: Choices, m: _Matching, meter: Meter) -> None:
    """Add one team after another, along the cheapest path to a free task. Every team has one."""
    for first in range(len(m.choice_of)):
        touched = _reach_from(choices, m, first, 0.0, 0)
        while True:
            task, _ = best_item(m.waiting)
            set_score(m.waiting, task, -np.inf)
            team = m.team_at[task]
            if team == NOBODY:
                break
            spend(meter, 100 + 10 * (choices.start[team + 1] - choices.start[team]))
            paid = choices.cost[m.choice_of[team]] + m.price[task]
            touched = _reach_from(choices, m, team, m.path_cost[task] - paid, touched)
        longest = m.path_cost[task]
        for other in m.touched[:touched]:
            m.price[other] += max(longest - m.path_cost[other], 0.0)
            m.path_cost[other] = np.inf
            set_score(m.waiting, other, -np.inf)
        spend(meter, 40 * touched)
        while team != first:
            team = m.reached_from[task]
            left = choices.task[m.choice_of[team]]
            m.team_at[task] = team
            m.choice_of[team] = m.reached_by[task]
            task = left


@inlined
def _reach_from(choices: Choices, m: _Matching, team: int, so_far: float, touched: int) -> int:
    for choice in range(choices.start[team], choices.start[team + 1]):
        task = choices.task[choice]
        cost = so_far + choices.cost[choice] + m.price[task]
        is_new = m.path_cost[task] == np.inf
        if is_new:
            m.touched[touched] = task
            touched += 1
        if is_new or (cost < m.path_cost[task] and m.waiting.score[task] > -np.inf):
            m.path_cost[task] = cost
            m.reached_by[task] = choice
            m.reached_from[task] = team
            set_score(m.waiting, task, -cost)
    return touched
