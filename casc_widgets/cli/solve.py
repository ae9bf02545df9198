"""`casc solve`: one batch, from files to an assignment."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base.errors import InputError
from ..core.settings import SETTINGS
from .progress import INTERRUPTED, compile_solvers, ctrl_c_as_event, progress_bar
from .scenario_options import Reading, overwrite_option, reads_scenario
from .terminal import printable

if TYPE_CHECKING:
    from ..core.result import Result
    from ..core.scenario import Scenario


def _solving(name: str) -> Any:
    setting = SETTINGS[name]
    return typer.Option(
        metavar="|".join(setting.choices) or setting.placeholder,
        help=setting.help,
        show_default=setting.default is not None
        and ("the saved one, or " * (name == "solver") + str(setting.default)),
        rich_help_panel="Solving",
    )


def _output(metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel="Output")


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Garbage collection during the imports and at exit finds nothing, and takes a fifth of a small run."""
    atexit.register(gc.freeze)
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@reads_scenario()
@_rare_collections()
def command(
    reading: Reading,
    solver: Annotated[str | None, _solving("solver")] = None,
    seed: Annotated[int | None, _solving("seed")] = None,
    start: Annotated[str | None, _solving("start")] = None,
    order: Annotated[str | None, _solving("order")] = None,
    epsilon: Annotated[float | None, _solving("epsilon")] = None,
    temperature: Annotated[float | None, _solving("temperature")] = None,
    cooling: Annotated[float | None, _solving("cooling")] = None,
    time_limit: Annotated[float | None, _solving("time_limit")] = None,
    bound: Annotated[str | None, _solving("bound")] = None,
    out: Annotated[
        list[Path] | None,
        _output(
            "FILE",
            "The ending chooses the content: the assignment (.csv), every table (.xlsx), "
            "the map (.geojson, .png, .svg, .pdf) or the run (.gif, .html). Repeat it for more files.",
        ),
    ] = None,
    handout: Annotated[
        Path | None, _output("FILE", "A page to print, with a list for each team (.html).")
    ] = None,
    teams: Annotated[Path | None, _output("FILE", "A row for each team (.csv, .xlsx).")] = None,
    trace: Annotated[Path | None, _output("FILE", "A row for each step (.csv, .xlsx).")] = None,
    potential: Annotated[Path | None, _output("FILE", "The potential chart (.png, .svg, .pdf).")] = None,
    save: Annotated[
        Path | None, _output("PATH", "The scenario with these settings (.zip or a folder).")
    ] = None,
    overwrite: Annotated[bool, overwrite_option("Output")] = False,
    verbatim: Annotated[
        bool, _output("", "In CSV, put no ' before ids that look like formulas.", "--verbatim")
    ] = False,
    as_json: Annotated[bool, _output("", "Print the figures as one JSON object.", "--json")] = False,
) -> None:
    """Assign workers to tasks. Ctrl-C stops the search and gives the best answer so far."""
    from ..datasets import saving
    from ..datasets.loading import load
    from ..exports.formats.exporting import export
    from .plan_words import in_words

    scenario = load(**reading)
    exports: list[tuple[Path, str | None]] = [(path, None) for path in out or ()]
    named = {"handout": handout, "teams": teams, "trace": trace, "potential": potential}
    exports += [(path, what) for what, path in named.items() if path]
    _check_outputs(scenario, exports, save, overwrite)
    flags = {"solver": solver, "seed": seed, "start": start, "order": order, "epsilon": epsilon}
    flags |= {"temperature": temperature, "cooling": cooling}
    settings = _settings(scenario, flags | {"time_limit": time_limit, "bound": bound})
    result, interrupted = _solved(scenario, settings)

    written = [export(result, path, what=what, verbatim=verbatim) for path, what in exports]
    if save is not None:
        written.append(saving.save(replace(scenario, settings=settings), save, overwrite=overwrite))
    print(json.dumps(_figures(result, interrupted)) if as_json else printable(in_words(result)))
    if written:
        print(f"Wrote {', '.join(map(str, written))}.", file=sys.stderr)
    if interrupted:
        raise typer.Exit(INTERRUPTED)


def _check_outputs(
    scenario: "Scenario", exports: list[tuple[Path, str | None]], save: Path | None, overwrite: bool
) -> None:
    from ..datasets.saving import SAVED, check_destination
    from ..exports.formats.exporting import check_export

    for path, what in exports:
        check_export(scenario, path, what)
    paths = [path.expanduser().resolve() for path, _ in exports]
    if save is not None:
        target = check_destination(save, scenario.sources, overwrite=overwrite).resolve()
        paths += [target, *(target / name for name in SAVED.names)]
    for path in paths:
        if paths.count(path) > 1:
            raise InputError(f"{path} is named for two outputs. Give each its own file.")
        folder = next(parent for parent in (path, *path.parents) if parent.is_dir())
        if not os.access(folder, os.W_OK):
            raise InputError(f"Cannot write {path}: there is no permission to write in {folder}.")


def _settings(scenario: "Scenario", flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags, and the scenario's saved settings for the rest. With --solver, only the flags."""
    given = {name: value for name, value in flags.items() if value is not None}
    saved = (
        {}
        if "solver" in given
        else {name: value for name, value in scenario.settings.items() if value is not None}
    )
    if used := [
        f"{name} {'as saved' if isinstance(value, dict) else value}"
        for name, value in saved.items()
        if name not in given
    ]:
        print(
            printable(f"Using the scenario's settings: {', '.join(used)}. To ignore them, give --solver."),
            file=sys.stderr,
        )
    return {"solver": SETTINGS["solver"].default, **saved, **given}


def _solved(scenario: "Scenario", settings: Mapping[str, Any]) -> tuple["Result", bool]:
    from ..solvers.solve import solve

    compile_solvers()
    with ctrl_c_as_event(lambda: scenario.has_batch) as cancel, progress_bar("Solving") as report:
        result = solve(scenario, **settings, progress=lambda at: report(at.fraction), cancel=cancel)
    if cancel.is_set():
        print("Interrupted. This is the best answer so far.", file=sys.stderr)
    return result, cancel.is_set()


def _figures(result: "Result", interrupted: bool) -> dict[str, Any]:
    scenario = result.scenario
    figures = result.summary() | {"now": scenario.now} | ({"stopped": "cancelled"} if interrupted else {})
    return figures if scenario.epoch is None else figures | {"epoch": scenario.epoch.isoformat()}
