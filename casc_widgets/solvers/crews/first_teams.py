"""Complete teams, formed task by task from the workers who are idle."""

from contextlib import suppress

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...base.interrupts import CutShort, Meter, current_meter, spend
from ...core.batch import Batch, Reach, candidates_of, options_of, reaches
from ...core.bonds import Quality, with_row
from ...core.rules import (
    Rules,
    first_apart,
    has_room,
    is_large_enough,
    largest_shortage,
    pair_reward,
    skills_brought,
)
from ...core.scores import without_incomplete_teams
from ...core.teams import IDLE, NOBODY, Teams, form_teams, join, leave, team_of, value_after
from ..paper.proposals import add_bonds_with
from ..runs.watch import Watch


def with_more_teams(
    batch: Batch, task_of: Ints, watch: Watch, random: np.random.Generator | None = None
) -> Ints:
    """Pins and the earlier plan come first, and then the musts. `random` takes the place of q."""
    rewards = batch.rules.rewards
    teams = form_teams(batch, task_of)
    q = with_row(batch.quality)
    problem = (batch.reach, batch.rules, q, teams)
    luck = np.empty(0) if random is None else random.random(batch.worker_count) * q.highest
    bond_sum = np.empty(batch.candidate_counts.max(initial=0))
    with suppress(CutShort), watch.with_grace(0.4).enforced():
        _seat_where_expected(*problem, np.argsort(~rewards.must_place, kind="stable"), current_meter())
        order = np.lexsort((batch.candidate_counts, ~rewards.must_staff, teams.size == 0))
        order = order[batch.can_be_staffed[order] | (teams.size[order] > 0)]
        for _ in range(2):  # Those who are sent away from a team that fails get a second chance.
            _complete_teams(*problem, order, luck, bond_sum, current_meter())
    return without_incomplete_teams(batch, teams.task_of)


@kernel
def _seat_where_expected(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, order: Ints, meter: Meter
) -> None:
    """At their only task if they must be placed, or else at their task in the earlier plan."""
    for worker in order:
        options = options_of(reach, worker)
        task = rules.rewards.kept[worker]
        if rules.rewards.must_place[worker] and len(options) == 1:
            task = options[0]
        if (
            teams.task_of[worker] == IDLE
            and reaches(reach, worker, task)
            and has_room(rules, task, teams.size[task])
            and first_apart(rules.conditions, team_of(teams, task), NOBODY, worker) == NOBODY
        ):
            spend(meter, join(q, teams, worker, task))


@kernel
def _complete_teams(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    order: Ints,
    luck: Floats,
    bond_sum: Floats,
    meter: Meter,
) -> None:
    for task in order:
        candidates = candidates_of(reach, task)
        for at in range(len(candidates)):
            bond_sum[at] = 0.0
        counted = 0
        while has_room(rules, task, teams.size[task]) and not _is_complete(rules, teams, task):
            for member in team_of(teams, task)[counted:]:
                add_bonds_with(q, member, candidates, bond_sum, meter)
            counted = teams.size[task]
            spend(meter, 20 * len(candidates))
            worker = _best_idle(rules, teams, task, candidates, luck, bond_sum)
            if worker == NOBODY:
                break
            spend(meter, join(q, teams, worker, task))
        if value_after(rules, team_of(teams, task), task, teams.total[task], NOBODY, NOBODY) <= 0:
            while teams.size[task]:
                spend(meter, leave(q, teams, team_of(teams, task)[teams.size[task] - 1]))


@inlined
def _is_complete(rules: Rules, teams: Teams, task: int) -> bool:
    team = team_of(teams, task)
    return is_large_enough(rules, task, len(team)) and not largest_shortage(
        rules.conditions, task, team, NOBODY, NOBODY
    )


@inlined
def _best_idle(
    rules: Rules, teams: Teams, task: int, candidates: Ints, luck: Floats, bond_sum: Floats
) -> int:
    """Skills that the team lacks come first. Nobody is chosen if nobody brings one."""
    team = team_of(teams, task)
    lacks_skills = largest_shortage(rules.conditions, task, team, NOBODY, NOBODY) > 0
    chosen = NOBODY
    most_skills = int(lacks_skills)
    best = -np.inf
    for at, worker in enumerate(candidates):
        if teams.task_of[worker] != IDLE:
            continue
        skills = skills_brought(rules.conditions, task, team, worker) if lacks_skills else 0
        gain = pair_reward(rules.rewards, worker, task)
        gain += luck[worker] if len(luck) else bond_sum[at] / max(len(team), 1)
        is_better = skills > most_skills or (skills == most_skills and gain > best)
        if is_better and first_apart(rules.conditions, team, NOBODY, worker) == NOBODY:
            chosen = worker
            most_skills = skills
            best = gain
    return chosen
