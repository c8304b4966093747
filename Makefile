PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DATA := $(abspath ../shared/data)
PYTEST := $(BIN)/python -m pytest -n 2 --dist worksteal

# Many tests start a new Python, which would otherwise compile each module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-all test-calibration coverage test-bounds test-lowest lint docs notebooks bench check-wheel check-git pictures

demo: $(VENV)/.has-package
	@$(BIN)/hnx-percolation

test: $(VENV)/.has-test
	$(PYTEST) -m "not slow and not calibration" --durations 10

test-slow: $(VENV)/.has-test
	$(PYTEST) -m "slow or calibration" --durations 10

test-all: $(VENV)/.has-test
	$(PYTEST)

test-calibration: $(VENV)/.has-test
	$(PYTEST) -m calibration

coverage: $(VENV)/.has-test
	$(PYTEST) --cov

# Kernels with bounds checks must not share a cache with those without.
test-bounds: $(VENV)/.has-test
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(abspath $(VENV))/numba-bounds $(PYTEST) -m kernels

test-lowest:
	mkdir -p build
	sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > build/lowest.txt
	$(MAKE) test-all VENV=.venv-lowest PIP_OPTIONS="--constraint build/lowest.txt"

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict hnx_percolation
	npx --yes eslint@9 hnx_percolation

docs: $(VENV)/.has-docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env docs build/html

# Without the reference data, notebooks 3, 4 and 6 would download it, so they are left out.
notebooks: $(VENV)/.has-dev
	PATH="$(abspath $(BIN)):$$PATH" HNX_PERCOLATION_DATA="$(DATA)" $(PYTEST) --nbmake \
		$(if $(wildcard $(DATA)),notebooks,notebooks/[125]*.ipynb)

bench: $(VENV)/.has-bench
	@$(BIN)/python -m benchmarks $(SECTIONS)

pictures: $(VENV)/.has-test
	$(BIN)/python docs/pictures.py docs

check-wheel:
	rm -rf dist
	$(PYTHON) -m venv build/wheel-venv
	build/wheel-venv/bin/python -m pip wheel --quiet --no-deps --wheel-dir dist .
	! $(PYTHON) -m zipfile --list dist/*.whl | tail -n +2 | grep -Ev '^hnx_percolation(/|-.*\.dist-info/)'
	PYTHON=$(PYTHON) bash .ci/check-install "$$PWD"/dist/*.whl

check-git:
	PYTHON=$(PYTHON) bash .ci/check-install "git+file://$$PWD"

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV)" >&2
	@$(BIN)/python -m pip install --quiet $(PIP_OPTIONS) --editable "$(if $(filter package,$*),.,.[$*])"
	@touch $@
