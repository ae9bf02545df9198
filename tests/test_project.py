"""The rules that hold across the project: its layers, and the files that must agree."""

import ast
import re
import subprocess
import sys
import tomllib
from collections import Counter
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import casc_widgets as casc

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "casc_widgets"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]

# Each may import only those before it.
LAYERS = ["base", "tables", "core", "datasets", "solvers", "exports", "studies", "widgets", "lessons", "cli"]
MOST_FILES = 20
INTERFACE_LIBRARIES = {"ipywidgets", "bqplot", "traitlets", "IPython", "voila", "jupyterlab", "typer"}


def imports_under(folder):
    """(file, module) for every import, those inside functions too."""
    for path in folder.rglob("*.py"):
        package = ".".join(path.relative_to(ROOT).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((path, f"{module}.{alias.name}") for alias in node.names)


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return set(done.stderr.split())


def file_of(module):
    """The file that an import loads, or None if it is not ours."""
    path = ROOT.joinpath(*module.split("."))
    while PACKAGE in path.parents:
        for file in (path.with_name(f"{path.name}.py"), path / "__init__.py"):
            if file.name in {sibling.name for sibling in file.parent.glob("*.py")}:
                return file
        path = path.parent
    return None


def test_every_layer_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    allowed = {*LAYERS[: LAYERS.index(layer) + 1], "__version__"}
    allowed -= {"exports": {"solvers"}, "cli": {"lessons"}}.get(layer, set())
    for path, module in imports_under(PACKAGE / layer):
        top, second, *_ = [*module.split("."), None]
        assert top != "casc_widgets" or second in allowed, f"{path} imports {module}"
        assert top not in INTERFACE_LIBRARIES or layer in ("widgets", "lessons", "cli"), (
            f"{path} imports {top}"
        )


@pytest.mark.parametrize("unit", [lambda file: file, lambda file: file.parent], ids=["files", "folders"])
@pytest.mark.slow
def test_imports_have_no_cycle(unit):
    graph = TopologicalSorter()
    for path, module in imports_under(PACKAGE):
        target = file_of(module)
        if target is not None and unit(target) != unit(path):
            graph.add(unit(path), unit(target))
    assert len(list(graph.static_order())) > len(LAYERS)


def test_no_folder_is_crowded():
    files = Counter(path.parent for path in PACKAGE.rglob("*.*") if "__pycache__" not in path.parts)
    assert {folder: count for folder, count in files.items() if count > MOST_FILES} == {}


def nodes(kind):
    for path in PACKAGE.rglob("*.py"):
        yield from (
            (path, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, kind)
        )


def test_no_class_name_is_used_twice():
    names = Counter(node.name.lstrip("_") for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_a_line_assigns_one_thing_unless_it_swaps():
    for path, node in nodes(ast.Assign):
        sides = (node.targets[0], node.value)
        if all(isinstance(side, ast.Tuple) for side in sides):
            left, right = (sorted(map(ast.unparse, side.elts)) for side in sides)
            assert left == right, f"{path}:{node.lineno}"


def test_solving_from_a_script_loads_no_interface_library():
    loaded = loaded_by("import casc_widgets as casc; casc.solve(casc.load('wedding')).assignment")
    assert "numba" in loaded and not loaded & {*INTERFACE_LIBRARIES, "matplotlib"}


def test_help_loads_nothing_heavy():
    loaded = loaded_by("from casc_widgets.cli import main; main(['--help'])")
    assert "typer" in loaded and not loaded & {"numpy", "pandas", "tornado", "ipywidgets"}


def test_every_library_that_is_imported_is_a_dependency():
    listed = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"]
    declared = {canonicalize_name(Requirement(line).name) for line in listed} | {"distributed"}
    providers = packages_distributions()
    for path, module in imports_under(PACKAGE):
        top = module.partition(".")[0]
        if top not in sys.stdlib_module_names and top != "casc_widgets":
            assert declared & set(map(canonicalize_name, providers[top])), f"{path} imports {top}"


def test_the_conda_environment_asks_for_what_the_package_does():
    python, *libraries, _, with_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    as_on_pypi = [line.replace("matplotlib-base", "matplotlib").replace("_", "-") for line in libraries]
    assert python.startswith(f"python{PROJECT['requires-python']}")
    assert as_on_pypi == PROJECT["dependencies"]
    assert with_pip == {"pip": ["--editable ."]}


def test_every_dependency_is_pinned_within_its_range():
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert (citation["version"], citation["license"]) == (casc.__version__, PROJECT["license"])
