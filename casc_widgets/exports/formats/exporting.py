"""Results as files."""

import warnings
from pathlib import Path

from ...base import checks
from ...base.errors import CascWarning, InputError
from ...core.result import Result
from ...core.scenario import Scenario
from ...datasets.files import PathLike, check_target, write_file
from ...datasets.spreadsheets import csv_bytes, guarded, xlsx_bytes
from .geojson import geojson_bytes
from .result_tables import TABLES, all_tables

# What each format can hold. The first is the default.
CONTENTS = {
    "csv": (*TABLES,),
    "xlsx": ("all", *TABLES),
    "geojson": ("map",),
    "png": ("map", "potential"),
    "svg": ("map", "potential"),
    "pdf": ("map", "potential"),
    "gif": ("run",),
    "html": ("run", "handout"),
}


def export(
    result: Result,
    path: PathLike,
    *,
    what: str | None = None,
    step: int | None = None,
    verbatim: bool = False,
) -> Path:
    """Write a result to a file. The file is either written completely or not at all.

    Args:
        result: What `solve` or `evaluate` returned.
        path: Its ending picks the format: .csv, .xlsx, .geojson, .png, .svg, .pdf, .gif or .html.
        what: For .csv, "assignment" (the default), "teams", "trace", "people", "left_out", "changes" or
            "unstaffed". For .xlsx, one of those or "all" (the default). For .png, .svg and .pdf, "map" (the
            default) or "potential". For .html, "run" (the default) or "handout", a page to print.
        step: Draw the map at this step of the trace. The default is the last step.
        verbatim: In CSV, put no apostrophe before text that a spreadsheet would run as a formula.

    Returns:
        The path of the file.

    Raises:
        InputError: The format cannot hold what was asked for, or the scenario was read from this file.

    Example:
        >>> import casc_widgets as casc
        >>> result = casc.solve(casc.load("wedding"), "gt")
        >>> casc.export(result, "teams.csv", what="teams").name
        'teams.csv'
    """
    if not isinstance(result, Result):
        raise InputError(f"Expected a Result, not {type(result).__name__}. To write a scenario, use save.")
    file_format, what = check_export(result.scenario, path, what)
    content = export_bytes(result, file_format, what, step=step, verbatim=verbatim)
    target = write_file(path, content, result.scenario.sources)
    if file_format == "csv" and not verbatim and (note := formula_note(result.scenario)):
        warnings.warn(f"{note} So does CSV with verbatim=True (--verbatim).", CascWarning, stacklevel=2)
    return target


def check_export(scenario: Scenario, path: PathLike, what: str | None = None) -> tuple[str, str]:
    """The format and the content that a name asks for. Call it before solving, to fail early."""
    file_format = check_target(path, scenario.sources).suffix.lower().lstrip(".")
    if file_format not in CONTENTS:
        endings = ", ".join(f".{ending}" for ending in CONTENTS)
        raise InputError(f"Cannot tell what to write to {path}: the name must end in one of {endings}.")
    if file_format == "geojson" and not scenario.geographic:
        places = "x and y" if scenario.has_places else "no places"
        raise InputError(f"GeoJSON needs latitudes and longitudes, and this scenario has {places}. Use .svg.")
    choices = CONTENTS[file_format]
    return file_format, checks.choice(
        f"content for .{file_format}", choices[0] if what is None else what, choices
    )


def export_bytes(
    result: Result, file_format: str, what: str, *, step: int | None = None, verbatim: bool = False
) -> bytes:
    if step is not None and (what != "map" or file_format == "geojson"):
        raise InputError("step applies only to the map as .png, .svg or .pdf.")
    if file_format == "csv":
        return csv_bytes(TABLES[what](result), verbatim=verbatim)
    if file_format == "xlsx":
        if what == "all":
            return xlsx_bytes(all_tables(result), opens_at="people")
        return xlsx_bytes({what: TABLES[what](result)})
    if file_format == "geojson":
        return geojson_bytes(result)
    if file_format == "html":
        from ..handout.team_lists import handout_page  # The pages are slow to import.
        from ..page.replay import replay_page

        return handout_page(result) if what == "handout" else replay_page(result)

    from ..figures import animation, stills  # Only these need matplotlib.

    if file_format == "gif":
        return animation.run_gif(result)
    if what == "potential":
        return stills.potential_bytes(result, file_format)
    last = len(result.trace)
    return stills.map_bytes(
        result, last if step is None else checks.whole("step", step, 0, last), file_format
    )


def formula_note(scenario: Scenario) -> str:
    """A warning if CSV changes an id to make it safe, or else an empty text."""
    ids = scenario.workers["id"].tolist() + scenario.tasks["id"].tolist()
    marked = next((name for name in ids if guarded(name) != name), None)
    if marked is None:
        return ""
    return (
        f"A spreadsheet would run an id such as {marked!r} as a formula, so in CSV it has an apostrophe "
        "in front. A workbook (.xlsx) keeps every id as it is."
    )
