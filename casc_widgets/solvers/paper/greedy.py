"""TPG, the task-priority greedy method (Algorithm 2).

Stage one
    1. Each task that has no team proposes a team of B free candidates (`proposals.py`).
    2. The proposal of highest worth wins.
    3. If several tasks propose that team, the one with most free candidates gets it.
    4. The team is assigned. Repeat until no task can propose.
Stage two
    5. Find the free worker and the started task with room for which joining gains most.
    6. The worker joins. Repeat until nothing gains.

Both stages keep the tasks in a tournament. A task's entry there may be too high, but never too low, so a task
is looked at again only when it comes to the top.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel, subroutine
from ...base.interrupts import CutShort, Meter, current_meter, spend, work_done
from ...base.references import by_reference
from ...core.assignments import start_trace
from ...core.batch import Reach, candidates_of, options_of
from ...core.bonds import Quality, bond, prepare_bonds, with_row
from ...core.rules import Rules, has_room, is_large_enough, worth
from ...core.scenario import Scenario
from ...core.teams import IDLE, NOBODY, Teams, empty_teams, join, joining_gain, nobody_assigned, team_of
from ...core.trace import CHANGE, STEP, StepKind, Trace, records
from ..runs.run import FINISHED, Answer
from ..runs.watch import Progress, Watch
from .proposals import (
    Proposals,
    Search,
    choose_pair,
    complete_team,
    is_outdated,
    list_free_candidates,
    new_proposals,
    proposed_team,
    worth_limit,
)
from .renumbering import Numbering, numbering_for
from .shared_rankings import (
    Rankings,
    is_crowded,
    new_rankings,
    take_ranked_additions,
    take_ranked_pair,
    with_more_pairs,
)
from .tournament import Tournament, best_item, new_tournament, set_score


@by_reference
class Picks(NamedTuple):
    """A row for each worker who is assigned, in order. A step's gain is on its first row."""

    length: Ints  # one entry
    worker: Ints
    task: Ints
    gain: Floats
    begins_step: Ints
    in_stage_two: Ints


@by_reference
class StageOne(NamedTuple):
    proposals: Proposals
    search: Search
    rankings: Rankings
    free: Ints  # by task: how many of its candidates are free
    offers: Tournament  # by task: the worth of its proposal, or a limit on it


@by_reference
class StageTwo(NamedTuple):
    bond_sum: Floats  # by valid pair: the candidate's bonds with the first `counted` members
    counted: Ints  # by task
    wanted: Ints  # by task: the best worker to add, when last looked for
    offers: Tournament  # by task: the gain from that worker


def task_priority_greedy(scenario: Scenario, watch: Watch) -> Answer:
    """If time runs out, the answer has the teams that were formed until then."""
    batch = scenario.batch
    picks = _new_picks(batch.worker_count)
    seats = max(min(batch.worker_count, int(batch.seats.sum())), 1)
    stopped = FINISHED
    try:
        with watch.enforced(lambda: Progress(picks.length[0] / seats, picks.gain.sum())):
            _run_stages(numbering_for(batch), picks)
    except CutShort:
        stopped = watch.cause
    start = start_trace(scenario, nobody_assigned(batch), None if batch.rules.extended else 0.0)
    return Answer(_recorded(start, picks), stopped)


def _run_stages(numbering: Numbering, picks: Picks) -> None:
    batch = numbering.batch
    q = with_row(batch.quality)
    teams = empty_teams(batch)
    try:
        _run_stage_one(numbering, q, teams, picks)
        _stage_two(batch.reach, batch.rules, q, teams, _new_stage_two(numbering), picks, current_meter())
    finally:
        made = slice(picks.length[0])
        picks.worker[made] = numbering.worker_row[picks.worker[made]]
        picks.task[made] = numbering.task_row[picks.task[made]]


def _run_stage_one(numbering: Numbering, q: Quality, teams: Teams, picks: Picks) -> None:
    batch = numbering.batch
    stage = StageOne(
        *new_proposals(batch, numbering.worker_row),
        rankings=new_rankings(batch),
        free=batch.candidate_counts.copy(),
        offers=new_tournament(np.where(batch.can_be_staffed, np.inf, -np.inf), numbering.task_row),
    )
    while not _stage_one(batch.reach, batch.rules, q, teams, stage, picks, current_meter()):
        stage = stage._replace(rankings=with_more_pairs(stage.rankings, q, teams.task_of))


@kernel
def _stage_one(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageOne, picks: Picks, meter: Meter
) -> bool:
    """Returns whether it is done. If not, it must be called again with more ranked pairs."""
    while True:
        task, offer = best_item(stage.offers)
        if offer < 0:
            return True
        spend(meter, 100)
        twin = stage.proposals.twin[task]
        # Step 1, unless a lower limit on the task's proposal lets it wait.
        if is_outdated(rules, teams.task_of, stage.proposals, task):
            crowded = is_crowded(stage.rankings.crowd, twin)
            has_pair = crowded and take_ranked_pair(
                stage.rankings, teams.task_of, stage.proposals, twin, meter
            )
            if has_pair:
                stage.proposals.worth[twin] = -1.0
            limit = worth_limit(rules, stage.proposals, task)
            if limit < offer:
                set_score(stage.offers, task, limit)
                continue
            if crowded and not has_pair and stage.rankings.pairs.budget[0] < 0:
                return False
            _propose(reach, rules, q, teams.task_of, stage, twin, has_pair, meter)
        # Step 2: the task wins if its entry was its proposal's true worth.
        if stage.proposals.worth[twin] < offer:
            set_score(stage.offers, task, stage.proposals.worth[twin])
            continue
        # Steps 3 and 4.
        task = _task_with_most_candidates(reach, rules, q, teams.task_of, stage, task, meter)
        _assign_team(reach, rules, q, teams, stage, task, picks, meter)


@subroutine
def _propose(
    reach: Reach,
    rules: Rules,
    q: Quality,
    task_of: Ints,
    stage: StageOne,
    twin: int,
    has_pair: bool,
    meter: Meter,
) -> None:
    proposals = stage.proposals
    team = proposed_team(rules, proposals, twin)
    size = 2
    total = proposals.pair_limit[twin]
    if has_pair:
        size, total = take_ranked_additions(
            reach, q, stage.rankings, task_of, stage.search, twin, team, total, meter
        )
    if size < len(team) or not has_pair:
        before = work_done(meter)
        spend(meter, 4 * len(candidates_of(reach, twin)))
        count = list_free_candidates(reach, q, task_of, stage.search, twin)
        if not has_pair:
            choose_pair(q, task_of, proposals, stage.search, twin, count, meter)
            total = proposals.pair_limit[twin]
            stage.rankings.pairs.budget[0] -= (work_done(meter) - before) * is_crowded(
                stage.rankings.crowd, twin
            )
        if size < len(team):
            total = complete_team(q, stage.search, team, size, total, count, meter)
    proposals.worth[twin] = worth(rules, twin, total, len(team))


@inlined
def _task_with_most_candidates(
    reach: Reach, rules: Rules, q: Quality, task_of: Ints, stage: StageOne, task: int, meter: Meter
) -> int:
    """Step 3.

    A task that proposes the same team has the same worth, so its entry is as high as the winner's.
    """
    team = proposed_team(rules, stage.proposals, task)
    offer = stage.offers.score[task]
    for rival in options_of(reach, team[0]):
        if stage.offers.score[rival] >= offer and stage.free[rival] > stage.free[task]:
            twin = stage.proposals.twin[rival]
            if is_outdated(rules, task_of, stage.proposals, rival):
                crowded = is_crowded(stage.rankings.crowd, twin)
                has_pair = crowded and take_ranked_pair(stage.rankings, task_of, stage.proposals, twin, meter)
                _propose(reach, rules, q, task_of, stage, twin, has_pair, meter)
            theirs = proposed_team(rules, stage.proposals, rival)
            same = len(theirs) == len(team)
            for at in range(len(team)):
                same = same and theirs[at] == team[at]
            if same:
                task = rival
    return task


@inlined
def _assign_team(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    stage: StageOne,
    task: int,
    picks: Picks,
    meter: Meter,
) -> None:
    """Step 4. The members join in the order of their rows."""
    team = proposed_team(rules, stage.proposals, task)
    row = stage.search.row
    for size in range(1, len(team)):
        while size and row[team[size - 1]] > row[team[size]]:
            team[size - 1], team[size] = team[size], team[size - 1]
            size -= 1
    work = 0
    for worker in team:
        work += join(q, teams, worker, task)
        _record(picks, worker, task, stage.proposals.worth[stage.proposals.twin[task]], worker == team[0])
    set_score(stage.offers, task, -np.inf)
    for worker in team_of(teams, task):
        spend(meter, 20 * len(options_of(reach, worker)))
        for other in options_of(reach, worker):
            stage.free[other] -= 1
            if stage.offers.score[other] < 0:
                continue
            if not is_large_enough(rules, other, stage.free[other]):
                set_score(stage.offers, other, -np.inf)
            elif is_outdated(rules, teams.task_of, stage.proposals, other):
                set_score(stage.offers, other, worth_limit(rules, stage.proposals, other))
    spend(meter, work)


def _new_stage_two(numbering: Numbering) -> StageTwo:
    batch = numbering.batch
    return StageTwo(
        bond_sum=np.zeros(batch.pair_count),
        counted=np.zeros(batch.task_count, np.int64),
        wanted=np.full(batch.task_count, NOBODY),
        offers=new_tournament(np.full(batch.task_count, np.inf), numbering.task_row),
    )


@kernel
def _stage_two(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageTwo, picks: Picks, meter: Meter
) -> None:
    while True:
        task, gain = best_item(stage.offers)
        if gain <= q.min_gain:
            return
        # Step 6, unless another task has taken the worker meanwhile.
        worker = stage.wanted[task]
        if worker != NOBODY and teams.task_of[worker] == IDLE:
            join(q, teams, worker, task)
            picks.in_stage_two[picks.length[0]] = True
            _record(picks, worker, task, gain, True)
        # Step 5.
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


def _new_picks(workers: int) -> Picks:
    worker, task, begins_step, in_stage_two = np.zeros((4, workers), np.int64)
    return Picks(np.zeros(1, np.int64), worker, task, np.zeros(workers), begins_step, in_stage_two)


@inlined
def _record(picks: Picks, worker: int, task: int, gain: float, begins_step: bool) -> None:
    at = picks.length[0]
    picks.worker[at] = worker
    picks.task[at] = task
    picks.gain[at] = gain if begins_step else 0.0
    picks.begins_step[at] = begins_step
    picks.length[0] += 1


def _recorded(trace: Trace, picks: Picks) -> Trace:
    count = int(picks.length[0])
    first = np.flatnonzero(picks.begins_step)
    gain = picks.gain[first]
    added = picks.in_stage_two[first] == 1
    steps = records(
        STEP,
        len(first),
        kind=np.where(added, StepKind.TPG_ADD, StepKind.TPG_TEAM),
        worker=np.where(added, picks.worker[first], NOBODY),
        target=picks.task[first],
        utility_before=np.where(added, 0.0, np.nan),
        utility_after=np.where(added, gain, np.nan),
        potential=np.cumsum(gain * ~added) + np.cumsum(gain * added),
    )
    step = np.cumsum(picks.begins_step[:count])
    changes = records(
        CHANGE, count, step=step, worker=picks.worker[:count], source=IDLE, target=picks.task[:count]
    )
    return trace.extended(steps, changes)
