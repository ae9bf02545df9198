"""The saved map shows the plan of its step."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import casc_widgets as casc
from casc_widgets.exports.figures.map_plot import MapPlot
from casc_widgets.exports.picture import CIRCLE_STYLES, LEGEND


def drawn(result, step):
    axes = Figure().subplots()
    plot = MapPlot(axes, result, inches=4.6, pixels=520)
    plot.show(step, with_move=True)
    layers = {}
    for artist in plot.artists:
        layers.setdefault(artist.get_label(), []).append(artist)
    return layers


def texts(result, folder, **options):
    tree = ElementTree.parse(casc.export(result, folder / "map.svg", **options))
    return {"".join(node.itertext()) for node in tree.findall(".//{*}text")}


def test_the_map_draws_the_step_asked_for():
    scenario = casc.generate(24, 6, radius=0.5, speed=0.5, quality="uniform", seed=1)
    game = casc.solve(scenario, "gt", start="random")
    layers = drawn(game, 2)
    places = pd.concat([scenario.workers, scenario.tasks]).set_index("id")[["x", "y"]]
    edges = np.array([places.loc[list(pair)] for pair in game.trace.assignment_at(2).to_numpy()])
    lines = np.array(layers["assignment"][0].get_segments())
    assert lines[:, 0].tolist() == edges[:, 0].tolist()
    assert lines[:, 1] == pytest.approx(edges[:, 1], abs=0.07)  # Rings are moved apart a little.
    assert sum(len(layer.get_offsets()) for layer in layers["idle"]) == 24 - len(edges)
    mover = game.trace.to_frame().query("step == 2").iloc[0]
    assert layers["movers"][0].get_offsets().tolist() == [places.loc[mover["worker"]].tolist()]
    (arrow,) = layers["joins"]
    assert arrow.get_path().vertices[-2] == pytest.approx(places.loc[mover["to"]].to_numpy(), abs=0.12)


@pytest.mark.parametrize(("mixed", "colours_in_a_ring"), [(True, 2), (False, 1)])
def test_rings_have_one_colour_only_when_friends_are_together(mixed, colours_in_a_ring):
    stuck = casc.load("stuck")
    best = casc.solve(stuck, "exact").assignment.sort_values("task")
    order = [3, 1, 2, 0, 4, 5] if mixed else range(6)
    result = casc.evaluate(stuck, dict(zip(best["worker"].iloc[order], best["task"], strict=True)))
    layers = drawn(result, len(result.trace))
    (rings,) = layers["rings"]
    seats = pd.DataFrame({"x": rings.get_offsets()[:, 0], "colour": map(to_hex, rings.get_facecolors())})
    seats = seats[seats["colour"].isin([style.colour for style in CIRCLE_STYLES])]
    assert (
        seats.groupby("x")["colour"].agg(["size", "nunique"]).to_numpy().tolist()
        == [[3, colours_in_a_ring]] * 2
    )
    assert len({layer.get_paths()[0].vertices.tobytes() for layer in layers["busy"]}) == 2  # shapes


def test_rings_state_their_worth_and_the_legend_lists_only_what_is_drawn(tmp_path):
    result = casc.solve(casc.load("wedding"), "gt")
    end = texts(result, tmp_path)
    assert {"1.0", "0.8"} <= end
    assert end & {*LEGEND.values(), "joins"} == {LEGEND["circles"], LEGEND["team"]}
    assert {LEGEND["idle"], LEGEND["empty"], "joins"} <= texts(result, tmp_path, step=1)


def test_without_circles_the_legend_says_so_and_a_crowd_has_no_lines(tmp_path):
    result = casc.solve(casc.generate(300, 100, quality="uniform"), "tpg")
    assert texts(result, tmp_path) & {LEGEND["utility"], LEGEND["circles"]} == {LEGEND["utility"]}
    assert "assignment" not in drawn(result, len(result.trace))


def test_a_task_with_very_many_seats_has_few_segments():
    wedding = casc.load("wedding")
    result = casc.solve(wedding.replace(tasks=wedding.tasks.assign(capacity=1_000)), "gt")
    assert len(drawn(result, len(result.trace))["rings"][0].get_paths()) <= 8
