"""TPG, the task-priority greedy method (Algorithm 2)."""

from typing import NamedTuple

import numpy as np

from ..core.assignments import start_trace
from ..core.batch import Batch, Reach
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.cooperation import Quality, bond, strongest_bonds
from ..core.revenue import (
    IDLE,
    MIN_GAIN,
    NOBODY,
    Teams,
    form_teams,
    joining_utility,
    nobody_assigned,
    recount,
    seat,
)
from ..core.scenario import Scenario
from ..core.trace import CHANGE, STEP, StepKind, Trace, records
from .tournament import Tournament, new_tournament, set_score


class Proposals(NamedTuple):
    """Stage one's memory, so that a task does not search all its pairs again after every grant.

    Tasks with the same candidates make the same proposal, and share the entries of the first, their `twin`.
    """

    twin: Ints
    team: Ints  # by twin: B workers, ascending
    worth: Floats  # by twin
    free: Ints  # by task: its free candidates
    partner: Ints  # by valid pair: the best later candidate of the same task, when last looked for
    ceiling: Floats  # by valid pair: the bond with that partner, which no free one can pass
    pool: Ints  # scratch: the free candidates of one task
    pull: Floats  # scratch: their bonds with the team so far


class Picks(NamedTuple):
    worker: Ints
    task: Ints
    gain: Floats


@inlined
def _best_pair(reach: Reach, q: Quality, task_of: Ints, memory: Proposals, free: int) -> tuple[int, int]:
    best, first, second = -1.0, NOBODY, NOBODY
    for at in range(free - 1):
        pair = memory.pool[at]
        if memory.ceiling[pair] <= best:
            continue
        worker = reach.candidates[pair]
        if memory.partner[pair] == NOBODY or task_of[memory.partner[pair]] != IDLE:
            strongest, ceiling = -1.0, memory.ceiling[pair]
            for later in memory.pool[at + 1 : free]:
                link = bond(q, worker, reach.candidates[later])
                if link > strongest:
                    strongest, memory.partner[pair] = link, reach.candidates[later]
                    if link >= ceiling:
                        break
            memory.ceiling[pair] = strongest
        if memory.ceiling[pair] > best:
            best, first, second = memory.ceiling[pair], worker, memory.partner[pair]
    return first, second


@kernel
def _propose(reach: Reach, q: Quality, task_of: Ints, memory: Proposals, task: int) -> None:
    """The best pair of free candidates, then the best addition, until there are B."""
    free = 0
    for pair in range(reach.candidate_start[task], reach.candidate_start[task + 1]):
        memory.pool[free], memory.pull[free] = pair, 0.0
        free += task_of[reach.candidates[pair]] == IDLE
    team = memory.team[task * reach.min_team : (task + 1) * reach.min_team]
    team[0], team[1] = _best_pair(reach, q, task_of, memory, free)
    total = 0.0
    for size in range(1, reach.min_team):
        newest, strongest = team[size - 1], -1.0
        for at in range(free):
            worker = reach.candidates[memory.pool[at]]
            memory.pull[at] += -np.inf if worker == newest else bond(q, newest, worker)
            if (worker == team[1]) if size == 1 else (memory.pull[at] > strongest):
                strongest, team[size] = memory.pull[at], worker
        total += strongest
    for size in range(1, reach.min_team):
        while size and team[size - 1] > team[size]:
            team[size - 1], team[size] = team[size], team[size - 1]
            size -= 1
    memory.worth[task] = total / (reach.min_team - 1)


@inlined
def _is_stale(reach: Reach, task_of: Ints, memory: Proposals, twin: int) -> bool:
    stale = memory.worth[twin] < 0
    for worker in memory.team[twin * reach.min_team : (twin + 1) * reach.min_team]:
        stale |= task_of[worker] != IDLE
    return stale


@inlined
def _renew(reach: Reach, q: Quality, teams: Teams, memory: Proposals, ranking: Tournament, task: int) -> None:
    offer, twin = -np.inf, memory.twin[task]
    if teams.size[task] == 0 and min(memory.free[task], reach.capacity[task]) >= reach.min_team:
        if _is_stale(reach, teams.task_of, memory, twin):
            _propose(reach, q, teams.task_of, memory, twin)
        offer = memory.worth[twin]
    if offer != ranking.score[task]:
        set_score(ranking, task, offer)


@inlined
def _settle_contest(reach: Reach, memory: Proposals, ranking: Tournament, task: int) -> int:
    """Of the tasks that propose this task's team, the one with most free candidates."""
    mine = memory.twin[task] * reach.min_team
    member = memory.team[mine]
    for rival in reach.options[reach.option_start[member] : reach.option_start[member + 1]]:
        if ranking.score[rival] >= 0 and memory.free[rival] > memory.free[task]:
            theirs, same = memory.twin[rival] * reach.min_team, True
            for at in range(reach.min_team):
                same &= memory.team[mine + at] == memory.team[theirs + at]
            if same:
                task = rival
    return task


@kernel
def _stage_one(
    reach: Reach, q: Quality, teams: Teams, memory: Proposals, ranking: Tournament, picks: Picks
) -> int:
    for task in range(len(teams.size)):
        _renew(reach, q, teams, memory, ranking, task)
    count = 0
    while ranking.score[ranking.winner[1]] >= 0:
        task = _settle_contest(reach, memory, ranking, ranking.winner[1])
        for at in range(reach.min_team):
            worker = memory.team[memory.twin[task] * reach.min_team + at]
            seat(teams, worker, task)
            picks.worker[count + at], picks.task[count + at] = worker, task
            picks.gain[count + at] = ranking.score[task]
            for other in reach.options[reach.option_start[worker] : reach.option_start[worker + 1]]:
                memory.free[other] -= 1
        recount(q, teams, task)
        for worker in picks.worker[count : count + reach.min_team]:
            for other in reach.options[reach.option_start[worker] : reach.option_start[worker + 1]]:
                _renew(reach, q, teams, memory, ranking, other)
        count += reach.min_team
    return count


@inlined
def _best_addition(reach: Reach, q: Quality, teams: Teams, task: int) -> tuple[float, int]:
    best, chosen = -np.inf, NOBODY
    if 0 < teams.size[task] < reach.capacity[task]:
        for worker in reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]:
            if teams.task_of[worker] == IDLE:
                gain, _ = joining_utility(reach, q, teams, worker, task)
                if gain > best:
                    best, chosen = gain, worker
    return best, chosen


@kernel
def _stage_two(
    reach: Reach, q: Quality, teams: Teams, wanted: Ints, ranking: Tournament, picks: Picks
) -> int:
    """A task's best gain only falls while it waits, so its offer is renewed only when it comes to the top."""
    for task in range(len(teams.size)):
        set_score(ranking, task, np.inf)
    count = 0
    while ranking.score[ranking.winner[1]] > MIN_GAIN:
        task = ranking.winner[1]
        worker = wanted[task]
        if worker != NOBODY and teams.task_of[worker] == IDLE:
            seat(teams, worker, task)
            recount(q, teams, task)
            picks.worker[count], picks.task[count], picks.gain[count] = worker, task, ranking.score[task]
            count += 1
        gain, wanted[task] = _best_addition(reach, q, teams, task)
        set_score(ranking, task, gain)
    return count


def twin_tasks(batch: Batch) -> Ints:
    """For each task, the first with the same candidates, found by a 64-bit sum of random keys."""
    keys = np.random.default_rng(0).integers(0, 2**64, batch.worker_count, np.uint64)
    sums = np.concatenate((np.zeros(1, np.uint64), np.cumsum(keys[batch.reach.candidates])))
    _, first, group = np.unique(
        np.diff(sums[batch.reach.candidate_start]), return_index=True, return_inverse=True
    )
    return first[group]


def _new_proposals(batch: Batch) -> Proposals:
    free = np.diff(batch.reach.candidate_start)
    return Proposals(
        twin=twin_tasks(batch),
        team=np.zeros(batch.task_count * batch.reach.min_team, np.int64),
        worth=np.full(batch.task_count, -1.0),
        free=free,
        partner=np.full(batch.pair_count, NOBODY),
        ceiling=strongest_bonds(batch.quality)[batch.reach.candidates],
        pool=np.empty(free.max(initial=0), np.int64),
        pull=np.empty(free.max(initial=0)),
    )


def _recorded(trace: Trace, picks: Picks, count: int, per_step: int, **columns: object) -> Trace:
    gain = picks.gain[:count:per_step]
    reached = trace.potential[-1] + np.cumsum(gain)
    steps = records(STEP, len(gain), target=picks.task[:count:per_step], potential=reached, **columns)
    step = np.arange(count) // per_step + 1
    changes = records(
        CHANGE, count, step=step, worker=picks.worker[:count], source=IDLE, target=picks.task[:count]
    )
    return trace.extended(steps, changes)


def task_priority_greedy(scenario: Scenario) -> Trace:
    batch = scenario.batch
    reach, q, workers, tasks = batch.reach, batch.quality, batch.worker_count, batch.task_count
    trace = start_trace(scenario, nobody_assigned(batch))
    teams = form_teams(batch, trace.initial)
    picks = Picks(np.empty(workers, np.int64), np.empty(workers, np.int64), np.empty(workers))
    count = _stage_one(reach, q, teams, _new_proposals(batch), new_tournament(tasks), picks)
    trace = _recorded(trace, picks, count, reach.min_team, kind=StepKind.TPG_TEAM)
    count = _stage_two(reach, q, teams, np.full(tasks, NOBODY), new_tournament(tasks), picks)
    return _recorded(
        trace,
        picks,
        count,
        1,
        kind=StepKind.TPG_ADD,
        worker=picks.worker[:count],
        utility_before=0.0,
        utility_after=picks.gain[:count],
    )
