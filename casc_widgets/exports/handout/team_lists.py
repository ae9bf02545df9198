"""The handout. Everyone may read it, so it has no scores, no reasons and none of the workers' own columns."""

import html
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ...base.phrases import counted
from ...core.result import Result
from ...core.rules import IDLE
from ...core.scenario import extra_columns
from ..page.embedding import digest, embedded


def handout_page(result: Result) -> bytes:
    reasons = result.reasons
    style = Path(__file__).with_name("handout.css").read_text("utf-8")
    title = html.escape(result.scenario.title or "Teams")
    staffed = np.flatnonzero(result.position.staffed)
    count = len(reasons.workers) - len(reasons.left_out)
    placed = f"{count:,} {'person' if count == 1 else 'people'}"
    policy = f"default-src 'none'; img-src data:; style-src {digest(style)}"
    plan = result.assignment[["worker", "task"]].to_numpy().tolist()
    cards = _Cards(result)
    page = f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<main>
<header><h1>{title}</h1><p class="detail">{placed} in {counted(len(staffed), "team")}</p></header>
<div class="teams">
{"".join(map(cards.of, staffed.tolist()))}</div>
{_names("Not in a team", [reasons.workers[row] for row in reasons.left_out])}
{_names("Tasks with no team", [reasons.tasks[row] for row in reasons.unstaffed])}
{_changes(result)}
</main>
<script id="plan" type="application/json">{embedded({"format_version": 1, "assignment": plan})}</script>
</body>
</html>
"""
    return page.encode(errors="backslashreplace")


class _Cards:
    def __init__(self, result: Result) -> None:
        scenario = self._scenario = result.scenario
        self._reasons = result.reasons
        self._own = {name: scenario.tasks[name].tolist() for name in extra_columns(scenario, "tasks")}
        self._deadlines = scenario.tasks["deadline"].tolist()
        self._changed = set(result.reasons.changed.tolist())

    def of(self, task: int) -> str:
        reasons = self._reasons
        team = sorted(reasons.position.team(task).tolist(), key=lambda row: reasons.workers[row].casefold())
        trips = self._scenario.distances(np.array(team), np.full(len(team), task))
        facts = [f"{name}: {cells[task]}" for name, cells in self._own.items() if _is_filled(cells[task])]
        if self._scenario.epoch is not None and math.isfinite(self._deadlines[task]):
            facts.insert(0, f"Be there by {self._scenario.time_label(self._deadlines[task])}")
        return (
            f"<section><h2>{_text(reasons.tasks[task])}</h2>"
            + "".join(f'<p class="detail">{_text(fact)}</p>' for fact in facts)
            + _list(self._member(worker, task, trip) for worker, trip in zip(team, trips, strict=True))
            + "</section>\n"
        )

    def _member(self, worker: int, task: int, trip: float) -> str:
        rules = self._reasons.rules
        line = _text(self._reasons.workers[worker])
        if len(brought := np.flatnonzero(rules.has_skill[worker] & (rules.needed[task] > 0))):
            line += f' <span class="detail">{_text(", ".join(rules.skills[at] for at in brought))}</span>'
        if worker in self._changed:
            line += f' <strong class="mark">{"new" if rules.kept[worker] == IDLE else "moved"}</strong>'
        away = f'<span class="detail trip">{trip:,.1f} km</span>' if self._scenario.geographic else ""
        return f"<span>{line}</span>{away}"


def _is_filled(cell: object) -> bool:
    return not (pd.api.types.is_scalar(cell) and pd.isna(cell)) and cell != ""


def _changes(result: Result) -> str:
    tasks = dict(zip(result.scenario.tasks["id"], result.reasons.tasks, strict=True))

    def place(task: object) -> str:
        return _text(tasks.get(task, task)) if isinstance(task, str) else "no team"

    rows = result.changes[["name", "from", "to"]].itertuples(index=False)
    lines = [f"<span>{_text(name)}: {place(old)} → {place(new)}</span>" for name, old, new in rows]
    return f"<section><h2>Changes since the last plan</h2>{_list(lines)}</section>" if lines else ""


def _names(heading: str, names: list[str]) -> str:
    listed = "; ".join(map(_text, sorted(names, key=str.casefold)))
    return f"<section><h2>{heading}</h2><p>{listed}</p></section>" if names else ""


def _list(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>"


def _text(name: str) -> str:
    """A name that is written from right to left must not turn the words round it."""
    return f"<bdi>{html.escape(name)}</bdi>"
