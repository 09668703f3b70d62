"""main.py and the nRF52840 board, against a strict fake of that port."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import fake_nrf
from fake_nrf import Xiao
from fake_nrf_memory import SPARE
from watch_checks import (
    assert_blinks,
    assert_colon_stays_lit,
    assert_reading,
    host_beats,
    real_codes,
    text_changes,
)
from wristrate import ring
from wristrate.display.segment_map import BENCH_MODULE
from wristrate.sampling import BLOCK, LEAD_OFF, LOST, SAMPLE_HZ
from wristrate_simulator.lcd import Lcd
from wristrate_tools.emulator.nrf.circuit import Wiring
from wristrate_tools.emulator.nrf.memory import EVERY_PART
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources
from wristrate_tools.scoring.resolution import score_resolutions

SOURCES = firmware_sources(board_facts("xiao_nrf52840"))
# Prints each block with the lead-off and button states, as the firmware's main loop gets them.
RAW = {
    **SOURCES,
    "main": "import wristrate_board\nfrom wristrate.selftest import run\n"
    "run(wristrate_board.Hardware(), 50)",
}
STARTED = (
    "from wristrate.ring import Ring\nfrom wristrate_board import Hardware\n"
    "board = Hardware()\nboard.start(Ring())\n"
)


@pytest.fixture(autouse=True)
def flash_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tapped(seconds=10, **options):
    return Xiao(real_codes()[: seconds * SAMPLE_HZ], **options).tap(SOURCES)


def raw_inputs(chip, capsys):
    capsys.readouterr()
    chip.run(RAW)
    *rows, _ = map(json.loads, capsys.readouterr().out.splitlines())
    return [np.array(column) for column in zip(*rows, strict=True)]


def assert_off(chip):
    assert chip.ending == "off"
    assert not chip.lcd.is_on()
    low, high = (chip.wiring.enable, 14, 40), (*chip.wiring.lcd, 26, 30, 6, 25)
    assert [chip.gpio.driven(pin) for pin in (*low, *high, 17)] == [0] * 3 + [1] * 7 + [None]
    assert chip.spare_flash_bits == [1, 0, 1, 1, 1, 0, 0, 1]


def test_a_tap_gives_a_reading_from_samples_that_the_crystal_times():
    chip = tapped()
    chip.run(SOURCES)
    assert_reading(chip.shown, chip.started / 1e6, chip.us / 1e6, chip.codes)
    assert_blinks(chip.shown, chip.codes)
    assert_off(chip)
    assert np.diff(chip.sampled_at) == pytest.approx(131e6 / 32768)


def test_the_board_gives_its_true_sampling_rate(capsys):
    chip = tapped()
    main = f"{STARTED}print(board.samples_per_minute())\nboard.wait()"
    chip.run({**SOURCES, "main": main})
    said = int(capsys.readouterr().out.split()[-1])
    assert said == round(60e6 / np.diff(chip.sampled_at).mean()) == 15_008


def test_the_processor_wakes_once_a_block_even_if_the_lead_line_follows_the_mains():
    chip = tapped()
    chip.lead_chatter_hz = 50
    wakes = []
    for seconds in (1, 9):
        chip.at(seconds, lambda: wakes.append(chip.wakes))
    chip.run(SOURCES)
    assert wakes[1] - wakes[0] == pytest.approx(80, abs=1)


def test_a_low_battery_keeps_the_colon_lit():
    chip = tapped(battery_mv=3450)
    chip.run(SOURCES)
    assert_colon_stays_lit(chip.shown, chip.started / 1e6, chip.us / 1e6)


def test_the_battery_is_followed_while_sampling(capsys):
    chip = tapped()
    chip.set_at(2, battery_mv=3600)
    chip.run(RAW)
    assert json.loads(capsys.readouterr().out.splitlines()[-1])[0] == pytest.approx(3600, abs=2)


@pytest.mark.parametrize("stall_s", [0.085, 0.9])
def test_no_sample_is_lost_while_the_processor_stands_still(capsys, stall_s):
    chip = tapped()
    chip.at(2.0015, lambda: chip.stall(stall_s))
    codes = raw_inputs(chip, capsys)[2].ravel()
    assert np.array_equal(codes, chip.codes[: len(codes)])


@pytest.mark.parametrize("stall_s", [1.5, 3])
def test_what_a_longer_stall_overwrites_is_marked_and_the_rest_keep_their_places(capsys, stall_s):
    chip = tapped()
    chip.at(1.0015, lambda: chip.stall(stall_s))
    codes = raw_inputs(chip, capsys)[2].ravel()
    lost = codes == LOST
    assert lost.sum() == pytest.approx(stall_s * SAMPLE_HZ - ring.SIZE, abs=BLOCK)
    assert np.array_equal(codes[~lost], chip.codes[: len(codes)][~lost])


def test_sampling_that_outlives_a_soft_reset_cannot_reach_the_heap_and_is_then_stopped():
    chip = Xiao(real_codes(), usb=True)
    chip.run({**SOURCES, "main": f"{STARTED}board.wait()"})
    chip.soft_reset({"main": "import time\ntime.sleep_ms(2500)"})
    assert len(chip.sampled_at) > 2.5 * SAMPLE_HZ
    assert all(address in SPARE for address in chip.sampling.stored)
    chip.sampled_at.clear()
    chip.soft_reset(SOURCES, seconds=chip.now + 0.5)
    assert not chip.sampled_at
    chip.press_at(chip.now + 0.1)
    chip.soft_reset(SOURCES, seconds=chip.now + 7)
    assert text_changes(chip.shown)[0][1].strip().isdigit()


def test_a_micropython_that_uses_the_samples_ram_is_refused(monkeypatch):
    monkeypatch.setattr(fake_nrf, "VARIABLES", 0x20004000)
    chip = Xiao()
    with pytest.raises(OSError, match="uses the RAM"):
        chip.run(SOURCES)
    assert not chip.sampling.stored


@pytest.mark.parametrize("mains_hz", [49.9, 50, 60, 60.1])
def test_lead_off_ignores_the_mains_and_waits_for_the_front_end(capsys, mains_hz):
    chip = tapped()
    chip.codes = chip.codes.copy()
    chip.codes[500:750] = LEAD_OFF
    chip.lead_chatter_hz = mains_hz
    blocks = np.flatnonzero(raw_inputs(chip, capsys)[0])
    assert list(blocks[:5]) == [0, 1, 2, 3, 4]
    assert blocks[5] in (20, 21)
    assert list(blocks[5:]) in (list(range(blocks[5], end)) for end in (35, 36))


def test_a_bouncing_button_is_one_press_and_a_glitch_is_none(capsys):
    chip = tapped()
    for edge in (1.0, 1.6):
        for bounce in range(5):
            chip.press_at(edge + 0.004 * bounce, 0.002)
    chip.press_at(1.02, 0.575)
    for glitch in range(20):
        chip.press_at(2 + 0.1 * glitch, 0.02)
    chip.press_at(4.5, 0.06)
    assert raw_inputs(chip, capsys)[1].sum() == 2


def test_a_reset_without_a_press_turns_off_and_clears_the_display():
    chip = Xiao()
    chip.lcd._oscillator_on = chip.lcd._display_on = chip.lcd._four_commons = True
    chip.run(SOURCES)
    assert_off(chip)
    assert chip.started is None


def test_a_stuck_button_gives_one_reading_and_its_release_none():
    chip = tapped(0)
    chip.button_down = True
    chip.run(SOURCES)
    assert_off(chip)
    assert chip.us / 1e6 == pytest.approx(12, abs=0.1)
    assert chip.wake(button_down=False)
    chip.run(SOURCES)
    assert_off(chip)
    assert chip.started is None
    assert chip.wake(button_down=True)
    chip.button_down = False
    chip.run(SOURCES)
    assert chip.started is not None


def test_a_soft_reset_does_not_repeat_the_tap():
    chip = tapped()
    chip.usb = True
    chip.run({**SOURCES, "main": "import wristrate_board\nwristrate_board.Hardware()"})
    chip.run(SOURCES, seconds=1)
    assert chip.started is None


def test_a_board_chooses_its_pins_and_front_end():
    board = (
        "from wristrate.board.nrf.board import NrfBoard\n"
        "from wristrate.sampling import FrontEnd\n"
        "def Hardware():\n"
        "    board = NrfBoard(28, 43, 5, 2, (3, 4, 44), FrontEnd(3000, 400))\n"
        "    assert board.front_end.highpass_mhz == 400\n"
        "    return board"
    )
    sources = {**SOURCES, "wristrate_board": board}
    chip = Xiao(real_codes()[: 10 * SAMPLE_HZ], wiring=Wiring(28, 43, 5, 2, (3, 4, 44)))
    chip.tap(sources).run(sources)
    assert_reading(chip.shown, chip.started / 1e6, chip.now, chip.codes)
    assert_off(chip)


def test_on_usb_it_waits_for_the_button_with_no_watchdog_until_unplugged():
    chip = Xiao(usb=True)
    chip.press_at(3)
    chip.set_at(20, usb=False)
    chip.run(SOURCES)
    assert chip.started / 1e6 == pytest.approx(3.05, abs=0.05)
    assert chip.watchdog_due is None
    assert chip.us / 1e6 == pytest.approx(20, abs=0.05)
    assert_off(chip)


def test_plugging_in_during_a_reading_resets_so_that_no_watchdog_is_left_running():
    chip = tapped()
    chip.set_at(2, usb=True)
    assert chip.run(SOURCES) == "watchdog reset"


def test_a_hang_resets():
    chip = tapped()
    chip.at(2, lambda: setattr(chip.sampling.rtc, "due", math.inf))
    assert chip.run(SOURCES) == "watchdog reset"
    assert chip.us < 7.1e6


@pytest.mark.parametrize("seconds", [0.5, 3])
def test_ctrl_c_reaches_the_repl_with_everything_stopped(seconds):
    def interrupt():
        raise KeyboardInterrupt

    chip = Xiao(usb=True)
    chip.press_at(1)
    chip.at(seconds, interrupt)
    assert chip.run(SOURCES) == "REPL"
    assert (chip.gpio.driven(4), chip.lcd.is_on()) == (0, False)
    assert chip.sampling.rtc.due == math.inf


@pytest.mark.parametrize(
    "text", ['{"blink_ms": 5}', '{"colour": 1}', "{", "", "[1]", "7", '{"record": "yes"}', "\xff"]
)
def test_invalid_settings_show_err1_then_off(text):
    chip = tapped()
    Path("settings.json").write_text(text, "latin-1")
    chip.run(SOURCES)
    assert text_changes(chip.shown) == [(0, "Err1"), (pytest.approx(3, abs=0.05), "    ")]
    assert_off(chip)


def test_the_error_code_is_legible_on_the_bench_module():
    Path("settings.json").write_text('{"bench_lcd": true, "blink_ms": 5')
    chip = tapped()
    chip.lcd = Lcd(BENCH_MODULE)
    chip.run(SOURCES)
    assert chip.shown[0][1] == "Err1"


def test_an_exception_shows_err2_then_off():
    def fail():
        raise ValueError("a fault while measuring")

    chip = tapped()
    chip.at(7, fail)
    chip.run(SOURCES)
    assert [text for _, text in text_changes(chip.shown)][-2:] == ["Err2", "    "]
    assert_off(chip)


def test_the_radio_is_loaded_only_when_it_is_on():
    without = {name: source for name, source in SOURCES.items() if "radio" not in name}
    chip = tapped()
    chip.run(
        {**without, "wristrate.radio": "raise SystemExit", "wristrate.board.nrf.radio": "1 / 0"}
    )
    assert_reading(chip.shown, chip.started / 1e6, chip.now, chip.codes)


@pytest.mark.parametrize("finger_s", [0, 3])
def test_with_every_part_on_no_chain_of_imports_is_too_long_for_the_stack(finger_s):
    """The sizes are the emulator's, whose own test of the stack needs an image of MicroPython."""
    before_main, an_import, a_call, last_load, kept_free = 160, 960, 340, 1100, 1536
    Path("settings.json").write_text(json.dumps(EVERY_PART))
    sources = firmware_sources(board_facts("watch"))
    # The late parts load only for a finger, and by another way if it comes too late.
    chip = Xiao(np.r_[np.zeros(round(finger_s * SAMPLE_HZ), np.uint16), real_codes()])
    chip.button_down = True
    chip.run(sources, seconds=9)
    assert "wristrate.computer" in [chain[-1] for chain in chip.import_chains]
    for chain in chip.import_chains:
        used = sum(a_call if step.endswith("()") else an_import for step in chain[1:])
        assert before_main + used + last_load <= 8192 - kept_free, " > ".join(chain)


def test_eight_bits_find_the_same_beats_as_twelve():
    coarse, fine = ([at for at in host_beats(real_codes(b)) if at > SAMPLE_HZ] for b in (8, 12))
    assert len(coarse) == len(fine) > 40
    shifts = np.abs(np.subtract(coarse, fine))
    assert shifts.max() < 0.15 * SAMPLE_HZ
    assert np.mean(shifts <= 1) > 0.9


def test_eight_bits_score_as_twelve_do_on_small_beats(data_folder):
    tallies = score_resolutions(["101", "112", "114", "124"], 300)
    coarse, fine = tallies[8], tallies[12]
    assert coarse.sensitivity >= max(fine.sensitivity - 0.3, 99)
    assert coarse.predictivity >= max(fine.predictivity - 0.3, 99)
