"""Lesson 5: LUB and TSI."""

from itertools import accumulate
from random import Random

import ipywidgets as w
import numpy as np

from ...base.compiled import Ints
from ...base.phrases import counted, listed
from ...core.game import Position
from ...core.result import Result
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE
from ...datasets.loading import load
from ...solvers.solve import solve
from ..parts.cases import small_scenario
from ..parts.displays import chart, summaries, table
from ..questions.kinds import Exercise, Explanation, Part, Practice, Prediction, Reply
from ..questions.plan_board import PlanPuzzle
from .crew import figure, markdown_table, paragraphs
from .unit import Unit


def street() -> Scenario:
    places = {
        "Abi": (0, 1.3),
        "Bo": (1.5, -1.3),
        "Cy": (3, 1.3),
        "Di": (4.5, -1.3),
        "Ed": (6, 1.3),
        "Flo": (7.5, -1.3),
    }
    workers = {name: (x, y, 2.5 if name == "Abi" else 4.0) for name, (x, y) in places.items()}
    tasks = {"Bank": (0.8, 0, 3), "Cafe": (3.8, 0, 3), "Dock": (6.8, 0, 3)}
    return small_scenario("A long street", workers, tasks, [0.5] * 15)


def lazy_evaluations(scenario: Scenario, before: Ints, after: Ints) -> list[int]:
    """For each worker, the tasks that LUB evaluates if the teams have changed so since its last turn."""
    moved = before != after
    changed = np.setdiff1d(np.append(before[moved], after[moved]), IDLE)
    options = [scenario.batch.options(worker) for worker in range(len(after))]
    return [
        len(tasks) if moved[worker] or after[worker] in changed else int(np.isin(tasks, changed).sum())
        for worker, tasks in enumerate(options)
    ]


def _run(solver: str, start: str = "random") -> Result:
    return solve(load("paper"), solver, start=start)


def _savings() -> w.Widget:
    rounds = _run("gt-lub").trace.rounds.set_index("round")[["evaluations", "evaluations_saved"]]
    return chart(rounds.set_axis(["made", "saved"], axis=1), x="Round", y="Evaluations", kind="bar")


def _side_by_side() -> w.Widget:
    runs = map(_run, ["gt", "gt-lub", "gt-tsi", "gt-all"])
    return table(summaries(runs, columns=["solver", "score", "rounds", "evaluations", "is_nash"]))


def parts() -> dict[str, Part]:
    case = street()
    first = np.array([0, 0, 1, 1, 2, 2])

    def judge(plan: Position) -> Reply:
        counts = lazy_evaluations(case, first, plan.task_of)
        each = ", ".join(
            f"{name} {count}" for name, count in zip(display_names(case.workers), counts, strict=True)
        )
        words = f"GT makes {case.batch.pair_count} evaluations. **LUB makes {sum(counts)}**: {each}."
        return Reply(0 < sum(counts) < case.batch.pair_count / 2, words)

    return {
        "last-round": Prediction(
            question="""The first round has 430 moves, and the last has none. How much work is the last,
            compared with the first?""",
            choices=["None", "About a tenth", "Just as much"],
            answer="Just as much",
            solution="""To learn that nobody wants to move, GT asks every worker about every task in reach.
            That is one evaluation for each of the 20,323 valid pairs, in every round, however little
            happens.""",
        ),
        "disturb": PlanPuzzle(
            after=["last-round"],
            question="""Everyone in this street has just had a turn. Change the plan, and see what the next
            round must evaluate. Find a change after which LUB makes fewer than half of GT's evaluations.
            Click a worker to see the tasks in reach.""",
            scenario=case,
            start={f"w{worker}": f"t{task + 1}" for worker, task in enumerate(first, 1)},
            judge=judge,
            solution="""Change one task that few workers can reach. If Flo goes idle, only Dock has changed,
            and Abi, Bo and Cy are skipped, since they cannot reach it. On a large map, each worker reaches
            only a few of the tasks, so a change concerns only a few workers.""",
        ),
        "same-score": Prediction(
            question="From the same start, how does the final score with LUB compare with plain GT's?",
            choices=["A little lower", "Exactly the same", "It may be lower or higher"],
            answer="Exactly the same",
            solution="""LUB skips only evaluations that cannot change a decision, so it makes the very same
            769 moves. It saves nothing in the first round, when all is new, and nearly everything in the
            last: 61% in all.

            The paper's own rules for skipping (Theorems V.3 and V.4) consider only workers who *arrive* at a
            task. But a departure matters too: it can free a seat, or leave a team in need of a member. The
            rule above covers both, so it never misses a move.""",
            reveal=_savings,
        ),
        "threshold": Prediction(
            question="Look at the table at the top. With ε = 0.05, after which round does TSI stop?",
            choices=["Round 2", "Round 3", "Round 4", "Round 8"],
            answer="Round 3",
            solution="""Round 2 gains 6.8% of the score, so the game goes on. Round 3 gains 2.5%, and is the
            last. Three rounds of the eight give 99.1% of the final score.""",
        ),
        "promise": Exercise(
            after=["same-score"],
            question="""You have promised your workers that none of them could do better by moving. Which
            shortcuts may you use?""",
            choices=["Neither", "LUB only", "TSI only", "Both"],
            answer="LUB only",
            mistakes=[
                ("Neither", "One of them changes no move."),
                ("TSI only", "Which of the two can stop while workers are still moving?"),
                ("Both", "Does a small gain in one round mean that the next has no move?"),
            ],
            solution="LUB ends in the same equilibrium as GT. TSI may stop while someone wants to move.",
        ),
        "side-by-side": Explanation(
            after=["same-score", "threshold", "promise"],
            text="**GT+ALL** uses both shortcuts. Here are the four side by side.",
            exhibit=_side_by_side,
        ),
        "good-start": Prediction(
            question="All these runs began at random. How does TPG alone, with no game, compare with them?",
            choices=["Far worse", "About the same", "Far better"],
            answer="Far better",
            solution="""TPG scores 447, against 367. The random start fills a few tasks to capacity, and no
            lone worker can open another: the game ends with 241 tasks staffed, and TPG with 319. From TPG's
            plan, the whole game adds only 0.3%. A good start is worth more than any number of rounds.""",
            reveal=lambda: table(_run("gt-lub", "tpg").trace.rounds.drop(columns="last_step")),
        ),
        "evaluations": Practice(make=evaluations, after=["last-round"]),
        "lazy": Practice(make=lazy),
        "stop": Practice(make=stop),
    }


def evaluations(random: Random) -> Exercise:
    workers = 50 * random.randint(2, 12)
    reach = random.randint(3, 9)
    tasks = 10 * random.randint(4, 9)
    busy = random.randint(2, 7)
    pairs = workers * reach
    return Exercise(
        question=f"Each of {workers} workers can reach {reach} of the {tasks} tasks. In plain GT, the "
        f"last move is made in round {busy}. How many evaluations does the whole game make?",
        answer=pairs * (busy + 1),
        mistakes=[
            (pairs * busy, "That is until the last move. How does GT know that it has finished?"),
            (pairs, "That is one round."),
            (workers * tasks * (busy + 1), "A task that is out of reach is not evaluated."),
            (workers * (busy + 1), "That counts turns. Each turn evaluates every task in reach."),
        ],
        nudge="Count the valid pairs, and then the rounds.",
        solution=f"There are {workers} × {reach} = {pairs:,} valid pairs. One more round is needed to "
        f"see that nobody moves, so the evaluations are {busy + 1} × {pairs:,} = {pairs * (busy + 1):,}.",
    )


def lazy(random: Random) -> Exercise | None:
    tasks = random.sample("KLMNPRST", 8)
    own, *reach = tasks[: random.randint(4, 6)]
    changed = random.sample(tasks, 4)
    joined = sorted(changed[:2])
    left = sorted(changed[2:])
    seen = sorted({*changed} & {own, *reach})
    everything = len(reach) + 1
    mistakes = [(4, "That counts tasks that are out of your reach. They cannot matter to you.")]
    if own in changed:
        answer = everything
        mistakes.append((len(seen), "Your own team has changed, and your utility with it. What follows?"))
        why = f"Your own team at {own} has changed, so LUB evaluates every task in reach"
    elif seen:
        answer = len(seen)
        mistakes.append((everything, "That is what plain GT does. Has your own team changed?"))
        mistakes.append((len({*joined} & {*reach}), "Someone who leaves changes a team too."))
        why = (
            f"Your own team is the same, so LUB evaluates only what has changed within reach: {listed(seen)}"
        )
    else:
        return None
    return Exercise(
        question=f"You are at task {own}, and can also reach {listed(sorted(reach))}. Since your last turn, "
        f"workers have joined {listed(joined)}, and left {listed(left)}. "
        "How many tasks does LUB evaluate for you?",
        answer=answer,
        mistakes=mistakes,
        nudge="First ask whether your own team has changed.",
        solution=f"{why}. That makes {counted(answer, 'task')}.",
    )


def stop(random: Random) -> Exercise | None:
    epsilon = random.choice((0.01, 0.02, 0.05, 0.1))
    gains = [random.randint(60, 140)]
    while len(gains) < 6:
        gains.append(max(round(gains[-1] * random.uniform(0.25, 0.7)), 1))
    scores = list(accumulate(gains, initial=random.randint(80, 200)))[1:]
    shares = [gain / score for gain, score in zip(gains, scores, strict=True)]
    answer = next((number for number, share in enumerate(shares, 1) if share < epsilon), 0)
    # Near the threshold it would matter whether the score is taken before the round or after.
    if answer < 2 or any(0.85 * epsilon < share < 1.05 * epsilon for share in shares):
        return None
    rows = [["Gain", *map(str, gains)], ["Score after it", *map(str, scores)]]
    last, before = (
        f"{gains[at]}, against {epsilon} × {scores[at]} = {figure(epsilon * scores[at])}"
        for at in (answer - 1, answer - 2)
    )
    return Exercise(
        question=paragraphs(
            markdown_table(["Round", *"123456"], rows),
            f"These are the first rounds of plain GT. With ε = {epsilon}, how many rounds does TSI play?",
        ),
        answer=answer,
        mistakes=[
            (
                answer - 1,
                "That round still gains enough. TSI learns that a gain is small only by playing it.",
            ),
            (answer + 1, "TSI stops straight after the first small gain. It needs no quiet round."),
        ],
        nudge="Compare each round's gain with ε times the score.",
        solution=f"Round {answer - 1} gains {before}, so the game goes on. The next gains {last}. "
        f"So TSI plays {answer} rounds.",
    )


UNIT = Unit(
    "faster",
    "5. Faster",
    parts,
    """LUB costs nothing: it gives the same plan for less work. TSI is a trade. It saves time, and gives up a
    little score and the promise of an equilibrium.""",
)
