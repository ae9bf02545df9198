"""What the picture of a plan looks like, for every program that draws it. No drawing library is used here.

A worker is a marker with the colour and the shape of its circle of friends, hollow while it has no task.
A task is a ring with a segment for each seat, in the colour of the member who fills it. The ring grows
with the team's worth, and states it. Where q has no circles, colour shows each worker's utility instead.

Sizes are in pixels. Shapes have y upwards. Angles are in turns, clockwise from the top.
"""

from typing import NamedTuple

import numpy as np

from ..base.compiled import Floats, Ints
from ..core.batch import Batch
from ..core.explaining.friends import NO_CIRCLE, Circles
from ..core.game import Position
from ..core.rules import worths


def _polygon(corners: int, radius: float, turned: float = 0.0, inner: float | None = None) -> Floats:
    """A regular polygon or, with an `inner` radius, a star."""
    radii = np.tile([radius] if inner is None else [radius, inner], corners)
    angles = 2 * np.pi * (np.arange(len(radii)) / len(radii) + turned)
    return (np.column_stack((np.sin(angles), np.cos(angles))) * radii[:, None]).round(3)


def _plus(turned: float) -> Floats:
    arm = np.array([-0.42 + 1.15j, 0.42 + 1.15j, 0.42 + 0.42j])
    corners = np.concatenate([arm * np.exp(-2j * np.pi * (quarter / 4 + turned)) for quarter in range(4)])
    return np.column_stack((corners.real, corners.imag)).round(3)


# The corners of each marker, for a radius of 1. All look about equally large.
SHAPES = {
    "triangle": _polygon(3, 1.3),
    "square": _polygon(4, 1.2, 1 / 8),
    "diamond": _polygon(4, 1.25),
    "star": _polygon(5, 1.45, inner=0.68),
    "wedge": _polygon(3, 1.3, 1 / 2),
    "plus": _plus(0),
    "pentagon": _polygon(5, 1.12),
    "cross": _plus(1 / 8),
    "dot": _polygon(12, 0.9),
}


class Style(NamedTuple):
    colour: str
    dark: str  # the colour on a dark page
    shape: str  # a key of SHAPES
    size: float = 1.0  # a factor for the marker's radius


# The first six hues are close to Okabe and Ito's, which colour-blind readers can tell apart.
CIRCLE_STYLES = (
    Style("#0072b2", "#3d9be0", "triangle"),
    Style("#e69f00", "#f0b429", "square"),
    Style("#009e73", "#2fbf91", "diamond"),
    Style("#cc79a7", "#e58fc0", "star"),
    Style("#c8460a", "#f0703a", "wedge"),
    Style("#56b4e9", "#a5dcfa", "plus"),
    Style("#5b3a9b", "#a58bea", "pentagon"),
    Style("#7d7a12", "#c9c95a", "cross"),
)
NO_CIRCLE_STYLE = Style("#7b8794", "#9aa5b1", "dot")
# From low utility to high. The size is the second sign.
UTILITY_STYLES = (
    Style("#8fbfdf", "#3c6485", "dot", 0.8),
    Style("#4f9bcb", "#4a8fc4", "dot", 0.95),
    Style("#1c6aae", "#79bdee", "dot", 1.1),
    Style("#0a3168", "#d3ecff", "dot", 1.25),
)
STYLES = (*CIRCLE_STYLES, NO_CIRCLE_STYLE, *UTILITY_STYLES)
PLAIN = len(CIRCLE_STYLES)  # the place of NO_CIRCLE_STYLE in STYLES
FIRST_SHADE = PLAIN + 1
EMPTY_SEAT = -1

RING_HOLE = 0.6  # the inner radius of a ring, as a share of the outer one
SEAT_GAP = 0.022  # turns
MOST_SEATS_APART = 12  # with more seats, no gaps are drawn between them
SMALLEST_LABELLED_RING = 11.0  # the radius from which the worth fits inside
EMPTY_RING = 0.42  # the radius of a ring with no members, as a share of the largest
WORTHLESS_RING = 0.56  # the same, for a team that is worth nothing

LEGEND = {
    "circles": "workers, by circle of friends",
    "utility": "workers, by utility (no clear circles of friends)",
    "no circle": "in no circle",
    "idle": "idle",
    "team": "task: seats and worth",
    "short": "too few members",
    "empty": "no team",
    "unreachable": "cannot get a team",
}


def worker_styles(circles: Circles, position: Position) -> Ints:
    """Each worker's place in `STYLES`."""
    if circles.found:
        return circle_styles(circles)
    utilities = position.batch.net_score(position.utilities)
    return utility_styles(utilities, position.task_of >= 0, position.batch.quality.highest)


def circle_styles(circles: Circles) -> Ints:
    return np.where(circles.of_worker == NO_CIRCLE, PLAIN, circles.of_worker)


def utility_styles(utilities: Floats, assigned: np.ndarray, highest_quality: float) -> Ints:
    """Shades on a scale that holds for a whole run. A worker in a large, perfect team adds the highest q."""
    shade = np.digitize(utilities, np.array([0.35, 0.65, 0.95]) * (highest_quality or 1.0))
    return np.where(assigned, FIRST_SHADE + shade, PLAIN)


def full_worth(batch: Batch) -> float:
    """The worth at which a ring is largest: that of the largest team with the highest q throughout."""
    seats = batch.seats
    return (
        float(worths(batch.quality.highest * seats * (seats - 1), seats, batch.rules.min_team).max(initial=0))
        or 1.0
    )


def ring_radii(worth: Floats, sizes: Ints, full: float, largest: float) -> Floats:
    """The outer radius of each task's ring. See `full_worth` and `largest_ring`."""
    grown = WORTHLESS_RING + (1 - WORTHLESS_RING) * np.clip(worth / full, 0, 1)
    return largest * np.where(sizes > 0, grown, EMPTY_RING)


def largest_ring(spacing: float) -> float:
    """The radius of the largest ring, where tasks are typically `spacing` pixels apart."""
    return float(np.clip(0.3 * spacing, 6.5, 44))


def marker_radius(spacing: float) -> float:
    """The radius of a worker's marker, where workers are typically `spacing` pixels apart."""
    return float(np.clip(0.13 * spacing, 2.1, 12))


def seat_angles(seats: int) -> Floats:
    """Where each seat's segment begins and ends, of shape (seats, 2)."""
    gap = SEAT_GAP / 2 if 1 < seats <= MOST_SEATS_APART else 0.0
    return np.arange(seats)[:, None] / seats + np.array([gap, 1 / max(seats, 1) - gap])


def seat_styles(member_styles: Ints, seats: int) -> Ints:
    """The style of each seat of one ring, or `EMPTY_SEAT`. Friends sit next to each other."""
    return np.append(np.sort(member_styles), np.full(max(seats - len(member_styles), 0), EMPTY_SEAT))


def worth_label(worth: float) -> str:
    """Short enough to fit inside a ring."""
    return f"{worth:.1f}" if worth < 9.95 else f"{worth:.0f}"
