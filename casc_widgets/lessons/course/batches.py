"""Lesson 6: a day in batches."""

import math
from functools import cache
from itertools import combinations
from random import Random

import numpy as np
import pandas as pd

from ...base.phrases import listed
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE
from ...datasets.loading import load
from ...studies.simulation import Day, simulate
from ..parts.cases import late_friend, small_scenario
from ..parts.displays import chart, summaries, table
from ..questions.kinds import Exercise, Part, Practice, Prediction, Reply
from ..questions.slider_board import SliderOutcome, SliderPuzzle
from .crew import Crew, figure, paragraphs
from .unit import Unit

_IN_HOURS = {"interval": "interval, hours", "waiting_time": "mean wait, hours"}


def clock(hours: float) -> str:
    return "{}:{:02}".format(*divmod(round(60 * hours), 60))


@cache
def _city_day(interval: float, learn: bool = False) -> Day:
    return simulate(load("city"), "gt", interval=interval, learn=learn)


@cache
def interval_figures() -> pd.DataFrame:
    days = [_city_day(hours) for hours in (0.1, 0.25, 0.5, 1, 1.5, 2, 3)]
    figures = summaries(days, columns=["interval", "score", "tasks_staffed", "tasks_expired", "waiting_time"])
    return figures.assign(mean_worth=figures["score"] / figures["tasks_staffed"])


@cache
def team_qualities() -> pd.DataFrame:
    """The true mean q within teams, for every two hours of the day."""
    knowing = _city_day(0.25).batches
    learning = _city_day(0.25, learn=True).batches
    both = pd.DataFrame({"knowing": knowing["team_quality"], "learning": learning["team_quality"]})
    return both.groupby(knowing["time"] // 2 * 2).mean().dropna()


@cache
def _sofa(interval: float) -> SliderOutcome:
    """The map is that of the first batch at which two workers are there."""
    sofa = late_friend()
    day = simulate(sofa, interval=interval)
    arrivals = sofa.workers["arrival"].to_numpy()
    time = math.ceil(arrivals[1] / interval) * interval
    sent = sofa.workers["id"].isin(day.tasks["workers"][0]).to_numpy()
    names = np.array(display_names(sofa.workers))
    there = f"At hour {time:g}, {listed(names[arrivals <= time].tolist())} are there."
    then = f"{listed(names[sent].tolist())} are sent." if sent.any() else "No time is left for the walk."
    best = sofa.worth(["w1", "w3"])
    reply = Reply(day.score >= best, f"{there} {then} The day scores **{day.score:.2f}**.")
    plans = {f"The batch at hour {time:g}": np.where(sent, 0, IDLE)}
    return SliderOutcome(sofa.replace(now=2.0), plans, reply, workers_shown=arrivals <= time)


def parts() -> dict[str, Part]:
    return {
        "interval": SliderPuzzle(
            question="""The platform cannot see the future. It looks at hour 0, and then at regular intervals,
            and each time makes the best teams that it can. Find an interval that earns the most. Try the
            longest one too.""",
            label="Hours between batches",
            values=(0.25, 0.5, 1, 1.5, 2, 2.5, 3),
            start=0.25,
            setting=_sofa,
            solution="""With a batch every hour or less, it sees only Uma and Vic, and sends them, for 0.2. If
            it waits for Wen, it sends Uma and Wen, for 1.8. At hour 3 it is too late, and earns 0. Waiting
            gives more choice, and uses up time.""",
        ),
        "longer": Prediction(
            question="Go from a batch every 6 minutes to a batch every hour. What happens in the city?",
            choices=["Better teams, and more of them", "Better teams, but fewer", "Worse teams, and fewer"],
            answer="Better teams, but fewer",
            solution="""Larger batches offer more choice, so the mean worth of a team rises. But workers stand
            idle until the next batch, and tasks have less time left when it comes, so more expire. Up to an
            hour the two effects nearly cancel. Beyond that the score collapses, while customers wait
            longer.""",
            reveal=lambda: table(interval_figures().rename(columns=_IN_HOURS)),
        ),
        "learning": Prediction(
            question="Judge the learning platform's teams by their true q. How do they do, over one day?",
            choices=["No better late than early", "Better, but still far behind", "They catch up"],
            answer="Better, but still far behind",
            solution="""Teams that were rated well are formed again, so quality creeps up. But 90 workers make
            4,005 pairs, and a day's teams try only a small part of them. A rating also belongs to the whole
            team, so it does not say which pair earned it.""",
            reveal=lambda: chart(team_qualities(), x="Hour of the day", y="True mean q within teams"),
        ),
        "earnings": Practice(make=earnings),
        "free-again": Practice(make=free_again),
        "optimal-batches": Exercise(
            after=["interval"],
            question="Suppose that every batch is solved to its optimum. What of the day's total?",
            choices=[
                "It is the best possible",
                "It is at least half of the best",
                "It can be far below the best",
            ],
            answer="It can be far below the best",
            mistakes=[
                ("It is the best possible", "Think of the sofa, with a batch every hour."),
                ("It is at least half of the best", "Compare the sofa's scores with and without Wen."),
            ],
            solution="""Sending Uma and Vic at hour 1 is the optimum of that batch, and earns a ninth of what
            the day could. Batching is greedy in time, as TPG is greedy in teams.""",
        ),
    }


def _timed(scenario: Scenario, arrivals: list[float], **task: float) -> Scenario:
    return scenario.replace(
        workers=scenario.workers.assign(arrival=arrivals), tasks=scenario.tasks.assign(**task)
    )


def earnings(random: Random) -> Exercise | None:
    crew = Crew(random, 4)
    interval = random.choice((0.5, 1.0, 1.5))
    arrivals = dict(
        zip(random.sample(crew.names, 4), [0, *sorted(random.sample(range(1, 12), 3))], strict=True)
    )
    hours = {name: quarter / 4 for name, quarter in arrivals.items()}
    time = math.ceil(list(hours.values())[1] / interval) * interval
    there = sorted(name for name in hours if hours[name] <= time)
    best, *others = sorted((crew.q(*pair) for pair in combinations(there, 2)), reverse=True)
    if len(there) != 3 or best in others or time in hours.values():
        return None
    first_two = crew.q(*list(hours)[:2])
    overall = max(crew.pairs(crew.names))
    if not first_two < best < overall:  # or a mistake would give the answer, which is slow to find out
        return None
    scenario = _timed(crew.scenario({"A": 2}, 2), [hours[name] for name in crew.names], deadline=4.0)
    day = simulate(scenario, "gt", interval=interval, until=time)
    timetable = [f"{name} arrives at {clock(at)}" for name, at in hours.items()]
    team = [crew.names[row] for row in sorted(scenario.worker_rows(day.tasks["workers"][0]))]
    return Exercise(
        question=paragraphs(
            crew.table,
            f"One task takes exactly two workers, and can wait. {listed(timetable)}. "
            f"Batches run every {60 * interval:.0f} minutes from 0:00. What does the day score?",
        ),
        answer=day.score,
        mistakes=[
            (day.score / 2, "That is the team's q. A pair is worth twice its q."),
            (2 * overall, "One of that pair comes too late. The platform does not wait."),
            (2 * first_two, "Those two come first, but nothing happens until the next batch."),
        ],
        nudge="Find the first batch at which at least two workers are there.",
        solution=f"The first batch with two workers or more is at {clock(time)}, when {listed(there)} are "
        f"there. The best pair of them is {listed(team)}: {crew.working(team, day.score)}.",
    )


def free_again(random: Random) -> Exercise | None:
    sent = random.randint(8, 15)
    distances = sorted(random.sample(range(1, 7), 3))
    duration = random.choice((0.5, 1.0, 1.5))
    interval = random.choice((0.5, 1.0))
    walks = [distance / 4 for distance in distances]

    def next_batch(time: float) -> float:
        return math.ceil(time / interval) * interval

    if next_batch(walks[-1] + duration) in (walks[-1] + duration, next_batch(walks[0] + duration)):
        return None
    places = {f"W{distance}": (distance, 0, 9) for distance in distances}
    case = small_scenario("", places, {"A": (0, 0, 3)}, [0.5] * 3, min_team=3)
    case = case.replace(workers=case.workers.assign(speed=4.0))
    case = _timed(case, [float(sent)] * 3, created=float(sent), deadline=sent + 2.0, duration=duration)
    ended = float(simulate(case, interval=interval, until=sent).tasks["ended"][0])
    answer = next_batch(ended)
    mistakes = [
        (ended, "That is when they finish. When is the next batch?"),
        (next_batch(sent + walks[0] + duration), "Work begins only when the last of them has arrived."),
    ]
    return Exercise(
        question=f"A team is sent out at {clock(sent)}. Its members walk at 4 km/h, and are "
        f"{listed(list(map(figure, distances)))} km from the task, which takes {60 * duration:.0f} minutes. "
        f"Batches run every {60 * interval:.0f} minutes, from 0:00. When can its members next be assigned?",
        answer=answer,
        unit="time",
        mistakes=mistakes,
        nudge="Add the longest walk and the work. Then wait for a batch.",
        solution=f"The last arrives after {60 * walks[-1]:.0f} minutes, at {clock(sent + walks[-1])}. They "
        f"finish at {clock(ended)}, and the next batch is at {clock(answer)}.",
    )


UNIT = Unit(
    "batches",
    "6. A day in batches",
    parts,
    "The interval can matter more than the solver. Keep it well below the time that a task can wait.",
)
