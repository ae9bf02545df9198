"""Where two assignments differ: taking the better of each part, and writing the change as steps."""

import numpy as np

from ...base.compiled import Floats, Ints, inlined, kernel
from ...core.batch import Batch
from ...core.scores import potential, team_values
from ...core.teams import IDLE
from ...core.trace import CHANGE, STEP, Step, StepKind, Trace, records
from ..runs.watch import Watch

# Past any of these, finding small steps would take too long, and each part is one step.
_SMALL_STEPS_MOVERS = 150
_SMALL_STEPS_WORKERS = 500
_SMALL_STEPS_TASKS = 5_000


def _parts(batch: Batch, old: Ints, new: Ints) -> tuple[Ints, Ints, Floats]:
    """The workers who move, the part that each belongs to, and each part's gain.

    A worker who moves links its two tasks. Parts share no worker or task, so each can be taken alone.
    """
    movers = np.flatnonzero(old != new)
    source = np.where(old == IDLE, new, old)[movers]
    target = np.where(new == IDLE, old, new)[movers]
    part = np.arange(batch.task_count)
    _link(source, target, part)
    gain = team_values(batch, new) - team_values(batch, old)
    return movers, part[source], np.bincount(part, gain).astype(float)


@inlined
def _first_of(part: Ints, task: int) -> int:
    while part[task] != task:
        part[task] = part[part[task]]
        task = part[task]
    return task


@kernel
def _link(one: Ints, other: Ints, part: Ints) -> None:
    """Number each part by its first task. SciPy would take longer to import than a small run takes."""
    for at in range(len(one)):
        a = _first_of(part, one[at])
        b = _first_of(part, other[at])
        part[max(a, b)] = min(a, b)
    for task in range(len(part)):
        part[task] = part[part[task]]


def best_of_both(batch: Batch, old: Ints, new: Ints) -> Ints:
    """`old`, with those parts of `new` that are better. It is at least as good as either."""
    movers, part, gain = _parts(batch, old, new)
    taken = movers[gain[part] > batch.quality.min_gain]
    merged = old.copy()
    merged[taken] = new[taken]
    return merged


def _is_small(batch: Batch) -> bool:
    return batch.worker_count <= _SMALL_STEPS_WORKERS and batch.task_count <= _SMALL_STEPS_TASKS


def seconds_for_small_steps(batch: Batch) -> float:
    """About the longest that `with_team_moves` looks for small steps."""
    return 0.12 * min(batch.worker_count / _SMALL_STEPS_MOVERS, 1) ** 2 if _is_small(batch) else 0.0


def with_team_moves(batch: Batch, trace: Trace, goal: Ints, watch: Watch) -> Trace:
    """Carry a trace on to the better parts of `goal`, in steps that each raise the potential."""
    state = trace.state_at(len(trace))
    goal = best_of_both(batch, state, goal)
    movers, part, gain = _parts(batch, state, goal)
    if len(movers) <= _SMALL_STEPS_MOVERS and _is_small(batch):
        return _in_small_steps(batch, trace, goal, watch.with_grace(0.5))
    parts, step = np.unique(part, return_inverse=True)
    reached = trace.potential[-1] + np.cumsum(gain[parts])
    steps = records(STEP, len(parts), kind=StepKind.TEAM_MOVE, potential=reached)
    changes = records(
        CHANGE, len(movers), step=step + 1, worker=movers, source=state[movers], target=goal[movers]
    )
    return trace.extended(steps, changes)


def _in_small_steps(batch: Batch, trace: Trace, goal: Ints, watch: Watch) -> Trace:
    """Give tasks their final teams one by one, the best first. A step ends as soon as it shows a gain."""
    final = potential(batch, goal)
    min_gain = batch.quality.min_gain
    state = recorded = trace.state_at(len(trace))
    while not np.array_equal(state, goal):
        options = [goal]
        if not watch.expired:
            tasks = np.setdiff1d([state[state != goal], goal[state != goal]], IDLE)
            options = [np.where(goal == task, task, np.where(state == task, IDLE, state)) for task in tasks]
        scores = [potential(batch, option) for option in options]
        state = options[int(np.argmax(scores))]
        if trace.potential[-1] + min_gain < max(scores) < final - min_gain or np.array_equal(state, goal):
            movers = np.flatnonzero(state != recorded)
            step = Step(StepKind.TEAM_MOVE, potential=max(scores))
            trace = trace.with_step(step, movers, recorded[movers], state[movers])
            recorded = state
    return trace
