"""What reading found: faults, warnings, and how each column was understood."""

import logging
import math
import os
import re
import shlex
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..base.errors import CascWarning, InputError
from ..base.phrases import counted, shortened

PREVIEW_ROWS = 8
FAULTS_OF_A_KIND = 25  # listed one by one; the rest are counted
_PACKAGE = f"{Path(__file__).parents[1]}{os.sep}"


class Fault(NamedTuple):
    source: str
    cause: str
    row: str = ""
    column: str = ""

    def __str__(self) -> str:
        place = (self.source, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return f"{', '.join(filter(None, place))}: {self.cause}"


class TablePreview(NamedTuple):
    """A table's first rows as typed, and what each column was taken for ("" if for nothing)."""

    source: str
    kind: str
    rows: int
    head: pd.DataFrame
    meanings: list[str]
    units: Mapping[int, str] = {}  # by position


class SheetRecord(NamedTuple):
    """A file or sheet that was given, and what became of it."""

    source: str
    role: str  # "workers", "tasks", "cooperation", "quality_edits" or "scenario"; "" if it was not used
    reason: str  # why it has this role, or none
    first_rows: dict[int, list[str]]  # as typed, by their numbers: any title, the header and a few rows
    header_row: int | None = None  # None if it has no header or was not read
    name: str = ""  # of the sheet, or of the file without its ending


@dataclass
class Report:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[TablePreview] = field(default_factory=list)
    sheets: list[SheetRecord] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was left out and is no cause for a warning

    def fault(self, source: str, cause: str, row: object = "", column: str = "") -> None:
        self.faults.append(Fault(source, cause, str(row), column))

    def faults_in_rows(self, source: str, column: str, rows: pd.Index, cause: Callable[[int], str]) -> None:
        """One fault for each of `rows`. `cause` is given a position in them."""
        if len(rows) and rows[0] == "":  # An option's one value stands in every row.
            rows = rows[:1]
        for at, row in enumerate(rows[:FAULTS_OF_A_KIND]):
            self.fault(source, cause(at), row, column)
        if len(rest := rows[FAULTS_OF_A_KIND:]):
            self.fault(
                source, f"the same in {counted(len(rest), 'more row')}: {some(rest, str)}.", "", column
            )

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def sort_faults(self) -> None:
        """By file, and then by row, in the order in which someone would correct them."""
        files = {source: at for at, source in enumerate(dict.fromkeys(fault.source for fault in self.faults))}
        rank = {"workers": -2, "tasks": -1}
        files |= {table.source: rank[table.kind] for table in self.tables if table.kind in rank}
        distinct = dict.fromkeys(self.faults)
        self.faults[:] = sorted(distinct, key=lambda fault: (files[fault.source], _row_order(fault)))

    def error(self) -> InputError:
        """The faults as one error."""
        heading = ["The input has these faults:"] * (len(self.faults) > 1)
        return InputError("\n  ".join([*heading, *map(str, self.faults)]))

    def emit_warnings(self) -> None:
        frame = sys._getframe()
        level = 1
        while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
            frame = frame.f_back
            level += 1  # The warning points at the user's own line.
        for message in self.warnings:
            warnings.warn(message, CascWarning, stacklevel=level)
        if self.notes:
            logging.getLogger("casc_widgets").warning("%s", self.quiet_line)

    @property
    def quiet_line(self) -> str:
        return f"Not used: {'; '.join(dict.fromkeys(self.notes))}." if self.notes else ""


class Assumption(str):
    """A warning that tells of a usual reading, and not of something amiss. The dashboard folds these away."""

    __slots__ = ()


def _row_order(fault: Fault) -> float:
    if fault.row.isdecimal():
        return int(fault.row)
    return math.inf if fault.column else -1


def quoted(value: object) -> str:
    """A user's text in a message: short, on one line, and with no control characters."""
    return repr(shortened(str(value), 40))


def some(values: Iterable[object], spell: Callable[[object], str] = quoted, most: int = 5) -> str:
    first = [spell(value) for value in islice(values, most + 1)]
    return ", ".join(first[:most] + ["…"] * (len(first) > most))


def option(name: str) -> str:
    """How a message names an option, for the command line and Python at once."""
    flag = "--day-first or --month-first" if name == "day_first" else f"--{name.replace('_', '-')}"
    return f"{flag} ({name}= in Python)"


def column_option(header: str, meaning: str) -> str:
    """How a message says what a column could be declared to mean."""
    return _mapping_option("column", header, meaning)


def table_option(name: str, kind: str) -> str:
    return _mapping_option("table", name, kind)


def _mapping_option(flag: str, name: str, meaning: str) -> str:
    printable = "".join(sign if sign.isprintable() else " " for sign in name[:200])
    return f"--{flag} {shlex.quote(f'{printable}={meaning}')} (mapping= in Python)"


def with_labels(message: str, labels: Mapping[str, str]) -> str:
    """The message with each `option` called by the label of its control."""
    message = re.sub(
        r"--(column|table) .*?=([\w ()/.]+)'? \(mapping= in Python\)", r"“\2” in the menu of that \1", message
    )
    return re.sub(
        r"--[a-z-]+(?: or --[a-z-]+)? \((\w+)= in Python\)",
        lambda found: labels.get(found[1], found[0]),
        message,
    )
