"""What the story says and shows. Every name and number in it is read from the scenario and the solvers."""

from collections.abc import Callable
from functools import cached_property
from html import escape
from itertools import combinations
from typing import NamedTuple

from ...base.phrases import amount, listed
from ...core.game import Position
from ...core.result import Result
from ...core.scenario import display_names
from ...datasets.bundled import bundled
from ...datasets.loading import load
from ...solvers.solve import evaluate, solve

STORY = "Story"  # the value of `State.tab` while the story is on show

# Two friends and a stranger have one task, two other friends wait at the second, and one worker is idle.
_START = {"w1": "t1", "w2": "t1", "w4": "t1", "w5": "t2", "w6": "t2"}


class StoryQuestion(NamedTuple):
    text: str
    choices: tuple[str, ...]
    answer: str  # the next page explains it


class StoryPage(NamedTuple):
    title: str
    paragraphs: tuple[str, ...]  # markup
    result: Result
    step: int
    question: StoryQuestion | None = None
    shows_qualities: bool = False


class StoryRuns:
    """The runs that the story is about. Each is solved when a page first needs it."""

    def __init__(self) -> None:
        self.scenario = load(bundled()["stuck"])
        self.workers = [escape(name) for name in display_names(self.scenario.workers)]
        self.tasks = [escape(name) for name in display_names(self.scenario.tasks)]

    @cached_property
    def game(self) -> Result:
        return solve(self.scenario, "gt", start=_START)

    @cached_property
    def optimum(self) -> Result:
        return solve(self.scenario, "exact", start=self.game.trace)

    @cached_property
    def start(self) -> Position:
        return Position(self.scenario.batch, self.game.trace.state_at(0))

    def team(self, position: Position, task: int) -> str:
        return listed([self.workers[worker] for worker in sorted(position.team(task))])

    def quality(self, one: int, other: int) -> str:
        ids = self.scenario.workers["id"]
        return _bold(self.scenario.quality(ids.iloc[one], ids.iloc[other]))


def _bold(value: float) -> str:
    return f"<b>{amount(value)}</b>"


def _friends(runs: StoryRuns) -> StoryPage:
    one, friend, stranger = sorted(runs.start.team(0))
    names = runs.workers
    return StoryPage(
        "Some people get on",
        (
            f"{names[one]} and {names[friend]} work well together. On a scale from 0 to 1, their "
            f"<b>quality</b> is {runs.quality(one, friend)}.",
            f"{names[one]} and {names[stranger]} hardly know each other. Theirs is only "
            f"{runs.quality(one, stranger)}.",
            "On the map, friends have the same colour and shape, and a thick line joins them.",
        ),
        evaluate(runs.scenario, {}),
        0,
        shows_qualities=True,
    )


def _worth(runs: StoryRuns) -> StoryPage:
    start = runs.start
    qualities = [runs.quality(*pair) for pair in combinations(sorted(start.team(0)), 2)]
    return StoryPage(
        "A team has a worth",
        (
            f"Each ring is a task that needs {runs.scenario.min_team} people. The better they get on, the "
            "more their team is worth.",
            f"{runs.team(start, 0)} take the {runs.tasks[0]} task. Their three pairs have the qualities "
            f"{listed(qualities)}, so their <b>worth</b> is {_bold(start.worths[0])}.",
            f"{runs.team(start, 1)} are too few for the {runs.tasks[1]} task, so their worth is "
            f"{_bold(start.worths[1])}.",
        ),
        runs.game,
        0,
    )


def _choice(runs: StoryRuns) -> StoryPage:
    move = runs.game.trace.step(1)
    mover = runs.workers[move.worker]
    options = runs.start.options(move.worker)
    replaced = runs.workers[options.crowded_out[options.tasks.tolist().index(0)]]
    return StoryPage(
        "Each person goes where they add most",
        (
            f"{mover} has no task yet. {mover} could take {replaced}'s seat at the {runs.tasks[0]}, beside "
            f"two friends, or fill the empty seat at the {runs.tasks[1]}.",
        ),
        runs.game,
        0,
        StoryQuestion(f"Where does {mover} add more?", tuple(runs.tasks), runs.tasks[move.target]),
    )


def _move(runs: StoryRuns) -> StoryPage:
    trace = runs.game.trace
    move = trace.step(1)
    options = runs.start.options(move.worker)
    utility = dict(zip(options.tasks.tolist(), options.utility.tolist(), strict=True))
    return StoryPage(
        "One person moves",
        (
            f"The {runs.tasks[0]} has a team already, so {runs.workers[move.worker]} would add only "
            f"{_bold(utility[0])} there. Completing the {runs.tasks[move.target]} team adds "
            f"{_bold(move.utility_after)}.",
            "The <b>score</b> is the worth of all teams together. It rises by just that much, from "
            f"{_bold(trace.initial_potential)} to {_bold(move.potential)}.",
        ),
        runs.game,
        1,
    )


def _equilibrium(runs: StoryRuns) -> StoryPage:
    return StoryPage(
        "Nobody wants to move",
        (
            "Now anyone who moved alone would break up a team, and lose more than they gain.",
            f"So the moves stop, at a score of {_bold(runs.game.score)}. This is called a "
            "<b>Nash equilibrium</b>.",
        ),
        evaluate(runs.scenario, runs.game.assignment),
        0,
        StoryQuestion("Are these the best possible teams?", ("Yes", "No"), "No"),
    )


def _better_teams(runs: StoryRuns) -> StoryPage:
    optimum = runs.optimum
    moved = optimum.position.task_of != runs.game.position.task_of
    movers = listed([name for name, has_moved in zip(runs.workers, moved, strict=True) if has_moved])
    return StoryPage(
        "Yet better teams exist",
        (
            f"If {movers} move <b>at the same time</b>, everyone works with friends. The score rises from "
            f"{_bold(runs.game.score)} to {_bold(optimum.score)}, the best possible.",
            "Nobody could get there alone. That is why a run can stop short of the best score.",
            "Next, press play and watch a whole crowd sort itself into teams.",
        ),
        optimum,
        len(optimum.trace),
    )


PAGES: tuple[Callable[[StoryRuns], StoryPage], ...] = (
    _friends,
    _worth,
    _choice,
    _move,
    _equilibrium,
    _better_teams,
)
