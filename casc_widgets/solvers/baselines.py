"""MFLOW and RAND, the two methods that are blind to q. Both may leave teams below B."""

import numpy as np
from scipy import sparse

from ..core.batch import Batch, Reach
from ..core.compiled import Floats, Ints, kernel
from ..core.revenue import IDLE, nobody_assigned


def maximum_flow(batch: Batch) -> Ints:
    """Assign as many workers as possible."""
    from scipy.sparse import csgraph  # slow to import, and only this solver needs it

    workers, tasks = batch.worker_count, batch.task_count
    worker, task = batch.pairs()
    source, sink = workers + tasks, workers + tasks + 1
    tails = np.concatenate((np.full(workers, source), worker, workers + np.arange(tasks)))
    heads = np.concatenate((np.arange(workers), workers + task, np.full(tasks, sink)))
    limits = np.concatenate((np.ones(workers + len(worker)), batch.reach.capacity))
    network = sparse.csr_array(
        (limits.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))),
        shape=(sink + 1, sink + 1),
    )
    flow = csgraph.maximum_flow(network, source, sink).flow.tocoo()
    used = (flow.data > 0) & (flow.row < workers)
    task_of = nobody_assigned(batch)
    task_of[flow.row[used]] = flow.col[used] - workers
    return task_of


@kernel
def _deal(reach: Reach, order: Ints, draws: Floats, free: Ints, task_of: Ints) -> None:
    dealt = 0
    for task in order:
        count = 0
        for worker in reach.candidates[reach.candidate_start[task] : reach.candidate_start[task + 1]]:
            free[count] = worker
            count += task_of[worker] == IDLE
        for _ in range(min(count, reach.capacity[task])):
            at = int(draws[dealt] * count)
            task_of[free[at]] = task
            free[at] = free[count - 1]
            count -= 1
            dealt += 1


def random_assignment(batch: Batch, seed: int) -> Ints:
    """Tasks, in random order, take random free candidates up to their capacity."""
    random, task_of = np.random.default_rng(seed), nobody_assigned(batch)
    order, draws = random.permutation(batch.task_count), random.random(batch.worker_count)
    _deal(batch.reach, order, draws, np.empty(batch.worker_count, np.int64), task_of)
    return task_of
