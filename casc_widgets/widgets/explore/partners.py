"""The qualities between workers who could share a task."""

import numpy as np

from ...base.compiled import Floats, Ints
from ...core.batch import Batch
from ...core.bonds import qualities

_GRAPHED_WORKERS = 3_000


def mutual_quality(batch: Batch, a: Ints | int, b: Ints | int) -> Floats:
    """The mean of q in the two directions."""
    return (qualities(batch.quality, a, b) + qualities(batch.quality, b, a)) / 2


def partners(batch: Batch, worker: int) -> tuple[Ints, Floats]:
    """The workers who can reach one of this worker's tasks, and their qualities with it, best first."""
    shares = np.zeros(batch.worker_count, bool)
    for task in batch.options(worker):
        shares[batch.candidates(task)] = True
    shares[worker] = False
    others = np.flatnonzero(shares)
    quality = mutual_quality(batch, worker, others)
    order = np.argsort(-quality, kind="stable")
    return others[order], quality[order]


def links_per_worker(count: int) -> int:
    """With few workers, all links can be read. With more, only each worker's strongest are drawn."""
    return count if count <= 15 else 2 if count <= 200 else 1


def cooperation_graph(batch: Batch) -> tuple[Ints, Floats]:
    """Pairs of workers, of shape (links, 2), and their qualities."""
    count = batch.worker_count
    most = links_per_worker(batch.worker_count)
    links = {
        (min(worker, other), max(worker, other))
        for worker in range(0, count, count // _GRAPHED_WORKERS + 1)
        for other in partners(batch, worker)[0][:most].tolist()
    }
    pairs = np.array(sorted(links), np.int64).reshape(-1, 2)
    return pairs, mutual_quality(batch, pairs[:, 0], pairs[:, 1])
