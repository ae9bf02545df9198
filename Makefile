# make app     open the dashboard; pass more with ARGS="wedding --port 8866"
# make lab     open the lessons in JupyterLab
# make quick   run the quick tests, in under a minute
# make test    run all the tests, in a browser too; pick some with ARGS="tests/core"
# make lint    check style and types
# make bench   run the benchmarks
# make wheel   build a wheel, and try it in a new environment
# Each sets up what it needs in .venv. Choose the interpreter with PYTHON=...

VENV ?= .venv
BIN := $(VENV)/bin
PYTHON ?= $(shell for python in python3.13 python3.12 python3.11 python3 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# The tests of one file stay in one process, since they share servers and pages.
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: app lab quick test lint bench wheel browser compiled

app lab: $(VENV)/has-app
	@exec $(BIN)/casc $@ $(ARGS)

quick: compiled
	$(PYTEST) --ignore tests/browser -m "not slow" $(ARGS)

test: browser compiled
	$(PYTEST) $(ARGS)

# Once, so that the processes that run the tests do not all compile.
compiled: $(VENV)/has-dev
	@$(BIN)/python -m compileall -q casc_widgets
	@$(BIN)/python -c "from casc_widgets.cli.progress import compile_solvers; compile_solvers()"

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/has-bench browser
	$(BIN)/python -m benchmarks $(ARGS)

wheel: browser
	$(BIN)/python -m scripts.check_install $(ARGS)

browser: $(VENV)/has-dev
	@$(BIN)/python -m scripts.install_browser

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed, and none is on the PATH." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

EXTRAS_dev := [dev,cluster]
EXTRAS_bench := [bench]

$(VENV)/has-%: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into $(VENV). The first time, this takes a minute or two."
	@$(INSTALL) --editable ".$(EXTRAS_$*)"
	@touch $@
