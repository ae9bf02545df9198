"""Programs written against a release keep working: the `public_*` files may gain, but never lose."""

import doctest
import inspect
import json
import re
from pathlib import Path

import ipywidgets
import pytest
import typer

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.cli import cli
from casc_widgets.solvers.registry import SOLVERS
from casc_widgets.studies.simulation import Day
from casc_widgets.widgets.parts.ui import close_all

HERE = Path(__file__).parent
LINES = (HERE / "public_interface.txt").read_text("utf-8").splitlines()
PROMISED = dict(line.partition(":")[::2] for line in LINES if line and not line.startswith("#"))
DEFAULTS = json.loads((HERE / "public_defaults.json").read_text("utf-8"))
NAMES = {name: getattr(casc, name) for name in casc.__all__} | {"lessons": lessons, "Day": Day}
COMMANDS = {f"casc {name}": command for name, command in typer.main.get_command(cli).commands.items()}
PATHS = [path for path in PROMISED if path.partition(".")[0] in NAMES and not path.endswith("*")]


def find(path):
    top, _, member = path.partition(".")
    return getattr(NAMES[top], member) if member else NAMES[top]


def parameters_of(path):
    """Only those that are promised: a class may have an internal constructor."""
    if not PROMISED.get(path):
        return {}
    function = find(path)
    parameters = inspect.signature(function.__init__ if inspect.isclass(function) else function).parameters
    return {name: parameter for name, parameter in parameters.items() if name != "self"}


def defaults_of(path):
    """By argument or flag. One that is required has none."""
    if path in COMMANDS:
        options = COMMANDS[path].params
        return {option.opts[0]: repr(option.default) for option in options if not option.required}
    return {name: repr(p.default) for name, p in parameters_of(path).items() if p.default is not p.empty}


def test_every_top_level_name_command_and_flag_is_a_deliberate_promise():
    assert {*casc.__all__, *(f"lessons.{name}" for name in lessons.__all__), *COMMANDS} <= set(PROMISED)
    for name, command in COMMANDS.items():
        flags = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
        assert {flag for flag in flags if flag.startswith("--")} == set(PROMISED[name].split()), name


def test_solvers_keep_their_names():
    assert set(PROMISED["solvers"].split()) <= set(SOLVERS)


def test_classes_keep_their_members():
    for path in (path for path in PROMISED if path.endswith("*")):
        owner = NAMES[path.partition(".")[0]]
        assert set(PROMISED[path].split()) <= {*dir(owner), *getattr(owner, "__annotations__", ())}, path


def test_functions_keep_their_arguments():
    for path in PATHS:
        parameters = parameters_of(path)
        ordered, _, named = (part.split() for part in PROMISED[path].partition("*"))
        assert list(parameters)[: len(ordered)] == ordered and set(named) <= set(parameters), path
        assert all(parameters[name].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD for name in ordered), path


def test_arguments_and_flags_keep_their_defaults():
    for path, promised in DEFAULTS.items():
        assert promised.items() <= defaults_of(path).items(), path


def test_solve_keeps_the_defaults_that_none_stands_for():
    result = casc.solve(casc.generate(10, 3))
    assert (result.solver, result.upper_bound) == ("best", None)
    assert result.settings == {
        "seed": 0,
        "start": "tpg",
        "order": "fixed",
        "epsilon": 0.05,
        "time_limit": None,
    }


@pytest.mark.parametrize("command", [name for name in PROMISED if name.startswith("json ")])
def test_json_keeps_its_keys(command, run_casc):
    outcome = run_casc(*command.split()[1:], "--json")
    assert set(PROMISED[command].split()) <= set(json.loads(outcome.out))


def documented():
    """Every public class and function, methods included."""
    members = [
        f"{path[:-1]}{name}" for path in PROMISED if path.endswith("*") for name in PROMISED[path].split()
    ]
    methods = [
        path
        for path in members
        if inspect.isroutine(getattr(NAMES[path.split(".")[0]], path.split(".")[1], 0))
    ]
    return sorted({*PATHS, *methods, "Day"})


@pytest.mark.slow
@pytest.mark.parametrize("path", documented())
def test_the_docstring_names_each_argument_and_its_example_runs(path, tmp_path, monkeypatch, own_solvers):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(find(path))
    prose = text.partition("Example")[0]
    assert [name for name in parameters_of(path) if not re.search(rf"\b{name}\b", prose)] == []
    example = doctest.DocTestParser().get_doctest(text, {}, path, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False)
    close_all([value for value in example.globs.values() if isinstance(value, ipywidgets.Widget)])
    assert attempted and not failed


@pytest.mark.slow
def test_a_type_checker_sees_every_public_name(tmp_path):
    from mypy import api

    names = [*casc.__all__, *(f"lessons.{name}" for name in lessons.__all__)]
    lines = ["import casc_widgets as casc", "import casc_widgets.lessons", "casc.slove()"]
    lines += ["casc.solve(casc.load('wedding')).score + ''", *(f"reveal_type(casc.{name})" for name in names)]
    (tmp_path / "user.py").write_text("\n".join(lines))
    root = HERE.parent
    out, _, _ = api.run(
        [
            str(tmp_path / "user.py"),
            str(root / "casc_widgets"),
            f"--config-file={root / 'pyproject.toml'}",
            f"--cache-dir={root / '.mypy_cache'}",
        ]
    )
    errors = re.findall(r"user.py:(\d+): error", out)
    revealed = re.findall(r'Revealed type is "(.*)"', out)
    assert errors == ["3", "4"] and len(revealed) == len(names), out
    assert all(kind.startswith("def (") for kind in revealed), revealed
    assert (root / "casc_widgets/py.typed").exists()
