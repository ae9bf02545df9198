"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress

import pandas as pd

from ...base.limits import MAX_CELLS
from ..formulas import ERRORS, unguarded
from ..report import Report
from ..table import Table
from .containers import Unreadable
from .grid import table_below
from .header_rows import head_of, header_position, is_header, is_number, known_headers
from .markdown import without_markup

_SEPARATORS = ",;\t|"
_SAMPLE = 1_000_000  # characters
_DECLARED = re.compile(r'"?sep=([ -~\t])"?[ ,;\t]*[\r\n]', re.IGNORECASE)
_TITLE_ROWS = 1_000
_OTHER_FORMATS = {
    "JSON, but not GeoJSON": re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:'),
    "a web page or XML": re.compile(r"\s*<(\?xml|!doctype|html|table|meta)\b", re.IGNORECASE),
}
_WEIGHT = re.compile(r"\{'weight': ([\d.e-]+)\}$", re.MULTILINE)  # as NetworkX ends each line of its edges
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def separator_of(text: str) -> str:
    """The one that a `sep=` line declares, or else the one that makes the best table of the first rows."""
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        return declared[1]

    def fit(separator: str) -> tuple[int, int, int]:
        rows = head_of(_rows(text[:_SAMPLE], separator)).values()
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        return max(map(known_headers, rows), default=0), count, width

    present = [separator for separator in _SEPARATORS if separator in text[:_SAMPLE]]
    if not present:
        # Graph programs write lists with spaces. Names have spaces too, but do not end in a number.
        rows = list(head_of(_rows(text[:_SAMPLE], " ")).values())
        if (
            len({*map(len, rows)}) == 1
            and len(rows[0]) > 2
            and all(is_number(row[-1]) for row in rows[1:] or rows)
        ):
            return " "
    return max(present, key=fit) if len(present) > 1 else [*present, ","][0]


def first_rows(text: str) -> dict[int, list[str]]:
    return head_of(_rows(text[:_SAMPLE], separator_of(text)))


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
    if not exact:
        if other := next((name for name, start in _OTHER_FORMATS.items() if start.match(text)), None):
            raise Unreadable(
                source, f"it is {other}, which cannot be read as a table. Save it as CSV or .xlsx."
            )
        text = without_markup(source, text, report)
        if _WEIGHT.search(text, 0, 1_000):
            text = _WEIGHT.sub(r"\1", text)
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
    if grid.shape[1] > width:
        grid = _within_headers(source, grid, header, width, separator, report)
    if exact and "'" in text:
        grid = grid.map(unguarded)
    errors = frozenset(error for error in ERRORS if error in text) if "#" in text and not exact else ()
    return table_below(
        source,
        grid,
        header,
        report,
        separator=separator,
        exact=exact,
        extras=extras or (),
        head=head,
        valueless=errors,
    )


def _within_headers(
    source: str, grid: pd.DataFrame, header: int, width: int, separator: str, report: Report
) -> pd.DataFrame:
    """A row that is longer than its header is a fault, unless it is itself a header for the rows below."""
    beyond = grid.iloc[header + 1 :, width:].map(str.strip).ne("")
    overlong: list[int] = []
    widest = width
    for at in beyond.index[beyond.any(axis=1)]:
        row = [cell.strip() for cell in grid.iloc[at]] if len(overlong) < _TITLE_ROWS else None
        length = max(column + 1 for column, cell in enumerate(row) if cell) if row else grid.shape[1] + 1
        if row and is_header(row):
            widest = max(widest, length)
        elif length > widest:
            overlong.append(at + 1)
    cause = (
        f"it has more cells than the header's {width}. Put quotes around a value that holds {separator!r}."
    )
    report.faults_in_rows(source, "", pd.Index(overlong), lambda _: cause)
    return grid.iloc[:, :widest]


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
