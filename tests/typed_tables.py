"""Three workers and two tasks as DataFrames, with any column changed, for the tests of meanings."""

import pandas as pd

MILE = 1.609344
LATS = [53.8, 53.81, 53.7625]
LONS = [-1.55, -1.56, -1.5125]
_WORKERS = {"id": ["Ada", "Ben", "Cy"], "lat": LATS, "lon": LONS, "speed": 5, "radius": 3}
_TASKS = {"id": ["Park", "Hall"], "lat": [53.801, 53.805], "lon": -1.551, "deadline": 2, "capacity": 3}


def tables(workers=None, tasks=None):
    """Arguments of `load`. A column that is None is left out."""
    both = {"workers": _WORKERS | (workers or {}), "tasks": _TASKS | (tasks or {})}
    return {
        role: pd.DataFrame({name: cells for name, cells in columns.items() if cells is not None})
        for role, columns in both.items()
    }


def said(reading):
    return "\n".join([*map(str, reading.report.faults), *reading.report.warnings])
