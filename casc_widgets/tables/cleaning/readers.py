"""One reader for each type of column in the schema."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...base.compiled import Flags, Floats
from ...base.phrases import counted
from ..options import ReadOptions
from ..report import Report, option, quoted
from ..schema import ColumnSpec
from ..table import Column
from .ids import KnownIds, read_labels
from .numbers import NumberReader
from .rules import read_needs, read_skills, read_task, read_workers, read_yes_or_no


@dataclass(frozen=True)
class ReadContext:
    """What a reader may need besides its own column."""

    report: Report
    options: ReadOptions
    numbers: NumberReader
    ids: dict[str, KnownIds] = field(default_factory=dict)  # of "workers" and "tasks", if they have been read
    hours: dict[str, Floats] = field(default_factory=dict)  # the time columns, which are read together
    skills: Callable[[], set[str]] = set  # gives the keys of the workers' skills


def _read_number(spec: ColumnSpec, column: Column, context: ReadContext) -> Floats:
    required = spec.required and spec.name not in context.options.empty_limits
    values = context.numbers.read(column, required=required, hours=spec.type == "duration")
    outside = (values < spec.low) | (values > spec.high)
    column.reject(context.report, outside, spec.out_of_range or _range_message(spec))
    if spec.type == "whole number":
        column.reject(context.report, (values % 1 > 0) & ~outside, "is not a whole number.")
    return values


def _range_message(spec: ColumnSpec) -> str:
    if spec.high < math.inf:
        return f"is not between {spec.low:,.10g} and {spec.high:,.10g}."
    return f"is less than {spec.low:,.10g}." if spec.low else f"is negative, and a {spec.name} cannot be."


def _read_share(spec: ColumnSpec, column: Column, context: ReadContext) -> Floats:
    """Qualities or ratings, brought into [0, 1]."""
    report = context.report
    rating_max = context.options.rating_max
    values = context.numbers.read(column, share=True)
    top = rating_max or 1
    above: Flags = values > top
    advice = f" If these are stars or points, give the top of their scale with {option('rating_max')}."
    if rating_max is None and 2 * above.sum() > len(values) > 1:
        at = int(above.argmax())
        cause = (
            f"the {spec.name} {quoted(column.text[at])} is outside [0, 1], "
            f"as in {counted(int(above.sum()), 'row')}, and the highest is {np.nanmax(values):g}.{advice}"
        )
        report.fault(column.source, cause, column.cells.index[at], column.header)
        above = np.zeros_like(above)
    column.add_faults(
        report,
        above | (values < 0),
        lambda at: (
            f"the {spec.name} {quoted(column.text[at])} is outside [0, {top:g}]."
            + advice * bool(above[at] and rating_max is None)
        ),
    )
    if rating_max is None:
        return values
    if top > 1 and len(values) and not (values > 1).any():
        report.warn(
            f"{column.source}: no {spec.name} is above 1, yet each was divided by {top:g}, "
            f"because of {option('rating_max')}."
        )
    return np.where([text.endswith("%") for text in column.text], values, values / top)


def _read_label(spec: ColumnSpec, column: Column, context: ReadContext) -> object:
    return pd.array(read_labels(column, f"a {spec.name}", context.report), dtype="str")


def _read_worker_id(spec: ColumnSpec, column: Column, context: ReadContext) -> object:
    workers = context.ids["workers"]
    return pd.Categorical.from_codes(workers.rows(column, context.report), workers.ids)


# A reader reports the faults of a column's cells, and returns one value for each row.
# The columns id and name need none: one can stand for the other, so `places` reads them together.
READERS: dict[str, Callable[[ColumnSpec, Column, ReadContext], Any]] = {
    "number": _read_number,
    "whole number": _read_number,
    "duration": _read_number,
    "time": lambda spec, _, context: context.hours[spec.name],
    "share": _read_share,
    "label": _read_label,
    "worker id": _read_worker_id,
    "yes or no": lambda _, column, context: read_yes_or_no(column, context.report),
    "skills": lambda _, column, context: read_skills(column),
    "skill counts": lambda _, column, context: read_needs(column, context.report, context.skills),
    "task": lambda _, column, context: read_task(column, context.ids.get("tasks"), context.report),
    "workers": lambda _, column, context: read_workers(column, context.ids.get("workers"), context.report),
}
