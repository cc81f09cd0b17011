PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test soak lint bench

demo: .venv/installed
	$(BIN)/qcstation demo

test: .venv/installed-test
	$(BIN)/pytest -n auto --maxprocesses 4

soak: .venv/installed-test
	QCSTATION_SOAK=1 $(BIN)/pytest -n 2 -rP tests/test_endurance.py

lint: .venv/installed-lint .venv/installed-test .venv/installed-plant
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/mypy --strict --platform win32

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	touch $@
