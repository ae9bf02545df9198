"""What reading found, as markup: the faults, the warnings, and each table as it was understood."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from ...base.phrases import counted, shortened
from ...core.scenario import Scenario, extra_columns
from ...tables.report import PREVIEW_ROWS, Fault, SheetRecord, TablePreview, with_labels
from ...tables.schema import table_kind
from ...tables.table import as_text
from ..parts.ui import section, table

_COLUMNS_SHOWN = 14
_CELL_LENGTH = 40


def verdict(tone: str, headline: str, detail: str) -> str:
    return (
        f'<div class="casc-outcome casc-is-{tone}" '
        f'role="status"><b>{escape(headline)}</b><br>{escape(detail)}</div>'
    )


def in_brief(scenario: Scenario) -> str:
    places = "latitudes and longitudes" if scenario.geographic else "a plane"
    places = f"on {places}" if scenario.has_places else "with no places"
    time = f", batch time {scenario.time_label(scenario.now)}" if scenario.now or scenario.epoch else ""
    return (
        f"{counted(len(scenario.workers), 'worker')} and {counted(len(scenario.tasks), 'task')} {places}, "
        f"{counted(scenario.batch.pair_count, 'valid pair')}, teams of at least {scenario.min_team}{time}."
    )


def fault_list(faults: list[Fault], labels: Mapping[str, str]) -> str:
    if not faults:
        return ""
    rows = (
        (with_labels(fault.source, labels), fault.row, fault.column, with_labels(fault.cause, labels))
        for fault in faults
    )
    return _section("Faults", "faults", table(("File", "Row", "Column", "Cause"), rows))


def warning_list(warnings: list[str], labels: Mapping[str, str]) -> str:
    return _section("Warnings", "warnings", _items(warnings, labels)) if warnings else ""


def assumption_list(assumptions: Sequence[str], labels: Mapping[str, str], advice: str = "") -> str:
    if not assumptions:
        return ""
    return (
        f'<details class="casc-assumptions"><summary>What was assumed ({len(assumptions):,})</summary>'
        f"{quiet_line(advice)}{_items(assumptions, labels)}</details>"
    )


def _items(messages: Iterable[str], labels: Mapping[str, str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(with_labels(message, labels))}</li>' for message in messages)}</ul>"


def quiet_line(text: str) -> str:
    return f'<p class="casc-muted casc-quiet-line">{escape(text)}</p>' if text else ""


def previews(tables: Iterable[TablePreview], title: str) -> str:
    cards = "".join(map(_preview, tables))
    return _section(title, "previews", cards) if cards else ""


def sheet_list(sheets: list[SheetRecord], labels: Mapping[str, str]) -> str:
    rows = (
        (
            sheet.source,
            sheet.role or "not used",
            with_labels(sheet.reason, labels),
        )
        for sheet in sorted(sheets, key=lambda sheet: not sheet.role)
    )
    headers = ("File or sheet", "Read as", "Why")
    return _section("Other files and sheets", "sheets", table(headers, rows)) if sheets else ""


def tables_of(scenario: Scenario) -> list[TablePreview]:
    """A scenario's own tables, to be shown like an upload's."""
    found = []
    for name in ("workers", "tasks", "cooperation"):
        if (frame := getattr(scenario, name)) is not None:
            kind = name if name != "cooperation" else table_kind(frame)
            extras = extra_columns(scenario, name)
            head = frame[:PREVIEW_ROWS].set_axis(range(2, min(len(frame), PREVIEW_ROWS) + 2))
            meanings = ["" if column in extras else column for column in frame.columns]
            found.append(TablePreview(f"{kind}.csv", kind, len(frame), head, meanings))
    return found


def _section(title: str, name: str, body: str) -> str:
    return section(title, f'<div class="casc-{name}">{body}</div>')


def _preview(found: TablePreview) -> str:
    shown = sorted(sorted(range(len(found.meanings)), key=lambda at: not found.meanings[at])[:_COLUMNS_SHOWN])
    headers = "".join(_header(found.head.columns[at], found.meanings[at]) for at in shown)
    rows = "".join(
        f"<tr><th>{escape(str(label))}</th>{''.join(f'<td>{_cell(cell)}</td>' for cell in cells)}</tr>"
        for label, *cells in found.head.iloc[:, shown].itertuples(name=None)
    )
    more = len(found.meanings) - len(shown)
    size = counted(found.rows, "row") + (f", and {counted(more, 'more column')}" if more else "")
    return (
        f'<div class="casc-card"><b>{escape(found.kind.capitalize())}</b> '
        f'<span class="casc-muted">{escape(found.source)}, {size}</span>'
        '<div class="casc-preview-rows" tabindex="0"><table '
        f'class="casc-table"><tr><th>row</th>{headers}</tr>{rows}</table></div></div>'
    )


def _header(typed: str, meaning: str) -> str:
    tag = f'<span class="casc-meaning">{escape(meaning)}</span>' if meaning else "<i>not used</i>"
    return f"<th>{tag}</th>" if typed == meaning else f"<th>{_cell(typed)}<br>{tag}</th>"


def _cell(value: object) -> str:
    return escape(cell_text(value))


def cell_text(value: object) -> str:
    text = f"{value:.10g}" if isinstance(value, float) and value == value else as_text(value)
    return shortened(text, _CELL_LENGTH)
