"""A shortcut for TPG in a crowded city, where thousands of tasks choose among nearly the same workers.

There each grant spoils thousands of proposals, and searching each task's candidates again takes too long. So
the free workers' pairs, and the additions to a team, are ranked once for all crowded tasks. A task takes the
first entry whose workers are free and can reach it. That is the very entry that its own search would find.

A ranking is made only after the searches that it would have saved have cost as much as making it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...base.compiled import Flags, Floats, Ints, inlined, kernel, subroutine
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import fill
from ...base.references import by_reference
from ...core.batch import Batch, Reach, candidates_of
from ...core.bonds import Quality, bond, has_row_loaded, known_in_row, prepare_bonds
from ...core.teams import IDLE, NOBODY
from .proposals import Proposals, Search, add_bonds_with

LEAST_CANDIDATES = 128
LEAST_CROWDED_TASKS = 8
PAIRS_PER_WORKER = 8  # how many more pairs are ranked at a time
ADDITIONS_RANKED = 64

_MOST_PAIRS_AT_A_TIME = 100_000
_MOST_PAIRS = 4_000_000
_TEAM_SLOTS = 1 << 14
_MIXER = 6364136223846793005


@by_reference
class Crowd(NamedTuple):
    """The crowded twins, and who can reach them."""

    row: Ints  # by twin: its row in `bits`, or -1 if it is not crowded
    bits: Ints  # [row]: a bit for each worker
    workers: Ints  # everyone who can reach a crowded task


@by_reference
class RankedPairs(NamedTuple):
    """The best pairs of workers who were free when they were ranked: by bond, then by their rows."""

    first: Ints
    second: Ints
    bond: Floats
    following: Ints  # a later entry, before which all are known to be taken
    position: Ints  # by twin: no earlier entry is of use to it
    budget: Floats  # one entry: the work that crowded tasks' own searches may do before more are ranked


@by_reference
class RankedAdditions(NamedTuple):
    """A hash table from a team so far to the best workers to add to it."""

    key: Ints
    searched: Ints  # the candidates that tasks have searched for this team since it was last ranked
    length: Ints
    worker: Ints  # [slot]
    bond_sum: Floats  # [slot]


@by_reference
class Rankings(NamedTuple):
    crowd: Crowd
    pairs: RankedPairs
    additions: RankedAdditions


def least_for_a_crowd(batch: Batch) -> float:
    """The fewest candidates of a crowded task."""
    # A task with c of n workers finds a pair in about (n ÷ c)² entries, and by its own search in c steps.
    return max(LEAST_CANDIDATES, batch.worker_count ** (2 / 3))


def new_rankings(batch: Batch) -> Rankings:
    least = least_for_a_crowd(batch)
    is_first_twin = batch.twins == np.arange(batch.task_count)
    tasks = np.flatnonzero(is_first_twin & batch.can_be_staffed & (batch.candidate_counts >= least))
    if len(tasks) < LEAST_CROWDED_TASKS:
        tasks = tasks[:0]
    row = np.full(batch.task_count, -1)
    row[tasks] = np.arange(len(tasks))
    bits = np.zeros((len(tasks), batch.worker_count // 64 + 1), np.int64)
    in_crowd = np.zeros(batch.worker_count, bool)
    _set_bits(batch.reach, tasks, bits, in_crowd, current_meter())
    crowd = Crowd(row, bits, np.flatnonzero(in_crowd))
    none = np.empty(0, np.int64)
    budget = np.array([len(crowd.workers) ** 2 / 2])
    pairs = RankedPairs(none, none, np.empty(0), none, np.zeros(batch.task_count, np.int64), budget)
    slots = _TEAM_SLOTS if len(tasks) else 0
    additions = RankedAdditions(
        key=np.zeros(slots, np.int64),
        searched=np.zeros(slots, np.int64),
        length=np.zeros(slots, np.int64),
        worker=np.empty((slots, ADDITIONS_RANKED), np.int64),
        bond_sum=np.empty((slots, ADDITIONS_RANKED)),
    )
    return Rankings(crowd, pairs, additions)


@kernel
def _set_bits(reach: Reach, tasks: Ints, bits: Ints, in_crowd: Flags, meter: Meter) -> None:
    for row in range(len(tasks)):
        candidates = candidates_of(reach, tasks[row])
        spend(meter, 2 * len(candidates))
        for worker in candidates:
            bits[row, worker >> 6] |= 1 << (worker & 63)
            in_crowd[worker] = True


@inlined
def is_crowded(crowd: Crowd, twin: int) -> bool:
    return crowd.row[twin] >= 0


@inlined
def _is_candidate(crowd: Crowd, twin: int, worker: int) -> bool:
    return (crowd.bits[crowd.row[twin], worker >> 6] >> (worker & 63)) & 1 == 1


@inlined
def _is_taken(pairs: RankedPairs, task_of: Ints, at: int) -> bool:
    return task_of[pairs.first[at]] != IDLE or task_of[pairs.second[at]] != IDLE


@inlined
def take_ranked_pair(
    rankings: Rankings, task_of: Ints, proposals: Proposals, twin: int, meter: Meter
) -> bool:
    """Begin a crowded twin's proposal with its best pair, if that is ranked. Either way, lower its limit."""
    crowd = rankings.crowd
    pairs = rankings.pairs
    end = len(pairs.bond)
    at = pairs.position[twin]
    steps = 0
    while at < end:
        steps += 1
        if _is_taken(pairs, task_of, at):
            following = pairs.following[at]
            while following < end and _is_taken(pairs, task_of, following):
                following = pairs.following[following]
            pairs.following[at] = following
            at = following
        elif _is_candidate(crowd, twin, pairs.first[at]) and _is_candidate(crowd, twin, pairs.second[at]):
            proposals.team[twin, 0] = pairs.first[at]
            proposals.team[twin, 1] = pairs.second[at]
            break
        else:
            at += 1
    pairs.position[twin] = at
    if end:
        proposals.pair_limit[twin] = min(proposals.pair_limit[twin], pairs.bond[min(at, end - 1)])
    spend(meter, 4 * steps)
    return at < end


def with_more_pairs(rankings: Rankings, q: Quality, task_of: Ints) -> Rankings:
    """Drop the ranked pairs that are taken, and rank the next best."""
    old = rankings.pairs
    workers = rankings.crowd.workers[task_of[rankings.crowd.workers] == IDLE]
    last = (old.bond[-1], old.first[-1], old.second[-1]) if len(old.bond) else (np.inf, NOBODY, NOBODY)
    new_first, new_second, new_bond = _best_pairs_after(
        q, workers, (float(last[0]), int(last[1]), int(last[2]))
    )
    free = (task_of[old.first] == IDLE) & (task_of[old.second] == IDLE)
    bonds = np.concatenate((old.bond[free], new_bond))
    pairs = RankedPairs(
        first=np.concatenate((old.first[free], new_first)),
        second=np.concatenate((old.second[free], new_second)),
        bond=bonds,
        following=np.arange(1, len(bonds) + 1),
        position=np.append(0, np.cumsum(free))[old.position],
        budget=np.array([len(workers) ** 2 / 2 + 100 * len(bonds) if len(bonds) < _MOST_PAIRS else math.inf]),
    )
    return rankings._replace(pairs=pairs)


def _best_pairs_after(q: Quality, workers: Ints, last: tuple[float, int, int]) -> tuple[Ints, Ints, Floats]:
    """Pairs are gathered in a buffer.

    Whenever it is full, it keeps the best, whose lowest bond the rest must beat.
    """
    wanted = min(PAIRS_PER_WORKER * len(workers), _MOST_PAIRS_AT_A_TIME)
    room = 2 * wanted + len(workers)
    key = np.empty(room, np.int64)
    bonds = np.empty(room)
    is_wanted = np.zeros(len(q.signature), bool)
    is_wanted[workers] = True
    done = count = 0
    to_beat = -1.0
    while done < len(workers) and to_beat < last[0]:
        done, count = _gather_pairs(
            q, workers, is_wanted, last, to_beat, done, key, bonds, count, current_meter()
        )
        best = np.lexsort((key[:count], -bonds[:count]))[:wanted]
        count = len(best)
        key[:count] = key[best]
        bonds[:count] = bonds[best]
        if count == wanted:
            to_beat = float(bonds[count - 1])
    first, second = np.divmod(key[:count], len(is_wanted))
    return first, second, bonds[:count]


@kernel
def _gather_pairs(
    q: Quality,
    workers: Ints,
    is_wanted: Flags,
    last: tuple[float, int, int],
    to_beat: float,
    done: int,
    key: Ints,
    bonds: Floats,
    count: int,
    meter: Meter,
) -> tuple[int, int]:
    """Gather pairs that rank after `last`, while there is room. Returns the workers done, and the count."""
    last_bond, last_first, last_second = last
    last_key = last_first * len(is_wanted) + last_second
    while done < len(workers) and count + len(workers) <= len(key):
        worker = workers[done]
        done += 1
        spend(meter, prepare_bonds(q, worker, len(workers) - done))
        strangers_lose = has_row_loaded(q, worker) and to_beat >= 2 * q.sets.stranger
        for other in known_in_row(q) if strangers_lose else workers[done:]:
            link = bond(q, worker, other)
            if to_beat < link <= last_bond and other > worker and is_wanted[other]:
                key[count] = worker * len(is_wanted) + other
                bonds[count] = link
                count += link < last_bond or key[count] > last_key
    return done, count


@subroutine
def _rank_additions(
    q: Quality, rankings: Rankings, task_of: Ints, search: Search, team: Ints, slot: int, meter: Meter
) -> None:
    count = 0
    for worker in rankings.crowd.workers:
        search.free[count] = worker
        count += task_of[worker] == IDLE
    fill(search.bond_sum[:count], 0.0)
    for member in team:
        add_bonds_with(q, member, search.free[:count], search.bond_sum, meter)
    best = rankings.additions.worker[slot]
    best_sum = rankings.additions.bond_sum[slot]
    fill(best_sum, -1.0)
    for at in range(count):
        place = len(best) - 1
        if search.bond_sum[at] > best_sum[place]:
            while place and best_sum[place - 1] < search.bond_sum[at]:
                best[place] = best[place - 1]
                best_sum[place] = best_sum[place - 1]
                place -= 1
            best[place] = search.free[at]
            best_sum[place] = search.bond_sum[at]
    rankings.additions.length[slot] = min(count - len(team), len(best))
    rankings.additions.searched[slot] = 0


@inlined
def take_ranked_additions(
    reach: Reach,
    q: Quality,
    rankings: Rankings,
    task_of: Ints,
    search: Search,
    twin: int,
    team: Ints,
    total: float,
    meter: Meter,
) -> tuple[int, float]:
    """Add to a crowded twin's pair as far as the rankings go. Returns the team's size, and its bonds' sum."""
    additions = rankings.additions
    key = team[0] + 1
    for size in range(2, len(team)):
        key = (key * _MIXER + team[size - 1]) * _MIXER
        key ^= key >> 32
        slot = key & (len(additions.key) - 1)
        if additions.key[slot] != key:
            additions.key[slot] = key
            additions.searched[slot] = 0
            additions.length[slot] = 0
        if 2 * additions.searched[slot] >= len(rankings.crowd.workers):
            _rank_additions(q, rankings, task_of, search, team[:size], slot, meter)
        team[size] = NOBODY
        for at in range(additions.length[slot]):
            worker = additions.worker[slot, at]
            if task_of[worker] == IDLE and _is_candidate(rankings.crowd, twin, worker):
                team[size] = worker
                total += additions.bond_sum[slot, at]
                break
        if team[size] == NOBODY:
            additions.searched[slot] += len(candidates_of(reach, twin))
            return size, total
    return len(team), total
