"""Writing files whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import InputError

PathLike = str | os.PathLike[str]


def check_target(path: PathLike, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse a file that cannot or must not be written. Call it before long work, to fail early."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give the name of a file.")
    if is_input(target, inputs):
        raise InputError(f"{target} is an input, and is never written over. Choose another name.")
    blocking = next((parent for parent in target.parents if parent.exists()), None)
    if blocking is not None and not blocking.is_dir():
        raise InputError(f"Cannot write {target}: {blocking} is a file, not a folder.")
    return target


def is_input(path: Path, inputs: Iterable[PathLike]) -> bool:
    # samefile follows links, and ignores letter case where the disk does.
    real = path.resolve()
    return real.exists() and any(Path(source).exists() and real.samefile(source) for source in inputs)


def write_file(path: PathLike, content: bytes, inputs: Iterable[PathLike] = ()) -> Path:
    """Write one file, and any folders above it. After a failure, what was there before is still there."""
    target = check_target(path, inputs)
    if target.exists() and not target.is_file():  # A pipe or a device must not be replaced.
        target.write_bytes(content)
    else:
        with _errors_named_after(target):
            _replace_all({target: content})
    return target


def write_together(folder: Path, files: Mapping[str, bytes], stale: Iterable[str]) -> None:
    """None appears, and nothing stale is deleted, until all are on disk. The caller has checked the names."""
    with _errors_named_after(folder):
        _replace_all({folder / name: content for name, content in files.items()})
        for name in stale:
            (folder / name).unlink(missing_ok=True)


def _replace_all(contents: Mapping[Path, bytes]) -> None:
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = path.resolve()  # A link stays a link.
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".casc-{secrets.token_hex(6)}.part")
            drafts[draft] = target
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for draft, target in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)


@contextmanager
def _errors_named_after(target: Path) -> Iterator[None]:
    """An error names the file that the user asked for, not the draft beside it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from None
