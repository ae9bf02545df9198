"""What every layout is read into. Ids are numbered as they come, so memory follows what is kept."""

from array import array
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path

import numpy as np

from ...base.compiled import Floats, Ints
from ...base.errors import InputError
from ...base.limits import MAX_COOPERATION_ROWS, MAX_ROWS
from .tally import Tally


class Register:
    """The users, the places or the groups, with the first location given for each."""

    def __init__(self, noun: str, prefix: str) -> None:
        self.noun = noun
        self.prefix = prefix
        self._numbers: dict[str, int] = {}
        self._places = array("d")

    def __len__(self) -> int:
        return len(self._numbers)

    @property
    def places(self) -> Floats:
        """(lon, lat), in the order of the numbers."""
        return np.frombuffer(self._places).reshape(-1, 2)

    def add(self, ids: np.ndarray, places: Floats | None = None) -> Ints:
        known = len(self)
        number = self._numbers.setdefault
        numbers = np.array([number(name, len(self._numbers)) for name in ids], np.int64)
        if len(self) > MAX_ROWS:
            raise InputError(
                f"There are more than {MAX_ROWS:,} {self.noun}, the limit. Cut to one city with --box."
            )
        if places is not None:
            distinct, first = np.unique(numbers, return_index=True)
            self._places.frombytes(places[first[distinct >= known]].tobytes())
        return numbers

    def find(self, ids: np.ndarray) -> Ints:
        """-1 for an id that was never added."""
        return np.fromiter(map(self._numbers.get, ids, repeat(-1)), np.int64, len(ids))

    def take_ids(self) -> list[str]:
        """The ids as a scenario has them, such as u17. It empties the register, to free the memory."""
        ids = []
        while self._numbers:
            ids.append(self.prefix + self._numbers.popitem()[0])
        self._numbers.clear()
        return ids[::-1]


class Links:
    """Who is in which group, or visited which venue, and at what time of day if that is wanted."""

    def __init__(self) -> None:
        self._users = array("i")
        self._groups = array("i")
        self._hours = array("f")

    def add(self, users: Ints, groups: Ints, hours: Floats | None = None) -> None:
        self._users.frombytes(users.astype(np.intc).tobytes())
        self._groups.frombytes(groups.astype(np.intc).tobytes())
        if hours is not None:
            self._hours.frombytes(hours.astype(np.float32).tobytes())
        if len(self._users) > MAX_COOPERATION_ROWS:
            raise InputError(
                f"More than {MAX_COOPERATION_ROWS:,} rows are kept, the limit. Cut to one city with --box."
            )

    @property
    def users(self) -> np.ndarray:
        return np.frombuffer(self._users, np.intc)

    @property
    def groups(self) -> np.ndarray:
        return np.frombuffer(self._groups, np.intc)

    @property
    def hours(self) -> np.ndarray:
        return np.frombuffer(self._hours, np.float32)


@dataclass
class Population:
    """With check-ins, `groups` is `sites`: a person's venues stand in for groups, and for a location."""

    layout: str
    files: list[Path]
    sites: Register
    groups: Register
    users: Register = field(default_factory=lambda: Register("users", "u"))
    links: Links = field(default_factory=Links)
    tallies: list[Tally] = field(default_factory=list)

    def tally(self, name: str, noun: str = "rows", rows: int = 0) -> Tally:
        self.tallies.append(Tally(name, noun, rows))
        return self.tallies[-1]

    @property
    def what_is_generated(self) -> str:
        stand_ins = (
            " The data has no homes, groups or ratings either: a user is placed amid the venues visited, "
            "and shared venues give the cooperation quality."
        )
        generated = "Speeds, radii, capacities and deadlines are generated, not part of the data."
        return generated + stand_ins * (self.groups is self.sites)

    @property
    def report(self) -> str:
        return "\n".join(map(str, self.tallies))
