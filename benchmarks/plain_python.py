"""Algorithms 2 and 3 as the pseudo-code reads, in plain Python: the yardstick for speed.

It is given valid pairs and qualities ready-made, and a task proposes again only when it has lost a member.
"""

from itertools import combinations

import numpy as np

from casc_widgets.core.bonds import qualities
from casc_widgets.core.scenario import Scenario


class PlainSolver:
    def __init__(self, scenario: Scenario) -> None:
        batch, everyone = scenario.batch, np.arange(len(scenario.workers))
        q = qualities(batch.quality, everyone[:, None], everyone)
        self.bond: list[list[float]] = (q + q.T).tolist()
        self.candidates = [batch.candidates(task).tolist() for task in range(batch.task_count)]
        self.options = [batch.options(worker).tolist() for worker in everyone]
        self.capacity, self.min_team = batch.rules.capacity.tolist(), scenario.min_team
        self.teams: list[list[int]] = [[] for _ in self.candidates]
        self.task_of: dict[int, int] = {}

    def worth(self, team: list[int]) -> float:
        if len(team) < self.min_team:
            return 0.0
        return sum(self.bond[a][b] for a, b in combinations(team, 2)) / (len(team) - 1)

    def joined(self, task: int, worker: int) -> list[int]:
        team = [*self.teams[task], worker]
        return max(map(list, combinations(team, min(len(team), self.capacity[task]))), key=self.worth)

    def gain(self, task: int, worker: int) -> float:
        return self.worth(self.joined(task, worker)) - self.worth(self.teams[task])

    def staff(self, task: int, team: list[int]) -> None:
        for worker in self.teams[task]:
            del self.task_of[worker]
        self.teams[task] = team
        self.task_of |= dict.fromkeys(team, task)

    def free(self, task: int) -> list[int]:
        return [worker for worker in self.candidates[task] if worker not in self.task_of]

    def propose(self, task: int) -> list[int]:
        free = self.free(task)
        if min(len(free), self.capacity[task]) < self.min_team:
            return []
        team = list(max(combinations(free, 2), key=lambda pair: self.bond[pair[0]][pair[1]]))
        while len(team) < self.min_team:
            others = (worker for worker in free if worker not in team)
            team.append(max(others, key=lambda worker: sum(self.bond[worker][member] for member in team)))
        return team

    def tpg(self) -> None:
        offers = {task: team for task in range(len(self.teams)) if (team := self.propose(task))}
        while offers:
            taken = set(max(offers.values(), key=self.worth))
            rivals = [task for task, team in offers.items() if set(team) == taken]
            winner = max(rivals, key=lambda task: len(self.free(task)))
            self.staff(winner, offers.pop(winner))
            renewed = {
                task: self.propose(task) if taken & set(team) else team for task, team in offers.items()
            }
            offers = {task: team for task, team in renewed.items() if team}
        while True:
            roomy = [task for task, team in enumerate(self.teams) if 0 < len(team) < self.capacity[task]]
            additions = (
                (self.gain(task, worker), task, worker) for task in roomy for worker in self.free(task)
            )
            gain, task, worker = max(additions, default=(0.0, 0, 0))
            if gain <= 1e-9:
                return
            self.staff(task, self.joined(task, worker))

    def respond(self, worker: int) -> bool:
        here = self.task_of.get(worker)
        rest = [] if here is None else [member for member in self.teams[here] if member != worker]
        now = 0.0 if here is None else self.worth(self.teams[here]) - self.worth(rest)
        elsewhere = ((self.gain(task, worker), task) for task in self.options[worker] if task != here)
        best, there = max(elsewhere, default=(0.0, 0))
        if max(best, 0.0) <= now + 1e-9:
            return False
        if here is not None:
            self.staff(here, rest)
        if best > 0:
            self.staff(there, self.joined(there, worker))
        return True

    def gt(self) -> float:
        self.tpg()
        while sum(map(self.respond, range(len(self.options)))):
            pass
        return sum(map(self.worth, self.teams))
