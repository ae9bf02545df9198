"""The rules that hold across the project: its layers, and the files that must agree."""

import ast
import re
import subprocess
import sys
import tomllib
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

MAY_IMPORT = {
    "core": set(),
    "solvers": {"core"},
    "datasets": {"core"},
    "studies": {"core", "solvers", "datasets"},
    "widgets": {"core", "solvers", "datasets", "studies"},
    "lessons": {"core", "solvers", "datasets", "studies", "widgets"},
    "cli": {"core", "solvers", "datasets", "studies", "widgets"},
}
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


def test_every_layer_has_a_rule():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    allowed = MAY_IMPORT[layer] | {layer, "__version__"}
    for path, module in imports_under(PACKAGE / layer):
        top, second, *_ = [*module.split("."), None]
        assert top != "casc_widgets" or second in allowed, f"{path} imports {module}"
        assert top not in INTERFACE_LIBRARIES or layer in ("widgets", "lessons", "cli"), (
            f"{path} imports {top}"
        )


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
