"""Lesson 7: leaving a bad equilibrium."""

import math
from functools import cache
from random import Random

import ipywidgets as w
import numpy as np
import pandas as pd

from ...core.result import Result, attains
from ...core.scenario import Scenario
from ...datasets.loading import load
from ...solvers.solve import solve
from ..parts.cases import small_scenario
from ..parts.counting import all_positions, best_plan
from ..parts.displays import chart, guided_run
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle, reach_score
from ..questions.slider_board import SliderOutcome, SliderPuzzle
from .crew import Crew, bracketed, figure, paragraphs
from .unit import Unit

KITCHEN_START = {"w1": "t1", "w2": "t1", "w3": "t2", "w4": "t2"}
MIXED = {"w1": "t1", "w2": "t1", "w4": "t1", "w3": "t2", "w5": "t2", "w6": "t2"}
COOLINGS = (0.5, 0.9, 0.99, 0.998)
_SEEDS = 20


def kitchens() -> Scenario:
    workers = {"Zoe": (1, 4.5, 5), "Yan": (7, 4.5, 5), "Xia": (1, 1, 5), "Wim": (7, 1, 5)}
    tasks = {"Soup": (4, 3.9, 2), "Bread": (4, 1.6, 2)}
    return small_scenario("Two kitchens", workers, tasks, [0.5, 0.8, 0.1, 0.1, 0.8, 0.5])


def escape_run() -> Result:
    """A run that is short enough to step through."""
    return solve(load("stuck"), "log-linear", start=MIXED, temperature=0.5, cooling=0.95, seed=5)


@cache
def success_rates() -> pd.Series:
    stuck = load("stuck")
    optimum = best_plan(stuck).potential

    def rate(cooling: float) -> float:
        runs = (solve(stuck, "log-linear", start=MIXED, cooling=cooling, seed=seed) for seed in range(_SEEDS))
        return 100 * sum(attains(run.score, optimum) for run in runs) / _SEEDS

    return pd.Series({f"{cooling:g}": rate(cooling) for cooling in COOLINGS})


def _cooling_chart() -> w.Widget:
    return chart(success_rates(), x="Cooling factor", y=f"Of {_SEEDS} runs, % at the optimum", kind="bar")


def _percent(share: float) -> str:
    """Never 0% or 100%, since every plan keeps a chance."""
    return "under 0.1%" if share < 0.001 else "over 99.9%" if share > 0.999 else f"{share:.1%}"


@cache
def _at_temperature(temperature: float) -> SliderOutcome:
    case = kitchens()
    scores = pd.Series([round(plan.potential, 9) for plan in all_positions(case)])
    weights = (scores / temperature).map(math.exp).groupby(scores).sum().sort_index(ascending=False)
    shares = weights / weights.sum()
    in_best = shares.iloc[0]
    leaves = 1 / (1 + math.exp(case.worth(["w1", "w2"]) / temperature))
    words = paragraphs(
        f"In the bad equilibrium, Zoe leaves with a chance of **{_percent(leaves)}** in each turn.",
        f"In the long run, the game spends **{_percent(in_best)}** of its time in a best plan.",
    )
    shown = {"The bad equilibrium": np.array([0, 0, 1, 1])}
    bars = {f"Time at score {score:.1f}": share for score, share in shares.items()}
    return SliderOutcome(case, shown, Reply(bool(leaves >= 0.05 and in_best >= 0.75), words), shares=bars)


def parts() -> dict[str, Part]:
    case = kitchens()
    return {
        "valley": PlanPuzzle(
            question="""Nobody wants to move, but this is not the best plan. Reach the best one. Move one
            worker at a time, and watch what the score has to do on the way.""",
            scenario=case,
            shows_qualities=True,
            needs_room=True,
            start=KITCHEN_START,
            judge=reach_score(case, best_plan(case).potential, equilibrium=True),
            solution="""Zoe belongs with Xia, and Yan with Wim, for 3.2. But whoever moves first breaks up a
            team, so the score must fall below 2.0 before it can rise. Best responses never cross such a
            valley.""",
        ),
        "temperature": SliderPuzzle(
            after=["valley"],
            question="""Find a temperature at which Zoe leaves the bad equilibrium with a chance of at least
            5% a turn, and the game still spends at least 75% of its time in a best plan.""",
            label="Temperature T",
            values=(0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2),
            start=2,
            setting=_at_temperature,
            solution="""Only T = 0.35 and T = 0.4 do both. When it is hot, workers leave good
            plans as readily as bad ones. When it is cold, the best plans get nearly all the time in the long
            run, but the way there takes very long.""",
        ),
        "why": Explanation(
            after=["temperature"],
            text="""
            **Why do good plans get more of the time?** Take two plans that differ in one worker's choice. The
            worker moves from the first to the second more often than back, by the factor exp(gain / T). In a
            potential game that gain is the difference of the two potentials. So all these flows balance when

            > the share of time in a plan is proportional to exp(potential / T).

            No worker knows the score, and yet the game prefers high scores.

            **Cooling** uses both heat and cold. Begin hot, multiply T by a factor below 1 after each
            round, and end with best responses. That is the solver `log-linear`. Here it starts from the bad
            equilibrium of the removal jobs in lesson 4. Step through it: the sentence under the map says
            why each move was made, also when the potential falls.
            """,
            exhibit=lambda: guided_run(escape_run(), "task", "t1"),
        ),
        "cooling": Prediction(
            after=["temperature"],
            question="Which cooling factor ends at the optimum of the removal jobs most often?",
            choices=["0.5, which cools at once", "0.998, which cools slowly", "It makes no difference"],
            answer="0.998, which cools slowly",
            solution="""Slow cooling spends many rounds in the narrow range where workers still leave a bad
            plan and seldom leave a good one. Quick cooling keeps whatever plan the heat left behind. The
            price of a better plan is more rounds.""",
            reveal=_cooling_chart,
        ),
        "certain": Exercise(
            after=["cooling"],
            question="What is certain when a run of `log-linear` has ended?",
            choices=["It is at the optimum", "It is no worse than its start", "It is at an equilibrium"],
            answer="It is at an equilibrium",
            mistakes=[
                (
                    "It is at the optimum",
                    "That is likely with slow cooling. But every move is drawn by chance.",
                ),
                ("It is no worse than its start", "That holds for GT. Can the potential fall here?"),
            ],
            solution="""The run ends with best responses, and they stop only at an equilibrium. Which one it
            is depends on chance, so a run can end below its start.""",
        ),
        "chance": Practice(make=chance),
        "time-ratio": Practice(make=time_ratio, after=["temperature"]),
    }


def chance(random: Random) -> Exercise:
    crew = Crew(random, 3)
    worker, partner, lone = random.sample(crew.names, 3)
    temperature = random.choice((0.4, 0.5, 0.8, 2))
    position = crew.position(crew.scenario({"A": 2, "B": 2}, 2), [worker, partner], [lone])
    utilities = position.options(crew.names.index(worker)).utility
    _, stay, move = utilities.tolist()

    def share(values: np.ndarray) -> float:
        return float(values[-1] / values.sum())

    weights = np.exp(utilities / temperature)
    answer = share(weights)
    idle, staying, moving = (f"{weight:.3f}" for weight in weights)
    return Exercise(
        question=f"It is {worker}'s turn, at T = {temperature}. Staying with {partner} gives the utility "
        f"{figure(stay)}, and joining {lone} gives {figure(move)}. No other task is in reach. "
        f"What is the chance that {worker} joins {lone}?",
        answer=answer,
        unit="share",
        mistakes=[
            (share(weights[1:]), "There is a third option. Being idle has the weight exp(0) = 1."),
            (share(np.exp(utilities)), "You left out the temperature. Divide each utility by T first."),
            (share(utilities), "The weights are exp(utility / T), and not the utilities themselves."),
        ],
        nudge="Give each option the weight exp(utility / T). Divide this one's by the sum of all.",
        solution=f"Being idle has the weight exp(0) = 1. Staying has exp({figure(stay)} / {temperature}) = "
        f"{staying}, and joining has exp({figure(move)} / {temperature}) = {moving}. The chance is "
        f"{moving} / ({float(idle):g} + {staying} + {moving}) = {figure(answer)}.",
    )


def time_ratio(random: Random) -> Exercise | None:
    crew = Crew(random, 4)
    a, b, c, d = crew.names
    scenario = crew.scenario({"A": 2, "B": 2}, 2)
    low, high = sorted(
        crew.position(scenario, *teams).potential for teams in (([a, b], [c, d]), ([a, c], [b, d]))
    )
    temperature = random.choice((0.2, 0.4, 0.5, 0.8))
    if not 0.4 < (high - low) / temperature < 3.1:
        return None
    answer = math.exp((high - low) / temperature)
    return Exercise(
        question=f"One plan has the potential {figure(high)}, and another {figure(low)}. At a fixed "
        f"T = {temperature}, how many times as long is the game in the first as in the second?",
        answer=answer,
        mistakes=[
            (1 / answer, "That is the other way round. The higher potential gets more time."),
            (high / low, "That is the ratio of the potentials. The time goes with exp(potential / T)."),
            (math.exp(high - low), "You left out the temperature. Divide by T first."),
            ((high - low) / temperature, "That is the exponent. Now take exp of it."),
        ],
        nudge="Divide exp(potential / T) of the first by that of the second.",
        solution=f"Only the difference counts: exp(({figure(high)} − {bracketed(low)}) / {temperature}) = "
        f"{figure(answer)}.",
    )


UNIT = Unit(
    "log-linear",
    "7. Leaving a bad equilibrium",
    parts,
    """To leave a bad equilibrium, workers must sometimes move for the worse. If such moves become rare
    slowly enough, a potential game settles where its potential is highest.""",
)
