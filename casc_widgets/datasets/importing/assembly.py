"""From people and places to a scenario: who is kept, and the values that the data lacks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...base import checks
from ...base.compiled import Floats, Ints
from ...base.errors import InputError
from ...base.limits import MAX_CAPACITY
from ...core.scenario import Scenario
from ..generator import Span, bell_curve, capacities
from ..unit_square import onto_unit_square
from .population import Population
from .tally import Tally

# Speed, radius and remaining time: the paper's on the unit square; km/h, km and hours in a city.
_ON_SQUARE = ((0.01, 0.08), (0.10, 0.15), 3.0)
_IN_CITY = ((4.0, 16.0), (1.0, 3.0), 1.0)


@dataclass(frozen=True)
class ImportOptions:
    """None stands for everyone, or for the default in the scenario's units."""

    min_groups: int = 0
    workers: int | None = None
    tasks: int | None = None
    unit_square: bool = False
    day: bool = False
    speed: Span | None = None
    radius: Span | None = None
    remaining_time: float | None = None
    capacity: Span = 4
    duration: Span = 1.0
    min_team: int = 3
    seed: int = 0

    def __post_init__(self) -> None:
        """A wrong value is refused now, before millions of rows are read."""
        for name in ("min_groups", "seed"):
            checks.whole(name, getattr(self, name))
        for name in ("workers", "tasks"):
            if getattr(self, name) is not None:
                checks.whole(name, getattr(self, name), 1)
        checks.whole("min_team", self.min_team, 2, MAX_CAPACITY)
        self.worker_columns(0)
        self.task_columns(0)

    def draws(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    def worker_columns(self, count: int) -> dict[str, Floats]:
        speed, radius, _ = _ON_SQUARE if self.unit_square else _IN_CITY
        draws = self.draws(0).random((count, 2))
        return {
            "speed": bell_curve("speed", speed if self.speed is None else self.speed, draws[:, 0]),
            "radius": bell_curve("radius", radius if self.radius is None else self.radius, draws[:, 1]),
        }

    def task_columns(self, count: int) -> dict[str, np.ndarray]:
        *_, usual = _ON_SQUARE if self.unit_square else _IN_CITY
        remaining = usual if self.remaining_time is None else self.remaining_time
        draws = self.draws(1).random((count, 2))
        return {
            "deadline": np.full(count, checks.number("remaining_time", remaining, 0)),
            "capacity": capacities(self.capacity, draws[:, 0]),
            "duration": bell_curve("duration", self.duration, draws[:, 1]),
        }


def assemble(found: Population, options: ImportOptions, title: str) -> Scenario:
    """It empties `found`, and adds what is left out to its report."""
    user_count = len(found.users)
    site_count = len(found.sites)
    by_visits = found.groups is found.sites
    members, groups = _distinct(found.links.users, found.links.groups)

    worker_tally = found.tally("Workers", "users", user_count)
    eligible = np.flatnonzero(np.bincount(members, minlength=user_count) >= options.min_groups)
    worker_tally.leave_out(
        user_count - len(eligible), f"with fewer than {options.min_groups} {found.groups.noun}"
    )
    users = sample(eligible, options.workers, options.draws(2), worker_tally)
    task_tally = found.tally("Tasks", found.sites.noun, site_count)
    sites = sample(np.arange(site_count), options.tasks, options.draws(3), task_tally)
    if not len(users) or not len(sites):
        raise InputError(f"No {'tasks' if len(users) else 'workers'} are left.\n{found.report}")

    worker_of = np.full(user_count, -1, np.intc)
    worker_of[users] = np.arange(len(users))
    members = worker_of[members]
    groups = groups[members >= 0]
    members = members[members >= 0]
    homes = _medians(found.sites.places, members, groups) if by_visits else found.users.places[users]
    site_ids = pd.Index(found.sites.take_ids(), dtype="str")
    group_ids = site_ids if by_visits else pd.Index(found.groups.take_ids(), dtype="str")
    worker_columns = options.worker_columns(len(users))
    workers = _table(pd.Index(found.users.take_ids(), dtype="str")[users], homes, worker_columns)
    tasks = _table(site_ids[sites], found.sites.places[sites], options.task_columns(len(sites)))
    memberships = pd.DataFrame(
        {"worker": pd.Categorical.from_codes(members, workers["id"]), "group": group_ids.array.take(groups)}
    )

    now = 0.0
    if options.day:
        links = found.links
        workers["arrival"] = _times(links.users, links.hours, user_count, options.draws(4))[users]
        tasks["created"] = _times(links.groups, links.hours, site_count, options.draws(5))[sites]
        tasks["deadline"] = (tasks["deadline"] + tasks["created"]).round(6)
        now = float(np.bincount(tasks["created"].astype(int)).argmax() + 1)  # the end of the busiest hour
        if not len(links.hours):
            task_tally.notes.append("the data has no times, so they are drawn evenly over the day")
    scenario = Scenario(workers, tasks, min_team=options.min_team, title=title, now=now)
    if options.unit_square:
        scenario = onto_unit_square(scenario)
        workers = scenario.workers.assign(**worker_columns)  # They were drawn for the square already.
    sources = tuple(path.resolve() for path in found.files)
    return replace(scenario, workers=workers, cooperation=memberships, sources=sources)


def _distinct(users: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    pairs = users.astype(np.int64) << 32 | groups
    pairs.sort()
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    return (pairs >> 32).astype(np.intc), (pairs & 0xFFFFFFFF).astype(np.intc)


def sample(rows: Ints, count: int | None, draws: np.random.Generator, tally: Tally) -> Ints:
    if count is None:
        return rows
    if count > len(rows):
        tally.notes.append(f"that is fewer than the {count:,} asked for")
        return rows
    tally.leave_out(len(rows) - count, "by sampling")
    return np.sort(draws.choice(rows, count, replace=False))


def _medians(places: Floats, workers: np.ndarray, venues: np.ndarray) -> Floats:
    """Each worker's median longitude and latitude. `workers` is sorted, and has everyone."""
    first = np.flatnonzero(np.diff(workers, prepend=-1))
    counts = np.diff(first, append=len(workers))

    def median(values: Floats) -> Floats:
        values = values[np.lexsort((values, workers))]
        return (values[first + (counts - 1) // 2] + values[first + counts // 2]) / 2

    # Longitudes run on from a worker's first venue, so that 179 and -179 are neighbours.
    lon = places[venues, 0]
    lon -= 360 * np.round((lon - np.repeat(lon[first], counts)) / 360)
    lon = median(lon)
    return np.column_stack((lon - 360 * np.round(lon / 360), median(places[venues, 1]))).round(7)


def _table(ids: pd.Index, places: Floats, columns: dict[str, np.ndarray]) -> pd.DataFrame:
    return pd.DataFrame({"id": ids, "lat": places[:, 1], "lon": places[:, 0], **columns})


def _times(owners: np.ndarray, hours: np.ndarray, count: int, draws: np.random.Generator) -> Floats:
    """For each owner, the time of day of one of its check-ins, or of anyone's if it has none."""
    if not len(hours):
        return (24 * draws.random(count)).round(4)
    chosen = draws.integers(len(hours), size=count)
    shuffled = draws.permutation(len(hours))
    present, first = np.unique(owners[shuffled], return_index=True)
    chosen[present] = shuffled[first]
    times = hours[chosen].astype(float)
    if not np.any(hours % 1):  # Data that gives only the hour would make everyone arrive on the hour.
        times += draws.random(count)
    return times.round(4)
