"""The columns of each table. One entry in `COLUMNS` defines a column.

Reading, checking, saving, the template, the flags, edits and the dashboard's editor all follow these entries.
`casc --help` imports this module, so it must not import NumPy or pandas.
"""

import math
from collections.abc import Container, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial

from ..base import checks
from ..base.limits import MAX_CAPACITY

PLANAR = ("x", "y")
GEOGRAPHIC = ("lat", "lon")
PLACE_TABLES = ("workers", "tasks")
SCENARIO_TABLES = (*PLACE_TABLES, "cooperation", "quality_edits")


@dataclass(frozen=True)
class ColumnSpec:
    name: str
    type: str  # "id", "name", or a key of `cleaning.readers.READERS`
    help: str  # shown in the docs, the template and the editor
    spellings: str = ""  # other headers for it, in lower case and without signs; an earlier one is preferred
    _: KW_ONLY
    hints: str = ""  # words in an unused header that suggest this column, though they may mean another
    dimension: str = ""  # a key of `units.UNITS`, if a header may state a unit
    low: float = -math.inf
    high: float = math.inf
    out_of_range: str = ""  # replaces the usual message about a cell outside the range
    required: bool = True
    default: object = None  # of an optional column; with None, what is missing or empty stays so
    flag_help: str = ""  # if set, a flag can give one value for all rows
    label: str = ""  # if set, the dashboard's editor has a field for this number
    edit_low: float | None = None  # replaces `low` in an edit
    first_value: float = 0.0  # for a worker or task that is added by hand when there is no other to copy
    is_rule: bool = False  # whether it extends the paper's problem; an empty cell then states no rule
    is_limit: bool = False  # without this column there is no such limit, and a clean table holds infinity

    @property
    def is_axis(self) -> bool:
        """A table needs only one pair of axes: x and y, or lat and lon."""
        return self.name in PLANAR + GEOGRAPHIC

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "whole number", "share", "time", "duration")

    @property
    def is_always_there(self) -> bool:
        """Whether every clean table has this column, with a value in each row."""
        return not self.is_axis and (self.required or self.default is not None)

    def checked(self, value: object, low: float | None = None) -> float:
        """One number for this column, from a flag or an edit."""
        check = checks.whole if self.type == "whole number" else checks.number
        return check(self.name, value, self.low if low is None else low, self.high)


_ID = "Any text. It must be different in each row."
_NAME = "A name that is shown instead of the id."
_WORKER = "workerid user userid member memberid employee employeeid person personid staffid"
_AXES = [
    ColumnSpec(
        "x",
        "number",
        "The place from left to right, in your own unit. Give x and y, or lat and lon.",
        "xcoord xcoordinate coordx posx xpos locationx pointx easting",
        dimension="length",
        low=-1e15,
        high=1e15,
        out_of_range="is too large to work with.",
        label="x",
    ),
    ColumnSpec(
        "y",
        "number",
        "The place from bottom to top, in the same unit as x.",
        "ycoord ycoordinate coordy posy ypos locationy pointy northing",
        dimension="length",
        low=-1e15,
        high=1e15,
        out_of_range="is too large to work with.",
        label="y",
    ),
    ColumnSpec(
        "lat",
        "number",
        "The latitude, in degrees north.",
        "latitude locationlat",
        dimension="angle",
        low=-90,
        high=90,
        out_of_range="is not a latitude, which lies between -90 and 90. "
        "Are lat and lon swapped, or are these x and y?",
        label="Latitude",
    ),
    ColumnSpec(
        "lon",
        "number",
        "The longitude, in degrees east.",
        "lng long longitude locationlon locationlng",
        dimension="angle",
        low=-180,
        high=180,
        out_of_range="is not a longitude, which lies between -180 and 180. If it is above 180, subtract 360.",
        label="Longitude",
    ),
]

_rule = partial(ColumnSpec, required=False, is_rule=True)

# A clean table has its columns in this order. When headers fit two tables equally well, the earlier one wins.
COLUMNS: dict[str, list[ColumnSpec]] = {
    "workers": [
        ColumnSpec(
            "id",
            "id",
            _ID,
            "workerid userid employeeid staffid personid memberid identifier worker user employee",
        ),
        ColumnSpec(
            "name", "name", _NAME, "workername fullname employeename displayname label", required=False
        ),
        *_AXES,
        ColumnSpec(
            "speed",
            "number",
            "How fast the worker travels. With lat and lon, it is in km/h.",
            "velocity travelspeed movingspeed workerspeed",
            hints="pace mph kmh kph",
            dimension="speed",
            low=0,
            flag_help="The workers' speed. With lat,lon it is in km/h.",
            label="Speed",
            first_value=0.1,
            is_limit=True,
        ),
        ColumnSpec(
            "radius",
            "number",
            "How far the worker is willing to go. With lat and lon, it is in km.",
            "workingradius workradius serviceradius range reach maxdistance",
            hints="distance far km miles",
            dimension="length",
            low=0,
            flag_help="How far the workers go. With lat,lon it is in km.",
            label="Radius",
            first_value=0.25,
            is_limit=True,
        ),
        ColumnSpec(
            "arrival",
            "time",
            "The time from which the worker is free.",
            "arrivaltime arrives arrived arrivedat availablefrom availableat",
            hints="start starts begin begins from available availability earliest date",
            dimension="time",
            required=False,
            default=0.0,
        ),
        _rule(
            "skills",
            "skills",
            "What the worker can do, such as: driver; first aid",
            "skill skillset qualifications abilities",
        ),
        _rule(
            "pinned_to",
            "task",
            "The id or name of a task. The worker can go there only, and must be placed.",
            "pinnedtotask pinnedtask pinnedsite pinto pinned fixedto lockedto mustgoto",
        ),
        _rule(
            "apart_from",
            "workers",
            "The ids or names of workers who are never in a team with this one. It holds both ways.",
            "keepapartfrom keptapartfrom keepapart separatefrom notwith neverwith apart",
        ),
        _rule(
            "must_place",
            "yes or no",
            "Yes if the worker must be in a team.",
            "mustbeplaced mustassign mustbeassigned",
        ),
    ],
    "tasks": [
        ColumnSpec("id", "id", _ID, "taskid jobid eventid orderid identifier task job event"),
        ColumnSpec("name", "name", _NAME, "taskname jobname eventname title label", required=False),
        *_AXES,
        ColumnSpec(
            "deadline",
            "time",
            "The point in time by which the workers must be at the task.",
            "due duedate duetime dueat dueby expires expiresat expiry deadlinetime",
            hints="end ends finish until latest closes time date start starts",
            dimension="time",
            flag_help="The point in time by which the workers must be at a task.",
            label="Deadline",
            first_value=3.0,
            is_limit=True,
        ),
        ColumnSpec(
            "capacity",
            "whole number",
            "The most workers that the task takes.",
            "cap maxworkers maxteam maxteamsize teamsize taskcapacity",
            hints="max maximum size people volunteers workers staff needed seats spots slots places",
            low=0,
            high=MAX_CAPACITY,
            out_of_range=f"is not between 0 and {MAX_CAPACITY:,}, the limit. "
            "Split a larger task into several.",
            flag_help="The most workers that a task takes.",
            label="Capacity",
            edit_low=1,
            first_value=4,
        ),
        ColumnSpec(
            "created",
            "time",
            "The time from which the task is known.",
            "createdat createdtime createdon creationtime creation posted postedat releasetime",
            hints="start starts opens released earliest",
            dimension="time",
            required=False,
            default=0.0,
        ),
        ColumnSpec(
            "duration",
            "duration",
            "How many hours the work takes. Only a simulated day uses it.",
            "servicetime worktime taskduration",
            hints="length hours minutes mins",
            dimension="time",
            low=0,
            required=False,
            default=0.0,
        ),
        _rule(
            "min_team",
            "whole number",
            "The smallest team for this task. If it is empty, the scenario's B holds.",
            "minteamsize minimumteam minimumteamsize smallestteam minworkers minimumworkers minpeople "
            "minimumpeople minvolunteers minsize",
            hints="min minimum least",
            low=1,
            high=MAX_CAPACITY,
        ),
        _rule(
            "skills_needed",
            "skill counts",
            "What the team must have. For one driver and two first-aiders: driver; first aid:2",
            "skillneeded neededskills skillsrequired skillrequired requiredskills requiredskill skills",
        ),
        _rule(
            "must_staff",
            "yes or no",
            "Yes if the task must get a team.",
            "mustbestaffed mustfill mustbefilled mustcover",
        ),
    ],
    "cooperation": [
        ColumnSpec(
            "worker_a",
            "worker id",
            "One worker of a pair.",
            "worker1 workeraid worker1id workerida workerid1 workeri usera user1 ida id1 "
            "person1 persona name1 student1 volunteer1 a i from source worker",
        ),
        ColumnSpec(
            "worker_b",
            "worker id",
            "The other worker of the pair.",
            "worker2 workerbid worker2id workeridb workerid2 workerk workerj userb user2 idb id2 "
            "person2 personb name2 student2 volunteer2 b j k to target partner colleague",
        ),
        ColumnSpec(
            "quality",
            "share",
            "How well the two workers cooperate, from 0 to 1.",
            "q cooperationquality cooperation cooperationscore score weight rating value",
        ),
    ],
    "history": [
        ColumnSpec(
            "task",
            "label",
            "A past task. It has one row for each of its workers.",
            "taskid job jobid event eventid pasttask project projectid",
        ),
        ColumnSpec("worker", "worker id", "A worker of that task.", _WORKER),
        ColumnSpec(
            "rating", "share", "The rating of that task, from 0 to 1.", "stars starrating score quality grade"
        ),
    ],
    "memberships": [
        ColumnSpec(
            "worker", "worker id", "A worker, with one row for each of their groups.", f"{_WORKER} id"
        ),
        ColumnSpec(
            "group",
            "label",
            "A group that the worker is in.",
            "groupid groupname team teamid club community venue venueid",
        ),
    ],
}

# A scenario has at most one of these three tables.
COOPERATION_COLUMNS = {
    kind: tuple(spec.name for spec in COLUMNS[kind]) for kind in ("cooperation", "memberships", "history")
}
RULE_COLUMNS = {kind: tuple(spec.name for spec in COLUMNS[kind] if spec.is_rule) for kind in PLACE_TABLES}
LIMIT_COLUMNS = {kind: tuple(spec.name for spec in COLUMNS[kind] if spec.is_limit) for kind in PLACE_TABLES}
TIME_COLUMNS = tuple(spec.name for kind in PLACE_TABLES for spec in COLUMNS[kind] if spec.type == "time")
WORKER_COLUMNS = {
    spec.name for kind in COOPERATION_COLUMNS for spec in COLUMNS[kind] if spec.type == "worker id"
}


def specs_of(kind: str) -> dict[str, ColumnSpec]:
    """The columns of a kind of table, by name."""
    return {spec.name: spec for spec in COLUMNS[kind]}


def specs_with_flags() -> list[ColumnSpec]:
    return [spec for kind in PLACE_TABLES for spec in COLUMNS[kind] if spec.flag_help]


def axes_of(columns: Container[str]) -> tuple[str, ...]:
    """The columns that hold the places of a clean table of tasks. There are none without places."""
    return next((axes for axes in (GEOGRAPHIC, PLANAR) if all(axis in columns for axis in axes)), ())


def table_kind(columns: Iterable[str]) -> str:
    """Which of the three cooperation tables a clean table is."""
    return next(kind for kind, names in COOPERATION_COLUMNS.items() if set(names) <= set(columns))
