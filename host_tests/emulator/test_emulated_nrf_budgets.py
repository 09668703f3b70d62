"""The nRF52840's budgets. `python -m wristrate_tools.emulator.nrf` prints what is spent."""

import numpy as np
import pytest

from nrf_image import ON_EMULATED_NRF
from watch_checks import real_codes, text_changes
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.emulator.nrf.__main__ import count
from wristrate_tools.emulator.nrf.memory import whole_reading
from wristrate_tools.emulator.nrf.watch import CLOCK_MHZ, CYCLES_AN_INSTRUCTION, NrfWatch, flashed

pytestmark = ON_EMULATED_NRF

AWAKE = 0.035
# The aim is 12 million. This holds what has been reached.
INSTRUCTIONS_TO_START = 15_200_000
FREE_HEAP_KB = 30
FREE_STACK_BYTES = 1536


def test_the_rate_monitor_starts_quickly_and_is_seldom_awake():
    to_start, each = count(real_codes(), {}, [])
    assert to_start <= INSTRUCTIONS_TO_START
    assert each * SAMPLE_HZ * CYCLES_AN_INSTRUCTION <= AWAKE * CLOCK_MHZ * 1e6


def test_with_every_part_on_a_whole_reading_leaves_heap_and_stack_free():
    watch = whole_reading(FREE_HEAP_KB, np.tile(real_codes(), 2))
    assert (watch.off, watch.watchdog_resets) == (True, 0)
    texts = {text.strip() for _, text in text_changes(watch.shown)}
    assert texts & {"rEG", "irr", "AGAn"} and not texts & {"Err2", "FULL"}
    assert watch.free_stack >= FREE_STACK_BYTES


@pytest.mark.parametrize("parts", [("guided",), ("record", "radio", "clock")], ids=" ".join)
def test_either_kind_of_part_fits_the_heap_without_the_rom_partition(parts):
    watch = NrfWatch(flashed("watch", **dict.fromkeys(parts, True)))
    # An empty ROM file system of the user's own.
    watch.processor.write(0x74000, b"\xd2\xcd\x31\x00")
    watch.tap()
    watch.run(5, until=lambda: watch.started or watch.off)
    assert watch.started


def test_the_lcds_clock_is_slow_enough_even_at_one_cycle_an_instruction():
    main = (
        b"from wristrate_board import Hardware\n"
        b"from wristrate.display.ht1621 import HT1621\n"
        b"HT1621(Hardware().set_lcd_lines).start()"
    )
    watch = NrfWatch(flashed() | {"main.py": main}, usb=True)
    decode, edges, level = watch.lcd.set_lines, [], [1]

    def set_lines(select, clock, data):
        if clock != level[0]:
            edges.append(watch.processor.instructions)
        level[0] = clock
        decode(select, clock, data)

    watch.lcd.set_lines = set_lines
    with watch.processor.counting():
        watch.run(2, until=watch.lcd.is_on)
    assert watch.lcd.is_on()
    assert np.diff(edges).min() >= 4 * CLOCK_MHZ
