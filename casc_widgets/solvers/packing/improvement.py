"""How `best` spends its time and its two threads on one batch."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...base.compiled import Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.scores import potential, standing, without_incomplete_teams
from ..runs.watch import Submit, Watch, result_of, second_thread
from .annealers import TEAMS, Annealers
from .annealing_runs import FULL_CALL_WORKERS, Length
from .differences import best_of_both
from .packing_model import pack_teams, packing_model, targets_of
from .team_list import joined, pool_width, teams_of
from .team_pool import build_pool
from .team_search import teams_within

SMALL_UP_TO = 100  # workers

_SHORT_RUN = 40  # calls
_LONG_RUN = 200
_CALL_SECONDS = 0.005
_RUNS_WITHOUT_GAIN = 100  # a small scenario with time to spare is left after so many in a row
_MILP_TEAMS = 800
_MILP_NODES = 500
_LISTED_TEAMS = 4_000
_LISTING_EFFORT = 20_000


def improve(
    batch: Batch, task_of: Ints, watch: Watch, random: np.random.Generator, effort: float = 1.0
) -> Ints:
    """An assignment that is at least as good. `effort` scales the work if there is no time limit."""
    if watch.expired or not batch.can_be_staffed.any():
        return task_of
    best = without_incomplete_teams(batch, task_of)
    # The loops end by themselves when `watch` expires. A step that overruns is dropped.
    overrun = watch.with_grace(0.4)
    with suppress(CutShort), second_thread(overrun) as submit, overrun.enforced():
        annealers = Annealers(batch.for_search, best, random)
        if len(annealers.pricing.workers) <= SMALL_UP_TO and TEAMS in annealers.kinds:
            improvements = _improve_small(annealers, best, watch, random, submit)
        else:
            improvements = _improve_large(annealers, best, watch, random, submit, effort)
        for better, done in improvements:
            best = better
            watch.report(watch.fraction(done), standing(batch, best).net_score)
    return best


def _improve_small(
    annealers: Annealers, start: Ints, watch: Watch, random: np.random.Generator, submit: Submit
) -> Iterator[tuple[Ints, float]]:
    """Short and varied runs, beside a MILP over the best teams. Each finds optima that the other misses.

    Yields ever better assignments, each with the share of the work that is done.
    """
    pricing = annealers.pricing
    priced = pricing.batch
    annealers.find_prices(start, watch.part(0, 0, watch.remaining / 2))
    pricing.add_teams(pricing.sample_teams(0.1, tries=100))
    pricing.correct_prices(0.01)
    # Sampling grows teams greedily, and would miss some that the optimum needs.
    listed, _ = teams_within(
        priced,
        pricing.prices,
        pricing.unit,
        watch,
        room=_LISTED_TEAMS,
        width=pool_width(priced),
        effort=_LISTING_EFFORT,
    )
    pricing.add_teams(listed)
    pricing.correct_prices(0.005)
    teams = build_pool(priced, pricing.teams, pricing.prices, pricing.state, 0.0).at_every_task()
    teams = teams.select(np.argsort(-teams.surplus(pricing.prices), kind="stable")[:_MILP_TEAMS])
    model = packing_model(priced, joined(teams, teams_of(priced, start)), targets_of(annealers.batch, start))
    packed = submit(pack_teams, priced, model, start, watch.silent(), _MILP_NODES)
    planned = 1 + len(pricing.workers) // 8 if watch.time_limit is None else math.inf
    second = submit(_last_of, _short_runs(annealers, start, planned - 1, watch, random.spawn(1)[0]), start)
    best = start
    for best, done in _short_runs(annealers, start, planned + 1, watch, random):
        yield best, done
    best = best_of_both(annealers.batch, best, result_of(second, watch))
    yield best_of_both(annealers.batch, best, packed.result()[0]), 1.0


def _last_of(runs: Iterator[tuple[Ints, float]], best: Ints) -> Ints:
    with suppress(CutShort):
        for better, _ in runs:
            best = better
    return best


def _short_runs(
    annealers: Annealers, best: Ints, planned: float, watch: Watch, random: np.random.Generator
) -> Iterator[tuple[Ints, float]]:
    """Every third run is of another kind than `TEAMS`."""
    others = [kind for kind in annealers.kinds if kind != TEAMS]
    runs = without_gain = 0
    while runs < planned and without_gain < _RUNS_WITHOUT_GAIN and not watch.expired:
        kind = others[runs // 3 % len(others)] if runs % 3 == 2 else TEAMS
        looser, warmth = random.uniform((0.4, 1.2), (1.2, 2.2))
        found = annealers.run(kind, best, Length(watch, _SHORT_RUN), random, looser, warmth)
        merged = best_of_both(annealers.batch, best, found)
        without_gain = without_gain + 1 if np.array_equal(merged, best) else 0
        best = merged
        runs += 1
        yield best, runs / planned


def _improve_large(
    annealers: Annealers, best: Ints, watch: Watch, random: np.random.Generator, submit: Submit, effort: float
) -> Iterator[tuple[Ints, float]]:
    """Two runs side by side, again and again. After each pair, the best parts of their answers are merged.

    Each kind of move gets a short run. From then on, the kind that did best is used.
    """
    batch = annealers.batch
    reached = dict.fromkeys(annealers.kinds, math.inf)
    if (
        TEAMS in annealers.kinds
    ):  # Prices take a while to find. Meanwhile the other thread tries the other kinds.
        others = [kind for kind in annealers.kinds if kind != TEAMS]
        calls = math.ceil(_SHORT_RUN * max(batch.worker_count / FULL_CALL_WORKERS, 1) / len(others))
        length = Length(watch, calls)
        if watch.time_limit is not None:
            length = Length(watch, seconds=min(calls * _CALL_SECONDS, watch.remaining / 2 / len(others)))
        trials = [submit(annealers.run, kind, best, length, *random.spawn(1)) for kind in others]
        annealers.find_prices(best, watch.part(0, 0, watch.remaining / 2))
        for kind, trial in zip(others, trials, strict=True):
            reached[kind] = potential(batch, result_of(trial, watch))
            best = best_of_both(batch, best, trial.result())
        yield best, 0.2
    for length, done in _run_lengths(batch.worker_count, watch, effort):
        kind = max(reached, key=reached.__getitem__)
        if kind == TEAMS:
            annealers.add_teams_of(best, sample=length.seconds > 2)
        cooler, warmer = random.uniform((0.7, 1.0), (1.0, 1.3))
        second = submit(annealers.run, kind, best, length, *random.spawn(1), warmer)
        first = annealers.run(kind, best, length, random.spawn(1)[0], cooler)
        merged = best_of_both(batch, first, result_of(second, watch))
        if reached[kind] == math.inf or kind == TEAMS:
            reached[kind] = potential(batch, merged)
        best = best_of_both(batch, best, merged)
        yield best, done
        if watch.expired:
            break


def _run_lengths(workers: int, watch: Watch, effort: float) -> Iterator[tuple[Length, float]]:
    """Ever longer runs, for a good answer early, each with the share of the work done after it."""
    if watch.time_limit is None:
        scale = math.sqrt(max(workers / FULL_CALL_WORKERS, 1.0)) * effort  # a call grows with the pool too
        yield Length(watch, math.ceil(_SHORT_RUN * scale)), 0.35
        yield Length(watch, math.ceil(_LONG_RUN * scale)), 1.0
        return
    call_seconds = _CALL_SECONDS * workers / FULL_CALL_WORKERS
    seconds = _SHORT_RUN * call_seconds
    while watch.remaining > 2.5 * seconds:
        yield Length(watch, seconds=seconds), 0.0
        seconds = min(3 * seconds, 2 * workers * call_seconds)
    if not watch.expired:
        yield Length(watch, seconds=0.95 * watch.remaining), 1.0
