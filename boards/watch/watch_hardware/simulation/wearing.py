"""ngspice's output through the firmware's main loop, from a press until the watch is off."""

import re
from array import array
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from watch_hardware.simulation import trial
from watch_hardware.simulation.deck import DRY, LIFTED, Wearer
from wristrate.sampling import BLOCK, SAMPLE_HZ
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.install.boards import board_facts
from wristrate_tools.scoring.databases import Record
from wristrate_tools.signals.front_end import describe

# From a face that hardly hums to one that overloads the first stage hundreds of times over.
# They are close where the hum nears the 300 mV that the AD8232 can cancel, as faults hide there.
PICKUPS_FARADS = 1e-16, 1e-15, 2e-15, 3e-15, 5e-15, 1e-14, 2e-14, 3e-14, 4e-14, 1e-13, 1e-12
# The mains are never exact, and the harmonics of clipped hum beat with the sampling.
_ON_THE_WRIST = Wearer(LIFTED, DRY, DRY, mains_hz=49.9)
OPEN_FACES = {
    "49.9 Hz": _ON_THE_WRIST,
    "49.9 Hz, swaying": replace(_ON_THE_WRIST, sway=0.5),
    "60.1 Hz": replace(_ON_THE_WRIST, mains_hz=60.1),
    "60.1 Hz, swaying": replace(_ON_THE_WRIST, mains_hz=60.1, sway=0.5),
    "49.9 Hz, swaying, insulated": replace(_ON_THE_WRIST, sway=0.5, insulated=True),
}
# Whole cycles of each of those, so that the signal can be repeated.
_LOOP_S = 10
_SETTLING_S = 1
_GIVE_UP_MS = 120_000


@dataclass(frozen=True)
class Press:
    """`numbers` are the rates that the glass showed, and `last` is what it ended on."""

    on_s: float
    numbers: set[str]
    last: str
    files: int


def new_board(wearer: Wearer) -> dict[str, object]:
    """The settings that `make flash BOARD=watch` leaves."""
    return {**board_facts("watch").settings, "insulated": wearer.insulated}


def open_face(wearer: Wearer, pickup_farads: float) -> NDArray[np.uint16]:
    silence = np.zeros((_SETTLING_S + _LOOP_S) * SAMPLE_HZ)
    no_heart = Record("none", silence, SAMPLE_HZ, np.empty(0), np.empty(0, str))
    ecg_volts = trial.pins(replace(wearer, pickup_farads=pickup_farads), no_heart).ecg_volts
    return trial.converted(wearer, ecg_volts[_SETTLING_S * SAMPLE_HZ :])


def press(codes: NDArray[np.uint16], settings: Mapping[str, object]) -> Press:
    """The codes repeat. There is no clock, so that the glass shows no digits but a rate's."""
    blocks = cycle(codes[: len(codes) // BLOCK * BLOCK].reshape(-1, BLOCK))
    shown = []

    def fill_block(block: "array[int]") -> None:
        block[:] = array("H", next(blocks).tolist())
        shown.append(board.lcd.text())

    board = SimulatedBoard(describe("watch"), fill_block)
    with TemporaryDirectory() as folder, chdir(folder):
        # The board has no lead-off line, so its firmware goes by the signal whatever is set.
        watch = Watch(board, Settings(**{**settings, "contact_by_signal": True}))
        watch.start()
        while watch.step() and board.elapsed_ms < _GIVE_UP_MS:
            pass
        watch.stop()
        files = len(list(Path().rglob("*.wrr")))
    numbers = set(re.findall(r"(\d+|Hi|Lo)$", "\n".join(shown), re.MULTILINE))
    return Press(board.elapsed_ms / 1000, numbers, shown[-1].strip(), files)
