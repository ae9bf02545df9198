"""Distances on a plane or on the Earth, and the search for the tasks within each worker's reach."""

import math
from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints, inlined, kernel
from ..base.errors import InputError
from ..base.interrupts import Meter, current_meter, spend
from ..base.limits import MAX_VALID_PAIRS
from ..base.lists import inverse, starts_of

EARTH_RADIUS_KM = 6371.0088
_ROUNDING = 1e-9


def distance(a: Floats, b: Floats, geographic: bool) -> Floats:
    """Distances between places, given as (x, y) or as (lon, lat) on the last axis. The latter are in km."""
    if not geographic:
        return np.hypot(a[..., 0] - b[..., 0], a[..., 1] - b[..., 1])
    lon_a, lat_a, lon_b, lat_b = (np.radians(place[..., axis]) for place in (a, b) for axis in (0, 1))
    half = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half, 1)))


class Travellers(NamedTuple):
    place: Floats
    radius: Floats  # negative for a worker who is not present
    speed: Floats


class _Strips(NamedTuple):
    """The open tasks, cut into strips along the first axis. Each strip is sorted along the second."""

    length: int
    strip_end: Floats  # the highest first coordinate in each strip
    strip_begin: Floats
    task: Ints
    x: Floats
    y: Floats
    z: Floats
    remaining: Floats


def tasks_within_reach(
    workers: Travellers, task_places: Floats, remaining: Floats, geographic: bool
) -> tuple[Ints, Ints]:
    """A list for each worker of the tasks that it can reach in the time that remains, in no order.

    A task so near the edge of the reach that rounding decides is given as `~task`, for an exact test.
    """
    tasks = np.flatnonzero(remaining >= 0)
    lengths = np.zeros(len(workers.radius), np.int64)
    if not len(tasks):
        return starts_of(lengths), np.empty(0, np.int64)
    points = in_space(task_places[tasks], geographic)
    axes = np.argsort(-points.std(axis=0), kind="stable") if geographic else np.arange(3)
    strips = _cut_into_strips(points[:, axes], tasks, remaining)
    order = order_by_place(workers.place)  # Neighbours look at the same tasks, which stay in the cache.
    places = np.ascontiguousarray(in_space(workers.place.take(order, axis=0), geographic)[:, axes])
    workers = Travellers(places, workers.radius[order], workers.speed[order])
    search = (workers, strips, float(remaining[tasks].max()), geographic, lengths)
    # The first pass only counts, so that too large a scenario is refused before the memory is taken.
    none = np.empty(0, np.int64)
    total = _search(*search, none, none, MAX_VALID_PAIRS, current_meter())
    if total > MAX_VALID_PAIRS:
        raise InputError(
            f"More than {MAX_VALID_PAIRS:,} worker-task pairs are within reach, which is the limit. "
            "Check the units of radius and speed, use smaller radii, or split the scenario by area."
        )
    found = np.empty(total, np.int64)
    start = starts_of(lengths[inverse(order)])
    _search(*search, start[order], found, total, current_meter())
    return start, found


def order_by_place(places: Floats) -> Ints:
    """The rows strip by strip, so that those that are near on the map are mostly near in the order."""
    order = np.argsort(places[:, 0])
    length = 8 * math.isqrt(len(order)) + 1
    for first in range(0, len(order), length):
        strip = order[first : first + length]
        strip[:] = strip[np.argsort(places[strip, 1])]
    return order


def in_space(places: Floats, geographic: bool) -> Floats:
    """Three coordinates. A straight line through the Earth knows no 180th meridian."""
    if not geographic:
        return np.column_stack((places, np.zeros(len(places))))
    lon, lat = np.radians(places).T
    return EARTH_RADIUS_KM * np.column_stack(
        (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    )


def _cut_into_strips(points: Floats, tasks: Ints, remaining: Floats) -> _Strips:
    length = 4 * math.isqrt(len(tasks))
    order = np.argsort(points[:, 0])
    first = np.arange(0, len(tasks), length)
    begin = points[order[first], 0]
    end = points[order[np.minimum(first + length, len(tasks)) - 1], 0]
    order = order[np.lexsort((points[order, 1], np.arange(len(tasks)) // length))]
    x, y, z = (points[order, axis] for axis in range(3))
    return _Strips(length, end, begin, tasks[order], x, y, z, remaining[tasks[order]])


@inlined
def _first_from(values: Floats, low: int, high: int, value: float) -> int:
    """The first place from `low` to `high` in ascending values that holds `value` or more."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _straight_line(dx: float, dy: float, dz: float) -> float:
    square = dx * dx + dy * dy + dz * dz
    return math.sqrt(square) if 1e-280 < square < 1e280 else math.hypot(dx, dy)


@inlined
def distance_in_space(a: Floats, b: Floats, geographic: bool) -> float:
    """`distance` for two points that `in_space` gave."""
    line = _straight_line(a[0] - b[0], a[1] - b[1], a[2] - b[2])
    return 2 * EARTH_RADIUS_KM * math.asin(min(line / (2 * EARTH_RADIUS_KM), 1.0)) if geographic else line


@kernel
def _search(
    workers: Travellers,
    strips: _Strips,
    longest_time: float,
    geographic: bool,
    lengths: Ints,
    start: Ints,
    found: Ints,
    most: int,
    meter: Meter,
) -> int:
    """Count the pairs until there are more than `most`.

    Once `lengths` is known, a second call lists each worker's tasks in `found`, from its `start`.
    """
    margin = _ROUNDING if geographic else 0.0
    # An arc is longer than its chord c by less than this share of c³.
    curvature = 0.15 / EARTH_RADIUS_KM**2 if geographic else 0.0
    count = 0
    for worker in range(len(lengths)):
        x = workers.place[worker, 0]
        y = workers.place[worker, 1]
        z = workers.place[worker, 2]
        radius = workers.radius[worker]
        speed = workers.speed[worker]
        farthest = min(radius, speed * longest_time) * (1 + _ROUNDING) + margin
        if radius < 0 or count > most:
            continue
        length = 0
        room = lengths[worker]
        strip = _first_from(strips.strip_end, 0, len(strips.strip_end), x - farthest)
        while strip < len(strips.strip_end) and strips.strip_begin[strip] <= x + farthest:
            end = min((strip + 1) * strips.length, len(strips.task))
            first = _first_from(strips.y, strip * strips.length, end, y - farthest)
            at = first
            while at < end and strips.y[at] <= y + farthest:
                apart = _straight_line(strips.x[at] - x, strips.y[at] - y, strips.z[at] - z)
                limit = min(radius, speed * strips.remaining[at])
                if length < room:
                    surely = apart * (1 + _ROUNDING + curvature * apart * apart) + margin <= limit
                    found[start[worker] + length] = strips.task[at] if surely else ~strips.task[at]
                length += apart <= limit * (1 + _ROUNDING) + margin
                at += 1
            spend(meter, 50 + 3 * (at - first))
            strip += 1
        lengths[worker] = length
        count += length
    return count
