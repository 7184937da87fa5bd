PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PEERS ?= 0
LOWEST = .venv-lowest

.PHONY: demo check lint test docs test-lowest bench

demo: $(VENV)/installed
	$(BIN)/slotfit solve data/examples/first.json
	$(BIN)/slotfit crosscheck data/examples/lpt-misses.json --methods lpt,ptas,cpsat,milp

check: lint docs test

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

# The manual, with its generated references, in build/manual. Any warning fails the build.
docs: $(VENV)/installed-dev
	$(BIN)/mkdocs build --strict

# The tests on the lowest versions that pyproject.toml allows. pip cannot choose those, and uv can.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable ".[all,tests]"
	$(LOWEST)/bin/python -m slotfit.hybrid.compiled
	$(LOWEST)/bin/pytest -q -n auto --maxprocesses 4

# PEERS=N also runs CP-SAT on every Nth line.
bench: $(VENV)/installed
	$(BIN)/python benchmarks/suites.py data/suites/reservations.jsonl,peers=$(PEERS) \
	    data/suites/digits.jsonl,peers=$(PEERS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[plot,excel,prove]"
	$(BIN)/python -m compileall -q solver formulations
	$(BIN)/python -m slotfit.hybrid.compiled
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q solver formulations
	$(BIN)/python -m slotfit.hybrid.compiled
	touch $@
