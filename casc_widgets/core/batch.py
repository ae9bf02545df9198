"""One batch as arrays: who can reach what, which teams count, and how well the workers get on."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ..base.compiled import Flags, Floats, Ints, inlined, view
from ..base.lists import place_in, selected, sums_over, transposed
from ..base.references import by_reference
from .bonds import Quality, tabulated
from .cooperation import quality_among
from .extended_rules import extended_rules, rounding_error, rules_among
from .plan_rules import PlanRules
from .rules import Rules

Value = TypeVar("Value", float, Floats)


@by_reference
class Reach(NamedTuple):
    """The valid pairs, by worker and by task."""

    option_start: Ints
    options: Ints  # each worker's tasks, ascending
    candidate_start: Ints
    candidates: Ints  # each task's workers, ascending

    def meetings(self) -> Ints:
        """For each worker, the number of candidates of all its tasks together."""
        return sums_over(self.option_start, self.options, np.diff(self.candidate_start))


@view
def options_of(reach: Reach, worker: int) -> Ints:
    return reach.options[reach.option_start[worker] : reach.option_start[worker + 1]]


@view
def candidates_of(reach: Reach, task: int) -> Ints:
    return reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]


@inlined
def reaches(reach: Reach, worker: int, task: int) -> bool:
    return place_in(reach.option_start, reach.options, worker, task) >= 0


@dataclass(frozen=True, eq=False)
class Batch:
    """A scenario at its time `now`. Workers and tasks are known by their row numbers in the scenario."""

    reach: Reach
    rules: Rules
    quality: Quality
    worker_present: Flags
    task_open: Flags
    proved_counts: set[tuple[int, int]] = field(default_factory=set)
    """The fewest unmet musts and changes, once a solver has proved them."""
    places: tuple[Floats, Floats] | None = None
    """Those of the workers and of the tasks, if it is a whole scenario."""

    @property
    def worker_count(self) -> int:
        return len(self.worker_present)

    @property
    def task_count(self) -> int:
        return len(self.task_open)

    @property
    def pair_count(self) -> int:
        return len(self.reach.options)

    @cached_property
    def candidate_counts(self) -> Ints:
        return np.diff(self.reach.candidate_start)

    @cached_property
    def seats(self) -> Ints:
        """The largest team that each task could have."""
        return np.minimum(self.rules.capacity, self.candidate_counts)

    @cached_property
    def can_be_staffed(self) -> Flags:
        """False for a task that has too few seats, candidates, or candidates with a skill."""
        possible = self.rules.are_large_enough(self.seats)
        possible[self.skill_shortages[0]] = False
        return possible

    @cached_property
    def skill_shortages(self) -> tuple[Ints, Ints]:
        """The tasks and skills for which too few candidates have the skill."""
        conditions = self.rules.conditions
        tasks = np.repeat(np.arange(len(conditions.need_start) - 1), np.diff(conditions.need_start))
        start, places = selected(self.reach.candidate_start, tasks)
        need = np.repeat(np.arange(len(tasks)), np.diff(start))
        skilled = conditions.has_skill[self.reach.candidates[places], conditions.need_skill[need]]
        short = np.bincount(need[skilled], minlength=len(tasks)) < conditions.need_count
        return tasks[short], conditions.need_skill[short]

    @cached_property
    def twins(self) -> Ints:
        """For each task, the first that is interchangeable with it: it has the same candidates and rules.

        Tasks are compared by a 64-bit signature, a sum of random keys. Every rule of a task is part of it.
        """
        random = np.random.default_rng(0)

        def keys(count: int) -> Ints:
            return random.integers(-(2**63), 2**63, count) | 1

        worker_keys = keys(self.worker_count)
        signature = sums_over(self.reach.candidate_start, self.reach.candidates, worker_keys)
        signature += self.rules.min_team * keys(1) + self.seats * keys(1)
        if self.rules.extended:
            needs = self.rules.conditions
            rewards = self.rules.rewards
            need_keys = keys(needs.has_skill.shape[1])[needs.need_skill] * needs.need_count
            signature += sums_over(needs.need_start, np.arange(len(need_keys)), need_keys)
            signature += rewards.must_staff * keys(1)
            staying = np.flatnonzero(rewards.kept >= 0)
            np.add.at(signature, rewards.kept[staying], keys(len(staying)))
            if len(rewards.trip_cost):
                workers, tasks = self.pairs()
                cost_number = np.unique(rewards.trip_cost, return_inverse=True)[1]
                np.add.at(signature, tasks, cost_number * keys(self.worker_count)[workers])
        _, first, group = np.unique(signature, return_index=True, return_inverse=True)
        return first[group]

    @cached_property
    def for_search(self) -> "Batch":
        """With a larger table of bonds, if that helps a search that asks for them one at a time."""
        return replace(self, quality=tabulated(self.quality, self.reach.meetings() * self.quality.pair_work))

    def extended(self, given: PlanRules, trip_cost: Floats) -> "Batch":
        """With a scenario's rules. `trip_cost` is by valid pair, or empty if travel is free."""
        pairs = (self.reach.option_start, self.reach.options)
        rules = extended_rules(given, self.rules.capacity, *pairs, trip_cost, self.quality.highest)
        quality = self.quality._replace(min_gain=max(self.quality.min_gain, rounding_error(rules)))
        return replace(self, rules=rules, quality=quality)

    def weighted(self, must_weight: float, keep_weight: float) -> "Batch":
        """With other rewards for a must that is met and for a worker who stays."""
        rewards = self.rules.rewards._replace(must_weight=float(must_weight), keep_weight=float(keep_weight))
        return replace(self, rules=self.rules._replace(rewards=rewards))

    def net_score(self, potential: Value) -> Value:
        """A potential without its musts and changes, whose weights are far above any net score."""
        weight = self.rules.rewards.keep_weight
        return potential - weight * np.round(potential / weight) if weight else potential

    def options(self, worker: int) -> Ints:
        return self.reach.options[self.reach.option_start[worker] : self.reach.option_start[worker + 1]]

    def candidates(self, task: int) -> Ints:
        return self.reach.candidates[self.reach.candidate_start[task] : self.reach.candidate_start[task + 1]]

    def pairs(self) -> tuple[Ints, Ints]:
        """The worker and the task of every valid pair, sorted by worker."""
        return np.repeat(np.arange(self.worker_count), np.diff(self.reach.option_start)), self.reach.options

    def part(self, workers: Ints, tasks: Ints) -> "Batch":
        """Some workers and tasks on their own, numbered anew. Both arrays are ascending."""
        new_number = np.full(self.task_count, -1)
        new_number[tasks] = np.arange(len(tasks))
        start, places = selected(self.reach.option_start, workers)
        by_task = transposed(start, new_number[self.reach.options[places]], len(tasks))
        reach = Reach(*transposed(*by_task, len(workers)), *by_task)
        quality = quality_among(self.quality, workers)._replace(min_gain=self.quality.min_gain)
        rules = rules_among(self.rules, workers, tasks, reach.option_start, reach.options)
        return Batch(reach, rules, quality, self.worker_present[workers], self.task_open[tasks])
