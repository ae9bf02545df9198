"""The questions of the three explorations."""

import math
from functools import cache
from random import Random

import ipywidgets as w
import pandas as pd

from ...base.phrases import listed
from ...core.game import Position
from ...datasets.generator import generate
from ...solvers.solve import solve
from ...studies.sweeps import sweep
from ..parts.cases import small_scenario
from ..parts.displays import chart
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle
from ..questions.slider_board import Setting, SliderPuzzle
from .crew import figure, names
from .unit import Unit

SIZE = {"workers": 300, "tasks": 150}
_METHODS = ["rand", "mflow", "tpg", "gt"]
_CLUBS = ("band", "chess", "choir", "drama", "judo", "rowing", "tennis")


def _own_data() -> dict[str, Part]:
    workers = {"Ada": (0.5, 2, 4), "Bram": (1, 0.3, 4), "Cleo": (2.2, 2.5, 4), "Dan": (3.5, 0.3, 4)}
    tasks = {"Kitchen": (1.5, 1.3, 4), "Garden": (3, 1.3, 2)}
    sunday = small_scenario("Sunday", workers, tasks, [0.75, 0.75, 0.25, 0.75, 0.25, 0.25])

    def judge(plan: Position) -> Reply:
        words = f"**Score {plan.potential:.2f}**, with {plan.staffed.sum()} of the 2 tasks done."
        return Reply(bool(plan.staffed.all()), words)

    return {
        "no-trees": Prediction(
            question="""With the tables as they come, nobody is planting trees, and one volunteer has nothing
            to do. What is the first thing to change?""",
            choices=["Its capacity", "Its deadline", "Who gets on with whom"],
            answer="Its deadline",
            solution="""Nobody can get there in 6 minutes. `plan.unstaffed` gives the reason for every task
            without a team, so look there before you change anything else.""",
        ),
        "what-if": Explanation(
            after=["no-trees"],
            text="""To try it, use `saturday.replace(tasks=saturday.tasks.assign(deadline=1))`, which allows
            an hour for every task.""",
        ),
        "every-task": PlanPuzzle(
            question="This is a best plan for Sunday. Get both tasks done, and see what that costs.",
            scenario=sunday,
            shows_qualities=True,
            start={"w1": "t1", "w2": "t1", "w3": "t1"},
            judge=judge,
            solution="""One of the three friends must work with Dan, and the score falls from 2.25 to 2.0. The
            score counts how well teams get on, and not how many tasks are done. A solver will leave a task
            undone if its candidates are worth more elsewhere, so always read `unstaffed`.""",
        ),
        "clubs": Practice(make=clubs),
        "units": Exercise(
            question="""Your file loads, but every volunteer can reach every task, even across the county.
            What is the likely cause?""",
            choices=["Radii are in metres", "Ids are numbers", "The smallest team is too low"],
            answer="Radii are in metres",
            mistakes=[
                ("Ids are numbers", "An id is only a label. What decides who can reach a task?"),
                ("The smallest team is too low", "That decides which teams count, and not who can go where."),
            ],
            solution="""With latitudes and longitudes a radius is in km, so 500 means 500 km. Check
            `valid_pairs` first.""",
        ),
    }


def clubs(random: Random) -> Exercise:
    one, other = names(random, 2)
    first, second = (sorted(random.sample(_CLUBS, random.randint(2, 4))) for _ in range(2))
    rows = [("w1", club) for club in first] + [("w2", club) for club in second]
    pair = small_scenario("", dict.fromkeys((one, other), (0, 0, 1)), {"A": (0, 0, 2)}, [0])
    answer = pair.replace(cooperation=pd.DataFrame(rows, columns=["worker", "group"])).quality("w1", "w2")
    shared = len({*first} & {*second})
    either = len({*first, *second})
    return Exercise(
        question="From groups, q = 0.25 + 0.5 × (groups that both are in) / (groups that either is in). "
        f"{one} is in {listed(first)}. {other} is in {listed(second)}. What is their q?",
        answer=answer,
        mistakes=[
            (0.25 + 0.5 * shared / len(rows), "You counted a shared group twice below the line."),
            (shared / either, "That is the share of their groups. Now put it in the formula."),
        ],
        nudge="Count the groups that they share, and then all the different groups.",
        solution=f"They share {shared} of {either} groups: "
        f"0.25 + 0.5 × {shared}/{either} = {figure(answer)}.",
    )


@cache
def _at_radius(radius: float) -> Setting:
    scenario = generate(24, 8, radius=(radius, radius), speed=(1, 1), seed=1)
    result = solve(scenario, "gt")
    staffed = len(result.teams)
    words = f"Valid pairs: {scenario.batch.pair_count}. Tasks with a team: **{staffed}**."
    return Setting(scenario, {"GT's plan": result.position.task_of}, Reply(staffed >= 6, words))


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


def _experiments() -> dict[str, Part]:
    return {
        "radius": SliderPuzzle(
            question="""An experiment changes one parameter and keeps the rest. Do one by hand, on a small
            generated map: widen the working areas until six tasks have a team.""",
            label="Radius of every worker",
            values=[twentieths / 20 for twentieths in range(2, 13)],
            start=0.1,
            setting=_at_radius,
            solution="""A task needs three candidates at once, so small areas staff almost nothing. The valid
            pairs grow about as fast as the area, and the teams follow. The paper's Figure 4 is this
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


def _own_solver() -> dict[str, Part]:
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


OWN_DATA = Unit(
    "your-own-data",
    "Your own data",
    _own_data,
    "Three small tables are enough. Check the valid pairs first, and read why a task has no team.",
)
EXPERIMENTS = Unit(
    "experiments",
    "The paper's experiments",
    _experiments,
    "Change one parameter at a time, use several seeds, and compare methods on the same scenarios.",
)
OWN_SOLVER = Unit(
    "your-own-solver",
    "Write your own solver",
    _own_solver,
    "A solver is a function. Every plan is checked, and best responses can only improve it.",
)
