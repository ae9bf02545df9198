"""`casc generate`: a random scenario, or a template to fill in."""

import sys
from pathlib import Path
from typing import Annotated

from ..base.errors import InputError
from .flags import flag
from .scenario_options import overwrite_option, parse_span

_SPAN = "N|LOW..HIGH"
_SPANS = ("capacity", "speed", "radius", "duration")


def command(
    out: Annotated[
        Path,
        flag("A folder or a .zip file. A template needs an .xlsx or .zip file.", "PATH"),
    ],
    workers: Annotated[int | None, flag("How many workers.", default="1000")] = None,
    tasks: Annotated[int | None, flag("How many tasks.", default="500")] = None,
    capacity: Annotated[str | None, flag("The most workers that a task takes.", _SPAN, default="4")] = None,
    min_team: Annotated[int | None, flag("The smallest team, B.", default="3")] = None,
    speed: Annotated[
        str | None, flag("How far a worker travels in one unit of time.", _SPAN, default="0.01..0.08")
    ] = None,
    radius: Annotated[str | None, flag("How far a worker will go.", _SPAN, default="0.10..0.15")] = None,
    remaining_time: Annotated[
        float | None, flag("The time from a task's creation to its deadline.", default="3")
    ] = None,
    distribution: Annotated[
        str | None, flag("How the places are spread: unif or skew.", default="unif")
    ] = None,
    quality: Annotated[
        str | None, flag("The model of q: groups, communities or uniform.", default="groups")
    ] = None,
    day: Annotated[float | None, flag("Spread the arrivals over this much time.")] = None,
    duration: Annotated[str | None, flag("How long a task takes.", _SPAN, default="0")] = None,
    seed: Annotated[int | None, flag("The same seed gives the same scenario.", default="0")] = None,
    template: Annotated[
        bool, flag("Write a small example that you can replace with your own data.", "", "--template")
    ] = False,
    overwrite: Annotated[bool, overwrite_option()] = False,
) -> None:
    """Generate a random scenario on the unit square, as in the paper, or write a template."""
    given = {
        name: value
        for name, value in locals().items()
        if value is not None and name not in ("out", "template", "overwrite")
    }
    from ..datasets.generator import generate
    from ..datasets.saving import check_destination, save
    from ..datasets.template import write_template

    if template:
        if given:
            raise InputError(f"--template takes only --out, not --{next(iter(given)).replace('_', '-')}.")
        print(f"Wrote a template to {write_template(out, overwrite=overwrite)}.", file=sys.stderr)
        return
    check_destination(out, overwrite=overwrite)
    scenario = generate(
        **given | {name: parse_span(f"--{name}", given[name]) for name in _SPANS if name in given}
    )
    target = save(scenario, out, overwrite=overwrite)
    print(
        f"Wrote {len(scenario.workers):,} workers and {len(scenario.tasks):,} tasks to {target}.",
        file=sys.stderr,
    )
