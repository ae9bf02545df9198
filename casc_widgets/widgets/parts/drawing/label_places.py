"""Where a label goes: beside its mark, on the side where it covers least."""

import numpy as np

from ....base.compiled import Floats
from .scene import Scene

_LETTER = 0.6  # its width, as a share of the font's size
# Right and down, in the order of preference. Below comes first.
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = np.array([2, 9, 18])  # pixels between the mark and its label
_RING_IN_BOX = 0.9  # a square this much smaller stands for a ring
# Costs, in square pixels of a mark that is covered.
_COVERING_WORDS = 20
_NEXT_PLACE = 1.0


class LabelPlaces:
    """Finds room for one label after another. A box is its centre, its half width and its half height."""

    def __init__(self, scene: Scene) -> None:
        self._limits = np.array(scene.size) / 2
        workers = scene.pixels["worker"][scene.visible["worker"]]
        tasks = scene.pixels["task"][scene.visible["task"]]
        halves = np.append(
            np.full(len(workers), 1.2 * scene.detail.marker),
            _RING_IN_BOX * scene.radii[scene.visible["task"]],
        )
        self._marks = np.column_stack((np.concatenate((workers, tasks)), halves, halves))
        self._labels = np.empty((0, 4))

    def keep_clear(self, points: Floats, radius: float) -> None:
        """Count these points as marks too."""
        self._marks = np.vstack((self._marks, np.column_stack((points, np.full(points.shape, radius)))))

    def beside(
        self,
        centre: Floats,
        radius: float,
        words: str,
        size: float,
        *,
        above: bool,
        may_cover: float = np.inf,
    ) -> Floats | None:
        """The middle of the label, or None if more than the share `may_cover` of it would hide something."""
        half = np.array([_LETTER * size * len(words), 0.9 * size]) / 2
        sides = _SIDES * (1, -1 if above else 1)
        directions = sides / np.hypot(*sides.T)[:, None]
        places = (centre + directions * (radius + _GAPS)[:, None, None] + sides * half).reshape(-1, 2)
        if (np.abs(centre) > self._limits + radius).any():
            return None
        places = np.clip(places, half - self._limits, self._limits - half)
        is_near = (
            np.abs(self._marks[:, :2] - centre) < self._marks[:, 2:] + 2 * half + radius + _GAPS[-1]
        ).all(1)
        covered = _overlap(places, half, self._marks[is_near])
        covered += _COVERING_WORDS * _overlap(places, half, self._labels)
        best = int(np.argmin(covered + _NEXT_PLACE * np.arange(len(places))))
        if covered[best] > may_cover * 4 * half.prod():
            return None
        self._labels = np.vstack((self._labels, (*places[best], *half + 1)))
        return places[best]


def _overlap(places: Floats, half: Floats, boxes: Floats) -> Floats:
    """For each place, the area that a label there shares with the boxes."""
    low = np.maximum(places[:, None] - half, boxes[:, :2] - boxes[:, 2:])
    high = np.minimum(places[:, None] + half, boxes[:, :2] + boxes[:, 2:])
    return np.maximum(high - low, 0).prod(axis=2).sum(axis=1)
