"""Programs written against a release keep working: `public_interface.txt` may gain, but never lose."""

import inspect
from pathlib import Path

import typer

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.cli import cli
from casc_widgets.solvers.registry import SOLVERS
from casc_widgets.studies.simulation import Day

LINES = Path(__file__).with_name("public_interface.txt").read_text("utf-8").splitlines()
PROMISED = dict(line.partition(":")[::2] for line in LINES if line and not line.startswith("#"))
NAMES = {name: getattr(casc, name) for name in casc.__all__} | {"lessons": lessons, "Day": Day}
COMMANDS = {f"casc {name}": command for name, command in typer.main.get_command(cli).commands.items()}


def test_every_top_level_name_and_command_is_a_deliberate_promise():
    assert {*casc.__all__, *(f"lessons.{name}" for name in lessons.__all__), *COMMANDS} <= set(PROMISED)


def test_commands_keep_their_flags_and_solvers_their_names():
    for name in (name for name in PROMISED if name.startswith("casc ")):
        flags = {flag for option in COMMANDS[name].params for flag in (*option.opts, *option.secondary_opts)}
        assert set(PROMISED[name].split()) <= flags, name
    assert set(PROMISED["solvers"].split()) <= set(SOLVERS)


def test_names_keep_their_members_and_arguments():
    for path, promised in PROMISED.items():
        if path == "solvers" or path.startswith("casc "):
            continue
        top, _, member = path.partition(".")
        owner = NAMES[top]
        if member == "*":
            assert set(promised.split()) <= {*dir(owner), *getattr(owner, "__annotations__", ())}, path
        elif promised:
            function = getattr(owner, member) if member else owner
            parameters = inspect.signature(
                function.__init__ if inspect.isclass(function) else function
            ).parameters
            ordered, _, named = (part.split() for part in promised.partition("*"))
            given = [name for name in parameters if name != "self"]
            assert given[: len(ordered)] == ordered and set(named) <= set(given), path
            assert all(
                parameters[name].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD for name in ordered
            ), path
