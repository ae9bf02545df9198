"""From what the user gave to the tables of one scenario."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from ..base.limits import MAX_COOPERATION_ROWS, MAX_ROWS
from ..tables.headers import plain
from ..tables.mapping import IGNORE, TableMapping
from ..tables.reading.containers import POINT_ENDINGS, WORKBOOK_ENDINGS, File, Unreadable, files_in_zip
from ..tables.reading.delimited import read_delimited
from ..tables.reading.header_rows import with_header
from ..tables.reading.roles import (
    ROLES,
    STATED,
    Candidate,
    by_columns,
    by_name,
    by_usual_name,
    kind_named,
    only_one,
    role_of,
)
from ..tables.reading.text import Decoder
from ..tables.reading.workbook import read_sheet
from ..tables.report import Report, SheetRecord, option, quoted, some, table_option
from ..tables.schema import PLACE_TABLES
from ..tables.table import Table
from .candidates import is_spare, mapped_name, names_any, sheets_in, whole, with_new_names
from .manifest import Manifest, manifest_from_json, manifest_from_rows
from .results import without_results
from .unused import NOTES, head_of_candidate, numbered, record_unused

_BY_NAME = "Its name says so."
_BY_MAPPING = "The mapping says so."


@dataclass
class TableFinder:
    """Finds each table among the files, and reads it."""

    report: Report
    encoding: str | None = None
    chosen: dict[str, Candidate] = field(default_factory=dict)
    manifest: Manifest = field(default_factory=Manifest)
    needs_tasks: bool = True
    mapping: TableMapping = field(default_factory=TableMapping)
    _matched: set[str] = field(default_factory=set)  # the mapping's names that were found
    _unnamed: list[Candidate] = field(default_factory=list)
    _seen: list[Candidate] = field(default_factory=list)  # every file and sheet, used or not
    _given: set[str] = field(default_factory=set)
    _reasons: dict[Candidate, str] = field(default_factory=dict)  # why each was chosen
    _tables: dict[Candidate, tuple[Table, Report]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._decoder = Decoder(self._text_contents, self.encoding, self.report)

    def take(self, role: str, file: File) -> None:
        """A file that the user gave for one role."""
        with self._reporting():
            if file.form == "zip":
                raise Unreadable(file.label, f"it is a zip, and the {role} table must be CSV or .xlsx.")
            self.chosen[role] = self._one_table(file, role)
            self._reasons[self.chosen[role]] = "It was given as this table."

    def search(self, where: str, files: list[File], given: set[str], *, is_folder: bool = False) -> None:
        """Fill the roles that are not `given`. In a folder, which may hold anything, only names count."""
        self._given = given
        faults = len(self.report.faults)
        taken = {
            found.file.path
            for found in self.chosen.values()
            if found.sheet is None or found.file.form == "map"
        }
        files = self._without_results([file for file in files if file.path is None or file.path not in taken])
        has_tables = any(
            kind_named(file.name.stem)[0] in PLACE_TABLES for file in files if not is_spare(file)
        )
        self.mapping = with_new_names(self.mapping, files, self.report)
        has_tables = has_tables and not self.mapping.tables
        candidates = []
        spare: list[File] = []
        for file in files:
            with self._reporting():
                candidates += self._candidates(
                    file, spare, is_listed=is_folder, unopened=is_folder and has_tables
                )
        candidates = self._as_mapped(candidates)
        if not self.needs_tasks and not is_folder and "workers" not in given:
            self._guess_class_list(candidates)
        self._unnamed = [
            found for found in candidates if not found.kind and not (is_folder and found.sheet is None)
        ]
        matches = {role: self._matches(candidates, role) for role in ROLES if role not in given}
        missing = [role for role in PLACE_TABLES if matches.get(role) == []]
        missing = [role for role in missing if role == "workers" or self.needs_tasks]
        reserves = self._opened(spare, missing)
        candidates += reserves
        self._seen += candidates
        if len(self.report.faults) > faults and not candidates:
            return
        for role in missing:
            matches[role] = self._reserve_for(role, reserves, is_last=len(missing) == 1)
        for role, found in matches.items():
            if one := only_one(found, role, where, self.report):
                self.chosen[role] = one
                is_named = one.role == role or by_usual_name([one], role)
                self._reasons.setdefault(one, _BY_NAME if is_named else "Its columns say so.")
            elif found:
                self._leave_out(found, f"It is one of several {role} tables.")
            elif role == "workers" or (role == "tasks" and self.needs_tasks):
                there = f" It has: {some((one.label for one in candidates), str, 8)}." if candidates else ""
                cause = f"there is no table of {role}: no {role}.csv, and no sheet named {role}.{there}"
                if role == "tasks" and ("workers" in {*self.chosen, *given} or len(candidates) == 1):
                    cause += f" To put the workers in even teams, use {option('team_size')}."
                if free := [one for one in candidates if not one.kind and one not in self.chosen.values()]:
                    cause += f" Or say which it is, as with {table_option(free[0].name, role)}."
                self.report.fault(where, cause)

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
                        settings.label, settings.sheet.read(settings.label, None).rows, self.report
                    )
        tables = {}
        for role, candidate in self.chosen.items():
            if role != "scenario" and not self.manifest.is_newer:
                with self._reporting():
                    table, found = self._read(candidate, role)
                    kind = candidate.kind if candidate.role == role else role
                    self.report.faults += found.faults
                    self.report.warnings += found.warnings
                    self.report.notes += found.notes
                    tables[role] = with_header(table, kind, self.report, self.mapping)
                    if candidate.hidden:
                        self.report.warn(f"{candidate.label} is hidden, and was read as the {role} table.")
            self._record(role, candidate, tables.get(role))
        for name, kind in self.mapping.tables.items():
            if name not in self._matched and kind != IGNORE:
                self.report.warn(
                    f"The mapping calls {quoted(name)} the {kind}, but no file or sheet has that name."
                )
        used = {candidate.label for candidate in self.chosen.values()}
        unused = {candidate.label: candidate for candidate in self._seen if candidate.label not in used}
        record_unused(
            list(unused.values()), self.chosen, self._given, self.report, bool(self.mapping.as_dict())
        )
        return tables

    def _as_mapped(self, candidates: list[Candidate]) -> list[Candidate]:
        """With the kinds that the user gave them, and without those that are to be ignored."""
        kept = []
        for candidate in candidates:
            if (name := mapped_name(self.mapping, candidate)) is not None:
                self._matched.add(name)
                if self.mapping.tables[name] == IGNORE:
                    self._leave_out([candidate], _BY_MAPPING)
                    continue
                candidate.kind = self.mapping.tables[name]
                candidate.certainty = STATED
                self._reasons[candidate] = _BY_MAPPING
            kept.append(candidate)
        return kept

    def _guess_class_list(self, candidates: list[Candidate]) -> None:
        """A list of names has no columns to know it by. It is the one table that is nothing else."""
        if by_name(candidates, "workers"):
            return
        unnamed = [found for found in candidates if not found.kind and plain(found.name) not in NOTES]
        pairs = by_columns(unnamed, "cooperation", lambda found: self._read(found, "cooperation")[0])
        if len(rest := [found for found in unnamed if found not in pairs]) == 1:
            rest[0].kind = "workers"
            self._reasons[rest[0]] = "It is the only table that can list the workers."

    def _record(self, role: str, candidate: Candidate, table: Table | None) -> None:
        header = table.header_row if table else None
        rows = numbered(table.head if table else head_of_candidate(candidate) or {}, header)
        self.report.sheets.append(
            SheetRecord(candidate.label, role, self._reasons[candidate], rows, header, candidate.name)
        )

    def _leave_out(self, candidates: list[Candidate], reason: str, *, is_table: bool = True) -> None:
        """Those that need no warning."""
        self._seen = [found for found in self._seen if found not in candidates]
        for found in candidates:
            rows = numbered(head_of_candidate(found) or {}, None) if is_table else {}
            self.report.sheets.append(SheetRecord(found.label, "", reason, rows, None, found.name))

    def _without_results(self, files: list[File]) -> list[File]:
        kept = without_results(files)
        results = [whole(file) for file in files if file not in kept]
        self._leave_out(results, "It is a result that casc wrote.", is_table=False)
        return kept

    def _matches(self, candidates: list[Candidate], role: str) -> list[Candidate]:
        matches = by_name(candidates, role)
        if not matches and role in (*PLACE_TABLES, "cooperation"):
            matches = by_columns(self._unnamed, role, lambda found: self._read(found, "cooperation")[0])
        if not matches and (role != "tasks" or self.needs_tasks):
            return by_usual_name(candidates, role)
        return matches

    def _opened(self, spare: list[File], missing: list[str]) -> list[Candidate]:
        """Maps, Markdown and JSON may lie beside the tables, and are opened only if one is missing."""
        candidates = []
        for file in spare:
            ending = file.name.suffix.lower()
            is_named = whole(file).role in missing
            is_map = ending in POINT_ENDINGS or (file.path is None and ending == ".json")
            if not missing or not (is_map or (is_named and ending in (".md", ".json"))):
                self._seen.append(whole(file))
                continue
            with self._reporting():
                candidates += sheets_in(file) if file.form == "map" else [whole(file)]
        return candidates

    def _reserve_for(self, role: str, reserves: list[Candidate], *, is_last: bool) -> list[Candidate]:
        unnamed = [found for found in reserves if not found.kind and found.sheet is not None]
        matches = by_name(reserves, role) or by_columns(
            unnamed, role, lambda found: self._read(found, role)[0]
        )
        if not matches and is_last and len(unnamed) == 1:
            self._reasons[unnamed[0]] = f"It is the only map, and there is no other table of {role}."
            self.report.warn(
                f"The points of {unnamed[0].label} were read as the {role}, since no table has them."
            )
            return unnamed
        return matches

    def _candidates(
        self, file: File, spare: list[File], *, is_listed: bool, unopened: bool = False, in_zip: bool = False
    ) -> list[Candidate]:
        """`is_listed` files were found in a folder or a zip, and not picked by the user."""
        kind, certainty = kind_named(file.name.stem)
        ending = file.name.suffix.lower()
        key = mapped_name(self.mapping, whole(file))
        if key is not None and self.mapping.tables[key] == IGNORE:
            return [whole(file)]
        if key is not None and file.form in ("workbook", "map"):
            sheets = sheets_in(file)
            if not names_any(self.mapping, sheets):
                one = self._one_table(file, role_of(self.mapping.tables[key]))
                return [Candidate(one.label, file.name.stem, file, one.sheet)]
            return sheets
        if is_listed and is_spare(file) and key is None:
            spare.append(file)
            return []
        if unopened and (not kind or ending not in WORKBOOK_ENDINGS):
            return [whole(file)]
        if file.form == "zip" and not in_zip:
            entries = self._without_results(files_in_zip(file))
            return [
                found
                for one in entries
                for found in self._candidates(one, spare, is_listed=True, in_zip=True)
            ]
        if not file.content and not kind and not in_zip:
            raise Unreadable(file.label, "it is empty.")
        if file.form == "text" and ending in (".zip", ".xlsx", ".ods", ".kmz") and not kind:
            raise Unreadable(
                file.label, f"it is damaged, or is not a {file.name.suffix} file. Save or download it again."
            )
        is_map = file.form == "map" and not is_listed
        if is_map and not (self.mapping.tables and names_any(self.mapping, sheets_in(file))):
            spare.append(file)
            return []
        if file.form not in ("workbook", "map"):
            return [whole(file)]
        sheets = sheets_in(file)
        if names_any(self.mapping, sheets):
            return sheets
        if certainty and kind != "scenario" and not all(by_name(sheets, role) for role in PLACE_TABLES):
            one = self._one_table(file, role_of(kind))
            return [Candidate(one.label, file.name.stem, file, one.sheet)]
        return sheets

    def _one_table(self, file: File, role: str) -> Candidate:
        if file.form == "text":
            return whole(file)
        sheets = self._as_mapped(sheets_in(file))
        self._seen += sheets
        matches = by_name(sheets, role)
        if not matches and len(sheets) > 1:
            matches = by_columns(sheets, role, lambda found: self._read(found, role)[0])
        if len(matches) > 1:
            cause = f"several sheets could be the {role} table. Name one of them {role}, or keep only one."
            raise Unreadable(file.label, cause)
        if not sheets:
            raise Unreadable(file.label, "it has no sheet.")
        filled = (sheet for sheet in sheets if len(sheets) == 1 or head_of_candidate(sheet) != {})
        return matches[0] if matches else next(filled, sheets[0])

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

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            self.report.faults.append(error.fault)
