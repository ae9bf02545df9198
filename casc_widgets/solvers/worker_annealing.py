"""Annealing over workers: one joins a team, takes a member's place, or trades places with it."""

from ..core.batch import Reach
from ..core.compiled import inlined, kernel
from ..core.cooperation import Quality, bond
from ..core.revenue import IDLE, NOBODY, Teams, recount, seat, team_of, unseat, worth
from .chance import Dice, below, tolerated_loss
from .team_pool import reaches


@inlined
def _exchange_gain(reach: Reach, q: Quality, teams: Teams, task: int, leaver: int, joiner: int) -> float:
    """What a team gains when one worker leaves and another joins. Either may be `NOBODY`."""
    total, size = teams.total[task], teams.size[task]
    before = worth(total, size, reach.min_team)
    if leaver != NOBODY:
        total, size = total - teams.ties[leaver], size - 1
    if joiner != NOBODY:
        size += 1
        for member in team_of(teams, task):
            total += bond(q, joiner, member) * (member != leaver)
    return worth(total, size, reach.min_team) - before


@kernel
def anneal_workers(
    reach: Reach, q: Quality, teams: Teams, temperature: float, trials: int, dice: Dice
) -> None:
    for _ in range(trials):
        worker = below(dice, len(teams.task_of))
        first, options = (
            reach.option_start[worker],
            reach.option_start[worker + 1] - reach.option_start[worker],
        )
        if options == 0:
            continue
        source, target = teams.task_of[worker], reach.options[first + below(dice, options)]
        if target != source and teams.size[target] + 1 < reach.min_team:
            continue
        gain, ousted, traded = 0.0, NOBODY, NOBODY
        if target == source:
            target = IDLE
        else:
            place = below(dice, min(teams.size[target] + 1, reach.capacity[target]))
            if place < teams.size[target]:
                ousted = teams.members[teams.seat_start[target] + place]
                if source != IDLE and reaches(reach, ousted, source):
                    traded = ousted
            gain = _exchange_gain(reach, q, teams, target, ousted, worker)
        if source != IDLE:
            gain += _exchange_gain(reach, q, teams, source, worker, traded)
        if gain < -12 * temperature or (gain < 0 and -gain > tolerated_loss(dice, temperature)):
            continue
        if ousted != NOBODY:
            unseat(teams, ousted)
        if source != IDLE:
            unseat(teams, worker)
            if traded != NOBODY:
                seat(teams, traded, source)
            recount(q, teams, source)
        if target != IDLE:
            seat(teams, worker, target)
            recount(q, teams, target)
