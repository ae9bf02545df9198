"""A small map of what was read, on which a wrong column or unit shows at once."""

import numpy as np

from ...base.compiled import Floats
from ...core.scenario import Scenario

_SIZE = 240
_MARGIN = 10
_MOST_POINTS = 300
_MOST_CIRCLES = 40
_KM_PER_DEGREE = 111.2


def small_map(scenario: Scenario | None) -> str:
    if scenario is None:
        return '<p class="casc-muted">The places are drawn here once the tables are complete.</p>'
    if not scenario.has_places or not len(scenario.workers) + len(scenario.tasks):
        return '<p class="casc-muted">There are no places to draw.</p>'
    workers = _sampled(scenario.worker_places)
    radii = _sampled(scenario.workers["radius"].to_numpy())
    places = np.concatenate([workers, _sampled(scenario.task_places)])
    if scenario.geographic:
        places = places * (np.cos(np.radians(np.median(places[:, 1]))), 1) * _KM_PER_DEGREE
    span = float(np.ptp(places, axis=0).max())
    scale = (_SIZE - 2 * _MARGIN) / (span or 1)
    points = (places - (places.min(axis=0) + places.max(axis=0)) / 2) * (scale, -scale) + _SIZE / 2
    circles = (
        f'<circle class="casc-small-reach" cx="{x:.1f}" cy="{y:.1f}" r="{radius * scale:.1f}"/>'
        for (x, y), radius in zip(points, radii[:_MOST_CIRCLES], strict=False)
        if radius * scale < 2 * _SIZE
    )
    dots = (
        f'<circle class="casc-small-worker" cx="{x:.1f}" cy="{y:.1f}" r="2.5"/>'
        for x, y in points[: len(workers)]
    )
    squares = (
        f'<rect class="casc-small-task" x="{x - 3.5:.1f}" y="{y - 3.5:.1f}" width="7" height="7"/>'
        for x, y in points[len(workers) :]
    )
    width = f"{span:,.0f}" if span >= 100 else f"{span:.3g}"
    across = f"The places are {width}{' km' * scenario.geographic} across."
    return (
        f'<svg viewBox="0 0 {_SIZE} {_SIZE}" role="img" aria-label="Map of the workers and tasks. {across}">'
        f"{''.join([*circles, *dots, *squares])}</svg>"
        f'<p class="casc-muted">Dots are workers, rings their radius, and squares tasks. {across}</p>'
    )


def _sampled(values: Floats) -> Floats:
    return values[:: len(values) // _MOST_POINTS + 1]
