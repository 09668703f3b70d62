"""The nRF52840's budgets. `python -m wristrate_tools.emulator.nrf` prints what is spent."""

import numpy as np
import pytest

from chip_files import recordings_on
from fake_nrf_memory import SPARE
from nrf_image import ON_EMULATED_NRF
from watch_checks import real_codes, text_changes
from wristrate.computer import ectopic_models, rhythm_models, wave_models
from wristrate.detector import models
from wristrate.detector.forest import Forest
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.emulator.nrf.__main__ import count
from wristrate_tools.emulator.nrf.memory import EVERY_PART, whole_reading
from wristrate_tools.emulator.nrf.waking import TIME_SHOWN, pressed, seconds_to_wake
from wristrate_tools.emulator.nrf.watch import CLOCK_MHZ, CYCLES_AN_INSTRUCTION, NrfWatch, flashed
from wristrate_tools.formats.wrr import Contents

pytestmark = ON_EMULATED_NRF

AWAKE = 0.035
INSTRUCTIONS_TO_START = 12_000_000
FIRST_SIGN_S, FIRST_SAMPLE_S, FIRST_NUMBER_S = 0.8, 1.3, 6.6
FREE_HEAP_KB = 30
FREE_STACK_BYTES = 1536


def test_the_rate_monitor_starts_quickly_and_is_seldom_awake():
    to_start, each = count(real_codes(), {}, [])
    assert to_start <= INSTRUCTIONS_TO_START
    assert each * SAMPLE_HZ * CYCLES_AN_INSTRUCTION <= AWAKE * CLOCK_MHZ * 1e6


def test_a_full_watch_answers_at_once_and_still_stores_every_sample():
    watch = pressed(EVERY_PART, real_codes()[: 9 * SAMPLE_HZ], stored=80)
    waking = seconds_to_wake(watch)
    assert waking.first_sign <= FIRST_SIGN_S
    assert waking.first_sample <= FIRST_SAMPLE_S
    assert waking.first_number <= FIRST_NUMBER_S
    # Nothing flickers between the time and the number.
    assert [frame[1:] for frame in watch.shown[:-1]] == [(TIME_SHOWN, True)]
    watch.run(20, until=lambda: watch.lcd.text() == "AGAn")
    watch.run(2, until=lambda: watch.flash_chip.asleep)
    saved = Contents(recordings_on(watch.flash_chip)["10081.wrr"], "recording")
    assert saved.ended and not saved.lost and not watch.watchdog_resets
    assert np.array_equal(saved.codes(0, len(watch.codes)), watch.codes)


def test_a_watch_that_has_lost_the_time_says_hold_as_soon():
    watch = pressed(EVERY_PART, [])
    watch.fit_clock()
    with watch.processor.counting():
        watch.run(FIRST_SIGN_S)
    assert [frame[1:] for frame in watch.shown] == [("HoLd", False)]


def test_with_every_part_on_a_whole_reading_leaves_heap_and_stack_free():
    watch = whole_reading(FREE_HEAP_KB, np.tile(real_codes(), 2))
    assert (watch.off, watch.watchdog_resets) == (True, 0)
    texts = {text.strip() for _, text in text_changes(watch.shown)}
    assert texts & {"rEG", "irr", "notE", "doc", "AGAn"} and not texts & {"Err2", "FULL"}
    assert watch.free_stack >= FREE_STACK_BYTES


def tapped_without_the_rom_partition(parts, codes):
    watch = NrfWatch(flashed("watch", **dict.fromkeys(parts, True)), codes, pack_as_file=True)
    # An empty ROM file system of the user's own.
    watch.processor.write(0x74000, b"\xd2\xcd\x31\x00")
    watch.tap()
    return watch


@pytest.mark.parametrize("parts", [("guided",), ("record", "radio", "clock")], ids=" ".join)
def test_either_kind_of_part_fits_the_heap_without_the_rom_partition(parts):
    watch = tapped_without_the_rom_partition(parts, real_codes())
    watch.run(5, until=lambda: watch.started or watch.off)
    assert watch.started
    # The late parts load once there are beats.
    watch.run(10, until=lambda: watch.off)
    assert watch.lcd.text()[1:].strip().isdigit() and not watch.off


def test_without_the_rom_partition_a_guided_reading_ends_as_it_does_with_it():
    codes = np.tile(real_codes(), 2)
    without = tapped_without_the_rom_partition(["guided"], codes)
    in_place = NrfWatch(flashed("watch", guided=True), codes)
    in_place.tap()
    endings = []
    for watch in (without, in_place):
        watch.run(70, until=lambda watch=watch: watch.off)
        assert (watch.off, watch.watchdog_resets) == (True, 0)
        assert watch.free_stack >= FREE_STACK_BYTES
        endings.append(text_changes(watch.shown)[-2][1].strip())
    assert endings[0] == endings[1] in {"rEG", "irr", "notE", "doc"}
    # Every forest has left the heap, and the samples have run over none.
    spare = without.processor.read(SPARE.start, len(SPARE))
    forests = [
        each
        for module in (models, ectopic_models, rhythm_models, wave_models)
        for each in vars(module).values()
        if isinstance(each, Forest)
    ]
    assert forests and all(bytes(forest._words) in spare for forest in forests)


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
