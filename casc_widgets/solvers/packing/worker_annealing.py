"""Annealing over workers: one joins a team or takes a member's place, and that member may move on."""

import numpy as np

from ...base.compiled import Ints, inlined, kernel
from ...base.interrupts import Meter, spend, work_done
from ...core.batch import Reach, options_of, reaches
from ...core.bonds import Quality, bond
from ...core.rules import (
    Rules,
    first_apart,
    has_room,
    is_large_enough,
    largest_shortage,
    pair_reward,
    task_reward,
    worth,
)
from ...core.teams import IDLE, NOBODY, Teams, join, leave, team_of
from ..runs.random_numbers import RandomState, below, tolerated_loss, uniform

_THIRD_TASK_SHARE = 0.5  # of the replaced members who cannot swap: they try another task before going idle
_MOST_WORK_PER_TRIAL = 250  # on average: where teams are large, a call makes fewer trials and takes no longer


@inlined
def _exchange_gain(rules: Rules, q: Quality, teams: Teams, task: int, leaver: int, joiner: int) -> float:
    """What a team gains when one worker leaves and another joins. Either may be `NOBODY`."""
    total = teams.total[task]
    size = teams.size[task]
    before = worth(rules, task, total, size)
    if leaver != NOBODY:
        total -= teams.bond_sum[leaver]
        size -= 1
    if joiner != NOBODY:
        size += 1
        for member in team_of(teams, task):
            total += bond(q, joiner, member) * (member != leaver)
    gain = worth(rules, task, total, size) - before
    if not rules.extended:
        return gain
    if size and not is_large_enough(rules, task, size):
        return -np.inf  # Under extended rules, every team is kept complete.
    if leaver != NOBODY:
        gain -= pair_reward(rules.rewards, leaver, task) + task_reward(rules.rewards, task) * (size == 0)
    if joiner != NOBODY:
        gain += pair_reward(rules.rewards, joiner, task)
        gain += task_reward(rules.rewards, task) * (teams.size[task] == 0)
    return gain


@inlined
def keeps_conditions(rules: Rules, team: Ints, task: int, leaver: int, joiner: int) -> bool:
    """Whether a team still has its skills after an exchange, and nobody who must be apart."""
    if joiner == NOBODY and len(team) == 1:
        return True
    if joiner != NOBODY and first_apart(rules.conditions, team, leaver, joiner) != NOBODY:
        return False
    return not largest_shortage(rules.conditions, task, team, leaver, joiner)


@inlined
def _can_join(rules: Rules, teams: Teams, task: int) -> bool:
    return has_room(rules, task, teams.size[task]) and is_large_enough(rules, task, teams.size[task] + 1)


@kernel
def anneal_workers(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    temperature: float,
    trials: int,
    state: RandomState,
    meter: Meter,
) -> None:
    most_work = work_done(meter) + _MOST_WORK_PER_TRIAL * trials
    for _ in range(trials):
        if work_done(meter) > most_work:
            return
        worker = below(state, len(teams.task_of))
        options = options_of(reach, worker)
        if len(options) == 0:
            continue
        source = teams.task_of[worker]
        target = options[below(state, len(options))]
        spend(meter, 20 + 2 * teams.size[target] * q.pair_work)
        if target != source and not is_large_enough(rules, target, teams.size[target] + 1):
            continue
        gain = 0.0
        replaced = swapped = NOBODY
        third = IDLE
        if target == source:
            target = IDLE
        else:
            place = below(state, teams.size[target] + has_room(rules, target, teams.size[target]))
            if place < teams.size[target]:
                replaced = team_of(teams, target)[place]
                if source != IDLE and reaches(reach, replaced, source):
                    swapped = replaced
                if (swapped == NOBODY or rules.extended) and uniform(state) < _THIRD_TASK_SHARE:
                    theirs = options_of(reach, replaced)
                    other = theirs[below(state, len(theirs))]
                    if other not in (source, target) and _can_join(rules, teams, other):
                        swapped = NOBODY
                        third = other
                        gain = _exchange_gain(rules, q, teams, third, NOBODY, replaced)
                    elif other == target:
                        swapped = NOBODY
            gain += _exchange_gain(rules, q, teams, target, replaced, worker)
        if source != IDLE:
            gain += _exchange_gain(rules, q, teams, source, worker, swapped)
        if gain < -12 * temperature or (gain < 0 and -gain > tolerated_loss(state, temperature)):
            continue
        if rules.extended and not (
            (target == IDLE or keeps_conditions(rules, team_of(teams, target), target, replaced, worker))
            and (source == IDLE or keeps_conditions(rules, team_of(teams, source), source, worker, swapped))
            and (third == IDLE or keeps_conditions(rules, team_of(teams, third), third, NOBODY, replaced))
        ):
            continue
        work = 0
        if replaced != NOBODY:
            work += leave(q, teams, replaced)
        if source != IDLE:
            work += leave(q, teams, worker)
        if swapped != NOBODY or third != IDLE:
            work += join(q, teams, replaced, source if third == IDLE else third)
        if target != IDLE:
            work += join(q, teams, worker, target)
        spend(meter, work)
