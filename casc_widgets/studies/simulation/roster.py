"""Who went where and when in a simulated day. Workers and tasks are row numbers in the scenario."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats, Ints
from ...core.scenario import Scenario

NEVER = np.inf


class Trips(NamedTuple):
    """One entry for each time that a worker was sent to a task, in the order sent."""

    worker: Ints
    task: Ints
    origin: Floats  # (x, y) or (lon, lat)
    left: Floats
    arrived: Floats


class Roster:
    """The record of a day. Everything in it has its time, so it can be asked about any moment."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.arrival = scenario.workers["arrival"].to_numpy()
        self.created = scenario.tasks["created"].to_numpy()
        self.deadline = scenario.tasks["deadline"].to_numpy()
        self.expiry = np.maximum(self.deadline, self.created)  # if the task gets no team
        self.axes = ("lon", "lat") if scenario.geographic else ("x", "y")
        self.staffed = np.full(len(scenario.tasks), NEVER)
        self.started = self.staffed.copy()
        self.finished = self.staffed.copy()
        self.worth = np.full(len(scenario.tasks), np.nan)
        self.rating = self.worth.copy()
        self.travel = 0.0
        self.teams: dict[int, Ints] = {}
        no_rows = np.empty(0, np.int64)
        self.trips = Trips(no_rows, no_rows, np.empty((0, 2)), np.empty(0), np.empty(0))

    def send(self, time: float, workers: Ints, tasks: Ints, distances: Floats, worths: Floats) -> None:
        """Record a batch's assignment, an entry per worker. A team starts when its last member arrives."""
        speed = self.scenario.workers["speed"].to_numpy()[workers]
        travel = np.divide(distances, speed, out=np.zeros(len(workers)), where=distances > 0)
        # The pair is valid, so only rounding could make it late.
        arrived = np.minimum(time + travel, self.deadline[tasks])
        trips = Trips(workers, tasks, self.places_before(time)[workers], np.full(len(workers), time), arrived)
        self.trips = Trips._make(np.concatenate(parts) for parts in zip(self.trips, trips, strict=True))
        self.staffed[tasks] = self.started[tasks] = time
        np.maximum.at(self.started, tasks, arrived)
        self.finished[tasks] = self.started[tasks] + self.scenario.tasks["duration"].to_numpy()[tasks]
        self.worth[tasks] = worths
        self.travel += float(distances.sum())
        members = pd.Series(workers).groupby(tasks).indices
        self.teams |= {int(task): workers[entries] for task, entries in members.items()}

    def latest_trips(self, time: float) -> Ints:
        """Each worker's last trip that began by `time`, or -1."""
        begun = np.searchsorted(self.trips.left, time, side="right")
        latest = np.full(len(self.arrival), -1)
        np.maximum.at(latest, self.trips.worker[:begun], np.arange(begun))
        return latest

    def places_before(self, time: float) -> Floats:
        """Where each worker is, or is going to, before the batch at `time`."""
        return self._after_last_task(time, self.scenario.worker_places, self.scenario.task_places)

    def free_since(self, time: float) -> Floats:
        """When each worker became, or will become, free, as known before the batch at `time`."""
        return self._after_last_task(time, self.arrival, self.finished)

    def sent_before(self, time: float) -> Flags:
        """The workers who have had a task before the batch at `time`."""
        return self.latest_trips(np.nextafter(time, -np.inf)) >= 0

    def open_before(self, time: float) -> Flags:
        """The tasks that wait for a team at the batch at `time`."""
        return (self.created <= time) & (time <= self.deadline) & (self.staffed >= time)

    def expired_by(self, time: float) -> Flags:
        return (self.staffed == NEVER) & (self.expiry < time)

    def states_at(self, time: float) -> np.ndarray:
        """What has become of each task, after any batch at `time`."""
        states = {
            "finished": self.finished <= time,
            "in progress": self.staffed <= time,
            "expired": self.expired_by(time),
            "open": self.created <= time,
        }
        return np.select(list(states.values()), list(states), "not created")

    def _after_last_task(self, time: float, at_first: Floats, by_task: Floats) -> Floats:
        latest = self.latest_trips(np.nextafter(time, -np.inf))
        values = at_first.copy()
        values[latest >= 0] = by_task[self.trips.task[latest[latest >= 0]]]
        return values
