"""Whole processes: the first solve, which compiles everything, and the commands after it."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import casc_widgets

from .common import header, row


def seconds(arguments: str, cache: str) -> float:
    command, began = [Path(sys.executable).with_name("casc"), *arguments.split()], time.perf_counter()
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    compileall.compile_dir(Path(casc_widgets.__file__).parent, quiet=1)  # as installing does
    header("Command", "Seconds")
    with tempfile.TemporaryDirectory() as cache:
        row("`casc solve wedding`, compiling from cold", f"{seconds('solve wedding', cache):.1f}")
        for arguments in ("--help", "solve wedding", "solve opening --solver gt", "solve opening"):
            row(f"`casc {arguments}`", f"{median(seconds(arguments, cache) for _ in range(5)):.2f}")


if __name__ == "__main__":
    main()
