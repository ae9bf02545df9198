"""An earlier plan, as a table with the ids of each `worker` and `task`."""

from collections.abc import Iterable, Mapping

import pandas as pd

from ...base.errors import InputError
from ..headers import plain
from ..report import Report, quoted, some
from ..table import Column, Table
from .ids import KnownIds, read_labels

# A preferred header comes first.
_HEADERS = {
    "worker": ("workerid", "worker", "personid", "id", "person", "volunteer", "student", "name"),
    "task": ("taskid", "task", "siteid", "teamid", "site", "team", "job", "group"),
}


def plan_columns(headers: Iterable[str]) -> dict[str, int] | None:
    """Where a table has its workers and their tasks, or None if it is not a plan."""
    spelled = [plain(header) for header in headers]
    found = {
        name: [spelled.index(header) for header in known if header in spelled]
        for name, known in _HEADERS.items()
    }
    return {name: places[0] for name, places in found.items()} if all(found.values()) else None


def clean_plan(table: Table, report: Report) -> pd.DataFrame:
    """A row with no task is a worker who was idle, and is left out."""
    if (at := plan_columns(table.headers)) is None:
        cause = f"a plan needs the columns worker and task, and it has {some(table.headers) or 'none'}."
        report.fault(table.source, cause)
        return pd.DataFrame({"worker": [], "task": []}, dtype="str")
    placed = ~table.columns[at["task"]].blank
    columns = {
        name: Column(table.source, table.headers[place], table.cells.iloc[placed, place])
        for name, place in at.items()
    }
    ids = {name: read_labels(column, f"a {name}", report) for name, column in columns.items()}
    plan = pd.DataFrame(ids, dtype="str")
    repeated = plan.duplicated()
    twice = (plan["worker"].duplicated() & ~repeated & (plan["worker"] != "")).to_numpy()
    columns["worker"].reject(report, twice, "has two tasks in this plan.")
    return plan[~repeated].reset_index(drop=True)


def with_known_ids(plan: pd.DataFrame, ids: Mapping[str, KnownIds], report: Report) -> pd.DataFrame:
    """A plan may give names, and a spreadsheet turns 007 into 7. What fits nobody has gone."""
    for column in ("worker", "task"):
        known = ids[f"{column}s"]
        cells = plan[column]
        taken = set(cells) if column == "worker" else set()
        meant = {}
        for text in cells[~cells.isin(known.ids)].unique():
            if len(found := known.meant_by(text)) == 1 and found[0] not in taken:
                meant[text] = found[0]
                taken.update(found * (column == "worker"))
        if meant:
            pairs = some((f"{text} for {id}" for text, id in meant.items()), str)
            report.warn(f"The earlier plan's {column}s were matched by name or by value: {pairs}.")
            plan = plan.assign(**{column: cells.map(meant).fillna(cells)})
    return plan


def plan_table(plan: object) -> pd.DataFrame:
    """From a DataFrame, a dict from worker to task, or pairs."""
    if not isinstance(plan, pd.DataFrame):
        pairs = plan.items() if isinstance(plan, Mapping | pd.Series) else plan
        rows = list(pairs) if isinstance(pairs, Iterable) and not isinstance(pairs, str) else [None]
        if not all(isinstance(row, tuple | list) and len(row) == 2 for row in rows):
            raise InputError(
                "keep must be a DataFrame with the columns worker and task, a dict from worker to task, "
                f"or pairs, not {quoted(plan)}. To keep a plan that is in a file, give it to load."
            )
        plan = pd.DataFrame(rows, columns=["worker", "task"], dtype=object)
    report = Report()
    table = clean_plan(Table.from_frame("keep", plan), report)
    if report.faults:
        raise report.error()
    return table
