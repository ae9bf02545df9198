"""The points of a GeoJSON, KML or KMZ file, as sheets with a row for each point."""

import io
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import IO, Any

from ...base.limits import MAX_NESTING
from ...base.phrases import counted
from ..headers import meanings, plain
from ..report import quoted, some
from ..schema import GEOGRAPHIC, PLACE_TABLES, PLANAR
from .containers import File, Unreadable
from .roles import kind_named
from .sheet import Sheet, SheetCells, opening
from .xml_events import xml_events

_DEGREES = re.compile(r"CRS:?84|\D(4326|4258|4269|4283|4490|4612|6668|7844)$", re.IGNORECASE)
_SHAPES = ("LineString", "LinearRing", "Polygon", "Track", "Model")
_AGAIN = "Export it again."


@dataclass
class _PointLayer:
    axes: tuple[str, ...] = GEOGRAPHIC[::-1]  # Both formats put the longitude first.
    points: list[dict[str, Any]] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # the features that are not one point
    warnings: list[str] = field(default_factory=list)

    def add(self, properties: dict[str, Any], place: list[Any]) -> None:
        own = {
            f"property {key}" if plain(key) in self.axes else key: value for key, value in properties.items()
        }
        self.points.append(own | dict(zip(self.axes, [*place, None, None], strict=False)))

    def sheet(self, source: str, title: str) -> Sheet:
        cells = SheetCells(is_points=True, warnings=list(self.warnings))
        headers = list(dict.fromkeys([*(key for point in self.points for key in point), *self.axes]))
        cells.put_row(source, 0, list(headers))
        for at, point in enumerate(self.points, start=1):
            cells.put_row(source, at, [point.get(header) for header in headers])
        if self.others:
            cells.warnings.append(
                f"skipped {counted(len(self.others), 'feature')}, since only single points are read: "
                f"{some(self.others, str)}."
            )
        return Sheet.holding(title, cells)


def point_sheets(file: File) -> list[Sheet]:
    """One sheet, or one for each layer if the file keeps its workers and its tasks apart."""
    if file.format == "geojson":
        with opening(file.label, "GeoJSON", _AGAIN):
            layers = _geojson_layers(file)
    else:
        with opening(file.label, "KML", _AGAIN), _kml_stream(file) as stream:
            layers = _kml_layers(file.label, stream)
    if not any(layer.points for layer in layers.values()):
        others = [name for layer in layers.values() for name in layer.others]
        only = f", only {some(others, str)}" * bool(others)
        raise Unreadable(file.label, f"it has no points{only}. Each worker or task must be one point.")
    return [layer.sheet(file.label, title) for title, layer in layers.items()]


def _geojson_layers(file: File) -> dict[str, _PointLayer]:
    try:
        content = json.loads(file.content)
        _check_nesting(content)
    except RecursionError:
        raise Unreadable(
            file.label, f"it is nested more than {MAX_NESTING} levels deep, the limit."
        ) from None
    features = content["features"] if content.get("type") == "FeatureCollection" else [content]
    system = str(((content.get("crs") or {}).get("properties") or {}).get("name", "CRS84"))
    layers: dict[str, _PointLayer] = defaultdict(_PointLayer)
    if not _DEGREES.search(system):
        warning = (
            f"its places are in the system {quoted(system)}, so they were read as x and y, in its own unit."
        )
        layers = defaultdict(lambda: _PointLayer(PLANAR, warnings=[warning]))
    rows = [{key: _cell(value) for key, value in (one.get("properties") or {}).items()} for one in features]
    keys = {key for row in rows for key in row}
    named = meanings("workers", keys) | meanings("tasks", keys)
    divider = next((key for key in (rows[0] if rows else ()) if _divides(rows, key)), None)
    for number, (feature, row) in enumerate(zip(features, rows, strict=True), start=1):
        layer = layers[kind_named(row.pop(divider))[0] if divider else ""]
        if "id" in feature and "id" not in named:
            # Programs number their features, and other tables then refer to the names.
            is_counter = "name" in named and isinstance(feature["id"], int)
            row = {"feature" if is_counter else "id": _cell(feature["id"]), **row}
        geometry = feature.get("geometry") or {"type": "Point"}
        place = geometry.get("coordinates") or []
        if geometry.get("type") == "Point" or (geometry.get("type") == "MultiPoint" and len(place) == 1):
            layer.add(row, list(map(_cell, place if geometry["type"] == "Point" else place[0])))
        else:
            name = row.get("name") or row.get("id") or f"feature {number}"
            layer.others.append(f"{quoted(name)} ({geometry.get('type')!s:.20})")
    return layers


def _check_nesting(content: object) -> None:
    level = [content]
    for _ in range(MAX_NESTING):
        inner = (
            item.values() if isinstance(item, dict) else item
            for item in level
            if isinstance(item, dict | list)
        )
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise RecursionError


def _divides(rows: list[dict[str, Any]], key: str) -> bool:
    """Whether a property says of each feature that it is a worker or a task."""
    values = {row.get(key) for row in rows}
    return len(values) == 2 and {kind_named(str(value))[0] for value in values} == set(PLACE_TABLES)


def _cell(value: object) -> Any:
    if isinstance(value, list) and not any(isinstance(item, dict | list) for item in value):
        value = "; ".join(map(str, value))
    if isinstance(value, dict | list):
        value = json.dumps(value, ensure_ascii=False)
    if isinstance(value, int) and abs(value) >= 2**63:
        value = str(value)
    return value.encode(errors="replace").decode().strip() or None if isinstance(value, str) else value


def _kml_stream(file: File) -> IO[bytes]:
    if file.format == "kml":
        return io.BytesIO(file.content.lstrip())
    names = [
        name for name in file.archive.namelist() if name.lower().endswith(".kml") and "__MACOSX" not in name
    ]
    if len(names) != 1:
        cause = f"it holds {counted(len(names), 'KML file')}, and one is needed. Export the layer as KML."
        raise Unreadable(file.label, cause)
    return file.archive.open(names[0])


def _kml_layers(source: str, stream: IO[bytes]) -> dict[str, _PointLayer]:
    layers: dict[str, _PointLayer] = defaultdict(_PointLayer)
    titles: dict[Any, str] = {}
    for starts, element, around in xml_events(source, stream):
        if starts:
            continue
        if element.tag == "name" and around and around[-1].tag == "Folder":
            titles[around[-1]] = (element.text or "").strip()
        if element.tag not in ("Placemark", "NetworkLink", "GroundOverlay"):
            continue
        folders = [titles[outer] for outer in around if outer in titles]
        tables = [title for title in folders if kind_named(title)[0] in PLACE_TABLES]
        layer = layers[tables[-1] if tables else ""]
        row = _placemark(element) | ({"folder": folders[-1]} if folders and not tables else {})
        parts = Counter(part.tag for part in element.iter())
        shape = next((shape for shape in _SHAPES if parts[shape]), "several points" * (parts["Point"] > 1))
        if element.tag != "Placemark" or (shape and parts["Point"] != 1):
            layer.others.append(f"{quoted(row.get('name') or 'no name')} ({shape or element.tag})")
        else:
            place = element.findtext(".//Point/coordinates", "").split(",")
            layer.add(row, [_cell(number) for number in place])
        element.clear()
    return layers


def _placemark(element: Any) -> dict[str, Any]:
    row = {tag: _cell(element.findtext(tag)) for tag in ("name", "description") if element.findtext(tag)}
    for data in element.iterfind("ExtendedData//*[@name]"):
        value = _cell(data.findtext("value") if data.tag == "Data" else data.text)
        if value is not None or data.get("name") not in row:
            row[data.get("name")] = value
    if element.get("id") and not {"id", "name"} & meanings("workers", row):
        row["id"] = element.get("id")
    return row
