import numpy as np
import pandas as pd
import pytest

from casc_widgets.core.explaining.projection import Projection, round_length
from casc_widgets.core.geometry import distance
from casc_widgets.core.scenario import Scenario


def scenario_at(places):
    table = pd.DataFrame(places, columns=["lon", "lat"]).assign(id=lambda t: t.index.astype(str))
    return Scenario(table.assign(speed=1, radius=1), table.assign(deadline=1, capacity=3))


@pytest.mark.parametrize("centre", [(-74, 40.7), (180, -17), (0, 0), (20, 89.7)])
def test_a_city_anywhere_is_drawn_undistorted_and_maps_back(centre):
    places = centre + np.random.default_rng(0).uniform(-0.25, 0.25, (30, 2))
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    projection = Projection.of(scenario_at(places))
    points = projection.forward(places)
    drawn = distance(points[:, None], points, geographic=False)
    assert drawn == pytest.approx(distance(places[:, None], places, geographic=True), rel=1e-4, abs=1e-9)
    assert projection.inverse(points) == pytest.approx(places, abs=1e-8)


def test_east_is_right_and_north_is_up_across_the_meridian():
    points = Projection((180.0, 0.0)).forward(np.array([[-179.0, 0.0], [180.0, 1.0]]))
    assert points == pytest.approx(np.array([[111.195, 0], [0, 111.195]]), abs=1e-3)


def test_a_circle_is_the_true_limit_of_a_radius_far_from_the_centre():
    projection, place = Projection((0.0, 0.0)), np.array([[60.0, 50.0]])
    outline = projection.inverse(projection.circles(place, np.array([300.0]))[0])
    assert distance(outline, place, geographic=True) == pytest.approx(300)


def test_a_plane_stays_as_it_is():
    place = np.array([[3.0, 4.0]])
    assert Projection().forward(place).tolist() == [[3, 4]]
    corners = Projection().circles(place, np.array([2.0]), corners=4)[0]
    assert corners == pytest.approx(np.array([[5, 4], [3, 6], [1, 4], [3, 2], [5, 4]]))


def test_an_empty_scenario_has_a_frame():
    assert Projection.of(scenario_at(np.empty((0, 2)))).forward(np.zeros((1, 2))).tolist() == [[0, 0]]


@pytest.mark.parametrize(("room", "length"), [(1, 1), (1.9, 1), (4.2, 2), (73, 50), (0.03, 0.02)])
def test_round_lengths(room, length):
    assert round_length(room) == pytest.approx(length)
