"""What can be done with the selected person or site, and their rules."""

from html import escape

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.phrases import listed
from ...core import edits
from ...core.teams import IDLE
from ..parts.fields import LabelledControl, offer
from ..parts.inputs import CheckboxInput, DropdownInput, InputControl, TextInput
from ..parts.ui import html, row, show, styled
from ..parts.view import View
from ..session import planning
from ..session.state import State
from .cards import PlanCards
from .words import MUST_PLACE, MUST_STAFF, name_markup, people

_MOST_OFFERED = 2_000  # in a list


class RulesPanel(View):
    """The fields that a person and a site both have. A field that is refused goes back to its value."""

    kind: str

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._title = html("", "grow", "announced")
        self._fields: dict[str, tuple[str, InputControl]] = {}
        self._cards: PlanCards
        self._row = 0
        self._close = self._button("", "Close", lambda: state.select_spot(None), icon="times")
        styled(self, "plan-panel")

    def draw(self, cards: PlanCards, at: int) -> None:
        self._cards = cards
        self._row = at
        with self._inputs.filling():
            self._title.value = f"<h2>{name_markup(self._name)}</h2><p>{self._status()}</p>"
            for column, (_, control) in self._fields.items():
                control.value = self._value(column, control)
            self._fill()

    def _status(self) -> str:
        raise NotImplementedError

    def _fill(self) -> None:
        raise NotImplementedError

    @property
    def _name(self) -> str:
        return self._cards.names[self.kind][self._row]

    @property
    def _id(self) -> str:
        return edits.table_of(self._cards.scenario, self.kind)["id"].iat[self._row]

    def _text(self, column: str, label: str, tooltip: str, example: str = "") -> LabelledControl:
        box = TextInput(continuous_update=False, placeholder=example or "\u200b")
        self._add_field(column, label, box)
        return styled(LabelledControl(label, box, tooltip), "grow", f"rule-{column}")

    def _switch(self, column: str, label: str) -> CheckboxInput:
        box = CheckboxInput(description=label, indent=False)
        self._add_field(column, label, box)
        return box

    def _add_field(self, column: str, label: str, control: InputControl) -> None:
        self._fields[column] = (label, control)
        self._inputs.listen(control, lambda: self._typed(column))

    def _value(self, column: str, control: InputControl) -> bool | str:
        scenario = self._cards.scenario
        cells = edits.table_of(scenario, self.kind).get(column)
        cell = None if cells is None or column in scenario.unused_columns else cells.iat[self._row]
        is_set = pd.notna(cell) and cell != np.inf
        if isinstance(control, CheckboxInput):
            return bool(is_set and cell)
        return "" if not is_set else cell if isinstance(cell, str) else f"{cell:.10g}"

    def _typed(self, column: str) -> None:
        label, control = self._fields[column]
        typed = control.value.strip() or None if isinstance(control.value, str) else control.value
        said = ("yes" if typed else "no") if isinstance(typed, bool) else typed or "empty"
        try:
            self._edit(self._read(column, typed), f"{self._name}: “{label}” is now {said}.")
        except ValueError:
            self.draw(self._cards, self._row)
            raise

    def _read(self, column: str, typed: str | bool | None) -> edits.Edit:
        if column not in ("capacity", "radius"):
            return edits.rule_set(self._cards.scenario, self.kind, self._id, column, typed)
        try:
            number = float(str(typed).replace(",", "."))
        except ValueError:
            raise InputError(f"The {column} must be a number, not “{typed or ''}”.") from None
        return edits.Change(self.kind, self._id, {column: number})

    def _edit(self, edit: edits.Edit, note: str) -> None:
        self.state.change_plan(planning.with_edit(self.state.moment, edit, note))


class PersonPanel(RulesPanel):
    kind = "worker"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._target = styled(DropdownInput(tooltip="The team to move or pin this person to"), "grow")
        self._leaver = styled(DropdownInput(tooltip="Who makes room in that team"), "grow")
        self._other = styled(DropdownInput(tooltip="The other person"), "grow")
        self._move = self._button("Move", "Move this person now. A replan may undo it", self._make_move)
        self._pin = self._button("Pin", "A pinned person is in that team in every plan", self._make_pin)
        self._apart = self._button("Keep apart", "Whether these two may be in one team", self._keep_apart)
        drop = self._button("Drops out", "Take this person out of the plan", self._drop, icon="user-times")
        self._swap = row([html("It is full. In place of", "muted"), self._leaver])
        self._radius = self._text(
            "radius", "Radius", "How far this person will travel, in the units of the map"
        )
        self._skills = self._text(
            "skills", "Skills", "Separate them with semicolons", "such as: driver; cook"
        )
        self._must = self._switch("must_place", MUST_PLACE)
        self._lay_out(
            row([self._title, self._close], "panel-title"),
            row([self._target, self._move, self._pin]),
            self._swap,
            row([self._other, self._apart]),
            row([self._skills, self._radius]),
            row([styled(self._must, "grow"), drop]),
        )
        self._inputs.listen(self._target, self._follow_target)
        self._inputs.listen(self._other, self._follow_other)

    @property
    def _task(self) -> int:
        return int(self._cards.position.task_of[self._row])

    @property
    def _pinned_to(self) -> int:
        return int(self._cards.scenario.plan_rules.pinned[self._row])

    def _status(self) -> str:
        cards = self._cards
        if self._task == IDLE:
            status = f"Left out. {cards.why('worker', np.array([self._row]))[0]}"
        else:
            away = f", {cards.trip(cards.trips[self._row])} away" * cards.scenario.has_places
            verb = "Pinned to" if self._pinned_to == self._task else "At" if away else "In"
            status = f"{verb} {name_markup(cards.names['task'][self._task])}{away}."
        if apart := [cards.names["worker"][other] for other in cards.plain.reasons.apart_from(self._row)]:
            status += f" Kept apart from {escape(listed(apart))}."
        return status

    def _fill(self) -> None:
        scenario = self._cards.scenario
        show(self._radius, bool(scenario.has_places and self._fields["radius"][1].value))
        self._must.disabled = scenario.place_all
        self._must.value |= scenario.place_all
        self._offer_targets()
        self._offer_others()

    def _offer_targets(self) -> None:
        """Every task in reach, the nearest first. A pin hides none, so that it can be moved."""
        cards = self._cards
        tasks = np.arange(len(cards.scenario.tasks))
        workers = np.full(len(tasks), self._row)
        blocked = np.any(list(cards.scenario.pair_test.obstacles(workers, tasks).values()), axis=0)
        away = cards.scenario.distances(workers, tasks)
        nearest = sorted(tasks[~blocked | (tasks == self._pinned_to)].tolist(), key=away.__getitem__)
        options = [
            (cards.names["task"][task] + f" ({cards.trip(away[task])})" * cards.scenario.has_places, task)
            for task in nearest[:_MOST_OFFERED]
        ]
        pin = [self._pinned_to] * (self._pinned_to != IDLE)
        offer(self._target, [*options, ("No team", IDLE)], *pin, self._task)
        self._follow_target()

    def _follow_target(self) -> None:
        task = self._target.value
        position = self._cards.position
        is_other = task not in (IDLE, self._task)
        is_full = is_other and position.sizes[task] >= position.batch.rules.capacity[task]
        team = position.team(task).tolist() if is_full else []
        offer(self._leaver, [(self._cards.names["worker"][member], member) for member in team])
        show(self._swap, bool(is_full))
        self._move.disabled = task == self._task
        self._pin.disabled = task == IDLE
        self._pin.description = "Unpin" if task == self._pinned_to != IDLE else "Pin"

    def _offer_others(self) -> None:
        """Those who are kept apart come first, and then the person's own team."""
        names = self._cards.names["worker"]
        apart = set(self._cards.plain.reasons.apart_from(self._row).tolist())
        team = set() if self._task == IDLE else set(self._cards.position.team(self._task).tolist())
        others = sorted(
            (other for other in range(len(names)) if other != self._row),
            key=lambda other: (other not in apart, other not in team, names[other].casefold()),
        )
        offer(self._other, [(names[other], other) for other in others[:_MOST_OFFERED]])
        self._other.disabled = self._apart.disabled = not others
        self._follow_other()

    @property
    def _is_apart(self) -> bool:
        return self._other.value in self._cards.plain.reasons.apart_from(self._row).tolist()

    def _follow_other(self) -> None:
        self._apart.description = "Allow together" if self._is_apart else "Keep apart"

    def _make_move(self) -> None:
        move = planning.with_move(self.state.moment, self._row, self._target.value, self._leaver.value)
        self.state.change_plan(move)

    def _make_pin(self) -> None:
        scenario = self._cards.scenario
        task = self._target.value
        if task == self._pinned_to:
            self._edit(edits.pinned(scenario, self._id, None), f"{self._name} is no longer pinned.")
        else:
            pin = edits.pinned(scenario, self._id, scenario.tasks["id"].iat[task])
            self._edit(pin, f"{self._name} is pinned to {self._cards.names['task'][task]}.")

    def _keep_apart(self) -> None:
        scenario = self._cards.scenario
        other = self._other.value
        apart = not self._is_apart
        pair = f"{self._name} and {self._cards.names['worker'][other]}"
        edit = edits.kept_apart(scenario, self._id, scenario.workers["id"].iat[other], apart)
        self._edit(edit, f"{pair} {'are kept apart' if apart else 'may be together'}.")

    def _drop(self) -> None:
        scenario = self._cards.scenario
        task = None if self._task == IDLE else scenario.tasks["id"].iat[self._task]
        self._edit(edits.dropped(scenario, self._id, task), f"{self._name} drops out.")


class SitePanel(RulesPanel):
    kind = "task"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._must = self._switch("must_staff", MUST_STAFF)
        needs = "Separate them with semicolons. “first aid:2” means two people with first aid"
        sizes = [
            self._text("min_team", "Smallest team", "With fewer people, there is no team"),
            self._text("capacity", "Capacity", "The most people in this team"),
        ]
        cancel = self._button("Call it off", "Take it out of the plan", self._cancel, icon="ban")
        self._lay_out(
            row([self._title, self._close], "panel-title"),
            row([self._text("skills_needed", "Skills needed", needs, "such as: driver; first aid:2")]),
            row(sizes),
            row([styled(self._must, "grow"), cancel]),
        )

    def _status(self) -> str:
        cards = self._cards
        if not cards.position.staffed[self._row]:
            return f"No team. {cards.why('task', np.array([self._row]))[0]}"
        team = [cards.names["worker"][member] for member in cards.position.team(self._row)]
        return f"{people(len(team))}: {escape(listed(team, 12))}."

    def _fill(self) -> None:
        scenario = self._cards.scenario
        self._fields["min_team"][1].placeholder = f"{scenario.min_team}, as for all"
        self._must.disabled = scenario.staff_all
        self._must.value |= scenario.staff_all

    def _cancel(self) -> None:
        self._edit(edits.Remove("task", self._id), f"{self._name} is called off.")
