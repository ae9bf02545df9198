"""Cleaning the tables of one scenario together, and giving them the form that a scenario keeps."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ..options import ReadOptions
from ..report import Report
from ..schema import COLUMNS, LIMIT_COLUMNS, PLACE_TABLES, WORKER_COLUMNS, table_kind
from ..table import Table
from .ids import KnownIds
from .places import CleanTables, clean_places
from .relations import clean_relations


def clean_tables(
    tables: Mapping[str, Table],
    options: ReadOptions,
    report: Report,
    *,
    epoch: pd.Timestamp | None = None,
    expected: str = "",
    earlier: Mapping[str, pd.DataFrame] | None = None,
) -> CleanTables:
    """Clean any of the tables in `SCENARIO_TABLES`.

    `expected` is the kind of cooperation table that the name of its file suggests. `earlier` has the
    workers and the tasks of a scenario whose tables are being replaced.
    """
    clean = clean_places(
        {kind: tables[kind] for kind in PLACE_TABLES if kind in tables}, options, report, epoch, earlier
    )
    workers = clean.ids.get("workers")
    if earlier is not None and tables.keys() - PLACE_TABLES:
        earlier_workers = pd.Index(earlier["workers"]["id"])
        # A worker who has just been removed is not unknown.
        workers = KnownIds(
            earlier_workers if workers is None else workers.ids.union(earlier_workers, sort=False)
        )
    if "cooperation" in tables:
        clean.frames["cooperation"] = clean_relations(
            tables["cooperation"], workers, options, report, expected
        )
    if "quality_edits" in tables:
        edits = clean_relations(tables["quality_edits"], workers, ReadOptions(), report, "cooperation")
        if edits is not None and table_kind(edits) != "cooperation":
            report.fault(
                tables["quality_edits"].source, "it needs the columns worker_a, worker_b and quality."
            )
        clean.frames["quality_edits"] = edits
    return clean


def completed(kind: str, table: pd.DataFrame, unused: Collection[str] = ()) -> pd.DataFrame:
    """The workers or the tasks, with defaults for missing columns, and numbers in their stored type."""
    defaults = {spec.name: spec.default for spec in COLUMNS[kind] if spec.default is not None}
    defaults |= dict.fromkeys(LIMIT_COLUMNS[kind], np.inf)
    table = table.assign(**{name: value for name, value in defaults.items() if name not in table})
    types = {"id": "str"}
    for spec in COLUMNS[kind]:
        if (
            spec.is_numeric
            and not spec.is_axis
            and (spec.required or spec.name in table)
            and spec.name not in unused
        ):
            whole = "int64" if spec.is_always_there else "Int64"  # Only the second can hold an empty cell.
            types[spec.name] = whole if spec.type == "whole number" else "float64"
    return table.astype(types).reset_index(drop=True)


def without_unset_limits(kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """A limit that is not set becomes an empty cell, or has no column."""
    for name in LIMIT_COLUMNS[kind]:
        if name in table and (unset := table[name] == np.inf).any():
            table = (
                table.drop(columns=name) if unset.all() else table.assign(**{name: table[name].mask(unset)})
            )
    return table


def keyed_by_row(table: pd.DataFrame | None, ids: pd.Index) -> pd.DataFrame | None:
    """A cooperation table whose worker columns are categorical over `ids`, so their codes are row numbers.

    Rows about workers who are not in `ids` are dropped, which keeps a part of a scenario consistent.
    """
    if table is None:
        return None
    columns = WORKER_COLUMNS.intersection(table.columns)
    if all(_is_keyed(table[column], ids) for column in columns):
        return table.reset_index(drop=True)
    keyed = {}
    for column in columns:
        values = table[column].astype("category").cat
        rows = np.append(ids.get_indexer(values.categories.astype("str")), -1)
        keyed[column] = pd.Categorical.from_codes(rows[values.codes], ids)
    known = np.all([values.codes >= 0 for values in keyed.values()], axis=0)
    return table.assign(**keyed)[known].reset_index(drop=True)


def _is_keyed(column: pd.Series, ids: pd.Index) -> bool:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return column.cat.categories.identical(ids) and not column.hasnans
