"""Which row of a grid is the header, and what the rows beside it add to it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import pandas as pd

from ..headers import SPELLINGS, likeliest_kind, meanings, plain, spelling_and_unit
from ..mapping import TableMapping
from ..report import Report, column_option, quoted, some
from ..schema import COOPERATION_COLUMNS, PLACE_TABLES, ColumnSpec
from ..table import Table, as_text
from ..units import UNITS
from .containers import Unreadable

ROWS_SEARCHED = 50
_NUMBER = re.compile(r"[+−-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)? ?%?")

_LIST_HEADER = re.compile(
    r"name|\b(list|class|student|pupil|people|person|kid|child|children|member|team|group|who|attendee|guest"
    r"|participant|player|roster|volunteer|helper|staff|worker|e-?mail)s?\b|^$",
    re.IGNORECASE,
)

Head = dict[int, list[str]]


def head_of(rows: Iterable[Sequence[Any]]) -> Head:
    """The first rows that hold anything, as text, by their position."""
    texts = ((at, [as_text(cell) for cell in row]) for at, row in enumerate(rows))
    return dict(islice(((at, row) for at, row in texts if any(row)), ROWS_SEARCHED))


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def known_headers(row: list[str]) -> int:
    words = [cell for cell in row if not cell[:1].isdigit()]
    kind = likeliest_kind(words)
    count = len(meanings(kind, words)) if kind else 0
    is_pair = kind == "cooperation" and count == 2 and any(map(is_number, row))  # of the workers a and b
    return 0 if is_pair else count


def is_header(row: list[str]) -> bool:
    """Whether a row can only be a header, and not data in which some cells look like headers."""
    count = known_headers(row)
    if any(map(is_number, row)):
        return count > 3
    return count > 2 or known_headers([cell for cell in row if len(cell) > 1]) == 2 == sum(map(bool, row))


def header_position(source: str, head: Head) -> int:
    """The row that names the most columns, or else the first that is about as wide as the widest."""
    if not head:
        raise Unreadable(source, "it is empty. It needs at least a row of headers.")
    best = max(head, key=lambda at: known_headers(head[at]))
    if known_headers(head[best]):
        # An earlier header with data below it starts the table, though a later one may name more columns.
        above = [at for at in head if at < best]
        with_data = (at for at in above if any(_is_data(head[row], head[at]) for row in above if row > at))
        return next((at for at in with_data if is_header(head[at])), best)
    filled = {at: sum(map(bool, row)) for at, row in head.items()}
    widest = max(filled.values())
    return next(at for at, count in filled.items() if count >= min(max(widest - 1, 2), widest))


def _is_data(row: list[str], header: list[str]) -> bool:
    return sum(map(bool, row)) >= max(2, sum(map(bool, header)) / 2)


def spec_of(kind: str | None, header: str) -> ColumnSpec | None:
    return SPELLINGS[kind].get(spelling_and_unit(kind, header)[0]) if kind else None


def joined_header(source: str, grid: pd.DataFrame, header: int, report: Report) -> tuple[list[Any], range]:
    """The names of the columns, and their rows: a header may take two, and its units a third."""

    def texts(at: int) -> list[str]:
        return list(map(as_text, grid.iloc[at])) if 0 <= at < len(grid) else []

    typed = names = texts(header)
    rows = range(header, header + 1)
    for other in (header - 1, header + 1):
        is_ticked = len({"x", "y"}.intersection(map(plain, texts(other)))) == 1  # A lone x is no axis.
        if texts(other) and not any(map(is_number, texts(other))) and len(rows) == 1 and not is_ticked:
            both = _joined(*map(texts, sorted((header, other))))
            if known_headers(both) > known_headers(names) and (other < header or _has_gap(typed)):
                names = both
                rows = range(min(header, other), max(header, other) + 1)
    for other in (rows.start - 1, rows.stop):
        if _is_units(texts(other), names):
            stated = _with_units(source, other + 1, names, texts(other))
            if added := [new for new, old in zip(stated, names, strict=True) if new != old]:
                report.warn(f"{source}: row {other + 1} was read as the units of the columns: {some(added)}.")
            names = stated
            rows = range(min(rows.start, other), max(rows.stop, other + 1))
    cells = grid.iloc[header].tolist()  # A header that is stored as a number stays one.
    return [cell if new == old else new for cell, old, new in zip(cells, typed, names, strict=True)], rows


def _has_gap(names: list[str]) -> bool:
    """Whether a name may stand for several columns, so that the row below has to tell them apart."""
    return len(set(filter(None, names))) < len(names) or not known_headers(names)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    names = []
    group = ""
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        if above and _is_unit(below):
            names.append(f"{above} ({below.strip('()[]')})")
            continue
        choices = (below, f"{group} {below}" * bool(below), above)
        known = (name for name in choices if any(spec_of(kind, name) for kind in SPELLINGS))
        names.append(next(known, below or above))
    return names


def _is_unit(text: str) -> bool:
    return text.strip("()[]") == "°" or any(
        plain(text).removeprefix("in") in units for units in UNITS.values()
    )


def _is_units(row: list[str], names: list[str]) -> bool:
    if not any(row) or any(cell[:1].isdigit() or is_number(cell) for cell in row):
        return False
    kind = likeliest_kind(names)
    words = [(cell, spec_of(kind, name)) for cell, name in zip(row, names, strict=True) if plain(cell)]
    measured = [cell for cell, spec in words if spec and spec.dimension]
    if not words:  # dashes, which say that there is no unit
        return kind is not None
    if len(measured) == len(words) and all(cell.islower() and len(cell) < 20 for cell in measured):
        return bool(not row[0] or any(map(_is_unit, measured)))  # A unit may be one that is not known.
    if any(" " in cell and not _is_unit(cell) for cell in measured):  # a row of descriptions
        return False
    units = sum(_is_unit(cell) for cell, _ in words)
    is_placed = any(map(_is_unit, measured)) or (kind not in COOPERATION_COLUMNS and units > 1)
    return is_placed and 2 * units >= len(measured or words)


def _with_units(source: str, row: int, names: list[str], units: list[str]) -> list[str]:
    kind = likeliest_kind(names)
    stated = []
    for name, cell in zip(names, units, strict=True):
        unit = cell.strip("()[]").removeprefix("in ")
        spec = spec_of(kind, name)
        own = spelling_and_unit(kind, name)[1] if kind else ""
        applies = plain(unit) and name and (spec.dimension if spec else _is_unit(unit))
        if applies and own and plain(own) != plain(unit):
            cause = f"it gives {quoted(unit)} as the unit of {quoted(name)}, which states another. Keep one."
            raise Unreadable(source, cause, row)
        stated.append(f"{name} ({unit})" if applies and not own else name)
    return stated


def with_header(table: Table, kind: str, report: Report, mapping: TableMapping) -> Table:
    """A list of pairs, groups or ratings needs no header. `kind` is what the table's name or flag says.

    Workers and tasks need none if the mapping gives their columns by number.
    """
    first = table.headers
    if table.exact or table.header_row is None or known_headers(first):
        return table
    if len(first) < 2:
        is_named = not first or _LIST_HEADER.search(first[0]) or spec_of("workers", first[0])
        is_stated = mapping.column_keys(kind, first) if kind == "workers" else True
        if kind == "workers" and mapping.numbers_columns(kind):
            return _below(table, ["#1"])
        if not is_named and not is_stated:
            report.warn(
                f"{table.source} is a list with no header, so {quoted(first[0])} was read as a worker. "
                f"If it is the header, use {column_option(first[0], 'name')}."
            )
            return _below(table, ["name"])
        return table
    if kind in PLACE_TABLES:
        numbers = sum(map(is_number, first))
        if numbers and mapping.numbers_columns(kind):
            return _below(table, [f"#{at + 1}" for at in range(len(first))])
        if numbers >= 2:
            cause = (
                f"this is data ({some(first)}), with no header above it. Add a row that names the columns, "
                f"or give each one's meaning, as with {column_option(f'{kind}:#1', 'id')}."
            )
            raise Unreadable(table.source, cause, table.header_row)
        return table
    if kind not in COOPERATION_COLUMNS or len(first) > 3 or not all(first):
        return table
    left, right = ({*column.text} for column in table.columns[:2])
    if len(first) == 3:
        is_matrix = len(table.cells) == 2 and left == {*first[1:]}
        if is_matrix or not is_number(first[2]) or kind == "memberships":
            return table
    elif kind == "history" or not {*first} & (left | right):
        return table
    elif not {first[0], *left} & {first[1], *right}:
        kind = "memberships"
    names = list(COOPERATION_COLUMNS[kind][: len(first)])
    report.warn(f"{table.source} has no header, so its columns were read as {', '.join(names)}.")
    return _below(table, names)


def _below(table: Table, names: list[str]) -> Table:
    """The table under these names, with what was taken for its header as its first row."""
    first = [table.numeric_headers.get(cell, cell) for cell in table.headers]
    top = pd.DataFrame([first], [table.header_row], names, object)
    cells = pd.concat([top, table.cells.set_axis(names, axis=1)])
    return replace(table, cells=cells, numeric_headers={}, header_row=None)
