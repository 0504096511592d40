PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m uv pip install --quiet --system-certs --compile-bytecode --constraint constraints.txt

.PHONY: demo test lint benchmarks

demo: .venv/.product
	@.ci/system-packages pdf
	$(BIN)/stacktest serve --demo $(if $(PORT),--port $(PORT))

test: lint
	@.ci/system-packages pdf checks
	$(BIN)/pytest --numprocesses=auto --dist=worksteal --quiet
	$(BIN)/python -m tests.postgresql --numprocesses=auto --dist=worksteal --quiet

lint: .venv/.checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/.checks
	@.ci/system-packages pdf checks
	$(BIN)/python -m tests.benchmarks

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable .
	@touch $@

.venv/.checks: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable ".[dev]"
	@touch $@
