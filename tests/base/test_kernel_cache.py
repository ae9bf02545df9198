"""A damaged or unwritable cache of compiled code never stops a run."""

import os
import subprocess
import sys

import pytest

from casc_widgets.base.kernel_cache import source_digest

pytestmark = pytest.mark.slow

SCRIPT = """
import numpy as np
from casc_widgets.base.lists import _add_values, sums_over
(total,) = sums_over(np.array([0, 2]), np.array([0, 1]), np.array([2, 3]))
print(total / 2, "loaded" if _add_values.stats.cache_hits else "compiled")
"""


def run(cache, before=""):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", before + SCRIPT], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


@pytest.mark.parametrize(("ending", "kept_bytes"), [("nbi", 0), ("nbc", 0), ("nbc", 200)])
def test_a_file_that_was_cut_short_is_compiled_again_and_replaced(tmp_path, ending, kept_bytes):
    run(tmp_path)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:kept_bytes])
    assert run(tmp_path) == ("2.5 compiled", "")
    assert run(tmp_path) == ("2.5 loaded", "")


def test_with_no_folder_to_write_in_it_runs_and_says_so(tmp_path):
    (tmp_path / "file").touch()
    out, err = run(tmp_path / "file" / "cache")
    assert out == "2.5 compiled" and err.count("cannot be saved") == 1


@pytest.mark.skipif(os.name != "posix", reason="It limits the size of files.")
def test_on_a_full_disk_it_runs_and_says_so(tmp_path):
    out, err = run(tmp_path, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
    assert out == "2.5 compiled" and err.count("cannot be saved") == 1


def test_a_change_to_compiled_code_in_any_folder_gives_a_new_cache(tmp_path):
    file = tmp_path / "solvers" / "deep" / "down.py"
    file.parent.mkdir(parents=True)
    digests = set()
    for decorator in ("kernel", "inlined", "subroutine", "view"):
        for body in ("1", "2"):
            file.write_text(f"@{decorator}\ndef f():\n    return {body}\n")
            digests.add(source_digest(tmp_path))
    assert len(digests) == 8
