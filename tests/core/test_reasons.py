"""A stated reason must be true, and its advice must remove the obstacle."""

import random
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.assignments import read_assignment
from casc_widgets.core.explaining.narration import Narrator
from casc_widgets.core.explaining.reasons import why_closed
from casc_widgets.core.game import Position
from casc_widgets.core.reasons import Reasons
from tests.oracle import as_dict
from tests.rules_oracle import RuleCase


def positions(case, seed):
    """Finished plans, and one in the middle of a game."""
    draw = random.Random(seed)
    plans = case.plans()
    midway = {}
    for worker in case.workers:
        task = draw.choice(case.tasks)
        if case.may_sit([*case.teams_of(midway).get(task, []), worker], task):
            midway[worker] = task
    for plan in ({}, min(plans, key=case.rank), draw.choice(plans), midway):
        position = Position(case.scenario.batch, read_assignment(case.scenario, plan))
        yield plan, Reasons(case.scenario, position)


def follow(case, advice):
    """The oracle's rules, changed as the advice says."""
    changed = object.__new__(RuleCase)
    vars(changed).update(vars(case))
    for task, seats in re.findall(r"Raise the capacity of (t\d) to (\d+)", advice):
        changed.capacity = case.capacity | {task: int(seats)}
    for worker, others in re.findall(r"Let (w\d) work with (.*)", advice):
        changed.apart = {p for p in case.apart if not (worker in p and (set(p) - {worker}).pop() in others)}
    for worker in re.findall(r"Mark (w\d) must_place", advice):
        changed.must_place = case.must_place | {worker}
    for worker, radius in re.findall(r"aise (w\d)'s radius to ([\d.]*\d)", advice):
        changed.valid = {p for p, away in case.distance.items() if p[0] == worker and away <= float(radius)}
    return changed


def check_worker(case, plan, worker, reason):
    teams = {t: team for t, team in case.teams_of(plan).items() if case.is_complete(team, t)}

    def open_to(rules):
        return [t for t, team in teams.items() if rules.may_sit([*team, worker], t)]

    def gains(rules):
        return any(rules.rank(plan | {worker: t}) < rules.rank(plan) for t in open_to(rules))

    reached = [t for t in case.tasks if (worker, t) in case.valid]
    after = follow(case, reason.advice)
    match reason.kind:
        case "out of reach":
            assert not reached
            assert any((worker, t) in after.valid for t in case.tasks)
        case "a team has room":
            assert case.rank(plan | {worker: reason.why.split()[0]}) < case.rank(plan)
        case "the trip costs too much" | "would add nothing":
            assert open_to(case) and not gains(case) and gains(after)
        case "kept apart" | "the teams are full":
            has_room = any(len(teams[t]) < case.capacity[t] for t in reached if t in teams)
            assert has_room == (reason.kind == "kept apart")
            assert not open_to(case) and open_to(after)
        case _:
            assert reason.kind == "its task has no team"
            assert re.search(r"(t\d) has no team", reason.why)[1] in set(reached) - set(teams)
            assert worker in plan or not open_to(case)


def check_task(case, plan, task, reason):
    idle_teams = [team for team in case.teams(task) if not set(team) & set(plan)]
    if "can reach it" in reason.kind:
        assert not list(case.teams(task))
    elif reason.kind.startswith("its team"):
        assert (len(case.teams_of(plan)[task]) < case.min_team[task]) == ("short" in reason.kind)
    elif " could staff it" in reason.why:
        team = tuple(sorted(re.findall(r"w\d", reason.why)))
        assert team in idle_teams
        gains = case.rank(plan | dict.fromkeys(team, task)) < case.rank(plan)
        assert gains == (reason.kind != "a team would add nothing")
    else:
        assert not idle_teams
    if reason.kind == "its idle candidates are kept apart":
        after = follow(case, "")
        after.apart = case.apart - set(re.findall(r"(w\d) and (w\d)", reason.advice))
        assert any(not set(team) & set(plan) for team in after.teams(task))


@pytest.mark.slow
def test_reasons_are_true_and_their_advice_works():
    seen = Counter()
    for seed in range(70):
        case = RuleCase(seed, workers=7)
        for plan, reasons in positions(case, seed):
            rows = reasons.left_out
            for row, reason in zip(rows, reasons.of_workers(rows), strict=True):
                check_worker(case, plan, case.workers[row], reason)
                seen[reason.kind] += 1
            for row in reasons.unstaffed:
                check_task(case, plan, case.tasks[row], reasons.of_task(row))
                seen[reasons.of_task(row).kind] += 1
            for row, column in np.ndindex(7, 3):
                worker = case.workers[row]
                task = case.tasks[column]
                team = {*case.teams_of(plan).get(task, []), worker}
                reason = why_closed(reasons, row, column)
                kind = reason and reason.kind
                assert case.may_sit(team, task) == (kind in (None, "skills"))
                assert kind != "skills" or not any(team <= set(whole) for whole in case.teams(task))
                assert (kind == "pin") == (case.pinned.get(worker, task) != task)
                seen[kind] += 1
    assert len(seen) >= 22, seen


@pytest.mark.parametrize("seed", range(12))
def test_the_tables_and_the_sentences_agree_with_the_standing(seed):
    case = RuleCase(seed)
    result = casc.solve(case.scenario, "gt", start={})
    plan = as_dict(result.assignment)
    assert set(result.left_out["worker"]) == set(case.workers) - set(plan)
    assert set(result.unmet["id"]) == (case.must_place - set(plan)) | (case.must_staff - set(plan.values()))
    changes = result.changes.fillna("").set_index("worker")
    moves = {w: [case.keep.get(w, ""), plan.get(w, "")] for w in case.workers if case.keep}
    assert changes[["from", "to"]].T.to_dict("list") == {w: m for w, m in moves.items() if m[0] != m[1]}
    assert (changes["change"] != "newly placed").sum() == case.standing(plan)[1]
    narrator = Narrator(result)
    for step in range(1, len(result.trace) + 1):
        before, after = (case.standing(as_dict(result.trace.assignment_at(at))) for at in (step - 1, step))
        said = narrator.sentence(step)
        assert (f"meets {before[0] - after[0]} must" in said) == (after[0] < before[0])
        assert (f"undoes {before[1] - after[1]} change" in said) == (after[1] < before[1])
        assert all(float(number) < 10 for number in re.findall(r"\d+\.\d+", said))


def test_a_move_that_meets_a_must_and_undoes_a_change_says_so():
    scenario = casc.load("wedding").replace(place_all=True, keep={"w4": "t1"})
    result = casc.solve(scenario, "gt", start={"w1": "t1"})
    told = [Narrator(result).sentence(step) for step in range(len(result.trace) + 1)]
    assert told[0] == "Start: teams that keep the rules, with 4 unmet musts, 1 change and a score of 0.00."
    assert "That meets 2 musts." in told[1]
    assert any("That undoes 1 change." in sentence for sentence in told)
    assert casc.evaluate(scenario, {"w1": "t1", "w2": "t1"}).summary()["max_regret"] is None


def test_someone_out_of_reach_is_told_the_nearest_task():
    workers = pd.DataFrame({"id": ["a"], "name": "Ana", "x": 0, "y": 0, "speed": 1, "radius": 4})
    tasks = pd.DataFrame({"id": ["Far", "Mill"], "x": [9, 6.13], "y": 0, "deadline": 2, "capacity": 3})
    [row] = casc.evaluate(casc.Scenario(workers, tasks), {}).left_out.itertuples()
    assert row.reason == (
        "No task is in reach: Mill is 6.2 away, and Ana's radius is 4; "
        "Ana can travel only 2 of the 6.2 to Mill in time."
    )
    assert row.advice == "Raise Ana's radius to 6.2 and raise Ana's speed to 3.1."
    assert casc.Scenario(workers.assign(radius=6.2, speed=3.1), tasks).candidates("Mill") == ["a"]
