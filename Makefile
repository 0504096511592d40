PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m uv pip install --quiet --system-certs --compile-bytecode --constraint constraints.txt
PYTEST_OPTIONS := --numprocesses=auto --dist=worksteal --quiet

# Without cached bytecode, each process that the tests start compiles the project afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint benchmarks programs

demo: .venv/.product
	@.ci/system-packages pdf
	$(BIN)/stacktest serve --demo $(if $(PORT),--port $(PORT))

test:
	@$(MAKE) --no-print-directory --jobs=2 programs lint
	$(BIN)/pytest $(PYTEST_OPTIONS)
	$(BIN)/python -m tests.postgresql $(PYTEST_OPTIONS)

lint: .venv/.checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: programs .venv/.checks
	$(BIN)/python -m tests.benchmarks

programs:
	@.ci/system-packages pdf checks

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable .
	@touch $@

.venv/.checks: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable ".[dev]"
	@touch $@
