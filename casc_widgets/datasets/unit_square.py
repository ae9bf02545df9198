"""Mapping a scenario onto the unit square, where the paper runs its experiments."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.compiled import Floats
from ..core.explaining.projection import Projection
from ..core.scenario import Scenario


def onto_unit_square(scenario: Scenario) -> Scenario:
    """Each axis is mapped linearly so that the places just span [0, 1].

    Speeds and radii are divided by the mean of the two sides, so they keep about the same reach.
    """
    places = np.concatenate((scenario.worker_places, scenario.task_places))
    if not len(places):
        return scenario
    projection = Projection.of(scenario)
    sides = np.ptp(projection.forward(places), axis=0)
    side = sides.mean() if sides.mean() > 1e-9 else 1.0
    if projection.centre is not None:  # Longitudes run on past the 180th meridian.
        places[:, 0] -= 360 * np.round((places[:, 0] - projection.centre[0]) / 360)
    spans = np.ptp(places, axis=0)
    square = np.divide(places - places.min(axis=0), spans, out=np.full_like(places, 0.5), where=spans > 0)
    count = len(scenario.workers)
    workers = _moved(scenario.workers, square[:count])
    return replace(
        scenario,
        workers=workers.assign(speed=workers["speed"] / side, radius=workers["radius"] / side),
        tasks=_moved(scenario.tasks, square[count:]),
        epoch=None,
    )


def _moved(table: pd.DataFrame, places: Floats) -> pd.DataFrame:
    table = table.drop(columns=["lat", "lon", "x", "y"], errors="ignore")
    table.insert(1, "x", places[:, 0].round(7))
    table.insert(2, "y", places[:, 1].round(7))
    return table
