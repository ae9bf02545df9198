"""A plan as the map needs it: who is where, in which colour, and what each team is worth."""

from typing import NamedTuple

import numpy as np

from ....base.compiled import Flags, Floats, Ints
from ....base.lists import offsets, transposed
from ....core.batch import Batch, Reach
from ....core.explaining.friends import Circles
from ....core.game import Position
from ....core.teams import IDLE
from ....exports import picture
from ...session.circles import circles_of


class DrawnPlan(NamedTuple):
    position: Position
    circles: Circles
    styles: Ints  # by worker: its place in `picture.STYLES`
    seats: Ints  # by task
    full_worth: float
    unreachable: Flags  # by task

    @property
    def task_of(self) -> Ints:
        return self.position.task_of

    def radii(self, largest: float) -> Floats:
        return picture.ring_radii(self.position.worths, self.position.sizes, self.full_worth, largest)


def drawn_plan(batch: Batch, plan: Position | Ints) -> DrawnPlan:
    """A plan that is given as each worker's task may break the limits of reach and capacity."""
    position = plan if isinstance(plan, Position) else Position(_allowing(batch, plan), plan)
    circles = circles_of(batch)
    styles = picture.worker_styles(circles, position)
    seats = np.maximum(batch.rules.capacity, position.sizes)
    return DrawnPlan(position, circles, styles, seats, picture.full_worth(batch), ~batch.can_be_staffed)


def _allowing(batch: Batch, task_of: Ints) -> Batch:
    """A batch in which each worker reaches exactly its own task, and every team fits."""
    assigned = np.flatnonzero(task_of != IDLE)
    by_worker = (offsets(assigned, batch.worker_count), task_of[assigned].astype(np.int64))
    reach = Reach(*by_worker, *transposed(*by_worker, batch.task_count))
    rules = batch.rules._replace(capacity=np.maximum(batch.rules.capacity, np.diff(reach.candidate_start)))
    return Batch(reach, rules, batch.quality, batch.worker_present, batch.task_open)
