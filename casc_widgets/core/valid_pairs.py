"""Which workers can take which tasks (Definition 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..base.compiled import Flags, Floats, Ints
from ..base.lists import selected, transposed
from .batch import Reach
from .geometry import Travellers, distance, tasks_within_reach

_PIECE = 250_000  # pairs that are tested at once, to keep the temporary arrays small


@dataclass(frozen=True, eq=False)
class PairTest:
    """Tests pairs, and finds the valid ones, at the time of one batch."""

    workers: pd.DataFrame
    tasks: pd.DataFrame
    worker_places: Floats
    task_places: Floats
    geographic: bool
    now: float
    literal_arrival: bool

    @cached_property
    def worker_present(self) -> Flags:
        return self._arrival <= self.now

    @cached_property
    def task_open(self) -> Flags:
        return (self._created <= self.now) & (self._remaining >= 0)

    def distances(self, workers: Ints, tasks: Ints) -> Floats:
        origins = self.worker_places.take(workers, axis=0)
        return distance(origins, self.task_places.take(tasks, axis=0), self.geographic)

    def obstacles(self, workers: Ints, tasks: Ints) -> dict[str, Flags]:
        """For each condition, the pairs that break it. A pair that breaks none is valid."""
        apart = self.distances(workers, tasks)
        arrival = self._arrival[workers]
        created = self._created[tasks]
        remaining = self._remaining[tasks]
        with np.errstate(invalid="ignore"):  # A worker with no limit to its speed needs no time.
            farthest = self._speed[workers] * remaining
        return {
            "worker not here yet": arrival > self.now,
            "task not created yet": created > self.now,
            "worker came before the task": self.literal_arrival & (arrival < created),
            "too far": apart > self._radius[workers],
            "too late": (apart > farthest) | (remaining < 0),
        }

    def reach(self, pinned: Ints) -> Reach:
        """All the valid pairs. A quick search settles most of them, and `obstacles` decides the rest.

        `pinned` has the only task of each worker, or -1.
        """
        radius = np.where(self.worker_present, self._radius, -1.0)
        travellers = Travellers(self.worker_places, radius, self._speed)
        remaining = np.where(self.task_open, self._remaining, -1.0)
        start, found = tasks_within_reach(travellers, self.task_places, remaining, self.geographic)
        for first in range(0, len(found), _PIECE):
            undecided = first + np.flatnonzero((found[first : first + _PIECE] < 0) | self.literal_arrival)
            if len(undecided):
                workers = np.searchsorted(start, undecided, side="right") - 1
                tasks = np.maximum(found[undecided], ~found[undecided])
                blocked = np.any(list(self.obstacles(workers, tasks).values()), axis=0)
                found[undecided] = np.where(blocked, -1, tasks)
        rows = np.flatnonzero(pinned >= 0)
        pinned_start, places = selected(start, rows)
        found[places[found[places] != np.repeat(pinned[rows], np.diff(pinned_start))]] = -1
        by_task = transposed(start, found, len(self.tasks))
        del found
        return Reach(*transposed(*by_task, len(self.workers)), *by_task)

    @cached_property
    def _remaining(self) -> Floats:
        return self.tasks["deadline"].to_numpy() - self.now

    @cached_property
    def _arrival(self) -> Floats:
        return self.workers["arrival"].to_numpy(float)

    @cached_property
    def _radius(self) -> Floats:
        return self.workers["radius"].to_numpy(float)

    @cached_property
    def _speed(self) -> Floats:
        return self.workers["speed"].to_numpy(float)

    @cached_property
    def _created(self) -> Floats:
        return self.tasks["created"].to_numpy(float)
