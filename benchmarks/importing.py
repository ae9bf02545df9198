"""Time and peak memory of `casc import` on generated files of each layout.

    python -m benchmarks.importing [--rows 5000000]

It needs Linux or macOS and 1 GB of temporary disk space. It exits 1 if an import passes 1 GB of memory.
"""

import argparse
import gzip
import multiprocessing
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

LIMIT_MB = 1000
PIECE = 250_000
CASES = {
    "Meetup, three files, Hong Kong": ("meetup", "--box", "hong-kong", "--min-groups", "1"),
    "SNAP, gzipped, Hong Kong": ("snap.txt.gz", "--box", "hong-kong", "--day"),
    "SNAP, gzipped, everything kept": ("snap.txt.gz", "--day"),
    "Check-ins and venues, everything kept": ("checkins", "--day", "--unit-square"),
}


def write(path: Path, header: str, rows: int, lines: Callable[[np.ndarray], Iterable[str]]) -> None:
    path.parent.mkdir(exist_ok=True)
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as file:
        file.write(header)
        for start in range(0, rows, PIECE):
            file.writelines(lines(np.arange(start, min(start + PIECE, rows))))


def generate(folder: Path, rows: int) -> None:
    """Check-ins have Gowalla's proportions: 60 a user and 5 a venue. One place in 100 is in Hong Kong."""
    draws = np.random.default_rng(0)
    lon, lat = draws.uniform(-170, 170, rows), draws.uniform(-60, 70, rows)
    lon[::100], lat[::100] = (
        draws.uniform(*ends, len(lon[::100])) for ends in ((113.9, 114.2), (22.3, 22.5))
    )
    lon, lat = lon.round(8).tolist(), lat.round(8).tolist()
    venues = rows // 5

    def visits(at: np.ndarray) -> Iterable[tuple[int, int, int]]:
        visited = draws.integers(venues, size=len(at))
        return zip((at // 60).tolist(), visited.tolist(), (at % 24).tolist(), strict=True)

    for name in ("user", "event"):
        path = folder / "meetup" / f"{name}_lon_lat.csv"
        write(path, "", rows, lambda at: (f"{i},{lon[i]},{lat[i]}\n" for i in at.tolist()))
    path = folder / "meetup" / "user_group.csv"
    write(path, "", rows, lambda at: (f"{i // 2},{i * 7919 % 97_587}\n" for i in at.tolist()))
    write(
        folder / "snap.txt.gz",
        "",
        rows,
        lambda at: (f"{u}\t2010-10-19T{h:02}:55:27Z\t{lat[v]}\t{lon[v]}\t{v}\n" for u, v, h in visits(at)),
    )
    path = folder / "checkins" / "checkins.csv"
    write(
        path, "user,venue,hour_of_week\n", rows, lambda at: (f"{u},{v},{h + 1}\n" for u, v, h in visits(at))
    )
    path = folder / "checkins" / "venues.csv"
    write(path, "venue,lat,lon\n", venues, lambda at: (f"{v},{lat[v]},{lon[v]}\n" for v in at.tolist()))


def measure(folder: Path, arguments: tuple[str, ...]) -> tuple[float, float, str]:
    """CPU seconds and peak resident MB of the whole process, and what it wrote."""
    command = [sys.executable, "-m", "casc_widgets", "import", *arguments, "--out", "out.zip"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        _, status, usage = os.wait4(process.pid, 0)
        seconds, report = usage.ru_utime + usage.ru_stime, process.communicate()[0]
    if status:
        sys.exit(f"Failed: casc import {' '.join(arguments)}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return seconds, megabytes, report.rpartition("out.zip: ")[2].partition(".")[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000, help="in each large file")
    rows, peaks = parser.parse_args().rows, []
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, because a child's peak memory starts from its parent's.
        writer = multiprocessing.Process(target=generate, args=(Path(name), rows))
        writer.start()
        writer.join()
        print(f"| {rows:,} rows a file | Kept | CPU seconds | Peak MB |\n|---|---|---|---|")
        for label, arguments in CASES.items():
            seconds, megabytes, kept = measure(Path(name), arguments)
            peaks.append(megabytes)
            print(f"| {label} | {kept} | {seconds:.0f} | {megabytes:.0f} |", flush=True)
    sys.exit(max(peaks) > LIMIT_MB)


if __name__ == "__main__":
    main()
