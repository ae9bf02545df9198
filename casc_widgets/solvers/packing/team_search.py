"""The exact search for a task's teams of highest surplus, on which the tight bound rests.

With worker prices y, call r(a, b) = bond(a, b) − y(a) − y(b) a pair's *margin*. A team is worth more than its
workers cost by Equation 2 of the sum of its margins. So the search is for a heaviest clique of each size, by
branch and bound. Under extended rules, a worker's reward at the task is first taken off its price.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import Meter, current_meter, spend
from ...base.lists import fill, keep_highest
from ...core.batch import Batch, Reach, candidates_of
from ...core.bonds import Quality, bond, prepare_bonds, with_row
from ...core.rules import (
    Rules,
    are_apart,
    is_large_enough,
    largest_shortage,
    needs_skills,
    pair_reward,
    task_reward,
    total_for,
    worth_of,
)
from ...core.teams import NOBODY
from ..runs.watch import Watch
from .team_list import Prices, TeamList, room_for

_MOST_SIZES_SEARCHED = 12  # with full effort; larger teams are bounded by these


class Scratch(NamedTuple):
    """Working memory. A candidate is its place in the task's list, and depth is the team's size so far."""

    cost: Floats  # by candidate: its price, less its reward
    best_margins: Floats  # [candidate, n]: half the sum of its n highest margins
    open: Ints  # [depth]: the candidates still worth trying, the one with the highest limit last
    margin_sum: Floats  # [depth]: their margins with the team so far
    limit: Floats  # [depth]: the most that each can add
    left: Ints  # by depth: how many are open
    total: Floats  # by depth: the margins within the team so far
    team: Ints
    highest: Floats


def first_steps(batch: Batch, tasks: Ints) -> float:
    """The steps that the searches of some tasks take before they try any team."""
    return float((batch.candidate_counts[tasks] ** 2 // 2 * (1 + batch.seats[tasks] // 8)).sum())


class TeamSearch:
    """Searches one task after another, on one thread, and gathers the teams that it finds."""

    def __init__(self, batch: Batch, price: Floats, room: int, width: int) -> None:
        most = int(batch.candidate_counts.max(initial=0))
        depth = int(batch.seats.max(initial=0)) + 1
        self._problem = (batch.reach, batch.rules, with_row(batch.quality), price)
        self._scratch = Scratch(
            cost=np.zeros(most),
            best_margins=np.zeros((most, depth)),
            open=np.zeros((depth, most), np.int64),
            margin_sum=np.zeros((depth, most)),
            limit=np.zeros((depth, most)),
            left=np.zeros(depth, np.int64),
            total=np.zeros(depth),
            team=np.zeros(depth, np.int64),
            highest=np.zeros(depth),
        )
        self._out = room_for(room, width)
        self.count = 0
        self.steps = 0

    @property
    def teams(self) -> TeamList:
        return self._out.select(slice(self.count))

    def highest_surplus(self, task: int, effort: int) -> float:
        """A value of at least 0 that no team's worth less its workers' prices passes."""
        return self._search(task, 0.0, False, effort)

    def list_teams(self, task: int, floor: float, effort: int) -> float:
        """Gather the teams whose worth less their workers' prices is above `floor`.

        No other passes the result.
        """
        return self._search(task, floor, True, effort)

    def _search(self, task: int, floor: float, listing: bool, effort: int) -> float:
        memory = (self._scratch, self._out, self.count, current_meter())
        missed, self.count, steps = _search_task(
            *self._problem, int(task), float(floor), listing, effort, *memory
        )
        self.steps += steps
        return missed


def teams_within(
    batch: Batch, prices: Prices, gap: float, watch: Watch, *, room: int, width: int, effort: int
) -> tuple[TeamList, float]:
    """The teams whose surplus is within the gap, and the least shortfall of any other.

    The gap shrinks if they are too many.
    """
    search = TeamSearch(batch, prices.worker, room, width)
    for _ in range(12):
        search.count = 0
        shortfall = gap
        for task in np.flatnonzero(batch.can_be_staffed).tolist():
            if search.count == room or watch.expired:
                shortfall = 0.0
                break
            price = prices.task[task]
            shortfall = min(shortfall, price - search.list_teams(task, price - gap, effort))
        if search.count < room:
            break
        gap *= 0.6
    return search.teams, float(shortfall)


@inlined
def _find_best_margins(
    q: Quality, candidates: Ints, cost: Floats, partners: int, best: Floats, meter: Meter
) -> None:
    for a in range(len(candidates)):
        fill(best[a, 1 : partners + 1], -np.inf)
    for a in range(len(candidates)):
        spend(meter, prepare_bonds(q, candidates[a], a) + min(a, 4 * partners) * partners // 2)
        for b in range(a):
            margin = bond(q, candidates[a], candidates[b]) - cost[a] - cost[b]
            if margin > best[a, partners]:
                keep_highest(best[a, 1 : partners + 1], margin)
            if margin > best[b, partners]:
                keep_highest(best[b, 1 : partners + 1], margin)
    for a in range(len(candidates)):
        for n in range(1, partners + 1):
            best[a, n] = best[a, n - 1] + best[a, n] / 2


@inlined
def _shortlist(s: Scratch, depth: int, count: int, needed: int, target: float, meter: Meter) -> None:
    """Of `count` open candidates keep those who could help to pass `target`, sorted by their limits."""
    open_ = s.open[depth]
    margin_sum = s.margin_sum[depth]
    limit = s.limit[depth]
    highest = s.highest[:needed]
    fill(highest, -np.inf)
    for at in range(count):
        limit[at] = margin_sum[at] + s.best_margins[open_[at], needed - 1]
        keep_highest(highest, limit[at])
    others = s.total[depth]
    for n in range(needed - 1):
        others += highest[n]
    kept = moved = 0
    if others + highest[needed - 1] > target:
        for at in range(count):
            if others + limit[at] > target:
                candidate = open_[at]
                its_sum = margin_sum[at]
                its_limit = limit[at]
                to = kept
                while to and limit[to - 1] > its_limit:
                    open_[to] = open_[to - 1]
                    margin_sum[to] = margin_sum[to - 1]
                    limit[to] = limit[to - 1]
                    to -= 1
                open_[to] = candidate
                margin_sum[to] = its_sum
                limit[to] = its_limit
                moved += kept - to
                kept += 1
    s.left[depth] = kept
    spend(meter, 20 + 4 * count + needed * needed + moved)


@inlined
def _highest_total(s: Scratch, depth: int, needed: int) -> float:
    """The most that the margins of a team completed from this depth's open candidates can add up to."""
    if s.left[depth] < needed:
        return -np.inf
    total = s.total[depth]
    for at in range(s.left[depth] - needed, s.left[depth]):
        total += s.limit[depth, at]
    return total


@inlined
def _open_next_seat(
    rules: Rules, q: Quality, task: int, candidates: Ints, s: Scratch, depth: int, size: int, meter: Meter
) -> int:
    """List the open candidates who can follow the newest member. Returns how many they are."""
    last = s.left[depth]
    worker = s.team[depth]
    own_cost = s.cost[s.open[depth, last]]
    spend(meter, prepare_bonds(q, worker, last))
    count = 0
    for at in range(last):
        candidate = s.open[depth, at]
        other = candidates[candidate]
        if rules.extended and (
            are_apart(rules.conditions, worker, other)
            or largest_shortage(rules.conditions, task, s.team[: depth + 1], NOBODY, other) > size - depth - 2
        ):
            continue
        s.open[depth + 1, count] = candidate
        margin = bond(q, worker, other) - own_cost - s.cost[candidate]
        s.margin_sum[depth + 1, count] = s.margin_sum[depth, at] + margin
        count += 1
    return count


@inlined
def _keep_team(team: Ints, task: int, surplus: float, price: Floats, out: TeamList, count: int) -> bool:
    """Write a team after the first `count` of a list, if it fits."""
    if len(team) > out.members.shape[1] or count == len(out.worth):
        return False
    out.worth[count] = surplus
    out.task[count] = task
    for at in range(out.members.shape[1]):
        out.members[count, at] = team[at] if at < len(team) else NOBODY
        out.worth[count] += price[team[at]] if at < len(team) else 0.0
    return True


@kernel
def _search_task(
    reach: Reach,
    rules: Rules,
    q: Quality,
    price: Floats,
    task: int,
    floor: float,
    listing: bool,
    effort: int,
    s: Scratch,
    out: TeamList,
    count: int,
    meter: Meter,
) -> tuple[float, int, int]:
    """Add to `out`, from `count` on, teams whose worth less their workers' prices is above `floor`.

    If `listing`, add them all. Otherwise each one found raises the floor. Each size of team gets `effort`
    steps. Returns a value that no team left out of `out` passes (nor any team at all, unless `listing`), the
    new count, and the steps taken.
    """
    candidates = candidates_of(reach, task)
    largest = min(rules.capacity[task], len(candidates))
    if not is_large_enough(rules, task, largest):
        return floor, count, 0
    for at, worker in enumerate(candidates):
        s.cost[at] = price[worker] - (pair_reward(rules.rewards, worker, task) if rules.extended else 0.0)
    bonus = task_reward(rules.rewards, task) if rules.extended else 0.0
    skilled = rules.extended and needs_skills(rules.conditions, task)
    floor -= bonus
    missed = floor
    if rules.min_team[task] == 1:
        for at, worker in enumerate(candidates):
            if -s.cost[at] > floor and not largest_shortage(
                rules.conditions, task, s.team[:0], NOBODY, worker
            ):
                s.team[0] = worker
                kept = _keep_team(s.team[:1], task, bonus - s.cost[at], price, out, count)
                count += kept
                missed = missed if kept and listing else max(missed, -s.cost[at])
                floor = floor if listing else -s.cost[at]
    if largest > 1:
        _find_best_margins(q, candidates, s.cost, largest - 1, s.best_margins, meter)
    mean_margin = np.inf
    spent = 0
    for size in range(max(rules.min_team[task], 2), largest + 1):
        # Dropping a team's weakest member never lowers its mean margin, so smaller teams bound larger ones.
        # That fails where the member may take a needed skill away.
        inherited = np.inf if skilled else mean_margin * size / 2
        if inherited <= floor:
            continue
        if spent > _MOST_SIZES_SEARCHED * effort and inherited < np.inf:
            missed = max(missed, inherited)
            continue
        fresh = 0
        for at, worker in enumerate(candidates):
            if not skilled or largest_shortage(rules.conditions, task, s.team[:0], NOBODY, worker) < size:
                s.open[0, fresh] = at
                s.margin_sum[0, fresh] = 0.0
                fresh += 1
        depth = steps = 0
        seen = floor
        while depth >= 0:
            target = total_for(floor, size)
            if fresh >= 0:
                _shortlist(s, depth, fresh, size - depth, target, meter)
                fresh = -1
            if _highest_total(s, depth, size - depth) <= target:
                depth -= 1
                continue
            if steps >= effort or (listing and count == len(out.worth)):
                break
            s.left[depth] -= 1
            last = s.left[depth]
            total = s.total[depth] + s.margin_sum[depth, last]
            s.team[depth] = candidates[s.open[depth, last]]
            steps += (last + 8) * (1 + size // 16)
            if depth + 1 < size:
                fresh = _open_next_seat(rules, q, task, candidates, s, depth, size, meter)
                depth += 1
                s.total[depth] = total
                continue
            value = worth_of(total, size)
            seen = max(seen, value)
            if _keep_team(s.team[:size], task, bonus + value, price, out, count):
                count += 1
            else:
                missed = max(missed, value)
            if not listing:
                floor = value
        unexplored = -np.inf
        for level in range(depth + 1):
            unexplored = max(unexplored, worth_of(_highest_total(s, level, size - level), size))
        unexplored = min(unexplored, inherited)
        missed = max(missed, floor, unexplored)
        mean_margin = 2 * max(seen, unexplored) / size
        spent += steps
    return missed + bonus, count, spent
