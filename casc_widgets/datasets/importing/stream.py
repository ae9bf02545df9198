"""A text table, plain or gzipped, or a workbook of one sheet, read a piece at a time."""

import csv
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats
from ...base.errors import InputError
from ...tables.headers import plain
from ...tables.reading.containers import WORKBOOK_ENDINGS, File, Unreadable
from ...tables.reading.delimited import separator_of
from ...tables.reading.markdown import ROW_COUNT, RULE
from ...tables.reading.text import encoding_of
from ...tables.reading.workbook import sheets_of
from ...tables.table import as_text
from .tally import Tally

_PIECE_ROWS = 20_000
_HEAD_BYTES = 65_536
_HEAD_ROWS = 20
_LONGEST_LINE = 1_000_000
_WHOLE_NUMBER = re.compile(r"\A(\d+)\.0\Z")  # as pandas writes an id in a column with gaps
_ARCHIVES = {b"PK\x03\x04": 0, b"ustar": 257}  # marks of a zip or workbook, and of a tar, by offset

# The earlier a name stands, the surer it is.
_SYNONYMS = {
    "user": ("user", "userid", "uid", "member", "memberid", "worker", "workerid", "person"),
    "venue": ("venue", "venueid", "locationid", "locid", "placeid", "poiid", "spotid", "place", "location"),
    "event": ("event", "eventid", "eid"),
    "group": ("group", "groupid", "gid"),
    "id": ("id",),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "lng", "long"),
    "time": ("localtime", "time", "checkintime", "timestamp", "datetime", "utctimestamp", "utctime"),
    "hour": ("hourofweek",),
    "offset": ("timezoneoffset", "timezoneoffsetinminutes", "utcoffset", "tzoffset"),
}


class Piece:
    """Some rows of a table, by column. `kept` marks those that have not been left out."""

    def __init__(
        self, rows: list[list[str]], first_row: int, columns: Mapping[str, int], tally: Tally, encoding: str
    ) -> None:
        self._encoding = encoding
        self._rows = rows
        self._first_row = first_row
        self._columns = columns
        self._tally = tally
        self.kept = np.ones(len(rows), bool)

    def texts(self, role: str) -> np.ndarray:
        at = self._columns[role]
        return np.array([row[at].strip() for row in self._rows], object)

    def ids(self, role: str) -> np.ndarray:
        """Spelled so that they match across files. A row with none is left out."""
        ids = self.texts(role)
        self.leave_out(ids == "", f"with no {role}")
        together = "".join(ids)
        guessed = not together.isascii() and not self._encoding.startswith("utf")
        note = f"some ids are not valid UTF-8, and may be misread (as {self._encoding}): save it as UTF-8"
        if (guessed or "\\x" in together) and note not in self._tally.notes:
            self._tally.notes.append(note)
        if together.isascii() and ".0" not in together:
            return ids
        return np.array([_WHOLE_NUMBER.sub(r"\1", normalize("NFC", name)) for name in ids], object)

    def numbers(self, role: str) -> Floats:
        """NaN where there is none."""
        at = self._columns[role]
        try:
            return np.array([row[at] for row in self._rows], float)
        except ValueError:
            texts = [normalize("NFKC", text).replace(",", ".").replace("−", "-") for text in self.texts(role)]
            return pd.to_numeric(pd.Series(texts, dtype=object), errors="coerce").to_numpy(float)

    def leave_out(self, rows: Flags, reason: str, *, fault: bool = True) -> None:
        """A row is counted for the first reason only. A fault is reported with an example."""
        found = np.flatnonzero(rows & self.kept)
        if len(found):
            example = f"row {self._first_row + found[0]:,}: {self._rows[found[0]]!s:.120}" if fault else ""
            self._tally.leave_out(len(found), reason, example)
            self.kept[found] = False


class Stream:
    """`columns` gives the position of each role that the header names. It is empty if there is no header."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.on_read: Callable[[int], None] = lambda size: None  # called with the bytes read so far
        with self._bytes() as (_, data):
            head = data.read(_HEAD_BYTES)
        self._sheet = _only_sheet(path) if path.suffix.lower() in WORKBOOK_ENDINGS else None
        self._encoding = "utf-8"
        if self._sheet is None:
            if any(head.startswith(mark, offset) for mark, offset in _ARCHIVES.items()):
                raise InputError(
                    f"{path.name} is an archive or a workbook. Unpack it, or save it as CSV, and import that."
                )
            self._encoding = encoding_of(head)
            self._separator = _separator(head.decode(self._encoding, "replace"))
        with self._reader() as (_, reader):
            self.head = list(islice(reader, _HEAD_ROWS))
        self.columns: dict[str, int] = {}
        self._skipped = self._width = 0
        for number, row in enumerate(self.head, start=1):
            if len(roles := _roles(row)) >= 2:
                self.columns = roles
                self._skipped = number
                self._width = len(row)
                break
        self.header = self.head[self._skipped - 1] if self._skipped else []
        if self.header and any(RULE.fullmatch("|".join(row)) for row in self.head[self._skipped :][:1]):
            self._skipped += 1  # the line that a database's console draws

    @property
    def sample(self) -> list[list[str]]:
        """The first rows of data that have the usual number of cells."""
        rows = [[cell.strip() for cell in row] for row in self.head[self._skipped :] if len(row) > 1]
        width = self._width or max(map(len, rows), key=[*map(len, rows)].count, default=0)
        return [row for row in rows if len(row) == width]

    def expect(self, roles: Sequence[str], *, key: str | None = None) -> None:
        """Take the columns in this order if there is no header. A column called `id` can stand for `key`."""
        if not self.columns:
            self.columns = {role: at for at, role in enumerate(roles) if role}
            self._width = len(roles)
        if key is not None and "id" in self.columns:
            self.columns.setdefault(key, self.columns["id"])
        if missing := [role for role in roles if role and role not in self.columns]:
            raise InputError(
                f"{self.path.name}, row {self.head.index(self.header) + 1}: "
                f"there is no column for {' or '.join(missing)}. "
                f"The header has: {', '.join(self.header)}."
            )

    def rows(self) -> Iterator[list[str]]:
        with self._reader() as (_, reader):
            yield from reader

    def pieces(self, tally: Tally) -> Iterator[Piece]:
        width = self._width
        done = self._skipped
        with self._reader() as (file, reader):
            body = islice(reader, done, None)
            while rows := list(islice(body, _PIECE_ROWS)):
                piece = Piece(rows, done + 1, self.columns, tally, self._encoding)
                done += len(rows)
                overlong = np.zeros(len(rows), bool)
                for at in [at for at, row in enumerate(rows) if len(row) != width or not row[0].strip()]:
                    line = "".join(rows[at]).strip()
                    piece.kept[at] = bool(line) and not ROW_COUNT.fullmatch(line)
                    overlong[at] = bool("".join(rows[at][width:]).strip())
                    rows[at] += [""] * (width - len(rows[at]))
                tally.rows += int(piece.kept.sum())
                piece.leave_out(overlong, f"with more than {width} fields")
                yield piece
                self.on_read(file.tell())

    @contextmanager
    def _bytes(self) -> Iterator[tuple[IO[bytes], Any]]:
        with self.path.open("rb") as file:
            try:
                yield file, gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise InputError(
                    f"{self.path.name} is cut short or damaged ({error}). Download it again."
                ) from None

    @contextmanager
    def _reader(self) -> Iterator[tuple[IO[bytes], Iterator[list[str]]]]:
        if self._sheet is not None:
            with self.path.open("rb") as file:
                file.seek(0, io.SEEK_END)
                yield file, map(list, self._sheet)
            return
        # The encoding is judged from the head alone. A later byte that does not fit is kept as \xNN,
        # so that ids stay distinct and a stray accent in an unused column does no harm.
        with (
            self._bytes() as (file, data),
            io.TextIOWrapper(data, self._encoding, "backslashreplace", newline="") as text,
        ):
            lines = iter(lambda: text.readline(_LONGEST_LINE), "")
            reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=True)
            try:
                yield file, reader
            except csv.Error as error:
                raise InputError(
                    f"{self.path.name}, line {reader.line_num:,}: this is not a text table, "
                    f"or a quotation mark at or above this line is not closed ({error})."
                ) from None


def _only_sheet(path: Path) -> list[list[str]] | None:
    """None if it is text with the name of a workbook."""
    file = File.on_disk(path)
    try:
        if file.form != "workbook":
            return None
        sheets = (sheet.read(path.name, None) for sheet in sheets_of(file))
        filled = [cells for cells in sheets if cells.rows]
    except Unreadable as error:
        raise InputError(str(error.fault)) from None
    if len(filled) != 1:
        raise InputError(
            f"{path.name} has {len(filled)} sheets with values. Save the one to import by itself."
        )
    return [[*map(as_text, row), *[""] * (filled[0].width - len(row))] for row in filled[0].rows]


def _separator(head: str) -> str:
    """With no header to go by, commas between tabs or semicolons are decimal commas."""
    lines = [line for line in head.splitlines()[:_HEAD_ROWS] if line.strip()]
    return next((mark for mark in "\t;" if all(mark in line for line in lines)), None) or separator_of(head)


def _roles(row: Sequence[str]) -> dict[str, int]:
    names = [plain(cell) for cell in row]
    roles = {}
    for role, synonyms in _SYNONYMS.items():
        if positions := [names.index(name) for name in synonyms if name in names]:
            roles[role] = positions[0]
    return roles
