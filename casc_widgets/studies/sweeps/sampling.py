"""The scenario at one point of a sweep: generated, or sampled from the user's own."""

from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...core.scenario import Scenario
from ...datasets.generator import MAX_GENERATED, bell_curve, capacities, generate

GENERATED_ONLY = ("distribution", "quality")
_SIZES = ("workers", "tasks")


def draw(source: Scenario | None, shape: dict[str, Any], seed: int) -> Scenario:
    """One batch. What `shape` leaves out is the generator's default, or stays as it is in `source`.

    For one seed, a larger sample holds the smaller one, and nobody's speed or radius depends on its size.
    """
    if source is None:
        return generate(**shape, seed=seed)
    random = np.random.default_rng(seed)
    workers = source.workers
    tasks = source.tasks
    worker_order = random.permutation(len(workers))
    task_order = random.permutation(len(tasks))
    speeds, radii = random.random((2, len(workers)))
    for name, uniform in (("speed", speeds), ("radius", radii)):
        if name in shape:
            workers = workers.assign(**{name: bell_curve(name, shape[name], uniform)})
    if "capacity" in shape:
        tasks = tasks.assign(capacity=capacities(shape["capacity"], random.random(len(tasks))))
    if "remaining_time" in shape:  # then the scenario's own times no longer apply, and all are there at once
        remaining = checks.number("remaining_time", shape["remaining_time"], 0)
        workers = workers.assign(arrival=source.now)
        tasks = tasks.assign(created=source.now, deadline=source.now + remaining)
    return source.replace(
        workers=workers.iloc[np.sort(worker_order[: shape.get("workers")])],
        tasks=tasks.iloc[np.sort(task_order[: shape.get("tasks")])],
        min_team=shape.get("min_team", source.min_team),
        title=f"{source.title or 'A scenario'}, sample {seed}",
        settings={},
    )


def check_shape(source: Scenario | None, shape: dict[str, Any]) -> None:
    """Raise what `draw` would, before a long sweep gets that far."""
    for name in _SIZES:
        size = checks.whole(name, shape.get(name, 0), 0, MAX_GENERATED)
        if source is not None and size > (available := len(getattr(source, name))):
            raise InputError(
                f"A sample of {size:,} {name} was asked for, but the scenario has {available:,}."
            )
    for name in GENERATED_ONLY:
        if source is not None and name in shape:
            raise InputError(
                f"{name} applies to generated scenarios only. Leave it out, or leave out the data."
            )
    generate(0, 0, **{name: value for name, value in shape.items() if name not in _SIZES})
