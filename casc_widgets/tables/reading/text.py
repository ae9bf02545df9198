"""Bytes to text."""

import codecs
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ...base.errors import InputError
from ..report import Report, option, quoted
from .code_pages import likeliest_code_page
from .containers import File, Unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def encoding_of(head: bytes) -> str:
    """The likeliest encoding of a file that is too large to read whole, from its first bytes."""
    if marked := _marked_encoding(head):
        return marked
    lines = head.rpartition(b"\n")[0] or head
    guess = None if _is_utf8(lines) else likeliest_code_page([lines])
    return guess[0] if guess else "utf-8"


def checked_encoding(encoding: str | None) -> str | None:
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"Unknown encoding {encoding!r}. Use a name such as utf-8, cp1252 or gbk.") from None
    return encoding


@dataclass(frozen=True)
class Decoder:
    """Decodes a scenario's files. They share one guess of a code page, so that their ids still match."""

    contents: Callable[[], list[bytes]]
    encoding: str | None
    report: Report

    def text(self, file: File) -> str:
        if file.form != "text":
            raise Unreadable(
                file.label, f"it is a {file.form}, and not text as its name says. Correct its ending."
            )
        content = file.content
        encoding = _marked_encoding(content) or self.encoding
        if encoding is None:
            encoding = "utf-8" if _is_utf8(content) else self._code_page
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            row = content[: error.start].decode(encoding, "replace").count("\n") + 1
            cause = (
                f"a byte here is not {encoding} text. Save the file as UTF-8, or give {option('encoding')}."
            )
            raise Unreadable(file.label, cause, row) from None
        if (at := text.find("\0")) >= 0:
            cause = "it holds a NUL character, so it is damaged or not text. Save it as CSV or .xlsx."
            raise Unreadable(file.label, cause, text.count("\n", 0, at) + 1)
        return text.lstrip("\ufeff").rstrip("\x1a")

    @cached_property
    def _code_page(self) -> str:
        legacy = [
            content for content in self.contents() if not _marked_encoding(content) and not _is_utf8(content)
        ]
        if (guess := likeliest_code_page(legacy)) is None:
            return "utf-8"
        self.report.warn(
            f"The text is not UTF-8, and was read as the Windows code page {guess[0]}, which gives "
            f"{quoted(guess[1])}. If that is wrong, give {option('encoding')}."
        )
        return guess[0]


def _marked_encoding(content: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    head = content[:2000]
    if 5 * head.count(0) > len(head):  # UTF-16 with no mark: every other byte of a digit or comma is 0.
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_utf8(content: bytes) -> bool:
    """Also true of UTF-8 with a stray byte, which must be reported and not read as a code page."""
    if content.isascii():
        return True
    text = content.decode("utf-8", "replace")
    bad = text.count("\ufffd") - content.count("\ufffd".encode())
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= 2 * bad
