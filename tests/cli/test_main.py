import os
import warnings

import pytest

import casc_widgets as casc
from casc_widgets.cli import cli

COMMANDS = ["app", "lab", "solve", "generate", "import", "simulate", "experiment"]


@pytest.fixture
def run_as_command(run_casc):
    def run(function):
        cli.command("trial")(function)
        try:
            return run_casc("trial")
        finally:
            cli.registered_commands.pop()

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_listed_and_has_help(run_casc, command):
    assert f" {command} " in run_casc("--help").out
    assert run_casc(command, "--help").code == 0


def test_the_version(run_casc):
    assert run_casc("--version") == (0, f"casc-widgets {casc.__version__}\n", "")


def test_bad_input_is_one_line_and_exit_2(run_as_command):
    assert run_as_command(lambda: casc.generate(-1))[:2] == (2, "")
    assert run_as_command(lambda: os.listdir("no such folder")) == (  # noqa: PTH208
        2,
        "",
        "Error: no such folder: No such file or directory.\n",
    )


def test_a_warning_is_one_line(run_as_command):
    outcome = run_as_command(lambda: warnings.warn("Look again.", casc.CascWarning, stacklevel=1))
    assert outcome == (0, "", "Warning: Look again.\n")


def test_a_bug_is_not_passed_off_as_bad_input(run_as_command):
    with pytest.raises(ZeroDivisionError):
        run_as_command(lambda: 1 / 0)
