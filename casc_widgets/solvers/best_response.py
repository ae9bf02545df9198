"""GT, the best-response game (Algorithm 3), with its two shortcuts LUB and TSI."""

from typing import NamedTuple

import numpy as np

from ..core.batch import Batch, Reach
from ..core.compiled import Floats, Ints, inlined, kernel
from ..core.cooperation import Quality
from ..core.revenue import (
    IDLE,
    MIN_GAIN,
    NOBODY,
    Teams,
    form_teams,
    joining_utility,
    recount,
    seat,
    staying_utility,
    unseat,
)
from ..core.trace import CHANGE, STEP, Round, StepKind, Trace, records
from .run import Answer, Watch


class Moves(NamedTuple):
    worker: Ints
    source: Ints
    target: Ints
    crowded_out: Ints
    utility_before: Floats
    utility_after: Floats


class Clock(NamedTuple):
    """LUB's memory, in turns. A worker need not look again at a task that has not changed since it looked."""

    changed: Ints  # by task
    looked: Ints  # by worker; -1 if its own utility has changed, so that it must look at everything


@inlined
def _best_response(
    reach: Reach, q: Quality, teams: Teams, changed: Ints, worker: int, since: int
) -> tuple[int, float, int, int]:
    """The best task changed after turn `since`: its utility, whom it crowds out, and the evaluations made."""
    target, best, crowded_out, evaluations = IDLE, 0.0, NOBODY, 0
    for task in reach.options[reach.option_start[worker] : reach.option_start[worker + 1]]:
        if changed[task] > since:
            evaluations += 1
            if task != teams.task_of[worker]:
                utility, left_out = joining_utility(reach, q, teams, worker, task)
                if utility > best:
                    target, best, crowded_out = task, utility, left_out
    return target, best, crowded_out, evaluations


@kernel
def _play_round(
    reach: Reach, q: Quality, teams: Teams, order: Ints, lazy: bool, clock: Clock, turn: int, moves: Moves
) -> tuple[int, int, int]:
    """Give each worker a turn. Returns the moves and evaluations made, and the workers skipped."""
    count = evaluations = skipped = 0
    for worker in order:
        turn += 1
        source, since = teams.task_of[worker], clock.looked[worker]
        if not lazy or (source != IDLE and clock.changed[source] > since):
            since = -1
        target, after, crowded_out, looks = _best_response(reach, q, teams, clock.changed, worker, since)
        clock.looked[worker] = turn - 1
        evaluations += looks
        skipped += looks == 0 and since >= 0 and reach.option_start[worker] < reach.option_start[worker + 1]
        before = staying_utility(reach, teams, worker)
        if after <= before + MIN_GAIN:
            continue
        if source != IDLE:
            unseat(teams, worker)
            recount(q, teams, source)
            clock.changed[source] = turn
        if crowded_out != NOBODY:
            unseat(teams, crowded_out)
            clock.looked[crowded_out] = -1
        if target != IDLE:
            seat(teams, worker, target)
            recount(q, teams, target)
            clock.changed[target] = turn
        moves.worker[count], moves.source[count], moves.target[count] = worker, source, target
        moves.crowded_out[count] = crowded_out
        moves.utility_before[count], moves.utility_after[count] = before, after
        count += 1
    return count, evaluations, skipped


def best_responses(
    batch: Batch,
    trace: Trace,
    *,
    lazy: bool = False,
    epsilon: float = 0.0,
    shuffle: np.random.Generator | None = None,
    watch: Watch | None = None,
) -> Answer:
    """Carry a trace on until a round passes with no move, or gains less than `epsilon` times the score."""
    workers = batch.worker_count
    teams = form_teams(batch, trace.state_at(len(trace)))
    clock = Clock(np.zeros(batch.task_count, np.int64), np.full(workers, -1))
    moves = Moves._make([*np.empty((4, workers), np.int64), *np.empty((2, workers))])
    score = float(trace.potential[-1])
    number = int(
        max([trace.step_records["round"].max(initial=0), *(done.round for done in trace.round_records)])
    )
    played, rounds, stopped = [], list[Round](), ""
    while not stopped:
        order = np.arange(workers) if shuffle is None else shuffle.permutation(workers)
        count, evaluations, skipped = _play_round(
            batch.reach, batch.quality, teams, order, lazy, clock, len(rounds) * workers, moves
        )
        number += 1
        made = {name: column[:count] for name, column in moves._asdict().items()}
        gains = made["utility_after"] - made["utility_before"]
        reached = score + np.cumsum(gains)
        played.append(
            records(STEP, count, kind=StepKind.BEST_RESPONSE, round=number, potential=reached, **made)
        )
        gain, score = float(gains.sum()), float(reached[-1]) if count else score
        last_step = count + (rounds[-1].last_step if rounds else 0)
        rounds.append(
            Round(number, last_step, count, gain, score, evaluations, batch.pair_count - evaluations, skipped)
        )
        if not count:
            stopped = "finished"
        elif gain < epsilon * score:
            stopped = "threshold"
        elif watch is not None and watch.expired:
            stopped = watch.outcome
    steps = np.concatenate(played)
    return Answer(trace.extended(steps, _changes(steps), rounds), stopped)


def _changes(steps: np.ndarray) -> np.ndarray:
    number = np.arange(1, len(steps) + 1)
    movers = records(
        CHANGE, len(steps), step=number, **{name: steps[name] for name in ("worker", "source", "target")}
    )
    pushed = records(
        CHANGE, len(steps), step=number, worker=steps["crowded_out"], source=steps["target"], target=IDLE
    )
    return np.concatenate((movers, pushed[pushed["worker"] != NOBODY]))
