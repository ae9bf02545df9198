"""The exported page, opened from a file with every request refused."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import casc_widgets as casc
from casc_widgets.core.explaining.narration import Narrator
from casc_widgets.exports.page import run_data
from casc_widgets.exports.picture import CIRCLE_STYLES, LEGEND

COUNT_PIXELS = """colour => {
    const map = document.getElementById("map");
    const image = map.getContext("2d").getImageData(0, 0, map.width, map.height);
    const pixels = new Uint32Array(image.data.buffer);
    const [red, green, blue] = colour.match(/\\w\\w/g).map((part) => parseInt(part, 16));
    return pixels.filter((pixel) => (pixel & 0xffffff) === (red | green << 8 | blue << 16)).length;
}"""


@pytest.fixture(scope="module")
def game():
    return casc.solve(casc.load("opening"), "gt", start="random", bound="paper")


@pytest.fixture
def open_page(browser, tmp_path):
    contexts = []
    problems = []

    def open_page(result, size=(1280, 720), rewind=True, **options):
        address = casc.export(result, tmp_path / f"{len(contexts)}.html").as_uri()
        contexts.append(
            browser.new_context(viewport={"width": size[0], "height": size[1]}, offline=True, **options)
        )
        page = contexts[-1].new_page()
        page.route(lambda url: url != address, lambda route: route.abort())
        page.on("request", lambda request: request.url == address or problems.append(request.url))
        page.on("console", lambda message: message.type != "error" or problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.goto(address)
        last = len(result.trace)
        expect(page.locator("#count")).to_have_text(f"Step {last:,} of {last:,}")
        if rewind:
            page.keyboard.press("Home")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems


def teams_on(page):
    rows = page.locator("#teams tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(c => c.textContent))"
    )
    return {task: (float(worth.split()[0]), set(members.split(", "))) for task, worth, members in rows}


def test_every_step_has_the_teams_the_score_and_the_sentence_of_the_run(open_page, game):
    page = open_page(game)
    page.get_by_text("The teams at this step").click()
    page.locator("#teams tbody tr").first.wait_for()
    for step, score in enumerate(game.trace.potential):
        teams = game.trace.assignment_at(step).groupby("task")["worker"].agg(list)
        assert teams_on(page) == {
            task: (pytest.approx(game.scenario.worth(team), abs=0.0051), set(team))
            for task, team in teams.items()
        }
        assert page.locator("#score").inner_text() == f"Score {score:.2f}"
        assert page.locator("#sentence").text_content() == Narrator(game).sentence(step)
        page.keyboard.press("ArrowRight")
    expect(page.locator("#ending")).to_contain_text("Nash equilibrium")


def test_keys_slider_chart_and_play_choose_the_step(open_page, game):
    page = open_page(game)
    last = len(game.trace)
    slider = page.get_by_role("slider", name="Step")
    slider.focus()
    points = []
    for key, step in (
        ("End", last),
        ("ArrowLeft", last - 1),
        ("Home", 0),
        ("ArrowLeft", 0),
        ("ArrowRight", 1),
    ):
        page.keyboard.press(key)
        expect(slider).to_have_attribute("aria-valuetext", f"Step {step} of {last}")
        points.append(page.locator("#chart .point").bounding_box())
    assert (
        points[0]["x"] > points[1]["x"] > points[4]["x"] > points[2]["x"] and points[0]["y"] < points[2]["y"]
    )
    page.mouse.click(points[1]["x"] + points[1]["width"] / 2, points[1]["y"])
    expect(slider).to_have_value(str(last - 1))
    slider.fill("7")
    expect(page.locator("#count")).to_have_text(f"Step 7 of {last}")
    page.get_by_label("Speed").select_option(label="Fast")
    page.get_by_role("button", name="Play").press("Enter")
    expect(slider).to_have_value(str(last))
    expect(page.get_by_role("button", name="Play")).to_be_focused()
    expect(page.locator("#story")).to_have_attribute("aria-live", "polite")


def test_it_opens_on_the_plan_and_play_begins_at_the_start_until_a_pause(open_page, game):
    page = open_page(game, rewind=False)
    assert page.locator("#score").inner_text() == f"Score {game.score:.2f}"
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#count")).to_contain_text("Step 0 of")
    page.clock.run_for(2500)
    page.get_by_role("button", name="Pause").click()
    page.clock.run_for(10_000)
    assert page.locator("#count").inner_text() == f"Step 2 of {len(game.trace)}"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_map_fills_seats_and_the_legend_follows_it(open_page, scheme):
    page = open_page(casc.solve(casc.load("wedding"), "gt"), color_scheme=scheme)
    colours = [style.dark if scheme == "dark" else style.colour for style in CIRCLE_STYLES[:3]]
    expect(page.locator("#legend li")).to_have_text([LEGEND["circles"], LEGEND["idle"], LEGEND["empty"]])
    before = [page.evaluate(COUNT_PIXELS, colour) for colour in colours]
    page.keyboard.press("End")
    after = [page.evaluate(COUNT_PIXELS, colour) for colour in colours]
    assert after[0] > before[0] + 500 and after[1] > before[1] + 500 and after[2] == 0
    expect(page.locator("#legend li")).to_have_text([LEGEND["circles"], LEGEND["team"], "joins"])


@pytest.mark.parametrize(("size", "scheme"), [((390, 800), "dark"), ((1024, 768), "light")])
def test_it_fits_the_screen_and_has_no_accessibility_fault(open_page, game, size, scheme):
    page = open_page(game, size, color_scheme=scheme, has_touch=True)
    page.get_by_role("button", name="Next step").tap()
    expect(page.locator("#count")).to_contain_text("Step 1 of")
    assert page.evaluate("document.documentElement.scrollWidth") == size[0]
    assert page.locator("#map").bounding_box()["width"] >= 360
    for part in ("#map", "#play", "#sentence"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.get_by_text("The teams at this step").tap()
    page.locator("#teams tbody tr").first.wait_for()
    assert [fault["id"] for fault in Axe().run(page).response["violations"]] == []


def test_names_stay_text(open_page):
    names = [
        "</script><script>console.log(1)</script>",
        "<img src=x onerror=console.log(2)>",
        "<!--<script>",
        "\"'$data\\",
    ]
    title = "</title></h1><img src=x> &amp; $script"
    wedding = casc.load("wedding")
    scenario = wedding.replace(
        workers=wedding.workers.assign(name=names), tasks=wedding.tasks.assign(name=names[:2]), title=title
    )
    page = open_page(casc.solve(scenario, "gt"), (390, 800))
    page.keyboard.press("End")
    page.get_by_text("The teams at this step").click()
    page.locator("#teams tbody tr").first.wait_for()
    assert page.title() == page.locator("h1").inner_text() == title
    assert set().union(*(members for _, members in teams_on(page).values())) == set(names)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_thousand_workers_fit_in_a_megabyte_and_can_be_zoomed(open_page, tmp_path):
    page = open_page(casc.solve(casc.load("paper"), "gt", start="random"))
    assert (tmp_path / "0.html").stat().st_size < 1_000_000
    pictures = [page.locator("#map").evaluate("map => map.toDataURL()")]
    for act in (
        page.get_by_label("Zoom in").click,
        lambda: page.keyboard.press("Shift+ArrowLeft"),
        page.get_by_label("Zoom out").click,
    ):
        act()
        pictures.append(page.locator("#map").evaluate("map => map.toDataURL()"))
    assert len(set(pictures)) == 3 and pictures[0] == pictures[-1]


def test_a_long_run_skips_steps_and_says_so(open_page, game, monkeypatch):
    monkeypatch.setattr(run_data, "MOST_FRAMES", 5)
    page = open_page(game)
    expect(page.locator("#notes")).to_contain_text("5 evenly spaced steps")
    page.keyboard.press("End")
    page.get_by_text("The teams at this step").click()
    page.locator("#teams tbody tr").first.wait_for()
    assert {task: members for task, (_, members) in teams_on(page).items()} == {
        team.task: set(team.workers) for team in game.teams.itertuples()
    }


@pytest.mark.parametrize(("workers", "tasks"), [(0, 0), (5, 0), (0, 5)])
def test_an_empty_run_says_why(open_page, workers, tasks):
    page = open_page(casc.solve(casc.generate(workers, tasks), "gt", bound="paper"))
    for name in ("Play", "Zoom in"):
        page.get_by_role("button", name=name).click()
    expect(page.locator("#sentence")).to_contain_text("nothing to assign")
