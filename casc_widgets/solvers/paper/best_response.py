"""GT, the best-response game (Algorithm 3), with its two shortcuts LUB and TSI.

1. Begin with an assignment, which is TPG's in the paper.
2. In a round, each worker in turn finds the task at which its utility is highest. LUB skips the tasks that
   have not changed since the worker last looked.
3. If that beats its present utility, the worker moves. A full team then leaves out its weakest member.
4. Repeat until a round has no move. TSI also stops after a round that gains too little.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.compiled import Floats, Ints, inlined, kernel, prefetch
from ...base.interrupts import CutShort, Meter, current_meter, spend
from ...base.lists import inverse
from ...core.assignments import release_incomplete_teams
from ...core.batch import Batch, Reach, options_of
from ...core.bonds import Quality, prepare_bonds, with_row
from ...core.rules import Rules, is_large_enough
from ...core.teams import (
    IDLE,
    NOBODY,
    Teams,
    join,
    joining_utility,
    leave,
    staying_utility,
)
from ...core.trace import CHANGE, STEP, Round, StepKind, Trace, joined, records
from ..runs.run import FINISHED, Answer
from ..runs.watch import Progress, Watch
from .renumbering import numbering_for

_TURNS, _MOVES, _EVALUATIONS, _OPTIONS, _SKIPPED = range(5)  # what a round counts


class Moves(NamedTuple):
    worker: Ints
    source: Ints
    target: Ints
    crowded_out: Ints
    utility_before: Floats
    utility_after: Floats


class LastTurns(NamedTuple):
    """LUB's memory, as numbers of turns."""

    changed: Ints  # by task
    looked: Ints  # by worker; -1 if its own utility has changed, so that it must look at everything
    promising: Ints  # working memory: the tasks at which one worker's utility may be above 0


class Order(NamedTuple):
    turn: Ints  # by worker: its place in the round
    workers: Ints  # in the order of play, which has the same outcome


@inlined
def _prefetch_turns(reach: Reach, order: Order, place: int) -> None:
    if place + 4 < len(order.workers):
        prefetch(reach.option_start, order.workers[place + 4])
        soon = order.workers[place + 2]
        for line in range(4):
            prefetch(reach.options, reach.option_start[soon] + 8 * line)


@inlined
def _best_response(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    last: LastTurns,
    worker: int,
    since: int,
    meter: Meter,
) -> tuple[int, float, int, int]:
    """Step 2, among the tasks that changed after turn `since`.

    Returns the task, the utility there, whom the worker would crowd out, and the evaluations made.
    """
    options = options_of(reach, worker)
    count = evaluations = members = 0
    for task in options:  # with no branch, since the processor could not predict it
        is_new = last.changed[task] > since
        evaluations += is_new
        members += teams.size[task] * is_new
        last.promising[count] = task
        count += is_new & (task != teams.task_of[worker]) & is_large_enough(rules, task, teams.size[task] + 1)
    prepare_bonds(q, worker, members)
    target = IDLE
    best = 0.0
    crowded_out = NOBODY
    for task in last.promising[:count]:
        utility, left_out = joining_utility(rules, q, teams, worker, task)
        if utility > best:
            target = task
            best = utility
            crowded_out = left_out
    spend(meter, members * q.pair_work + 3 * len(options))
    return target, best, crowded_out, evaluations


@kernel
def _play_round(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    order: Order,
    lub: bool,
    last: LastTurns,
    earlier_turns: int,
    moves: Moves,
    counts: Ints,
    meter: Meter,
) -> None:
    for place, worker in enumerate(order.workers):
        _prefetch_turns(reach, order, place)
        turn = earlier_turns + order.turn[worker] + 1
        source = teams.task_of[worker]
        since = last.looked[worker]
        if not lub or (source != IDLE and last.changed[source] > since):
            since = -1
        target, after, crowded_out, evaluations = _best_response(
            reach, rules, q, teams, last, worker, since, meter
        )
        last.looked[worker] = turn - 1
        counts[_TURNS] += 1
        counts[_EVALUATIONS] += evaluations
        counts[_OPTIONS] += len(options_of(reach, worker))
        counts[_SKIPPED] += evaluations == 0 and len(options_of(reach, worker)) > 0
        # Step 3.
        before = staying_utility(rules, teams, worker)
        if after <= before + q.min_gain:
            continue
        work = 0
        if source != IDLE:
            work += leave(q, teams, worker)
            last.changed[source] = turn
        if crowded_out != NOBODY:
            work += leave(q, teams, crowded_out)
            last.looked[crowded_out] = -1
        if target != IDLE:
            work += join(q, teams, worker, target)
            last.changed[target] = turn
        at = counts[_MOVES]
        moves.worker[at] = worker
        moves.source[at] = source
        moves.target[at] = target
        moves.crowded_out[at] = crowded_out
        moves.utility_before[at] = before
        moves.utility_after[at] = after
        counts[_MOVES] += 1
        spend(meter, work)


class _Game:
    """The rounds that are played after the end of a trace."""

    def __init__(self, batch: Batch, trace: Trace) -> None:
        self.batch = batch
        self.trace = trace
        self.score = float(trace.potential[-1])
        self.rounds: list[Round] = []
        self.steps = [np.empty(0, STEP)]
        workers = batch.worker_count
        self._numbering = numbering = numbering_for(batch)
        self._by_row = inverse(numbering.worker_row)
        self._order: Order | None = None
        self._q = with_row(numbering.batch.quality)
        self._teams = numbering.teams(trace.state_at(len(trace)))
        self._last = LastTurns(
            np.zeros(batch.task_count, np.int64), np.full(workers, -1), np.empty(batch.task_count, np.int64)
        )
        self._moves = Moves._make([*np.empty((4, workers), np.int64), *np.empty((2, workers))])
        self._counts = np.zeros(5, np.int64)
        self._earlier_rounds = trace.last_round

    def play_round(self, shuffle: np.random.Generator | None, lub: bool) -> Round:
        batch = self._numbering.batch
        turn = len(self.rounds) * batch.worker_count
        self._counts[:] = 0
        if self._order is None or shuffle is not None:
            turns = self._by_row if shuffle is None else self._by_row[shuffle.permutation(batch.worker_count)]
            self._order = Order(inverse(turns), self._numbering.playing_order(turns))
        state = (self._teams, self._order, lub, self._last, turn, self._moves, self._counts)
        try:
            _play_round(batch.reach, batch.rules, self._q, *state, current_meter())
        except CutShort:
            if self._counts[_MOVES]:  # With no move, its record would look like the proof of an equilibrium.
                self._record_round(self._order)
            raise
        return self._record_round(self._order)

    def progress(self) -> Progress:
        """The number of rounds is not known in advance, so each counts for less than the one before."""
        played = len(self.rounds) + self._counts[_TURNS] / max(self.batch.worker_count, 1)
        return Progress(1 - 0.7**played, self.batch.net_score(self.score))

    def extended_trace(self) -> Trace:
        steps = joined(*self.steps)
        return self.trace.extended(steps, _changes(steps), self.rounds)

    def _record_round(self, order: Order) -> Round:
        _, count, evaluations, options, skipped = self._counts.tolist()
        number = self._earlier_rounds + len(self.rounds) + 1
        by_turn = np.argsort(order.turn[self._moves.worker[:count]])
        made = {name: column[by_turn] for name, column in self._moves._asdict().items()}
        if self._numbering.is_by_place:
            made |= {name: self._numbering.worker_rows(made[name]) for name in ("worker", "crowded_out")}
            made |= {name: self._numbering.task_rows(made[name]) for name in ("source", "target")}
        gains = made["utility_after"] - made["utility_before"]
        reached = self.score + np.cumsum(gains)
        self.steps.append(
            records(STEP, count, kind=StepKind.BEST_RESPONSE, round=number, potential=reached, **made)
        )
        if count:
            self.score = float(reached[-1])
        last_step = count + (self.rounds[-1].last_step if self.rounds else 0)
        gain = float(gains.sum())
        self.rounds.append(
            Round(number, last_step, count, gain, self.score, evaluations, options - evaluations, skipped)
        )
        return self.rounds[-1]


def best_responses(
    batch: Batch,
    trace: Trace,
    watch: Watch,
    *,
    lub: bool = False,
    epsilon: float = 0.0,
    shuffle: np.random.Generator | None = None,
    finish_if_quick: bool = False,
) -> Answer:
    """Carry a trace on until a round has no move, or gains less than `epsilon` times the score.

    When `watch` expires, the round in play may still end if it is quick. With `finish_if_quick`, so may the
    game.
    """
    overrun = watch.with_grace(1.0 if finish_if_quick else 0.5)
    game = None
    stopped = ""
    try:
        with overrun.enforced():
            game = _Game(batch, trace)
        with overrun.enforced(game.progress):
            while not stopped:
                played = game.play_round(shuffle, lub)
                # Step 4.
                if not played.moves:
                    stopped = FINISHED
                elif played.gain < epsilon * batch.net_score(played.potential):
                    stopped = "threshold"
                elif watch.expired and not finish_if_quick:
                    stopped = watch.cause
    except CutShort:
        stopped = watch.cause
    return Answer(trace if game is None else game.extended_trace(), stopped)


def with_complete_teams(
    batch: Batch, played: Answer, watch: Watch, shuffle: np.random.Generator | None
) -> Answer:
    """Release the incomplete teams. That can free a task for a team of one, so the game may go on."""
    while True:
        trace = release_incomplete_teams(batch, played.trace)
        if (
            trace is played.trace
            or played.stopped != FINISHED
            or not trace.round_records
            or batch.rules.min_team.min() > 1
        ):
            return played._replace(trace=trace)
        played = best_responses(batch, trace, watch, lub=True, shuffle=shuffle, finish_if_quick=True)


def _changes(steps: NDArray[np.void]) -> NDArray[np.void]:
    number = np.arange(1, len(steps) + 1)
    movers = records(
        CHANGE, len(steps), step=number, **{name: steps[name] for name in ("worker", "source", "target")}
    )
    pushed = records(
        CHANGE, len(steps), step=number, worker=steps["crowded_out"], source=steps["target"], target=IDLE
    )
    return joined(movers, pushed.compress(pushed["worker"] != NOBODY))
