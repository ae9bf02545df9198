"""`casc experiment`: the paper's Figures 2 to 8, or a sweep of your own."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..base.errors import InputError
from .flags import flag
from .progress import INTERRUPTED, compile_solvers, ctrl_c_as_event, progress_bar
from .scenario_options import overwrite_option

if TYPE_CHECKING:
    from ..core.scenario import Scenario
    from ..studies.sweeps.parameters import Value

_CHECKPOINT = "checkpoint.jsonl"
_LOST = 1  # the exit code when processes or a cluster were lost
_QUICK_BATCHES = 2
_QUICK_SECONDS = 0.1


def command(
    study: Annotated[str, typer.Argument(help="paper runs Figures 2 to 8. sweep runs the values of --set.")],
    settings: Annotated[
        list[str] | None,
        flag(
            "Such as capacity=3,4,5 or speed=0.01..0.08. Repeat it for each parameter.",
            "NAME=VALUES",
            "--set",
        ),
    ] = None,
    data: Annotated[str | None, flag("Sample the batches from this scenario.", "SCENARIO")] = None,
    figures: Annotated[
        str | None, flag("Only these of the paper's figures, such as 2,3,4,5.", "LIST")
    ] = None,
    solvers: Annotated[
        str, flag("Names, separated by commas. paper means the paper's seven methods.", "LIST")
    ] = "paper,best",
    seeds: Annotated[int | None, flag("How many batches to solve for each value.", default="10")] = None,
    quick: Annotated[
        bool, flag("Solve only two batches for each value, and give best 0.1 s.", "", "--quick")
    ] = False,
    bound: Annotated[str, flag("paper, or tight to compute the tight bound as well as UPPER.")] = "paper",
    time_limit: Annotated[
        float | None, flag("Seconds for each run of best or exact, and for each tight bound.")
    ] = None,
    repeats: Annotated[int, flag("How often to time each run. The fastest time counts.")] = 1,
    out: Annotated[Path, flag("Where to write the tables and figures.", "FOLDER")] = Path("experiment"),
    restart: Annotated[
        bool, flag("Ignore the measurements that are already in the folder.", "", "--restart")
    ] = False,
    overwrite: Annotated[bool, overwrite_option()] = False,
    jobs: Annotated[int | None, flag("How many processes to use.", default="every core")] = None,
    scheduler: Annotated[str | None, flag("Run on a Dask cluster.", "ADDRESS")] = None,
) -> None:
    """Rerun the paper's experiments, or a sweep of your own. Run it again to resume."""
    from ..base import checks
    from ..datasets.folders import check_folder, write_folder
    from ..studies.paper.claims import claims
    from ..studies.paper.design import BATCHES, FIGURES, paper_design
    from ..studies.reports import experiment as reports
    from ..studies.sweeps import Sweep
    from ..studies.sweeps.losses import WorkLost
    from ..studies.sweeps.parameters import grid

    is_paper = checks.choice("study", study, ("paper", "sweep")) == "paper"
    changes = _parameters(settings or [])
    source = None if data is None else _loaded(data)
    inputs = () if source is None else source.sources
    data_name = "generated" if source is None else source.title or str(data)
    if is_paper and source is not None and source.plan_rules.in_use:
        raise InputError(
            f"The paper's experiments cannot keep {source.plan_rules.named}. "
            "Use `casc experiment sweep` with --solvers gt,best."
        )
    if is_paper:
        points, numbers, source = paper_design(
            FIGURES if figures is None else _numbers(figures), changes, source
        )
    elif figures is not None:
        raise InputError("--figures goes with `casc experiment paper`, not with a sweep.")
    elif not changes:
        raise InputError("Say what to vary, as in: casc experiment sweep --set capacity=3,4,5")
    else:
        points = grid(changes)
        numbers = []
    plan = Sweep(
        points,
        _solvers(solvers),
        seeds=(_QUICK_BATCHES if quick else BATCHES) if seeds is None else seeds,
        scenario=source,
        bound=bound,
        time_limit=_QUICK_SECONDS if quick and time_limit is None else time_limit,
        repeats=repeats,
    )
    names = reports.experiment_names(points, numbers)
    out = check_folder(out, reports.EXPERIMENT, names, inputs, overwrite=overwrite)
    checkpoint = _checkpoint(out, inputs, restart, overwrite)
    compile_solvers()
    lost = False
    with ctrl_c_as_event() as cancel, progress_bar("Measuring") as report:
        try:
            plan.run(
                jobs=jobs,
                scheduler=scheduler,
                checkpoint=checkpoint,
                progress=lambda at: report(at.fraction),
                cancel=cancel,
            )
        except WorkLost as error:
            lost = not cancel.is_set()  # Ctrl-C also kills a process that is still starting.
            if lost:
                print(f"Error: {error}", file=sys.stderr)

    rows = plan.rows([{"figure": number} for number in numbers])
    if len(rows):
        files = reports.experiment_tables(rows)
        if lost or len(rows) == plan.size:  # Figures take seconds, which Ctrl-C should not wait for.
            with progress_bar("Drawing") as report:
                files |= reports.experiment_figures(rows, data_name, report)
        write_folder(out, reports.EXPERIMENT, files, inputs, overwrite=overwrite)
    if len(rows) < plan.size:
        again = "Run it again without --restart" if restart else "Run it again"
        print(f"{len(rows):,} of {plan.size:,} rows are in {out}. {again} to resume.", file=sys.stderr)
        raise typer.Exit(_LOST if lost else INTERRUPTED)
    if is_paper:
        print("\n".join(f"{measure}: {value}" for measure, value in claims(rows).itertuples(index=False)))
    else:
        print(reports.summarise(rows).to_string(index=False, float_format="{:.4g}".format))
    print(f"Wrote {len(rows):,} rows, their summary and the figures to {out}.", file=sys.stderr)


def _checkpoint(folder: Path, inputs: tuple[Path, ...], restart: bool, overwrite: bool) -> Path:
    from ..datasets.files import check_target
    from ..datasets.folders import refuse
    from ..studies.sweeps.checkpoint import is_free_for_checkpoint, start_checkpoint

    path = check_target(folder / _CHECKPOINT, inputs)
    is_users_file = not is_free_for_checkpoint(path)
    if is_users_file and not overwrite:
        refuse([path])
    if is_users_file or restart:
        start_checkpoint(path)
    return path


def _loaded(data: str) -> "Scenario":
    from ..datasets.loading import load

    try:
        return load(data)
    except InputError as error:
        if "= in Python)" not in str(error):
            raise
        raise InputError(
            f"{error}\nGive those flags to `casc solve SCENARIO --save clean.zip`, then use --data clean.zip."
        ) from None


def _parameters(settings: list[str]) -> "dict[str, list[Value]]":
    from ..studies.sweeps.parameters import values_of

    parameters = {}
    for setting in settings:
        name, equals, values = setting.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise InputError(f"--set takes NAME=VALUES, such as capacity=3,4,5, not {setting!r}.")
        if name in parameters:
            raise InputError(f"{name} is set twice. Give its values together, with commas between them.")
        parameters[name] = values_of(name, values)
    return parameters


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--figures takes numbers with commas, such as 2,3,4,5, not {text!r}.") from None


def _solvers(text: str) -> list[str]:
    from ..studies.paper.design import PAPER_SOLVERS

    names = [name.strip() for name in text.split(",") if name.strip()]
    return [solver for name in names for solver in (PAPER_SOLVERS if name == "paper" else [name])]
