PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test soak lint bench commands pictures

demo: .venv/installed
	$(BIN)/qcstation demo

test: .venv/installed-test
	$(BIN)/pytest -n auto --maxprocesses 4

soak: .venv/installed-test .venv/installed-plant
	QCSTATION_SOAK=1 $(BIN)/pytest -n 2 -rP tests/test_endurance.py tests/test_power_loss.py \
		tests/bench/test_simulated_operator.py tests/plant/test_many_benches.py

lint: .venv/installed-lint .venv/installed-test .venv/installed-plant
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy --strict
	$(BIN)/mypy --strict --platform win32

# Rewrites docs/reference/commands.md from the program's help.
commands: .venv/installed
	$(BIN)/python tests/write_command_reference.py

# Redraws docs/pictures. It needs the Debian packages fonts-dejavu-core and poppler-utils.
pictures: .venv/installed-test
	$(BIN)/python tests/draw_screens.py

# `make bench ONLY="latency start"` runs some of them. All take about half an hour, and need Linux.
ONLY ?= latency beside_import painting start many_parts history memory export importing statistics_speed signals match
bench: .venv/installed-test .venv/openhtf/installed
	$(BIN)/python -m compileall -q qcstation drivers fixtures config
	@set -e; for name in $(ONLY); do echo "== $$name"; PYTHONPATH=tests $(BIN)/python -m benchmarks.$$name; done

# A baseline only, kept apart so that its dependencies never meet ours.
.venv/openhtf/installed: | $(BIN)/python
	$(PYTHON) -m venv .venv/openhtf
	.venv/openhtf/bin/python -m pip install --quiet openhtf==1.6.3 pyserial==3.5
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	touch $@
