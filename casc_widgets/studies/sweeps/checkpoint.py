"""A file of finished measurements, a line of JSON each, from which a sweep resumes."""

import json
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError
from .trials import Records

_FORMAT, _VERSION = "casc-sweep-checkpoint", 1


def open_checkpoint(path: Path) -> Records:
    """What the file holds. It is made if it is not there; a file of another kind is refused."""
    if not path.exists() or not path.stat().st_size:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"format": _FORMAT, "format_version": _VERSION}), encoding="utf-8")
    records: Records = {}
    with path.open(encoding="utf-8", errors="replace") as lines:
        _check_header(path, lines.readline(1_000))
        for line in lines:
            with suppress(ValueError, TypeError):  # a line cut short by a crash is measured again
                records.update(json.loads(line))
    return records


def append_records(path: Path, records: Records) -> None:
    # The line break comes first, so that a line cut short spoils no later one.
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(records))


def _check_header(path: Path, line: str) -> None:
    try:
        header = json.loads(line)
    except ValueError:
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise InputError(f"{path} is not a sweep's checkpoint, and was left as it is. Choose another name.")
    if header.get("format_version") != _VERSION:
        raise InputError(
            f"{path} was written by a newer version of casc-widgets. Upgrade, or choose another name."
        )
