"""A day as frames: where everyone is at moments between the batches."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats, Ints
from ...core.explaining.projection import Projection
from ...core.teams import IDLE
from ...exports.picture import full_worth
from ...studies.simulation.day import Day, roster_of
from ..parts.drawing.plan import DrawnPlan, drawn_plan

_AIMED_FRAMES = 300
_MOST_FRAMES_A_BATCH = 8


class DayFrame(NamedTuple):
    time: float
    batch: int
    places: Floats  # of the workers, as the scenario gives places
    task_of: Ints
    present: Flags
    travelling: Flags
    waiting: Flags  # tasks with no team yet
    under_way: Flags  # tasks whose team is coming or at work
    at_work: Flags
    just_expired: Flags


class DayFrames:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.batches = day.batches
        self.per_batch = int(np.clip(_AIMED_FRAMES // len(self.batches), 1, _MOST_FRAMES_A_BATCH))
        self.last = (len(self.batches) - 1) * self.per_batch
        self._roster = roster_of(day)
        self._times = self.batches["time"].to_numpy()
        self._projection = Projection.of(day.scenario)
        trips = self._roster.trips
        forward = self._projection.forward
        self._first_places = forward(day.scenario.worker_places)
        self._origins = forward(trips.origin)
        self._goals = forward(day.scenario.task_places)[trips.task]
        # A team stands in a ring around its task, or all of it would be drawn on one spot.
        teams = pd.Series(trips.task).groupby(trips.task)
        turn = 2 * np.pi * (teams.cumcount() / teams.transform("size")).to_numpy(float)
        self._seats = np.column_stack((np.sin(turn), np.cos(turn)))
        self._seats_before = (
            pd.DataFrame(self._seats).groupby(trips.worker).shift(fill_value=0).to_numpy(float)
        )
        scenario = day.scenario
        # Before anyone has arrived, a batch has q and the rules but no valid pairs to work out.
        self._batch = replace(scenario, now=scenario.workers["arrival"].to_numpy().min(initial=0) - 1).batch
        moments = [self.frame(number, 0) for number in np.linspace(0, self.last, 20).astype(int).tolist()]
        most = max(int((frame.waiting | frame.under_way).sum()) for frame in moments)
        self.task_share = max(most, 1) / max(len(scenario.tasks), 1)  # that show at one time
        plans = (drawn_plan(self._batch, frame.task_of) for frame in moments)
        self._full_worth = max(full_worth(plan.position.batch) for plan in plans)

    def plan(self, frame: DayFrame) -> DrawnPlan:
        plan = drawn_plan(self._batch, frame.task_of)
        return plan._replace(full_worth=self._full_worth, unreachable=np.zeros_like(frame.waiting))

    def frame_near(self, time: float) -> int:
        """The frame of the batch that is nearest to a time."""
        return int(np.abs(self._times - time).argmin()) * self.per_batch

    def frame(self, number: int, ring: float) -> DayFrame:
        """`ring` is how far from its task a team stands, in the drawing frame."""
        batch, part = divmod(number, self.per_batch)
        roster = self._roster
        trips = self._roster.trips
        time = float(self._times[batch] + self.day.interval * part / self.per_batch)
        latest = roster.latest_trips(time)
        workers = np.flatnonzero(latest >= 0)
        trip = latest[workers]
        gone = time - trips.left[trip]
        length = trips.arrived[trip] - trips.left[trip]
        share = np.divide(gone, length, out=np.ones(len(trip)), where=gone < length)[:, None]
        origins = self._origins[trip] + ring * self._seats_before[trip]
        points = self._first_places.copy()
        points[workers] = origins + share * (self._goals[trip] + ring * self._seats[trip] - origins)
        # Work that takes no time is still shown in the frame of its batch.
        under_way = (roster.staffed <= time) & ((time < roster.finished) | (roster.staffed == time))
        task_of = np.full(len(points), IDLE)
        travelling = np.zeros(len(points), bool)
        task_of[workers] = np.where(under_way[trips.task[trip]], trips.task[trip], IDLE)
        travelling[workers] = gone < length
        return DayFrame(
            time,
            batch,
            self._projection.inverse(points),
            task_of,
            present=roster.arrival <= time,
            travelling=travelling,
            waiting=roster.open_before(time) & (roster.staffed > time),
            under_way=under_way,
            at_work=under_way & (roster.started <= time),
            just_expired=roster.expired_by(time) & ~roster.expired_by(time - self.day.interval),
        )
