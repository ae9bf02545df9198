"""Choosing disjoint teams from a list, as a MILP on HiGHS."""

import math

import highspy
import numpy as np

from ..core.batch import Batch
from ..core.compiled import Flags, Ints
from ..core.result import OPTIMALITY_TOLERANCE
from ..core.revenue import NOBODY, nobody_assigned
from .team_list import TeamList
from .watch import Watch

# HiGHS's tolerances are absolute, so worths are scaled until the highest is about this.
_HIGHEST_WORTH = 256.0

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
    "mip_abs_gap": OPTIMALITY_TOLERANCE / 10 * _HIGHEST_WORTH,
}
_STATUS = highspy.HighsModelStatus
_WITH_A_BOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)


def pack_teams(
    batch: Batch, teams: TeamList, hint: Ints, watch: Watch, most_nodes: int
) -> tuple[Ints, float]:
    """The best disjoint choice of these teams that HiGHS finds, and a bound on any such choice."""
    packed = nobody_assigned(batch)
    count = len(teams.worth)
    if teams.worth.max(initial=0) <= 0:
        return packed, 0.0
    scale = 2.0 ** math.ceil(math.log2(_HIGHEST_WORTH / teams.worth.max()))
    highs = _model(batch, teams._replace(worth=teams.worth * scale))

    def check(event: highspy.HighsCallbackEvent) -> None:
        watch.keep_reporting()
        event.interrupt(watch.expired)

    limits = {"mip_max_nodes": most_nodes, "time_limit": max(watch.remaining, 0.0)}
    for name, value in limits.items():
        highs.setOptionValue(name, value)
    highs.setSolution(count, np.arange(count, dtype=np.int32), _in_use(batch, teams, hint).astype(float))
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(check)
    highs.run()
    info = highs.getInfo()
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        for team in np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5):
            packed[teams.members[team][teams.members[team] != NOBODY]] = teams.task[team]
    bounded = highs.getModelStatus() in _WITH_A_BOUND and math.isfinite(info.mip_dual_bound)
    return packed, info.mip_dual_bound / scale if bounded else math.inf


def _model(batch: Batch, teams: TeamList) -> highspy.Highs:
    """A 0/1 column for each team, and a row for each worker and task, which may be used once."""
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    rows = batch.worker_count + batch.task_count
    count = len(teams.worth)
    none = np.empty(0, np.int32)
    highs.addRows(rows, np.full(rows, -np.inf), np.ones(rows), 0, none, none, np.empty(0))
    uses = np.column_stack((teams.members, batch.worker_count + teams.task)).astype(np.int32)
    starts = np.append(0, np.cumsum((uses != NOBODY).sum(axis=1))[:-1]).astype(np.int32)
    entries = uses[uses != NOBODY]
    highs.addCols(
        count,
        teams.worth,
        np.zeros(count),
        np.ones(count),
        len(entries),
        starts,
        entries,
        np.ones(len(entries)),
    )
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def _in_use(batch: Batch, teams: TeamList, task_of: Ints) -> Flags:
    seated = teams.members != NOBODY
    there = (task_of[teams.members] == teams.task[:, None]).all(axis=1, where=seated)
    return there & (
        np.bincount(task_of + 1, minlength=batch.task_count + 1)[teams.task + 1] == seated.sum(axis=1)
    )
