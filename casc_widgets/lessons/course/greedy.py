"""Lesson 2: greedy teams."""

from functools import cache
from itertools import combinations
from random import Random

from ...base.phrases import listed
from ...datasets.loading import load
from ...solvers.solve import solve
from ..parts.cases import greedy_trap, with_quality
from ..parts.counting import best_plan
from ..parts.displays import guided_run
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle, reach_score
from ..questions.slider_board import SliderOutcome, SliderPuzzle
from .crew import Crew, figure, paragraphs
from .unit import Unit


def parts() -> dict[str, Part]:
    trap = greedy_trap()

    @cache
    def setting(quality: float) -> SliderOutcome:
        changed = with_quality(trap, "w2", "w3", quality)
        greedy = solve(changed, "tpg")
        best = best_plan(changed)
        share = greedy.score / best.potential
        plans = {
            f"TPG: {greedy.score:.2f}": greedy.position.task_of,
            f"The best plan: {best.potential:.2f}": best.task_of,
        }
        return SliderOutcome(
            changed, plans, Reply(share < 0.6, f"TPG reaches **{share:.0%}** of the best score.")
        )

    return {
        "best-team": Prediction(
            question="""Look for dark cells in the table. Of the teams of three that can be formed, which is
            worth most?""",
            choices=["Ana, Chloe, Femi", "Dev, Elif, Jun", "Hana, Ivo, Lena"],
            answer="Hana, Ivo, Lena",
            solution="""A team of three is worth the sum of its three pairs. At the gate, they make
            0.9 + 0.8 + 0.9 = 2.6. Dev, Elif and Jun make 2.1. Ana, Chloe and Femi would make 2.2, but no task
            is in reach of all three.""",
        ),
        "steps": Explanation(
            after=["best-team"],
            text="""Step through TPG's four picks with the buttons under the map. Before each, guess what it
            will be. Click a task to see its worth worked out.""",
            exhibit=lambda: guided_run(solve(load("festival"), "tpg"), "task", "t2"),
        ),
        "second-pick": Prediction(
            after=["best-team"],
            question="""At the second pick Dev, Elif and Jun are all free, and all can reach Catering. Yet TPG
            sends Chloe, Dev and Femi, who are worth only 1.6. Why?""",
            choices=["Catering is too small", "It begins with a pair", "It saves them for later"],
            answer="It begins with a pair",
            solution="""Two pairs tie for best at 0.8: Chloe with Femi, and Dev with Jun. TPG takes the first
            that it meets, and only then looks for a third member. It is greedy *within* a team too, so it can
            miss the best one. Trying every team would be safe, but their number grows fast with B.""",
        ),
        "left-out": Prediction(
            after=["best-team"],
            question="TPG ends with a free seat at Stage, and Jun idle although he can reach it. Why?",
            choices=["He would arrive late", "He would lower its worth", "Stage two seats only one"],
            answer="He would lower its worth",
            solution="""Ana, Ben and Kofi are worth 0.8. Jun has q = 0.1 with each of them, and the four would
            be worth 0.73. A newcomer helps only if their mean q with the team is more than **half** the
            team's own mean q.""",
        ),
        "trap": Prediction(
            question="How many of the two tasks will TPG staff?",
            choices=["Neither", "One", "Both"],
            answer="One",
            solution="""Both tasks propose the best pair, Raj and Sam, who are worth 1.0. One task gets them.
            That leaves Pia and Tom, who have no task in common. Greed sees what a team earns, but not what
            it takes away from the teams that could have been.""",
        ),
        "repair": PlanPuzzle(
            after=["trap"],
            question="This is TPG's plan. Find the best plan instead.",
            scenario=trap,
            start={"w2": "t1", "w3": "t1"},
            judge=reach_score(trap, best_plan(trap).potential),
            solution="Split the best pair. Pia and Raj are worth 0.8, and so are Sam and Tom: 1.6 in all.",
        ),
        "worst-trap": SliderPuzzle(
            after=["repair"],
            question="Make the trap worse. Change one q until TPG reaches less than 60% of the best score.",
            label="q of Raj and Sam",
            values=[twentieths / 20 for twentieths in range(1, 20, 2)],
            start=0.95,
            setting=setting,
            solution="""Put q just above 0.4, the q of the other two pairs. TPG still takes Raj and Sam, for
            little more than half of 1.6. Below 0.4 it takes the right pairs, and from 0.8 up Raj and Sam
            really are the best plan.""",
        ),
        "greedy-score": Practice(make=greedy_score),
        "newcomer": Practice(make=newcomer),
    }


def greedy_score(random: Random) -> Exercise | None:
    crew = Crew(random, 4)
    left, right, *both = random.sample(crew.names, 4)
    pairs = [pair for pair in combinations(crew.names, 2) if {*pair} != {left, right}]
    first, runner_up, *_ = sorted(pairs, key=lambda pair: -crew.q(*pair))
    if crew.q(*first) == crew.q(*runner_up):
        return None
    scenario = crew.scenario({"North": 2, "South": 2}, 2, only={left: "North", right: "South"})
    answer = solve(scenario, "tpg").score
    optimum = best_plan(scenario).potential
    rest = [name for name in crew.names if name not in first]
    mistakes = [(answer / 2, "You counted each pair once. A pair is worth twice its q.")]
    if optimum > answer + 1e-9:
        mistakes.append((optimum, "That is the best plan. TPG takes the best pair first, whatever follows."))
    if {*first} == {*both}:
        mistakes.append((answer + 2 * crew.q(*rest), "Your second team has a worker who is out of reach."))
        then = f"{listed(rest)} have no task in common, so the score is {figure(answer)}."
    else:
        mistakes.append((2 * crew.q(*first), "That is the first team. Can the other two form one as well?"))
        then = (
            f"{listed(rest)} take the other task: {crew.working(rest, crew.worth(scenario, rest))}. "
            f"The score is {figure(answer)}."
        )
    return Exercise(
        question=paragraphs(
            crew.table,
            f"The tasks North and South each take exactly two workers. {left} can reach only North, and "
            f"{right} only South. The others can reach both. What does TPG score?",
        ),
        answer=answer,
        mistakes=mistakes,
        nudge="Begin with the best pair that has a task in common. Then see who is left.",
        solution=f"The best pair with a task in common is {listed(first)}: "
        f"{crew.working(first, crew.worth(scenario, first))}. {then}",
    )


def newcomer(random: Random) -> Exercise | None:
    crew = Crew(random, 4)
    late = random.choice(crew.names)
    team = [name for name in crew.names if name != late]
    # A fall is rare by chance, and it is the point of the exercise.
    if sum(crew.q(late, name) for name in team) > sum(crew.pairs(team)) / 2 and random.random() < 0.9:
        return None
    scenario = crew.scenario({"A": 4}, 3)
    answer = float(crew.position(scenario, team).options(crew.names.index(late)).utility[1])
    before = crew.worth(scenario, team)
    after = crew.worth(scenario, crew.names)
    return Exercise(
        question=paragraphs(
            crew.table,
            f"{listed(team)} are a team. By how much does its worth change if {late} joins? "
            "A fall is a negative number.",
        ),
        answer=answer,
        mistakes=[
            (-answer, "The size is right. But does the worth rise or fall?"),
            (after, "That is the new worth. What was the old one?"),
            (answer / 2, "You counted each pair once. Count it twice, once from each side."),
            (
                sum(crew.pairs(crew.names)) - before,
                "You kept the old divisor. Each member now has three partners.",
            ),
        ],
        nudge="Work out the worth of the three, and then of the four.",
        solution=f"The three are worth {crew.working(team, before)}. The four are worth "
        f"{crew.working(crew.names, after)}. The change is {figure(answer)}, so stage two would "
        f"{'seat' if answer > 0 else 'leave out'} {late}.",
    )


UNIT = Unit(
    "greedy-teams",
    "2. Greedy teams",
    parts,
    """TPG is quick and often good, but it never takes a decision back. The next method lets the workers do
    that.""",
)
