"""`exact`: `best`'s search, the tight bound, and the work that closes the gap between them."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.result import attains
from ...core.scenario import Scenario
from ...core.scores import standing
from ..packing.differences import best_of_both
from ..packing.improvement import improve
from ..packing.search import carried_on, first_equilibrium, improved
from ..runs.run import FINISHED, SIZE_LIMIT, Answer, Run
from ..runs.watch import Watch, result_of, second_thread
from .proving import FEW_NODES, FEW_TEAMS, close_gap
from .tight_bound import Proof, tight_bound

DEFAULT_SECONDS = 60.0

_MILP_WORKERS = 500  # beyond, no proof is in sight, and time is better spent on the search
_BOUND_SHARE = 0.3  # of the time that the first search leaves, at most
_SEARCH_SECONDS = 1.0  # beside the proof, between two looks at whether it has ended


def solve_exactly(scenario: Scenario, run: Run) -> Answer:
    batch = scenario.batch
    watch = run.watch if run.watch.time_limit is not None else replace(run.watch, time_limit=DEFAULT_SECONDS)
    _, (trace, stopped, _) = first_equilibrium(scenario, run, watch.part(0, 0.05))
    if stopped == FINISHED:
        searching = watch.part(0.05, 0.2, watch.remaining * 0.6)
        # A fixed amount of search, if there is the time, so that a quick proof repeats exactly.
        if watch.remaining > 2 + batch.worker_count / 50:
            searching = searching.paced_by_work()
        trace = improved(scenario, trace, run, searching).trace
    task_of = trace.state_at(len(trace))
    proof = tight_bound(batch, task_of, watch.part(0.2, 0.4, watch.remaining * _BOUND_SHARE))
    better, bound = close_gap(
        batch, task_of, proof, watch.part(0.4, 0.5, watch.remaining / 20), FEW_TEAMS, FEW_NODES
    )
    if better is not task_of:
        trace = carried_on(scenario, trace, better, run, watch.silent()).trace

    def is_proved() -> bool:
        return attains(standing(batch, trace.state_at(len(trace))).net_score, bound)

    if stopped == FINISHED and not is_proved() and not watch.expired:
        has_milp = batch.worker_count <= _MILP_WORKERS and proof.prices is not None
        # The higher the score, the fewer teams are left for the MILP.
        searching = watch.part(0.5, 0.6, watch.remaining / 10) if has_milp else watch.part(0.5, 1)
        again = replace(run, seed=run.seed + 1, starts_from_tpg=True)
        trace = improved(scenario, trace, again, searching).trace
        if has_milp:
            rest = watch.part(0.6, 1, 0.98 * watch.remaining)
            better, bound = _prove_and_search(
                batch, trace.state_at(len(trace)), proof._replace(bound=bound), again, rest
            )
            trace = carried_on(scenario, trace, better, run, watch.silent()).trace
            if not is_proved() and not rest.expired:
                return Answer(trace, SIZE_LIMIT, bound)
    return Answer(trace, FINISHED if is_proved() else watch.cause, bound)


def _prove_and_search(
    batch: Batch, task_of: Ints, proof: Proof, run: Run, watch: Watch
) -> tuple[Ints, float]:
    """One thread does each, so that a proof that fails costs the plan little."""
    random = np.random.default_rng([run.seed, 3])
    bound = proof.bound
    with suppress(CutShort), second_thread(watch.with_grace(0.5)) as submit:
        proving = submit(close_gap, batch, task_of, proof, watch.silent())
        while not watch.expired and not proving.done():
            task_of = improve(batch, task_of, watch.part(0, 0, _SEARCH_SECONDS), random, both_threads=False)
        packed, bound = result_of(proving, watch)
        task_of = best_of_both(batch, task_of, packed)
    return task_of, bound
