"""The work behind the Day tab. Nothing here knows of widgets."""

from typing import NamedTuple

import pandas as pd

from ...core.scenario import Scenario
from ...solvers.runs.watch import Progress
from ...studies.simulation import Day, simulate
from ...studies.simulation.schedule import fitting_interval
from ..session.jobs import Job
from .frames import DayFrames
from .sources import day_from

_EXACT_SECONDS = 1.0  # for each batch


class SimulatedDay(NamedTuple):
    frames: DayFrames
    note: str
    baselines: dict[str, pd.DataFrame]  # with learning: the batches with q "known", and with "random" teams


class DayRequest(NamedTuple):
    source: str
    own: Scenario
    solver: str
    learn: bool
    seed: int
    interval: float | None  # by default, one that fits the scenario
    interval_factor: float

    def run(self, job: Job) -> SimulatedDay:
        scenario, note = day_from(self.source, self.own, self.seed)
        interval = self.interval_factor * (self.interval or fitting_interval(scenario))
        others = {"known": "gt", "random": "rand"} if self.learn else {}
        if scenario.plan_rules.in_use:
            others.pop("random", None)  # RAND keeps no rules.

        def one_day(number: int, solver: str, learn: bool) -> Day:
            def report(progress: Progress) -> None:
                job.report((number + progress.fraction) / (1 + len(others)))

            return simulate(
                scenario,
                solver,
                interval=interval,
                learn=learn,
                seed=self.seed,
                time_limit=_EXACT_SECONDS if solver == "exact" else None,
                progress=report,
                cancel=job.cancel,
            )

        shown = one_day(0, self.solver, self.learn)
        baselines = {name: one_day(at, others[name], False).batches for at, name in enumerate(others, 1)}
        return SimulatedDay(DayFrames(shown), note, baselines)
