"""A day's record as a log that reads from top to bottom."""

import numpy as np
import pandas as pd

from ...base.compiled import Floats, Ints
from .roster import Roster

# Events at one moment come in this order: what ends, what appears, the batch, and what follows from it.
_BEFORE_BATCH, _APPEARING, _BATCH, _AFTER_BATCH = range(4)


def event_log(roster: Roster, end: float) -> pd.DataFrame:
    """The events up to the last batch, at `end`, and those still to come for the teams that were sent."""
    scenario = roster.scenario
    trips = roster.trips

    def rows(
        event: str,
        time: Floats,
        phase: int | Ints,
        task: Ints | None = None,
        worker: Ints | None = None,
        place: Floats | None = None,
        value: Floats | float = np.nan,
    ) -> pd.DataFrame:
        place = scenario.task_places[task] if place is None else place
        nobody = np.full(len(time), -1)
        tasks = scenario.tasks["id"].array.take(nobody if task is None else task, allow_fill=True)
        workers = scenario.workers["id"].array.take(nobody if worker is None else worker, allow_fill=True)
        columns = {"time": time, "phase": phase, "event": event, "task": tasks, "worker": workers}
        place = place if roster.scenario.has_places else np.full_like(place, np.nan, float)
        return pd.DataFrame(columns | dict(zip(roster.axes, place.T, strict=True)) | {"value": value})

    def of_team(event: str, time: Floats, task: Ints, **more: Ints | Floats) -> pd.DataFrame:
        phase = np.where(time > roster.staffed[task], _BEFORE_BATCH, _AFTER_BATCH)
        return rows(event, time, phase, task, **more)  # type: ignore[arg-type]

    joined = np.flatnonzero(roster.arrival <= end)
    created = np.flatnonzero(roster.created <= end)
    staffed = np.flatnonzero(~np.isnan(roster.worth))
    rated = np.flatnonzero(~np.isnan(roster.rating))
    expired = np.flatnonzero(roster.expired_by(end))
    homes = scenario.worker_places[joined]
    log = pd.concat(
        [
            rows("worker joined", roster.arrival[joined], _APPEARING, worker=joined, place=homes),
            rows("task created", roster.created[created], _APPEARING, created),
            rows("task staffed", roster.staffed[staffed], _BATCH, staffed, value=roster.worth[staffed]),
            rows("worker set off", trips.left, _BATCH, trips.task, trips.worker, trips.origin),
            of_team("worker arrived", trips.arrived, trips.task, worker=trips.worker),
            of_team("task started", roster.started[staffed], staffed),
            of_team("task finished", roster.finished[staffed], staffed),
            of_team("task rated", roster.finished[rated], rated, value=roster.rating[rated]),
            of_team("worker freed", roster.finished[trips.task], trips.task, worker=trips.worker),
            rows("task expired", roster.expiry[expired], _AFTER_BATCH, expired),
        ]
    )
    return log.sort_values(["time", "phase"], kind="stable").drop(columns="phase").reset_index(drop=True)
