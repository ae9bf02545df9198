"""Questions about one position of the game: who gains what by going where."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .batch import Batch, Reach
from .compiled import Flags, Floats, Ints, kernel
from .cooperation import Quality
from .errors import InputError
from .revenue import IDLE, MIN_GAIN, NOBODY, Teams, form_teams, joining_utility, staying_utility, team_worths
from .trace import Step, StepKind, Trace


class Options(NamedTuple):
    """A worker's strategies, `IDLE` first."""

    tasks: Ints
    utility: Floats
    crowded_out: Ints  # whom a full team would leave out: a member, or the worker itself


@kernel
def _fill_utilities(
    reach: Reach, q: Quality, teams: Teams, workers: Ints, tasks: Ints, utility: Floats, crowded_out: Ints
) -> None:
    for at in range(len(workers)):
        worker, task = workers[at], tasks[at]
        if task == teams.task_of[worker]:
            utility[at] = staying_utility(reach, teams, worker)
        elif task != IDLE:
            utility[at], crowded_out[at] = joining_utility(reach, q, teams, worker, task)


class Position:
    """An assignment during the game, in which a team may be below B."""

    def __init__(self, batch: Batch, task_of: Ints) -> None:
        self.batch = batch
        self.teams = form_teams(batch, task_of)
        self.task_of = self.teams.task_of
        self.sizes = self.teams.size
        self.worths = team_worths(batch, self.teams)
        self.potential = float(self.worths.sum())

    def team(self, task: int) -> Ints:
        return self.teams.members[self.teams.seat_start[task] :][: self.sizes[task]]

    def options(self, worker: int) -> Options:
        tasks = np.append(IDLE, self.batch.options(worker))
        return Options(tasks, *self._evaluate(np.full(len(tasks), worker), tasks))

    def best_response(self, worker: int) -> int:
        """The task that the worker would take on its turn: its own, if no other is better."""
        options = self.options(worker)
        if options.utility.max() > self.utilities[worker] + MIN_GAIN:
            return int(options.tasks[options.utility.argmax()])
        return int(self.task_of[worker])

    @cached_property
    def utilities(self) -> Floats:
        """What each worker adds where it is."""
        return self._evaluate(np.arange(self.batch.worker_count), self.task_of)[0]

    @cached_property
    def regrets(self) -> Floats:
        """The most that each worker could gain by moving alone."""
        workers, tasks = self.batch.pairs()
        best = np.zeros(self.batch.worker_count)
        np.maximum.at(best, workers, self._evaluate(workers, tasks)[0])
        return best - self.utilities

    @property
    def wants_to_move(self) -> Flags:
        return self.regrets > MIN_GAIN

    def _evaluate(self, workers: Ints, tasks: Ints) -> tuple[Floats, Ints]:
        utility, crowded_out = np.zeros(len(workers)), np.full(len(workers), NOBODY)
        _fill_utilities(
            self.batch.reach, self.batch.quality, self.teams, workers, tasks, utility, crowded_out
        )
        return utility, crowded_out


def play_move(batch: Batch, trace: Trace, worker: int, task: int) -> Trace:
    """The trace with one more move, chosen by hand. It need not be a good one. `task` may be `IDLE`."""
    position = Position(batch, trace.state_at(len(trace)))
    options, source = position.options(worker), int(position.task_of[worker])
    if task == source:
        raise InputError("The worker is there already.")
    if task not in options.tasks:
        raise InputError("The worker cannot reach that task.")
    at = int(np.flatnonzero(options.tasks == task)[0])
    crowded_out = int(options.crowded_out[at])
    if crowded_out == worker:
        raise InputError("That team is full, and no better off with this worker in place of a member.")
    before, after = float(position.utilities[worker]), float(options.utility[at])
    changes = [(worker, source, task)] + [(crowded_out, task, IDLE)] * (crowded_out != NOBODY)
    reached = position.potential + after - before
    step = Step(StepKind.BY_HAND, 0, worker, source, task, before, after, crowded_out, reached)
    return trace.with_step(step, changes)
