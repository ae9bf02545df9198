"""MFLOW and RAND, the two methods that ignore q. Both may leave teams below B."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...core.batch import Batch, Reach, candidates_of, options_of
from ...core.rules import Rules, has_room
from ...core.teams import IDLE, NOBODY


def deal_at_random(batch: Batch, task_of: Ints, seed: int) -> None:
    """RAND: the tasks with no team, in random order, take random idle candidates up to their capacity."""
    random = np.random.default_rng(seed)
    order = random.permutation(batch.task_count)
    order = order[np.bincount(task_of + 1, minlength=batch.task_count + 1)[order + 1] == 0]
    draws = random.random(batch.worker_count)
    free = np.empty(batch.worker_count + 1, np.int64)
    _deal(batch.reach, batch.rules, order, draws, free, task_of, current_meter())


@kernel
def _deal(
    reach: Reach, rules: Rules, order: Ints, draws: Floats, free: Ints, task_of: Ints, meter: Meter
) -> None:
    dealt = 0
    for task in order:
        spend(meter, 20 + len(candidates_of(reach, task)))
        count = 0
        for worker in candidates_of(reach, task):
            free[count] = worker
            count += task_of[worker] == IDLE
        size = 0
        while count and has_room(rules, task, size):
            at = int(draws[dealt] * count)
            task_of[free[at]] = task
            free[at] = free[count - 1]
            count -= 1
            size += 1
            dealt += 1


class _Flow(NamedTuple):
    """Dinic's method.

    A path leads from an idle worker through full tasks and their members to a free seat.
    """

    task_of: Ints
    size: Ints
    worker_level: Ints  # the number of tasks on the shortest path to it, or -1
    task_level: Ints
    next_option: Ints  # by worker: the earlier ones lead nowhere in this phase
    next_candidate: Ints  # by task
    workers: Ints  # the queue of the search for levels, and then a path


def assign_by_maximum_flow(batch: Batch, task_of: Ints) -> None:
    """MFLOW: assign as many of the workers, who are all idle, as possible.

    SciPy's maximum flow gives the same answer, but can be neither interrupted nor given a time limit.
    """
    by_worker = np.empty((3, batch.worker_count + 1), np.int64)
    by_task = np.zeros((3, batch.task_count), np.int64)
    flow = _Flow(task_of, by_task[0], by_worker[0], by_task[1], by_worker[1], by_task[2], by_worker[2])
    _maximise_flow(batch.reach, batch.rules, flow, current_meter())


@kernel
def _maximise_flow(reach: Reach, rules: Rules, flow: _Flow, meter: Meter) -> None:
    while True:
        last_level = _find_levels(reach, rules, flow, meter)
        if last_level < 0:
            return
        for worker in range(len(flow.task_of)):
            if flow.worker_level[worker] == 0:
                _augment(reach, rules, flow, worker, last_level, meter)


@inlined
def _find_levels(reach: Reach, rules: Rules, flow: _Flow, meter: Meter) -> int:
    """Returns the level of the nearest tasks with room, or -1 if none can be reached."""
    for task in range(len(flow.size)):
        flow.task_level[task] = -1
        flow.next_candidate[task] = reach.candidate_start[task]
    count = 0
    for worker in range(len(flow.task_of)):
        flow.next_option[worker] = reach.option_start[worker]
        flow.worker_level[worker] = 0 if flow.task_of[worker] == IDLE else -1
        flow.workers[count] = worker
        count += flow.task_of[worker] == IDLE
    last_level = -1
    done = 0
    while done < count and (last_level < 0 or flow.worker_level[flow.workers[done]] == last_level):
        worker = flow.workers[done]
        done += 1
        spend(meter, 20 + 2 * len(options_of(reach, worker)))
        for task in options_of(reach, worker):
            if flow.task_level[task] >= 0 or task == flow.task_of[worker]:
                continue
            flow.task_level[task] = flow.worker_level[worker]
            if has_room(rules, task, flow.size[task]):
                last_level = flow.task_level[task]
                continue
            spend(meter, 2 * len(candidates_of(reach, task)))
            for member in candidates_of(reach, task):
                if flow.task_of[member] == task:
                    flow.worker_level[member] = flow.task_level[task] + 1
                    flow.workers[count] = member
                    count += 1
    return last_level


@inlined
def _augment(reach: Reach, rules: Rules, flow: _Flow, first: int, last_level: int, meter: Meter) -> None:
    """Seat an idle worker along the first path that goes up a level at each task, if there is one."""
    path = flow.workers
    path[0] = first
    level = 0
    while level >= 0:
        spend(meter, 4)
        worker = path[level]
        if flow.next_option[worker] == reach.option_start[worker + 1]:
            flow.worker_level[worker] = -1
            level -= 1
            continue
        task = reach.options[flow.next_option[worker]]
        if flow.task_level[task] == level and level < last_level:
            member = _next_member(reach, flow, task, meter)
            if member != NOBODY:
                level += 1
                path[level] = member
                continue
        elif flow.task_level[task] == level and has_room(rules, task, flow.size[task]):
            flow.size[task] += 1
            for mover in path[: level + 1]:
                flow.task_of[mover] = reach.options[flow.next_option[mover]]
                flow.worker_level[mover] = -1
            return
        flow.next_option[worker] += 1


@inlined
def _next_member(reach: Reach, flow: _Flow, task: int, meter: Meter) -> int:
    while flow.next_candidate[task] < reach.candidate_start[task + 1]:
        spend(meter, 2)
        member = reach.candidates[flow.next_candidate[task]]
        if flow.task_of[member] == task and flow.worker_level[member] > 0:
            return member
        flow.next_candidate[task] += 1
    return NOBODY
