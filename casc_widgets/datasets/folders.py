"""Writing into a folder, where only what casc itself wrote is replaced or deleted.

A hidden record in the folder has the checksum of each file that was written, so an edited file is the user's.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..tables.report import some
from .files import PathLike, check_target, is_input, write_together

OVERWRITE = "--overwrite"
_ONE_WRITE_SECONDS = 60


@dataclass(frozen=True)
class Output:
    """A set of files that are written together."""

    kind: str
    names: tuple[str, ...]  # every name that it can have
    # Version 0.1.0 kept no record. This tells by its content whether a file is one that it wrote.
    recognises: Callable[[Path], bool]


def check_folder(
    path: PathLike,
    output: Output,
    names: Iterable[str],
    inputs: Iterable[PathLike] = (),
    *,
    overwrite: bool = False,
    remedy: str = OVERWRITE,
) -> Path:
    """Refuse a folder in which these names are not free. Call it before the work, to fail early."""
    folder = Path(path).expanduser()
    inputs = tuple(inputs)
    taken = [name for name in names if check_target(folder / name, inputs).exists()]
    check_target(folder / record_name(output.kind))
    nearest = next(parent for parent in (folder, *folder.absolute().parents) if parent.is_dir())
    if not os.access(nearest, os.W_OK):
        raise InputError(f"Cannot write {folder}: there is no permission to write in {nearest}.")
    if taken and not overwrite:
        own = own_files(folder, output)
        refuse([folder / name for name in taken if name not in own], remedy)
    return folder


def refuse(paths: list[Path], remedy: str = OVERWRITE) -> None:
    """Stop, if there are any of these files of the user's in the way."""
    if paths:
        first, *others = paths
        also = f" The same is true of {some((path.name for path in others), str, 20)}." if others else ""
        it = "them" if others else "it"
        raise InputError(
            f"{first} was not saved by casc, or was changed since.{also} "
            f"Move {it}, choose another folder, or add {remedy} to replace {it}."
        )


def write_folder(
    path: PathLike,
    output: Output,
    files: Mapping[str, bytes],
    inputs: Iterable[PathLike] = (),
    *,
    overwrite: bool = False,
    remove: Iterable[str] = (),
) -> Path:
    """Write an output that replaces the earlier one. No file appears until all are on disk.

    What is left of the one before is deleted, unless it was changed or is an input. The names in `remove`
    cannot stay, so they are checked like those that are written. Anything else in the folder is left alone.
    """
    inputs = tuple(inputs)
    claimed = list(dict.fromkeys((*files, *remove)))
    folder = check_folder(path, output, claimed, inputs, overwrite=overwrite)
    own = own_files(folder, output)
    kept = [name for name in own if name not in claimed and is_input(folder / name, inputs)]
    checksums = {name: _checksum(folder / name) for name in kept}
    checksums |= {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    record = json.dumps(checksums, indent=2)
    stale = [name for name in (*own, *claimed) if name not in checksums]
    write_together(folder, {**files, record_name(output.kind): f"{record}\n".encode()}, stale)
    return folder


def own_files(folder: Path, output: Output) -> list[str]:
    """The files of this output that are in the folder as casc wrote them."""
    paths = [folder / name for name in output.names if (folder / name).is_file()]
    if _record(folder, output.kind):
        return [path.name for path in paths if is_recorded(path, output.kind)]
    # With no checksums, an edit shows only in that the file is newer than those written with it.
    times = {path.name: path.stat().st_mtime for path in paths if output.recognises(path)}
    return [name for name, time in times.items() if time <= min(times.values()) + _ONE_WRITE_SECONDS]


def is_recorded(path: Path, kind: str) -> bool:
    """Whether the record beside a file says that it was written just so, as part of this kind of output."""
    checksum = _record(path.parent, kind).get(path.name)
    return checksum is not None and checksum == _checksum(path)


def record_name(kind: str) -> str:
    return f".casc-{kind}.json"


def _record(folder: Path, kind: str) -> dict[str, str]:
    """The checksums by name. A record that cannot be read counts as empty."""
    try:
        record = json.loads((folder / record_name(kind)).read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
