"""Fixtures for every test."""

import signal
from pathlib import Path
from typing import NamedTuple

import pytest

from casc_widgets.cli import main
from casc_widgets.solvers.registry import SOLVERS


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def run_casc(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def shared():
    """Reference data that is not part of the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("The reference data in ../shared is not here.")
    return folder


@pytest.fixture
def own_solvers():
    """Solvers that the test registers are forgotten after it."""
    before = dict(SOLVERS)
    yield
    SOLVERS.clear()
    SOLVERS.update(before)


@pytest.fixture
def ctrl_c():
    """Ctrl-C raises KeyboardInterrupt, also if the tests were started in the background, which ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
