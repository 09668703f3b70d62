"""Waking in stages: main.py on the fake of the nRF52840, where only a stall takes time."""

import json
from pathlib import Path

import numpy as np
import pytest

from bench_signals import FS, steady
from fake_nrf import Xiao
from watch_checks import host_beats, real_codes, text_changes
from wristrate.board.pcf8563 import Pcf8563
from wristrate.sampling import LEAD_OFF, LOST, SAMPLE_HZ
from wristrate_tools.formats.wrr import Contents
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.headlines import wording
from wristrate_tools.readers import open_recording
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording

WORN = board_facts("watch").settings
RECORDING = Path("recordings/00001.wrr")


@pytest.fixture(autouse=True)
def flash_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pressed(codes, board="watch", slow=None, before=lambda chip: None, **changes):
    """Until it is off. `slow` has the seconds that some modules take to load."""
    Path("settings.json").write_text(json.dumps(WORN | changes))
    sources = firmware_sources(board_facts(board))
    for name, seconds in (slow or {}).items():
        sources[f"wristrate.{name}"] += f"\nimport time\ntime.sleep_us({seconds * 1e6})"
    chip = Xiao(codes)
    Pcf8563(chip.fit_clock().set_lines).set((2027, 3, 14, 21, 5, 0))
    chip.tap(sources)
    before(chip)
    assert chip.run(sources, seconds=90) == "off"
    return chip


def packages_loaded(chip):
    return {chain[-1].split(".")[1] for chain in chip.import_chains if "." in chain[-1]}


def saved():
    return Contents(RECORDING.read_bytes(), "recording")


def test_a_look_at_the_time_loads_stores_and_says_nothing_more():
    chip = pressed([])
    assert [frame[1:] for frame in chip.shown] == [("2105", True), ("    ", False)]
    assert not packages_loaded(chip) & {"computer", "recorder", "radio"}
    assert not Path("recordings").exists()
    assert chip.now == pytest.approx(16, abs=0.2)


def test_with_the_radio_on_a_look_still_lets_a_phone_connect():
    advertising = []

    def listen(chip):
        chip.at(1, lambda: advertising.append(chip.bluetooth.advertising))

    chip = pressed([], before=listen, radio=True)
    assert advertising == [True] and "computer" not in packages_loaded(chip)


def test_a_client_has_the_late_parts_loaded_at_once_and_not_in_the_middle_of_its_trace():
    loaded = []

    def connect(chip):
        chip.at(1, chip.bluetooth.connect)
        chip.at(1.5, lambda: loaded.extend(packages_loaded(chip)))

    pressed([], before=connect, radio=True)
    assert "computer" in loaded and not list(Path().glob("recordings/*"))


def test_no_part_loads_in_the_middle_of_the_long_press():
    def hold(chip):
        chip.press_at(4.5, 4)
        chip.press_at(10)

    chip = pressed(real_codes(), before=hold, slow={"recorder.files": 3})
    [signed_at] = [t for t, text in text_changes(chip.shown) if text == "Phon"]
    assert signed_at == pytest.approx(7.5, abs=0.15) and chip.now == pytest.approx(10, abs=0.5)


def test_the_long_press_loads_the_radio_and_not_the_computer():
    advertising = []

    def hold(chip):
        chip.press_at(1, 4)
        for seconds in (4.5, 6):
            chip.at(seconds, lambda: advertising.append(chip.bluetooth.advertising))
        chip.press_at(7)

    chip = pressed([], before=hold)
    assert advertising == [False, True] and "computer" not in packages_loaded(chip)
    assert [text for _, text in text_changes(chip.shown)] == ["2105", "Phon", "    "]


@pytest.mark.parametrize("slow", [{}, {"watch": 2, "computer": 4.5, "recorder": 4.5}])
def test_however_slowly_the_parts_load_the_file_has_every_sample_and_beat(slow):
    codes = real_codes()[: 20 * SAMPLE_HZ]
    pressed(codes, slow=slow)
    assert saved().ended and not saved().lost
    assert np.array_equal(saved().codes(0, len(codes)), codes)
    assert list(saved().beats) == host_beats(saved().codes(0, saved().length), "watch")


def test_what_outlasts_the_boards_store_is_marked_and_the_rest_keep_their_places():
    codes = np.r_[np.zeros(10 * SAMPLE_HZ, np.uint16), real_codes()]

    def on_usb(chip):
        """There no watchdog runs."""
        chip.usb = True
        chip.set_at(80, usb=False)

    pressed(codes, slow={"computer": 15}, before=on_usb)
    kept = saved().codes(0, len(codes))
    assert SAMPLE_HZ < np.sum(kept == LOST) < 5 * SAMPLE_HZ
    assert np.array_equal(kept[10 * SAMPLE_HZ :], real_codes())


def test_the_first_number_waits_for_no_part_and_the_colon_is_not_left_lit():
    late = np.r_[np.zeros(2 * SAMPLE_HZ, np.uint16), real_codes()[: 10 * SAMPLE_HZ]]
    chip = pressed(late, slow={"computer": 2.5})
    _, (first_at, first), *_ = text_changes(chip.shown)
    assert first[1:].strip().isdigit() and first_at < 6.1
    assert [colon for t, _, colon in chip.shown if t < 8][-1] is False


def test_what_the_lead_off_line_blanked_stays_blank_in_the_file():
    codes = real_codes()[: 12 * SAMPLE_HZ].copy()
    codes[: 2 * SAMPLE_HZ] = LEAD_OFF
    pressed(codes, "xiao_nrf52840", slow={"computer": 2})
    kept = saved().codes(0, len(codes))
    assert np.all(kept[: 5 * SAMPLE_HZ // 2] == LEAD_OFF)
    assert np.array_equal(kept[3 * SAMPLE_HZ :], codes[3 * SAMPLE_HZ :])


def test_a_late_finger_that_lifts_gets_the_headline_that_analyze_gives_its_file():
    millivolts = steady(77, 60).copy()
    millivolts[: 10 * FS] = millivolts[20 * FS : 25 * FS] = np.nan
    codes = np.concatenate(list(digitise(Recording.from_array(millivolts, FS), "watch")[1]))
    chip = pressed(codes, slow={"computer": 2})
    found = analyze(open_recording(RECORDING))
    assert found.headline == "regular"
    assert chip.shown[-2][1].strip() == wording(found.headline, found.headline_bpm).sign
