"""The firmware's Thumb code on the stock MicroPython image, in the circuit of the RP2040 board."""

from itertools import pairwise

import numpy as np
import pytest

from watch_checks import (
    assert_colon_stays_lit,
    assert_reading,
    host_beats,
    real_codes,
    text_changes,
)
from wristrate.sampling import LOST, SAMPLE_HZ
from wristrate_tools.bench.board import measure_reading
from wristrate_tools.emulator.watch import LCD_PINS, EmulatedWatch, flashed

pytestmark = pytest.mark.emulator


def pressed(files, usb=False):
    watch = EmulatedWatch(files, usb)
    watch.play(real_codes()[: 8 * SAMPLE_HZ])
    watch.press(0.3)
    watch.run(0.4)
    assert watch.held
    return watch


def test_on_a_low_cell_the_colon_stays_lit_and_the_power_is_cut():
    watch = EmulatedWatch(flashed(), usb=False)
    codes = real_codes()[: 8 * SAMPLE_HZ]
    watch.battery_mv = 3450
    watch.play(codes)
    edges = []
    watch.mcu.gpio[LCD_PINS[1]].add_listener(lambda *_: edges.append(watch.now))
    watch.press(0.3)
    watch.run(20, until=lambda: not watch.powered)
    (_, held), (off, still_held) = watch.holds
    assert (held, still_held, watch.powered) == (True, False, False)
    assert_reading(watch.shown, watch.started, off, codes)
    assert_colon_stays_lit(watch.shown, watch.started, off)
    assert min(later - earlier for earlier, later in pairwise(edges)) >= 4e-6


def test_thumb_code_finds_the_hosts_beats_and_the_slowest_flash_loses_no_sample():
    codes = real_codes()[: 16 * SAMPLE_HZ]
    reading = measure_reading(codes, erase_s=0.4, locked=True, computer=True, record=True)
    assert reading.erases >= 2
    assert reading.wrong == 0
    assert len(reading.beats) > 20
    assert reading.beats == host_beats(reading.codes)


def test_a_stall_that_outlasts_the_buffers_is_marked():
    codes = real_codes()[: 10 * SAMPLE_HZ]
    seen = measure_reading(codes, erase_s=1.5, record=True).codes[4 * SAMPLE_HZ : len(codes)]
    lost = seen == LOST
    assert 0.4 * SAMPLE_HZ < lost.sum() < 1.5 * SAMPLE_HZ
    assert np.array_equal(seen[~lost], codes[4 * SAMPLE_HZ :][~lost])


def test_the_rate_monitor_keeps_to_its_heap():
    assert measure_reading(real_codes()[:SAMPLE_HZ]).heap_bytes <= 24 * 1024


def test_an_invalid_setting_shows_err1_and_the_power_is_cut():
    watch = pressed(flashed(blink_ms=5))
    watch.run(4, until=lambda: not watch.powered)
    (began, code), (ended, _) = text_changes(watch.shown)
    assert (code, round(ended - began), watch.powered) == ("Err1", 3, False)


def test_a_damaged_module_shows_err2_and_the_power_is_cut():
    watch = pressed({**flashed(record=True), "wristrate/recorder.mpy": b"damaged"})
    watch.run(4, until=lambda: not watch.powered)
    assert [text for _, text in text_changes(watch.shown)] == ["Err2", "    "]
    assert not watch.powered


def test_a_hang_resets_and_the_power_is_cut():
    watch = pressed(flashed())
    for channel in watch.mcu.dma.channels:
        channel.abort()
    watch.run(6, until=lambda: not watch.powered)
    assert (watch.watchdog_resets, watch.powered) == (1, False)


def test_ctrl_c_gets_in_during_a_soft_reset():
    watch = EmulatedWatch(flashed())
    watch.run(0.3)
    watch.send(b"\x03")
    watch.run(0.1)
    watch.output.clear()
    watch.send(b"\x04\r\x03")
    watch.run(0.5)
    assert b"KeyboardInterrupt" in watch.output.partition(b"soft reboot")[2]


def test_ctrl_c_gets_in_while_measuring_and_no_watchdog_follows():
    watch = pressed(flashed(), usb=True)
    watch.send(b"\x03")
    watch.run(6)
    assert b"KeyboardInterrupt" in watch.output
    assert watch.output.endswith(b">>> ")
    assert not (watch.held or watch.front_end_on or watch.lcd.is_on() or watch.watchdog_resets)
