"""Who wants to work with whom: names in one cell or across columns, and grids of ratings."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..cleaning.relations import MATRIX
from ..headers import SPELLINGS, is_form
from ..mapping import IGNORE
from ..report import Assumption, quoted, some
from ..schema import COOPERATION_COLUMNS
from ..table import Table
from .draft import Draft, mostly, words_of
from .people import People

_CHOICE = re.compile(
    r"partner|choice|friend|colleague|prefer|pick|budd(y|ies)|mates?\b|nomin|\blikes?\b|\btarget\b"
    r"|(work|be|team|pair|paired|sit|group|go|on)s? (\w+ )?with"
)
_REFUSAL = re.compile(r"\b(not|never|avoid|t|dislikes?|apart|least|conflicts?|without)\b")
_RATED = re.compile(
    r".*\[(.+)\]|.*\((.+)\)|.*(?: - |: |\.|\? | with |^rate )([^?]+)\??", re.IGNORECASE | re.DOTALL
)
_LIST = re.compile(r"[,;\n&]| and ")
_NO_RATING = re.compile(r"n/?a|[-–—]|me|myself|(i )?(don.?t|do not) know.*|not applicable", re.IGNORECASE)
_LABELLED = re.compile(r"(\d+) ?[-–=:(] ?[^\W\d].*")  # such as "5 - very well"


def is_refusal(header: str) -> bool:
    return _REFUSAL.search(" ".join(words_of(header.replace("(", " ")))) is not None


def choice_columns(draft: Draft, people: People) -> list[int]:
    """The free columns whose header asks for workers, and whose cells name them."""
    asking = [
        at
        for at in draft.free()
        if _CHOICE.search(" ".join(words_of(draft.header(at)))) or is_refusal(draft.header(at))
    ]
    asking = [at for at in asking if not is_score(draft.header(at))]
    return [at for at in asking if people.fill(draft.sample(at)) and not _could_be_counts(draft, at)]


def _could_be_counts(draft: Draft, at: int) -> bool:
    """Small numbers match ids by chance, so only a header that is nothing but a choice counts."""
    words = [word for word in words_of(draft.header(at)) if word.isalpha()]
    is_plain = any(word in ("partner", "choice", "friend", "target", "with") for word in words)
    return all(map(str.isdecimal, draft.sample(at))) and not is_plain


def is_score(header: str) -> bool:
    """Such as "score 2" or "Partner 2 rating"."""
    specs = (SPELLINGS["cooperation"].get(word) for word in words_of(header)[-2:] if len(word) > 1)
    return any(spec and spec.name == "quality" for spec in specs)


def rated_in(header: str, people: People) -> str:
    """The worker in a header such as "How well do you work with [Ada]", or ""."""
    if people.meant_by(header):
        return header
    found = _RATED.fullmatch(header[-300:])
    name = next(filter(None, found.groups())).strip() if found else ""
    return name if people.meant_by(name) and not name.isdecimal() else ""


def grid_columns(draft: Draft, people: People) -> list[int]:
    """The free columns that each rate one worker."""
    numeric = (at for at in draft.free() if "[" in draft.header(at) or not mostly(_is_word, draft.sample(at)))
    found = [at for at in numeric if not is_refusal(draft.header(at)) and rated_in(draft.header(at), people)]
    questions = {draft.header(at).partition("[")[0] for at in found if "[" in draft.header(at)}
    # The rest of such a question counts too, so that a misspelled name is a fault and is not passed over.
    rest = [
        at
        for at in draft.free()
        if "[" in draft.header(at) and draft.header(at).partition("[")[0] in questions
    ]
    return sorted({*found, *rest}) if len(found) > 1 else []


def _is_word(text: str) -> bool:
    return text[0].isalpha() and not _NO_RATING.fullmatch(text)


def grid_table(draft: Draft, rater: int, people: People) -> Table:
    """The ratings as a matrix. Of several rows by one worker, the last counts."""
    columns = draft.all_at("rating_of")
    raters = draft.columns[rater]
    _keep_last_rows(draft, rater, people)
    headers = [draft.header(at) for at in columns]
    names = [rated_in(header, people) or header.rpartition("[")[2].rstrip("]") for header in headers]
    names = [found[0] if len(found := people.meant_by(name)) == 1 else name for name in names]
    ratings = [draft.columns[at].cells.map(_without_label) for at in columns]
    cells = pd.concat([raters.cells, *ratings], axis=1).set_axis([raters.header, *names], axis=1)
    if not draft.stated.keys() >= set(columns):
        draft.report.warn(
            f"{draft.source}: {some(headers, most=2)} were read as ratings of those workers by "
            f"{quoted(raters.header)}."
        )
    return made_from(draft, cells[draft.kept], MATRIX)


def _keep_last_rows(draft: Draft, worker: int, people: People) -> None:
    raters = draft.columns[worker]
    ids = pd.Index([[*people.meant_by(text), text][0] for text in raters.text])
    earlier = ids.duplicated(keep="last") & ~raters.blank
    if draft.role == "cooperation" and (repeated := earlier & draft.kept).any():
        rows = (
            f"{quoted(raters.text[at])} (rows {some(raters.cells.index[ids == ids[at]], str)})"
            for at in np.flatnonzero(repeated)
        )
        draft.report.warn(f"{draft.source}: only the last answer is used of {some(rows, str)}.")
        draft.kept = ~earlier


def _without_label(cell: object) -> object:
    if isinstance(cell, str) and _NO_RATING.fullmatch(cell.strip()):
        return ""
    return found[1] if isinstance(cell, str) and (found := _LABELLED.fullmatch(cell.strip())) else cell


def made_from(draft: Draft, cells: pd.DataFrame, kind: str) -> Table:
    origin = draft.origin() if draft.role == "cooperation" else None
    return replace(
        draft.table,
        cells=cells,
        kind=kind,
        origin=origin,
        is_shown=origin is not None,
        exact=False,
        extras=(),
        numeric_headers={},
    )


def pair_table(draft: Draft, chooser: int, choices: list[int], scores: list[int], people: People) -> Table:
    """A row for each name that was chosen. `scores` has a column for each of `choices`, or none."""
    if is_form(draft.table.headers):
        _keep_last_rows(draft, chooser, people)
    numbers = draft.table.cells.index
    choosers = draft.columns[chooser].cells.tolist()
    is_free_text = draft.role == "workers"
    rows = []
    unknown = []
    for place, at in enumerate(choices):
        texts = draft.columns[at].text
        named = {text: people.named_in(text) for text in pd.unique(texts)}
        qualities = draft.columns[scores[place]].cells.tolist() if scores else ["100%"] * len(numbers)
        for row in np.flatnonzero(draft.kept):
            for name in named[texts[row]]:
                found = people.meant_by(name)
                if len(found) != 1 and is_free_text:
                    unknown.append(f"{quoted(name)} (row {numbers[row]})")
                else:
                    rows.append((row, choosers[row], found[0] if len(found) == 1 else name, qualities[row]))
    rows.sort(key=lambda row: row[0])
    headers = some(map(draft.header, choices))
    if unknown:
        draft.report.warn(
            f"{draft.source}: these choices name no worker, or several, and were skipped: "
            f"{some(unknown, str)}."
        )
    if not scores:
        advice = f" If that is wrong, use {draft.option(choices[0], IGNORE)}." * (
            is_free_text and choices[0] not in draft.stated
        )
        reading = (
            f"{draft.source}: each worker in {headers} was read as a partner of the one in "
            f"{quoted(draft.header(chooser))}. No quality is given, so each such pair has the quality "
            f"1.{advice}"
        )
        draft.report.warn(Assumption(reading))
    elif not draft.stated.keys() >= set(choices):
        draft.report.warn(
            f"{draft.source}: {headers} were read as partners, with the qualities in "
            f"{some(map(draft.header, scores))}."
        )
    index = numbers[[row[0] for row in rows]]
    cells = pd.DataFrame([row[1:] for row in rows], index, list(COOPERATION_COLUMNS["cooperation"]), object)
    return made_from(draft, cells, "cooperation")


def with_one_worker_a_row(draft: Draft, people: People) -> pd.DataFrame | None:
    """The rows of groups or past tasks that list their workers in one cell, or None if none does."""
    at = draft.at("worker")
    if at is None or not any(is_list(text, people) for text in draft.sample(at)):
        return None
    draft.say(at, "each cell was read as a list of workers.")
    names = [people.named_in(text) for text in draft.columns[at].text]
    others = {
        draft.meanings[other].name: draft.columns[other].cells
        for other in draft.all_at("group", "task", "rating")
    }
    rows = np.repeat(np.arange(len(names)), list(map(len, names)))
    return pd.DataFrame(others).iloc[rows].assign(worker=[name for row in names for name in row])


def is_list(text: str, people: People) -> bool:
    return _LIST.search(text) is not None and len(people.named_in(text)) > 1
