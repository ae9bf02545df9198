"""A step of a run in one plain sentence."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...base.phrases import amount, counted, listed
from ..result import Result
from ..scenario import display_names
from ..scores import complete_teams
from ..teams import IDLE, NOBODY
from ..trace import Step, StepKind, Trace

_CLAUSES = 4


def stages(trace: Trace) -> list[tuple[str, int]]:
    """The name and last step of each stretch of a run: TPG's two stages, the rounds, and so on."""
    steps = trace.step_records
    if not len(steps):
        return []
    # Log-linear learning has too many rounds to name. A stretch lasts until its temperature has halved.
    drawn = steps["temperature"] > 0
    halvings = np.zeros(len(steps))
    halvings[drawn] = np.floor(np.log2(steps["temperature"].max() / steps["temperature"][drawn]))
    differs = np.diff(np.where(drawn, StepKind.DRAWN_MOVE, steps["kind"])) != 0
    differs |= np.diff(np.where(drawn, halvings, steps["round"])) != 0
    ends = [*np.flatnonzero(differs).tolist(), len(steps) - 1]
    names = {
        StepKind.TPG_TEAM: "TPG 1",
        StepKind.TPG_ADD: "TPG 2",
        StepKind.BY_HAND: "By hand",
        StepKind.TEAM_MOVE: "Team moves",
        StepKind.RELEASE: "End",
        StepKind.SHORTER_TRIPS: "Trips",
    }

    def name(first: np.void) -> str:
        if first["temperature"]:
            return f"T ≤ {first['temperature']:.2g}"
        return names.get(first["kind"], f"Round {first['round']}")

    return [(name(steps[before + 1]), end + 1) for before, end in pairwise([-1, *ends])]


def _round_and_temperature(move: Step) -> str:
    return f"Round {move.round:,}, temperature {move.temperature:.2g}"


def _why_drawn(move: Step) -> str:
    if move.chance < 0.001:
        chance = "a chance below 0.1%"
    else:
        chance = f"a chance of {move.chance:.{0 if 0.1 <= move.chance < 0.99 else 1}%}"
    gain = move.utility_after - move.utility_before
    if abs(gain) <= 1e-9:
        return f"That is no better and no worse, and had {chance}"
    if gain > 0:
        return f"That is better, and had {chance}"
    return f"That is worse, but the temperature gave it {chance}"


class Narrator:
    """`Narrator(result).sentence(step)`. Names are as typed: escape them for a page.

    Under rules, every number is a net score. What a move does for musts and changes is told in words.
    """

    def __init__(self, result: Result) -> None:
        self._result = result
        self._trace = result.trace
        self._batch = result.scenario.batch
        self.workers = display_names(result.scenario.workers)
        self.tasks = display_names(result.scenario.tasks)

    def sentence(self, step: int) -> str:
        if step == 0:
            return self._start()
        move = self._trace.step(step)
        changes = self._trace.changes(step)
        gain = move.potential - self._trace.potential[step - 1]
        movers = listed([self.workers[worker] for worker in changes["worker"].tolist()])
        match move.kind:
            case StepKind.TPG_TEAM:
                told = f"TPG, stage one: {self.tasks[move.target]} gets {movers}, the best team on offer"
            case StepKind.TPG_ADD:
                told = f"TPG, stage two: {movers} joins {self.tasks[move.target]}, the largest gain left"
            case StepKind.BEST_RESPONSE:
                told = f"Round {move.round}: {self._one_worker(move)}"
            case StepKind.DRAWN_MOVE:
                told = f"{_round_and_temperature(move)}: {self._one_worker(move)}. {_why_drawn(move)}"
            case StepKind.DRAWN_MOVES:
                fell = move.potential < self._trace.potential[step - 1]
                told = (
                    f"{_round_and_temperature(move)}: many moves in one step, which leave "
                    f"{counted(len(changes), 'worker')} elsewhere. "
                    f"The moves for the worse lose {'more' if fell else 'no more'} than the others gain"
                )
            case StepKind.BY_HAND:
                change = amount(self._batch.net_score(gain), signed=True)
                told = f"By hand: {self._one_worker(move)}. Utility {change}"
            case StepKind.TEAM_MOVE:
                told = f"Team move: {self._several(step, changes)}"
            case StepKind.SHORTER_TRIPS:
                return self._shorter_trips(changes)
            case StepKind.RELEASE if self._result.scenario.plan_rules.in_use:
                return f"Teams that are too small or lack a skill are worth 0 and go home: {movers}."
            case StepKind.RELEASE:
                smallest = self._result.scenario.min_team
                return f"At the end, teams of fewer than {smallest} are worth 0 and go home: {movers}."
        if not self._batch.rules.extended:
            return f"{told}. Potential {amount(gain, signed=True)}."
        net = amount(self._batch.net_score(gain), signed=True)
        return f"{told}. {self._musts_and_changes(step)}{self._result.score_name.capitalize()} {net}."

    def _musts_and_changes(self, step: int) -> str:
        if not self._batch.rules.rewards.keep_weight:
            return ""
        (unmet, changes), (unmet_now, changes_now) = (self._counts_at(at) for at in (step - 1, step))
        deeds = []
        if met := unmet - unmet_now:
            musts = counted(abs(met), "must")
            deeds.append(f"meets {musts}" if met > 0 else f"leaves {musts} unmet")
        if undone := changes - changes_now:
            deeds.append(f"{'undoes' if undone > 0 else 'makes'} {counted(abs(undone), 'change')}")
        return f"That {' and '.join(deeds)}. " if deeds else ""

    def _counts_at(self, step: int) -> tuple[int, int]:
        """The unmet musts and the changes, read from the weights in the potential."""
        must_weight, keep_weight = self._batch.rules.rewards.weights
        weights = round(-self._trace.potential[step] / keep_weight)
        return divmod(weights, round(must_weight / keep_weight))

    def _shorter_trips(self, changes: NDArray[np.void]) -> str:
        scenario = self._result.scenario
        before, after = (
            scenario.distances(changes["worker"], changes[end]).sum() for end in ("source", "target")
        )
        count = len(np.unique(changes["source"]))
        unit = " km" * scenario.geographic
        deed = "takes another task" if count == 1 else "take other tasks"
        return (
            f"Shorter trips: {counted(count, 'team')} {deed}. Their travel goes from {amount(before)}{unit} "
            f"to {amount(after)}{unit}, and the score stays the same."
        )

    def _start(self) -> str:
        scenario = self._result.scenario
        score = amount(self._batch.net_score(self._trace.initial_potential))
        if not len(scenario.workers) or not len(scenario.tasks):
            return f"There are no {'tasks' if len(scenario.workers) else 'workers'}: nothing to assign."
        if not scenario.batch.pair_count:
            return "No worker can reach any task in time. Try a larger radius, more speed or more time."
        if not scenario.batch.can_be_staffed.any():
            if scenario.plan_rules.in_use:
                return "No task has the room, the candidates and the skills for its smallest team."
            return f"No task has both the room and the candidates for a team of {scenario.min_team}."
        if not len(self._trace) and not self._trace.round_records:
            return f"This assignment was made in one go, so it has no steps. It scores {score}."
        if len(self._trace) and self._trace.step(1).kind == StepKind.TPG_TEAM:
            return "Start: nobody is assigned yet. TPG will build teams, the best one first."
        if scenario.plan_rules.in_use:
            drawn = self._result.settings.get("start") == "random"
            counts = self._counts_at(0) if self._batch.rules.rewards.keep_weight else (0, 0)
            figures = [
                counted(n, noun) for n, noun in zip(counts, ("unmet must", "change"), strict=True) if n
            ]
            figures.append(f"a {self._result.score_name} of {score}")
            return (
                f"{'Random start' if drawn else 'Start'}: teams that keep the rules, with {listed(figures)}."
            )
        origin = {
            "random": "Random start: teams chosen at random",
            "mflow": "Max-flow start: teams chosen with no regard for quality",
        }
        return f"{origin.get(str(self._result.settings.get('start')), 'Start: teams')}, worth {score} in all."

    def _one_worker(self, move: Step) -> str:
        worker = self.workers[move.worker]
        net = self._batch.net_score
        move = move._replace(utility_before=net(move.utility_before), utility_after=net(move.utility_after))
        before = amount(move.utility_before)
        after = amount(move.utility_after)
        if (
            before == after and abs(move.utility_after - move.utility_before) > 1e-9
        ):  # or the move would seem to gain nothing
            before, after = (f"{utility:.4f}" for utility in (move.utility_before, move.utility_after))
        origin = f"{worker}, idle,"
        if move.source != IDLE:
            effect = (
                f"added {before}" if move.utility_before >= 0 else f"cost it {amount(-move.utility_before)}"
            )
            origin = f"{worker} leaves {self.tasks[move.source]} ({effect}) and"
        if move.target == IDLE:
            return f"{origin} goes idle"
        if move.crowded_out == NOBODY:
            return f"{origin} joins {self.tasks[move.target]} (adds {after})"
        other = self.workers[move.crowded_out]
        return f"{origin} replaces {other} at {self.tasks[move.target]} (adds {after} more than {other})"

    def _several(self, step: int, changes: NDArray[np.void]) -> str:
        sources = changes["source"]
        targets = changes["target"]
        if len(changes) == 2 and (sources == targets[::-1]).all():
            (one, left, taken), (other, _, _) = changes[["worker", "source", "target"]].tolist()
            if IDLE not in (left, taken):
                places = f"{self.tasks[left]} and {self.tasks[taken]}"
                return f"{self.workers[one]} and {self.workers[other]} swap {places}"
            one, other = (one, other) if left == IDLE else (other, one)
            return f"{self.workers[one]} replaces {self.workers[other]} at {self.tasks[max(left, taken)]}"
        task_of = self._trace.state_at(step)
        sizes = np.bincount(task_of + 1, minlength=len(self.tasks) + 1)[1:]
        before = complete_teams(self._batch, self._trace.state_at(step - 1))
        after = complete_teams(self._batch, task_of)
        opened = np.flatnonzero(after & ~before)
        closed = np.flatnonzero(before & ~after)
        if len(np.unique(targets)) + bool(len(closed)) > _CLAUSES:
            touched = len(np.setdiff1d(np.append(sources, targets), [IDLE]))
            return (
                f"{counted(len(changes), 'worker')} regroup across {counted(touched, 'task')} "
                f"({len(opened):,} opened, {len(closed):,} closed)"
            )
        clauses = []
        for task in sorted(set(targets.tolist()), key=lambda task: (task == IDLE, task not in opened)):
            names = [self.workers[worker] for worker in changes["worker"][targets == task]]
            one = len(names) == 1
            verb = "join" if task not in opened else "open" if sizes[task] == len(names) else "complete"
            deed = (
                f"{'goes' if one else 'go'} idle" if task == IDLE else f"{verb}{'s' * one} {self.tasks[task]}"
            )
            clauses.append(f"{listed(names)} {deed}")
        if len(closed):
            clauses.append(f"{listed([self.tasks[task] for task in closed])} close{'s' * (len(closed) == 1)}")
        return "; ".join(clauses)
