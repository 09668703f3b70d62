PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/stubs
MICROPYTHON_STUBS := 1.25.*

.DEFAULT_GOAL := help
.PHONY: help run sim test check flash test-board data score bench figures

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

run: $(VENV)/.base ## Replay the built-in recording on the simulated watch
	@$(BIN)/wristrate replay

sim: $(VENV)/.base ## Serve the watch to a browser
	@$(BIN)/wristrate sim

test: $(VENV)/.dev ## Run the host tests
	$(BIN)/pytest -n auto

check: $(VENV)/.dev $(STUBS)/.rp2 ## Run the linter and the type checker
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy tools boards/simulator
	$(BIN)/mypy --config-file firmware/mypy.ini --custom-typeshed-dir $(STUBS)/rp2 firmware

flash: $(VENV)/.base ## Install the firmware: BOARD=name [PORT=...]
	@$(BIN)/wristrate flash $(if $(BOARD),--board "$(BOARD)") $(if $(PORT),--port "$(PORT)")

test-board: $(VENV)/.dev ## Run the tests on the emulated RP2040
	$(BIN)/pytest -n auto -m emulator

data: $(VENV)/.base ## Download the public databases, unless WRISTRATE_DATA has them
	@$(BIN)/wristrate data

score: $(VENV)/.dev data ## Measure accuracy beside the peers; writes docs/accuracy.md
	@$(BIN)/wristrate score --peers --page docs/accuracy.md

bench: $(VENV)/.dev ## Measure speed and memory; writes docs/speed.md
	@$(BIN)/python -m wristrate_tools.bench --page docs/speed.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable . >&2
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]' >&2
	@touch $@ $(VENV)/.base

# Each port's stubs replace the standard library's, so each gets a folder of its own.
$(STUBS)/.%: | $(BIN)/python
	$(BIN)/pip install --quiet --upgrade --target $(STUBS)/$* 'micropython-$*-stubs==$(MICROPYTHON_STUBS)'
	@touch $@
