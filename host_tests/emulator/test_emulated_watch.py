"""The firmware's Thumb code on the stock MicroPython image, in the circuit of the RP2040 board."""

import json
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from watch_checks import (
    assert_colon_stays_lit,
    assert_reading,
    colon_changes,
    host_beats,
    real_codes,
    text_changes,
)
from wristrate.sampling import BLOCK, LOST, SAMPLE_HZ
from wristrate_tools.bench.board import measure_reading
from wristrate_tools.emulator.watch import BOARD, LCD_PINS, EmulatedWatch, flashed
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build, firmware_sources

pytestmark = pytest.mark.emulator


def pressed(files, usb=False):
    watch = EmulatedWatch(files, usb)
    watch.play(real_codes()[: 8 * SAMPLE_HZ])
    watch.press(0.3)
    watch.run(1, until=lambda: watch.started or watch.shown)
    watch.run(0.05)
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
    assert reading.heap_bytes <= 210 * 1024


def test_a_stall_that_outlasts_the_buffers_is_marked():
    codes = real_codes()[: 10 * SAMPLE_HZ]
    seen = measure_reading(codes, erase_s=1.5, record=True).codes[4 * SAMPLE_HZ : len(codes)]
    lost = seen == LOST
    assert 0.4 * SAMPLE_HZ < lost.sum() < 1.5 * SAMPLE_HZ
    assert np.array_equal(seen[~lost], codes[4 * SAMPLE_HZ :][~lost])


def raw_inputs(blocks, prepare):
    """The self-test's lead-off flag and press for each block. prepare(watch) is called at 0 s."""
    watch = EmulatedWatch({**flashed(), "main.py": b""})
    watch.play([0x8000] * BLOCK * (blocks + 1))
    watch.run(0.3)
    watch.send(b"import wristrate_board, wristrate.selftest\r")
    watch.send(b"wristrate.selftest.run(wristrate_board.Hardware(), %d)\r" % blocks)
    watch.run(1, until=lambda: watch.started)
    prepare(watch)
    watch.run(blocks / 10 + 0.2)
    rows = [json.loads(line) for line in watch.output.splitlines() if line.startswith(b"[")]
    return np.array([row[:2] for row in rows[:-1]]).T


def test_the_mains_on_the_lead_off_line_and_a_glitch_on_the_button_count_for_nothing():
    def lead_high(seconds):
        open_circuit = 1.05 < seconds < 1.35
        return open_circuit or (50 * seconds + 0.3) % 1 < 0.8

    def prepare(watch):
        watch.false_lead_off = lead_high
        pushes = [(edge + 0.004 * n, 0.002) for edge in (0.2, 0.6) for n in range(5)]
        pushes += [(0.22, 0.375), (0.795, 0.02), (0.95, 0.02), (1.62, 0.06)]
        for at, seconds in pushes:
            watch.after(watch.started + at - watch.now, partial(watch.press, seconds))

    lead_off, presses = raw_inputs(22, prepare)
    assert list(np.flatnonzero(lead_off)) == [*range(5), *range(11, 19)]
    assert list(np.flatnonzero(presses)) == [2, 16]


def test_on_usb_with_no_cell_and_lead_off_stuck_high_it_goes_by_the_signal():
    watch = EmulatedWatch(flashed(continuous=True, contact_by_signal=True))
    watch.battery_mv = 3000
    watch.false_lead_off = lambda seconds: True
    watch.play(real_codes())
    watch.press(0.3)
    watch.run(7)
    assert watch.held
    assert 90 < int(watch.lcd.text()) < 120
    assert len(colon_changes(watch.shown)) > 10


def test_an_error_inside_the_detector_has_its_message_and_line():
    source = firmware_sources(board_facts(BOARD))["wristrate.meter"]
    source += "\ndef process(self, block):\n    return 1 // 0\nMeter.process = process\n"
    watch = pressed(build(board_facts(BOARD), replacing={"wristrate.meter": source}), usb=True)
    watch.send(b"\r")
    watch.run(0.5)
    line = source.splitlines().index("    return 1 // 0") + 1
    assert f'"wristrate/meter.py", line {line}, in process'.encode() in watch.output
    assert b"ZeroDivisionError: divide by zero" in watch.output
    assert watch.lcd.text() == "Err2"


def test_an_invalid_setting_shows_err1_and_the_power_is_cut():
    watch = pressed(flashed(blink_ms=5))
    watch.run(4, until=lambda: not watch.powered)
    (began, code), (ended, _) = text_changes(watch.shown)
    assert (code, round(ended - began), watch.powered) == ("Err1", 3, False)


def test_a_damaged_module_shows_err2_and_the_power_is_cut():
    watch = pressed({**flashed(), "wristrate/meter.mpy": b"damaged"})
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
