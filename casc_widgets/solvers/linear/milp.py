"""Running a MILP so that a time limit, Cancel and Ctrl-C all stop it."""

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
from scipy import sparse

from ...base.compiled import Flags, Floats
from ...base.errors import CascWarning
from ..runs.watch import Watch, result_of, second_thread
from . import highs

OWN_PROCESS_FROM = 10_000  # entries of the model

_POLL_SECONDS = 0.02


def best_choice(
    values: Floats,
    matrix: sparse.csc_array,
    limits: Floats,
    hint: Flags,
    options: dict[str, bool | float | str],
    watch: Watch,
) -> tuple[list[int], float]:
    """The best choice of columns with `matrix @ chosen <= limits` that HiGHS finds, and a bound on any."""
    columns = (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float))
    model = (values, columns, limits, hint, {"mip_rel_gap": 0.0} | options, time.time() + watch.remaining)
    if matrix.nnz >= OWN_PROCESS_FROM:
        return _solve_in_own_process(model, watch)
    with second_thread(watch) as submit:  # On this thread, HiGHS would swallow a Ctrl-C.
        return result_of(submit(highs.solve_milp, *model, lambda: watch.expired), watch)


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
