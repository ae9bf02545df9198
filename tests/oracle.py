"""Tiny seeded scenarios, and the paper's definitions in plain Python. Nothing here calls a solver."""

import math
import random
import threading
from functools import cache
from itertools import combinations, count, permutations

import pandas as pd

from casc_widgets import Scenario


class Case:
    """Mixed capacities, ties, shared spots, and one of the three cooperation tables."""

    def __init__(self, seed, workers=None, tasks=None, min_team=None, extra_seats=2):
        draw = random.Random(seed)
        self.workers = [f"w{i}" for i in range(workers or draw.randint(4, 10))]
        self.tasks = [f"t{j}" for j in range(tasks or draw.randint(1, 4))]
        self.min_team = min_team or draw.choice((2, 2, 3, 3, 4))
        self.alpha, self.omega = draw.choice(((0.5, 0.5), (0.5, 0.5), (0.0, 0.1), (0.3, 0.9)))
        place = {name: (draw.randint(0, 4), draw.randint(0, 4)) for name in self.workers + self.tasks}
        radius = {name: draw.choice((2, 3, 5, 9)) for name in self.workers}
        speed = {name: draw.choice((1, 2, 2)) for name in self.workers}
        deadline = {name: draw.choice((1, 3, 5)) for name in self.tasks}
        spare = [-1, *[seats for seats in range(extra_seats + 1) for _ in range(3)]]
        self.capacity = {name: self.min_team + draw.choice(spare) for name in self.tasks}
        self.valid = {
            (w, t)
            for w in self.workers
            for t in self.tasks
            if math.dist(place[w], place[t]) <= min(radius[w], speed[w] * deadline[t])
        }
        table = (self._listed, self._groups, self._history)[seed % 3](draw)
        self.scenario = Scenario(
            pd.DataFrame(
                [(w, *place[w], speed[w], radius[w]) for w in self.workers],
                columns=["id", "x", "y", "speed", "radius"],
            ),
            pd.DataFrame(
                [(t, *place[t], deadline[t], self.capacity[t]) for t in self.tasks],
                columns=["id", "x", "y", "deadline", "capacity"],
            ),
            table,
            min_team=self.min_team,
            alpha=self.alpha,
            omega=self.omega,
        )

    def _listed(self, draw):
        tied = draw.random() < 0.4
        listed = {
            pair: draw.choice((0, 0.5, 1)) if tied else draw.random()
            for pair in permutations(self.workers, 2)
            if draw.random() < 0.7
        }
        self.q = {
            (a, b): listed.get((a, b), listed.get((b, a), self.omega))
            for a, b in permutations(self.workers, 2)
        }
        return pd.DataFrame(
            [(*pair, q) for pair, q in listed.items()], columns=["worker_a", "worker_b", "quality"]
        )

    def _groups(self, draw):
        groups = {w: set(draw.sample(range(6), draw.randint(0, 3))) for w in self.workers}
        if draw.random() < 0.5:  # more groups than a signature has bits
            groups[self.workers[0]] |= set(range(6, 70))
        self.q = {
            (a, b): self._blend(len(groups[a] & groups[b]) / max(len(groups[a] | groups[b]), 1))
            for a, b in permutations(self.workers, 2)
        }
        return pd.DataFrame([(w, f"g{g}") for w in groups for g in groups[w]], columns=["worker", "group"])

    def _history(self, draw):
        past = [
            (draw.sample(self.workers, draw.randint(1, 4)), draw.random())
            for _ in range(2 * len(self.workers))
        ]
        self.q = {}
        for a, b in permutations(self.workers, 2):
            ratings = [rating for team, rating in past if a in team and b in team]
            self.q[a, b] = self._blend(sum(ratings) / len(ratings)) if ratings else self.omega
        rows = [(f"h{k}", w, rating) for k, (team, rating) in enumerate(past) for w in team]
        return pd.DataFrame(rows, columns=["task", "worker", "rating"])

    def _blend(self, mean):
        return self.alpha * self.omega + (1 - self.alpha) * mean

    def candidates(self, task):
        return [w for w in self.workers if (w, task) in self.valid]

    def worth(self, team, task):
        if len(team) > self.capacity[task]:
            return max(self.worth(kept, task) for kept in combinations(team, self.capacity[task]))
        if len(team) < self.min_team:
            return 0.0
        return sum(self.q[pair] for pair in permutations(team, 2)) / (len(team) - 1)

    def score(self, task_of):
        return sum(self.worth(team(task_of, task), task) for task in self.tasks)

    def utility(self, task_of, worker, task):
        if task is None:
            return 0.0
        others = [w for w in team(task_of, task) if w != worker]
        return self.worth([*others, worker], task) - self.worth(others, task)

    def best_utility(self, task_of, worker):
        return max(
            [0.0, *(self.utility(task_of, worker, t) for t in self.tasks if (worker, t) in self.valid)]
        )

    def regret(self, task_of):
        return max(
            self.best_utility(task_of, w) - self.utility(task_of, w, task_of.get(w)) for w in self.workers
        )

    def is_feasible(self, task_of):
        sizes = {task: len(team(task_of, task)) for task in task_of.values()}
        return set(task_of.items()) <= self.valid and all(
            self.min_team <= size <= self.capacity[task] for task, size in sizes.items()
        )

    def teams(self, task):
        for size in range(self.min_team, self.capacity[task] + 1):
            yield from combinations(self.candidates(task), size)

    def optimum(self):
        options = [
            [(frozenset(team), self.worth(team, task)) for team in self.teams(task)] for task in self.tasks
        ]

        @cache
        def best(at, taken):
            if at == len(options):
                return 0.0
            staffed = (worth + best(at + 1, taken | team) for team, worth in options[at] if not team & taken)
            return max([best(at + 1, taken), *staffed])

        return best(0, frozenset())

    def upper(self):
        """Equation 9."""
        partners = self.min_team - 1
        mean = {
            a: sum(sorted(self.q[a, b] for b in self.workers if b != a)[-partners:]) / partners
            for a in self.workers
        }
        by_task = sum(
            sum(sorted(mean[w] for w in self.candidates(t))[-self.capacity[t] :]) for t in self.tasks
        )
        return min(sum(mean.values()), by_task)


class Countdown(threading.Event):
    """Cancels a run at the nth time that it asks."""

    def __init__(self, checks):
        super().__init__()
        self.checks, self.asked = checks, count()

    def is_set(self):
        return next(self.asked) >= self.checks


def team(task_of, task):
    return [worker for worker, its_task in task_of.items() if its_task == task]


def as_dict(assignment):
    task_of = dict(zip(assignment["worker"], assignment["task"], strict=True))
    assert len(task_of) == len(assignment), "a worker is assigned twice"
    return task_of
