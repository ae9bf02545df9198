"""Questions about one position of the game: who gains what by going where."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.compiled import Flags, Floats, Ints, kernel
from ..base.errors import InputError
from ..base.interrupts import Meter, current_meter, spend
from .batch import Batch, Reach, options_of
from .bonds import Quality, prepare_bonds, with_row
from .rules import Rules
from .scores import team_scores
from .teams import CLOSED, IDLE, NOBODY, Teams, form_teams, joining_utility, staying_utility
from .trace import Step, StepKind, Trace


class Strategies(NamedTuple):
    """A worker's strategies, `IDLE` first."""

    tasks: Ints
    utility: Floats  # `CLOSED` where the worker would join someone from whom it is kept apart
    crowded_out: Ints  # whom a full team would leave out: a member, or the worker itself


@kernel
def _fill_options(rules: Rules, q: Quality, teams: Teams, worker: int, options: Strategies) -> None:
    for at in range(len(options.tasks)):
        task = options.tasks[at]
        if task == teams.task_of[worker]:
            options.utility[at] = staying_utility(rules, teams, worker)
        elif task != IDLE:
            options.utility[at], options.crowded_out[at] = joining_utility(rules, q, teams, worker, task)


@kernel
def _fill_utilities(rules: Rules, teams: Teams, utilities: Floats) -> None:
    for worker in range(len(utilities)):
        utilities[worker] = staying_utility(rules, teams, worker)


@kernel
def _fill_regrets(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, regrets: Floats, meter: Meter
) -> None:
    for worker in range(len(regrets)):
        members = 0
        for task in options_of(reach, worker):
            members += teams.size[task]
        spend(meter, prepare_bonds(q, worker, members) + 3 * len(options_of(reach, worker)))
        staying = staying_utility(rules, teams, worker)
        best = max(staying, 0.0)
        for task in options_of(reach, worker):
            if task != teams.task_of[worker]:
                best = max(best, joining_utility(rules, q, teams, worker, task)[0])
        regrets[worker] = best - staying


class Position:
    """An assignment during the game, in which a team may be incomplete."""

    def __init__(self, batch: Batch, task_of: Ints) -> None:
        self.batch = batch
        self.teams = form_teams(batch, task_of)
        self.task_of = self.teams.task_of
        self.sizes = self.teams.size
        scores = team_scores(batch, self.teams)
        self.staffed = scores.complete
        """For each task, whether its team is large enough and has the skills that it needs."""
        self.worths = scores.worth
        self.score = float(self.worths.sum())
        self.standing = scores.standing(batch.rules.rewards)
        self.potential = self.standing.potential(batch.rules.rewards)

    def team(self, task: int) -> Ints:
        return self.teams.members[self.teams.seat_start[task] :][: self.sizes[task]]

    def options(self, worker: int) -> Strategies:
        tasks = np.append(IDLE, self.batch.options(worker))
        options = Strategies(tasks, np.zeros(len(tasks)), np.full(len(tasks), NOBODY))
        _fill_options(self.batch.rules, self.batch.quality, self.teams, int(worker), options)
        return options

    def best_response(self, worker: int) -> int:
        """The task that the worker would take on its turn: its own, if no other is better."""
        options = self.options(worker)
        if options.utility.max() > self.utilities[worker] + self.batch.quality.min_gain:
            return int(options.tasks[options.utility.argmax()])
        return int(self.task_of[worker])

    @cached_property
    def utilities(self) -> Floats:
        """What each worker adds where it is."""
        utilities = np.empty(self.batch.worker_count)
        _fill_utilities(self.batch.rules, self.teams, utilities)
        return utilities

    @cached_property
    def regrets(self) -> Floats:
        """The most that each worker could gain by moving alone."""
        batch = self.batch
        regrets = np.empty(batch.worker_count)
        _fill_regrets(batch.reach, batch.rules, with_row(batch.quality), self.teams, regrets, current_meter())
        return regrets

    @property
    def wants_to_move(self) -> Flags:
        return self.regrets > self.batch.quality.min_gain


def play_move(batch: Batch, trace: Trace, worker: int, task: int) -> Trace:
    """The trace with one more move, chosen by hand. It need not be a good one. `task` may be `IDLE`."""
    position = Position(batch, trace.state_at(len(trace)))
    options = position.options(worker)
    source = int(position.task_of[worker])
    if task == source:
        raise InputError("The worker is there already.")
    if task not in options.tasks:
        raise InputError("The worker cannot reach that task, or is pinned to another.")
    at = int(np.flatnonzero(options.tasks == task)[0])
    crowded_out = int(options.crowded_out[at])
    if options.utility[at] == CLOSED:
        raise InputError("The worker is kept apart from a member of that team.")
    if crowded_out == worker:
        raise InputError("That team is full, and no better off with this worker in place of a member.")
    before = float(position.utilities[worker])
    after = float(options.utility[at])
    changes = [(worker, source, task)] + [(crowded_out, task, IDLE)] * (crowded_out != NOBODY)
    reached = position.potential + after - before
    step = Step(StepKind.BY_HAND, 0, worker, source, task, before, after, crowded_out, reached)
    return trace.with_step(step, *np.transpose(changes))
