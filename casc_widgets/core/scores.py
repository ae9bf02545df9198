"""How good an assignment is: team by team, and as a whole."""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Floats, Ints, kernel
from ..base.lists import transposed
from .batch import Batch
from .rules import IDLE, NOBODY, Conditions, Rewards, largest_shortage, trip_cost, worths
from .teams import Teams, form_teams


class Standing(NamedTuple):
    """What decides between plans, in this order: few unmet musts, few changes, and a high net score."""

    unmet: int
    changes: int
    net_score: float

    @property
    def counts(self) -> tuple[int, int]:
        return self.unmet, self.changes

    def potential(self, rewards: Rewards) -> float:
        return self.net_score - (rewards.must_weight * self.unmet + rewards.keep_weight * self.changes)


class TeamScores(NamedTuple):
    """Each array has an entry for each task. All are 0 for a team that is not complete."""

    complete: Flags
    worth: Floats
    net: Floats  # the worth, less the cost of the members' trips
    musts_met: Ints
    stayed: Ints

    def values(self, rewards: Rewards) -> Floats:
        """What each team adds to the potential."""
        return self.net + (rewards.must_weight * self.musts_met + rewards.keep_weight * self.stayed)

    def standing(self, rewards: Rewards) -> Standing:
        unmet = rewards.musts - int(self.musts_met.sum())
        return Standing(unmet, rewards.keeps - int(self.stayed.sum()), float(self.net.sum()))


def team_scores(batch: Batch, teams: Teams) -> TeamScores:
    rules = batch.rules
    worth = worths(teams.total, teams.size, rules.min_team)
    if not rules.extended:
        none = np.zeros(batch.task_count, np.int64)
        return TeamScores(rules.are_large_enough(teams.size), worth, worth, none, none)
    complete = complete_teams(batch, teams.task_of)
    worth[~complete] = 0.0
    workers = np.flatnonzero(np.append(complete, False)[teams.task_of])
    tasks = teams.task_of[workers]
    rewards = rules.rewards
    count = batch.task_count
    return TeamScores(
        complete,
        worth,
        net=worth - np.bincount(tasks, trip_costs(rewards, workers, tasks), count),
        musts_met=np.bincount(tasks[rewards.must_place[workers]], minlength=count)
        + (rewards.must_staff & complete),
        stayed=np.bincount(tasks[rewards.kept[workers] == tasks], minlength=count),
    )


def team_values(batch: Batch, task_of: Ints) -> Floats:
    return team_scores(batch, form_teams(batch, task_of)).values(batch.rules.rewards)


def standing(batch: Batch, task_of: Ints) -> Standing:
    return team_scores(batch, form_teams(batch, task_of)).standing(batch.rules.rewards)


def potential(batch: Batch, task_of: Ints) -> float:
    """Under the paper's rules, this is the score of an assignment (Equation 3)."""
    return standing(batch, task_of).potential(batch.rules.rewards)


def complete_teams(batch: Batch, task_of: Ints) -> Flags:
    """For each task, whether its team is large enough and has the skills that it needs."""
    sizes = np.bincount(task_of + 1, minlength=batch.task_count + 1)[1:]
    complete = batch.rules.are_large_enough(sizes)
    if len(batch.rules.conditions.need_skill):
        by_task = transposed(np.arange(len(task_of) + 1), np.array(task_of, np.int64), batch.task_count)
        _check_skills(batch.rules.conditions, *by_task, complete)
    return complete


def without_incomplete_teams(batch: Batch, task_of: Ints) -> Ints:
    """The members of teams that do not count become idle."""
    return np.where(np.append(complete_teams(batch, task_of), False)[task_of], task_of, IDLE)


def trip_costs(rewards: Rewards, workers: Ints, tasks: Ints) -> Floats:
    costs = np.zeros(len(workers))
    if len(rewards.trip_cost):
        _fill_trip_costs(rewards, workers, tasks, costs)
    return costs


@kernel
def _fill_trip_costs(rewards: Rewards, workers: Ints, tasks: Ints, costs: Floats) -> None:
    for at in range(len(costs)):
        costs[at] = trip_cost(rewards, workers[at], tasks[at])


@kernel
def _check_skills(conditions: Conditions, start: Ints, members: Ints, complete: Flags) -> None:
    for task in range(len(complete)):
        if largest_shortage(conditions, task, members[start[task] : start[task + 1]], NOBODY, NOBODY):
            complete[task] = False
