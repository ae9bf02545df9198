"""Rules that no plan can keep, however many workers there are."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from ...base.compiled import Ints
from ...base.phrases import counted, listed
from ..report import FAULTS_OF_A_KIND, Fault, quoted
from ..rule_cells import items_of, needs_of
from ..table import Table

# For workers and their tasks: why a pair is out of reach, by its position.
OutOfReach = Callable[[Ints, Ints], Mapping[int, str]]


@dataclass(frozen=True, eq=False)
class RuleCheck:
    frames: Mapping[str, pd.DataFrame]  # the clean "workers" and "tasks"
    columns: Mapping[str, pd.Series]  # their rule columns
    typed: Mapping[str, Table]  # the same tables as they were typed, if they were
    headers: Mapping[str, str]  # of the rule columns, as they were typed

    def faults(self, out_of_reach: OutOfReach) -> list[Fault]:
        checks = {
            "min_team": [self._teams_too_large()],
            "skills_needed": [self._too_many_skilled()],
            "apart_from": [self._impossible_to_part()],
            "pinned_to": [self._too_many_pins(), self._pins_out_of_reach(out_of_reach)],
        }
        faults: list[Fault] = []
        for found in (found for name in checks if name in self.columns for found in checks[name]):
            faults += islice(found, FAULTS_OF_A_KIND)
            if rest := sum(1 for _ in found):
                faults.append(faults[-1]._replace(cause=f"the same in {counted(rest, 'more row')}.", row=""))
        return faults

    def _teams_too_large(self) -> Iterator[Fault]:
        smallest = self.columns["min_team"].fillna(0).to_numpy(np.int64)
        for task in np.flatnonzero(smallest > self._seats).tolist():
            cause = (
                f"{self._name('tasks', task)} needs at least {counted(int(smallest[task]), 'worker')}, "
                f"but its capacity is {self._seats[task]:,}."
            )
            yield self._fault("tasks", task, "min_team", cause)

    def _too_many_skilled(self) -> Iterator[Fault]:
        codes, cells = pd.factorize(self.columns["skills_needed"])
        needs = [needs_of(cell) for cell in cells]
        most = np.array([*(max(need.values(), default=0) for need in needs), 0])[codes]
        for task in np.flatnonzero(most > self._seats).tolist():
            need = needs[codes[task]]
            cause = (
                f"{self._name('tasks', task)} needs {counted(int(most[task]), 'worker')} with the skill "
                f"{quoted(max(need, key=need.__getitem__))}, but its capacity is {self._seats[task]:,}."
            )
            yield self._fault("tasks", task, "skills_needed", cause)

    def _impossible_to_part(self) -> Iterator[Fault]:
        ids = pd.Index(self.frames["workers"]["id"])
        seen = set()
        for worker, cell in zip(*self._filled("apart_from"), strict=True):
            for other in (ids.get_loc(name) for name in items_of(cell) if name in ids):
                if other == worker:
                    cause = f"{self._name('workers', worker)} cannot be kept apart from themselves."
                    yield self._fault("workers", worker, "apart_from", cause)
                elif self._pins[worker] == self._pins[other] >= 0 and (other, worker) not in seen:
                    seen.add((worker, other))
                    cause = (
                        f"{self._workers([worker, other])} are kept apart, but both are pinned to "
                        f"{self._name('tasks', self._pins[worker])}. Remove one of these rules."
                    )
                    yield self._fault("workers", worker, "apart_from", cause)

    def _too_many_pins(self) -> Iterator[Fault]:
        counts = np.bincount(self._pins[self._pins >= 0], minlength=len(self._seats))
        order = np.argsort(self._pins, kind="stable")
        for task in np.flatnonzero(counts > self._seats).tolist():
            first = np.searchsorted(self._pins, task, sorter=order)
            workers = order[first : first + counts[task]].tolist()
            cause = (
                f"{self._name('tasks', task, with_row=True)} has a capacity of {self._seats[task]:,}, "
                f"but {counted(len(workers), 'worker')} {'are' if workers[1:] else 'is'} pinned to it: "
                f"{self._workers(workers)}."
            )
            yield self._fault("workers", workers[-1], "pinned_to", cause)

    def _pins_out_of_reach(self, out_of_reach: OutOfReach) -> Iterator[Fault]:
        workers = np.flatnonzero(self._pins >= 0)
        for at, why in sorted(out_of_reach(workers, self._pins[workers]).items()):
            worker = workers[at]
            cause = (
                f"{self._name('workers', worker)} is pinned to {self._name('tasks', self._pins[worker])}, "
                f"which is out of reach: {why}."
            )
            yield self._fault("workers", worker, "pinned_to", cause)

    @cached_property
    def _seats(self) -> Ints:
        return self.frames["tasks"]["capacity"].to_numpy(np.int64)

    @cached_property
    def _pins(self) -> Ints:
        if "pinned_to" not in self.columns:
            return np.full(len(self.frames["workers"]), -1)
        return pd.Index(self.frames["tasks"]["id"]).get_indexer(self.columns["pinned_to"])

    def _filled(self, column: str) -> tuple[list[int], list[str]]:
        rows = np.flatnonzero(self.columns[column].notna())
        return rows.tolist(), self.columns[column].iloc[rows].tolist()

    def _name(self, kind: str, at: int, *, with_row: bool = False) -> str:
        table = self.frames[kind]
        id = table["id"].iloc[at]
        name = table["name"].iloc[at] if "name" in table else None
        is_named = isinstance(name, str) and name not in ("", id)
        remarks = [f"id {quoted(id)}"] * is_named
        if with_row and kind in self.typed:
            remarks.append(f"row {self.typed[kind].cells.index[at]}")
        return quoted(name if is_named else id) + f" ({', '.join(remarks)})" * bool(remarks)

    def _workers(self, rows: list[int]) -> str:
        return listed([self._name("workers", at, with_row=True) for at in rows], most=12)

    def _fault(self, kind: str, at: int, column: str, cause: str) -> Fault:
        if kind not in self.typed:
            return Fault(kind, cause, column=column)
        table = self.typed[kind]
        return Fault(table.source, cause, str(table.cells.index[at]), self.headers.get(column, column))
