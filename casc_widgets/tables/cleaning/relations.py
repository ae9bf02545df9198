"""The table of who gets on with whom: pairs, a square matrix, memberships or a history."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats, Ints
from ...base.limits import MAX_COOPERATION_ROWS
from ...base.phrases import counted
from ...core.cooperation import TABLE_COLUMNS, WORKER_COLUMNS
from .columns import PREVIEW_ROWS, Layout, is_complete, likeliest_kind, meanings
from .ids import Roster, read_labels
from .numbers import NumberReader
from .options import Options
from .report import Report, Understood, option, quoted, some
from .table import Column, Table, as_text

_KINDS = ("cooperation", "history", "memberships")
_TOO_MANY = (
    f"it has more than {MAX_COOPERATION_ROWS:,} entries, the limit. "
    "List only the pairs that can meet, or give memberships instead."
)


def clean_relations(
    table: Table, roster: Roster | None, options: Options, report: Report, expected: str = ""
) -> pd.DataFrame | None:
    """Any of the cooperation tables, known by its columns. `expected` is the kind that its name suggests."""
    kinds = sorted(_KINDS, key=lambda kind: kind != expected)
    headers = [header for header in table.headers if header not in table.extras]
    kind = likeliest_kind(headers, kinds)
    if expected and len(meanings(expected, headers)) >= 2:
        # Any of the three may be called cooperation, but a history with no ratings is no other table.
        kind = kind if expected == "cooperation" and is_complete(kind, headers) else expected
    if (matrix := _as_matrix(table, kind)) is not None:
        return _clean_matrix(matrix, roster, options, report)
    if kind is None:
        layouts = "; ".join(", ".join(columns) for columns in TABLE_COLUMNS.values())
        report.fault(
            table.source,
            f"its columns ({some(table.headers, most=8)}) fit no cooperation table. "
            f"Use one of: {layouts}; or a square matrix with workers' ids along both edges.",
        )
        return None
    if len(table.cells) > MAX_COOPERATION_ROWS:
        report.fault(table.source, _TOO_MANY)
        return None

    layout = Layout(table, kind, report)
    layout.record()
    clean: dict[str, np.ndarray] = {}
    for name in filter(layout.require, TABLE_COLUMNS[kind]):
        column = layout[name]
        if name in ("quality", "rating"):
            numbers = NumberReader(report, (), table.separator, options.decimal)
            clean[name] = _shares(name, column, numbers.read(column, share=True), options, report)
        elif name not in WORKER_COLUMNS:
            clean[name] = read_labels(column, f"a {name}", report)
        elif roster is not None:
            clean[name] = roster.rows(column, report)
    if roster is None or len(clean) < len(TABLE_COLUMNS[kind]):
        return None
    if kind == "cooperation":
        _check_pairs(
            layout["quality"], clean["worker_a"], clean["worker_b"], clean["quality"], roster, report
        )
    elif kind == "history":
        tasks = np.where(clean["task"] == "", -1, pd.factorize(clean["task"])[0])
        _blame_conflicts(layout["rating"], tasks, clean["rating"], "rating for this task", report)
    return layout.assembled({name: _stored(name, values, roster) for name, values in clean.items()})


def _stored(name: str, values: np.ndarray, roster: Roster) -> object:
    if name in WORKER_COLUMNS:
        return pd.Categorical.from_codes(values, roster.ids)
    return pd.array(values, dtype="str") if values.dtype == object else values


def _shares(name: str, column: Column, values: Floats, options: Options, report: Report) -> Floats:
    """Qualities or ratings, brought into [0, 1]."""
    top = options.rating_max or 1
    above: Flags = values > top
    advice = f" If these are stars or points, give the top of their scale with {option('rating_max')}."
    if options.rating_max is None and 2 * above.sum() > len(values) > 1:
        at = int(above.argmax())
        cause = (
            f"the {name} {quoted(column.text[at])} is outside [0, 1], "
            f"as in {counted(int(above.sum()), 'row')}, "
            f"and the highest is {np.nanmax(values):g}.{advice}"
        )
        report.fault(column.source, cause, column.cells.index[at], column.header)
        above = np.zeros_like(above)
    column.blame(
        report,
        above | (values < 0),
        lambda at: (
            f"the {name} {quoted(column.text[at])} is outside [0, {top:g}]."
            + advice * bool(above[at] and options.rating_max is None)
        ),
    )
    if options.rating_max is None:
        return values
    if top > 1 and len(values) and not (values > 1).any():
        report.warn(
            f"{column.source}: no {name} is above 1, yet each was divided by {top:g}, "
            f"as {option('rating_max')} asks."
        )
    return np.where([text.endswith("%") for text in column.text], values, values / top)


def _check_pairs(column: Column, a: Ints, b: Ints, quality: Floats, roster: Roster, report: Report) -> None:
    known = (a >= 0) & (b >= 0)
    _blame_conflicts(
        column, np.where(known, a * len(roster.ids) + b, -1), quality, "quality for this pair", report
    )
    if len(rows := column.cells.index[known & (a == b)]):
        report.warn(
            f"{column.source}: a worker is paired with itself in {counted(len(rows), 'row')} "
            f"({some(rows, str)}). That has no effect."
        )


def _blame_conflicts(column: Column, keys: Ints, values: Floats, what: str, report: Report) -> None:
    """Rows with one key must have one value. A key of −1 is none."""
    usable = np.flatnonzero((keys >= 0) & ~np.isnan(values))
    _, firsts, groups = np.unique(keys[usable], return_index=True, return_inverse=True)
    first = np.arange(len(keys))
    first[usable] = usable[firsts[groups]]
    column.blame(
        report,
        (first != np.arange(len(keys))) & (values != values[first]),
        lambda at: (
            f"{quoted(column.text[at])} conflicts with row {column.cells.index[first[at]]}, "
            f"which gives {quoted(column.text[first[at]])} as the {what}."
        ),
    )


def _as_matrix(table: Table, kind: str | None) -> Table | None:
    """The table with the rows' ids in its first column, if its edges name mostly the same workers."""
    if is_complete(kind, table.headers):
        return None

    index = table.cells.index
    if len(index) == len(table.headers) > 1 and set(table.headers) == set(map(as_text, index)):
        return replace(table, cells=table.cells.reset_index(names="", allow_duplicates=True).set_axis(index))

    def same(across: list[str], down: list[str]) -> bool:
        return len(across) > 1 and 2 * len(_loosely(across) & _loosely(down)) >= len(across)

    if len(table.headers) > 2 and same(table.headers[1:], table.columns[0].text.tolist()):
        return table
    if len(table.headers) > 2 and same(table.headers[:-1], table.columns[-1].text.tolist()):
        return replace(table, cells=table.cells.iloc[:, np.roll(np.arange(len(table.headers)), 1)])
    return None


def _loosely(ids: list[str]) -> set[str]:
    return {text.casefold().lstrip("0") for text in ids}


def _clean_matrix(
    table: Table, roster: Roster | None, options: Options, report: Report
) -> pd.DataFrame | None:
    cells, width = table.cells, len(table.headers) - 1
    meant = ["worker_a", *["quality"] * width]
    report.tables.append(
        Understood(table.source, "cooperation matrix", len(cells), cells[:PREVIEW_ROWS], meant)
    )
    if len(cells) * width > MAX_COOPERATION_ROWS:
        report.fault(table.source, _TOO_MANY)
        return None
    if roster is None:
        return None
    labels = [table.numeric_headers.get(header, header) for header in table.headers[1:]]
    top_edge = Column(
        table.source,
        "",
        pd.Series(labels, [f"of headers, cell {at + 2}" for at in range(width)], dtype=object),
    )
    down, across = roster.rows(table.columns[0], report), roster.rows(top_edge, report)
    for edge, rows in ((table.columns[0], down), (top_edge, across)):
        _blame_repeats(edge, rows, report)

    a, b = np.repeat(down, width), np.tile(across, len(down))
    everything = Column(table.source, "", pd.Series(cells.iloc[:, 1:].to_numpy().ravel()))
    listed = np.flatnonzero(~everything.blank & (a != b))  # The diagonal often holds a dash or a 1.
    column = Column(table.source, "", everything.cells.iloc[listed])
    found = Report(warnings=report.warnings)
    values = NumberReader(found, (), table.separator, options.decimal).read(column, share=True)
    quality = _shares("quality", column, values, options, found)
    for fault in found.faults:  # These know a cell by its position in the flattened matrix.
        if fault.row:
            row, at = divmod(int(fault.row), width)
            report.fault(fault.source, fault.cause, cells.index[row], table.headers[at + 1])
        else:
            report.fault(fault.source, f"{fault.cause.partition(':')[0].replace('row', 'cell')}.")
    _warn_of_zero_half(table.source, listed // width < listed % width, quality, report)
    pairs = {"worker_a": a[listed], "worker_b": b[listed], "quality": quality}
    return pd.DataFrame({name: _stored(name, values, roster) for name, values in pairs.items()})


def _blame_repeats(edge: Column, rows: Ints, report: Report) -> None:
    repeated = pd.Index(rows).duplicated() & (rows >= 0)
    edge.blame(
        report, repeated, lambda at: f"duplicate id {quoted(edge.text[at])} on this edge of the matrix."
    )


def _warn_of_zero_half(source: str, upper: Flags, quality: Floats, report: Report) -> None:
    halves = quality[upper], quality[~upper]
    if min(map(len, halves)) > 1 and halves[0].any() != halves[1].any():
        report.warn(
            f"{source}: one half of the matrix is all 0, which halves what each pair is worth. "
            "If the other half holds for both directions, leave those cells empty."
        )
