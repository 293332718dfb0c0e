PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test build lint

run: build
	$(BIN)/sammy sample sample-models/bicycle.xml

test: lint
	$(BIN)/pytest -q

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# An editable install keeps running an old binary after an edit, so every target recompiles what changed.
build: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "setuptools>=77" "cython>=3.1"
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[dev,cluster]"
	touch $@
