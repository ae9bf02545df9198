"""The map of a run, as figures and pages need it: the places, the frame, and the words around it."""

import re

import numpy as np

from ..base.compiled import Floats, Ints
from ..core.explaining.friends import find_circles
from ..core.explaining.projection import Projection
from ..core.game import Position
from ..core.result import Result
from ..core.scenario import display_names
from ..core.teams import IDLE
from . import picture
from .detail import Detail, detail_for, parted
from .side_by_side import MEMBERS_AWAY, NAME_ABOVE, side_by_side

NAMED_UP_TO = 40  # workers and tasks together
_NAMED_WITHOUT_PLACES = 64  # They are spread evenly, so there is room for more.
_TASKS_NAMED_UP_TO = 40

LEGEND = picture.LEGEND | {
    "joins": "joins",
    "leaves": "leaves",
    "crowded out": "crowded out",
    "area": "working area",
}


class RunMap:
    """Workers and tasks are row numbers. The frame is a square with the centre `middle` and side `span`."""

    def __init__(self, result: Result) -> None:
        scenario = result.scenario
        self.result = result
        self.batch = scenario.batch
        self.projection = Projection.of(scenario)
        self.workers = self.projection.forward(scenario.worker_places)
        self.tasks = self.projection.forward(scenario.task_places)
        self.has_places = scenario.has_places
        if not self.has_places:
            self.workers, self.tasks = side_by_side(self.batch.seats, result.position.task_of)
        self.legend = LEGEND | (
            {"short": "too few members, or a skill is lacking"} if scenario.plan_rules.skills else {}
        )
        self.worker_names = display_names(scenario.workers)
        self.task_names = display_names(scenario.tasks)
        self.circles = find_circles(self.batch.quality)
        self.full_worth = picture.full_worth(self.batch)
        self.points = np.concatenate(
            (self.tasks[self.batch.task_open], self.workers[self.batch.worker_present])
        )
        self.has_names = len(self.points) <= (NAMED_UP_TO if self.has_places else _NAMED_WITHOUT_PLACES)
        self.has_task_names = self.has_names or (
            self.batch.task_open.sum() <= _TASKS_NAMED_UP_TO
            and not all(re.fullmatch(r"t?\d+", name) for name in self.task_names)  # Numbers only crowd a map.
        )
        framed = self._framed() if len(self.points) else np.array([[0.0, 0.0], [1.0, 1.0]])
        extent = float(np.ptp(framed, axis=0).max())
        self.middle = (framed.min(axis=0) + framed.max(axis=0)) / 2
        self.span = (1.25 if self.has_names else 1.14) * (extent if extent > 1e-9 else 1)

    def position_at(self, step: int) -> Position:
        return Position(self.batch, self.result.trace.state_at(step))

    def workers_at(self, position: Position) -> Floats:
        """With no places, workers go with their teams."""
        return self.workers if self.has_places else side_by_side(self.batch.seats, position.task_of)[0]

    def styles(self, position: Position) -> Ints:
        return picture.worker_styles(self.circles, position)

    def radii(self, position: Position, largest: float) -> Floats:
        return picture.ring_radii(position.worths, position.sizes, self.full_worth, largest)

    def detail(self, width: float) -> Detail:
        """The sizes of the marks when the frame is `width` pixels wide."""
        workers = self.workers[self.batch.worker_present & self._inside(self.workers)]
        tasks = self.tasks[self.batch.task_open & self._inside(self.tasks)]
        scale = width / self.span
        detail = detail_for(workers * scale, tasks * scale, width**2, 1.0)
        if self.has_places:
            return detail
        ring = min(detail.ring, 0.6 * MEMBERS_AWAY * scale)
        return detail._replace(ring=ring, marker=min(detail.marker, 0.3 * ring))

    def ring_centres(self, width: float) -> Floats:
        """Rings that would hide each other are moved apart. They keep these places for the whole run."""
        if not self.has_places:
            return self.tasks
        trace = self.result.trace
        used = np.isin(np.arange(len(self.tasks)), np.append(trace.initial, trace.change_records["target"]))
        detail = self.detail(width)
        radii = detail.ring * np.where(used, 0.95, picture.EMPTY_RING)
        scale = width / self.span
        workers = self.workers[self.batch.worker_present] * scale
        return parted(self.tasks * scale, radii, self.batch.task_open, workers, detail.marker) / scale

    def notes(self) -> list[str]:
        """How many workers and tasks are not in the frame, and why."""
        absent = np.sum(~self.batch.worker_present) + np.sum(~self.batch.task_open)
        counts = {
            "Not present at the time of this batch": absent,
            "Outside the frame, and in reach of no team": np.sum(~self._inside(self.points)),
        }
        return [f"{why}: {count:,}" for why, count in counts.items() if count]

    def _inside(self, points: Floats) -> np.ndarray:
        return (np.abs(points - self.middle) <= self.span / 2).all(axis=1)

    def _framed(self) -> Floats:
        """Real data has a few distant points, which would make all the teams too small to see."""
        if not self.has_places:
            return np.concatenate(
                (
                    self.tasks - MEMBERS_AWAY,
                    self.tasks + np.array([MEMBERS_AWAY, NAME_ABOVE]),
                    self._idle_places(),
                )
            )
        workers, tasks = self.batch.pairs()
        usable = self.batch.rules.are_large_enough(self.batch.candidate_counts)[tasks]
        core = np.concatenate(
            (self.workers[np.unique(workers[usable])], self.tasks[np.unique(tasks[usable])])
        )
        if self.has_names or len(core) < len(self.points) / 2:
            return self.points
        return core if 1.5 * np.ptp(core, axis=0).max() < np.ptp(self.points, axis=0).max() else self.points

    def _idle_places(self) -> Floats:
        """Where the idle stand at the step that has most of them."""
        trace = self.result.trace
        changes = trace.change_records
        more = np.bincount(changes["step"], (changes["target"] == IDLE) * 1 - (changes["source"] == IDLE))
        most = np.count_nonzero(trace.initial == IDLE) + int(more.cumsum().max(initial=0))
        return side_by_side(self.batch.seats, np.full(most, IDLE))[0]


def net_scores(result: Result) -> Floats:
    """At each step. Under the paper's rules, this is the potential."""
    return result.scenario.batch.net_score(result.trace.potential)


def shown_steps(result: Result, most: int) -> list[int]:
    """Every step of the run, or `most` evenly spaced ones that include the first and the last."""
    last = len(result.trace)
    return np.linspace(0, last, min(last + 1, most)).round().astype(int).tolist()


def method_name(result: Result) -> str:
    name = result.solver
    if re.fullmatch("rand|mflow|tpg|gt(-lub|-tsi|-all)?", name):  # as the paper writes them
        name = name.upper().replace("-", "+")
    elif name in ("log-linear", "best", "exact"):
        name = name.capitalize()
    is_random = result.settings.get("start") == "random" and result.trace.round_records
    return f"{name} (begun with random teams)" if is_random else name


def bound_label(result: Result) -> str:
    return f"{'Optimum' if result.optimal else 'Upper bound'}, {result.upper_bound:,.2f}"
