"""Where two assignments differ: taking the better of each part, and telling the change as steps."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..core.batch import Batch
from ..core.compiled import Floats, Ints
from ..core.revenue import IDLE, MIN_GAIN, form_teams, potential, team_worths
from ..core.trace import CHANGE, STEP, StepKind, Trace, records

# Past either, finding small steps would take too long, and each part is one step.
_MOST_MOVERS_EXPLAINED, _MOST_WORKERS_EXPLAINED = 150, 500


def _parts(batch: Batch, old: Ints, new: Ints) -> tuple[Ints, Ints, Floats]:
    """The workers who move, the part that each belongs to, and each part's gain.

    A worker who moves links its two tasks. Parts share no worker or task, so each can be taken alone.
    """
    movers = np.flatnonzero(old != new)
    source, target = old[movers], new[movers]
    source, target = np.where(source == IDLE, target, source), np.where(target == IDLE, source, target)
    links = sparse.coo_array((np.ones(len(movers)), (source, target)), shape=(batch.task_count,) * 2)
    _, part = csgraph.connected_components(links, directed=False)
    gain = team_worths(batch, form_teams(batch, new)) - team_worths(batch, form_teams(batch, old))
    return movers, part[source], np.bincount(part, gain).astype(float)


def best_of_both(batch: Batch, old: Ints, new: Ints) -> Ints:
    """`old`, with those parts of `new` that are better. It is at least as good as either."""
    movers, part, gain = _parts(batch, old, new)
    taken = movers[gain[part] > MIN_GAIN]
    merged = old.copy()
    merged[taken] = new[taken]
    return merged


def telling_seconds(batch: Batch) -> float:
    """About the longest that `with_team_moves` looks for small steps."""
    if batch.worker_count > _MOST_WORKERS_EXPLAINED:
        return 0.0
    return 0.12 * min(batch.worker_count / _MOST_MOVERS_EXPLAINED, 1) ** 2


def with_team_moves(batch: Batch, trace: Trace, goal: Ints) -> Trace:
    """Carry a trace on to the better parts of `goal`, in steps that each raise the potential."""
    state = trace.state_at(len(trace))
    goal = best_of_both(batch, state, goal)
    movers, part, gain = _parts(batch, state, goal)
    if len(movers) <= _MOST_MOVERS_EXPLAINED and batch.worker_count <= _MOST_WORKERS_EXPLAINED:
        return _in_small_steps(batch, trace, state, goal)
    parts, step = np.unique(part, return_inverse=True)
    steps = records(
        STEP, len(parts), kind=StepKind.TEAM_MOVE, potential=trace.potential[-1] + np.cumsum(gain[parts])
    )
    changes = records(
        CHANGE, len(movers), step=step + 1, worker=movers, source=state[movers], target=goal[movers]
    )
    return trace.extended(steps, changes)


def _in_small_steps(batch: Batch, trace: Trace, state: Ints, goal: Ints) -> Trace:
    """Give tasks their final teams one by one, the best first. A step ends as soon as it shows a gain."""
    final, told = potential(batch, goal), state
    while not np.array_equal(state, goal):
        unsettled = np.setdiff1d([state[state != goal], goal[state != goal]], IDLE)
        options = [np.where(goal == task, task, np.where(state == task, IDLE, state)) for task in unsettled]
        scores = [potential(batch, option) for option in options]
        state, score = options[int(np.argmax(scores))], max(scores)
        if trace.potential[-1] + MIN_GAIN < score < final - MIN_GAIN or np.array_equal(state, goal):
            movers = np.flatnonzero(state != told)
            changes = records(
                CHANGE, len(movers), step=1, worker=movers, source=told[movers], target=state[movers]
            )
            trace, told = (
                trace.extended(records(STEP, 1, kind=StepKind.TEAM_MOVE, potential=score), changes),
                state,
            )
    return trace
