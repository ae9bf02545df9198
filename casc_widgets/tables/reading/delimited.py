"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress

import pandas as pd

from ...base.limits import MAX_CELLS
from ..formulas import unguarded
from ..report import Report
from ..table import Table
from .containers import Unreadable
from .grid import head_of, header_position, known_headers, table_below

_SEPARATORS = ",;\t|"
_SAMPLE = 1_000_000  # characters
_DECLARED = re.compile(r'"?sep=([ -~\t])"?[ ,;\t]*[\r\n]', re.IGNORECASE)
_TITLE_ROWS = 1_000
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def separator_of(text: str) -> str:
    """The one that a `sep=` line declares, or else the one that makes the best table of the first rows."""
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        return declared[1]

    def fit(separator: str) -> tuple[int, int, int]:
        rows = head_of(_rows(text[:_SAMPLE], separator)).values() if separator in text[:_SAMPLE] else ()
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        return max(map(known_headers, rows), default=0), count, width

    return max(_SEPARATORS, key=fit)


def read_delimited(
    source: str, text: str, most_rows: int, report: Report, extras: Collection[str] | None
) -> Table:
    """`extras` are the user's own columns of a file that we saved, and None for any other file."""
    exact = extras is not None
    if "\r" in text and not (exact and '"' in text):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines > most_rows + _TITLE_ROWS:
        cause = (
            f"it has {lines:,} rows, and the limit is {most_rows:,}. Split the scenario by area or by day."
        )
        raise Unreadable(source, cause)
    separator = separator_of(text)
    head = head_of(_rows(text[:_SAMPLE], separator))
    header = header_position(source, head)
    try:
        grid = _parsed(source, text, separator, lines, max(map(len, head.values())), exact)
    except pd.errors.ParserError:
        _check_quotes(source, text, separator)
        try:
            grid = _parsed(source, text, separator, lines, max(map(len, _rows(text, separator))), exact)
        except pd.errors.ParserError as error:
            raise Unreadable(source, f"it is not a table ({str(error).strip()}).") from None
    if len(grid) < lines and not exact:
        _check_quotes(source, text, separator)

    width = len(head[header])
    beyond = grid.iloc[header + 1 :, width:].map(str.strip).ne("").any(axis=1).to_numpy(bool)
    report.faults_in_rows(
        source,
        "",
        grid.index[header + 1 :][beyond] + 1,
        lambda _: (
            f"it has more cells than the header's {width}. "
            f"Put quotes around a value that holds {separator!r}."
        ),
    )
    grid = grid.iloc[:, :width]
    if exact and "'" in text:
        grid = grid.map(unguarded)
    return table_below(source, grid, header, report, separator=separator, exact=exact, extras=extras or ())


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    with suppress(csv.Error):  # an endless cell, which `_check_quotes` explains
        yield from _reader(text, separator)


def _parsed(source: str, text: str, separator: str, lines: int, width: int, exact: bool) -> pd.DataFrame:
    if lines * width > MAX_CELLS or width > 16_384:
        cause = (
            f"it has {lines:,} rows of {width:,} cells, "
            f"past the limit of {MAX_CELLS:,} cells or 16,384 columns."
        )
        raise Unreadable(source, f"{cause} Remove the columns that are not needed.")
    return pd.read_csv(
        io.BytesIO(text.encode()),
        sep=separator,
        header=None,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=not exact and separator != " ",
        low_memory=False,
    )


def _check_quotes(source: str, text: str, separator: str) -> None:
    """A quote that is never closed swallows the rows below it, up to the next quote."""
    row = 0
    try:
        for _ in _reader(text, separator, strict=True):
            row += 1
    except csv.Error:
        cause = (
            'a quote (") opens a cell here and does not close it. Inside a quoted cell, write a quote twice.'
        )
        raise Unreadable(source, cause, row + 1) from None
