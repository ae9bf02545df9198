"""What the Plan view asks for. Each function gives the next setup, from the plan on show.

A change by hand makes a *draft*: the plan on show becomes the plan to keep, and is shown as it is until
the user replans.
"""

from collections.abc import Mapping
from typing import Any

from ...base.errors import InputError
from ...core.edits import Edit
from ...core.explaining.reasons import why_closed
from ...core.game import Position
from ...core.reasons import Reasons
from ...core.teams import IDLE
from .moment import Moment
from .opening import planning_settings
from .run_setup import RunSetup


def position_on_show(moment: Moment) -> Position:
    """A draft's incomplete teams are still together. Any other run is shown at its end."""
    return Moment(moment.solved, 0).position if moment.solved.setup.is_draft else moment.result.position


def plan_on_show(moment: Moment) -> dict[str, str]:
    """For a draft, this includes those whom a new rule has taken out of their team."""
    setup = moment.solved.setup
    if setup.is_draft:
        return dict(setup.keep or {})
    return dict(moment.result.assignment[["worker", "task"]].to_numpy().tolist())


def with_edit(moment: Moment, edit: Edit, note: str) -> RunSetup:
    return _draft(moment, note, plan_on_show(moment), edits=(*moment.solved.setup.edits, edit))


def with_rule_for_all(moment: Moment, name: str, value: bool, note: str) -> RunSetup:
    parameters = {**moment.solved.setup.parameters, name: value}
    return _draft(moment, note, plan_on_show(moment), parameters=parameters)


def with_move(moment: Moment, worker: int, task: int, in_place_of: int | None = None) -> RunSetup:
    """The member who makes room takes the mover's old seat if the rules allow it, and is else left out."""
    scenario = moment.scenario
    names = moment.solved.names
    task_of = position_on_show(moment).task_of.copy()
    source = int(task_of[worker])
    movers = [worker] if in_place_of is None else [worker, in_place_of]
    task_of[movers] = IDLE

    def obstacle(mover: int, goal: int) -> str:
        if goal == IDLE:
            return ""
        reason = why_closed(Reasons(scenario, Position(scenario.batch, task_of)), mover, goal)
        return "" if reason is None or reason.kind == "skills" else f"{reason.why} {reason.advice}"

    if why := obstacle(worker, task):
        raise InputError(why)
    task_of[worker] = task
    if in_place_of is not None and not obstacle(in_place_of, source):
        task_of[in_place_of] = source
    plan = plan_on_show(moment)
    notes = []
    for mover in movers:
        goal = task_of[mover]
        plan.pop(scenario.workers["id"].iat[mover], None)
        if goal != IDLE:
            plan[scenario.workers["id"].iat[mover]] = scenario.tasks["id"].iat[goal]
        where = "is left out" if goal == IDLE else f"is moved to {names['task'][goal]}"
        notes.append(f"{names['worker'][mover]} {where}.")
    return _draft(moment, " ".join(notes), plan)


def replanned(moment: Moment) -> RunSetup:
    return _next(moment, keep=plan_on_show(moment))


def afresh(moment: Moment) -> RunSetup:
    return _next(moment, keep=None if moment.solved.setup.unedited.keep is None else {}, notes=())


def with_travel_cost(moment: Moment, cost: float) -> RunSetup:
    """An earlier plan is still kept, so that a slider never moves people who have been told where to go."""
    return _next(moment, parameters={**moment.solved.setup.parameters, "travel_cost": cost})


def _draft(moment: Moment, note: str, plan: Mapping[str, str], **changes: Any) -> RunSetup:
    setup = moment.solved.setup
    notes = (*(setup.notes if setup.is_draft else ()), note)
    return _next(moment, keep=plan, is_draft=True, notes=notes, **changes)


def _next(moment: Moment, **changes: Any) -> RunSetup:
    setup = moment.solved.setup
    settings = {**setup.settings, **planning_settings(moment.scenario)}
    return setup.but(settings=settings, earlier=moment, **changes)
