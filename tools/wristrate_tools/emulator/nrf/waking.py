"""How soon the watch answers a press, and how long it then stays on."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wristrate.board.pcf8563 import Pcf8563
from wristrate_tools.emulator.nrf.chip_files import fill
from wristrate_tools.emulator.nrf.watch import CLOCK_MHZ, CYCLES_AN_INSTRUCTION, NrfWatch, flashed
from wristrate_tools.install.boards import board_facts

TIME_SHOWN = "2105"

_TIME = (2027, 3, 14, 21, 5, 0)
_READING_BYTES = 19_600
_TAP_S = 0.08


class Waking(NamedTuple):
    """In seconds from the press. None for what never came."""

    first_sign: float | None
    first_sample: float | None
    first_number: float | None


def pressed(settings: Mapping[str, int], codes: Sequence[int], stored: int = 0) -> NrfWatch:
    """The watch's own board, with its clock set and so many readings, as its button goes down."""
    watch = NrfWatch(flashed("watch", **settings), codes)
    Pcf8563(watch.fit_clock().set_lines).set(_TIME)
    assert watch.flash_chip
    fill(watch.flash_chip, {f"{10_001 + n}.wrr": bytes(_READING_BYTES) for n in range(stored)})
    watch.run(10, until=lambda: watch.off)
    watch.press_at(watch.now, _TAP_S)
    return watch


def seconds_to_wake(watch: NrfWatch) -> Waking:
    """Runs a watch that was just pressed until its first number."""
    press = watch.now

    def numbers() -> list[float]:
        return [t for t, text, _ in watch.shown if text != TIME_SHOWN and text[-1].isdigit()]

    with watch.processor.counting():
        watch.run(5, until=lambda: watch.started)
    signs = [t for t, _, _ in watch.shown]
    watch.run(10, until=numbers)
    # The glass is written a piece at a time.
    watch.run(0.01)
    samples = [us / 1e6 for us in watch.sampled_at]
    return Waking(*(times[0] - press if times else None for times in (signs, samples, numbers())))


def time_on(codes: Sequence[int]) -> tuple[float, float]:
    """The seconds from a press until a new watch is off, and those of them that it ran code."""
    watch = pressed(board_facts("watch").settings, codes)
    press, before = watch.now, watch.processor.instructions
    with watch.processor.counting():
        watch.run(2 * _TAP_S)
        watch.run(120, until=lambda: watch.off)
    cycles = (watch.processor.instructions - before) * CYCLES_AN_INSTRUCTION
    return watch.now - press, cycles / CLOCK_MHZ / 1e6
