"""Generated scenarios that are hard to solve: crowds, large teams and rules."""

import numpy as np
import pandas as pd

from casc_widgets.base.compiled import Floats
from casc_widgets.core.scenario import Scenario
from casc_widgets.datasets.generator import generate


def _ids(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def checkins(workers: int, tasks: int, venues: int = 8_000, spread: float = 0.02, seed: int = 0) -> Scenario:
    """One city, `spread` degrees wide.

    People's venues are their groups, and a few venues are very popular.
    """
    random = np.random.default_rng(seed)
    places = random.normal((40.74, -73.99), spread, (venues, 2))
    popularity = 1 / (np.arange(venues) + 10)
    visits = 4 + np.minimum(random.lognormal(2.2, 1.1, workers).astype(int), 500)
    visitor = np.repeat(np.arange(workers), visits)
    venue = random.choice(venues, len(visitor), p=popularity / popularity.sum())
    homes = pd.DataFrame(places[venue], columns=["lat", "lon"]).groupby(visitor).median()
    ids = np.array(_ids("u", workers))
    sites = pd.DataFrame(places[random.choice(venues, tasks, replace=False)], columns=["lat", "lon"])
    return Scenario(
        homes.assign(id=ids, speed=random.uniform(4, 16, workers), radius=random.uniform(1.5, 2.5, workers)),
        sites.assign(id=_ids("v", tasks), deadline=1.0, capacity=4),
        pd.DataFrame({"worker": ids[visitor], "group": venue}),
    )


def one_spot(workers: int, tasks: int, capacity: int, groups: int, min_team: int = 3) -> Scenario:
    """Everyone can reach everything, and is in up to four of the groups."""
    ids = _ids("w", workers)
    group = np.random.default_rng(0).integers(groups, size=4 * workers)
    return Scenario(
        pd.DataFrame({"id": ids}).assign(x=0.0, y=0.0, speed=1.0, radius=1.0),
        pd.DataFrame({"id": _ids("t", tasks)}).assign(x=0.0, y=0.0, deadline=1.0, capacity=capacity),
        pd.DataFrame({"worker": np.repeat(ids, 4), "group": group}),
        min_team=min_team,
    )


def equal_teams(quality: Floats, size: int) -> Scenario:
    """Everyone is on one spot, and every team has this size. The upper triangle of `quality` is used."""
    ids = np.array(_ids("w", len(quality)))
    a, b = np.triu_indices(len(ids), 1)
    spot = one_spot(len(ids), len(ids) // size, size, groups=1, min_team=size)
    pairs = pd.DataFrame({"worker_a": ids[a], "worker_b": ids[b], "quality": quality[a, b]})
    return Scenario(spot.workers, spot.tasks, pairs, min_team=size)


def crews(workers: int, tasks: int, seed: int = 0) -> Scenario:
    """Skills, musts, people kept apart, teams of 1 to 6, and a cost of travel."""
    random = np.random.default_rng(seed)
    reach = 1.8 / tasks**0.5
    plain = generate(
        workers, tasks, radius=(0.8 * reach, reach), remaining_time=99, quality="communities", seed=seed
    )
    smallest = random.integers(1, 5, tasks)
    rival = np.roll(plain.workers["id"].to_numpy()[np.argsort(plain.workers["x"])], 1)
    return plain.replace(
        workers=plain.workers.sort_values("x").assign(
            skills=random.choice(
                ["", "driver", "first aid", "driver; first aid"], workers, p=(0.5, 0.25, 0.15, 0.1)
            ),
            apart_from=np.where(random.random(workers) < 0.2, rival, ""),
            must_place=random.random(workers) < 0.3,
        ),
        tasks=plain.tasks.assign(
            min_team=smallest,
            capacity=smallest + random.integers(0, 3, tasks),
            skills_needed=random.choice(["", "driver", "driver; first aid"], tasks),
            must_staff=random.random(tasks) < 0.75,
        ),
        travel_cost=0.1 / reach,
    )
