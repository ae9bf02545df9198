"""Each file and sheet with its first rows, and menus that say what it and its columns are."""

from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Dict, List

from ...base.phrases import counted
from ...tables.mapping import (
    IGNORE,
    MAPPED_TABLES,
    REPEATED_MEANINGS,
    TABLE_CHOICES,
    TableMapping,
    meaning_and_unit,
    meanings_of,
    units_of,
    usual_unit,
)
from ...tables.reading.header_rows import is_number
from ...tables.reading.roles import role_of
from ...tables.report import Report, SheetRecord, TablePreview, with_labels
from ...tables.schema import TIME_COLUMNS
from ..session.load_options import LABELS
from .markup import cell_text

_ROWS_SHOWN = 4
_COLUMNS_SHOWN = 60
_SHEETS_SHOWN = 40


class SheetEditor(AnyWidget):
    """Calls `on_choice` with what the user chose in a menu, which `chosen` turns into a mapping."""

    _esm = Path(__file__).with_suffix(".js")
    sheets: List[dict[str, Any]] = List().tag(sync=True)
    choices = Dict(
        default_value={
            "tables": list(TABLE_CHOICES),
            "meanings": {
                role: [[name, text, units_of(role, name)] for name, text in meanings_of(role).items()]
                for role in MAPPED_TABLES
            },
        }
    ).tag(sync=True)

    def __init__(self, on_choice: Callable[[dict[str, str]], None]) -> None:
        super().__init__()
        self.on_msg(lambda _, message, __: on_choice(message))


def chosen(mapping: TableMapping, choice: Mapping[str, str]) -> TableMapping:
    """The mapping with one more choice. It replaces an earlier choice of the same table or meaning."""
    if "table" in choice:
        role = role_of(choice["table"])
        rest = {
            name: kind for name, kind in mapping.tables.items() if role_of(kind) != role or kind == IGNORE
        }
        return TableMapping({**rest, choice["sheet"]: choice["table"]}, mapping.columns)
    name = choice["meaning"]
    prefix = f"{choice['role']}:"
    rest = {
        key: text
        for key, text in mapping.columns.items()
        if name in REPEATED_MEANINGS or not (key.startswith(prefix) and meaning_and_unit(text)[0] == name)
    }
    text = f"{name} ({choice['unit']})" if choice.get("unit") else name
    return TableMapping(mapping.tables, {**rest, prefix + choice["column"]: text})


def cards(report: Report) -> list[dict[str, Any]]:
    """What the editor shows. The tables that are used come first."""
    previews = {preview.source: preview for preview in report.tables}
    names = Counter(sheet.name.casefold() for sheet in report.sheets)
    order = {role: at for at, role in enumerate(MAPPED_TABLES)}
    shown = sorted(filter(is_editable, report.sheets), key=lambda sheet: order.get(sheet.role, len(order)))
    return [
        _card(sheet, previews.get(sheet.source) if sheet.role else None, names[sheet.name.casefold()] == 1)
        for sheet in shown[:_SHEETS_SHOWN]
    ]


def is_editable(sheet: SheetRecord) -> bool:
    return sheet.role in MAPPED_TABLES or (not sheet.role and bool(sheet.first_rows))


def _card(sheet: SheetRecord, preview: TablePreview | None, has_own_name: bool) -> dict[str, Any]:
    if preview is None:
        headers, rows = _as_typed(sheet)
        meanings = [("", "")] * len(headers)
    else:
        headers = preview.head.columns.tolist()
        rows = [list(row) for row in preview.head[:_ROWS_SHOWN].itertuples(name=None)]
        meanings = [
            (name.partition(" ")[0], preview.units.get(at, "")) for at, name in enumerate(preview.meanings)
        ]
    repeats = Counter(headers)
    is_geographic = any(name in ("lat", "place") for name, _ in meanings)
    columns = [
        {
            "key": header if header and repeats[header] == 1 else f"#{at + 1}",
            "header": cell_text(header) or f"#{at + 1}",
            "meaning": name or IGNORE,
            "unit": usual_unit(sheet.role, name, unit) if unit else "",
            "automatic": _automatic_unit(sheet.role, name, is_geographic),
        }
        for at, (header, (name, unit)) in enumerate(zip(headers[:_COLUMNS_SHOWN], meanings, strict=False))
    ]
    size = [counted(preview.rows, "row")] if preview else []
    size += [counted(len(headers) - len(columns), "more column")] * (len(headers) > len(columns))
    return {
        "key": sheet.name if has_own_name and sheet.name else sheet.source,
        "source": sheet.source,
        "role": sheet.role,
        "table": (preview.kind.partition(" ")[0] if preview else sheet.role) or IGNORE,
        "detail": " ".join([f"{', '.join(size)}."] * bool(size) + [with_labels(sheet.reason, LABELS)]),
        "columns": columns,
        "rows": [[cell_text(cell) for cell in row[: len(columns) + 1]] for row in rows],
    }


def _automatic_unit(role: str, name: str, is_geographic: bool) -> str:
    """What a column with no stated unit is read in."""
    units = units_of(role, name) if role else []
    is_known = is_geographic and units and name not in (*TIME_COLUMNS, "place")
    return f"auto: {units[0]}" if is_known else "auto"


def _as_typed(sheet: SheetRecord) -> tuple[list[str], list[list[Any]]]:
    """The headers and the numbered rows of a table that could not be read, or was not used."""
    header_row = sheet.header_row or next(iter(sheet.first_rows), 0)
    headers = sheet.first_rows.get(header_row, [])
    if sum(map(is_number, headers)) >= 2:
        headers = []
        header_row -= 1
    rows = [[number, *row] for number, row in sheet.first_rows.items() if number > header_row][:_ROWS_SHOWN]
    width = max([len(headers), *(len(row) - 1 for row in rows)])
    return headers + [""] * (width - len(headers)), rows
