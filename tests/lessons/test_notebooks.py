"""Every notebook runs, and what it says is true.

Each `check_…` works out what one notebook claims, and looks for that in its text. A decimal, a percentage or
a large number that no check accounts for fails the test.
"""

import ast
import itertools
import math
import re

import ipywidgets as w
import pandas as pd
import pytest
from casc_widgets.lessons.cases import small_scenario
from pytest import approx

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.widgets.parts.ui import close_all
from tests.lessons.reading import NOTEBOOKS, click, inside, prose, read, run, text

pytestmark = pytest.mark.slow

NUMBER = re.compile(r"(?<![\w.])(?:\d+\.\d+%?|\d+%|\d{1,3}(?:,\d{3})+|\d{3,})(?!\w)")
LESSONS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


class Claims:
    def __init__(self, path, variables):
        self.text = prose(path)
        self.checked = set()
        self.__dict__.update({name: value for name, value in variables.items() if name[0] != "_"})

    def says(self, *phrases):
        for phrase in phrases:
            assert phrase in self.text
            self.checked.update(NUMBER.findall(phrase))

    def supposes(self, numbers):
        """Numbers that claim nothing: a question's own, or a wrong choice."""
        self.checked.update(numbers.split())


def by_name(scenario):
    """q and Q, taking names."""
    ids = dict(zip(scenario.workers["name"], scenario.workers["id"], strict=True))
    return lambda a, b: scenario.quality(ids[a], ids[b]), lambda team: scenario.worth(
        map(ids.get, team.split())
    )


def worth_of(size, qualities):
    workers = dict.fromkeys("ABCD"[:size], (0, 0, 1))
    return by_name(small_scenario("", workers, {"T": (0, 0, 4)}, qualities))[1](" ".join(workers))


def rated(scenario, *ratings):
    rows = [
        (f"past{number}", worker, rating) for number, rating in enumerate(ratings) for worker in ("w1", "w2")
    ]
    return scenario.replace(cooperation=pd.DataFrame(rows, columns=["task", "worker", "rating"])).quality(
        "w1", "w2"
    )


def with_qualities(scenario, changes):
    return scenario.replace(cooperation=scenario.cooperation.replace({"quality": changes}))


def check_00(page):
    page.supposes("2019")
    assert all(f"({path.name})" in page.text for path in NOTEBOOKS if not path.name.startswith("00"))


def check_01(page):
    wedding = page.wedding
    (q, worth) = by_name(page.wedding)
    low = page.first_plan.score
    high = lessons.all_assignments(wedding)["score"].max()
    assert high / low == approx(9) and q("Ana", "Ben") == q("Chloe", "Dev")
    page.says(
        f"they score {low:g} and {high:g}",
        f"have q = {q('Ana', 'Ben')}. After the trade they have {q('Ana', 'Dev')} and {q('Ben', 'Chloe')}",
        f"worth {worth('Ana Dev')}, and Ben and Chloe at the harbour {worth('Ben Chloe')}",
        f"{q('Ben', 'Dev')} with Dev",
        f"/ 2 = {worth('Ana Ben Dev')}, down from",
        f"({q('Ana', 'Chloe')} + 0.5 + 0.05) / 2 = {worth('Ana Chloe Dev'):g}",
        f"0.5 × 1 = {rated(wedding, *[1] * 100)}",
        f"between {rated(wedding, 0)} and {rated(wedding, 1)}",
        f"0.5 × 0.8 = {rated(wedding, 0.6, 1):g}",
        f"4 × 0.5 = {worth_of(4, [0.5] * 6):g}",
    )
    page.supposes("0.6")
    assert wedding.replace(now=36 / 60).valid_pairs[["worker", "task"]].to_numpy().tolist() == [
        ["w1", "t1"],
        ["w3", "t2"],
    ]
    pairs = wedding.replace(workers=wedding.workers.assign(radius=5)).valid_pairs.set_index(
        ["worker", "task"]
    )
    page.says(f"harbour is {pairs['distance']['w1', 't2']:.1f} km")


def check_02(page):
    festival = page.festival
    (q, worth) = by_name(page.festival)
    names = festival.workers.set_index("id")["name"]
    reach = {task.name: names[festival.candidates(task.id)].tolist() for task in festival.tasks.itertuples()}
    page.says(*(f"| {task} | {', '.join(who)} |" for task, who in reach.items()))
    trios = {" ".join(trio) for who in reach.values() for trio in itertools.combinations(who, 3)}
    assert max(trios, key=worth) == "Hana Ivo Lena" and "Ana Chloe Femi" not in trios
    picks = page.greedy.trace.to_frame().groupby("step")["worker"].agg(lambda ids: " ".join(names[ids]))
    assert picks.tolist() == ["Hana Ivo Lena", "Chloe Dev Femi", "Ana Ben Kofi", "Elif"]
    assert q("Chloe", "Femi") == q("Dev", "Jun") and {q("Jun", one) for one in picks[3].split()} == {0.1}
    page.says(
        f"{q('Hana', 'Ivo')} + {q('Hana', 'Lena')} + {q('Ivo', 'Lena')} = {worth('Hana Ivo Lena'):g}",
        f"make {worth('Dev Elif Jun'):g}. Ana, Chloe and Femi would make {worth('Ana Chloe Femi'):g}",
        f"worth only {worth('Chloe Dev Femi'):g}",
        f"tie for best at {q('Dev', 'Jun')}",
        f"Kofi are worth {worth('Ana Ben Kofi'):g}. Jun has q = 0.1",
        f"would be worth {worth('Ana Ben Kofi Jun'):.2f}",
    )

    def share(quality):
        trap = with_qualities(page.trap, {0.5: quality})
        return casc.solve(trap, "tpg").score / lessons.all_assignments(trap)["score"].max()

    trapped = casc.solve(page.trap, "tpg")
    assert dict(trapped.assignment[["worker", "task"]].to_numpy()) == {"w2": "t1", "w3": "t1"}
    assert share(0.8) == approx(1) and share(0.79) < 1
    three = worth_of(3, [0.8] * 3)
    four = worth_of(4, [0.8, 0.8, 0.3, 0.8, 0.3, 0.3])
    page.says(
        f"who are worth {trapped.score}",
        f"which makes {lessons.all_assignments(page.trap)['score'].max():g}",
        f"just above 0.4. TPG still takes them, for just above 0.8 out of 1.6: "
        f"a share of {share(0.4001):.1f}",
        f"are worth {three:g}. The four are worth 2 × (2.4 + 0.9) / 3 = {four:g}. "
        f"The change is −{three - four:g}",
    )
    page.supposes("0.3")


def check_03(page):
    festival = page.festival
    (_, worth) = by_name(page.festival)
    names = pd.concat([festival.workers, festival.tasks]).set_index("id")["name"]
    moves = page.game.trace.to_frame().replace(names.to_dict())
    first = moves.iloc[0]
    assert [*first[["worker", "from", "to", "crowded_out"]]] == ["Chloe", "Gate", "Catering", "Kofi"]
    assert len(moves) == 9 and (moves["crowded_out"] == "Femi").sum() == 2
    greedy = casc.solve(festival, "tpg")
    game = casc.solve(festival, "gt", start="tpg")
    assert len(game.trace) - len(greedy.trace) == 2
    assert min(run.score for run in page.starts) < 0.6 * game.score
    page.says(
        f"from {first.utility_before:g} to {first.utility_after:g}",
        f"rose by exactly {first.potential - page.start.score:g}",
        f"would give her only {worth('Ana Ben Ivo Chloe') - worth('Ana Ben Ivo'):g}",
        f"0.4 + 0.3 + 0.4 = {worth('Ana Ben Ivo'):g}",
        f"TPG scores {greedy.score:.2f}, and two moves take that to {game.score:.2f}",
        f"5 + 0.4 − (−0.1) = {5 + 0.4 + 0.1}",
        "goes from {:g} to {:g}. Then Dev joins Ana at the garden, for {:g}".format(
            *casc.solve(casc.load("wedding"), "gt", start="random", seed=2).trace.potential
        ),
    )


def check_04(page):
    stuck = page.stuck
    (q, worth) = by_name(page.stuck)
    mixed = worth("Gia Hal Jon")
    friends = worth("Gia Hal Ivy")
    best = page.everything["score"].max()
    start = casc.evaluate(stuck, page.mixed)
    assert start.is_nash and page.equilibria["score"].min() == 0 and page.equilibria["score"].max() == best
    assert casc.evaluate(with_qualities(stuck, {0.3: 0.225}), page.mixed).is_nash
    assert not casc.evaluate(with_qualities(stuck, {0.3: 0.224}), page.mixed).is_nash
    dealings = [math.factorial(3 * teams) // 6**teams for teams in (2, 4, 10)]
    assert dealings[0] == (page.everything["tasks_staffed"] == 2).sum() and dealings[2] > 10**24
    optimum = casc.solve(page.opening, "exact")
    assert optimum.optimal and page.game.score > 0.85 * optimum.score
    assert page.game.score / page.game.upper_bound == approx(0.5, abs=0.05)
    page.says(
        f"{friends:g} − {mixed:g} = {friends - mixed:g}",
        f"in {dealings[0]} ways. Twelve workers and four tasks give {dealings[1]:,} ways",
        "More than 85%",
        f"{start.score:.1f} / {best:g} = {start.score / best:.2f}",
        f"6 × {q('Gia', 'Hal')} = {casc.upper_bound(stuck, 'paper'):g}",
        f"2 × 3 × {q('Gia', 'Jon')} / 5.4 = {casc.anarchy_bound(stuck):.2f}",
        f"below {friends / 2:g}, and q below 0.225",
    )
    page.supposes("95%")


def check_05(page):
    plain, lazy, early, _ = page.runs
    rounds = plain.trace.rounds
    figures = lazy.summary()
    gains = rounds["gain"] / rounds["potential"]
    greedy = casc.solve(page.paper, "tpg")
    game = casc.solve(page.paper, "gt", start="tpg")
    assert plain.trace.to_frame().equals(lazy.trace.to_frame()) and not early.is_nash
    assert (len(rounds), len(early.trace.rounds)) == (8, 3) and gains[3] < 0.01 < gains[2]
    assert set(rounds["evaluations"]) == {figures["valid_pairs"]}
    page.says(
        f"{figures['workers']:,} workers and {figures['tasks']} tasks",
        f"has {rounds['moves'][0]} moves",
        f"the {figures['valid_pairs']:,} valid pairs",
        f"same {figures['moves']} moves",
        f"{figures['evaluations_saved'] / plain.summary()['evaluations']:.0%} in all",
        f"Round 2 gains {gains[1]:.1%} of the score, so the game goes on. Round 3 gains {gains[2]:.1%}",
        f"give {early.score / plain.score:.1%} of",
        f"TPG scores {greedy.score:.0f}, against {plain.score:.0f}",
        f"with {figures['tasks_staffed']} tasks staffed, and TPG with {len(greedy.teams)}",
        f"adds only {game.score / greedy.score - 1:.1%}",
        f"5 × 5,000 = {5 * 5000:,}",
    )
    page.supposes("0.05 0.01")


def check_06(page):
    earned = {hours: casc.simulate(page.sofa, interval=hours).score for hours in (1, 1.5, 2, 3, 4)}
    days = lessons.summaries(page.days, columns=["interval", "score", "tasks_staffed", "waiting_time"])
    often, hourly, seldom = (days.set_index("interval").loc[hours] for hours in (0.1, 1, 3))
    assert hourly.tasks_staffed < often.tasks_staffed and seldom.score < often.score / 2
    assert hourly.score / hourly.tasks_staffed > often.score / often.tasks_staffed
    assert hourly.score == approx(often.score, rel=0.07) and seldom.waiting_time > often.waiting_time
    assert set(page.sofa.replace(now=2).valid_pairs["distance"] / 5 * 60) == {12} and earned[3] == 0
    assert (page.city.tasks["deadline"] - page.city.tasks["created"]).to_numpy() == approx(1.5, abs=0.02)
    learned = page.learning.batches.groupby(page.learning.batches["time"] > 13)["team_quality"].mean()
    assert learned[False] < learned[True] < 0.8 * page.knowing.batches["team_quality"].mean()
    workers = len(page.city.workers)
    page.says(
        f"sends them, for {earned[1]:g}",
        f"Wen, for {earned[2]:g}. At hour 4 it is too late, and earns {earned[4]:g}",
        f"2 × 0.9 = {earned[1.5]:g}",
        f"{workers} workers and {len(page.city.tasks)} tasks",
        f"{workers} workers make {math.comb(workers, 2):,} pairs",
        f"finish at hour {10 + 3 / 4 + 1}",
        f"\\omega = {page.city.omega}",
    )


def check_07(page):
    assert page.plan.optimal and len(page.plan.assignment) == len(page.workers) - 1
    assert page.plan.unstaffed[["task", "candidates"]].to_numpy().tolist() == [["Tree planting", 0]]
    assert len(page.relaxed.candidates("Tree planting")) >= page.relaxed.min_team
    assert casc.solve(casc.load(page.folder / "saturday.zip")).score == approx(page.new_plan.score)
    more = pd.DataFrame({"worker": "Asha", "group": ["chess", "rowing"]})
    keener = casc.Scenario.from_frames(
        page.workers, page.tasks.assign(deadline=1), pd.concat([page.memberships, more])
    )
    page.says(f"0.25 + 0.5 × 2/3 = {keener.quality('Asha', 'Bruno'):.2f}")
    page.supposes("500")


def check_08(page):
    capacity = page.by_capacity.pivot_table("score", "capacity", "solver")["gt"]
    rises = page.by_time.pivot_table("score", "remaining_time", "solver")["gt"].diff()
    assert 1 < capacity[6] / capacity[3] < 1.2 and 0 <= page.gain.min() <= page.gain.mean() < 3
    assert rises[2] > rises[3] > 0 and abs(rises[5]) < rises[2] / 10
    assert page.paired["tpg"].max() > 1.05 * page.paired["tpg"].min()
    page.says("Less than 3%", f"4 × 3 × 2 × 5 = {4 * 3 * 2 * 5}", f"0.12 / 0.04 = {0.12 / 0.04:g}")
    page.supposes("5% 10% 60%")


def check_09(page):
    scores = page.rows.pivot_table("score", ["workers", "seed"], "solver")
    assert (scores["polished"] >= scores["first-come"] - 1e-9).all()
    page.says(
        f"/ 6 = {math.comb(40, 3):,}. With B = 5 it would be {math.comb(40, 5):,}",
        f"Raj and Sam, for {casc.solve(lessons.greedy_trap(), 'first-come').score}",
    )
    rival = casc.solve(page.opening, "gt", start="tpg")
    assert "Not yet" in text(lessons.race("mine", rival=rival, solution=""))
    solution = re.search(r"```python\n(.*?)```", page.solution, re.S)[1]
    exec(re.sub(r"(?m)^    ", "", solution), page.__dict__)
    casc.register_solver("mine", page.mine)
    assert "You win" in text(lessons.race("mine", rival=rival, solution=""))


@pytest.fixture
def asked(monkeypatch):
    """Each question that a notebook asks, with the arguments that made it."""
    questions = []

    def recording(ask):
        def record(*arguments, **keywords):
            questions.append((ask(*arguments, **keywords), keywords))
            return questions[-1][0]

        return record

    for name in ("predict", "exercise"):
        monkeypatch.setattr(lessons, name, recording(getattr(lessons, name)))
    return questions


@pytest.mark.filterwarnings("error::casc_widgets.CascWarning")
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_tells_the_truth(path, asked, own_solvers, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    variables, shown = run(path)
    for box, given in asked:
        if "choices" in given:
            click(box, given["answer"])
        else:
            # The number that the solution gives is the one that the check accepts.
            written = re.findall(r"−?\d[\d,]*(?:\.\d+)?", given["solution"])
            replies = []
            for number in written:
                inside(box, w.Text)[0].value = number
                replies.append(text(box))
            assert any("✓" in reply for reply in replies), given["solution"]
            inside(box, w.Text)[0].value = str(given["answer"])
        assert "✓" in text(box) and "✗" not in text(box), text(box)

    page = Claims(path, variables)
    globals()[f"check_{path.name[:2]}"](page)
    assert not set(NUMBER.findall(page.text)) - page.checked
    close_all(shown)


def test_the_app_notebook_shows_the_scenario_that_it_is_given(monkeypatch):
    monkeypatch.setenv("CASC_SCENARIO", '{"source": "festival"}')
    (dashboard,) = run(NOTEBOOKS[-1])[1]
    assert dashboard.state.scenario.title == "A festival crew"
    dashboard.close()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_has_no_outputs_no_dead_link_and_no_answer_in_view(path):
    for cell in read(path).cells:
        if cell.cell_type == "markdown":
            assert all(path.with_name(link).exists() for link in re.findall(r"\]\(([^)]+)\)", cell.source))
            continue
        assert not cell.outputs and cell.execution_count is None
        if re.search(r"answer=|goal=|solution ?= ?\"", cell.source):
            assert cell.metadata.jupyter.source_hidden and cell.source.startswith("# ")
        if "own-solver" not in path.name:
            logic = (ast.FunctionDef, ast.ClassDef, ast.For, ast.While, ast.If)
            assert not any(isinstance(node, logic) for node in ast.walk(ast.parse(cell.source)))
