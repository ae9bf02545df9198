"""Telling the layouts apart, and reading each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ...base.compiled import Floats
from ...base.errors import InputError
from ..folders import own_files
from ..saving import SAVED
from .box import WORLD, Box
from .clock import hours_of_day
from .columns import (
    TIST_VENUES,
    checkin_layout,
    is_tist_venues,
    note_unused,
    refuse_other_order,
    take_time_column,
)
from .population import Population, Register
from .stream import Piece, Stream
from .tally import Tally

_MEETUP_FILES = ("user_lon_lat", "event_lon_lat", "user_group")
_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".gz")
_BLANKS = ("", "na", "n/a", "nan", "null", "none", "\\n")
_SAME_PLACE_DEGREES = 0.001
_LAYOUTS = (
    "The layouts are: a folder with Meetup's user_lon_lat.csv, event_lon_lat.csv and user_group.csv; "
    "a SNAP file of user, time, latitude, longitude and venue with no header; Foursquare's TSMC2014 and "
    "TIST2015 files; a gMission file of workers (w) and tasks (t); and check-ins whose header "
    "names user and venue, with latitude and longitude there or in a table of venues (--venues)."
)


@dataclass(frozen=True)
class Reader:
    box: Box
    timed: bool  # whether the times of check-ins are wanted
    progress: Callable[[float], None]

    def read(self, source: Path, venues: Path | None = None) -> Population:
        if not source.exists():
            raise InputError(f"There is no file or folder {source}.")
        folder = source if source.is_dir() else source.parent
        if source.is_dir() or _stem(source) in _MEETUP_FILES:
            # The published archive keeps locations and memberships in different folders.
            nearby = {_stem(path): path for pattern in ("*/*", "*") for path in _tables(folder, pattern)}
            if missing := [f"{name}.csv" for name in _MEETUP_FILES if name not in nearby]:
                if len(missing) < len(_MEETUP_FILES):
                    raise InputError(f"{folder} looks like Meetup data, but lacks {' and '.join(missing)}.")
            elif venues is not None:
                raise InputError("--venues goes with check-ins, and this is Meetup data.")
            else:
                return self._meetup(*(Stream(nearby[name]) for name in _MEETUP_FILES))
        checkins = (
            _only(folder, "check-ins", "give it instead of the folder") if source.is_dir() else Stream(source)
        )
        if _kind(checkins) != "check-ins":
            refuse_other_order(checkins)
            begins = next((row for row in checkins.head if len(row) > 1), checkins.head[:1])
            raise InputError(
                f"{source.name} is in no known layout: it has the row {begins!s:.120}. {_LAYOUTS}"
            )
        name = "check-ins"
        if not checkins.columns and (layout := checkin_layout(checkins)):
            refuse_other_order(checkins, layout.columns)
            checkins.expect(layout.columns)
            name = layout.name
        if venues is not None:
            return self._checkins(name, checkins, Stream(venues))
        if not {"lat", "lon"} & checkins.columns.keys():
            return self._checkins(name, checkins, _only(folder, "venues", "name it with --venues"))
        return self._checkins(name, checkins, None)

    def _meetup(self, users: Stream, events: Stream, memberships: Stream) -> Population:
        files = self._track(users, events, memberships)
        found = Population("Meetup", files, Register("events", "e"), Register("groups", "g"))
        memberships.expect(("user", "group"))
        users.expect(("user", "lon", "lat"), key="user")
        events.expect(("event", "lon", "lat"), key="event")
        self._locate(users, "user", found.users, found)
        self._locate(events, "event", found.sites, found)
        for piece in memberships.pieces(found.tally(memberships.path.name)):
            members = found.users.find(piece.ids("user"))
            groups = piece.ids("group")
            piece.leave_out(members < 0, "of users who are outside the box or have no location", fault=False)
            found.links.add(members[piece.kept], found.groups.add(groups[piece.kept]))
        return found

    def _checkins(self, layout: str, checkins: Stream, venues: Stream | None) -> Population:
        sites = Register("venues", "v")
        found = Population(layout, self._track(*filter(None, (venues, checkins))), sites, sites)
        time_note = take_time_column(checkins) if self.timed else ""
        if venues is None:
            checkins.expect(("user", "venue", "lat", "lon"))
            rows = self._placed(checkins, "venue", sites, found.tally(checkins.path.name))
        else:
            if is_tist_venues(venues):
                venues.expect(TIST_VENUES)
            if not venues.columns:
                raise InputError(
                    f"{venues.path.name} needs a header that names venue, latitude and longitude."
                )
            venues.expect(("venue", "lat", "lon"), key="venue")
            self._locate(venues, "venue", sites, found)
            rows = self._at_known_venues(checkins, sites, found.tally(checkins.path.name))
        found.tallies[-1].notes += filter(None, (time_note, note_unused(checkins, self.timed)))
        for piece, visited in rows:
            users = piece.ids("user")
            hours = _hours(piece, checkins, sites, visited) if self.timed else None
            kept = piece.kept
            found.links.add(
                found.users.add(users[kept]), visited[kept], None if hours is None else hours[kept]
            )
        return found

    def _track(self, *streams: Stream) -> list[Path]:
        """One measure of progress over files that are read in this order. Gives their paths."""
        sizes = [stream.path.stat().st_size for stream in streams]

        def report(before: int, read: int) -> None:
            self.progress((before + read) / max(sum(sizes), 1))

        for at, stream in enumerate(streams):
            stream.on_read = partial(report, sum(sizes[:at]))
        return [stream.path for stream in streams]

    def _locate(self, stream: Stream, role: str, register: Register, found: Population) -> None:
        tally = found.tally(stream.path.name)
        for _ in self._placed(stream, role, register, tally):
            pass
        tally.leave_out(tally.kept - len(register), "that repeat an id")

    def _placed(
        self, stream: Stream, role: str, register: Register, tally: Tally
    ) -> Iterator[tuple[Piece, np.ndarray]]:
        """Register what lies in the box. Gives each piece with the number of each of its kept rows' ids."""
        moved = swapped = 0
        for piece in stream.pieces(tally):
            ids = piece.ids(role)
            lon = piece.numbers("lon")
            lat = piece.numbers("lat")
            swapped += int(np.sum(self.box.holds(lat, lon)))
            _leave_out_unplaced(piece, lon, lat)
            piece.leave_out(~self.box.holds(lon, lat), "outside the box", fault=False)
            places = np.column_stack((lon, lat))[piece.kept]
            numbers = np.full(len(ids), -1)
            numbers[piece.kept] = register.add(ids[piece.kept], places)
            apart = np.abs(register.places[numbers[piece.kept]] - places).max(axis=1, initial=0)
            moved += int(np.sum(apart > _SAME_PLACE_DEGREES))
            yield piece, numbers
        if moved:
            tally.notes.append(f"the first location of a {role} is used; later rows that differ: {moved:,}")
        if swapped > 2 * tally.kept:
            tally.notes.append(f"are latitude and longitude swapped? Then {swapped:,} would be kept")

    def _at_known_venues(
        self, stream: Stream, venues: Register, tally: Tally
    ) -> Iterator[tuple[Piece, np.ndarray]]:
        for piece in stream.pieces(tally):
            numbers = venues.find(piece.ids("venue"))
            if self.box == WORLD:
                piece.leave_out(numbers < 0, "at venues that have no location")
            else:
                piece.leave_out(
                    numbers < 0, "at venues that are outside the box or have no location", fault=False
                )
            yield piece, numbers


def _leave_out_unplaced(piece: Piece, lon: Floats, lat: Floats) -> None:
    absent = (lon == 0) & (lat == 0)  # 0, 0 is how crawls say unknown
    unread = np.isnan(lon) | np.isnan(lat)
    if unread.any():
        for role in ("lon", "lat"):
            absent[unread] |= np.array([text.lower() in _BLANKS for text in piece.texts(role)[unread]])
    piece.leave_out(absent, "with no location")
    piece.leave_out(unread, "whose latitude or longitude is not a number")
    piece.leave_out(~WORLD.holds(lon, lat), "whose latitude or longitude is out of range")


def _hours(piece: Piece, stream: Stream, venues: Register, visited: np.ndarray) -> Floats | None:
    if "hour" in stream.columns:
        of_week = piece.numbers("hour")
        hours = (np.where((of_week >= 1) & (of_week <= 168), of_week, np.nan) - 1) % 24
    elif "time" in stream.columns:
        hours = np.zeros(len(visited))
        kept = piece.kept
        offsets = piece.numbers("offset")[kept] if "offset" in stream.columns else None
        hours[kept] = hours_of_day(piece.texts("time")[kept], venues.places[visited[kept], 0], offsets)
    else:
        return None
    piece.leave_out(np.isnan(hours), "with no readable time of day")
    return hours


def _stem(path: Path) -> str:
    return path.name.lower().partition(".")[0]


def _tables(folder: Path, pattern: str) -> list[Path]:
    paths = sorted(folder.glob(pattern))
    return [path for path in paths if path.suffix.lower() in _ENDINGS and _stem(path) and path.is_file()]


def _kind(stream: Stream) -> str | None:
    roles = stream.columns.keys()
    if {"user", "venue"} <= roles:
        return "check-ins"
    if {"lat", "lon"} <= roles and {"venue", "id"} & roles and "user" not in roles:
        return "venues"
    if is_tist_venues(stream):
        return "venues"
    return "check-ins" if not roles and checkin_layout(stream) else None


def _only(folder: Path, kind: str, remedy: str) -> Stream:
    """The one table of a kind in a folder. A file that cannot be read matters only if there is none."""
    streams = []
    faults = []
    imported = own_files(folder, SAVED)  # The tasks of an earlier import look like venues.
    for path in (path for path in _tables(folder, "*") if path.name not in imported):
        try:
            streams.append(Stream(path))
        except InputError as error:
            faults.append(str(error))
    streams = [stream for stream in streams if _kind(stream) == kind]
    if not streams:
        raise InputError(" ".join([f"There is no table of {kind} in {folder}.", *faults, _LAYOUTS]))
    if len(streams) > 1:
        names = ", ".join(stream.path.name for stream in streams)
        raise InputError(f"{folder} has several tables of {kind} ({names}). Choose one, and {remedy}.")
    return streams[0]
