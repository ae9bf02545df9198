"""Headers in the user's own words, and columns of yes and no that stand for a skill."""

import re

import pandas as pd

from ..cleaning.rules import read_yes_or_no
from ..headers import plain
from ..report import quoted, some
from ..schema import COLUMNS, GEOGRAPHIC
from .draft import Draft, mostly, unit_in_header, words_of

# Words that leave the meaning of the word after them as it is. "Typing speed" has another meaning.
_PLAIN_WORDS = (
    "travel travelling traveling walking walk driving cycling moving average avg max maximum search work "
    "working preferred your my worker volunteer team site task job project shift arrival total estimated "
    "expected in value"
)
_AXIS_WORDS = {
    "lat": {"lat", "latitude", "latitud", "breitengrad"},
    "lon": {"lon", "lng", "long", "longitude", "longitud", "langengrad"},
}
_NAME_PARTS = (("firstname", "givenname", "forename"), ("lastname", "familyname", "surname"))
_PEOPLE = "people|persons|volunteers|workers|students|staff|members|size|team|teamsize|groupsize|needed"
_PEOPLE_NEEDED = re.compile(rf"({_PEOPLE})(needed|required)")
_WILL_TRAVEL = re.compile(r"(will|can|(willing|happy|able)to)travel")
_HAS_SKILLS = re.compile(r"cando|canhelpwith|roles?|training|trainedin")
_NEEDS_SKILLS = re.compile(r"needs?|needed|requires|required|requirements|musthave|rolesneeded")
_HEAD_COUNT = re.compile(
    r"(\d+) (?:people|persons?|volunteers?|workers?|students?|staff|members?)", re.IGNORECASE
)


def read_own_words(draft: Draft) -> None:
    _longer_names(draft)
    _axes(draft)
    _full_names(draft)
    if draft.role == "workers" and len(draft.columns) == 1 and draft.free() and draft.table.header_row:
        draft.decide(0, "name")  # A list can hold nothing else.
    if draft.role == "tasks":
        _team_sizes(draft)


def _starts_with_numbers(draft: Draft, at: int) -> bool:
    return mostly(re.compile(r"[-+−]?[.,]?\d").match, draft.sample(at))


def _longer_names(draft: Draft) -> None:
    """Such as "Travel radius (km)"."""
    for spec in COLUMNS[draft.role]:
        if not (spec.flag_help or spec.type == "duration") or draft.at(spec.name) is not None:
            continue
        found = {}
        for at in draft.free():
            header = draft.header(at)
            unit = unit_in_header(header, draft.role, spec.name)
            rest = set(words_of(header)) - {*_PLAIN_WORDS.split(), *words_of(unit)}
            is_named = rest == {spec.name} or (
                spec.name == "radius" and rest == {"distance"} and "max" in plain(header)
            )
            is_named |= spec.name == "radius" and bool(unit) and bool(_WILL_TRAVEL.match(plain(header)))
            remark = re.search(r"\((.+)\)", header)
            if is_named and _starts_with_numbers(draft, at):
                found[at] = unit or (remark[1] if remark else "")
        if len(found) == 1:
            at, unit = found.popitem()
            draft.guess(at, spec.name, unit)


def _axes(draft: Draft) -> None:
    """Such as "Home Latitude" or "x_lon"."""
    if draft.all_at("place") or len(draft.all_at(*GEOGRAPHIC)) == 2 or len(draft.all_at("x", "y")) == 2:
        return
    words = {at: set(words_of(re.sub(r"[()]", " ", draft.header(at)))) for at in draft.free()}
    named = {axis: {at for at in words if words[at] & names} for axis, names in _AXIS_WORDS.items()}
    both = named["lat"] & named["lon"]
    found = {axis: draft.all_at(axis) or sorted(named[axis] - both) for axis in GEOGRAPHIC}
    if not all(found.values()):
        return
    for axis, positions in found.items():
        at = positions[0]
        if len(positions) > 1:
            cause = f"{some(map(draft.header, positions))} could each be {axis}. "
            draft.report.fault(draft.source, f"{cause}Choose one, as with {draft.option(at, axis)}.")
        if draft.at(axis) is None:
            side = next(iter(words[at] & {"west", "south"}), "")
            draft.guess(at, axis, unit_in_header(draft.header(at), draft.role, axis) or side)


def _full_names(draft: Draft) -> None:
    headers = {plain(draft.header(at)): at for at in draft.free()}
    first, last = (next((headers[word] for word in words if word in headers), None) for words in _NAME_PARTS)
    if draft.role == "workers" and first is not None and not draft.all_at("id", "name"):
        draft.decide(first, "name")
        if last is not None:
            draft.rewrite(first, map(str.strip, draft.columns[first].text + " " + draft.columns[last].text))
            draft.decide(last, "name ending")


def _team_sizes(draft: Draft) -> None:
    """A lone "Min" may be minutes, so it counts only beside a "Max"."""

    def fitting(pattern: re.Pattern[str]) -> list[int]:
        return [at for at in _headed(draft, pattern) if mostly(str.isdecimal, draft.sample(at))]

    def find(word: str) -> list[int]:
        return fitting(re.compile(rf"{word}(imum)?(noof|numberof|no)?({_PEOPLE})?"))

    if draft.at("capacity") is None and len(most := find("max")) == 1:
        draft.guess(most[0], "capacity")
    has_max = any(plain(draft.header(at)).startswith("max") for at in draft.all_at("capacity"))
    if has_max and draft.at("min_team") is None and len(least := find("min")) == 1:
        draft.guess(least[0], "min_team")
    if has_max and draft.at("min_team") is None and len(needed := fitting(_PEOPLE_NEEDED)) == 1:
        draft.guess(needed[0], "min_team")
    for at in draft.all_at("capacity", "min_team"):
        if any(map(_HEAD_COUNT.fullmatch, draft.sample(at))):
            draft.rewrite_texts(at, lambda text: (found := _HEAD_COUNT.fullmatch(text)) and found[1])


def _headed(draft: Draft, pattern: re.Pattern[str]) -> list[int]:
    return [at for at in draft.free() if pattern.fullmatch(plain(draft.header(at)))]


def match_skills(workers: Draft, tasks: Draft) -> None:
    """Such as "Can do" and "Needs". They count only if the workers have all that the tasks need."""

    def items(draft: Draft, at: int) -> set[str]:
        return {plain(item.partition(":")[0]) for cell in draft.sample(at) for item in re.split("[,;]", cell)}

    has = workers.all_at("skills") or _headed(workers, _HAS_SKILLS)
    needs = tasks.all_at("skills_needed") or _headed(tasks, _NEEDS_SKILLS)
    if len(has) == len(needs) == 1 and set() < items(tasks, needs[0]) - {""} <= items(workers, has[0]):
        if workers.at("skills") is None:
            workers.guess(has[0], "skills")
        if tasks.at("skills_needed") is None:
            tasks.guess(needs[0], "skills_needed")


def add_skills(workers: Draft, tasks: Draft | None) -> None:
    """A column of yes and no gives the skill in its header."""
    for at in workers.all_at("has_skill", "needed_skill"):
        skill = " ".join(re.sub(r"[,;:?]", " ", workers.header(at)).split())
        has_it = pd.Series(read_yes_or_no(workers.columns[at], workers.report))
        _append(workers, "skills", [skill * bool(yes) for yes in has_it])
        if workers.meanings[at].name != "needed_skill":
            continue
        if tasks is None:
            workers.say(at, f"there is no table of tasks, so no team needs {quoted(skill)}.")
        else:
            _append(tasks, "skills_needed", [f"{skill}:1"] * len(tasks.table.cells))


def _append(draft: Draft, name: str, items: list[str]) -> None:
    if (at := draft.at(name)) is None:
        draft.add(name, name, items)
    else:
        draft.rewrite(at, (f"{old};{item}" for old, item in zip(draft.columns[at].text, items, strict=True)))
