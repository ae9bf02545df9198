"""A sheet, whatever kind of file it came from."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...base.limits import MAX_SHEET_CELLS
from .containers import Unreadable


class MergedRange(NamedTuple):
    rows: range
    columns: range


@dataclass
class SheetCells:
    """The values, and what else a person sees. Rows and columns count from 0, and an empty cell is None."""

    rows: list[list[Any]] = field(default_factory=list)
    merged: list[MergedRange] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)  # those with a value that is struck out
    valueless: set[str] = field(default_factory=set)  # the texts that stand for errors and unsaved formulas
    warnings: list[str] = field(default_factory=list)
    is_points: bool = False  # of a map: the first row is the header, and the others are numbered from 1
    width: int = 0

    def put_row(self, source: str, at: int, row: list[Any]) -> None:
        while row and row[-1] is None:
            row.pop()
        if not row:
            return
        self.width = max(self.width, len(row))
        if max(at + 1, len(self.rows)) * self.width > MAX_SHEET_CELLS:
            raise too_many_cells(source)
        if at != len(self.rows):
            self.rows += [[] for _ in range(at - len(self.rows))]
        self.rows[at : at + 1] = [row]


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str  # "" if the file has no sheets of its own
    hidden: bool
    # Given a name for messages and a number of filled rows, past which it may stop. None means all.
    read: Callable[[str, int | None], SheetCells]

    @classmethod
    def holding(cls, title: str, cells: SheetCells, hidden: bool = False) -> "Sheet":
        return cls(title, hidden, lambda *_: cells)


def too_many_cells(source: str) -> Unreadable:
    return Unreadable(source, f"a sheet has more than {MAX_SHEET_CELLS:,} cells, the limit. Save it as CSV.")


@contextmanager
def opening(source: str, what: str = "a workbook", remedy: str = "Save it again as .xlsx.") -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and drawings, which are not needed
            yield
    except Unreadable:
        raise
    except Exception as error:  # The libraries let through whatever a damaged part happens to raise.
        raise Unreadable(source, f"it is not {what} that can be read ({error!s:.200}). {remedy}") from None
