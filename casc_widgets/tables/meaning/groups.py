"""Groups as people type them: several in one cell or across columns, in any letter case, or "None"."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ..cleaning.numbers import normalised
from ..cleaning.rules import is_yes_or_no, read_yes_or_no
from ..headers import SPELLINGS
from ..report import quoted, some
from ..table import Table
from .choices import made_from
from .draft import Draft, words_of

_NO_GROUP = {
    "",
    "none",
    "n/a",
    "(none)",
    "-",
    "--",
    "–",
    "—",
    "no",
    "nil",
    "null",
    "nan",
    "no group",
    "no club",
    "no team",
    "none of these",
    "none of the above",
    "not applicable",
}
_BETWEEN = re.compile(r"[,;|\r\n，、；]| / ")
_ORDINALS = {"first", "second", "third", "fourth", "st", "nd", "rd", "th", "other", "main", "name"}


def group_columns(draft: Draft) -> list[int]:
    """The free columns such as "Club", "Club 2" or "Which clubs are you in?". All share one word."""
    found: dict[str, list[int]] = {}
    for at in draft.free():
        words = [
            word.removesuffix("s")
            for word in words_of(draft.header(at))
            if word.isalpha() and len(word) > 1 and word not in _ORDINALS
        ]
        for word in words if draft.header(at).endswith("?") else ["".join(words)]:
            if (spec := SPELLINGS["memberships"].get(word)) and spec.name == "group":
                found.setdefault(word, []).append(at)
                break
    return next((found[word] for word in SPELLINGS["memberships"] if word in found), [])


def tick_columns(draft: Draft) -> list[int]:
    """The free columns of yes and no, each of which is one group."""
    return [at for at in draft.free() if all(map(is_yes_or_no, draft.sample(at)))]


def _parts(text: str) -> list[str]:
    return [part.strip() for part in _BETWEEN.split(text)]


def _lists_groups(draft: Draft, at: int, worker: int) -> bool:
    """A comma may be part of a name. It parts groups if one of them comes again in another cell."""
    if at in draft.stated:
        return draft.stated[at].name == "groups"
    if not any(map(_BETWEEN.search, draft.sample(at))):
        return False
    texts = pd.unique(draft.columns[at].text)
    counts = Counter(part.casefold() for text in texts for part in set(_parts(text)) if part)
    alone = {text.casefold() for text in texts if not _BETWEEN.search(text)}
    is_one_row_each = pd.Index(draft.columns[worker].text).is_unique
    if any(count > 1 and (is_one_row_each or part in alone) for part, count in counts.items()):
        return True
    example = next(filter(_BETWEEN.search, texts))
    if is_one_row_each:
        draft.say(
            at, f"{quoted(example)} was read as one group. If it is a list, use {draft.option(at, 'groups')}."
        )
    return False


def _key(name: str) -> str:
    """Letter case counts in a code such as aB3x."""
    is_code = " " not in name and not name.isalpha() and any(map(str.isdigit, name)) and len(name) > 3
    return name if is_code else " ".join(normalised(name).casefold().split()).rstrip(".")


def membership_table(draft: Draft, worker: int) -> Table | None:
    """A row for each worker and group, or None if the table is like that already."""
    columns = draft.all_at("group", "groups")
    ticks = draft.all_at("in_group")
    lists = [at for at in columns if _lists_groups(draft, at, worker)]
    is_long = draft.role == "cooperation" and len(columns) == 1 and not lists and not ticks
    if is_long and (columns[0] in draft.stated or all(map(str.isdecimal, draft.sample(columns[0])))):
        return None
    cells = {
        at: {text: _parts(text) if at in lists else [text] for text in pd.unique(draft.columns[at].text)}
        for at in columns
    }
    names = list(
        dict.fromkeys(name for texts in cells.values() for parts in texts.values() for name in parts)
    )
    nothing = [name for name in names if name and name.casefold() in _NO_GROUP]
    spelled: dict[str, str] = {}
    meant = {name: spelled.setdefault(_key(name), name) for name in names if name.casefold() not in _NO_GROUP}
    respelled = [f"{quoted(name)} as {quoted(first)}" for name, first in meant.items() if name != first]
    if is_long and not nothing and not respelled:
        return None
    for at in (at for at in lists if at not in draft.stated):
        draft.decide(at, "groups")
        example = quoted(next(filter(_BETWEEN.search, cells[at])))
        draft.say(at, f"{example} was read as several groups. If it is one, use {draft.option(at, 'group')}.")
    if len(several := [at for at in columns + ticks if at not in draft.stated]) > 1:
        draft.report.warn(f"{draft.source}: {some(map(draft.header, several))} were all read as groups.")
    if nothing:
        draft.say(
            columns[0],
            f"{some(nothing)} was read as no group. To keep it, use {draft.option(columns[0], 'group')}.",
        )
    if respelled:
        draft.say(
            columns[0],
            f"groups that differ only in case, spaces or a last point are one: {some(respelled, str)}.",
        )
    rows = [
        (row, meant[name])
        for at in columns
        for row, text in enumerate(draft.columns[at].text)
        for name in cells[at][text]
        if name in meant
    ]
    for at in ticks:
        ticked = np.flatnonzero(np.asarray(read_yes_or_no(draft.columns[at], draft.report), bool))
        rows += [(int(row), draft.header(at)) for row in ticked]
    rows = sorted((row for row in dict.fromkeys(rows) if draft.kept[row[0]]), key=lambda row: row[0])
    workers = draft.columns[worker].cells.iloc[[row for row, _ in rows]]
    return made_from(
        draft, workers.to_frame("worker").assign(group=[name for _, name in rows]), "memberships"
    )
