"""The exact search for a task's teams of highest surplus, on which the tight bound rests.

With worker prices y, call r(a, b) = bond(a, b) − y(a) − y(b) a pair's *margin*. A team of k is worth more
than its workers cost by the sum of its margins over k − 1. So the search is for a heaviest k-clique, by
branch and bound.
"""

from typing import NamedTuple

import numpy as np

from ..core.batch import Batch, Reach
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.cooperation import Quality, bond
from ..core.revenue import NOBODY
from .paper_bounds import keep_highest
from .team_pool import Found


class Scratch(NamedTuple):
    """Working memory. A candidate is its place in the task's list, and depth is the team's size so far."""

    hope: Floats  # [candidate, n]: half the sum of its n highest margins
    open: Ints  # [depth]: the candidates still worth trying, the most promising last
    pull: Floats  # [depth]: their margins with the team so far
    promise: Floats  # [depth]: the most that each can add
    left: Ints  # by depth: how many are open
    total: Floats  # by depth: the margins within the team so far
    team: Ints
    highest: Floats


def new_scratch(batch: Batch) -> Scratch:
    most, depth = (
        int(np.diff(batch.reach.candidate_start).max(initial=0)),
        int(batch.seats.max(initial=0)) + 1,
    )
    by_depth = (depth, most)
    return Scratch(
        np.zeros((most, depth)),
        np.zeros(by_depth, np.int64),
        np.zeros(by_depth),
        np.zeros(by_depth),
        np.zeros(depth, np.int64),
        np.zeros(depth),
        np.zeros(depth, np.int64),
        np.zeros(depth),
    )


@inlined
def _find_hopes(q: Quality, candidates: Ints, price: Floats, partners: int, hope: Floats) -> None:
    for a in range(len(candidates)):
        for n in range(1, partners + 1):
            hope[a, n] = -np.inf
    for a in range(len(candidates)):
        for b in range(a):
            margin = bond(q, candidates[a], candidates[b]) - price[candidates[a]] - price[candidates[b]]
            if margin > hope[a, partners]:
                keep_highest(hope[a, 1 : partners + 1], margin)
            if margin > hope[b, partners]:
                keep_highest(hope[b, 1 : partners + 1], margin)
    for a in range(len(candidates)):
        for n in range(1, partners + 1):
            hope[a, n] = hope[a, n - 1] + hope[a, n] / 2


@inlined
def _shortlist(s: Scratch, depth: int, count: int, needed: int, target: float) -> None:
    """Of `count` open candidates keep those who could help to pass `target`, sorted by promise."""
    open_, pull, promise, highest = s.open[depth], s.pull[depth], s.promise[depth], s.highest[:needed]
    for n in range(needed):
        highest[n] = -np.inf
    for at in range(count):
        promise[at] = pull[at] + s.hope[open_[at], needed - 1]
        keep_highest(highest, promise[at])
    others = s.total[depth]
    for n in range(needed - 1):
        others += highest[n]
    kept = 0
    if others + highest[needed - 1] > target:
        for at in range(count):
            if others + promise[at] > target:
                candidate, its_pull, its_promise, to = open_[at], pull[at], promise[at], kept
                while to and promise[to - 1] > its_promise:
                    open_[to], pull[to], promise[to] = open_[to - 1], pull[to - 1], promise[to - 1]
                    to -= 1
                open_[to], pull[to], promise[to] = candidate, its_pull, its_promise
                kept += 1
    s.left[depth] = kept


@inlined
def _ceiling(s: Scratch, depth: int, needed: int) -> float:
    """The most that the margins of a team completed from this depth's open candidates can add up to."""
    if s.left[depth] < needed:
        return -np.inf
    ceiling = s.total[depth]
    for at in range(s.left[depth] - needed, s.left[depth]):
        ceiling += s.promise[depth, at]
    return ceiling


@kernel
def search_task(
    reach: Reach,
    q: Quality,
    price: Floats,
    task: int,
    floor: float,
    listing: bool,
    effort: int,
    s: Scratch,
    out: Found,
    count: int,
) -> tuple[float, int, int]:
    """Add to `out`, from `count` on, teams whose worth less their workers' prices is above `floor`.

    If `listing`, add them all. Otherwise each one found raises the floor. Each size of team gets `effort`
    steps. Returns a value that no team left out of `out` passes (nor any team at all, unless `listing`), the
    new count, and the steps taken.
    """
    candidates = reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]
    largest = min(reach.capacity[task], len(candidates))
    if largest < reach.min_team:
        return floor, count, 0
    _find_hopes(q, candidates, price, largest - 1, s.hope)
    missed, mean_margin, spent = floor, np.inf, len(candidates) ** 2 // 2
    for size in range(reach.min_team, largest + 1):
        # Dropping a team's weakest member never lowers its mean margin, so smaller teams bound larger ones.
        inherited = mean_margin * size / 2
        if inherited <= floor:
            continue
        for at in range(len(candidates)):
            s.open[0, at], s.pull[0, at] = at, 0.0
        depth, steps, seen, fresh = 0, 0, floor, len(candidates)
        while depth >= 0:
            if fresh >= 0:
                _shortlist(s, depth, fresh, size - depth, floor * (size - 1))
                fresh = -1
            if _ceiling(s, depth, size - depth) <= floor * (size - 1):
                depth -= 1
                continue
            if steps >= effort or (listing and count == len(out.worth)):
                break
            s.left[depth] -= 1
            last = s.left[depth]
            worker, total = candidates[s.open[depth, last]], s.total[depth] + s.pull[depth, last]
            s.team[depth] = worker
            steps += last + 8
            if depth + 1 < size:
                for at in range(last):
                    other = candidates[s.open[depth, at]]
                    s.open[depth + 1, at] = s.open[depth, at]
                    s.pull[depth + 1, at] = (
                        s.pull[depth, at] + bond(q, worker, other) - price[worker] - price[other]
                    )
                depth, fresh = depth + 1, last
                s.total[depth] = total
                continue
            value = total / (size - 1)
            seen = max(seen, value)
            if size <= out.members.shape[1] and count < len(out.worth):
                out.worth[count], out.task[count] = value, task
                for at in range(out.members.shape[1]):
                    out.members[count, at] = s.team[at] if at < size else NOBODY
                    out.worth[count] += price[s.team[at]] if at < size else 0.0
                count += 1
            else:
                missed = max(missed, value)
            if not listing:
                floor = value
        unexplored = -np.inf
        for level in range(depth + 1):
            unexplored = max(unexplored, _ceiling(s, level, size - level) / (size - 1))
        unexplored = min(unexplored, inherited)
        missed, mean_margin, spent = (
            max(missed, floor, unexplored),
            2 * max(seen, unexplored) / size,
            spent + steps,
        )
    return missed, count, spent
