"""An exploration: write your own solver."""

import math
from random import Random

from ...core.game import Position
from ...datasets.loading import load
from ...widgets.compare.view import CompareView
from ..parts.cases import small_scenario
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle
from .unit import Unit


def parts() -> dict[str, Part]:
    workers = {
        "Ali": (0.5, 4, 4),
        "Bev": (1, 0.6, 4),
        "Con": (4.5, 5, 4),
        "Dee": (4.5, 0.4, 4),
        "Eve": (8.5, 4, 4),
    }
    tasks = {"First": (2.6, 2.6, 2), "Second": (6.4, 2.6, 2)}
    case = small_scenario("Two tasks", workers, tasks, [0.6, 0.2, 0.3, 0.1, 0.4, 0.2, 0.1, 0.7, 0.5, 0.3])
    first_come = case.worth(["w3", "w4"])

    def judge(plan: Position) -> Reply:
        return Reply(plan.potential > 1.5 * first_come, f"**Score {plan.potential:.2f}.**")

    return {
        "by-hand": PlanPuzzle(
            question="""This is the plan of `first_come` on a tiny case. Beat its score by more than half, and
            think what rule would have found your plan.""",
            scenario=case,
            shows_qualities=True,
            start={"w3": "t1", "w4": "t1"},
            judge=judge,
            solution="""Give First to Ali and Bev, who can go nowhere else, and Second to Con and Dee. That
            scores 2.6 against 1.4. One rule that finds it is to serve first the task with the fewest
            candidates.""",
        ),
        "cheat": Prediction(
            question="""What does `casc.solve(opening, "cheat")` do?""",
            choices=["Gives a very high score", "Drops the workers who do not fit", "Refuses, and says why"],
            answer="Refuses, and says why",
            solution="""Reach, deadlines and capacities are checked before anything is scored, so a bug cannot
            pass for a good result. Only a team below B is let through: it is sent home.""",
        ),
        "polished": Prediction(
            question="Can `polished` ever score less than `first-come` on the same scenario?",
            choices=["Yes, now and then", "Never"],
            answer="Never",
            solution="""Every best response raises the score. The game also fills the spare seats, which
            `first-come` never uses. Against TPG there is no such guarantee, either way. To compare them on
            many scenarios, give their names to `casc.sweep`.""",
        ),
        "race": Explanation(
            after=["cheat", "polished"],
            text="""Your solvers appear beside the built-in ones in `casc.CompareView(opening)`. How near do
            those few lines come to TPG, and to the optimum?""",
            exhibit=lambda: CompareView(load("opening")),
        ),
        "teams-tried": Practice(make=teams_tried),
        "stronger": Prediction(
            after=["polished"],
            question="Try your own idea first. Which of these do you expect to beat GT here?",
            choices=["Play the game twice", "Keep the best of many orders", "Reverse the names"],
            answer="Keep the best of many orders",
            solution="""A second game finds no move, and names do not matter. But each order of the tasks
            leads to another equilibrium, and the best of thirty is a good one:

            ```python
            def mine(scenario):
                orders = [scenario.tasks.sample(frac=1, random_state=n) for n in range(30)]
                plans = [first_come(scenario.replace(tasks=order)) for order in orders]
                results = [casc.solve(scenario, "gt", start=plan) for plan in plans]
                return max(results, key=lambda result: result.score).assignment
            ```""",
        ),
    }


def teams_tried(random: Random) -> Exercise:
    free = random.randint(8, 40)
    size = random.choice((3, 4))
    answer = math.comb(free, size)
    falling = " × ".join(str(free - taken) for taken in range(size))
    return Exercise(
        question=f"How many teams does `first_come` try for a task with {free} free candidates, "
        f"when B = {size}?",
        answer=answer,
        mistakes=[
            (math.perm(free, size), "That counts each team in every order. The order does not matter."),
            (free**size, "That lets one worker fill several seats, in every order."),
            (math.perm(free, size) // size, f"A team of {size} can be put in more than {size} orders."),
        ],
        nudge="Count the ways to choose B of the candidates.",
        solution=f"That is {falling} / {math.factorial(size)} = {answer:,}. The number grows fast "
        "with B, which is why TPG grows its teams greedily.",
    )


UNIT = Unit(
    "your-own-solver",
    "Write your own solver",
    parts,
    "A solver is a function. Every plan is checked, and best responses can only improve it.",
)
