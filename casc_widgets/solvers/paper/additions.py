"""TPG's second stage: steps 5 and 6 of `greedy.py`."""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel, subroutine
from ...base.interrupts import Meter, current_meter, spend
from ...base.references import by_reference
from ...core.batch import Reach, candidates_of
from ...core.bonds import Quality, bond, prepare_bonds
from ...core.rules import Rules, has_room
from ...core.teams import IDLE, NOBODY, Teams, join, joining_gain, team_of
from .picks import Picks, record_pick
from .renumbering import Numbering
from .tournament import Tournament, best_item, new_tournament, set_score


@by_reference
class StageTwo(NamedTuple):
    bond_sum: Floats  # by valid pair: the candidate's bonds with the first `counted` members
    counted: Ints  # by task
    wanted: Ints  # by task: the best worker to add, when last looked for
    offers: Tournament  # by task: the gain from that worker


def run_stage_two(numbering: Numbering, q: Quality, teams: Teams, picks: Picks) -> None:
    batch = numbering.batch
    _stage_two(batch.reach, batch.rules, q, teams, _new_stage_two(numbering), picks, current_meter())


def _new_stage_two(numbering: Numbering) -> StageTwo:
    batch = numbering.batch
    return StageTwo(
        bond_sum=np.zeros(batch.pair_count),
        counted=np.zeros(batch.task_count, np.int64),
        wanted=np.full(batch.task_count, NOBODY),
        offers=new_tournament(np.full(batch.task_count, -np.inf), numbering.task_row),
    )


@kernel
def _stage_two(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageTwo, picks: Picks, meter: Meter
) -> None:
    for task in range(len(stage.wanted)):
        _renew_offer(reach, rules, q, teams, stage, task, meter)
    while True:
        task, gain = best_item(stage.offers)
        if gain <= q.min_gain:
            return
        # Step 6, unless another task has taken the worker meanwhile.
        worker = stage.wanted[task]
        if worker != NOBODY and teams.task_of[worker] == IDLE:
            join(q, teams, worker, task)
            picks.in_stage_two[picks.length[0]] = True
            record_pick(picks, worker, task, gain, True)
        _renew_offer(reach, rules, q, teams, stage, task, meter)


@subroutine
def _renew_offer(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageTwo, task: int, meter: Meter
) -> None:
    """Step 5."""
    gain, stage.wanted[task] = _best_addition(reach, rules, q, teams, stage, task, meter)
    set_score(stage.offers, task, gain)


@inlined
def _best_addition(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageTwo, task: int, meter: Meter
) -> tuple[float, int]:
    best = -np.inf
    chosen = NOBODY
    if teams.size[task] == 0 or not has_room(rules, task, teams.size[task]):
        return best, chosen
    candidates = candidates_of(reach, task)
    bond_sum = stage.bond_sum[reach.candidate_start[task] : reach.candidate_start[task + 1]]
    for member in team_of(teams, task)[stage.counted[task] :]:
        spend(meter, prepare_bonds(q, member, len(candidates)))
        for at in range(len(candidates)):
            if teams.task_of[candidates[at]] == IDLE:
                bond_sum[at] += bond(q, member, candidates[at])
    stage.counted[task] = teams.size[task]
    spend(meter, 3 * len(candidates))
    for at in range(len(candidates)):
        if teams.task_of[candidates[at]] == IDLE:
            gain = joining_gain(rules, teams, task, bond_sum[at])
            if gain > best:
                best = gain
                chosen = candidates[at]
    return best, chosen
