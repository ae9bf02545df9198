"""The Explore tab of the real app. What it shows is checked against plain `generate` and `solve`."""

import re
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

import casc_widgets as casc
from casc_widgets.widgets.session.run_setup import OPENING
from tests.browser.explore_page import Explore


def solved(scenario=None, solver="gt", start="random", **changes):
    return casc.solve(
        scenario or casc.generate(**OPENING | changes), solver, start=start, seed=OPENING["seed"]
    )


@pytest.fixture(scope="module")
def run():
    return solved()


@pytest.fixture(scope="module")
def page(app_page):
    return app_page


@pytest.fixture
def app(page, run):
    """The opening scenario, at its start."""
    app = Explore(page)
    app.start_again()
    app.press("Inspect")
    expect(app.count).to_have_text(f"0 / {len(run.trace)}")
    expect(app.inspector).to_contain_text("How to read this")
    app.fitted()
    app.until(lambda: len(app.shapes("map-workers")) == 60 and not app.shapes("note-taken"))
    return app


def at_step(app, run, step):
    expect(app.count).to_have_text(f"{step} / {len(run.trace)}")
    app.scores(run.trace.potential[step])
    pairs = run.trace.assignment_at(step)
    rows = np.column_stack((run.scenario.worker_rows(pairs["worker"]), run.scenario.task_rows(pairs["task"])))

    def edges():
        workers = app.centres("map-workers")
        tasks = app.centres("map-tasks")
        return sorted(
            [np.hypot(*(points - end).T).argmin() for points, end in zip((workers, tasks), edge, strict=True)]
            for edge in app.shapes("map-edges")
        )

    app.until(lambda: edges() == sorted(rows.tolist()))


def shown_code_gives_the_score(app):
    app.press("Show the code")
    names = {}
    exec(app.part("code").inner_text(), names)
    app.scores(names["result"].score)
    app.press("Inspect")
    return names["scenario"]


def test_it_fits_the_window_and_circles_are_round(app, page):
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    app.press("Areas")
    app.until(lambda: app.shapes("map-areas"))
    sizes = np.array([np.ptp(circle, axis=0) for circle in app.shapes("map-areas")])
    app.press("Areas")
    assert len(sizes) == 60 and sizes.min() > 100
    np.testing.assert_allclose(sizes[:, 0], sizes[:, 1], rtol=0.01)
    expect(app.sentence).to_contain_text("Random start")


def test_stepping_by_move_round_slider_chart_and_key(app, page, run):
    app.press("Forward one move")
    at_step(app, run, 1)
    expect(app.sentence).to_contain_text(f"Round 1: {run.trace.to_frame()['worker'][0]}")
    app.until(lambda: len(app.shapes("note-taken")) == 1)
    app.press("Forward one round")
    first_round = run.trace.rounds["last_step"][0]
    at_step(app, run, first_round)
    app.press("Back one move")
    at_step(app, run, first_round - 1)
    app.press("Back one round")
    at_step(app, run, 0)
    app.slide(app.part("scrubber"), 0.5)
    at_step(app, run, len(run.trace) // 2)
    page.mouse.click(*app.shapes("chart-potential")[0][5])
    at_step(app, run, 5)
    app.until(lambda: np.allclose(app.centres("chart-cursor"), app.shapes("chart-potential")[0][5], atol=1))
    page.keyboard.press("ArrowLeft")
    at_step(app, run, 4)


def test_rings_are_painted_in_one_colour_where_the_members_are_friends(app, run):
    app.press("To the end")
    at_step(app, run, len(run.trace))
    teams = run.assignment.groupby("task")["worker"].agg(list)
    centres = app.centres("map-tasks")
    alike = []
    for task, team in teams.items():
        friends = all(run.scenario.quality(a, b) > 0.5 for a, b in combinations(team, 2))
        colours = app.seat_colours(centres[run.scenario.task_rows([task])[0]], seats=4)[: len(team)]
        alike.append((friends, len(set(colours)) == 1))
    assert set(alike) == {(True, True), (False, False)}


def test_playing_pauses_and_ends_in_an_equilibrium(app, run):
    wanting = int(app.part("badge").inner_text().split()[0])
    app.until(lambda: len(app.shapes("map-wanting")) == wanting > 0)
    app.part("pace").locator("select").select_option("Fast")
    app.press("Play")
    expect(app.count).not_to_have_text(re.compile("^0 "))
    app.press("Pause")
    expect(app.root.locator("button[title=Play]")).to_be_visible()
    app.slide(app.part("scrubber"), 0.9)
    expect(app.count).to_have_text(re.compile("^29 "))
    app.press("Play")
    at_step(app, run, len(run.trace))
    expect(app.part("badge")).to_have_text("Nash equilibrium")
    app.until(lambda: not app.shapes("map-wanting"))


def test_a_slider_solves_again_and_moves_nobody(app):
    before = app.centres("map-workers")
    app.slide(app.part("set-capacity").locator("visible=true"), 0.5)
    wider = solved(capacity=6)
    at_step(app, wider, len(wider.trace))
    np.testing.assert_allclose(app.centres("map-workers"), before, atol=1)
    app.part("set-distribution").locator("select").select_option("Skewed")
    app.scores(solved(capacity=6, distribution="skew").score)


def test_sliders_down_to_nothing_and_back(app):
    for name in ("tasks", "workers"):
        app.slide(app.part(f"set-{name}"), 0)
        expect(app.sentence).to_contain_text(f"There are no {name}")
    app.until(lambda: not app.shapes("map-workers") and not app.shapes("map-edges"))


def test_tpg_lub_and_tsi(app, run):
    app.press("TPG")
    app.scores(solved(start="tpg").score)
    app.press("To the start")
    app.press("Forward one round")
    expect(app.sentence).to_contain_text("TPG, stage one")
    app.press("Forward one round")
    expect(app.sentence).to_contain_text("TPG, stage two")
    app.press("Random")
    at_step(app, run, len(run.trace))  # A longer run than before: the scrubber must not pull the step back.
    app.press("Back one move")
    at_step(app, run, len(run.trace) - 1)
    app.part("controls").get_by_role("combobox").last.select_option("GT+ALL")
    expect(app.part("remarks")).to_contain_text(
        re.compile("TSI .* stops after round .* costs .* LUB .* saves")
    )
    app.press("Rounds")
    saved = solved(solver="gt-all").trace.rounds["evaluations_saved"]
    expect(app.inspector.locator("td:last-child:visible")).to_have_text([str(count) for count in saved])


def test_asking_a_worker_and_a_task_why(app, page, run):
    move = run.trace.to_frame().iloc[0]
    page.mouse.click(*app.centres("map-workers")[run.scenario.worker_rows([move["worker"]])[0]])
    expect(app.part("best")).to_contain_text(f"★ {move['to']}{move['utility_after']:.2f}")
    expect(app.part("bars")).to_contain_text("Idle")
    expect(app.inspector).to_contain_text("too far")
    app.until(lambda: len(app.shapes("map-area")) == 1 and len(app.shapes("note-partners")) == 3 * 4)
    team = run.trace.assignment_at(0).query("task == 't2'")["worker"]
    page.mouse.click(*app.centres("map-tasks")[1])
    expect(app.inspector).to_contain_text(re.compile(rf"Q = .* = {run.scenario.worth(team):.2f}"))
    app.type("find", "T15")
    expect(app.inspector).to_contain_text(re.compile("Task t15.*No team"))
    app.press("Forward one move")
    app.press("Why?")
    expect(app.inspector).to_contain_text(f"Would rather go to {move['to']}")


def test_cooperation_as_a_layer_and_a_heat_map(app, run):
    app.press("Cooperation")
    app.until(lambda: len(app.shapes("map-cooperation")) > 30)
    app.press("Cooperation")
    app.press("Heat map")
    expect(app.part("heat-map").locator("rect")).to_have_count(run.trace.assignment_at(0)["task"].nunique())


def test_editing_by_hand(app, page, run):
    workers = app.centres("map-workers")
    tasks = app.centres("map-tasks")
    app.drag(workers[0], tasks[1] + (30, 0))
    app.until(lambda: np.allclose(app.centres("map-workers")[0], tasks[1] + (30, 0), atol=1))
    app.press("Edit")
    for name in ("radius", "speed", "x", "y", "quality"):
        expect(app.part(f"edit-{name}").locator("input")).to_be_in_viewport(ratio=1)
    app.type("edit-radius", 0)
    expect(app.inspector).to_contain_text(re.compile(r"\b0 tasks in reach"), use_inner_text=True)
    app.type("edit-radius", 0.4)
    expect(app.inspector).to_contain_text(re.compile(r"\b[1-9]\d* tasks in reach"), use_inner_text=True)
    partner = "w10"
    app.part("edit-partner").locator("select").select_option(partner)
    expect(app.part("edit-quality").locator("input")).to_have_value(str(run.scenario.quality("w1", partner)))
    app.type("edit-quality", 2)
    expect(page.locator(".casc-error:visible")).to_contain_text("between 0 and 1")
    app.type("edit-quality", 1)
    app.press("Inspect")
    expect(app.inspector).to_contain_text(re.compile(rf"{partner} \(1.00\).*Radius 0.4,"))
    app.press("Edit")
    app.drag(tasks[10], tasks[10] + (0, 40))
    expect(app.inspector.locator(".casc-name:visible")).to_have_text("Task t11")
    app.type("edit-capacity", 6)
    app.type("edit-deadline", 2.5)
    expect(app.inspector).to_contain_text("2.5 left")
    for kind in ("Task", "Worker"):
        app.press(kind)
        expect(app.part("map")).to_have_class(re.compile("placing"))
        page.mouse.click(*(tasks[7] + (25, 25)))
        expect(app.inspector.locator(".casc-name:visible")).to_have_text(f"{kind} new {kind.lower()} 1")
    scenario = shown_code_gives_the_score(app)
    assert scenario.tasks["capacity"][10] == 6 and scenario.quality(partner, "w1") == 1
    app.press("Edit")
    page.mouse.click(*(tasks[7] + (25, 25)))  # The two newcomers share a spot.
    expect(app.inspector.locator(".casc-name:visible")).to_have_text("Task new task 1")
    app.part("others").locator("select").select_option("worker new worker 1")
    expect(app.inspector.locator(".casc-name:visible")).to_have_text("Worker new worker 1")
    app.press("Remove")
    app.until(lambda: len(app.shapes("map-workers")) == 60)
    app.press("Undo the last edit or move by hand")
    app.until(lambda: len(app.shapes("map-workers")) == 61)
    app.press("Undo every edit and move by hand")
    at_step(app, run, len(run.trace))


def test_playing_it_yourself(app, run):
    app.press("Forward one round")
    step = run.trace.rounds["last_step"][0]
    at_step(app, run, step)
    app.type("find", run.trace.assignment_at(step)["worker"][0])
    app.part("target").locator("select").select_option("Idle (0.00)")
    app.press("Move there")
    expect(app.sentence).to_contain_text(re.compile(r"By hand: .* Utility (\S+)\. Potential \1\."))
    app.press("Let GT carry on")
    expect(app.part("badge")).to_have_text("Nash equilibrium")
    shown_code_gives_the_score(app)


def test_zoom_pan_and_fit(app, page):
    fitted = app.centres("map-workers")
    app.press("Zoom in")
    app.until(
        lambda: np.allclose(np.ptp(app.centres("map-workers"), axis=0), np.ptp(fitted, axis=0) * 1.6, atol=1)
    )
    app.press("Fit everything")
    app.until(lambda: np.allclose(app.centres("map-workers"), fitted, atol=1))
    box = app.part("canvas").bounding_box()
    app.drag((box["x"] + 8, box["y"] + 8), (box["x"] + 58, box["y"] + 28))
    app.until(lambda: np.allclose(app.centres("map-workers"), fitted + np.array((50, 20)), atol=1))
    held = app.centres("map-workers")[7]
    page.mouse.move(*held)
    expect(app.part("tip")).to_have_text("worker w8")
    page.mouse.wheel(0, -300)
    app.until(lambda: (np.ptp(app.centres("map-workers"), axis=0) > np.ptp(fitted, axis=0) * 1.5).all())
    np.testing.assert_allclose(app.centres("map-workers")[7], held, atol=3)
    app.press("Fit everything")
    app.until(lambda: np.allclose(app.centres("map-workers"), fitted, atol=1))


def test_keys_on_the_map_zoom_step_remove_and_clear(app, page, run):
    workers = app.centres("map-workers")
    page.mouse.click(*workers[0])
    expect(app.inspector).to_contain_text("Worker w1")
    for key in ("+", "ArrowRight", "ArrowRight", "ArrowRight"):  # faster than the kernel answers
        page.keyboard.press(key)
    expect(app.count).to_have_text(f"3 / {len(run.trace)}")
    app.until(lambda: not np.allclose(app.centres("map-workers"), workers, atol=1))
    page.keyboard.press("0")
    app.until(lambda: np.allclose(app.centres("map-workers"), workers, atol=1))
    page.keyboard.press("Delete")
    app.until(lambda: len(app.shapes("map-workers")) == 59)
    page.mouse.click(*workers[1])
    expect(app.inspector).to_contain_text("Worker w2")
    page.keyboard.press("Escape")
    expect(app.inspector.get_by_text("How to read this")).to_be_visible()


def test_the_optimum_is_found_unasked_and_improve_reaches_it(app, page):
    page.locator(".casc-picker select").select_option(label=casc.load("stuck").title)
    expect(app.part("set-speed_factor")).to_be_visible()
    app.until(lambda: len(app.shapes("map-workers")) == len(casc.load("stuck").workers))
    optimum = casc.solve(casc.load("stuck"), "exact").score
    expect(app.part("scoreboard")).to_contain_text(f"{optimum:.2f}best possible")
    app.press("Show the best teams")
    expect(app.part("map-caption")).to_have_text(f"The best teams: score {optimum:.2f}")
    expect(app.part("note-worth")).to_have_text([f"{optimum / 2:.1f}"] * 2)
    app.press("Improve")
    app.scores(optimum)
    app.until(lambda: app.shapes("chart-improved"))
    page.mouse.click(*app.shapes("chart-improved")[0][0])
    expect(app.score).not_to_have_text(f"{optimum:.2f}")
    app.press("Forward one round")
    expect(app.sentence).to_contain_text("Team move:")
    expect(app.part("gap")).to_contain_text("proved to be the best possible")
    app.until(lambda: abs(app.centres("chart-best")[0][1] - app.centres("chart-cursor")[0][1]) < 1)


def test_a_city_has_a_scale_in_km_round_circles_and_what_ifs(app, page):
    city = casc.load("city")
    page.locator(".casc-picker select").select_option(label=city.title)
    expect(app.part("scale-bar")).to_contain_text("km")
    app.type("find", city.workers["id"][0])
    app.until(lambda: app.shapes("map-area"))
    length = float(app.part("scale-bar").inner_text().split()[0])
    km = app.part("scale-bar").locator("i").bounding_box()["width"] / length
    np.testing.assert_allclose(
        np.ptp(app.shapes("map-area")[0], axis=0), 2 * city.workers["radius"][0] * km, rtol=0.02
    )
    app.slide(app.part("set-radius_factor"), 0.16)
    expect(app.part("set-radius_factor")).to_contain_text("× 0.5")
    halved = city.replace(workers=city.workers.assign(radius=city.workers["radius"] * 0.5))
    app.scores(casc.State(halved).result.score)


def test_steps_on_a_crowded_map_leave_the_same_pixels_as_painting_afresh(app, page):
    page.locator(".casc-picker select").select_option(label=casc.load("paper").title)
    expect(app.part("scale-bar")).to_contain_text("zoom in to see who goes where")
    pictures = [app.pixels()]
    for step in range(1, 7):
        app.press("Forward one move")
        expect(app.count).to_contain_text(re.compile(f"^{step} /"))
    pictures.append(app.pixels())
    page.evaluate("document.body.dataset.jpThemeLight = 'true'")  # as a change of theme does
    pictures.append(app.pixels())
    start, stepped, afresh = pictures
    assert (np.abs(start - afresh) > 60).sum() > 100
    assert (np.abs(stepped - afresh) > 60).sum() < 5  # Smoothing may differ a little at a patch's edge.
