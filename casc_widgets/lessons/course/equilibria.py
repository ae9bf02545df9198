"""Lesson 4: how good an equilibrium is."""

from random import Random

import ipywidgets as w

from ...base.phrases import listed
from ...core.game import Position
from ...datasets.loading import load
from ...solvers.paper.bounds import anarchy_bound
from ...solvers.solve import solve, upper_bound
from ..parts.counting import all_assignments, best_plan
from ..parts.displays import summaries, table
from ..questions.kinds import Exercise, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle, who_would_move
from .crew import Crew, added, figure, paragraphs
from .unit import Unit


def _equilibria() -> w.Widget:
    found = all_assignments(load("stuck")).query("is_nash").groupby("score", as_index=False)
    return table(found.agg(equilibria=("teams", "size"), such_as=("teams", "first")))


def _searches() -> w.Widget:
    opening = load("opening")
    runs = [
        solve(opening, "gt", start="tpg", bound="paper"),
        solve(opening, "best", bound="tight"),
        solve(opening, "exact"),
    ]
    return table(summaries(runs, columns=["solver", "score", "upper_bound", "is_nash", "optimal"]))


def parts() -> dict[str, Part]:
    stuck = load("stuck")
    optimum = best_plan(stuck).potential

    def judge(plan: Position) -> Reply:
        words = f"**Score {plan.potential:.2f}.**"
        if not plan.staffed.all():
            return Reply(False, f"{words} Both jobs need a full team.")
        is_bad = plan.potential < optimum - 1e-9
        return Reply(is_bad and not plan.wants_to_move.any(), f"{words} {who_would_move(stuck, plan)}")

    return {
        "build": PlanPuzzle(
            question="""This is the best plan. Build a **bad equilibrium**: a plan with a lower score, in
            which both jobs have a team and nobody would move.""",
            scenario=stuck,
            start={"w1": "t1", "w2": "t1", "w3": "t1", "w4": "t2", "w5": "t2", "w6": "t2"},
            judge=judge,
            solution="""Let any two strangers trade places, such as Ivy and Jon. Each mixed team is worth 1.5,
            so the score is 3.0 and not 5.4. Everyone would be better off with their friends, and yet nobody
            moves.""",
        ),
        "ivy": Prediction(
            after=["build"],
            question="""Say that Ivy and Jon have traded places. Ivy could go back to Gia and Hal, and crowd
            Jon out. That team's worth would rise from 1.5 to 2.7. Why does she stay?""",
            choices=["She may not crowd him out", "She adds more where she is", "She waits for Jon to move"],
            answer="She adds more where she is",
            solution="""She would add 2.7 − 1.5 = 1.2 there. But she adds 1.5 where she is, since her team
            would be too small without her. Everyone else reasons alike.""",
        ),
        "worst": Prediction(
            after=["build"],
            question="Count every equilibrium of the removal jobs. What does the *worst* one score?",
            choices=["3.0", "2.7", "1.5", "0"],
            answer="0",
            solution="""If everyone is idle, nobody can gain by moving: a team of one is worth nothing. So the
            price of anarchy is 0, here and in every scenario in which anything can be earned. No lone worker
            can open a task, which is why GT needs a good start.""",
            reveal=_equilibria,
        ),
        "stability": Prediction(
            question="Here the price of stability is 1. Is that so in every scenario?",
            choices=["Yes, always", "Only when friends can meet", "Only in small ones"],
            answer="Yes, always",
            solution="""A worker who could gain at the optimum would raise the potential, which is the score,
            above the optimum. That is impossible. So a perfect equilibrium always exists. The trouble is
            finding it.""",
        ),
        "share": Prediction(
            question="GT reaches about half of UPPER. How much of the *optimum* does it reach?",
            choices=["About half", "About three quarters", "More than 85%"],
            answer="More than 85%",
            solution="""Nearly all of the gap is the bound's fault: it pairs workers with friends on the far
            side of the map. A low share of a bound proves nothing. Below, `best` moves whole teams at once,
            and `exact` proves its answer with a bound that meets it.""",
            reveal=_searches,
        ),
        "anarchy": Practice(make=anarchy),
        "upper": Practice(make=upper),
        "guarantee": Practice(make=guarantee),
    }


def anarchy(random: Random) -> Exercise | None:
    crew = Crew(random, 4)
    first, *others = crew.names
    splits = [([first, partner], [name for name in others if name != partner]) for partner in others]
    scenario = crew.scenario({"A": 2, "B": 2}, 2)
    plans = [crew.position(scenario, *split) for split in splits]
    scores = [plan.potential for plan in plans]
    worst = min(plan.potential for plan in plans if not plan.wants_to_move.any())
    answer = worst / max(scores)
    if answer > 0.95:
        return None
    mistakes = [(1 / answer, "Put the optimum below the line."), (1.0, "That is the price of stability.")]
    if min(scores) < worst - 1e-9:
        mistakes.append((min(scores) / max(scores), "That is the worst plan. But would nobody move in it?"))

    def line(split: tuple[list[str], list[str]], plan: Position) -> str:
        mover = int(plan.regrets.argmax())
        gain = f"{crew.names[mover]} would gain {figure(plan.regrets[mover])} by crowding someone out."
        verdict = gain if plan.wants_to_move.any() else "Nobody would move."
        return f"- {listed(split[0])}, with {listed(split[1])}, score {figure(plan.potential)}. {verdict}"

    return Exercise(
        question=paragraphs(
            crew.table,
            "Two tasks each take exactly two workers, and everyone can reach both. Count only the plans in "
            "which both have a team. What is the price of anarchy?",
        ),
        answer=answer,
        unit="share",
        mistakes=mistakes,
        nudge="There are three ways to pair the four. Score each, and test whether anyone would move.",
        solution=paragraphs(
            "\n".join(map(line, splits, plans)),
            f"The worst equilibrium over the optimum is "
            f"{figure(worst)} / {figure(max(scores))} = {figure(answer)}.",
        ),
    )


def _ranked(crew: Crew) -> list[list[float]]:
    """Each worker's qualities, the highest first."""
    return [sorted((crew.q(a, b) for b in crew.names if b != a), reverse=True) for a in crew.names]


def upper(random: Random) -> Exercise:
    crew = Crew(random, 4)
    answer = upper_bound(crew.scenario({"A": 4}, 3), "paper")
    ranked = _ranked(crew)
    lines = (
        f"- {name}: ({added(row[:2])}) / 2 = {figure(sum(row[:2]) / 2)}"
        for name, row in zip(crew.names, ranked, strict=True)
    )
    return Exercise(
        question=paragraphs(
            crew.table, "One task takes all four, all can reach it, and B = 3. What is UPPER?"
        ),
        answer=answer,
        mistakes=[
            (2 * answer, "Each worker's q̂ is a mean of two qualities, and not their sum."),
            (sum(row[0] for row in ranked), "You used each worker's best partner. Use the best B − 1."),
            (sum(map(sum, ranked)) / 3, "That is the worth of all four. Use only the best B − 1 partners."),
        ],
        nudge="For each row of the table, take the mean of its two highest numbers.",
        solution=paragraphs(
            "Each worker's q̂ is the mean q with the two best partners.",
            "\n".join(lines),
            f"All four fit, so both sums are the same, and UPPER is {figure(answer)}.",
        ),
    )


def guarantee(random: Random) -> Exercise:
    crew = Crew(random, 4)
    scenario = crew.scenario({"A": 4}, 3)
    bound = upper_bound(scenario, "paper")
    answer = anarchy_bound(scenario)
    name, row = min(zip(crew.names, _ranked(crew), strict=True), key=lambda one: sum(one[1][1:]))
    lowest = sum(row[1:]) / 2
    return Exercise(
        question=paragraphs(
            crew.table,
            f"TPG starts the only task, B = 3, and UPPER is {figure(bound)}. "
            "What share of the optimum does Theorem V.2 guarantee?",
        ),
        answer=answer,
        unit="share",
        mistakes=[
            (answer / 3, "That counts one worker. TPG starts the task with B of them."),
            (answer * 4 / 3, "That counts four workers. TPG starts the task with only B."),
            (3 * min(crew.pairs(crew.names)) / bound, "You used the lowest q. Use the lowest mean of B − 1."),
        ],
        nudge="Find the row whose two lowest numbers have the lowest mean.",
        solution=f"{name} has the lowest mean with two others: ({added(row[1:])}) / 2 = {figure(lowest)}. "
        f"So the share is 1 × 3 × {figure(lowest)} / {figure(bound)} = {figure(answer)}.",
    )


UNIT = Unit(
    "equilibria",
    "4. How good is an equilibrium?",
    parts,
    """An equilibrium says that no *one* worker can do better. To know how far away the best plan is, you
    need a bound, and a tight one.""",
)
