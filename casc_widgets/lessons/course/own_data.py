"""An exploration: your own data."""

from random import Random

import pandas as pd

from ...base.phrases import listed
from ...core.game import Position
from ..parts.cases import small_scenario
from ..questions.kinds import Exercise, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle
from .crew import figure, names
from .unit import Unit

_CLUBS = ("band", "chess", "choir", "drama", "judo", "rowing", "tennis")


def parts() -> dict[str, Part]:
    workers = {"Ada": (0.5, 2, 4), "Bram": (1, 0.3, 4), "Cleo": (2.2, 2.5, 4), "Dan": (3.5, 0.3, 4)}
    tasks = {"Kitchen": (1.5, 1.3, 4), "Garden": (3, 1.3, 2)}
    sunday = small_scenario("Sunday", workers, tasks, [0.8, 0.8, 0.2, 0.8, 0.2, 0.2])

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
            without a team, so look there before you change anything else. To allow an hour for every task,
            use `saturday.replace(tasks=saturday.tasks.assign(deadline=1))`.""",
        ),
        "every-task": PlanPuzzle(
            question="This is a best plan for Sunday. Get both tasks done, and see what that costs.",
            scenario=sunday,
            shows_qualities=True,
            start={"w1": "t1", "w2": "t1", "w3": "t1"},
            judge=judge,
            solution="""One of the three friends must work with Dan, and the score falls from 2.4 to 2.0. The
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


UNIT = Unit(
    "your-own-data",
    "Your own data",
    parts,
    "Three small tables are enough. Check the valid pairs first, and read why a task has no team.",
)
