"""Install the package in a new, read-only environment outside the checkout, and use it as a user would."""

import argparse
import json
import math
import os
import signal
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from casc_widgets.datasets.bundled import bundled
from tests.browser import harness

ROOT = Path(__file__).parents[1]


def install(python: str, folder: Path, from_git: bool) -> Path:
    """Gives the new environment."""
    if from_git:
        source = f"git+{ROOT.as_uri()}"
    else:
        # By way of the source distribution, which is thereby checked too.
        subprocess.run([sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT], check=True)
        source = str(next(folder.glob("*.whl")))
    venv = folder / "venv"
    subprocess.run([python, "-m", "venv", venv], check=True)
    subprocess.run(
        [venv / "bin/pip", "install", "--quiet", "-c", ROOT / "constraints.txt", source], check=True
    )
    return venv


def make_read_only(venv: Path) -> list[str]:
    """Gives a prefix for commands, with which root gives up its right to write anywhere."""
    for path in [venv, *venv.rglob("*")]:
        if not path.is_symlink():
            path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    assert subprocess.run([*prefix, "test", "!", "-w", venv]).returncode == 0, (
        "The install is still writable."
    )
    return prefix


def use(casc: list[str], home: Path) -> None:
    env = {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache"), "PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}

    def solved(*arguments: str) -> dict[str, float]:
        command = [*casc, "solve", *arguments, "--json"]
        return json.loads(subprocess.check_output(command, cwd=home, env=os.environ | env))

    with harness.chromium() as browser:
        with harness.Server(*casc, "app", "--no-browser", cwd=home, env=env) as app:
            page = harness.visit(browser, app.url)
            harness.wait_for_voila(page, "svg.svg-figure")
            with page.expect_popup() as opened:
                page.get_by_role("link", name="Lessons").click()
            opened.value.get_by_role("link", name="Why teams matter").click()
            harness.wait_for_voila(opened.value, "svg.svg-figure")
            assert not harness.unexpected(page.problems), page.problems
            harness.leave(page)
            assert "Compiling" in app.stop(signal.SIGINT)
        print("casc app: draws the dashboard and a lesson")

        with harness.Server(*casc, "lab", "--no-browser", cwd=home, env=env) as lab:
            page = harness.visit(browser, lab.at("/lab/tree/app.ipynb"))
            harness.run_all_cells(page)
            expect(page.locator("svg.svg-figure").first).to_be_visible(timeout=harness.PATIENCE_MS)
            harness.leave(page)
            assert "Compiling" not in lab.stop(), "The compiled solvers were not kept."
        copies = {path.name: path for path in (home / "casc-notebooks").glob("*.ipynb")}
        assert set(copies) == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}
        assert all(path.stat().st_mode & stat.S_IWUSR for path in copies.values())
        print(f"casc lab: copies {len(copies)} notebooks and runs one")

    assert math.isclose(solved("wedding")["score"], 1.8)
    assert all(solved(name, "--solver", "gt")["score"] > 0 for name in bundled())
    print(f"casc solve: solves all {len(bundled())} bundled scenarios")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--git", action="store_true", help="install the last commit by git+file://, not a wheel"
    )
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install for")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="casc-install-") as name:
        venv, home = install(options.python, Path(name), options.git), Path(name) / "home"
        home.mkdir()
        use([*make_read_only(venv), str(venv / "bin/casc")], home)


if __name__ == "__main__":
    main()
