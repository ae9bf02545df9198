"""Where `best` and `exact` have it hardest: crowds, large teams, rules, and proofs.

`python -m benchmarks.hard [--reference FOLDER] [--only PART] [--no-cp-sat]`

Each part has generated scenarios. The folder, where it is given or lies beside the project, adds data that
the project may not hold.
"""

import argparse
import gzip
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import casc_widgets as casc
from casc_widgets.core.result import Result
from casc_widgets.core.scenario import Scenario

from .common import header, row
from .cp_sat import cp_sat_score
from .crowds import checkins, crews, equal_teams

# MDGPLIB is by Gallego, Laguna, Martí and Duarte (2013). These best known values are from Yang et al. (2022).
BEST_KNOWN = {
    "RanInt_n120_ss_01": 47_909,
    "RanReal_n120_ss_01": 47_363.207,
    "Geo_n120_ss_01": 101_568.851,
    "RanInt_n240_ss_01": 155_577,
    "RanReal_n240_ss_01": 155_246.466,
    "RanInt_n480_ss_01": 379_953,
}


def loaded(folder: Path, *names: str) -> dict[str, Scenario]:
    return {name: casc.load(folder / name) for name in names if (folder / name).is_dir()}


def proved(result: Result) -> tuple[str, str, str]:
    gap = "optimal" if result.optimal else f"{result.gap:.2%}"
    return f"{result.net_score:.2f}", f"{result.upper_bound:.2f}", gap


def crowds(reference: Path, with_cp_sat: bool) -> None:
    crowded = {"Generated check-ins": checkins(1000, 500)} | loaded(reference / "instances", "nyc-crowded")
    if (reference / "checkins-nyc").is_dir():
        with tempfile.TemporaryDirectory() as folder:
            flags = [
                "--min-venues",
                "3",
                "--unit-square",
                "--workers",
                "1000",
                "--tasks",
                "500",
                "--out",
                folder,
            ]
            command = [
                sys.executable,
                "-m",
                "casc_widgets",
                "import",
                str(reference / "checkins-nyc"),
                *flags,
            ]
            subprocess.run(command, check=True, capture_output=True)
            crowded["New York on the unit square"] = casc.load(folder)
    usual = loaded(reference / "instances", "nyc", "groups", "pairs")
    header("Scenario", "Seconds", "GT", "`best`", "Tight bound", "Gap")
    for seconds, group in ((10, crowded), (5, usual)):
        for name, scenario in group.items():
            result = casc.solve(scenario, "best", bound="tight", time_limit=seconds)
            row(name, seconds, f"{casc.solve(scenario, 'gt').score:.2f}", *proved(result))


def read_grouping(path: Path) -> tuple[Scenario, float]:
    """An instance with teams of one size, and the factor from a score to the benchmark's value."""
    with gzip.open(path, "rt") as file:
        people, _, _, size, *_ = file.readline().split()
        a, b, value = pd.read_csv(file, sep=r"\s+", header=None).to_numpy().T
    quality = np.zeros((int(people), int(people)))
    quality[a.astype(int), b.astype(int)] = value / value.max()
    return equal_teams(quality, int(size)), value.max() * (int(size) - 1) / 2


def large_teams(reference: Path, with_cp_sat: bool) -> None:
    header("Instance", "Best known", "GT", "`best`, 4 s", "Short by", "CP-SAT, 30 s")
    instances = {
        "Generated, 120 in teams of 12": (equal_teams(np.random.default_rng(0).random((120, 120)), 12), 1.0)
    }
    paths = {name: reference / "grouping" / f"{name}.txt.gz" for name in BEST_KNOWN}
    instances |= {name: read_grouping(path) for name, path in paths.items() if path.exists()}
    for name, (scenario, factor) in instances.items():
        played, best = (
            casc.solve(scenario, solver, time_limit=4).score * factor for solver in ("gt", "best")
        )
        known = BEST_KNOWN.get(name)
        compared = (f"{known:,.1f}", f"{1 - best / known:.2%}") if known else ("", "")
        theirs = cp_sat_score(scenario, factor) if with_cp_sat else "not run"
        row(name, compared[0], f"{played:,.1f}", f"{best:,.1f}", compared[1], theirs)


def proofs(reference: Path, with_cp_sat: bool) -> None:
    generated = casc.generate(
        300, 100, capacity=(3, 4), radius=(0.15, 0.2), remaining_time=9, quality="uniform"
    )
    cases = loaded(reference / "hard-cases", "medium", "medium-dense") | {"Generated, 300 × 100": generated}
    header(
        "Scenario", "`best`, 5 s", "30 s", "`exact`, 30 s", "Its bound", "Gap", "Its seconds", "CP-SAT, 30 s"
    )
    for name, scenario in cases.items():
        scores = [f"{casc.solve(scenario, 'best', time_limit=seconds).score:.2f}" for seconds in (5, 30)]
        exact = casc.solve(scenario, "exact", time_limit=30)
        row(
            name,
            *scores,
            *proved(exact),
            f"{exact.seconds:.0f}",
            cp_sat_score(scenario) if with_cp_sat else "not run",
        )


def rules(reference: Path, with_cp_sat: bool) -> None:
    cases = {"volunteers": casc.load("volunteers"), "Generated crews, 600 × 150": crews(600, 150)}
    folder = reference / "crews"
    cases |= loaded(folder, "small", "small-after", "short-handed", "large", "large-after")
    header("Scenario", "Seconds", "Unmet", "Changes", "Both proved fewest", "Net score", "Tight bound", "Gap")
    for name, scenario in cases.items():
        seconds = 3 if len(scenario.workers) < 100 else 10
        keep = folder / name.replace("-after", "-plan.csv") if name.endswith("-after") else None
        result = casc.solve(scenario, "best", bound="tight", time_limit=seconds, keep=keep)
        row(
            name,
            seconds,
            len(result.unmet),
            result.summary()["changes"],
            "yes" if result.fewest_proved else "no",
            *proved(result),
        )


def main() -> None:
    parts = {part.__name__: part for part in (crowds, large_teams, proofs, rules)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path, default=Path(__file__).parents[2] / "shared")
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--no-cp-sat", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", casc.CascWarning)
    for name in [arguments.only] if arguments.only else parts:
        parts[name](arguments.reference, not arguments.no_cp_sat)
        print()


if __name__ == "__main__":
    main()
