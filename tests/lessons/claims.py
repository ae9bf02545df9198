"""What each notebook says is true.

Each `check_…` works out what one notebook claims, and looks for that in its text. A decimal, a percentage or
a large number that no check accounts for fails the test.
"""

import itertools
import math
import re
import textwrap
from functools import cache
from unittest.mock import patch

import pandas as pd
from pytest import approx

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.lessons.course import batches, experiments, faster, game, log_linear
from tests.lessons.reading import NOTEBOOKS, prose, text, unit_of

NUMBER = re.compile(r"(?<![\w.])(?:\d+\.\d+%?|\d+%|\d{1,3}(?:,\d{3})+|\d{3,})(?!\w)")


class Claims:
    def __init__(self, path, variables):
        self.text = prose(path)
        self.checked = set()
        self.parts = unit_of(path) and unit_of(path).parts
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


def rated(scenario, *ratings):
    rows = [
        (f"past{number}", worker, rating) for number, rating in enumerate(ratings) for worker in ("w1", "w2")
    ]
    return scenario.replace(cooperation=pd.DataFrame(rows, columns=["task", "worker", "rating"])).quality(
        "w1", "w2"
    )


def with_qualities(scenario, changes):
    return scenario.replace(cooperation=scenario.cooperation.replace({"quality": changes}))


def with_pair(scenario, one, other, quality):
    pairs = scenario.cooperation
    chosen = (pairs["worker_a"] == one) & (pairs["worker_b"] == other)
    return scenario.replace(cooperation=pairs.assign(quality=pairs["quality"].mask(chosen, quality)))


def check_00(page):
    page.supposes("2019")
    assert all(f"({path.name})" in page.text for path in NOTEBOOKS if not path.name.startswith("00"))


def check_01(page):
    wedding = page.wedding
    (q, worth) = by_name(page.wedding)
    low = casc.evaluate(wedding, page.parts["build"].start).score
    high = lessons.all_assignments(wedding)["score"].max()
    scores = [casc.solve(with_pair(wedding, "w1", "w2", one), "exact").score for one in (0.85, 0.86)]
    assert scores == approx([high, 2 * 0.86 + 0.1])
    page.says(
        f"goes from {low:g} to {high:g}",
        f"score 2q + {worth('Chloe Dev')}. That passes 1.8 when q passes 0.85",
        f"(0.2 + 0.2) / 1 = {worth('Ben Dev')}",
        f"q is {q('Ana', 'Ben')} with Ana",
        f"worth {worth('Ana Dev')}, and Ben and Chloe at the harbour {worth('Ben Chloe')}",
        f"{q('Ben', 'Dev')} with Dev",
        f"/ 2 = {worth('Ana Ben Dev')}, down from",
        f"0.5 × 1 = {rated(wedding, *[1] * 100)}",
        f"between {rated(wedding, 0)} and {rated(wedding, 1)}",
    )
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
    picks = (
        casc.solve(festival, "tpg")
        .trace.to_frame()
        .groupby("step")["worker"]
        .agg(lambda ids: " ".join(names[ids]))
    )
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
    assert share(0.4001) == approx(0.5, abs=0.001) and share(0.39) == approx(1)
    page.says(
        f"who are worth {trapped.score}",
        f"Tom: {lessons.all_assignments(page.trap)['score'].max():g} in all",
        "Below 0.4 it takes the right pairs, and from 0.8 up",
    )
    page.supposes("60%")


def check_03(page):
    festival = page.festival
    (_, worth) = by_name(page.festival)
    names = pd.concat([festival.workers, festival.tasks]).set_index("id")["name"]
    moves = page.game.trace.to_frame().replace(names.to_dict())
    first = moves.iloc[0]
    assert [*first[["worker", "from", "to", "crowded_out"]]] == ["Chloe", "Gate", "Catering", "Kofi"]
    assert len(moves) == 9 and (moves["crowded_out"] == "Femi").sum() == 2
    greedy = casc.solve(festival, "tpg")
    ending = casc.solve(festival, "gt", start="tpg")
    assert len(ending.trace) - len(greedy.trace) == 2
    assert (
        min(casc.solve(festival, "gt", start="random", seed=n).score for n in range(20)) < 0.6 * ending.score
    )
    q, _ = by_name(game.market())
    assert len(game.market().valid_pairs) == 9  # all but Roy at the flowers
    assert min(q("Mia", "Oli"), q("Ned", "Pat"), q("Ned", "Roy")) > 0.5
    page.says(
        f"from {first.utility_before:g} to {first.utility_after:g}",
        f"rose by exactly {first.potential - page.start.score:g}",
        f"would give her only {worth('Ana Ben Ivo Chloe') - worth('Ana Ben Ivo'):g}",
        f"TPG scores {greedy.score:.2f}, and two moves take that to {ending.score:.2f}",
    )


def check_04(page):
    stuck = page.stuck
    _, worth = by_name(page.stuck)
    everything = lessons.all_assignments(stuck)
    equilibria = everything[everything["is_nash"]]
    assert equilibria["tasks_staffed"].eq(2).sum() == 20  # so any two strangers may trade places
    mixed = worth("Gia Hal Jon")
    friends = worth("Gia Hal Ivy")
    best = everything["score"].max()
    start = casc.evaluate(stuck, log_linear.MIXED)
    assert start.is_nash and equilibria["score"].min() == 0 and equilibria["score"].max() == best
    dealings = [math.factorial(3 * teams) // 6**teams for teams in (2, 4, 10)]
    assert dealings[0] == (everything["tasks_staffed"] == 2).sum() and dealings[2] > 10**24
    optimum = casc.solve(page.opening, "exact")
    assert optimum.optimal and page.game.score > 0.85 * optimum.score
    assert page.game.score / page.game.upper_bound == approx(0.5, abs=0.05)
    page.says(
        f"{friends:g} − {mixed:g} = {friends - mixed:g}",
        f"in {dealings[0]} ways. Twelve workers and four tasks give {dealings[1]:,} ways",
        "More than 85%",
        f"the score is {start.score:.1f} and not {best:g}",
    )
    page.supposes("95%")


def check_05(page):
    plain = page.plain
    lazy, early = (casc.solve(page.paper, name, start="random") for name in ("gt-lub", "gt-tsi"))
    assert faster.street().candidates("t3") == [
        "w4",
        "w5",
        "w6",
    ]  # so Dock is out of reach for Abi, Bo and Cy
    rounds = plain.trace.rounds
    figures = lazy.summary()
    gains = rounds["gain"] / rounds["potential"]
    greedy = casc.solve(page.paper, "tpg")
    ending = casc.solve(page.paper, "gt", start="tpg")
    assert plain.trace.to_frame().equals(lazy.trace.to_frame()) and not early.is_nash
    assert (len(rounds), len(early.trace.rounds)) == (8, 3) and gains[2] < 0.05 < gains[1]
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
        f"adds only {ending.score / greedy.score - 1:.1%}",
    )
    page.supposes("0.05")


def check_06(page):
    earned = {hours: casc.simulate(page.sofa, interval=hours).score for hours in (1, 2, 3)}
    days = batches.interval_figures()
    often, hourly, seldom = (days.set_index("interval").loc[hours] for hours in (0.1, 1, 3))
    assert hourly.tasks_staffed < often.tasks_staffed and seldom.score < often.score / 2
    assert hourly.score / hourly.tasks_staffed > often.score / often.tasks_staffed
    assert hourly.score == approx(often.score, rel=0.07) and seldom.waiting_time > often.waiting_time
    assert set(page.sofa.replace(now=2).valid_pairs["distance"] / 5 * 60) == {12} and earned[3] == 0
    assert (page.city.tasks["deadline"] - page.city.tasks["created"]).to_numpy() == approx(1.5, abs=0.02)
    assert earned[2] == approx(9 * earned[1])
    qualities = batches.team_qualities()
    learned = qualities["learning"].groupby(qualities.index > 13).mean()
    assert learned[False] < learned[True] < 0.8 * qualities["knowing"].mean()
    workers = len(page.city.workers)
    page.says(
        f"and sends them, for {earned[1]:g}",
        f"Wen, for {earned[2]:g}. At hour 3 it is too late, and earns {earned[3]:g}",
        f"{workers} workers and {len(page.city.tasks)} tasks",
        f"{workers} workers make {math.comb(workers, 2):,} pairs",
        f"\\omega = {page.city.omega}",
    )


def check_07(page):
    assert page.plan.optimal and len(page.plan.assignment) == len(page.workers) - 1
    assert page.plan.unstaffed[["task", "candidates"]].to_numpy().tolist() == [["Tree planting", 0]]
    assert page.new_plan.score < page.plan.score
    later = page.saturday.replace(tasks=page.saturday.tasks.assign(deadline=1))
    assert (
        len(later.candidates("Tree planting"))
        >= later.min_team
        > len(page.changed.candidates("Tree planting"))
    )
    assert casc.solve(casc.load(page.folder / "saturday.zip")).score == approx(page.new_plan.score)
    sunday = page.parts["every-task"]
    plans = lessons.all_assignments(sunday.scenario)
    assert casc.evaluate(sunday.scenario, sunday.start).score == approx(plans["score"].max())
    both = plans["score"][plans["tasks_staffed"] == 2]
    page.says(f"falls from {plans['score'].max():g} to {both.max():.1f}")
    page.supposes("500")


def check_08(page):
    capacity = experiments.mean_scores("capacity", 3, 4, 5, 6)["gt"]
    rises = experiments.mean_scores("remaining_time", 1, 2, 3, 4, 5)["gt"].diff()
    paired = experiments.paired_scores()
    gain = 100 * (paired["gt"] / paired["tpg"] - 1)
    assert 1 < capacity[6] / capacity[3] < 1.2 and 0 <= gain.min() <= gain.mean() < 3
    assert rises[2] > rises[3] > 0 and abs(rises[5]) < rises[2] / 10
    assert paired["tpg"].max() > 1.05 * paired["tpg"].min()
    page.says("Less than 3%")
    page.supposes("5% 10% 60%")


def check_09(page):
    assert casc.solve(page.opening, "polished").score >= casc.solve(page.opening, "first-come").score
    puzzle = page.parts["by-hand"]
    assert page.first_come(puzzle.scenario) == puzzle.start
    scores = [casc.solve(puzzle.scenario, name).score for name in ("exact", "first-come")]
    page.says("scores {:g} against {:g}".format(*scores))
    rival = casc.solve(page.opening, "gt", start="tpg")
    assert "Not yet" in text(lessons.race("mine", rival=rival, solution=""))
    solution = re.search(r"```python\n(.*?)```", page.parts["stronger"].solution, re.S)[1]
    exec(textwrap.dedent(solution), page.__dict__)
    casc.register_solver("mine", page.mine)
    # Only the order of the tasks changes, so each team's worth need be worked out just once.
    worth = cache(page.opening.worth)
    with patch.object(casc.Scenario, "worth", lambda _, team: worth(frozenset(team))):
        assert "You win" in text(lessons.race("mine", rival=rival, solution=""))


def check_10(page):
    kitchens = log_linear.kitchens()
    start = casc.evaluate(kitchens, log_linear.KITCHEN_START)
    best = casc.solve(kitchens, "exact")
    assert start.is_nash and sorted(map(sorted, best.teams["workers"])) == [["w1", "w3"], ["w2", "w4"]]
    slider = page.parts["temperature"]
    good = [value for value in slider.values if slider.setting(value).reply.right]
    run = casc.solve(kitchens, "log-linear", temperature=0.5, cooling=1, start=log_linear.KITCHEN_START)
    # The share of time on the slider is that of the solver.
    measured = (run.trace.rounds["potential"] > best.score - 1e-6).mean()
    shown = re.findall(r"([\d.]+)%", slider.setting(0.5).reply.words)
    assert [float(one) / 100 for one in shown] == [
        approx(1 / (1 + math.e**2), abs=1e-3),
        approx(measured, abs=0.12),
    ]
    escape = log_linear.escape_run()
    assert escape.trace.potential[0] == approx(3) and escape.trace.potential.min() < 3
    assert escape.score == approx(5.4) and len(escape.trace) < 40
    rates = log_linear.success_rates()
    assert rates["0.998"] == rates.max() > rates["0.5"] + 50
    page.says(f"for {best.score:g}", f"below {start.score:.1f}", "Only T = {} and T = {} do".format(*good))
    page.supposes("5% 75% 0.5 0.998")


CHECKS = {name[-2:]: check for name, check in globals().items() if name.startswith("check_")}
