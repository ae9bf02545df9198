"""`casc import`: a scenario from check-in data."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

from ..base.errors import InputError
from .flags import flag
from .progress import progress_bar
from .scenario_options import overwrite_option, parse_span

_kept = partial(flag, panel="What is kept")
_drawn = partial(flag, panel="Values that the data does not have")
# The share of the progress bar that is full after each stage.
_READ = 0.8
_ASSEMBLED = 0.9


def command(
    source: Annotated[
        Path, Argument(help="A file of check-ins, plain or gzipped, or the folder of a data set.")
    ],
    *,
    out: Annotated[Path, flag("The scenario to write: a folder or a .zip.")],
    venues: Annotated[Path | None, flag("The table of venues, if it is not beside the check-ins.")] = None,
    box: Annotated[str | None, _kept("SOUTH,WEST,NORTH,EAST in degrees, or hong-kong.")] = None,
    min_groups: Annotated[
        int,
        _kept(
            "Keep users with at least this many groups or different venues.",
            None,
            "--min-groups",
            "--min-venues",
        ),
    ] = 0,
    workers: Annotated[int | None, _kept("Keep a sample of this many users.")] = None,
    tasks: Annotated[int | None, _kept("Keep a sample of this many venues or events.")] = None,
    unit_square: Annotated[
        bool, flag("Map the places onto the unit square, as the paper does.", "", "--unit-square")
    ] = False,
    day: Annotated[
        bool, flag("Spread arrivals over 24 hours, by the times of the check-ins.", "", "--day")
    ] = False,
    speed: Annotated[str | None, _drawn("Default: 4..16 km/h, or 0.01..0.08 with --unit-square.")] = None,
    radius: Annotated[str | None, _drawn("Default: 1..3 km, or 0.1..0.15 with --unit-square.")] = None,
    remaining_time: Annotated[
        float | None, _drawn("How long a task is open. Default: 1 hour, or 3 with --unit-square.")
    ] = None,
    capacity: Annotated[str, _drawn("The largest team: N or LOW..HIGH.")] = "4",
    duration: Annotated[str, _drawn("How long a task takes: T or LOW..HIGH.")] = "1",
    min_team: Annotated[int, _drawn("The smallest team, B.")] = 3,
    seed: Annotated[int, flag("The same seed gives the same samples and random values.")] = 0,
    overwrite: Annotated[bool, overwrite_option()] = False,
) -> None:
    """Make a scenario from Meetup, Gowalla, Brightkite, Foursquare, gMission or other check-in data."""
    from ..datasets.importing.assembly import ImportOptions, assemble
    from ..datasets.importing.box import WORLD, parse_box
    from ..datasets.importing.gmission import import_gmission, is_gmission
    from ..datasets.importing.layouts import Reader
    from ..datasets.saving import check_destination, save

    area = WORLD if box is None else parse_box(box)
    options = ImportOptions(
        min_groups=min_groups,
        workers=workers,
        tasks=tasks,
        unit_square=unit_square,
        day=day,
        speed=None if speed is None else parse_span("--speed", speed),
        radius=None if radius is None else parse_span("--radius", radius),
        remaining_time=remaining_time,
        capacity=parse_span("--capacity", capacity),
        duration=parse_span("--duration", duration),
        min_team=min_team,
        seed=seed,
    )
    check_destination(out, (source,) if venues is None else (source, venues), overwrite=overwrite)
    title = source.resolve().name.partition(".")[0]
    with progress_bar("Importing") as report:
        if is_gmission(source):
            if box is not None or venues is not None or min_groups:
                raise InputError(
                    "--box, --venues and --min-groups do not apply: gMission data has only x and y."
                )
            scenario, account, generated = import_gmission(source, options, title)
        else:
            found = Reader(area, day, lambda fraction: report(_READ * fraction)).read(source, venues)
            scenario = assemble(found, options, title)
            account = f"Read as {found.layout}.\n{found.report}"
            generated = found.what_is_generated
        report(_ASSEMBLED)
        target = save(scenario, out, overwrite=overwrite)
    print(account)
    print(f"Wrote {target}: {len(scenario.workers):,} workers and {len(scenario.tasks):,} tasks. {generated}")
