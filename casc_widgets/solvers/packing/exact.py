"""`exact`: closing the gap between an assignment and the tight bound with HiGHS.

Under the bound's prices, an assignment scores at most the bound plus the surplus (never positive) of each of
its teams. So one that beats a known score uses only teams whose surplus is within the gap, and a MILP over
those is exact.
"""

from contextlib import suppress
from dataclasses import replace

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.result import attains
from ...core.scenario import Scenario
from ...core.scores import standing
from ..paper.bounds import Bound
from ..runs.run import FINISHED, SIZE_LIMIT, Answer, Run
from ..runs.watch import Watch
from .differences import best_of_both
from .packing_model import pack_teams, packing_model, targets_of
from .search import carried_on, first_equilibrium, improved
from .team_search import teams_within
from .tight_bound import Proof, bound_from, tight_bound

DEFAULT_SECONDS = 60.0

_FIRST_TEAMS = 6_000
_MOST_TEAMS = 150_000
_MOST_SEATS = 1_500_000  # in all the listed teams together
_MILP_WORKERS = 500  # beyond, time is better spent on the bound
_SMALL_PAIRS = 1_000
_SMALL_NODES = 200
_LISTING_EFFORT = 3_000_000
_ROUNDING_MARGIN = 1e-10  # as a share of all the prices


def solve_exactly(scenario: Scenario, run: Run) -> Answer:
    batch = scenario.batch
    watch = run.watch if run.watch.time_limit is not None else replace(run.watch, time_limit=DEFAULT_SECONDS)
    _, (trace, stopped, _) = first_equilibrium(scenario, run, watch.part(0, 0.05))
    if stopped == FINISHED:
        searching = watch.part(0.05, 0.2, watch.remaining * 0.4)
        # A fixed amount of search, if there is the time, so that a proven answer repeats exactly.
        if watch.remaining > 3 + batch.worker_count / 100:
            searching = searching.paced_by_work()
        trace = improved(scenario, trace, run, searching).trace
    task_of = trace.state_at(len(trace))
    share = 0.6 if batch.worker_count <= _MILP_WORKERS else 0.9
    proof = tight_bound(batch, task_of, watch.part(0.2, 0.5, watch.remaining * share))
    better, bound = close_gap(batch, task_of, proof, watch.part(0.5, 1))
    if better is not task_of:
        trace = carried_on(scenario, trace, better, run, watch.silent()).trace
    if attains(standing(batch, trace.state_at(len(trace))).net_score, bound):
        return Answer(trace, FINISHED, bound)
    if watch.expired:
        return Answer(trace, watch.cause, bound)
    return Answer(trace, proof.stopped if proof.prices is None else SIZE_LIMIT, bound)


def prove(batch: Batch, task_of: Ints, watch: Watch) -> Bound:
    """The tight bound. On a small scenario a short MILP follows, and often lowers it to the optimum."""
    if batch.pair_count > _SMALL_PAIRS:
        proof = tight_bound(batch, task_of, watch)
        return Bound(proof.bound, proof.stopped)
    proof = tight_bound(batch, task_of, watch.part(0, 0.5))
    _, bound = close_gap(batch, task_of, proof, watch.part(0.5, 1), _FIRST_TEAMS, _SMALL_NODES)
    return Bound(bound, watch.outcome)


def close_gap(
    batch: Batch,
    task_of: Ints,
    proof: Proof,
    watch: Watch,
    most_teams: int = _MOST_TEAMS,
    most_nodes: int = 2**31 - 1,
) -> tuple[Ints, float]:
    """Solve over ever more teams, until the bound meets the score or a limit is reached.

    Returns the best assignment and the bound.
    """
    bound = proof.bound
    if proof.prices is None:
        return task_of, bound
    width = int(batch.seats.max())
    most_teams = min(most_teams, _MOST_SEATS // width)
    room = min(_FIRST_TEAMS, most_teams)
    targets = targets_of(batch, task_of)
    priced = batch.weighted(*proof.weights)
    margin = _ROUNDING_MARGIN * float(proof.prices.worker.sum() + proof.prices.task.sum())
    price_sum = bound_from(proof.prices, proof.weights, targets) + margin
    with suppress(CutShort), watch.with_grace(0.4).enforced():
        score = standing(batch, task_of).net_score
        while not watch.expired and not attains(score, bound):
            teams, shortfall = teams_within(
                priced, proof.prices, price_sum - score, watch, room=room, width=width, effort=_LISTING_EFFORT
            )
            if watch.expired:
                break
            model = packing_model(priced, teams, targets)
            packed, packed_bound = pack_teams(priced, model, task_of, watch, most_nodes)
            task_of = best_of_both(batch, task_of, packed)
            score = standing(batch, task_of).net_score
            # Either an assignment uses only listed teams, or it pays the shortfall for one that is not.
            unlisted_bound = max(price_sum - shortfall, score)
            bound = min(bound, max(packed_bound, unlisted_bound))
            if bound - score <= margin:  # which matters where the net score is near 0
                bound = score
            watch.report(watch.fraction(room / most_teams), score, bound)
            if room >= most_teams or not attains(unlisted_bound, packed_bound):
                break  # no more room, or the MILP itself was cut short
            room = min(5 * room, most_teams)
    return task_of, float(bound)
