"""A set-packing MILP on HiGHS, in this process or in one of its own.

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

# The relaxation is tight and a good answer is known, so plain branching is two to three times as fast
# as the defaults. Presolve and symmetry detection are also slow to notice an interruption.
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 1,
    "mip_rel_gap": 0.0,
}
_STATUS = highspy.HighsModelStatus
_WITH_A_BOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)


def solve_packing(
    uses: NDArray[np.int32],
    values: NDArray[np.float64],
    hint: NDArray[np.bool_],
    limits: dict[str, float],
    deadline: float,
    should_stop: Callable[[], bool],
) -> tuple[list[int], float]:
    """Choose rows of `uses` that share no number, for the highest sum of `values`.

    Negative numbers are padding. Returns the chosen rows, and a bound on any choice.
    """
    highs = highspy.Highs()
    for name, value in (_OPTIONS | limits).items():
        highs.setOptionValue(name, value)
    items = int(uses.max()) + 1
    none = np.empty(0, np.int32)
    highs.addRows(items, np.full(items, -np.inf), np.ones(items), 0, none, none, np.empty(0))
    count = len(values)
    columns = np.arange(count, dtype=np.int32)
    starts = np.append(0, np.cumsum((uses >= 0).sum(axis=1))[:-1]).astype(np.int32)
    entries = uses[uses >= 0]
    highs.addCols(
        count, values, np.zeros(count), np.ones(count), len(entries), starts, entries, np.ones(len(entries))
    )
    highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.setSolution(count, columns, hint.astype(float))
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(lambda event: event.interrupt(should_stop()))
    highs.setOptionValue("time_limit", max(deadline - time.time(), 0.0))
    highs.run()
    info = highs.getInfo()
    chosen = []
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        chosen = np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5).tolist()
    bounded = highs.getModelStatus() in _WITH_A_BOUND and math.isfinite(info.mip_dual_bound)
    return chosen, info.mip_dual_bound if bounded else math.inf


def _serve() -> None:
    """Solve the model on standard input. When that closes, stop and give the best answer so far."""
    model = pickle.load(sys.stdin.buffer)
    waiting = threading.Thread(target=os.read, args=(sys.stdin.fileno(), 1), daemon=True)
    waiting.start()
    answer = solve_packing(*model, should_stop=lambda: not waiting.is_alive())  # type: ignore[misc]
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
