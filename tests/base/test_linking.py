"""Our changes to Numba's way of compiling and loading give the answers that Python gives."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from typing import NamedTuple
import numba, numpy as np
numba.__version__ = sys.argv[1] or numba.__version__
from casc_widgets.base.compiled import inlined, kernel, subroutine
from casc_widgets.base.references import by_reference

class Inner(NamedTuple):
    factor: float
    values: np.ndarray

@by_reference
class Outer(NamedTuple):
    flag: bool
    inner: Inner
    out: np.ndarray

@inlined
def scaled(inner, at):
    return inner.factor * inner.values[at]

@subroutine
def add(outer, at):
    outer.out[0] += scaled(outer.inner, at) if outer.flag else 0.0

@kernel
def add_ends(outer):
    add(outer, 0)
    add(outer, -1)

@kernel
def add_twice(outer):
    add_ends(outer)
    add_ends(outer)

outer = Outer(True, Inner(0.5, np.array([1.0, 10.0, 100.0])), np.zeros(1))
globals()[sys.argv[2]](outer)
print(outer.out[0], len(add_ends.stats.cache_hits), len(add.signatures))
"""


def run(folder, version, name):
    script = folder / "script.py"
    if not script.exists():
        script.write_text(SCRIPT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    done = subprocess.run(
        [sys.executable, script, version, name], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.slow
@pytest.mark.parametrize("version", ["", "99.0"], ids=["this Numba", "an unknown Numba"])
def test_a_new_kernel_can_call_one_that_was_loaded(tmp_path, version):
    assert run(tmp_path, version, "add_ends") == ["50.5", "0", "1"]
    assert run(tmp_path, version, "add_twice") == ["101.0", "1", "0"]
