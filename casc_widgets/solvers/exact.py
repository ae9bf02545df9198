"""`exact`: closing the gap between an assignment and the tight bound with HiGHS.

Under the bound's prices, an assignment scores at most the bound plus the surplus (never positive) of each of
its teams. So one that beats a known score uses only teams whose surplus is within the gap, and a MILP over
those is exact.
"""

from dataclasses import replace
from typing import NamedTuple

from ..core.batch import Batch
from ..core.compiled import Ints
from ..core.result import OPTIMALITY_TOLERANCE
from ..core.revenue import potential
from ..core.scenario import Scenario
from .differences import best_of_both
from .milp import pack_teams
from .run import Answer, Run, Watch
from .search import carried_on, search
from .team_listing import teams_within
from .tight_bound import Proof, tight_bound

DEFAULT_SECONDS = 60.0
_MOST_TEAMS = 150_000
_FIRST_TEAMS = 6_000
_MILP_WORKERS = 500  # beyond, time is better spent on the bound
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
    bounding = watch.part(0.2, 0.5, watch.remaining * (0.6 if batch.worker_count <= _MILP_WORKERS else 0.9))
    proof = tight_bound(batch, task_of, bounding)
    unpriced = proof.prices is None and bounding.expired
    verdict = close_gap(batch, task_of, proof, watch.part(0.5, 1))
    trace = carried_on(batch, trace, verdict.task_of, run)
    if verdict.bound - trace.potential[-1] <= OPTIMALITY_TOLERANCE:
        return Answer(trace, "finished", verdict.bound)
    stopped = watch.outcome if watch.expired else "time limit" if unpriced else "size limit"
    return Answer(trace, stopped, verdict.bound)


def prove(batch: Batch, task_of: Ints, watch: Watch) -> float:
    """The tight bound. On a small scenario a short MILP follows, and often lowers it to the optimum."""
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
    bound, room, width = proof.bound, _FIRST_TEAMS, int(batch.seats.max(initial=0))
    while proof.prices is not None and not watch.expired:
        score = potential(batch, task_of)
        if bound - score <= OPTIMALITY_TOLERANCE:
            break
        ceiling = float(proof.prices.worker.sum() + proof.prices.task.sum()) + OPTIMALITY_TOLERANCE / 100
        teams, shortfall = teams_within(
            batch, proof.prices, ceiling - score, watch, room=room, width=width, effort=_LISTING_EFFORT
        )
        if watch.expired:
            break
        packed, packed_bound = pack_teams(batch, teams, task_of, watch, most_nodes)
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
