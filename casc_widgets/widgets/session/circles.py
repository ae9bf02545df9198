"""Circles of friends, remembered for as long as q stays the same."""

import hashlib
import threading
from weakref import WeakKeyDictionary

import numpy as np

from ...core.batch import Batch
from ...core.bonds import Quality
from ...core.explaining.friends import Circles, find_circles

_REMEMBERED = 8

_lock = threading.Lock()
_by_batch: WeakKeyDictionary[Batch, Circles] = WeakKeyDictionary()
_by_digest: dict[bytes, Circles] = {}


def circles_of(batch: Batch) -> Circles:
    """Most sliders make a new batch with the same q, whose circles need not be found again."""
    if (circles := _by_batch.get(batch)) is not None:
        return circles
    digest = _digest(batch.quality)
    circles = _by_digest.get(digest) or find_circles(batch.quality)
    with _lock:
        _by_batch[batch] = circles
        _by_digest[digest] = circles
        if len(_by_digest) > _REMEMBERED:
            del _by_digest[next(iter(_by_digest))]
    return circles


def _digest(q: Quality) -> bytes:
    digest = hashlib.sha256()
    for part in (q.listed.start, q.listed.partner, q.listed.quality, *q.sets):
        digest.update(np.ascontiguousarray(part).data)
    return digest.digest()
