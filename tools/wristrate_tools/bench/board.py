"""Runs the firmware and the baseline on the emulated RP2040, and counts what they take."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_HZ
from wristrate_tools.emulator.chip import CLOCK_HZ, Chip
from wristrate_tools.emulator.watch import BOARD, EmulatedWatch
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build
from wristrate_tools.signals.recording import Codes

_ON_BOARD = Path(__file__).parent / "on_board"
_PROMPT = b">>> "
_CYCLES_PER_US = CLOCK_HZ // 1_000_000


@dataclass(frozen=True)
class Reading:
    """`codes` are the samples that reached the meter; `wrong` counts those that were not fed in."""

    cycles_per_sample: float
    awake: float
    heap_bytes: int
    wrong: int
    erases: int
    codes: Codes
    beats: list[int]


def measure_reading(
    codes: Codes, erase_s: float | None = None, locked: bool = False, **settings: Any
) -> Reading:
    """Up to a minute of the real firmware. If `locked`, an allocation is a RuntimeError."""
    codes = codes[: len(codes) // BLOCK * BLOCK]
    probes = {"main": _source("probe_main"), "wristrate.probe": _source("probe")}
    files = build(board_facts(BOARD), replacing=probes)
    files["settings.json"] = json.dumps(settings).encode()
    files["plan"] = json.dumps([len(codes), locked]).encode()
    watch = EmulatedWatch(files)
    watch.erase_s = erase_s or watch.erase_s
    watch.play(codes)
    watch.press()

    _run_until(watch, b"measuring", 3)
    began, erases = watch.now, watch.erases
    busy_s = watch.cycles / CLOCK_HZ + watch.stalled_s
    _run_until(watch, b"measured", len(codes) / SAMPLE_HZ + 2)
    awake = (watch.cycles / CLOCK_HZ + watch.stalled_s - busy_s) / (watch.now - began)
    erases = watch.erases - erases
    watch.erase_s = 0
    heap, microseconds, beats = _result(watch)

    seen = np.frombuffer(watch.files()["codes"], np.uint16)
    # The board itself blanks the start, while the front end settles.
    settled = min(int(np.argmax(seen != LEAD_OFF)), SAMPLE_HZ)
    wrong = int(np.sum(seen[settled : len(codes)] != codes[settled : len(seen)]))
    cycles = microseconds * _CYCLES_PER_US / len(seen)
    return Reading(cycles, awake, heap - _empty_heap(), wrong, erases, seen, beats)


def baseline_cycles_per_sample(codes: Codes) -> float:
    chip = Chip(
        {
            "main.py": _source("baseline_main").encode(),
            "pan_tompkins.py": _source("pan_tompkins").encode(),
            "codes": codes.tobytes(),
        }
    )
    microseconds, _ = _result(chip)
    return microseconds * _CYCLES_PER_US / len(codes)


def micropython_version() -> str:
    return _result(Chip({"main.py": b"import os\nprint('[\"%s\"]' % os.uname().release)"}))[0]


@cache
def _empty_heap() -> int:
    """What MicroPython and its file system hold before any program does anything."""
    return _result(Chip({"main.py": b"import gc\ngc.collect()\nprint([gc.mem_alloc()])"}))[0]


def _source(name: str) -> str:
    return (_ON_BOARD / f"{name}.py").read_text("utf-8")


def _run_until(chip: Chip, text: bytes, seconds: float) -> None:
    chip.run(seconds, until=lambda: text in chip.output or _PROMPT in chip.output)
    if text not in chip.output:
        raise RuntimeError(f"the board did not print {text!r}:\n{chip.output.decode()}")


def _result(chip: Chip) -> Any:
    """The JSON list that the program prints last."""
    # What was printed before USB was up comes out only with the next echo.
    chip.send(b"\r")
    _run_until(chip, _PROMPT, 10)
    lines = [line for line in chip.output.decode().splitlines() if line.startswith("[")]
    if not lines:
        raise RuntimeError(f"the board gave no result:\n{chip.output.decode()}")
    return json.loads(lines[-1])
