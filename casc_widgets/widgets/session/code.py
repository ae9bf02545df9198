"""Python that reproduces what the dashboard shows. Users' text enters it only through `repr`."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...core.edits import (
    PAIR,
    Change,
    Remove,
    applicable,
    name_aside,
    quality_rows,
    rule_columns_edited,
    table_of,
)
from ...core.settings import settings_in_use
from ...tables.rule_cells import is_stated
from .moment import Moment, SolvedRun
from .run_setup import GAME_SETTINGS, RunSetup, still_feasible
from .what_ifs import active_what_ifs

_WIDTH = 88


def reproducing_code(solved: SolvedRun) -> str:
    setup = solved.setup
    edits = [*_edit_lines(setup), *_keep_lines(setup)]
    imports = ["import pandas as pd"] * any("pd." in line[:12] for line in edits)
    blocks = [
        [*imports, "import casc_widgets as casc"],
        [*_source_lines(setup), *_what_if_lines(setup)],
        edits,
        [*_solve_lines(solved), *_play_lines(solved), *_bound_lines(solved)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _call(head: str, *positional: str, **keywords: Any) -> str:
    arguments = [*positional, *(f"{name}={value!r}" for name, value in keywords.items())]
    line = f"{head}({', '.join(arguments)})"
    if len(line) <= _WIDTH:
        return line
    rows = [""]
    for argument in arguments:
        if rows[-1] and len(rows[-1]) + len(argument) > _WIDTH - 6:
            rows.append("")
        rows[-1] += f" {argument},"
    return "\n".join([f"{head}(", *(f"   {row}" for row in rows), ")"])


def _source_lines(setup: RunSetup) -> Iterator[str]:
    if setup.source is None:
        yield _call("scenario = casc.generate", **setup.generated_with)
    elif options := dict(setup.loaded_with):
        source = [repr(options.pop("source"))] if "source" in options else []
        yield _call("scenario = casc.load", *source, **options)
    else:
        yield "# Begin with the scenario that was opened, for example: scenario = casc.load('my-folder')"


def _what_if_lines(setup: RunSetup) -> Iterator[str]:
    for table, group in active_what_ifs(setup.original, setup.what_ifs):
        changes = [f"{what_if.column}={what_if.formula.format(repr(value))}" for what_if, value in group]
        if table is None:
            yield _call("scenario = scenario.replace", *changes)
        else:
            yield _call(f"{table} = scenario.{table}.assign", *changes)
            yield f"scenario = scenario.replace({table}={table})"


def _edit_lines(setup: RunSetup) -> Iterator[str]:
    edits = applicable(setup.unedited, setup.edits)
    if not edits:
        return
    yield "# Edits by hand"
    rules = rule_columns_edited(edits)
    kinds = {edit.kind for edit in edits if isinstance(edit, Change | Remove)} | {kind for kind, _ in rules}
    tables = sorted((f"{kind}s" for kind in kinds), reverse=True)
    for table in tables:
        yield f"{table} = scenario.{table}.set_index('id')"
    for edit in edits:
        if isinstance(edit, Change):
            yield f"{edit.kind}s.loc[{edit.id!r}, {list(edit.values)!r}] = {list(edit.values.values())!r}"
        elif isinstance(edit, Remove):
            yield f"{edit.kind}s = {edit.kind}s.drop({edit.id!r})"
    for kind, column in rules:
        if column in setup.unedited.unused_columns:
            aside = name_aside(table_of(setup.unedited, kind), column)
            yield _call(f"{kind}s = {kind}s.rename", columns={column: aside})
        cells = table_of(setup.scenario, kind).set_index("id")[column]
        yield f"{kind}s[{column!r}] = {kind}s.index.map({cells[is_stated(cells)].to_dict()!r}.get)"
    changes = [f"{table}={table}.reset_index()" for table in tables]
    if rules and setup.scenario.unused_columns != setup.unedited.unused_columns:
        changes.append(f"unused_columns={setup.scenario.unused_columns!r}")
    if rows := quality_rows(edits):
        yield _call("pairs = pd.DataFrame", repr(rows), columns=[*PAIR, "quality"])
        if setup.unedited.quality_edits is not None:
            yield f"pairs = pd.concat([pairs, scenario.quality_edits]).drop_duplicates({PAIR!r})"
        changes.append("quality_edits=pairs")
    yield _call("scenario = scenario.replace", *changes)


def _keep_lines(setup: RunSetup) -> Iterator[str]:
    if setup.keep:
        yield "# The earlier plan, from which as few workers as possible are moved"
        yield _call("keep = pd.DataFrame", repr(list(setup.keep.items())), columns=["worker", "task"])
    if setup.keep is not None:
        yield f"scenario = scenario.replace(keep={'keep' if setup.keep else None})"


def _solve_lines(solved: SolvedRun) -> Iterator[str]:
    if (first := _first_run(solved)).setup.is_draft:
        shown = solved.result.trace.assignment_at(len(solved.result.trace))
        yield f"result = casc.evaluate(scenario, {dict(shown.to_numpy().tolist())!r})"
        return
    settings = settings_in_use(solved.setup.settings)
    if isinstance(settings["start"], Mapping):
        settings["start"] = still_feasible(solved.result.scenario, settings["start"])
    if settings["solver"] == "exact":
        settings.setdefault("time_limit", first.result.settings.get("time_limit"))
    yield _call("result = casc.solve", "scenario", repr(settings.pop("solver")), **settings)


def _play_lines(solved: SolvedRun) -> Iterator[str]:
    if _first_run(solved).setup.is_draft:
        return
    kept = {name: value for name, value in solved.setup.settings.items() if name in GAME_SETTINGS}
    ends = [*(play.step for play in solved.plays[1:]), len(solved.result.trace)]
    origin = 0  # the step of the dashboard's trace that is step 0 of `result` in the code
    for play, end in zip(solved.plays, ends, strict=False):
        if not play.repeatable:
            plan = solved.result.trace.assignment_at(end).to_numpy().tolist()
            yield "# Running this part again could end elsewhere, so here is where it got to."
            yield f"result = casc.evaluate(scenario, {dict(plan)!r})"
            origin = end
            continue
        yield f"plan = dict(result.trace.assignment_at({play.step - origin}).to_numpy())"
        if play.solver is None:
            for (worker, task), why in zip(play.places, ("moved by hand", "crowded out"), strict=False):
                yield f"plan[{worker!r}] = {task!r}  # {why}"
            yield "result = casc.evaluate(scenario, plan)"
        else:
            yield _call("result = casc.solve", "scenario", repr(play.solver), "start=plan", **kept)
        origin = play.step + (play.solver is None)


def _bound_lines(solved: SolvedRun) -> Iterator[str]:
    yield f"bound = casc.upper_bound(result, {'tight' if solved.bound < solved.paper_bound else 'paper'!r})"


def _first_run(solved: SolvedRun) -> SolvedRun:
    before: Moment | None = solved.before
    return solved if before is None else _first_run(before.solved)
