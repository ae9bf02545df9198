"""The fewest unmet musts, and then the fewest changes.

Neither depends on q. So a MILP with a choice for each valid pair and each task settles both.
"""

import numpy as np

from ...base.compiled import Floats, Ints
from ...core.batch import Batch
from ...core.scores import complete_teams, standing
from ...core.teams import nobody_assigned
from ..runs.map_regions import region_of, split_tasks
from ..runs.watch import Watch

WHOLE_UP_TO = 60_000  # valid pairs; a larger batch is settled region by region, with no proof

_REGION_WORKERS = 300
_PASSES = 3
_MOST_NODES = 2_000


def fewest_unmet(batch: Batch, task_places: Floats, task_of: Ints, watch: Watch) -> Ints:
    """A plan that is no worse in its musts and changes. If time allows, no plan is better in them."""
    if batch.pair_count <= WHOLE_UP_TO:
        return _settled(batch, task_of, watch)
    task_of = task_of.copy()
    random = np.random.default_rng(0)
    for _ in range(_PASSES):
        if watch.expired or is_known_fewest(batch, task_of):
            break
        for tasks in split_tasks(batch, task_places, task_of, _REGION_WORKERS, random):
            if watch.expired:
                break
            region = region_of(batch, task_of, tasks, _REGION_WORKERS, random)
            region.write(_settled(region.batch, region.task_of, watch), task_of)
    return task_of


def is_known_fewest(batch: Batch, task_of: Ints) -> bool:
    """Whether it is proved already, or plain, that no plan is better in its musts and changes."""
    rewards = batch.rules.rewards
    if not rewards.musts and not rewards.keeps:
        return True
    workers, tasks = _usable_pairs(batch)
    musts = rewards.must_place[np.unique(workers)].sum() + rewards.must_staff[batch.can_be_staffed].sum()
    keeps = np.count_nonzero(rewards.kept[workers] == tasks)
    unavoidable = (rewards.musts - musts, rewards.keeps - keeps)
    return standing(batch, task_of).counts in (unavoidable, *batch.proved_counts)


def _usable_pairs(batch: Batch) -> tuple[Ints, Ints]:
    workers, tasks = batch.pairs()
    usable = batch.can_be_staffed[tasks]
    return workers[usable], tasks[usable]


def _settled(batch: Batch, task_of: Ints, watch: Watch) -> Ints:
    if is_known_fewest(batch, task_of) or watch.expired:
        return task_of
    from ..linear.milp import best_choice  # SciPy and HiGHS are slow to import.
    from .musts_model import model_rows

    workers, tasks = _usable_pairs(batch)
    rewards = batch.rules.rewards
    must_weight = rewards.keeps + 1.0
    values = np.where(np.append(rewards.must_place[workers], rewards.must_staff), must_weight, 0.0)
    values[: len(workers)] += rewards.kept[workers] == tasks
    hint = np.append(task_of[workers] == tasks, complete_teams(batch, task_of))
    matrix, limits = model_rows(batch, workers, tasks, rewarded=np.flatnonzero(values[: len(workers)]))
    options: dict[str, bool | float | str] = {"mip_max_nodes": _MOST_NODES, "mip_abs_gap": 0.9}
    chosen, bound = best_choice(values, matrix, limits, hint, options, watch)
    reached = values[hint].sum()
    if values[chosen].sum() > reached:
        reached = values[chosen].sum()
        pairs = [column for column in chosen if column < len(workers)]
        task_of = nobody_assigned(batch)
        task_of[workers[pairs]] = tasks[pairs]
    if bound < reached + 0.95:
        batch.proved_counts.add(standing(batch, task_of).counts)
    return task_of
