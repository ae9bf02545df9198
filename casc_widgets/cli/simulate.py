"""`casc simulate`: a day of arrivals, in batches."""

import json
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..base.errors import CascWarning
from .flags import flag
from .progress import INTERRUPTED, compile_solvers, ctrl_c_as_event, progress_bar
from .scenario_options import Reading, overwrite_option, reads_scenario
from .terminal import printable

if TYPE_CHECKING:
    from ..studies.simulation import Day

_COLUMNS_SHOWN = ["batch", "time", "open_tasks", "score", "staffed", "expired", "waiting_time", "busy_share"]
_BATCHES_SHOWN = 60
_UNMET_SHOWN = 8
_day = partial(flag, panel="The day")


@reads_scenario(without=("now", "keep", "team_size"))
def command(
    reading: Reading,
    solver: Annotated[str, _day("Any solver of casc solve.", "NAME")] = "gt",
    interval: Annotated[
        float | None, _day("The time between batches. The default is a round number.", "TIME")
    ] = None,
    until: Annotated[float | None, _day("The latest time for a batch.", "TIME")] = None,
    spread: Annotated[float | None, _day("Draw the arrival times over a day of this length.", "TIME")] = None,
    duration: Annotated[float | None, _day("How long every task takes.", "TIME")] = None,
    learn: Annotated[
        bool, _day("Hide q, rate finished tasks, and update q by Equation 1.", "", "--learn")
    ] = False,
    seed: Annotated[int, _day("The same seed gives the same day.", "N")] = 0,
    time_limit: Annotated[float | None, _day("The time limit for each batch.", "SECONDS")] = None,
    out: Annotated[
        Path | None,
        _day(
            "A folder for the batches, outcomes and events as CSV, or one .xlsx file for all of them.", "PATH"
        ),
    ] = None,
    overwrite: Annotated[bool, overwrite_option("The day")] = False,
    as_json: Annotated[bool, _day("Print the day's totals as one JSON object.", "", "--json")] = False,
) -> None:
    """Run a day of arrivals in batches. Ctrl-C ends it early and keeps what was done."""
    from ..datasets.generator import has_arrivals
    from ..datasets.loading import load
    from ..studies.reports.day import check_day_target, write_day
    from ..studies.simulation import simulate

    # Who is absent at the scenario's one batch time says nothing about a whole day.
    warnings.filterwarnings("ignore", ".*the batch time", CascWarning)
    scenario = load(**reading)
    if out is not None:
        check_day_target(out, scenario, learn=learn, overwrite=overwrite)
    if spread is None and not has_arrivals(scenario):
        print(
            "All workers and tasks are present from the start. To draw arrival times, add --spread.",
            file=sys.stderr,
        )
    compile_solvers()
    with ctrl_c_as_event() as cancel, progress_bar("Simulating") as report:
        day = simulate(
            scenario,
            solver,
            interval=interval,
            until=until,
            spread=spread,
            duration=duration,
            learn=learn,
            seed=seed,
            time_limit=time_limit,
            progress=lambda at: report(at.fraction),
            cancel=cancel,
        )
    try:
        if out is not None:
            print(f"Wrote {write_day(day, out, overwrite=overwrite)}.", file=sys.stderr)
    finally:  # Print the totals even if the files cannot be written.
        print(json.dumps(day.summary()) if as_json else _in_words(day))
    if day.stopped == "cancelled":
        raise typer.Exit(INTERRUPTED)


def _in_words(day: "Day") -> str:
    from ..studies.simulation.day import first_unmet

    figures = day.summary()
    rules = day.scenario.plan_rules
    musts = int(rules.must_staff.sum() + rules.must_place.sum())
    batches = day.batches[_COLUMNS_SHOWN]
    wait = figures["waiting_time"]
    early = "" if day.stopped == "finished" else ", ended early"
    missed = figures["tasks_missed"]
    lines = {
        "Batches": f"{figures['batches']:,}, every {day.interval:g}, by {day.solver}{early}",
        "Score": f"{day.score:,.4f}",
        "Net score": f"{day.net_score:,.4f}" if rules.travel_cost else "",
        "Unmet musts": f"{figures['unmet']:,} of {musts:,}" if musts else "",
        "By the true q": f"{figures['true_score']:,.4f}" if "true_score" in figures else "",
        "Tasks": ("{tasks_staffed:,} staffed and {tasks_expired:,} expired, of {tasks:,}".format(**figures)),
        "Missed": f"{missed:,} tasks appeared and expired between two batches. Try a shorter --interval"
        if missed
        else "",
        "Mean wait": "" if wait is None else f"{wait:.3g}, from a task's creation to the start of work",
        "Workers busy": f"{figures['busy_share']:.0%}",
    }
    table = batches.assign(time=batches["time"].map(day.scenario.time_label)).to_string(
        index=False, na_rep="", float_format="{:.2f}".format, max_rows=_BATCHES_SHOWN
    )
    unmet = [f"  {row.name}: {row.reason}" for row in first_unmet(day, _UNMET_SHOWN).itertuples()]
    if figures["unmet"] > _UNMET_SHOWN:
        unmet.append(f"  And {figures['unmet'] - _UNMET_SHOWN:,} more. To list them all, add --out day.xlsx.")
    totals = [f"{label:<15}{text}" for label, text in lines.items() if text]
    return printable("\n".join([table, "", *totals, *["", "Unmet musts:"] * bool(unmet), *unmet]))
