"""A MILP of yes-or-no choices on HiGHS, in this process or in one of its own.

On a large model HiGHS can go for seconds without asking whether to stop. Only a process can be ended then, so
this file also runs as a script. It imports nothing from the package, so that it starts quickly.
"""

import math
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray

_STATUS = highspy.HighsModelStatus
_WITH_A_BOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)


def new_highs(options: dict[str, bool | float | str], should_stop: Callable[[], bool]) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        highs.setOptionValue(name, value)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(lambda event: event.interrupt(should_stop()))
    return highs


def solve_milp(
    values: NDArray[np.float64],
    columns: tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]],
    limits: NDArray[np.float64],
    hint: NDArray[np.bool_],
    options: dict[str, bool | float | str],
    deadline: float,
    should_stop: Callable[[], bool],
) -> tuple[list[int], float]:
    """Choose columns for the highest sum of `values`, so that no row's sum passes its limit.

    `columns` are the starts, rows and entries of a sparse matrix. Returns the chosen ones, and a bound on
    any choice.
    """
    highs = new_highs(options, should_stop)
    none = np.empty(0, np.int32)
    highs.addRows(len(limits), np.full(len(limits), -np.inf), limits, 0, none, none, np.empty(0))
    count = len(values)
    numbers = np.arange(count, dtype=np.int32)
    starts, rows, entries = columns
    highs.addCols(count, values, np.zeros(count), np.ones(count), len(rows), starts[:-1], rows, entries)
    highs.changeColsIntegrality(count, numbers, np.ones(count, np.uint8))
    highs.setSolution(count, numbers, hint.astype(float))
    highs.setOptionValue("time_limit", max(deadline - time.time(), 0.0))
    highs.run()
    info = highs.getInfo()
    chosen = []
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        chosen = np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5).tolist()
    if highs.getModelStatus() == _STATUS.kInfeasible:
        return [], -math.inf
    bounded = highs.getModelStatus() in _WITH_A_BOUND and math.isfinite(info.mip_dual_bound)
    return chosen, info.mip_dual_bound if bounded else math.inf


def _serve() -> None:
    """Solve the model on standard input. When that closes, stop and give the best answer so far."""
    model = pickle.load(sys.stdin.buffer)
    waiting = threading.Thread(target=os.read, args=(sys.stdin.fileno(), 1), daemon=True)
    waiting.start()
    answer = solve_milp(*model, should_stop=lambda: not waiting.is_alive())  # type: ignore[misc]
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
