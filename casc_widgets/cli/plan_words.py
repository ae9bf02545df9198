"""What `casc solve` prints. It stays short at any size."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ..base.compiled import Ints
from ..base.phrases import at_most, counted, listed
from ..core.reasons import Reason
from ..core.result import Result

_TEAMS_SHOWN = 12
_MEMBERS_SHOWN = 30
_EXPLAINED = 8  # in each list
_CHANGES_SHOWN = 12


def in_words(result: Result) -> str:
    figures = "\n".join(f"{label:<18}{text}" for label, text in _figures(result).items() if text)
    parts = (figures, _teams(result), _unmet(result), _unstaffed(result), _left_out(result), _changes(result))
    return "\n\n".join(filter(None, parts))


def _figures(result: Result) -> dict[str, str]:
    scenario = result.scenario
    rules = scenario.plan_rules
    figures = result.summary()
    stopped = "" if result.stopped == "finished" else f", stopped early ({result.stopped})"
    if result.stopped == "time limit" and result.seconds < 0.85 * (result.settings["time_limit"] or 0):
        stopped += "; finding the valid pairs counts against the limit too"
    smallest = "" if "min_team" in rules.in_use else f", B = {scenario.min_team}"
    musts = int(rules.must_staff.sum() + rules.must_place.sum())
    unit = " km" * scenario.geographic
    travel = f"{figures['distance']:,.{1 if unit else 2}f}{unit} in all"
    net = (
        f"{result.net_score:,.4f}: the score, less {rules.travel_cost:g} for each{unit or ' unit'} of travel"
    )
    changes = _fewest(result, figures["changes"], "" if figures["changes"] else " for those who had a team")
    return {
        "Scenario": f"{scenario.title or 'untitled'}: {figures['valid_pairs']:,} valid pairs{smallest}",
        "Batch time": scenario.time_label(scenario.now) if scenario.now or scenario.epoch else "",
        "Solver": f"{result.solver}, {result.seconds:.3f} s{stopped}",
        "Score": f"{result.score:,.4f}",
        "Travel": travel if scenario.has_places else "",
        "Net score": net if rules.travel_cost else "",
        "Upper bound": _bound(result),
        "Tasks staffed": f"{figures['tasks_staffed']:,} of {figures['tasks']:,}",
        "Workers assigned": f"{figures['workers_assigned']:,} of {figures['workers']:,}",
        "Unmet musts": _fewest(result, figures["unmet"], f" of {musts:,}") if musts else "",
        "Changes": "" if scenario.keep is None else changes,
        "Nash equilibrium": _equilibrium(result),
    }


def _fewest(result: Result, count: int, of: str) -> str:
    if not count:
        return f"none{of}"
    verdict = "the fewest possible" if result.fewest_proved else "not proved to be the fewest"
    return f"{count:,}{of}: {verdict}"


def _equilibrium(result: Result) -> str:
    if result.is_nash:
        return "yes"
    if np.isinf(result.max_regret):
        return "no: a worker could meet a must or undo a change by moving"
    return f"no: a worker could gain {result.max_regret:.4g} by moving"


def _bound(result: Result) -> str:
    if result.upper_bound is None:
        return ""
    score = result.score_name
    if result.optimal:
        verdict = f"the {score} is optimal"
    elif result.fewest_proved:
        verdict = f"at most {at_most(result.gap or 0)} from the optimum"
    else:
        verdict = f"at most {at_most(result.gap or 0)} from the best with as many unmet musts and changes"
    if result.bound_stopped != "finished" and not result.optimal:
        verdict += f"; the work on the bound stopped early ({result.bound_stopped})"
    on_net = " on the net score" if score == "net score" and not result.optimal else ""
    return f"{result.upper_bound:,.4f}{on_net}: {verdict}"


def _teams(result: Result) -> str:
    position = result.position
    staffed = np.flatnonzero(position.staffed)
    if len(staffed) > _TEAMS_SHOWN:
        return "To list the teams, add --handout teams.html or --out plan.xlsx."
    lines = []
    for task in staffed.tolist():
        names = [result.reasons.workers[worker] for worker in position.team(task)]
        members = ", ".join(names) if len(names) <= _MEMBERS_SHOWN else listed(names, _MEMBERS_SHOWN)
        lines.append(f"{result.reasons.tasks[task]} (worth {position.worths[task]:.2f}): {members}")
    return "\n".join(lines)


def _unmet(result: Result) -> str:
    reasons = result.reasons
    tasks = reasons.unstaffed[reasons.rules.must_staff[reasons.unstaffed]]
    workers = reasons.left_out[reasons.rules.must_place[reasons.left_out]]
    return _section(
        "Unmet musts:",
        [*_of_tasks(result, tasks, " has no team"), *_of_workers(result, workers, " is left out")],
    )


def _unstaffed(result: Result) -> str:
    reasons = result.reasons
    tasks = reasons.unstaffed[~reasons.rules.must_staff[reasons.unstaffed]]
    if len(tasks) <= _EXPLAINED:
        return _section("Why tasks have no team:", _of_tasks(result, tasks))
    counts = Counter(reasons.of_task(task).kind for task in tasks.tolist())
    return _section("Why tasks have no team:", [f"{n:>8,}  {why}" for why, n in counts.most_common()])


def _left_out(result: Result) -> str:
    reasons = result.reasons
    workers = reasons.left_out[~reasons.rules.must_place[reasons.left_out]]
    if len(workers) > _TEAMS_SHOWN and not reasons.rules.in_use:
        return ""  # In the paper's setting, most workers are often idle.
    lines = _of_workers(result, workers)
    if any("must_place" in line for line in lines):
        lines.append("  To place as many as possible, add --place-all.")
    return _section("Left out:", lines)


def _of_tasks(result: Result, tasks: Ints, state: str = "") -> list[str]:
    reasons = result.reasons
    return _explained([reasons.tasks[row] for row in tasks], map(reasons.of_task, tasks[:_EXPLAINED]), state)


def _of_workers(result: Result, workers: Ints, state: str = "") -> list[str]:
    reasons = result.reasons
    return _explained(
        [reasons.workers[row] for row in workers], reasons.of_workers(workers[:_EXPLAINED]), state
    )


def _explained(names: list[str], first: Iterable[Reason], state: str) -> list[str]:
    lines = [
        f"  {_about(name, state, reason.why)}\n    {reason.advice}"
        for name, reason in zip(names, first, strict=False)
    ]
    if rest := names[_EXPLAINED:]:
        lines.append(f"  Also {listed(rest, 8)}. For every reason, add --out plan.xlsx.")
    return lines


def _about(name: str, state: str, why: str) -> str:
    return why if not state and why.startswith(f"{name} ") else f"{name}{state}: {why}"


def _changes(result: Result) -> str:
    changes = result.changes.sort_values("change", key=lambda kinds: kinds == "newly placed", kind="stable")
    if changes.empty:
        return ""
    tasks = dict(zip(result.scenario.tasks["id"], result.reasons.tasks, strict=True))
    lines = []
    for _, name, kind, old, new in changes.head(_CHANGES_SHOWN).itertuples(index=False):
        before = tasks.get(old, f"{old} (which has gone)")
        told = {
            "moved": f"moves from {before} to {tasks.get(new)}",
            "left out": f"leaves {before}, and has no team now",
            "newly placed": f"is newly placed at {tasks.get(new)}",
        }
        lines.append(f"  {name} {told[kind]}.")
    if (more := len(changes) - _CHANGES_SHOWN) > 0:
        lines.append(f"  And {counted(more, 'more worker')}. To list them all, add --out plan.xlsx.")
    return _section("Since the earlier plan:", lines)


def _section(heading: str, lines: list[str]) -> str:
    return "\n".join([heading, *lines]) if lines else ""
