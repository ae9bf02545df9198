"""Choosing the best teams from a list that share no worker and no task."""

import math
import pickle
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, Any

import numpy as np

from ...base.compiled import Flags, Ints
from ...base.errors import CascWarning
from ...core.batch import Batch
from ...core.result import OPTIMALITY_TOLERANCE
from ...core.teams import NOBODY, nobody_assigned
from ..runs.watch import Watch, result_of, second_thread
from . import highs
from .team_list import TeamList

OWN_PROCESS_FROM = 10_000  # entries of the model

# HiGHS's tolerances are absolute, so worths are scaled until the highest is about this.
_HIGHEST_WORTH = 256.0
_POLL_SECONDS = 0.02


def pack_teams(
    batch: Batch, teams: TeamList, hint: Ints, watch: Watch, most_nodes: int
) -> tuple[Ints, float]:
    """The best choice of these teams that HiGHS finds, and a bound on any such choice."""
    packed = nobody_assigned(batch)
    if teams.worth.max(initial=0) <= 0:
        return packed, 0.0
    scale = 2.0 ** math.ceil(math.log2(_HIGHEST_WORTH / teams.worth.max()))
    uses = np.column_stack((teams.members, batch.worker_count + teams.task)).astype(np.int32)
    limits = {"mip_max_nodes": most_nodes, "mip_abs_gap": OPTIMALITY_TOLERANCE / 10 * _HIGHEST_WORTH}
    model = (uses, teams.worth * scale, _in_use(batch, teams, hint), limits, time.time() + watch.remaining)
    if np.count_nonzero(uses != NOBODY) >= OWN_PROCESS_FROM:
        chosen, bound = _solve_in_own_process(model, watch)
    else:
        with second_thread(watch) as submit:  # On this thread, HiGHS would swallow a Ctrl-C.
            chosen, bound = result_of(submit(highs.solve_packing, *model, lambda: watch.expired), watch)
    for team in chosen:
        packed[teams.members[team][teams.members[team] != NOBODY]] = teams.task[team]
    return packed, bound / scale


def _solve_in_own_process(model: tuple[Any, ...], watch: Watch) -> tuple[list[int], float]:
    """When `watch` expires, the process is asked to stop. If it does not answer in time, it is ended."""
    overrun = watch.with_grace(0.3)
    # In a session of its own, so that Ctrl-C in a terminal reaches only this process.
    process = subprocess.Popen(
        [sys.executable, "-P", highs.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    assert process.stdin and process.stdout and process.stderr
    with process, ThreadPoolExecutor(3) as pipes:
        try:
            sent = pipes.submit(_send, process.stdin, pickle.dumps(model))
            answer = pipes.submit(process.stdout.read)
            errors = pipes.submit(process.stderr.read)
            while not wait([answer], _POLL_SECONDS).done:
                watch.keep_reporting()
                if watch.expired and sent.done() and not sent.exception():
                    process.stdin.close()
                if overrun.expired:
                    break
            answered = answer.done()
        finally:
            process.kill()
            with suppress(OSError):  # or a broken pipe would hide a KeyboardInterrupt
                process.stdin.close()
    if not answered:
        return [], math.inf
    if not answer.result():
        cause = (
            errors.result().decode(errors="replace").strip().rpartition("\n")[2]
            or "it may have run out of memory"
        )
        warnings.warn(
            f"The MILP solver ended with no answer ({cause}). The proof is unfinished.",
            CascWarning,
            stacklevel=1,
        )
        return [], math.inf
    return pickle.loads(answer.result())


def _send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(data)
    pipe.flush()


def _in_use(batch: Batch, teams: TeamList, task_of: Ints) -> Flags:
    seated = teams.members != NOBODY
    there = (task_of[teams.members] == teams.task[:, None]).all(axis=1, where=seated)
    sizes = np.bincount(task_of + 1, minlength=batch.task_count + 1)[1:]
    return there & (sizes[teams.task] == seated.sum(axis=1))
