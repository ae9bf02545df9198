"""An exploration: the paper's experiments."""

import math
from functools import cache
from random import Random

import ipywidgets as w
import pandas as pd

from ...datasets.generator import generate
from ...solvers.solve import solve
from ...studies.sweeps import sweep
from ..parts.displays import chart
from ..questions.kinds import Exercise, Part, Practice, Prediction, Reply
from ..questions.slider_board import SliderOutcome, SliderPuzzle
from .unit import Unit

SIZE = {"workers": 300, "tasks": 150}
_METHODS = ["rand", "mflow", "gt"]  # TPG's curve would answer a later question


@cache
def _at_radius(radius: float) -> SliderOutcome:
    scenario = generate(24, 8, radius=(radius, radius), speed=(1, 1), seed=1)
    result = solve(scenario, "gt")
    staffed = len(result.teams)
    words = f"Valid pairs: {scenario.batch.pair_count}. Tasks with a team: **{staffed}**."
    return SliderOutcome(scenario, {"GT's plan": result.position.task_of}, Reply(staffed >= 6, words))


@cache
def mean_scores(parameter: str, *values: int) -> pd.DataFrame:
    return sweep({**SIZE, parameter: list(values)}, _METHODS, seeds=5).pivot_table(
        "score", parameter, "solver"
    )


@cache
def paired_scores() -> pd.DataFrame:
    return sweep(SIZE, ["tpg", "gt"], seeds=10).pivot_table("score", "seed", "solver")


def _gains() -> w.Widget:
    paired = paired_scores()
    return chart(100 * (paired["gt"] / paired["tpg"] - 1), x="Seed", y="GT's gain over TPG, %", kind="bar")


def parts() -> dict[str, Part]:
    return {
        "radius": SliderPuzzle(
            question="""An experiment changes one parameter and keeps the rest. Do one by hand, on a small
            generated map: widen the working areas until six tasks have a team.""",
            label="Radius of every worker",
            values=[twentieths / 20 for twentieths in range(2, 13)],
            start=0.1,
            setting=_at_radius,
            solution="""A task needs three candidates at once, so small areas staff almost nothing. At first
            the valid pairs grow about as fast as the area, and the teams follow. The paper's Figure 4 is this
            experiment at full size.""",
        ),
        "capacity": Prediction(
            question="Capacity doubles, from 3 to 6. B stays at 3. What happens to GT's score?",
            choices=["It doubles", "It rises by half", "It rises only a little"],
            answer="It rises only a little",
            solution="""A team is worth its size times its mean q, so a worker earns no more in a large team
            than in a small one. Extra seats help only the few workers who were left over. Workers are scarce
            here, not seats.""",
            reveal=lambda: chart(mean_scores("capacity", 3, 4, 5, 6), x="Capacity", y="Mean score"),
        ),
        "time-left": Prediction(
            question="The time until the deadline grows from 1 to 5. What shape does GT's score take?",
            choices=["A straight rise", "A rise that flattens", "A rise, then a fall"],
            answer="A rise that flattens",
            solution="""A worker reaches as far as speed × time, or the radius, whichever is less. At first
            each extra unit of time brings new valid pairs. Then the radius takes over, and more time changes
            nothing.""",
            reveal=lambda: chart(mean_scores("remaining_time", 1, 2, 3, 4, 5), x="Time left", y="Mean score"),
        ),
        "claim": Prediction(
            question="How much does GT add to TPG here, on average?",
            choices=["It loses", "Less than 3%", "About 5%", "More than 10%"],
            answer="Less than 3%",
            solution="""GT starts from TPG's plan and only climbs, so it cannot lose. But it adds less than
            the paper found. That does not make the paper wrong: its data differ, and it leaves open how TPG
            finds a task's best team. The better the start, the less is left for the game.""",
            reveal=_gains,
        ),
        "rows": Practice(make=rows),
        "bound": Exercise(
            question="On some scenario GT reaches 60% of UPPER. What follows about its share of the optimum?",
            choices=["It is 60%", "It is at least 60%", "It is at most 60%"],
            answer="It is at least 60%",
            mistakes=[
                ("It is 60%", "That would need UPPER to equal the optimum."),
                ("It is at most 60%", "Can the optimum be above UPPER?"),
            ],
            solution="""The optimum lies between GT's score and UPPER. GT may even be optimal, and the bound
            merely loose.""",
        ),
    }


def rows(random: Random) -> Exercise:
    capacities, sizes, solvers, seeds = counts = [random.randint(2, 6) for _ in range(4)]
    answer = math.prod(counts)
    return Exercise(
        question=f"A sweep varies the capacity over {capacities} values and the workers over {sizes}, with "
        f"{solvers} solvers and {seeds} seeds. How many rows does its table have?",
        answer=answer,
        mistakes=[
            ((capacities + sizes) * solvers * seeds, "Every combination of the two parameters is run."),
            (answer // solvers, "That is the number of scenarios. Each solver has a row for each."),
            (answer // seeds, "Each seed has a row of its own."),
        ],
        nudge="There is a row for each solver on each scenario.",
        solution=f"There is a row for each solver on each scenario: "
        f"{' × '.join(map(str, counts))} = {answer:,}.",
    )


UNIT = Unit(
    "experiments",
    "The paper's experiments",
    parts,
    "Change one parameter at a time, use several seeds, and compare methods on the same scenarios.",
)
