"""Annealing over workers: one joins a team, takes a member's place, or swaps places with it."""

from ...base.compiled import inlined, kernel
from ...base.interrupts import Meter, spend, work_done
from ...core.batch import Reach, options_of, reaches
from ...core.bonds import Quality, bond
from ...core.rules import Rules, has_room, is_large_enough, worth
from ...core.teams import IDLE, NOBODY, Teams, join, leave, team_of
from .random_numbers import RandomState, below, tolerated_loss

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
    return worth(rules, task, total, size) - before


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
        if target == source:
            target = IDLE
        else:
            place = below(state, teams.size[target] + has_room(rules, target, teams.size[target]))
            if place < teams.size[target]:
                replaced = team_of(teams, target)[place]
                if source != IDLE and reaches(reach, replaced, source):
                    swapped = replaced
            gain = _exchange_gain(rules, q, teams, target, replaced, worker)
        if source != IDLE:
            gain += _exchange_gain(rules, q, teams, source, worker, swapped)
        if gain < -12 * temperature or (gain < 0 and -gain > tolerated_loss(state, temperature)):
            continue
        work = 0
        if replaced != NOBODY:
            work += leave(q, teams, replaced)
        if source != IDLE:
            work += leave(q, teams, worker)
        if swapped != NOBODY:
            work += join(q, teams, swapped, source)
        if target != IDLE:
            work += join(q, teams, worker, target)
        spend(meter, work)
