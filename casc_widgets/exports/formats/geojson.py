"""A result as GeoJSON (RFC 7946): a point for each worker and task, and a line for each assignment."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...core.result import Result
from ...core.scenario import display_names
from ...core.teams import IDLE
from .result_tables import teams_table

Json = dict[str, Any]


def geojson_bytes(result: Result) -> bytes:
    scenario = result.scenario
    position = result.position
    assigned = np.flatnonzero(position.task_of != IDLE)
    workers = pd.DataFrame(
        {
            "worker": scenario.workers["id"],
            "name": display_names(scenario.workers),
            "status": np.select(
                [position.task_of != IDLE, scenario.batch.worker_present],
                ["assigned", "idle"],
                "not here yet",
            ),
            "task": scenario.tasks["id"].array.take(position.task_of, allow_fill=True),
            "task_name": pd.array(display_names(scenario.tasks), "str").take(
                position.task_of, allow_fill=True
            ),
            "speed": scenario.workers["speed"].replace(np.inf, np.nan),
            "radius": scenario.workers["radius"].replace(np.inf, np.nan),
        }
    )
    tasks = teams_table(result).drop(columns="task_name", errors="ignore")
    tasks.insert(1, "name", display_names(scenario.tasks))
    homes = scenario.worker_places
    sites = scenario.task_places
    lines = map(_line, homes[assigned].tolist(), sites[position.task_of[assigned]].tolist())
    features = [
        *_features("assignment", result.assignment, lines),
        *_features("worker", workers, map(_point, homes.tolist())),
        *_features("task", tasks, map(_point, sites.tolist())),
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _features(kind: str, table: pd.DataFrame, geometries: Iterable[Json]) -> Iterator[Json]:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row, geometry in zip(rows, geometries, strict=True):
        yield {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **row}}


def _point(place: list[float]) -> Json:
    return {"type": "Point", "coordinates": place}


def _line(start: list[float], end: list[float]) -> Json:
    """One that crosses the 180th meridian is cut there, or maps would draw it round the world."""
    if abs(start[0]) == 180:
        start = [math.copysign(180, end[0]), start[1]]
    if abs(end[0]) == 180:
        end = [math.copysign(180, start[0]), end[1]]
    if abs(end[0] - start[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    edge = math.copysign(180, start[0])
    lat = start[1] + (end[1] - start[1]) * (edge - start[0]) / (end[0] + 2 * edge - start[0])
    return {"type": "MultiLineString", "coordinates": [[start, [edge, lat]], [[-edge, lat], end]]}
