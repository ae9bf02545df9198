"""Five exercises are marked by a formula. Here each formula is compared with what the real code does."""

from itertools import product
from types import SimpleNamespace

import pytest

import casc_widgets as casc
from tests.lessons.reading import NOTEBOOKS, read
from tests.lessons.test_practice import BY_HAND, PRACTICE, Read, lazy_count

SEEDS = range(4)


@pytest.fixture(scope="module")
def scenario():
    return casc.load("opening")


def play(scenario, solver, seed, **settings):
    return casc.solve(scenario, solver, start="random", seed=seed, **settings)


@pytest.mark.parametrize("seed", SEEDS)
def test_gt_makes_as_many_evaluations_as_the_exercise_says(scenario, seed):
    game = play(scenario, "gt", seed)
    workers = len(scenario.workers)
    last_move = game.trace.to_frame()["round"].max()
    numbers = [workers, len(scenario.valid_pairs) / workers, len(scenario.tasks), last_move]
    assert game.summary()["evaluations"] == round(BY_HAND["evaluations"](SimpleNamespace(numbers=numbers)))


@pytest.mark.parametrize("seed", SEEDS)
def test_lub_evaluates_the_tasks_that_the_exercise_says(scenario, seed):
    trace = play(scenario, "gt-lub", seed).trace
    moves = {(move["round"], move["worker"]): move for move in trace.to_frame().to_dict("records")}
    reach = scenario.valid_pairs.groupby("worker")["task"].agg(set).to_dict()
    plan = dict(trace.assignment_at(0).to_numpy())
    changed = {worker: set(tasks) for worker, tasks in reach.items()}  # since the worker's last turn
    counts = dict.fromkeys(trace.rounds["round"], 0)
    for number, worker in product(counts, [one for one in scenario.workers["id"] if one in reach]):
        counts[number] += lazy_count({plan.get(worker)} - {None}, reach[worker], changed[worker])
        changed[worker] = set()
        if move := moves.get((number, worker)):
            teams = {move["from"], move["to"]} & reach[worker]
            changed = {one: tasks | teams for one, tasks in changed.items()}
            plan[worker] = move["to"] if move["to"] in teams else None
            if plan.get(move["crowded_out"]):  # Its own team has changed too.
                changed[move["crowded_out"]] = set(reach[move["crowded_out"]])
                plan[move["crowded_out"]] = None
    assert list(counts.values()) == trace.rounds["evaluations"].tolist()
    assert trace.rounds["evaluations_saved"].sum() > 0


def test_tsi_plays_as_many_rounds_as_the_exercise_says(scenario):
    lengths = set()
    for seed in SEEDS:
        rounds = play(scenario, "gt", seed).trace.rounds
        rows = {"Gain": rounds["gain"], "Score after it": rounds["potential"]}
        for epsilon in (0.01, 0.05, 0.1):
            played = len(play(scenario, "gt-tsi", seed, epsilon=epsilon).trace.rounds)
            assert played == BY_HAND["stop"](SimpleNamespace(rows=rows, numbers=[epsilon]))
            lengths.add(played)
    assert len(lengths) > 1


def test_a_sweep_has_as_many_rows_as_the_exercise_says():
    varied = {"capacity": [3, 4], "workers": [6, 7, 8], "tasks": 2}
    table = casc.sweep(varied, ["tpg", "gt"], seeds=2)
    assert len(table) == BY_HAND["rows"](SimpleNamespace(numbers=[2, 3, 2, 2]))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_notebooks_solver_tries_as_many_teams_as_the_exercise_says(seed):
    asked = PRACTICE["teams-tried"].question("teams-tried", str(seed), 0)
    free, size = map(int, Read(asked.question).numbers)
    cells = [cell.source for path in NOTEBOOKS for cell in read(path).cells]
    (cell,) = [source for source in cells if source.startswith("def first_come")]
    variables = {}
    exec("from itertools import combinations\n" + cell.partition("\n\n\n")[0], variables)
    tried = []
    one_task = SimpleNamespace(
        tasks={"id": ["t1"]},
        min_team=size,
        candidates=lambda _: range(free),
        worth=lambda team: tried.append(team) or 0,
    )
    variables["first_come"](one_task)
    assert len(tried) == asked.answer
