"""Improving a large scenario one region of the map after another."""

import math
from contextlib import suppress

import numpy as np

from ...base.compiled import Floats, Ints
from ...base.interrupts import CutShort
from ...core.batch import Batch
from ...core.scores import standing
from ..runs.map_regions import region_of, split_tasks
from ..runs.watch import Watch
from .improvement import improve

REGION_WORKERS = 2_400


def improve_by_region(
    batch: Batch, task_places: Floats, task_of: Ints, watch: Watch, random: np.random.Generator
) -> Ints:
    """With no time limit, each region is visited once."""
    task_of = task_of.copy()
    with suppress(CutShort), watch.with_grace(0.5).enforced():
        score = standing(batch, task_of).net_score
        while not watch.expired:
            regions = split_tasks(batch, task_places, task_of, REGION_WORKERS, random)
            for done, tasks in enumerate(regions):
                if watch.expired:
                    break
                seconds = math.inf
                if watch.time_limit is not None:
                    seconds = min(max(watch.remaining / (len(regions) - done), 1.0), 20)
                region = region_of(batch, task_of, tasks, REGION_WORKERS, random)
                part = watch.part(done / len(regions), (done + 1) / len(regions), seconds, with_figures=False)
                after = improve(region.batch, region.task_of, part, random, effort=0.25)
                region.write(after, task_of)
                score += standing(region.batch, after).net_score - region.standing.net_score
                watch.report(watch.fraction((done + 1) / len(regions)), score)
            if watch.time_limit is None or not batch.can_be_staffed.any():
                break
    return task_of
