"""Annealing over swaps alone, for large teams whose members could mostly work anywhere.

A table holds what each worker would add to each team. A swap is then judged from four of its entries, and
only one that is accepted costs a pass over the workers. No team changes its size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend, work_done
from ...base.lists import starts_of
from ...core.batch import Batch
from ...core.rules import Rules, pair_reward
from ...core.teams import IDLE
from ..runs.random_numbers import RandomState, below, new_random_state
from .worker_annealing import keeps_conditions

_OUT_OF_REACH = -1e30
_DRAWS = 4096  # of tolerated losses, which are made once and then read from random places


class Tables(NamedTuple):
    """Teams are numbered from 0, and the idle workers are the last team."""

    bond: NDArray[np.float32]  # workers × workers
    task: Ints  # by team
    share: Floats  # by team: what one unit of bonds is worth there
    team_of: NDArray[np.uint32]  # unsigned, so that Numba does not test for a negative index
    seat_start: Ints
    members: Ints
    seat_of: Ints
    adds: Floats  # teams × workers: the worth of its bonds there, and its reward
    adds_now: Floats  # by worker: the entry for its own team
    adds_for_one: Floats  # by team: the entries of the worker whose turn it is
    draws: Floats
    best: NDArray[np.uint32]  # the best `team_of` that was passed through
    gains: Floats  # since the start: now, and at `best`


class Swapping:
    """One run. Every team of the assignment must be complete."""

    def __init__(
        self, batch: Batch, bonds: NDArray[np.float32], task_of: Ints, random: np.random.Generator
    ) -> None:
        self._batch = batch
        self._state = new_random_state(random)
        tasks = np.append(np.unique(task_of[task_of != IDLE]), IDLE)
        team_of = np.where(task_of == IDLE, len(tasks) - 1, np.searchsorted(tasks[:-1], task_of))
        sizes = np.bincount(team_of, minlength=len(tasks))
        members = np.argsort(team_of, kind="stable")
        adds = np.full((len(tasks), len(task_of)), _OUT_OF_REACH)
        adds[-1] = 0.0
        for team, task in enumerate(tasks[:-1].tolist()):
            adds[team, batch.candidates(task)] = 0.0
        self._tables = Tables(
            bond=bonds,
            task=tasks,
            share=(tasks != IDLE) / np.maximum(sizes - 1, 1),
            team_of=team_of.astype(np.uint32),
            seat_start=starts_of(sizes),
            members=members,
            seat_of=np.argsort(members),
            adds=adds,
            adds_now=np.zeros(len(task_of)),
            adds_for_one=np.zeros(len(tasks)),
            draws=random.exponential(size=_DRAWS + len(task_of)),
            best=team_of.astype(np.uint32),
            gains=np.zeros(2),
        )
        _fill_adds(batch.rules, self._tables, current_meter())

    def anneal(self, temperature: float, turns: int) -> float:
        """In a turn, one worker tries a swap with each other one. Returns the losing swaps of a turn."""
        least = self._batch.quality.min_gain * 1e3  # The table's bonds are rounded.
        arguments = (self._batch.rules, self._tables, temperature, least, turns, self._state)
        return _anneal_swaps(*arguments, current_meter())

    def forget_best(self) -> None:
        self._tables.best[:] = self._tables.team_of
        self._tables.gains[1] = self._tables.gains[0]

    @property
    def best(self) -> Ints:
        return self._tables.task[self._tables.best]


@kernel
def _fill_adds(rules: Rules, t: Tables, meter: Meter) -> None:
    workers = len(t.team_of)
    for member in range(workers):
        spend(meter, workers)
        team = t.team_of[member]
        for worker in range(workers):
            t.adds[team, worker] += t.share[team] * t.bond[member, worker]
    for team in range((len(t.task) - 1) * rules.extended):
        spend(meter, 10 * workers)
        for worker in range(workers):
            t.adds[team, worker] += pair_reward(rules.rewards, worker, t.task[team])
    for worker in range(workers):
        t.adds_now[worker] = t.adds[t.team_of[worker], worker]


@inlined
def _next_partner(t: Tables, a: int, first: int, draws: Floats, temperature: float) -> tuple[int, float]:
    """The next worker from `first` on whose swap with `a` passes Metropolis's rule, and the gain."""
    mine = t.team_of[a]
    there = t.adds[mine]
    bonds = t.bond[a]
    share = t.share[mine]
    for b in range(np.uint64(first), np.uint64(len(bonds))):
        theirs = t.team_of[b]
        gain = there[b] - t.adds_now[b] + t.adds_for_one[theirs] - (share + t.share[theirs]) * bonds[b]
        if gain > -temperature * draws[b]:
            return np.int64(b), gain  # type: ignore[return-value]
    return -1, 0.0


@inlined
def _keeps_conditions(rules: Rules, t: Tables, leaver: int, joiner: int) -> bool:
    team = t.team_of[leaver]
    members = t.members[t.seat_start[team] : t.seat_start[team + 1]]
    return t.task[team] == IDLE or keeps_conditions(rules, members, t.task[team], leaver, joiner)


@inlined
def _replace(t: Tables, team: int, seat: int, leaver: int, joiner: int) -> None:
    t.members[seat] = joiner
    t.seat_of[joiner] = seat
    t.team_of[joiner] = team
    adds = t.adds[team]
    share = t.share[team]
    if share:
        theirs = t.bond[joiner]
        lost = t.bond[leaver]
        for worker in range(len(adds)):
            adds[worker] += share * (np.float64(theirs[worker]) - lost[worker])
        for member in t.members[t.seat_start[team] : t.seat_start[team + 1]]:
            t.adds_now[np.uint64(member)] = adds[np.uint64(member)]
    t.adds_now[joiner] = adds[joiner]


@kernel
def _anneal_swaps(
    rules: Rules, t: Tables, temperature: float, least: float, turns: int, state: RandomState, meter: Meter
) -> float:
    workers = len(t.team_of)
    losing = 0
    most_work = work_done(meter) + 2 * turns * workers  # Where many swaps are taken, there are fewer turns.
    for turn in range(turns):
        if work_done(meter) > most_work:
            return losing / turn
        a = below(state, workers)
        draws = t.draws[below(state, _DRAWS) :]
        b = -1
        while True:
            spend(meter, workers)
            mine = t.team_of[a]
            for team in range(len(t.task)):
                t.adds_for_one[team] = t.adds[team, a] - t.adds_now[a]
            t.adds_for_one[mine] = _OUT_OF_REACH
            b, gain = _next_partner(t, a, b + 1, draws, temperature)
            while b >= 0 and rules.extended:
                if _keeps_conditions(rules, t, a, b) and _keeps_conditions(rules, t, b, a):
                    break
                b, gain = _next_partner(t, a, b + 1, draws, temperature)
            if b < 0:
                break
            seat = t.seat_of[a]
            _replace(t, t.team_of[b], t.seat_of[b], b, a)
            _replace(t, mine, seat, a, b)
            losing += gain < -least
            t.gains[0] += gain
            if t.gains[0] > t.gains[1] + least:
                t.gains[1] = t.gains[0]
                for worker in range(workers):
                    t.best[worker] = t.team_of[worker]
    return losing / turns
