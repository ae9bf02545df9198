"""A large batch numbered by place, so that neighbours on the map are neighbours in memory.

TPG and GT then wait far less for memory. Their results do not change: the scenario's rows still give the
order of turns, and break ties.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...base.compiled import Floats, Ints, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import inverse, renumbered, transposed
from ...core.batch import Batch, Reach, options_of
from ...core.cooperation import quality_among
from ...core.geometry import order_by_place
from ...core.rules import Rules
from ...core.teams import IDLE, NOBODY, Teams, add_workers, empty_teams
from .shared_rankings import least_for_a_crowd

LEAST_WORKERS = 8_000  # with fewer, numbering costs more time than it saves
_MOST_IN_TABLE = 1 / 8  # A table of bonds for a larger share of the workers saves more.


class Numbering(NamedTuple):
    """A batch for TPG's and GT's kernels only.

    Its lists of options and candidates keep the order of the scenario's rows, so they may not be ascending.
    """

    batch: Batch
    worker_row: Ints  # by worker: its row in the scenario
    task_row: Ints
    is_by_place: bool

    def worker_rows(self, workers: Ints) -> Ints:
        """`NOBODY` stays as it is."""
        return np.append(self.worker_row, NOBODY)[workers]

    def task_rows(self, tasks: Ints) -> Ints:
        """`IDLE` stays as it is."""
        return np.append(self.task_row, IDLE)[tasks]

    def teams(self, by_row: Ints) -> Teams:
        """The teams of an assignment in the scenario's rows. Members join in the order of their rows."""
        task_of = np.append(inverse(self.task_row), IDLE)[by_row[self.worker_row]]
        teams = empty_teams(self.batch)
        add_workers(self.batch, teams, task_of, np.argsort(task_of * len(task_of) + self.worker_row))
        return teams

    def playing_order(self, turns: Ints) -> Ints:
        """The workers in an order that has the same outcome as `turns`, and moves slowly across the map.

        A turn depends only on the earlier turns of workers who can reach one of the same tasks.
        """
        if not self.is_by_place:
            return turns
        reach = self.batch.reach
        queues = reach.candidates
        if not np.array_equal(self.worker_row[turns], np.arange(len(turns))):
            options = renumbered(reach.option_start, reach.options, turns, np.arange(len(self.task_row)))
            queues = turns[transposed(*options, len(self.task_row))[1]]
        order = np.empty_like(turns)
        front = reach.candidate_start.copy()
        _order_turns(reach, queues, front, np.zeros_like(turns), np.empty_like(turns), order, current_meter())
        return order


_by_place: WeakKeyDictionary[Batch, Numbering] = WeakKeyDictionary()


def numbering_for(batch: Batch) -> Numbering:
    """By place, if that helps. Extended rules and shared rankings forbid it: they need ascending lists."""
    if (
        batch.worker_count < LEAST_WORKERS
        or batch.places is None
        or batch.rules.extended
        or len(batch.quality.table) > batch.worker_count * _MOST_IN_TABLE
        or batch.candidate_counts.max(initial=0) >= least_for_a_crowd(batch)
    ):
        return Numbering(batch, np.arange(batch.worker_count), np.arange(batch.task_count), False)
    if batch not in _by_place:
        _by_place[batch] = numbered_by_place(batch, *batch.places)
    return _by_place[batch]


def numbered_by_place(batch: Batch, worker_places: Floats, task_places: Floats) -> Numbering:
    workers = order_by_place(worker_places)
    tasks = order_by_place(task_places)
    old = batch.reach
    reach = Reach(
        *renumbered(old.option_start, old.options, workers, inverse(tasks)),
        *renumbered(old.candidate_start, old.candidates, tasks, inverse(workers)),
    )
    rules = Rules(batch.rules.min_team[tasks], batch.rules.capacity[tasks])
    quality = quality_among(batch.quality, workers)
    by_place = Batch(reach, rules, quality, batch.worker_present[workers], batch.task_open[tasks])
    return Numbering(by_place, workers, tasks, True)


@kernel
def _order_turns(
    reach: Reach, queues: Ints, front: Ints, cleared: Ints, waiting: Ints, order: Ints, meter: Meter
) -> None:
    """Each task has a queue of its candidates, by turn. A worker plays once it is first in all its queues.

    `cleared` counts for each worker the queues in which it is known to be first, and is -1 after its turn.
    `waiting` is a stack of workers, each of whom waits for the next.
    """
    played = 0
    for first in range(len(order)):
        waiting[0] = first
        depth = int(cleared[first] >= 0)
        while depth:
            worker = waiting[depth - 1]
            options = options_of(reach, worker)
            at = cleared[worker]
            while at < len(options) and queues[front[options[at]]] == worker:
                at += 1
            if at < len(options):
                cleared[worker] = at
                waiting[depth] = queues[front[options[at]]]
                depth += 1
                continue
            for task in options:
                front[task] += 1
            cleared[worker] = -1
            order[played] = worker
            played += 1
            depth -= 1
            spend(meter, 20 + 10 * len(options))
