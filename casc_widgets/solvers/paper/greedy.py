"""TPG, the task-priority greedy method (Algorithm 2).

Stage one
    1. Each task that has no team proposes a team of B free candidates (`proposals.py`).
    2. The proposal of highest worth wins.
    3. If several tasks propose that team, the one with most free candidates gets it.
    4. The team is assigned. Repeat until no task can propose.
Stage two (`additions.py`)
    5. Find the free worker and the started task with room for which joining gains most.
    6. The worker joins. Repeat until nothing gains.

Both stages keep the tasks in a tournament. A task's entry there may be too high, but never too low, so a task
is looked at again only when it comes to the top.
"""

from typing import NamedTuple

import numpy as np

from ...base.compiled import Ints, inlined, kernel, prefetch, subroutine
from ...base.interrupts import CutShort, Meter, current_meter, spend, work_done
from ...base.references import by_reference
from ...core.assignments import start_trace
from ...core.batch import Reach, candidates_of, options_of
from ...core.bonds import Quality, with_row
from ...core.rules import Rules, is_large_enough, worth
from ...core.scenario import Scenario
from ...core.teams import Teams, empty_teams, join, nobody_assigned, team_of
from ..runs.run import FINISHED, Answer
from ..runs.watch import Progress, Watch
from .additions import run_stage_two
from .picks import Picks, new_picks, record_pick, with_picks
from .proposals import (
    Proposals,
    Search,
    choose_pair,
    complete_team,
    is_outdated,
    list_free_candidates,
    new_proposals,
    prefetch_candidates,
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

_PREFETCHED_FROM = 4_000  # workers; the arrays of fewer stay in the processor's caches


@by_reference
class StageOne(NamedTuple):
    proposals: Proposals
    search: Search
    rankings: Rankings
    free: Ints  # by task: how many of its candidates are free
    offers: Tournament  # by task: the worth of its proposal, or a limit on it
    is_eager: bool  # whether all tasks propose at the start, one neighbour after another


def task_priority_greedy(scenario: Scenario, watch: Watch) -> Answer:
    """If time runs out, the answer has the teams that were formed until then."""
    batch = scenario.batch
    picks = new_picks(batch.worker_count)
    seats = max(min(batch.worker_count, int(batch.seats.sum())), 1)
    stopped = FINISHED
    try:
        with watch.enforced(lambda: Progress(picks.length[0] / seats, picks.gain.sum())):
            numbering = numbering_for(batch)
            # Proposing eagerly is quicker in all, but the first teams come later.
            has_limit = watch.time_limit is not None or watch.deadline < np.inf
            _run_stages(numbering, picks, is_eager=numbering.is_by_place and not has_limit)
    except CutShort:
        stopped = watch.cause
    start = start_trace(scenario, nobody_assigned(batch), None if batch.rules.extended else 0.0)
    return Answer(with_picks(start, picks), stopped)


def _run_stages(numbering: Numbering, picks: Picks, is_eager: bool) -> None:
    batch = numbering.batch
    q = with_row(batch.quality)
    teams = empty_teams(batch)
    try:
        _run_stage_one(numbering, q, teams, picks, is_eager)
        run_stage_two(numbering, q, teams, picks)
    finally:
        made = slice(picks.length[0])
        picks.worker[made] = numbering.worker_row[picks.worker[made]]
        picks.task[made] = numbering.task_row[picks.task[made]]


def _run_stage_one(numbering: Numbering, q: Quality, teams: Teams, picks: Picks, is_eager: bool) -> None:
    batch = numbering.batch
    stage = StageOne(
        *new_proposals(batch, numbering.worker_row),
        rankings=new_rankings(batch),
        free=batch.candidate_counts.copy(),
        offers=new_tournament(np.where(batch.can_be_staffed, np.inf, -np.inf), numbering.task_row),
        is_eager=is_eager,
    )
    while not _stage_one(batch.reach, batch.rules, q, teams, stage, picks, current_meter()):
        stage = stage._replace(rankings=with_more_pairs(stage.rankings, q, teams.task_of))


@inlined
def _make_first_offers(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageOne, meter: Meter
) -> None:
    """An entry for each task that has none yet: a limit, or the worth of its proposal."""
    for task in range(len(stage.free)):
        if stage.offers.score[task] != np.inf:
            continue
        twin = stage.proposals.twin[task]
        if stage.is_eager and twin == task:
            _propose(reach, rules, q, teams.task_of, stage, twin, False, meter)
        offer = stage.proposals.worth[twin] if stage.is_eager else worth_limit(rules, stage.proposals, task)
        set_score(stage.offers, task, offer)


@kernel
def _stage_one(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageOne, picks: Picks, meter: Meter
) -> bool:
    """Returns whether it is done. If not, it must be called again with more ranked pairs."""
    _make_first_offers(reach, rules, q, teams, stage, meter)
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
    if len(row) >= _PREFETCHED_FROM:
        _prefetch_around(reach, rules, q, teams, stage, task)
    for size in range(1, len(team)):
        while size and row[team[size - 1]] > row[team[size]]:
            team[size - 1], team[size] = team[size], team[size - 1]
            size -= 1
    work = 0
    for worker in team:
        work += join(q, teams, worker, task)
        record_pick(picks, worker, task, stage.proposals.worth[stage.proposals.twin[task]], worker == team[0])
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
                prefetch_candidates(reach, stage.search, stage.proposals.twin[other])
                set_score(stage.offers, other, worth_limit(rules, stage.proposals, other))
    spend(meter, work)


@inlined
def _prefetch_around(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, stage: StageOne, task: int
) -> None:
    """Fetch together what a grant and the next proposals will read, so as not to wait for each piece."""
    proposals = stage.proposals
    for worker in candidates_of(reach, task)[:64]:
        prefetch(teams.task_of, worker)
        prefetch(q.signature, worker)
        prefetch(stage.search.bond_limit, worker)
    for worker in proposed_team(rules, proposals, task):
        for other in options_of(reach, worker)[:64]:
            prefetch(stage.free, other)
            prefetch(stage.offers.score, other)
            prefetch(stage.offers.rank, other)
            prefetch(stage.offers.winner, (len(stage.offers.score) + other) >> 1)
            prefetch(rules.min_team, other)
            prefetch(reach.candidate_start, other)
            prefetch(proposals.twin, other)
            prefetch(proposals.worth, other)
            prefetch(proposals.pair_limit, other)
            prefetch(proposals.team, other * proposals.team.shape[1])
