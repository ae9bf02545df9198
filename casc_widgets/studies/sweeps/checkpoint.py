"""A file of finished measurements, a line of JSON each, from which a sweep resumes."""

import json
from contextlib import suppress
from pathlib import Path

from ...base.errors import InputError
from ...datasets.files import write_file
from .trials import Records

_FORMAT = "casc-sweep-checkpoint"
_VERSION = 1


def open_checkpoint(path: Path) -> Records:
    """What the file holds. It is made if it is not there; a file of another kind is refused."""
    if not path.exists() or not path.stat().st_size:
        start_checkpoint(path)
    _check_header(path)
    records: Records = {}
    with path.open(encoding="utf-8", errors="replace") as lines:
        next(lines)
        for line in lines:
            with suppress(ValueError, TypeError):  # a line cut short by a crash is measured again
                records.update(json.loads(line))
    return records


def start_checkpoint(path: Path) -> None:
    """Write an empty checkpoint. It replaces any file of that name."""
    write_file(path, json.dumps({"format": _FORMAT, "format_version": _VERSION}).encode())


def is_free_for_checkpoint(path: Path) -> bool:
    """Whether there is nothing there but a checkpoint. It grows line by line, so it has no checksum."""
    return not path.exists() or not path.stat().st_size or _header(path).get("format") == _FORMAT


def append_records(path: Path, records: Records) -> None:
    # The line break comes first, so that a line cut short spoils no later one.
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(records))


def _header(path: Path) -> dict[str, object]:
    with path.open(encoding="utf-8", errors="replace") as lines:
        try:
            header = json.loads(lines.readline(500))
        except ValueError:
            return {}
    return header if isinstance(header, dict) else {}


def _check_header(path: Path) -> None:
    header = _header(path)
    if header.get("format") != _FORMAT:
        raise InputError(f"{path} is not a sweep's checkpoint, and was left as it is. Choose another name.")
    if header.get("format_version") != _VERSION:
        raise InputError(
            f"{path} was written by a newer version of casc-widgets. Upgrade, or choose another name."
        )
