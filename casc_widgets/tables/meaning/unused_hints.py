"""Unused columns whose cells suggest that they change what another column means."""

import re

from ..cleaning.dates import looks_like_date
from ..headers import is_form, plain
from ..report import quoted
from ..schema import TIME_COLUMNS
from .clocks import is_clock
from .draft import Draft, mostly, words_of

_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\.?", re.IGNORECASE)
_DAY_WORDS = {"day", "date", "on", "when", "available", "weekday"}
_PAST_WORDS = {"birth", "born", "joined", "registered", "signed", "hired", "updated", "modified", "submitted"}


def warn_of_qualifiers(draft: Draft) -> None:
    clocks = [at for at in draft.all_at(*TIME_COLUMNS) if mostly(is_clock, draft.sample(at)[:20])]
    for at in draft.free():
        words = set(words_of(draft.header(at)))
        if plain(draft.header(at)) in ("unit", "units") and draft.all_at("speed", "radius", "duration"):
            _say_unused(draft, at, "Give each unit in its column's header, as in radius (miles).")
        elif clocks and words & _DAY_WORDS and not words & _PAST_WORDS and len(draft.sample(at)) > 1:
            one_day = f"All the times in {quoted(draft.header(clocks[0]))} count as on one day."
            if mostly(_WEEKDAY.fullmatch, draft.sample(at)):
                _say_unused(draft, at, f"{one_day} To tell the days apart, write dates.")
            elif mostly(looks_like_date, draft.sample(at)[:20]) and not is_form([draft.header(at)]):
                _say_unused(draft, at, f"{one_day} If it has their days, use {draft.option(at, 'date')}.")


def _say_unused(draft: Draft, at: int, advice: str) -> None:
    draft.decide(at, "")
    draft.say(at, f"it is not used. {advice}")
