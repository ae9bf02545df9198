"""The measurements that test each claim of Section VI."""

from collections.abc import Iterator

import pandas as pd

from ..sweeps.curves import solver_label
from ..sweeps.parameters import tick_label
from .design import FIGURES, PAPER_SOLVERS

_VARIANTS = ("gt-lub", "gt-tsi", "gt-all")


def claims(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each `measure` that the rows allow, with its `value` as text.

    A ratio is between means over a point's batches. Ranges run over the distinct points of all figures but 6.
    """
    return pd.DataFrame([*_trends(rows), *_comparisons(rows)], columns=["measure", "value"])


def _trends(rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    for figure, part in rows.groupby("figure"):
        parameter = FIGURES[figure]
        solver = "gt-tsi" if parameter == "epsilon" else "gt"
        columns = ["score", "cpu_seconds"]
        means = part[part["solver"] == solver].groupby(parameter, sort=False)[columns].mean()
        if len(means):
            values = ", ".join(map(tick_label, means.index))
            where = f"Figure {figure}, {solver_label(solver)} at {parameter} {values}"
            yield f"{where}: score", ", ".join(f"{score:.1f}" for score in means["score"])
            yield f"{where}: CPU ms", ", ".join(f"{1000 * seconds:.1f}" for seconds in means["cpu_seconds"])


def _comparisons(rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    point = list(FIGURES.values())
    rows = rows[rows["figure"] != 6].drop_duplicates([*point, "seed", "solver"])
    if rows.empty:
        return
    score, seconds, evaluations = (
        rows.pivot_table(name, point, "solver") for name in ("score", "cpu_seconds", "evaluations")
    )
    bounds = rows.groupby(point)[rows.columns.intersection(["upper", "tight_bound"])].mean()
    score = score.join(bounds.rename(columns={"upper": "UPPER", "tight_bound": "the tight bound"}))

    def share(table: pd.DataFrame, what: str, part: str, whole: str) -> Iterator[tuple[str, str]]:
        if part in table and whole in table and (table[whole] > 0).any():
            ratios = (table[part] / table[whole])[table[whole] > 0]
            spread = f"{ratios.min():.1%} to {ratios.max():.1%}, median {ratios.median():.1%}"
            measure = f"{what} of {solver_label(part)} as a share of {solver_label(whole)}"
            yield measure, spread if len(ratios) > 1 else f"{ratios.iloc[0]:.1%}"

    for part, whole in (
        *(("gt", other) for other in ("tpg", "mflow", "rand", "UPPER", "the tight bound")),
        *(("tpg", other) for other in ("mflow", "rand")),
        *(("best", other) for other in ("gt", "tpg", "UPPER", "the tight bound")),
        ("the tight bound", "UPPER"),
        *((variant, "gt") for variant in _VARIANTS),
    ):
        yield from share(score, "Score", part, whole)
    for variant in _VARIANTS:
        yield from share(evaluations, "Evaluations", variant, "gt")
    for solver in (*_VARIANTS, "tpg", "mflow", "rand"):
        yield from share(seconds, "CPU time", solver, "gt")
    papers = seconds[seconds.columns.intersection(PAPER_SOLVERS)].dropna()
    if papers.shape[1] > 1:
        yield "Slowest of the paper's methods", _counts(papers.idxmax(axis=1))
        yield "Fastest of the paper's methods", _counts(papers.idxmin(axis=1))
    if (family := papers[papers.columns.intersection(["gt", *_VARIANTS])]).shape[1] > 1:
        yield "Fastest of GT and its variants", _counts(family.idxmin(axis=1))


def _counts(names: pd.Series) -> str:
    counts = ", ".join(f"{solver_label(name)} at {count}" for name, count in names.value_counts().items())
    return f"{counts} of {len(names)} points"
