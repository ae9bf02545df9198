"""Circles of friends are found where they were planted, and nowhere else."""

import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.core.explaining.friends import find_circles


def circles_of(scenario):
    return find_circles(scenario.batch.quality)


def planted(circle, kind):
    scenario = casc.generate(len(circle), 3)
    ids = scenario.workers["id"].to_numpy()
    if kind == "memberships":
        return scenario.replace(cooperation=pd.DataFrame({"worker": ids, "group": circle.astype(str)}))
    a, b = np.triu_indices(len(ids), 1)
    quality = 0.45 * np.random.default_rng(1).random(len(a)) + 0.4 * (circle[a] == circle[b])
    return scenario.replace(
        cooperation=pd.DataFrame({"worker_a": ids[a], "worker_b": ids[b], "quality": quality})
    )


@pytest.mark.parametrize(
    ("count", "circles", "kind"),
    [(12, 3, "pairs"), (80, 5, "pairs"), (500, 4, "pairs"), (5000, 7, "memberships")],
)
@pytest.mark.parametrize("in_order", [False, True])
def test_planted_circles_are_found(count, circles, kind, in_order):
    circle = np.arange(count) % circles
    circle = np.sort(circle) if in_order else circle
    found = circles_of(planted(circle, kind))
    assert found.of_worker.tolist() == circle.tolist()
    assert found.within > found.between + 0.3


@pytest.mark.parametrize("count", [0, 3, 12, 20, 60, 200, 1000])
def test_uniform_qualities_have_no_circles(count):
    found = [circles_of(casc.generate(count, 3, quality="uniform", seed=seed)).found for seed in range(5)]
    assert not any(found)


def test_equal_qualities_have_no_circles():
    assert not circles_of(casc.generate(30, 3).replace(cooperation=None)).found


@pytest.mark.parametrize(
    ("quality", "counts"), [("communities", (40, 60, 300, 1000)), ("groups", (400, 1000))]
)
def test_more_workers_leave_the_others_in_their_circles(quality, counts):
    first, *later = (circles_of(casc.generate(count, 3, quality=quality)) for count in counts)
    assert first.found
    for circles in later:
        assert np.mean(circles.of_worker[: counts[0]] == first.of_worker) > 0.95
