"""From what the user gave to the tables of one scenario."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from ..base.limits import MAX_COOPERATION_ROWS, MAX_ROWS
from ..tables.headers import plain
from ..tables.reading.containers import File, Unreadable, files_in_zip
from ..tables.reading.delimited import read_delimited
from ..tables.reading.roles import ROLES, Candidate, by_columns, by_name, kind_named, only_one, role_of
from ..tables.reading.text import Decoder
from ..tables.reading.workbook import read_sheet, rows_of, sheets_of
from ..tables.report import Report, option, some
from ..tables.schema import PLACE_TABLES
from ..tables.table import Table
from .manifest import Manifest, manifest_from_json, manifest_from_rows
from .results import without_results

_NOTES = ("readme", "notes", "about", "help")


@dataclass
class TableFinder:
    """Finds each table among the files, and reads it."""

    report: Report
    encoding: str | None = None
    chosen: dict[str, Candidate] = field(default_factory=dict)
    manifest: Manifest = field(default_factory=Manifest)
    needs_tasks: bool = True
    _unnamed: list[Candidate] = field(default_factory=list)
    _tables: dict[Candidate, tuple[Table, Report]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._decoder = Decoder(self._text_contents, self.encoding, self.report)

    def take(self, role: str, file: File) -> None:
        """A file that the user gave for one role."""
        with self._reporting():
            if file.form == "zip":
                raise Unreadable(file.label, f"it is a zip, and the {role} table must be CSV or .xlsx.")
            self.chosen[role] = self._one_table(file, role)

    def search(self, where: str, files: list[File], given: set[str], *, is_folder: bool = False) -> None:
        """Fill the roles that are not `given`. In a folder, which may hold anything, only names count."""
        faults = len(self.report.faults)
        candidates = []
        files = without_results(files)
        has_tables = any(kind_named(file.name.stem)[0] in PLACE_TABLES for file in files)
        for file in files:
            with self._reporting():
                candidates += self._candidates(file, unopened=is_folder and has_tables)
        if not self.needs_tasks and not is_folder and "workers" not in given:
            self._guess_class_list(candidates)
        self._unnamed = [
            found for found in candidates if not found.kind and not (is_folder and found.sheet is None)
        ]
        if len(self.report.faults) > faults and not candidates:
            return
        for role in (role for role in ROLES if role not in given):
            matches = by_name(candidates, role)
            if not matches and role in (*PLACE_TABLES, "cooperation"):
                matches = by_columns(self._unnamed, role, lambda found: self._read(found, "cooperation")[0])
            if one := only_one(matches, role, where, self.report):
                self.chosen[role] = one
            elif not matches and (role == "workers" or (role == "tasks" and self.needs_tasks)):
                there = (
                    f" It has: {some((found.label for found in candidates), str, 8)}." if candidates else ""
                )
                cause = f"there is no table of {role}: no {role}.csv, and no sheet named {role}.{there}"
                if role == "tasks" and "workers" in {*self.chosen, *given}:
                    cause += f" To put the workers in even teams, use {option('team_size')}."
                self.report.fault(where, cause)
        if not is_folder or "cooperation" not in {*self.chosen, *given}:
            self._warn_of_unused(candidates, given)

    def tables(self) -> dict[str, Table]:
        """Read what was chosen. The settings come first, since they say how a saved file was written."""
        if settings := self.chosen.get("scenario"):
            with self._reporting():
                if settings.sheet is None:
                    self.manifest = manifest_from_json(
                        settings.label, self._decoder.text(settings.file), self.report
                    )
                else:
                    self.manifest = manifest_from_rows(
                        settings.label, rows_of(settings.label, settings.sheet), self.report
                    )
        tables = {}
        for role, candidate in self.chosen.items():
            if role != "scenario" and not self.manifest.is_newer:
                with self._reporting():
                    tables[role], found = self._read(candidate, role)
                    self.report.faults += found.faults
                    self.report.warnings += found.warnings
        return tables

    def _guess_class_list(self, candidates: list[Candidate]) -> None:
        """A list of names has no columns to know it by. It is the one table that is nothing else."""
        if by_name(candidates, "workers"):
            return
        unnamed = [found for found in candidates if not found.kind and plain(found.name) not in _NOTES]
        pairs = by_columns(unnamed, "cooperation", lambda found: self._read(found, "cooperation")[0])
        if len(rest := [found for found in unnamed if found not in pairs]) == 1:
            rest[0].kind = "workers"

    def _candidates(self, file: File, unopened: bool = False, in_zip: bool = False) -> list[Candidate]:
        kind, certainty = kind_named(file.name.stem)
        if unopened and (not kind or not file.name.suffix.lower().startswith((".xls", ".ods"))):
            return [Candidate(file.label, file.name.stem, file)]
        if file.form == "zip" and not in_zip:
            entries = without_results(files_in_zip(file))
            return [found for entry in entries for found in self._candidates(entry, in_zip=True)]
        if not file.content and not kind and not in_zip:
            raise Unreadable(file.label, "it is empty.")
        if file.form == "text" and file.name.suffix.lower() in (".zip", ".xlsx") and not kind:
            raise Unreadable(
                file.label, f"it is damaged, or is not a {file.name.suffix} file. Save or download it again."
            )
        if file.form != "workbook":
            return [Candidate(file.label, file.name.stem, file)]
        sheets = _sheets(file)
        if certainty and kind != "scenario" and not all(by_name(sheets, role) for role in PLACE_TABLES):
            one = self._one_table(file, role_of(kind))
            return [Candidate(one.label, file.name.stem, file, one.sheet)]
        return sheets

    def _one_table(self, file: File, role: str) -> Candidate:
        if file.form == "text":
            return Candidate(file.label, file.name.stem, file)
        sheets = _sheets(file)
        matches = by_name(sheets, role)
        if not matches and len(sheets) > 1:
            matches = by_columns(sheets, role, lambda found: self._read(found, role)[0])
        if len(matches) > 1:
            cause = f"several sheets could be the {role} table. Name one of them {role}, or keep only one."
            raise Unreadable(file.label, cause)
        if not sheets:
            raise Unreadable(file.label, "it has no sheet.")
        return (matches or sheets)[0]

    def _read(self, candidate: Candidate, role: str) -> tuple[Table, Report]:
        """With a report of its own, since a table may be read only to see what it is."""
        if candidate not in self._tables:
            found = Report()
            if candidate.sheet is None:
                most = MAX_ROWS if role in PLACE_TABLES else MAX_COOPERATION_ROWS
                text = self._decoder.text(candidate.file)
                table = read_delimited(candidate.label, text, most, found, self.manifest.extras_of(role))
            else:
                table = read_sheet(candidate.label, candidate.sheet, found)
            self._tables[candidate] = table, found
        return self._tables[candidate]

    def _text_contents(self) -> list[bytes]:
        contents = []
        for candidate in (*self.chosen.values(), *self._unnamed):
            with suppress(Unreadable):
                contents += [candidate.file.content] * (candidate.sheet is None)
        return contents

    def _warn_of_unused(self, candidates: list[Candidate], given: set[str]) -> None:
        unused = [
            found.label
            for found in candidates
            if found not in self.chosen.values()
            and found.role not in given
            and plain(found.name) not in _NOTES
        ]
        if unused and not self.report.faults:
            advice = f" If one is the cooperation table, rename it or give it as {option('cooperation')}."
            self.report.warn(f"Not read: {some(unused, str)}.{advice * ('cooperation' not in self.chosen)}")

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            self.report.faults.append(error.fault)


def _sheets(file: File) -> list[Candidate]:
    return [
        Candidate(f"{file.label}, sheet {sheet.title}", sheet.title, file, sheet) for sheet in sheets_of(file)
    ]
