"""`best`: the search, and a short proof where rules leave it only narrow paths."""

from dataclasses import replace

from ..core.scenario import Scenario
from .packing.improvement import SMALL_UP_TO
from .packing.search import carried_on, search
from .runs.run import Answer, Run

_SEARCH_SHARE = 0.6  # of a time limit, if a proof follows


def ends_with_a_proof(scenario: Scenario) -> bool:
    return bool(scenario.plan_rules.in_use) and len(scenario.workers) <= SMALL_UP_TO


def solve_well(scenario: Scenario, run: Run) -> Answer:
    if not ends_with_a_proof(scenario):
        return search(scenario, run)
    from .proofs.proving import FEW_NODES, FEW_TEAMS, close_gap  # HiGHS is slow to import
    from .proofs.tight_bound import tight_bound

    batch = scenario.batch
    found = search(scenario, replace(run, watch=run.watch.part(0, 0.6, _SEARCH_SHARE * run.watch.remaining)))
    watch = run.watch.part(0.6, 1, 0.9 * run.watch.remaining, with_figures=False)
    if watch.expired:
        return found
    task_of = found.trace.state_at(len(found.trace))
    proof = tight_bound(batch, task_of, watch.part(0, 0.5, watch.remaining / 2))
    better, _ = close_gap(batch, task_of, proof, watch.part(0.5, 1), FEW_TEAMS, FEW_NODES)
    return found._replace(trace=carried_on(scenario, found.trace, better, run, run.watch.silent()).trace)
