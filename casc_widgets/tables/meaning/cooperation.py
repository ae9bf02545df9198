"""The cooperation table in the shapes of forms and hand-made sheets, or within the table of workers."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from ..cleaning.relations import as_matrix, kind_of
from ..headers import SPELLINGS, is_complete, is_form_column, spelling_and_unit
from ..mapping import IGNORE
from ..reading.header_rows import is_number
from ..report import quoted, some
from ..schema import specs_of
from ..table import Table
from .choices import (
    choice_columns,
    grid_columns,
    grid_table,
    is_list,
    is_refusal,
    is_score,
    made_from,
    pair_table,
    with_one_worker_a_row,
)
from .draft import Draft, mostly
from .groups import group_columns, membership_table, tick_columns
from .people import People

_KIND_SHOWN = {
    "history": ("task", "rating"),
    "memberships": ("group", "groups", "in_group"),
    "cooperation": ("worker_a", "worker_b", "quality", "rating_of"),
}


def cooperation_table(draft: Draft, people: People, expected: str) -> Table:
    """`expected` is the kind that the table's name suggests."""
    table = draft.table
    if table.exact and not draft.stated:
        return table
    if (edges := _split_at_spaces(table, people)) is not None:
        return cooperation_table(Draft(edges, draft.role, draft.options, draft.report), people, expected)
    headers = [table.headers[at] for at in draft.free()]
    stated = next((kind for kind, names in _KIND_SHOWN.items() if draft.all_at(*names)), None)
    kind = stated or kind_of(headers, expected)
    if not draft.stated and as_matrix(table, kind) is not None and not _has_form_columns(draft):
        return table
    if not is_complete(kind, headers) and kind not in ("history", "memberships"):
        for at in grid_columns(draft, people):
            draft.decide(at, "rating_of")
    if draft.all_at("rating_of"):
        rater = _first_worker(draft, people, "cooperation")
        return table if rater is None else grid_table(draft, rater, people)
    if kind is None and (group_columns(draft) or expected == "memberships"):
        kind = "memberships"
    made = None
    if kind == "memberships":
        made = _memberships(draft, people, expected)
    elif kind != "history":
        made = _pairs(draft, people)
    else:
        for name in ("task", "rating"):
            _by_header(draft, "history", name)
        _first_worker(draft, people, "history")
    if (
        made is None
        and kind in ("history", "memberships")
        and (rows := with_one_worker_a_row(draft, people)) is not None
    ):
        made = made_from(draft, rows, kind)
    for at in draft.free() if people.are_few else ():
        if not mostly(is_number, draft.sample(at)) and people.fill(draft.sample(at)):
            draft.say(at, "it names workers, but is not used.")
    if made is not None:
        return made
    # What the headers say by themselves is left to the cleaners, so that a clean table is not copied.
    by_header = _meaning(kind or "cooperation")
    if not draft.stated and all(by_header(draft.header(at)) == one.name for at, one in draft.decided.items()):
        return table
    return replace(draft.finished(), kind=kind or "cooperation")


def _split_at_spaces(table: Table, people: People) -> Table | None:
    """Graph programs write an edge as two ids with a space between them, and no header."""
    if len(table.headers) != 1 or table.header_row is None:
        return None
    rows = [text.split() for text in (*table.headers, *table.columns[0].text)]
    if any(len(row) != 2 for row in rows) or not all(map(people.meant_by, rows[0])):
        return None
    cells = pd.DataFrame(rows, [table.header_row, *table.cells.index], ["worker_a", "worker_b"], object)
    return replace(table, cells=cells, header_row=None)


def _has_form_columns(draft: Draft) -> bool:
    return any(map(is_form_column, draft.table.headers[1:]))


def _meaning(kind: str) -> Callable[[str], str]:
    def of(header: str) -> str:
        spec = SPELLINGS[kind].get(spelling_and_unit(kind, header)[0])
        return spec.name if spec else ""

    return of


def _by_header(draft: Draft, kind: str, name: str) -> int | None:
    """The column that the user gave this meaning, or else the one with the best spelling of it."""
    if (stated := draft.at(name)) is not None:
        return stated
    ranks = list(SPELLINGS[kind])
    found = [at for at in draft.free() if _meaning(kind)(draft.header(at)) == name]
    best = min(found, key=lambda at: ranks.index(spelling_and_unit(kind, draft.header(at))[0]), default=None)
    if best is not None:
        draft.decide(best, name)
    return best


def _first_worker(draft: Draft, people: People, kind: str) -> int | None:
    """The column of the worker whom a row is about. A form's ID numbers its answers, so names come first."""
    name = next(spec.name for spec in specs_of(kind).values() if spec.type == "worker id")
    if stated := draft.all_at("worker", "worker_a"):
        draft.decide(stated[0], name)
        return stated[0]
    if not _has_form_columns(draft) and (at := _by_header(draft, kind, name)) is not None:
        return at
    others = (at for at in draft.free() if _meaning(kind)(draft.header(at)) in ("", name))
    found = [at for at in others if people.fill(draft.sample(at))]
    found.sort(key=lambda at: mostly(is_number, draft.sample(at)))
    if found:
        draft.decide(found[0], name)
    return next(iter(found), None)


def _memberships(draft: Draft, people: People, expected: str) -> Table | None:
    if (worker := _first_worker(draft, people, "memberships")) is None:
        return None
    if not draft.all_at("groups", "in_group"):
        is_stated = bool(draft.all_at("group"))
        columns = [] if is_stated else group_columns(draft)
        for at in columns:
            draft.decide(at, "group")
        if not columns and not is_stated and _by_header(draft, "memberships", "group") is None:
            for at in tick_columns(draft) if expected == "memberships" else ():
                draft.decide(at, "in_group")
    return membership_table(draft, worker) if draft.all_at("group", "groups", "in_group") else None


def _pairs(draft: Draft, people: People) -> Table | None:
    if (chooser := _first_worker(draft, people, "cooperation")) is None:
        return None
    _by_header(draft, "cooperation", "worker_b")
    _by_header(draft, "cooperation", "quality")
    more = [at for at in choice_columns(draft, people) if not is_refusal(draft.header(at))]
    if not more and not draft.all_at("worker_b"):
        others = (at for at in draft.free() if not is_refusal(draft.header(at)))
        more = [
            at for at in others if people.fill(draft.sample(at)) and not mostly(is_number, draft.sample(at))
        ][:1]
    choices = sorted({*draft.all_at("worker_b"), *more})
    scores = draft.all_at("quality")
    if len(choices) > len(scores):
        scores = sorted({*scores, *(at for at in draft.free() if is_score(draft.header(at)))})
    if scores and len(scores) != len(choices):
        for at in more:
            draft.decide(at, "")
            draft.say(
                at, "it names workers, but is not used, since it has no column of qualities of its own."
            )
        return None
    for positions, name in ((choices, "worker_b"), (scores, "quality")):
        for at in positions:
            draft.decide(at, name)
    rest = [at for at in draft.free() if not is_form_column(draft.header(at))]
    numeric = [at for at in rest if mostly(is_number, draft.sample(at)) and draft.header(at).lower() != "id"]
    if not choices or (numeric and not scores):  # The cleaners ask whether that is the quality.
        return None
    for at in choice_columns(draft, people):
        draft.decide(at, "")
        draft.say(at, "it is not used. To keep workers apart, list them in the workers' column apart_from.")
    has_lists = any(is_list(text, people) for text in draft.sample(choices[0]))
    if len(choices) == len(scores) == 1 and not has_lists:
        return None
    return pair_table(draft, chooser, choices, scores, people)


def cooperation_among(workers: Draft, people: People, other: Table | None) -> Table | None:
    """The table that columns of the workers make, as in a form. `other` is the scenario's own."""
    guessed = dict.fromkeys(choice_columns(workers, people) if people.are_few else (), "works_with")
    for at in [at for at in guessed if is_refusal(workers.header(at))]:
        del guessed[at]
        workers.decide(at, "")
        workers.say(
            at,
            f"it names workers, but is not used. To keep them apart, use {workers.option(at, 'apart_from')}.",
        )
    if people.are_few and len(workers.free()) > 1:
        guessed = dict.fromkeys(grid_columns(workers, people), "rating_of") or guessed
    stated = workers.all_at("works_with", "rating_of", "groups")
    if not (stated or guessed):
        for at in group_columns(workers)[:1] if other is None else ():
            workers.say(
                at,
                "it is not used. If workers of one group cooperate well, use "
                f"{workers.option(at, 'groups')}.",
            )
        return None
    if other is not None:
        headers = some(map(workers.header, stated or guessed), most=3)
        cause = (
            f"a scenario has one cooperation table, and {other.source} is used, so {headers} cannot count."
        )
        if stated:
            workers.report.fault(workers.source, f"{cause} Set one of them to {quoted(IGNORE)}.")
        else:
            workers.report.warn(f"{workers.source}: {cause}")
        return None
    if (worker := people.id_column) is None:
        return None
    for at, name in guessed.items() if not stated else ():
        workers.decide(at, name)
    if len(names := {workers.meanings[at].name for at in stated or guessed}) > 1:
        workers.report.fault(
            workers.source, f"cooperation comes from one kind of column, not {some(sorted(names))}."
        )
    if "groups" in names:
        return membership_table(workers, worker)
    if "rating_of" in names:
        return grid_table(workers, worker, people)
    return pair_table(workers, worker, workers.all_at("works_with"), [], people)
