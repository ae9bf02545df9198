"""Log-linear learning (Blume 1993): a way out of a bad equilibrium.

1. In a round, each worker in turn draws one of its options, with a chance proportional to exp(utility ÷ T).
   The options are its own task, idleness and the tasks with room, so that every move can be undone.
2. The temperature T falls from round to round.
3. Best responses end the run.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints, inlined, kernel
from ..base.interrupts import CutShort, Meter, current_meter, spend
from ..core.batch import Batch, Reach, options_of
from ..core.bonds import MIN_GAIN, Quality, can_load_rows, prepare_bonds, with_row
from ..core.rules import Rules, has_room
from ..core.scores import team_scores
from ..core.teams import (
    IDLE,
    NOBODY,
    Teams,
    form_teams,
    join,
    joining_utility,
    leave,
    staying_utility,
)
from ..core.trace import CHANGE, STEP, Round, Step, StepKind, Trace, records
from .paper.best_response import best_responses
from .runs.random_numbers import RandomState, below, new_random_state, uniform
from .runs.run import FINISHED, Answer, Run
from .runs.watch import Progress, Watch

_COLD = 0.02  # the last temperature, as a share of the highest q
_FEWEST_ROUNDS = 50
_USUAL_ROUNDS = 2_000
_MOST_ROUNDS = 20_000
_USUAL_WORK = 200_000_000  # bonds looked up, above which fewer than the usual rounds are played
_SHARE_OF_TIME = 0.8  # of a time limit: the rest is for the best responses

# A long run is played in stretches. The trace has the first moves of each, and the rest as one step.
_EVERY_MOVE_UP_TO = 30_000  # turns
_MOVES_OF_A_STRETCH = 50
_FEWEST_STRETCHES = 10
_MOST_STRETCHES = 100
_MOST_CHANGES = 1_000_000

_MOVES, _EVALUATIONS = range(2)


class _Options(NamedTuple):
    """Working memory for one worker's options."""

    task: Ints
    utility: Floats
    weight: Floats


class _Log(NamedTuple):
    """The first moves of a stretch, and the totals of each of its rounds."""

    round: Ints  # counted from the stretch's first
    worker: Ints
    source: Ints
    target: Ints
    utility_before: Floats
    utility_after: Floats
    chance: Floats
    counts: Ints  # a row for each round
    gains: Floats


@inlined
def _list_options(
    reach: Reach, rules: Rules, q: Quality, teams: Teams, worker: int, options: _Options, meter: Meter
) -> int:
    """Returns their number. The first is to stay."""
    source = teams.task_of[worker]
    tasks = options_of(reach, worker)
    if can_load_rows(q):
        members = 0
        for task in tasks:
            members += teams.size[task]
        prepare_bonds(q, worker, members)
    options.task[0] = source
    options.utility[0] = staying_utility(rules, teams, worker)
    options.task[1] = IDLE
    options.utility[1] = 0.0
    count = 1 if source == IDLE else 2
    members = 0
    for task in tasks:
        if task != source and has_room(rules, task, teams.size[task]):
            members += teams.size[task]
            utility, left_out = joining_utility(rules, q, teams, worker, task)
            if left_out == NOBODY:
                options.task[count] = task
                options.utility[count] = utility
                count += 1
    spend(meter, members * q.pair_work + 10 * len(tasks) + 10)
    return count


@inlined
def _draw(options: _Options, count: int, temperature: float, random: RandomState) -> tuple[int, float]:
    """One of the options, and the chance that it had."""
    highest = options.utility[0]
    for at in range(count):
        highest = max(highest, options.utility[at])
    total = 0.0
    for at in range(count):
        utility = options.utility[at]
        options.weight[at] = 1.0 if utility == highest else math.exp((utility - highest) / temperature)
        total += options.weight[at]
    left = uniform(random) * total
    for at in range(count):
        left -= options.weight[at]
        if left < 0:
            return at, options.weight[at] / total
    return 0, options.weight[0] / total


@kernel
def _play_rounds(
    reach: Reach,
    rules: Rules,
    q: Quality,
    teams: Teams,
    order: Ints,
    shuffled: bool,
    temperatures: Floats,
    options: _Options,
    log: _Log,
    random: RandomState,
    meter: Meter,
) -> None:
    logged = 0
    for number in range(len(temperatures)):
        for turn in range(len(order)):
            if shuffled:
                other = turn + below(random, len(order) - turn)
                order[turn], order[other] = order[other], order[turn]
            worker = order[turn]
            count = _list_options(reach, rules, q, teams, worker, options, meter)
            log.counts[number, _EVALUATIONS] += count - 1
            drawn, chance = _draw(options, count, temperatures[number], random)
            if drawn == 0:
                continue
            source = options.task[0]
            target = options.task[drawn]
            work = 0
            if source != IDLE:
                work += leave(q, teams, worker)
            if target != IDLE:
                work += join(q, teams, worker, target)
            log.counts[number, _MOVES] += 1
            log.gains[number] += options.utility[drawn] - options.utility[0]
            if logged < len(log.worker):
                log.round[logged] = number
                log.worker[logged] = worker
                log.source[logged] = source
                log.target[logged] = target
                log.utility_before[logged] = options.utility[0]
                log.utility_after[logged] = options.utility[drawn]
                log.chance[logged] = chance
                logged += 1
            spend(meter, work)


def temperatures_for(batch: Batch, first: float, cooling: float | None) -> Floats:
    """The temperature of each round. With no `cooling`, the scenario's size decides how many there are."""
    if first == 0 or not batch.can_be_staffed.any():
        return np.empty(0)
    last = min(_COLD * batch.quality.min_gain / MIN_GAIN or first, first / 10)
    work = float(batch.candidate_counts @ batch.seats) + batch.worker_count
    rounds = int(np.clip(_USUAL_WORK / work, _FEWEST_ROUNDS, _USUAL_ROUNDS))
    if cooling is None:
        return first * (last / first) ** np.linspace(0, 1, rounds)
    if cooling == 1:
        return np.full(rounds, first)
    falling = first * cooling ** np.arange(_MOST_ROUNDS)
    return falling[falling >= last]


class _Learning:
    """The rounds that are played after the end of a trace."""

    def __init__(self, batch: Batch, trace: Trace, run: Run) -> None:
        self.batch = batch
        self.trace = trace
        self.best_score = float(trace.potential[-1])
        self._shuffled = run.shuffled
        self._q = with_row(batch.quality)
        self._teams = form_teams(batch, trace.state_at(len(trace)))
        self._order = np.arange(batch.worker_count)
        self._options = _Options(
            np.empty(batch.task_count + 2, np.int64), *np.empty((2, batch.task_count + 2))
        )
        self._random = new_random_state(np.random.default_rng([run.seed, 2]))
        self._score = self.best_score
        self._last_round = trace.last_round
        self._step_count = 0
        self._steps = [np.empty(0, STEP)]
        self._changes = [np.empty(0, CHANGE)]
        self._rounds: list[Round] = []

    def play_stretch(self, temperatures: Floats, most_steps: int) -> None:
        """A stretch that is cut short leaves no record."""
        log = _Log._make(
            [
                *np.empty((4, most_steps), np.int64),
                *np.empty((3, most_steps)),
                np.zeros((len(temperatures), 2), np.int64),
                np.zeros(len(temperatures)),
            ]
        )
        before = self._teams.task_of.copy()
        game = (self.batch.reach, self.batch.rules, self._q, self._teams, self._order, self._shuffled)
        _play_rounds(*game, temperatures, self._options, log, self._random, current_meter())
        self._record(temperatures, log, before)

    def extended_trace(self) -> Trace:
        return self.trace.extended(np.concatenate(self._steps), np.concatenate(self._changes), self._rounds)

    def _record(self, temperatures: Floats, log: _Log, task_of: Ints) -> None:
        moves_so_far = np.cumsum(log.counts[:, _MOVES])
        count = min(int(moves_so_far[-1]), len(log.worker))
        made = {name: column[:count] for name, column in log._asdict().items() if name in Step._fields}
        made["temperature"] = temperatures[made["round"]]
        made["round"] = made["round"] + self._last_round + 1
        made["potential"] = self._score + np.cumsum(made["utility_after"] - made["utility_before"])
        movers = {name: made[name] for name in ("worker", "source", "target")}
        steps = [records(STEP, count, kind=StepKind.DRAWN_MOVE, **made)]
        self._changes.append(records(CHANGE, count, step=self._step_count + 1 + np.arange(count), **movers))

        rewards = self.batch.rules.rewards
        score = team_scores(self.batch, self._teams).standing(rewards).potential(rewards)
        workers, latest = np.unique(made["worker"][::-1], return_index=True)
        task_of[workers] = made["target"][::-1][latest]
        others = np.flatnonzero(task_of != self._teams.task_of)
        if len(others):
            count += 1
            end = {"round": self._last_round + len(temperatures), "temperature": temperatures[-1]}
            steps.append(records(STEP, 1, kind=StepKind.DRAWN_MOVES, potential=score, **end))
            movers = {"worker": others, "source": task_of[others], "target": self._teams.task_of[others]}
            self._changes.append(records(CHANGE, len(others), step=self._step_count + count, **movers))

        last_steps = self._step_count + np.minimum(moves_so_far, count)
        reached = self._score + np.cumsum(log.gains)
        for last_step, (moves, evaluations), gain, potential in zip(
            last_steps.tolist(), log.counts.tolist(), log.gains.tolist(), reached.tolist(), strict=True
        ):
            self._last_round += 1
            self._rounds.append(Round(self._last_round, last_step, moves, gain, potential, evaluations, 0, 0))
        self._steps += steps
        self._step_count += count
        self._score = score
        self.best_score = max(self.best_score, score)


def learn(batch: Batch, trace: Trace, run: Run, watch: Watch) -> Answer:
    """Carry a trace on with log-linear learning, and then with best responses."""
    cooling = watch.part(0, 0.9, _SHARE_OF_TIME * watch.remaining)
    learning = None
    stopped = cooling.cause
    with suppress(CutShort), cooling.enforced():
        learning = _Learning(batch, trace, run)
    if learning is not None:
        stopped = _cool(learning, temperatures_for(batch, run.temperature, run.cooling), cooling)
        start = len(trace)
        trace = learning.extended_trace()
        if stopped != FINISHED:  # It may still be hot, so the best plan so far is a better place to end.
            trace = trace.until(start + int(trace.potential[start:].argmax()))
    ending = best_responses(
        batch, trace, watch.part(0.9, 1, with_figures=False), shuffle=run.turn_order(), finish_if_quick=True
    )
    return ending if stopped == FINISHED else Answer(ending.trace, watch.cause)


def _cool(learning: _Learning, temperatures: Floats, watch: Watch) -> str:
    """Play the rounds, and skip some if the time would not be enough. Returns why it ended."""
    workers = max(learning.batch.worker_count, 1)
    rounds = len(temperatures)
    stretches = int(np.clip(_MOST_CHANGES // workers, _FEWEST_STRETCHES, _MOST_STRETCHES))
    length = math.ceil(rounds / stretches)
    most_steps = length * workers if rounds * workers <= _EVERY_MOVE_UP_TO else _MOVES_OF_A_STRETCH
    stopped = FINISHED
    done = played = 0
    try:
        with watch.enforced(lambda: Progress(done / rounds, learning.batch.net_score(learning.best_score))):
            while done < rounds:
                if watch.expired:
                    return watch.cause
                # Only every `stride`th round is played, where the pace so far asks for that.
                needed = watch.elapsed / played * (rounds - done) if played else 0.0
                stride = max(math.ceil(min(needed / max(watch.remaining, 1e-9), rounds)), 1)
                stretch = temperatures[done::stride][: max(length // stride, 1)].copy()
                learning.play_stretch(stretch, most_steps)
                done += len(stretch) * stride
                played += len(stretch)
                if stride > 1:
                    stopped = "time limit"
    except CutShort:
        return watch.cause
    return stopped
