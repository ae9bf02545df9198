"""The words around the Day tab's map and charts."""

from html import escape

from ...core.scenario import Scenario
from ...studies.simulation.day import Day
from ..parts.ui import section, table
from ..parts.units import time_unit
from .frames import DayFrame, DayFrames


def time_axis_label(scenario: Scenario) -> str:
    if scenario.epoch is not None:
        return f"Hours since {scenario.time_label(0)}"
    return "Time, h" if scenario.geographic else "Time"


def clock_markup(frames: DayFrames, frame: DayFrame) -> str:
    scenario = frames.day.scenario
    busy = int((frame.task_of >= 0).sum())
    travelling = int(frame.travelling.sum())
    on_the_way = f"{travelling:,} travelling, " * scenario.has_places
    when = (
        scenario.time_label(frame.time)
        if scenario.epoch is not None
        else f"Time {frame.time:,.2f}{time_unit(scenario)}"
    )
    return (
        f"<b>{escape(when)}</b> Batch {frame.batch:,} of {len(frames.batches) - 1:,} "
        f'<div class="casc-muted">{on_the_way}{busy - travelling:,} at their task, '
        f"{int(frame.present.sum()) - busy:,} free</div>"
    )


def totals_markup(day: Day) -> str:
    figures = day.summary()
    wait = figures["waiting_time"]
    rows = [
        (
            "Score, by the true q" if "true_score" in figures else "Score",
            f"{figures.get('true_score', day.score):,.1f}",
        ),
        ("Tasks staffed", f"{figures['tasks_staffed']:,} of {figures['tasks']:,}"),
        ("Tasks expired", f"{figures['tasks_expired']:,}"),
        *([("… between two batches", f"{figures['tasks_missed']:,}")] if figures["tasks_missed"] else []),
        ("Mean wait", "–" if wait is None else f"{wait:,.3g}{time_unit(day.scenario)}"),
        ("Workers busy", f"{figures['busy_share']:.0%}"),
    ]
    title = "Until it was cancelled" if day.stopped == "cancelled" else "The whole day"
    return section(title, table((), rows))
