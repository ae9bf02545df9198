"""A few invented workers with random qualities, for a drawn exercise. The solvers work out its answer."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from random import Random

import numpy as np

from ...core.game import Position
from ...core.scenario import Scenario
from ...core.teams import IDLE
from ..parts.cases import small_scenario

# No lesson's text has these names, so that nobody looks for their qualities elsewhere.
_NAMES = ("Abe", "Bea", "Cal", "Dot", "Eli", "Fay", "Guy", "Hui", "Ida", "Joe", "Kit", "Leo", "Max", "Nia")


def names(random: Random, count: int) -> list[str]:
    return sorted(random.sample(_NAMES, count))


def figure(value: float) -> str:
    """A number to two decimals, with no zeros at its end."""
    return f"{round(value + np.sign(value) * 1e-9, 2) + 0:,.10g}".replace("-", "−")


def bracketed(value: float) -> str:
    return f"({figure(value)})" if value < -1e-9 else figure(value)


def added(values: Iterable[float]) -> str:
    return " + ".join(map(figure, values))


def paragraphs(*texts: str) -> str:
    return "\n\n".join(texts)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["--"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


class Crew:
    """Each pair's q is a number of tenths. Teams are given as names."""

    def __init__(self, random: Random, size: int) -> None:
        self.names = names(random, size)
        self._qualities = {pair: random.randint(1, 9) / 10 for pair in combinations(self.names, 2)}

    def q(self, one: str, other: str) -> float:
        return self._qualities[min(one, other), max(one, other)]

    def pairs(self, team: Iterable[str]) -> list[float]:
        return [self.q(*pair) for pair in combinations(sorted(team), 2)]

    @property
    def table(self) -> str:
        rows = ([a, *("" if a == b else figure(self.q(a, b)) for b in self.names)] for a in self.names)
        return markdown_table(["q", *self.names], rows)

    def working(self, team: Sequence[str], worth: float) -> str:
        """Equation 2 with this team's numbers."""
        pairs = self.pairs(team)
        if len(team) == 2:
            return f"2 × {added(pairs)} = {figure(worth)}"
        return f"2 × ({added(pairs)}) / {len(team) - 1} = {figure(worth)}"

    def scenario(
        self, capacities: Mapping[str, int], min_team: int, only: Mapping[str, str] | None = None
    ) -> Scenario:
        """Every worker can reach every task, but for those who can reach `only` one."""
        places = {task: float(at) for at, task in enumerate(capacities)}
        workers = {
            name: (places[only[name]], 0.0, 0.5) if only and name in only else (0.0, 0.0, 9.0)
            for name in self.names
        }
        tasks = {task: (places[task], 0.0, capacity) for task, capacity in capacities.items()}
        return small_scenario("", workers, tasks, list(self._qualities.values()), min_team)

    def worth(self, scenario: Scenario, team: Iterable[str]) -> float:
        return scenario.worth(f"w{self.names.index(name) + 1}" for name in team)

    def position(self, scenario: Scenario, *teams: Sequence[str]) -> Position:
        """With a team for each task, in order."""
        task_of = {name: task for task, team in enumerate(teams) for name in team}
        return Position(scenario.batch, np.array([task_of.get(name, IDLE) for name in self.names], np.int64))
