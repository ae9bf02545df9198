"""The rows of the MILP that settles the musts and changes."""

import numpy as np
from scipy import sparse

from ...base.compiled import Floats, Ints
from ...base.lists import selected
from ...core.batch import Batch
from ...core.teams import IDLE


def model_rows(batch: Batch, workers: Ints, tasks: Ints, rewarded: Ints) -> tuple[sparse.csc_array, Floats]:
    """The columns are the pairs and then the tasks. A task's column says whether it is staffed."""
    rules = batch.rules
    needs = rules.conditions
    seat = _one_in_each_row(np.arange(len(workers)), len(workers) + batch.task_count)
    staffed = _one_in_each_row(len(workers) + np.arange(batch.task_count), seat.shape[1])
    at_task = _one_in_each_row(tasks, batch.task_count).T @ seat
    need_task = np.repeat(np.arange(batch.task_count), np.diff(needs.need_start))
    need, pair = sparse.coo_array(at_task.tocsr()[need_task]).coords
    has_skill = needs.has_skill[workers[pair], needs.need_skill[need]].astype(float)
    skilled = sparse.csr_array((has_skill, (need, pair)), shape=(len(need_task), seat.shape[1]))
    one, other = _pairs_kept_apart(batch, workers, tasks)
    blocks = [
        _one_in_each_row(workers, batch.worker_count).T @ seat,
        at_task - staffed * batch.seats[:, None],
        staffed * rules.min_team[:, None] - at_task,
        staffed[need_task] * needs.need_count[:, None] - skilled,
        seat[one] + seat[other] - staffed[tasks[one]],
        seat[rewarded] - staffed[tasks[rewarded]],  # These follow from the rest, but tighten the relaxation.
    ]
    matrix = sparse.vstack(blocks, format="csc")
    matrix.eliminate_zeros()
    return matrix, (np.arange(matrix.shape[0]) < batch.worker_count).astype(float)


def _one_in_each_row(columns: Ints, width: int) -> sparse.csr_array:
    count = len(columns)
    return sparse.csr_array((np.ones(count), columns, np.arange(count + 1)), shape=(count, width))


def _pairs_kept_apart(batch: Batch, workers: Ints, tasks: Ints) -> tuple[Ints, Ints]:
    """Each two of the given pairs that share a task, and whose workers are kept apart."""
    conditions = batch.rules.conditions
    start, places = selected(conditions.apart_start, workers)
    one = np.repeat(np.arange(len(workers)), np.diff(start))
    keys = np.append(workers * batch.task_count + tasks, IDLE)  # ascending, but for the padding
    wanted = conditions.apart[places] * batch.task_count + tasks[one]
    other = np.searchsorted(keys[:-1], wanted)
    found = (keys[other] == wanted) & (one < other)
    return one[found], other[found]
