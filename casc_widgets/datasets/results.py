"""Recognising casc's own results by their content, so that none is read as a table of a scenario."""

import codecs
import csv
import io
import re
from contextlib import suppress
from pathlib import Path

from ..tables.reading.containers import File, Unreadable
from ..tables.reading.workbook import first_row, sheets_of
from ..tables.reading.xlsx import sheet_names
from .folders import is_recorded

DAY = "day"  # the kind of output that has a ratings.csv

_HEADERS = {
    "assignment": "worker,task,distance,utility(,worker_name)?(,task_name)?",
    "teams": "task,(task_name,)?status,size,capacity,worth,workers,(worker_names,)?candidates,reason",
    "trace": "step,kind,round,worker,from,to,utility_before,utility_after,crowded_out,potential",
    "people": "worker,name,status,task,task_name,distance(,.*)?",
    "left_out": "worker,name,must,reason,advice",
    "changes": "worker,name,change,from,to",
    "unstaffed": "task,reason,candidates,idle_candidates,advice",
    "batches": (
        "batch,time,free_workers,open_tasks,score,staffed,expired,finished,waiting_time,busy_share,"
        "team_quality,seconds(,true_score,rating)?(,date_time)?"
    ),
    "outcomes": "task,state,batch,created,started,ended,waiting_time,worth,rating,workers",
    "events": "time,event,task,worker,(x,y|lon,lat),value(,date_time)?",
    "unmet": "kind,id,name,reason",
    "rows": (
        r"(\w+,)*seed,solver,score,upper,seconds,cpu_seconds,valid_pairs,workers_assigned,tasks_staffed,"
        "is_nash,rounds,moves,evaluations,stopped(,net_score,unmet,changes)?(,tight_bound)?"
    ),
    "summary": r"(\w+,)*solver,batches,score_mean,score_std,upper_mean,(\w+,)+cpu_seconds_std",
    "claims": "measure,value",
    "checkpoint": '{"format": "casc-sweep-checkpoint".*',
}
_MAP_RESULT = re.compile(
    r'{"type": "FeatureCollection", .*?"properties": '
    r'{"kind": "(assignment", "worker"|worker", "worker": .*"status")'
)
_RATINGS_HEADER = "task,worker,rating"
_SHEETS = {*_HEADERS, "ratings"}
_HEADER_BYTES = 1_000


def without_results(files: list[File]) -> list[File]:
    return [file for file in files if not _is_result(file, files)]


def is_named_result(path: Path) -> bool:
    """Whether a CSV file holds the table of a day or an experiment that its name says."""
    file = File.on_disk(path)
    with suppress(Unreadable):
        if path.stem != "ratings":
            return _table_with(_header(file)) == path.stem
        return _repeats(file, File.on_disk(path.with_name("outcomes.csv")))
    return False


def _is_result(file: File, others: list[File]) -> bool:
    with suppress(Unreadable):  # It is reported if the file turns out to be needed.
        if file.name.suffix.lower() == ".xlsx":
            return _is_result_workbook(file)
        if file.name.suffix.lower() == ".geojson":
            return _MAP_RESULT.match(_header(file)) is not None
        if not file.has_table_name:
            return False
        if file.name.name != "ratings.csv":
            return bool(_table_with(_header(file)))
        # A day's ratings look like any history, so they are known by what was written with them.
        beside = file.name.with_name("outcomes.csv")
        if any(_repeats(file, other) for other in others if other.name == beside):
            return True
        return file.path is not None and bool(_header(file)) and is_recorded(file.path, DAY)
    return False


def _is_result_workbook(file: File) -> bool:
    if file.format != "xlsx" or not set(sheet_names(file)) <= _SHEETS:
        return False
    return any(_table_with(",".join(first_row(file.label, sheet))) for sheet in sheets_of(file))


def _table_with(header: str) -> str:
    return next((name for name, pattern in _HEADERS.items() if re.fullmatch(pattern, header)), "")


def _header(file: File) -> str:
    line = file.head(_HEADER_BYTES).removeprefix(codecs.BOM_UTF8).partition(b"\n")[0]
    return line.decode("ascii", "replace").removesuffix("\r")


def _repeats(ratings: File, outcomes: File) -> bool:
    """Whether the ratings end with those of the day's outcomes. Any before them are the scenario's own."""
    if _header(ratings) != _RATINGS_HEADER or _table_with(_header(outcomes)) != "outcomes":
        return False
    of_day = sorted(rating for _, rating in _rated_tasks(outcomes))
    return bool(of_day) and sorted(rating for _, rating in _rated_tasks(ratings)[-len(of_day) :]) == of_day


def _rated_tasks(file: File) -> list[tuple[str, str]]:
    rows = csv.DictReader(io.StringIO(file.content.decode("utf-8-sig", "replace"), newline=""))
    try:
        return list(dict.fromkeys((row["task"], row["rating"]) for row in rows if row["rating"]))
    except csv.Error:
        return []
