PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/stubs
STUBS_rp2 := 1.25.*
STUBS_nrf := 1.29.*
# $(call mypy-on,port,board): the firmware and one board, against that port's stubs.
mypy-on = MYPYPATH=firmware:boards/$(2):$(STUBS)/$(1) $(BIN)/mypy --config-file firmware/mypy.ini \
	--cache-dir .mypy_cache/$(1) --custom-typeshed-dir $(STUBS)/$(1) firmware boards/$(2)/wristrate_board.py
WATCH_PYTHON := PYTHONPATH=boards/watch $(BIN)/python

.DEFAULT_GOAL := help
.PHONY: help run sim test check flash test-board data fit score bench figures
.PHONY: hardware test-hardware watch-simulation watch-pictures kicad

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-17s %s\n", $$1, $$2}' Makefile

run: $(VENV)/.base ## Replay the built-in recording on the simulated watch
	@$(BIN)/wristrate replay

sim: $(VENV)/.base ## Serve the watch to a browser
	@$(BIN)/wristrate sim

test: $(VENV)/.dev ## Run the host tests
	$(BIN)/pytest -n auto

check: $(VENV)/.dev $(STUBS)/.rp2 $(STUBS)/.nrf ## Run the linter and the type checker
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy tools boards/simulator boards/schematics.py boards/watch/watch_hardware
	$(call mypy-on,rp2,xiao_rp2040) examples tools/wristrate_tools/bench/on_board
	$(call mypy-on,nrf,xiao_nrf52840)
	$(call mypy-on,nrf,watch)

flash: $(VENV)/.base ## Install the firmware: BOARD=name [PORT=...] [SET='name=value ...']
	@$(BIN)/wristrate flash $(if $(BOARD),--board "$(BOARD)") $(if $(PORT),--port "$(PORT)") $(SET:%=--set %)

test-board: $(VENV)/.dev ## Run the tests on the emulated RP2040 and nRF52840
	$(BIN)/pytest -n auto --dist worksteal -m emulator

data: $(VENV)/.base ## Download the public databases, unless WRISTRATE_DATA has them
	@$(BIN)/wristrate data

score: $(VENV)/.dev data ## Measure accuracy beside the peers; writes docs/accuracy.md
	@$(BIN)/wristrate score --peers --page docs/accuracy.md

fit: $(VENV)/.dev data ## Fit the firmware's decision trees again, from the tuning recordings
	@$(BIN)/python -m wristrate_tools.fit
	@$(BIN)/python -m wristrate_tools.fit.classification
	@$(BIN)/python -m wristrate_tools.fit.headline

bench: $(VENV)/.dev ## Measure speed and memory; writes docs/speed.md
	@$(BIN)/python -m wristrate_tools.bench --page docs/speed.md

figures: $(VENV)/.dev ## Redraw the schematics and the manual's pictures
	$(BIN)/python boards/schematics.py
	$(BIN)/python -m wristrate_tools.manual.beat_picture docs/img/beat.svg
	$(BIN)/python -m wristrate_tools.manual.stages_plot docs/img/stages.svg
	$(BIN)/python -m wristrate_tools.sim.screenshot docs/img/simulator.png
	$(BIN)/python host_tests/support/phone_picture.py docs/img/phone.png
	$(BIN)/python -m wristrate_tools.manual.sheet_picture docs/img/sheet.png

hardware: kicad $(VENV)/.hardware ## Check the watch's boards and case; writes build/hardware and boards/watch/order
	@$(WATCH_PYTHON) -m watch_hardware

test-hardware: kicad $(VENV)/.hardware ## Run the tests that need KiCad, ngspice or build123d
	$(BIN)/pytest -m hardware host_tests/hardware

watch-simulation: $(VENV)/.dev data ## Play recordings through ngspice; writes boards/watch/simulation.md
	@.ci/need ngspice
	@$(WATCH_PYTHON) -m watch_hardware.simulation

watch-pictures: hardware $(VENV)/.pictures ## Redraw the pictures of the watch's boards and case
	@.ci/need librsvg2-bin poppler-utils libgl1-mesa-dri
	@xvfb-run --auto-servernum env $(WATCH_PYTHON) -m watch_hardware.pictures

kicad:
	@.ci/need kicad kicad-footprints kicad-symbols ngspice xvfb xauth xdotool xclip xsltproc
	@/usr/bin/python3 -c 'import pcbnew, sys; sys.exit(pcbnew.Version()[:2] != "6.")' 2>/dev/null || \
		{ echo "This needs KiCad 6, as Debian 12 has it: run it there, or in such a container" >&2; exit 1; }

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable . >&2
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]' >&2
	@touch $@ $(VENV)/.base

# These two run under KiCad's own Python, which has wxPython, so they get a folder of their own.
# kiauto comes last: each install replaces the folder's bin, and only its programs are run from there.
$(VENV)/.hardware: pyproject.toml Makefile | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[hardware]' >&2
	$(BIN)/pip install --quiet --upgrade --target $(VENV)/kiauto --no-deps interactivehtmlbom==2.12.0 >&2
	$(BIN)/pip install --quiet --upgrade --target $(VENV)/kiauto kiauto==2.3.10 >&2
	@touch $@

$(VENV)/.pictures: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[pictures]' >&2
	@touch $@

# Each port's stubs replace the standard library's, so each gets a folder of its own.
$(STUBS)/.%: | $(BIN)/python
	$(BIN)/pip install --quiet --upgrade --target $(STUBS)/$* 'micropython-$*-stubs==$(STUBS_$*)'
	@touch $@
