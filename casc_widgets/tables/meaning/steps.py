"""The order in which the meanings are worked out. A clean table passes through unchanged."""

from collections.abc import Mapping

from ..mapping import IGNORE, MAPPED_TABLES
from ..options import ReadOptions
from ..report import Report, quoted
from ..schema import PLACE_TABLES
from ..table import Table
from .clocks import check_duration, is_clock, read_past_midnight, read_time_formats, time_columns
from .cooperation import cooperation_among, cooperation_table
from .coordinates import read_angles, read_degrees_as_xy, read_place_cells
from .days import find_days, join_dates, join_parts
from .draft import Draft
from .own_words import add_skills, match_skills, read_own_words
from .people import People, keep_last_answers
from .quantities import read_units
from .unused_hints import warn_of_qualifiers


def understood(
    tables: Mapping[str, Table], options: ReadOptions, report: Report, expected: str = ""
) -> tuple[dict[str, Table], ReadOptions]:
    """The tables in the shapes that the cleaners read. `expected` is as in `clean_tables`."""
    drafts = {role: Draft(tables[role], role, options, report) for role in MAPPED_TABLES if role in tables}
    _warn_of_unmatched(drafts, options, report)
    places = [drafts[role] for role in PLACE_TABLES if role in drafts]
    for draft in places:
        read_own_words(draft)
        read_place_cells(draft)
        find_days(draft)
        read_units(draft)
    read_degrees_as_xy(places)
    for draft in places:
        read_angles(draft)
    options = _read_times(places, options)
    for draft in places:
        warn_of_qualifiers(draft)
    made = dict(tables)
    if workers := drafts.get("workers"):
        keep_last_answers(workers)
        if "tasks" in drafts:
            match_skills(workers, drafts["tasks"])
        add_skills(workers, drafts.get("tasks"))
        people = People(workers)
        if "cooperation" in drafts:
            made["cooperation"] = cooperation_table(drafts["cooperation"], people, expected)
        if (within := cooperation_among(workers, people, tables.get("cooperation"))) is not None:
            made["cooperation"] = within
    return made | {draft.role: draft.finished() for draft in places}, options


def _read_times(drafts: list[Draft], options: ReadOptions) -> ReadOptions:
    geographic = any(draft.all_at("lat") for draft in drafts)
    read_time_formats(drafts, geographic, options.now)
    for draft in drafts:
        join_parts(draft)
    options = read_past_midnight(drafts, options)
    join_dates(drafts)
    first_times = [text for draft, at in time_columns(drafts) for text in draft.sample(at)[:1]]
    check_duration(drafts, geographic or any(":" in text or is_clock(text) for text in first_times))
    return options


def _warn_of_unmatched(drafts: Mapping[str, Draft], options: ReadOptions, report: Report) -> None:
    matched = {key for draft in drafts.values() for key in draft.keys.values()}
    for key, meaning in options.mapping.columns.items():
        if key not in matched and meaning != IGNORE:
            report.warn(
                f"The mapping calls the column {quoted(key)} {quoted(meaning)}, "
                "but no table in which it could mean that has such a column."
            )
