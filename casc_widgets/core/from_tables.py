"""From tables as they were typed to a scenario, with its faults and warnings."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..tables.cleaning.assembly import clean_tables
from ..tables.cleaning.contradictions import RuleCheck
from ..tables.cleaning.even_teams import with_even_teams
from ..tables.cleaning.plans import with_known_ids
from ..tables.cleaning.plausibility import implausible
from ..tables.cleaning.times import default_now
from ..tables.meaning.steps import understood
from ..tables.options import ReadOptions
from ..tables.report import Fault, Report
from ..tables.schema import PLACE_TABLES
from ..tables.table import Table
from .input_warnings import Checked, default_now_warning, input_warnings, why_never_in_reach

Made = TypeVar("Made", bound=Checked)


def scenario_from_tables(
    make: Callable[..., Made],
    tables: Mapping[str, Table],
    fields: Mapping[str, Any],
    options: ReadOptions,
    report: Report,
    expected: str = "",
) -> Made | None:
    """The scenario, or None if the report has a fault. `tables` and `fields` are by attribute name.

    `make` is the class `Scenario`, which imports this module.
    """
    tables, options = understood(tables, options, report, expected)
    if options.team_size is not None:
        tables, fields = with_even_teams(tables, fields, int(options.team_size), report)
    clean = clean_tables(tables, options, report, epoch=fields.get("epoch"), expected=expected)
    if not report.faults:
        found: dict[str, Any] = {"epoch": clean.epoch, "unused_columns": clean.unused_columns}
        if fields.get("keep") is not None:
            found["keep"] = with_known_ids(fields["keep"], clean.ids, report)
        scenario = make(**clean.frames, **{**fields, **found})
        made = scenario.__getstate__()
        now = clean.now
        if now is None and "now" not in fields:
            now = default_now(made["workers"], made["tasks"], clean.wall_clock)
            if now is not None:
                report.warn(default_now_warning(scenario.pair_test, now, made["epoch"]))
        if now is not None:
            scenario = make(**{**made, "now": now})
        report.faults += contradictions(scenario, tables, clean.headers)
    if report.faults:
        report.sort_faults()
        return None
    report.warnings += [*implausible(made, tables), *input_warnings(scenario)]
    return scenario


def contradictions(
    scenario: Checked, tables: Mapping[str, Table] | None = None, headers: Mapping[str, str] | None = None
) -> list[Fault]:
    """The rules that no plan can keep. `tables` and `headers` say what the user calls each cell."""
    frames = {kind: getattr(scenario, kind) for kind in PLACE_TABLES}
    check = RuleCheck(frames, scenario.rule_columns, tables or {}, headers or {})
    return check.faults(lambda workers, tasks: why_never_in_reach(scenario.pair_test, workers, tasks))
