"""The plan as markup: what needs attention, who changed, who is left out, and a card for each team."""

from collections.abc import Sequence
from html import escape

import numpy as np

from ...base.compiled import Ints
from ...base.phrases import amount, counted, listed
from ...core.plan_rules import GONE
from ...core.teams import IDLE
from ...tables.rule_cells import items_of
from ..parts.units import length
from ..session.moment import Moment
from ..session.planning import position_on_show
from .words import MUST_PLACE, PlainReasons, name_markup, people, site_word

MOST_CARDS = 400
MOST_LINES = 1_000  # of one list
_OPEN_UP_TO = 8  # lines; a longer list starts folded
_MOST_MEMBERS = 60  # on one card
_TAKEN_OUT = 'A new rule takes this person out of their team. <span class="casc-advice">Replan.</span>'


class PlanCards:
    """`markup()` is the whole board. A name is a button that carries its kind and its id."""

    def __init__(self, moment: Moment) -> None:
        self.scenario = scenario = moment.scenario
        self.position = position = position_on_show(moment)
        self.plain = PlainReasons(scenario, position)
        self.names = self.plain.names
        self._setup = moment.solved.setup
        self._rules = scenario.plan_rules
        # In a class list, or with staff_all, every card would have the mark.
        self._marks_musts = not scenario.staff_all and (
            scenario.has_places or not self._rules.must_staff.all()
        )
        self._ids = {"worker": scenario.workers["id"].tolist(), "task": scenario.tasks["id"].tolist()}
        skills = scenario.rule_columns.get("skills")
        self._skills = [None] * len(scenario.workers) if skills is None else skills.tolist()
        placed = np.flatnonzero(position.task_of != IDLE)
        self.trips = np.zeros(len(scenario.workers))
        self.trips[placed] = scenario.distances(placed, position.task_of[placed])
        self.idle = np.flatnonzero(position.task_of == IDLE)
        self.changed = np.empty(0, np.int64) if self._setup.is_draft else self.plain.reasons.changed
        self._is_changed = np.isin(np.arange(len(self.trips)), self.changed)

    def headline(self) -> str:
        staffed = self.position.staffed
        placed = people(int(self.position.sizes[staffed].sum()))
        teams = counted(int(staffed.sum()), "team")
        parts = [
            f"{placed} in {teams}",
            f"{len(self.idle):,} left out" if len(self.idle) else "nobody left out",
        ]
        if waiting := int(self.position.sizes[~staffed].sum()):
            parts.insert(1, f"{waiting:,} in a team that is not complete")
        return ", ".join(parts)

    def markup(self) -> str:
        empty = np.flatnonzero(self.position.sizes == 0)
        site = site_word(self.scenario)
        return (
            self._own_changes()
            + self._unmet()
            + self._changes()
            + self._explained("left-out", f"{people(len(self.idle))} left out", "worker", self.idle)
            + self._explained("empty", f"{counted(len(empty), site)} with no team", "task", empty)
            + self._teams()
        )

    def why(self, kind: str, rows: Ints) -> list[str]:
        """For workers who are left out, or tasks with no complete team."""
        reasons = self.plain.reasons
        found = reasons.of_workers(rows) if kind == "worker" else map(reasons.of_task, rows.tolist())
        lines = list(map(self.plain.markup, found))
        if kind == "worker" and self._setup.is_draft:
            for at in np.flatnonzero((self._rules.kept[rows] != IDLE) & np.isin(rows, self.idle)).tolist():
                lines[at] = _TAKEN_OUT
        return lines

    def _button(self, kind: str, row: int) -> str:
        name = name_markup(self.names[kind][row])
        id = escape(self._ids[kind][row])
        return f'<button type="button" data-kind="{kind}" data-id="{id}">{name}</button>'

    def _own_changes(self) -> str:
        if not self._setup.is_draft:
            return ""
        notes = " ".join(map(escape, self._setup.notes))
        return f'<section class="casc-draft"><h2>Not replanned yet</h2><p>{notes}</p></section>'

    def _unmet(self) -> str:
        reasons = self.plain.reasons
        tasks = reasons.unstaffed[self._rules.must_staff[reasons.unstaffed]]
        workers = reasons.left_out[self._rules.must_place[reasons.left_out]]
        count = len(tasks) + len(workers)
        lines = self._lines("task", tasks, " must have a team.") + self._lines(
            "worker", workers, " must be placed."
        )
        names = [self.names["task"][row] for row in tasks] + [self.names["worker"][row] for row in workers]
        return _section("unmet", f"⚠ {counted(count, 'must')} not met", names, lines)

    def _changes(self) -> str:
        keep = self.scenario.keep
        if keep is None or self._setup.is_draft:
            return ""
        earlier = dict(zip(keep["worker"].tolist(), keep["task"].tolist(), strict=True))

        def place(worker: int, task: int) -> str:
            if task == GONE:
                return f"{name_markup(earlier[self._ids['worker'][worker]])} (gone)"
            return "left out" if task == IDLE else name_markup(self.names["task"][task])

        lines = [
            f"{self._button('worker', worker)} {place(worker, self._rules.kept[worker])} → "
            f"<b>{place(worker, self.position.task_of[worker])}</b>"
            for worker in self.changed[:MOST_LINES].tolist()
        ]
        own = f"<p>Your changes: {escape(' '.join(self._setup.notes))}</p>" * bool(self._setup.notes)
        if not lines:
            return f'<section class="casc-changes"><h2>The replan moved nobody</h2>{own}</section>'
        names = [self.names["worker"][worker] for worker in self.changed]
        changes = self.position.standing.changes
        dropped = int(np.sum(self.position.task_of[self.changed] == IDLE))
        moved = changes - dropped
        title = f"The replan moved {people(moved) if moved else 'nobody'}"
        if dropped:
            title += f", left out {dropped:,} who had a team"
            if not self._rules.must_place[self.changed].all():
                own += f"<p>To keep someone in, select them, tick “{MUST_PLACE}” and replan.</p>"
        if placed := len(names) - changes:
            title += f", and placed {placed:,} who had no team"
        return _section("changes", title, names, lines, own)

    def _lines(self, kind: str, rows: Ints, lead: str = "") -> list[str]:
        rows = rows[:MOST_LINES]
        reasons = zip(rows.tolist(), self.why(kind, rows), strict=True)
        return [f"{self._button(kind, row)}{lead} {why}" for row, why in reasons]

    def _explained(self, key: str, title: str, kind: str, rows: Ints) -> str:
        return _section(key, title, [self.names[kind][row] for row in rows], self._lines(kind, rows))

    def _teams(self) -> str:
        tasks = np.flatnonzero(self.position.sizes)
        tasks = tasks[np.argsort(self.position.staffed[tasks], kind="stable")]  # the incomplete first
        cards = "".join(map(self._card, tasks[:MOST_CARDS].tolist()))
        return f'<div class="casc-teams">{cards}</div>{_rest(len(tasks) - MOST_CARDS)}'

    def _card(self, task: int) -> str:
        position = self.position
        team = np.array(sorted(position.team(task), key=lambda row: self.names["worker"][row].casefold()))
        facts = [f"{len(team):,} of {position.batch.rules.capacity[task]:,} seats"]
        fault = ""
        if position.staffed[task]:
            facts.append(f'<span title="How well they get on">worth {amount(position.worths[task])}</span>')
        else:
            fault = f'<p class="casc-fault">⚠ {self.why("task", np.array([task]))[0]}</p>'
        if self.scenario.has_places:
            facts.append(f"trips {self.trip(self.trips[team].sum())}")
        must = _tag("must") * bool(self._rules.must_staff[task] and self._marks_musts)
        members = "".join(map(self._member, team[:_MOST_MEMBERS].tolist()))
        return (
            f'<section class="casc-team{" casc-incomplete" * bool(fault)}">'
            f"<h3>{self._button('task', task)}{must}</h3>"
            f'<p class="casc-muted">{" · ".join(facts)}</p>{self._needs(task, team)}{fault}'
            f"<ul>{members}</ul>{_rest(len(team) - _MOST_MEMBERS)}</section>"
        )

    def _needs(self, task: int, team: Ints) -> str:
        rules = self._rules
        needs = []
        for skill in np.flatnonzero(rules.needed[task]).tolist():
            brought = int(rules.has_skill[team, skill].sum())
            needed = rules.needed[task, skill]
            sign, style = ("✓", "met") if brought >= needed else ("✗", "fault")
            needs.append(
                f'<span class="casc-{style}">{sign} {name_markup(rules.skills[skill])}: '
                f"needs {needed:,}, has {brought:,}</span>"
            )
        return f'<p class="casc-needs">{"".join(needs)}</p>' * bool(needs)

    def _member(self, worker: int) -> str:
        tags = _tag("pinned") * bool(self._rules.pinned[worker] >= 0)
        if self._is_changed[worker]:
            tags += _tag("new" if self._rules.kept[worker] == IDLE else "moved", "changed")
        skills = ", ".join(map(name_markup, items_of(self._skills[worker])))
        trip = f"<small>{self.trip(self.trips[worker])}</small>" * self.scenario.has_places
        return f"<li><span>{self._button('worker', worker)}{tags} <small>{skills}</small></span>{trip}</li>"

    def trip(self, distance: float) -> str:
        return f"{distance:,.1f}\xa0km" if self.scenario.geographic else length(self.scenario, distance)


def _tag(word: str, style: str = "rule") -> str:
    return f' <span class="casc-tag casc-tag-{style}">{word}</span>'


def _rest(count: int) -> str:
    words = f"And {count:,} more. Find one by name, or download the workbook, which has them all."
    return f'<p class="casc-muted">{words}</p>' * (count > 0)


def _section(key: str, title: str, names: Sequence[str], lines: Sequence[str], lead: str = "") -> str:
    """A list that can be folded. Folded, it still shows the first names."""
    if not names:
        return ""
    items = "".join(f"<li>{line}</li>" for line in lines)
    return (
        f'<details class="casc-{key}" data-key="{key}"{" open" * (len(names) <= _OPEN_UP_TO)}>'
        f"<summary><h2>{title}</h2><span>{escape(listed(names))}</span></summary>"
        f"{lead}<ul>{items}</ul>{_rest(len(names) - len(lines))}</details>"
    )
