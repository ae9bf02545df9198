"""Score against time: `best` beside a direct OR-Tools CP-SAT model.

CP-SAT gets two threads, as `best` does, and GT's answer as a complete hint. Building its model is not timed.
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import numpy as np

import casc_widgets as casc
from casc_widgets.base.compiled import Ints
from casc_widgets.core.bonds import qualities
from casc_widgets.core.scenario import Scenario

from .common import header, row, scenarios

SECONDS = (1, 5, 30)
SCALE = 100_000
MOST_PAIR_VARIABLES = 1_000_000


def cp_sat_scores(scenario: Scenario, hint: Ints) -> list[float | None]:
    """The best score that it has after each of `SECONDS`."""
    from ortools.sat.python import cp_model

    batch, model = scenario.batch, cp_model.CpModel()
    seats_of: list[list[cp_model.IntVar]] = [[] for _ in range(batch.worker_count)]
    revenues = []

    def flag(hinted: bool) -> cp_model.IntVar:
        variable = model.new_bool_var("")
        model.add_hint(variable, bool(hinted))
        return variable

    for task in np.flatnonzero(batch.seats >= scenario.min_team):
        workers, largest = batch.candidates(task), int(batch.seats[task])
        q, there = qualities(batch.quality, workers[:, None], workers), hint[workers] == task
        bonds = np.rint((q + q.T) * SCALE).astype(int)
        seated = [flag(hinted) for hinted in there]
        sized = {size: flag(size == there.sum()) for size in range(scenario.min_team, largest + 1)}
        together = {(a, b): flag(there[a] and there[b]) for a, b in combinations(range(len(workers)), 2)}
        model.add_at_most_one(sized.values())
        model.add(sum(seated) == sum(size * chosen for size, chosen in sized.items()))
        for a, worker in enumerate(workers):
            seats_of[worker].append(seated[a])
            partners = [together[min(a, b), max(a, b)] for b in range(len(workers)) if b != a]
            model.add(sum(partners) <= (largest - 1) * seated[a])
        revenue = model.new_int_var(0, largest * SCALE, "")
        model.add_hint(revenue, int(bonds[there][:, there].sum() // 2 // max(there.sum() - 1, 1)))
        total = cp_model.LinearExpr.weighted_sum(
            list(together.values()), [int(bonds[pair]) for pair in together]
        )
        model.add((scenario.min_team - 1) * revenue <= total)
        model.add(revenue <= sum(size * SCALE * chosen for size, chosen in sized.items()))
        for size, chosen in sized.items():
            model.add((size - 1) * revenue <= total).only_enforce_if(chosen)
        revenues.append(revenue)
    for seats in seats_of:
        model.add_at_most_one(seats)
    model.maximize(sum(revenues))
    history = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, self.objective_value / SCALE))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, SECONDS[-1]
    solver.solve(model, Recorder())
    return [max((score for at, score in history if at <= limit), default=None) for limit in SECONDS]


def in_own_process(scenario: Scenario) -> list[float | None] | None:
    """None if the model is too large. OR-Tools has its own HiGHS, which cannot share our process."""
    if np.square(scenario.batch.candidate_counts).sum() / 2 > MOST_PAIR_VARIABLES:
        return None
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(cp_sat_scores, scenario, casc.solve(scenario, "gt").position.task_of).result()


def cp_sat_score(scenario: Scenario, factor: float = 1.0) -> str:
    """A cell for a table: its score at the end of its time."""
    scores = in_own_process(scenario)
    return "too large" if scores is None else "none" if scores[-1] is None else f"{scores[-1] * factor:,.2f}"


def main() -> None:
    header("Scenario", "GT", *(f"{who}, {limit} s" for who in ("`best`", "CP-SAT") for limit in SECONDS))
    for name, scenario in scenarios().items():
        if (theirs := in_own_process(scenario)) is not None:
            ours = [casc.solve(scenario, "best", time_limit=limit).score for limit in SECONDS]
            scores = (casc.solve(scenario, "gt").score, *ours, *theirs)
            row(name, *("none" if score is None else f"{score:.2f}" for score in scores))


if __name__ == "__main__":
    main()
