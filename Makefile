PYTHON ?= python3
VENV ?= .venv
MINUTES ?= 10
INSTANCES ?= ../shared/public
BIN := $(VENV)/bin
FOLDERS := instances models heuristics compare

.PHONY: demo test lint types soak bench claims

demo: $(VENV)/.installed
	$(BIN)/spindleshop compare example-4x5 --solvers cpsat,mip,moga

test: lint types
	$(BIN)/pytest -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# The folders install under the name spindleshop, so mypy sees them through links of that name.
types: $(VENV)/.installed-dev
	mkdir -p build/typing/spindleshop
	for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/typing/spindleshop/$$folder; done
	$(BIN)/mypy -p spindleshop

soak: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks.soak --minutes $(MINUTES)

bench: $(VENV)/.installed-bench
	INSTANCES="$(INSTANCES)" $(BIN)/python -m tests.benchmarks $(ONLY)

claims: $(VENV)/.installed-bench
	$(BIN)/python -m tests.benchmarks.claims build/claims

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@ $(VENV)/.installed
