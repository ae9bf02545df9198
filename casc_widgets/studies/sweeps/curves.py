"""A sweep's rows as curves: a mean and a spread for each solver at each value."""

from typing import NamedTuple

import pandas as pd

from ...solvers.registry import SOLVERS

BOUND_LABELS = {"upper": "UPPER", "tight_bound": "Tight bound"}


class Curves(NamedTuple):
    """Both tables have a row for each value, in the sweep's order, and a column for each curve."""

    mean: pd.DataFrame
    spread: pd.DataFrame  # the standard deviation over seeds; 0 for a single seed


def score_column(rows: pd.DataFrame) -> str:
    """What solvers raise and bounds limit. With rules, that is the net score."""
    return "net_score" if "net_score" in rows.columns else "score"


def curves(rows: pd.DataFrame, parameter: str, measure: str) -> Curves:
    """The curves of one column, by solver."""
    return _over_seeds(_by_scenario(rows, parameter, measure))


def bound_curves(rows: pd.DataFrame, parameter: str) -> Curves:
    bounds = [name for name in BOUND_LABELS if name in rows.columns]
    return _over_seeds(rows.groupby([parameter, "seed"], sort=False)[bounds].first())


def gain_curves(rows: pd.DataFrame, parameter: str, over: str) -> Curves:
    """How much each solver scores above another on the same scenario, in percent."""
    scores = _by_scenario(rows, parameter, score_column(rows))
    return _over_seeds(100 * (scores.div(scores[over].where(scores[over] > 0), axis=0) - 1))


def solver_label(name: str) -> str:
    return SOLVERS[name].label if name in SOLVERS else name


def _by_scenario(rows: pd.DataFrame, parameter: str, measure: str) -> pd.DataFrame:
    return rows.pivot_table(measure, [parameter, "seed"], "solver", sort=False).reindex(
        pd.MultiIndex.from_frame(rows[[parameter, "seed"]].drop_duplicates())
    )


def _over_seeds(table: pd.DataFrame) -> Curves:
    groups = table.groupby(level=0, sort=False)
    return Curves(groups.mean(), groups.std().fillna(0))
