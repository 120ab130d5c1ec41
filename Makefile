# Each target sets up what it needs in a virtual environment of its own. Choose a Python with: make PYTHON=python3.12
PYTHON ?= python3
VENV ?= .venv
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := $(VENV)/$(SCRIPTS)
# The peers hold some libraries back, so they are kept apart.
BENCH := .venv-bench/$(SCRIPTS)

.PHONY: demo test lint bench validate example

demo: $(VENV)/.has-program
	$(BIN)/eegbands demo

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 8

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv-bench/.ready
	$(BENCH)/python -m compileall -q eegbands
	$(BENCH)/python benchmarks/run.py $(SECTIONS)

validate: .venv-bench/.ready
	$(BENCH)/python benchmarks/validation.py
	$(BENCH)/python benchmarks/aperiodic.py
	$(BENCH)/python benchmarks/artefacts.py
	$(BENCH)/python benchmarks/false_positives.py

example: $(VENV)/.has-test
	$(BIN)/python docs/make_example.py

$(VENV)/pyvenv.cfg .venv-bench/pyvenv.cfg:
	$(PYTHON) -m venv $(@D)

$(VENV)/.has-program: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@

.venv-bench/.ready: pyproject.toml | .venv-bench/pyvenv.cfg
	$(BENCH)/python -m pip install --quiet --editable ".[bench]"
	@touch $@
