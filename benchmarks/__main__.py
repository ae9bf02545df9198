"""Run the benchmarks, each in a process of its own. Each prints a Markdown table.

`python -m benchmarks [NAME ...] [--scenarios FOLDER]`
"""

import argparse
import os
import platform
import subprocess
import sys

SOLVING = ("speed", "quality", "cp_sat")
NAMES = (
    *SOLVING,
    "hard",
    "scale",
    "crowded",
    "limits",
    "startup",
    "browser",
    "classroom",
    "reading",
    "importing",
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; all by default")
parser.add_argument("--scenarios", help="a folder of scenarios, to use in place of the generated ones")
arguments = parser.parse_args()
if unknown := set(arguments.names) - set(NAMES):
    parser.error(f"there is no benchmark called {', '.join(sorted(unknown))}")

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
failed = False
for name in arguments.names or NAMES:
    print(f"\n## {name}\n", flush=True)
    folder = [arguments.scenarios] if arguments.scenarios and name in SOLVING else []
    failed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *folder]).returncode != 0
sys.exit(failed)
