"""Things to look at in a lesson, as widgets, so that a prediction can show them later."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

from ...base.compiled import Floats, Ints
from ...core.explaining.projection import Projection
from ...core.result import Result
from ...core.scenario import Scenario, display_names
from ...widgets.explore.inspector.view import InspectorView
from ...widgets.explore.map_view import MapView
from ...widgets.explore.potential_view import PotentialView
from ...widgets.explore.stepper_view import StepperView
from ...widgets.parts import ui
from ...widgets.parts.downloads import DownloadButton
from ...widgets.parts.drawing.canvas import MapCanvas, legend_for
from ...widgets.session.state import State
from .page import LessonBox


def walkthrough(state: State) -> LessonBox:
    """Show the map, the stepper, the potential and the inspector together.

    Args:
        state: The state that the four views share.

    Returns:
        A widget.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> widget = lessons.walkthrough(casc.State("wedding"))
    """
    left = ui.column([MapView(state, height=470), StepperView(state)], "left")
    right = ui.column([PotentialView(state), InspectorView(state)], "right")
    return LessonBox([ui.row([left, right], "pair")])


def guided_run(result: Result, kind: str, id: str) -> LessonBox:
    """A walkthrough with something selected. The inspector's general help would answer later questions."""
    state = State(result)
    state.selection = (kind, id)
    if kind != "worker":
        return walkthrough(state)
    # A worker's options change with each step, so they must be in sight of the stepper.
    left = ui.column([MapView(state, height=470), StepperView(state), PotentialView(state)], "left")
    return LessonBox([ui.row([left, ui.column([InspectorView(state)], "right")], "pair")])


def plan_map(scenario: Scenario, task_of: Ints) -> w.Widget:
    canvas = MapCanvas()
    canvas.draw(scenario, task_of, frame=roomy_frame(scenario))
    return ui.column([canvas, legend_for(canvas)], "plan-map")


def roomy_frame(scenario: Scenario) -> Floats:
    """Corners a little outside every place, so that the names at the map's edge fit."""
    points = Projection.of(scenario).forward(np.concatenate((scenario.worker_places, scenario.task_places)))
    margin = 0.06 * np.ptp(points, axis=0).max()
    return np.array((points.min(axis=0) - margin, points.max(axis=0) + margin))


def table(rows: pd.DataFrame, *, names: Scenario | None = None) -> LessonBox:
    """Show a DataFrame with its numbers rounded.

    Args:
        rows: The DataFrame. Its index is not shown.
        names: A scenario. The ids of its workers and tasks are shown as their names.

    Returns:
        A widget.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> wedding = casc.load("wedding")
        >>> widget = lessons.table(casc.solve(wedding).teams, names=wedding)
    """
    tables = (names.workers, names.tasks) if names else ()
    called = {id: name for one in tables for id, name in zip(one["id"], display_names(one), strict=True)}

    def text(value: object) -> str:
        if isinstance(value, tuple):
            return ", ".join(map(text, value))
        if pd.isna(value):
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int | float):
            return f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
        return called.get(value, str(value))

    header = [str(name).replace("_", " ") for name in rows.columns]
    cells = ([text(value) for value in row] for row in rows.itertuples(index=False))
    return LessonBox([ui.html(ui.table(header, cells), "figures")])


def summaries(runs: Iterable[Any], *, columns: Sequence[str]) -> pd.DataFrame:
    """Put the figures of several results or days in one table.

    Args:
        runs: Results of `solve`, or days of `simulate`.
        columns: The keys of their `summary()` to keep.

    Returns:
        A row for each run.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> runs = [casc.solve(casc.load("wedding"), solver) for solver in ("tpg", "gt")]
        >>> lessons.summaries(runs, columns=["solver", "score"])["solver"].tolist()
        ['tpg', 'gt']
    """
    return pd.DataFrame([run.summary() for run in runs], columns=list(columns))


def quality_table(scenario: Scenario) -> LessonBox:
    """Show the quality q of every pair of workers. A darker cell means a higher quality.

    Args:
        scenario: A scenario with only a few workers.

    Returns:
        A widget.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> widget = lessons.quality_table(casc.load("wedding"))
    """
    return LessonBox([ui.html(quality_markup(scenario), "figures")])


def quality_markup(scenario: Scenario) -> str:
    people = list(zip(scenario.workers["id"], map(escape, display_names(scenario.workers)), strict=True))

    def cell(a: str, b: str) -> str:
        quality = scenario.quality(a, b)
        shade = f"color-mix(in srgb, var(--casc-blue) {60 * quality:.0f}%, transparent)"
        return "<td></td>" if a == b else f'<td style="background: {shade}">{round(quality, 2):g}</td>'

    header = "".join(f"<th>{name}</th>" for _, name in people)
    rows = "".join(f"<tr><th>{name}</th>{''.join(cell(a, b) for b, _ in people)}</tr>" for a, name in people)
    return f'<table class="casc-qualities"><tr><th>q</th>{header}</tr>{rows}</table>'


def chart(values: pd.Series | pd.DataFrame, *, x: str, y: str, kind: str = "line") -> LessonBox:
    """Draw each column of a table against its index.

    Args:
        values: The numbers to draw.
        x: The label of the x axis.
        y: The label of the y axis.
        kind: "line", or "bar" for stacked bars.

    Returns:
        A widget that holds the picture.

    Example:
        >>> import casc_widgets as casc
        >>> from casc_widgets import lessons
        >>> rounds = casc.solve(casc.load("festival"), "gt", start="random").trace.rounds
        >>> widget = lessons.chart(rounds["moves"], x="Round", y="Moves", kind="bar")
    """
    from matplotlib.figure import Figure

    from ...exports.figures.canvas import BLUE, GREEN, INK, ORANGE, RED, figure_bytes, paper_style

    frame = pd.DataFrame(values)
    colours = [BLUE, ORANGE, GREEN, RED, INK]
    with paper_style():
        figure = Figure(figsize=(5.6, 2.7), layout="constrained")
        axes = figure.add_subplot()
        if kind == "bar":
            frame.plot.bar(ax=axes, stacked=True, color=colours, rot=0, legend=False)
        else:
            for (_, column), colour, marker in zip(frame.items(), colours * 9, "os^Dv" * 9, strict=False):
                axes.plot(column, color=colour, marker=marker, fillstyle="none")
            axes.set_xticks(frame.index)
        axes.set(xlabel=x, ylabel=y, ylim=(0, 1.05 * axes.get_ylim()[1]))
        if len(frame.columns) > 1:
            # Named outright, as matplotlib would leave out a name that starts with an underscore.
            marks: Iterable[Any] = axes.containers if kind == "bar" else axes.lines
            figure.legend(list(marks), list(map(str, frame.columns)), loc="outside right upper")
        picture = b64encode(figure_bytes(figure, "png")).decode()
    label = escape(f"{y} against {x}")
    return LessonBox([ui.html(f'<img width="720" alt="{label}" src="data:image/png;base64,{picture}">')])


def downloads(*paths: Path) -> LessonBox:
    """Offer files for download, for a reader whose kernel runs on another computer.

    Args:
        *paths: The files. Each is read when its button is clicked.

    Returns:
        A widget with a button for each file.

    Example:
        >>> from pathlib import Path
        >>> from casc_widgets import lessons
        >>> widget = lessons.downloads(Path("plan.xlsx"), Path("map.png"))
    """

    def button(path: Path) -> w.Widget:
        return DownloadButton(
            path.name, lambda: (path.name, path.read_bytes()), tooltip=f"Download {path.name}"
        )

    return LessonBox([ui.row(map(button, paths), "wrap")])
