"""The cooperation table: pairs, a square matrix, memberships or a history."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats, Ints
from ...base.limits import MAX_COOPERATION_ROWS
from ...base.phrases import counted
from ..headers import is_complete, likeliest_kind, meanings
from ..options import ReadOptions
from ..report import Report, quoted, some
from ..schema import COLUMNS, COOPERATION_COLUMNS, specs_of
from ..table import Column, Meaning, Table, as_text
from .ids import KnownIds
from .layout import Layout, record_meanings
from .numbers import NumberReader
from .readers import READERS, ReadContext

MATRIX = "cooperation matrix"
_TOO_MANY = (
    f"it has more than {MAX_COOPERATION_ROWS:,} entries, the limit. "
    "List only the pairs that can meet, or give memberships instead."
)


def clean_relations(
    table: Table, workers: KnownIds | None, options: ReadOptions, report: Report, expected: str = ""
) -> pd.DataFrame | None:
    """Any of the cooperation tables, known by its columns. `expected` is the kind that its name suggests."""
    kind = table.kind or kind_of([header for header in table.headers if header not in table.extras], expected)
    matrix = table if kind == MATRIX else None if table.kind else as_matrix(table, kind)
    if matrix is not None:
        return _clean_matrix(matrix, workers, options, report)
    if kind is None:
        layouts = "; ".join(", ".join(columns) for columns in COOPERATION_COLUMNS.values())
        report.fault(
            table.source,
            f"its columns ({some(table.headers, most=8)}) fit no cooperation table. "
            f"Use one of: {layouts}; or a square matrix with workers' ids along both edges.",
        )
        record_meanings(table, "cooperation", table.meanings, report)
        return None
    if len(table.cells) > MAX_COOPERATION_ROWS:
        report.fault(table.source, _TOO_MANY)
        return None

    layout = Layout(table, kind, report)
    layout.record()
    numbers = NumberReader(report, (), table.separator, options.decimal)
    context = ReadContext(report, options, numbers, {} if workers is None else {"workers": workers})
    clean = {}
    for spec in COLUMNS[kind]:
        if layout.require(spec.name) and (workers is not None or spec.type != "worker id"):
            clean[spec.name] = READERS[spec.type](spec, layout[spec.name], context)
    if len(clean) < len(COLUMNS[kind]):
        return None
    if kind == "cooperation":
        _check_pairs(layout["quality"], clean["worker_a"], clean["worker_b"], clean["quality"], report)
    elif kind == "history":
        tasks = np.where(clean["task"] == "", -1, pd.factorize(clean["task"])[0])
        _check_conflicts(layout["rating"], tasks, clean["rating"], "rating for this task", report)
    return layout.assembled(clean)


def kind_of(headers: list[str], expected: str) -> str | None:
    kinds = sorted(
        (kind for kind in COLUMNS if kind in COOPERATION_COLUMNS), key=lambda kind: kind != expected
    )
    kind = likeliest_kind(headers, kinds)
    if expected and len(meanings(expected, headers)) >= 2:
        # Any of the three may be called cooperation, but a history with no ratings is still a history.
        return kind if expected == "cooperation" and is_complete(kind, headers) else expected
    return kind


def _check_pairs(
    column: Column, a: pd.Categorical, b: pd.Categorical, quality: Floats, report: Report
) -> None:
    known = (a.codes >= 0) & (b.codes >= 0)
    keys = np.where(known, a.codes.astype(np.int64) * len(a.categories) + b.codes, -1)
    _check_conflicts(column, keys, quality, "quality for this pair", report)
    if len(rows := column.cells.index[known & (a.codes == b.codes)]):
        report.warn(
            f"{column.source}: a worker is paired with itself in {counted(len(rows), 'row')} "
            f"({some(rows, str)}). That has no effect."
        )


def _check_conflicts(column: Column, keys: Ints, values: Floats, what: str, report: Report) -> None:
    """Rows with one key must have one value. A key of −1 is none."""
    usable = np.flatnonzero((keys >= 0) & ~np.isnan(values))
    _, firsts, groups = np.unique(keys[usable], return_index=True, return_inverse=True)
    first = np.arange(len(keys))
    first[usable] = usable[firsts[groups]]
    column.add_faults(
        report,
        (first != np.arange(len(keys))) & (values != values[first]),
        lambda at: (
            f"{quoted(column.text[at])} conflicts with row {column.cells.index[first[at]]}, "
            f"which gives {quoted(column.text[first[at]])} as the {what}."
        ),
    )


def as_matrix(table: Table, kind: str | None) -> Table | None:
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
    table: Table, workers: KnownIds | None, options: ReadOptions, report: Report
) -> pd.DataFrame | None:
    cells = table.cells
    width = len(table.headers) - 1
    meant = map(Meaning, ["worker_a", *["rating_of"] * width])
    record_meanings(table, MATRIX, dict(enumerate(meant)), report)
    if len(cells) * width > MAX_COOPERATION_ROWS:
        report.fault(table.source, _TOO_MANY)
        return None
    if workers is None:
        return None
    labels = [table.numeric_headers.get(header, header) for header in table.headers[1:]]
    top_edge = Column(
        table.source,
        "",
        pd.Series(labels, [f"of headers, cell {at + 2}" for at in range(width)], dtype=object),
    )
    down = workers.rows(table.columns[0], report)
    across = workers.rows(top_edge, report)
    for edge, rows in ((table.columns[0], down), (top_edge, across)):
        _check_repeats(edge, rows, report)

    a = np.repeat(down, width)
    b = np.tile(across, len(down))
    everything = Column(table.source, "", pd.Series(cells.iloc[:, 1:].to_numpy().ravel()))
    listed = np.flatnonzero(~everything.blank & (a != b))  # The diagonal often holds a dash or a 1.
    column = Column(table.source, "", everything.cells.iloc[listed])
    found = Report(warnings=report.warnings)
    context = ReadContext(found, options, NumberReader(found, (), table.separator, options.decimal))
    quality = READERS["share"](specs_of("cooperation")["quality"], column, context)
    for fault in found.faults:  # These know a cell by its position in the flattened matrix.
        if fault.row:
            row, at = divmod(int(fault.row), width)
            report.fault(fault.source, fault.cause, cells.index[row], table.headers[at + 1])
        else:
            report.fault(fault.source, f"{fault.cause.partition(':')[0].replace('row', 'cell')}.")
    _warn_of_zero_half(table.source, listed // width < listed % width, quality, report)
    first, second = (pd.Categorical.from_codes(rows[listed], workers.ids) for rows in (a, b))
    return pd.DataFrame({"worker_a": first, "worker_b": second, "quality": quality})


def _check_repeats(edge: Column, rows: Ints, report: Report) -> None:
    repeated = pd.Index(rows).duplicated() & (rows >= 0)
    edge.add_faults(
        report, repeated, lambda at: f"duplicate id {quoted(edge.text[at])} on this edge of the matrix."
    )


def _warn_of_zero_half(source: str, upper: Flags, quality: Floats, report: Report) -> None:
    halves = quality[upper], quality[~upper]
    if min(map(len, halves)) > 1 and halves[0].any() != halves[1].any():
        report.warn(
            f"{source}: one half of the matrix is all 0, which halves the quality of each pair. "
            "If the other half holds for both directions, leave those cells empty."
        )
