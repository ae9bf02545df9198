"""The files in a folder or a zip, each read only when it is asked for."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from ...base.limits import MAX_UNPACKED_BYTES
from ..report import Fault

WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
POINT_ENDINGS = (".geojson", ".kml", ".kmz")
TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", *WORKBOOK_ENDINGS, *POINT_ENDINGS)
_FORMS = dict.fromkeys(("xlsx", "xls", "ods"), "workbook") | dict.fromkeys(("geojson", "kml", "kmz"), "map")
_GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"')
_KML = re.compile(rb"<(\w+:)?kml[\s>]")
_MARK_BYTES = 65_536
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SMALLER = "Split the scenario by area or by day, or give memberships instead of pairs."


class Unreadable(Exception):
    """A file that cannot be read at all. The others are still checked."""

    def __init__(self, source: str, cause: str, row: object = "") -> None:
        self.fault = Fault(source, cause, str(row))


@dataclass(frozen=True, eq=False)
class File:
    label: str
    read: Callable[[], bytes]
    path: Path | None = None  # if it is on disk

    @classmethod
    def on_disk(cls, path: Path) -> "File":
        return cls(path.name, partial(_read_within_limit, path), path.resolve())

    @classmethod
    def in_memory(cls, name: str, content: bytes) -> "File":
        return cls(name, lambda: content)

    @property
    def name(self) -> PurePosixPath:
        return PurePosixPath(self.label.replace("\\", "/"))

    @cached_property
    def content(self) -> bytes:
        return self.read()

    def head(self, size: int) -> bytes:
        """The first bytes. The rest of a file on disk is not read."""
        if self.path is None or not self.path.is_file():
            return self.content[:size]
        try:
            with self.path.open("rb") as stream:
                return stream.read(size)
        except OSError as error:
            raise _cannot_read(self.path, error) from None

    @property
    def form(self) -> str:
        """ "zip", "workbook", "map" or "text"."""
        return _FORMS.get(self.format, self.format)

    @cached_property
    def format(self) -> str:
        """A key of `_FORMS`, "zip" or "text", by what the file holds and whatever its name says."""
        if self.content.startswith(_OLD_OFFICE):
            return "xls"
        if not self.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            head = self.content[:_MARK_BYTES].removeprefix(codecs.BOM_UTF8).replace(b"\0", b"")
            head = head.lstrip(b"\xff\xfe \t\r\n")
            if head.startswith(b"{") and (_GEOJSON.search(head) or _GEOJSON.search(self.content)):
                return "geojson"
            return "kml" if head.startswith(b"<") and _KML.search(head) else "text"
        names = self.archive.namelist()
        if "mimetype" in names:
            with _unpacking(self.label), self.archive.open("mimetype") as stream:
                if b"opendocument.spreadsheet" in stream.read(100):
                    return "ods"
        if "mimetype" in names or "xl/workbook.bin" in names or "Index/Document.iwa" in names:
            raise Unreadable(self.label, "this kind of document cannot be read. Save it as .xlsx or CSV.")
        if "doc.kml" in names or self.name.suffix.lower() == ".kmz":
            return "kmz"
        return "xlsx" if "[Content_Types].xml" in names else "zip"

    @property
    def has_table_name(self) -> bool:
        return self.name.suffix.lower() in TABLE_ENDINGS or self.name.name.lower() == "scenario.json"

    @cached_property
    def archive(self) -> zipfile.ZipFile:
        with _unpacking(self.label):
            archive = zipfile.ZipFile(io.BytesIO(self.content))
        if (size := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise Unreadable(self.label, f"it unpacks to {_past_limit(size)}")
        return archive


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"


def files_in_folder(folder: Path) -> list[File]:
    return [
        File.on_disk(path) for path in sorted(folder.iterdir()) if _is_visible(path.name) and path.is_file()
    ]


def files_in_zip(file: File) -> list[File]:
    def read(entry: zipfile.ZipInfo) -> bytes:
        if entry.flag_bits & 1:
            raise Unreadable(file.label, "it has a password. Unpack it, and give the folder.")
        with _unpacking(file.label), file.archive.open(entry) as stream:
            return stream.read(entry.file_size)

    entries = [
        entry for entry in file.archive.infolist() if not entry.is_dir() and _is_visible(entry.filename)
    ]
    return [File(entry.filename, partial(read, entry)) for entry in entries]


def _is_visible(path: str) -> bool:
    """Not macOS's extra entries, nor the lock file of an open workbook."""
    name = PurePosixPath(path.replace("\\", "/").lower())
    return not any(part.startswith((".", "~$", "__macosx")) for part in name.parts)


def _read_within_limit(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) <= MAX_UNPACKED_BYTES:
            with path.open("rb") as stream:  # A pipe has no size, so the read has its own limit.
                content = stream.read(size or MAX_UNPACKED_BYTES + 1)
            if (size := len(content)) <= MAX_UNPACKED_BYTES:
                return content
    except OSError as error:
        raise _cannot_read(path, error) from None
    raise Unreadable(path.name, f"it has {_past_limit(size)}")


def _cannot_read(path: Path, error: OSError) -> Unreadable:
    return Unreadable(str(path), f"it cannot be read: {error.strerror}.")


def _past_limit(size: int) -> str:
    return f"{megabytes(size)}, and the limit is {megabytes(MAX_UNPACKED_BYTES)}. {_SMALLER}"


@contextmanager
def _unpacking(label: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise Unreadable(label, f"it is damaged or cut short ({error}). Save or download it again.") from None
