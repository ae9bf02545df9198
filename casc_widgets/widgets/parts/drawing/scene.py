"""A plan at one zoom. Places are in pixels right of and below the map's centre."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....base.compiled import Flags, Floats, Ints
from ....exports.detail import Detail
from ...session.moment import Spot
from .plan import DrawnPlan

NO_ROWS: Ints = np.empty(0, np.int64)


class Emphasis(NamedTuple):
    """What a view points out on its map. The arrays hold rows of workers or of tasks."""

    changes: NDArray[np.void] | None = None  # of the move that led here, as `Trace.changes` gives them
    gains: Mapping[int, float] = {}  # by task: what that move did to its worth
    crowded_out: Ints = NO_ROWS
    wanting: Ints = NO_ROWS
    selected: Spot | None = None
    in_reach: Ints = NO_ROWS  # the selected worker's tasks, or the selected task's candidates
    partners: Ints = NO_ROWS
    teams: Ints = NO_ROWS  # tasks whose lines are drawn at every zoom
    differing: Ints = NO_ROWS  # workers whom another plan places elsewhere
    only_here: Ints = NO_ROWS  # tasks that another plan does not staff
    at_work: Ints = NO_ROWS
    expired: Ints = NO_ROWS


class Scene(NamedTuple):
    plan: DrawnPlan
    emphasis: Emphasis
    detail: Detail
    size: tuple[float, float]
    pixels: Mapping[str, Floats]  # for "worker" and "task", where each is drawn
    task_places: Floats  # where the tasks are: a ring may be drawn a little aside
    radii: Floats  # by task
    drawn: Mapping[str, Flags]
    visible: Mapping[str, Flags]  # drawn, and in view
    names: Mapping[str, Sequence[str]]
    named: bool

    def radius(self, spot: Spot) -> float:
        return float(self.radii[spot.row]) if spot.kind == "task" else 1.3 * self.detail.marker
