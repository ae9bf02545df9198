"""Values that can be read, but are far from what the rest of the scenario makes likely."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats
from ...base.phrases import counted
from ..report import quoted, some
from ..schema import GEOGRAPHIC, PLACE_TABLES, axes_of
from ..table import Table

_KM_PER_DEGREE = 111.2
_FAR_KM = 100
_TIMES_AS_FAR = 30  # than three in five of the places are from the middle
_TIMES_OFF = 200
_FEWEST = 5  # rows, to tell what is usual
_SAMPLE = 10_000
_TOO_SMALL = {"speed": (0.1, "km/h"), "radius": (0.02, "km")}
_SLIPS = {
    "Are latitude and longitude swapped there?": lambda places: places[:, ::-1],
    "Is the sign of the longitude wrong?": lambda places: places * (1, -1),
    "Is the sign of the latitude wrong?": lambda places: places * (-1, 1),
}


def implausible(frames: Mapping[str, pd.DataFrame], tables: Mapping[str, Table]) -> Iterator[str]:
    """`frames` are the clean workers and tasks, and `tables` those from which they were read."""
    axes = axes_of(frames["tasks"].columns)
    if not axes or all(tables[kind].exact for kind in PLACE_TABLES):
        return

    def those(kind: str, where: Flags) -> str:
        rows = np.flatnonzero(where)
        named = (
            f"{quoted(frames[kind]['id'].iloc[at])} in row {tables[kind].cells.index[at]}" for at in rows
        )
        return f"{counted(len(rows), kind[:-1])} ({some(named, str)})"

    places = {kind: frames[kind][list(axes)].to_numpy(float) for kind in PLACE_TABLES}
    for kind, where, cause in _misplaced(places, axes == GEOGRAPHIC):
        yield f"{tables[kind].source}: the place of {those(kind, where)} {cause}"
    sample = _sampled(np.concatenate(list(places.values())))
    if axes == GEOGRAPHIC and len(sample) and _could_be_radians(sample):
        yield (
            "All the places lie close together in the open sea, near 0, 0. "
            "If they are radians, write (rad) in their headers."
        )
    source = tables["workers"].source
    for name, (least, unit) in _TOO_SMALL.items():
        values = frames["workers"][name].to_numpy(float)
        is_set = (values > 0) & np.isfinite(values)
        if not is_set.any():
            continue
        typical = np.median(_sampled(values[is_set]))
        if axes == GEOGRAPHIC and typical < least:
            yield f"A typical {name} is {typical:.4g} {unit}, which is very little. Is it in another unit?"
        off = is_set & ((values > typical * _TIMES_OFF) | (values < typical / _TIMES_OFF))
        if is_set.sum() >= 3 and off.any() and off.sum() <= max(len(values) // 4, 1):
            yield (
                f"{source}: the {name} of {those('workers', off)} is {values[off][0]:,.10g}, "
                f"and a typical one is {typical:,.4g}. Is it in another unit?"
            )


def _sampled(values: Floats) -> Floats:
    return values[:: len(values) // _SAMPLE + 1]


def _could_be_radians(places: Floats) -> bool:
    is_within = (np.abs(places) <= (np.pi / 2, np.pi)).all()
    return bool(is_within and 0 < np.ptp(places, axis=0).max() < np.abs(places[:, 0]).min() / 20)


def _misplaced(places: Mapping[str, Floats], geographic: bool) -> Iterator[tuple[str, Flags, str]]:
    sample = _sampled(np.concatenate(list(places.values())))
    if len(sample) < _FEWEST:
        return
    middle = np.median(sample, axis=0)

    def away(points: Floats) -> Floats:
        """From the middle. A flat map is close enough to tell near from far."""
        steps = points - middle
        if geographic:
            steps[:, 1] = ((steps[:, 1] + 180) % 360 - 180) * np.cos(np.radians(middle[0]))
        return np.hypot(*steps.T) * (_KM_PER_DEGREE if geographic else 1)

    usual = np.quantile(away(sample), 0.6, method="lower")
    limit = max(usual * _TIMES_AS_FAR, _FAR_KM) if geographic else usual * _TIMES_OFF
    for kind, own in places.items() if limit else ():
        far = away(own) > limit
        far &= own.any(axis=1) | (not geographic)  # 0, 0 has a warning of its own.
        for question, mended in _SLIPS.items() if geographic and far.any() else ():
            if (slipped := far & (away(mended(own)) < max(usual * 10, _FAR_KM / 2))).any():
                yield kind, slipped, f"is far from the others. {question}"
                far &= ~slipped
        if 0 < far.sum() <= min(3, len(sample) // _FEWEST):
            yield kind, far, "is far from all the others. Is it right?"
