"""`exact`: closing the gap between an assignment and the tight bound with HiGHS.

Under the bound's prices, an assignment scores at most the bound plus the surplus (never positive) of each of its teams.
So one that beats a known score uses only teams whose surplus is within the gap, and a MILP over those is exact.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.result import OPTIMALITY_TOLERANCE
from ..core.revenue import NOBODY, nobody_assigned, potential
from ..core.scenario import Scenario
from .differences import best_of_both
from .run import Answer, Run, Watch
from .search import carried_on, search
from .team_pool import Found, Prices, room_for
from .team_search import new_scratch, search_task
from .tight_bound import Proof, tight_bound

DEFAULT_SECONDS = 60.0
_MOST_TEAMS = 150_000
_FIRST_TEAMS = 6_000
_SMALL_PAIRS = 1_000
_SMALL_NODES = 200
_LISTING_EFFORT = 3_000_000


class Verdict(NamedTuple):
    task_of: Ints
    bound: float


def solve_exactly(scenario: Scenario, run: Run) -> Answer:
    batch = scenario.batch
    watch = run.watch if run.watch.time_limit is not None else replace(run.watch, time_limit=DEFAULT_SECONDS)
    # A fixed amount of search, if there is the time, so that a proven answer repeats exactly.
    ample = watch.remaining > 3 + batch.worker_count / 100
    searching = watch.part(0, 0.2, watch.remaining * 0.4)
    trace = search(
        scenario, replace(run, watch=replace(searching, time_limit=None) if ample else searching)
    ).trace
    task_of = trace.state_at(len(trace))
    proof = tight_bound(batch, task_of, watch.part(0.2, 0.5, watch.remaining * 0.6))
    verdict = close_gap(batch, task_of, proof, watch.part(0.5, 1))
    trace = carried_on(batch, trace, verdict.task_of, run)
    proven = verdict.bound - trace.potential[-1] <= OPTIMALITY_TOLERANCE
    return Answer(
        trace, "finished" if proven else watch.outcome if watch.expired else "size limit", verdict.bound
    )


def prove(batch: Batch, task_of: Ints, watch: Watch) -> float:
    """The tight bound. On a small scenario a short MILP follows, which often brings it down to the optimum."""
    if batch.pair_count > _SMALL_PAIRS:
        return tight_bound(batch, task_of, watch).bound
    proof = tight_bound(batch, task_of, watch.part(0, 0.5))
    return close_gap(batch, task_of, proof, watch.part(0.5, 1), _FIRST_TEAMS, _SMALL_NODES).bound


def close_gap(
    batch: Batch,
    task_of: Ints,
    proof: Proof,
    watch: Watch,
    most_teams: int = _MOST_TEAMS,
    most_nodes: int = 2**31 - 1,
) -> Verdict:
    """Solve over ever more teams, until the bound meets the score or a limit is reached."""
    bound, room = proof.bound, _FIRST_TEAMS
    while proof.prices is not None and not watch.expired:
        score = potential(batch, task_of)
        if bound - score <= OPTIMALITY_TOLERANCE:
            break
        ceiling = float(proof.prices.worker.sum() + proof.prices.task.sum()) + OPTIMALITY_TOLERANCE / 100
        teams, shortfall = _teams_within(batch, proof.prices, ceiling - score, room, watch)
        if watch.expired:
            break
        packed, packed_bound = _pack(batch, teams, task_of, watch, most_nodes)
        task_of = best_of_both(batch, task_of, packed)
        # Either an assignment uses only listed teams, or it pays the shortfall for one that is not.
        bound = min(bound, max(packed_bound, ceiling - shortfall, potential(batch, task_of)))
        watch.report(watch.fraction(room / most_teams), potential(batch, task_of), bound)
        if (
            room >= most_teams
            or packed_bound > max(ceiling - shortfall, potential(batch, task_of)) + OPTIMALITY_TOLERANCE
        ):
            break  # no more room, or the MILP itself was cut short
        room = min(5 * room, most_teams)
    return Verdict(task_of, bound)


def _teams_within(batch: Batch, prices: Prices, gap: float, room: int, watch: Watch) -> tuple[Found, float]:
    """Teams whose surplus is within the gap, or a smaller one if they are too many, and the least shortfall of any other."""
    scratch, out = new_scratch(batch), room_for(room, int(batch.seats.max()))
    for _ in range(12):
        count, shortfall = 0, gap
        for task, price in enumerate(prices.task):
            if count == room or watch.expired:
                shortfall = 0.0
                break
            missed, count, _ = search_task(
                batch.reach,
                batch.quality,
                prices.worker,
                task,
                price - gap,
                True,
                _LISTING_EFFORT,
                scratch,
                out,
                count,
            )
            shortfall = min(shortfall, price - missed)
        if count < room:
            break
        gap *= 0.6
    return out.select(slice(count)), shortfall


def _pack(batch: Batch, teams: Found, task_of: Ints, watch: Watch, most_nodes: int) -> tuple[Ints, float]:
    """The best disjoint choice of these teams that HiGHS finds, and a bound on any such choice."""
    packed, count, rows = nobody_assigned(batch), len(teams.worth), batch.worker_count + batch.task_count
    if not count:
        return packed, 0.0
    uses = np.column_stack((teams.members, batch.worker_count + teams.task))
    used, ones = uses != NOBODY, np.ones(count)
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "presolve": "off",  # it gains nothing here, and cannot be interrupted
        "mip_rel_gap": 0.0,
        "mip_abs_gap": OPTIMALITY_TOLERANCE / 10,
        "mip_max_nodes": most_nodes,
        "time_limit": max(watch.remaining, 0.0),
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    none = np.empty(0, np.int32)
    highs.addRows(rows, np.full(rows, -np.inf), np.ones(rows), 0, none, none, np.empty(0))
    starts = np.append(0, np.cumsum(used.sum(axis=1))[:-1]).astype(np.int32)
    highs.addCols(
        count,
        teams.worth,
        0 * ones,
        ones,
        used.sum(),
        starts,
        uses[used].astype(np.int32),
        np.ones(used.sum()),
    )
    every = np.arange(count, dtype=np.int32)
    highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    together = (task_of[teams.members] == teams.task[:, None]).sum(axis=1, where=used[:, :-1])
    sizes = np.bincount(task_of + 1, minlength=batch.task_count + 1)[teams.task + 1]
    highs.setSolution(
        count, every, ((together == sizes) & (together == used[:, :-1].sum(axis=1))).astype(float)
    )
    for check in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        check.subscribe(lambda event: event.interrupt(watch.expired))
    highs.run()
    info, status = highs.getInfo(), highspy.HighsModelStatus
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        for team in np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5):
            packed[teams.members[team][used[team, :-1]]] = teams.task[team]
    trusted = highs.getModelStatus() in (
        status.kOptimal,
        status.kTimeLimit,
        status.kSolutionLimit,
        status.kInterrupt,
    )
    return packed, info.mip_dual_bound if trusted and math.isfinite(info.mip_dual_bound) else math.inf
