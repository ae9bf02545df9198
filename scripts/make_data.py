"""Make the bundled scenarios in data/. All are invented or generated: see data/README.md."""

import itertools
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import casc_widgets as casc
from casc_widgets.core.geometry import EARTH_RADIUS_KM
from casc_widgets.core.scenario import Scenario
from casc_widgets.lessons.parts.cases import small_scenario
from casc_widgets.widgets.session.run_setup import OPENING

_VOLUNTEERS = (
    "Ada Okoro, Bilal Khan, Cara Doyle, Dan Weiss, Elena Rossi, Finn Berg, Grace Liu, Hugo Marin, Imani"
    " Cole, Jonas Falk, Kaia Lund, Leo Novak, Mina Park, Nico Silva, Olga Petrov, Pia Roth, Quinn Hale,"
    " Ravi Nair, Sofia Reyes, Tom Birch, Uma Shah, Viktor Dahl, Wen Zhao, Ximena Paz, Yusuf Demir, Zoe "
    "Marsh, Amir Haddad, Bea Costa, Colin Frost, Dara Quinn, Emil Sand, Freya Moss, Gil Ortega, Hana "
    "Sato, Ivan Kral, Jade Wynn, Kofi Mensah, Lena Vogt, Milo Grant, Nora Aziz"
)


def opening() -> Scenario:
    settings = {"start": "random", "seed": OPENING["seed"]}
    return casc.generate(**OPENING).replace(title="The opening scenario (generated)", settings=settings)


def wedding() -> Scenario:
    """The paper's text fixes who w1 and w2 can reach, and the scores 0.2 and 1.8. The rest is ours."""
    workers = {"Ana": (1.5, 3.5, 2), "Ben": (4.2, 4.4, 3), "Chloe": (7.2, 2, 2), "Dev": (4.6, 1.6, 3)}
    tasks = {"Garden wedding": (2.8, 2.8, 2), "Harbour wedding": (6.2, 3.2, 2)}
    return small_scenario(
        "Two weddings (Example 1)", workers, tasks, [0.05, 0.3, 0.5, 0.4, 0.2, 0.05]
    ).replace(
        settings={"start": "random", "seed": 2}  # which begins at 0.2
    )


def festival() -> Scenario:
    workers = {
        "Ana": (1.2, 5.6, 4),
        "Ben": (3.4, 8.0, 4),
        "Chloe": (5.0, 6.0, 4),
        "Dev": (6.6, 8.2, 4.5),
        "Elif": (9.0, 5.6, 4),
        "Femi": (7.2, 4.6, 4),
        "Gus": (6.6, 1.4, 4),
        "Hana": (3.2, 1.6, 4),
        "Ivo": (3.0, 4.2, 4),
        "Jun": (5.9, 4.7, 4),
        "Kofi": (5.0, 7.6, 3),
        "Lena": (8.4, 3.2, 4),
    }
    tasks = {
        "Stage": (2.8, 6.4, 4),
        "Catering": (7.2, 6.6, 4),
        "Gate": (5.0, 2.6, 3),
        "Car park": (10.2, 1.4, 3),
    }
    rng = np.random.default_rng(303)
    circle = rng.permutation([0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 4])  # of friends; two are newcomers
    friends = [circle[a] == circle[b] for a, b in itertools.combinations(range(len(workers)), 2)]
    qualities = (rng.integers(1, 5, len(friends)) + 5 * np.array(friends)) / 10
    return small_scenario("A festival crew", workers, tasks, qualities.tolist(), min_team=3).replace(
        settings={"start": "random", "seed": 10}
    )


def volunteers() -> Scenario:
    """The phone numbers are from a range that the United Kingdom keeps for fiction."""
    rng = np.random.default_rng(14)
    names = _VOLUNTEERS.split(", ")
    count = len(names)
    ids = [f"v{number}" for number in range(1, count + 1)]
    shares = {"driver": 0.3, "first aid": 0.25, "cook": 0.15}
    people = pd.DataFrame(
        {
            "id": ids,
            "name": names,
            "lat": rng.uniform(53.935, 53.985, count).round(4),
            "lon": rng.uniform(-1.125, -1.035, count).round(4),
            "radius": rng.choice([3, 4, 5, 6], count),
            "skills": ["; ".join(name for name in shares if rng.random() < shares[name]) for _ in ids],
            "pinned_to": {"v4": "Food bank"},
            "apart_from": {"v7": "Tom Birch"},
            "must_place": dict.fromkeys(("v2", "v13", "v21", "v34"), "yes"),
            "phone": [f"07700 900{number:03}" for number in rng.permutation(1000)[:count]],
        },
        index=ids,
    )
    sites = pd.DataFrame(
        [
            ("s1", "Food bank", 53.9600, -1.0800, 4, 5, "driver; cook", "yes"),
            ("s2", "River clean-up", 53.9450, -1.0850, 5, 6, "driver; first aid:2", "yes"),
            ("s3", "Community garden", 53.9740, -1.1050, 3, 4, "driver", ""),
            ("s4", "Soup kitchen", 53.9560, -1.0600, 3, 5, "driver; cook", "yes"),
            ("s5", "Library sale", 53.9680, -1.0720, 2, 3, "", ""),
            ("s6", "Fun run", 53.9440, -1.1100, 4, 6, "driver; first aid", "yes"),
            ("s7", "Care home visit", 53.9780, -1.0520, 2, 4, "first aid", ""),
            ("s8", "School repairs", 53.9430, -1.0500, 3, 4, "driver", ""),
        ],
        columns=["id", "name", "lat", "lon", "min_team", "capacity", "skills_needed", "must_staff"],
    )
    circle = dict(zip(ids, rng.integers(0, 7, count), strict=True))  # of friends
    pairs = pd.DataFrame(list(itertools.combinations(ids, 2)), columns=["worker_a", "worker_b"])
    friends = pairs["worker_a"].map(circle) == pairs["worker_b"].map(circle)
    pairs["quality"] = (rng.integers(2, 6, len(pairs)) + 5 * friends) / 10
    with warnings.catch_warnings(action="ignore", category=casc.CascWarning):  # No speed and no deadline.
        title = "A volunteer day (generated)"
        return Scenario.from_frames(people, sites, pairs, title=title, travel_cost=0.05)


def stuck() -> Scenario:
    """Two trios of friends. Every way of mixing them is an equilibrium."""
    places = {"Gia": (1.5, 4.6), "Hal": (1.5, 1.4), "Ivy": (4.4, 5.2), "Jon": (4.6, 0.8), "Kim": (7.5, 4.6)}
    workers = {name: (x, y, 5.5) for name, (x, y) in (places | {"Lou": (7.5, 1.4)}).items()}
    qualities = [0.9 if a // 3 == b // 3 else 0.3 for a, b in itertools.combinations(range(6), 2)]
    tasks = {"Piano": (3, 3, 3), "Office": (6, 3, 3)}
    scenario = small_scenario("Stuck: a bad equilibrium", workers, tasks, qualities, min_team=3)
    return scenario.replace(workers=scenario.workers.assign(speed=6.0))


def paper() -> Scenario:
    return casc.generate().replace(title="The paper's defaults (generated)")


def city() -> Scenario:
    """The unit square laid over 10 km by 10 km at latitude 45, where a degree east is much the shorter."""
    side, south, west, morning = 10.0, 45.0, 10.0, 7.0
    degrees = np.degrees(side / EARTH_RADIUS_KM)
    day = casc.generate(
        90,
        220,
        capacity=(3, 4),
        speed=(4, 14),
        radius=(1.8, 3.2),
        remaining_time=1.5,
        distribution="skew",
        quality="communities",
        day=12,
        duration=(0.25, 1.0),
        seed=1,
    )

    def placed(table: pd.DataFrame, *times: str) -> pd.DataFrame:
        where = {
            "x": south + table["y"] * degrees,
            "y": west + table["x"] * degrees / np.cos(np.radians(south)),
        }
        minutes = {name: ((table[name] + morning) * 60).round() / 60 for name in times}
        rounded = table.assign(**where).round({"x": 5, "y": 5, "speed": 1, "radius": 1, "duration": 2})
        return rounded.assign(**minutes).rename(columns={"x": "lat", "y": "lon"})

    return Scenario(
        placed(day.workers, "arrival"),
        placed(day.tasks, "created", "deadline"),
        day.cooperation,
        title="A day in a city (generated)",
        now=16.0,
        epoch=pd.Timestamp("2026-06-01"),
    )


MAKERS: list[Callable[[], Scenario]] = [opening, wedding, festival, volunteers, stuck, paper, city]


def write(folder: Path) -> None:
    for make in MAKERS:
        casc.save(make(), folder / make.__name__, overwrite=True)


if __name__ == "__main__":
    write(Path(__file__).parents[1] / "data")
