"""Time and memory of loading large generated scenarios."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import casc_widgets as casc

from .common import header, row

# Each case has a process of its own, so that the peak memory is that case's.
MEASURE = """
import json, sys, time, warnings
from casc_widgets import load
warnings.simplefilter("ignore")
began = time.process_time()
load(sys.argv[1])
seconds = time.process_time() - began
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([seconds, int(peak.split()[1]) / 1e3]))
"""


def write(folder: Path, tables: dict[str, pd.DataFrame], **dialect: str) -> Path:
    folder.mkdir()
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False, **dialect)
    return folder


def cases(root: Path) -> dict[str, Path]:
    large = casc.generate(100_000, 50_000, radius=(0.01, 0.015))
    tables = {"workers": large.workers, "tasks": large.tasks, "memberships": large.cooperation}
    rng, ids = np.random.default_rng(0), large.workers["id"].to_numpy()
    start = pd.Timestamp("2026-05-13") + pd.to_timedelta(rng.integers(0, 86_400, len(ids)), unit="s")
    dated = {
        "workers": large.workers.assign(arrival=start.strftime("%d/%m/%Y %H:%M:%S")),
        "tasks": large.tasks.assign(deadline="14/05/2026 12:00"),
    }
    a, b = np.divmod(rng.choice(5_000**2, 1_000_000, replace=False), 5_000)
    few = {"workers": large.workers[:5_000], "tasks": large.tasks[:1_000]}
    pairs = pd.DataFrame({"worker_a": ids[a], "worker_b": ids[b], "quality": rng.random(len(a))})
    matrix = pd.DataFrame(rng.random((1_000, 1_000)).round(3), columns=ids[:1_000])
    matrix.insert(0, "worker", ids[:1_000])
    with pd.ExcelWriter(root / "plan.xlsx") as book:
        for name, table in {**few, "cooperation": pairs[:50_000]}.items():
            table.to_excel(book, sheet_name=name, index=False)
    return {
        "100,000 workers, 50,000 tasks, memberships": write(root / "a", tables),
        "The same with semicolons and decimal commas": write(root / "b", tables, sep=";", decimal=","),
        "100,000 workers with local date-times": write(root / "c", tables | dated),
        "1,000,000 cooperation rows": write(root / "d", few | {"cooperation": pairs}),
        "A 1,000 × 1,000 matrix": write(root / "e", few | {"cooperation": matrix}),
        "A workbook of 56,000 rows": root / "plan.xlsx",
    }


def main() -> None:
    header("Input", "CPU seconds", "Peak MB")
    with tempfile.TemporaryDirectory() as root:
        for label, path in cases(Path(root)).items():
            done = subprocess.run([sys.executable, "-c", MEASURE, path], stdout=subprocess.PIPE, check=True)
            seconds, megabytes = json.loads(done.stdout)
            row(label, f"{seconds:.1f}", f"{megabytes:.0f}")


if __name__ == "__main__":
    main()
