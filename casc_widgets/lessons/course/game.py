"""Lesson 3: the game."""

from random import Random

import ipywidgets as w

from ...base.phrases import listed
from ...core.result import Result
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ...datasets.loading import load
from ...solvers.solve import solve
from ..parts.cases import small_scenario
from ..parts.displays import chart, guided_run, plan_map, summaries
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction
from ..questions.turn_board import TurnPuzzle
from .crew import Crew, bracketed, figure, paragraphs
from .unit import Unit

_TASKS = ("North", "South", "West")


def market() -> Scenario:
    places = {"Mia": (0.5, 2), "Ned": (1, 0.3), "Oli": (2.2, 2.5), "Pat": (3.5, 0.3), "Roy": (4, 2)}
    workers = {name: (x, y, 1.8 if name == "Roy" else 3.0) for name, (x, y) in places.items()}
    tasks = {"Flowers": (1.5, 1.3, 3), "Fruit": (3, 1.3, 3)}
    qualities = [0.1, 0.8, 0.2, 0.1, 0.1, 0.7, 0.6, 0.2, 0.3, 0.5]
    return small_scenario("Two market stalls", workers, tasks, qualities)


def _game(seed: int = 10) -> Result:
    return solve(load("festival"), "gt", start="random", seed=seed)


def _other_starts() -> w.Widget:
    scores = summaries(map(_game, range(20)), columns=["score"])
    return chart(scores, x="Random start", y="Score at the equilibrium", kind="bar")


def parts() -> dict[str, Part]:
    return {
        # With no sign of who wants to move, which the first question asks.
        "start": Explanation(exhibit=lambda: plan_map(load("festival"), _game().trace.state_at(0))),
        "chloe": Prediction(
            question="""It is Chloe's turn. Look along her row of the table. Stage has a free seat, and
            Catering is full. Where does she go?""",
            choices=["She stays at Gate", "Stage", "Catering", "She goes idle"],
            answer="Catering",
            solution="""In Kofi's place she raises Catering's worth by 0.6, mostly thanks to Femi. The free
            seat at Stage would give her only 0.3, no more than she has now. So she moves, and Kofi is crowded
            out.""",
        ),
        "potential": Prediction(
            after=["chloe"],
            question="""That move raised Chloe's utility from 0.3 to 0.6. It also broke up the team at the
            gate, and put Kofi out of work. What did it do to the total score?""",
            choices=["It fell", "It rose by exactly 0.3", "It rose by exactly 0.6"],
            answer="It rose by exactly 0.3",
            solution="""Gate lost 0.3, which was her old utility. Catering gained 0.6, which is her new one.
            The harm to the others is already counted in those two numbers.""",
        ),
        "be-the-worker": TurnPuzzle(
            after=["potential"],
            question="""Now you are the workers of two market stalls, one after another. A stall needs two and
            takes three. Move if you can raise your utility, and stay if you cannot. After each move, compare
            your gain with the change in the score. Go on until nobody can gain.""",
            scenario=market(),
            start=[0, 0, 1, 1, IDLE],
            solution="""Mia gets on with Oli, and Ned with Pat and Roy. In any turn, work out what each team
            is worth with you and without you. However you play, each gain is exactly the rise in the score,
            and so the moves run out.""",
        ),
        "steps": Explanation(
            after=["potential"],
            text="""Back at the festival, step through GT's nine moves. Beside the map is the utility of
            each of Femi's options. Femi has a hard day. Click any worker to see theirs.""",
            exhibit=lambda: guided_run(_game(), "worker", "w6"),
        ),
        "proof": Explanation(
            after=["potential"],
            text="""
            Femi is crowded out, comes back, and is crowded out again. Could that go on for ever? In many
            games it can: think of rock, paper, scissors, where the loser always has a better move.

            Here it cannot. When a worker moves, only two teams change. The old one loses the worker's old
            utility, and the new one gains the new utility. So (Theorem V.1):

            > change in the total score = the mover's utility after − the mover's utility before

            One number that follows every player's gain in this way is called an **exact potential**, and a
            game that has one is a **potential game**. The rest takes three steps:

            1. A worker moves only for a gain, so every move raises the potential.
            2. So no assignment can ever come round again.
            3. There are only finitely many assignments. So the moves must run out, at an equilibrium.

            All this rests on paying workers what they *add*. If each were paid an equal share of the team's
            worth, a worker could gain by a move that harms the total, and this proof would fail.
            """,
        ),
        "other-starts": Prediction(
            after=["potential"],
            question="The game always stops. From other random starts, does it stop at the same score?",
            choices=["Always", "Nearly: within a tenth", "No: some end far lower"],
            answer="No: some end far lower",
            solution="""The potential is like a landscape in which every move goes uphill. You stop on *a*
            hilltop, and which one depends on where you began. That is why the paper starts GT from TPG's
            plan, so that it can never end below it. At the festival, TPG scores 5.27, and two moves take that
            to 6.03.""",
            reveal=_other_starts,
        ),
        "utility": Practice(make=utility),
        "best-response": Practice(make=best_response),
        "new-score": Practice(make=new_score, after=["potential"]),
    }


def utility(random: Random) -> Exercise:
    crew = Crew(random, random.choice((3, 4)))
    worker = random.choice(crew.names)
    others = [name for name in crew.names if name != worker]
    smallest = random.choice((2, 3))
    scenario = crew.scenario({"A": 4}, smallest)
    answer = float(crew.position(scenario, crew.names).utilities[crew.names.index(worker)])
    whole = crew.worth(scenario, crew.names)
    mistakes = [
        (whole / len(crew.names), "That is an equal share of the worth. A utility is what the worker adds."),
        (answer / 2, "You counted each pair once. Count it twice, once from each side."),
    ]
    if len(others) < smallest:
        mistakes.append((whole - 2 * crew.q(*others), "What are two workers worth, when a team needs three?"))
        rest = "the team is too small, and worth 0"
    else:
        mistakes.append((whole, f"That is the whole team's worth. What is it worth without {worker}?"))
        rest = f"it is worth {crew.working(others, crew.worth(scenario, others))}"
    return Exercise(
        question=paragraphs(
            crew.table, f"{listed(crew.names)} are a team, and B = {smallest}. What is {worker}'s utility?"
        ),
        answer=answer,
        mistakes=mistakes,
        nudge=f"Take the team's worth with {worker}, less its worth without. The result can be negative.",
        solution=f"The team is worth {crew.working(crew.names, whole)}. Without {worker}, {rest}. "
        f"So the utility is {figure(answer)}.",
    )


def best_response(random: Random) -> Exercise | None:
    crew = Crew(random, 6)
    worker, *others = random.sample(crew.names, 6)
    teams = dict(
        zip(_TASKS, random.sample([sorted(others[:2]), sorted(others[2:4]), others[4:]], 3), strict=True)
    )
    own, far = random.sample(_TASKS, 2)
    everywhere = crew.scenario(dict.fromkeys(teams, 3), 2)
    seated = [[*team, worker] if task == own else team for task, team in teams.items()]
    options = crew.position(everywhere, *seated).options(crew.names.index(worker))
    utilities = {"Go idle": 0.0} | {
        f"{'Stay at' if task == own else 'Go to'} {task}": float(value)
        for task, value in zip(teams, options.utility[1:], strict=True)
    }
    allowed = sorted(
        (label for label in utilities if label != f"Go to {far}"), key=lambda one: -utilities[one]
    )
    if utilities[allowed[0]] < utilities[allowed[1]] + 0.05:
        return None
    mistakes = [
        (label, f"That gives {worker} {figure(utilities[label])}, and another option gives more.")
        for label in allowed[1:]
    ]
    lines = [
        f"- At {task}, the team with {worker} is worth "
        f"{crew.working([*team, worker], crew.worth(everywhere, [*team, worker]))}, and without "
        f"{figure(crew.worth(everywhere, team))}. The utility is {figure(value)}."
        for (task, team), value in zip(teams.items(), options.utility[1:], strict=True)
        if task != far
    ]
    return Exercise(
        question=paragraphs(
            crew.table,
            " ".join(f"{task} has {listed(sorted(team))}." for task, team in zip(teams, seated, strict=True))
            + f" Each task needs two and takes three. {worker} cannot reach {far}. "
            f"What is {worker}'s best response?",
        ),
        choices=list(utilities),
        answer=allowed[0],
        mistakes=[*mistakes, (f"Go to {far}", f"{far} is out of reach for {worker}, whoever is there.")],
        solution=paragraphs("\n".join(lines), f"Being idle gives 0. So the best response is: {allowed[0]}."),
    )


def new_score(random: Random) -> Exercise | None:
    crew = Crew(random, 5)
    worker, *others = random.sample(crew.names, 5)
    scenario = crew.scenario({"A": 3, "B": 3}, 2)
    before = crew.position(scenario, [worker, *others[:2]], others[2:])
    after = crew.position(scenario, others[:2], [worker, *others[2:]])
    old, new = (float(position.utilities[crew.names.index(worker)]) for position in (before, after))
    if new <= old:
        return None
    score = before.potential
    return Exercise(
        question=f"In some game the potential is {figure(score)}. {worker} has the utility {figure(old)}, "
        f"and moves to a task where it is {figure(new)}. What is the potential now?",
        answer=after.potential,
        mistakes=[
            (score + new, "That counts the new team. What about the team that the worker left?"),
            (score + new + old, "Mind the sign. The old utility leaves with the worker."),
            (new - old, "That is the gain. Add it to the potential."),
        ],
        nudge="The potential changes by exactly what the mover gains.",
        solution=f"It rises by the mover's gain: {figure(score)} + {bracketed(new)} − {bracketed(old)} = "
        f"{figure(after.potential)}.",
    )


UNIT = Unit(
    "the-game",
    "3. The game",
    parts,
    """Give each player the value that they add, and their selfish moves climb the total score. The climb
    must end, though not always at the top.""",
)
