PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench mutate clean

run: .venv/.run
	$(BIN)/jetrewrite run examples/kdv_travelling_waves.jet

test: lint
	$(BIN)/pytest -q -n auto

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.run
	$(BIN)/python -m benchmarks $(if $(WRITE),--write) $(PARTS)

mutate: .venv/.run
	$(BIN)/python -m tools.mutate

clean:
	rm -rf .venv

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	$(BIN)/python -m compileall -q rewrite
	touch $@

.venv/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[test]"
	$(BIN)/python -m compileall -q rewrite
	touch $@ .venv/.run
