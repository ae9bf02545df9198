"""The table of methods, as markup."""

from html import escape

from ...base.phrases import at_most, shortened
from ...core.result import attains
from ...core.scores import Standing
from ..parts.standing import gap_share, shortfalls
from ..session.solving import has_fewest
from .comparison import Comparison, MethodEntry

_MOST_LETTERS = 240  # of an error
_STOPS = {
    "time limit": "Stopped by its time limit",
    "size limit": "Stopped: too large to prove",
    "cancelled": "Cancelled",
}


def score_table(comparison: Comparison, running: bool) -> str:
    scenario = comparison.scenario
    has_cost = bool(scenario.plan_rules.travel_cost)
    columns = {
        "Method": "Rest the pointer on a name to see what it does",
        "Net" if has_cost else "Score": "The sum of the teams' worths"
        + ", less the cost of travel" * has_cost,
        "Of optimum" if comparison.proven else "Of bound": "The score as a share of the upper bound",
        "Tasks": f"Tasks staffed, of {len(scenario.tasks):,}",
        "Workers": f"Workers assigned, of {len(scenario.workers):,}",
        "Travel": "The distance that all assigned workers travel",
        "Time": "The time that the solver took",
        "Nash": "Whether it is an equilibrium: no worker can gain by moving alone",
    }
    if not scenario.has_places:
        del columns["Travel"]
    header = "".join(f'<th title="{escape(meaning)}">{name}</th>' for name, meaning in columns.items())
    status = "waiting…" if running else "not run"
    rows = []
    for entry in comparison.entries.values():
        if entry.result is not None:
            cells = _figures(entry, entry.result.position.standing, comparison)
        elif entry.error:
            cause = shortened(entry.error, _MOST_LETTERS)
            cells = (
                f'<td colspan="{len(columns) - 1}" class="casc-failed"><b>Failed.</b> {escape(cause)}</td>'
            )
        else:
            cells = f'<td colspan="{len(columns) - 1}" class="casc-muted">{status}</td>'
        rows.append(f'<tr><td title="{escape(entry.description)}">{escape(entry.label)}</td>{cells}</tr>')
    return f'<table class="casc-table casc-scores"><tr>{header}</tr>{"".join(rows)}</table>'


def bound_note(comparison: Comparison) -> str:
    if comparison.proven:
        verdict = f"The optimum is <b>{comparison.best_score:,.2f}</b>, proven."
    else:
        verdict = (
            f"No plan can score more than <b>{comparison.bound:,.2f}</b>, so the best plan found is at most "
            f"{at_most(gap_share(comparison.best_score, comparison.bound))} from the optimum."
        )
    if short := shortfalls(comparison.best):
        is_fewest = any(
            has_fewest(result) and result.position.standing.counts == comparison.best.counts
            for result in (*comparison.results.values(), comparison.known)
            if result is not None
        )
        verdict += f" That is among plans with {short}{'' if is_fewest else '; fewer may be possible'}."
    if comparison.scenario.plan_rules.in_use:
        return f"{verdict} RAND, MFLOW and TPG cannot keep this scenario's rules."
    if comparison.paper_bound is not None:
        verdict += f" The paper's bound, UPPER, is {comparison.paper_bound:,.2f}."
    return f"{verdict} Here GT starts from TPG, as in the paper."


def _figures(entry: MethodEntry, standing: Standing, comparison: Comparison) -> str:
    figures = entry.figures
    unit = " km" * comparison.scenario.geographic
    score = f"{standing.net_score:,.2f}"
    is_comparable = standing.counts == comparison.best.counts
    if (share := comparison.share_of_bound(standing)) is None:
        of_bound = "–" if is_comparable else shortfalls(standing)
    else:
        of_bound = f'<span class="casc-share" style="--share:{share:.1%}">{share:.1%}</span>'
    travel = f"{figures['distance']:,.{0 if figures['distance'] >= (10 if unit else 100) else 2}f}{unit}"
    stop = _STOPS.get(figures["stopped"])
    seconds = figures["seconds"]
    time = f"{seconds:,.1f} s" if seconds >= 1 else f"{seconds * 1000:.{int(seconds < 0.01)}f} ms"
    cells = (
        f"<b>{score}</b>" if is_comparable and attains(standing.net_score, comparison.best_score) else score,
        of_bound,
        f"{figures['tasks_staffed']:,}",
        f"{figures['workers_assigned']:,}",
        *[travel] * comparison.scenario.has_places,
        f'<span title="{stop}"><i class="fa fa-hourglass-end"></i> {time}</span>' if stop else time,
        "<b>yes</b>" if figures["is_nash"] else '<span class="casc-muted">no</span>',
    )
    return "".join(f"<td>{cell}</td>" for cell in cells)
