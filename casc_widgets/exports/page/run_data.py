"""All that the page shows, as plain values. The script only draws: it computes no worth and no size."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.compiled import Floats
from ...base.phrases import amount, at_most, counted
from ...core.explaining.narration import Narrator, stages
from ...core.result import Result
from ...core.teams import NOBODY
from .. import picture
from ..detail import FEW_TASKS, LINES_UP_TO
from ..run_map import RunMap, bound_label, method_name, net_scores, shown_steps
from ..side_by_side import NAME_ABOVE

MOST_FRAMES = 2_500
_MOST_WORKER_FRAMES = 25_000_000  # Each frame takes time for each worker.
_WIDTHS = [round(256 * 2 ** (level / 2)) for level in range(19)]  # of the whole map, as it is zoomed
_ABBREVIATIONS = {
    "RAND": "RAND forms random teams.",
    "MFLOW": "MFLOW (maximum flow) assigns as many workers as possible.",
    "TPG": "TPG (task-priority greedy) forms the best team first, and then the next best.",
    "GT": "In GT (the game-theoretic method), workers take turns to move to where they add most.",
    "Log-linear": "In log-linear learning, the temperature T lets workers move for the worse.",
    "LUB": "LUB (lazy updating of best responses) skips the workers for whom nothing has changed.",
    "TSI": "TSI (threshold stop of the iteration) ends the run when a round gains little.",
    "ALL": "ALL adds two shortcuts to GT: it skips unchanged workers, and stops when a round gains little.",
}


def run_data(result: Result) -> dict[str, Any]:
    """Places are shares of the frame's width, from its centre, with y downwards."""
    run_map = RunMap(result)
    batch = run_map.batch
    most = max(min(MOST_FRAMES, _MOST_WORKER_FRAMES // max(batch.worker_count, 1)), 2)
    steps = shown_steps(result, most)
    notes = run_map.notes()
    if len(steps) <= len(result.trace):
        notes.append(f"This run is long, so the page shows {len(steps):,} evenly spaced steps of it")
    stretches = stages(result.trace)
    words = " ".join([method_name(result), *(name for name, _ in stretches)])
    return {
        "title": result.scenario.title or "A run",
        "subtitle": (
            f"{method_name(result)}, with {counted(batch.worker_count, 'worker')} "
            f"and {counted(batch.task_count, 'task')}"
        ),
        "abbreviations": [meaning for short, meaning in _ABBREVIATIONS.items() if short in words],
        "ending": _ending(result),
        "notes": notes,
        "kilometres": run_map.span if result.scenario.geographic else None,
        "hasCircles": run_map.circles.found,
        "hasNames": run_map.has_names,
        "nameAbove": None if run_map.has_places else NAME_ABOVE / run_map.span,
        "hasTaskNames": bool(run_map.has_task_names),
        "scoreName": result.score_name,
        "hasRules": bool(result.scenario.plan_rules.in_use),
        "workers": {
            "names": run_map.worker_names,
            "places": _places(run_map, run_map.workers),
            "present": batch.worker_present.astype(int).tolist(),
        },
        "tasks": {
            "names": run_map.task_names,
            "places": _places(run_map, run_map.tasks),
            "present": batch.task_open.astype(int).tolist(),
            "seats": batch.rules.capacity.tolist(),
            "reachable": batch.can_be_staffed.astype(int).tolist(),
        },
        "levels": [_level(run_map, width) for width in _WIDTHS],
        "frames": list(_frames(run_map, steps)),
        "stages": stretches,
        "assignment": result.assignment[["worker", "task"]].to_numpy().tolist(),  # for --keep
        "bound": None if result.upper_bound is None else [result.upper_bound, bound_label(result)],
        "look": _look(run_map),
    }


def _frames(run_map: RunMap, steps: list[int]) -> Iterator[dict[str, Any]]:
    """Each frame lists the workers and tasks that differ from the frame before. The first lists them all."""
    trace = run_map.result.trace
    potential = net_scores(run_map.result)
    narrator = Narrator(run_map.result)
    workers_before: Any = np.nan
    tasks_before: Any = np.nan
    for step in steps:
        position = run_map.position_at(step)
        radii = run_map.radii(position, 1.0)
        workers = np.column_stack((position.task_of, run_map.styles(position)))
        if not run_map.has_places:
            workers = np.column_stack(
                (workers, _places(run_map, run_map.workers_at(position)) or np.empty((0, 2)))
            )
        tasks = np.column_stack((radii, position.worths, position.staffed))
        changes = trace.changes(step)
        yield {
            "step": step,
            "score": round(float(potential[step]), 6),
            "scoreText": amount(potential[step]),
            "text": narrator.sentence(step),
            "moves": changes[["worker", "source", "target"]].tolist(),
            "out": int(trace.step(step).crowded_out) if step else NOBODY,
            "workers": [[row, *workers[row].tolist()] for row in _differing(workers, workers_before)],
            "tasks": [_task_row(row, *tasks[row].tolist()) for row in _differing(tasks, tasks_before)],
        }
        workers_before = workers
        tasks_before = tasks


def _differing(table: np.ndarray, before: Any) -> list[int]:
    return np.flatnonzero(~np.isclose(table, before, rtol=0, atol=1e-9).all(axis=1)).tolist()


def _task_row(row: int, radius: float, worth: float, staffed: float) -> list[Any]:
    """Only a team that counts has a label."""
    return [row, round(radius, 3), amount(worth), picture.worth_label(worth) if staffed else ""]


def _level(run_map: RunMap, width: int) -> dict[str, Any]:
    """The sizes at one zoom, and the rings that are moved so that they do not hide each other."""
    detail = run_map.detail(width)
    centres = run_map.ring_centres(width)
    moved = np.flatnonzero(np.abs(centres - run_map.tasks).max(axis=1) * width / run_map.span > 0.5)
    return {
        "width": width,
        "marker": round(detail.marker, 2),
        "ring": round(detail.ring, 2),
        "moved": dict(zip(moved.tolist(), _places(run_map, centres[moved]), strict=True)),
    }


def _places(run_map: RunMap, points: Floats) -> list[list[float]]:
    return ((points - run_map.middle) / run_map.span * (1, -1)).round(6).tolist()


def _ending(result: Result) -> str:
    sentences = []
    if result.stopped != "finished":
        sentences.append(f"The run stopped early ({result.stopped}).")
    if result.is_nash:
        sentences.append("No worker can gain by moving alone: this is a Nash equilibrium.")
    else:
        sentences.append("A worker could still gain by moving alone.")
    if unmet := result.position.standing.unmet:
        sentences.append(f"{counted(unmet, 'must')} {'is' if unmet == 1 else 'are'} not met.")
    if result.optimal:
        sentences.append(
            "No plan is better." if result.scenario.plan_rules.in_use else "No plan scores more."
        )
    elif result.gap is not None and result.fewest_proved:
        sentences.append(f"The {result.score_name} is at most {at_most(result.gap)} below the optimum.")
    return " ".join(sentences)


def _look(run_map: RunMap) -> dict[str, Any]:
    return {
        "styles": [
            style._asdict() | {"corners": picture.SHAPES[style.shape].tolist()} for style in picture.STYLES
        ],
        "plain": picture.PLAIN,
        "hole": picture.RING_HOLE,
        "seatGap": picture.SEAT_GAP,
        "mostSeatsApart": picture.MOST_SEATS_APART,
        "smallestLabelledRing": picture.SMALLEST_LABELLED_RING,
        "linesUpTo": LINES_UP_TO,
        "fewTasks": FEW_TASKS,
        "legend": run_map.legend,
    }
