"""`casc generate`: a random scenario, or a template to fill in."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..base.errors import InputError
from .scenario_options import overwrite_option, parse_span

_SPANS = ("capacity", "speed", "radius", "duration")


def _span(text: str, default: str) -> Any:
    return typer.Option(metavar="N|LOW..HIGH", help=text, show_default=default)


def command(
    out: Annotated[
        Path,
        typer.Option(metavar="PATH", help="A folder or a .zip file. A template needs an .xlsx or .zip file."),
    ],
    workers: Annotated[int | None, typer.Option(help="How many workers.", show_default="1000")] = None,
    tasks: Annotated[int | None, typer.Option(help="How many tasks.", show_default="500")] = None,
    capacity: Annotated[str | None, _span("The most workers that a task takes.", "4")] = None,
    min_team: Annotated[int | None, typer.Option(help="The smallest team, B.", show_default="3")] = None,
    speed: Annotated[str | None, _span("How far a worker travels in one unit of time.", "0.01..0.08")] = None,
    radius: Annotated[str | None, _span("How far a worker will go.", "0.10..0.15")] = None,
    remaining_time: Annotated[
        float | None, typer.Option(help="The time from a task's creation to its deadline.", show_default="3")
    ] = None,
    distribution: Annotated[
        str | None, typer.Option(help="How the places are spread: unif or skew.", show_default="unif")
    ] = None,
    quality: Annotated[
        str | None,
        typer.Option(help="The model of q: groups, communities or uniform.", show_default="groups"),
    ] = None,
    day: Annotated[float | None, typer.Option(help="Spread the arrivals over this much time.")] = None,
    duration: Annotated[str | None, _span("How long a task takes.", "0")] = None,
    seed: Annotated[
        int | None, typer.Option(help="The same seed gives the same scenario.", show_default="0")
    ] = None,
    template: Annotated[
        bool,
        typer.Option("--template", help="Write a small example that you can replace with your own data."),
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
