PYTHON ?= python3
BIN := .venv/bin

.PHONY: all test lab bench lock

all: .venv/installed
	$(BIN)/occurrence run

test: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

lab: .venv/installed
	$(BIN)/jupyter lab notebooks

bench: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint requirements.lock emcee pymc
	$(BIN)/python tests/benchmarks/run.py

# Needs uv. One set of versions serves every Python, so that all of them print the same numbers.
lock:
	uv pip compile pyproject.toml --quiet --extra dask --extra test --universal \
		--python-version 3.11 --fork-strategy fewest --no-header --no-annotate -o requirements.lock

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"occurrence needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
