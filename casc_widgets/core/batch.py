"""One batch as arrays: who can reach what, and how well they get on."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from .compiled import Flags, Floats, Ints, offsets
from .cooperation import Quality, build_quality
from .geometry import pairs_within

if TYPE_CHECKING:
    from .scenario import Scenario


class Reach(NamedTuple):
    """The valid pairs, by worker and by task, with the limits on a team's size."""

    option_start: Ints
    options: Ints  # each worker's tasks, ascending
    candidate_start: Ints
    candidates: Ints  # each task's workers, ascending
    capacity: Ints
    min_team: int


@dataclass(frozen=True, eq=False)
class Batch:
    """A scenario at its time `now`. Workers and tasks are known by their row numbers in the scenario."""

    reach: Reach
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

    @property
    def seats(self) -> Ints:
        """The largest team that each task could have."""
        return np.minimum(self.reach.capacity, np.diff(self.reach.candidate_start))

    def options(self, worker: int) -> Ints:
        return self.reach.options[self.reach.option_start[worker] : self.reach.option_start[worker + 1]]

    def candidates(self, task: int) -> Ints:
        return self.reach.candidates[self.reach.candidate_start[task] : self.reach.candidate_start[task + 1]]

    def pairs(self) -> tuple[Ints, Ints]:
        """The worker and the task of every valid pair, sorted by worker."""
        return np.repeat(np.arange(self.worker_count), np.diff(self.reach.option_start)), self.reach.options


def pair_obstacles(scenario: "Scenario", workers: Ints, tasks: Ints) -> dict[str, Flags]:
    """Definition 3: for each rule, the pairs that break it. A pair that breaks none is valid."""

    def of_worker(column: str) -> Floats:
        return scenario.workers[column].to_numpy()[workers]

    def of_task(column: str) -> Floats:
        return scenario.tasks[column].to_numpy()[tasks]

    apart = scenario.distances(workers, tasks)
    arrival, created, remaining = of_worker("arrival"), of_task("created"), of_task("deadline") - scenario.now
    return {
        "worker not here yet": arrival > scenario.now,
        "task not created yet": created > scenario.now,
        "worker came before the task": scenario.literal_arrival & (arrival < created),
        "too far": apart > of_worker("radius"),
        "too late": (apart > of_worker("speed") * remaining) | (remaining < 0),
    }


def build_batch(scenario: "Scenario") -> Batch:
    workers, tasks = scenario.workers, scenario.tasks
    remaining = tasks["deadline"].to_numpy() - scenario.now
    worker_present = workers["arrival"].to_numpy() <= scenario.now
    task_open = (tasks["created"].to_numpy() <= scenario.now) & (remaining >= 0)
    here, waiting = np.flatnonzero(worker_present), np.flatnonzero(task_open)
    longest_walk = workers["speed"].to_numpy() * remaining[waiting].max(initial=0)
    farthest = np.minimum(workers["radius"].to_numpy(), longest_walk)
    near_worker, near_task = pairs_within(
        scenario.worker_places[here], farthest[here], scenario.task_places[waiting], scenario.geographic
    )
    worker, task = here[near_worker], waiting[near_task]
    valid = np.empty(len(worker), bool)
    for start in range(0, len(worker), 250_000):  # in pieces, to keep the temporaries small
        piece = slice(start, start + 250_000)
        valid[piece] = ~np.any(list(pair_obstacles(scenario, worker[piece], task[piece]).values()), axis=0)
    option_start, options = offsets(worker[valid], len(workers)), task[valid]
    by_task = sparse.csr_array(
        (np.ones(len(options), bool), options, option_start), shape=(len(workers), len(tasks))
    ).tocsc()
    reach = Reach(
        option_start,
        options,
        by_task.indptr.astype(np.int64),
        by_task.indices.astype(np.int64),
        tasks["capacity"].to_numpy(np.int64, copy=True),
        int(scenario.min_team),
    )
    quality = build_quality(
        scenario.cooperation, scenario.quality_edits, len(workers), scenario.alpha, scenario.omega
    )
    return Batch(reach, quality, worker_present, task_open)
