"""Which column is which, from its header."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from ...core.cooperation import TABLE_COLUMNS, WORKER_COLUMNS
from .report import Report, Understood, option, quoted, some
from .table import Column, Table
from .units import UNITS

PREVIEW_ROWS = 8

_PLACES = {
    "x": "x xcoord xcoordinate coordx posx xpos locationx easting",
    "y": "y ycoord ycoordinate coordy posy ypos locationy northing",
    "lat": "lat latitude locationlat",
    "lon": "lon lng long longitude locationlon locationlng",
}
_WORKER = "worker workerid user userid member memberid employee employeeid person personid staffid"
_SYNONYMS = {
    "workers": {
        "id": "id workerid userid employeeid staffid personid memberid identifier worker user employee",
        "name": "name workername fullname employeename displayname label",
        **_PLACES,
        "speed": "speed velocity travelspeed movingspeed workerspeed",
        "radius": "radius workingradius workradius serviceradius range reach maxdistance",
        "arrival": "arrival arrivaltime arrives arrived arrivedat availablefrom availableat",
    },
    "tasks": {
        "id": "id taskid jobid eventid orderid identifier task job event",
        "name": "name taskname jobname eventname title label",
        **_PLACES,
        "deadline": "deadline due duedate duetime dueat dueby expires expiresat expiry deadlinetime",
        "capacity": "capacity cap maxworkers maxteam maxteamsize teamsize taskcapacity",
        "created": (
            "created createdat createdtime createdon creationtime creation posted postedat releasetime"
        ),
        "duration": "duration servicetime worktime taskduration",
    },
    "cooperation": {
        "worker_a": (
            "workera worker1 workeraid worker1id workerida workerid1 "
            "workeri usera user1 ida id1 a i from source worker"
        ),
        "worker_b": (
            "workerb worker2 workerbid worker2id workeridb workerid2 workerk "
            "workerj userb user2 idb id2 b j k to target partner colleague"
        ),
        "quality": "quality q cooperationquality cooperation cooperationscore score weight rating value",
    },
    "history": {
        "task": "task taskid job jobid event eventid pasttask project projectid",
        "worker": _WORKER,
        "rating": "rating stars starrating score quality grade",
    },
    "memberships": {
        "worker": f"{_WORKER} id",
        "group": "group groupid groupname team teamid club community venue venueid",
    },
}
# For each kind of table, each spelling with its meaning, the surest first.
_MEANINGS = {
    kind: {spelling: name for name, spellings in names.items() for spelling in spellings.split()}
    for kind, names in _SYNONYMS.items()
}
_MEASURED = ("x", "y", "lat", "lon", "speed", "radius", "arrival", "deadline", "created", "duration")
_INDEX_HEADER = re.compile(r"(unnamed\d+)?")
_LONGEST_HEADER = 100
_SUPPLIABLE = ("speed", "radius", "deadline", "capacity")


def plain(header: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


@lru_cache(maxsize=4096)
def _spelling_and_unit(kind: str, header: str) -> tuple[str, str]:
    """("radius", "km") for "Radius (km)" or "radius_km"; ("", "") for a header that we do not know."""
    known = _MEANINGS[kind]
    if len(header) > _LONGEST_HEADER:
        return "", ""
    if plain(header) in known:
        return plain(header), ""
    header = unicodedata.normalize("NFKC", header)
    if (remark := re.fullmatch(r"(.*?)[(\[](.*)[)\]]\W*", header)) and plain(remark[1]) in known:
        return plain(remark[1]), remark[2].strip()
    for gap in re.finditer(r"[\s_,/-]+(?:in[\s_]+)?|(?<=[a-z])(?=[A-Z])", header):
        spelling, unit = plain(header[: gap.start()]), header[gap.end() :]
        if known.get(spelling) in _MEASURED and any(plain(unit) in units for units in UNITS.values()):
            return spelling, unit
    return "", ""


def meanings(kind: str, headers: Iterable[str]) -> set[str]:
    """The columns of a kind of table that the headers name."""
    return {_MEANINGS[kind].get(_spelling_and_unit(kind, header)[0], "") for header in headers} - {""}


def likeliest_kind(headers: list[str], kinds: Iterable[str] = _SYNONYMS) -> str | None:
    """The kind of table of which the headers name the most columns, and at least two."""
    found = {kind: meanings(kind, headers) for kind in kinds}

    def fit(kind: str) -> tuple[int, bool]:
        return len(found[kind]), len(found[kind]) == len(_SYNONYMS[kind])

    best = max(found, key=fit)
    return best if len(found[best]) >= 2 else None


def is_complete(kind: str | None, headers: Iterable[str]) -> bool:
    """Whether the headers name all the columns of a kind of cooperation table."""
    return kind in TABLE_COLUMNS and len(meanings(kind, headers)) == len(TABLE_COLUMNS[kind])


@dataclass
class Layout:
    """Where a table keeps each column that means something."""

    table: Table
    kind: str
    report: Report
    at: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # as the headers state them

    def __post_init__(self) -> None:
        order, claims = list(_MEANINGS[self.kind]), []
        for at, header in enumerate(self.table.headers):
            spelling, unit = _spelling_and_unit(self.kind, header)
            if spelling and header not in self.table.extras:
                claims.append((order.index(spelling), bool(unit), at, _MEANINGS[self.kind][spelling], unit))
        ranks: dict[str, tuple[int, bool]] = {}
        for rank, has_unit, at, name, unit in sorted(claims):
            if name not in self.at:
                self.at[name], self.units[name], ranks[name] = at, unit, (rank, has_unit)
            elif ranks[name] == (rank, has_unit) or (
                name in _MEASURED and ranks[name][0] != order.index(name)
            ):
                self._refuse_rival(name, self.table.columns[at])

    def __getitem__(self, name: str) -> Column:
        return self.table.columns[self.at[name]]

    def __contains__(self, name: str) -> bool:
        return name in self.at

    @property
    def index_column(self) -> int | None:
        """The first column, if it has no header, as pandas writes its index."""
        headers = self.table.headers
        return 0 if headers and _INDEX_HEADER.fullmatch(plain(headers[0])) and not self.table.exact else None

    def require(self, name: str) -> bool:
        if name not in self:
            supply = f" Add it, or give one value for all with {option(name)}." if name in _SUPPLIABLE else ""
            self.lacks(f"there is no column {name!r}", supply)
        return name in self

    def lacks(self, what: str, advice: str = "") -> None:
        self.report.fault(
            self.table.source,
            f"{what} among {some(filter(None, self.table.headers), most=12) or 'its columns'}.{advice}",
        )

    def assembled(self, clean: dict[str, object]) -> pd.DataFrame:
        """The clean columns, and the user's other columns after them."""
        places = {name: self.at.get(name, len(self.table.headers)) for name in clean}
        for at, column in enumerate(self.table.columns):
            if at in self.at.values() or (at == self.index_column and _counts_rows(column)):
                continue
            name = self.table.headers[at] or f"column {at + 1}"
            while name in clean or self._is_reserved(name):
                name += " (unused)"
            clean[name], places[name] = self.kept(column), at
            self._warn_of_misspelling(column.header)
        order = sorted(clean, key=places.__getitem__) if self.table.exact else clean
        return pd.DataFrame({name: clean[name] for name in order})

    def kept(self, column: Column) -> object:
        """A column that is carried along as it is."""
        cells = column.cells
        if self.table.separator and not self.table.exact:
            cells = pd.Series(column.text, dtype="str")
        cells = cells.infer_objects()
        return (cells.mask(cells == "") if cells.dtype == "str" else cells).array

    def record(self) -> None:
        """Tell the report how the table was understood."""
        names = {at: name for name, at in self.at.items() if name != "name" or at != self.at.get("id")}
        meant = [names.get(at, "") for at in range(len(self.table.headers))]
        cells = self.table.cells
        self.report.tables.append(
            Understood(self.table.source, self.kind, len(cells), cells[:PREVIEW_ROWS], meant)
        )

    def _is_reserved(self, name: str) -> bool:
        """Whether a scenario would take a column of this name for one that it uses."""
        if self.kind in TABLE_COLUMNS:
            return name in WORKER_COLUMNS or (self.kind, name) == ("history", "group")
        return name in ("lat", "lon") and "x" in self and {"lat", "lon"} <= set(self.table.headers)

    def _refuse_rival(self, name: str, rival: Column) -> None:
        if not np.array_equal(self[name].text, rival.text):
            self.report.fault(
                rival.source,
                f"the columns {quoted(self[name].header)} and {quoted(rival.header)} both mean {name}, "
                "and they differ. Remove or rename one.",
            )

    def _warn_of_misspelling(self, header: str) -> None:
        absent = [
            name
            for name in ("arrival", "created", "duration")
            if name in _SYNONYMS[self.kind] and name not in self
        ]
        word = plain(header)
        alike = [name for name in absent if name in word] or difflib.get_close_matches(word, absent, 1, 0.75)
        if alike and header not in self.table.extras:
            self.report.warn(
                f"{self.table.source}: the column {quoted(header)} is not used. "
                f"If it means {alike[0]}, call it so."
            )


def _counts_rows(column: Column) -> bool:
    return all(text.isdecimal() for text in column.text)
