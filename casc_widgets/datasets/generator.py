"""Generated scenarios on the unit square, as in the paper's Section VI."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import ndtr, ndtri

from ..base import checks
from ..base.compiled import Floats, Ints
from ..base.errors import InputError
from ..base.limits import MAX_CAPACITY, MAX_COOPERATION_ROWS
from ..core.scenario import Scenario

DISTRIBUTIONS = ("unif", "skew")
QUALITY_MODELS = ("groups", "communities", "uniform")
MAX_GENERATED = 1_000_000

_GROUPS = 40
_MOST_GROUPS_EACH = 5
_COMMUNITIES = 6
_ALL_PAIRS_UP_TO = 300
_PEAKS = (0.3, 0.75)  # as shares of the day

Span = float | tuple[float, float]


def generate(
    workers: int = 1000,
    tasks: int = 500,
    *,
    capacity: int | tuple[int, int] = 4,
    min_team: int = 3,
    speed: Span = (0.01, 0.08),
    radius: Span = (0.10, 0.15),
    remaining_time: float = 3.0,
    distribution: str = "unif",
    quality: str = "groups",
    day: float = 0.0,
    duration: Span = 0.0,
    seed: int = 0,
) -> Scenario:
    """Draw a random scenario on the unit square. The defaults are the paper's.

    For one seed, worker i and task j keep their places and relations whatever the other arguments are.

    Args:
        workers: The number of workers.
        tasks: The number of tasks.
        capacity: The capacity of every task, or the lowest and highest capacity to draw from.
        min_team: B, the smallest team.
        speed: The speed of every worker, or a range over which speeds are spread in a bell curve.
        radius: The radius of every worker, or a range like that of `speed`.
        remaining_time: The time from the creation of a task to its deadline.
        distribution: "unif" spreads the places evenly. "skew" puts 80% of them around the centre.
        quality: The model of q: "groups", "communities" or "uniform".
        day: The length of time over which workers and tasks arrive. With 0, all are there at time 0.
        duration: How long a task takes once its team is there: one value or a range.
        seed: The same seed and arguments always give the same scenario.

    Returns:
        The scenario.

    Raises:
        InputError: An argument is out of range, or the model of q would list too many pairs.

    Example:
        >>> import casc_widgets as casc
        >>> casc.generate(40, 10, quality="communities", seed=5)
        <Scenario 'Generated (UNIF, communities, seed 5)': 40 workers, 10 tasks, B = 3>
    """
    workers = checks.whole("workers", workers, 0, MAX_GENERATED)
    tasks = checks.whole("tasks", tasks, 0, MAX_GENERATED)
    seed = checks.whole("seed", seed)
    skewed = checks.choice("distribution", distribution, DISTRIBUTIONS) == "skew"
    checks.choice("quality model", quality, QUALITY_MODELS)
    day = checks.number("day", day, 0)
    draws = partial(_draws, seed)
    worker_table = _points("w", draws(0, workers, 3), skewed).assign(
        speed=bell_curve("speed", speed, draws(1, workers, 1)[:, 0]),
        radius=bell_curve("radius", radius, draws(2, workers, 1)[:, 0]),
    )
    task_table = _points("t", draws(3, tasks, 3), skewed).assign(
        deadline=checks.number("remaining_time", remaining_time, 0),
        capacity=capacities(capacity, draws(4, tasks, 1)[:, 0]),
        duration=bell_curve("duration", duration, draws(6, tasks, 1)[:, 0]),
    )
    relations = draws(5, workers, _MOST_GROUPS_EACH + 1)
    if quality == "groups":
        cooperation = _memberships(worker_table["id"], relations)
    else:
        cooperation = _pair_qualities(worker_table, relations, quality == "communities")
    title = f"Generated ({distribution.upper()}, {quality}, seed {seed})"
    scenario = Scenario(worker_table, task_table, cooperation, min_team=min_team, title=title)
    return spread_over_day(scenario, day, seed) if day else scenario


def spread_over_day(scenario: Scenario, length: float, seed: int) -> Scenario:
    """Draw new arrival times between 0 and `length`. Each task stays open for as long as it did.

    Tasks come at a low rate, with two peaks. Half of the workers are there from the start, and the
    rest come during the first half. `now` is put at the first peak, so that `solve` finds a busy batch.
    """
    workers = scenario.workers
    tasks = scenario.tasks
    clock = np.linspace(0, 1, 241)
    demand = np.cumsum(0.5 + sum(np.exp(-(((clock - peak) / 0.1) ** 2)) for peak in _PEAKS))
    demand = (demand - demand[0]) / (demand[-1] - demand[0])
    created = (length * np.interp(_draws(seed, 7, len(tasks), 1)[:, 0], demand, clock)).round(6)
    arrival = (length * np.maximum(_draws(seed, 8, len(workers), 1)[:, 0] - 0.5, 0)).round(6)
    opened = tasks["created"] if has_arrivals(scenario) else scenario.now
    return scenario.replace(
        workers=workers.assign(arrival=arrival),
        tasks=tasks.assign(created=created, deadline=(created + tasks["deadline"] - opened).round(9)),
        now=length * _PEAKS[0],
    )


def has_arrivals(scenario: Scenario) -> bool:
    """Whether some workers, or some tasks, come later than others."""
    return scenario.workers["arrival"].nunique() > 1 or scenario.tasks["created"].nunique() > 1


def capacities(span: Span, uniform: Floats) -> Ints:
    """Whole numbers spread evenly over the span, from uniform draws."""
    fewest, most = (checks.whole("capacity", end, 1, MAX_CAPACITY) for end in _ends("capacity", span))
    return fewest + (uniform * (most - fewest + 1)).astype(np.int64)


def bell_curve(name: str, span: Span, uniform: Floats) -> Floats:
    """N(0, 0.2²) cut to [−1, 1] and mapped onto the span, from uniform draws."""
    low, high = _ends(name, span)
    return (low + (high - low) * (_cut_normal(uniform, 1.0) + 1) / 2).round(9)


def _draws(seed: int, stream: int, rows: int, columns: int) -> Floats:
    """Each purpose has its own stream, read row by row, so one more worker leaves the others as they were."""
    return np.random.default_rng([seed, stream]).random((rows, columns))


def _ends(name: str, span: Span) -> tuple[float, float]:
    ends = tuple(span) if isinstance(span, tuple | list) else (span, span)
    if len(ends) != 2:
        raise InputError(f"{name} must be one number or a pair (low, high), not {span!r}.")
    low, high = (checks.number(name, end, 0) for end in ends)
    if low > high:
        raise InputError(f"{name} runs from low to high, but {low:g} is above {high:g}.")
    return low, high


def _cut_normal(uniform: Floats, limit: float) -> Floats:
    tail = ndtr(-limit / 0.2)
    return 0.2 * ndtri(tail + uniform * (1 - 2 * tail))


def _points(prefix: str, draws: Floats, skewed: bool) -> pd.DataFrame:
    places = draws[:, :2]
    if skewed:
        places = np.where(draws[:, 2:] < 0.8, 0.5 + _cut_normal(places, 0.5), places)
    ids = pd.Series([f"{prefix}{row + 1}" for row in range(len(draws))], dtype="str")
    return pd.DataFrame({"id": ids, "x": places[:, 0].round(6), "y": places[:, 1].round(6)})


def _memberships(ids: pd.Series, draws: Floats) -> pd.DataFrame:
    """One to five draws from groups whose popularity falls with their rank, as on real platforms."""
    popularity = np.cumsum(1 / np.arange(1, _GROUPS + 1) ** 0.8)
    groups = np.searchsorted(popularity / popularity[-1], draws[:, 1:])
    rows, slots = np.nonzero(np.arange(_MOST_GROUPS_EACH) <= draws[:, :1] * _MOST_GROUPS_EACH)
    worker, group = np.divmod(np.unique(rows * _GROUPS + groups[rows, slots]), _GROUPS)
    names = pd.array([f"g{number + 1}" for number in range(_GROUPS)], dtype="str")
    return pd.DataFrame({"worker": pd.Categorical.from_codes(worker, ids), "group": names[group]})


def _pairs_that_may_meet(workers: pd.DataFrame) -> tuple[Ints, Ints]:
    if len(workers) <= _ALL_PAIRS_UP_TO:
        first, second = np.triu_indices(len(workers), 1)
        return first, second
    tree = KDTree(workers[["x", "y"]])
    span = 2 * workers["radius"].max()
    if (tree.count_neighbors(tree, span) - len(workers)) / 2 > MAX_COOPERATION_ROWS:
        raise InputError(
            f"This model of q would list more than {MAX_COOPERATION_ROWS:,} pairs. "
            "Use fewer workers, smaller radii, or the quality model 'groups'."
        )
    first, second = tree.query_pairs(span, output_type="ndarray").T
    return first, second


def _pair_qualities(workers: pd.DataFrame, draws: Floats, communities: bool) -> pd.DataFrame:
    a, b = _pairs_that_may_meet(workers)
    # A hash of the two workers' own draws, so a pair's q does not depend on who else is there.
    keys = (draws[:, 1] * 2**53).astype(np.uint64)
    mixed = keys[a] * np.uint64(0x9E3779B97F4A7C15) + keys[b]
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    quality = mixed / 2.0**64
    if communities:
        community = (draws[:, 0] * _COMMUNITIES).astype(int)
        quality = 0.4 * quality + 0.6 * (community[a] == community[b])
    first, second = (pd.Categorical.from_codes(rows, workers["id"]) for rows in (a, b))
    return pd.DataFrame({"worker_a": first, "worker_b": second, "quality": quality.round(3)})
