PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo check lint test

demo: $(VENV)/installed
	$(BIN)/slotfit solve data/examples/first.json
	$(BIN)/slotfit crosscheck data/examples/first.json --methods cpsat,milp,ptas

check: lint test

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[plot,excel]"
	$(BIN)/python -m compileall -q solver formulations
	$(BIN)/python -m slotfit.hybrid.compiled
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q solver formulations
	$(BIN)/python -m slotfit.hybrid.compiled
	touch $@
