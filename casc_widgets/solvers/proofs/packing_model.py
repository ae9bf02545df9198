"""A list of teams as a programme: choose the best teams that share no worker and no task."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...base.compiled import Flags, Floats, Ints
from ...base.lists import starts_of
from ...core.batch import Batch
from ...core.result import OPTIMALITY_TOLERANCE
from ...core.scores import standing
from ...core.teams import NOBODY, nobody_assigned
from ..crews.musts import is_known_fewest
from ..linear.milp import best_choice
from ..packing.team_list import TeamList
from ..runs.watch import Watch

# HiGHS's tolerances are absolute, so values are scaled until the highest is about this.
_HIGHEST_VALUE = 256.0
_PRESOLVE_FROM = 1_000  # nodes

# The relaxation is tight and a good answer is known, so plain branching is two to three times as fast
# as the defaults. Symmetry detection is also slow to notice an interruption.
_OPTIONS: dict[str, bool | float | str] = {
    "mip_detect_symmetry": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 1,
    "mip_abs_gap": OPTIMALITY_TOLERANCE / 10 * _HIGHEST_VALUE,
}


class Targets(NamedTuple):
    """What a plan must reach to count: musts that are met, and workers who stay."""

    musts_met: int = 0
    stayed: int = 0


def targets_of(batch: Batch, task_of: Ints) -> Targets:
    """Those of a plan. If another could meet more musts, it would be better however many changes it made."""
    unmet, changes, _ = standing(batch, task_of)
    rewards = batch.rules.rewards
    counts_changes = unmet == 0 or is_known_fewest(batch, task_of)
    return Targets(rewards.musts - unmet, (rewards.keeps - changes) * counts_changes)


class PackingModel(NamedTuple):
    """The rows are the workers, the tasks, the two targets, and then any cuts."""

    teams: TeamList
    net: Floats
    matrix: sparse.csc_array
    limits: Floats

    @property
    def scale(self) -> float:
        highest = np.abs(self.net).max(initial=0)
        return 2.0 ** math.ceil(math.log2(_HIGHEST_VALUE / highest)) if highest else 1.0

    def select(self, columns: Ints) -> "PackingModel":
        return PackingModel(
            self.teams.select(columns), self.net[columns], self.matrix[:, columns], self.limits
        )


def packing_model(batch: Batch, teams: TeamList, targets: Targets) -> PackingModel:
    """The teams' worths include the rewards of this batch."""
    counts = teams.counts(batch.rules.rewards)
    items = batch.worker_count + batch.task_count
    rows = np.column_stack(
        (teams.members, batch.worker_count + teams.task, np.where(counts.T, (items, items + 1), NOBODY))
    )
    entries = np.column_stack((np.ones((len(rows), rows.shape[1] - 2)), -counts.T))
    used = rows != NOBODY
    matrix = sparse.csc_array(
        (entries[used], rows[used], starts_of(used.sum(axis=1))), shape=(items + 2, len(rows))
    )
    net = teams.worth - np.array(batch.rules.rewards.weights) @ counts
    return PackingModel(teams, net, matrix, np.append(np.ones(items), np.negative(targets)))


def pack_teams(
    batch: Batch, model: PackingModel, hint: Ints, watch: Watch, most_nodes: int
) -> tuple[Ints, float]:
    """The best choice of teams that HiGHS finds, and a bound on the net score of any choice."""
    if not len(model.net):
        return nobody_assigned(batch), 0.0 if model.limits.min() >= 0 else -math.inf
    scale = model.scale
    # Presolve lets a long search start again with fewer teams. A short one does not gain by it.
    presolve = "on" if most_nodes >= _PRESOLVE_FROM else "off"
    options: dict[str, bool | float | str] = {**_OPTIONS, "mip_max_nodes": most_nodes, "presolve": presolve}
    in_use = teams_in_use(batch, model.teams, hint)
    chosen, bound = best_choice(model.net * scale, model.matrix, model.limits, in_use, options, watch)
    return assignment_of(batch, model.teams.select(np.array(chosen, np.int64))), bound / scale


def assignment_of(batch: Batch, teams: TeamList) -> Ints:
    task_of = np.append(nobody_assigned(batch), 0)
    task_of[teams.members] = teams.task[:, None]
    return task_of[:-1]


def teams_in_use(batch: Batch, teams: TeamList, task_of: Ints) -> Flags:
    seated = teams.members != NOBODY
    there = (task_of[teams.members] == teams.task[:, None]).all(axis=1, where=seated)
    sizes = np.bincount(task_of + 1, minlength=batch.task_count + 1)[1:]
    return there & (sizes[teams.task] == seated.sum(axis=1))
