"""Tiny seeded scenarios with rules, and those rules in plain Python. Nothing here calls a solver."""

import math
import random
from collections import Counter
from itertools import combinations, permutations

import pandas as pd

from casc_widgets import Scenario

SKILLS = ("driver", "nurse", "cook")


class RuleCase:
    """Each rule is in use in most seeds. q is asymmetric, and tasks often share a spot."""

    def __init__(self, seed, workers=8, tasks=3, largest=4):
        draw = random.Random(seed)
        self.workers = [f"w{i}" for i in range(workers)]
        self.tasks = [f"t{j}" for j in range(tasks)]
        spots = [(draw.randint(0, 4), draw.randint(0, 4)) for _ in range(tasks)]
        place = {w: (draw.randint(0, 4), draw.randint(0, 4)) for w in self.workers}
        place |= {t: draw.choice(spots) for t in self.tasks}
        radius = {w: draw.choice((2.5, 4, 9)) for w in self.workers}
        self.distance = {(w, t): math.dist(place[w], place[t]) for w in self.workers for t in self.tasks}
        self.valid = {(w, t) for (w, t), away in self.distance.items() if away <= radius[w]}
        self.q = {pair: draw.choice((0, 0.5, 1, draw.random())) for pair in permutations(self.workers, 2)}

        def how_often():
            return draw.choice((0, 0.2, 0.5, 0.9))

        self.capacity = {t: draw.randint(1, largest) for t in self.tasks}
        self.min_team = {t: draw.randint(1, self.capacity[t]) for t in self.tasks}
        self.skills = {w: {skill for skill in SKILLS if draw.random() < 0.45} for w in self.workers}
        share = how_often() / 2
        self.needed = {
            t: Counter(
                {s: min(draw.choice((1, 1, 2)), self.capacity[t]) for s in SKILLS if draw.random() < share}
            )
            for t in self.tasks
        }
        share = how_often()
        self.must_staff = {t for t in self.tasks if draw.random() < share}
        share = how_often()
        must_place = {w for w in self.workers if draw.random() < share}
        self.pinned = {}
        for w, t in draw.sample(sorted(self.valid), min(draw.choice((0, 1, 2)), len(self.valid))):
            if t not in self.pinned.values():
                self.pinned[w] = t
        self.valid = {(w, t) for w, t in self.valid if self.pinned.get(w, t) == t}
        self.must_place = must_place | set(self.pinned)
        share = how_often() / 3
        self.apart = {pair for pair in combinations(self.workers, 2) if draw.random() < share}
        self.travel_cost = draw.choice((0, 0, 0.05, 0.4))
        share = draw.choice((0, 0, 0.4, 0.9))
        self.keep = {
            w: draw.choice([*self.tasks, "gone"]) for w in [*self.workers, "left"] if draw.random() < share
        }
        self.scenario = Scenario(
            pd.DataFrame(
                {
                    "id": w,
                    "x": place[w][0],
                    "y": place[w][1],
                    "speed": 9,
                    "radius": radius[w],
                    "skills": "; ".join(sorted(self.skills[w])) or None,
                    "pinned_to": self.pinned.get(w),
                    "apart_from": "; ".join(b for a, b in sorted(self.apart) if a == w) or None,
                    "must_place": w in must_place,
                }
                for w in self.workers
            ),
            pd.DataFrame(
                {
                    "id": t,
                    "x": place[t][0],
                    "y": place[t][1],
                    "deadline": 9,
                    "capacity": self.capacity[t],
                    "min_team": self.min_team[t],
                    "skills_needed": "; ".join(f"{skill}:{count}" for skill, count in self.needed[t].items())
                    or None,
                    "must_staff": t in self.must_staff,
                }
                for t in self.tasks
            ),
            pd.DataFrame(
                [(*pair, q) for pair, q in self.q.items()], columns=["worker_a", "worker_b", "quality"]
            ),
            min_team=5,
            travel_cost=self.travel_cost,
        ).replace(keep=self.keep or None)

    def may_sit(self, team, task):
        """What holds during the game too."""
        return (
            len(team) <= self.capacity[task]
            and all((w, task) in self.valid for w in team)
            and not any(pair in self.apart for pair in permutations(team, 2))
        )

    def is_complete(self, team, task):
        brought = Counter(skill for w in team for skill in self.skills[w])
        return len(team) >= self.min_team[task] and not self.needed[task] - brought

    def net(self, team, task):
        worth = sum(self.q[pair] for pair in permutations(team, 2)) / max(len(team) - 1, 1)
        return worth - self.travel_cost * sum(self.distance[w, task] for w in team)

    def teams(self, task):
        for size in range(1, self.capacity[task] + 1):
            for team in combinations(self.workers, size):
                if self.may_sit(team, task) and self.is_complete(team, task):
                    yield team

    def teams_of(self, task_of):
        return {task: [w for w in task_of if task_of[w] == task] for task in set(task_of.values())}

    def is_feasible(self, task_of):
        return all(
            self.may_sit(team, t) and self.is_complete(team, t) for t, team in self.teams_of(task_of).items()
        )

    def standing(self, task_of):
        """Unmet musts, changes and net score. Incomplete teams count as idle."""
        teams = {t: team for t, team in self.teams_of(task_of).items() if self.is_complete(team, t)}
        placed = {w: t for t, team in teams.items() for w in team}
        return (
            len(self.must_place - set(placed)) + len(self.must_staff - set(teams)),
            sum(w in self.workers and placed.get(w) != t for w, t in self.keep.items()),
            sum(self.net(team, t) for t, team in teams.items()),
        )

    def rank(self, task_of):
        """Lower is better."""
        unmet, changes, net = self.standing(task_of)
        return unmet, changes, -round(net, 7)

    def plans(self, at=0):
        if at == len(self.tasks):
            return [{}]
        later = self.plans(at + 1)
        task = self.tasks[at]
        return later + [
            plan | dict.fromkeys(team, task)
            for team in self.teams(task)
            for plan in later
            if not any(w in plan for w in team)
        ]

    def lone_moves(self, task_of):
        """Every position that one worker can bring about. A full team leaves a member out."""
        for worker in self.workers:
            rest = {w: t for w, t in task_of.items() if w != worker}
            yield rest
            for task in self.tasks:
                team = [w for w in rest if rest[w] == task]
                for left_out in team if len(team) == self.capacity[task] else [None]:
                    if self.may_sit([*(w for w in team if w != left_out), worker], task):
                        yield {w: t for w, t in rest.items() if w != left_out} | {worker: task}

    def is_equilibrium(self, task_of):
        return min(map(self.rank, self.lone_moves(task_of))) >= self.rank(task_of)

    def travel(self, task_of):
        return sum(self.distance[pair] for pair in task_of.items())
