PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock

.PHONY: all test lint pytest site lab bench oldest lock

all: .venv/installed
	$(BIN)/occurrence run

test: lint pytest

lint: .venv/site-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Each worker keeps to one core, and takes whole files in the order that tests/conftest.py gives.
# Three keep two cores busy, as one is often waiting for a kernel or a browser.
# glibc is to keep freed memory, as asking the system again for each large array is slow.
pytest: export OMP_NUM_THREADS = 1
pytest: export MALLOC_MMAP_THRESHOLD_ = 33554432
pytest: export MALLOC_TRIM_THRESHOLD_ = 268435456
pytest: .venv/site-installed
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

# Sphinx leaves its working files beside its output, so it builds in a folder of its own.
site: .venv/site-installed
	rm -rf site .occurrence-site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site . .occurrence-site/html
	mv .occurrence-site/html site
	rm -r .occurrence-site

# From the top, so that the notebooks' links to the docs and the library work.
lab: .venv/installed
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks \
		--ContentsManager.pre_save_hook=occurrence._cli.lab.before_save

bench: .venv/installed
	$(INSTALL) emcee pymc
	$(BIN)/python tests/benchmarks/run.py

# Needs uv. The oldest Python and packages that pyproject.toml allows. It leaves out the tests
# that compare stored output or a PDF's exact text, which hold only for the locked versions.
oldest:
	uv venv --quiet --clear --seed --python 3.11 .venv-oldest
	uv pip install --quiet --python .venv-oldest --resolution lowest-direct --editable ".[dask,test]"
	.venv-oldest/bin/pytest --ignore tests/test_site.py --ignore tests/test_notebooks.py \
		--deselect tests/report/test_pdf.py::test_a_rounded_pdf_is_sound_and_looks_the_same

# Needs uv. One set of versions serves every Python, so that all of them print the same numbers.
lock:
	uv pip compile pyproject.toml --quiet --extra dask --extra site --extra test --universal \
		--python-version 3.11 --fork-strategy fewest --no-header --no-annotate -o requirements.lock

.venv/installed: EXTRAS = dask,test
.venv/site-installed: EXTRAS = dask,site,test
.venv/installed .venv/site-installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"occurrence needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable ".[$(EXTRAS)]"
	touch .venv/installed $@
