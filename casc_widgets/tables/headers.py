"""Which column a header names, and which table a row of headers belongs to."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from .schema import COLUMNS, COOPERATION_COLUMNS
from .units import UNITS

_LONGEST_HEADER = 100


def plain(header: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


# For each kind of table, each spelling with its column. A preferred spelling comes first.
SPELLINGS = {
    kind: {spelling: spec for spec in specs for spelling in (plain(spec.name), *spec.spellings.split())}
    for kind, specs in COLUMNS.items()
}


@lru_cache(maxsize=4096)
def spelling_and_unit(kind: str, header: str) -> tuple[str, str]:
    """("radius", "km") for "Radius (km)" or "radius_km"; ("", "") for an unknown header."""
    known = SPELLINGS[kind]
    if len(header) > _LONGEST_HEADER:
        return "", ""
    if plain(header) in known:
        return plain(header), ""
    header = unicodedata.normalize("NFKC", header)
    if (remark := re.fullmatch(r"(.*?)[(\[](.*)[)\]]\W*", header)) and plain(remark[1]) in known:
        return plain(remark[1]), remark[2].strip()
    for gap in re.finditer(r"[\s_,/-]+(?:in[\s_]+)?|(?<=[a-z])(?=[A-Z])", header):
        spelling = plain(header[: gap.start()])
        unit = header[gap.end() :]
        if (
            spelling in known
            and known[spelling].dimension
            and any(plain(unit) in units for units in UNITS.values())
        ):
            return spelling, unit
    return "", ""


def meanings(kind: str, headers: Iterable[str]) -> set[str]:
    """The columns of a kind of table that the headers name."""
    spellings = (spelling_and_unit(kind, header)[0] for header in headers)
    return {SPELLINGS[kind][spelling].name for spelling in spellings if spelling}


def is_form_column(header: str) -> bool:
    """Whether Google Forms or Microsoft Forms adds such a column to each answer."""
    return plain(header) in ("timestamp", "completiontime", "lastmodifiedtime", "submittedat", "zeitstempel")


def is_form(headers: Iterable[str]) -> bool:
    return any(map(is_form_column, headers))


def likeliest_kind(headers: list[str], kinds: Iterable[str] = COLUMNS) -> str | None:
    """The kind of table of which the headers name the most columns, and at least two."""
    counts = {kind: len(meanings(kind, headers)) for kind in kinds}
    best = max(counts, key=lambda kind: (counts[kind], counts[kind] == len(COLUMNS[kind])))
    return best if counts[best] >= 2 else None


def is_complete(kind: str | None, headers: Iterable[str]) -> bool:
    """Whether the headers name all the columns of a kind of cooperation table."""
    return kind in COOPERATION_COLUMNS and len(meanings(kind, headers)) == len(COLUMNS[kind])
