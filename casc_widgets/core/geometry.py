"""Distances on a plane or on the Earth, and the search for places within reach."""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from .compiled import Floats, Ints
from .errors import InputError
from .limits import MAX_VALID_PAIRS

EARTH_RADIUS_KM = 6371.0088
_QUERY_CHUNK = 2_000


def distance(a: Floats, b: Floats, geographic: bool) -> Floats:
    """Distances between places, given as (x, y) or as (lon, lat) on the last axis. The latter are in km."""
    if not geographic:
        return np.hypot(a[..., 0] - b[..., 0], a[..., 1] - b[..., 1])
    lon_a, lat_a, lon_b, lat_b = (np.radians(place[..., axis]) for place in (a, b) for axis in (0, 1))
    half = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half, 1)))


def _on_sphere(places: Floats) -> Floats:
    lon, lat = np.radians(places).T
    return EARTH_RADIUS_KM * np.column_stack(
        (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    )


def pairs_within(centres: Floats, reach: Floats, places: Floats, geographic: bool) -> tuple[Ints, Ints]:
    """Sorted (centre, place) pairs. It errs on the side of too many, so callers apply the exact test."""
    if not len(centres) or not len(places):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    if geographic:  # A chord is never longer than its arc, and knows no 180th meridian.
        centres, places = _on_sphere(centres), _on_sphere(places)
    reach = reach * (1 + 1e-9) + 1e-9 * geographic
    tree = KDTree(places)
    if len(centres) * len(places) > MAX_VALID_PAIRS:
        _refuse_too_many(tree, centres, reach)
    counts, found = [], []
    for start in range(0, len(centres), _QUERY_CHUNK):
        chunk = slice(start, start + _QUERY_CHUNK)
        lists = tree.query_ball_point(centres[chunk], reach[chunk], return_sorted=True)
        counts.append(np.fromiter(map(len, lists), np.int64, len(lists)))
        found.append(np.fromiter(chain.from_iterable(lists), np.int64, counts[-1].sum()))
    return np.repeat(np.arange(len(centres)), np.concatenate(counts)), np.concatenate(found)


def _refuse_too_many(tree: KDTree, centres: Floats, reach: Floats) -> None:
    total = 0
    for start in range(0, len(centres), _QUERY_CHUNK):
        chunk = slice(start, start + _QUERY_CHUNK)
        total += tree.query_ball_point(centres[chunk], reach[chunk], return_length=True).sum()
        if total > MAX_VALID_PAIRS:
            raise InputError(
                f"More than {MAX_VALID_PAIRS:,} worker-task pairs are within reach, which is the limit. "
                "Check the units of radius and speed, use smaller radii, or split the scenario by area."
            )
