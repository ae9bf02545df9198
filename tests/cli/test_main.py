import io
import os
import sys
import warnings

import pytest

import casc_widgets as casc
from casc_widgets.cli import cli, main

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


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_no_command_fails_on_a_letter_that_the_output_lacks(encoding, tmp_path, monkeypatch):
    def run(*arguments):
        streams = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as stopped:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            main(list(arguments))
        return stopped.value.code or 0, "".join(each.buffer.getvalue().decode(encoding) for each in streams)

    monkeypatch.chdir(tmp_path)
    rows = [f"u{at},v{at % 2},40.7,-74.0" for at in range(6)]
    (tmp_path / "名.csv").write_text("\n".join(["user,venue,lat,lon", *rows]), "utf-8")
    for expected, line in (
        (0, "import 名.csv --out 名"),
        (0, "solve 名 --solver gt"),
        (0, "simulate 名 --interval 1 --out 名"),
        (0, "generate --workers 5 --out 名.zip"),
        (2, "solve 名名"),
    ):
        code, said = run(*line.split())
        assert (code, "\\u540d" in said) == (expected, True), line
    assert run("solve", "--名")[0] == 2
    for command in COMMANDS:
        code, said = run(command, "--help")
        assert (code, "Usage" in said, "\\u25" in said) == (0, True, False)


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
