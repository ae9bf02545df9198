"""Lesson 1: why teams matter."""

from functools import cache
from random import Random

import pandas as pd

from ...base.phrases import listed
from ...datasets.loading import load
from ..parts.cases import small_scenario, with_quality
from ..parts.counting import best_plan, plan_in_words
from ..parts.displays import table
from ..questions.kinds import Exercise, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle, reach_score
from ..questions.slider_board import SliderOutcome, SliderPuzzle
from .crew import Crew, added, figure, markdown_table, names, paragraphs
from .unit import Unit


def parts() -> dict[str, Part]:
    wedding = load("wedding")
    best = best_plan(wedding)

    @cache
    def setting(quality: float) -> SliderOutcome:
        changed = with_quality(wedding, "w1", "w2", quality)
        plan = best_plan(changed)
        words = f"The best plan scores **{plan.potential:.2f}**. {plan_in_words(changed, plan.task_of)}."
        flipped = bool((plan.task_of != best.task_of).any())
        return SliderOutcome(changed, {"The best teams": plan.task_of}, Reply(flipped, words))

    return {
        "build": PlanPuzzle(
            question="This is a first attempt at a plan. Find the plan with the highest score.",
            scenario=wedding,
            start={"w1": "t1", "w2": "t1", "w3": "t2", "w4": "t2"},
            judge=reach_score(wedding, best.potential),
            solution="""Ben and Dev trade places. Ana and Dev at the garden are worth 1.0, and Ben and Chloe
            at the harbour 0.8. The same four people work, and the score goes from 0.2 to 1.8. A method that
            only counts who is assigned cannot tell these two plans apart.""",
        ),
        "flip": SliderPuzzle(
            after=["build"],
            question="Ana and Ben are getting to know each other. Raise their q until the best teams change.",
            label="q of Ana and Ben",
            values=(0.05, *(tenths / 10 for tenths in range(1, 11))),
            start=0.05,
            setting=setting,
            solution="""Ana with Ben, and Chloe with Dev, score 2q + 0.1. That passes 1.8 when q passes 0.85.
            Until then nothing moves, and then both teams change at once. Chloe and Dev become a team
            although their own q has not changed.""",
        ),
        "third": Prediction(
            after=["build"],
            question="""Imagine that a task had room for three, and Ben joined Ana and Dev. His q is 0.05 with
            Ana and 0.2 with Dev. What happens to the team's worth?""",
            choices=["It rises", "It stays the same", "It falls"],
            answer="It falls",
            solution="""The sum grows, but so does the divisor: 2 × (0.5 + 0.05 + 0.2) / 2 = 0.75, down from
            1.0. Ben brings a small average of his own, and lowers both of theirs. An empty seat can be worth
            more than the wrong person in it.""",
        ),
        "hundred": Prediction(
            question="""With those defaults, two workers do a hundred tasks together, and every one is
            rated 1. What is their q?""",
            choices=["One half", "Three quarters", "Nearly 1"],
            answer="Three quarters",
            solution="""0.5 × 0.5 + 0.5 × 1 = 0.75. The starting opinion never fades, so one perfect task
            counts for as much as a hundred, and q stays between 0.25 and 0.75.""",
        ),
        "delay": Prediction(
            question="""The platform waits for 36 minutes, and nobody moves meanwhile. How many weddings can
            still be catered?""",
            choices=["Both", "One", "Neither"],
            answer="Neither",
            solution="""In the 24 minutes left, a worker covers 2 km. Only Ana and Chloe are that near to a
            wedding, and not to the same one. Each task has one candidate and needs two.""",
            reveal=lambda: table(wedding.replace(now=0.6).valid_pairs, names=wedding),
        ),
        "worth": Practice(make=worth),
        "quality": Practice(make=quality),
        "candidates": Practice(make=candidates),
        "reach": Exercise(
            question="""Ana's radius is 2 km, and the harbour is 4.7 km from her. Which change would make
            them a valid pair?""",
            choices=["A bicycle", "A later deadline", "A radius of 5 km"],
            answer="A radius of 5 km",
            mistakes=[
                ("A bicycle", "Could she walk that far in an hour?"),
                ("A later deadline", "Is time what stops her?"),
            ],
            solution="""At 5 km/h she would be there within the hour. Only the rule about her working area is
            broken.""",
        ),
    }


def worth(random: Random) -> Exercise:
    crew = Crew(random, 5)
    team = sorted(random.sample(crew.names, random.choice((3, 4))))
    answer = crew.worth(crew.scenario({"A": 4}, 2), team)
    total = sum(crew.pairs(team))
    return Exercise(
        question=paragraphs(crew.table, f"What is a team of {listed(team)} worth?"),
        answer=answer,
        mistakes=[
            (answer / 2, "You counted each pair once. Count it twice, once from each side."),
            (2 * total, "That is the sum above the line. Now divide."),
            (2 * total / len(team), "You divided by the team's size. Each member has one partner fewer."),
            (total / len(crew.pairs(team)), "That is the mean q. Every member adds such a mean."),
        ],
        nudge="List the team's pairs first, and leave out everyone who is not in it.",
        solution=f"Each of the {len(crew.pairs(team))} pairs counts twice, and each member has "
        f"{len(team) - 1} partners: {crew.working(team, answer)}.",
    )


def quality(random: Random) -> Exercise:
    one, other = names(random, 2)
    ratings = [random.randint(1, 10) / 10 for _ in range(random.choice((2, 4)))]
    alpha = random.choice((0.2, 0.3, 0.4, 0.6))
    omega = random.choice((0.3, 0.4, 0.5, 0.6))
    rows = [(f"past{at}", worker, rating) for at, rating in enumerate(ratings) for worker in ("w1", "w2")]
    pair = small_scenario("", dict.fromkeys((one, other), (0, 0, 1)), {"A": (0, 0, 2)}, [0])
    history = pd.DataFrame(rows, columns=["task", "worker", "rating"])
    answer = pair.replace(cooperation=history, alpha=alpha, omega=omega).quality("w1", "w2")
    mean = sum(ratings) / len(ratings)
    return Exercise(
        question=f"{one} and {other} have shared tasks that were rated {listed(list(map(figure, ratings)))}. "
        f"With α = {alpha} and ω = {omega}, what is their q?",
        answer=answer,
        mistakes=[
            (mean, "That is the mean rating. Blend it with the starting opinion."),
            ((1 - alpha) * omega + alpha * mean, "You swapped the weights. α is the weight of ω."),
            (alpha * omega + (1 - alpha) * sum(ratings), "You used the sum of the ratings. Use their mean."),
        ],
        nudge="Find the mean rating first, and then use Equation 1.",
        solution=f"The mean rating is ({added(ratings)}) / {len(ratings)} = {mean:.4g}. "
        f"So q is {alpha} × {omega} + {figure(1 - alpha)} × {mean:.4g} = {figure(answer)}.",
    )


def candidates(random: Random) -> Exercise | None:
    minutes = random.choice((30, 45, 90))
    people = {
        name: (random.randint(1, 8) + 0.2, random.randint(3, 9), random.choice((2, 4, 6, 12)))
        for name in names(random, 6)
    }
    near = [name for name, (distance, radius, _) in people.items() if distance <= radius]
    quick = [name for name, (distance, _, speed) in people.items() if distance <= speed * minutes / 60]
    if len({len(near), len(quick), len({*near} & {*quick}), len({*near, *quick})}) < 4 or not {*near} & {
        *quick
    }:
        return None
    places = {name: (distance, 0, radius) for name, (distance, radius, _) in people.items()}
    case = small_scenario("", places, {"A": (0, 0, 2)}, [0] * 15)
    case = case.replace(
        workers=case.workers.assign(speed=[float(speed) for *_, speed in people.values()]),
        tasks=case.tasks.assign(deadline=minutes / 60),
    )
    valid = case.workers["name"][case.worker_rows(case.candidates("t1"))].tolist()
    header = ["Worker", "Distance, km", "Radius, km", "Speed, km/h"]
    checked = (
        [
            name,
            f"{distance:g} of {radius} km",
            f"{60 * distance / speed:.0f} of {minutes}",
            "yes" if name in valid else "no",
        ]
        for name, (distance, radius, speed) in people.items()
    )
    return Exercise(
        question=paragraphs(
            markdown_table(header, ([name, *map(figure, row)] for name, row in people.items())),
            f"The task's deadline is in {minutes} minutes. "
            "How many of these workers form a valid pair with it?",
        ),
        answer=len(valid),
        mistakes=[
            (len(near), "That many have the task in their working area. Can they all get there in time?"),
            (len(quick), "That many could get there in time. But is the task out of reach of a radius?"),
            (len({*near, *quick}), "That many meet one rule or the other. A valid pair meets both."),
        ],
        nudge="Check each worker twice: the distance against the radius, and the time against the deadline.",
        solution=paragraphs(
            markdown_table(["Worker", "Radius used", "Minutes used", "Valid"], checked),
            f"That leaves {listed(valid)}, so the answer is {len(valid)}.",
        ),
    )


UNIT = Unit(
    "why-teams-matter",
    "1. Why teams matter",
    parts,
    """A worker has no value alone: it depends on who else is there. That is what sets this problem apart
    from ordinary matching.""",
)
