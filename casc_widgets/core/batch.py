"""One batch as arrays: who can reach what, which teams count, and how well the workers get on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Ints, inlined, view
from ..base.lists import place_in, selected, sums_over, transposed
from .bonds import Quality, tabulated
from .cooperation import quality_among
from .rules import Rules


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
        return self.rules.are_large_enough(self.seats)

    @cached_property
    def twins(self) -> Ints:
        """For each task, the first that is interchangeable with it: it has the same candidates and rules.

        Tasks are compared by a 64-bit signature, a sum of random keys. Every field of `Rules` is part of it.
        """
        random = np.random.default_rng(0)
        keys = random.integers(-(2**63), 2**63, self.worker_count)
        signature = sums_over(self.reach.candidate_start, self.reach.candidates, keys)
        for column in self.rules._replace(capacity=self.seats):
            signature += column * (random.integers(-(2**63), 2**63) | 1)
        _, first, group = np.unique(signature, return_index=True, return_inverse=True)
        return first[group]

    @cached_property
    def for_search(self) -> "Batch":
        """With a larger table of bonds, if that helps a search that asks for them one at a time."""
        return replace(self, quality=tabulated(self.quality, self.reach.meetings() * self.quality.pair_work))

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
        quality = quality_among(self.quality, workers)
        return Batch(
            reach, self.rules.of_tasks(tasks), quality, self.worker_present[workers], self.task_open[tasks]
        )
