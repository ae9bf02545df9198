"""What a result means, in plain text."""

import numpy as np

from ...base.compiled import Ints
from ...base.phrases import amount, at_most, counted
from ...core.result import attains
from ...core.scenario import Scenario, display_names
from ...core.teams import IDLE
from ...core.trace import StepKind
from ..parts.standing import gap_share, shortfalls
from ..parts.units import duration, length
from ..session.moment import SolvedRun
from ..session.optimum import BestKnown
from ..session.solving import has_fewest, is_like


def gap_in_words(solved: SolvedRun, known: BestKnown) -> str:
    """Where the run ends, and why it ends short of the best."""
    score = solved.result.net_score
    ends = f"The run ends at {amount(score)}"
    if short := shortfalls(solved.result.position.standing):
        ends += f" with {short}"
    if not known.holds_for(solved.result):
        fewer = shortfalls(known.result.position.standing) or "none"
        return f"{ends}. A better plan has {fewer}, and that counts more than any score."
    if not has_fewest(solved.result):
        return f"{ends}. Fewer may be possible."
    if attains(score, known.bound):
        return f"{ends}, proved to be the best possible."
    gap = at_most(gap_share(score, known.bound))
    if known.proven and gap_share(score, known.bound) >= 0.001:
        ends += f", {gap_share(score, known.bound):.1%} below the best possible"
    elif not known.is_loose:
        ends += f", at most {gap} below the best possible"
    elif known.searched:
        ends += f", at most {gap} below the best possible by the paper's loose bound, UPPER"
    if not (known.beats(solved.result) and solved.result.is_nash):
        return f"{ends}."
    staffed = np.count_nonzero(solved.result.position.staffed)
    in_best = np.count_nonzero(known.result.position.staffed)
    if in_best > staffed:
        more = f"The best plan {'staffs' if known.proven else 'found so far staffs'} {in_best:,} tasks"
        return f"{ends}. {more}, not {staffed:,}. Several workers would have to move at once."
    return f"{ends}. Better teams need several workers to move at once, but each moves alone."


def level_names(solved: SolvedRun, known: BestKnown) -> dict[str, str]:
    """What the chart's level lines are called."""
    greedy = {} if solved.greedy is None else {"greedy": f"greedy teams (TPG) {amount(solved.greedy.score)}"}
    return greedy | {
        "best": f"best {'possible' if known.proven else 'found'} {amount(known.result.net_score)}",
        "bound": f"no plan can pass {amount(known.bound)}",
    }


def remarks(solved: SolvedRun) -> list[str]:
    """Sentences about how the run ended."""
    result = solved.result
    said = []
    rounds = result.trace.round_records
    kinds = result.trace.step_records["kind"]
    has_rules = result.scenario.batch.rules.extended
    if solved.unstopped is not None and has_rules:
        said.append(f"TSI (threshold stop of the iteration) stops after round {rounds[-1].round}.")
    elif solved.unstopped is not None:
        last = rounds[-1]
        full = solved.unstopped
        lost = full.score - result.score
        more = counted(len(full.trace.round_records) - len(rounds), "more round")
        said.append(
            f"TSI (threshold stop of the iteration) stops after round {last.round}, "
            f"which gained {last.gain / last.potential:.1%} of the score "
            f"(ε is {result.settings['epsilon']:.0%}). That saves {more} and costs "
            + (f"{amount(lost)} ({lost / full.score:.1%})." if lost > 1e-9 else "nothing.")
        )
    elif rounds and len(kinds) and (kinds <= StepKind.TPG_ADD).all():
        said.append(
            "No worker wants to leave the greedy teams (TPG), so the game (GT) makes no move. No worker "
            "would add more to another team, and one worker alone cannot start a team or swap places."
        )
    if result.trace.step_records["temperature"].any():
        falls = np.count_nonzero(np.diff(solved.net_scores) < -1e-9)
        said.append(
            f"The score falls in {counted(int(falls), 'step')}, because a worker may draw a worse option "
            "while the temperature (T) is above 0. Best responses end the run."
        )
    if saved := sum(done.evaluations_saved for done in rounds) * (result.solver in ("gt-lub", "gt-all")):
        needed = saved + sum(done.evaluations for done in rounds)
        by_round = ", ".join(f"{done.evaluations_saved:,}" for done in rounds[:8]) + ", …" * (len(rounds) > 8)
        said.append(
            f"LUB (lazy updating of best responses) saves {saved:,} of {needed:,} evaluations; "
            f"by round: {by_round}."
        )
    if solved.before is not None and solved.plays[-1].solver == "best":
        gain = result.net_score - solved.before.result.net_score
        if not is_like(result, solved.before.result):
            said.append("Improve found a plan with fewer unmet musts or changes.")
        elif gain > 1e-9:
            said.append(
                f"Improve added {amount(gain)} by moving several workers at once. Step back to see how."
            )
        else:
            said.append("Improve found no better teams.")
    if ((np.diff(solved.net_scores) < -1e-6) & (np.diff(result.trace.potential) > 0)).any():
        said.append("The curve falls where a move meets a must or undoes a change, which counts more.")
    if result.stopped in ("time limit", "size limit", "cancelled"):
        said.append(f"Stopped early ({result.stopped}): this is the best plan found so far.")
    return said


def why_out_of_reach(scenario: Scenario, worker: int, tasks: Ints) -> list[str]:
    """For each task, the first rule that keeps the worker from it, with its numbers, or else nothing."""
    workers = np.full(len(tasks), worker)
    broken = scenario.pair_test.obstacles(workers, tasks)
    pin = scenario.plan_rules.pinned[worker]
    away = scenario.distances(workers, tasks)
    speed, radius = (scenario.workers[column].iloc[worker] for column in ("speed", "radius"))
    left = scenario.tasks["deadline"].to_numpy()[tasks] - scenario.now

    def reason(at: int) -> str:
        rule = next((rule for rule, flags in broken.items() if flags[at]), "")
        if not rule and pin not in (IDLE, tasks[at]):
            return f"closed by the pin to {display_names(scenario.tasks)[pin]}"
        if rule == "too far":
            return f"too far: {length(scenario, away[at])} away, radius {length(scenario, radius)}"
        if rule != "too late":
            return rule
        if left[at] < 0 or speed == 0:
            return f"too late: {'its deadline has passed' if left[at] < 0 else 'the worker cannot move'}"
        takes = duration(scenario, away[at] / speed)
        has = duration(scenario, left[at])
        return f"too late: takes {takes}, with {has} left"

    return [reason(at) for at in range(len(tasks))]
