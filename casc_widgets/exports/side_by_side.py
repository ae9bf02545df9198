"""Places to draw at, for a scenario that has none."""

import math

import numpy as np

from ..base.compiled import Floats, Ints
from ..base.lists import offsets
from ..core.rules import IDLE

MEMBERS_AWAY = 0.3  # from a task to its members
NAME_ABOVE = 0.52  # from a task to its name
TASKS_APART = 1.25
_IDLE_PER_TASK = 3  # in a row, under each column of tasks


def side_by_side(seats: Ints, task_of: Ints) -> tuple[Floats, Floats]:
    """The (x, y) of each worker and of each task, with y upwards. `seats` is `Batch.seats`.

    Tasks stand on a grid, in reading order, and never move. Members sit round their task. The idle stand in
    rows below.
    """
    columns = max(math.ceil(math.sqrt(len(seats))), 2)
    row, column = np.divmod(np.arange(len(seats)), columns)
    tasks = TASKS_APART * np.column_stack((column, -row))

    order = np.argsort(task_of, kind="stable")
    rank = np.empty(len(task_of), np.int64)
    rank[order] = np.arange(len(task_of)) - offsets(task_of + 1, len(seats) + 1)[task_of[order] + 1]

    workers = np.empty((len(task_of), 2))
    busy = task_of != IDLE
    turn = 2 * np.pi * (rank[busy] + 0.5) / seats[task_of[busy]]  # The top stays free for the task's name.
    workers[busy] = tasks[task_of[busy]] + MEMBERS_AWAY * np.column_stack((np.sin(turn), np.cos(turn)))
    line, place = np.divmod(rank[~busy], _IDLE_PER_TASK * columns)
    workers[~busy, 0] = TASKS_APART * ((place + 0.5) / _IDLE_PER_TASK - 0.5)
    workers[~busy, 1] = -TASKS_APART * row.max(initial=0) - 0.75 - TASKS_APART * line / _IDLE_PER_TASK
    return workers, tasks
