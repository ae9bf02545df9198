"""How large things are drawn at one zoom, and how much of them: less where they are crowded."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..base.compiled import Flags, Floats
from . import picture

_NEIGHBOURS = 4
_MEASURED = 300  # points whose neighbours are looked up
LINES_UP_TO = 220  # workers in view
FEW_TASKS = 45  # in view: their lines can be read however many workers there are
_PARTED_UP_TO = 80  # tasks in view
_PARTING_ROUNDS = 25
_SMALLEST_SHAPE = 2.6  # pixels
_SMALLEST_RING = 8.0


class Detail(NamedTuple):
    """Sizes are in pixels."""

    marker: float  # the radius of a worker
    ring: float  # the radius of the largest ring
    lines: bool  # whether a line joins each worker to its task
    specks: bool  # whether workers are too small to have a shape
    discs: bool  # whether rings are too small to have a hole and gaps


def detail_for(workers: Floats, tasks: Floats, area: float, task_share: float) -> Detail:
    """`workers` and `tasks` are the pixels of those in view. `task_share` of the tasks show at one time."""
    ring = picture.largest_ring(_spacing(tasks, area) / np.sqrt(task_share))
    marker = min(picture.marker_radius(_spacing(workers, area)), 0.4 * ring)
    lines = len(workers) <= LINES_UP_TO or len(tasks) <= FEW_TASKS
    return Detail(marker, ring, lines, specks=marker < _SMALLEST_SHAPE, discs=ring < _SMALLEST_RING)


def parted(centres: Floats, radii: Floats, movable: Flags, workers: Floats, marker: float) -> Floats:
    """The centres of rings, pushed aside so that they hide little. Many rings are left where they are."""
    rows = np.flatnonzero(movable)
    if not 0 < len(rows) <= _PARTED_UP_TO:
        return centres
    turn = 2.4 * np.arange(len(rows))  # gives rings on one spot a direction to part in
    points = centres[rows] @ (1, 1j) + 0.01 * np.exp(1j * turn)
    fixed = workers @ (1, 1j) if len(workers) <= LINES_UP_TO else np.empty(0, complex)
    for _ in range(_PARTING_ROUNDS):
        push = _push(points, points, radii[rows, None] + radii[rows])
        push += 0.6 * _push(points, fixed, radii[rows, None] + 0.5 * marker)
        if np.abs(push).max() < 0.5:
            break
        points += 0.35 * push
    moved = centres.copy()
    moved[rows] = np.column_stack((points.real, points.imag))
    return moved


def _push(points: np.ndarray, others: np.ndarray, needed: Floats) -> np.ndarray:
    """For each point, the sum of its overlaps with the others. Points are complex numbers."""
    apart = points[:, None] - others
    distance = np.maximum(np.abs(apart), 1e-6)
    return (apart / distance * np.maximum(needed - distance, 0)).sum(axis=1)


def _spacing(points: Floats, area: float) -> float:
    """The usual distance between points, where most of them are. They seldom fill the whole area."""
    even = 0.7 * float(np.sqrt(area / max(len(points), 1)))
    spots = np.unique(points.round() @ (1, 1j))
    if len(spots) <= 2 * _NEIGHBOURS:
        return even
    tree = KDTree(np.column_stack((spots.real, spots.imag)))
    distances, _ = tree.query(tree.data[:: len(spots) // _MEASURED + 1], [_NEIGHBOURS + 1])
    return min(float(np.median(distances) * np.sqrt(np.pi / _NEIGHBOURS)), even)
