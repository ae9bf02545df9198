"""A table that was copied from a chat, a README or a database's console."""

import csv
import io
import re

from ..report import Report, some

_FENCE = re.compile(r" {0,3}(```|~~~)[`~]*[\w ]*")
RULE = re.compile(r"(?=.*[|+])(?=.*[-=])[-=|+: ]{5,}")
ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)")  # as a database prints it below a table
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*\*|`)(.+)\1")
_LINES_SEARCHED = 60


def without_markup(source: str, text: str, report: Report) -> str:
    """Every line keeps its number. Text that is no such table is given back as it is."""
    head = text[:100_000].split("\n", _LINES_SEARCHED)[:_LINES_SEARCHED]
    fence = next((at for at, line in enumerate(head) if _FENCE.fullmatch(line)), None)
    if fence is not None and sum(line.count('"') for line in head[:fence]) % 2:
        fence = None  # It is inside a cell.
    rule = next((at for at in range(1, len(head)) if RULE.fullmatch(head[at]) and "|" in head[at - 1]), None)
    if fence is None and rule is None:
        return text
    lines = text.split("\n")
    inside = range(len(lines))
    if fence is not None:
        end = next((at for at in inside[fence + 1 :] if _FENCE.fullmatch(lines[at])), None)
        if end is not None:
            inside = range(fence + 1, end)
    kept = ["" if _FENCE.fullmatch(line) or at not in inside else line for at, line in enumerate(lines)]
    if rule is not None:
        kept = [_cells(line) if "|" in line and not RULE.fullmatch(line) else "" for line in kept]
    start = next((at for at, line in enumerate(kept) if line), 0)
    dropped = [
        at + 1
        for at, line in enumerate(lines)
        if not kept[at] and (at > start or "," in line[:-1].replace(", ", "")) and line.strip()
        if not (_FENCE.fullmatch(line) or RULE.fullmatch(line))
    ]
    if dropped:
        report.warn(f"{source}: skipped the text outside the table (row {some(dropped, str)}).")
    return "\n".join(kept)


def _cells(line: str) -> str:
    cells = (cell.strip().replace("\\|", "|") for cell in _BAR.split(line))
    text = io.StringIO()
    plain = (found[2] if (found := _EMPHASIS.fullmatch(cell)) else cell for cell in cells)
    csv.writer(text, delimiter="|", lineterminator="").writerow(plain)
    return text.getvalue()
